//! Eliminates the vertices one by one. Each leaves a table of the least cost behind it, for every
//! switching of its later neighbours, so the work is 2 to the width of the order.
//!
//! Switching everything changes nothing, so a table holds only the half in which its first vertex is
//! not switched. Costs wrap around in 16 bits: two that are compared differ by at most the weight at
//! one vertex.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::graph::Graph;
use super::routes::LONG_TABLE;
use crate::budget::{Budget, MAX_BYTES};
use crate::graph::Adjacency;
use crate::graph::order::{dissection, fill, frontier};

/// No table of more neighbours fits in memory.
const MAX_WIDTH: usize = 29;

/// The search for an order ends once this many have been tried, and none is narrower than that.
const HOPELESS: (usize, usize) = (3, MAX_WIDTH + 8);

/// Tables are added in stretches of 2 to this power entries.
const STRETCH: usize = 8;

/// The best order so far.
pub struct Elimination {
    /// The steps of [`Self::best`], or the largest number if it cannot be done.
    pub steps: u64,
    vertices: Vec<usize>,
    /// For each place in the order, the places of its later neighbours, from the last.
    scopes: Vec<Vec<usize>>,
    tries: usize,
    is_hopeful: bool,
}

impl Elimination {
    pub fn new(graph: &Graph) -> Option<Self> {
        let fits = |v| graph.arcs(v).map(|arc| arc.1.abs()).sum::<i32>() <= i16::MAX.into();
        let is_sparse = graph.size() <= MAX_WIDTH * graph.order();
        (is_sparse && (0..graph.order()).all(fits)).then_some(Self {
            steps: u64::MAX,
            vertices: Vec::new(),
            scopes: Vec::new(),
            tries: 0,
            is_hopeful: false,
        })
    }

    /// Tries more orders while that may pay: by least fill, by a narrow frontier, and by dissection.
    pub fn improve(&mut self, graph: &Graph, budget: &mut Budget, rng: &mut ChaCha8Rng) {
        let (n, m) = (graph.order(), graph.size() as u64);
        while self.is_hopeful || self.tries < HOPELESS.0 {
            let kind = self.tries % 3;
            let steps = [600 * m, 200 * m + (n as u64).pow(2), 2500 * m][kind];
            // A long graph does without the quadratic search.
            let is_skipped = kind == 1 && steps > 100_000 * m;
            if !is_skipped
                && (self.steps < 4 * steps * self.tries as u64 || budget.pay(steps).is_err())
            {
                return;
            }
            self.tries += 1;
            if kind != 1 {
                let mut names = Vec::from_iter(0..n);
                names.shuffle(rng);
                let adjacency = Adjacency::new(&graph.support.induced(&names));
                let stages = match kind {
                    0 => vec![0; n],
                    _ => dissection::stages(&adjacency, 20),
                };
                if let Some(found) = fill::in_stages(&adjacency, &[], &stages, MAX_WIDTH * n) {
                    self.offer(
                        graph,
                        found.order.iter().map(|&v| names[v as usize]).collect(),
                    );
                }
            } else if !is_skipped {
                self.offer(graph, frontier::greedy_order(&graph.adjacency, &[], rng));
            }
        }
    }

    fn offer(&mut self, graph: &Graph, vertices: Vec<usize>) {
        let (place, mut scopes) = (places(&vertices), vec![Vec::new(); vertices.len()]);
        let (mut steps, mut held, mut peak) = (0, 0, 0);
        let mut incoming = vec![(0, 0); vertices.len()];
        for (at, &v) in vertices.iter().enumerate() {
            let mut scope = std::mem::take(&mut scopes[at]);
            scope.extend(graph.arcs(v).map(|arc| place[arc.0]).filter(|&u| u > at));
            scope.sort_unstable_by(|a, b| b.cmp(a));
            scope.dedup();
            if scope.len() > HOPELESS.1 {
                return;
            }
            let (entries, (tables, bytes)) = (1u64 << scope.len(), incoming[at]);
            steps += 500 + entries * (3 + tables) / 2;
            peak = peak.max(held + 3 * entries);
            held = held + entries + entries / 16 - bytes;
            if let Some((&first, rest)) = scope.split_last() {
                scopes[first].extend(rest);
                incoming[first] = (incoming[first].0 + 1, incoming[first].1 + entries);
            }
            scopes[at] = scope;
        }
        self.is_hopeful = true;
        if steps < self.steps && peak <= MAX_BYTES {
            (self.steps, self.vertices, self.scopes) = (steps, vertices, scopes);
        }
    }

    /// A best switching of the connected graph.
    pub fn best(&self, graph: &Graph) -> Vec<bool> {
        let (n, place) = (graph.order(), places(&self.vertices));
        let mut incoming = vec![Vec::<(usize, Vec<i16>)>::new(); n];
        let mut choices = Vec::with_capacity(n);
        for (at, scope) in self.scopes[..n - 1].iter().enumerate() {
            crate::stop::check_before(1 << scope.len());
            let bit = |u: &usize| scope.iter().position(|own| own == u);
            let mut weights = vec![0; scope.len()];
            for (u, weight) in graph.arcs(self.vertices[at]) {
                bit(&place[u]).inspect(|&bit| weights[bit] = weight as i16);
            }
            let mut costs = Vec::with_capacity(1 << scope.len());
            costs.push(0i16);
            for weight in weights {
                let half = costs.len();
                costs.extend_from_within(..);
                (costs[half..].iter_mut()).for_each(|cost| *cost = cost.wrapping_add(weight));
            }
            for (child, table) in std::mem::take(&mut incoming[at]) {
                let bits = self.scopes[child].iter().filter_map(bit);
                add(
                    &mut costs,
                    &table,
                    bits.fold(0, |mask, bit| mask | 1 << bit),
                );
            }
            choices.push(halve(&mut costs));
            incoming[scope[scope.len() - 1]].push((at, costs));
        }
        let mut sides = vec![false; n];
        for (at, choices) in choices.iter().enumerate().rev() {
            let scope = self.scopes[at].iter().rev();
            let first = scope.clone().next().is_some_and(|&u| sides[u]);
            let entry = scope.fold(0, |entry, &u| 2 * entry + usize::from(sides[u] != first));
            sides[at] = first ^ (choices[entry / 8] >> (entry % 8) & 1 == 1);
        }
        place.iter().map(|&at| sides[at]).collect()
    }
}

fn places(vertices: &[usize]) -> Vec<usize> {
    let mut place = vec![0; vertices.len()];
    (vertices.iter().enumerate()).for_each(|(at, &v)| place[v] = at);
    place
}

/// Adds a table whose index is the bits of `mask` in the index of `costs`.
fn add(costs: &mut [i16], table: &[i16], mask: usize) {
    let is_long = LONG_TABLE.is_taken(costs.len() > 1 << STRETCH);
    let length = (costs.len() >> usize::from(is_long)).min(1 << STRETCH);
    let extracted = |index: usize| {
        let bits = crate::integer::ones(mask).enumerate();
        bits.fold(0, |own, (to, from)| own | (index >> from & 1) << to)
    };
    let mut offsets = vec![0];
    while offsets.len() < length {
        let (half, step) = (offsets.len(), extracted(offsets.len()));
        (0..half).for_each(|at| offsets.push(offsets[at] + step));
    }
    let mut gathered = vec![0; length];
    for (number, costs) in costs.chunks_exact_mut(length).enumerate() {
        let mut own = &table[extracted(number * length)..];
        if !mask & (length - 1) != 0 {
            (gathered.iter_mut().zip(&offsets)).for_each(|(entry, &offset)| *entry = own[offset]);
            own = &gathered;
        }
        (costs.iter_mut().zip(own)).for_each(|(cost, own)| *cost = cost.wrapping_add(*own));
    }
}

/// Keeps the lesser of each entry and its complement. Gives a bit for each: whether that was the latter.
fn halve(costs: &mut Vec<i16>) -> Vec<u8> {
    let half = costs.len() / 2;
    let (lower, upper) = costs.split_at_mut(half);
    let mut choices = Vec::with_capacity(half.div_ceil(8));
    for (lower, upper) in lower
        .chunks_mut(1 << STRETCH)
        .zip(upper.rchunks(1 << STRETCH))
    {
        let mut flags = [[0u8; 8]; 1 << (STRETCH - 3)];
        let pairs = lower.iter_mut().zip(upper.iter().rev());
        for ((own, other), flag) in pairs.zip(flags.as_flattened_mut()) {
            let saving = other.wrapping_sub(*own).min(0);
            (*own, *flag) = (own.wrapping_add(saving), u8::from(saving < 0));
        }
        let packed =
            |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        choices.extend(
            flags[..lower.len().div_ceil(8)]
                .iter()
                .map(|flags| packed(flags) as u8),
        );
    }
    costs.truncate(half);
    costs.shrink_to_fit();
    choices
}
