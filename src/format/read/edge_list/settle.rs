//! The ways in which a table can read as an edge list and yet be meant as something else.
//!
//! Each is refused, or warned of, with the option that settles it.

use std::collections::{HashMap, HashSet};

use super::rows::{EdgeList, FEW};
use crate::format::limits;
use crate::format::options::Delimiter;
use crate::format::read::columns::{self, Places, known_ends};
use crate::format::read::entries::Mirror;
use crate::format::read::names::{self, NAMED, Order, vertex_number};
use crate::format::read::weights::{self, Role};
use crate::format::record::{Reading, Record};
use crate::format::text::fault::{Fault, Parsed, on, quoted, refuse};
use crate::format::text::lines::Remark;
use crate::format::text::row::{Row, is_numeral};
use crate::format::text::words::{is_connector, is_weight, plain};
use crate::format::text::{directive, number};
use crate::format::warning::Warning;

const HEADER_FLAGS: &str = "give --header no or --header yes";

fn start_of(row: &Row) -> String {
    quoted(&row.fields().take(4).collect::<Vec<_>>().join(" "))
}

fn unclear<T>(row: &Row, other: &str) -> Parsed<T> {
    refuse(
        row.line,
        format!(
            "{} could be an edge or {other}; {HEADER_FLAGS}",
            start_of(row)
        ),
    )
}

impl EdgeList<'_> {
    /// The graph, once all rows are in. The `remarks` are the comments among them.
    pub fn finish(mut self, remarks: &[Remark]) -> Parsed<Record> {
        let (options, first) = (self.options, self.first.take().unwrap_or_default());
        let (line, mut warnings) = (first.line, std::mem::take(&mut self.columns.doubts));
        let is_edge = !self.has_header
            && first.len() > 0
            && (options.header.is_some() || self.is_edge(&first)?);
        let mut order = options.vertices;
        if is_edge {
            let doubt = self
                .doubt_first_edge(&first)
                .filter(|_| options.header.is_none());
            self.add(&first).map_err(|fault| match options.header {
                None if !first.fields().any(is_numeral) => {
                    fault.adding("if this row is a header, give --header yes")
                }
                _ => fault,
            })?;
            warnings.extend(doubt);
        } else if first.len() > 0 {
            let counted = self.check_header(&first)?;
            let is_under_title = self.stated.last.as_ref().is_some_and(|last| last.is_title);
            if counted.is_none()
                && is_under_title
                && first.fields().all(is_numeral)
                && options.comments.is_none()
            {
                let message = format!(
                    "{} is dropped as the header below a title; if the title is the header, give --header no, or else --comments yes",
                    start_of(&first)
                );
                warnings.push(Warning::new("first row", line, message));
            }
            order = order.or(counted);
        }
        let listed = self.entries.len();
        let order = order.or(self
            .stated
            .trusted_order(listed)
            .filter(|&n| self.others.is_some() || self.names.fit(n)));
        self.check_weights(line)?;
        if listed == 0 && order.is_none() {
            return refuse(
                line,
                "the list is empty; for a graph without edges, give --vertices N",
            );
        } else if options.format.is_none() && !self.is_on_trial {
            self.check_names(line)?;
            self.check_not_lists(line)?;
            warnings.extend(self.doubt_columns(&first));
            warnings.extend(self.doubt_missing_weight().filter(|_| warnings.is_empty()));
        }
        warnings.extend(self.doubt_zeros());
        if options.comments.is_none() {
            let mut remarks = self.stated.last.iter().chain(remarks);
            warnings.extend(remarks.find_map(|remark| self.doubt_remark(remark)));
        }
        let has_weights = self.weighted.is_some();
        let watches = self.watches.iter().filter(|_| options.weight.is_none());
        warnings.extend(watches.filter_map(|(_, watch)| watch.warning(has_weights)));
        let reading = self.reading(Some(&first).filter(|first| !is_edge && first.len() > 0));

        self.decimals.finish()?;
        let directed = self.watches.iter().find_map(|(_, watch)| watch.directed);
        let mirror = self
            .stated
            .directed
            .or(directed)
            .or(self.arrow)
            .map_or(Mirror::Optional, Mirror::Directed);
        let mut entries = self.entries;
        let mut record = match self.others {
            Some(others) => {
                let sizes = self.stated.sides;
                let (sides, gap) =
                    names::resolve_sides([self.names, others], &mut entries, sizes, order, line)
                        .map_err(on(line))?;
                warnings.extend(gap);
                entries.into_bipartite(sides, line, options)?
            }
            None => {
                let unstated = if self.is_on_trial {
                    Order::Named
                } else {
                    Order::Unknown
                };
                let order = order
                    .filter(|_| !self.is_on_trial || listed == 0)
                    .map_or(unstated, Order::Stated);
                let (order, labels) = self.names.resolve(&mut entries, order).map_err(on(line))?;
                let hinted = |fault: Fault| match is_edge
                    && first.is_count()
                    && &first[0] == "0"
                    && fault.error.to_string().contains(&format!("on line {line}"))
                {
                    true => fault.adding("if that line numbers the columns, give --header yes"),
                    false => fault,
                };
                entries
                    .into_record(order, mirror, labels, line, options)
                    .map_err(hinted)?
            }
        };
        record.reading = reading;
        record.warnings.extend(warnings);
        self.attributes.account(&mut record);
        Ok(record)
    }

    fn reading(&self, header: Option<&Row>) -> Reading {
        let Places { ends, weight, .. } = self.columns.places;
        let name = |at| self.columns.name(at);
        let used = [ends.0, ends.1]
            .into_iter()
            .chain(weight.filter(|_| self.weighted.is_some()));
        let width = self
            .watches
            .iter()
            .map(|(at, _)| at + 1)
            .fold(self.width, usize::max);
        Reading {
            format: "edges",
            header: header
                .or(self.commented_header.as_ref())
                .map(|row| row.line),
            used: used.map(name).collect(),
            dropped: self
                .columns
                .dropped(width.min(limits::ATTRIBUTES.most))
                .map(name)
                .collect(),
        }
    }

    /// The number of vertices, if `row` fits the other rows as `n`, `n m` or `n n m`.
    fn stated_order(&self, row: &Row) -> Option<usize> {
        let listed = self.entries.len();
        let numbers: Option<Vec<usize>> = row.fields().take(4).map(number::size).collect();
        let (n, m) = match (&numbers?[..], &self.others) {
            (&[a, b, m], Some(others)) if self.names.fit(a) && others.fit(b) => {
                (a.saturating_add(b), m)
            }
            (&[n], None) => (n, listed),
            (&[n, m], None) => (n, m),
            (&[n, again, m], None) if n == again => (n, m),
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

    fn is_vertex(&self, name: &str) -> bool {
        self.names.contains(name)
            || self
                .others
                .as_ref()
                .is_some_and(|others| others.contains(name))
    }

    fn has_vertex_of(&self, row: &Row) -> bool {
        row.fields().take(2).any(|name| self.is_vertex(name))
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
        let lacks_weight = row.len() == 2 && self.weighted.is_some() && self.weightless.is_none();
        let order = self.stated_order(row);
        if order.is_some() && lacks_weight && self.entries.len() > 2 {
            Ok(false)
        } else if order.is_some() && (!is_alone || row.len() == 1) {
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

    /// Looks at a first row that is about to be read as an edge.
    fn doubt_first_edge(&self, row: &Row) -> Option<Warning> {
        let listed = self.entries.len();
        let numbers: Option<Vec<usize>> = row.fields().take(4).map(number::size).collect();
        let is_narrow = row.len() < self.width;
        let other = match (numbers.as_deref(), self.names.largest()) {
            _ if listed < 2 || row.attributes.is_some() => return None,
            // Without its index, pandas numbers the columns.
            (Some([0, 1, 2]), _) if self.delimiter != Delimiter::Space => {
                "the numbers of the columns".into()
            }
            (Some([0, 1]), _)
                if self.delimiter != Delimiter::Space
                    && !self.is_vertex("0")
                    && listed >= self.names.len() =>
            {
                "the numbers of the columns".into()
            }
            (Some(&[n, m] | &[n, _, m]), Some(largest))
                if self.others.is_none()
                    && (largest..=2 * largest).contains(&n)
                    && (row.len() == 2 || row[0] == row[1]) =>
            {
                let others_rise = self.entries.iter().all(|(u, v, _)| u <= v);
                let is_size = match row.len() {
                    2 => {
                        is_narrow
                            || (m > largest && m > listed / 2 && (n <= largest + 1 || m > n + 1))
                            || (n > m && m > listed / 2 && others_rise)
                    }
                    _ => {
                        self.weighted.is_none()
                            || (m > listed / 2
                                && m > 2
                                && self.entries.iter().all(|(u, v, _)| u != v))
                    }
                };
                is_size.then(|| format!("the numbers of vertices and edges, though {listed} edges follow and not {m}"))?
            }
            _ if row.len() > 2
                && !is_connector(&row[1])
                && !row.fields().any(is_weight)
                && !self.has_vertex_of(row)
                && !self.first_recurs =>
            {
                "a header".into()
            }
            _ => return None,
        };
        let message = format!(
            "{} is read as an edge, but could be {other}; {HEADER_FLAGS}",
            start_of(row)
        );
        Some(Warning::new("first row", row.line, message))
    }

    fn check_weights(&self, start: u64) -> Parsed<()> {
        if !self.columns.is_chosen {
            self.attributes.check_chosen(start)?;
        }
        match (self.weightless, self.weighted) {
            (Some(without), None) if self.columns.is_chosen => refuse(
                without,
                "this line has nothing in the column that --weight names",
            ),
            // A table with delimiters has a cell for every weight.
            (Some(without), Some(with)) if self.delimiter != Delimiter::Space => refuse(
                without,
                format!("the weight is missing, though line {with} has one"),
            ),
            _ => Ok(()),
        }
    }

    /// Looks for columns of ends that are not two of a kind.
    fn doubt_columns(&self, first: &Row) -> Option<Warning> {
        let mut edges = self.entries.iter();
        let message = if self.others.is_none()
            && self.names.largest().is_some()
            && columns::names_sides(first)
        {
            let firsts: HashSet<u32> = self.entries.iter().map(|(u, ..)| u).collect();
            edges.find(|(_, v, _)| firsts.contains(v))?;
            "a number is read as the same vertex in both columns; give --biadjacency if each has its own numbering, or else --format edges"
        } else if self.weighted.is_some()
            && !self.has_header
            && self.names.words() == 1
            && edges.all(|(u, v, _)| u < NAMED && v == NAMED)
        {
            "one word fills the second column, and is read as a vertex; give --ends 1,3 --weight none if it only joins the others, or else --format edges"
        } else {
            return None;
        };
        Some(Warning::new("columns", first.line, message))
    }

    fn doubt_missing_weight(&self) -> Option<Warning> {
        let (without, with) = self.weightless.zip(self.weighted)?;
        let message = format!(
            "this edge is given the weight 1, though line {with} has a weight of its own; if that is meant, give --format edges"
        );
        Some(Warning::new("missing weight", without, message))
    }

    /// Zeros among ones may be signs, unless the list has a row for every entry of the matrix.
    fn doubt_zeros(&self) -> Option<Warning> {
        let line = self
            .zero
            .filter(|_| self.options.weight.is_none() && self.weighted.is_some())?;
        let n = self.names.len();
        let pairs = self
            .others
            .as_ref()
            .map_or(n * n.saturating_sub(1), |others| n * others.len());
        let is_complete = self.entries.len() >= pairs && self.columns.role() != Role::Sign;
        (!is_complete
            && self
                .entries
                .iter()
                .all(|(.., weight)| matches!(weight, Some(0 | 1))))
        .then(|| weights::zero_warning(line))
    }

    /// Looks at a comment or a title that would fit among the rows.
    fn doubt_remark(&self, remark: &Remark) -> Option<Warning> {
        let (text, mut row) = (directive::content(&remark.text), Row::default());
        if self.width == 2 && matches!(plain(text).as_str(), "negative" | "negativeedges") {
            let message = "the edges below this comment are read as positive; give each a sign in a third column, or else --comments yes";
            return Some(Warning::new("comment", remark.line, message));
        }
        row.split(remark.line, text, self.delimiter).ok()?;
        let Places { ends, weight, .. } = self.columns.places;
        if remark.is_title {
            let is_name = row.len() == 1
                && self.wordy.len() > FEW
                && (text.len() <= 2 || text.ends_with(|c: char| c.is_ascii_digit()));
            let message = format!(
                "{} is dropped as a title; if it is an isolated vertex, give --vertices N, or else --comments yes",
                quoted(text)
            );
            return (is_name && !text.is_empty() && self.options.vertices.is_none())
                .then(|| Warning::new("comment", remark.line, message));
        }
        let (u, v) = row.get(ends.0).zip(row.get(ends.1))?;
        // A name may start with the mark, but then no space follows it.
        let is_attached = !remark
            .text
            .trim_start()
            .trim_start_matches(['#', '%', '/'])
            .starts_with([' ', '\t']);
        let is_prose = self.delimiter == Delimiter::Space || known_ends(&row, true).is_some();
        let are_vertices = match self.names.largest() {
            Some(_) => {
                vertex_number(u).and(vertex_number(v)).is_some()
                    && (is_attached || self.has_vertex_of(&row))
            }
            None if is_attached => {
                self.has_vertex_of(&row) || (!is_prose && self.stated.last.as_ref() != Some(remark))
            }
            None => self.is_vertex(u) && self.is_vertex(v),
        };
        let fits =
            row.len() == self.width && weight.and_then(|at| row.get(at)).is_none_or(is_weight);
        let message = format!(
            "{} is skipped as a comment, but it looks like an edge; give --comments yes if it is a comment, or --comments no if the mark is part of a name",
            quoted(remark.text.trim())
        );
        (are_vertices && fits).then(|| Warning::new("comment", remark.line, message))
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
            _ if self.stated.konect.is_some() || self.others.is_some() => Ok(()),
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
