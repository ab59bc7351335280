//! Repeated 2-lifts by Ramanujan signings. A step costs a few sampled verdicts on its graph.
//!
//! The spectrum of a 2-lift is that of the graph joined with that of the signed graph (Bilu and
//! Linial), so a signing proved Ramanujan adds no eigenvalue beyond 2√(Δ−1).

use num_traits::{One, Signed};

use crate::algebra::lanes::LANES;
use crate::classes::draw::Signs;
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Forest, Matrix, Part};
use crate::integer::ones;
use crate::prove::cost::{MAX_CELLS, dense_core};
use crate::prove::{Certifier, Property, Query, Question, signing};

/// Random signings tried on a component before giving up. Most signings of most graphs will do.
const TRIES: u64 = 4096;

/// The most vertices and edges, together, that a lift may have.
const MAX_SIZE: f64 = (1 << 25) as f64;

/// Doubles `graph` `steps` times, each time by a 2-lift whose signing is proved Ramanujan.
///
/// Every new eigenvalue has |λ| ≤ 2√(Δ−1), so a Ramanujan graph stays one. So does a simple or a
/// bipartite graph, and a connected graph with a cycle. Vertex `v` lifts to `v` and `v + n`.
///
/// Fails on entries other than 0 and 1, on a lift too large to prove, and where random tries find
/// no signing: a graph that is not bipartite need not have one.
///
/// ```
/// # use signings_engines::api as signings;
/// let k33 = signings::Matrix::from_edges(6, (0..9).map(|pair| (pair / 3, 3 + pair % 3)))?;
/// let lifted = signings::lift(&k33, 4, 1)?;
/// assert_eq!((lifted.order(), lifted.size()), (96, 144));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn lift(graph: &Matrix, steps: u32, seed: u64) -> Result<Matrix> {
    if let Some((u, v)) = graph.edges().find(|&(u, v)| !graph.entry(u, v).is_one()) {
        return Err(Error::input(format!(
            "only graphs can be lifted, but this matrix has an entry {}; --own-signs lifts by the signs of a signed graph",
            graph.entry(u, v)
        )));
    }
    let query = Question::new(Property::Ramanujan)?.pose(graph)?;
    check_reach(graph, steps)?;
    (1..=steps).try_fold(graph.clone(), |graph, step| {
        let negative = ramanujan_signing(&graph, &query, seed)
            .map_err(|error| error.at(format_args!("step {step}")))?;
        Ok(crossed(&graph, &negative))
    })
}

/// The 2-lift that the signs of a signed graph define. Vertex `v` lifts to `v` and `v + n`, and the
/// two copies of each negative edge cross, so a negative loop becomes the edge between the two.
///
/// Its spectrum is that of the graph joined with that of the signed graph. Fails on entries other
/// than 0, 1 and −1.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Matrix, two_lift};
/// let triangle = Matrix::from_integers(3, [(0, 1, 1), (1, 2, 1), (0, 2, -1)])?;
/// let hexagon = Matrix::from_edges(6, (0..6).map(|v| (v, (v + 1) % 6)))?;
/// assert_eq!(two_lift(&triangle)?, hexagon);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn two_lift(signed: &Matrix) -> Result<Matrix> {
    let edges = 0..signed.size();
    if let Some(edge) = edges
        .clone()
        .find(|&edge| !signed.weight(edge).abs().is_one())
    {
        return Err(Error::input(format!(
            "only entries 1 and -1 define a lift, but this matrix has an entry {}; --signs-only drops the weights",
            signed.weight(edge)
        )));
    }
    Ok(crossed(
        signed,
        &Vec::from_iter(edges.map(|edge| signed.is_negative(edge))),
    ))
}

/// Refuses at once what would otherwise be refused after the long steps before it.
fn check_reach(graph: &Matrix, steps: u32) -> Result<()> {
    let degrees = graph.degrees();
    let core_of = |component: &Vec<usize>| {
        let arcs: usize = component.iter().map(|&v| degrees[v]).sum();
        dense_core(component.len() as f64, arcs as f64 / 2.0)
    };
    let core = Forest::new(graph)
        .components
        .iter()
        .map(core_of)
        .fold(0.0, f64::max);
    let size = (graph.order() + graph.size()).max(1) as f64;
    // Lifts of any graph become expanders, as the model assumes. The last is never factored.
    let fits = |&steps: &u32| {
        let last_core = core * (1u64 << steps) as f64 / 2.0;
        size * (1u64 << steps) as f64 <= MAX_SIZE && last_core * last_core / 2.0 <= MAX_CELLS as f64
    };
    let most = (1..).take_while(fits).last().unwrap_or(0);
    // The model says nothing of the graph itself, which may be a grid: the first step finds out.
    if steps > most.max(1) {
        return Err(Error::input(format!(
            "{steps} steps are too many to prove in memory; this graph allows about {most}"
        )));
    }
    Ok(())
}

/// Signs each component by itself: signed together, all would have to be lucky at once.
fn ramanujan_signing(graph: &Matrix, query: &Query, seed: u64) -> Result<Vec<bool>> {
    let mut negative = vec![false; graph.size()];
    for part in Part::in_order(graph) {
        part.copy_signs(
            &connected_signing(&part.matrix, query, seed)?,
            graph,
            &mut negative,
        );
    }
    Ok(negative)
}

/// The first random signing that meets the criterion and, if `graph` has a cycle, lifts it to a
/// connected graph. That loses nothing: no signing has a larger radius than the balanced ones.
fn connected_signing(graph: &Matrix, query: &Query, seed: u64) -> Result<Vec<bool>> {
    let certifier = Certifier::new(graph, query, crate::simd::level()).map_err(|_| {
        Error::input(format!(
            "a proof for {} vertices needs more than 2 GiB; take fewer steps",
            graph.order()
        ))
    })?;
    let is_tree = graph.size() - graph.loops() < graph.order();
    let connects = |negative: &Vec<bool>| {
        is_tree || Forest::new(&crossed(graph, negative)).components.len() == 1
    };
    let signs = Signs::new(graph, Diagonal::Fixed, seed);
    for first in (0..TRIES).step_by(LANES) {
        let mut found = None;
        signs.for_each_block(first..first + LANES as u64, |words, wanted| {
            found = ones(certifier.verdicts(words, wanted).holding())
                .map(|sample| signing(words, sample))
                .find(connects);
        });
        if let Some(negative) = found {
            return Ok(negative);
        }
    }
    Err(Error::failure(format!(
        "none of {TRIES} random signings of a component with {} vertices is Ramanujan, and \
         there may be none; try another --seed, or ask `signings find ramanujan`",
        graph.order()
    )))
}

/// Two copies of `graph`, in which the two copies of each negative edge cross.
fn crossed(graph: &Matrix, negative: &[bool]) -> Matrix {
    let n = graph.order();
    let edges = graph.edges().zip(negative).flat_map(|((u, v), &negative)| {
        let copies = match negative {
            true => [(u, v + n), (u + n, v)],
            false => [(u, v), (u + n, v + n)],
        };
        copies
            .into_iter()
            .take(if negative && u == v { 1 } else { 2 })
    });
    Matrix::from_edges(2 * n, edges).expect("distinct edges lift to distinct edges")
}

#[cfg(test)]
mod tests;
