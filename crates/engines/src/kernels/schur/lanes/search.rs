//! The pruned search over the inner signs, with one node of the tree in each vector lane.
//!
//! A node is a Schur complement on the first `d` vertices of the trailing block, without the edges whose signs
//! are still open. Eliminating vertex `d − 1` chooses its signs. A child is
//! - rejected with its subtree, if a diagonal entry is below minus its margin;
//! - accepted with its subtree, if its comparison matrix is positive definite when every open edge
//!   takes its worst sign, which is tested at every few levels;
//! - or else packed into the queue of the next level.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::leaf::{self, Leaves};
use super::node::{self, BLOCK, Block, LaneRow, ROOM, Verdict, classify, eliminate};
use super::queue::{Queue, Signs};
use super::trailing::MAX_ORDER;
use super::tree::InnerSigns;
use crate::algebra::cholesky::single::packed;
use crate::classes::{cost, meter};
use crate::integer::ones;
use crate::route::Outcome::Taken;
use crate::routes;

/// Testing and packing cost several eliminations, so they pay only above so many signs, and again
/// after so many more.
const FIRST_TEST: usize = 7;
const SIGNS_PER_TEST: usize = 4;

/// After a test that settles nothing, so many blocks go untested.
const REST: u64 = 7;

/// Some inner signs, of which so many low ones are open.
pub type Subtree = (u64, usize);

/// What a search found.
#[derive(Default)]
pub struct Found {
    /// In a count, the number of classes that hold.
    pub accepted: u64,
    /// In a list, the subtrees in which all classes hold.
    pub whole: Vec<Subtree>,
    /// The subtrees that the filter left undecided. In a list, also those in which only some hold.
    pub doubtful: Vec<Subtree>,
}

/// Queues for each order: of nodes with one side left to prove, and with two.
pub struct LaneSearch {
    tree: InnerSigns,
    queues: Vec<[Queue; 2]>,
    /// The children of one block under one choice of signs, before they are packed.
    stage: Vec<LaneRow>,
    /// For each order, how many blocks are to pass before its nodes are tested again.
    rests: Vec<u64>,
    /// The largest open loop.
    slack: f64,
    leaves: Leaves,
    /// Whether the classes are to be listed, and not counted.
    lists: bool,
    found: Found,
}

impl LaneSearch {
    /// It takes over the memory of a `spare` search. What that holds does not matter, as no lane is
    /// believed before it is written.
    pub fn new(tree: &InnerSigns, sides: usize, spare: Option<Self>) -> Self {
        let (mut queues, mut stage, leaves) = match spare {
            Some(spare) => (spare.queues, spare.stage, Some(spare.leaves)),
            None => Default::default(),
        };
        let grow = |rows: &mut Vec<LaneRow>, count: usize| {
            rows.resize(count.max(rows.len()), LaneRow([0.0; ROOM]))
        };
        queues.resize_with(queues.len().max(tree.columns.len() + 1), Default::default);
        for (order, queues) in queues[..=tree.columns.len()]
            .iter_mut()
            .enumerate()
            .skip(leaf::ORDER)
        {
            for (queue, used) in queues.iter_mut().zip(1..=sides) {
                grow(&mut queue.rows, 1 + used * node::size(order));
            }
        }
        grow(&mut stage, sides * node::size(tree.columns.len() - 1));
        let mut rests = vec![u64::MAX; tree.columns.len()];
        let is_eager = routes::NODE_TESTS.is_chosen(false);
        let mut next_test = if is_eager { 0 } else { FIRST_TEST };
        for (order, rest) in rests.iter_mut().enumerate().skip(leaf::ORDER) {
            if tree.signs(order) >= next_test && routes::NODE_TESTS.is_taken(true) {
                (*rest, next_test) = (0, tree.signs(order) + SIGNS_PER_TEST);
            }
        }
        Self {
            tree: tree.clone(),
            queues,
            stage,
            rests,
            slack: (0..tree.columns.len())
                .map(|v| tree.open[packed(v, v)])
                .fold(0.0, f64::max),
            leaves: Leaves::new(tree, leaves),
            lists: false,
            found: Found::default(),
        }
    }

    /// Searches below a root, given as one node for each side.
    pub fn run<S: Simd>(&mut self, simd: S, root: &[f64], lists: bool) -> Found {
        self.lists = lists;
        let order = self.tree.columns.len();
        let queue = &mut self.queues[order][root.len() / node::size(order) - 1];
        for (row, &entry) in queue.rows.iter_mut().zip([0.0].iter().chain(root)) {
            row.0[0] = entry;
        }
        queue.len = 1;
        // Every queue is now shorter than a block, and draining one keeps those below it so.
        for order in (leaf::ORDER..=order).rev() {
            self.drain::<S, 2>(simd, order);
            self.drain::<S, 1>(simd, order);
        }
        std::mem::take(&mut self.found)
    }

    /// Works off the last block of a queue, and every full block that this leads to.
    fn drain<S: Simd, const SIDES: usize>(&mut self, simd: S, order: usize) {
        let queue = &mut self.queues[order][SIDES - 1];
        let len = queue.len.min(BLOCK);
        queue.len -= len;
        let block = Block {
            first: queue.len,
            len,
        };
        if len == 0 {
            return;
        }
        meter::record(|| {
            let children = (SIDES * len.next_multiple_of(8)) << self.tree.columns[order - 1].len();
            cost::STEP / 4.0 * (children * node::size(order)) as f64
        });
        routes::FULL_QUEUE.note(Taken, len == BLOCK);
        if order == leaf::ORDER {
            return self.count_leaves::<S, SIDES>(simd, block);
        }
        let is_large = routes::LARGE_NODES.is_taken(order > node::SMALL_ORDER);
        for choice in 0..1 << self.tree.columns[order - 1].len() {
            match if is_large { 0 } else { order } {
                // Unrolled for SSE2, which few CPUs are left with, this would be a tenth of the build.
                _ if const { cfg!(target_arch = "x86_64") && S::f64s::LEN == 2 } => {
                    self.branch_large::<S, SIDES>(simd, order, block, choice)
                }
                5 => self.branch_small::<S, SIDES, 5, 10>(simd, block, choice),
                6 => self.branch_small::<S, SIDES, 6, 15>(simd, block, choice),
                7 => self.branch_small::<S, SIDES, 7, 21>(simd, block, choice),
                8 => self.branch_small::<S, SIDES, 8, 28>(simd, block, choice),
                9 => self.branch_small::<S, SIDES, 9, 36>(simd, block, choice),
                10 => self.branch_small::<S, SIDES, 10, 45>(simd, block, choice),
                _ => self.branch_large::<S, SIDES>(simd, order, block, choice),
            }
            if self.queues[order - 1][1].len >= BLOCK {
                self.drain::<S, 2>(simd, order - 1);
            }
            if self.queues[order - 1][0].len >= BLOCK {
                self.drain::<S, 1>(simd, order - 1);
            }
        }
    }

    /// With the order known, the loops unroll and a child's `TRIANGLE` stays in registers.
    #[simd]
    fn branch_small<S: Simd, const SIDES: usize, const ORDER: usize, const TRIANGLE: usize>(
        &mut self,
        simd: S,
        block: Block,
        choice: u64,
    ) {
        let mut row = [0.0; MAX_ORDER];
        self.tree.fill_row(ORDER - 1, choice, &mut row);
        let row: [f64; ORDER] = std::array::from_fn(|column| row[column]);
        self.branch::<S, SIDES>(
            simd,
            block,
            choice,
            &row,
            &mut [S::f64s::splat(simd, 0.0); TRIANGLE],
        );
    }

    #[simd]
    fn branch_large<S: Simd, const SIDES: usize>(
        &mut self,
        simd: S,
        order: usize,
        block: Block,
        choice: u64,
    ) {
        let mut row = [0.0; MAX_ORDER];
        self.tree.fill_row(order - 1, choice, &mut row);
        let mut work = vec![S::f64s::splat(simd, 0.0); packed(order - 1, 0)];
        self.branch::<S, SIDES>(simd, block, choice, &row[..order], &mut work);
    }

    /// The children of a block under one choice. Three short loops overlap better in the CPU than
    /// one long one, in which every address would wait for the verdict before it.
    #[inline(always)]
    fn branch<S: Simd, const SIDES: usize>(
        &mut self,
        simd: S,
        block: Block,
        choice: u64,
        row: &[f64],
        work: &mut [S::f64s],
    ) {
        let order = row.len() - 1;
        let [[single, double], parents] = &mut self.queues[order..=order + 1] else {
            unreachable!()
        };
        let (signs, parents) = parents[SIDES - 1]
            .rows
            .split_first()
            .expect("the queue has rows");
        let (size, below) = (node::size(order), self.tree.signs(order));
        let signs = Signs {
            row: signs,
            block,
            flip: choice << below,
        };
        let tested = self.rests[order] == 0;
        let (children, place) = if tested {
            (&mut self.stage[..], Block { first: 0, ..block })
        } else {
            (if SIDES == 1 {
                &mut *single
            } else {
                &mut *double
            })
            .extend(simd, signs)
        };
        for side in 0..SIDES {
            let parents = &parents[side * node::size(order + 1)..][..node::size(order + 1)];
            let children = &mut children[side * size..][..size];
            for offset in block.offsets(S::f64s::LEN) {
                eliminate(
                    simd,
                    (parents, block.at(offset)),
                    row,
                    node::sign(side),
                    self.slack,
                    (children, place.at(offset)),
                );
            }
        }
        if !tested {
            self.rests[order] -= 1;
            return;
        }
        let mut verdicts = [Verdict::default(); SIDES];
        for (side, verdict) in verdicts.iter_mut().enumerate() {
            let children = &self.stage[side * size..][..size];
            for offset in block.offsets(S::f64s::LEN) {
                let lanes = classify(simd, children, offset % BLOCK, order, &self.tree.open, work);
                verdict.sound |= lanes.sound << offset;
                verdict.accepted |= lanes.accepted << offset;
                verdict.rejected |= lanes.rejected << offset;
            }
        }
        let (upper, lower) = (verdicts[0], verdicts[SIDES - 1]);
        let verdict = upper.and(lower);
        let alive = block.lanes() & !verdict.rejected;
        self.found.accepted += u64::from((alive & verdict.accepted).count_ones()) << below;
        if self.lists {
            note(
                &mut self.found.whole,
                alive & verdict.accepted,
                signs,
                below,
            );
        }
        note(
            &mut self.found.doubtful,
            alive & !verdict.sound,
            signs,
            below,
        );
        let pending = alive & verdict.sound & !verdict.accepted;
        if pending & !upper.accepted & !lower.accepted == block.lanes() {
            self.rests[order] = REST;
        }
        if SIDES == 1 {
            return single.push(simd, pending, signs, &self.stage[..size]);
        }
        double.push(
            simd,
            pending & !upper.accepted & !lower.accepted,
            signs,
            &self.stage[..2 * size],
        );
        single.push(simd, pending & lower.accepted, signs, &self.stage[..size]);
        // tI + A is tI − A with every open sign flipped, so one queue serves both sides.
        let flipped = Signs {
            flip: signs.flip | ((1 << below) - 1),
            ..signs
        };
        single.push(
            simd,
            pending & upper.accepted,
            flipped,
            &self.stage[size..2 * size],
        );
    }

    fn count_leaves<S: Simd, const SIDES: usize>(&mut self, simd: S, block: Block) {
        let (signs, nodes) = self.queues[leaf::ORDER][SIDES - 1]
            .rows
            .split_first()
            .expect("the queue has rows");
        let below = self.tree.signs(leaf::ORDER - 1);
        let mut doubt = |choice: usize, lane: usize| {
            let signs = Signs {
                row: signs,
                block,
                flip: (choice as u64) << below,
            };
            note(&mut self.found.doubtful, 1 << lane, signs, below);
        };
        let accepted = self
            .leaves
            .count::<S, SIDES>(simd, nodes, block, self.lists, &mut doubt);
        self.found.accepted += accepted;
    }
}

/// Adds the subtree below each of the `lanes`.
#[inline(always)]
fn note(subtrees: &mut Vec<Subtree>, lanes: u64, signs: Signs, open: usize) {
    for lane in ones(lanes) {
        subtrees.push((
            signs.row.0[signs.block.at(lane)].to_bits() ^ signs.flip,
            open,
        ));
    }
}
