//! A config with its input files: what identifies the experiment, and its graphs as a stream.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::experiment::config::{Config, Source};
use crate::experiment::digest::{file_sha256, sha256};
use crate::family::Family;
use crate::format::{self, Input, Origin, ReadOptions, Record, limits};
use crate::request::Spelling;
use crate::request::parallel::locked;
use crate::request::pose::Shelf;
use crate::request::price::Decisions;

pub struct Experiment {
    pub config: Config,
    pub copy: ConfigCopy,
    pub inputs: Vec<InputFile>,
    /// SHA-256 of the canonical config and the inputs.
    pub id: String,
    /// Of the reading of the config.
    pub warnings: Vec<String>,
    /// The paths of the inputs start here.
    pub directory: PathBuf,
    pub thresholds: Shelf,
    pub decisions: Decisions,
    /// Those that the inputs had when they were last hashed.
    stamps: Mutex<Vec<Option<Stamp>>>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ConfigCopy {
    pub file: String,
    pub text: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct InputFile {
    pub path: String,
    pub bytes: u64,
    pub sha256: String,
}

/// A graph of the experiment. One of a family is generated only by a shard that needs it.
pub struct Item {
    /// Its position among all graphs.
    pub graph: u64,
    /// The row of its first verb.
    pub first_row: u64,
    pub block: usize,
    pub content: Content,
}

pub enum Content {
    Member {
        family: Family,
        seed: u64,
        instance: u64,
    },
    /// With the warnings of its reader.
    Read(Box<Input>, Vec<String>),
}

type Contents<'a> = Box<dyn Iterator<Item = Result<Content>> + 'a>;

/// A file's length and the time of its last change.
pub type Stamp = (u64, SystemTime);

pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl Experiment {
    pub fn load(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| {
                file.take(limits::CONFIG.most as u64 + 1)
                    .read_to_end(&mut bytes)
            })
            .map_err(|error| Error::input(format!("cannot open {name}: {error}")))?;
        limits::CONFIG
            .check(bytes.len())
            .map_err(|error| error.at(&name))?;
        let (text, warning) = format::decode_config(&bytes, &name)?;
        let file = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let directory = path.parent().unwrap_or(Path::new(""));
        let warning = warning.map(|warning| warning.in_file(&file).to_string());
        let config = Config::parse(&text, &name)?;
        let warnings = warning.into_iter().chain(config.warning.clone()).collect();
        let experiment = Self::new(config, ConfigCopy { file, text }, &name, directory)?;
        Ok(Self {
            warnings,
            ..experiment
        })
    }

    /// `name` is the config's in messages, and the paths of its inputs start from `directory`.
    pub fn new(config: Config, copy: ConfigCopy, name: &str, directory: &Path) -> Result<Self> {
        let (mut inputs, mut stamps) = (Vec::new(), Vec::new());
        let mut identity = config.canonical.clone();
        for block in &config.blocks {
            let Source::Files { paths, .. } = &block.source else {
                continue;
            };
            for written in paths {
                let path = directory.join(written);
                let Some(stamp) = stamp(&path) else {
                    let why = fs::metadata(&path)
                        .map_or_else(|e| e.to_string(), |_| "not a regular file".into());
                    let message = format!(
                        "cannot open {} (paths are relative to the config): {why}",
                        path.display()
                    );
                    return Err(Error::input(message).at(name));
                };
                let sha256 = file_sha256(&path)?;
                identity += &sha256;
                inputs.push(InputFile {
                    path: written.clone(),
                    bytes: stamp.0,
                    sha256,
                });
                stamps.push(Some(stamp));
            }
        }
        Ok(Self {
            config,
            copy,
            inputs,
            id: sha256(identity.as_bytes()),
            warnings: Vec::new(),
            directory: directory.to_owned(),
            thresholds: Shelf::default(),
            decisions: Decisions::default(),
            stamps: Mutex::new(stamps),
        })
    }

    /// Fails if the bytes of an input have changed. They are read again only if it was touched.
    pub fn check_inputs(&self) -> Result<()> {
        for (input, known) in self.inputs.iter().zip(&mut *locked(&self.stamps)) {
            let path = self.directory.join(&input.path);
            let found = stamp(&path);
            if found == *known || (found.is_some() && file_sha256(&path)? == input.sha256) {
                *known = found;
            } else {
                return Err(Error::failure(format!(
                    "{} changed during the run; restore it to resume, or keep the rows that still apply with --extend",
                    path.display()
                )));
            }
        }
        Ok(())
    }

    pub fn items(&self) -> impl Iterator<Item = Result<Item>> + '_ {
        let blocks = 0..self.config.blocks.len();
        let contents =
            blocks.flat_map(|block| self.contents(block).map(move |content| (block, content)));
        let mut rows = 0;
        contents.zip(0..).map(move |((block, content), graph)| {
            let first_row = rows;
            rows += self.config.blocks[block].request.verbs.len() as u64;
            Ok(Item {
                graph,
                first_row,
                block,
                content: content?,
            })
        })
    }

    fn contents(&self, block: usize) -> Contents<'_> {
        let block = &self.config.blocks[block];
        let seed = block.settings().design.seed;
        match &block.source {
            Source::Family {
                sweep, instances, ..
            } => Box::new(sweep.clone().into_iter().flat_map(move |family| {
                (0..*instances).map(move |instance| {
                    Ok(Content::Member {
                        family: family.clone(),
                        seed,
                        instance,
                    })
                })
            })),
            Source::Files { paths, options } => {
                Box::new(paths.iter().flat_map(|path| self.read(path, options)))
            }
        }
    }

    fn read<'a>(&self, written: &'a str, options: &ReadOptions) -> Contents<'a> {
        // A file that is really called `-` must not be taken for standard input.
        let path = self
            .directory
            .join(if written == "-" { "./-" } else { written });
        match format::open(&path, options) {
            Err(error) => Box::new(std::iter::once(Err(Spelling::Key.error(error)))),
            Ok(records) => Box::new(records.map(move |record| {
                let Record {
                    matrix,
                    labels,
                    reading,
                    line,
                    warnings,
                    ..
                } = record.map_err(|error| Spelling::Key.error(error))?;
                let origin = Origin::File {
                    path: written.to_owned(),
                    line,
                };
                let warnings = warnings
                    .into_iter()
                    .map(|warning| Spelling::Key.message(&warning.in_file(written).to_string()));
                Ok(Content::Read(
                    Box::new(Input {
                        matrix,
                        labels,
                        reading,
                        origin,
                    }),
                    warnings.collect(),
                ))
            })),
        }
    }
}

impl Content {
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Read(.., warnings) => warnings,
            Self::Member { .. } => &[],
        }
    }

    pub fn load(self) -> Result<Input> {
        match self {
            Self::Read(input, _) => Ok(*input),
            Self::Member {
                family,
                seed,
                instance,
            } => {
                let origin = Origin::Family {
                    name: family.name().into(),
                    parameters: family.parameters(),
                    instance,
                };
                Ok(Input {
                    matrix: family.generate(seed, instance)?,
                    labels: Default::default(),
                    reading: Default::default(),
                    origin,
                })
            }
        }
    }
}
