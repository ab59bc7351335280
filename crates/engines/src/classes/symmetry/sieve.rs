//! Orbits under a small group: a class is kept if no element maps it to a smaller one.
//!
//! Most classes fail within a few elements, so the cost is about log |G| table look-ups for each.

use std::sync::Arc;

use rayon::prelude::*;

use super::group::StabiliserChain;
use super::orbits::{Acted, Orbits, Shape, Stage};
use crate::classes::cost::{self, power_of_two};
use crate::classes::cube::{OuterSigning, scattered};
use crate::integer::ones;

pub const MAX_GROUP: f64 = 4096.0;
pub const MAX_RANK: usize = 31;

/// The linear map of one element on the classes, a table for each byte.
type Action = [[u32; 256]; 4];

struct Sieve {
    rank: usize,
    actions: Vec<Action>,
    /// What negation adds to a class, or zero.
    mirror: u32,
}

/// The least class of each orbit, weighted by the orbit's size. They are held if listing them takes
/// at most so many `seconds`.
pub fn representatives(acted: Acted, group: &StabiliserChain, seconds: f64) -> Orbits {
    let (matrix, space) = (acted.matrix, acted.space(group.subset));
    let action = |g: &Vec<u8>| -> Action {
        let image = |&chord: &usize| {
            let (u, v) = matrix.edge(chord);
            space.vectors[matrix
                .edge_between(g[u].into(), g[v].into())
                .expect("an automorphism")] as u32
        };
        let images: Vec<u32> = space.chords.iter().map(image).collect();
        let sum = |class: u128| {
            ones(class)
                .filter_map(|bit| images.get(bit))
                .fold(0, |sum, image| sum ^ image)
        };
        std::array::from_fn(|byte| std::array::from_fn(|value| sum((value as u128) << (8 * byte))))
    };
    // The first elements fix the early bases. Those that move the most reject the soonest.
    let elements = group.elements(matrix.order());
    let sieve = Sieve {
        rank: space.rank(),
        actions: elements.par_iter().rev().map(action).collect(),
        mirror: acted.mirror(&space) as u32,
    };
    let mut orbits = Orbits::held(group.subset, space.chords, Orbits::trivial().starts);
    if power_of_two(sieve.rank) * cost::SIEVE_CLASS > seconds {
        orbits.stages.push(Arc::new(sieve));
    } else {
        let classes = (0..1u32 << sieve.rank).into_par_iter();
        orbits.starts = classes.filter_map(|class| sieve.least(class)).collect();
    }
    orbits
}

impl Sieve {
    fn least(&self, class: u32) -> Option<OuterSigning> {
        if class.is_multiple_of(1 << 12) {
            crate::stop::check();
        }
        let bytes = class.to_le_bytes().map(usize::from);
        let mut stabiliser = 0;
        for action in &self.actions {
            let image = action[0][bytes[0]]
                ^ action[1][bytes[1]]
                ^ action[2][bytes[2]]
                ^ action[3][bytes[3]];
            let negative = image ^ self.mirror;
            if image.min(negative) < class {
                return None;
            }
            stabiliser += usize::from(image == class) + usize::from(negative == class);
        }
        Some(OuterSigning {
            signs: class.into(),
            weight: (2 * self.actions.len() / stabiliser) as u128,
        })
    }
}

impl Stage for Sieve {
    fn shape(&self) -> Shape {
        let order = self.actions.len() << usize::from(self.mirror != 0);
        Shape {
            bits: self.rank,
            share: 1.0 / order as f64,
            seconds: cost::SIEVE_CLASS,
            scale: 1,
        }
    }

    /// The least classes crowd among the small numbers, so in order they would all fall to a few units.
    fn child(&self, _: OuterSigning, number: u128) -> Option<OuterSigning> {
        self.least((scattered(number) % (1 << self.rank)) as u32)
    }
}
