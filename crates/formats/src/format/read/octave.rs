//! The text that Octave's `save` writes. Comments give the name, the type and the sizes of each
//! variable, and its entries follow.

use super::basics::{
    Format, Lines, Parsed, ReadOptions, Record, Remark, directive, limits, number, refuse,
};
use super::grid::{Cells, Grid};

/// The value of the last comment `# key: value` among `remarks`.
fn value<'a>(remarks: &'a [Remark], key: &str) -> Option<&'a str> {
    let values = remarks
        .iter()
        .rev()
        .map(|remark| directive::content(&remark.text));
    values
        .filter_map(|text| text.split_once(": "))
        .find(|pair| pair.0 == key)
        .map(|pair| pair.1)
}

/// Whether `remarks` head a variable, other than a table of two or three columns that lists edges.
pub fn is_saved(remarks: &[Remark], options: &ReadOptions) -> bool {
    let value = |key| value(remarks, key);
    let is_tall = matches!(value("columns"), Some("2" | "3"))
        && value("rows") != value("columns")
        && !options.biadjacency;
    let lists_edges = value("type") == Some("matrix")
        && options
            .format
            .map_or(is_tall, |format| format == Format::Edges);
    let has_size = value("rows").or(value("ndims")).is_some();
    has_size && value("name").and(value("type")).is_some() && !lists_edges
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let Some((start, _)) = lines.peek_data()? else {
        return refuse!(lines.number() => "the variable has no entries");
    };
    let remarks = lines.take_remarks();
    let kind = value(&remarks, "type").unwrap_or_default();
    let names = remarks
        .iter()
        .filter(|remark| remark.text.starts_with("# name: "))
        .count();
    let is_odd = kind.contains("complex") || kind.contains("permutation");
    if !kind.ends_with("matrix") || is_odd || names > 1 {
        return refuse!(start =>
            "a variable above is no real matrix with entries; save only the matrix, as in `save file.txt A`");
    }
    let size = |key| value(&remarks, key).and_then(number::size);
    // Integers and truth values come a column at a time, under a line with the sizes.
    let is_by_column = size("ndims").is_some();
    let sizes = match is_by_column {
        true => number::sizes(lines.next()?.unwrap_or_default().1),
        false => [size("rows"), size("columns")].into_iter().collect(),
    };
    let Some(&[rows, columns]) = sizes.as_deref() else {
        return refuse!(start => "expected the numbers of rows and columns");
    };
    let grid = Grid::new(rows, columns, usize::from(kind != "matrix"), start);
    grid.check(options)?;
    let (is_sparse, is_diagonal) = (kind.contains("sparse"), kind.contains("diagonal"));
    let count = match (is_sparse, is_diagonal) {
        (true, _) => limits::EDGES.check(size("nnz").unwrap_or(0))?,
        (_, true) => rows.min(columns),
        _ => limits::DENSE.check(rows)? * limits::DENSE.check(columns)?,
    };
    let (mut cells, mut found) = (Cells::plain(), 0);
    while found < count {
        let Some((at, line)) = lines.next()?.filter(|(_, line)| !line.starts_with('#')) else {
            return refuse!(start =>
                "the matrix is truncated: it has {found} of the {count} entries announced");
        };
        let mut words = line.split_whitespace();
        if is_sparse {
            let [Some(u), Some(v), Some(entry), None] = [(); 4].map(|()| words.next()) else {
                return refuse!(at => "an entry is a row, a column and a number");
            };
            let [u, v] = number::place([u, v], [rows, columns])?;
            cells.push(u as usize, v as usize, entry, at)?;
            found += 1;
        }
        for word in words {
            let (row, column) = match (is_diagonal, is_by_column) {
                _ if found == count => {
                    return refuse!(at => "there are more entries than the {count} announced");
                }
                (true, _) => (found, found),
                (_, true) => (found % rows, found / rows),
                _ => (found / columns, found % columns),
            };
            cells.push(row, column, word, at)?;
            found += 1;
        }
    }
    match lines.peek(0)?.filter(|(_, line)| !line.starts_with('#')) {
        Some((at, _)) => refuse!(at => "there are more entries than the {count} announced"),
        None => cells.finish(grid, options),
    }
}
