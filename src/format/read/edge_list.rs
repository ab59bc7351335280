//! Edge lists: two vertices a row, and perhaps a weight or a sign.
//!
//! A first row that could be an edge or a header is held back until the other rows show which.

use std::collections::HashMap;

use super::columns::{self, Columns, known_ends};
use super::entries::{Entries, Mirror};
use super::names::{NAMED, Names, Order, vertex_number};
use crate::algebra::decimal::{self, Number};
use crate::format::options::{Delimiter, ReadOptions};
use crate::format::record::Record;
use crate::format::text::decimals::Decimals;
use crate::format::text::fault::{Parsed, on, quoted, refuse};
use crate::format::text::number;
use crate::format::text::row::{Row, is_numeral};

const ONE: Number = Number::integer(1);
const NO_WEIGHTS: &str = "if this column holds no weights, give --weight none";

pub struct EdgeList<'a> {
    options: &'a ReadOptions,
    delimiter: Delimiter,
    order: Order,
    /// Whether to refuse a list that is more likely something else.
    is_wary: bool,
    first: Option<Row>,
    /// Set by the second row.
    columns: Option<Columns>,
    has_header: bool,
    names: Names,
    entries: Entries,
    decimals: Decimals,
    /// The first line without a weight, and the first with one in a column.
    weightless: Option<u64>,
    weighted: Option<u64>,
    uses_chosen_weight: bool,
    /// The first few lines on which a vertex is a word, with that word.
    wordy: Vec<(u64, String)>,
}

impl<'a> EdgeList<'a> {
    pub fn new(options: &'a ReadOptions, delimiter: Delimiter) -> Self {
        Self {
            options,
            delimiter,
            order: options.vertices.map_or(Order::Unknown, Order::Stated),
            is_wary: options.format.is_none(),
            first: None,
            columns: None,
            has_header: false,
            names: Names::default(),
            entries: Entries::default(),
            decimals: Decimals::new(options.decimal, delimiter),
            weightless: None,
            weighted: None,
            uses_chosen_weight: false,
            wordy: Vec::new(),
        }
    }

    /// The same, to ask only whether the rows can be edges at all.
    pub fn on_trial(self) -> Self {
        Self {
            order: Order::Named,
            is_wary: false,
            ..self
        }
    }

    #[inline]
    pub fn push(&mut self, row: &Row) -> Parsed<()> {
        match (self.columns, &self.first) {
            (Some(columns), _) => self.add(row, columns),
            (None, Some(_)) => self
                .choose_columns(row.len())
                .and_then(|columns| self.add(row, columns)),
            (None, None) => {
                self.first = Some(row.clone());
                Ok(())
            }
        }
    }

    fn choose_columns(&mut self, width: usize) -> Parsed<Columns> {
        let chosen = self.options.weight.as_deref();
        let mut columns = Columns::unnamed(chosen);
        if let Some(first) = &self.first {
            self.has_header = self
                .options
                .header
                .unwrap_or_else(|| is_header(first, width));
            if self.has_header && first.len() > 1 && !first.fields().all(is_numeral) {
                columns = Columns::named(first, width, chosen).map_err(on(first.line))?;
                self.uses_chosen_weight = true;
            }
        }
        Ok(*self.columns.insert(columns))
    }

    #[inline]
    fn add(&mut self, row: &Row, mut columns: Columns) -> Parsed<()> {
        let line = row.line;
        if row.len() > 2 && columns.ends == (0, 1) && is_connector(&row[1]) {
            columns = Columns {
                ends: (0, 2),
                weight: columns.weight.map(|at| at + 1),
                width: columns.width.saturating_add(1),
            };
        }
        let ends = row.get(columns.ends.0).zip(row.get(columns.ends.1));
        let Some((u, v)) = ends.filter(|_| row.len() <= columns.width) else {
            let (count, plural) = (row.len(), if row.len() == 1 { "" } else { "s" });
            let message = format!(
                "an edge is two vertices and perhaps a weight, but this line has {count} \
                 field{plural}; see --format, --header, --delimiter and --weight"
            );
            return refuse(line, message);
        };
        let ends = (self.vertex(u, line)?, self.vertex(v, line)?);
        let weight = match (columns.weight.map(|at| row.get(at)), &row.attributes) {
            (Some(Some(_)), Some(_)) => {
                return refuse(line, "the edge has both a weight and attributes");
            }
            (_, Some(items)) => {
                let weight =
                    columns::attribute(items, self.options.weight.as_deref()).map_err(on(line))?;
                self.uses_chosen_weight |= weight.is_some();
                weight.map_or(Ok(ONE), |text| number::parse_call(text).map_err(on(line)))?
            }
            (Some(Some(field)), None) => {
                self.weighted.get_or_insert(line);
                match sign(field).map_or_else(|| self.decimals.parse(field, line), Ok) {
                    Err(fault) if !is_numeral(field) => return Err(fault.adding(NO_WEIGHTS)),
                    weight => weight?,
                }
            }
            (Some(None), None) => {
                self.weightless.get_or_insert(line);
                ONE
            }
            (None, None) => ONE,
        };
        self.entries.push(ends.0, ends.1, weight, line)
    }

    #[inline]
    fn vertex(&mut self, name: &str, line: u64) -> Parsed<u32> {
        let id = self.names.id(name).map_err(on(line))?;
        if id >= NAMED && self.options.format.is_none() {
            self.watch_name(name, line)?;
        }
        Ok(id)
    }

    pub fn finish(mut self) -> Parsed<Record> {
        let columns = self.columns.map_or_else(|| self.choose_columns(0), Ok)?;
        let first = self.first.take().unwrap_or_default();
        let line = first.line;
        if self.has_header {
            let stated = self.check_header(&first)?;
            self.order = self
                .options
                .vertices
                .or(stated)
                .map_or(self.order, Order::Stated);
        } else if first.len() > 0 && (self.options.header.is_some() || self.is_edge(&first)?) {
            self.add(&first, columns)?;
        }
        self.check_weights(line)?;
        if self.entries.len() == 0 && !matches!(self.order, Order::Stated(_)) {
            return refuse(
                line,
                "the list is empty; for a graph without edges, give --vertices N",
            );
        } else if self.is_wary {
            self.check_names(line)?;
            self.check_not_lists(line)?;
        }
        self.decimals.finish()?;
        let (order, labels) = self
            .names
            .resolve(&mut self.entries, self.order)
            .map_err(on(line))?;
        let matrix = self.entries.into_matrix(order, Mirror::Optional, &labels)?;
        Ok(Record::new(matrix, labels, line))
    }
}

/// Whether `first`, over a row of `width` fields, is plainly no edge.
fn is_header(first: &Row, width: usize) -> bool {
    let has_words_for_weights = first.len() >= width.max(3)
        && !is_connector(&first[1])
        && !first.fields().skip(2).any(is_weight);
    let lacks_corner = first.is_set_off && first.len() + 1 == width;
    first[0].is_empty() || (!is_numeral(&first[0]) && (has_words_for_weights || lacks_corner))
}

/// The weight that a bare sign stands for, or the `None` with which SageMath labels an edge.
#[inline]
fn sign(field: &str) -> Option<Number> {
    match decimal::split_sign(field) {
        (negative, "") if !field.is_empty() => Some(Number::integer(if negative { -1 } else { 1 })),
        (false, "None") => Some(ONE),
        _ => None,
    }
}

pub fn is_weight(field: &str) -> bool {
    is_numeral(field) || sign(field).is_some() || number::parse_call(field).is_ok()
}

#[inline]
pub fn is_connector(field: &str) -> bool {
    matches!(
        field,
        "-" | "--" | "<->" | "->" | "–" | "—" | "↔" | "→" | "~"
    )
}

/// This many rows with words among numbered vertices look like slips, totals or titles.
const FEW: usize = 2;

fn unclear<T>(row: &Row, other: &str) -> Parsed<T> {
    let text = quoted(&row.fields().take(4).collect::<Vec<_>>().join(" "));
    let flags = "give --header no or --header yes";
    refuse(
        row.line,
        format!("{text} could be an edge or {other}; {flags}"),
    )
}

impl EdgeList<'_> {
    /// Looks at a vertex that is not a small number.
    fn watch_name(&mut self, name: &str, line: u64) -> Parsed<()> {
        if number::size(name).is_some() || vertex_number(name).is_some() {
            return Ok(());
        }
        let problem = if number::is_not_finite(name) || name == "NA" {
            "is not a finite number"
        } else if number::is_numeric(name) {
            "is an odd name for a vertex, yet the table is no square matrix"
        } else {
            if self.wordy.len() <= FEW && self.wordy.last().is_none_or(|last| last.0 != line) {
                self.wordy.push((line, name.into()));
            }
            return Ok(());
        };
        let name = quoted(name);
        refuse(
            line,
            format!("{name} {problem}; if it is a vertex, give --format edges"),
        )
    }

    /// The number of vertices, if `row` fits the other rows as `n`, `n m` or `n n m`.
    fn stated_order(&self, row: &Row) -> Option<usize> {
        let listed = self.entries.len();
        let numbers: Option<Vec<usize>> = row.fields().take(4).map(number::size).collect();
        let (n, m) = match numbers?[..] {
            [n] => (n, listed),
            [n, m] => (n, m),
            [n, again, m] if n == again => (n, m),
            _ => return None,
        };
        let is_balanced = || {
            self.entries
                .iter()
                .map(|(u, v, _)| i64::from(u) - i64::from(v))
                .sum::<i64>()
                == 0
        };
        let counts_edges = m == listed || (m.checked_mul(2) == Some(listed) && is_balanced());
        let counts_vertices = self.names.len().max(self.names.largest().unwrap_or(0)) <= n;
        (counts_edges && counts_vertices && row.attributes.is_none()).then_some(n)
    }

    fn has_vertex_of(&self, row: &Row) -> bool {
        row.fields().take(2).any(|name| self.names.contains(name))
    }

    /// Gives the number of vertices, if the header states it.
    fn check_header(&self, header: &Row) -> Parsed<Option<usize>> {
        let is_numeric = header.fields().all(is_numeral);
        let is_guessed = self.options.header.is_none() && !header[0].is_empty();
        match self.stated_order(header) {
            None if is_numeric && header.len() <= 2 && !header.is_count() => refuse(
                header.line,
                "the header's numbers of vertices and edges do not match the lines below",
            ),
            None if is_guessed
                && known_ends(header, true).is_none()
                && self.has_vertex_of(header) =>
            {
                unclear(header, "a header")
            }
            order => Ok(order),
        }
    }

    /// Whether the first row is an edge, now that the other vertices are known.
    fn is_edge(&self, row: &Row) -> Parsed<bool> {
        let is_alone = self.entries.len() == 0;
        if self.stated_order(row).is_some() && (!is_alone || row.len() == 1) {
            unclear(row, "the numbers of vertices and edges")
        } else if row.len() < 2 || row.attributes.is_some() || self.has_vertex_of(row) {
            Ok(true)
        } else if row.is_count() && !self.wordy.is_empty() {
            unclear(row, "the numbers of the columns")
        } else if row.len() > 2 || row.fields().any(is_numeral) {
            Ok(true)
        } else if self.names.largest().is_some() || known_ends(row, false).is_some() {
            Ok(false)
        } else if is_alone && known_ends(row, true).is_none() {
            Ok(true)
        } else {
            unclear(row, "a header")
        }
    }

    fn check_weights(&self, start: u64) -> Parsed<()> {
        match (
            self.options.weight.as_deref(),
            self.weightless.zip(self.weighted),
        ) {
            (Some(name), _) if name != "none" && !self.uses_chosen_weight => {
                refuse(start, format!("no column or attribute is named `{name}`"))
            }
            // A table with delimiters has a cell for every weight.
            (_, Some((without, with))) if self.delimiter != Delimiter::Space => refuse(
                without,
                format!("the weight is missing, though line {with} has one"),
            ),
            _ => Ok(()),
        }
    }

    fn check_names(&self, start: u64) -> Parsed<()> {
        let words = self.wordy.len();
        if let Some((line, name)) = self
            .wordy
            .first()
            .filter(|_| words <= FEW && 2 * words < self.entries.len())
        {
            let problem = format!("{} stands out among numbered vertices", quoted(name));
            return refuse(
                *line,
                format!("{problem}; if it is a vertex, give --format edges"),
            );
        }
        self.names.lookalikes().map_or(Ok(()), |(a, b)| {
            let problem = format!("{} and {} look like one vertex", quoted(a), quoted(b));
            refuse(
                start,
                format!("{problem}; if they are two, give --format edges"),
            )
        })
    }

    /// Refuses rows that are as likely a vertex and one or two neighbours.
    fn check_not_lists(&self, start: u64) -> Parsed<()> {
        let flags = "give --format edges, or --format adjacency if each line is a vertex and its neighbours";
        let are_vertices = || {
            self.entries
                .iter()
                .all(|(.., weight)| weight.is_some_and(|x| x >= 0))
        };
        match (self.weightless, self.weighted) {
            (Some(without), Some(with)) if are_vertices() => refuse(
                without,
                format!("this line has no weight, but line {with} has one; {flags}"),
            ),
            (None, Some(_)) if !self.has_header && are_vertices() && self.is_two_regular() => {
                refuse(
                    start,
                    format!("the third column could hold weights or vertices; {flags}"),
                )
            }
            _ => Ok(()),
        }
    }

    /// Whether the rows also read as the neighbours in a union of cycles.
    fn is_two_regular(&self) -> bool {
        let count = self.entries.len();
        if count != self.names.len() {
            return false;
        }
        let rows = self
            .entries
            .iter()
            .map(|(u, v, w)| (u.into(), [v.into(), w.unwrap_or(-1)]));
        let lists: HashMap<i64, [i64; 2]> = rows.collect();
        let is_mutual = |u: &i64, v: &i64| lists.get(v).is_some_and(|list| list.contains(u));
        let is_list = |(u, [v, w]): (&i64, &[i64; 2])| v != w && is_mutual(u, v) && is_mutual(u, w);
        lists.len() == count && lists.iter().all(is_list)
    }
}
