//! The options of the readers as flags. They are many and seldom needed, so only `--help` lists them.

use clap::Args;
use clap::builder::BoolishValueParser;

use super::choice::choice;
use crate::format::{DecimalMark, Delimiter, Format, Opposite, ReadOptions};

const HEADING: &str = "Reading files";

#[derive(Args)]
#[command(about = None, long_about = None)]
#[group(id = "ReadOptions")]
pub struct ReadFlags {
    /// Format of the files, if not the one detected
    #[arg(value_parser = choice::<Format>())]
    #[arg(long, help_heading = HEADING, hide_short_help = true)]
    format: Option<Format>,

    /// Whether the first row of a table is a header
    #[arg(long, value_name = "yes|no", help_heading = HEADING, hide_short_help = true)]
    #[arg(value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,

    /// Number of vertices of an edge list, isolated ones included
    #[arg(long, value_name = "N", help_heading = HEADING, hide_short_help = true)]
    vertices: Option<usize>,

    /// Column or attribute that holds the weights, by name or number; `none` makes them all 1
    #[arg(long, value_name = "NAME", help_heading = HEADING, hide_short_help = true)]
    weight: Option<String>,

    /// What separates the fields of a table
    #[arg(value_parser = choice::<Delimiter>())]
    #[arg(long, help_heading = HEADING, hide_short_help = true)]
    delimiter: Option<Delimiter>,

    /// Decimal mark of a table
    #[arg(value_parser = choice::<DecimalMark>(), value_name = "MARK")]
    #[arg(long, help_heading = HEADING, hide_short_help = true)]
    decimal: Option<DecimalMark>,

    /// Code page of text that is not Unicode, if not windows-1252
    #[arg(long, value_name = "NAME", help_heading = HEADING, hide_short_help = true)]
    encoding: Option<String>,

    /// The two columns of an edge list that hold the ends, by name or number, as in `2,3`
    #[arg(long, value_name = "A,B", help_heading = HEADING, hide_short_help = true)]
    ends: Option<String>,

    /// Rows are one side of a bipartite graph, and columns the other
    #[arg(long, help_heading = HEADING, hide_short_help = true)]
    biadjacency: bool,

    /// An arc, or an entry without its mirror, is an edge
    #[arg(long, help_heading = HEADING, hide_short_help = true)]
    undirected: bool,

    /// Whether lines of a table that start with # or % are comments, even if they look like data
    #[arg(long, value_name = "yes|no", help_heading = HEADING, hide_short_help = true)]
    #[arg(value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    comments: Option<bool>,

    /// Each weight becomes its sign, before opposite arcs are compared
    #[arg(long, help_heading = HEADING, hide_short_help = true)]
    signs_only: bool,

    /// What becomes of two opposite arcs that differ, if they are not to be refused
    #[arg(value_parser = choice::<Opposite>(), value_name = "RULE")]
    #[arg(long, help_heading = HEADING, hide_short_help = true)]
    opposite: Option<Opposite>,
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.header = self.header;
        options.vertices = self.vertices;
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.biadjacency = self.biadjacency;
        options.undirected = self.undirected;
        options.comments = self.comments;
        options.signs_only = self.signs_only;
        options.opposite = self.opposite.unwrap_or_default();
        options.weight.clone_from(&self.weight);
        options.encoding.clone_from(&self.encoding);
        options.ends.clone_from(&self.ends);
        options
    }
}
