//! The best switching of a planar block, in polynomial time (Hadlock, Barahona).
//!
//! A set of edges is the negative set of some switching exactly when it meets the negative faces an
//! odd number of times, and the others an even number. The lightest such set comes from a perfect
//! matching. Each edge has a vertex in both its faces, and is in the set if they are matched with
//! each other. Within a face, any even number of vertices can be matched for nothing.

use super::graph::Graph;
use super::{embedding, matching};
use crate::budget::Budget;

/// The steps for each edge, before the matching.
const SETUP: u64 = 600;

/// `None` if the block is not planar, or the budget too small.
pub fn best(graph: &Graph, budget: &mut Budget) -> Option<Vec<bool>> {
    budget.pay(SETUP * graph.size() as u64).ok()?;
    let faces = embedding::faces(graph)?;
    let mut arcs = Vec::with_capacity(4 * graph.size());
    for (edge, weight) in graph.weights.iter().enumerate() {
        arcs.extend([1, 0].map(|side| vec![(2 * edge + side, weight.abs())]));
    }
    let mut is_met = vec![false; graph.size()];
    for face in faces {
        let positive = face.iter().filter(|&&edge| graph.weights[edge] > 0).count();
        let end = |edge: usize| 2 * edge + usize::from(std::mem::replace(&mut is_met[edge], true));
        let mut open = Vec::from_iter(face.into_iter().map(end));
        if positive % 2 == 1 {
            open.push(arcs.len());
            arcs.push(Vec::new());
        }
        // A long face becomes a tree of cliques of four, each tied to its parent by an edge.
        let mut done = 0;
        while done < open.len() {
            let is_last = open.len() - done <= 4;
            let mut clique = open[done..if is_last { open.len() } else { done + 3 }].to_vec();
            done += clique.len();
            if !is_last {
                let tie = arcs.len();
                arcs.extend([vec![(tie + 1, 0)], vec![(tie, 0)]]);
                clique.push(tie);
                open.push(tie + 1);
            }
            for &u in &clique {
                arcs[u].extend(clique.iter().filter(|&&v| v != u).map(|&v| (v, 0)));
            }
        }
    }
    let (mates, bound) = matching::lightest(&arcs, budget).ok()?;
    let switched = graph.switching(&|edge| mates[2 * edge] == 2 * edge + 1);
    assert_eq!(
        graph.cost(&switched),
        bound,
        "the duals prove the switching"
    );
    Some(switched)
}
