//! Which columns of an edge list, or which of networkx's attributes, hold the ends and the weight.

use crate::error::{Error, Result, suggestion};
use crate::format::text::fault::quoted;
use crate::format::text::row::Row;

const ENDS: [(&str, &str); 15] = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("from", "to"),
    ("fromnodeid", "tonodeid"),
    ("tail", "head"),
    ("start", "end"),
    ("row", "col"),
    ("row", "column"),
    ("node1", "node2"),
    ("vertex1", "vertex2"),
    ("id1", "id2"),
];
/// Headers only over numbers, since they also make good names for vertices.
const SHORT_ENDS: [(&str, &str); 3] = [("u", "v"), ("i", "j"), ("v1", "v2")];
const WEIGHTS: [&str; 5] = ["weight", "weights", "sign", "value", "w"];
/// These hold numbers that are not entries.
const INDICES: [&str; 6] = ["", "id", "index", "edge", "key", "unnamed0"];
const REMARKS: [&str; 12] = [
    "note",
    "notes",
    "comment",
    "label",
    "name",
    "type",
    "color",
    "colour",
    "time",
    "timestamp",
    "date",
    "year",
];

/// `name` in lower case, without spaces and punctuation.
fn plain(name: &str) -> String {
    name.chars()
        .take(100)
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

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

#[derive(Debug, Clone, Copy)]
pub struct Columns {
    pub ends: (usize, usize),
    pub weight: Option<usize>,
    /// The most fields that a row may have.
    pub width: usize,
}

impl Columns {
    pub fn unnamed(chosen: Option<&str>) -> Self {
        match chosen {
            Some("none") => Self {
                ends: (0, 1),
                weight: None,
                width: usize::MAX,
            },
            _ => Self {
                ends: (0, 1),
                weight: Some(2),
                width: 3,
            },
        }
    }

    /// The columns under `header`, whose first row of data has `width` fields.
    pub fn named(header: &Row, width: usize, chosen: Option<&str>) -> Result<Self> {
        let shift = usize::from(header.is_set_off && header.len() + 1 == width);
        let names: Vec<&str> = header.fields().collect();
        let is_in = |words: &[&str], column: usize| words.contains(&plain(names[column]).as_str());
        let first = usize::from(names.len() > 2 && is_in(&INDICES, 0));
        let (u, v) = known_ends(header, true).unwrap_or((first, first + 1));
        let others: Vec<usize> = (0..names.len())
            .filter(|&column| column != u && column != v)
            .collect();
        let open = others
            .iter()
            .copied()
            .filter(|&column| !is_in(&INDICES, column) && !is_in(&REMARKS, column));
        let weights: Vec<usize> = open
            .clone()
            .filter(|&column| is_in(&WEIGHTS, column))
            .collect();
        let weight = match (chosen, &weights[..], &open.collect::<Vec<_>>()[..]) {
            (Some("none"), ..) => None,
            (Some(name), ..) => Some(
                others
                    .iter()
                    .copied()
                    .find(|&column| names[column] == name)
                    .ok_or_else(|| {
                        Error::input(format!(
                            "no column is named `{name}`; {}",
                            suggestion(name, &names)
                        ))
                    })?,
            ),
            (None, &[only], _) | (None, [], &[only]) => Some(only),
            (None, _, []) if names.len() == 2 && shift == 0 => return Ok(Self::unnamed(None)),
            (None, _, []) => None,
            (None, _, open) => {
                let (a, b) = (quoted(names[open[0]]), quoted(names[open[1]]));
                return Err(Error::input(format!(
                    "both {a} and {b} could be the weight; choose with --weight NAME or --weight none"
                )));
            }
        };
        let weight = weight.map(|column| column + shift);
        Ok(Self {
            ends: (u + shift, v + shift),
            weight,
            width: names.len() + shift,
        })
    }
}

/// The weight among the items of a Python dictionary, such as `'color': 'red', 'weight': 2`.
pub fn attribute<'a>(items: &'a str, chosen: Option<&str>) -> Result<Option<&'a str>> {
    let unquoted = |text: &'a str| text.trim().trim_matches(['\'', '"']);
    let (mut depth, mut quote) = (0i64, None);
    let items = items.split(|c| {
        match (quote, c) {
            (Some(open), _) => quote = (c != open).then_some(open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && quote.is_none()
    });
    let mut weight = None;
    for item in items.filter(|item| !item.trim().is_empty()) {
        let Some((key, value)) = item.split_once(':') else {
            return Err(Error::input(format!(
                "{} in braces is not a `key: value`",
                quoted(item.trim())
            )));
        };
        let key = unquoted(key);
        let is_weight = chosen.map_or_else(
            || WEIGHTS.iter().any(|word| key.eq_ignore_ascii_case(word)),
            |name| name == key,
        );
        if is_weight && weight.replace(unquoted(value)).is_some() {
            return Err(Error::input(
                "two attributes could be the weight; choose with --weight NAME",
            ));
        }
    }
    Ok(weight)
}
