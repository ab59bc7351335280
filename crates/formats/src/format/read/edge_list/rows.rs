//! An edge list while its rows come in.

use crate::format::read::basics::{
    Decimals, Delimiter, Lines, Number, Parsed, ReadOptions, Row, directive, is_connector,
    is_numeral, limits, number, on, quoted, refuse, words,
};
use crate::format::read::columns::{self, Columns, Places, known_ends};
use crate::format::read::entries::Entries;
use crate::format::read::names::{NAMED, Names, vertex_number};
use crate::format::read::role::Role;
use crate::format::read::stated::Stated;
use crate::format::read::weights::{self, Attributes, ONE};

/// This many rows with words among numbered vertices look like slips, totals or titles.
pub const FEW: usize = 2;
const BATCH: usize = 64;

pub struct EdgeList<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) stated: &'a Stated,
    pub(super) delimiter: Delimiter,
    /// Whether the question is only if the rows can be edges at all.
    pub(super) is_on_trial: bool,
    pub(super) first: Option<Row>,
    pub(super) has_header: bool,
    /// A header that stands in a comment.
    pub(super) commented_header: Option<Row>,
    /// Whether a third field of the first row comes again below it.
    pub(super) first_recurs: bool,
    pub(super) columns: Columns,
    /// The columns that hold neither an end nor the weight, each with its place among the attributes.
    dropped: Vec<(usize, usize)>,
    /// How many columns have been met.
    known: usize,
    pub(super) attributes: Attributes<'a>,
    pub(super) names: Names,
    /// The second side of a bipartite graph, whose names are its own.
    pub(super) others: Option<Names>,
    pub(super) entries: Entries,
    pub(super) decimals: Decimals,
    /// The first line without a weight, the first with one in a column, the first whose weight is
    /// 0, and the first with an arrow.
    pub(super) weightless: Option<u64>,
    pub(super) weighted: Option<u64>,
    pub(super) zero: Option<u64>,
    pub(super) arrow: Option<u64>,
    /// The most fields that a row has had.
    pub(super) width: usize,
    /// The first few lines on which a vertex is a word, with that word.
    pub(super) wordy: Vec<(u64, String)>,
}

impl<'a> EdgeList<'a> {
    /// A list whose first rows are `head`. They are yet to be pushed.
    pub fn new(
        head: &[Row],
        delimiter: Delimiter,
        stated: &'a Stated,
        options: &'a ReadOptions,
    ) -> Parsed<Self> {
        let (first, rest) = head.split_first().unzip();
        let rest = rest.unwrap_or_default();
        let has_header = options
            .header
            .unwrap_or_else(|| columns::has_header(head, options));
        let commented_header = commented_header(head, delimiter, stated)
            .filter(|_| !has_header && options.comments != Some(true));
        let is_wordy = |row: &&Row| {
            row.len() > 1
                && (!row.fields().all(is_numeral)
                    || row.is_count() && columns::lacks_corner(row, rest))
        };
        let header = first
            .filter(|_| has_header)
            .filter(is_wordy)
            .or(commented_header.as_ref());
        let is_narrow = first
            .zip(rest.first())
            .is_some_and(|(first, next)| first.len() < next.len());
        // Two words over wider rows may be a header that only the end of the list reveals.
        let header = header.or(first.filter(|first| {
            is_narrow && options.header.is_none() && known_ends(first, true).is_some()
        }));
        let body = if has_header || is_narrow { rest } else { head };
        let line = header.or(first).map_or(0, |row| row.line);
        let columns =
            Columns::new(header, body, stated.konect.is_some(), options).map_err(on(line))?;
        let mut list = Self {
            options,
            stated,
            delimiter,
            is_on_trial: false,
            first: None,
            has_header,
            first_recurs: first
                .is_some_and(|first| rest.iter().any(|row| row.get(2) == first.get(2))),
            commented_header,
            dropped: Vec::new(),
            known: 0,
            columns,
            attributes: Attributes::new(options),
            names: Names::default(),
            others: options.biadjacency.then(Names::default),
            entries: Entries::rounded(stated.denominator.clone()),
            decimals: Decimals::new(options.decimal, delimiter),
            weightless: None,
            weighted: None,
            zero: None,
            arrow: None,
            width: 0,
            wordy: Vec::new(),
        };
        list.meet_columns(list.columns.named());
        Ok(list)
    }

    #[cold]
    fn meet_columns(&mut self, width: usize) {
        let (Places { ends, weight, .. }, columns) = (self.columns.places, &self.columns);
        for at in self.known..width.min(limits::ATTRIBUTES.most) {
            if at != ends.0 && at != ends.1 && Some(at) != weight {
                let (name, role) = (columns.name(at), columns.role_of(at));
                self.dropped
                    .push((at, self.attributes.add_column(&name, role)));
            }
        }
        self.known = width;
    }

    /// The same, to ask only whether the rows can be edges at all.
    pub fn on_trial(self) -> Self {
        Self {
            is_on_trial: true,
            ..self
        }
    }

    /// Takes in all further rows of `lines`.
    pub fn read(&mut self, lines: &mut Lines) -> Parsed<()> {
        let mut rows = vec![Row::default(); BATCH];
        loop {
            // Names too many for the cache are looked up a batch at a time.
            let words = self.names.words() + self.others.as_ref().map_or(0, Names::words);
            let (most, mut count) = (if words > 1 << 13 { BATCH } else { 1 }, 0);
            while count < most && rows[count].read(lines, self.delimiter)? {
                count += 1;
                if lines.current().1.len() > 1 << 10 {
                    break;
                }
            }
            if count == 0 {
                return Ok(());
            } else if count > 1 {
                let (column, (u, v)) = (
                    |at| rows[..count].iter().filter_map(move |row| row.get(at)),
                    self.columns.places.ends,
                );
                self.names.prefetch(column(u));
                let others = self.others.as_ref().unwrap_or(&self.names);
                others.prefetch(column(v));
            }
            rows[..count].iter().try_for_each(|row| self.push(row))?;
        }
    }

    #[inline]
    pub fn push(&mut self, row: &Row) -> Parsed<()> {
        if self.first.is_some() {
            return self.add(row);
        }
        self.first = Some(row.clone());
        Ok(())
    }

    #[inline]
    pub(super) fn add(&mut self, row: &Row) -> Parsed<()> {
        let (line, mut places, mut width) = (row.line, self.columns.places, row.len());
        if row.len() > 2 && places.ends == (0, 1) && is_connector(&row[1]) {
            places = Places {
                ends: (0, 2),
                weight: places.weight.map(|at| at + 1),
                width: places.width.saturating_add(1),
            };
            width -= 1;
            if matches!(&row[1], "->" | "→") {
                self.arrow = Some(self.arrow.map_or(line, |first| first.min(line)));
            }
        }
        let ends = row.get(places.ends.0).zip(row.get(places.ends.1));
        let Some((u, v)) = ends.filter(|_| row.len() <= places.width) else {
            let (count, plural) = (row.len(), if row.len() == 1 { "" } else { "s" });
            let message = format!(
                "an edge is two vertices and perhaps a weight, but this line has {count} \
                 field{plural}; see --format, --header, --delimiter, --ends and --weight"
            );
            return refuse(line, message);
        };
        self.width = self.width.max(width);
        let (u, v) = (self.vertex(u, false, line)?, self.vertex(v, true, line)?);
        if width > self.known {
            self.meet_columns(width);
        }
        for &(at, place) in self.dropped.iter().take_while(|(at, _)| *at < width) {
            self.attributes.add_at(place, &row[at + row.len() - width]);
        }
        let is_sign = |text: &&str| matches!(*text, "-1" | "−1") || words::weight(text) == Some(-1);
        if let Some(sign) = row
            .remark
            .as_deref()
            .filter(is_sign)
            .filter(|_| self.options.comments.is_none())
        {
            self.attributes.add("text", sign);
        }
        let weight = self.weight(row, places.weight)?;
        let weight = self.attributes.weigh(weight, self.entries.len(), line)?;
        if weight.to_integer() == Some(0) && u != v {
            self.zero.get_or_insert(line);
        }
        self.entries.push(u, v, weight, line)
    }

    #[inline]
    fn weight(&mut self, row: &Row, column: Option<usize>) -> Parsed<Number> {
        let line = row.line;
        match (column.map(|at| row.get(at)), &row.attributes) {
            (Some(Some(_)), Some(_)) => refuse!(line =>
                "the edge has both a weight and attributes"),
            (_, Some(items)) => {
                for item in weights::dictionary(items) {
                    let (name, text) = item.map_err(on(line))?;
                    self.attributes.add(name, text);
                }
                Ok(ONE)
            }
            (Some(Some(field)), None) => {
                self.weighted.get_or_insert(line);
                if let Some(weight) = words::weight(field) {
                    return Ok(Number::integer(weight));
                }
                match self.decimals.parse(field, line) {
                    Err(fault) if !is_numeral(field) => Err(fault.adding(weights::NO_WEIGHTS)),
                    weight => weight,
                }
            }
            (Some(None), None) => {
                self.weightless.get_or_insert(line);
                Ok(ONE)
            }
            (None, None) => Ok(ONE),
        }
    }

    #[inline]
    fn vertex(&mut self, name: &str, is_second: bool, line: u64) -> Parsed<u32> {
        let others = self.others.as_mut().filter(|_| is_second);
        let names = others.unwrap_or(&mut self.names);
        let known = names.words();
        let id = names.id(name).map_err(on(line))?;
        let is_watched = id >= NAMED && self.options.format.is_none();
        if is_watched && (names.words() > known || self.wordy.len() <= FEW) {
            self.watch_name(name, line)?;
        }
        Ok(id)
    }

    /// Looks at a vertex that is not a small number.
    fn watch_name(&mut self, name: &str, line: u64) -> Parsed<()> {
        if number::size(name).is_some() || vertex_number(name).is_some() {
            return Ok(());
        }
        let problem = if number::is_not_finite(name) || name == "NA" {
            "is not a finite number"
        } else if number::is_numeric(name)
            || words::bare_sign(name).is_some()
            || matches!(name, "True" | "False" | "TRUE" | "FALSE")
        {
            "is an odd name for a vertex, yet the table is no square matrix"
        } else {
            if self.wordy.len() <= FEW && self.wordy.last().is_none_or(|last| last.0 != line) {
                self.wordy.push((line, name.into()));
            }
            return Ok(());
        };
        refuse!(line => "{} {problem}; if it is a vertex, give --format edges", quoted(name))
    }
}

/// The comment above `head` as a header, if it names the ends and fits the rows.
pub fn commented_header(head: &[Row], delimiter: Delimiter, stated: &Stated) -> Option<Row> {
    let (remark, first) = stated
        .last()
        .filter(|remark| !remark.is_title)
        .zip(head.first())?;
    let mut header = Row::default();
    header
        .split(remark.line, directive::content(&remark.text), delimiter)
        .ok()?;
    // Prose such as `edges from a to b` has the words of a header, but not in its places.
    let is_in_place =
        |(u, v): (usize, usize)| u + 1 == v && (u == 0 || Role::of(&header[0]).is_aside());
    let names_ends = known_ends(&header, true).is_some_and(is_in_place);
    (names_ends && header.len() == first.len() && first.attributes.is_none()).then_some(header)
}
