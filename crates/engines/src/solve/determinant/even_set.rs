//! Singular signings of graphs from the kernel modulo 2, in one sparse elimination.
//!
//! A kernel vector modulo 2 is a set S in which every vertex has an even number of neighbours.
//! If each vertex gets as many + as − edges into S, the indicator of S is a true kernel vector.
//! That is easy outside S. Inside, signs alternate along an Euler tour, which works if each
//! component of S has an even number of edges: always, if the graph is bipartite.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::algebra::echelon::sparse::Echelon;
use crate::budget::{Budget, Spent};
use crate::graph::{Adjacency, Matrix};

/// Sets that are tried after the first has a component with an odd number of edges.
const TRIES: usize = 64;

pub enum Parity {
    /// Under these signs, the indicator of the set is in the kernel.
    Singular(Vec<bool>, Vec<usize>),
    /// The columns are independent under every signing.
    Independent,
    Undecided,
}

/// Whether the matrix is a multiple of a signed simple graph.
pub fn applies(matrix: &Matrix) -> bool {
    let magnitude = |edge| matrix.numerator(edge).into_parts().1;
    matrix.loops() == 0
        && (matrix.is_graph() || (1..matrix.size()).all(|e| magnitude(e) == magnitude(0)))
}

/// Looks for a set among `columns`, which are either independent or all the vertices.
pub fn search(
    matrix: &Matrix,
    columns: &[usize],
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Parity, Spent> {
    let adjacency = Adjacency::new(matrix);
    let mut rows = vec![Vec::new(); matrix.order()];
    for (j, &v) in columns.iter().enumerate() {
        adjacency
            .neighbours(v)
            .for_each(|u| rows[u].push((j as u32, 1)));
    }
    let echelon = Echelon::new(rows, columns.len(), 2, budget)?;
    let nullity = columns.len() - echelon.rank();
    if nullity == 0 {
        return Ok(Parity::Independent);
    }
    for attempt in 0..TRIES {
        let mut free = (0..).map(|i| i == attempt % nullity || attempt >= nullity && rng.random());
        let x = echelon.kernel_vector(|| u32::from(free.next() == Some(true)));
        let mut inside = vec![false; matrix.order()];
        columns.iter().zip(x).for_each(|(&v, x)| inside[v] = x == 1);
        if let Some(negative) = cancelling_signs(matrix, &adjacency, &inside) {
            let set = (0..matrix.order()).filter(|&v| inside[v]).collect();
            return Ok(Parity::Singular(negative, set));
        }
        if nullity == 1 {
            // In a basis that starts with the indicator of S, det ≡ 2·(edges within S) modulo 4.
            let within = matrix
                .edges()
                .filter(|&(u, v)| inside[u] && inside[v])
                .count();
            return Ok(if within % 2 == 1 {
                Parity::Independent
            } else {
                Parity::Undecided
            });
        }
        budget.pay(50 * (matrix.order() + matrix.size()) as u64)?;
    }
    Ok(Parity::Undecided)
}

/// Signs under which the edges from each vertex into the set sum to zero.
fn cancelling_signs(matrix: &Matrix, adjacency: &Adjacency, inside: &[bool]) -> Option<Vec<bool>> {
    let n = matrix.order();
    let mut unused: Vec<_> = (0..n)
        .map(|u| adjacency.arcs(u).filter(|&(v, _)| inside[v]))
        .collect();
    let mut used = vec![false; matrix.size()];
    let mut negative = vec![false; matrix.size()];
    for root in 0..n {
        let mut tour = Vec::new();
        if inside[root] {
            // Hierholzer: edges leave the stack in the order of an Euler tour.
            let mut stack = vec![(root, None)];
            while let Some(&(u, arrived_by)) = stack.last() {
                if let Some((v, edge)) = unused[u].find(|&(_, edge)| !used[edge]) {
                    used[edge] = true;
                    stack.push((v, Some(edge)));
                } else {
                    stack.pop();
                    tour.extend(arrived_by);
                }
            }
        } else {
            tour.extend(unused[root].by_ref().map(|(_, edge)| edge));
        }
        if tour.len() % 2 == 1 {
            return None;
        }
        for (i, edge) in tour.into_iter().enumerate() {
            negative[edge] = (i % 2 == 1) != matrix.is_negative(edge);
        }
    }
    Some(negative)
}
