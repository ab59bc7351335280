//! Nested dissection: a small set of vertices that cuts the graph in halves, and one for each half.
//!
//! Eliminating those sets last saves a third or more of the work on a large expander of low degree.
//! A first cut follows a smoothed random vector, and simulated annealing then shortens it.

use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;

use crate::graph::adjacency::Adjacency;
use crate::random::stream;

/// Cutting the graph into smaller parts than eighths gains almost nothing.
const DEPTH: u8 = 3;

/// The passes that smooth the vector, and how far each overshoots the mean of the neighbours.
const SMOOTHING: (usize, f32) = (30, 1.4);

/// Of 256, the chance in the first round of a move that lengthens the cut by one: in a short
/// annealing, and in one long enough to recover from it.
const WARMTH: (usize, usize) = (8, 24);

const CUT: u8 = 2;

/// For each vertex, a stage that is later the earlier a cut has taken it, or 0. Each of the
/// `rounds` of annealing has a move for every vertex of the cut.
pub fn stages(adjacency: &Adjacency, rounds: usize) -> Vec<u8> {
    let (n, mut rng) = (adjacency.order(), stream(0, &[b"dissection"]));
    let (mut stages, mut parts) = (vec![0; n], vec![Vec::from_iter(0..n)]);
    for stage in (1..=DEPTH).rev() {
        for vertices in std::mem::take(&mut parts) {
            let sides = Piece::new(adjacency, &vertices).bisected(rounds, &mut rng);
            let with = |side| {
                vertices
                    .iter()
                    .zip(&sides)
                    .filter(move |pair| *pair.1 == side)
                    .map(|pair| *pair.0)
            };
            with(CUT).for_each(|v| stages[v] = stage);
            parts.extend([with(0).collect(), with(1).collect()]);
        }
    }
    stages
}

/// An induced subgraph, with its vertices numbered from 0.
struct Piece {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Piece {
    fn new(adjacency: &Adjacency, vertices: &[usize]) -> Self {
        let mut places = vec![u32::MAX; adjacency.order()];
        (0..)
            .zip(vertices)
            .for_each(|(place, &v)| places[v] = place);
        let mut piece = Self {
            starts: vec![0],
            neighbours: Vec::new(),
        };
        for &v in vertices {
            let others = adjacency
                .neighbours(v)
                .filter(|&u| u != v)
                .map(|u| places[u]);
            piece
                .neighbours
                .extend(others.filter(|&place| place != u32::MAX));
            piece.starts.push(piece.neighbours.len() as u32);
        }
        piece
    }

    fn around(&self, v: usize) -> impl Iterator<Item = usize> + Clone {
        let own = &self.neighbours[self.starts[v] as usize..self.starts[v + 1] as usize];
        own.iter().map(|&u| u as usize)
    }

    /// The side of each vertex: 0, 1 or [`CUT`]. No edge joins the first two.
    fn bisected(&self, rounds: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
        let n = self.starts.len() - 1;
        let mut heights = Vec::from_iter((0..n).map(|_| rng.random::<f32>() - 0.5));
        for _ in 0..SMOOTHING.0 {
            crate::stop::check();
            for v in 0..n {
                let count = self.starts[v + 1] - self.starts[v];
                let mean = self.around(v).map(|u| heights[u]).sum::<f32>() / count.max(1) as f32;
                heights[v] += SMOOTHING.1 * (mean - heights[v]);
            }
            let mean = heights.iter().sum::<f32>() / n as f32;
            let scale = heights
                .iter()
                .fold(1e-20, |largest, height| (height - mean).abs().max(largest))
                .recip();
            heights
                .iter_mut()
                .for_each(|height| *height = (*height - mean) * scale);
        }
        let mut sorted = heights.clone();
        let middle = if n == 0 {
            0.0
        } else {
            *sorted.select_nth_unstable_by(n / 2, f32::total_cmp).1
        };
        let mut sides = Vec::from_iter(heights.iter().map(|&height| u8::from(height < middle)));
        let mut cut = Vec::new();
        for v in 0..n {
            if sides[v] != CUT && self.around(v).any(|u| sides[u] == 1 - sides[v]) {
                sides[v] = CUT;
                cut.push(v as u32);
            }
        }
        self.anneal(&mut sides, cut, rounds, rng);
        sides
    }

    /// A move takes a vertex of the cut to one side, and its neighbours on the other into the cut.
    fn anneal(&self, sides: &mut [u8], mut cut: Vec<u32>, rounds: usize, rng: &mut ChaCha8Rng) {
        let mut sizes = [0, 1].map(|side| sides.iter().filter(|&&own| own == side).count());
        let slack = sides.len() / 5;
        for round in (0..rounds).rev() {
            crate::stop::check();
            let warmth = ((rounds / 16).clamp(WARMTH.0, WARMTH.1) * round / rounds) as u32;
            for _ in 0..cut.len() {
                let bits = rng.next_u32();
                let (at, side) = (
                    ((u64::from(bits) * cut.len() as u64) >> 32) as usize,
                    (bits & 1) as u8,
                );
                let Some(&v) = cut.get(at) else { return };
                let pulled = self
                    .around(v as usize)
                    .filter(|&u| sides[u] == 1 - side)
                    .count();
                let is_allowed = pulled < 2 || pulled == 2 && (bits >> 1) % 256 < warmth;
                if !is_allowed || sizes[usize::from(side)] > sizes[usize::from(1 - side)] + slack {
                    continue;
                }
                sides[cut.swap_remove(at) as usize] = side;
                sizes[usize::from(side)] += 1;
                sizes[usize::from(1 - side)] -= pulled;
                for u in self.around(v as usize) {
                    if sides[u] == 1 - side {
                        sides[u] = CUT;
                        cut.push(u as u32);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Matrix;
    use crate::graph::order::fill::{eliminate, in_stages};
    use crate::testing::{cases, matchings};

    #[test]
    fn dissection_saves_a_fifth_of_the_work_on_a_cubic_graph() {
        cases("dissection", 1, |rng| {
            let matrix = Matrix::from_edges(3000, matchings(rng, 3000, 3)).unwrap();
            let adjacency = Adjacency::new(&matrix);
            let dissected =
                in_stages(&adjacency, &[], &stages(&adjacency, 120), usize::MAX).unwrap();
            let plain = eliminate(&matrix, &[], usize::MAX).unwrap();
            assert!(5 * dissected.operations() < 4 * plain.operations());
        });
    }
}
