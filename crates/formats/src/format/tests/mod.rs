//! Tests of the readers and writers, on texts held in memory.

mod fuzz;
mod nauty;
mod programs;
mod readings;
mod refusals;
mod round_trips;
mod warnings;
mod writers;

use std::io::Cursor;

use super::read::reader::Reader;
use super::{ReadOptions, Record, number};
use crate::error::Result;

/// Reads `bytes` as the command line `flags` would, which may start with a file name.
fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<Vec<Record>> {
    let mut parts = flags.split("--").map(str::trim);
    let name = parts
        .next()
        .filter(|name| !name.is_empty())
        .unwrap_or("input");
    let mut options = ReadOptions::default();
    for flag in parts {
        let (key, value) = flag.split_once([' ', '=']).unwrap_or((flag, "true"));
        options.set(&key.replace('-', "_"), value).unwrap();
    }
    let source = Box::new(Cursor::new(bytes.as_ref().to_vec()));
    Reader::new(source, name.into(), &options)?.collect()
}

/// Each record as its order and then its edges, such as `3: a-b b-c=0.5`, joined by ` | `.
/// A warning adds its line, as in ` !4`.
fn describe(records: &[Record]) -> String {
    let describe = |record: &Record| {
        let (matrix, labels) = (&record.matrix, &record.labels);
        let warnings = record.warnings.iter().map(|x| format!(" !{}", x.line()));
        let edges = matrix.edges().enumerate().map(|(edge, (u, v))| {
            let weight = format!("={}", number::write(&matrix.weight(edge)));
            let weight = if weight == "=1" { "" } else { &weight };
            format!(" {}-{}{weight}", labels.name(u), labels.name(v))
        });
        let parts: String = edges.chain(warnings).collect();
        format!("{}:{parts}", matrix.order())
    };
    records.iter().map(describe).collect::<Vec<_>>().join(" | ")
}

/// The description of what is read, or else the error.
fn outcome(bytes: impl AsRef<[u8]>, flags: &str) -> String {
    read(bytes, flags).map_or_else(|error| error.to_string(), |records| describe(&records))
}

/// Fails with every one of the `complaints`, so that one run shows them all.
fn report(complaints: impl Iterator<Item = String>) {
    let complaints: Vec<String> = complaints.collect();
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}
