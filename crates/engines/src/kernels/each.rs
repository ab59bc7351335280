//! The kernel with no inner signs: each class goes to the ladder of proofs. It serves matrices that
//! are too small or too odd for the others.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::subject::Subject;
use crate::classes::cost::{self, Rates, STEP, power_of_two};
use crate::classes::cube::{Cube, OuterSigning};

use super::judge::{BLOCK, Judge};
use super::kernel::{Kernel, Values, Visit, Votes};
use super::ranker::Ranker;
use super::trial::Trial;
use crate::classes::function::{ClassFunction, UNDECIDED, Verdict};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{BinCertifier, polynomial};

pub struct Each {
    cube: Cube,
    way: Way,
    rate: f64,
}

enum Way {
    Judge(Judge),
    Bins(Box<BinCertifier>),
    Ranks(Ranker),
    Statistic(ClassFunction),
}

impl Each {
    pub fn new(
        cube: Cube,
        diagonal: Diagonal,
        function: &ClassFunction,
        trial: Trial,
        level: Level,
    ) -> Self {
        let way = match function {
            ClassFunction::Meets(criterion) => Way::Judge(Judge::new(criterion, diagonal)),
            ClassFunction::Bin(bins) => {
                Way::Bins(BinCertifier::new(&cube.matrix, bins, diagonal, level).into())
            }
            ClassFunction::Rank => Way::Ranks(Ranker::default()),
            _ => Way::Statistic(function.clone()),
        };
        let rate = Self::rate(&cube.matrix, function, trial);
        Self { cube, way, rate }
    }

    pub fn rates(subject: &Subject) -> Rates {
        let (matrix, classes) = (&subject.matrix, power_of_two(subject.rank));
        let certifiers = match &subject.function {
            ClassFunction::Bin(bins) => 1.0 + classes.min(bins.thresholds.len() as f64 / 2.0),
            _ => 1.0,
        };
        Rates {
            setup: certifiers * cost::certifier_setup(matrix).min(classes * cost::ladder(matrix)),
            start: 0.0,
            class: Self::rate(matrix, &subject.function, subject.trial),
        }
    }

    /// Modelled seconds for one of many classes.
    pub fn rate(matrix: &Matrix, function: &ClassFunction, trial: Trial) -> f64 {
        let criterion = match function {
            ClassFunction::Meets(criterion) => criterion,
            ClassFunction::Bin(_) => return BinCertifier::rate(matrix) + trial.surcharge(),
            ClassFunction::Spectrum(_) if !polynomial::fits(matrix) => return f64::INFINITY,
            ClassFunction::Spectrum(_) => return 2e-6 + STEP * polynomial::steps(matrix) as f64,

            _ => return trial.seconds,
        };
        let rate = Judge::rate(matrix, criterion);
        if function.threshold().is_some() {
            return rate + trial.surcharge();
        }
        // A zero takes a prime for each 23 bits of the determinant, unless a kernel vector is short.
        let bits = (matrix.order() as u64 * matrix.largest_numerator().bits()) as f64;
        rate + trial.share * (rate * (4.0 + bits / 23.0)).min(trial.seconds)
    }

    fn verdicts(&self, level: Level, starts: &[OuterSigning]) -> Vec<Verdict> {
        let classes = Vec::from_iter(starts.iter().map(|start| start.signs));
        match &self.way {
            Way::Judge(judge) => judge.classes(level, &self.cube, &classes),
            _ => unreachable!("a statistic has no verdicts"),
        }
    }
}

impl Kernel for Each {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        self.rate
    }

    fn batch(&self) -> u64 {
        if self.rate < 1e-3 { BLOCK as u64 } else { 1 }
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        if let Way::Bins(certifier) = &self.way {
            let block = |starts: &[OuterSigning]| {
                let classes = Vec::from_iter(starts.iter().map(|start| start.signs));
                (
                    self.cube.words(&classes),
                    u64::MAX >> (BLOCK - starts.len()),
                )
            };
            let places = certifier.places(&Vec::from_iter(starts.chunks(BLOCK).map(block)));
            let mut values = Values::new();
            for (start, place) in starts.iter().zip(places) {
                *values
                    .entry(place.map_or(UNDECIDED.into(), Into::into))
                    .or_default() += start.weight;
            }
            return values;
        } else if let Way::Ranks(ranker) = &self.way {
            let mut values = Values::new();
            ranker.add(level, &self.cube, starts, &mut values);
            return values;
        } else if let Way::Statistic(function) = &self.way {
            let mut values = Values::new();
            for start in starts {
                let value = function.statistic(&self.cube.signed(start.signs));
                *values.entry(value).or_default() += start.weight;
            }
            return values;
        }
        let mut votes = Votes::default();
        for (start, verdict) in starts.iter().zip(self.verdicts(level, starts)) {
            votes.add(verdict, start.weight);
        }
        votes.values(&self.cube, starts)
    }

    fn select(&self, level: Level, starts: &[OuterSigning], visit: Visit) -> ControlFlow<()> {
        let verdicts = self.verdicts(level, starts).into_iter().enumerate();
        verdicts
            .filter(|&(_, verdict)| verdict != Verdict::Fails)
            .try_for_each(|(place, verdict)| visit(place, 0, verdict))
    }
}
