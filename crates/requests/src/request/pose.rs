//! Settles the thresholds that a graph determines, `cover` and `matching`, once for all its rows.

use std::collections::HashMap;
use std::sync::Mutex;

use super::matrix_kind::MatrixKind;
use super::parallel::locked;
use super::task::Task;
use crate::algebra::real::Real;
use crate::error::Result;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Bound, Criterion, Property, Query, Question, Sides, Threshold};

/// The vertices and edges of all graphs whose thresholds a [`Shelf`] keeps.
const SHELF_SIZE: usize = 1 << 19;

type Settled = Vec<(Bound, (Diagonal, MatrixKind), Threshold)>;

/// Poses questions of one graph.
pub struct Poser<'a> {
    pub matrix: &'a Matrix,
    settled: Settled,
}

impl<'a> Poser<'a> {
    pub fn new(matrix: &'a Matrix) -> Self {
        Self {
            matrix,
            settled: Vec::new(),
        }
    }

    /// What a task holds eigenvalues against, if anything.
    pub fn threshold(&mut self, task: &Task) -> Result<Option<Real>> {
        let query = task
            .question()
            .map(|question| self.pose(question, task.matrix))
            .transpose()?;
        Ok(query.and_then(|query| Some(query.criterion.threshold()?.t.clone())))
    }

    pub fn pose(&mut self, question: &Question, kind: MatrixKind) -> Result<Query> {
        let afresh = || question.pose(&kind.of(self.matrix));
        let Some(bound) = question.bound().filter(|bound| bound.number().is_none()) else {
            return afresh();
        };
        let diagonal = question.diagonal();
        let mut settled = self.settled.iter();
        let Some((.., known)) =
            settled.find(|known| (&known.0, known.1) == (bound, (diagonal, kind)))
        else {
            let query = afresh()?;
            let threshold = query.criterion.threshold().cloned();
            self.settled
                .extend(threshold.map(|threshold| (bound.clone(), (diagonal, kind), threshold)));
            return Ok(query);
        };
        // The number is the same for one side of the spectrum and for both.
        let threshold = Threshold {
            sides: match question.property() {
                Property::Bounded => Sides::Upper,
                _ => Sides::Both,
            },
            strict: question.is_strict(),
            ..known.clone()
        };
        Ok(Query {
            criterion: Criterion::Within(threshold),
            diagonal,
        })
    }
}

/// Carries the thresholds of a run's first graphs from its plan to its work, in bounded memory.
#[derive(Default)]
pub struct Shelf(Mutex<(HashMap<u64, Settled>, usize)>);

impl Shelf {
    /// `graph` is its position in the experiment.
    pub fn put(&self, graph: u64, poser: Poser) {
        if poser.settled.is_empty() {
            return;
        }
        let (kept, size) = &mut *locked(&self.0);
        if *size < SHELF_SIZE {
            *size += poser.matrix.order() + poser.matrix.size() + 1;
            kept.insert(graph, poser.settled);
        }
    }

    pub fn take<'a>(&self, graph: u64, matrix: &'a Matrix) -> Poser<'a> {
        let settled = locked(&self.0).0.remove(&graph).unwrap_or_default();
        Poser { matrix, settled }
    }
}
