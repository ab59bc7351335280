//! One row's work, exact or sampled, run unit by unit on all threads, in a state that can be saved
//! at any moment and added to that of other shards.

use std::collections::BTreeMap;
use std::sync::Mutex;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::parallel::{Meter, locked};
use super::stride::Stride;
use super::task::{Method, Settings};
use crate::count::{Count, Frequencies, Job, Outcome, Tally};
use crate::error::{Error, Result};
use crate::prove::Value;
use crate::sample::{DistributionSampler, Estimate, Hits, Sampler};

/// What a tally of a sampled property calls the samples that hold, and those without a verdict.
const HOLDING: u8 = 1;
const UNDECIDED: u8 = 2;

#[derive(Debug, Clone, PartialEq)]
pub enum Answer {
    Count(Count),
    /// With its confidence.
    Estimate(Estimate, f64),
    Frequencies(Frequencies),
    /// With the confidence that all their intervals hold at once.
    Estimates(Vec<(Value, Estimate)>, f64),
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Count(count) => Self::Count(count),
            Outcome::Frequencies(frequencies) => Self::Frequencies(frequencies),
        }
    }
}

impl Answer {
    pub fn method(&self) -> Method {
        match self {
            Self::Estimate(..) | Self::Estimates(..) => Method::Sample,
            Self::Count(_) | Self::Frequencies(_) => Method::Exact,
        }
    }
}

/// How far a row has got. Positions count the units of one stride.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Partial {
    /// The units of the whole row.
    pub units: u64,
    /// Every position before this is in the tally, except those that are `open`.
    next: u64,
    open: Vec<u64>,
    #[serde(with = "stored")]
    pub tally: Tally,
    /// Strides of one division that shards had finished. Their units are in the tally from the start.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    given: Vec<Stride>,
}

impl Partial {
    pub fn new(units: u64) -> Self {
        Self {
            units,
            next: 0,
            open: Vec::new(),
            tally: Tally::default(),
            given: Vec::new(),
        }
    }

    /// The start of a whole row, of which some distinct strides that fit together are finished.
    pub fn after<'a>(units: u64, shares: impl Iterator<Item = (Stride, &'a Self)>) -> Self {
        let mut whole = Self::new(units);
        for (stride, share) in shares {
            whole.tally = whole.tally.merged(share.tally.clone());
            whole.given.push(stride);
        }
        whole.given.sort_by_key(|stride| stride.shard.index);
        whole
    }

    fn is_given(&self, unit: u64) -> bool {
        self.given.first().is_some_and(|any| {
            let owner = any.owner(unit);
            self.given
                .binary_search_by_key(&owner, |stride| stride.shard.index)
                .is_ok()
        })
    }

    pub fn done(&self) -> u64 {
        self.next - self.open.len() as u64
    }
}

#[allow(clippy::large_enum_variant, reason = "never stored in bulk")]
pub enum Work {
    Exact(Job),
    /// The tallies of both kinds of sample have a factor for each stage.
    Sample(Sampler, Settings),
    Distribution(DistributionSampler, Settings),
}

impl Work {
    pub fn units(&self) -> u64 {
        match self {
            Self::Exact(job) => job.units(),
            Self::Sample(sampler, _) => sampler.units(),
            Self::Distribution(sampler, _) => sampler.units(),
        }
    }

    /// Equal only where the units and the meaning of their tallies are. It takes a pass over the plan.
    pub fn digest(&self) -> String {
        match self {
            Self::Exact(job) => job.digest(),
            Self::Sample(sampler, _) => sampler.digest(),
            Self::Distribution(sampler, _) => sampler.digest(),
        }
    }

    /// What finishes the tally of a count, as text.
    pub fn recipe(&self) -> Option<String> {
        match self {
            Self::Exact(job) => Some(job.recipe().to_string()),
            _ => None,
        }
    }

    /// The numbers of units after which a sample may stop.
    fn stages(&self) -> &[u64] {
        match self {
            Self::Exact(_) => &[],
            Self::Sample(sampler, _) => sampler.stages(),
            Self::Distribution(sampler, _) => sampler.stages(),
        }
    }

    fn run(&self, unit: u64) -> Tally {
        crate::stop::check();
        let samples = match self {
            Self::Exact(job) => return job.run(unit),
            Self::Sample(sampler, settings) => {
                let hits = if settings.samples_plainly() {
                    sampler.run_plain(unit)
                } else {
                    sampler.run(unit)
                };
                [
                    (HOLDING.into(), hits.holding),
                    (UNDECIDED.into(), hits.undecided),
                ]
                .into()
            }
            Self::Distribution(sampler, settings) if settings.samples_plainly() => {
                sampler.run_plain(unit)
            }
            Self::Distribution(sampler, _) => sampler.run(unit),
        };
        let (stage, mut tally) = (
            self.stages().partition_point(|&end| end <= unit),
            Tally::default(),
        );
        for (code, samples) in samples {
            tally.add(stage as u32, code, samples.into());
        }
        tally
    }

    /// Runs what remains of a stride, and credits the meter with `cost` as it goes.
    pub fn advance(
        &self,
        partial: &Mutex<Partial>,
        stride: Stride,
        cost: u64,
        meter: &Meter,
    ) -> Result<()> {
        let length = stride.length(self.units());
        let credit =
            |done: u64| (u128::from(cost) * u128::from(done) / u128::from(length.max(1))) as u64;
        meter.restore(credit(locked(partial).done()));
        let run_until = |end: u64| {
            self.run_until(end, partial, stride, meter, |done| {
                credit(done) - credit(done - 1)
            });
            meter.check()
        };
        // Only a process that sees every sample can tell when there are enough.
        let stages = if stride.is_whole() {
            self.stages()
        } else {
            &[]
        };
        for (stage, &end) in stages.iter().chain([&length]).enumerate() {
            run_until(end)?;
            if end == length || self.enough(stage, &locked(partial).tally).is_some() {
                break;
            }
        }
        meter.advance(cost - credit(locked(partial).done()), 0);
        Ok(())
    }

    fn run_until(
        &self,
        end: u64,
        partial: &Mutex<Partial>,
        stride: Stride,
        meter: &Meter,
        credit: impl Fn(u64) -> u64 + Sync,
    ) {
        let state = locked(partial);
        let remaining = end.saturating_sub(state.done());
        let interrupted = Mutex::new(state.open.clone());
        drop(state);
        let claim = |state: &mut Partial| {
            locked(&interrupted).pop().or_else(|| {
                let position = Some(state.next).filter(|&next| next < end)?;
                state.next += 1;
                state.open.push(position);
                Some(position)
            })
        };
        let worker = || {
            let mut claimed = claim(&mut locked(partial));
            while let Some(position) = claimed.filter(|_| !meter.is_stopped()) {
                let unit = stride.unit(position);
                let is_given = locked(partial).is_given(unit);
                let tally = if is_given {
                    Tally::default()
                } else {
                    self.run(unit)
                };
                let mut state = locked(partial);
                state.tally = std::mem::take(&mut state.tally).merged(tally);
                state.open.retain(|&open| open != position);
                meter.advance(credit(state.done()), 1);
                claimed = claim(&mut state);
            }
        };
        if remaining <= 1 {
            return worker();
        }
        rayon::scope(|scope| {
            for _ in 1..remaining.min(rayon::current_num_threads() as u64) {
                scope.spawn(|_| worker());
            }
            worker();
        });
    }

    /// The answer, from the tally of all strides together.
    pub fn answer(&self, tally: &Tally) -> Result<Answer> {
        let Self::Exact(job) = self else {
            let answer = (0..self.stages().len()).find_map(|stage| self.enough(stage, tally));
            return match answer.expect("the last stage is enough") {
                Answer::Estimates(rows, _) if rows.is_empty() => Err(Error::failure(
                    "no value could be proved: the matrix is too large",
                )),
                answer => Ok(answer),
            };
        };
        Ok(job.finish(tally)?.into())
    }

    /// The answer at the end of a stage, if sampling stops there.
    fn enough(&self, stage: usize, tally: &Tally) -> Option<Answer> {
        let mut so_far = BTreeMap::<BigInt, u64>::new();
        for (_, code, samples) in tally
            .iter()
            .filter(|&(factor, ..)| factor as usize <= stage)
        {
            *so_far.entry(code.clone()).or_default() += samples.to_u64()?;
        }
        match self {
            Self::Exact(_) => None,
            Self::Sample(sampler, settings) => {
                let [holding, undecided] =
                    [HOLDING, UNDECIDED].map(|code| so_far.remove(&code.into()).unwrap_or(0));
                let estimate = sampler.estimate(stage, Hits { holding, undecided });
                sampler
                    .is_enough(&estimate)
                    .then_some(Answer::Estimate(estimate, settings.design.confidence))
            }
            Self::Distribution(sampler, settings) => {
                let rows = sampler.rows(stage, &so_far);
                sampler
                    .is_enough(&rows)
                    .then_some(Answer::Estimates(rows, settings.design.confidence))
            }
        }
    }
}

/// A tally is stored as a list of `[factor, "value", "classes"]`.
mod stored {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::count::Tally;

    pub fn serialize<S: Serializer>(tally: &Tally, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = tally.iter();
        serializer.collect_seq(
            entries
                .map(|(factor, value, classes)| (factor, value.to_string(), classes.to_string())),
        )
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Tally, D::Error> {
        let mut tally = Tally::default();
        for (factor, value, classes) in Vec::<(u32, String, String)>::deserialize(deserializer)? {
            let value = value.parse().map_err(D::Error::custom)?;
            tally.add(factor, value, classes.parse().map_err(D::Error::custom)?);
        }
        Ok(tally)
    }
}
