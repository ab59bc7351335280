//! The flags that several commands share: what to ask of each matrix, and how hard to try.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::input::Graphs;
use super::output::rows::{self, Row};
use super::output::say;
use crate::error::{Error, Result};
use crate::format::{Choice, Input, Labels, OutputFormat, Writer};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Bound, Property, Question};
use crate::solve::Effort;

/// The flags that turn a property into a question.
#[derive(clap::Args)]
pub struct QuestionArgs {
    /// The exact bound of `bounded` and `radius`: 2.5, -1, 5/2, sqrt(8), 2*sqrt(2)
    #[arg(long, allow_hyphen_values = true)]
    pub bound: Option<Bound>,

    /// Whether diagonal entries take signs [default: signed for invertible and psd, else fixed]
    #[arg(long, value_name = "signed|fixed")]
    pub diagonal: Option<Diagonal>,
}

impl QuestionArgs {
    pub fn question(&self, property: Property) -> Result<Question> {
        Ok(self.questions(&[property])?.remove(0))
    }

    /// Refuses a bound that no property would use, as its author expects an effect.
    fn questions(&self, properties: &[Property]) -> Result<Vec<Question>> {
        if self.bound.is_some() && !properties.iter().any(|property| property.takes_bound()) {
            return Err(Error::input(
                "--bound goes with the properties `bounded` and `radius` only",
            ));
        }
        let ask = |&property| Question::from_options(property, self.bound.as_ref(), self.diagonal);
        properties.iter().map(ask).collect()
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
    pub fn questions(&self) -> Result<Vec<Question>> {
        self.question.questions(&self.property)
    }
}

/// The flag that limits a search.
#[derive(clap::Args)]
pub struct BudgetArgs {
    /// Steps of work allowed for each matrix; 1e9 take about a second of one core
    #[arg(long, value_name = "STEPS", default_value = "2e10", value_parser = whole_number)]
    budget: u64,
}

impl BudgetArgs {
    pub fn effort(&self, graphs: &Graphs) -> Effort {
        Effort::default()
            .with_budget(self.budget)
            .with_seed(graphs.seed)
    }
}

/// The flags that write signed matrices to a file.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write the signed matrix to this file
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Format of that file; dot and tikz draw negative edges dashed [default: matrix-market]
    #[arg(long, value_enum, value_name = "FORMAT", requires = "output")]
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

    /// Prints a row for each input, and writes the signing of a single input to the file.
    pub fn tabulate(
        &self,
        graphs: &Graphs,
        columns: &[&str],
        work: impl Fn(&Input) -> Result<Row> + Sync,
    ) -> Result<()> {
        let Some((path, format)) = self.destination() else {
            return rows::tabulate(graphs, columns, None, work);
        };
        let write = |signed: &Matrix, labels: &Labels, out: &mut dyn Write| {
            let mut writer = Writer::new(format, path, out)?;
            writer.write(signed, labels)?;
            writer.finish()
        };
        rows::tabulate(graphs, columns, Some((path, &write)), work)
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
