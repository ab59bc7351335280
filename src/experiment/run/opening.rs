//! Compares what a folder holds with what is asked of it, and makes it ready for the run.
//!
//! A journal goes on only under the config and the plan that began it. Otherwise its run becomes an
//! earlier one, and a new journal begins with that run's work at hand. All is read and planned before
//! any file moves, so a refusal leaves the folder as it was.

use super::order::{PlannedRun, RunOrder, program_mark};
use crate::error::{Error, Result};
use crate::experiment::store::earlier;
use crate::experiment::store::folder::{Folder, JOURNAL, MANIFEST, occupied, remove};
use crate::experiment::store::intake::doubtful_rows;
use crate::experiment::store::journal::{Header, is_log, journal_header};
use crate::experiment::store::ledger::Saved;
use crate::experiment::store::manifest::{Build, Identity, Manifest};
use crate::experiment::store::ownership::{Policy, check_strangers, discard};
use crate::experiment::store::report_files::remove_report;
use crate::experiment::store::reusable::ReusableWork;
use crate::experiment::table::Layout;
use crate::request::parallel::Meter;
use crate::words::counted;

impl RunOrder {
    /// The manifest, if the folder has the result already. That takes no right to write in it.
    pub(super) fn finished(&self) -> Option<Manifest> {
        let manifest = Manifest::read(&self.path).ok()??;
        let is_wanted = match self.policy {
            Policy::Refuse => true,
            Policy::Extend => manifest.has_present_columns(&self.path),
            Policy::Discard => false,
        };
        let identity = &manifest.identity;
        let is_same = identity.experiment == self.experiment.id && identity.shard == self.shard;
        let is_sound =
            || manifest.check_files(&self.path).is_ok() && doubtful_rows(&self.path) == Ok(0);
        (is_wanted && is_same && is_sound()).then_some(manifest)
    }

    /// `planned` is from [`RunOrder::first_start`], if that was called.
    pub(super) fn prepare(
        &self,
        folder: &Folder,
        planned: Option<PlannedRun>,
        meter: &Meter,
    ) -> Result<(PlannedRun, Saved)> {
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
        let mut reusable = ReusableWork::default();
        self.borrow(&mut reusable, &self.lenders);
        let start = self.plan(reusable, None, meter)?;
        for path in earlier::folders(&self.path) {
            if earlier::discard(&path, inputs)? {
                (self.tell)(&format!(
                    "--force also discards the earlier run in {}",
                    path.display()
                ));
            }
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

    /// Why the run would be refused, as far as the folder tells without being locked.
    pub fn refusal(&self) -> Option<Error> {
        let (identity, state) = match Manifest::read(&self.path).ok()? {
            Some(manifest) => (manifest.identity, "a finished"),
            None => (journal_header(&self.path).ok()??.identity, "an unfinished"),
        };
        self.check_same(&identity, state)
            .err()
            .filter(|_| self.policy != Policy::Discard)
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
        planned: Option<PlannedRun>,
        meter: &Meter,
    ) -> Result<(PlannedRun, Saved)> {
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
    fn resume(&self, found: &Header, meter: &Meter) -> Result<Option<PlannedRun>> {
        let Identity {
            experiment, build, ..
        } = &found.identity;
        if *experiment != self.experiment.id
            || *build != Build::THIS
            || found.config.is_none()
            || found.layout != Layout::present(&self.experiment.config)
        {
            return Ok(None);
        }
        let reusable = self.reusable(false)?;
        let is_own = found.program.is_some() && found.program == program_mark();
        // The preflight also tells which of those rows are asked for.
        if !is_own || !reusable.is_empty() {
            let planned = self.preflight(meter, &|asked| reusable.has(asked)).plan()?;
            if !is_own && planned.totals != found.identity.totals {
                return Ok(None);
            }
        }
        Ok(Some(PlannedRun {
            header: found.clone(),
            reusable,
            kept: 0,
        }))
    }

    /// Takes over from the folder's run, whose journal has the header `unfinished` if it is so.
    fn succeed(
        &self,
        folder: &Folder,
        unfinished: Option<Header>,
        meter: &Meter,
    ) -> Result<PlannedRun> {
        let mut start = self.plan(self.reusable(true)?, unfinished, meter)?;
        let place = earlier::retire(folder, &self.experiment.inputs)?;
        for run in start
            .reusable
            .runs
            .iter_mut()
            .filter(|run| run.path == self.path)
        {
            run.path.clone_from(&place);
            if run.nameless > 0 {
                let rows = counted(run.nameless, "row");
                let earlier = if run.experiment == self.experiment.id {
                    "release"
                } else {
                    "run"
                };
                (self.tell)(&format!(
                    "Finished rows are kept; {rows} that an earlier {earlier} had under way will start again"
                ));
            }
        }
        Ok(start)
    }
}

/// The run that a folder holds.
enum Present {
    Nothing,
    Unfinished(Box<Header>),
    Finished,
}
