//! What an edge list that is read all the same could also mean. Each warning names an option.

use std::collections::HashSet;

use super::rows::{EdgeList, FEW};
use crate::format::read::basics::{
    Delimiter, Remark, Row, Warning, directive, is_connector, is_weight, number, plain, quoted,
};
use crate::format::read::columns::{self, Places, known_ends};
use crate::format::read::names::{NAMED, vertex_number};
use crate::format::read::{role::Role, weights};

pub const HEADER_FLAGS: &str = "give --header no or --header yes";

pub fn start_of(row: &Row) -> String {
    quoted(&row.fields().take(4).collect::<Vec<_>>().join(" "))
}

impl EdgeList<'_> {
    /// The number of vertices, if `row` fits the other rows as `n`, `n m` or `n n m`.
    pub(super) fn stated_order(&self, row: &Row) -> Option<usize> {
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
        let step = |(u, v, _)| i64::from(u) - i64::from(v);
        let is_balanced = || self.entries.iter().map(step).sum::<i64>() == 0;
        let counts_edges = m == listed || (m.checked_mul(2) == Some(listed) && is_balanced());
        let counts_vertices = self.names.len().max(self.names.largest().unwrap_or(0)) <= n;
        (counts_edges && counts_vertices && row.attributes.is_none()).then_some(n)
    }

    pub(super) fn is_vertex(&self, name: &str) -> bool {
        self.names.contains(name) || self.others.iter().any(|others| others.contains(name))
    }

    pub(super) fn has_vertex_of(&self, row: &Row) -> bool {
        row.fields().take(2).any(|name| self.is_vertex(name))
    }

    /// Looks at a first row that is about to be read as an edge.
    pub(super) fn doubt_first_edge(&self, row: &Row) -> Option<Warning> {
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
                let is_many = m > listed / 2;
                let is_size = if row.len() == 2 {
                    is_narrow
                        || (m > largest && is_many && (n <= largest + 1 || m > n + 1))
                        || (n > m && is_many && !self.entries.any(|u, v| u > v))
                } else {
                    self.weighted.is_none()
                        || (is_many && m > 2 && !self.entries.any(|u, v| u == v))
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

    /// Looks for columns of ends that are not two of a kind.
    pub(super) fn doubt_columns(&self, first: &Row) -> Option<Warning> {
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
        } else if !self.has_header
            && self.options.ends.is_none()
            && self.others.is_none()
            && self.entries.len() > 1
            && self
                .entries
                .iter()
                .all(|(u, v, w)| u >= NAMED && v < NAMED && w >= Some(0))
            && self.weighted.is_some()
            && self.entries.iter().any(|(.., w)| w != Some(1))
        {
            "the words of the first column are read as vertices, but they may only name the edges; give --ends 2,3 if they do, or else --format edges"
        } else if self.names.has_pair()
            && (self.entries.iter().all(|(u, ..)| u < NAMED)
                || self.entries.iter().all(|(_, v, _)| v < NAMED))
        {
            "two numbers in one field are read as the name of one vertex; give each a column of its own, or else --format edges"
        } else if ["Total", "total", "TOTAL", "Sum"]
            .iter()
            .any(|name| self.names.contains(name))
            && self.names.len() == self.names.words() + 1
        {
            "a row of totals seems to be read as an edge; delete it, or else give --format edges"
        } else {
            return None;
        };
        Some(Warning::new("columns", first.line, message))
    }

    pub(super) fn doubt_missing_weight(&self) -> Option<Warning> {
        let (without, with) = self.weightless.zip(self.weighted)?;
        let message = format!(
            "this edge is given the weight 1, though line {with} has a weight of its own; if that is meant, give --format edges"
        );
        Some(Warning::new("missing weight", without, message))
    }

    /// Zeros among ones may be signs, unless the list has a row for every entry of the matrix.
    pub(super) fn doubt_zeros(&self) -> Option<Warning> {
        let line = self
            .zero
            .filter(|_| self.options.weight.is_none() && self.weighted.is_some())?;
        let n = self.names.len();
        let pairs = self
            .others
            .as_ref()
            .map_or(n * n.saturating_sub(1), |others| n * others.len());
        let is_complete = self.entries.len() >= pairs && self.columns.role() != Role::Sign;
        let are_bits = self.entries.all_weights(|x| x == 0 || x == 1);
        (!is_complete && are_bits).then(|| weights::zero_warning(line))
    }

    /// Looks at a comment or a title that would fit among the rows.
    pub(super) fn doubt_remark(&self, remark: &Remark) -> Option<Warning> {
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
        let rest = remark.text.trim_start().trim_start_matches(['#', '%', '/']);
        let is_attached = !rest.starts_with([' ', '\t']);
        let is_among_rows = self.stated.last().is_none_or(|x| x.line < remark.line);
        let is_prose = self.delimiter == Delimiter::Space || known_ends(&row, true).is_some();
        let are_vertices = match self.names.largest() {
            Some(_) => {
                vertex_number(u).and(vertex_number(v)).is_some()
                    && (is_attached || self.has_vertex_of(&row))
            }
            None if is_attached => self.has_vertex_of(&row) || (!is_prose && is_among_rows),
            None => self.is_vertex(u) && self.is_vertex(v),
        };
        let fits = row.len() == self.width
            && self.stated_order(&row) != Some(self.names.len())
            && weight.and_then(|at| row.get(at)).is_none_or(is_weight);
        let message = format!(
            "{} is skipped as a comment, but it looks like an edge; give --comments yes if it is a comment, or --comments no if the mark is part of a name",
            quoted(remark.text.trim())
        );
        (are_vertices && fits).then(|| Warning::new("comment", remark.line, message))
    }
}
