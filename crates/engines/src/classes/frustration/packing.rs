//! A lower bound from negative cycles. Every switching leaves a negative edge on each, so if they carry
//! flows that overload no edge, the total flow is at most the cost.
//!
//! A good switching guides the search: a cycle is one of its negative edges and a path of positive
//! ones. Short cycles are first packed whole. Then the flows become fractions, by the method of
//! multipliers on the linear program, whose prices lead to more cycles. Floats only propose the
//! flows, and integers pack them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use super::routes::{FRACTIONAL_CYCLES, WHOLE_CYCLES};
use crate::budget::{Budget, Spent};
use crate::route::Outcome::Taken;

/// Flows and prices are rounded to multiples of one over this.
const UNIT: u64 = 1 << 20;

/// The length of an edge that no path may take.
const BARRED: u32 = u32::MAX / 2;

/// What an overload of one adds to the price of an edge.
const PENALTY: f32 = 0.1;

/// The passes over all cycles between two searches for more.
const PASSES: usize = 30;

/// The steps to take a vertex from a queue, to look along an arc, and for an edge of a cycle in a pass.
const STEPS: (u64, u64, u64) = (60, 8, 5);

/// Negative cycles with their flows. They serve under any switching.
#[derive(Default)]
pub struct Packing {
    cycles: Vec<(Vec<u32>, f32)>,
    /// The multiplier of each edge, once flows are fractions.
    prices: Vec<f32>,
    rounds: u32,
}

impl Packing {
    /// Raises `low` until it meets the cost of `switched`, or the budget is spent.
    pub fn raise(
        &mut self,
        graph: &Graph,
        switched: &[bool],
        low: &mut usize,
        budget: &mut Budget,
    ) {
        let (mut paths, high) = (Paths::new(graph), graph.cost(switched));
        let negative = (0..graph.size()).filter(|&edge| graph.is_frustrated(edge, switched));
        let negative = Vec::from_iter(negative);
        let mut raise = |packing: &Self, route: crate::route::Route| {
            let total = packing.total(graph);
            route.note(Taken, total > *low);
            *low = total.max(*low);
            *low < high
        };
        if self.prices.is_empty() && WHOLE_CYCLES.is_chosen(true) {
            let is_spent = self.pack_whole(&mut paths, &negative, budget).is_err();
            if !raise(self, WHOLE_CYCLES) || is_spent {
                return;
            }
        }
        while FRACTIONAL_CYCLES.is_chosen(true) && self.balance(graph, budget).is_ok() {
            if !raise(self, FRACTIONAL_CYCLES)
                || self.extend(&mut paths, &negative, budget).is_err()
            {
                return;
            }
        }
    }

    fn pack_whole(
        &mut self,
        paths: &mut Paths,
        negative: &[usize],
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let mut room = Vec::from_iter(paths.graph.weights.iter().map(|weight| weight.abs()));
        self.cycles.clear();
        paths.lengths.fill(1);
        negative
            .iter()
            .for_each(|&edge| paths.lengths[edge] = BARRED);
        let (mut open, mut limit) = (negative.to_vec(), 3);
        while !open.is_empty() {
            for edge in std::mem::take(&mut open) {
                while room[edge] > 0 {
                    let Some(cycle) = paths.cycle(edge, limit, budget)? else {
                        open.extend((!paths.is_exhausted).then_some(edge));
                        break;
                    };
                    let flow = cycle
                        .iter()
                        .fold(i32::MAX, |flow, &own| flow.min(room[own as usize]));
                    for own in cycle.iter().map(|&own| own as usize) {
                        room[own] -= flow;
                        if room[own] == 0 {
                            paths.lengths[own] = BARRED;
                        }
                    }
                    self.cycles.push((cycle, flow as f32));
                }
            }
            limit += 1 + limit / 6;
        }
        Ok(())
    }

    /// Moves each flow to where its cycle costs 1, and each price by the overload of its edge.
    fn balance(&mut self, graph: &Graph, budget: &mut Budget) -> Result<(), Spent> {
        let entries: usize = self.cycles.iter().map(|cycle| 2 + cycle.0.len()).sum();
        budget.pay(STEPS.2 * (PASSES * (entries + graph.size() / 4) + 4 * entries) as u64)?;
        self.prices.resize(graph.size(), 0.0);
        let slack = |weight: &i32| -PENALTY * weight.abs() as f32;
        let mut excess = Vec::from_iter(graph.weights.iter().map(slack));
        for (edges, flow) in &self.cycles {
            (edges.iter()).for_each(|&edge| excess[edge as usize] += PENALTY * flow);
        }
        for _ in 0..PASSES {
            for (edges, flow) in &mut self.cycles {
                let price =
                    |&edge: &u32| (self.prices[edge as usize] + excess[edge as usize]).max(0.0);
                let margin = 1.0 - edges.iter().map(price).sum::<f32>();
                let change = (margin / (PENALTY * edges.len() as f32)).max(-*flow);
                if change != 0.0 {
                    *flow += change;
                    (edges.iter()).for_each(|&edge| excess[edge as usize] += PENALTY * change);
                }
            }
            for (price, excess) in self.prices.iter_mut().zip(&excess) {
                *price = (*price + excess / 2.0).max(0.0);
            }
        }
        self.cycles.retain(|cycle| cycle.1 > 0.0);
        Ok(())
    }

    /// Adds a cycle that costs less than 1 through each negative edge that has one.
    fn extend(
        &mut self,
        paths: &mut Paths,
        negative: &[usize],
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        // A toll on each edge keeps the early cycles short, and their searches too.
        self.rounds += 1;
        let toll = 1 + UNIT as u32 / (16 + 8 * self.rounds.min(1000));
        let length = |price: f32| (price.min(1.0) * UNIT as f32) as u32;
        for (own, &price) in paths.lengths.iter_mut().zip(&self.prices) {
            *own = length(price) + toll;
        }
        negative
            .iter()
            .for_each(|&edge| paths.lengths[edge] = BARRED);
        for &edge in negative {
            let cycle = paths.cycle(edge, UNIT as u32 - length(self.prices[edge]), budget)?;
            self.cycles.extend(cycle.map(|edges| (edges, 0.0)));
        }
        Ok(())
    }

    /// The bound: each cycle takes its flow as far as there is room, and then what room is left.
    fn total(&self, graph: &Graph) -> usize {
        let capacity = |weight: &i32| UNIT * u64::from(weight.unsigned_abs());
        let (mut room, mut total) = (Vec::from_iter(graph.weights.iter().map(capacity)), 0);
        for least in [0, u64::MAX] {
            for (edges, flow) in &self.cycles {
                let wanted = least.max((flow * UNIT as f32) as u64);
                let flow = edges
                    .iter()
                    .fold(wanted, |flow, &edge| flow.min(room[edge as usize]));
                let mut is_negative = false;
                for edge in edges.iter().map(|&edge| edge as usize) {
                    room[edge] = room[edge].checked_sub(flow).expect("no edge is repeated");
                    is_negative ^= graph.weights[edge] < 0;
                }
                assert!(is_negative, "the cycle is negative");
                total += flow;
            }
        }
        total.div_ceil(UNIT) as usize
    }
}

/// Dijkstra's search from both ends of an edge.
struct Paths<'a> {
    graph: &'a Graph,
    lengths: Vec<u32>,
    /// For each vertex and each end, the distance and the last edge.
    labels: Vec<[(u32, u32); 2]>,
    reached: Vec<usize>,
    queues: [BinaryHeap<Reverse<u64>>; 2],
    /// Whether the last search saw all that one end can reach.
    is_exhausted: bool,
}

impl<'a> Paths<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            lengths: vec![0; graph.size()],
            labels: vec![[(BARRED, 0); 2]; graph.order()],
            reached: Vec::new(),
            queues: Default::default(),
            is_exhausted: false,
        }
    }

    /// The edge with a shortest path between its ends, if that is shorter than `limit`.
    fn cycle(
        &mut self,
        edge: usize,
        mut limit: u32,
        budget: &mut Budget,
    ) -> Result<Option<Vec<u32>>, Spent> {
        (self.reached.drain(..)).for_each(|v| self.labels[v] = [(BARRED, 0); 2]);
        let (ends, mut meeting) = (<[usize; 2]>::from(self.graph.support.edge(edge)), None);
        for (side, end) in ends.into_iter().enumerate() {
            self.labels[end][side].0 = 0;
            self.reached.push(end);
            self.queues[side].clear();
            self.queues[side].push(Reverse(end as u64));
        }
        budget.pay(STEPS.0)?;
        self.is_exhausted = true;
        while let [Some(&Reverse(a)), Some(&Reverse(b))] =
            self.queues.each_ref().map(BinaryHeap::peek)
        {
            if (a >> 32) + (b >> 32) >= limit.into() {
                self.is_exhausted = false;
                break;
            }
            let side = usize::from(self.queues[1].len() < self.queues[0].len());
            let (distance, u) = (([a, b][side] >> 32) as u32, [a, b][side] as u32 as usize);
            self.queues[side].pop();
            if distance > self.labels[u][side].0 {
                continue;
            }
            budget.pay(STEPS.0 + STEPS.1 * self.graph.adjacency.degree(u) as u64)?;
            for (v, edge) in self.graph.adjacency.arcs(u) {
                let (further, labels) = (distance + self.lengths[edge], &mut self.labels[v]);
                if further < labels[side].0 {
                    labels[side] = (further, edge as u32);
                    self.reached.push(v);
                    self.queues[side].push(Reverse(u64::from(further) << 32 | v as u64));
                    if further + labels[1 - side].0 < limit {
                        (limit, meeting) = (further + labels[1 - side].0, Some(v));
                    }
                }
            }
        }
        Ok(meeting.map(|meeting| {
            let mut cycle = vec![edge as u32];
            for (side, end) in ends.into_iter().enumerate() {
                let mut v = meeting;
                while v != end {
                    cycle.push(self.labels[v][side].1);
                    let (a, b) = self.graph.support.edge(self.labels[v][side].1 as usize);
                    v ^= a ^ b;
                }
            }
            cycle
        }))
    }
}
