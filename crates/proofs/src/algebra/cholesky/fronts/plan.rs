//! The tree of fronts and their places in memory, worked out once for all signings.

use std::cmp::Reverse;
use std::ops::Range;

use super::dense::{GROUP, PANEL, STRIP, cells};
use crate::budget::MAX_BYTES;
use crate::graph::Matrix;
use crate::graph::order::fill::Elimination;

/// Its rows are its columns, some rows of the identity that complete their last group, and those below.
#[derive(Default)]
pub struct Front {
    /// As places in the order of elimination.
    pub columns: Range<usize>,
    pub below: Vec<u32>,
    /// Its parent, and the row there of each row below.
    pub parent: Option<usize>,
    pub rows_in_parent: Vec<u32>,
    /// Whether nothing is added to it before its turn, and whether it is the first to add to its parent.
    pub is_leaf: bool,
    pub is_first: bool,
    /// The row, the column and the edge of each entry of the matrix in its columns.
    pub entries: Vec<[u32; 3]>,
    /// Which of two stacks holds it, and from which cell. A parent is on the other stack.
    pub stack: usize,
    pub start: usize,
    /// Where its columns are kept once it is gone, in cells, and its first corner.
    pub kept: usize,
    pub corner: usize,
    /// The most roundings that an entry of its Schur complement has ahead.
    pub later: usize,
}

impl Front {
    pub fn width(&self) -> usize {
        self.columns.len().next_multiple_of(GROUP)
    }

    pub fn height(&self) -> usize {
        self.width() + self.below.len()
    }

    pub fn cells(&self) -> Range<usize> {
        self.start..self.start + cells(self.height())
    }
}

pub struct Plan {
    /// Children before their parents.
    pub(super) fronts: Vec<Front>,
    /// The vertex at each place in the order of elimination.
    pub(super) vertices: Vec<u32>,
    /// The cells of the two stacks, and of the columns that are kept.
    pub(super) room: [usize; 3],
    pub(super) corners: usize,
    /// Modelled seconds for one factorisation in single precision.
    pub seconds: f64,
}

/// Some columns that are to share a front.
#[derive(Default)]
struct Node {
    /// Steps of the elimination. The last has the rows below them all.
    steps: Vec<u32>,
    below: usize,
    children: Vec<usize>,
}

/// Modelled cycles for a front: its products, its passes over rows, and its way into its parent.
fn cycles(columns: usize, below: usize) -> f64 {
    let (width, below) = (columns.next_multiple_of(GROUP) as f64, below as f64);
    let (rest, whole) = (
        below + STRIP as f64 / 2.0,
        width + below + STRIP as f64 / 2.0,
    );
    let products = (whole * whole * whole - rest * rest * rest) / 90.0;
    200.0 + products + width * (50.0 + whole / 2.0) + 0.2 * whole * whole + 0.8 * below * below
}

impl Node {
    fn seconds(&self) -> f64 {
        match self.steps.len() {
            0 => 0.0,
            columns => cycles(columns, self.below) / 3e9,
        }
    }
}

/// What [`Plan::seconds`] would be for this order.
pub fn seconds(elimination: &Elimination) -> f64 {
    merged(elimination).iter().map(Node::seconds).sum()
}

/// The tree of the elimination, with each child merged into its parent where that saves time.
fn merged(Elimination { order, columns }: &Elimination) -> Vec<Node> {
    let mut step_of = vec![0; order.len()];
    (0..)
        .zip(order)
        .for_each(|(step, &v)| step_of[v as usize] = step);
    let core = columns.len();
    let mut nodes = Vec::from_iter((0..=core).map(|_| Node::default()));
    nodes[core]
        .steps
        .extend((core..order.len()).map(|step| step as u32));
    // First the chains in which each column has exactly the rows of the one before, which cost nothing.
    for (step, below) in columns.iter().enumerate() {
        let has_the_same_rows = |&child: &usize| nodes[child].below == below.len() + 1;
        if let Some(at) = nodes[step].children.iter().position(has_the_same_rows) {
            let child = nodes[step].children.swap_remove(at);
            let mut longer = std::mem::take(&mut nodes[child]);
            longer.children.append(&mut nodes[step].children);
            nodes[step] = longer;
        }
        nodes[step].steps.push(step as u32);
        nodes[step].below = below.len();
        let parent = below.iter().map(|&v| step_of[v as usize]).min();
        nodes[parent.unwrap_or(core).min(core)].children.push(step);
    }
    for at in 0..nodes.len() {
        let mut own = std::mem::take(&mut nodes[at]);
        let mut children = std::mem::take(&mut own.children);
        children.sort_unstable_by_key(|&child| (Reverse(nodes[child].below), child));
        for child in children {
            let (columns, others) = (own.steps.len(), nodes[child].steps.len());
            let apart = cycles(columns, own.below) + cycles(others, nodes[child].below);
            if columns == 0 || cycles(columns + others, own.below) > apart {
                own.children.push(child);
                continue;
            }
            let mut child = std::mem::take(&mut nodes[child]);
            child.steps.append(&mut own.steps);
            own.steps = child.steps;
            own.children.append(&mut child.children);
        }
        // The largest child goes first, so that its parent waits in memory only for small ones.
        own.children
            .sort_unstable_by_key(|&child| (nodes[child].below, child));
        nodes[at] = own;
    }
    nodes
}

impl Plan {
    /// `None` if a factorisation in doubles would take more than 2 GiB.
    pub fn new(matrix: &Matrix, elimination: &Elimination) -> Option<Self> {
        let nodes = merged(elimination);
        // Parents come before their children here, and the order is then reversed.
        let (mut visits, mut waiting) = (Vec::new(), vec![(nodes.len() - 1, None)]);
        while let Some((at, parent)) = waiting.pop() {
            let own = (!nodes[at].steps.is_empty()).then_some(visits.len());
            visits.extend(own.map(|_| (&nodes[at], parent)));
            waiting.extend(nodes[at].children.iter().rev().map(|&child| (child, own)));
        }
        let mut plan = Self {
            fronts: Vec::with_capacity(visits.len()),
            vertices: Vec::new(),
            room: [0; 3],
            corners: 0,
            seconds: nodes.iter().map(Node::seconds).sum(),
        };
        for &(node, parent) in visits.iter().rev() {
            let first = plan.vertices.len();
            plan.vertices.extend(
                node.steps
                    .iter()
                    .map(|&step| elimination.order[step as usize]),
            );
            let last = elimination
                .columns
                .get(node.steps[node.steps.len() - 1] as usize);
            plan.fronts.push(Front {
                columns: first..plan.vertices.len(),
                below: last.cloned().unwrap_or_default(),
                parent: parent.map(|parent: usize| visits.len() - 1 - parent),
                is_leaf: true,
                ..Front::default()
            });
        }
        plan.link(matrix);
        plan.allot();
        let bytes = plan.room.iter().sum::<usize>() * STRIP * size_of::<f64>();
        (bytes as u64 <= MAX_BYTES).then_some(plan)
    }

    /// Numbers the rows, and finds where each entry and each child goes.
    fn link(&mut self, matrix: &Matrix) {
        let (mut place_of, mut front_of) = (vec![0; self.vertices.len()], Vec::new());
        (0..)
            .zip(&self.vertices)
            .for_each(|(place, &v)| place_of[v as usize] = place);
        let mut children = vec![Vec::new(); self.fronts.len()];
        for (at, front) in self.fronts.iter_mut().enumerate() {
            front
                .below
                .iter_mut()
                .for_each(|row| *row = place_of[*row as usize]);
            front.below.sort_unstable();
            front_of.resize(front.columns.end, at);
            front
                .parent
                .iter()
                .for_each(|&parent| children[parent].push(at));
        }
        for (edge, (u, v)) in (0..).zip(matrix.edges()) {
            let (row, column) = (place_of[u].max(place_of[v]), place_of[u].min(place_of[v]));
            self.fronts[front_of[column as usize]]
                .entries
                .push([row, column, edge]);
        }
        let mut row_of = place_of;
        for (at, children) in children.iter().enumerate().rev() {
            let front = &mut self.fronts[at];
            (0..)
                .zip(front.columns.clone())
                .for_each(|(row, place)| row_of[place] = row);
            (front.width() as u32..)
                .zip(&front.below)
                .for_each(|(row, &place)| row_of[place as usize] = row);
            for [row, column, _] in &mut front.entries {
                (*row, *column) = (row_of[*row as usize], row_of[*column as usize]);
            }
            // An entry is rounded for each child that has its row, for the matrix, and for each panel.
            let (mut additions, stack) = (vec![0; front.height()], 1 - front.stack);
            let later = front.later + 1 + front.width().div_ceil(PANEL);
            for &child in children {
                let child = &mut self.fronts[child];
                child.rows_in_parent = child
                    .below
                    .iter()
                    .map(|&place| row_of[place as usize])
                    .collect();
                child
                    .rows_in_parent
                    .iter()
                    .for_each(|&row| additions[row as usize] += 1);
            }
            let later = later + additions.into_iter().max().unwrap_or(0);
            for &child in children {
                (self.fronts[child].later, self.fronts[child].stack) = (later, stack);
            }
        }
    }

    /// A front is on its stack from the end of its first child until it is added to its parent.
    fn allot(&mut self) {
        let mut tops = [0; 2];
        let mut push = |front: &mut Front, tops: &mut [usize; 2]| {
            front.start = tops[front.stack];
            tops[front.stack] = front.cells().end;
            self.room[front.stack] = self.room[front.stack].max(tops[front.stack]);
        };
        let mut kept = 0;
        for at in 0..self.fronts.len() {
            if self.fronts[at].is_leaf {
                push(&mut self.fronts[at], &mut tops);
            }
            let parent = self.fronts[at]
                .parent
                .map(|parent| &mut self.fronts[parent]);
            if let Some(parent) = parent.filter(|parent| parent.is_leaf) {
                parent.is_leaf = false;
                push(parent, &mut tops);
                self.fronts[at].is_first = true;
            }
            let is_last = at + 1 == self.fronts.len();
            let front = &mut self.fronts[at];
            (tops[front.stack], front.kept, front.corner) = (front.start, kept, self.corners);
            self.corners += front.width() / GROUP;
            kept += if is_last {
                0
            } else {
                front.width() * front.height().div_ceil(STRIP)
            };
        }
        self.room[2] = kept;
    }
}
