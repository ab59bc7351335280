//! Whether the newest vertex of a class is the one that should have come last.
//!
//! Its rivals are the vertices of its orbit. Sums over closed walks, which switching keeps, rank
//! them cheaply, and a canonical order settles ties. Any ranking that isomorphisms keep is exact.

use super::chain::{MAX_REACH, Step};
use crate::classes::symmetry::partition::mix;
use crate::classes::symmetry::quotient::TwinQuotient;
use crate::classes::symmetry::skeleton::Skeleton;

/// The entry of a vertex on the diagonal of each power of the matrix of signs, modulo 2^64.
type Sums = [i64; 2 * MAX_REACH];

/// How to rank the rivals. It decides only how soon the first classes appear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ranking {
    /// Suits a list that starts from the positive signing and changes the last vertices first.
    MostNegative,
    /// Gives every rival a like chance, whatever the order in which the signings come.
    Scrambled,
}

/// The length of the newest vertex's orbit under the automorphisms of the class, if it wins.
pub fn claim(
    skeleton: &Skeleton,
    step: &Step,
    negative: &[bool],
    ranking: Ranking,
) -> Option<usize> {
    if step.orbit.len() == 1 {
        return Some(1);
    }
    let twins = TwinQuotient::new(skeleton, step.vertex + 1, Some(negative));
    let own = twins.set[step.vertex];
    let firsts = step
        .orbit
        .iter()
        .filter(|&&v| twins.sets[twins.set[v]].first == v);
    let rivals = firsts.map(|&v| twins.set[v]).filter(|&set| set != own);
    let mut walks = Walks::new(skeleton, step, negative);
    let mut sums = |set: usize| walks.closed(twins.sets[set].first);
    let mut tied = vec![own];
    match ranking {
        Ranking::MostNegative => {
            let mut own_sums = None;
            for rival in rivals {
                let own_sums = *own_sums.get_or_insert_with(|| sums(own));
                keep_if_tied(&mut tied, rival, sums(rival).cmp(&own_sums))?;
            }
        }
        Ranking::Scrambled => {
            let mut hash = |set| {
                sums(set)
                    .iter()
                    .fold(1, |hash, &sum| mix(hash ^ sum as u64))
            };
            let own_hash = hash(own);
            let hashes: Vec<_> = rivals.map(|set| (set, hash(set))).collect();
            let all = hashes
                .iter()
                .fold(own_hash, |sum, &(_, hash)| sum.wrapping_add(hash));
            for (rival, hash) in hashes {
                keep_if_tied(&mut tied, rival, mix(hash ^ all).cmp(&mix(own_hash ^ all)))?;
            }
        }
    }
    if tied.len() > 1 {
        tied.sort_unstable();
        let symmetry = twins.symmetry();
        let orbit = |set: usize| symmetry.orbit[2 * set];
        let mut in_order = symmetry.canonical.iter().map(|&v| v as usize / 2);
        let winner = in_order.find(|set| tied.binary_search(set).is_ok());
        winner.filter(|&winner| orbit(winner) == orbit(own))?;
        tied.retain(|&set| orbit(set) == orbit(own));
    }
    Some(tied.len() * twins.sets[own].size)
}

/// `None` if the rival ranks first.
fn keep_if_tied(tied: &mut Vec<usize>, rival: usize, rank: std::cmp::Ordering) -> Option<()> {
    tied.extend(rank.is_eq().then_some(rival));
    rank.is_ge().then_some(())
}

/// Sums the signs of walks from one vertex, in time that depends only on the ball that they reach.
struct Walks<'a> {
    skeleton: &'a Skeleton,
    step: &'a Step,
    negative: &'a [bool],
    /// For each vertex: whether it is in the ball, and the sums for this length and the next.
    ends: Vec<(bool, i64, i64)>,
    ball: Vec<usize>,
}

impl<'a> Walks<'a> {
    fn new(skeleton: &'a Skeleton, step: &'a Step, negative: &'a [bool]) -> Self {
        Self {
            skeleton,
            step,
            negative,
            ends: vec![(false, 0, 0); step.vertex + 1],
            ball: Vec::with_capacity(step.vertex + 1),
        }
    }

    fn closed(&mut self, root: usize) -> Sums {
        let mut sums = [0i64; 2 * MAX_REACH];
        self.ends[root] = (true, 1, 0);
        self.ball.push(root);
        for [odd, even] in sums.as_chunks_mut().0.iter_mut().take(self.step.reach) {
            for at in 0..self.ball.len() {
                let u = self.ball[at];
                let (vertex, sum) = (&self.skeleton.0[u], self.ends[u].1);
                if sum == 0 {
                    continue;
                }
                let mut add = |v: usize, edge: usize| {
                    let (is_reached, _, next) = self.ends.get_mut(v)?;
                    let sign = 1 - 2 * i64::from(self.negative[edge]);
                    *next = next.wrapping_add(sum.wrapping_mul(sign));
                    if !std::mem::replace(is_reached, true) {
                        self.ball.push(v);
                    }
                    Some(())
                };
                vertex.signed_loop.and_then(|edge| add(u, edge));
                let mut links = vertex.links.iter();
                links.try_for_each(|link| add(link.to as usize, link.edge as usize));
            }
            for &v in &self.ball {
                let (_, this, next) = self.ends[v];
                *odd = odd.wrapping_add(this.wrapping_mul(next));
                *even = even.wrapping_add(next.wrapping_mul(next));
                self.ends[v] = (true, next, 0);
            }
        }
        self.ball
            .drain(..)
            .for_each(|v| self.ends[v] = (false, 0, 0));
        sums
    }
}
