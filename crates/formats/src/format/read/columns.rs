//! Which row of an edge list is its header, and which columns hold the ends and the weight.

use super::basics::{
    ReadOptions, Result, Row, Warning, is_connector, is_numeral, is_weight, limits, number, plain,
    quoted, refuse, suggestion, words,
};
use super::role::Role;

#[rustfmt::skip]
const ENDS: [(&str, &str); 17] = [
    ("source", "target"), ("source", "destination"), ("source", "dest"), ("src", "dst"),
    ("src", "dest"), ("src", "tgt"), ("from", "to"), ("fromnodeid", "tonodeid"), ("tail", "head"),
    ("start", "end"), ("row", "col"), ("row", "column"), ("node1", "node2"),
    ("vertex1", "vertex2"), ("id1", "id2"), ("nodea", "nodeb"), ("vertexa", "vertexb"),
];
/// Headers only over numbers, since they also make good names for vertices.
const SHORT_ENDS: [(&str, &str); 3] = [("u", "v"), ("i", "j"), ("v1", "v2")];
/// These head the two sides of a bipartite graph.
#[rustfmt::skip]
const SIDE_NAMES: [(&str, &str); 7] = [
    ("left", "right"), ("user", "item"), ("user", "movie"), ("user", "product"),
    ("author", "paper"), ("actor", "movie"), ("top", "bottom"),
];
/// These head the numbers of the rows, if they stand first.
const COUNTERS: [&str; 6] = ["no", "nr", "num", "number", "line", "edgeno"];

/// The two columns that `row` calls ends of edges, in words that hardly name vertices.
pub fn known_ends(row: &Row, over_numbers: bool) -> Option<(usize, usize)> {
    let names: Vec<String> = row.fields().take(100).map(plain).collect();
    let column = |name| names.iter().position(|other| other == name);
    let short = SHORT_ENDS
        .iter()
        .filter(|_| over_numbers && names.len() <= 4);
    ENDS.iter()
        .chain(short)
        .find_map(|(u, v)| Some((column(u)?, column(v)?)))
}

/// Whether the first two columns of `header` are named as two kinds of vertices.
pub fn names_sides(header: &Row) -> bool {
    let names: Vec<String> = header.fields().take(2).map(plain).collect();
    matches!(&names[..], [u, v] if SIDE_NAMES.contains(&(u.trim_end_matches("id"), v.trim_end_matches("id"))))
}

/// Whether the first fields of `rows` are the whole numbers from 0, or from 1, in order.
pub fn counts_rows(rows: &[Row]) -> bool {
    number::counts(rows.iter().map(|row| &row[0]))
}

fn first_column_rises(rows: &[Row]) -> bool {
    let numbers: Option<Vec<u64>> = rows.iter().map(|row| number::natural(&row[0])).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
}

/// Whether every row has seconds since 1970, or finer units, in this column.
pub fn holds_times(rows: &[Row], column: usize) -> bool {
    let is_time = |field: &str| {
        let whole = field.split('.').next().and_then(number::natural);
        whole.is_some_and(|time| {
            (500_000_000..2_500_000_000).contains(&time)
                || (500_000_000_000..2_500_000_000_000).contains(&time)
        })
    };
    !rows.is_empty() && rows.iter().all(|row| row.get(column).is_some_and(is_time))
}

/// Whether the third fields could be vertices as well as the second.
fn third_could_be_vertex(rows: &[Row]) -> bool {
    let is_numbered = rows.iter().all(|row| row.get(1).is_some_and(is_numeral));
    let is_vertex =
        |field: &str| number::natural(field).is_some() && is_numbered || !is_weight(field);
    rows.iter()
        .all(|row| row.get(2).is_some_and(is_vertex) && !is_connector(&row[1]))
}

/// Whether all rows but perhaps the last join a number to the next, as in a path or a cycle.
fn is_path(rows: &[Row]) -> bool {
    let steps =
        |row: &Row| number::natural(&row[0]).map(|u| u + 1) == row.get(1).and_then(number::natural);
    rows.len() > 1 && rows[..rows.len() - 1].iter().all(steps)
}

/// Whether `header` has no name for the first column of `body`, as R writes its row names.
pub fn lacks_corner(header: &Row, body: &[Row]) -> bool {
    let is_short = !body.is_empty() && body.iter().all(|row| row.len() == header.len() + 1);
    let is_numbered = || match header.len() {
        2 => {
            counts_rows(body) && &body[0][0] == "1" && third_could_be_vertex(body) && !is_path(body)
        }
        _ => counts_rows(body) || (first_column_rises(body) && known_ends(header, true).is_some()),
    };
    let is_set_off = header.is_set_off
        && body
            .first()
            .is_some_and(|row| row.len() == header.len() + 1);
    is_set_off
        || (is_short && header.len() > 1 && !header.fields().any(is_numeral) && is_numbered())
}

/// Whether the first row is plainly no edge. Ends that are chosen by number are looked at first.
pub fn has_header(head: &[Row], options: &ReadOptions) -> bool {
    let [first, body @ ..] = head else {
        return false;
    };
    let chosen = options.ends.as_ref().map(|ends| chosen_ends(ends, &[]));
    let is_even = !first[0].is_empty() && body.iter().all(|row| row.len() == first.len());
    let (u, v) = match chosen {
        Some(Ok((u, v))) if is_even && u.max(v) < first.len() => (u, v),
        _ => return is_header(first, body),
    };
    let turned = |row: &Row| {
        let (mut turned, others) = (
            Row::default(),
            (0..row.len()).filter(|&at| at != u && at != v),
        );
        for at in [u, v].into_iter().chain(others) {
            turned.push(&row[at]).ok()?;
        }
        Some(turned)
    };
    let rows = Vec::from_iter(head.iter().filter_map(turned));
    rows.split_first()
        .is_some_and(|(first, body)| is_header(first, body))
}

/// Whether `first` is plainly no edge, given the rows below it.
fn is_header(first: &Row, body: &[Row]) -> bool {
    let width = body.first().map_or(0, Row::len);
    // `trust` and `negative` are values, but also head columns of numbers.
    let may_be_title = known_ends(first, false).is_some()
        || body.iter().all(|row| row.get(2).is_some_and(is_numeral));
    let is_title = |field: &str| may_be_title && field.len() > 3 && !body.is_empty();
    let is_value = |x: &str| is_weight(x) && !(is_title(x) && words::weight(x).is_some());
    let is_word = |field: &str| !is_value(field) && (field.is_empty() || !words::is_missing(field));
    let has_words = first.len() >= width.max(3)
        && !is_connector(&first[1])
        && first.fields().skip(2).all(is_word);
    // Words above words are a header only if they say so, or stand above numbered vertices.
    let stands_out = || {
        let differs = |row: &Row| row.fields().any(is_weight) || row.len() < first.len();
        let names_column = |name| Role::of(name) != Role::Open;
        body.is_empty()
            || body.iter().any(differs)
            || known_ends(first, false).is_some()
            || first.fields().skip(2).any(names_column)
    };
    // A word that recurs in its column is a value.
    let recurs = || body.iter().any(|row| row.get(2) == first.get(2));
    // pandas numbers the columns that have no names.
    let is_numbered = first.is_count() && lacks_corner(first, body) && counts_rows(body);
    first[0].is_empty()
        || is_numbered
        || (!is_numeral(&first[0])
            && ((has_words && stands_out() && !recurs()) || lacks_corner(first, body)))
}

#[derive(Debug, Clone, Copy)]
pub struct Places {
    pub ends: (usize, usize),
    pub weight: Option<usize>,
    /// The most fields that a row may have.
    pub width: usize,
}

#[derive(Debug, Clone)]
pub struct Columns {
    pub places: Places,
    /// One for each column from the first, where there is a header.
    names: Vec<String>,
    /// Whether the first column only numbers the rows.
    has_counter: bool,
    /// The column without a name that holds times.
    times: Option<usize>,
    /// Whether the column of weights is the one that `--weight` names.
    pub is_chosen: bool,
    pub doubts: Vec<Warning>,
}

impl Columns {
    /// The columns of a list that starts with `body`. KONECT's `may_have_times` after the weights.
    pub fn new(
        header: Option<&Row>,
        body: &[Row],
        may_have_times: bool,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut names = Vec::new();
        if let Some(header) = header {
            limits::ATTRIBUTES.check(header.len())?;
            names.extend(lacks_corner(header, body).then(String::new));
            names.extend(header.fields().map(String::from));
        }
        let shift = names.len() - header.map_or(0, Row::len);
        let known = header
            .and_then(|header| known_ends(header, true))
            .map(|(u, v)| (u + shift, v + shift));
        let ends = match &options.ends {
            Some(ends) => chosen_ends(ends, &names)?,
            None => known.unwrap_or_else(|| likely_ends(&names, body)),
        };
        let next = ends.0.max(ends.1) + 1;
        let places = Places {
            ends,
            weight: Some(next),
            width: next + 1,
        };
        let is_open = names
            .first()
            .is_some_and(|name| Role::of(name) == Role::Open)
            && ends.0.min(ends.1) > 0;
        let has_counter = is_open
            && (is_counter(&names[0], body)
                || (body.len() > 2 && counts_rows(body))
                || names.len() == 2)
            || (names.is_empty() && first_column_rises(body));
        let mut columns = Self {
            has_counter,
            times: None,
            places,
            names,
            is_chosen: false,
            doubts: Vec::new(),
        };
        let is_named = columns.names.len() > 2;
        if is_named {
            columns.places.width = columns.names.len();
        } else if may_have_times || holds_times(body, next + 1) {
            (columns.places.width, columns.times) = (next + 2, Some(next + 1));
        }
        match options.weight.as_deref() {
            // A name may be that of an attribute.
            Some(name) if name != "none" && !is_named && number::size(name).is_none() => {}
            Some(name) => {
                let weight = (name != "none").then(|| position(name, &columns.names));
                let weight = weight.transpose()?;
                if weight.is_some_and(|at| at == ends.0 || at == ends.1) {
                    return refuse!(_ => "column `{name}` holds vertices; see --ends");
                }
                (columns.places.weight, columns.is_chosen) = (weight, true);
                if !is_named {
                    columns.places.width = usize::MAX;
                }
            }
            None if is_named => columns.places.weight = columns.likely_weight(body)?,
            None => {}
        }
        if let Some(first) = header.or(body.first()) {
            let are_ends_known = options.ends.is_some() || (known.is_some() && is_named);
            columns.doubt(first.line, body, are_ends_known, options);
        }
        Ok(columns)
    }

    fn likely_weight(&self, body: &[Row]) -> Result<Option<usize>> {
        let (u, v) = self.places.ends;
        let role = |at| self.role_of(at);
        let others = (0..self.names.len()).filter(|&at| at != u && at != v);
        let open: Vec<usize> = others.filter(|&at| !role(at).is_aside()).collect();
        let weights = Vec::from_iter(open.iter().copied().filter(|&at| role(at).is_weight()));
        // Gephi gives every edge the weight 1.
        let is_one = |row: &Row, at| matches!(row.get(at), Some("1" | "1.0"));
        let is_idle = |at| role(at) == Role::Weight && body.iter().all(|row| is_one(row, at));
        match (&weights[..], &open[..]) {
            (&[a, b], _) | (&[b, a], _) if is_idle(a) && role(b) == Role::Sign => Ok(Some(b)),
            (&[only], _) | ([], &[only]) => Ok(Some(only)),
            ([], []) => Ok(None),
            (&[a, b, ..], _) | (_, &[a, b, ..]) => refuse!(_ =>
                "both {} and {} could be the weight; choose with --weight NAME or --weight none", quoted(&self.names[a]), quoted(&self.names[b])),
        }
    }

    /// Notes a column that is used, but looks like something else.
    fn doubt(&mut self, line: u64, body: &[Row], are_ends_known: bool, options: &ReadOptions) {
        let may_be_index = body.len() > 2
            && (counts_rows(body) || (self.names.len() == 2 && first_column_rises(body)));
        if !are_ends_known
            && self.places.ends == (0, 1)
            && may_be_index
            && third_could_be_vertex(body)
            && (!is_path(body) || self.names.len() == 2)
            && self.role() != Role::Weight
            && self.role() != Role::Sign
        {
            let message = "the first column is read as vertices, but it may only number the rows; give --ends 2,3 if it does, or --ends 1,2";
            self.doubts.push(Warning::new("index", line, message));
        }
        let Some(at) = self
            .places
            .weight
            .filter(|_| options.weight.is_none() && !self.role().is_weight())
        else {
            return;
        };
        let numbers = body.iter().map(|row| row.get(at).unwrap_or_default());
        let counts = body.len() > 2 && number::count_from(0, numbers);
        let like = match self.role() {
            _ if holds_times(body, at) => "times",
            _ if counts => "the numbers of the edges",
            Role::Category => "something else",
            _ => return,
        };
        let message = format!(
            "column {} is read as weights, but it may hold {like}; give --weight none, or --weight {} if they are weights",
            quoted(&self.name(at)),
            at + 1
        );
        self.doubts
            .push(Warning::new("weights used", line, message));
    }

    /// The role of the column of weights.
    pub fn role(&self) -> Role {
        let name = self.places.weight.and_then(|at| self.names.get(at));
        name.map_or(Role::Open, |name| Role::of(name))
    }

    /// The name of a column, or else its number from 1.
    pub fn name(&self, at: usize) -> String {
        let name = self.names.get(at).filter(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| (at + 1).to_string())
    }

    /// The role of a column, by its name or else by what the first rows hold.
    pub fn role_of(&self, at: usize) -> Role {
        match self.names.get(at) {
            _ if at == 0 && self.has_counter => Role::Index,
            Some(name) => Role::of(name),
            None if self.times == Some(at) => Role::Time,
            None => Role::Open,
        }
    }

    /// How many columns have a name.
    pub fn named(&self) -> usize {
        self.names.len()
    }
}

fn is_counter(name: &str, body: &[Row]) -> bool {
    COUNTERS.contains(&plain(name).as_str()) && first_column_rises(body)
}

/// The first two columns that could hold vertices.
fn likely_ends(names: &[String], body: &[Row]) -> (usize, usize) {
    let repeats = || (1..body.len()).any(|at| body[..at].iter().any(|row| row[0] == body[at][0]));
    let is_open = |&at: &usize| match Role::of(&names[at]) {
        Role::Index if at == 0 => !names[0].is_empty() && repeats(),
        Role::Weight | Role::Sign | Role::Time => names[at].len() == 1,
        _ => at > 0 || !is_counter(&names[0], body),
    };
    let mut open = (0..names.len()).filter(is_open);
    let fallback = usize::from(names.len() > 2 && names[0].is_empty());
    open.next()
        .zip(open.next())
        .unwrap_or((fallback, fallback + 1))
}

fn chosen_ends(ends: &str, names: &[String]) -> Result<(usize, usize)> {
    match ends
        .split_once(',')
        .map(|(u, v)| (position(u.trim(), names), position(v.trim(), names)))
    {
        Some((u, v)) if u.is_err() || u != v => Ok((u?, v?)),
        _ => refuse!(_ => "--ends takes two columns, by name or by number, as in --ends 2,3"),
    }
}

/// The column with this name, or else with this number from 1.
fn position(name: &str, names: &[String]) -> Result<usize> {
    let count = match names.len() {
        0..=2 => limits::FIELDS.most,
        count => count,
    };
    let numbered = number::size(name)
        .filter(|at| (1..=count).contains(at))
        .map(|at| at - 1);
    let known = Vec::from_iter(names.iter().map(String::as_str));
    match known.iter().position(|&other| other == name).or(numbered) {
        Some(at) => Ok(at),
        None if known.is_empty() => refuse!(_ =>
            "no column is named `{name}`; without a header, give its number from 1"),
        None => refuse!(_ => "no column is named `{name}`; {}", suggestion(name, &known)),
    }
}
