//! Orbits under a small group: a class is kept if no element maps it to a smaller one.
//!
//! Most classes fail within a few elements, so the cost is about log |G| table look-ups for each.

use rayon::prelude::*;

use crate::classes::cube::Start;
use crate::classes::cycle_space::CycleSpace;
use crate::classes::symmetry::group::Group;
use crate::graph::Matrix;
use crate::integer::ones;

pub const MAX_GROUP: f64 = 4096.0;
pub const MAX_RANK: usize = 31;

/// The linear map of one element on the classes, a table for each byte.
type Action = [[u32; 256]; 4];

/// The least class of each orbit, weighted by the orbit's size.
pub fn representatives(matrix: &Matrix, space: &CycleSpace, group: &Group) -> Vec<Start> {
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
    let actions: Vec<Action> = group
        .elements(matrix.order())
        .par_iter()
        .rev()
        .map(action)
        .collect();
    let least = |class: u32| {
        if class.is_multiple_of(1 << 12) {
            crate::stop::check();
        }
        let bytes = class.to_le_bytes().map(usize::from);
        let mut stabiliser = 0;
        for action in &actions {
            let image = action[0][bytes[0]]
                ^ action[1][bytes[1]]
                ^ action[2][bytes[2]]
                ^ action[3][bytes[3]];
            if image < class {
                return None;
            }
            stabiliser += usize::from(image == class);
        }
        Some(Start {
            signs: class.into(),
            weight: (actions.len() / stabiliser) as u128,
        })
    };
    (0..1u32 << space.rank())
        .into_par_iter()
        .filter_map(least)
        .collect()
}
