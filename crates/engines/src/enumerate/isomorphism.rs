//! The classes up to switching and isomorphism of a matrix that is positive where it takes signs.
//!
//! This file finds which components are isomorphic, and chooses a method for each by its group.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::growth;
use super::product::{Kind, product};
use super::sieve::Sieve;
use super::stream::{Opener, nothing};
use super::switching::{self, Remaining, remaining};
use crate::classes::cycle_space::rank;
use crate::classes::symmetry::canonical::Moves;
use crate::classes::symmetry::quotient::TwinQuotient;
use crate::classes::symmetry::skeleton::{Palette, Skeleton};
use crate::graph::{Diagonal, Forest, Matrix, Part};
use crate::kernels::augment::chain::Chain;
use crate::prove::Query;

/// A sieve spends nanoseconds on each switching class, and growth microseconds on each orbit.
const SMALL_GROUP: f64 = 8192.0;
/// The most images of edges that a sieve may hold.
const MAX_IMAGES: f64 = (1 << 24) as f64;

/// Every class, or those that meet `query`.
pub fn list(matrix: &Matrix, diagonal: Diagonal, query: Option<&Query>) -> Opener {
    let mut palette = Palette::default();
    let mut skeleton = |part: &Matrix| {
        (rank(part, diagonal) > 0).then(|| Skeleton::new(part, diagonal, &mut palette))
    };
    if Forest::new(matrix).components.len() == 1 {
        return match skeleton(matrix) {
            Some(own) => Method::choose(matrix, diagonal, own).list(matrix, diagonal, query),
            None => switching::connected(matrix, diagonal, query),
        };
    }
    let (mut kinds, mut shapes, mut known) = (Vec::new(), Vec::new(), HashMap::new());
    for parts in Part::kinds(matrix) {
        let Some(own) = skeleton(&parts[0].matrix) else {
            kinds.push(switching::kind(matrix, &parts, diagonal, query));
            continue;
        };
        let own = own.reordered(&Automorphisms::of(&own).canonical);
        let shape = *known.entry(own.written()).or_insert_with(|| {
            shapes.push((parts[0].matrix.clone(), own.clone(), Vec::new()));
            shapes.len() - 1
        });
        let (_, model, copies) = &mut shapes[shape];
        for part in &parts {
            let in_whole: Vec<usize> = part.edges(matrix).collect();
            let pairs = model.edges().zip(own.edges());
            copies.push(
                pairs
                    .map(|((.., edge), (.., own))| (edge, in_whole[own]))
                    .collect(),
            );
        }
    }
    for (part, skeleton, copies) in shapes {
        let method = Method::choose(&part, diagonal, skeleton);
        kinds.push(Kind::new(copies, query, |query| {
            method.list(&part, diagonal, query)
        }));
    }
    product(kinds, matrix.size(), query, true)
}

/// How to list the classes of one component.
pub enum Method {
    /// There is no symmetry.
    Switching,
    Sieve(Arc<Sieve>),
    Growth(Arc<Chain>),
}

impl Method {
    fn choose(matrix: &Matrix, diagonal: Diagonal, skeleton: Skeleton) -> Self {
        let group = Automorphisms::of(&skeleton);
        if group.order == 1.0 {
            return Self::Switching;
        }
        let fits = group.order * matrix.size() as f64 <= MAX_IMAGES;
        if !fits || group.order > SMALL_GROUP {
            // Growth gains nothing where most signs are chosen before any symmetry acts.
            let chain = Chain::new(skeleton.clone());
            if !fits || 2 * chain.free_signs() > rank(matrix, diagonal) {
                return Self::Growth(Arc::new(chain));
            }
        }
        Self::Sieve(Arc::new(Sieve::new(
            matrix,
            diagonal,
            &skeleton,
            &group.elements(),
        )))
    }

    pub fn list(&self, matrix: &Matrix, diagonal: Diagonal, query: Option<&Query>) -> Opener {
        let query = match remaining(matrix, query) {
            Remaining::Nothing => return nothing(),
            Remaining::Those(query) => Some(query),
            Remaining::All => None,
        };
        match self {
            Self::Switching => switching::connected(matrix, diagonal, query),
            Self::Sieve(sieve) => sieve.clone().list(matrix, query),
            Self::Growth(chain) => growth::list(matrix, diagonal, chain.clone(), query),
        }
    }
}

/// The automorphisms of a skeleton.
pub struct Automorphisms {
    /// The sets of twins, and the permutations that generate the action on those.
    sets: Vec<Vec<usize>>,
    generators: Vec<Moves>,
    /// Rounded, where it is large.
    pub order: f64,
    /// The vertices in an order that makes isomorphic skeletons equal.
    pub canonical: Vec<usize>,
}

impl Automorphisms {
    pub fn of(skeleton: &Skeleton) -> Self {
        let twins = TwinQuotient::new(skeleton, skeleton.order(), None);
        let (sets, symmetry) = (twins.members(), twins.symmetry());
        let factors = sets.iter().flat_map(|set| 2..=set.len());
        let in_order = symmetry
            .canonical
            .iter()
            .flat_map(|&set| &sets[set as usize]);
        Self {
            order: factors.fold(symmetry.order, |order, factor| order * factor as f64),
            canonical: in_order.copied().collect(),
            generators: symmetry.generators,
            sets,
        }
    }

    /// Every element, as the images of the vertices.
    pub fn elements(&self) -> Vec<Vec<u32>> {
        let of_sets = self.generators.iter().map(|moves| {
            let members = |set: u32| self.sets[set as usize].iter().copied();
            Vec::from_iter(
                moves
                    .iter()
                    .flat_map(|&(from, to)| members(from).zip(members(to))),
            )
        });
        let pairs = self.sets.iter().flat_map(|set| set.windows(2));
        let exchanges = pairs.map(|pair| vec![(pair[0], pair[1]), (pair[1], pair[0])]);
        let generators: Vec<_> = of_sets.chain(exchanges).collect();
        let mut image: Vec<u32> = (0..self.canonical.len() as u32).collect();
        let (mut elements, mut seen) = (vec![image.clone()], HashSet::from([image.clone()]));
        let mut done = 0;
        while done < elements.len() {
            for moves in &generators {
                image.copy_from_slice(&elements[done]);
                moves
                    .iter()
                    .for_each(|&(from, to)| image[from] = elements[done][to]);
                if !seen.contains(&image) {
                    seen.insert(image.clone());
                    elements.push(image.clone());
                }
            }
            done += 1;
        }
        elements
    }
}
