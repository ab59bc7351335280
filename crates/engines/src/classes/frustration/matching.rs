//! A perfect matching of least weight in a sparse graph, by Edmonds' blossoms.
//!
//! One alternating tree grows at a time, and grows anew after each change of the duals. With small
//! weights the changes are few and the trees stay local. A blossom is matched inside only when it opens.

use std::collections::VecDeque;

use crate::budget::{Budget, Spent};

/// The steps to look at a vertex of a tree.
const VISIT: u64 = 100;

/// An edge from a vertex inside a node to one outside it.
type Link = [usize; 2];

/// A vertex, or a blossom.
#[derive(Clone, Default)]
struct Node {
    /// The odd cycle of a blossom: each child, with its link to the next.
    children: Vec<(usize, Link)>,
    size: usize,
    /// The vertex that names the set of its vertices. It is that of its largest child.
    name: usize,
    dual: i64,
    mate: Option<Link>,
    /// In the tree, 1 for an outer node and −1 for an inner one, and its link towards the root.
    label: i64,
    up: Option<Link>,
    is_marked: bool,
}

struct Matching<'a> {
    arcs: &'a [Vec<(usize, i32)>],
    nodes: Vec<Node>,
    spare: Vec<usize>,
    /// For each vertex, the name of its outermost node, and for each name, that node.
    names: Vec<usize>,
    named: Vec<usize>,
    /// For each vertex, the sum of the duals of the nodes that hold it. Weights count double.
    potentials: Vec<i64>,
    /// The sum of all duals, which no perfect matching can undercut.
    bound: i64,
    tree: Vec<usize>,
    queue: VecDeque<usize>,
    steps: u64,
}

/// The mate of each vertex, and a lower bound on the weight, which the matching attains.
/// The weights are not negative, and there must be a perfect matching.
pub fn lightest(
    arcs: &[Vec<(usize, i32)>],
    budget: &mut Budget,
) -> Result<(Vec<usize>, usize), Spent> {
    let n = arcs.len();
    let vertex = |name| Node {
        size: 1,
        name,
        ..Node::default()
    };
    let mut all = Matching {
        arcs,
        nodes: (0..n).map(vertex).collect(),
        spare: Vec::new(),
        names: (0..n).collect(),
        named: (0..n).collect(),
        potentials: vec![0; n],
        bound: 0,
        tree: Vec::new(),
        queue: VecDeque::new(),
        steps: 0,
    };
    // Weightless edges go first, so that few vertices are left for trees.
    for (u, own) in arcs.iter().enumerate() {
        for &(v, weight) in own {
            if weight == 0 && all.nodes[u].mate.or(all.nodes[v].mate).is_none() {
                all.pair(u, v, [u, v]);
            }
        }
    }
    // Each root gets one change of the duals in its turn. So the duals rise evenly, and trees stay small.
    let mut roots = VecDeque::from_iter(0..n);
    while let Some(root) = roots.pop_front() {
        if all.nodes[all.top(root)].mate.is_none() {
            if !all.grow(root) {
                all.change_duals();
                roots.push_back(root);
            }
            all.tree
                .drain(..)
                .for_each(|node| all.nodes[node].label = 0);
            budget.pay(std::mem::take(&mut all.steps))?;
        }
    }
    let mut mates = Vec::with_capacity(n);
    for v in 0..n {
        while all.top(v) != v {
            all.open(all.top(v));
        }
        mates.push(all.nodes[v].mate.expect("all are matched")[1]);
    }
    Ok((mates, all.bound as usize / 2))
}

impl Matching<'_> {
    fn top(&self, v: usize) -> usize {
        self.named[self.names[v]]
    }

    fn slack(&self, u: usize, (v, weight): (usize, i32)) -> i64 {
        let slack = 2 * i64::from(weight) - self.potentials[u] - self.potentials[v];
        assert!(slack >= 0, "the duals are feasible");
        slack
    }

    fn members(&mut self, node: usize, visit: &mut dyn FnMut(&mut Self, usize)) {
        let (mut waiting, mut next) = (Vec::new(), Some(node));
        while let Some(node) = next {
            self.steps += VISIT;
            waiting.extend(self.nodes[node].children.iter().map(|child| child.0));
            if node < self.arcs.len() {
                visit(self, node);
            }
            next = waiting.pop();
        }
    }

    fn pair(&mut self, a: usize, b: usize, [u, v]: Link) {
        (self.nodes[a].mate, self.nodes[b].mate) = (Some([u, v]), Some([v, u]));
    }

    fn join_tree(&mut self, node: usize, label: i64, up: Option<Link>) {
        (self.nodes[node].label, self.nodes[node].up) = (label, up);
        self.tree.push(node);
        if label > 0 {
            self.members(node, &mut |all, v| all.queue.push_back(v));
        }
    }

    /// Grows the tree along edges without slack. True if that matched its root.
    fn grow(&mut self, root: usize) -> bool {
        self.queue.clear();
        self.join_tree(self.top(root), 1, None);
        while let Some(u) = self.queue.pop_front() {
            for &(v, weight) in &self.arcs[u] {
                if self.top(u) == self.top(v) || self.slack(u, (v, weight)) > 0 {
                    continue;
                }
                // An inner blossom must have a dual to give.
                while let Node {
                    label: 0,
                    dual: 0,
                    size: 2..,
                    mate: Some(_),
                    ..
                } = self.nodes[self.top(v)]
                {
                    self.open(self.top(v));
                }
                let node = self.top(v);
                match (self.nodes[node].label, self.nodes[node].mate) {
                    (0, None) => {
                        self.augment([v, u]);
                        return true;
                    }
                    (0, Some([inside, outside])) => {
                        self.join_tree(node, -1, Some([v, u]));
                        self.join_tree(self.top(outside), 1, Some([outside, inside]));
                    }
                    (1, _) => self.shrink([u, v]),
                    _ => {}
                }
            }
        }
        false
    }

    fn augment(&mut self, link: Link) {
        let mut next = Some(link);
        while let Some(link) = next {
            let outer = self.top(link[1]);
            next = (self.nodes[outer].mate).and_then(|[_, v]| self.nodes[self.top(v)].up);
            self.pair(self.top(link[0]), outer, link);
        }
    }

    /// Makes a blossom of the cycle that an edge between two outer nodes closes.
    fn shrink(&mut self, link: Link) {
        let mut paths = [Vec::new(), Vec::new()];
        let (mut ends, mut side) = (link.map(|v| Some(self.top(v))), 0);
        let base = loop {
            if let Some(node) = ends[side] {
                if std::mem::replace(&mut self.nodes[node].is_marked, true) {
                    break node;
                }
                paths[side].push(node);
                ends[side] = self.nodes[node].up.map(|[_, v]| self.top(v));
            }
            side = 1 - side;
        };
        for path in &mut paths {
            (path.iter()).for_each(|&node| self.nodes[node].is_marked = false);
            path.truncate(path.iter().take_while(|&&node| node != base).count());
        }
        let up = |node: usize| self.nodes[node].up.expect("it is below the base");
        let (mut children, mut last) = (Vec::new(), base);
        for &node in paths[0].iter().rev() {
            children.push((
                std::mem::replace(&mut last, node),
                [up(node)[1], up(node)[0]],
            ));
        }
        children.push((last, link));
        children.extend(paths[1].iter().map(|&node| (node, up(node))));
        let sizes = children
            .iter()
            .map(|&(node, _)| (self.nodes[node].size, node));
        let (size, largest) = (sizes.clone().map(|own| own.0).sum(), sizes.max());
        let name = self.nodes[largest.expect("a cycle has nodes").1].name;
        for &(child, _) in &children {
            if self.nodes[child].label < 0 {
                self.members(child, &mut |all, v| all.queue.push_back(v));
            }
            self.rename(child, name);
        }
        let blossom = self.spare.pop().unwrap_or_else(|| {
            self.nodes.push(Node::default());
            self.nodes.len() - 1
        });
        let Node { mate, up, .. } = self.nodes[base];
        self.nodes[blossom] = Node {
            children,
            size,
            name,
            mate,
            up,
            label: 1,
            ..Node::default()
        };
        self.named[name] = blossom;
        self.tree.push(blossom);
    }

    fn rename(&mut self, node: usize, name: usize) {
        if self.names[self.nodes[node].name] != name {
            self.members(node, &mut |all, v| all.names[v] = name);
        }
    }

    /// Puts its children in the place of a matched blossom that is outside the tree.
    fn open(&mut self, blossom: usize) {
        let Node { children, mate, .. } = std::mem::take(&mut self.nodes[blossom]);
        self.spare.push(blossom);
        for &(child, _) in &children {
            self.rename(child, self.nodes[child].name);
            self.named[self.nodes[child].name] = child;
        }
        let base = self.top(mate.expect("only a root is unmatched")[0]);
        self.nodes[base].mate = mate;
        let first = children.iter().take_while(|own| own.0 != base).count() + 1;
        for at in (first..first + children.len() - 1).step_by(2) {
            let (child, link) = children[at % children.len()];
            self.pair(child, self.top(link[1]), link);
        }
    }

    /// Raises the outer nodes and lowers the inner ones, until an edge loses its slack or a blossom its
    /// dual. The potentials in a tree have one parity, so the change is a whole number.
    fn change_duals(&mut self) {
        let mut tops = self.tree.clone();
        tops.retain(|&node| self.top(self.nodes[node].name) == node);
        let mut change = i64::MAX;
        for &node in &tops {
            match self.nodes[node] {
                Node { label: 1, .. } => self.members(node, &mut |all, u| {
                    for &arc in &all.arcs[u] {
                        let other = all.top(arc.0);
                        if other != node && all.nodes[other].label >= 0 {
                            change = change.min(all.slack(u, arc) >> all.nodes[other].label);
                        }
                    }
                }),
                Node {
                    size: 2.., dual, ..
                } => change = change.min(dual),
                _ => {}
            }
        }
        assert!(
            (1..i64::MAX).contains(&change),
            "there is a perfect matching"
        );
        self.bound += change;
        for node in tops {
            let change = change * self.nodes[node].label;
            self.nodes[node].dual += change;
            self.members(node, &mut |all, v| all.potentials[v] += change);
        }
    }
}
