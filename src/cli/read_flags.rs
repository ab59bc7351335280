//! The options of the readers as flags.

use clap::Args;
use clap::builder::BoolishValueParser;

use super::choice::choice;
use crate::format::{DecimalMark, Delimiter, Format, ReadOptions};

const HEADING: &str = "Reading files";

#[derive(Args)]
#[command(about = None, long_about = None)]
#[group(id = "ReadOptions")]
pub struct ReadFlags {
    /// Format of the files, if not the one detected
    #[arg(long, value_parser = choice::<Format>(), help_heading = HEADING)]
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
    #[arg(long, value_parser = choice::<Delimiter>(), help_heading = HEADING)]
    delimiter: Option<Delimiter>,

    /// Decimal mark of a table
    #[arg(long, value_parser = choice::<DecimalMark>(), value_name = "MARK", help_heading = HEADING)]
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
        options.weight.clone_from(&self.weight);
        options.encoding.clone_from(&self.encoding);
        options.ends.clone_from(&self.ends);
        options
    }
}
