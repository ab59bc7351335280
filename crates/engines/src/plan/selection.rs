//! The switching classes that meet a criterion, by the engines that count them.

use std::ops::ControlFlow;

use fearless_simd::Level;
use rand::RngExt;

use super::settle;
use crate::classes::cube::scattered;
use crate::classes::cycle_space::{MAX_RANK, free_edges};
use crate::classes::function::{ClassFunction, Verdict};
use crate::classes::scaling::shortened;
use crate::graph::Matrix;
use crate::integer::ones;
use crate::kernels::judge::{BLOCK, Judge};
use crate::kernels::schur::frontier::Frontier;
use crate::kernels::schur::walk_plan::WalkPlan;
use crate::kernels::starts::{KernelUnits, Subject};
use crate::kernels::units::{Member, Units};
use crate::prove::{self, Criterion, Query};
use crate::random::stream;

/// A walk of more seconds than this is taken only where random classes would rarely meet the bound.
const LONG_WALK: f64 = 1e3;
const RARE: f64 = 1e-5;

/// The classes of a connected matrix that meet a criterion, in independent units of a few
/// milliseconds. What each unit holds, and in what order, depends on the input alone.
pub struct Selection(Way);

enum Way {
    Nothing,
    Units(Box<dyn Units>),
    Endless(Box<Endless>),
}

impl Selection {
    /// For a connected matrix that is positive where it takes signs.
    pub fn new(matrix: &Matrix, query: &Query) -> Self {
        let (scaled, criterion) = match &query.criterion {
            Criterion::Within(threshold) => {
                let (scaled, threshold) = prove::rescaled(matrix, threshold);
                (scaled, Criterion::Within(threshold))
            }
            other => (shortened(matrix).0, other.clone()),
        };
        let at_sight = prove::settled(&scaled, &criterion, query.diagonal);
        let subject = Subject::new(
            scaled,
            query.diagonal,
            ClassFunction::Meets(criterion.clone()),
            true,
        );
        let (offer, level) = (subject.offer(), crate::simd::level());
        if at_sight.or_else(|| settle::verdict(&subject, offer.cost)) == Some(false) {
            return Self(Way::Nothing);
        }
        let pays = |course: &WalkPlan| {
            course.cost < offer.cost && (course.cost < LONG_WALK || course.share() < RARE)
        };
        Self(
            match WalkPlan::find(&subject, offer.cost, f64::INFINITY).filter(pays) {
                Some(course) => Way::Units(Box::new(Frontier::new(&subject, course, level))),
                None if subject.rank <= MAX_RANK => Way::Units(Box::new(KernelUnits::new(
                    &subject,
                    offer.method,
                    None,
                    level,
                ))),
                None => Way::Endless(Box::new(Endless {
                    free: free_edges(matrix, query.diagonal),
                    judge: Judge::new(&criterion, query.diagonal),
                    matrix: subject.matrix,
                    level,
                })),
            },
        )
    }

    pub fn units(&self) -> u128 {
        match &self.0 {
            Way::Nothing => 0,
            Way::Units(units) => units.count(),
            Way::Endless(_) => (1 << MAX_RANK) / BLOCK as u128,
        }
    }

    /// Visits each class of a unit that meets the criterion or is undecided.
    pub fn run(
        &self,
        unit: u128,
        visit: &mut dyn FnMut(Member) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match &self.0 {
            Way::Nothing => ControlFlow::Continue(()),
            Way::Units(units) => units.select(unit, visit),
            Way::Endless(endless) => endless.select(unit, visit),
        }
    }
}

/// The first 2^120 classes of a matrix that has more, which no reader will outlast. They differ in
/// their first free signs, and the other signs are seeded random ones.
struct Endless {
    matrix: Matrix,
    free: Vec<usize>,
    judge: Judge,
    level: Level,
}

impl Endless {
    fn select(
        &self,
        unit: u128,
        visit: &mut dyn FnMut(Member) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut words, mut rng) = (
            vec![0; self.matrix.size()],
            stream(0, &[b"endless", &unit.to_le_bytes()]),
        );
        self.free[MAX_RANK..]
            .iter()
            .for_each(|&edge| words[edge] = rng.random());
        for place in 0..BLOCK {
            let class = scattered(unit * BLOCK as u128 + place as u128) % (1 << MAX_RANK);
            ones(class).for_each(|bit| words[self.free[bit]] |= 1 << place);
        }
        let verdicts = self
            .judge
            .block(self.level, &self.matrix, &words, BLOCK)
            .into_iter()
            .enumerate();
        verdicts
            .filter(|&(_, verdict)| verdict != Verdict::Fails)
            .try_for_each(|(place, verdict)| {
                visit(Member {
                    negative: &prove::signing(&words, place),
                    decided: verdict == Verdict::Holds,
                })
            })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::graph::{Diagonal, Forest, Part};
    use crate::kernels::starts::Method;
    use crate::prove::plain;
    use crate::simd::test_levels;
    use crate::testing::{any_criterion, any_matrix, cases, graph};

    /// The signings that all units yield, in their order.
    fn members(units: &dyn Units) -> Vec<Vec<bool>> {
        let mut members = Vec::new();
        for unit in 0..units.count() {
            let _ = units.select(unit, &mut |member| {
                assert!(member.decided);
                members.push(member.negative.to_vec());
                ControlFlow::Continue(())
            });
        }
        members
    }

    #[test]
    fn every_engine_lists_each_class_that_holds_once_and_alike_on_every_level() {
        cases("selection", 80, |rng| {
            let whole = if rng.random_ratio(1, 8) {
                graph(rng, 7, 17)
            } else {
                any_matrix(rng, 8, 13)
            };
            let diagonal = [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)];
            let Some(part) = Part::components(&whole).last() else {
                return;
            };
            let (matrix, criterion) = (
                part.matrix.made_positive(diagonal == Diagonal::Signed),
                any_criterion(rng),
            );
            let (forest, free) = (Forest::new(&matrix), free_edges(&matrix, diagonal));
            let signing = |class: u32| {
                let mut negative = vec![false; matrix.size()];
                (0..free.len()).for_each(|bit| negative[free[bit]] = class >> bit & 1 == 1);
                negative
            };
            let holds =
                |negative: &Vec<bool>| plain::holds(&matrix.signed(negative), &criterion).unwrap();
            let expected = BTreeSet::from_iter((0..1 << free.len()).map(signing).filter(holds));
            let check = |members: &[Vec<bool>]| {
                let normal = members
                    .iter()
                    .map(|negative| forest.normal_signing(&matrix, |edge| negative[edge]));
                assert_eq!(
                    (BTreeSet::from_iter(normal), members.len()),
                    (expected.clone(), expected.len()),
                    "{matrix:?} {criterion:?}"
                );
            };
            let subject = &Subject::new(
                matrix.clone(),
                diagonal,
                ClassFunction::Meets(criterion.clone()),
                true,
            );
            let method = subject.fast_method().unwrap_or(Method::Each);
            let lists = test_levels()
                .into_iter()
                .map(|level| members(&KernelUnits::new(subject, method, None, level)));
            let lists = Vec::from_iter(lists);
            check(&lists[0]);
            assert!(lists.iter().all(|list| *list == lists[0]));
            if let Some(course) = WalkPlan::find(subject, 1.0, 1.0) {
                check(&members(&Frontier::new(
                    subject,
                    WalkPlan {
                        cost: 0.01,
                        ..course
                    },
                    crate::simd::level(),
                )));
            }
            let query = Query {
                criterion: criterion.clone(),
                diagonal,
            };
            match Selection::new(&matrix, &query).0 {
                Way::Units(units) => check(&members(&*units)),
                _ => check(&[]),
            }
        });
    }

    #[test]
    fn the_first_units_of_a_large_graph_hold_distinct_classes_that_meet_the_bound() {
        for n in [100, 300] {
            // A cycle with a chord at each vertex: a cubic graph.
            let chords = (0..n)
                .step_by(2)
                .map(|v| (v, (7 * v + 5) % n))
                .filter(|&(u, v)| (u + 1) % n != v && (v + 1) % n != u);
            let matrix =
                Matrix::from_edges(n, (0..n).map(|v| (v, (v + 1) % n)).chain(chords)).unwrap();
            let query = crate::prove::Question::new(crate::prove::Property::Ramanujan)
                .unwrap()
                .pose(&matrix)
                .unwrap();
            let (selection, forest, mut seen) = (
                Selection::new(&matrix, &query),
                Forest::new(&matrix),
                BTreeSet::new(),
            );
            let listing = (0..8).try_for_each(|unit| {
                selection.run(unit, &mut |member| {
                    let budget = &mut crate::budget::Budget::unlimited();
                    assert_eq!(
                        prove::holds(&matrix.signed(member.negative), &query.criterion, budget),
                        Ok(true)
                    );
                    assert!(
                        seen.insert(forest.normal_signing(&matrix, |edge| member.negative[edge]))
                    );
                    if seen.len() < 70 {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                })
            });
            assert!(listing.is_break());
        }
    }
}
