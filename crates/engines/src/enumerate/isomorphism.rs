//! The classes up to switching and isomorphism of a matrix that is positive where it takes signs.
//!
//! This file finds which components are isomorphic, and chooses a method for each by its group.

use std::collections::HashMap;
use std::sync::Arc;

use super::growth;
use super::product::{Kind, product};
use super::sieve::ListSieve;
use super::stream::{Opener, nothing};
use super::switching::{self, Remaining, remaining};
use crate::classes::cycle_space::rank;
use crate::classes::symmetry::automorphisms::Automorphisms;
use crate::classes::symmetry::skeleton::{Palette, Skeleton};
use crate::graph::{Diagonal, Forest, Matrix, Part};
use crate::kernels::augment::chain::Chain;
use crate::prove::Query;
use crate::route::Outcome::Taken;
use crate::routes;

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
    Sieve(Arc<ListSieve>),
    Growth(Arc<Chain>),
}

impl Method {
    fn choose(matrix: &Matrix, diagonal: Diagonal, skeleton: Skeleton) -> Self {
        let group = Automorphisms::of(&skeleton);
        if group.order == 1.0 {
            return Self::Switching;
        }
        let fits = group.order * matrix.size() as f64 <= MAX_IMAGES;
        if !fits || routes::LISTED_GROWTH.is_chosen(group.order > SMALL_GROUP) {
            // Growth gains nothing where most signs are chosen before any symmetry acts.
            let chain = Chain::new(skeleton.clone(), false);
            let gains = 2 * chain.free_signs() > rank(matrix, diagonal);
            if routes::LISTED_GROWTH.is_taken(gains) || !fits {
                return Self::Growth(Arc::new(chain));
            }
        }
        routes::LISTED_SIEVE.note(Taken, true);
        Self::Sieve(Arc::new(ListSieve::new(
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
