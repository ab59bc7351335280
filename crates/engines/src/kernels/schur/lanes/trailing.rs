//! The choice of the last vertices to eliminate: as many free signs among as few vertices as possible.

use super::leaf::ORDER as MIN_ORDER;
use crate::classes::cube::SignChoices;
use crate::classes::cycle_space::Span;
use crate::graph::Adjacency;

/// The search holds dense matrices of this order at most.
pub const MAX_ORDER: usize = 40;

pub struct TrailingBlock {
    /// The last to be eliminated comes first.
    pub vertices: Vec<usize>,
    /// The inner signs, each joining a vertex to itself or to one before it, in the order of those.
    pub inner: Vec<usize>,
    /// Modelled operations for each class.
    work: f64,
}

impl TrailingBlock {
    /// The best of up to `tries` greedy tails with at most `limit` inner signs.
    pub fn choose(sign_choices: &SignChoices, limit: usize, tries: usize) -> Self {
        let adjacency = Adjacency::new(sign_choices.matrix);
        let choices = |v: usize| {
            adjacency
                .arcs(v)
                .filter(|&(_, edge)| sign_choices.vectors[edge] != 0)
                .count()
        };
        let mut roots: Vec<usize> = (0..adjacency.order()).collect();
        roots.sort_by_cached_key(|&v| std::cmp::Reverse(choices(v)));
        let tails = roots
            .into_iter()
            .take(tries)
            .map(|root| Self::grow(sign_choices, &adjacency, root, limit));
        tails
            .min_by(|a, b| a.work.total_cmp(&b.work))
            .expect("the matrix has a vertex")
    }

    fn grow(sign_choices: &SignChoices, adjacency: &Adjacency, root: usize, limit: usize) -> Self {
        let (n, vectors) = (adjacency.order(), &sign_choices.vectors);
        // The vectors modulo the signs taken so far, so that a gain needs no look at those.
        let mut rests = Vec::from_iter(
            vectors
                .iter()
                .map(|&vector| sign_choices.quotient.reduced(vector)),
        );
        let mut span = Span::default();
        let mut tail = Self {
            vertices: Vec::with_capacity(MAX_ORDER),
            inner: Vec::with_capacity(limit),
            work: 0.0,
        };
        let mut chosen = vec![false; n];
        let mut touched = vec![0usize; n];
        let (mut next, has_loops) = (Some(root), sign_choices.matrix.loops() > 0);
        while let Some(vertex) = next {
            chosen[vertex] = true;
            tail.vertices.push(vertex);
            for (neighbour, edge) in adjacency.arcs(vertex) {
                touched[neighbour] += usize::from(vectors[edge] != 0);
                let allowed =
                    chosen[neighbour] && (neighbour != vertex || tail.vertices.len() > MIN_ORDER);
                if allowed && tail.inner.len() < limit && rests[edge] != 0 {
                    let taken = rests[edge];
                    rests
                        .iter_mut()
                        .for_each(|rest| *rest = (*rest).min(*rest ^ taken));
                    tail.inner.push(edge);
                }
            }
            let order = tail.vertices.len();
            tail.work += (order * order * order) as f64 / (1u64 << tail.inner.len()) as f64;

            let wanted = tail.inner.len() < limit && order < MAX_ORDER;
            // Prefer signs now, then a step that closes a cycle next, then any signs at all.
            let mut best: Option<(usize, Option<usize>, usize, usize)> = None;
            // Only a vertex beside the trailing block or with a loop can bring a sign now, so those go first.
            let is_near = |v: &usize| touched[*v] > 0 || has_loops;
            let candidates = (0..n).filter(|&v| !chosen[v] && (wanted || order < MIN_ORDER));
            let (near, far) = (
                candidates.clone().filter(is_near),
                candidates.filter(|v| !is_near(v)),
            );
            for v in near.chain(far) {
                if !is_near(&v) && best.is_some_and(|(most, ..)| most > 0) {
                    break;
                }
                let arcs = || adjacency.arcs(v).filter(|&(_, edge)| vectors[edge] != 0);
                let down = arcs().filter(|&(u, _)| chosen[u] || (u == v && order >= MIN_ORDER));
                let now = span.gain(down.map(|(_, edge)| rests[edge]));
                if best.is_some_and(|(most, ..)| now < most) {
                    continue;
                }
                let closing = arcs()
                    .filter(|&(u, _)| !chosen[u])
                    .map(|(u, _)| touched[u])
                    .max();
                if best.is_none_or(|(most, closest, ..)| (now, closing) >= (most, closest)) {
                    let ever = span.gain(arcs().map(|(_, edge)| rests[edge]));
                    best = best
                        .max((ever > 0 || order < MIN_ORDER).then_some((now, closing, ever, v)));
                }
            }
            next = best.map(|(.., v)| v);
        }
        tail
    }
}
