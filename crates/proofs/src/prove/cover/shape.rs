//! Tells in linear time that two [thin](super::perron) matrices have the same largest eigenvalue.
//!
//! Leaves are peeled in rounds, which leaves a cycle, an edge or a vertex, with a rooted tree on each
//! vertex. The *shape* is the shortest word of trees and weights that repeats around that core, up to
//! rotation and reflection. A positive eigenvector repeats with the word, so the shape fixes its
//! eigenvalue.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::graph::{Adjacency, Matrix};

/// Numbers for a weight with some other numbers. Only shapes from one table can be compared.
#[derive(Default)]
pub struct Shapes(HashMap<((BigInt, BigInt), Vec<usize>), usize>);

/// Whether the core is a cycle, and its word.
pub type Shape = (bool, Vec<usize>);

/// Ends the key of an edge, so that it never has the number of a vertex.
const EDGE: usize = usize::MAX;

impl Shapes {
    fn number(&mut self, weight: BigRational, mut others: Vec<usize>) -> usize {
        others.sort_unstable();
        let next = self.0.len();
        *self.0.entry((weight.into(), others)).or_insert(next)
    }

    pub fn of(&mut self, thin: &Matrix) -> Shape {
        let (n, adjacency) = (thin.order(), Adjacency::new(thin));
        let links = |v: usize| adjacency.arcs(v).filter(move |&(u, _)| u != v);
        let mut degrees = Vec::from_iter((0..n).map(|v| links(v).count()));
        let (mut branches, mut is_left) = (vec![Vec::new(); n], vec![true; n]);
        let (mut leaves, mut left) = (Vec::from_iter((0..n).filter(|&v| degrees[v] == 1)), n);
        while left > 2 && !leaves.is_empty() {
            for v in std::mem::take(&mut leaves) {
                let (u, edge) = links(v).find(|&(u, _)| is_left[u]).expect("it is a leaf");
                let tree = self.number(thin.entry(v, v), std::mem::take(&mut branches[v]));
                branches[u].push(self.number(thin.weight(edge), vec![tree, EDGE]));
                (is_left[v], left, degrees[u]) = (false, left - 1, degrees[u] - 1);
                leaves.extend((degrees[u] == 1).then_some(u));
            }
        }
        let (mut word, mut before) = (Vec::new(), usize::MAX);
        let mut v = (0..n).find(|&v| is_left[v]).expect("a core is left");
        for _ in 0..left {
            word.push(self.number(thin.entry(v, v), std::mem::take(&mut branches[v])));
            let onward = |&(u, _): &(usize, usize)| is_left[u] && (u != before || left == 2);
            if let Some((u, edge)) = links(v).find(onward) {
                word.push(self.number(thin.weight(edge), vec![EDGE]));
                (before, v) = (v, u);
            }
        }
        let whole = word.len();
        let repeats = |&step: &usize| whole % step == 0 && word[step..] == word[..whole - step];
        word.truncate((1..whole).find(repeats).unwrap_or(whole));
        let forward = least_rotation(&word);
        word.reverse();
        (left > 2, forward.min(least_rotation(&word)))
    }
}

/// Where two starts first differ, no start that the greater has passed can be the least.
fn least_rotation(word: &[usize]) -> Vec<usize> {
    let (n, mut starts, mut agreed) = (word.len(), [0, 1], 0);
    while starts[0].max(starts[1]) < n && agreed < n {
        let [a, b] = starts.map(|start| word[(start + agreed) % n]);
        agreed += 1;
        if a != b {
            let greater = usize::from(a < b);
            starts[greater] += std::mem::take(&mut agreed);
            starts[greater] += usize::from(starts[0] == starts[1]);
        }
    }
    let start = starts[0].min(starts[1]);
    [&word[start..], &word[..start]].concat()
}
