//! Joins shards, once it is sure that they are all the finished shards of one experiment.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::assembly::write_tables;
use super::folder::{Folder, JOURNAL, MANIFEST, shard_folders};
use super::journal::Reader;
use super::manifest::{Identity, Manifest};
use crate::error::{Error, Result};
use crate::experiment::parallel::Meter;
use crate::experiment::plan::shard::Shard;

/// Problems listed one by one in a message; the rest are counted.
const LISTED: usize = 20;

/// Joins finished shards in `out`. Also tells whether `out` held their result already.
pub fn merge(
    given: &[PathBuf],
    out: &Path,
    force: bool,
    meter: &Meter,
) -> Result<(Manifest, bool)> {
    let shards = gather(given)?;
    if let Some((path, _)) = shards
        .iter()
        .find(|(path, _)| path.canonicalize().ok() == out.canonicalize().ok())
    {
        return Err(Error::input(format!(
            "--out cannot be {}, which is one of the shards",
            path.display()
        )));
    }
    let mut manifest = shards[0].1.clone();
    manifest.identity.shard = None;
    manifest.timings = shards
        .iter()
        .flat_map(|(_, shard)| shard.timings.clone())
        .collect();
    let (config, folder) = (manifest.parse_config()?, Folder::lock(out)?);
    if !force {
        match Manifest::read(out)? {
            Some(found)
                if found.identity == manifest.identity && found.check_files(out).is_ok() =>
            {
                return Ok((found, true));
            }
            Some(_) => return Err(folder.occupied("another finished run, or an edited one")),
            None if folder.has(JOURNAL) => return Err(folder.occupied("an unfinished run")),
            None if folder.has_tables() && !folder.has(MERGING) => {
                return Err(folder.occupied("tables without a manifest"));
            }
            None => {}
        }
    }
    if folder.has(MANIFEST) || folder.has(JOURNAL) || folder.has_tables() {
        folder.clear()?;
    }
    folder.write(MERGING, b"")?;
    let paths: Vec<&Path> = shards.iter().map(|(path, _)| path.as_path()).collect();
    manifest.files = write_tables(&config, &manifest.identity, &paths, &folder, meter)?;
    manifest.write(&folder)?;
    folder.remove(MERGING)?;
    Ok((manifest, false))
}

/// Marks tables without a manifest as those of a merge that was cut short, and not the user's own.
const MERGING: &str = ".merging";

/// The shards in order, or all that is wrong with the set.
fn gather(given: &[PathBuf]) -> Result<Vec<(PathBuf, Manifest)>> {
    let (mut problems, mut found) = (Vec::new(), Vec::new());
    let paths = given.iter().flat_map(|path| match shard_folders(path) {
        within if within.is_empty() => vec![path.clone()],
        within => within,
    });
    let mut unfinished = Vec::new();
    for path in paths {
        let name = path.display();
        match Manifest::read(&path)? {
            Some(manifest) => match manifest.identity.shard {
                Some(shard) => found.push((shard, path, manifest)),
                None => problems.push(format!("{name} is a whole run, not a shard")),
            },
            None => match Reader::new(&path.join(JOURNAL))
                .header()?
                .and_then(|header| header.identity.shard)
            {
                Some(shard) => {
                    problems.push(format!("shard {shard} in {name} is unfinished"));
                    unfinished.push(shard);
                }
                None => problems.push(format!("{name} holds no shard")),
            },
        }
    }
    // The odd one out is named, wherever it stands in the list.
    let kind = |identity: &Identity| {
        (
            identity.experiment.clone(),
            identity.totals.digest.clone(),
            identity.shard.map(|s| s.count),
        )
    };
    let mut votes = BTreeMap::new();
    for (.., manifest) in &found {
        *votes.entry(kind(&manifest.identity)).or_insert(0) += 1;
    }
    let leader = found
        .iter()
        .min_by_key(|(.., manifest)| Reverse(votes[&kind(&manifest.identity)]))
        .cloned();
    let mut shards: BTreeMap<u64, (PathBuf, Manifest)> = BTreeMap::new();
    if let Some((
        lead,
        lead_path,
        Manifest {
            identity: model, ..
        },
    )) = leader
    {
        for (shard, path, manifest) in found {
            let (own, other) = (&manifest.identity, lead_path.display());
            let problem = if own.experiment != model.experiment {
                format!("is from another experiment than {other}: the config or the inputs differ")
            } else if shard.count != lead.count {
                format!(
                    "is from another division than {other}, which is one of {}",
                    lead.count
                )
            } else if (own.build, &own.totals) != (model.build, &model.totals) {
                format!("is from a build that splits the work differently than that of {other}")
            } else if let Some((first, _)) = shards.get(&shard.index) {
                format!("is repeated: {} is the same shard", first.display())
            } else {
                shards.insert(shard.index, (path, manifest));
                continue;
            };
            problems.push(format!("shard {shard} in {} {problem}", path.display()));
        }
        let all = (0..lead.count).map(|index| Shard { index, ..lead });
        let missing =
            all.filter(|shard| !shards.contains_key(&shard.index) && !unfinished.contains(shard));
        let missing: Vec<String> = missing.map(|shard| shard.to_string()).collect();
        match &missing[..] {
            [] => {}
            [one] => problems.insert(0, format!("shard {one} is missing")),
            many => problems.insert(0, format!("shards {} are missing", many.join(", "))),
        }
    }
    if !problems.is_empty() {
        return Err(Error::input(listing("cannot merge:", &problems)));
    }
    for (path, manifest) in shards.values() {
        let mend = |error| Error::failure(format!("{error}; run that shard again to mend it"));
        manifest.check_files(path).map_err(mend)?;
    }
    Ok(shards.into_values().collect())
}

pub fn listing(heading: &str, problems: &[String]) -> String {
    let lines = problems
        .iter()
        .take(LISTED)
        .map(|problem| format!("\n  {problem}"));
    let rest = problems
        .len()
        .checked_sub(LISTED + 1)
        .map(|more| format!("\n  and {} more", more + 1));
    [heading.to_owned()]
        .into_iter()
        .chain(lines)
        .chain(rest)
        .collect()
}
