//! The automorphisms and a canonical order of a coloured graph of any size, by McKay's method.
//!
//! A node of the search gives one vertex a cell of its own and refines. A leaf orders all vertices,
//! and the canonical one is greatest by its *trace*, the splits on the way, and then by the graph
//! written in its order. A subtree is skipped only if its trace is too small, or if a checked
//! automorphism maps it to one already seen. The search never gives up.

use std::cmp::Ordering;

use super::partition::{Coloured, Partition};

/// The vertices that a permutation moves, each with its image.
pub type Moves = Vec<(u32, u32)>;

pub struct Symmetry {
    pub generators: Vec<Moves>,
    /// The least vertex in the orbit of each.
    pub orbit: Vec<u32>,
    /// The order of the group, for choosing a method: it is rounded above 2^53.
    pub order: f64,
    /// The vertices in an order that makes isomorphic graphs equal.
    pub canonical: Vec<u32>,
    /// Only the identity fixes all these. The generators that fix the first few generate all that do.
    pub base: Vec<u32>,
}

impl Symmetry {
    /// The base turns to other vertices only once it has fixed the `preferred` ones, which are so
    /// many of the least colours.
    pub fn of(graph: &Coloured, preferred: usize) -> Self {
        let n = graph.colours.len();
        let mut search = CanonicalSearch {
            graph,
            preferred,
            partition: Partition::new(graph),
            nodes: Vec::new(),
            on_first_path: 0,
            path: Vec::new(),
            trace: Vec::new(),
            first: None,
            best: Leaf::default(),
            generators: Vec::new(),
            orbits: DisjointSets::new(n),
            order: 1.0,
        };
        search.run();
        Self {
            orbit: (0..n as u32).map(|v| search.orbits.least(v)).collect(),
            generators: search.generators,
            order: search.order,
            canonical: search.best.vertices,
            base: search.first.unwrap_or_default().path,
        }
    }
}

#[derive(Default, Clone)]
struct Leaf {
    vertices: Vec<u32>,
    path: Vec<u32>,
    trace: Vec<u64>,
    /// The graph in this order, or empty until it is needed.
    written: Vec<u64>,
}

/// How the trace so far compares with those of the first leaf and of the best.
#[derive(Clone, Copy)]
struct Standing {
    like_first: bool,
    versus_best: Ordering,
}

struct Node {
    /// The cell to branch on, in increasing order, and how many of it are done.
    children: Vec<u32>,
    done: usize,
    mark: usize,
    trace: usize,
    standing: Standing,
    /// Off the first path: how many generators were looked at, and the orbits of those that fix the path.
    orbits: Option<(usize, DisjointSets)>,
}

struct CanonicalSearch<'a> {
    graph: &'a Coloured,
    preferred: usize,
    partition: Partition,
    nodes: Vec<Node>,
    /// How many of `nodes` lie above the first leaf. Every generator so far fixes their path.
    on_first_path: usize,
    path: Vec<u32>,
    trace: Vec<u64>,
    first: Option<Leaf>,
    best: Leaf,
    generators: Vec<Moves>,
    orbits: DisjointSets,
    order: f64,
}

impl CanonicalSearch<'_> {
    fn run(&mut self) {
        self.visit(Standing {
            like_first: true,
            versus_best: Ordering::Equal,
        });
        while let Some(node) = self.nodes.last() {
            crate::stop::check();
            let standing = node.standing;
            self.partition.restore(node.mark);
            self.trace.truncate(node.trace);
            self.path.truncate(self.nodes.len() - 1);
            if let Some(child) = self.next_child() {
                self.descend(child, standing);
            } else if let Some(node) = self.nodes.pop()
                && self.nodes.len() < self.on_first_path
            {
                self.on_first_path -= 1;
                let like_first = |&&v: &&u32| self.orbits.least(v) == node.children[0];
                self.order *= node.children.iter().filter(like_first).count() as f64;
            }
        }
    }

    /// The next child of the last node that no known automorphism maps to an earlier one.
    fn next_child(&mut self) -> Option<u32> {
        let is_off_path = self.nodes.len() > self.on_first_path;
        let node = self.nodes.last_mut()?;
        if node.done == 0 {
            node.done = 1;
            return Some(node.children[0]);
        }
        let mut orbits = &mut self.orbits;
        if is_off_path {
            let n = self.graph.colours.len();
            let (seen, own) = node.orbits.get_or_insert_with(|| (0, DisjointSets::new(n)));
            let mut fixed = self.path.clone();
            fixed.sort_unstable();
            for moves in &self.generators[std::mem::replace(seen, self.generators.len())..] {
                if moves.iter().all(|(v, _)| fixed.binary_search(v).is_err()) {
                    own.join(moves);
                }
            }
            orbits = own;
        }
        let rest = &node.children[node.done..];
        let skipped = rest.iter().position(|&v| orbits.least(v) == v)?;
        node.done += skipped + 1;
        Some(rest[skipped])
    }

    fn descend(&mut self, child: u32, mut standing: Standing) {
        self.path.push(child);
        let is_wanted = self.partition.individualise(self.graph, child, |split| {
            if let Some(first) = &self.first {
                let at = self.trace.len();
                standing.like_first &= first.trace.get(at) == Some(&split);
                let versus = Some(&split).cmp(&self.best.trace.get(at));
                standing.versus_best = standing.versus_best.then(versus);
            }
            self.trace.push(split);
            standing.like_first || standing.versus_best.is_ge()
        });
        if is_wanted {
            self.visit(standing);
        }
    }

    fn visit(&mut self, standing: Standing) {
        if let Some(first) = self.first.as_ref().filter(|_| standing.like_first)
            && let Some(moves) = self.automorphism_from(&first.vertices)
        {
            return self.record(moves, self.on_first_path);
        }
        let cells = self.partition.cells().filter(|(_, cell)| cell.len() > 1);
        match cells.min_by_key(|&(at, cell)| (at >= self.preferred, cell.len())) {
            Some((_, cell)) => {
                let mut children = cell.to_vec();
                children.sort_unstable();
                self.nodes.push(Node {
                    children,
                    done: 0,
                    mark: self.partition.mark(),
                    trace: self.trace.len(),
                    standing,
                    orbits: None,
                });
            }
            None => self.reach_leaf(standing.versus_best),
        }
    }

    fn reach_leaf(&mut self, mut versus_best: Ordering) {
        let mut leaf = Leaf {
            vertices: self.partition.vertices.clone(),
            path: self.path.clone(),
            trace: self.trace.clone(),
            written: Vec::new(),
        };
        if self.first.is_none() {
            (self.first, self.on_first_path) = (Some(leaf.clone()), self.nodes.len());
            versus_best = Ordering::Greater;
        } else if versus_best.is_eq() {
            if self.best.written.is_empty() {
                self.best.written = written(self.graph, &self.best.vertices);
            }
            leaf.written = written(self.graph, &leaf.vertices);
            versus_best = leaf.written.cmp(&self.best.written);
        }
        match versus_best {
            Ordering::Less => {}
            Ordering::Equal => {
                let pairs = self.best.vertices.iter().copied().zip(leaf.vertices);
                let shared = leaf.path.iter().zip(&self.best.path);
                let shared = shared.take_while(|(u, v)| u == v).count();
                self.record(pairs.filter(|(u, v)| u != v).collect(), shared + 1);
            }
            Ordering::Greater => {
                self.best = leaf;
                for node in &mut self.nodes {
                    node.standing.versus_best = Ordering::Equal;
                }
            }
        }
    }

    /// Keeps an automorphism, and leaves the subtree that it maps to one already seen.
    fn record(&mut self, moves: Moves, nodes: usize) {
        self.orbits.join(&moves);
        self.generators.push(moves);
        self.nodes.truncate(nodes);
    }

    /// Maps a leaf's vertices to those that stand alone in the same places now, and moves as few
    /// others as it can. So an exchange of two small parts is found without going down to a leaf.
    fn automorphism_from(&self, leaf: &[u32]) -> Option<Moves> {
        let alone = self.partition.cells().filter(|(_, cell)| cell.len() == 1);
        let pairs = alone.map(|(at, cell)| (leaf[at], cell[0]));
        let mut moves: Moves = pairs.filter(|(u, v)| u != v).collect();
        let mut image: Vec<u32> = (0..leaf.len() as u32).collect();
        let mut is_image = vec![false; leaf.len()];
        for &(u, v) in &moves {
            (image[u as usize], is_image[v as usize]) = (v, true);
        }
        for index in 0..moves.len() {
            let (start, mut end) = moves[index];
            if !is_image[start as usize] {
                while image[end as usize] != end {
                    end = image[end as usize];
                }
                image[end as usize] = start;
                moves.push((end, start));
            }
        }
        let keeps_edges = |&(u, v): &(u32, u32)| {
            let [from, to] = [u, v].map(|v| &self.graph.arcs[v as usize]);
            let has = |&(w, colour): &(u32, u32)| to.binary_search(&(image[w as usize], colour));
            from.len() == to.len() && from.iter().all(|arc| has(arc).is_ok())
        };
        moves.iter().all(keeps_edges).then_some(moves)
    }
}

/// The arcs of `graph` when its vertices are numbered in the given order.
fn written(graph: &Coloured, vertices: &[u32]) -> Vec<u64> {
    let mut place = vec![0; vertices.len()];
    vertices
        .iter()
        .zip(0u64..)
        .for_each(|(&v, at)| place[v as usize] = at);
    let mut words = Vec::new();
    for &u in vertices {
        let (start, arcs) = (words.len(), graph.arcs[u as usize].iter());
        words.extend(arcs.map(|&(v, colour)| place[v as usize] << 32 | u64::from(colour)));
        words[start..].sort_unstable();
        words.push(u64::MAX);
    }
    words
}

/// Disjoint sets, each known by its least element.
pub struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(n: usize) -> Self {
        Self((0..n as u32).collect())
    }

    pub fn least(&mut self, mut v: u32) -> u32 {
        while self.0[v as usize] != v {
            self.0[v as usize] = self.0[self.0[v as usize] as usize];
            v = self.0[v as usize];
        }
        v
    }

    pub fn join(&mut self, pairs: &[(u32, u32)]) {
        for &(u, v) in pairs {
            let (u, v) = (self.least(u), self.least(v));
            self.0[u.max(v) as usize] = u.min(v);
        }
    }
}
