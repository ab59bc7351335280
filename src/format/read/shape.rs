//! What the first rows of a table show: a title, and the shape of an edge list, a matrix or an
//! adjacency list. Each guess here is checked in full by the reader that it picks.

use std::collections::HashSet;

use super::columns::known_ends;
use super::dense;
use super::edge_list::{is_connector, is_weight};
use crate::format::options::{Delimiter, ReadOptions};
use crate::format::text::number;
use crate::format::text::row::{Row, is_numeral};

/// The lines of prose that may stand above the data.
pub const MOST_TITLES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Guess {
    Edges,
    Matrix,
    /// Small enough for both. One that `is_square` and all numbers may be a matrix with a slip.
    Either {
        has_header: bool,
        is_square: bool,
    },
}

fn are_numerals(row: &Row, skip: usize) -> bool {
    row.fields().skip(skip).all(is_numeral)
}

/// Whether `first` only announces how long the rows are.
pub fn is_order_of(first: &Row, second: &Row) -> bool {
    first.len() < second.len().min(3)
        && first
            .fields()
            .all(|field| number::size(field) == Some(second.len()))
}

/// Whether each row is zeros and ones with nothing between them.
pub fn is_packed(rows: &[Row]) -> bool {
    let is_bits =
        |row: &Row| row.len() == 1 && row[0].bytes().all(|byte| matches!(byte, b'0' | b'1'));
    rows.len() > 1 && rows[0][0].len() > 1 && rows.iter().all(is_bits)
}

/// Whether each row could be a new vertex and its distinct neighbours.
pub fn could_be_lists(rows: &[Row]) -> bool {
    let is_name = |field: &str| {
        !field.is_empty()
            && !is_connector(field)
            && (number::natural(field).is_some() || !is_weight(field))
    };
    let mut heads = HashSet::new();
    rows.iter().all(|row| {
        let mut neighbours = HashSet::new();
        row.attributes.is_none()
            && heads.insert(&row[0])
            && row.fields().all(is_name)
            && row.fields().skip(1).all(|name| neighbours.insert(name))
    })
}

/// Whether the rows are too ragged, or too many, for anything but lists of neighbours.
pub fn must_be_lists(rows: &[Row]) -> bool {
    let [first, second, ..] = rows else {
        return false;
    };
    let has_weights = rows.iter().any(|row| row.get(2).is_some_and(is_numeral));
    let fits_edges = rows
        .iter()
        .all(|row| row.len() == 2 || (row.len() == 3 && has_weights));
    let fits_matrix =
        rows.len() <= first.len() + 1 && rows.iter().all(|row| row.len() == first.len());
    // A title or a header shares no word with the rows below it, and a lone number is a size.
    let is_linked = || {
        let later: HashSet<&str> = rows[1..].iter().flat_map(Row::fields).collect();
        first
            .fields()
            .skip(1)
            .any(|name| later.contains(name) || number::natural(name).is_some())
    };
    !fits_edges
        && !fits_matrix
        && is_numeral(&first[0]) == is_numeral(&second[0])
        && could_be_lists(rows)
        && is_linked()
}

/// Whether the first of `rows` is prose: it cannot be an edge, a row or a header of the others.
pub fn is_title(rows: &[Row]) -> bool {
    let ([row, next, ..], [_, later @ ..], [.., last]) = (rows, rows, rows) else {
        return false;
    };
    let is_header =
        |row: &Row| row[0].is_empty() || known_ends(row, are_numerals(last, 0)).is_some();
    let is_vertex = |name: &str| {
        !is_numeral(name)
            && later
                .iter()
                .any(|row| row.fields().take(2).any(|x| x == name))
    };
    let is_data = are_numerals(row, 0)
        || row.attributes.is_some()
        || (row.len() > 2 && row.fields().skip(2).all(is_weight));
    if is_data || (is_header(row) && row.len() <= last.len()) || row.fields().take(2).any(is_vertex)
    {
        return false;
    }
    let next_labels_numbers =
        next.len() > 2 && !next.fields().any(is_weight) && last.fields().skip(2).all(is_weight);
    let is_over_header = later.iter().take(MOST_TITLES).any(is_header) || next_labels_numbers;
    let lacks_corner = row.len() + 1 == last.len() && (row.is_set_off || !is_numeral(&last[0]));
    let fits = row.len() == last.len() || lacks_corner || (row.len(), last.len()) == (2, 3);
    row.len() == 1 || (!is_numeral(&row[0]) && (is_over_header || !fits))
}

/// Edge list or matrix? The `rows` are the whole table if `is_whole`.
pub fn guess(rows: &[Row], is_whole: bool, delimiter: Delimiter, options: &ReadOptions) -> Guess {
    let Some((first, last)) = rows.first().zip(rows.last()) else {
        return Guess::Edges;
    };
    let second = rows.get(1).unwrap_or(first);
    let has_header = rows.len() > 1
        && options
            .header
            .unwrap_or_else(|| dense::is_header(first, second));
    let body = if has_header || is_order_of(first, second) {
        &rows[1..]
    } else {
        rows
    };
    let width = body[0].len();

    let column_labels = first.fields().skip((first.len() + 1).saturating_sub(width));
    let labels_agree = has_header
        && (first.len() > 2 || first[0].is_empty() || (first.len() == 2 && width == 3))
        && column_labels.zip(body).all(|(label, row)| *label == row[0]);
    if labels_agree
        && are_numerals(second, 1)
        && (body.len() + 1 == width || (width > 3 && body.len() > 1))
    {
        return Guess::Matrix;
    }
    let names_ends = known_ends(
        first,
        are_numerals(second, 0) && (width < 4 || body.len() != width),
    )
    .is_some();
    let has_index = has_header
        && (first[0].is_empty() || first.len() < width)
        && width <= 4
        && body.len() + 1 != width;
    if names_ends
        || has_index
        || (width > 2 && last.get(1).is_some_and(is_connector))
        || rows.iter().any(|row| row.attributes.is_some())
        || options.vertices.is_some()
        || options.weight.is_some()
    {
        return Guess::Edges;
    } else if width > 3 || (width == 1 && last.len() == 1) {
        return Guess::Matrix;
    }

    let follows_gap = |at: usize| {
        body.get(at)
            .is_some_and(|row| row.line > body[at - 1].line + 1)
    };
    let starts_with_square = body.len() >= width
        && body[..width]
            .iter()
            .all(|row| row.len() == width && are_numerals(row, 0));
    let is_square = starts_with_square && is_whole && body.len() == width;
    let is_stacked = starts_with_square
        && body.len() > width + 1
        && follows_gap(width)
        && !(1..width).any(follows_gap);
    let has_labels = match body {
        [a, b] => !is_numeral(&a[0]) && are_numerals(a, 1) && are_numerals(b, 1),
        [numbers, _, _, _] => numbers.is_count() && delimiter != Delimiter::Space,
        _ => false,
    };
    if is_square || is_stacked || (is_whole && width == 3 && has_labels) {
        Guess::Either {
            has_header,
            is_square,
        }
    } else {
        Guess::Edges
    }
}
