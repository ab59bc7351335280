//! The arguments that say which graphs a command works on: files, standard input or families.

use std::io::IsTerminal;
use std::path::PathBuf;

use super::output::progress::say;
use super::read_flags::ReadFlags;
use crate::error::{Error, Result};
use crate::family::Sweep;
use crate::format::{self, Input, Labels, Origin, ReadOptions, Reading};

pub type Inputs = Box<dyn Iterator<Item = Result<Input>> + Send>;

#[derive(clap::Args)]
pub struct Graphs {
    /// Files of graphs or symmetric matrices; `-` or none for standard input
    #[arg(value_name = "FILE", conflicts_with_all = ["family", "instances"])]
    pub files: Vec<PathBuf>,

    /// Generate the graphs instead, as in regular:n=20,d=3 (`signings generate --help` lists them)
    #[arg(long, value_name = "SPEC")]
    pub family: Vec<String>,

    /// Graphs to draw for each choice of a random family's parameters [default: 1]
    #[arg(long, value_name = "K", requires = "family", value_parser = clap::value_parser!(u64).range(1..))]
    pub instances: Option<u64>,

    /// Seed of every random choice
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,

    #[command(flatten)]
    pub options: ReadFlags,
}

impl Graphs {
    /// The graphs in order, each read or generated only when it is asked for.
    pub fn read(&self) -> Result<Inputs> {
        if !self.family.is_empty() {
            return generated(&self.family, self.instances.unwrap_or(1), self.seed);
        }
        let mut files = self.files.clone();
        if files.is_empty() {
            if std::io::stdin().is_terminal() {
                return Err(Error::input(
                    "no graphs: name a file, give --family, or pipe them in",
                ));
            }
            files.push("-".into());
        }
        // A misspelt last name should not surface after hours of work on the first.
        for path in files.iter().filter(|path| path.as_os_str() != "-") {
            path.metadata().map_err(|error| {
                Error::input(format!("cannot open {}: {error}", path.display()))
            })?;
        }
        let options = self.options.options();
        Ok(Box::new(
            files
                .into_iter()
                .flat_map(move |path| from_file(path, &options)),
        ))
    }
}

fn from_file(path: PathBuf, options: &ReadOptions) -> Inputs {
    let records = match format::open(&path, options) {
        Ok(records) => records,
        Err(error) => return Box::new(std::iter::once(Err(error))),
    };
    let path = path.display().to_string();
    Box::new(records.map(move |record| {
        let format::Record {
            matrix,
            labels,
            line,
            warnings,
            reading,
            ..
        } = record?;
        for warning in warnings {
            say(format_args!("warning: {warning}"));
        }
        Ok(Input {
            matrix,
            labels,
            reading,
            origin: Origin::File {
                path: path.clone(),
                line,
            },
        })
    }))
}

/// Each point of each spec: `instances` times if it is random, and else once.
pub fn generated(specs: &[String], instances: u64, seed: u64) -> Result<Inputs> {
    let sweeps = specs
        .iter()
        .map(|spec| spec.parse())
        .collect::<Result<Vec<Sweep>>>()?;
    Ok(Box::new(sweeps.into_iter().flatten().flat_map(
        move |family| {
            (0..if family.is_random() { instances } else { 1 }).map(move |instance| {
                let origin = Origin::Family {
                    name: family.name().into(),
                    parameters: family.parameters(),
                    instance,
                };
                Ok(Input {
                    matrix: family.generate(seed, instance)?,
                    labels: Labels::default(),
                    reading: Reading::default(),
                    origin,
                })
            })
        },
    )))
}
