//! The flags that several commands share: what to ask of each matrix, and how hard to try.

use std::path::{Path, PathBuf};

use num_rational::Ratio;

use super::choice::choice;
use super::output::say;
use crate::error::{Error, Result};
use crate::family::Value;
use crate::format::{Choice, OutputFormat};
use crate::graph::Diagonal;
use crate::prove::{Bound, Property};
use crate::request::{MatrixKind, Method, Options};
use crate::sample::Design;

/// The values of a flag that takes one, a list or a range.
#[derive(Clone)]
pub struct Swept<T>(pub Vec<T>);

fn swept<T>(text: &str, read: fn(&Value) -> Result<Vec<T>>) -> Result<Swept<T>> {
    let value = Value::from_text(text)?;
    let is_word = matches!(value, Value::String(_)) && !text.trim_start().starts_with("root");
    if is_word && (text.contains([',', ':']) || text.contains("..")) {
        return Err(Error::input(
            "write a list as '[0.2,0.3]' and a range as '{from=0.2,to=0.5,step=0.1}', in shell quotes",
        ));
    }
    match read(&value)? {
        none if none.is_empty() => Err(Error::input("the list is empty")),
        some => Ok(Swept(some)),
    }
}

pub fn bounds(text: &str) -> Result<Swept<Bound>> {
    swept(text, crate::request::bounds)
}

fn probabilities(text: &str) -> Result<Swept<Ratio<u64>>> {
    swept(text, crate::request::probabilities)
}

/// The flag that chooses the matrix.
#[derive(clap::Args)]
pub struct MatrixArgs {
    /// The matrix to ask about. The signed Laplacian is D − A, with the row sums of |A| in D
    #[arg(long, value_parser = choice::<MatrixKind>(), default_value = "adjacency")]
    matrix: MatrixKind,
}

impl MatrixArgs {
    pub fn options(&self) -> Options {
        Options {
            matrix: self.matrix,
            ..Options::default()
        }
    }
}

/// The flags that set the threshold of the properties that bound eigenvalues.
#[derive(clap::Args)]
pub struct BoundArgs {
    /// The exact bound of `bounded` and `radius`: 2.5, -1, 5/2, 'sqrt(2+sqrt(2))',
    /// 'root([1,0,0,-2],1,2)' (the root of x³ − 2 from 1 to 2), cover (the spectral
    /// radius of the universal cover) or matching (the largest matching root). A list '[2.5,cover]' or
    /// a range '{from=2,to=3,step=0.1}' asks each in turn
    #[arg(long, allow_hyphen_values = true, value_parser = bounds)]
    bound: Option<Swept<Bound>>,

    /// An eigenvalue on the bound fails, so that psd means positive definite
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    matrix: MatrixArgs,
}

impl BoundArgs {
    pub fn options(self) -> Options {
        Options {
            bounds: self.bound.map_or(Vec::new(), |bounds| bounds.0),
            strict: self.strict,
            ..self.matrix.options()
        }
    }
}

/// The flags that turn a property into questions.
#[derive(clap::Args)]
pub struct QuestionArgs {
    #[command(flatten)]
    threshold: BoundArgs,

    /// Whether diagonal entries take signs [default: signed for invertible and psd, else fixed]
    #[arg(long, value_name = "signed|fixed")]
    diagonal: Option<Diagonal>,
}

impl QuestionArgs {
    pub fn options(self) -> Options {
        Options {
            diagonal: self.diagonal,
            ..self.threshold.options()
        }
    }
}

/// The flags that ask several questions of each graph.
#[derive(clap::Args)]
pub struct PropertyArgs {
    /// One or more of invertible, singular, psd, bounded, radius, ramanujan, ramanujan-upper
    #[arg(
        long,
        short,
        alias = "properties",
        required = true,
        value_delimiter = ',',
        value_name = "P[,P…]"
    )]
    property: Vec<Property>,

    #[command(flatten)]
    question: QuestionArgs,
}

impl PropertyArgs {
    pub fn options(self) -> Options {
        Options {
            properties: self.property,
            ..self.question.options()
        }
    }
}

/// The flags that go with `--samples`.
#[derive(clap::Args)]
pub struct DesignArgs {
    /// Least probability that the intervals of a sample hold the true fractions
    #[arg(long, value_name = "C", default_value_t = Design::new(1).confidence)]
    confidence: f64,

    /// Stop once no interval is wider than this; they keep their confidence
    #[arg(long, value_name = "W")]
    width: Option<f64>,

    /// Judge eigenvalue bounds by Lanczos iteration: far faster on large graphs, with a chance of at
    /// most 1e-6 that a verdict is wrong
    #[arg(long)]
    lanczos: bool,

    /// Probability that each sign is negative: 0.1, 1/3, or a list or a range
    #[arg(long, value_name = "P", default_value = "1/2")]
    #[arg(allow_hyphen_values = true, value_parser = probabilities)]
    negative: Swept<Ratio<u64>>,
}

impl DesignArgs {
    /// Without `samples`, all signings are counted.
    pub fn set(self, options: &mut Options, samples: Option<u64>) {
        let method = samples.map_or(Method::Exact, |_| Method::Sample);
        options.settings = options.settings.with_method(method);
        options.negatives = self.negative.0;
        let design = &mut options.settings.design;
        design.samples = samples.unwrap_or(design.samples);
        (design.confidence, design.width) = (self.confidence, self.width);
        design.lanczos = self.lanczos;
    }
}

/// The flag that limits a search.
#[derive(clap::Args)]
pub struct BudgetArgs {
    /// Steps of work allowed for each matrix; 1e9 take about a second of one core
    #[arg(long, value_name = "STEPS", default_value = "2e10", value_parser = whole_number)]
    pub budget: u64,
}

/// The flags that write signed matrices to a file.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write the signed matrix to this file
    #[arg(long, short, alias = "out", value_name = "FILE")]
    output: Option<PathBuf>,

    /// Format of that file; dot and tikz draw negative edges dashed [default: matrix-market]
    #[arg(long, value_parser = choice::<OutputFormat>(), value_name = "FORMAT", requires = "output")]
    output_format: Option<OutputFormat>,
}

impl OutputArgs {
    /// The file and its format, after a warning if its name promises another than the default.
    pub fn destination(&self) -> Option<(&Path, OutputFormat)> {
        let (path, format) = (
            self.output.as_deref()?,
            self.output_format.unwrap_or_default(),
        );
        let suggested = OutputFormat::suggested_by(path).filter(|&other| other != format);
        if let (Some(other), None) = (suggested, self.output_format) {
            let (path, other) = (path.display(), other.name());
            say(format_args!(
                "warning: {path} is written as Matrix Market, though its name suggests another format; choose one with --output-format, such as {other}"
            ));
        }
        Some((path, format))
    }
}

/// Also takes `1e6` and `1_000_000`, as a config does.
pub fn whole_number(text: &str) -> Result<u64, &'static str> {
    let number = crate::format::number::parse(&text.replace('_', "")).ok();
    let whole = number
        .map(|number| number.to_rational())
        .filter(|x| x.is_integer());
    whole
        .and_then(|whole| whole.to_integer().try_into().ok())
        .ok_or("expected a whole number up to 1e19, like 10000 or 1e6")
}
