//! One representative of each class of signed matrices under switching and renumbering.
//!
//! Users store these forms, so **no release may change one**. A form follows from every choice in
//! this folder, its limits included, and from the leaf that `Symmetry::of` calls canonical: from
//! `mix`, the order of the splits, the trace and the cell to branch on. Pruning and memory are free
//! to change, and nothing here reads a price, a budget or the CPU. The tests pin the forms.

mod colours;
mod cover;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;
use num_rational::BigRational;

use crate::graph::{Forest, Matrix, Part};

/// What [`canonical`] finds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Canonical {
    /// Equal for two matrices exactly when switching and renumbering turn one into the other.
    pub matrix: Matrix,
    /// The number of renumberings that some switching undoes.
    pub automorphisms: BigUint,
    /// Whether switching and renumbering turn the matrix into its negative.
    pub sign_symmetric: bool,
}

/// The canonical form of a matrix as it is signed, which is the same in every release.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Matrix, canonical};
/// let triangle = |signs: [i64; 3]| Matrix::from_integers(3, (0..3).map(|v| (v, (v + 1) % 3, signs[v])));
/// let form = canonical(&triangle([1, 1, -1])?);
/// assert_eq!(form, canonical(&triangle([-1, -1, -1])?));
/// assert_ne!(form, canonical(&triangle([1, -1, -1])?));
/// assert!(form.automorphisms == 6u32.into() && !form.sign_symmetric);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn canonical(signed: &Matrix) -> Canonical {
    let forest = Forest::new(signed);
    let (matrix, automorphisms) = form(signed, &forest);
    Canonical {
        // Switching one side negates a bipartite graph.
        sign_symmetric: forest.bipartite || form(&signed.negated(), &forest).0 == matrix,
        matrix,
        automorphisms,
    }
}

/// The forms of the components, in increasing order, and the order of the group.
fn form(signed: &Matrix, forest: &Forest) -> (Matrix, BigUint) {
    if forest.components.len() == 1 {
        return cover::form(signed);
    }
    let mut parts = Vec::new();
    for (part, copies) in Part::distinct(signed) {
        let (own, group) = cover::form(&part);
        let entry = |(edge, (u, v))| (u, v, own.weight(edge));
        let entries: Vec<(usize, usize, BigRational)> =
            own.edges().enumerate().map(entry).collect();
        parts.push(((own.order(), entries), group, copies));
    }
    parts.sort_unstable();
    let (mut entries, mut order, mut factors) = (Vec::new(), 0, Vec::new());
    for equal in parts.chunk_by(|a, b| a.0 == b.0) {
        let ((size, own), group, _) = &equal[0];
        for copy in 1..=equal.iter().map(|part| part.2).sum::<usize>() {
            entries.extend(
                own.iter()
                    .map(|(u, v, x)| (order + u, order + v, x.clone())),
            );
            factors.push(group * copy);
            order += size;
        }
    }
    let matrix = Matrix::from_entries(order, entries).expect("the components are disjoint");
    (matrix, cover::product(&factors))
}
