//! Proved eigenvalue bounds for many signings of one matrix, a component at a time.
//!
//! A sparse Cholesky factorisation with its rounding bounded, in singles and then in doubles,
//! proves nearly every verdict. An eigenvalue on the bound or very near it goes to `ties`.

mod filter;
mod large;
mod layout;
mod ties;

use fearless_simd::Level;

use self::filter::{Filter, Shift};
use self::large::Large;
pub use self::layout::Layouts;
use self::layout::{Layout, MAX_ENTRIES};
use self::ties::Ties;
use super::cost::too_large;
use super::group::{Group, Verdicts};
use super::rounded::Rounded;
use super::scaling::rescaled;
use super::sides::Sides;
use super::threshold::Threshold;
use crate::algebra::lanes::{ALL, Lanes};
use crate::budget::{Budget, Spent};
use crate::error::Result;
use crate::graph::order::fill::eliminate;
use crate::graph::{Diagonal, Matrix, Part};
use crate::integer::ones;

const ADVICE: &str = "`sample --lanczos` (`lanczos = true` in a config) needs only linear memory, \
                      but proves nothing";

/// Decides a [`Threshold`] for signings of one matrix.
pub struct Definiteness {
    /// The components whose verdict depends on the signs. `None` if one always fails.
    components: Option<Vec<Component>>,
}

struct Component {
    sides: Sides,
    floats: Floats,
    ties: Ties,
}

enum Floats {
    Lanes(Filter),
    Fronts(Box<Large>),
}

impl Definiteness {
    /// The `layouts` are worked out only once for all thresholds on a matrix.
    pub fn new(
        matrix: &Matrix,
        threshold: &Threshold,
        diagonal: Diagonal,
        layouts: &mut Layouts,
    ) -> Result<Self> {
        let mut open = Vec::new();
        for (number, part) in Part::in_order(matrix).enumerate() {
            match threshold.settled(&part.matrix, diagonal) {
                Some(false) => return Ok(Self { components: None }),
                Some(true) => {}
                None => open.push((number, part)),
            }
        }
        open.sort_by_key(|(_, part)| part.matrix.size());
        let components = open.iter().map(|(number, part)| {
            let layout = layouts.get(*number, &part.matrix);
            let layout = layout.ok_or_else(|| too_large(matrix, ADVICE))?;
            let edges = part.edges(matrix).map(|edge| edge as u32).collect();
            Ok(Component::new(
                rescaled(&part.matrix, threshold),
                edges,
                layout,
            ))
        });
        Ok(Self {
            components: Some(components.collect::<Result<_>>()?),
        })
    }

    /// The verdict on one connected matrix as it is signed.
    pub fn holds_once(
        signed: &Matrix,
        threshold: &Threshold,
        budget: &mut Budget,
    ) -> Result<bool, Spent> {
        budget.pay(1000 * signed.size() as u64)?;
        let elimination =
            eliminate(signed, &[], MAX_ENTRIES.min((budget.0 / 30) as usize)).ok_or(Spent)?;
        let entries = elimination.heights().sum::<u64>() + signed.order() as u64;
        let each = elimination.operations() / 3 + 20 * entries;
        let layout = Layout::of(signed, elimination, true).ok_or(Spent)?;
        let edges = (0..signed.size() as u32).collect();
        let component = Component::new((signed.clone(), threshold.clone()), edges, layout);
        budget.pay(each.saturating_mul(component.sides.signs().len() as u64))?;
        // Which near misses the filter leaves depends on the CPU, so they must not change the budget.
        let (words, left) = (vec![0; signed.size()], &mut Budget(budget.0));
        let verdicts = component.verdicts(crate::simd::level(), &words, 1, &mut Vec::new(), left);
        if verdicts.undecided == 0 {
            Ok(verdicts.holding == 1)
        } else {
            Err(Spent)
        }
    }

    pub fn verdicts(
        &self,
        level: Level,
        words: &[u64],
        wanted: u64,
        buffer: &mut Vec<Lanes>,
    ) -> Verdicts {
        let Some(components) = &self.components else {
            return Verdicts::default();
        };
        components
            .iter()
            .fold(wanted.into(), |so_far: Verdicts, component| {
                let wanted = so_far.holding | so_far.undecided;
                let own =
                    component.verdicts(level, words, wanted, buffer, &mut Budget::unlimited());
                Verdicts {
                    holding: so_far.holding & own.holding,
                    undecided: own.undecided | so_far.undecided & own.holding,
                }
            })
    }
}

impl Component {
    fn new((matrix, threshold): (Matrix, Threshold), edges: Vec<u32>, layout: Layout) -> Self {
        let rounded = Rounded::new(&matrix, threshold.sides);
        Self {
            sides: rounded.sides,
            floats: match layout {
                Layout::Lanes(pattern) => {
                    Floats::Lanes(Filter::new(&rounded, &edges, &threshold.t, pattern))
                }
                Layout::Fronts(fronts) => {
                    Floats::Fronts(Large::new(&rounded, &edges, &threshold.t, fronts).into())
                }
            },
            ties: Ties::new(matrix, edges, threshold),
        }
    }

    fn verdicts(
        &self,
        level: Level,
        words: &[u64],
        mut wanted: u64,
        buffer: &mut Vec<Lanes>,
        budget: &mut Budget,
    ) -> Verdicts {
        let mut open = 0;
        match &self.floats {
            Floats::Lanes(filter) => {
                for &side in self.sides.signs() {
                    wanted &= !refuted(filter, (level, side), (words, wanted), buffer, &mut open);
                }
            }
            Floats::Fronts(large) => {
                let verdicts = large.verdicts(level, words, wanted, buffer);
                (wanted, open) = (verdicts.holding | verdicts.undecided, verdicts.undecided);
            }
        }
        let mut verdicts = Verdicts::from(wanted & !open);
        for signing in ones(wanted & open) {
            match self.ties.holds(words, signing, budget) {
                Ok(holds) => verdicts.holding |= u64::from(holds) << signing,
                Err(Spent) => verdicts.undecided |= 1 << signing,
            }
        }
        verdicts
    }
}

/// The `wanted` signings that are proved to fail on a side. Those without a proof either way become `open`.
fn refuted(
    filter: &Filter,
    (level, side): (Level, f64),
    (words, wanted): (&[u64], u64),
    buffer: &mut Vec<Lanes>,
    open: &mut u64,
) -> u64 {
    // Single precision goes on only while it pays, which is while it proves half of what it tries.
    let (mut tried, mut proved) = (0, 0);
    let definite = Group::each(words, wanted, |group, lanes| {
        if !filter.suits_singles || lanes <= ALL || 2 * proved < tried {
            return 0;
        }
        let definite = filter.definite_in_singles(level, group, side, lanes, buffer);
        tried += lanes.count_ones();
        proved += definite.count_ones();
        definite
    });
    Group::each(words, wanted & !definite, |group, lanes| {
        let mut attempt = |shift, lanes| filter.run(level, group, side, shift, lanes, buffer);
        let lowered = attempt(Shift::Down, lanes);
        let undecided = lanes & !lowered.factored & !lowered.refuted;
        *open |= group.signings(undecided);
        // A tie in a leading submatrix stops the first attempt, even if the whole fails.
        lowered.refuted | attempt(Shift::Up, undecided).refuted
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::algebra::real::Real;
    use crate::prove::{Criterion, plain, signing};
    use crate::simd::test_levels;
    use crate::testing::{
        any_criterion, any_matrix, cases, eigenvalues, graph, matchings, weighted,
    };

    fn in_fronts(matrix: &Matrix, threshold: &Threshold) -> Component {
        let layout =
            Layout::of(matrix, eliminate(matrix, &[], MAX_ENTRIES).unwrap(), true).unwrap();
        assert!(matches!(layout, Layout::Fronts(_)));
        Component::new(
            (matrix.clone(), threshold.clone()),
            (0..matrix.size() as u32).collect(),
            layout,
        )
    }

    #[test]
    fn fronts_agree_with_plain_arithmetic_on_ties_too() {
        cases("fronts", 150, |rng| {
            let (matrix, criterion) = (any_matrix(rng, 14, 30), any_criterion(rng));
            let Criterion::Within(threshold) = &criterion else {
                return;
            };
            let words = Vec::from_iter((0..matrix.size()).map(|_| rng.random()));
            let holds =
                |at| plain::holds(&matrix.signed(&signing(&words, at)), &criterion).unwrap();
            let expected: u64 = (0..4).map(|at| u64::from(holds(at)) << at).sum();
            for level in test_levels().into_iter().filter(|_| matrix.order() > 0) {
                let found = in_fronts(&matrix, threshold).verdicts(
                    level,
                    &words,
                    15,
                    &mut Vec::new(),
                    &mut Budget::unlimited(),
                );
                assert_eq!(found, expected.into(), "{matrix:?} {criterion:?}");
            }
        });
    }

    /// The nearest bounds are within the rounding errors of single precision, on both sides.
    #[test]
    fn fronts_of_several_panels_tell_a_bound_from_an_eigenvalue_beside_it() {
        cases("panels", 1, |rng| {
            let (dense, sparse) = (graph(rng, 230, 2000), matchings(rng, 300, 4));
            for matrix in [
                weighted(rng, &dense, 5, 2),
                Matrix::from_edges(300, sparse).unwrap(),
            ] {
                let words = Vec::from_iter((0..matrix.size()).map(|_| rng.random()));
                let largest = eigenvalues(&matrix.signed(&signing(&words, 0)))[matrix.order() - 1];
                for gap in [1e-2, 1e-6, 1e-7, 1e-8, 1e-10]
                    .into_iter()
                    .flat_map(|gap| [gap, -gap])
                {
                    let t = num_rational::BigRational::from_float(largest * (1.0 + gap)).unwrap();
                    let component =
                        in_fronts(&matrix, &Threshold::at_most(Real::from(t), Sides::Upper));
                    let Floats::Fronts(large) = component.floats else {
                        unreachable!()
                    };
                    for level in test_levels() {
                        let found = large.verdicts(level, &words, 1, &mut Vec::new());
                        let is_excused = found.undecided == 1 && gap.abs() < 1e-9;
                        assert!(is_excused || found == u64::from(gap > 0.0).into(), "{gap}");
                    }
                }
            }
        });
    }
}
