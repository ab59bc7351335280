//! A lower bound from the largest eigenvalue, which beats the cycles on dense graphs.
//!
//! For signs x and a diagonal matrix D, the cost is W/2 − (xᵀ(A − D)x + tr D)/4, where W is the total
//! weight. So it exceeds c if all eigenvalues of A − D are below (2W − 4c − tr D)/n.

use num_rational::BigRational;

use super::graph::Graph;
use super::routes::EIGENVALUE;
use crate::budget::{Budget, Spent};
use crate::graph::Matrix;
use crate::prove::{self, Criterion, Sides, Threshold};
use crate::route::Outcome::Taken;

/// Raises `low` by bisection. D is zero, and then such that the signs of `switched` are an eigenvector.
pub fn raise(
    graph: &Graph,
    switched: &[bool],
    low: &mut usize,
    budget: &mut Budget,
) -> Result<(), Spent> {
    let (n, high) = (graph.order(), graph.cost(switched));
    let field = |v: usize| -> i64 {
        let term = |(u, weight): (usize, i32)| {
            if switched[u] == switched[v] {
                weight
            } else {
                -weight
            }
        };
        graph.arcs(v).map(term).map(i64::from).sum()
    };
    for share in [0, 1] {
        let edges = graph.support.edges().zip(&graph.weights);
        let entries = edges.map(|((u, v), &weight)| (u, v, weight.into()));
        let diagonal = (0..n).map(|v| (v, v, -share * field(v)));
        let matrix =
            Matrix::from_integers(n, entries.chain(diagonal)).expect("the entries are distinct");
        let rest = 2 * graph.total() as i64 - share * (0..n).map(field).sum::<i64>();
        // Most often it is no better than the bound at hand, which one test shows.
        let (mut cost, mut beyond) = (*low, high);
        while *low < beyond {
            let t = BigRational::new((rest - 4 * cost as i64).into(), n.into());
            let below = Criterion::Within(Threshold::below(t.into(), Sides::Upper));
            match prove::holds(&matrix, &below, budget)? {
                true => *low = cost + 1,
                false => beyond = cost,
            }
            EIGENVALUE.note(Taken, *low > cost);
            cost = low.midpoint(beyond);
        }
    }
    Ok(())
}
