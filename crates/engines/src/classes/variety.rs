//! Whether the rows of a distribution fit in memory.

use std::collections::HashSet;

use rand::RngExt;

use super::cost::power_of_two;
use super::cycle_space::free_edges;
use super::function::ClassFunction;
use super::scaling;
use crate::budget::{Budget, MAX_BYTES};
use crate::error::Error;
use crate::graph::{Diagonal, Matrix};
use crate::random::stream;

const MAX_DRAWS: f64 = 8192.0;

pub fn too_many_values() -> Error {
    Error::input("this distribution has too many distinct values to fit in 2 GiB of memory")
}

/// The bytes of a row for a polynomial of this degree, whose code has digits of this width.
pub fn polynomial_bytes(degree: usize, width: usize) -> u64 {
    (400 + degree * (110 + 2 * width)) as u64
}

/// Whether `most` signings, or all if they are fewer, take more distinct values than memory holds.
///
/// Among s random classes, about s²/2N pairs agree if there are N values.
pub fn is_too_great(
    matrix: &Matrix,
    diagonal: Diagonal,
    function: &ClassFunction,
    most: f64,
) -> bool {
    let (bytes, possible) = match *function {
        ClassFunction::Determinant => {
            let bits = scaling::bits(matrix);
            (400.0 + bits / 2.0, libm::exp2(bits + 1.0))
        }
        ClassFunction::Spectrum(width) => (
            polynomial_bytes(matrix.order(), width) as f64,
            f64::INFINITY,
        ),
        _ => return false,
    };
    let (room, free) = (MAX_BYTES as f64 / bytes, free_edges(matrix, diagonal));
    if power_of_two(free.len()).min(possible).min(most) <= room {
        return false;
    }
    let mut rng = stream(0, &[b"values"]);
    let (mut negative, mut seen) = (vec![false; matrix.size()], HashSet::new());
    // The draws stop after a few seconds, and those made so far then decide.
    let (mut budget, mut draws) = (Budget(5_000_000_000), 0.0);
    let planned = MAX_DRAWS.min(4.0 * room.sqrt());
    while draws < planned {
        free.iter().for_each(|&edge| negative[edge] = rng.random());
        let Ok(value) = function.value(&matrix.signed(&negative), &mut budget) else {
            break;
        };
        seen.insert(value);
        draws += 1.0;
        if draws - seen.len() as f64 > planned * planned / (2.0 * room) {
            return false;
        }
    }
    draws - seen.len() as f64 <= draws * draws / (2.0 * room)
}
