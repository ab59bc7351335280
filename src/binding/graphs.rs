//! Matrices from entries, text, files and families, and back to text and files.

use std::fmt::Display;
use std::path::Path;

use num_rational::BigRational;
use num_traits::Zero;

use super::stream::Stream;
use crate::error::{Error, Result};
use crate::family::Sweep;
use crate::format::{self, Choice, GraphFormat, Labels, Origin, ReadOptions, Reading};
use crate::format::{limits, number};
use crate::graph::Matrix;
use crate::request::write_matrices;

/// The number that this text is in a file.
pub fn parse_number(text: &str) -> Result<BigRational> {
    Ok(number::parse(text)?.to_rational())
}

/// Refuses what would be too large in a file.
pub fn check_order(order: usize) -> Result<()> {
    limits::VERTICES.check(order).map(drop)
}

/// The entries on and above the diagonal, from all those of a matrix that must be symmetric.
pub fn upper_half<T: Zero + PartialEq + Display>(
    mut entries: Vec<(usize, usize, T)>,
) -> Result<Vec<(usize, usize, T)>> {
    entries.sort_unstable_by_key(|&(u, v, _)| (u, v));
    let zero = T::zero();
    for (u, v, value) in &entries {
        let mirror = entries.binary_search_by_key(&(v, u), |(u, v, _)| (u, v));
        let mirror = mirror.map_or(&zero, |at| &entries[at].2);
        if mirror != value {
            return Err(Error::input(format!(
                "the matrix is not symmetric: entry ({u}, {v}) is {value}, but entry ({v}, {u}) is {mirror}"
            )));
        }
    }
    entries.retain(|&(u, v, _)| u <= v);
    Ok(entries)
}

/// The entry of each edge.
pub fn weights(matrix: &Matrix) -> impl Iterator<Item = BigRational> {
    (0..matrix.size()).map(|edge| matrix.weight(edge))
}

/// One graph in graph6 or sparse6, with or without its header.
pub fn decode(text: &str) -> Result<Matrix> {
    let line = text.trim();
    let headers = [">>graph6<<", ">>sparse6<<"];
    let body = headers.iter().find_map(|header| line.strip_prefix(header));
    format::decode(body.unwrap_or(line), None)
}

/// Its graph6 or sparse6, if it is a graph.
pub fn encode(matrix: &Matrix) -> Option<String> {
    format::encode(matrix)
}

/// A graph of a file or a family.
pub struct Arrival {
    /// Its matrix.
    pub matrix: Matrix,
    /// Where it came from.
    pub source: String,
    /// The names of the vertices. Without any, they are numbered from `first`.
    pub names: Vec<String>,
    /// 0 or 1.
    pub first: usize,
    /// How its file was read.
    pub reading: Option<Reading>,
    /// What the reader doubts.
    pub warnings: Vec<String>,
}

/// The graphs of a file. The options are spelt as on the command line.
pub fn read(path: &Path, given: &[(String, String)]) -> Result<Stream<Arrival>> {
    let mut options = ReadOptions::default();
    for (key, value) in given {
        options.set(key, value).map_err(|error| error.at(key))?;
    }
    let (records, path) = (format::open(path, &options)?, path.display().to_string());
    Ok(Stream::new(records.map(move |record| {
        let record = record?;
        let (labels, path, line) = (&record.labels, path.clone(), record.line);
        let numberings = ["from 0", "from 1"];
        let first = numberings
            .iter()
            .position(|&name| name == labels.numbering());
        let named = (0..record.matrix.order()).take_while(|_| first.is_none());
        Ok(vec![Arrival {
            source: Origin::File { path, line }.to_string(),
            names: named.map(|vertex| labels.name(vertex)).collect(),
            first: first.unwrap_or(0),
            warnings: record.warnings.iter().map(ToString::to_string).collect(),
            reading: Some(record.reading),
            matrix: record.matrix,
        }])
    })))
}

/// How many choices of values a family's spec makes.
pub fn family_points(spec: &str) -> Result<usize> {
    Ok(spec.parse::<Sweep>()?.len())
}

/// Each point of a sweep: `instances` times if it is random, and else once.
pub fn generate(spec: &str, instances: u64, seed: u64) -> Result<Stream<Arrival>> {
    let families = spec.parse::<Sweep>()?.into_iter();
    Ok(Stream::new(families.flat_map(move |family| {
        (0..if family.is_random() { instances } else { 1 }).map(move |instance| {
            let origin = Origin::Family {
                name: family.name().into(),
                parameters: family.parameters(),
                instance,
            };
            Ok(vec![Arrival {
                matrix: family.generate(seed, instance)?,
                source: origin.to_string(),
                names: Vec::new(),
                first: 0,
                reading: None,
                warnings: Vec::new(),
            }])
        })
    })))
}

/// Writes the matrices that `fill` passes on, each with the names of its vertices. The file appears
/// only if all goes well.
pub fn write<E: From<Error>>(
    path: &Path,
    format: &str,
    fill: impl FnOnce(&mut (dyn FnMut(&Matrix, Vec<String>) -> Result<()> + Send)) -> Result<(), E>,
) -> Result<(), E> {
    let format = GraphFormat::named(format)?.0;
    let written = write_matrices(path, format, |add| {
        fill(&mut |matrix, names| {
            let labels = Labels::distinct(Some(names.into_iter().map(Into::into).collect()));
            let labels = labels.or((matrix.order() == 0).then(Labels::default));
            let clash = "written as text, the nodes are not all distinct and non-empty";
            add(matrix, &labels.ok_or_else(|| Error::input(clash))?)
        })
    })?;
    match written {
        0 => Err(Error::input("there is no graph to write").into()),
        _ => Ok(()),
    }
}
