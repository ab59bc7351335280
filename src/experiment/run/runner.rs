//! Runs an experiment, or one shard of it, into a folder, from wherever an earlier process stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::order::{PlannedRun, RunOrder};
use super::worker::Worker;
use crate::error::{Error, Result};
use crate::experiment::digest::file_sha256;
use crate::experiment::store::assembly::assemble;
use crate::experiment::store::folder::{CHECKPOINT, Folder, JOURNAL};
use crate::experiment::store::ledger::Ledger;
use crate::experiment::store::manifest::{Manifest, Timing};
use crate::experiment::store::ownership::remove_logs;
use crate::experiment::store::reusable::{ReusableWork, StoredRun};
use crate::experiment::store::{doubt, earlier};
use crate::pool;
use crate::request::parallel::Meter;
use crate::words::counted;

/// How soon an interrupt is noticed.
const POLL: Duration = Duration::from_millis(50);

pub enum Opened {
    /// The folder has the result already.
    Finished(Box<Manifest>),
    Ready(Box<Run>),
}

pub struct Run {
    ledger: Arc<Ledger>,
    pub meter: Arc<Meter>,
    reusable: Arc<ReusableWork>,
    pub is_resumed: bool,
    /// How many rows of the experiment earlier runs answer, and how many it has.
    pub kept: (u64, u64),
    next_row: u64,
    started: Instant,
    earlier: Timing,
    saving: Duration,
}

impl Run {
    /// Locks the folder, and plans the work or finds it planned. `planning` counts the rows priced.
    pub fn open(order: RunOrder, planning: &Meter) -> Result<Opened> {
        let started = Instant::now();
        if let Some(manifest) = order.finished() {
            // A kill may have come before the tidying, for which a read-only folder has no leave.
            if order.path.join(CHECKPOINT).exists() {
                drop(
                    Folder::lock(&order.path, order.tell)
                        .and_then(|folder| tidy(&folder, &manifest)),
                );
            }
            return Ok(Opened::Finished(Box::new(manifest)));
        }
        // An experiment that is refused leaves no folder behind.
        let planned = (!order.path.exists())
            .then(|| order.first_start(planning))
            .transpose()?;
        let folder = Folder::lock(&order.path, order.tell)?;
        if let Some(manifest) = order.finished() {
            return Ok(Opened::Finished(Box::new(manifest)));
        }
        let (
            PlannedRun {
                header,
                reusable,
                kept,
            },
            saved,
        ) = order.prepare(&folder, planned, planning)?;
        header
            .warnings
            .iter()
            .for_each(|warning| folder.warn(warning));
        let is_told = |run: &&StoredRun| run.is_own || order.lenders.contains(&run.path);
        for run in reusable
            .runs
            .iter()
            .filter(is_told)
            .filter(|run| run.doubtful > 0)
        {
            folder.warn(&doubt::message(
                run.doubtful,
                &run.path,
                "such rows are computed again",
            ));
        }
        let meter = Arc::new(Meter::default());
        meter.expect(header.schedule.rows);
        meter.plan(header.schedule.rows, header.schedule.cost);
        meter.finish_rows(saved.rows);
        meter.restore(saved.cost);
        Ok(Opened::Ready(Box::new(Self {
            meter,
            reusable: Arc::new(reusable),
            kept: (kept, header.identity.totals.rows),
            is_resumed: !saved.is_empty(),
            next_row: saved.next_row,
            started,
            earlier: saved.timing.clone(),
            saving: Duration::ZERO,
            ledger: Arc::new(Ledger::open(order.experiment, folder, header, saved)?),
        })))
    }

    /// Does the work, with a checkpoint every `interval`.
    ///
    /// On `interrupt` it saves and fails at once, without waiting for the units under way.
    pub fn compute(&mut self, interval: Duration, interrupt: &AtomicBool) -> Result<()> {
        self.save()?;
        let (sender, outcome) = mpsc::channel();
        let worker = Worker {
            ledger: self.ledger.clone(),
            meter: self.meter.clone(),
            reusable: self.reusable.clone(),
            next_row: self.next_row,
        };
        pool::spawn(move || sender.send(worker.run()));
        let mut saved = Instant::now();
        let result = loop {
            match outcome.recv_timeout(interval.min(POLL)) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Disconnected) => {
                    break Err(Error::failure("a worker thread failed"));
                }
                Err(RecvTimeoutError::Timeout) if interrupt.load(Relaxed) => {
                    break Err(Error::failure(
                        "interrupted; the work is saved, and the same command resumes",
                    ));
                }
                Err(RecvTimeoutError::Timeout) if saved.elapsed() >= interval => {
                    self.save().inspect_err(|_| self.meter.stop())?;
                    saved = Instant::now();
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        };
        self.meter.stop();
        self.save().and(result)
    }

    fn timing(&self) -> Timing {
        self.earlier.extended(
            self.started.elapsed().as_secs_f64(),
            self.saving.as_secs_f64(),
        )
    }

    fn save(&mut self) -> Result<()> {
        let start = Instant::now();
        self.ledger
            .save(self.meter.read().done as u64, self.timing())?;
        self.saving += start.elapsed();
        Ok(())
    }

    /// Writes the tables, or for a shard seals its journal.
    pub fn finish(self) -> Result<Manifest> {
        let Ledger {
            experiment,
            folder,
            header,
            ..
        } = &*self.ledger;
        let files = match header.identity.shard {
            Some(_) => [(
                JOURNAL.to_owned(),
                file_sha256(&folder.path().join(JOURNAL))?,
            )]
            .into(),
            None => {
                let (rows, own) = (header.identity.totals.rows, [folder.path()]);
                let tables = assemble(
                    &experiment.config,
                    rows,
                    &own,
                    folder,
                    0.0,
                    &Meter::default(),
                )?;
                let gap =
                    || Error::failure("the journal lacks some rows; start afresh with --force");
                let tables = tables.ok_or_else(gap)?;
                super::certificates::write(experiment, folder)?;
                tables.publish(folder)?
            }
        };
        // The time of another config's run was not all spent on these rows.
        let same = self
            .reusable
            .runs
            .iter()
            .filter(|run| run.experiment == experiment.id);
        let own = same.filter(|run| run.is_own || header.identity.shard.is_none());
        let timings = own
            .flat_map(|run| run.timings.clone())
            .chain([self.timing()]);
        let mut manifest = Manifest::new(experiment, header.identity.clone(), timings.collect());
        manifest.files = files;
        manifest.warnings.clone_from(&header.warnings);
        manifest.write(folder)?;
        self.discard_earlier_runs()?;
        tidy(folder, &manifest)?;
        Ok(manifest)
    }

    /// Removes those that hold nothing but what the finished run has too.
    fn discard_earlier_runs(&self) -> Result<()> {
        let Ledger {
            experiment,
            folder,
            header,
            ..
        } = &*self.ledger;
        let runs = self.reusable.runs.iter().zip(self.reusable.unused());
        for (run, unused) in runs.filter(|(run, _)| run.is_own) {
            if unused > 0 {
                let (path, rows) = (run.path.display(), counted(unused, "row"));
                (folder.tell)(&format!(
                    "{path} is kept: it holds {rows} that this run does not use"
                ));
            // Other shards may yet need the rows that a changed config has moved to them.
            } else if header.identity.shard.is_none() || run.experiment == experiment.id {
                earlier::discard(&run.path, &experiment.inputs)?;
            }
        }
        Ok(())
    }
}

/// Removes the working files that a finished folder has no use for.
fn tidy(folder: &Folder, manifest: &Manifest) -> Result<()> {
    match manifest.identity.shard {
        Some(_) => remove_logs(folder.path(), &[CHECKPOINT]),
        None => remove_logs(folder.path(), &[JOURNAL, CHECKPOINT]),
    }
}
