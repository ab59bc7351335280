//! From a signing back to Partition: the other direction of the paper's hardness reductions.
//!
//! The matrix of an instance b has a row for each item and then two more, one that holds b and
//! one that holds ones. Eliminating the items leaves ±Σ zᵢbᵢ between those two rows, where zᵢ is
//! the product of the signs in row i.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::graph::Matrix;

/// Splits the items of a Partition instance into two sets of equal sum, given as indices from 0.
///
/// `signed` is a matrix of the family `partition`, `partition-nsd` or `partition-bounded`, under a
/// signing that answers its question. Returns `None` if the signs give no equal split.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Effort, Matrix, Property, Question, find, recover_partition};
/// let items = (0..3).flat_map(|i| [(i, i, 1), (i, 3, [2, 3, 5][i]), (i, 4, 1)]);
/// let matrix = Matrix::from_integers(5, items.chain([(3, 3, 4 + 9 + 25), (4, 4, 3)]))?;
/// let finding = find(&matrix, &Question::new(Property::Psd)?, &Effort::default())?;
/// let signed = matrix.signed(&finding.negative.unwrap());
/// assert_eq!(recover_partition(&signed), Some([vec![0, 1], vec![2]]));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn recover_partition(signed: &Matrix) -> Option<[Vec<usize>; 2]> {
    let items = signed.order().checked_sub(2)?;
    let entry = |u, v| {
        signed
            .edge_between(u, v)
            .map_or_else(BigInt::zero, |e| signed.numerator(e))
    };
    let side = |i| (entry(i, i) * entry(i, items) * entry(i, items + 1)).is_negative();
    let (first, second): (Vec<usize>, Vec<usize>) = (0..items).partition(|&i| side(i) == side(0));
    let sum = |set: &[usize]| set.iter().map(|&i| entry(i, items).abs()).sum::<BigInt>();
    (sum(&first) == sum(&second)).then_some([first, second])
}
