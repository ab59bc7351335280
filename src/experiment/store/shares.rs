//! Tallies of parts of one row, from any shards and builds, and what can be made of them together.

use std::collections::BTreeMap;

use super::first_split;
use super::journal::Heading;
use super::manifest::Build;
use crate::count::SPLIT_VERSION;
use crate::error::Result;
use crate::experiment::plan::shard::Stride;

use crate::request::pose::Poser;
use crate::request::work::{Answer, Partial};
use crate::request::{Method, Settings, Task, Topic};

/// This version of the split had other units than the present one, but the same factors.
const SAME_FACTORS: u32 = 4;

/// The tally of one stride of a row, finished or not.
#[derive(Clone)]
pub struct Part {
    pub method: Method,
    pub split_version: u32,
    pub stride: Stride,
    pub partial: Partial,
}

impl Part {
    pub fn new(heading: &Heading, build: Build, stride: Stride, partial: Partial) -> Self {
        Self {
            method: heading.method,
            split_version: heading.split_version.unwrap_or(build.split_version),
            stride,
            partial,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.partial.done() == self.stride.length(self.partial.units)
    }

    /// Whether this build, which answers the row by `method` in so many units, can add to it.
    pub fn is_of_present_split(&self, method: Method, units: u64) -> bool {
        (self.method, self.split_version, self.partial.units) == (method, SPLIT_VERSION, units)
    }

    fn fits(&self, other: &Self) -> bool {
        let split = |part: &Self| (part.method, part.split_version, part.partial.units);
        split(self) == split(other) && self.stride.fits(other.stride)
    }
}

/// The finished parts, in sets that fit together and have no stride twice.
pub fn sets<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Vec<Vec<&'a Part>> {
    let mut sets: Vec<BTreeMap<u64, &Part>> = Vec::new();
    for part in parts.into_iter().filter(|part| part.is_finished()) {
        let known = sets
            .iter()
            .position(|set| set.values().take(1).any(|first| first.fits(part)));
        let at = known.unwrap_or_else(|| {
            sets.push(BTreeMap::new());
            sets.len() - 1
        });
        sets[at].insert(part.stride.shard.index, part);
    }
    sets.into_iter()
        .map(|set| set.into_values().collect())
        .collect()
}

/// The start of the whole row, with all that a set has done.
pub fn sum(set: &[&Part]) -> Partial {
    Partial::after(
        set[0].partial.units,
        set.iter().map(|part| (part.stride, &part.partial)),
    )
}

pub fn is_complete(set: &[&Part]) -> bool {
    set.iter().map(|part| part.partial.done()).sum::<u64>() == set[0].partial.units
}

/// The answer of any complete set among the `parts`, which were made with `settings`.
pub fn answer<'a>(
    parts: impl IntoIterator<Item = &'a Part>,
    poser: &mut Poser,
    task: &Task,
    settings: &Settings,
) -> Result<Option<Answer>> {
    let mut complete = sets(parts).into_iter().filter(|set| is_complete(set));
    complete
        .find_map(|set| finish(&set, poser, task, settings).transpose())
        .transpose()
}

/// `None` unless this build can tell the answer of a complete set.
fn finish(
    set: &[&Part],
    poser: &mut Poser,
    task: &Task,
    settings: &Settings,
) -> Result<Option<Answer>> {
    let (first, tally) = (set[0], sum(set).tally);
    let is_exact = first.method == Method::Exact;
    if is_exact
        && first.split_version <= first_split::LAST_VERSION
        && let Some(answer) = first_split::answer(poser.matrix, task, settings.engine, &tally)
    {
        return Ok(Some(answer));
    }
    let settings = settings.with_method(first.method);
    // Only bins can mean something else by their values, where they are counted edge by edge.
    let has_bins =
        matches!(&task.topic, Topic::Distribution(quantity) if quantity.statistic().has_bins());
    if is_exact && first.split_version == SAME_FACTORS && !has_bins {
        let work = settings
            .price(poser, task)
            .and_then(|priced| priced.prepare());
        if let Ok(answer) = work.and_then(|work| work.answer(&tally)) {
            return Ok(Some(answer));
        }
    }
    if is_exact && first.split_version != SPLIT_VERSION {
        return Ok(None);
    }
    let work = settings.price(poser, task)?.prepare()?;
    // The hits of a sample add up whatever units they were drawn in.
    let is_known = !is_exact || first.partial.units == work.units();
    is_known.then(|| work.answer(&tally)).transpose()
}
