//! Proves a signing singular by a small integer kernel vector, read off one prime in O(k² + m).
//!
//! Most singular signings of a large sparse matrix are so for a local reason, and then this saves
//! the hundreds of primes that Hadamard's bound would ask for.

use super::system::System;
use crate::algebra::kernel::cleared;
use crate::algebra::lanes::Lanes;
use crate::algebra::modular::inverse;
use crate::graph::Matrix;
use crate::prove::group::Group;

/// Whether the kernel vector of the eliminated `core`, which ends at column `dependent`, lifts to
/// the integers. `group` has the one signing in every lane, and `lane` is its place in `core`.
pub fn lifts(
    matrix: &Matrix,
    system: &System,
    group: Group,
    core: &[Lanes],
    lane: usize,
    dependent: usize,
) -> bool {
    let (k, p) = (system.peeling.free, system.first.primes[0] as i64);
    let mut x = vec![0; k];
    x[dependent] = 1;
    for j in (0..dependent).rev() {
        let entry = |column: usize| core[j * k + column].0[lane] as i64;
        // The core has fewer than 2^16 columns, and each product has 47 bits.
        let sum: i64 = (j + 1..=dependent)
            .map(|column| entry(column) * x[column])
            .sum();
        if sum != 0 {
            x[j] = -(sum % p) * inverse(entry(j).rem_euclid(p) as u64, p as u64) as i64 % p;
        }
    }
    let sign = |edge: u32| if group.is_negated(edge, 0) { -1 } else { 1 };
    let mut ratios = system.first.ratios.iter();
    for equation in &system.peeling.equations {
        let Some(pivot) = equation.pivot else { break };
        let terms = equation.terms.iter().zip(&mut ratios);
        let sum = terms.fold(0, |sum, (&(slot, edge), ratio)| {
            (sum + sign(edge) * ratio.0[0] as i64 * x[slot as usize]) % p
        });
        x.push(sum * sign(pivot));
    }
    let Some(x) = cleared(&x, p) else {
        return false;
    };

    // Only this check is the proof: x is not zero, and Bx is, over the integers.
    let term = |slot: u32, edge: u32| {
        let entry = matrix.small_numerator(edge as usize)?;
        Some(i128::from(entry) * i128::from(sign(edge) * x[slot as usize]))
    };
    let mut equations = (k as u32..).zip(&system.peeling.equations);
    x[dependent] != 0
        && equations.all(|(slot, equation)| {
            let entries = equation
                .terms
                .iter()
                .copied()
                .chain(equation.pivot.map(|edge| (slot, edge)));
            entries
                .map(|(slot, edge)| term(slot, edge))
                .sum::<Option<i128>>()
                == Some(0)
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::singular::blocks::blocks;

    /// Whether a weighted 4-cycle, singular modulo the first prime, is proved singular.
    fn is_proved([a, b, c, d]: [i64; 4]) -> bool {
        let matrix =
            Matrix::from_integers(4, [(0, 2, a), (0, 3, b), (1, 2, c), (1, 3, d)]).unwrap();
        let system = System::new(&matrix, &blocks(&matrix).unwrap()[0]);
        let proved = Group::each(&[0; 4], 1, |group, lanes| {
            let mut core = Vec::new();
            let dependent =
                system.eliminate(crate::simd::level(), &system.first, group, lanes, &mut core);
            lifts(&matrix, &system, group, &core, 0, dependent[0].unwrap()).into()
        });
        proved == 1
    }

    #[test]
    fn only_a_kernel_vector_over_the_integers_is_a_proof() {
        assert!(is_proved([700, -999, -1400, 1998]));
        assert!(!is_proved([1, 1, 1, 1 + ((1 << 24) - 3)]));
    }
}
