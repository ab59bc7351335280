//! The largest of a number over the components of a matrix, most of which need only a glance.

use std::cmp::{Ordering, Reverse};
use std::collections::{BinaryHeap, HashSet};

use num_rational::BigRational;

use super::perron;
use super::shape::Shapes;
use crate::algebra::real::{Enclosed, Real};
use crate::budget::{Budget, Spent};
use crate::graph::{Diagonal, Matrix, Part};
use crate::prove::gauge::Gauge;
use crate::prove::magnitudes::ceiling;
use crate::prove::rounded::Rounded;
use crate::prove::sides::Sides;
use crate::prove::{routes, shifted};

/// With up to this many independent cycles, one factorisation costs less than a part's number.
const FEW_CYCLES: usize = 200;

/// One component of each kind, positive wherever it takes signs.
pub fn positive_parts(whole: &Matrix, diagonal: Diagonal) -> Vec<Matrix> {
    let parts = Part::distinct(&whole.made_positive(diagonal == Diagonal::Signed));
    parts.into_iter().map(|(part, _)| part).collect()
}

/// The largest of a number over some parts, or 0 if there are none, and the places of some parts of
/// which at least one has it. The number of a part must not exceed its largest eigenvalue. A
/// part that `is_top` must be [thin](perron), and have that eigenvalue as its number.
pub fn largest(
    parts: &[Matrix],
    is_top: &dyn Fn(&Matrix) -> bool,
    number: &mut dyn FnMut(&Matrix) -> Option<Real>,
) -> Option<(Real, Vec<usize>)> {
    let ceilings = parts
        .iter()
        .map(|part| ceiling(part, Sides::Upper, Diagonal::Fixed));
    let mut order = BinaryHeap::from_iter(ceilings.zip((0..).map(Reverse)));
    let mut contenders: Vec<(Real, usize)> = Vec::new();
    let (mut shapes, mut seen) = (Shapes::default(), HashSet::new());
    while let Some((ceiling, Reverse(at))) = order.pop() {
        let (ceiling, part) = (Real::from(ceiling), &parts[at]);
        if contenders.iter().any(|(x, _)| is_at_most(&ceiling, x)) {
            break;
        } else if contenders.iter().any(|(x, _)| is_plainly_below(part, x))
            || parts.len() > 1 && is_top(part) && !seen.insert(shapes.of(part))
        {
            continue;
        }
        let own = number(part)?;
        if !contenders.iter().any(|(x, _)| is_at_most(&own, x)) {
            contenders.retain(|(x, _)| !is_at_most(x, &own));
            contenders.push((own, at));
        }
    }
    let places = contenders.iter().map(|&(_, at)| at).collect();
    let with_part =
        |(number, at): (Real, usize)| (number, is_top(&parts[at]).then(|| parts[at].clone()));
    let largest = match contenders.len() {
        0 | 1 => contenders
            .pop()
            .map_or_else(Real::zero, |(number, _)| number),
        _ => Real::enclosed(Largest(contenders.into_iter().map(with_part).collect())),
    };
    Some((largest, places))
}

/// False also where that cannot be proved.
fn is_at_most(x: &Real, y: &Real) -> bool {
    x.compare(y, &mut Budget::unlimited())
        .is_ok_and(Ordering::is_le)
}

/// Whether doubles prove the largest eigenvalue to be below `t`.
fn is_plainly_below(part: &Matrix, t: &Real) -> bool {
    routes::GLANCE.is_taken(part.size() < part.order() + FEW_CYCLES) && {
        let (rounded, unsigned) = (Rounded::new(part, Sides::Upper), vec![false; part.size()]);
        let order =
            Gauge::new(&rounded).and_then(|gauge| gauge.compare(&unsigned, rounded.doubles(t)));
        order == Some(Ordering::Less)
    }
}

/// The largest of some numbers that could not be told apart, each with any thin matrix whose largest
/// eigenvalue it is.
#[derive(Debug)]
struct Largest(Vec<(Real, Option<Matrix>)>);

impl Enclosed for Largest {
    fn ends(&self, stage: usize) -> [BigRational; 2] {
        let each = self.0.iter().map(|(number, _)| number.interval(stage));
        each.reduce(|[a, b], [c, d]| [a.max(c), b.max(d)])
            .expect("there are numbers")
    }

    fn top_against(&self, thin: &Matrix, budget: &mut Budget) -> Option<Result<Ordering, Spent>> {
        let mut least = Ok(Ordering::Greater);
        for (number, part) in &self.0 {
            let own = match part {
                Some(part) => perron::compare(thin, part, &number.interval(0), budget),
                None => shifted::compare(thin, Sides::Upper, number, budget),
            };
            if own == Ok(Ordering::Less) {
                return Some(own);
            }
            least = least.and_then(|least| Ok(least.min(own?)));
        }
        Some(least)
    }
}
