//! What a verb answers for one matrix. Every verb meets its engine here, or in `listing`.

use std::sync::Arc;

use super::matrix_kind::Places;
use super::parallel::Meter;
use super::pose::Poser;
use super::price::Priced;
use super::table::row::bound_cell;
use super::table::threshold::threshold_text;
use super::task::questions;
use super::verb::{Request, Verb};
use super::work::Answer;
use crate::algebra::real::Real;
use crate::algebra::spectrum::{Spectrum, spectra, spectrum};
use crate::canonical::{Canonical, canonical};
use crate::enumerate::{Class, UpTo};
use crate::error::Result;
use crate::graph::{Diagonal, Matrix};
use crate::lift::{lift, two_lift};
use crate::prove::{Bound, Property, Query, Question};
use crate::solve::{Certificate, certify_minimum, certify_posed};
use crate::solve::{Finding, Frustration, Inspection, Optimum, Solvability};
use crate::solve::{find_posed, frustration, inspect_with, maximize, minimize, solvability};
use crate::stop;

pub struct Reply {
    /// The place of its verb in the request.
    pub verb: usize,
    /// What eigenvalues were held against. A tally has its own.
    pub bound: Option<Arc<BoundText>>,
    pub outcome: Outcome,
    /// If the request asks for one: it, or why there is none.
    pub certificate: Option<Box<Result<Certificate>>>,
}

pub enum Outcome {
    /// With the threshold.
    Tally(Answer, Option<Real>),
    Finding(Finding),
    Optimum(Box<Optimum>),
    /// Some consecutive classes.
    Classes(Vec<Class>, ClassFacts),
    /// With the verdicts `bounded` and `radius`, if there is a bound.
    Inspection(Box<Inspection>, Option<[Option<bool>; 2]>),
    Spectrum(Spectrum),
    Canonical(Canonical),
    Frustration(Frustration),
    Solvability(Solvability),
    Lift(Matrix),
}

/// Each list has an entry for each class, or is empty if it is not asked for.
#[derive(Default)]
pub struct ClassFacts {
    pub spectra: Vec<Spectrum>,
    /// `None` where the budget does not prove the frustration index.
    pub indices: Vec<Option<usize>>,
}

/// A bound and its value for one matrix. The first two are empty if the property has its own bound.
pub struct BoundText {
    /// In lowest terms, and safe in a spreadsheet.
    pub cell: String,
    pub typed: String,
    pub value: String,
}

impl BoundText {
    pub(super) fn new(question: &Question, threshold: &Real) -> Self {
        Self {
            cell: bound_cell(question),
            typed: question.bound().map(Bound::as_typed).unwrap_or_default(),
            value: threshold_text(threshold),
        }
    }

    pub(super) fn posed(question: &Question, query: &Query) -> Option<Arc<Self>> {
        Some(Self::new(question, &query.criterion.threshold()?.t).into())
    }
}

impl Request {
    /// Adds the replies of all verbs, none of which is `enumerate`. An error ends them.
    pub fn answer(&self, matrix: &Matrix, meter: &Meter, replies: &mut Vec<Reply>) -> Result<()> {
        let mut poser = Poser::new(matrix);
        // All are priced first, so that a hopeless one is refused at once.
        let mut prices = Vec::with_capacity(self.verbs.len());
        for task in self.verbs.iter().filter_map(Verb::task) {
            prices.push(self.settings.price(&mut poser, task)?);
        }
        let cost: u64 = prices.iter().map(Priced::cost).sum();
        stop::check_before(cost.saturating_mul(1000));
        meter.plan(1, cost);
        let mut prices = prices.into_iter();
        for (index, verb) in self.verbs.iter().enumerate() {
            match verb.task().and_then(|_| prices.next()) {
                Some(priced) => replies.push(tally(index, priced, meter)?),
                None => self.answer_verb(index, &mut poser, meter, replies)?,
            }
        }
        meter.finish_rows(1);
        Ok(())
    }

    pub(super) fn answer_verb(
        &self,
        index: usize,
        poser: &mut Poser,
        meter: &Meter,
        replies: &mut Vec<Reply>,
    ) -> Result<()> {
        let (graph, effort, kind) = (poser.matrix, self.effort(), self.verbs[index].matrix());
        let matrix = &*kind.of(graph);
        let places = Places::new(kind, graph, matrix);
        let restore = |negative: &mut _| places.iter().for_each(|places| places.restore(negative));
        let (is_certified, mut certificate) = (self.certificate.is_some(), None);
        let mut reply = |bound, outcome| {
            replies.push(Reply {
                verb: index,
                bound,
                outcome,
                certificate: None,
            })
        };
        match &self.verbs[index] {
            Verb::Tally(task) => {
                let priced = self.settings.price(poser, task)?;
                replies.push(tally(index, priced, meter)?);
            }
            Verb::Find {
                question, decide, ..
            } => {
                let all_signed = question.diagonal() == Diagonal::Signed || matrix.loops() == 0;
                // A matching decides this, and the budget would only go on the signing.
                let effort = match question.property() {
                    Property::Invertible if *decide && all_signed => effort.with_budget(0),
                    _ => effort,
                };
                let query = poser.pose(question, kind)?;
                let mut finding = find_posed(matrix, &query, &effort)?;
                certificate =
                    is_certified.then(|| certify_posed(matrix, &query, &finding, &effort));
                finding.negative.iter_mut().for_each(restore);
                reply(
                    BoundText::posed(question, &query),
                    Outcome::Finding(finding),
                );
            }
            &Verb::Optimize {
                objective,
                maximize: is_greatest,
                diagonal,
                ..
            } => {
                let search = if is_greatest { maximize } else { minimize };
                let mut best = search(matrix, objective, diagonal, &effort)?;
                certificate = (is_certified && !is_greatest)
                    .then(|| certify_minimum(matrix, objective, diagonal, &best, &effort));
                restore(&mut best.negative);
                reply(None, Outcome::Optimum(best.into()));
            }
            Verb::Enumerate { .. } => unreachable!("classes come as a stream"),
            Verb::Inspect {
                questions: further,
                strict,
                ..
            } => {
                // An inspection lets equality hold, so its verdicts are asked again where it must not.
                let again: &[_] = match strict {
                    true => &[Property::Psd, Property::Ramanujan, Property::RamanujanUpper],
                    false => &[],
                };
                let mut queries = Vec::new();
                for question in questions(again, &[], None, true)?.iter().chain(further) {
                    queries.push(poser.pose(question, kind)?);
                }
                let (mut facts, verdicts) = inspect_with(graph, matrix, &queries, &effort);
                if *strict {
                    let is_definite = facts.inertia.map(|own| own.zero + own.negative == 0);
                    facts.psd = verdicts[0].or(is_definite);
                    (facts.ramanujan, facts.ramanujan_upper) = (verdicts[1], verdicts[2]);
                }
                let bounds = further.len() / 2;
                for (question, at) in further[..bounds].iter().zip(again.len()..) {
                    let within = Some([verdicts[at], verdicts[at + bounds]]);
                    reply(
                        BoundText::posed(question, &queries[at]),
                        Outcome::Inspection(facts.clone().into(), within),
                    );
                }
                if bounds == 0 {
                    reply(None, Outcome::Inspection(facts.into(), None));
                }
            }
            Verb::Spectrum(_) => reply(None, Outcome::Spectrum(spectrum(matrix))),
            Verb::Canonical => reply(None, Outcome::Canonical(canonical(matrix))),
            Verb::Frustration => reply(None, Outcome::Frustration(frustration(matrix, &effort))),
            Verb::Solvability => reply(None, Outcome::Solvability(solvability(matrix)?)),
            &Verb::Lift { own_signs, steps } => {
                let first = own_signs.then(|| two_lift(matrix)).transpose()?;
                let matrix = first.as_ref().unwrap_or(matrix);
                // The lifts of a small graph are not small.
                let order = (matrix.order() as u64) << steps.min(16);
                stop::check_before(order.saturating_pow(3).saturating_mul(16));
                let seed = self.settings.design.seed;
                reply(None, Outcome::Lift(lift(matrix, steps, seed)?));
            }
        }
        if let Some((reply, certificate)) = replies.last_mut().zip(certificate) {
            reply.certificate = Some(certificate.into());
        }
        Ok(())
    }
}

fn tally(verb: usize, priced: Priced, meter: &Meter) -> Result<Reply> {
    let threshold = priced.threshold.clone();
    Ok(Reply {
        verb,
        bound: None,
        certificate: None,
        outcome: Outcome::Tally(priced.answer(meter)?, threshold),
    })
}

impl Reply {
    /// The signings that it holds, as `Matrix::signed` takes them.
    pub fn signings(&self) -> Vec<&[bool]> {
        match &self.outcome {
            Outcome::Finding(finding) => Vec::from_iter(finding.negative.as_deref()),
            Outcome::Optimum(best) => vec![&best.negative],
            Outcome::Frustration(found) => vec![&found.negative],
            Outcome::Classes(classes, _) => {
                Vec::from_iter(classes.iter().map(|class| &class.negative[..]))
            }
            _ => Vec::new(),
        }
    }

    /// Adds the facts that are asked of its classes. That is most of the work of listing them, so
    /// it is left to whichever thread is free.
    pub(super) fn complete(&mut self, request: &Request, matrix: &Matrix) {
        let (
            &Verb::Enumerate {
                up_to,
                spectrum: has_spectra,
                frustration: has_indices,
                matrix: kind,
                ..
            },
            Outcome::Classes(classes, facts),
        ) = (&request.verbs[self.verb], &mut self.outcome)
        else {
            return;
        };
        if has_spectra {
            let signed = |class: &Class| kind.of(&matrix.signed(&class.negative)).into_owned();
            facts.spectra = spectra(&Vec::from_iter(classes.iter().map(signed)));
        }
        for Class { negative, .. } in classes.iter_mut().filter(|_| has_indices) {
            stop::check();
            let found = frustration(&matrix.signed(negative), &request.effort());
            facts.indices.push(found.index());
            if up_to != UpTo::Nothing {
                (negative.iter_mut().zip(found.negative)).for_each(|(own, cut)| *own ^= cut);
            }
        }
    }
}
