//! Tallies of parts of one row, from any shards and builds, and what can be made of them together.

use std::collections::BTreeMap;

use super::first_split;
use super::journal::{Heading, Partition};
use super::manifest::Build;
use crate::count::{Asked, Recipe};
use crate::error::Result;
use crate::experiment::plan::shard::Stride;

use crate::request::pose::Poser;
use crate::request::work::{Answer, Partial};
use crate::request::{Method, Settings, Task, Topic};

/// The `split_version` of format version 2.
const LAST_SPLIT: u32 = 5;

/// The tally of one stride of a row, finished or not.
#[derive(Clone)]
pub struct Part {
    pub method: Method,
    pub partition: Partition,
    pub stride: Stride,
    pub partial: Partial,
}

impl Part {
    pub fn new(heading: &Heading, build: Build, stride: Stride, partial: Partial) -> Self {
        let mut partition = heading.partition.clone();
        partition.split_version = partition.split_version.or(build.split_version);
        Self {
            method: heading.method,
            partition,
            stride,
            partial,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.partial.done() == self.stride.length(self.partial.units)
    }

    /// Whether the tallies of so many `units` of a partition can be added to this one.
    pub fn is_of(&self, method: Method, partition: &Partition, units: u64) -> bool {
        // The units of a sample hold a power of two each, so that their number tells them.
        let is_recent = |of: &Partition| of.split_version.is_none_or(|split| split == LAST_SPLIT);
        let is_alike = match (&self.partition.digest, &partition.digest) {
            (Some(_), Some(_)) | (None, None) => self.partition == *partition,
            _ => method == Method::Sample && is_recent(&self.partition) && is_recent(partition),
        };
        is_alike && (self.method, self.partial.units) == (method, units)
    }
}

/// The finished parts, in sets that fit together and have no stride twice.
pub fn sets<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Vec<Vec<&'a Part>> {
    // Each set has a model, which is a part with a digest if it has any.
    let mut sets: Vec<(&Part, BTreeMap<u64, &Part>)> = Vec::new();
    for part in parts.into_iter().filter(|part| part.is_finished()) {
        let fits = |model: &Part| {
            model.is_of(part.method, &part.partition, part.partial.units)
                && model.stride.fits(part.stride)
        };
        let at = sets
            .iter()
            .position(|(model, _)| fits(model))
            .unwrap_or_else(|| {
                sets.push((part, BTreeMap::new()));
                sets.len() - 1
            });
        let (model, set) = &mut sets[at];
        set.insert(part.stride.shard.index, part);
        if part.partition.digest.is_some() {
            *model = part;
        }
    }
    sets.into_iter()
        .map(|(_, set)| set.into_values().collect())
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
    if first.method == Method::Sample {
        let work = settings
            .with_method(Method::Sample)
            .price(poser, task)?
            .prepare()?;
        // Hits add up whatever units they were drawn in, but other values may have other codes.
        let digest = set.iter().find_map(|part| part.partition.digest.as_ref());
        let is_known = task.question().is_some() || digest.is_none_or(|of| *of == work.digest());
        return is_known.then(|| work.answer(&tally)).transpose();
    }
    let (matrix, engine) = (&*task.matrix.of(poser.matrix), settings.engine);
    let recipe = match (&first.partition.recipe, &task.topic) {
        // One of a later release may not be understood.
        (Some(text), _) => text.parse().ok(),
        _ if first.partition.split_version <= Some(first_split::LAST_VERSION) => {
            return Ok(first_split::answer(matrix, task, engine, &tally));
        }
        (_, Topic::Property(question)) => Recipe::infer(
            matrix,
            Asked::Count(&poser.pose(question, task.matrix)?),
            engine,
            &tally,
        ),
        (_, Topic::Distribution(quantity)) => {
            Recipe::infer(matrix, Asked::Frequencies(quantity), engine, &tally)
        }
    };
    recipe
        .map(|recipe| Ok(recipe.finish(&tally)?.into()))
        .transpose()
}
