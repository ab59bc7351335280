//! One row's work, exact or sampled, run unit by unit on all threads, in a state that can be saved
//! at any moment and added to that of other shards.

use std::sync::Mutex;

use num_traits::{One, ToPrimitive};
use serde::{Deserialize, Serialize};

use super::shard::Stride;
use crate::count::{Count, Histogram, Job, Outcome, Tally};
use crate::error::Result;
use crate::experiment::config::{Method, Settings};
use crate::experiment::parallel::{Meter, locked};
use crate::sample::{Estimate, Hits, Sampler};

#[derive(Debug, Clone, PartialEq)]
pub enum Answer {
    Count(Count),
    /// With its confidence.
    Estimate(Estimate, f64),
    Histogram(Histogram),
}

impl Answer {
    pub fn method(&self) -> Method {
        match self {
            Self::Estimate(..) => Method::Sample,
            Self::Count(_) | Self::Histogram(_) => Method::Exact,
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
    /// Its tallies have a factor for each stage.
    Sample(Sampler, Settings),
}

impl Work {
    pub fn units(&self) -> u64 {
        match self {
            Self::Exact(job) => job.units(),
            Self::Sample(sampler, _) => sampler.units(),
        }
    }

    fn run(&self, unit: u64) -> Tally {
        crate::stop::check();
        match self {
            Self::Exact(job) => job.run(unit),
            Self::Sample(sampler, settings) => {
                let hits = if settings.samples_plainly() {
                    sampler.run_plain(unit)
                } else {
                    sampler.run(unit)
                };
                let stage = sampler.stages().partition_point(|&end| end <= unit);
                let mut tally = Tally::default();
                tally.add(stage as u32, 1.into(), hits.holding.into());
                tally.add(stage as u32, 2.into(), hits.undecided.into());
                tally
            }
        }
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
        match self {
            // Only a process that sees every sample can tell when there are enough.
            Self::Sample(sampler, _) if stride.is_whole() => {
                for (stage, &end) in sampler.stages().iter().enumerate() {
                    run_until(end)?;
                    if end < length && enough(sampler, stage, &locked(partial).tally).is_some() {
                        break;
                    }
                }
            }
            _ => run_until(length)?,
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
        Ok(match self {
            Self::Exact(job) => match job.finish(tally)? {
                Outcome::Count(count) => Answer::Count(count),
                Outcome::Histogram(histogram) => Answer::Histogram(histogram),
                Outcome::Frequencies(_) => unreachable!("no task has a legend"),
            },
            Self::Sample(sampler, settings) => {
                let estimate = (0..).find_map(|stage| enough(sampler, stage, tally));
                Answer::Estimate(
                    estimate.expect("the last stage is enough"),
                    settings.design.confidence,
                )
            }
        })
    }
}

/// The estimate at the end of a stage, if sampling stops there.
fn enough(sampler: &Sampler, stage: usize, tally: &Tally) -> Option<Estimate> {
    let so_far = tally
        .iter()
        .filter(|&(factor, ..)| factor as usize <= stage);
    let mut hits = Hits::default();
    for (_, verdict, samples) in so_far {
        *if verdict.is_one() {
            &mut hits.holding
        } else {
            &mut hits.undecided
        } += samples.to_u64()?;
    }
    Some(sampler.estimate(stage, hits)).filter(|estimate| sampler.is_enough(estimate))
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
