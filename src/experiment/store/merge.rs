//! Joins shards, once it is sure that they are all the finished shards of one experiment.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::assembly::assemble;
use super::earlier;
use super::folder::{Folder, MANIFEST, MERGING, Tell, holds, occupied, remove, shard_folders};
use super::intake::doubtful_rows;
use super::journal::journal_header;
use super::manifest::{Identity, Manifest};
use super::ownership::{Policy, check_strangers, discard};
use crate::error::{Error, Result};
use crate::experiment::digest::sha256;
use crate::experiment::plan::shard::Shard;
use crate::experiment::plan::source::Experiment;
use crate::request::parallel::Meter;

/// Problems listed one by one in a message; the rest are counted.
const LISTED: usize = 20;
/// Rows that take no more modelled seconds in all are computed on the way, without checkpoints.
const QUICK_SECONDS: f64 = 10.0;

pub enum Merged {
    /// The folder had the result already.
    Found(Box<Manifest>),
    Written(Box<Manifest>),
    /// The shards leave much to compute: rows that may be wrong, or that builds which divide the work
    /// differently left to nobody. A run that takes all it can from the shards' folders finishes it.
    Incomplete(Box<Experiment>, Vec<PathBuf>),
}

/// Joins finished shards in `out`. They must be of the experiment whose id starts with `expected`.
pub fn merge(
    given: &[PathBuf],
    out: &Path,
    policy: Policy,
    expected: &str,
    meter: &Meter,
    tell: Tell,
) -> Result<Merged> {
    let shards = gather(given, expected)?;
    let paths: Vec<&Path> = shards.iter().map(|(path, _)| path.as_path()).collect();
    if let Some(path) = paths
        .iter()
        .find(|path| path.canonicalize().ok() == out.canonicalize().ok())
    {
        return Err(Error::input(format!(
            "--out cannot be {}, which is one of the shards",
            path.display()
        )));
    }
    let mut manifest = combined(&shards);
    let is_same = |found: &Identity| {
        found.experiment == manifest.identity.experiment && found.shard.is_none()
    };
    let found = match policy {
        Policy::Discard => None,
        _ => Manifest::read(out)?,
    };
    let found = found.filter(|found| is_same(&found.identity) && found.check_files(out).is_ok());
    let is_outdated = found.is_some();
    if let Some(found) = found
        && doubtful_rows(out)? == 0
    {
        return Ok(Merged::Found(Box::new(found)));
    }
    let (config, folder) = (manifest.parse_config()?, Folder::lock(out, tell)?);
    earlier::settle(&folder, &manifest.inputs)?;
    let gives_way =
        policy != Policy::Discard && !is_outdated && check_room(&folder, policy, &is_same)?;
    // Builds that read an input as other graphs number the rows differently.
    let shape = |of: &Manifest| {
        (
            of.identity.totals.graphs,
            of.identity.totals.rows,
            of.identity.build.stream_version,
        )
    };
    let is_alike = shards
        .iter()
        .all(|(_, shard)| shape(shard) == shape(&manifest));
    let rows = manifest.identity.totals.rows;
    let draft = |allowance| match is_alike {
        true => assemble(&config, rows, &paths, &folder, allowance, meter),
        false => Ok(None),
    };
    // Certificates need the graphs again, which only a run reads.
    let is_certified = config.blocks.iter().any(|block| block.certified.is_some());
    let quick = if is_certified {
        None
    } else {
        draft(QUICK_SECONDS)?
    };
    let tables = match quick {
        Some(tables) => tables,
        None => match with_inputs(&manifest, &paths) {
            Ok(experiment) => {
                let lenders = paths.into_iter().map(Path::to_owned).collect();
                return Ok(Merged::Incomplete(Box::new(experiment), lenders));
            }
            Err(_) if is_certified => {
                return Err(Error::input(
                    "the config asks for certificates, for which `merge` needs its unchanged input files; run it in the folder of the config",
                ));
            }
            Err(error) => draft(f64::INFINITY)?.ok_or(error)?,
        },
    };
    if gives_way {
        let place = earlier::retire(&folder, &manifest.inputs)?;
        tell(&format!(
            "The run that {} held is kept in {}",
            out.display(),
            place.display()
        ));
    } else if folder.has(MANIFEST) || !folder.has(MERGING) {
        discard(&folder, &manifest.inputs)?;
    }
    if !folder.has(MERGING) {
        folder.write(MERGING, b"")?;
    }
    manifest.files = tables.publish(&folder)?;
    manifest.write(&folder)?;
    if holds(&out.join(MERGING), &sha256(b"")) {
        remove(&out.join(MERGING))?;
    }
    Ok(Merged::Written(Box::new(manifest)))
}

/// Refuses a folder that the merge may not take, and tells whether it holds a run that is extended.
fn check_room(
    folder: &Folder,
    policy: Policy,
    is_same: &dyn Fn(&Identity) -> bool,
) -> Result<bool> {
    let path = folder.path();
    let (present, state) = match Manifest::read(path)? {
        Some(manifest) => (
            Some(manifest.identity),
            "another finished run, or an edited one",
        ),
        None => {
            check_strangers(folder)?;
            let identity = journal_header(path)?.map(|header| header.identity);
            (
                identity.filter(|identity| !is_same(identity)),
                "an unfinished run",
            )
        }
    };
    match present {
        None => Ok(false),
        Some(identity) if identity.shard.is_some() => Err(occupied(path, "a shard")),
        Some(_) if policy == Policy::Extend => Ok(true),
        Some(_) => Err(occupied(
            path,
            &format!("{state}, which --extend would set aside"),
        )),
    }
}

/// The manifest of the whole, but for its files.
fn combined(shards: &[(PathBuf, Manifest)]) -> Manifest {
    let mut whole = shards[0].1.clone();
    whole.adopt();
    whole.identity.shard = None;
    let all = || shards.iter().map(|(_, shard)| shard);
    whole.timings = all().flat_map(|shard| shard.timings.clone()).collect();
    // They are the same for all shards, but those of version 1 have none.
    let warnings = all()
        .map(|shard| &shard.warnings)
        .max_by_key(|warnings| warnings.len());
    whole.warnings = warnings.cloned().unwrap_or_default();
    whole
}

/// The experiment of a manifest, with its inputs from where a shard found them, or from here.
fn with_inputs(manifest: &Manifest, shards: &[&Path]) -> Result<Experiment> {
    let noted = shards
        .iter()
        .filter_map(|path| journal_header(path).ok()??.directory);
    let directories: BTreeSet<String> = noted.chain([String::new()]).collect();
    let copy = &manifest.config;
    let mut found = directories.iter().flat_map(|directory| {
        Experiment::new(
            manifest.parse_config()?,
            copy.clone(),
            &copy.file,
            Path::new(directory),
        )
    });
    found.find(|experiment| experiment.id == manifest.identity.experiment).ok_or_else(|| {
        Error::input(format!(
            "the shards are of releases that divide the work differently, and leave some rows to \
             `merge`, which needs the unchanged input files for them; run it in the folder of {}",
            copy.file
        ))
    })
}

/// The shards in order, or all that is wrong with the set.
fn gather(given: &[PathBuf], expected: &str) -> Result<Vec<(PathBuf, Manifest)>> {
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
                Some(shard) if !manifest.identity.experiment.starts_with(expected) => {
                    problems.push(format!("shard {shard} in {name} is not of experiment {expected}, but of another config or other input files"));
                    unfinished.push(shard);
                }
                Some(shard) => found.push((shard, path, manifest)),
                None => problems.push(format!("{name} is a whole run, not a shard")),
            },
            None => match journal_header(&path)?.and_then(|header| header.identity.shard) {
                Some(shard) => {
                    problems.push(format!("shard {shard} in {name} is unfinished"));
                    unfinished.push(shard);
                }
                None => problems.push(format!("{name} holds no shard")),
            },
        }
    }
    // The odd one out is named, wherever it stands in the list.
    let kind = |identity: &Identity| (identity.experiment.clone(), identity.shard.map(|s| s.count));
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
