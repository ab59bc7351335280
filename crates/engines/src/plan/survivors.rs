//! Orbits for an eigenvalue bound that few classes meet.
//!
//! A class of a subgraph that misses the bound has no extension that meets it (interlacing). So the
//! subgraph can grow through the surviving orbits alone, far beyond where all could be listed.

use crate::classes::cost::{self, Rates};
use crate::classes::symmetry::group::{Pattern, StabiliserChain};
use crate::classes::symmetry::growth::{Step, chain};
use crate::classes::symmetry::normal_form::WIDTH;
use crate::classes::symmetry::orbits::Orbits;
use crate::graph::Matrix;
use crate::integer::ones;
use crate::kernels::subject::Subject;
use crate::prove::{Gauge, Rounded};

/// Testing and placing one class of a subgraph.
const CHILD: f64 = 2.0 * cost::NORMAL_FORM;

/// Grows a subgraph for at most `allowance` seconds. Gives the orbits on the way that leave the
/// least work at these `rates`, and the seconds of that work and of the growth.
pub fn orbits(
    subject: &Subject,
    (pattern, whole): &(Pattern, StabiliserChain),
    rates: Rates,
    allowance: f64,
) -> Option<(Orbits, f64)> {
    let (matrix, threshold) = (&subject.matrix, subject.function.threshold()?);
    let (mut orbits, mut best) = (Orbits::trivial(), None::<(Orbits, f64)>);
    let mut spent = cost::STABILISER * matrix.order() as f64;
    for group in chain(pattern, whole.clone()).into_iter().rev() {
        if group.subset.count_ones() as usize > WIDTH {
            break;
        }
        let step = Step::new(subject.acted(), &orbits, &group);
        let ceiling = best.as_ref().map_or(f64::INFINITY, |(_, cost)| *cost);
        let price = orbits.starts.len() as f64 * cost::power_of_two(step.bits()) * CHILD;
        if spent + price > allowance || price > ceiling {
            break;
        }
        spent += price;
        let vertices = Vec::from_iter(ones(group.subset));
        let part = matrix.induced(&vertices);
        let rounded = Rounded::new(&part, threshold.sides);
        let ([_, t], gauge) = (rounded.doubles(&threshold.t), Gauge::new(&rounded)?);
        let chords = Vec::from_iter(
            step.chords()
                .iter()
                .map(|&edge| within(matrix, &part, &vertices, edge)),
        );
        let may_hold = |class: u128| {
            let mut negative = vec![false; part.size()];
            ones(class).for_each(|bit| negative[chords[bit]] = true);
            !gauge.is_above(&negative, t)
        };
        orbits = step.take(crate::simd::level(), &orbits.starts, &may_hold)?;
        let left = rates.total(
            orbits.starts.len() as f64,
            subject.rank - orbits.edges.len(),
        );
        if left < ceiling {
            best = Some((orbits.clone(), left));
        }
    }
    best.map(|(orbits, left)| (orbits, spent + left))
}

/// The number in `part`, the submatrix on the sorted `vertices`, of an edge of the matrix.
fn within(matrix: &Matrix, part: &Matrix, vertices: &[usize], edge: usize) -> usize {
    let (u, v) = matrix.edge(edge);
    let [u, v] = [u, v].map(|end| vertices.partition_point(|&other| other < end));
    part.edge_between(u, v).expect("the edge is inside")
}
