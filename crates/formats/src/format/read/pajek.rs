//! Pajek: `*Vertices N` with a label for any vertex, and then sections of edges, arcs, lists of
//! neighbours or a matrix. Vertices count from 1.

use std::collections::HashMap;

use super::basics::{
    Labels, Lines, Parsed, ReadOptions, Record, Warning, is_numeral, is_weight, limits, number,
    quoted, refuse,
};
use super::entries::{Entries, Mirror};
use super::weights::{self, Attributes, ONE};

/// The parts of a project that are no networks.
const ASIDES: [&str; 5] = ["partition", "vector", "permutation", "cluster", "hierarchy"];
/// The keys that say how to draw an edge.
#[rustfmt::skip]
const DRAWING: [&str; 19] = [
    "w", "c", "p", "s", "a", "ap", "lp", "lr", "lphi", "lc", "la", "fos", "font", "h1", "h2", "a1", "a2", "k1", "k2",
];

/// The name of the section that `line` opens, in lower case, and the rest of the line.
fn section(line: &str) -> Option<(String, &str)> {
    let text = line.trim().strip_prefix('*')?;
    let (name, rest) = text.split_at(
        text.find(|c: char| c.is_whitespace() || c == ':')
            .unwrap_or(text.len()),
    );
    Some((
        name.chars().take(20).collect::<String>().to_lowercase(),
        rest,
    ))
}

pub fn is_start(line: &str) -> bool {
    section(line).is_some_and(|(name, _)| {
        name == "vertices" || name == "network" || ASIDES.contains(&name.as_str())
    })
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

#[derive(Default)]
struct Graph<'a> {
    order: usize,
    /// The vertices of the first side, in a network of two modes.
    first_side: Option<usize>,
    names: Vec<Option<Box<str>>>,
    name_bytes: usize,
    entries: Entries,
    attributes: Attributes<'a>,
    /// The names of the relations, the number of the section's, and that of the first edge's.
    relations: HashMap<usize, String>,
    relation: Option<usize>,
    first_relation: Option<usize>,
    /// The line that gives an edge of another relation.
    merged: Option<u64>,
    /// The entries of a `*Matrix`, or the lines of another section, so far.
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
        let count = self.names.len().max(vertex as usize + 1);
        let more = count - self.names.len();
        limits::reserve(&mut self.names, more)?;
        self.names.resize(count, None);
        match self.names[vertex as usize].replace(name.unwrap_or_default().into()) {
            Some(_) => refuse!(_ => "vertex {} is declared twice", vertex + 1),
            None => Ok(()),
        }
    }

    /// Adds an entry of a relation, which the line `since` opened, once its attributes are handed on.
    fn push(
        &mut self,
        (u, v): (u32, u32),
        relation: Option<usize>,
        since: u64,
        at: u64,
    ) -> Parsed<()> {
        if let Some(relation) = relation {
            self.merged = self
                .merged
                .or((*self.first_relation.get_or_insert(relation) != relation).then_some(since));
            self.relations
                .get(&relation)
                .into_iter()
                .for_each(|name| self.attributes.add("relation", name));
        }
        let weight = self.attributes.weigh(ONE, self.entries.len(), at)?;
        self.entries.push(u, v, weight, at)
    }

    /// A line of edges or arcs may start with its own relation, as in `2: 1 3`. After the ends come
    /// further neighbours in a list, and otherwise a weight, and keys with values.
    fn add_edges(&mut self, line: &str, is_list: bool, opened: u64, at: u64) -> Parsed<()> {
        let own = line
            .split_once(':')
            .and_then(|(head, rest)| Some((Some(number::size(head.trim())?), at, rest)));
        let (relation, since, line) = own.unwrap_or((self.relation, opened, line));
        let (mut words, order) = (words_of(line), self.order);
        let u = number::index(words.next().unwrap_or_default(), 1, order)?;
        if is_list {
            return words.try_for_each(|v| {
                self.push((u, number::index(v, 1, order)?), relation, since, at)
            });
        }
        let Some(v) = words.next() else {
            return refuse!(at => "an edge is two vertices and perhaps a weight");
        };
        let words = Vec::from_iter(words.take(limits::ATTRIBUTES.most));
        let mut rest = &words[..];
        let is_time = |word: &str| word.starts_with('[');
        if let [weight, others @ ..] = rest
            && (is_weight(weight) || (rest.len() % 2 == 1 && !is_time(weight)))
        {
            if let Some(stray) = others.first().filter(|word| is_numeral(word)) {
                return refuse!(at => "{} follows the weight of the edge", quoted(stray));
            }
            self.attributes.add("weight", weight);
            rest = others;
        }
        while let [key, others @ ..] = rest {
            let is_key = key.starts_with(char::is_alphabetic) && !is_weight(key);
            let is = |own: &str| key.eq_ignore_ascii_case(own);
            let value = others.first().filter(|_| is_key);
            match value {
                None => self
                    .attributes
                    .add(if is_time(key) { "time" } else { "text" }, key),
                Some(value) if is("l") => self.attributes.add("label", value),
                Some(value) if DRAWING.into_iter().any(is) => self
                    .attributes
                    .add(&weights::nested("graphics", key), value),
                Some(value) => self.attributes.add(key, value),
            }
            rest = &others[usize::from(value.is_some())..];
        }
        self.push((u, number::index(v, 1, order)?), relation, since, at)
    }

    /// The rows and columns of a `*Matrix`. With two modes it holds only what joins them.
    fn shape(&self) -> (usize, usize) {
        self.first_side
            .map_or((self.order, self.order), |rows| (rows, self.order - rows))
    }

    fn add_cells(&mut self, line: &str, opened: u64, at: u64) -> Parsed<()> {
        let (rows, columns) = self.shape();
        for word in line.split_whitespace() {
            if self.cells == rows * columns {
                return refuse!(at =>
                    "the matrix has more than its {rows} rows of {columns} entries");
            }
            let (u, v) = (
                self.cells / columns,
                self.cells % columns + self.order - columns,
            );
            if number::parse(word)?.to_integer() != Some(0) {
                self.attributes.add("weight", word);
                self.push((u as u32, v as u32), self.relation, opened, at)?;
            }
            self.cells += 1;
        }
        Ok(())
    }
}

/// Steps over the parts of a project that are no networks, and notes their kinds in `dropped`.
fn skip_asides(lines: &mut Lines, dropped: &mut Vec<String>) -> Parsed<()> {
    // A partition or a vector has a `*Vertices` of its own, and a number for each.
    let (mut is_within, mut has_size, mut idle) = (false, true, 0);
    while let Some((_, line)) = lines.peek_data()? {
        match section(line) {
            Some((name, _)) if ASIDES.contains(&name.as_str()) => {
                (is_within, has_size) = (true, false);
                dropped.extend(Some(name).filter(|name| !dropped.contains(name)));
            }
            Some((name, _)) if name == "vertices" && !has_size => has_size = true,
            None if is_within => has_size = true,
            _ => break,
        }
        idle = limits::EDGES.check(idle + 1)?;
        lines.next()?;
    }
    Ok(())
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let (mut dropped, mut warnings) = (Vec::new(), Vec::new());
    skip_asides(lines, &mut dropped)?;
    lines.skip_while(|line| section(line).is_some_and(|(name, _)| name == "network"))?;
    let (start, line) = lines.next_data()?.unwrap_or_default();
    let sizes = section(line).filter(|(name, _)| name == "vertices");
    let sizes = sizes.and_then(|(_, rest)| number::sizes(rest));
    let (order, first_side) = match sizes.as_deref() {
        Some(&[order]) => (order, None),
        Some(&[order, first_side]) if first_side <= order => (order, Some(first_side)),
        _ => return refuse!(lines.number() => "expected `*Vertices` and their number"),
    };
    let mut graph = Graph {
        order: limits::VERTICES.check(order)?,
        first_side,
        attributes: Attributes::new(options),
        ..Graph::default()
    };
    let (mut name, mut opened, mut stated) = (String::from("vertices"), start, None);
    let (mut mirror, mut idle) = (Mirror::Once, 0);
    loop {
        let first = graph.entries.len();
        while let Some((at, line)) = lines.next_data()? {
            match name.as_str() {
                _ if line.trim_start().starts_with('*') => {
                    lines.put_back();
                    break;
                }
                "vertices" => graph.add_vertex(line)?,
                "matrix" => graph.add_cells(line, opened, at)?,
                _ => {
                    graph.add_edges(line, name.ends_with("list"), opened, at)?;
                    graph.cells = limits::EDGES.check(graph.cells + 1)?;
                }
            }
        }
        let ((rows, columns), found) = (graph.shape(), std::mem::take(&mut graph.cells));
        match name.as_str() {
            "matrix" if found < rows * columns => {
                return refuse!(opened =>
                    "the matrix is truncated: it has {found} of its {} entries", rows * columns);
            }
            "matrix" if first_side.is_none() => mirror = Mirror::Required,
            "arcs" | "arcslist" if found > 0 && mirror == Mirror::Once => {
                mirror = Mirror::Directed(opened)
            }
            "arcs" | "arcslist" => {}
            _ => graph.entries.undirect(first),
        }
        let listed = graph.entries.len() - first;
        if let Some(stated) =
            stated.filter(|&stated| stated != listed && name != "matrix" && warnings.is_empty())
        {
            let message = format!(
                "this line states {stated} edges, but {listed} follow: the file may be incomplete; if it is whole, delete the number"
            );
            warnings.push(Warning::new("stated size", opened, message));
        }
        skip_asides(lines, &mut dropped)?;
        let Some((at, line)) = lines.peek_data()? else {
            break;
        };
        let (next, rest) = section(line).unwrap_or_default();
        match next.as_str() {
            "network" | "vertices" => break,
            "edges" | "arcs" | "edgeslist" | "arcslist" | "matrix" => {}
            _ => {
                return refuse!(at => "the section {} is not read here", quoted(line.trim()));
            }
        }
        let mark = rest.trim_start().strip_prefix(':').unwrap_or_default();
        graph.relation = words_of(mark).next().and_then(number::size);
        let title = words_of(mark).nth(1).map(|title| format!("{title:.100}"));
        graph.relations.extend(graph.relation.zip(title));
        (name, opened, stated) = (next, at, number::size(rest.trim()));
        idle = limits::BLANK_LINES.check(idle + 1)?;
        lines.next()?;
    }
    graph.attributes.check_chosen(start)?;
    let is_meant = options.format.is_some() || options.weight.as_deref() == Some("relation");
    let message = "the edges of this relation are read together with those of the others; if that is meant, give --format pajek";
    if let Some(line) = graph.merged.filter(|_| !is_meant) {
        warnings.push(Warning::new("relations", line, message));
    }
    let mut account = graph.attributes.decide(&mut graph.entries, false);
    account.dropped.extend(dropped);
    account.warnings.extend(warnings);
    let are_named = graph.names.len() == order;
    let names = Option::from_iter(graph.names).filter(|_| are_named);
    let labels = Labels::distinct(names).unwrap_or(Labels::numbered(1));
    let entries = graph.entries;
    Ok(account.tell(entries.into_record(order, mirror, labels, start, options)?))
}
