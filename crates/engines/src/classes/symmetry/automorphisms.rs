//! The automorphism group of a skeleton of any size.

use std::collections::HashSet;

use super::canonical::Moves;
use super::quotient::TwinQuotient;
use super::skeleton::Skeleton;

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
