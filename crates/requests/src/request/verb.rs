//! A request that has passed its checks: the things to ask of each graph, and how hard to try.

use std::fmt;
use std::path::PathBuf;

use super::matrix_kind::MatrixKind;
use super::task::{Settings, Task};
use crate::algebra::spectrum;
use crate::enumerate::UpTo;
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Matrix};
use crate::prove::Question;
use crate::solve::{Effort, Objective};

/// One spectrum may take an hour.
const MAX_SPECTRUM_STEPS: u64 = 3600 * 1_000_000_000;

#[derive(Debug, Clone)]
pub struct Request {
    pub verbs: Vec<Verb>,
    /// Its design holds the seed of every verb.
    pub settings: Settings,
    /// The steps that one search may take.
    pub budget: u64,
    /// The file for the certificates of its searches.
    pub certificate: Option<PathBuf>,
}

impl Request {
    pub fn effort(&self) -> Effort {
        Effort::default()
            .with_budget(self.budget)
            .with_seed(self.settings.design.seed)
    }
}

/// One thing to ask of a graph.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Verb {
    /// A count, a sample or a distribution. Such work is cut into units, whose tallies add up.
    Tally(Task),
    Find {
        question: Question,
        /// The witnesses are not wanted.
        decide: bool,
        matrix: MatrixKind,
    },
    Optimize {
        objective: Objective,
        maximize: bool,
        diagonal: Diagonal,
        matrix: MatrixKind,
    },
    Enumerate {
        up_to: UpTo,
        question: Option<Question>,
        diagonal: Diagonal,
        spectrum: bool,
        frustration: bool,
        limit: Option<u64>,
        matrix: MatrixKind,
    },
    Inspect {
        /// `bounded` at each bound, and then `radius` at each.
        questions: Vec<Question>,
        strict: bool,
        matrix: MatrixKind,
    },
    Spectrum(MatrixKind),
    Canonical,
    Frustration,
    Solvability,
    Lift {
        /// Whether the lift by the input's signs comes before the steps.
        own_signs: bool,
        steps: u32,
    },
}

impl Verb {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Tally(task) if task.question().is_some() => "count",
            Self::Tally(_) => "distribution",
            Self::Find { .. } => "find",
            Self::Optimize { maximize: true, .. } => "maximize",
            Self::Optimize { .. } => "minimize",
            Self::Enumerate { .. } => "enumerate",
            Self::Inspect { .. } => "inspect",
            Self::Spectrum(_) => "spectrum",
            Self::Canonical => "canonical",
            Self::Frustration => "frustration",
            Self::Solvability => "solvability",
            Self::Lift { .. } => "lift",
        }
    }

    pub fn task(&self) -> Option<&Task> {
        match self {
            Self::Tally(task) => Some(task),
            _ => None,
        }
    }

    pub fn matrix(&self) -> MatrixKind {
        match *self {
            Self::Tally(Task { matrix, .. })
            | Self::Find { matrix, .. }
            | Self::Optimize { matrix, .. }
            | Self::Enumerate { matrix, .. }
            | Self::Inspect { matrix, .. }
            | Self::Spectrum(matrix) => matrix,
            _ => MatrixKind::Adjacency,
        }
    }

    /// Only `inspect` has more than one.
    pub fn questions(&self) -> &[Question] {
        match self {
            Self::Tally(task) => task.question().map_or(&[], std::slice::from_ref),
            Self::Find { question, .. } => std::slice::from_ref(question),
            Self::Enumerate { question, .. } => question.as_slice(),
            Self::Inspect { questions, .. } => questions,
            _ => &[],
        }
    }

    pub fn question(&self) -> Option<&Question> {
        self.questions().first()
    }

    /// An inspection has a row for each bound, and a run stores one for each verb.
    pub fn one_for_each_row(&self) -> Vec<Self> {
        let &Self::Inspect {
            ref questions,
            strict,
            matrix,
        } = self
        else {
            return vec![self.clone()];
        };
        let bounds = (questions.len() / 2).max(1);
        let at_bound = |bound| Self::Inspect {
            questions: questions
                .iter()
                .skip(bound)
                .step_by(bounds)
                .cloned()
                .collect(),
            strict,
            matrix,
        };
        (0..bounds).map(at_bound).collect()
    }

    /// Whether the budget limits its work.
    pub fn has_budget(&self) -> bool {
        matches!(
            self,
            Self::Find { .. }
                | Self::Optimize { .. }
                | Self::Inspect { .. }
                | Self::Frustration
                | Self::Enumerate {
                    frustration: true,
                    ..
                }
        )
    }

    /// Refuses at once what has neither a price nor a budget, and could not finish or be right.
    pub fn check_reach(&self, matrix: &Matrix) -> Result<()> {
        let is_positive_loop = |edge| matrix.is_loop(edge) && !matrix.is_negative(edge);
        match self {
            Self::Enumerate {
                up_to: UpTo::Isomorphism,
                matrix: MatrixKind::Laplacian,
                ..
            } if (0..matrix.size()).any(is_positive_loop) => Err(Error::input(
                "the Laplacian does not show a positive loop, so --matrix laplacian cannot list this graph's signings up to isomorphism",
            )),
            Self::Enumerate { spectrum: true, .. }
                if spectrum::steps(&self.matrix().of(matrix)) > MAX_SPECTRUM_STEPS =>
            {
                Err(Error::input(
                    "one exact spectrum would take over an hour; leave out --spectrum, and give the signings to `inspect`",
                ))
            }
            _ => Ok(()),
        }
    }
}

/// With `{:#}`, a bound is shown as it was typed.
impl fmt::Display for Verb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let asked = match self {
            Self::Tally(task) => return task.fmt(f),
            Self::Find { question, .. } => Some(question),
            Self::Enumerate { question, .. } => question.as_ref(),
            _ => None,
        };
        f.write_str(self.name())?;
        if let Some(question) = asked {
            f.write_str(" ")?;
            Task::from(question.clone()).fmt(f)?;
        }
        match self {
            Self::Enumerate { up_to, .. } => write!(f, " up to {up_to}")?,
            Self::Optimize { objective, .. } => write!(f, " {objective}")?,
            _ => {}
        }
        match self.matrix() {
            MatrixKind::Adjacency => Ok(()),
            MatrixKind::Laplacian => f.write_str(", laplacian"),
        }
    }
}
