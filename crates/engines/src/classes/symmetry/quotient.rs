//! The symmetry of the first vertices of a skeleton, with each set of twins taken as one vertex.
//!
//! The later vertices stay where they are, so the links to them are part of a vertex's colour.
//! Under a signing, twins are vertices whose rows are equal or opposite. Signed graphs are switching
//! isomorphic exactly when their 2-lifts are isomorphic by a map that keeps the fibres, so the
//! search then runs on the lift, where set `i` has the two vertices `2i` and `2i + 1`.

use super::canonical::Symmetry;
use super::partition::Coloured;
use super::skeleton::{Link, Skeleton};

/// Weights count from 1, so this colour marks the edge inside each fibre.
const FIBRE: u32 = 0;

pub struct TwinQuotient<'a> {
    skeleton: &'a Skeleton,
    negative: Option<&'a [bool]>,
    /// The set that each vertex is in.
    pub set: Vec<usize>,
    /// For each vertex, whether its row is opposite to that of the first of its set.
    pub is_opposite: Vec<bool>,
    pub sets: Vec<Set>,
}

pub struct Set {
    pub first: usize,
    second: Option<usize>,
    pub size: usize,
    /// The previous set whose vertices would be twins of these if there were no signs.
    previous: Option<usize>,
}

impl<'a> TwinQuotient<'a> {
    /// Among the first `order` vertices, under a signing or with no regard to signs.
    pub fn new(skeleton: &'a Skeleton, order: usize, negative: Option<&'a [bool]>) -> Self {
        let mut twins = Self {
            skeleton,
            negative,
            set: vec![0; order],
            is_opposite: vec![false; order],
            sets: Vec::with_capacity(order),
        };
        let mut latest = vec![None; skeleton.order()];
        for v in 0..order {
            let latest: &mut Option<usize> = &mut latest[skeleton.0[v].twins as usize];
            let found = std::iter::successors(*latest, |&set| twins.sets[set].previous)
                .find_map(|set| Some((set, twins.relation(twins.sets[set].first, v)?)));
            if let Some((set, is_opposite)) = found {
                (twins.set[v], twins.is_opposite[v]) = (set, is_opposite);
                twins.sets[set].second.get_or_insert(v);
                twins.sets[set].size += 1;
            } else {
                twins.set[v] = twins.sets.len();
                twins.sets.push(Set {
                    first: v,
                    second: None,
                    size: 1,
                    previous: latest.replace(twins.set[v]),
                });
            }
        }
        twins
    }

    fn is_negative(&self, edge: usize) -> bool {
        self.negative.is_some_and(|negative| negative[edge])
    }

    fn has_negative_loop(&self, v: usize) -> bool {
        self.skeleton.0[v]
            .signed_loop
            .is_some_and(|edge| self.is_negative(edge))
    }

    /// For twins of the skeleton: whether their signed rows are opposite, if they are still twins.
    fn relation(&self, u: usize, v: usize) -> Option<bool> {
        let Some(negative) = self.negative else {
            return Some(false);
        };
        let row = |u: usize, v: usize| {
            let links = self.skeleton.0[u].links.iter();
            let links = links.take_while(|link| (link.to as usize) < self.set.len());
            links
                .filter(move |link| link.to as usize != v)
                .map(|link| negative[link.edge as usize])
        };
        let mut differences = row(u, v).zip(row(v, u)).map(|(a, b)| a != b);
        // Two vertices with no other neighbour are switched so that their edge is positive.
        let between = || self.skeleton.edge(u, v).is_some_and(|edge| negative[edge]);
        let is_opposite = differences.next().unwrap_or_else(between);
        let are_twins = differences.all(|differs| differs == is_opposite)
            && self.has_negative_loop(u) == self.has_negative_loop(v);
        are_twins.then_some(is_opposite)
    }

    /// The vertices of each set.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.sets.len()];
        self.set
            .iter()
            .enumerate()
            .for_each(|(v, &set)| members[set].push(v));
        members
    }

    /// How the sets can be permuted. With the exchanges of twins, that gives every automorphism.
    pub fn symmetry(&self) -> Symmetry {
        let sheets = 1 + u32::from(self.negative.is_some());
        let mut graph = Coloured {
            colours: Vec::new(),
            arcs: Vec::new(),
        };
        for ((own, set), colour) in (0..).zip(&self.sets).zip(self.colours()) {
            for sheet in 0..sheets {
                let arc = |link: &Link| {
                    let other = self.set[link.to as usize];
                    let sheet = sheet ^ u32::from(self.is_negative(link.edge as usize));
                    (self.sets[other].first == link.to as usize)
                        .then_some((other as u32 * sheets + sheet, link.weight))
                };
                let links = self.skeleton.0[set.first].split(self.set.len()).0;
                let mut arcs: Vec<_> = links.iter().filter_map(arc).collect();
                arcs.extend((sheets == 2).then_some((2 * own + (sheet ^ 1), FIBRE)));
                arcs.sort_unstable();
                graph.colours.push(colour);
                graph.arcs.push(arcs);
            }
        }
        Symmetry::of(&graph, 0)
    }

    /// The rank of each set by all that an automorphism must keep of it.
    fn colours(&self) -> Vec<u32> {
        let key = |set: &Set| {
            let vertex = &self.skeleton.0[set.first];
            let inner = set.second.and_then(|second| {
                let link = vertex.link_to(second)?;
                Some((
                    link.weight,
                    self.is_negative(link.edge as usize) != self.is_opposite[second],
                ))
            });
            let later = vertex.split(self.set.len()).1.iter();
            let later: Vec<_> = later.map(|link| (link.to, link.weight)).collect();
            (
                vertex.colour,
                set.size,
                self.has_negative_loop(set.first),
                inner,
                later,
            )
        };
        let keys: Vec<_> = self.sets.iter().map(key).collect();
        let mut distinct: Vec<_> = keys.iter().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let rank = |key| distinct.partition_point(|&other| other < key) as u32;
        keys.iter().map(rank).collect()
    }
}
