//! Proved eigenvalue bounds for many signings of one matrix, a component at a time.
//!
//! A sparse Cholesky factorisation with its rounding bounded, in singles and then in doubles,
//! proves nearly every verdict. An eigenvalue on the bound or very near it goes to `ties`.

mod filter;
mod ties;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use fearless_simd::Level;

use self::filter::{Filter, Shift};
use self::ties::Ties;
use super::cost::{MAX_CELLS, too_large};
use super::group::{Group, Verdicts};
use super::rounded::Rounded;
use super::scaling::rescaled;
use super::sides::Sides;
use super::threshold::Threshold;
use crate::algebra::cholesky::panels::Pattern;
use crate::algebra::lanes::{ALL, Lanes};
use crate::budget::{Budget, Spent};
use crate::error::Result;
use crate::graph::{Diagonal, Matrix, Part};
use crate::integer::ones;

const ADVICE: &str = "`sample --lanczos` (`lanczos = true` in a config) needs only linear memory, \
                      but proves nothing";

/// The patterns of the factors of one matrix, by the number of the component.
pub type Patterns = HashMap<usize, Arc<Pattern>>;

/// Decides a [`Threshold`] for signings of one matrix.
pub struct Definiteness {
    /// The components whose verdict depends on the signs. `None` if one always fails.
    components: Option<Vec<Component>>,
}

struct Component {
    sides: Sides,
    filter: Filter,
    ties: Ties,
}

impl Definiteness {
    pub fn new(matrix: &Matrix, threshold: &Threshold, diagonal: Diagonal) -> Result<Self> {
        Self::sharing(matrix, threshold, diagonal, &mut Patterns::new())
    }

    /// For one of several thresholds on a matrix, whose `patterns` are worked out only once.
    pub fn sharing(
        matrix: &Matrix,
        threshold: &Threshold,
        diagonal: Diagonal,
        patterns: &mut Patterns,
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
            let pattern = match patterns.entry(*number) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(place) => {
                    let pattern = Pattern::new(&part.matrix, MAX_CELLS);
                    place
                        .insert(pattern.ok_or_else(|| too_large(matrix, ADVICE))?.into())
                        .clone()
                }
            };
            let edges = part.edges(matrix).map(|edge| edge as u32).collect();
            Ok(Component::new(
                rescaled(&part.matrix, threshold),
                edges,
                pattern,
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
        let pattern = Pattern::new(signed, MAX_CELLS.min((budget.0 / 30) as usize)).ok_or(Spent)?;
        let each = pattern.operations() / 3 + 20 * pattern.cells as u64;
        let edges = (0..signed.size() as u32).collect();
        let component = Component::new((signed.clone(), threshold.clone()), edges, pattern.into());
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
    fn new(
        (matrix, threshold): (Matrix, Threshold),
        edges: Vec<u32>,
        pattern: Arc<Pattern>,
    ) -> Self {
        let rounded = Rounded::new(&matrix, threshold.sides);
        Self {
            sides: rounded.sides,
            filter: Filter::new(&rounded, &edges, &threshold.t, pattern),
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
        for &side in self.sides.signs() {
            let unproved = wanted & !self.definite_in_singles(level, words, side, wanted, buffer);
            wanted &= !Group::each(words, unproved, |group, lanes| {
                let mut attempt =
                    |shift, lanes| self.filter.run(level, group, side, shift, lanes, buffer);
                let lowered = attempt(Shift::Down, lanes);
                let undecided = lanes & !lowered.factored & !lowered.refuted;
                open |= group.signings(undecided);
                // A tie in a leading submatrix stops the first attempt, even if the whole fails.
                lowered.refuted | attempt(Shift::Up, undecided).refuted
            });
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

    /// Goes on only while it pays, which is while it proves half of what it tries.
    fn definite_in_singles(
        &self,
        level: Level,
        words: &[u64],
        side: f64,
        wanted: u64,
        buffer: &mut Vec<Lanes>,
    ) -> u64 {
        let (mut tried, mut proved) = (0, 0);
        Group::each(words, wanted, |group, lanes| {
            if !self.filter.suits_singles || lanes <= ALL || 2 * proved < tried {
                return 0;
            }
            let definite = self
                .filter
                .definite_in_singles(level, group, side, lanes, buffer);
            tried += lanes.count_ones();
            proved += definite.count_ones();
            definite
        })
    }
}
