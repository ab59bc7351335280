//! What the first rows of a table show: a title, and the shape of an edge list, a matrix or an
//! adjacency list. Each guess here is checked in full by the reader that it picks.

use std::collections::HashSet;

use super::basics::{
    Delimiter, ReadOptions, Row, is_connector, is_numeral, is_weight, number, words,
};
use super::columns::{self, known_ends};
use super::dense;
use super::role::Role;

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
    /// A narrow table that is to be read with `--biadjacency`.
    Unclear,
}

fn are_entries(row: &Row, skip: usize) -> bool {
    row.fields().skip(skip).all(words::is_entry)
}

/// Whether `first` only announces how long the rows are.
pub fn is_order_of(first: &Row, second: &Row) -> bool {
    first.len() < second.len().min(3)
        && first
            .fields()
            .all(|field| number::size(field) == Some(second.len()))
}

/// Whether `row` is one word of zeros, ones and signs.
fn is_bits(row: &Row) -> bool {
    row.len() == 1 && row[0].chars().all(|c| "01+-−–".contains(c))
}

/// Whether the rows are zeros, ones and signs with nothing between them, perhaps under their length.
pub fn is_packed(rows: &[Row]) -> bool {
    let length = |row: &Row| row[0].chars().count();
    let next = rows.get(1).map(length);
    let is_order = |row: &Row| row.len() == 1 && next.is_some() && number::size(&row[0]) == next;
    let rows = &rows[rows.first().is_some_and(is_order).into()..];
    rows.len() > 1 && length(&rows[0]) > 1 && rows.iter().take(length(&rows[0])).all(is_bits)
}

/// Whether `row`, below a whole matrix without labels, is words about it or about the next.
pub fn is_prose(row: &Row) -> bool {
    let is_word = |field: &&str| {
        field.contains(char::is_alphabetic) && !words::is_entry(field) || *field == "="
    };
    is_word(&&row[0]) && 2 * row.fields().filter(is_word).count() >= row.len()
}

/// Whether all fields after the first `skip` of each row stand for 0, 1 or -1.
pub fn are_signs(rows: &[Row], skip: usize) -> bool {
    let is_sign = |field: &str| {
        words::entry(field).is_some()
            || number::parse(field).is_ok_and(|x| matches!(x.to_integer(), Some(-1..=1)))
    };
    rows.iter()
        .all(|row| row.attributes.is_none() && row.fields().skip(skip).all(is_sign))
}

/// Whether each row could be a new vertex and its distinct neighbours.
pub fn could_be_lists(rows: &[Row]) -> bool {
    let is_plain = |field: &str| number::natural(field).is_some() || !is_weight(field);
    let is_name = |field: &str| !field.is_empty() && !is_connector(field) && is_plain(field);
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
        .all(|row| row.len() == 2 || (row.len() == 3 && has_weights))
        || columns::holds_times(rows, 3);
    let fits_matrix =
        rows.len() <= first.len() + 1 && rows.iter().all(|row| row.len() == first.len());
    // A title or a header shares no word with the rows below it, and a lone number is a size.
    let is_linked = || {
        let later: HashSet<&str> = rows[1..].iter().flat_map(Row::fields).collect();
        let mut names = first.fields().skip(1);
        names.any(|name| later.contains(name) || number::natural(name).is_some())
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
        |row: &Row| row[0].is_empty() || known_ends(row, are_entries(last, 0)).is_some();
    let ends = || later.iter().flat_map(|row| row.fields().take(2));
    let is_vertex = |name: &str| !is_numeral(name) && ends().any(|end| end == name);
    // As in `A =`, and in `4×4 logical array`.
    let is_caption =
        row[row.len() - 1].ends_with(['=', ':']) && !is_numeral(&row[0]) && row.len() <= 2;
    let has_sizes = row[0]
        .split_once('×')
        .is_some_and(|(a, b)| is_numeral(a) && is_numeral(b));
    let is_word = |word: &str| word.starts_with(char::is_alphabetic);
    if is_caption || (has_sizes && row.get(1).is_some_and(is_word)) {
        return true;
    }
    let is_data = are_entries(row, 0)
        || is_bits(row)
        || row.attributes.is_some()
        || (row.len() > 2 && row.fields().skip(2).all(is_weight));
    if is_data || (is_header(row) && row.len() <= last.len()) || row.fields().take(2).any(is_vertex)
    {
        return false;
    }
    let next_labels_numbers =
        next.len() > 2 && !next.fields().any(is_weight) && last.fields().skip(2).all(is_weight);
    let is_over_header = later.iter().take(MOST_TITLES).any(is_header) || next_labels_numbers;
    let lacks_corner = row.len() + 1 == last.len()
        && (row.is_set_off || !is_numeral(&last[0]) || columns::lacks_corner(row, later));
    let fits = row.len() == last.len() || lacks_corner || (row.len(), last.len()) == (2, 3);
    row.len() == 1
        || is_bits(next) && is_packed(later)
        || (!is_numeral(&row[0]) && (is_over_header || !fits))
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
    let body = &rows[usize::from(has_header || is_order_of(first, second))..];
    let width = body[0].len();

    let column_labels = first.fields().skip((first.len() + 1).saturating_sub(width));
    let labels_agree = has_header
        && (first.len() > 2 || first[0].is_empty() || (first.len() == 2 && width == 3))
        && column_labels.zip(body).all(|(label, row)| *label == row[0]);
    let is_tall_enough =
        body.len() + 1 == width || (width > 3 && (2..=width).contains(&body.len()));
    if labels_agree && are_entries(second, 1) && (is_tall_enough || width > 4) {
        return Guess::Matrix;
    }
    let has_corner = has_header && (first[0].is_empty() || first.len() < width);
    let is_labelled = has_corner || (has_header && !words::is_entry(&second[0]));
    let fills_square = is_whole && body.len() == width - usize::from(has_corner);
    let is_chosen =
        options.ends.is_some() || options.weight.as_ref().is_some_and(|name| name != "none");
    let is_weight_name = |name: &str| name.len() > 1 && Role::of(name).is_weight();
    let names_weight = has_header && first.len() == 3 && is_weight_name(&first[2]);
    let has_attributes = rows.iter().any(|row| row.attributes.is_some());
    if known_ends(first, false).is_some() || names_weight || is_chosen || has_attributes {
        return Guess::Edges;
    }
    // Signs and truth values name no vertices.
    let mut ends = body.iter().flat_map(|row| row.fields().take(2));
    let has_symbols = ends.any(|field| words::entry(field).is_some());
    let is_arrowed = width > 2
        && body
            .iter()
            .all(|row| row.get(1).is_some_and(is_connector) && words::entry(&row[0]).is_none());
    let names_ends = known_ends(first, are_entries(second, usize::from(has_corner))).is_some();
    if is_arrowed {
        return Guess::Edges;
    } else if body.len() > 1
        && are_signs(body, usize::from(is_labelled))
        && (has_symbols || (is_labelled && width > 2 && (!names_ends || body.len() > 2)))
    {
        return Guess::Matrix;
    } else if options.biadjacency {
        return guess_sides(body, is_labelled, names_ends, options);
    }
    let is_told = options.vertices.is_some() || options.drops_weights();
    let has_times = width == 4 && columns::holds_times(body, 3);
    let has_index = has_corner && width <= 4 && body.len() + 1 != width;
    let is_wide = width > 3 + usize::from(has_corner);
    let has_few_columns = width < 16 && !are_signs(body, 1);
    // An option that suits both, or a header such as `V1 V2 V3`, leaves a square table open.
    let leans_to_edges = names_ends || is_told;
    if has_symbols && body.iter().all(|row| are_entries(row, is_labelled.into())) {
        return Guess::Matrix;
    } else if leans_to_edges && fills_square && width > 2 {
        return Guess::Either {
            has_header,
            is_square: is_wide && are_signs(body, 1),
        };
    } else if names_ends || has_index || has_times || (is_told && (width <= 3 || has_few_columns)) {
        return Guess::Edges;
    } else if width > 3 || (width == 1 && last.len() == 1) || is_listing(first, body) {
        return Guess::Matrix;
    }

    let follows_gap = |at: usize| {
        body.get(at)
            .is_some_and(|row| row.line > body[at - 1].line + 1)
    };
    let starts_with_square = body.len() >= width
        && body[..width]
            .iter()
            .all(|row| row.len() == width && are_entries(row, 0));
    let is_square = starts_with_square && is_whole && body.len() == width;
    let is_stacked = starts_with_square
        && body.len() > width + 1
        && follows_gap(width)
        && !(1..width).any(follows_gap);
    let has_labels = match body {
        [a, b] => !is_numeral(&a[0]) && are_entries(a, 1) && are_entries(b, 1),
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

/// Whether matrices follow one another, each under its order.
fn is_listing(first: &Row, body: &[Row]) -> bool {
    first.len() == 1
        && is_order_of(first, &body[0])
        && body.get(body[0].len()).is_some_and(|row| row.len() == 1)
}

/// Edge list or biadjacency matrix? Neither has to be square.
fn guess_sides(body: &[Row], is_labelled: bool, names_ends: bool, options: &ReadOptions) -> Guess {
    let (width, has_labels) = (body[0].len(), !words::is_entry(&body[0][0]));
    let pairs: Option<Vec<_>> = body
        .iter()
        .map(|row| number::natural(&row[0]).zip(number::natural(row.get(1)?)))
        .collect();
    let pairs = pairs.filter(|pairs| pairs.iter().collect::<HashSet<_>>().len() == pairs.len());
    let is_edge_like = |pairs: Vec<(u64, u64)>| {
        let weights = || body.iter().filter_map(|row| row.get(2));
        let are_signs = body.len() > 2 && weights().all(|weight| weight == "1");
        are_signs
            || weights().any(|weight| number::natural(weight).is_none())
            || (body.len() > 3 && pairs.is_sorted())
    };
    if !body.iter().all(|row| are_entries(row, 1)) {
        Guess::Edges
    } else if width == 2
        && are_signs(body, 0)
        && pairs.as_ref().is_some_and(|pairs| pairs.contains(&(0, 0)))
    {
        Guess::Unclear
    } else if are_signs(body, usize::from(has_labels && width > 2)) {
        Guess::Matrix
    } else if names_ends
        || width == 2
        || (options.drops_weights() && width == 3)
        || columns::holds_times(body, 3)
    {
        Guess::Edges
    } else if width > 3 + usize::from(is_labelled) || (is_labelled && has_labels) {
        Guess::Matrix
    } else if width == 3 && pairs.is_some_and(is_edge_like) {
        Guess::Edges
    } else {
        Guess::Unclear
    }
}
