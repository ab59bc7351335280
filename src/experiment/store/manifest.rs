//! `manifest.json`: what was run, on what, and the checksums of what came of it. It is written
//! last, so a folder is finished exactly when it has one.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::folder::{Folder, MANIFEST, RESULTS, io_at};
use crate::error::{Error, Result};
use crate::experiment::config::Config;
use crate::experiment::digest::{file_sha256, sha256};
use crate::experiment::plan::preflight::Totals;
use crate::experiment::plan::shard::Shard;
use crate::experiment::plan::source::{ConfigCopy, Experiment, InputFile};
use crate::experiment::table::Layout;
use crate::experiment::table::searches::SEARCH_TABLES;
use crate::sample;

/// Versions 1 and 2 of the journal both go with version 1.
const VERSION: u32 = 3;
/// Changes whenever the columns or their text do. Version 2 has a guaranteed interval in the summary.
pub const TABLE_VERSION: u32 = 2;
/// Stands in for the manifest's own checksum while that is computed.
const BLANK: &str = "\"checksum\": \"\"";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Manifest {
    format_version: u32,
    /// Of the program.
    pub version: String,
    pub name: String,
    pub description: String,
    pub seed: u64,
    pub config: ConfigCopy,
    pub inputs: Vec<InputFile>,
    /// What the readers of the inputs warned of.
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(flatten)]
    pub identity: Identity,
    /// The SHA-256 of each file.
    pub files: BTreeMap<String, String>,
    /// One for each shard.
    pub timings: Vec<Timing>,
    checksum: String,
}

/// A run goes on in its journal only while all of this agrees.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    /// [`Experiment::id`].
    pub experiment: String,
    pub shard: Option<Shard>,
    pub build: Build,
    pub totals: Totals,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Build {
    /// Stood for the partition of every row, before each had its own digest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub split_version: Option<u32>,
    pub stream_version: u32,
    pub table_version: u32,
    /// Rises when a fault in the verdicts is mended, so that the rows from before can be told.
    #[serde(default)]
    pub verdict_version: u32,
}

impl Build {
    pub const THIS: Self = Self {
        split_version: None,
        stream_version: sample::STREAM_VERSION,
        table_version: TABLE_VERSION,
        verdict_version: 1,
    };
}

/// Times add up over all the processes that a run took; the hardware is the last one's.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Timing {
    pub seconds: f64,
    /// The part of it during which one thread wrote checkpoints.
    pub checkpoint_seconds: f64,
    /// Unix time of the last checkpoint.
    pub saved_at: u64,
    pub threads: usize,
    pub cpu: String,
    pub system: String,
}

impl Timing {
    /// This one after so much more time on this machine.
    pub fn extended(&self, seconds: f64, checkpoint_seconds: f64) -> Self {
        static CPU: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
            let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
            let model = info
                .lines()
                .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
            model
                .map_or(std::env::consts::ARCH, |(_, name)| name.trim())
                .to_owned()
        });
        let to_microseconds = |seconds: f64| (seconds * 1e6).round() / 1e6;
        Self {
            seconds: to_microseconds(self.seconds + seconds),
            checkpoint_seconds: to_microseconds(self.checkpoint_seconds + checkpoint_seconds),
            saved_at: SystemTime::UNIX_EPOCH
                .elapsed()
                .map_or(0, |time| time.as_secs()),
            threads: crate::pool::threads(),
            cpu: CPU.clone(),
            system: format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
        }
    }
}

impl Manifest {
    pub fn new(experiment: &Experiment, identity: Identity, timings: Vec<Timing>) -> Self {
        Self {
            format_version: VERSION,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            name: experiment.config.name.clone(),
            description: experiment.config.description.clone(),
            seed: experiment.config.seed,
            config: experiment.copy.clone(),
            inputs: experiment.inputs.clone(),
            warnings: Vec::new(),
            identity,
            files: BTreeMap::new(),
            timings,
            checksum: String::new(),
        }
    }

    /// Makes it this build's, which vouches for every row. The signings of samples stay as they were.
    pub fn adopt(&mut self) {
        self.format_version = VERSION;
        env!("CARGO_PKG_VERSION").clone_into(&mut self.version);
        let stream_version = self.identity.build.stream_version;
        self.identity.build = Build {
            stream_version,
            ..Build::THIS
        };
    }

    /// `None` if the folder has none.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(MANIFEST);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(io_at(&path))?,
        };
        let manifest = Self::parse(&String::from_utf8_lossy(&bytes));
        manifest.map(Some).map_err(|error| error.at(path.display()))
    }

    /// The manifest of a folder that has its tables.
    pub fn of_results(folder: &Path) -> Result<Self> {
        let why = match Self::read(folder)? {
            Some(manifest) if manifest.identity.shard.is_none() => return Ok(manifest),
            Some(_) => "holds one shard; `merge` the shards first",
            None if folder.is_dir() => "holds no finished run; `status` tells how far it has got",
            None => "is no folder",
        };
        Err(Error::input(format!("{} {why}", folder.display())))
    }

    fn parse(text: &str) -> Result<Self> {
        let damaged = |error: serde_json::Error| Error::failure(format!("damaged: {error}"));
        let json: serde_json::Value = serde_json::from_str(text).map_err(damaged)?;
        check_version(json["format_version"].as_u64(), VERSION)?;
        let manifest: Self = serde_json::from_value(json).map_err(damaged)?;
        let blanked = text.replace(&checksum_field(&manifest.checksum), BLANK);
        if sha256(blanked.as_bytes()) != manifest.checksum {
            return Err(Error::failure("damaged: its checksum is wrong"));
        }
        Ok(manifest)
    }

    pub fn write(&mut self, folder: &Folder) -> Result<()> {
        if folder.has(MANIFEST) {
            folder.set_aside(MANIFEST, "is not this run's")?;
        }
        self.checksum.clear();
        let text = serde_json::to_string_pretty(self).expect("all keys are strings") + "\n";
        self.checksum = sha256(text.as_bytes());
        folder.write(
            MANIFEST,
            text.replace(BLANK, &checksum_field(&self.checksum))
                .as_bytes(),
        )
    }

    /// The tables of searches that it lists. Any other file of such a name is the user's own.
    pub fn search_tables(&self) -> impl Iterator<Item = &'static str> {
        SEARCH_TABLES
            .into_iter()
            .filter(|&name| self.files.contains_key(name))
    }

    /// Fails on the first file that is not as it was written.
    pub fn check_files(&self, folder: &Path) -> Result<()> {
        self.files
            .keys()
            .try_for_each(|name| self.check_file(folder, name))
    }

    pub fn check_file(&self, folder: &Path, name: &str) -> Result<()> {
        let path = folder.join(name);
        if self.files.get(name) != Some(&file_sha256(&path)?) {
            let message = "damaged or edited: its checksum is not the manifest's";
            return Err(Error::failure(message).at(path.display()));
        }
        Ok(())
    }

    /// Whether the tables are as an earlier release wrote them.
    pub fn has_earlier_tables(&self) -> bool {
        self.identity.shard.is_none() && self.identity.build.table_version < TABLE_VERSION
    }

    /// Whether the tables in `folder`, if it has any, are as this release would write them.
    pub fn has_present_columns(&self, folder: &Path) -> bool {
        let header = || {
            BufReader::new(File::open(folder.join(RESULTS)).ok()?)
                .lines()
                .next()?
                .ok()
        };
        self.identity.shard.is_some()
            || !self.has_earlier_tables() && header() == Some(Layout::tallies().results)
    }

    pub fn parse_config(&self) -> Result<Config> {
        Config::stored(&self.config.text, &self.config.file)
    }
}

fn checksum_field(checksum: &str) -> String {
    format!("\"checksum\": \"{checksum}\"")
}

pub fn check_version(found: Option<u64>, newest: u32) -> Result<()> {
    match found {
        Some(version) if version <= newest.into() => Ok(()),
        Some(version) => Err(Error::failure(format!(
            "format version {version} is from a later release of signings, and this one reads up to {newest}"
        ))),
        None => Err(Error::failure(
            "damaged, or not written by signings: it has no format version",
        )),
    }
}
