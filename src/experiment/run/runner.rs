//! Runs an experiment, or one shard of it, into a folder, from wherever an earlier process stopped.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::worker::Worker;
use crate::error::{Error, Result};
use crate::experiment::digest::file_sha256;
use crate::experiment::parallel::Meter;
use crate::experiment::plan::shard::Shard;
use crate::experiment::plan::source::{Experiment, stamp};
use crate::experiment::plan::survey::survey;
use crate::experiment::store::assembly::write_tables;
use crate::experiment::store::folder::{CHECKPOINT, Folder, JOURNAL, MANIFEST};
use crate::experiment::store::journal::{Header, Reader};
use crate::experiment::store::ledger::{Ledger, Saved};
use crate::experiment::store::manifest::{Build, Identity, Manifest, Timing};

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
    pub is_resumed: bool,
    next_row: u64,
    started: Instant,
    earlier: Timing,
    saving: Duration,
}

impl Run {
    /// Locks the folder, and plans the work or finds it planned. `planning` counts the rows priced.
    ///
    /// `force` discards a finished run, and whatever cannot be resumed.
    pub fn open(
        experiment: Experiment,
        path: &Path,
        shard: Option<Shard>,
        force: bool,
        planning: &Meter,
    ) -> Result<Opened> {
        let started = Instant::now();
        let mut surveyor = Surveyor {
            experiment: &experiment,
            shard,
            meter: planning,
            header: None,
        };
        if !path.exists() {
            // An experiment that is refused leaves no folder behind.
            surveyor.header()?;
        }
        let folder = Folder::lock(path)?;
        if !force && let Some(manifest) = surveyor.finished(&folder)? {
            return Ok(Opened::Finished(Box::new(manifest)));
        }
        let resumed = if force && folder.has(MANIFEST) {
            None
        } else {
            Some(surveyor.resume(&folder))
        };
        let (header, saved) = match resumed {
            Some(resumed) if resumed.is_ok() || !force => resumed?,
            _ => {
                let header = surveyor.header()?;
                folder.clear()?;
                let saved =
                    Saved::read(&folder, &header.identity, Reader::new(&path.join(JOURNAL)))?;
                (header, saved)
            }
        };
        folder.remove(MANIFEST)?;
        let meter = Arc::new(Meter::default());
        meter.expect(header.schedule.rows);
        meter.plan(header.schedule.rows, header.schedule.cost);
        meter.finish_rows(saved.rows);
        meter.restore(saved.cost);
        Ok(Opened::Ready(Box::new(Self {
            meter,
            is_resumed: !saved.is_empty(),
            next_row: saved.next_row,
            started,
            earlier: saved.timing.clone(),
            saving: Duration::ZERO,
            ledger: Arc::new(Ledger::open(experiment, folder, header, saved)?),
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
            next_row: self.next_row,
        };
        thread::spawn(move || sender.send(worker.run()));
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
            None => write_tables(
                &experiment.config,
                &header.identity,
                &[folder.path()],
                folder,
                &Meter::default(),
            )?,
        };
        let mut manifest = Manifest::new(experiment, header.identity.clone(), self.timing());
        manifest.files = files;
        manifest.write(folder)?;
        tidy(folder, &manifest)?;
        Ok(manifest)
    }
}

/// Removes the working files that a finished folder has no use for.
fn tidy(folder: &Folder, manifest: &Manifest) -> Result<()> {
    folder.remove(CHECKPOINT)?;
    if manifest.identity.shard.is_none() {
        folder.remove(JOURNAL)
    } else {
        Ok(())
    }
}

/// Compares what a folder holds with what is asked, and surveys the experiment at most once.
struct Surveyor<'a> {
    experiment: &'a Experiment,
    shard: Option<Shard>,
    meter: &'a Meter,
    header: Option<Header>,
}

impl Surveyor<'_> {
    fn header(&mut self) -> Result<Header> {
        if let Some(header) = &self.header {
            return Ok(header.clone());
        }
        let (totals, schedule) = survey(
            self.experiment,
            self.shard.unwrap_or(Shard::ONLY),
            self.meter,
            false,
            |_| Ok(()),
        )?;
        let identity = Identity {
            experiment: self.experiment.id.clone(),
            shard: self.shard,
            build: Build::THIS,
            totals,
        };
        let name = self.experiment.config.name.clone();
        Ok(self
            .header
            .insert(Header {
                name,
                identity,
                schedule,
                program: program_mark(),
            })
            .clone())
    }

    fn check_same(&self, folder: &Folder, found: &Identity, state: &str) -> Result<()> {
        if found.experiment != self.experiment.id {
            return Err(folder.occupied(&format!(
                "{state} run of a different config or different input files"
            )));
        }
        match found.shard {
            shard if shard == self.shard => Ok(()),
            Some(shard) => Err(folder.occupied(&format!("{state} run of shard {shard}"))),
            None => Err(folder.occupied(&format!("{state} run of the whole experiment"))),
        }
    }

    fn finished(&self, folder: &Folder) -> Result<Option<Manifest>> {
        let redo = |error| Error::failure(format!("{error}; --force computes the run again"));
        let Some(manifest) = Manifest::read(folder.path()).map_err(redo)? else {
            return Ok(None);
        };
        self.check_same(folder, &manifest.identity, "a finished")?;
        match manifest.check_files(folder.path()) {
            Ok(()) => tidy(folder, &manifest).map(|()| Some(manifest)),
            // What is sound in the journal need not be computed again.
            Err(_) if folder.has(JOURNAL) => Ok(None),
            Err(error) => Err(redo(error)),
        }
    }

    fn resume(&mut self, folder: &Folder) -> Result<(Header, Saved)> {
        if folder.has_tables() && !folder.has(JOURNAL) {
            return Err(folder.occupied("tables without a manifest"));
        }
        let mut journal = Reader::new(&folder.path().join(JOURNAL));
        let header = match journal.header()? {
            None => self.header()?,
            Some(found) => {
                self.check_same(folder, &found.identity, "an unfinished")?;
                let is_own = found.program.is_some() && found.program == program_mark();
                if found.identity.build != Build::THIS
                    || !(is_own || found.identity == self.header()?.identity)
                {
                    return Err(Error::input(format!(
                        "{} was started by a build that splits the work differently; finish it \
                         with that build, or discard it with --force",
                        folder.path().display()
                    )));
                }
                found
            }
        };
        let saved = Saved::read(folder, &header.identity, journal)?;
        Ok((header, saved))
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
