//! Compares what a folder holds with what is asked of it, and makes it ready for the run.
//!
//! A journal goes on only under the config and the plan that began it. Otherwise its run becomes an
//! earlier one, and a new journal begins with that run's work in stock. All is read and planned before
//! any file moves, so a refusal leaves the folder as it was.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::experiment::parallel::Meter;
use crate::experiment::plan::shard::{Schedule, Shard};
use crate::experiment::plan::source::{Experiment, stamp};
use crate::experiment::plan::survey::{Asked, Planned, Step, Survey};
use crate::experiment::store::earlier;
use crate::experiment::store::folder::{
    Folder, JOURNAL, MANIFEST, Tell, occupied, remove, shard_folders, shard_parent,
};
use crate::experiment::store::journal::{Header, Reader, is_log};
use crate::experiment::store::ledger::Saved;
use crate::experiment::store::manifest::{Build, Identity, Manifest};
use crate::experiment::store::ownership::{check_strangers, discard};
use crate::experiment::store::report_files::remove_report;
use crate::experiment::store::stock::Stock;
use crate::experiment::table::Layout;
use crate::words::counted;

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
    /// The manifest, if the folder has the result already. That takes no right to write in it.
    pub(super) fn finished(&self) -> Option<Manifest> {
        let manifest = Manifest::read(&self.path).ok()??;
        let is_wanted = match self.policy {
            Policy::Refuse => true,
            Policy::Extend => !manifest.has_earlier_tables(),
            Policy::Discard => false,
        };
        let identity = &manifest.identity;
        let is_same = identity.experiment == self.experiment.id && identity.shard == self.shard;
        (is_wanted && is_same && manifest.check_files(&self.path).is_ok()).then_some(manifest)
    }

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

    /// `planned` is from [`Request::first_start`], if that was called.
    pub(super) fn prepare(
        &self,
        folder: &Folder,
        planned: Option<Start>,
        meter: &Meter,
    ) -> Result<(Start, Saved)> {
        let inputs = &self.experiment.inputs;
        earlier::settle(folder, inputs)?;
        let must_discard = self.policy == Policy::Discard && folder.has(MANIFEST);
        if !must_discard {
            match self
                .present_run(folder)
                .and_then(|found| self.carry_on(folder, found, planned, meter))
            {
                Err(_) if self.policy == Policy::Discard && !self.can_resume(folder) => {}
                outcome => return outcome,
            }
        }
        let mut stock = Stock::default();
        self.borrow(&mut stock, &self.lenders);
        let start = self.plan(stock, None, meter)?;
        for path in earlier::folders(&self.path) {
            earlier::discard(&path, inputs)?;
        }
        discard(folder, inputs)?;
        let saved = Saved::read(folder, &start.header.identity)?;
        Ok((start, saved))
    }

    /// Whether the folder holds sound work of this very run, which no passing failure may cost.
    fn can_resume(&self, folder: &Folder) -> bool {
        matches!(self.present_run(folder), Ok(Present::Unfinished(header)) if Saved::read(folder, &header.identity).is_ok())
    }

    /// Refuses a folder whose run may not give way to this one.
    fn present_run(&self, folder: &Folder) -> Result<Present> {
        let redo = |error| {
            Error::failure(format!(
                "{error}; --force sets it aside, and computes the run again"
            ))
        };
        let manifest = Manifest::read(&self.path).map_err(redo)?;
        if manifest.is_none() {
            check_strangers(folder)?;
        }
        let header = journal_header(&self.path)?;
        if let Some(manifest) = manifest {
            self.check_same(&manifest.identity, "a finished")?;
            // What is sound in the journal need not be computed again.
            if let Some(header) = header.filter(|header| header.identity == manifest.identity)
                && manifest.identity.experiment == self.experiment.id
            {
                return Ok(Present::Unfinished(Box::new(header)));
            }
            if self.policy != Policy::Extend {
                manifest.check_files(&self.path).map_err(redo)?;
            }
            return Ok(Present::Finished);
        }
        let Some(header) = header else {
            return Ok(Present::Nothing);
        };
        self.check_same(&header.identity, "an unfinished")?;
        Ok(Present::Unfinished(Box::new(header)))
    }

    fn check_same(&self, found: &Identity, state: &str) -> Result<()> {
        let is_other = found.experiment != self.experiment.id && self.policy != Policy::Extend;
        match found.shard {
            shard if shard == self.shard && is_other => Err(Error::input(format!(
                "{} holds {state} run of a different config or different input files; keep the rows \
                 that both share with --extend, discard it with --force, or choose another --out",
                self.path.display()
            ))),
            shard if shard == self.shard => Ok(()),
            Some(shard) => Err(occupied(
                &self.path,
                &format!("{state} run of shard {shard}"),
            )),
            None => Err(occupied(
                &self.path,
                &format!("{state} run of the whole experiment"),
            )),
        }
    }

    fn carry_on(
        &self,
        folder: &Folder,
        present: Present,
        planned: Option<Start>,
        meter: &Meter,
    ) -> Result<(Start, Saved)> {
        let start = match present {
            Present::Nothing => {
                let start = planned.map_or_else(|| self.first_start(meter), Ok)?;
                remove_report(&self.path, |warning| folder.warn(warning))?;
                start
            }
            Present::Unfinished(header) => match self.resume(&header, meter)? {
                Some(start) => {
                    let saved = Saved::read(folder, &start.header.identity)?;
                    remove_report(&self.path, |warning| folder.warn(warning))?;
                    return remove(&self.path.join(MANIFEST)).map(|()| (start, saved));
                }
                None => self.succeed(folder, Some(*header), meter)?,
            },
            Present::Finished => self.succeed(folder, None, meter)?,
        };
        if folder.has(JOURNAL) && !is_log(&self.path.join(JOURNAL)) {
            folder.set_aside(JOURNAL, "was not written by signings")?;
        }
        let saved = Saved::read(folder, &start.header.identity)?;
        Ok((start, saved))
    }

    /// `None` unless the journal can go on as it is.
    fn resume(&self, found: &Header, meter: &Meter) -> Result<Option<Start>> {
        let Identity {
            experiment, build, ..
        } = &found.identity;
        if *experiment != self.experiment.id
            || *build != Build::THIS
            || found.config.is_none()
            || found.layout != Layout::present()
        {
            return Ok(None);
        }
        let stock = self.stock(false)?;
        let is_own = found.program.is_some() && found.program == program_mark();
        // The survey also tells which rows of the stock are asked for.
        if !is_own || !stock.is_empty() {
            let planned = self.survey(meter, &|asked| stock.has(asked)).plan()?;
            if !is_own && planned.totals != found.identity.totals {
                return Ok(None);
            }
        }
        Ok(Some(Start {
            header: found.clone(),
            stock,
            kept: 0,
        }))
    }

    /// Takes over from the folder's run, whose journal has the header `unfinished` if it is so.
    fn succeed(&self, folder: &Folder, unfinished: Option<Header>, meter: &Meter) -> Result<Start> {
        let mut start = self.plan(self.stock(true)?, unfinished, meter)?;
        let place = earlier::retire(folder, &self.experiment.inputs)?;
        for run in start
            .stock
            .runs
            .iter_mut()
            .filter(|run| run.path == self.path)
        {
            run.path.clone_from(&place);
            if run.nameless > 0 {
                let rows = counted(run.nameless, "row");
                (self.tell)(&format!(
                    "Finished rows are kept; {rows} that an earlier release had under way will start again"
                ));
            }
        }
        Ok(start)
    }

    /// The work of the folder's earlier runs and of its neighbours, and `with_present` of its own.
    fn stock(&self, with_present: bool) -> Result<Stock> {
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
    fn borrow(&self, stock: &mut Stock, folders: &[PathBuf]) {
        for path in folders {
            drop(stock.take_in(path, false, &self.experiment));
        }
    }

    fn survey<'a>(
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
    fn plan(&self, stock: Stock, before: Option<Header>, meter: &Meter) -> Result<Start> {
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

/// The run that a folder holds.
enum Present {
    Nothing,
    Unfinished(Box<Header>),
    Finished,
}

fn journal_header(folder: &Path) -> Result<Option<Header>> {
    let path = folder.join(JOURNAL);
    if is_log(&path) {
        Reader::new(&path).header()
    } else {
        Ok(None)
    }
}

fn program_mark() -> Option<String> {
    let (length, modified) = stamp(&std::env::current_exe().ok()?)?;
    let modified = modified.duration_since(std::time::UNIX_EPOCH).ok()?;
    Some(format!(
        "{} {length} {}",
        env!("CARGO_PKG_VERSION"),
        modified.as_nanos()
    ))
}
