//! The order in which the vertices are added, chosen from the last backwards.
//!
//! Any order gives the right classes. A good one keeps the group large for as long as it can, and
//! gives no vertex many earlier neighbours.

use crate::classes::symmetry::canonical::DisjointSets;
use crate::classes::symmetry::quotient::TwinQuotient;
use crate::classes::symmetry::skeleton::Skeleton;

/// All signs of this many edges can be tried, however little symmetry helps.
const FEW_EDGES: usize = 16;
/// The most vertices that get a step of their own for being fixed along with another.
const MAX_FOLLOWERS: usize = 256;
pub const MAX_REACH: usize = 8;

/// The addition of one vertex.
pub struct Step {
    pub vertex: usize,
    /// Its images under the automorphisms that fix all later vertices.
    pub orbit: Vec<usize>,
    /// For each of its links to earlier vertices, the component of those that the link enters.
    pub components: Vec<u32>,
    /// Closed walks of twice this length see the shortest cycles near it.
    pub reach: usize,
}

pub struct Chain {
    /// In the order of addition.
    pub skeleton: Skeleton,
    /// The number of vertices before the first step. Only the identity fixes all the others.
    pub front: usize,
    pub steps: Vec<Step>,
}

impl Chain {
    /// Vertices with few neighbours come last, or else those of the shortest orbits. The second suits
    /// a few rows over many twins, which tell each choice by a count.
    pub fn new(mut skeleton: Skeleton, has_short_orbits_last: bool) -> Self {
        let n = skeleton.order();
        let mut front = n;
        // By the names of the vertices: the orbit of each that is taken, and those that could move.
        let (mut taken, mut could_move) = (Vec::<Vec<usize>>::new(), Vec::new());
        loop {
            let (orbit, sizes) = orbits(&skeleton, front);
            let size = |v: usize| sizes[orbit[v]];
            let earlier = |v: usize| skeleton.0[v].split(front).0;
            let few = if has_short_orbits_last { n } else { FEW_EDGES };
            let cost = |&v: &usize| (earlier(v).len().max(few), size(v), earlier(v).len());
            let moving = || (0..front).filter(|&v| size(v) > 1);
            let Some(base) = moving().rev().min_by_key(cost) else {
                break;
            };
            // A vertex that has just become fixed would bring signs into the front, where no
            // symmetry reduces them. It is taken too, unless it tells moving vertices apart.
            let name = |v: usize| skeleton.0[v].name;
            let is_idle = |&v: &usize| {
                size(v) == 1
                    && could_move.binary_search(&name(v)).is_ok()
                    && earlier(v).iter().all(|link| size(link.to as usize) == 1)
            };
            let mut leaving: Vec<usize> = (0..front).filter(is_idle).take(MAX_FOLLOWERS).collect();
            taken.extend(leaving.iter().rev().map(|&v| vec![name(v)]));
            taken.push(
                moving()
                    .filter(|&v| orbit[v] == orbit[base])
                    .map(name)
                    .collect(),
            );
            leaving.insert(0, base);
            could_move.extend(moving().map(name));
            could_move.sort();
            could_move.dedup();
            let staying = (0..front).filter(|v| !leaving.contains(v));
            let order: Vec<usize> = staying
                .chain(leaving.iter().copied())
                .chain(front..n)
                .collect();
            front -= leaving.len();
            skeleton = skeleton.reordered(&order);
        }
        let mut places: Vec<(usize, usize)> = skeleton.0.iter().map(|v| v.name).zip(0..).collect();
        places.sort_unstable();
        let place = |name: usize| places[places.partition_point(|&(other, _)| other < name)].1;
        let (mut components, mut steps) = (DisjointSets::new(n), Vec::new());
        for vertex in 0..n {
            let earlier = skeleton.0[vertex].split(vertex).0;
            if vertex >= front {
                let orbit = taken.pop().expect("one for each step");
                steps.push(Step {
                    vertex,
                    orbit: orbit.into_iter().map(place).collect(),
                    components: earlier
                        .iter()
                        .map(|link| components.least(link.to))
                        .collect(),
                    reach: reach(&skeleton, vertex),
                });
            }
            earlier
                .iter()
                .for_each(|link| components.join(&[(link.to, vertex as u32)]));
        }
        Self {
            skeleton,
            front,
            steps,
        }
    }

    /// The number of free signs that the steps choose.
    pub fn free_signs(&self) -> usize {
        self.steps
            .iter()
            .map(|step| step.free_signs(&self.skeleton))
            .sum()
    }
}

impl Step {
    pub fn free_signs(&self, skeleton: &Skeleton) -> usize {
        let mut entered = self.components.clone();
        entered.sort_unstable();
        entered.dedup();
        let own_loop = skeleton.0[self.vertex].signed_loop;
        self.components.len() - entered.len() + usize::from(own_loop.is_some())
    }
}

/// For the first `order` vertices: a number for the orbit of each, and the size of each orbit.
fn orbits(skeleton: &Skeleton, order: usize) -> (Vec<usize>, Vec<usize>) {
    let twins = TwinQuotient::new(skeleton, order, None);
    let least = twins.symmetry().orbit;
    let orbit: Vec<usize> = twins.set.iter().map(|&set| least[set] as usize).collect();
    let mut sizes = vec![0; least.len()];
    orbit.iter().for_each(|&orbit| sizes[orbit] += 1);
    (orbit, sizes)
}

/// The depth at which a breadth-first search from `root`, over no later vertex, closes a cycle.
fn reach(skeleton: &Skeleton, root: usize) -> usize {
    let mut is_seen = vec![false; root + 1];
    is_seen[root] = true;
    let mut layer = vec![(root, root)];
    for depth in 1..MAX_REACH {
        for (u, parent) in std::mem::take(&mut layer) {
            for v in skeleton.0[u]
                .split(root + 1)
                .0
                .iter()
                .map(|link| link.to as usize)
            {
                if v != parent && std::mem::replace(&mut is_seen[v], true) {
                    return depth;
                }
                layer.extend((v != parent).then_some((v, u)));
            }
        }
    }
    if layer.is_empty() { 1 } else { MAX_REACH }
}
