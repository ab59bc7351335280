//! Signings whose short even cycles are negative, and what a bound says of the rows.
//!
//! Entry (u, v) of A² is a sum over the paths u–w–v. If there are just two, they cancel when their
//! cycle is negative, which is a linear equation over GF(2). A signing that solves many such equations
//! has a small trace of A⁴, and so is a good start. Where a row is as long as the bound on the spectral
//! radius, it is orthogonal to all others, so its equations must all hold.

use std::collections::VecDeque;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::problem::Problem;
use crate::budget::Budget;
use crate::classes::cycle_space::Span;
use crate::graph::{Adjacency, Forest, Matrix};

/// More paths than this would take too much memory.
const MAX_PATHS: u64 = 1 << 23;

/// The steps for listing a path and using its equation, and for one look at it while annealing.
const PATH_STEPS: (u64, u64) = (100, 8);

const MAX_SWEEPS: u64 = 400;

/// The paths of `N` edges between two vertices, for each two that have any.
struct Paths<const N: usize> {
    edges: Vec<[u32; N]>,
    /// For each path, the number of its two ends.
    ends: Vec<u32>,
}

impl<const N: usize> Paths<N> {
    /// Those with an end that is `wanted`. `None` if they are too many.
    fn new(
        adjacency: &Adjacency,
        wanted: &dyn Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Option<Self> {
        let degrees = (0..adjacency.order()).map(|v| adjacency.degree(v) as u64);
        let most = degrees.fold(0u64, |sum, d| {
            sum.saturating_add(d.saturating_pow(N as u32) / 2)
        });
        (most <= MAX_PATHS.min(budget.0 / PATH_STEPS.0))
            .then(|| budget.charge(most * PATH_STEPS.0))?;
        let (mut edges, mut ends, mut pairs) = (Vec::new(), Vec::new(), 0);
        let (mut reached, mut longer) = (Vec::new(), Vec::new());
        for u in 0..adjacency.order() {
            crate::stop::check();
            // The last vertex, the one before it, and the edges.
            reached.push((u, u, [0; N]));
            for step in 0..N {
                for (w, before, mut path) in reached.drain(..) {
                    for (v, edge) in adjacency
                        .arcs(w)
                        .filter(|arc| ![u, w, before].contains(&arc.0))
                    {
                        path[step] = edge as u32;
                        longer.push((v, w, path));
                    }
                }
                std::mem::swap(&mut reached, &mut longer);
            }
            reached.retain(|&(v, ..)| v > u && (wanted(u) || wanted(v)));
            reached.sort_unstable();
            for pair in reached.chunk_by(|a, b| a.0 == b.0) {
                edges.extend(pair.iter().map(|own| own.2));
                ends.resize(edges.len(), pairs);
                pairs += 1;
            }
            reached.clear();
        }
        Some(Self { edges, ends })
    }

    fn by_ends(&self) -> impl Iterator<Item = &[[u32; N]]> {
        let mut rest = &self.edges[..];
        let counts = self.ends.chunk_by(|a, b| a == b).map(<[u32]>::len);
        counts.map_while(move |count| rest.split_off(..count))
    }

    /// The closed walks that two paths make, where there is no third.
    fn cycles(&self) -> Vec<&[u32]> {
        let twos = self.by_ends().filter(|paths| paths.len() == 2);
        twos.map(<[_]>::as_flattened).collect()
    }
}

/// A signing of a connected matrix that makes many `cycles` negative, and whether it is proved that
/// none makes them all so.
///
/// A spanning tree is positive. A cycle with one open edge settles it, and where there is no such cycle
/// an edge becomes an unknown. So each edge is a sum of unknowns, with bit 0 for the constant.
fn solved(matrix: &Matrix, cycles: &[&[u32]], rng: &mut ChaCha8Rng) -> (Vec<bool>, bool) {
    let (forest, mut through) = (Forest::new(matrix), vec![Vec::new(); matrix.size()]);
    for (number, cycle) in cycles.iter().enumerate() {
        cycle
            .iter()
            .for_each(|&edge| through[edge as usize].push(number));
    }
    let mut sums: Vec<Option<u128>> = vec![None; matrix.size()];
    let mut open = Vec::from_iter(cycles.iter().map(|cycle| cycle.len()));
    let (mut equations, mut unknowns, mut is_impossible) = (Span::default(), 1, false);
    let (mut ready, mut has_guessed) = (VecDeque::new(), false);
    let total = |cycle: usize, sums: &[Option<u128>]| {
        let known = cycles[cycle].iter().filter_map(|&edge| sums[edge as usize]);
        known.fold(1, |total, sum| total ^ sum)
    };
    let tree = (0..matrix.size()).filter(|&edge| forest.contains[edge]);
    let mut next = tree.chain(0..matrix.size());
    let tree_size = forest.size();
    for settled in 0..matrix.size() {
        let mut waiting = std::iter::from_fn(|| ready.pop_front_if(|_| settled >= tree_size));
        let (edge, sum) = match waiting.find(|&cycle: &usize| open[cycle] == 1) {
            Some(cycle) => {
                let edge = cycles[cycle]
                    .iter()
                    .find(|&&edge| sums[edge as usize].is_none());
                (
                    *edge.expect("one edge is open") as usize,
                    total(cycle, &sums),
                )
            }
            None => {
                let edge = next
                    .find(|&edge| sums[edge].is_none())
                    .expect("an edge is open");
                let sum = if settled < tree_size {
                    0
                } else if through[edge].is_empty() || unknowns == u128::BITS {
                    has_guessed |= !through[edge].is_empty();
                    rng.random_range(0..2)
                } else {
                    unknowns += 1;
                    1 << (unknowns - 1)
                };
                (edge, sum)
            }
        };
        sums[edge] = Some(sum);
        for &cycle in &through[edge] {
            open[cycle] -= 1;
            ready.extend((open[cycle] == 1).then_some(cycle));
            match (open[cycle] == 0).then(|| equations.reduced(total(cycle, &sums))) {
                Some(1) => is_impossible |= !has_guessed,
                Some(rest) => drop(equations.insert(rest)),
                None => {}
            }
        }
    }
    let values = rng.random::<u128>() | 1;
    let negates = |(edge, sum): (usize, Option<u128>)| {
        let sum = equations.reduced(sum.expect("all are settled"));
        !matrix.is_loop(edge) && ((sum & values).count_ones() % 2 == 1) != matrix.is_negative(edge)
    };
    (
        sums.into_iter().enumerate().map(negates).collect(),
        is_impossible,
    )
}

/// Whether it is proved that under no signing are the rows of greatest degree orthogonal to all
/// others. For a connected matrix with entries ±1 and no loops.
pub fn rules_out_orthogonal_rows(
    problem: &Problem,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> bool {
    let (adjacency, degree) = (&problem.adjacency, problem.matrix.max_degree());
    Paths::<2>::new(adjacency, &|v| adjacency.degree(v) == degree, budget).is_some_and(|paths| {
        paths.by_ends().any(|own| own.len() % 2 == 1)
            || solved(problem.matrix, &paths.cycles(), rng).1
    })
}

/// A signing, and whether its rows seem to be orthogonal. `None` if there are no short even cycles.
pub fn signing(
    problem: &Problem,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Option<(Vec<bool>, bool)> {
    let (matrix, paths) = (
        problem.matrix,
        Paths::<2>::new(&problem.adjacency, &|_| true, budget)?,
    );
    let (mut negative, is_orthogonal) = if paths.by_ends().any(|own| own.len() > 1) {
        let (mut negative, _) = solved(matrix, &paths.cycles(), rng);
        let is_orthogonal = anneal(problem, &paths, &mut negative, rng, budget);
        (negative, is_orthogonal && matrix.loops() == 0)
    } else {
        let paths = Paths::<3>::new(&problem.adjacency, &|_| true, budget)?;
        let cycles = Some(paths.cycles()).filter(|cycles| !cycles.is_empty())?;
        (solved(matrix, &cycles, rng).0, false)
    };
    (negative.iter_mut().zip(&problem.base)).for_each(|(own, base)| *own |= base);
    Some((negative, is_orthogonal))
}

/// Lowers the sum of the squares in A² off the diagonal, and says whether it reached zero.
///
/// A move negates a set of edges that has the opposite of each in any of the cycles, so those stay as
/// they are. In a product of graphs, these are the copies of one edge of a factor.
fn anneal(
    problem: &Problem,
    paths: &Paths<2>,
    negative: &mut [bool],
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> bool {
    let (m, weights) = (negative.len(), problem.signed_weights(negative));
    let opposites = paths
        .cycles()
        .into_iter()
        .flat_map(|own| [(own[0], own[3]), (own[1], own[2])]);
    let mut opposites =
        Vec::from_iter(opposites.map(|(e, f)| (e.min(f) as usize, e.max(f) as usize)));
    opposites.sort_unstable();
    opposites.dedup();
    let moves = Forest::new(&Matrix::from_edges(m, opposites).expect("they differ")).components;

    let mut terms = Vec::from_iter(
        paths
            .edges
            .iter()
            .map(|&[e, f]| weights[e as usize] * weights[f as usize]),
    );
    let (mut sums, mut counts) = (vec![0.0; terms.len()], vec![0; terms.len()]);
    for (&ends, term) in paths.ends.iter().zip(&terms) {
        (sums[ends as usize], counts[ends as usize]) =
            (sums[ends as usize] + term, counts[ends as usize] + 1);
    }
    let mut through = vec![Vec::new(); m];
    for (path, edges) in paths.edges.iter().enumerate() {
        if counts[paths.ends[path] as usize] > 2 {
            edges
                .iter()
                .for_each(|&edge| through[edge as usize].push(path as u32));
        }
    }
    let looks = through.iter().map(Vec::len).sum::<usize>() as u64;
    let mut negate = |edges: &[usize], sums: &mut [f64]| {
        let mut rise = 0.0;
        for &path in edges.iter().flat_map(|&edge| &through[edge]) {
            let (term, sum) = (
                &mut terms[path as usize],
                &mut sums[paths.ends[path as usize] as usize],
            );
            rise += 4.0 * *term * (*term - *sum);
            (*sum, *term) = (*sum - 2.0 * *term, -*term);
        }
        rise
    };
    let mut energy: f64 = sums.iter().map(|sum| sum * sum).sum();
    let (mut least, mut current) = (energy, negative.to_vec());
    let steps = PATH_STEPS.1 * (2 * looks + m as u64);
    let sweeps = if looks == 0 {
        0
    } else {
        MAX_SWEEPS.min(budget.0 / steps)
    };
    for sweep in (0..sweeps).rev() {
        if least < 1e-9 {
            break;
        }
        crate::stop::check();
        budget.charge(steps);
        for edges in &moves {
            // Near a solution a move costs 4 for each path, and the search freezes at about a tenth of that.
            let size = edges.iter().map(|&edge| through[edge].len()).sum::<usize>() as f64;
            let temperature = size * (0.15 + 0.45 * sweep as f64 / sweeps as f64);
            let rise = negate(edges, &mut sums);
            if rise > -temperature * libm::log(rng.random()) {
                negate(edges, &mut sums);
                continue;
            }
            edges
                .iter()
                .for_each(|&edge| current[edge] ^= !problem.matrix.is_loop(edge));
            energy += rise;
            if energy < 1e-9 {
                break;
            }
        }
        if energy < least {
            least = energy;
            negative.copy_from_slice(&current);
        }
    }
    least < 1e-9
}
