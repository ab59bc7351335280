//! The faces of a planar block, by the left-right criterion of de Fraysseix and Rosenstiehl, in the
//! form that Brandes gave it. Euler's formula confirms the result.

use super::graph::{DepthFirst, Graph, NONE};

/// Back edges that must lie on one side: the lowest and the highest, with a chain of references between.
#[derive(Clone, Copy, PartialEq)]
struct Interval {
    low: usize,
    high: usize,
}

const EMPTY: Interval = Interval {
    low: NONE,
    high: NONE,
};

struct Sides<'a> {
    tree: &'a DepthFirst,
    /// Pairs of intervals that must lie on opposite sides.
    conflicts: Vec<[Interval; 2]>,
    /// For each edge, the one that its side is relative to, and whether it is the other side.
    reference: Vec<usize>,
    is_left: Vec<bool>,
    /// For each edge, the back edge beyond it that returns lowest.
    lowest_edge: Vec<usize>,
}

/// The edges around each face of a block with a cycle, or `None` if it is not planar.
pub fn faces(graph: &Graph) -> Option<Vec<Vec<usize>>> {
    let (n, m) = (graph.order(), graph.size());
    if m + 6 > 3 * n {
        return None;
    }
    let tree = DepthFirst::new(&graph.adjacency, m);
    let nesting = |edge: usize| {
        let [first, second] = tree.lowest[edge];
        1 + 2 * first as i64 + i64::from(second < tree.height[tree.ends[edge][0]])
    };
    let is_left = Sides::find(&tree, &leaving(&tree, &nesting))?;
    let out = leaving(&tree, &|edge| {
        nesting(edge) * (1 - 2 * i64::from(is_left[edge]))
    });
    // The back edges that return to the left and to the right of each edge of the tree.
    let (mut beside, mut current) = (vec![[Vec::new(), Vec::new()]; m], vec![NONE; n]);
    for (edge, _) in tour(&tree, &out).into_iter().filter(|step| step.1) {
        let [tail, head] = tree.ends[edge];
        match tree.parent[head] == edge {
            true => current[tail] = edge,
            false => beside[current[head]][usize::from(!is_left[edge])].push(2 * edge + 1),
        }
    }
    // Each edge has an even dart at its tail, and an odd one at its head.
    let mut next = vec![NONE; 2 * m];
    for (v, out) in out.iter().enumerate() {
        let mut darts = Vec::from_iter((v > 0).then(|| 2 * tree.parent[v] + 1));
        for &edge in out {
            let [left, right] = &beside[edge];
            darts.extend(
                left.iter()
                    .rev()
                    .chain([&(2 * edge)])
                    .chain(right.iter().rev()),
            );
        }
        (0..darts.len()).for_each(|at| next[darts[at]] = darts[(at + 1) % darts.len()]);
    }
    let mut faces = Vec::new();
    for first in 0..2 * m {
        let (mut dart, mut face) = (first, Vec::new());
        while next[dart] != NONE {
            face.push(dart / 2);
            dart = std::mem::replace(&mut next[dart], NONE) ^ 1;
        }
        faces.extend((!face.is_empty()).then_some(face));
    }
    assert_eq!(n + faces.len(), m + 2, "the embedding is in the plane");
    Some(faces)
}

/// The edges that leave each vertex, in the order of a key.
fn leaving(tree: &DepthFirst, key: &dyn Fn(usize) -> i64) -> Vec<Vec<usize>> {
    let mut edges = Vec::from_iter((0..tree.ends.len()).map(|edge| (key(edge), edge)));
    edges.sort_unstable();
    let mut out = vec![Vec::new(); tree.height.len()];
    (edges.into_iter()).for_each(|(_, edge)| out[tree.ends[edge][0]].push(edge));
    out
}

/// Each edge twice, with `true` as a depth-first search begins it and with `false` as it is done.
fn tour(tree: &DepthFirst, out: &[Vec<usize>]) -> Vec<(usize, bool)> {
    let begun = |v: usize| out[v].iter().rev().map(|&edge| (edge, true));
    let (mut steps, mut waiting) = (Vec::new(), Vec::from_iter(begun(0)));
    while let Some((edge, begins)) = waiting.pop() {
        steps.push((edge, begins));
        let head = tree.ends[edge][1];
        waiting.extend(begins.then_some((edge, false)));
        if begins && tree.parent[head] == edge {
            waiting.extend(begun(head));
        }
    }
    steps
}

impl<'a> Sides<'a> {
    /// For each edge, whether it lies on the left. `None` if the constraints contradict each other.
    fn find(tree: &'a DepthFirst, out: &[Vec<usize>]) -> Option<Vec<bool>> {
        let m = tree.ends.len();
        let mut sides = Self {
            tree,
            conflicts: Vec::new(),
            reference: vec![NONE; m],
            is_left: vec![false; m],
            lowest_edge: Vec::from_iter(0..m),
        };
        let mut bottom = vec![0; m];
        for (edge, begins) in tour(tree, out) {
            let [tail, head] = tree.ends[edge];
            if begins {
                bottom[edge] = sides.conflicts.len();
                continue;
            } else if tree.parent[head] == edge {
                sides.trim(edge);
            } else {
                let (low, high) = (edge, edge);
                sides.conflicts.push([EMPTY, Interval { low, high }]);
            }
            if sides.low(edge) < tree.height[tail] {
                match out[tail][0] == edge {
                    true => sides.lowest_edge[tree.parent[tail]] = sides.lowest_edge[edge],
                    false => sides.constrain(edge, tree.parent[tail], bottom[edge])?,
                }
            }
        }
        let mut chain = Vec::new();
        for mut edge in 0..m {
            while sides.reference[edge] != NONE {
                let other = std::mem::replace(&mut sides.reference[edge], NONE);
                chain.push((std::mem::replace(&mut edge, other), other));
            }
            while let Some((edge, other)) = chain.pop() {
                sides.is_left[edge] ^= sides.is_left[other];
            }
        }
        Some(sides.is_left)
    }

    fn low(&self, edge: usize) -> usize {
        self.tree.lowest.get(edge).map_or(NONE, |lowest| lowest[0])
    }

    /// Puts an interval below another.
    fn append(&mut self, upper: &mut Interval, lower: Interval) {
        if *upper == EMPTY {
            *upper = lower;
        } else if lower != EMPTY {
            self.reference[std::mem::replace(&mut upper.low, lower.low)] = lower.high;
        }
    }

    /// The back edges beyond `edge` go to one side, and the earlier ones that return higher to the other.
    fn constrain(&mut self, edge: usize, parent: usize, bottom: usize) -> Option<()> {
        let [mut left, mut right] = [EMPTY; 2];
        while self.conflicts.len() > bottom {
            let ([EMPTY, own] | [own, EMPTY]) = self.conflicts.pop()? else {
                return None;
            };
            match self.low(own.low) > self.low(parent) {
                true => self.append(&mut right, own),
                false => self.reference[own.low] = self.lowest_edge[parent],
            }
        }
        while let Some(&pair) = self.conflicts.last() {
            let [clashing, other] =
                match pair.map(|own| own != EMPTY && self.low(own.high) > self.low(edge)) {
                    [false, false] => break,
                    [true, false] => pair,
                    [false, true] => [pair[1], pair[0]],
                    [true, true] => return None,
                };
            self.conflicts.pop();
            self.append(&mut right, other);
            self.append(&mut left, clashing);
        }
        (self.conflicts).extend(([left, right] != [EMPTY; 2]).then_some([left, right]));
        Some(())
    }

    /// Drops the back edges that end at the tail of a finished edge of the tree.
    fn trim(&mut self, edge: usize) {
        let (tree, tail) = (self.tree, self.tree.ends[edge][0]);
        while let Some(mut pair) = self.conflicts.pop() {
            if self.low(pair[0].low).min(self.low(pair[1].low)) == tree.height[tail] {
                if pair[0] != EMPTY {
                    self.is_left[pair[0].low] = true;
                }
                continue;
            }
            for side in 0..2 {
                let Interval { low, mut high } = pair[side];
                while high != NONE && tree.ends[high][1] == tail {
                    high = self.reference[high];
                }
                pair[side].high = high;
                if high == NONE && low != NONE {
                    (self.reference[low], self.is_left[low]) = (pair[1 - side].low, true);
                    pair[side] = EMPTY;
                }
            }
            if self.low(edge) < tree.height[tail] {
                let [left, right] = pair.map(|own| own.high);
                let is_left = right == NONE || left != NONE && self.low(left) > self.low(right);
                self.reference[edge] = if is_left { left } else { right };
            }
            return self.conflicts.push(pair);
        }
    }
}
