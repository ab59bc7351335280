//! An experiment's config, checked whole before any work starts. Parsing opens no file, so `merge`
//! and `verify` can read the copy in a manifest.

use std::path::Path;

use super::syntax::{self, Field, Section};
use crate::error::{Error, Result, suggestion};
use crate::family::{Sweep, Value};
use crate::format::{ReadOptions, limits};
use crate::request::{Method, Options, Request, Settings, Spelling, Task, Verb};
use crate::request::{check_effect, natural, text, texts};

const TOP_KEYS: &[&str] = &["name", "description", "graphs"];
const SOURCE_KEYS: &[&str] = &["family", "file"];

#[rustfmt::skip]
const OWN_KEYS: &[&str] = &[
    "instances", "enumerate.up_to", "enumerate.property", "enumerate.spectrum", "enumerate.limit",
    "enumerate.frustration",
];
/// Merely to plan more would take days.
const MAX_INSTANCES: u64 = 1_000_000_000;

pub struct Config {
    pub name: String,
    pub description: String,
    pub seed: u64,
    pub blocks: Vec<Block>,
    /// Its keys and values without comments or layout: what makes two configs the same.
    pub canonical: String,
    pub warning: Option<String>,
}

/// Some graphs, and what is asked of each.
pub struct Block {
    pub source: Source,
    /// Each of its verbs is a row for each graph.
    pub request: Request,
    /// The first of those verbs: the properties, and then the distributions. The rest are *searches*.
    pub tasks: Vec<Task>,
    /// Whether the family is one whose signings stand for partitions.
    pub has_partitions: bool,
    /// Those of the searches that get certificates, with the file for them.
    pub certified: Option<Request>,
}

/// The keys that stand at the top of a config for all blocks, or in a block for that one.
#[derive(Clone, Default)]
struct Shared {
    options: Options,
    instances: Option<u64>,
}

impl Shared {
    fn takes(key: &str) -> bool {
        Options::KEYS.contains(&key) || OWN_KEYS.contains(&key)
    }

    fn set(&mut self, field: &Field) -> Result<()> {
        field.read(|value| match field.key.as_str() {
            "instances" => match natural(value)? {
                count @ 1..=MAX_INSTANCES => {
                    self.instances = Some(count);
                    Ok(())
                }
                _ => Err(Error::input(format!(
                    "expected a number from 1 to 10^9, not `{value}`"
                ))),
            },
"certificate" if !is_certificate_name(&text(value)?) => Err(Error::input(
"expected the name of a file in the results folder that ends in .jsonl or .jsonl.gz",
)),
            "enumerate" if *value == Value::Bool(false) => {
                self.options.enumerate = None;
                Ok(())
            }
            key => (self.options.set(key, value, &field.typed))
                .map_err(|error| Spelling::Key.error(error)),
        })
    }
}

fn is_certificate_name(name: &str) -> bool {
    !name.contains(['/', '\\', ':']) && name.trim_end_matches(".gz").ends_with(".jsonl")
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
        let mut config = Self::new(&top, &sections, file)?;
        let blocks = || sections.iter().zip(&config.blocks);
        for (section, block) in blocks() {
            section
                .fields
                .iter()
                .try_for_each(|field| field.check_effect(&mut [block].into_iter()))?;
        }
        (top.fields.iter()).try_for_each(|field| field.check_effect(&mut config.blocks.iter()))?;
        // Released configs may have a default that every block overrides, so that is no error.
        let reached = blocks().filter(|(own, _)| own.field("bound").is_none());
        if let Some(field) = top.field("bound")
            && field
                .check_effect(&mut reached.map(|(_, block)| block))
                .is_err()
        {
            let place = &field.place;
            config.warning = Some(format!(
                "{place}: this `bound` has no effect, since each block that needs one has its own"
            ));
        }
        Ok(config)
    }

    /// The config of a stored run, whose release may have let a key without effect pass.
    pub fn stored(source: &str, file: &str) -> Result<Self> {
        let (top, sections) = syntax::parse(source, file)?;
        Self::new(&top, &sections, file)
    }

    fn new(top: &Section, sections: &[Section], file: &str) -> Result<Self> {
        let stem = Path::new(file).file_stem().unwrap_or_default();
        let mut name = stem.to_string_lossy().into_owned();
        let (mut description, mut shared) = (String::new(), Shared::default());
        for field in &top.fields {
            match field.key.as_str() {
                "name" => name = field.read(folder_name)?,
                "description" => description = field.read(text)?.trim().to_owned(),
                key if Shared::takes(key) => shared.set(field)?,
                key if SOURCE_KEYS.contains(&key) || ReadOptions::KEYS.contains(&key) => {
                    return field.read(|_| Err(Error::input("it belongs under [[graphs]]")));
                }
                _ => return Err(field.unknown(&[TOP_KEYS, Options::KEYS, OWN_KEYS].concat())),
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
            for Block {
                request: Request { settings, .. },
                ..
            } in &mut blocks
            {
                if settings.method == Method::Sample {
                    settings.distribution_method.get_or_insert(Method::Sample);
                }
            }
        }
        let canonical = [top]
            .into_iter()
            .chain(sections)
            .map(Section::canonical)
            .collect();
        Ok(Self {
            name,
            description,
            seed: shared.options.settings.design.seed,
            blocks,
            canonical,
            warning: None,
        })
    }

    /// Those of all blocks.
    pub fn searches(&self) -> impl Iterator<Item = &Verb> {
        self.blocks.iter().flat_map(Block::searches)
    }

    pub fn has_distributions(&self) -> bool {
        self.blocks
            .iter()
            .any(|block| block.questions() < block.tasks.len())
    }
}

impl Block {
    fn new(section: &Section, mut shared: Shared) -> Result<Self> {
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
        // A block's own table replaces the one at the top, and does not add to it.
        if section
            .fields
            .iter()
            .any(|field| field.key.starts_with("enumerate."))
        {
            shared.options.enumerate = None;
        }
        let has_source = SOURCE_KEYS.iter().any(|key| section.field(key).is_some());
        let (mut own, mut strangers) = (Vec::new(), Vec::new());
        for field in &section.fields {
            match field.key.as_str() {
                key if SOURCE_KEYS.contains(&key) => {}
                key if own_keys.contains(&key) => own.push(field),
                key if Shared::takes(key) => shared.set(field)?,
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
            return Err(field.unknown(&[&own_keys, SOURCE_KEYS, Options::KEYS, OWN_KEYS].concat()));
        }
        let has_partitions = family
            .as_ref()
            .is_some_and(|name| name.starts_with("partition"));
        let source = match (family, section.field("file")) {
            (Some(name), None) => Source::family(&name, &own, shared.instances.unwrap_or(1))
                .map_err(|error| error.at(&section.place))?,
            (None, Some(file)) => Source::files(file, &own)?,
            _ => {
                return Err(
                    Error::input("a block takes one of `family` and `file`").at(&section.place)
                );
            }
        };
        let request = shared.options.request();
        let mut request = request.map_err(|error| Spelling::Key.error(error).at(&section.place))?;
        request.verbs = request
            .verbs
            .iter()
            .flat_map(Verb::one_for_each_row)
            .collect();
        let mut certified = request.clone();
        certified
            .verbs
            .retain(|verb| matches!(verb.name(), "find" | "minimize"));
        let is_certified = request.certificate.take().is_some() && !certified.verbs.is_empty();
        let tasks = request
            .verbs
            .iter()
            .filter_map(Verb::task)
            .cloned()
            .collect();
        Ok(Self {
            source,
            request,
            tasks,
            has_partitions,
            certified: is_certified.then_some(certified),
        })
    }

    pub fn settings(&self) -> &Settings {
        &self.request.settings
    }

    pub fn searches(&self) -> &[Verb] {
        &self.request.verbs[self.tasks.len()..]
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
}

impl Field {
    /// Refuses a key that none of the blocks would heed, as its author expects an effect.
    fn check_effect(&self, blocks: &mut dyn Iterator<Item = &Block>) -> Result<()> {
        let verbs = Vec::from_iter(blocks.flat_map(|block| &block.request.verbs));
        check_effect(&self.key, &self.value, &verbs)
            .map_err(|error| Spelling::Key.error(error).at(&self.place))
    }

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
