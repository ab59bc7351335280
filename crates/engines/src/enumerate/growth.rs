//! Walks the tree of extensions depth first, a batch at a time, and prunes it by the property.
//!
//! Each step has a queue, and the deepest queue that is not empty is served first. So the order is
//! that of a plain depth-first search, while every batch is shared among the threads.

use std::collections::VecDeque;
use std::sync::Arc;

use rayon::prelude::*;

use super::stream::{Batches, Found, Opener, Pace};
use super::switching;
use crate::graph::{Diagonal, Matrix};
use crate::kernels::augment::chain::Chain;
use crate::kernels::augment::claim::Ranking;
use crate::kernels::augment::column::Choice;
use crate::kernels::augment::tree::{Attempts, Extensions, Parent};
use crate::prove::Query;

/// The classes of a connected `matrix`, whose skeleton the `chain` has, that meet `query`.
pub fn list(
    matrix: &Matrix,
    diagonal: Diagonal,
    chain: Arc<Chain>,
    query: Option<&Query>,
) -> Opener {
    let ranking = match query {
        Some(_) => Ranking::Scrambled,
        None => Ranking::MostNegative,
    };
    let tree = Arc::new(Extensions::new(matrix, chain, query, ranking));
    let front = tree.before(tree.chain.front);
    let fronts = switching::list(&front.matrix, diagonal, tree.inherited.as_ref());
    let front_edges = Vec::from_iter(front.edges(matrix));
    Arc::new(move || {
        let steps = &tree.chain.steps;
        let queue = |_| Queue {
            open: VecDeque::new(),
            waiting: VecDeque::new(),
            pace: Pace::new(tree.matrix.size() * steps.len() / 4, 1 << 13),
        };
        Box::new(DepthFirst {
            tree: tree.clone(),
            front: fronts(),
            front_edges: front_edges.clone(),
            queues: steps.iter().map(queue).collect(),
        })
    })
}

/// The classes that wait for one step.
struct Queue {
    /// Those under way, each with its next choice.
    open: VecDeque<(Parent, Choice)>,
    waiting: VecDeque<Found>,
    pace: Pace,
}

struct DepthFirst {
    tree: Arc<Extensions>,
    front: Batches,
    front_edges: Vec<usize>,
    queues: Vec<Queue>,
}

impl DepthFirst {
    fn serve(&mut self, depth: usize) -> Vec<Found> {
        let (tree, queue) = (&*self.tree, &mut self.queues[depth]);
        let width = queue.pace.step();
        if queue.open.is_empty() {
            let count = queue.waiting.len().min(width);
            let opened = queue.waiting.par_drain(..count).map(|mut found| {
                if depth == 0 {
                    let own =
                        std::mem::replace(&mut found.negative, vec![false; tree.matrix.size()]);
                    let signs = self.front_edges.iter().zip(own);
                    signs.for_each(|(&edge, sign)| found.negative[edge] = sign);
                }
                let parent = tree.parent(depth, found);
                let first = parent.1.first.clone();
                (parent, first)
            });
            queue.open.par_extend(opened);
        }
        let choices = std::iter::from_fn(|| {
            let (parent, choice) = queue.open.pop_front()?;
            if let Some(next) = parent.1.after(&choice) {
                queue.open.push_front((parent.clone(), next));
            }
            Some((parent, choice))
        });
        let choices: Vec<_> = choices.take(width).collect();
        let share = (choices.len() / (4 * rayon::current_num_threads())).clamp(1, 64);
        let shares = choices.par_chunks(share);
        shares
            .flat_map_iter(|choices| tree.extend(depth, choices, &mut Attempts::default()))
            .collect()
    }
}

impl Iterator for DepthFirst {
    type Item = Vec<Found>;

    fn next(&mut self) -> Option<Vec<Found>> {
        let has_work = |queue: &Queue| !(queue.open.is_empty() && queue.waiting.is_empty());
        let (classes, next) = match self.queues.iter().rposition(has_work) {
            Some(depth) => (self.serve(depth), depth + 1),
            None => (self.front.next()?, 0),
        };
        let Some(queue) = self.queues.get_mut(next) else {
            return Some(classes);
        };
        queue.waiting.extend(classes);
        Some(Vec::new())
    }
}
