//! The tree of switching classes that an elimination order gives.
//!
//! Level k eliminates one vertex and signs its edges to later ones. An edge that closes a cycle
//! takes either sign; the others form a spanning tree and keep theirs. The *frontier* is the set of
//! later vertices that such edges have reached; each holds a numbered slot while it waits.

use crate::integer::ones;
use crate::prove::{Rounded, Sides};

/// No tree is built with a wider frontier, or with more signs to choose at one level.
pub const MAX_WIDTH: usize = 64;
const MAX_CHOICE_BITS: usize = 48;

#[derive(Debug, Clone, Default)]
pub struct Level {
    pub vertex: usize,
    pub slot: usize,
    /// The slot and the vertex of each newcomer to the frontier.
    pub entering: Vec<(usize, usize)>,
    /// The slot of the other end, and the edge. A loop has the level's own slot.
    pub fixed: Vec<(usize, usize)>,
    /// The same; bit i of the level's choice negates the ith.
    pub free: Vec<(usize, usize)>,
    /// The level at which the vertex entered the frontier.
    pub since: usize,
}

#[derive(Debug, Clone)]
pub struct Tree {
    pub levels: Vec<Level>,
    pub width: usize,
}

impl Tree {
    /// `None` if the order is too wide. Loops take signs if `loops_signed`.
    ///
    /// −A has the radius of A and the other sign on every odd cycle. So where both sides are bounded and
    /// every edge takes a sign, a tree that `may_mirror` keeps the sign of one odd cycle, and each
    /// leaf stands for two classes.
    pub fn new(
        rounded: &Rounded,
        loops_signed: bool,
        may_mirror: bool,
        order: &[usize],
    ) -> Option<Self> {
        let n = order.len();
        let mut slots: Vec<Option<(usize, usize)>> = vec![None; n];
        let mut eliminated = vec![false; n];
        let (mut taken, mut width) = (0u64, 0);
        let mut forest = ParityForest((0..n).map(|v| (v, false)).collect());
        let mut mirrored = may_mirror
            && rounded.sides == Sides::Both
            && (loops_signed || rounded.matrix.loops() == 0);
        let mut levels = Vec::with_capacity(n);
        for (k, &vertex) in order.iter().enumerate() {
            let mut level = Level {
                vertex,
                ..Level::default()
            };
            let later = rounded
                .adjacency
                .arcs(vertex)
                .filter(|&(v, _)| !eliminated[v]);
            for v in std::iter::once(vertex).chain(later.clone().map(|(v, _)| v)) {
                if slots[v].is_none() {
                    let slot =
                        Some(taken.trailing_ones() as usize).filter(|&slot| slot < MAX_WIDTH)?;
                    (taken, width) = (taken | 1 << slot, width.max(slot + 1));
                    slots[v] = Some((slot, k));
                    level.entering.push((slot, v));
                }
            }
            for (v, edge) in later {
                let free = match forest.join(vertex, v) {
                    None => false,
                    Some(_) if v == vertex && !loops_signed => false,
                    Some(odd) => !(odd && std::mem::take(&mut mirrored)),
                };
                if free {
                    &mut level.free
                } else {
                    &mut level.fixed
                }
                .push((slots[v]?.0, edge));
            }
            if level.free.len() > MAX_CHOICE_BITS {
                return None;
            }
            (level.slot, level.since) = slots[vertex]?;
            taken &= !(1 << level.slot);
            eliminated[vertex] = true;
            levels.push(level);
        }
        Some(Self { levels, width })
    }

    pub fn order(&self) -> Vec<usize> {
        self.levels.iter().map(|level| level.vertex).collect()
    }

    /// The number of children of a node at `level`.
    pub fn choices(&self, level: usize) -> u64 {
        1 << self.levels[level].free.len()
    }

    /// The number of signs that a path chooses.
    pub fn signs(&self) -> usize {
        self.levels.iter().map(|level| level.free.len()).sum()
    }

    /// The edges that the choices on a path negate.
    pub fn negated<'a>(&'a self, path: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
        let choices = self.levels.iter().zip(path);
        choices.flat_map(|(level, &choice)| ones(choice).map(|bit| level.free[bit].1))
    }

    /// `base`, with the edges negated that the choices on a path name.
    pub fn signing(&self, base: &[bool], path: &[u64]) -> Vec<bool> {
        let mut negative = base.to_vec();
        self.negated(path).for_each(|edge| negative[edge] ^= true);
        negative
    }
}

/// For each vertex its parent, and whether they are on different sides.
struct ParityForest(Vec<(usize, bool)>);

impl ParityForest {
    fn root(&mut self, v: usize) -> (usize, bool) {
        let (mut root, mut odd) = (v, false);
        while self.0[root].0 != root {
            (root, odd) = (self.0[root].0, odd ^ self.0[root].1);
        }
        self.0[v] = (root, odd);
        (root, odd)
    }

    /// Adds the edge, unless it closes a cycle: then says whether that cycle is odd.
    fn join(&mut self, u: usize, v: usize) -> Option<bool> {
        let ((a, odd_a), (b, odd_b)) = (self.root(u), self.root(v));
        if a != b {
            self.0[b] = (a, odd_a == odd_b);
        }
        (a == b).then_some(odd_a == odd_b)
    }
}
