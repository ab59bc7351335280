//! Proved eigenvalue bounds for many signings of one matrix, a component at a time.
//!
//! Each component gets a layout for its factor, a checker, and a strategy that feeds the checker.

mod layout;
mod strategy;

use fearless_simd::Level;

pub use self::layout::Layouts;
use self::layout::{Layout, MAX_ENTRIES};
use self::strategy::InFronts;
use super::checker::{Checker, Verdicts};
use super::cost::too_large;
use super::rounded::Rounded;
use super::scaling::rescaled;
use super::threshold::Threshold;
use crate::algebra::lanes::Lanes;
use crate::budget::{Budget, Spent};
use crate::error::Result;
use crate::graph::order::fill::eliminate;
use crate::graph::{Diagonal, Matrix, Part};

const ADVICE: &str = "`sample --lanczos` (`lanczos = true` in a config) needs only linear memory, \
                      and errs with a chance of at most 1e-6";

/// Decides a [`Threshold`] for signings of one matrix.
pub struct Definiteness {
    /// The components whose verdict depends on the signs. `None` if one always fails.
    components: Option<Vec<Component>>,
}

struct Component {
    /// The number of each edge in the whole matrix.
    edges: Vec<u32>,
    checker: Checker,
    /// `None` for a factor in lanes.
    fronts: Option<Box<InFronts>>,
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
        let (level, words) = (crate::simd::level(), vec![0; signed.size()]);
        let sides = component.checker.open(level, &words, 1).sides().len();
        budget.pay(each.saturating_mul(sides as u64))?;
        // Which near misses floating point leaves depends on the CPU, so they must not change the budget.
        let left = &mut Budget(budget.0);
        component
            .verdicts(level, &words, 1, &mut Vec::new(), left)
            .on(0)
            .ok_or(Spent)
    }

    pub fn verdicts(
        &self,
        level: Level,
        words: &[u64],
        wanted: u64,
        buffer: &mut Vec<Lanes>,
    ) -> Verdicts {
        Verdicts::on_all(self.components.as_deref(), wanted, |component, wanted| {
            component.verdicts(level, words, wanted, buffer, &mut Budget::unlimited())
        })
    }
}

impl Component {
    fn new((matrix, threshold): (Matrix, Threshold), edges: Vec<u32>, layout: Layout) -> Self {
        let rounded = Rounded::new(&matrix, threshold.sides);
        let (lanes, fronts) = match layout {
            Layout::Lanes(pattern) => (Some(pattern), None),
            Layout::Fronts(factoriser) => (None, Some(factoriser)),
        };
        Self {
            edges,
            fronts: fronts
                .as_ref()
                .map(|fronts| InFronts::new(&rounded, fronts).into()),
            checker: Checker::new(&rounded, &threshold, lanes, fronts),
        }
    }

    fn verdicts(
        &self,
        level: Level,
        words: &[u64],
        wanted: u64,
        buffer: &mut Vec<Lanes>,
        budget: &mut Budget,
    ) -> Verdicts {
        let words = Vec::from_iter(self.edges.iter().map(|&edge| words[edge as usize]));
        let mut docket = self.checker.open(level, &words, wanted);
        match &self.fronts {
            None => strategy::in_lanes(&self.checker, &mut docket, buffer),
            Some(fronts) => fronts.work_on(&self.checker, &mut docket, buffer),
        }
        docket.close(budget)
    }
}
