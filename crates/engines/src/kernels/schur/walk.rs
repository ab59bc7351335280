//! Walks a [`Tree`], and prunes each node at which tI − A cannot be semidefinite.
//!
//! A node holds the diagonal of the Schur complement on the whole frontier. An entry of it is the
//! pivot that its vertex would get if it came next, so a negative one condemns every signing below.
//! The diagonal is raised by [`Rounded::slack`], so that no semidefinite signing is ever lost.
//!
//! The rest of the complement is never stored: a level builds the one row it needs from the
//! columns on the path, at a few vector operations for each level that its vertex has waited.

use std::array::from_fn;

use fearless_simd::Level as Simd;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::range::Range;
use super::tree::Tree;
use crate::prove::Rounded;
use crate::routes;
use crate::simd::dispatch;

/// A leaf that was not pruned.
pub struct Leaf {
    /// The first level whose pivot all but vanished: the value may be reached there already.
    pub weak: usize,
}

/// What a probe estimates of a whole walk.
pub struct Probe {
    pub steps: f64,
    /// The nodes that survive each level.
    pub nodes: Vec<f64>,
    /// The steps from the root to a leaf, which the walk retraces after each leaf.
    pub descent: f64,
    /// The steps that the probe itself took.
    pub spent: u64,
}

impl Probe {
    pub fn leaves(&self) -> f64 {
        self.nodes.last().copied().unwrap_or(1.0)
    }
}

/// The walk at one threshold, whatever the width of the tree.
pub trait Walker: Send + Sync {
    /// Moves `range` to its first leaf that is not pruned, unless it ends or `steps` run out first.
    /// A range with a short path takes the nodes at that depth for leaves.
    fn next_leaf(&self, range: &mut Range, steps: &mut i64) -> Option<Leaf>;

    /// Estimates the whole walk from `population` random nodes on each level (Knuth).
    fn probe(&self, population: usize, rng: &mut ChaCha8Rng) -> Probe;
}

/// A walker over the signings that differ from `base` on the tree's free edges.
pub fn walker(
    rounded: &Rounded,
    tree: &Tree,
    base: &[bool],
    t: f64,
    simd: Simd,
) -> Box<dyn Walker> {
    let weights = &rounded.signed_weights(base);
    let is_wide = routes::WIDE_WALK.is_taken(tree.width > 24);
    match if is_wide { usize::MAX } else { tree.width } {
        0..=4 => Box::new(Tables::<4>::new(rounded, tree, weights, t, simd)),
        5..=8 => Box::new(Tables::<8>::new(rounded, tree, weights, t, simd)),
        9..=12 => Box::new(Tables::<12>::new(rounded, tree, weights, t, simd)),
        13..=16 => Box::new(Tables::<16>::new(rounded, tree, weights, t, simd)),
        17..=24 => Box::new(Tables::<24>::new(rounded, tree, weights, t, simd)),
        _ => Box::new(Tables::<{ super::tree::MAX_WIDTH }>::new(
            rounded, tree, weights, t, simd,
        )),
    }
}

/// A number for each slot of the frontier.
type Slots<const W: usize> = [f64; W];

struct Table<const W: usize> {
    slot: usize,
    /// For each side, the diagonal entries of the newcomers, a free loop at its better sign.
    entering: [Slots<W>; 2],
    fixed: Slots<W>,
    /// Each free edge under + and under −.
    free: Vec<[Slots<W>; 2]>,
    /// The choice's bit for a free loop, and its weight.
    free_loop: Option<(usize, f64)>,
    /// 0 in the level's own slot, and 1 elsewhere.
    others: Slots<W>,
    /// The levels that this vertex has waited, each with 1 in the slots that still hold the same vertex.
    history: Vec<(usize, Slots<W>)>,
    choices: u64,
    /// A pivot below this has all but vanished.
    weak: f64,
    steps: i64,
}

/// One side of a node.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Half<const W: usize> {
    /// The level's row before its own edges are added, which siblings share.
    row: Slots<W>,
    column: Slots<W>,
    diagonal: Slots<W>,
    reciprocal: f64,
}

type Node<const W: usize> = [Half<W>; 2];

const fn root<const W: usize>() -> Node<W> {
    [Half {
        row: [0.0; W],
        column: [0.0; W],
        diagonal: [0.0; W],
        reciprocal: 0.0,
    }; 2]
}

struct Tables<const W: usize> {
    levels: Vec<Table<W>>,
    sides: usize,
    simd: Simd,
}

impl<const W: usize> Table<W> {
    /// Builds the row from the node at each earlier level.
    #[inline(always)]
    fn enter<'a>(&self, sides: usize, node: &mut Node<W>, ancestor: impl Fn(usize) -> &'a Node<W>) {
        for (side, half) in node.iter_mut().enumerate().take(sides) {
            let mut row = [0.0; W];
            for (level, same) in &self.history {
                let old = &ancestor(*level)[side];
                let factor = old.column[self.slot % W] * old.reciprocal;
                row = from_fn(|s| row[s] - factor * (old.column[s] * same[s]));
            }
            half.row = row;
        }
    }

    /// Eliminates the vertex under one choice of signs. False if that prunes the node.
    #[inline(always)]
    fn choose(&self, sides: usize, choice: u64, parent: &Node<W>, node: &mut Node<W>) -> bool {
        let mut edges = self.fixed;
        for (bit, signs) in self.free.iter().enumerate() {
            let edge = &signs[(choice >> bit & 1) as usize];
            edges = from_fn(|s| edges[s] + edge[s]);
        }
        for (side, half) in node.iter_mut().enumerate().take(sides) {
            let (sign, slot) = ([1.0, -1.0][side], self.slot % W);
            let (before, entering) = (&parent[side].diagonal, &self.entering[side]);
            let mut pivot = before[slot] + entering[slot];
            if let Some((bit, weight)) = self.free_loop {
                pivot -= weight.abs()
                    + sign
                        * if choice >> bit & 1 == 1 {
                            -weight
                        } else {
                            weight
                        };
            }
            let reciprocal = pivot.recip();
            let column: Slots<W> = from_fn(|s| half.row[s] - sign * edges[s]);
            let diagonal: Slots<W> = from_fn(|s| {
                (before[s] + entering[s]) * self.others[s] - column[s] * column[s] * reciprocal
            });
            // An empty slot holds zero. Written so, the test also fails on a NaN.
            if !diagonal
                .iter()
                .fold(pivot > 0.0, |all, &entry| all & (entry >= 0.0))
            {
                return false;
            }
            (half.column, half.diagonal, half.reciprocal) = (column, diagonal, reciprocal);
        }
        true
    }
}

impl<const W: usize> Tables<W> {
    fn new(rounded: &Rounded, tree: &Tree, weights: &[f64], t: f64, simd: Simd) -> Self {
        let sides = rounded.sides.signs().len();
        debug_assert!(
            rounded.sides != crate::prove::Sides::Lower,
            "negate the matrix instead"
        );
        let mut is_free = vec![false; weights.len()];
        tree.levels
            .iter()
            .flat_map(|level| &level.free)
            .for_each(|&(_, edge)| is_free[edge] = true);
        let diagonal = |v: usize, sign: f64| {
            let entry = rounded.matrix.edge_between(v, v).map_or(0.0, |edge| {
                if is_free[edge] {
                    -weights[edge].abs()
                } else {
                    sign * weights[edge]
                }
            });
            t - entry + rounded.slack(t, entry)
        };
        let tables = tree.levels.iter().enumerate().map(|(k, level)| {
            let spread = |edges: &[(usize, usize)], sign: f64| {
                let mut slots = [0.0; W];
                for &(slot, edge) in edges.iter().filter(|&&(slot, _)| slot != level.slot) {
                    slots[slot] = sign * weights[edge];
                }
                slots
            };
            let mut entering = [[0.0; W]; 2];
            for &(slot, v) in &level.entering {
                [entering[0][slot], entering[1][slot]] = [1.0, -1.0].map(|sign| diagonal(v, sign));
            }
            let others = from_fn(|slot| f64::from(slot != level.slot));
            let mut same = others;
            let waited = (level.since..k).rev().map(|j| {
                same[tree.levels[j].slot] = 0.0;
                (j, same)
            });
            let history: Vec<_> = waited.collect();
            let own = level.free.iter().position(|&(slot, _)| slot == level.slot);
            Table {
                slot: level.slot,
                entering,
                fixed: spread(&level.fixed, 1.0),
                free: level
                    .free
                    .iter()
                    .map(|&edge| [1.0, -1.0].map(|sign| spread(&[edge], sign)))
                    .collect(),
                free_loop: own.map(|bit| (bit, weights[level.free[bit].1])),
                others,
                choices: tree.choices(k),
                weak: 1e-6 * diagonal(level.vertex, 1.0),
                steps: (8 + sides * W * (6 + history.len()) / if W > 24 { 6 } else { 9 }) as i64,
                history,
            }
        });
        Self {
            levels: tables.collect(),
            sides,
            simd,
        }
    }

    #[inline(always)]
    fn walk(&self, range: &mut Range, steps: &mut i64) -> Option<Leaf> {
        // The node of level k is at k + 1.
        let mut nodes = vec![root::<W>(); range.path.len() + 1];
        let (mut k, mut entered, mut left) = (0, false, *steps);
        // While the walk retraces the path that it was given, deeper choices are not yet zero.
        let mut retracing = true;
        while let Some(table) = self.levels[..range.path.len()].get(k) {
            let (above, below) = nodes.split_at_mut(k + 1);
            if entered {
                left -= 8 + W as i64 / 2;
            } else {
                table.enter(self.sides, &mut below[0], |level| &above[level + 1]);
                left -= table.steps;
            }
            entered = !table.choose(self.sides, range.path[k], &above[k], &mut below[0]);
            if !entered {
                k += 1;
                continue;
            }
            if std::mem::take(&mut retracing) && k >= range.floor {
                range.path[k + 1..].fill(0);
            }
            k = range.skip(k, |level| self.levels[level].choices);
            if left <= 0 || range.is_empty() {
                *steps = left;
                return None;
            }
        }
        *steps = left;
        let is_weak = |(table, node): (&Table<W>, &Node<W>)| {
            node.iter().any(|half| half.reciprocal * table.weak > 1.0)
        };
        let weak = self.levels.iter().zip(&nodes[1..]).position(is_weak);
        Some(Leaf {
            weak: weak.unwrap_or(self.levels.len() - 1),
        })
    }

    #[inline(always)]
    fn sample(&self, population: usize, rng: &mut ChaCha8Rng) -> Probe {
        // Each member is its path, as places in `nodes`; it stands for `weight` nodes of its level.
        // Nodes are large, so their places are reused and never moved together.
        let (mut nodes, mut spare, mut children) = (vec![root::<W>()], Vec::new(), Vec::new());
        let (mut members, mut weight) = (vec![0u32], 1.0);
        let (mut total, mut spent) = (0.0, 0);
        let mut surviving = vec![0.0; self.levels.len()];
        for (k, table) in self.levels.iter().enumerate() {
            let tried = table.choices.min(8);
            children.clear();
            for (member, path) in members.chunks(k + 1).enumerate() {
                let mut node = root::<W>();
                table.enter(self.sides, &mut node, |level| {
                    &nodes[path[level + 1] as usize]
                });
                for choice in 0..tried {
                    let choice = if tried < table.choices {
                        rng.random_range(0..table.choices)
                    } else {
                        choice
                    };
                    if table.choose(self.sides, choice, &nodes[path[k] as usize], &mut node) {
                        children.push((member, node));
                    }
                }
            }
            let count = members.len() / (k + 1);
            let siblings = (table.choices - 1) as f64 * (8 + W / 2) as f64;
            total += weight * count as f64 * (table.steps as f64 + siblings);
            spent += count as u64 * (table.steps as u64 + tried * 6 * W as u64);
            let kept = children.len().min(population);
            if kept == 0 {
                break;
            }
            weight *= (table.choices / tried) as f64 * children.len() as f64 / kept as f64;
            surviving[k] = weight * kept as f64;
            // Evenly spaced children vary less than independent ones.
            let offset = rng.random_range(0..children.len());
            let mut next = Vec::with_capacity(kept * (k + 2));
            for (member, node) in (0..kept).map(|i| &children[(i * children.len() + offset) / kept])
            {
                next.extend_from_slice(&members[member * (k + 1)..][..=k]);
                let place = spare.pop().unwrap_or(nodes.len());
                match nodes.get_mut(place) {
                    Some(dead) => *dead = *node,
                    None => nodes.push(*node),
                }
                next.push(place as u32);
            }
            members = next;
            if k % 8 == 7 {
                spare = unused(nodes.len(), &members);
            }
        }
        Probe {
            steps: total,
            nodes: surviving,
            descent: self.levels.iter().map(|table| table.steps as f64).sum(),
            spent,
        }
    }
}

/// Of so many places, those that no path uses any more. Most lines of descent die out.
fn unused(count: usize, paths: &[u32]) -> Vec<usize> {
    let mut is_used = vec![false; count];
    paths
        .iter()
        .for_each(|&place| is_used[place as usize] = true);
    (0..count).filter(|&place| !is_used[place]).collect()
}

impl<const W: usize> Walker for Tables<W> {
    fn next_leaf(&self, range: &mut Range, steps: &mut i64) -> Option<Leaf> {
        dispatch!(self.simd, _ => self.walk(range, steps))
    }

    fn probe(&self, population: usize, rng: &mut ChaCha8Rng) -> Probe {
        dispatch!(self.simd, _ => self.sample(population, rng))
    }
}
