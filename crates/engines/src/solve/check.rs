//! The plain checks that every witness passes before it is returned. They share no code with the
//! searches: each reads the matrix and the witness, and nothing else.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::algebra::kernel::annihilates;
use crate::algebra::real::Real;
use crate::budget::SMALL_STEPS;
use crate::error::{Error, Result};
use crate::graph::{DeficientSet, Diagonal, Matrix, TwoMatching};
use crate::prove::{Criterion, plain};
pub fn ensure(holds: bool, what: &str) -> Result<()> {
    if holds {
        return Ok(());
    }
    Err(Error::failure(format!(
        "{what} failed its independent check; this is a bug, please report it with the input"
    )))
}

/// Puts a proved signing through dense exact arithmetic as well, where that takes little time.
pub fn plainly(signed: &Matrix, criterion: &Criterion) -> Result<()> {
    let t = criterion
        .threshold()
        .map_or_else(Real::zero, |threshold| threshold.t.clone());
    let is_quick = t.as_surd().is_some() && plain::steps(signed, &t) <= SMALL_STEPS;
    ensure(
        !is_quick || plain::holds(signed, criterion) != Ok(false),
        "the signing",
    )
}

/// The signing has a sign for each edge, and leaves a fixed diagonal alone.
pub fn signing(matrix: &Matrix, diagonal: Diagonal, negative: &[bool]) -> Result<()> {
    let allowed = |edge: usize| diagonal == Diagonal::Signed || !matrix.is_loop(edge);
    ensure(
        negative.len() == matrix.size() && (0..matrix.size()).all(|e| !negative[e] || allowed(e)),
        "the signing's diagonal",
    )
}

/// The set is independent, and has at least `surplus` more members than neighbours.
pub fn deficient_set(matrix: &Matrix, set: &DeficientSet, surplus: usize) -> Result<()> {
    let marks = |vertices: &[usize]| {
        let mut marks = vec![false; matrix.order()];
        vertices.iter().for_each(|&v| marks[v] = true);
        marks
    };
    let (inside, beside) = (marks(&set.vertices), marks(&set.neighbours));
    let leaves = |u: usize, v: usize| !inside[u] || (beside[v] && !inside[v]);
    let members = inside.iter().filter(|&&inside| inside).count();
    ensure(
        members >= set.neighbours.len() + surplus
            && matrix.edges().all(|(u, v)| leaves(u, v) && leaves(v, u)),
        "the independent set",
    )
}

/// The 2-matching covers each vertex once. Returns, in order, its edges that the matrix lacks.
pub fn missing_edges(matrix: &Matrix, matching: &TwoMatching) -> Result<Vec<(usize, usize)>> {
    let mut covers = vec![0usize; matrix.order()];
    let paired = matching.pairs.iter().flat_map(|&(u, v)| [u, v]);
    for v in paired.chain(matching.cycles.iter().flatten().copied()) {
        covers[v] += 1;
    }
    let mut used: Vec<_> = matching
        .edges()
        .map(|(u, v)| (u.min(v), u.max(v)))
        .collect();
    used.sort_unstable();
    let mut edges = matrix.edges().peekable();
    used.retain(|&edge| {
        while edges.next_if(|&other| other < edge).is_some() {}
        edges.peek() != Some(&edge)
    });
    ensure(
        covers.iter().all(|&count| count == 1) && used.iter().all(|&(u, v)| u != v),
        "the perfect 2-matching",
    )?;
    Ok(used)
}

/// The vector, given by its non-zero entries, is not zero and the matrix sends it to zero.
pub fn kernel_vector(signed: &Matrix, vector: &[(usize, BigInt)]) -> Result<()> {
    let mut x = vec![BigInt::zero(); signed.order()];
    vector.iter().for_each(|(v, value)| x[*v] += value);
    ensure(
        !x.iter().all(Zero::is_zero) && annihilates(signed, &x),
        "the kernel vector",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn false_witnesses_are_refused() {
        let path = Matrix::from_edges(3, [(0, 1), (1, 2)]).unwrap();
        let set = |vertices: &[usize], neighbours: &[usize]| {
            let adjacency = crate::graph::Adjacency::new(&path);
            let mut set =
                DeficientSet::new(&adjacency, &crate::graph::CoverMatching::new(&adjacency), 1);
            (set.vertices, set.neighbours) = (vertices.to_vec(), neighbours.to_vec());
            deficient_set(&path, &set, 1).is_ok()
        };
        assert!(set(&[0, 2], &[1]));
        assert!(!set(&[0, 2], &[]) && !set(&[0, 0], &[1]) && !set(&[0, 1, 2], &[1]));

        let kernel = |last: i32| kernel_vector(&path, &[(0, 1.into()), (2, last.into())]).is_ok();
        assert!(kernel(-1) && !kernel(1) && kernel_vector(&path, &[]).is_err());

        let mut matching = TwoMatching::default();
        matching.add_path(&[0, 1, 2]);
        assert!(missing_edges(&path, &matching).is_err());
        (matching.pairs, matching.cycles) = (vec![], vec![vec![0, 1, 2]]);
        assert_eq!(missing_edges(&path, &matching).unwrap(), [(0, 2)]);

        let looped = Matrix::from_edges(1, [(0, 0)]).unwrap();
        assert!(signing(&looped, Diagonal::Fixed, &[true]).is_err());
    }
}
