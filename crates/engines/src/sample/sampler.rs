//! The fraction of sampled signings that have a property.

use std::ops::Range;

use rayon::prelude::*;

use super::cost::per_sample;
use super::design::Design;
use super::interval::clopper_pearson;
use super::lanczos::{Iterated, VERDICT_ERROR};
use super::stages::Stages;
use crate::algebra::lanes::LANES;
use crate::classes::draw::Signs;
use crate::error::Result;
use crate::graph::Matrix;
use crate::prove::{Bins, Certifier, Criterion, Query, Verdicts};

/// How many sampled signings have a property, and what that says of all signings.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The sampled signings that have the property.
    pub hits: u64,
    /// The sampled signings on which no verdict could be proved. The interval allows for either.
    pub undecided: u64,
    /// All sampled signings.
    pub samples: u64,
    /// The lower end of the Clopper–Pearson interval for the fraction of all signings.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// Whether the verdict on every sample is proved.
    pub certified: bool,
    /// With `lanczos`, a proved bound on the chance that one verdict is wrong, and otherwise 0. The
    /// interval allows for it.
    pub verdict_error: f64,
}

/// The samples that are proved to hold, and those that are left undecided.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hits {
    pub holding: u64,
    pub undecided: u64,
}

impl std::ops::Add for Hits {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            holding: self.holding + other.holding,
            undecided: self.undecided + other.undecided,
        }
    }
}

enum Judge {
    Proved(Certifier),
    Lanczos(Box<Iterated>),
}

/// A prepared estimate: units fixed by the matrix, the question and the design alone.
pub struct Sampler {
    matrix: Matrix,
    criterion: Criterion,
    design: Design,
    signs: Signs,
    judge: Judge,
    stages: Stages,
}

impl Sampler {
    pub fn new(matrix: &Matrix, query: &Query, design: &Design) -> Result<Self> {
        design.check()?;
        let (criterion, diagonal, level) = (
            query.criterion.clone(),
            query.diagonal,
            crate::simd::level(),
        );
        let judge = match criterion.threshold().filter(|_| design.lanczos) {
            Some(threshold) => {
                let bins = Bins {
                    sides: threshold.sides,
                    first: 0,
                    thresholds: vec![threshold.clone()],
                };
                Judge::Lanczos(Iterated::new(matrix, bins, diagonal, design.seed).into())
            }
            None => Judge::Proved(Certifier::expecting(matrix, query, level, design.most())?),
        };
        let seconds = per_sample(matrix, &criterion, design.lanczos);
        Ok(Self {
            matrix: matrix.clone(),
            criterion,
            design: *design,
            signs: Signs::new(matrix, diagonal, design.seed).with_probability(design.negative),
            judge,
            stages: Stages::new(design.looks(), seconds, LANES as u64),
        })
    }

    /// The number of units in all stages together.
    pub fn units(&self) -> u64 {
        self.stages.units()
    }

    /// The increasing unit counts after which stopping is considered. The last is [`Self::units`].
    pub fn stages(&self) -> &[u64] {
        &self.stages.ends
    }

    /// Equal for two samplers of one question only if each unit has the same signings in both.
    pub fn digest(&self) -> String {
        let mut digest = self.stages.digest(&self.signs);
        digest.add(matches!(self.judge, Judge::Lanczos(_)).into());
        digest.finish()
    }

    /// The samples that make up a unit.
    pub fn samples(&self, unit: u64) -> Range<u64> {
        self.stages.samples(unit)
    }

    /// The hits in a unit.
    pub fn run(&self, unit: u64) -> Hits {
        match &self.judge {
            Judge::Proved(certifier) => certifier.session(|holding| self.hits(unit, holding)),
            Judge::Lanczos(iterated) => {
                let (mut hits, mut block) = (Hits::default(), self.samples(unit).start / 64);
                self.signs
                    .for_each_block(self.samples(unit), |words, wanted| {
                        for place in iterated.places(&self.matrix, block, words, wanted) {
                            hits.holding += u64::from(place == Some(0));
                            hits.undecided += u64::from(place.is_none());
                        }
                        block += 1;
                    });
                hits
            }
        }
    }

    /// The hits in a unit by plain exact arithmetic, which is dense and cubic in the order.
    pub fn run_plain(&self, unit: u64) -> Hits {
        self.hits(unit, |words, wanted| {
            Verdicts::plainly(&self.matrix, &self.criterion, words, wanted)
        })
    }

    fn hits(&self, unit: u64, mut judge: impl FnMut(&[u64], u64) -> Verdicts) -> Hits {
        let mut hits = Hits::default();
        self.signs
            .for_each_block(self.samples(unit), |words, wanted| {
                let verdicts = judge(words, wanted);
                hits.holding += u64::from(verdicts.holding().count_ones());
                hits.undecided += u64::from(verdicts.undecided().count_ones());
            });
        hits
    }

    /// The estimate from the `hits` in all units up to the end of `stage`, an index of the stages.
    ///
    /// The stages share the risk equally, so the interval is valid at whichever one sampling stops.
    pub fn estimate(&self, stage: usize, hits: Hits) -> Estimate {
        let samples = self.stages.looks[stage];
        let risk = (1.0 - self.design.confidence) / self.stages.looks.len() as f64;
        let (low, mut high) = clopper_pearson(hits.holding, samples, risk);
        if hits.undecided > 0 {
            (_, high) = clopper_pearson(hits.holding + hits.undecided, samples, risk);
        }
        // Only a verdict that holds can be wrong.
        let verdict_error = if matches!(self.judge, Judge::Proved(_)) {
            0.0
        } else {
            VERDICT_ERROR
        };
        Estimate {
            hits: hits.holding,
            undecided: hits.undecided,
            samples,
            low: (low - verdict_error).max(0.0),
            high,
            certified: verdict_error == 0.0 && hits.undecided == 0,
            verdict_error,
        }
    }

    /// Whether sampling stops here: the interval is narrow enough, or the stage was the last.
    pub fn is_enough(&self, estimate: &Estimate) -> bool {
        let width = estimate.high - estimate.low;
        self.stages
            .is_enough(estimate.samples, width, self.design.width)
    }

    /// Runs stage after stage on the current thread pool, until one is enough.
    pub fn complete(&self) -> Estimate {
        let (mut done, mut hits) = (0, Hits::default());
        let mut estimates = self.stages().iter().enumerate().map(|(stage, &end)| {
            let units = std::mem::replace(&mut done, end)..end;
            hits = hits
                + units
                    .into_par_iter()
                    .map(|unit| self.run(unit))
                    .reduce(Hits::default, |a, b| a + b);
            self.estimate(stage, hits)
        });
        estimates
            .find(|estimate| self.is_enough(estimate))
            .expect("the last stage is enough")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::{Property, Question};
    use crate::sample::sample;

    fn complete_bipartite(d: usize) -> Matrix {
        Matrix::from_edges(2 * d, (0..d * d).map(|pair| (pair / d, d + pair % d))).unwrap()
    }

    #[test]
    fn units_tile_the_samples_and_agree_with_their_plain_twins() {
        let design = Design {
            width: Some(0.05),
            ..Design::new(2500)
        };
        for property in [Property::Invertible, Property::Ramanujan] {
            let sampler = Sampler::new(
                &complete_bipartite(5),
                &Question::new(property)
                    .unwrap()
                    .pose(&complete_bipartite(5))
                    .unwrap(),
                &design,
            )
            .unwrap();
            let mut drawn = 0;
            for unit in 0..sampler.units() {
                assert_eq!(sampler.samples(unit).start, drawn);
                drawn = sampler.samples(unit).end;
                assert_eq!(sampler.run(unit), sampler.run_plain(unit));
            }
            assert_eq!(drawn, 2500);
        }
    }

    #[test]
    fn estimates_are_pinned_on_any_number_of_threads() {
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let question = Question::new(Property::Invertible).unwrap();
            let found = pool
                .install(|| sample(&complete_bipartite(3), &question, &Design::new(300_000)))
                .unwrap();
            assert_eq!(
                (found.hits, found.low, found.high),
                (112137, 0.3720583032203939, 0.3755241351469421)
            );
        }
    }

    #[test]
    fn stopping_at_a_width_keeps_the_confidence() {
        // 6 of the 16 switching classes of K_{3,3} are invertible.
        let (matrix, question) = (
            complete_bipartite(3),
            Question::new(Property::Invertible).unwrap(),
        );
        let missed = (0..200).filter(|&seed| {
            let design = Design {
                seed,
                confidence: 0.8,
                width: Some(0.15),
                ..Design::new(1 << 40)
            };
            let found = sample(&matrix, &question, &design).unwrap();
            assert!(
                found.high - found.low <= 0.15 && found.samples < 600,
                "{found:?}"
            );
            !(found.low..=found.high).contains(&0.375)
        });
        assert!((1..=40).contains(&missed.count()));
    }

    #[test]
    fn only_lanczos_verdicts_are_uncertified() {
        let design = Design {
            lanczos: true,
            ..Design::new(10)
        };
        for (property, expected) in [(Property::Ramanujan, false), (Property::Invertible, true)] {
            let found = sample(
                &complete_bipartite(4),
                &Question::new(property).unwrap(),
                &design,
            )
            .unwrap();
            assert_eq!(found.certified, expected);
            assert_eq!(found.verdict_error, if expected { 0.0 } else { 1e-6 });
        }
    }

    #[test]
    fn senseless_designs_are_refused_by_name() {
        let good = Design::new(10);
        for (design, name) in [
            (Design::new(0), "samples"),
            (Design::new(u64::MAX), "samples"),
            (
                Design {
                    confidence: 95.0,
                    ..good
                },
                "confidence",
            ),
            (
                Design {
                    confidence: f64::NAN,
                    ..good
                },
                "confidence",
            ),
            (
                Design {
                    width: Some(0.0),
                    ..good
                },
                "width",
            ),
        ] {
            let error = sample(
                &complete_bipartite(2),
                &Question::new(Property::Psd).unwrap(),
                &design,
            )
            .unwrap_err();
            assert!(error.to_string().contains(name), "{error}");
        }
    }
}
