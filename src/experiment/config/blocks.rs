//! An experiment's config, checked whole before any work starts. Parsing opens no file, so `merge`
//! and `verify` can read the copy in a manifest.

use std::path::Path;

use super::options::{Options, text, texts};
use super::syntax::{self, Field, Section};
use crate::error::{Error, Result, suggestion};
use crate::family::{Sweep, Value};
use crate::format::{ReadOptions, limits};
use crate::request::{Method, Settings, Task};

const TOP_KEYS: &[&str] = &["name", "description", "graphs"];
const SOURCE_KEYS: &[&str] = &["family", "file"];

pub struct Config {
    pub name: String,
    pub description: String,
    pub seed: u64,
    pub blocks: Vec<Block>,
    /// Its keys and values without comments or layout: what makes two configs the same.
    pub canonical: String,
}

/// Some graphs, and what is asked of each.
pub struct Block {
    pub source: Source,
    /// The properties, and then the distributions.
    pub tasks: Vec<Task>,
    pub settings: Settings,
}

pub enum Source {
    /// One instance unless the family is random.
    Family {
        sweep: Sweep,
        instances: u64,
        is_random: bool,
    },
    /// As written in the config.
    Files {
        paths: Vec<String>,
        options: ReadOptions,
    },
}

impl Config {
    /// `file` is for messages, and its stem is the default name.
    pub fn parse(source: &str, file: &str) -> Result<Self> {
        let (top, sections) = syntax::parse(source, file)?;
        let stem = Path::new(file).file_stem().unwrap_or_default();
        let mut name = stem.to_string_lossy().into_owned();
        let (mut description, mut shared) = (String::new(), Options::default());
        for field in &top.fields {
            match field.key.as_str() {
                "name" => name = field.read(folder_name)?,
                "description" => description = field.read(text)?.trim().to_owned(),
                key if Options::KEYS.contains(&key) => {
                    field.read(|value| shared.set(key, value, &field.typed))?
                }
                key if SOURCE_KEYS.contains(&key) || ReadOptions::KEYS.contains(&key) => {
                    return field.read(|_| Err(Error::input("it belongs under [[graphs]]")));
                }
                _ => return Err(field.unknown(&[TOP_KEYS, Options::KEYS].concat())),
            }
        }
        if sections.is_empty() {
            let message = "no graphs: add a [[graphs]] block with a `family` or a `file`";
            return Err(Error::input(message).at(file));
        }
        let blocks = sections
            .iter()
            .map(|section| Block::new(section, shared.clone()));
        let mut blocks = blocks.collect::<Result<Vec<_>>>()?;
        // Without any property, a wish for samples can only be meant for the distributions.
        if blocks.iter().all(|block| block.questions() == 0) {
            for block in blocks
                .iter_mut()
                .filter(|block| block.settings.method == Method::Sample)
            {
                block
                    .settings
                    .distribution_method
                    .get_or_insert(Method::Sample);
            }
        }
        top.check_effects(&blocks)?;
        let canonical = [&top]
            .into_iter()
            .chain(&sections)
            .map(Section::canonical)
            .collect();
        Ok(Self {
            name,
            description,
            seed: shared.settings.design.seed,
            blocks,
            canonical,
        })
    }

    pub fn has_distributions(&self) -> bool {
        self.blocks
            .iter()
            .any(|block| block.questions() < block.tasks.len())
    }
}

impl Block {
    fn new(section: &Section, mut options: Options) -> Result<Self> {
        let family = section
            .field("family")
            .map(|field| field.read(text))
            .transpose()?;
        let own_keys = family
            .as_deref()
            .map_or(ReadOptions::KEYS.to_vec(), Sweep::keys);
        if let (Some(name), Some(field)) = (&family, section.field("family"))
            && own_keys.is_empty()
        {
            // This names a misspelt family, before its keys are taken for misspelt ones.
            Sweep::new(name, Vec::new()).map_err(|error| error.at(&field.place))?;
        }
        let has_source = SOURCE_KEYS.iter().any(|key| section.field(key).is_some());
        let (mut own, mut strangers) = (Vec::new(), Vec::new());
        for field in &section.fields {
            match field.key.as_str() {
                key if SOURCE_KEYS.contains(&key) => {}
                key if own_keys.contains(&key) => own.push(field),
                key if Options::KEYS.contains(&key) => {
                    field.read(|value| options.set(key, value, &field.typed))?
                }
                key if TOP_KEYS.contains(&key) => {
                    return field
                        .read(|_| Err(Error::input("it belongs above the first [[graphs]]")));
                }
                _ => strangers.push(field),
            }
        }
        // Without a source, `n` is no mistake but `famly` is.
        if let Some(field) = strangers
            .iter()
            .find(|field| has_source || field.key.starts_with('f'))
        {
            return Err(field.unknown(&[&own_keys, SOURCE_KEYS, Options::KEYS].concat()));
        }
        let source = match (family, section.field("file")) {
            (Some(name), None) => Source::family(&name, &own, options.instances)
                .map_err(|error| error.at(&section.place))?,
            (None, Some(file)) => Source::files(file, &own)?,
            _ => {
                return Err(
                    Error::input("a block takes one of `family` and `file`").at(&section.place)
                );
            }
        };
        let tasks = options.tasks().map_err(|error| error.at(&section.place))?;
        let block = Self {
            source,
            tasks,
            settings: options.settings,
        };
        section.check_effects(std::slice::from_ref(&block))?;
        Ok(block)
    }

    /// How many of the tasks are properties.
    pub fn questions(&self) -> usize {
        self.tasks.partition_point(|task| task.question().is_some())
    }

    pub fn is_random(&self) -> bool {
        matches!(
            self.source,
            Source::Family {
                is_random: true,
                ..
            }
        )
    }
}

impl Source {
    fn family(name: &str, fields: &[&Field], instances: u64) -> Result<Self> {
        let values = fields
            .iter()
            .map(|field| (field.key.clone(), field.value.clone()));
        let sweep = Sweep::new(name, values.collect())?;
        let is_random = sweep
            .clone()
            .into_iter()
            .take(1)
            .any(|family| family.is_random());
        Ok(Self::Family {
            sweep,
            instances: if is_random { instances } else { 1 },
            is_random,
        })
    }

    fn files(file: &Field, fields: &[&Field]) -> Result<Self> {
        let mut options = ReadOptions::default();
        for field in fields {
            field.read(|value| match value {
                Value::Bool(_) | Value::Integer(_) => options.set(&field.key, &value.to_string()),
                other => options.set(&field.key, &text(other)?),
            })?;
        }
        let paths = file.read(|value| match texts(value)? {
            paths if paths.is_empty() => Err(Error::input("the list is empty")),
            paths => limits::SWEEP.check(paths.len()).map(|_| paths),
        })?;
        Ok(Self::Files { paths, options })
    }
}

impl Section {
    fn field(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.key == key)
    }

    fn canonical(&self) -> String {
        let lines = self
            .fields
            .iter()
            .map(|field| format!("{}={}\n", field.key, field.value));
        lines.collect::<String>() + "\n"
    }

    /// Refuses a key that no task would heed, as its author expects an effect.
    fn check_effects(&self, blocks: &[Block]) -> Result<()> {
        for field in &self.fields {
            let (heeds, users): (fn(&Task) -> bool, _) = match field.key.as_str() {
                "bound" => (
                    |task| task.question().is_some_and(|asked| asked.bound().is_some()),
                    "the properties `bounded` and `radius`",
                ),
                "strict" if field.value == Value::Bool(true) => (
                    |task| {
                        task.question()
                            .is_some_and(|asked| asked.property().is_spectral())
                    },
                    "the properties that bound eigenvalues",
                ),
                "bins" => (
                    |task| task.quantity().is_some_and(|asked| asked.bins().is_some()),
                    "the distributions `largest`, `smallest` and `radius`",
                ),
                "distribution_method" => (|task| task.quantity().is_some(), "`distributions`"),
                _ => continue,
            };
            if !blocks.iter().flat_map(|block| &block.tasks).any(heeds) {
                return field.read(|_| Err(Error::input(format!("it goes with {users} only"))));
            }
        }
        Ok(())
    }
}

impl Field {
    fn read<T>(&self, read: impl FnOnce(&Value) -> Result<T>) -> Result<T> {
        read(&self.value).map_err(|error| error.at(format!("{}: `{}`", self.place, self.key)))
    }

    fn unknown(&self, known: &[&str]) -> Error {
        let hint = suggestion(&self.key, known);
        Error::input(format!("unknown key `{}`; {hint}", self.key)).at(&self.place)
    }
}

fn folder_name(value: &Value) -> Result<String> {
    let name = text(value)?;
    let is_forbidden = |c: char| {
        c.is_control() || matches!(c, '/' | '\\') || cfg!(windows) && ":*?\"<>|".contains(c)
    };
    if name.trim_matches(['.', ' ']).is_empty() || name.contains(is_forbidden) {
        return Err(Error::input(
            "it names a folder, so it cannot be empty or hold a slash or a character that the system reserves",
        ));
    }
    Ok(name)
}
