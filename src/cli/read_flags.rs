//! The options of the readers as flags. `format` knows nothing of clap, so its traits are met here.

use clap::builder::{BoolishValueParser, PossibleValue};
use clap::{ArgMatches, Args, Command, FromArgMatches, ValueEnum};

use crate::format::{Choice, DecimalMark, Delimiter, Format, OutputFormat, ReadOptions};

const HEADING: &str = "Reading files";

#[derive(Args)]
#[command(about = None, long_about = None)]
#[group(id = "ReadOptions")]
struct ReadFlags {
    /// Format of the files, if not the one detected
    #[arg(long, value_enum, help_heading = HEADING)]
    format: Option<Format>,

    /// Whether the first row of a table is a header
    #[arg(long, value_name = "yes|no", help_heading = HEADING, hide_possible_values = true)]
    #[arg(value_parser = BoolishValueParser::new())]
    header: Option<bool>,

    /// Number of vertices of an edge list, isolated ones included
    #[arg(long, value_name = "N", help_heading = HEADING)]
    vertices: Option<usize>,

    /// Column or attribute that holds the weights, by name or number; `none` makes them all 1
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    weight: Option<String>,

    /// What separates the fields of a table
    #[arg(long, value_enum, help_heading = HEADING)]
    delimiter: Option<Delimiter>,

    /// Decimal mark of a table
    #[arg(long, value_enum, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<DecimalMark>,

    /// Code page of text that is not Unicode, if not windows-1252
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,

    /// The two columns of an edge list that hold the ends, by name or number, as in `2,3`
    #[arg(long, value_name = "A,B", help_heading = HEADING)]
    ends: Option<String>,

    /// Rows are one side of a bipartite graph, and columns the other
    #[arg(long, help_heading = HEADING)]
    biadjacency: bool,

    /// An arc, or an entry without its mirror, is an edge
    #[arg(long, help_heading = HEADING)]
    undirected: bool,

    /// Whether lines of a table that start with # or % are comments, even if they look like data
    #[arg(long, value_name = "yes|no", help_heading = HEADING, hide_possible_values = true)]
    #[arg(value_parser = BoolishValueParser::new())]
    comments: Option<bool>,
}

impl FromArgMatches for ReadOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Self::default();
        options.update_from_arg_matches(matches)?;
        Ok(options)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let flags = ReadFlags::from_arg_matches(matches)?;
        *self = Self {
            format: flags.format.or(self.format),
            header: flags.header.or(self.header),
            vertices: flags.vertices.or(self.vertices),
            weight: flags.weight.or(self.weight.take()),
            delimiter: flags.delimiter.or(self.delimiter),
            decimal: flags.decimal.or(self.decimal),
            encoding: flags.encoding.or(self.encoding.take()),
            ends: flags.ends.or(self.ends.take()),
            biadjacency: flags.biadjacency || self.biadjacency,
            undirected: flags.undirected || self.undirected,
            comments: flags.comments.or(self.comments),
        };
        Ok(())
    }
}

impl Args for ReadOptions {
    fn group_id() -> Option<clap::Id> {
        ReadFlags::group_id()
    }

    fn augment_args(command: Command) -> Command {
        ReadFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        ReadFlags::augment_args_for_update(command)
    }
}

/// Lets clap parse and list a [`Choice`], with the help that the function gives for each value.
macro_rules! value_enum {
    ($choice:ty, $help:expr) => {
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let help: fn(Self) -> Option<&'static str> = $help;
                let value = PossibleValue::new(self.name()).aliases(&self.spellings()[1..]);
                Some(help(*self).into_iter().fold(value, PossibleValue::help))
            }
        }
    };
}

value_enum!(Format, |format| Some(describe(format)));
value_enum!(Delimiter, |_| None);
value_enum!(DecimalMark, |_| None);
value_enum!(OutputFormat, |_| None);

fn describe(format: Format) -> &'static str {
    match format {
        Format::Graph6 => "graph6 and sparse6, a graph a line",
        Format::Edges => "Two vertices a line, and perhaps a weight",
        Format::Matrix => "A row a line, in CSV, TSV or spaces",
        Format::MatrixMarket => "Matrix Market, coordinate or array",
        Format::Nested => "Rows as lists in a list, in square or curly brackets",
        Format::Dimacs => "DIMACS: `p edge N M`, then `e U V`",
        Format::Adjacency => "A vertex and its neighbours on each line",
        Format::Metis => "METIS: `N M`, then the neighbours of each vertex in turn",
        Format::Graphml => "GraphML",
        Format::Gml => "GML",
        Format::Pajek => "Pajek: `*Vertices N`, then `*Edges`",
    }
}
