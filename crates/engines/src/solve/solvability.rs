//! The solvability index: the fewest edges whose addition gives a perfect 2-matching.
//!
//! One largest matching of the double cover leaves D vertices exposed, and an edge covers at most
//! two of them. ⌈D/2⌉ edges are enough unless D is odd and every exposed vertex is isolated. Then
//! the last one needs a partner that the rest can spare, or else a second edge.

use super::check;
use crate::error::Result;
use crate::graph::{Adjacency, CoverMatching, DeficientSet, Forest, Matrix, TwoMatching};

/// How far a matrix is from having an invertible signing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solvability {
    /// The order less the largest rank of a signing.
    pub deficiency: usize,
    /// A smallest set of zero entries `(u, v)`, `u < v`, such that any non-zero values there and at
    /// their mirrors allow an invertible signing. `None` for the 1×1 zero matrix, which has no such set.
    pub added_edges: Option<Vec<(usize, usize)>>,
}

impl Solvability {
    /// The solvability index, which is the number of added edges.
    pub fn index(&self) -> Option<usize> {
        self.added_edges.as_ref().map(Vec::len)
    }
}

/// Finds the fewest off-diagonal entries to make non-zero so that some signing is invertible.
///
/// Fails only if the answer does not pass its independent check.
///
/// ```
/// # use signings_engines::api as signings;
/// let star = signings::Matrix::from_edges(4, [(0, 1), (0, 2), (0, 3)])?;
/// assert_eq!(signings::solvability(&star)?.index(), Some(1));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn solvability(matrix: &Matrix) -> Result<Solvability> {
    let adjacency = Adjacency::new(matrix);
    let cover = CoverMatching::new(&adjacency);
    let mut matching = TwoMatching::new(matrix.order(), &cover);
    let deficiency = matching.exposed.len();
    let obstacle = DeficientSet::new(&adjacency, &cover, deficiency);
    check::deficient_set(matrix, &obstacle, deficiency)?;
    let added_edges = match complete(matrix, &adjacency, &mut matching) {
        Some(()) => Some(check::missing_edges(matrix, &matching)?),
        None => None,
    };
    let added = added_edges.as_ref().map_or(1, Vec::len);
    check::ensure(
        (deficiency.div_ceil(2)..=deficiency.div_ceil(2) + deficiency % 2).contains(&added),
        "the number of added edges",
    )?;
    Ok(Solvability {
        deficiency,
        added_edges,
    })
}

/// Makes a largest 2-matching perfect, with as few non-edges as can be.
fn complete(matrix: &Matrix, adjacency: &Adjacency, matching: &mut TwoMatching) -> Option<()> {
    let mut exposed = std::mem::take(&mut matching.exposed);
    exposed.sort_by_key(|&v| (adjacency.degree(v) > 0, v));
    matching.add_path(&exposed);
    let Some(last) = matching.exposed.pop() else {
        return Some(());
    };
    let old_pairs = matching.pairs.len() - exposed.len() / 2;
    let triangle_on = if let Some(t) = adjacency.neighbours(last).next() {
        // A neighbour that was exposed or on an odd cycle would make the 2-matching larger.
        matching.pairs.iter().position(|&(u, v)| u == t || v == t)?
    } else if let Some(cycle) = matching.cycles.pop() {
        matching.add_path(&[cycle, vec![last]].concat());
        return Some(());
    } else if let Some(v) = spare_vertex(matrix, adjacency, &matching.pairs[..old_pairs]) {
        let mut exposed = exposed;
        exposed.push(v);
        *matching = without(matrix, v);
        matching.add_path(&exposed);
        return Some(());
    } else {
        matching.pairs.len().checked_sub(1)?
    };
    let (t, u) = matching.pairs.swap_remove(triangle_on);
    matching.cycles.push(vec![last, t, u]);
    Some(())
}

/// The edges and cycles of a largest 2-matching that avoids `v`.
fn without(matrix: &Matrix, v: usize) -> TwoMatching {
    let edges = matrix.edges().filter(|&(a, b)| a != v && b != v);
    let rest = Matrix::from_edges(matrix.order(), edges).expect("a subgraph is a graph");
    let cover = CoverMatching::new(&Adjacency::new(&rest));
    TwoMatching {
        exposed: Vec::new(),
        ..TwoMatching::new(matrix.order(), &cover)
    }
}

/// A vertex v such that the graph on `pairs`, less v, has a perfect 2-matching.
///
/// Let x lead to the mate of each neighbour of x. Then v will do exactly if its mate leads, in some
/// steps, to v. That takes O(m n) at worst, and is as hard as finding a triangle; but a search that
/// fails clears all it reaches, so it pays to start upstream.
fn spare_vertex(matrix: &Matrix, adjacency: &Adjacency, pairs: &[(usize, usize)]) -> Option<usize> {
    let n = matrix.order();
    let mut mate: Vec<usize> = (0..n).collect();
    for &(u, v) in pairs {
        (mate[u], mate[v]) = (v, u);
    }
    let mut reached_by = vec![usize::MAX; n];
    let mut finished = Vec::new();
    // Appends what `root` newly reaches, each vertex after all that it leads to.
    let search = |root: usize, mark: usize, reached_by: &mut [usize], finished: &mut Vec<usize>| {
        let mut path = Vec::new();
        if std::mem::replace(&mut reached_by[root], mark) != mark {
            path.push((root, adjacency.neighbours(root)));
        }
        while let Some((x, neighbours)) = path.last_mut() {
            match neighbours.next().map(|w| mate[w]) {
                Some(y) if reached_by[y] == mark => {}
                Some(y) => {
                    reached_by[y] = mark;
                    path.push((y, adjacency.neighbours(y)));
                }
                None => {
                    finished.push(*x);
                    path.pop();
                }
            }
        }
    };
    // The steps from a mate to v close an odd walk, so they meet an edge within one side.
    let side = Forest::new(matrix).side;
    for (u, v) in matrix.edges().filter(|&(u, v)| side[u] == side[v]) {
        for root in [u, v, mate[u], mate[v]] {
            search(root, n, &mut reached_by, &mut finished);
        }
    }
    // Taking mates reverses the steps, so what finished first has the mates farthest upstream.
    let mut cleared = vec![false; n];
    let mut reached = Vec::new();
    for v in finished {
        if !cleared[mate[v]] {
            search(mate[v], v, &mut reached_by, &mut reached);
            if reached_by[v] == v {
                return Some(v);
            }
            reached.drain(..).for_each(|x| cleared[x] = true);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_matrix, cases};

    /// Whether at most `count` of the `candidates` give `edges` a perfect 2-matching.
    fn suffice(
        n: usize,
        edges: &[(usize, usize)],
        candidates: &[(usize, usize)],
        count: usize,
    ) -> bool {
        let graph = Matrix::from_edges(n, edges.iter().copied()).unwrap();
        let with = |i: usize| [edges, &candidates[i..=i]].concat();
        CoverMatching::new(&Adjacency::new(&graph)).deficiency() == 0
            || count > 0
                && (0..candidates.len()).any(|i| suffice(n, &with(i), &candidates[..i], count - 1))
    }

    fn assert_least(matrix: &Matrix) {
        let (n, edges) = (matrix.order(), matrix.edges().collect::<Vec<_>>());
        let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
        let zeros: Vec<_> = pairs.filter(|pair| !edges.contains(pair)).collect();
        let Some(added) = solvability(matrix).unwrap().added_edges else {
            return assert_eq!((n, matrix.size()), (1, 0));
        };
        assert!(suffice(n, &[&edges[..], &added].concat(), &[], 0));
        assert!(
            added.is_empty() || !suffice(n, &edges, &zeros, added.len() - 1),
            "{matrix:?}"
        );
    }

    #[test]
    fn the_index_is_that_of_brute_force() {
        cases("solvability", 600, |rng| {
            assert_least(&any_matrix(rng, 7, 8))
        });
    }

    #[test]
    fn an_isolated_vertex_finds_a_partner_where_there_is_one() {
        cases("partner", 600, |rng| {
            let extra = crate::testing::graph(rng, 12, 8);
            let edges = extra.edges().filter(|&(u, v)| u / 2 != v / 2);
            let edges = edges.chain((0..6).map(|i| (2 * i, 2 * i + 1)));
            let matrix = Matrix::from_edges(13, edges).unwrap();
            assert_least(&crate::testing::relabelled(rng, &matrix));
        });
    }
}
