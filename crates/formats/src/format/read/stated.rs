//! What the comments and titles above the data state about it: its sizes, its direction, its
//! columns. A statement is obeyed where it is plain, and otherwise compared with what was read.

use num_bigint::BigInt;
use num_traits::Signed;

use super::basics::{
    Delimiter, Error, Format, Labels, Lines, Matrix, Parsed, ReadOptions, Record, Remark, Result,
    Row, Warning, directive, limits, number, on, refuse,
};
use super::interner::Interner;
use crate::format::origin::spreadsheet_text;
use crate::format::text::decimals;

const VERTICES: [&str; 3] = ["vertices", "nodes", "points"];
const EDGES: [&str; 3] = ["edges", "arcs", "links"];
/// How the words end with which KONECT describes its weights.
const KONECT_WEIGHTS: [&str; 4] = ["weighted", "positive", "signed", "dynamic"];
/// A line of these words and of numbers says nothing but the sizes.
#[rustfmt::skip]
const FILLERS: [&str; 28] = [
    "a", "an", "and", "the", "this", "has", "with", "on", "of", "number", "num", "no", "total",
    "graph", "digraph", "network", "signed", "weighted", "directed", "undirected", "simple", "n",
    "m", "v", "e", "count", "order", "size",
];

#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub line: u64,
    pub value: usize,
    /// Whether it surely speaks of this graph, and so may add isolated vertices.
    pub is_plain: bool,
}

impl Size {
    fn on(line: u64, value: usize, is_plain: bool) -> Option<Self> {
        Some(Self {
            line,
            value,
            is_plain,
        })
    }
}

#[derive(Debug, Clone, Default)]
pub struct Stated {
    pub format: Option<Format>,
    pub order: Option<Size>,
    pub size: Option<Size>,
    /// The sizes of the two sides of a bipartite graph.
    pub sides: Option<[usize; 2]>,
    /// The lines that call the graph directed, and bipartite.
    pub directed: Option<u64>,
    pub bipartite: Option<u64>,
    /// The line that opens a file of KONECT.
    pub konect: Option<u64>,
    /// The comments and titles that no program wrote.
    pub remarks: Vec<Remark>,
    pub denominator: Option<BigInt>,
    pub names: Vec<Box<str>>,
    names_line: u64,
}

impl Stated {
    /// Takes in the remarks that `lines` has passed, and fills in the options that they imply.
    pub fn gather(&mut self, lines: &mut Lines, options: &mut ReadOptions) -> Parsed<()> {
        for remark in lines.take_remarks() {
            let text = directive::content(&remark.text);
            let is_directive = self.follow(text, remark.line, options);
            if !is_directive.map_err(on(remark.line))? {
                self.note(text, remark.line);
                self.remarks.push(remark);
            }
        }
        Ok(())
    }

    /// The remark just above the data, which may be a header.
    pub fn last(&self) -> Option<&Remark> {
        self.remarks.last()
    }

    /// Obeys a comment that a program wrote. False for any other.
    fn follow(&mut self, text: &str, line: u64, options: &mut ReadOptions) -> Result<bool> {
        let words = words_of(text);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let sizes = number::sizes(&text.replace([',', ';'], " "));
        let size = |value| Size::on(line, value, true);
        if let Some(digits) = text.strip_prefix(directive::DENOMINATOR) {
            self.denominator = Some(denominator(digits)?);
        } else if let Some(names) = text.strip_prefix(directive::NAMES) {
            let mut row = Row::default();
            row.split(line, names, Delimiter::Space)?;
            limits::VERTICES.check(self.names.len() + row.len())?;
            self.names.extend(row.fields().map(Box::from));
            self.names_line = line;
        } else if let Some(flags) = text
            .strip_prefix(directive::FLAGS)
            .filter(|flags| flags.starts_with(" --"))
        {
            let mut implied = ReadOptions::default();
            for (key, value) in flags.split(" --").filter_map(|flag| flag.split_once(' ')) {
                implied.set(key, value.trim())?;
            }
            options.format = options.format.or(implied.format);
            options.header = options.header.or(implied.header);
            options.delimiter = options.delimiter.or(implied.delimiter);
        } else if text.starts_with("GMT ") {
            // networkx stamps its adjacency lists with the time.
            self.format = Some(Format::Adjacency);
        } else if let (true, &[kind, weights]) = (is_konect(text), &words[..]) {
            if weights == "dynamic" {
                return refuse!(_ =>
                    "this network of KONECT adds and removes edges over time; keep the edges of one moment, and delete this line");
            }
            (self.format, self.konect) = (Some(Format::Edges), Some(line));
            self.directed = (kind == "asym").then_some(line);
            options.biadjacency |= kind == "bip";
        } else if let (Some(_), None, Some(&[m, a, b])) = (self.konect, self.size, sizes.as_deref())
        {
            self.size = size(m);
            match options.biadjacency {
                true => (self.sides, self.order) = (Some([a, b]), size(a.saturating_add(b))),
                false => self.order = size(a.max(b)),
            }
        } else if let (None, Some(&[n, again, m])) = (self.order, sizes.as_deref())
            && n == again
            && m >= n / 2
            && m > 1
        {
            // The size line of Matrix Market, as some collections keep it.
            [self.order, self.size] = [n, m].map(|value| Size::on(line, value, false));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Looks for sizes and kinds of graphs in a line of prose.
    fn note(&mut self, text: &str, line: u64) {
        let words = words_of(text);
        let says = |word: &str| {
            let at = words.iter().position(|other| other == word);
            let denies = |other: &String| {
                matches!(other.as_str(), "no" | "not" | "non" | "un" | "false" | "0")
            };
            at.is_some_and(|at| !words[at.saturating_sub(1)..].iter().take(3).any(denies))
        };
        if (says("directed") || says("digraph")) && !says("undirected") {
            self.directed.get_or_insert(line);
        }
        if says("bipartite") {
            self.bipartite.get_or_insert(line);
        }
        let is_plain = is_plain(&words);
        let [order, size] = sizes_in(&words, is_plain);
        let is_about_order = [words.first(), words.last()]
            .into_iter()
            .flatten()
            .any(|word| VERTICES.contains(&word.as_str()));
        if is_plain || is_about_order || order.and(size).is_some() {
            let stated = |value| Size::on(line, value, is_plain);
            self.order = self.order.or(order.and_then(stated));
            self.size = self.size.or(size.and_then(stated));
        }
    }

    /// The stated number of vertices, if it can be trusted for a list of so many edges.
    pub fn trusted_order(&self, listed: usize) -> Option<usize> {
        let is_confirmed = self.size.is_some_and(|size| size.value == listed);
        self.order
            .filter(|order| order.is_plain || is_confirmed)
            .map(|order| order.value)
    }

    /// Warns of each statement that `record` contradicts.
    pub fn compare(&self, record: &mut Record, options: &ReadOptions) {
        if options.comments == Some(true) {
            return;
        }
        let matrix = &record.matrix;
        let (n, m) = (matrix.order(), matrix.size());
        let mut warnings = Vec::new();
        if let Some(Size { line, value, .. }) = self
            .order
            .filter(|order| order.value != n && options.vertices.is_none())
        {
            let message = format!(
                "this line states {value} vertices, but the graph as read has {n}; give --vertices N with the right number, or --comments yes if the line is only a comment"
            );
            warnings.push(Warning::new("stated order", line, message));
        }
        // An edge may count once or both ways, however it is listed.
        let is_wrong =
            |size: &Size| ![m, record.listed, 2 * m - matrix.loops()].contains(&size.value);
        if let Some(Size { line, value, .. }) = self.size.filter(is_wrong) {
            let message = format!(
                "this line states {value} edges, but the file lists {m}: it may be incomplete; if the line is only a comment, give --comments yes"
            );
            warnings.push(Warning::new("stated size", line, message));
        }
        if let Some(line) = self
            .bipartite
            .filter(|_| options.format.is_none() && !is_bipartite(matrix))
        {
            let message = "this line speaks of a bipartite graph, but the graph as read is none; give --biadjacency if each side has its own numbering, or else --comments yes";
            warnings.push(Warning::new("stated sides", line, message));
        }
        record.warnings.extend(warnings);
    }

    /// Gives the rows of a matrix their stated names, or puts named vertices in the stated order.
    pub fn apply_names(&mut self, record: &mut Record, has_own_names: bool) -> Parsed<()> {
        let (names, order) = (std::mem::take(&mut self.names), record.matrix.order());
        if names.is_empty() {
            return Ok(());
        }
        let (mut known, mut rows) = (Interner::default(), Vec::new());
        for vertex in (0..order).filter(|_| has_own_names) {
            known.id(&record.labels.name(vertex))?;
        }
        for name in &names {
            // A table for spreadsheets has an apostrophe before what they would run.
            let shielded = known
                .get(&spreadsheet_text(name))
                .filter(|_| has_own_names && known.get(name).is_none());
            rows.push(shielded.map_or_else(|| known.id(name), Ok)? as usize);
        }
        let mut distinct = rows.clone();
        distinct.sort_unstable();
        if !distinct.into_iter().eq(0..order) {
            return refuse!(self.names_line =>
                "these are not the names of the {order} vertices below; if the file was edited, delete this comment");
        }
        record.matrix = record.matrix.induced(&rows);
        record.labels = Labels::named(names);
        Ok(())
    }
}

/// Whether `text` is the comment that opens a file of KONECT, such as `sym signed`.
pub fn is_konect(text: &str) -> bool {
    matches!(&words_of(text)[..], [kind, weights] if ["sym", "asym", "bip"].contains(&kind.as_str()) && KONECT_WEIGHTS.iter().any(|end| weights.ends_with(end)))
}

/// The number that follows [`directive::DENOMINATOR`].
pub fn denominator(digits: &str) -> Result<BigInt> {
    limits::DENOMINATOR.check(digits.len().saturating_sub(10))?;
    let denominator = digits.parse().ok().filter(BigInt::is_positive);
    denominator.ok_or_else(|| Error::input("the denominator is damaged"))
}

fn is_plain(words: &[String]) -> bool {
    let lists = [&VERTICES[..], &EDGES, &FILLERS];
    words.iter().all(|word| {
        number::size(word).is_some() || lists.iter().any(|list| list.contains(&word.as_str()))
    })
}

/// Whether `line` says nothing but the sizes of a graph, in a way that no row of data could.
pub fn is_sizes(line: &str) -> bool {
    let words = words_of(line.get(..200).unwrap_or(line));
    let is_spelt_out = words
        .iter()
        .any(|word| VERTICES.contains(&word.as_str()) || EDGES.contains(&word.as_str()));
    (is_spelt_out
        || line.contains('=')
        || (line.contains(':') && words.iter().any(|word| word == "order")))
        && !line.contains(['[', '{', '<', '*', '$'])
        && is_plain(&words)
        && sizes_in(&words, true) != [None, None]
}

/// The first words and numbers of `text` in lower case, with `1,234` as one number.
fn words_of(text: &str) -> Vec<String> {
    let pieces = text.split(|c: char| !c.is_alphanumeric() && c != ',');
    let split = |piece: &str| match piece.trim_matches(',') {
        grouped if decimals::is_grouped(grouped, ',') => vec![grouped.replace(',', "")],
        other => other.split(',').take(60).map(str::to_lowercase).collect(),
    };
    let words = pieces.flat_map(split).filter(|word| !word.is_empty());
    words.take(60).collect()
}

/// The numbers of vertices and edges in `4 vertices, 3 edges`, `Nodes: 4 Edges: 3` or `n=4 m=3`.
fn sizes_in(words: &[String], is_plain: bool) -> [Option<usize>; 2] {
    let number = |at: usize| words.get(at).and_then(|word| number::size(word));
    let (mut sizes, mut used) = ([None, None], usize::MAX);
    for (at, word) in words.iter().map(String::as_str).enumerate() {
        let leads = FILLERS.contains(&word);
        let which = match word {
            "n" | "v" | "order" if is_plain => 0,
            "size" if is_plain && sizes[0].is_some() => 1,
            "m" | "e" if is_plain => 1,
            _ if VERTICES.contains(&word) => 0,
            _ if EDGES.contains(&word) => 1,
            _ => continue,
        };
        let before = at
            .checked_sub(1)
            .filter(|&before| before != used && !leads && number(before).is_some());
        // `vertices 1..5` is no count.
        let after = number(at + 2).is_none().then_some(at + 1);
        if let Some(place) = before.or(after).filter(|&place| number(place).is_some()) {
            (sizes[which], used) = (sizes[which].or(number(place)), place);
        }
    }
    sizes
}

fn is_bipartite(matrix: &Matrix) -> bool {
    let adjacency = crate::graph::Adjacency::new(matrix);
    let (mut sides, mut stack) = (vec![None; matrix.order()], Vec::new());
    for root in 0..matrix.order() {
        stack.push((root, true));
        while let Some((v, side)) = stack.pop() {
            if sides[v].is_none() {
                sides[v] = Some(side);
                stack.extend(adjacency.neighbours(v).map(|w| (w, !side)));
            }
        }
    }
    matrix.edges().all(|(u, v)| sides[u] != sides[v])
}
