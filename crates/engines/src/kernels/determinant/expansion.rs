//! The Laplace expansion of a determinant, along rows and columns in any order, as a layered graph.
//!
//! Row v is *line* 2v and column v is line 2v + 1. In its turn a line that is still unused takes an
//! entry, which uses up a later line; this is the expansion of the Pfaffian that equals the
//! determinant. A state is the set of later lines used, and paths are the non-zero terms.

use crate::budget::Budget;
use crate::classes::cost;
use crate::graph::{Adjacency, Matrix};

/// An expansion with more arcs than this would not fit in memory.
const MAX_ARCS: usize = 1 << 24;

/// The choice of one entry, or the passing of a line that is used already.
#[derive(Clone, Copy)]
pub struct Arc {
    pub from: u32,
    pub to: u32,
    /// Twice the edge, plus 1 if the term changes sign. Passing counts as one more edge, of weight 1.
    pub factor: u32,
}

/// Layers of arcs, each sorted by their heads. Every arc lies on a full path.
pub struct Expansion {
    pub layers: Vec<Vec<Arc>>,
}

impl Expansion {
    /// Expands the submatrix on `lines`, which has a perfect matching.
    ///
    /// The sign is right where these are all the lines. `None` if the frontier is too wide, or
    /// the `budget` too small.
    pub fn new(
        matrix: &Matrix,
        adjacency: &Adjacency,
        lines: &[usize],
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut turn = vec![0; 2 * matrix.order()];
        lines
            .iter()
            .enumerate()
            .for_each(|(at, &line)| turn[line] = at);
        let mut odd = lines.len() == turn.len() && is_odd(lines);
        let pass = 2 * matrix.size() as u32;

        // Each bit of a state stands for one line of the frontier, named here by its turn.
        let mut slots: Vec<Option<usize>> = Vec::new();
        let mut states = vec![0u64];
        let mut layers = Vec::new();
        let mut size = 0;
        for (now, &line) in lines.iter().enumerate() {
            let arcs = adjacency
                .arcs(line / 2)
                .map(|(v, edge)| (turn[2 * v + 1 - line % 2], edge));
            let partners: Vec<(usize, usize)> =
                arcs.filter(|&(partner, _)| partner > now).collect();
            for &(partner, _) in &partners {
                if !slots.contains(&Some(partner)) {
                    match slots.iter().position(Option::is_none) {
                        Some(slot) => slots[slot] = Some(partner),
                        None if slots.len() < 64 => slots.push(Some(partner)),
                        None => return None,
                    }
                }
            }
            let mask = |turns: std::ops::Range<usize>| {
                let inside = slots
                    .iter()
                    .map(|slot| slot.is_some_and(|turn| turns.contains(&turn)));
                inside.enumerate().fold(0u64, |mask, (slot, inside)| {
                    mask | u64::from(inside) << slot
                })
            };
            // A line with no entry left must be used now, which cuts off most dead ends early.
            let is_last_chance = |partner: usize| {
                let others = adjacency
                    .neighbours(lines[partner] / 2)
                    .map(|v| turn[2 * v + 1 - lines[partner] % 2]);
                others.max() == Some(now)
            };
            let due = partners
                .iter()
                .filter(|arc| is_last_chance(arc.0))
                .fold(0, |due, arc| due | mask(arc.0..arc.0 + 1));
            let own = mask(now..now + 1);
            let mut reached = Vec::new();
            let mut reach = |state: u64, from: usize, factor: u32| {
                if state & due == due {
                    reached.push((state, from as u32, factor ^ u32::from(odd)));
                }
            };
            for (from, &state) in states
                .iter()
                .enumerate()
                .filter(|(_, state)| *state & own != 0)
            {
                reach(state ^ own, from, pass);
            }
            for &(partner, edge) in &partners {
                let (bit, between) = (mask(partner..partner + 1), mask(now + 1..partner));
                for (from, &state) in states
                    .iter()
                    .enumerate()
                    .filter(|(_, state)| *state & (own | bit) == 0)
                {
                    let skipped = partner - now - 1 - (state & between).count_ones() as usize;
                    reach(state | bit, from, (2 * edge + (skipped + line) % 2) as u32);
                }
            }
            odd = false;
            size += reached.len();
            budget
                .pay(cost::steps(cost::LAYOUT_STEP * reached.len() as f64))
                .ok()?;
            if size > MAX_ARCS {
                return None;
            }
            // The list is a few sorted runs, which a stable sort merges.
            reached.sort_by_key(|&(state, ..)| state);
            let before = states.len();
            states.clear();
            let arcs = reached.into_iter().map(|(state, from, factor)| {
                if states.last() != Some(&state) {
                    states.push(state);
                }
                Arc {
                    from,
                    to: states.len() as u32 - 1,
                    factor,
                }
            });
            let arcs: Vec<Arc> = arcs.collect();
            if arcs.len() != before
                || arcs
                    .iter()
                    .any(|arc| arc.from != arc.to || arc.factor != pass)
            {
                layers.push(arcs);
            }
            slots
                .iter_mut()
                .for_each(|slot| *slot = slot.filter(|&turn| turn != now));
        }
        let mut expansion = Self { layers };
        expansion.prune();
        Some(expansion)
    }

    /// Drops the arcs that lead nowhere.
    fn prune(&mut self) {
        let mut alive = vec![true];
        for layer in self.layers.iter_mut().rev() {
            layer.retain(|arc| alive.get(arc.to as usize) == Some(&true));
            alive = vec![
                false;
                layer
                    .iter()
                    .map(|arc| arc.from as usize + 1)
                    .max()
                    .unwrap_or(0)
            ];
            layer.iter().for_each(|arc| alive[arc.from as usize] = true);
        }
    }

    /// The sum over all terms of the product of their `magnitudes`, up to rounding.
    pub fn permanent(&self, magnitudes: &[f64]) -> f64 {
        let mut sums = vec![1.0];
        for layer in &self.layers {
            let mut next = vec![0.0; layer.last().map_or(1, |arc| arc.to as usize + 1)];
            for arc in layer {
                next[arc.to as usize] +=
                    sums[arc.from as usize] * magnitudes[arc.factor as usize / 2];
            }
            sums = next;
        }
        sums[0]
    }
}

fn is_odd(permutation: &[usize]) -> bool {
    let mut permutation = permutation.to_vec();
    let mut odd = false;
    for at in 0..permutation.len() {
        while permutation[at] != at {
            let other = permutation[at];
            permutation.swap(at, other);
            odd = !odd;
        }
    }
    odd
}
