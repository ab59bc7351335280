//! A run that is asked for, and its plan: what stored work it can take, and which rows fall to it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::forecast::{Forecast, forecast};
use crate::error::{Error, Result};
use crate::experiment::plan::preflight::{Planned, Preflight, WantedRow};
use crate::experiment::plan::shard::{Schedule, Shard};
use crate::experiment::plan::source::{Experiment, stamp};
use crate::experiment::store::earlier;
use crate::experiment::store::folder::{Tell, shard_folders, shard_name, shard_parent};
use crate::experiment::store::journal::{Header, journal_header};
use crate::experiment::store::manifest::{Build, Identity};
use crate::experiment::store::ownership::Policy;
use crate::experiment::store::reusable::ReusableWork;
use crate::experiment::table::Layout;
use crate::request::parallel::Meter;

pub struct RunOrder {
    pub experiment: Experiment,
    pub path: PathBuf,
    pub shard: Option<Shard>,
    pub policy: Policy,
    /// Other folders whose work may be taken.
    pub lenders: Vec<PathBuf>,
    pub tell: Tell,
}

/// A run that is planned, in a folder that is ready for it.
pub struct PlannedRun {
    pub header: Header,
    pub reusable: ReusableWork,
    /// How many rows earlier work answers.
    pub kept: u64,
}

impl RunOrder {
    /// Into `out`, or else the usual folder of the config and the shard.
    pub fn new(
        experiment: Experiment,
        out: Option<PathBuf>,
        shard: Option<Shard>,
        policy: Policy,
        tell: Tell,
    ) -> Self {
        let path = out.unwrap_or_else(|| {
            let mut out = Path::new("results").join(&experiment.config.name);
            out.extend(shard.map(shard_name));
            out
        });
        Self {
            experiment,
            path,
            shard,
            policy,
            lenders: Vec::new(),
            tell,
        }
    }

    /// A dry run.
    pub fn forecast(&self, meter: &Meter) -> Result<Forecast> {
        let reusable = match self.policy {
            Policy::Extend => self.reusable(true)?,
            _ => ReusableWork::default(),
        };
        forecast(&self.preflight(meter, &|asked| reusable.has(asked)))
    }

    /// Plans the run for a folder that does not exist yet.
    pub(super) fn first_start(&self, meter: &Meter) -> Result<PlannedRun> {
        self.plan(self.reusable(false)?, None, meter)
    }

    /// The work of the folder's earlier runs and of its neighbours, and `with_present` of its own.
    pub(super) fn reusable(&self, with_present: bool) -> Result<ReusableWork> {
        let mut reusable = ReusableWork::default();
        if with_present {
            let redo = |error| {
                Error::failure(format!(
                    "{error}; restore it, or compute the run again with --force"
                ))
            };
            reusable
                .take_in(&self.path, true, &self.experiment)
                .map_err(redo)?;
        }
        for path in earlier::folders(&self.path) {
            if let Err(error) = reusable.take_in(&path, true, &self.experiment) {
                (self.tell)(&format!(
                    "warning: {error}; the rest of {} is not used",
                    path.display()
                ));
                reusable
                    .runs
                    .iter_mut()
                    .filter(|run| run.path == path)
                    .for_each(|run| run.is_own = false);
            }
        }
        self.borrow(&mut reusable, &self.lenders);
        // A changed config moves rows from one shard to another.
        if self.policy == Policy::Extend
            || reusable
                .runs
                .iter()
                .any(|run| run.experiment != self.experiment.id)
        {
            let home = self
                .shard
                .map_or(Some(&*self.path), |shard| shard_parent(&self.path, shard));
            let around = home
                .into_iter()
                .flat_map(|home| shard_folders(home).into_iter().chain([home.to_owned()]));
            for path in
                around.filter(|path| path.canonicalize().ok() != self.path.canonicalize().ok())
            {
                self.borrow(&mut reusable, std::slice::from_ref(&path));
                self.borrow(&mut reusable, &earlier::folders(&path));
            }
        }
        Ok(reusable)
    }

    /// Another process may be changing these folders. What cannot be read of them is computed.
    pub(super) fn borrow(&self, reusable: &mut ReusableWork, folders: &[PathBuf]) {
        for path in folders {
            drop(reusable.take_in(path, false, &self.experiment));
        }
    }

    pub(super) fn preflight<'a>(
        &'a self,
        meter: &'a Meter,
        is_kept: &'a (dyn Fn(&WantedRow) -> bool + Sync),
    ) -> Preflight<'a> {
        Preflight {
            experiment: &self.experiment,
            shard: self.shard,
            meter,
            is_kept,
        }
    }

    /// `before` is the header of the journal that the new one follows.
    pub(super) fn plan(
        &self,
        reusable: ReusableWork,
        before: Option<Header>,
        meter: &Meter,
    ) -> Result<PlannedRun> {
        let is_kept = |asked: &WantedRow| reusable.has(asked);
        let preflight = self.preflight(meter, &is_kept);
        let Planned {
            totals,
            schedule,
            kept,
            warnings,
        } = preflight.plan()?;
        let Experiment {
            id,
            config,
            copy,
            directory,
            warnings: of_config,
            ..
        } = &self.experiment;
        let directory = self
            .shard
            .and_then(|_| std::path::absolute(directory.join(".")).ok());
        let mut header = Header {
            name: config.name.clone(),
            identity: Identity {
                experiment: id.clone(),
                shard: self.shard,
                build: Build::THIS,
                totals,
            },
            schedule,
            program: program_mark(),
            config: Some(copy.clone()),
            layout: Layout::present(config),
            warnings: of_config.iter().cloned().chain(warnings).collect(),
            directory: directory.map(|path| path.to_string_lossy().into_owned()),
        };
        if let Some(shard) = self.shard
            && self.keep_division(shard, &mut header, before)
        {
            preflight.price_schedule(shard, &mut header.schedule)?;
        }
        Ok(PlannedRun {
            header,
            reusable,
            kept,
        })
    }

    /// Has a shard keep to the division that another build began, so that the shards still fit
    /// together. Tells whether there is such a division.
    fn keep_division(&self, shard: Shard, header: &mut Header, before: Option<Header>) -> bool {
        let own = header.identity.clone();
        let shape = |of: &Identity| {
            (
                of.shard.map(|shard| shard.count),
                of.totals.graphs,
                of.totals.rows,
            )
        };
        let is_fellow = |other: &Header| {
            other.identity.experiment == own.experiment && shape(&other.identity) == shape(&own)
        };
        if let Some(before) = before.filter(is_fellow) {
            (header.identity.totals, header.schedule) = (before.identity.totals, before.schedule);
            return true;
        }
        let siblings = shard_parent(&self.path, shard)
            .map(shard_folders)
            .unwrap_or_default();
        let headers = siblings
            .iter()
            .filter_map(|path| journal_header(path).ok()?);
        let divided =
            headers.filter(|other| is_fellow(other) && other.identity.totals != own.totals);
        let schedules =
            divided.filter_map(|other| Some((other.identity.shard?.index, other.schedule)));
        let others: BTreeMap<u64, Schedule> = schedules
            .filter(|&(index, _)| index != shard.index)
            .collect();
        if !others.is_empty() {
            header.schedule = Schedule::beside(shard, &others);
        }
        !others.is_empty()
    }
}

/// Tells this program file from any other.
pub fn program_mark() -> Option<String> {
    let (length, modified) = stamp(&std::env::current_exe().ok()?)?;
    let modified = modified.duration_since(std::time::UNIX_EPOCH).ok()?;
    Some(format!(
        "{} {length} {}",
        env!("CARGO_PKG_VERSION"),
        modified.as_nanos()
    ))
}
