//! Pajek: `*Vertices N` with a label for any vertex, and then sections of edges, arcs, lists of
//! neighbours or a matrix. Vertices count from 1.

use super::entries::{Entries, Mirror};
use super::weights::{Attributes, ONE};
use crate::error::Error;
use crate::format::labels::Labels;
use crate::format::limits;
use crate::format::options::ReadOptions;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, quoted, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::number;
use crate::format::text::row::is_numeral;
use crate::format::text::words::is_weight;
use crate::format::warning::Warning;

/// The name of the section that `line` opens, in lower case, and the rest of the line.
fn section(line: &str) -> Option<(String, &str)> {
    let text = line.trim().strip_prefix('*')?;
    let (name, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    Some((
        name.chars().take(20).collect::<String>().to_lowercase(),
        rest,
    ))
}

pub fn is_start(line: &str) -> bool {
    section(line).is_some_and(|(name, _)| name == "vertices" || name == "network")
}

/// The words of a line. A label in double quotes is one, whatever it holds.
fn words_of(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let text = Some(line.trim_start()).filter(|text| !text.is_empty())?;
        let quoted = text.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let word;
        (word, line) = quoted
            .or_else(|| text.split_once(char::is_whitespace))
            .unwrap_or((text, ""));
        Some(word)
    })
}

struct Graph<'a> {
    order: usize,
    /// The vertices of the first side, in a network of two modes.
    first_side: Option<usize>,
    names: Vec<Option<Box<str>>>,
    name_bytes: usize,
    entries: Entries,
    attributes: Attributes<'a>,
    /// The entries of a `*Matrix` so far.
    cells: usize,
}

impl Graph<'_> {
    fn add_vertex(&mut self, line: &str) -> Parsed<()> {
        let mut words = words_of(line);
        let (vertex, name) = (
            number::index(words.next().unwrap_or_default(), 1, self.order)?,
            words.next(),
        );
        self.name_bytes = limits::NAMES.check(self.name_bytes + name.map_or(0, str::len))?;
        limits::afford(16 * (self.order - self.names.len()))?;
        self.names.resize(self.order, None);
        match self.names[vertex as usize].replace(name.unwrap_or_default().into()) {
            Some(_) => Err(Error::input(format!("vertex {} is declared twice", vertex + 1)).into()),
            None => Ok(()),
        }
    }

    /// After the ends come a weight, and keys with values. Those of one or two letters say how to draw.
    fn add_edge(&mut self, line: &str, at: u64) -> Parsed<()> {
        let words: Vec<&str> = words_of(line).take(limits::ATTRIBUTES.most).collect();
        let [u, v, rest @ ..] = &words[..] else {
            return refuse(at, "an edge is two vertices and perhaps a weight");
        };
        let (weight, rest) = rest.split_at(
            rest.first()
                .is_some_and(|word| rest.len() % 2 == 1 || is_weight(word))
                .into(),
        );
        let pairs = rest
            .chunks(2)
            .map(|pair| (pair[0], pair.get(1).copied().unwrap_or_default()));
        if let Some(stray) = rest.first().filter(|word| is_numeral(word)) {
            return refuse(
                at,
                format!("{} follows the weight of the edge", quoted(stray)),
            );
        }
        let attributes = weight
            .iter()
            .map(|&weight| ("weight", weight))
            .chain(pairs.filter(|(key, _)| key.len() > 2));
        let weight = self.attributes.weigh(attributes.map(Ok), at)?;
        self.entries.push(
            number::index(u, 1, self.order)?,
            number::index(v, 1, self.order)?,
            weight,
            at,
        )
    }

    fn add_list(&mut self, line: &str, at: u64) -> Parsed<()> {
        let mut vertices = line
            .split_whitespace()
            .map(|word| number::index(word, 1, self.order));
        let u = vertices.next().expect("the line is not blank")?;
        vertices.try_for_each(|v| self.entries.push(u, v?, ONE, at))
    }

    /// The rows and columns of a `*Matrix`. With two modes it holds only what joins them.
    fn shape(&self) -> (usize, usize) {
        self.first_side
            .map_or((self.order, self.order), |rows| (rows, self.order - rows))
    }

    fn add_cells(&mut self, line: &str, at: u64) -> Parsed<()> {
        let (rows, columns) = self.shape();
        for word in line.split_whitespace() {
            if self.cells == rows * columns {
                return refuse(
                    at,
                    format!("the matrix has more than its {rows} rows of {columns} entries"),
                );
            }
            let (u, v) = (
                self.cells / columns,
                self.cells % columns + self.order - columns,
            );
            if number::parse(word)?.to_integer() != Some(0) {
                let weight = self
                    .attributes
                    .weigh([Ok(("weight", word))].into_iter(), at)?;
                self.entries.push(u as u32, v as u32, weight, at)?;
            }
            self.cells += 1;
        }
        Ok(())
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let is_heading = |line: &str| section(line).is_some_and(|(name, _)| name == "network");
    lines.skip_while(is_heading)?;
    let (start, line) = lines.next_data()?.unwrap_or_default();
    let sizes = section(line)
        .filter(|(name, _)| name == "vertices")
        .and_then(|(_, rest)| {
            rest.split_whitespace()
                .take(3)
                .map(number::size)
                .collect::<Option<Vec<_>>>()
        });
    let (order, first_side) = match sizes.as_deref() {
        Some(&[order]) => (order, None),
        Some(&[order, first_side]) if first_side <= order => (order, Some(first_side)),
        _ => return refuse(lines.number(), "expected `*Vertices` and their number"),
    };
    let mut graph = Graph {
        order: limits::VERTICES.check(order)?,
        first_side,
        names: Vec::new(),
        name_bytes: 0,
        entries: Entries::default(),
        attributes: Attributes::new(options),
        cells: 0,
    };
    let (mut first_relation, mut merged) = (None, None);
    let (mut current, mut opened) = (String::from("vertices"), start);
    let (mut mirror, mut matrix, mut dropped, mut idle) = (Mirror::Once, None, Vec::new(), 0);
    while let Some((at, line)) = lines.next_data()? {
        match (section(line), current.as_str()) {
            (Some((name, _)), _) if name == "network" => {
                lines.put_back();
                break;
            }
            // A partition or a vector has a `*Vertices` of its own, and a number for each.
            (Some((name, _)), "") if name == "vertices" => idle += 1,
            (Some((name, rest)), _) => {
                let relation = rest
                    .trim_start()
                    .strip_prefix(':')
                    .and_then(|rest| number::size(rest.split(' ').next()?));
                if relation.is_some() && *first_relation.get_or_insert(relation) != relation {
                    merged.get_or_insert(at);
                }
                (current, opened, idle) = (name, at, idle + 1);
                match current.as_str() {
                    "vertices" => {
                        lines.put_back();
                        break;
                    }
                    "edges" | "arcs" | "edgeslist" | "arcslist" => {}
                    "matrix" if matrix.is_none() => matrix = Some(at),
                    "partition" | "vector" | "permutation" | "cluster" => {
                        let name = std::mem::take(&mut current);
                        dropped.extend(Some(name).filter(|name| !dropped.contains(name)));
                    }
                    _ => {
                        return refuse(
                            at,
                            format!("the section {} is not read here", quoted(line.trim())),
                        );
                    }
                }
            }
            (None, "") => idle += 1,
            (None, "vertices") => graph.add_vertex(line)?,
            (None, "matrix") => graph.add_cells(line, at)?,
            (None, name) => {
                if name.starts_with("arcs") && mirror == Mirror::Once {
                    mirror = Mirror::Directed(opened);
                }
                if name.ends_with("list") {
                    graph.add_list(line, at)?
                } else {
                    graph.add_edge(line, at)?
                }
                idle += usize::from(name.ends_with("list"));
            }
        }
        limits::EDGES.check(idle)?;
    }
    if let Some(line) = matrix {
        let (rows, columns) = graph.shape();
        if graph.cells < rows * columns {
            return refuse(
                line,
                format!(
                    "the matrix is truncated: it has {} of its {} entries",
                    graph.cells,
                    rows * columns
                ),
            );
        } else if first_side.is_none() {
            mirror = Mirror::Required;
        }
    }
    graph.attributes.check_chosen(start)?;
    let labels = Labels::distinct(graph.names.into_iter().collect()).unwrap_or(Labels::numbered(1));
    let mut record = graph
        .entries
        .into_record(order, mirror, labels, start, options)?;
    record.reading.dropped = dropped;
    if let Some(line) = merged.filter(|_| options.format.is_none()) {
        let message = "the edges of this relation are read together with those of the others; if that is meant, give --format pajek";
        record
            .warnings
            .push(Warning::new("relations", line, message));
    }
    graph.attributes.account(&mut record);
    Ok(record)
}
