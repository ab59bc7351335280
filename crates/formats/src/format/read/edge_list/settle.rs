//! The end of an edge list: its first row is settled, and a table that is as likely something else
//! is refused with the option that settles it.

use std::collections::HashMap;

use super::doubts;
use super::rows::{EdgeList, FEW};
use crate::format::read::basics::{
    Cause, Delimiter, Parsed, Record, Remark, Row, Warning, is_numeral, on, quoted, refuse,
};
use crate::format::read::columns::{Places, known_ends};
use crate::format::read::entries::Mirror;
use crate::format::read::names::{self, Order};

fn unclear<T>(row: &Row, other: &str) -> Parsed<T> {
    refuse!(row.line =>
        "{} could be an edge or {other}; {}", doubts::start_of(row), doubts::HEADER_FLAGS)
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
            let is_under_title = self.stated.last().is_some_and(|last| last.is_title);
            if counted.is_none()
                && is_under_title
                && first.fields().all(is_numeral)
                && options.comments.is_none()
            {
                let message = format!(
                    "{} is dropped as the header below a title; if the title is the header, give --header no, or else --comments yes",
                    doubts::start_of(&first)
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
            return refuse!(line =>
                "the list is empty; for a graph without edges, give --vertices N");
        } else if options.format.is_none() && !self.is_on_trial {
            self.check_names(line)?;
            self.check_not_lists(line)
                .map_err(|fault| fault.because(Cause::Lists))?;
            warnings.extend(self.doubt_columns(&first));
            warnings.extend(self.doubt_missing_weight().filter(|_| warnings.is_empty()));
        }
        warnings.extend(self.doubt_zeros());
        if options.comments.is_none() {
            let mut remarks = self.stated.remarks.iter().chain(remarks);
            warnings.extend(remarks.find_map(|remark| self.doubt_remark(remark)));
        }
        let header = Some(&first).filter(|first| !is_edge && first.len() > 0);
        let header = header
            .or(self.commented_header.as_ref())
            .map(|row| row.line);
        let Places { ends, weight, .. } = self.columns.places;
        let used = [ends.0, ends.1]
            .into_iter()
            .chain(weight.filter(|_| self.weighted.is_some()));
        let used = used.map(|at| self.columns.name(at)).collect();

        self.decimals.finish()?;
        let directed = self.attributes.directed();
        let directed = self.stated.directed.or(directed).or(self.arrow);
        let mirror = directed.map_or(Mirror::Optional, Mirror::Directed);
        let mut entries = self.entries;
        let account = self
            .attributes
            .decide(&mut entries, self.weighted.is_some());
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
                let order = match order {
                    Some(order) if !self.is_on_trial || listed == 0 => Order::Stated(order),
                    _ if self.is_on_trial => Order::Named,
                    _ => Order::Unknown,
                };
                let (order, labels) = self.names.resolve(&mut entries, order).map_err(on(line))?;
                let may_number = is_edge && first.is_count() && &first[0] == "0";
                match entries.into_record(order, mirror, labels, line, options) {
                    Err(fault) if may_number && fault.cause == Cause::Clash(line as u32) => {
                        return Err(
                            fault.adding("if that line numbers the columns, give --header yes")
                        );
                    }
                    record => record?,
                }
            }
        };
        (record.reading.header, record.reading.used) = (header, used);
        record.warnings.extend(warnings);
        Ok(account.tell(record))
    }

    /// Gives the number of vertices, if the header states it.
    fn check_header(&self, header: &Row) -> Parsed<Option<usize>> {
        let is_numeric = header.fields().all(is_numeral);
        let is_guessed = self.options.header.is_none() && !header[0].is_empty();
        match self.stated_order(header) {
            None if is_numeric && header.len() <= 2 && !header.is_count() => refuse!(header.line =>
                "the header's numbers of vertices and edges do not match the lines below"),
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

    fn check_weights(&self, start: u64) -> Parsed<()> {
        if !self.columns.is_chosen {
            self.attributes.check_chosen(start)?;
        }
        match (self.weightless, self.weighted) {
            (Some(without), None) if self.columns.is_chosen => refuse!(without =>
                "this line has nothing in the column that --weight names"),
            // A table with delimiters has a cell for every weight.
            (Some(without), Some(with)) if self.delimiter != Delimiter::Space => refuse!(without =>
                "the weight is missing, though line {with} has one"),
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
            return refuse!(*line => "{problem}; if it is a vertex, give --format edges");
        }
        self.names.lookalikes().map_or(Ok(()), |(a, b)| {
            let problem = format!("{} and {} look like one vertex", quoted(a), quoted(b));
            refuse!(start => "{problem}; if they are two, give --format edges")
        })
    }

    /// Refuses rows that are as likely a vertex and one or two neighbours.
    fn check_not_lists(&self, start: u64) -> Parsed<()> {
        let flags = "give --format edges, or --format adjacency if each line is a vertex and its neighbours";
        let are_vertices = || self.entries.all_weights(|x| x >= 0);
        match (self.weightless, self.weighted) {
            _ if self.stated.konect.is_some() || self.others.is_some() => Ok(()),
            (Some(without), Some(with)) if are_vertices() => refuse!(without =>
                "this line has no weight, but line {with} has one; {flags}"),
            (None, Some(_)) if !self.has_header && are_vertices() && self.is_two_regular() => {
                refuse!(start => "the third column could hold weights or vertices; {flags}")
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
