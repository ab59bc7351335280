//! A run that is asked for, and its plan: what stored work it can take, and which rows fall to it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::experiment::plan::shard::{Schedule, Shard};
use crate::experiment::plan::source::{Experiment, stamp};
use crate::experiment::plan::survey::{Asked, Planned, Step, Survey};
use crate::experiment::store::earlier;
use crate::experiment::store::folder::{Tell, shard_folders, shard_parent};
use crate::experiment::store::journal::{Header, journal_header};
use crate::experiment::store::manifest::{Build, Identity};
use crate::experiment::store::stock::Stock;
use crate::experiment::table::Layout;
use crate::request::parallel::Meter;

/// What becomes of a run in the folder that is not the one asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    Refuse,
    /// The rows that both share are kept.
    Extend,
    /// It is discarded, as is a finished run of the same config.
    Discard,
}

pub struct Request {
    pub experiment: Experiment,
    pub path: PathBuf,
    pub shard: Option<Shard>,
    pub policy: Policy,
    /// Other folders whose work may be taken.
    pub lenders: Vec<PathBuf>,
    pub tell: Tell,
}

/// A run that is planned, in a folder that is ready for it.
pub struct Start {
    pub header: Header,
    pub stock: Stock,
    /// How many rows the stock answers.
    pub kept: u64,
}

impl Request {
    /// The plan in steps, for a dry run.
    pub fn outline(
        &self,
        meter: &Meter,
        emit: impl FnMut(Step) -> Result<()> + Send,
    ) -> Result<Planned> {
        let stock = match self.policy {
            Policy::Extend => self.stock(true)?,
            _ => Stock::default(),
        };
        self.survey(meter, &|asked| stock.has(asked)).outline(emit)
    }

    /// Plans the run for a folder that does not exist yet.
    pub(super) fn first_start(&self, meter: &Meter) -> Result<Start> {
        self.plan(self.stock(false)?, None, meter)
    }

    /// The work of the folder's earlier runs and of its neighbours, and `with_present` of its own.
    pub(super) fn stock(&self, with_present: bool) -> Result<Stock> {
        let mut stock = Stock::default();
        if with_present {
            let redo = |error| {
                Error::failure(format!(
                    "{error}; restore it, or compute the run again with --force"
                ))
            };
            stock
                .take_in(&self.path, true, &self.experiment)
                .map_err(redo)?;
        }
        for path in earlier::folders(&self.path) {
            if let Err(error) = stock.take_in(&path, true, &self.experiment) {
                (self.tell)(&format!(
                    "warning: {error}; the rest of {} is not used",
                    path.display()
                ));
                stock
                    .runs
                    .iter_mut()
                    .filter(|run| run.path == path)
                    .for_each(|run| run.is_own = false);
            }
        }
        self.borrow(&mut stock, &self.lenders);
        // A changed config moves rows from one shard to another.
        if self.policy == Policy::Extend
            || stock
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
                self.borrow(&mut stock, std::slice::from_ref(&path));
                self.borrow(&mut stock, &earlier::folders(&path));
            }
        }
        Ok(stock)
    }

    /// Another process may be changing these folders. What cannot be read of them is computed.
    pub(super) fn borrow(&self, stock: &mut Stock, folders: &[PathBuf]) {
        for path in folders {
            drop(stock.take_in(path, false, &self.experiment));
        }
    }

    pub(super) fn survey<'a>(
        &'a self,
        meter: &'a Meter,
        is_kept: &'a (dyn Fn(&Asked) -> bool + Sync),
    ) -> Survey<'a> {
        Survey {
            experiment: &self.experiment,
            shard: self.shard,
            meter,
            is_kept,
        }
    }

    /// `before` is the header of the journal that the new one follows.
    pub(super) fn plan(
        &self,
        stock: Stock,
        before: Option<Header>,
        meter: &Meter,
    ) -> Result<Start> {
        let is_kept = |asked: &Asked| stock.has(asked);
        let survey = self.survey(meter, &is_kept);
        let Planned {
            totals,
            schedule,
            kept,
            warnings,
        } = survey.plan()?;
        let Experiment {
            id,
            config,
            copy,
            directory,
            warning,
            ..
        } = &self.experiment;
        let directory = self
            .shard
            .and_then(|_| directory.join(".").canonicalize().ok());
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
            layout: Layout::present(),
            warnings: warning.iter().cloned().chain(warnings).collect(),
            directory: directory.map(|path| path.to_string_lossy().into_owned()),
        };
        if let Some(shard) = self.shard
            && self.keep_division(shard, &mut header, before)
        {
            survey.price_schedule(shard, &mut header.schedule)?;
        }
        Ok(Start {
            header,
            stock,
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
