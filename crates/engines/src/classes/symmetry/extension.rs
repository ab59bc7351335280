//! Orbits under a large group that are too many to hold: each unit adds the last vertices itself.
//!
//! Let v be the new vertex, O its orbit under the group of the larger subgraph, and F any function
//! of the classes that this group keeps. Colour the vertices by anything that isomorphisms keep, and
//! let m be the number of vertices of O that have the least colour in O. Each vertex of O is as often
//! among them as any other, so the sum of F over all classes is |O| times the sum of F/m over those in
//! which v is. That drops all but one class in |O|, and never compares two. It holds whatever the
//! colours are worth, if the parents are orbits of a group that fixes v.

use std::sync::Arc;

use fearless_simd::Level;
use num_integer::Integer;

use super::group::{Pattern, StabiliserChain};
use super::growth::{self, Step};
use super::orbits::{Acted, Orbits, Shape, Stage};
use crate::classes::cost;
use crate::classes::cube::OuterSigning;
use crate::route::Outcome::Taken;
use crate::routes;
use crate::simd::dispatch;

struct Extension {
    level: Level,
    step: Step,
    vertex: usize,
    orbit: u128,
    denominator: u128,
}

/// The least common multiple of all the numbers m that an orbit allows.
fn denominator(orbit: u128) -> u128 {
    (1..=orbit.count_ones().into()).fold(1, |multiple: u128, m| multiple.lcm(&m))
}

/// The orbits for `target`, with as many vertices left to the units as it takes for the listing of
/// the rest to be `is_quick`. The weights of a matrix with `rank` free signs must still fit.
pub fn representatives(
    level: Level,
    acted: Acted,
    mut pattern: Pattern,
    (target, rank): (StabiliserChain, usize),
    is_quick: &dyn Fn(&StabiliserChain) -> bool,
) -> Orbits {
    let mut group = target;
    let (mut removed, mut room) = (Vec::new(), u128::MAX >> rank);
    while !is_quick(&group) {
        let orbits = group.orbits().into_iter();
        let candidates = |orbit: &u128| {
            f64::from(orbit.count_ones()) * pattern.crowding(group.subset ^ 1 << orbit.ilog2())
        };
        let Some(orbit) = orbits.min_by(|a, b| candidates(a).total_cmp(&candidates(b))) else {
            break;
        };
        let (vertex, finer) = (orbit.ilog2() as usize, pattern.keeping(group.subset));
        room /= denominator(orbit) / u128::from(orbit.count_ones());
        if room == 0 {
            break;
        }
        let smaller = finer.stabiliser(group.subset ^ 1 << vertex);
        removed.push((std::mem::replace(&mut group, smaller), vertex, orbit));
        pattern = finer;
    }
    let subset = group.subset;
    let mut orbits = growth::representatives(level, acted, &pattern, group);
    if orbits.subset != subset {
        return orbits;
    }
    for (group, vertex, orbit) in removed.into_iter().rev() {
        routes::STREAMED_GROWTH.note(Taken, true);
        let step = Step::new(acted, &orbits, &group);
        (orbits.subset, orbits.edges) = (group.subset, step.chords().to_vec());
        orbits.stages.push(Arc::new(Extension {
            level,
            step,
            vertex,
            orbit,
            denominator: denominator(orbit),
        }));
    }
    orbits
}

impl Stage for Extension {
    fn shape(&self) -> Shape {
        let size = self.orbit.count_ones();
        Shape {
            bits: self.step.bits(),
            share: 1.0 / f64::from(size),
            seconds: cost::CANDIDATE + cost::NORMAL_FORM / f64::from(size),
            scale: self.denominator / u128::from(size),
        }
    }

    fn child(&self, parent: OuterSigning, number: u128) -> Option<OuterSigning> {
        let (class, form) = (self.step.child(parent, number), &self.step.normal_form);
        let (signs, ties) =
            dispatch!(self.level, simd => form.if_least(simd, class, self.vertex, self.orbit))?;
        Some(OuterSigning {
            signs,
            weight: parent.weight * (self.denominator / u128::from(ties)),
        })
    }
}
