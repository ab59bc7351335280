//! Dense matrices as R, MATLAB, Octave, pandas and SymPy show them on a screen: in blocks of
//! columns that fit its width, under a common factor, or between drawn brackets.

use super::basics::{
    Delimiter, Lines, Number, Parsed, ReadOptions, Record, Row, limits, number, on, refuse,
};
use super::grid::{Cells, Grid};

const BRACKETS: [char; 6] = ['⎡', '⎢', '⎣', '⎤', '⎥', '⎦'];

/// R's name for a row without one, as in `[3,]`.
fn is_row_number(field: &str) -> bool {
    let digits = field.strip_prefix('[').and_then(|x| x.strip_suffix(",]"));
    digits.and_then(number::natural).is_some()
}

/// The number of the first column under `Columns 9 through 12` or `Column 13:`.
fn first_column(line: &str) -> Option<usize> {
    let words = line.trim().trim_end_matches(':').split_whitespace();
    match Vec::from_iter(words.take(5))[..] {
        ["Column", first] | ["Columns", first, "through" | "and", _] => number::size(first),
        _ => None,
    }
}

/// The number in a line such as `1.0e+03 *`, by which all entries are to be multiplied.
fn factor(line: &str) -> Option<Number> {
    number::parse(line.trim().strip_suffix('*')?.trim_end()).ok()
}

/// The sizes in R's `4 x 4 sparse Matrix of class "dsCMatrix"`.
pub fn r_sizes(line: &str) -> Option<(usize, usize)> {
    match line.split_whitespace().take(3).collect::<Vec<_>>()[..] {
        [rows, "x", columns] if line.contains("Matrix of class") => {
            number::size(rows).zip(number::size(columns))
        }
        _ => None,
    }
}

pub fn is_start(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    matches!(first, "[,1]" | "[1,]")
        || first.starts_with('⎡')
        || first_column(line) == Some(1)
        || factor(line).is_some()
        || r_sizes(line).is_some()
}

/// Whether R's matrix ahead has two or three columns and more rows, as a list of edges has.
pub fn is_tall(lines: &mut Lines) -> Parsed<bool> {
    let header = lines.peek(0)?.unwrap_or_default().1;
    let names = header.split_whitespace().take(4);
    let width = names.take_while(|name| name.starts_with("[,")).count();
    let (_, line) = lines.peek(width + 1)?.unwrap_or_default();
    let beyond = line.split_whitespace().next().is_some_and(is_row_number);
    lines.look_ahead(64)?;
    Ok(matches!(width, 2 | 3)
        && beyond
        && !lines.ahead().skip(1).any(|(_, line)| line.contains("[,")))
}

/// Whether `rows` have a header twice, each time above the same label.
pub fn is_wrapped(rows: &[Row]) -> bool {
    let starts_block =
        |pair: &[Row]| pair[0].is_set_off && !pair[1].is_set_off && pair[1][0] == rows[1][0];
    rows.len() > 3 && starts_block(rows) && rows[2..].windows(2).any(starts_block)
}

/// A matrix while its blocks come in.
struct Blocks {
    cells: Cells,
    grid: Grid,
    factor: Option<Number>,
    /// The columns to the left of this block, and its rows so far.
    offset: usize,
    row: usize,
    has_labels: bool,
}

impl Blocks {
    fn next_block(&mut self, line: u64) -> Parsed<()> {
        if self.row != self.grid.rows {
            return refuse!(line =>
                "the block of columns that ends here has {} rows, but the first has {}", self.row, self.grid.rows);
        }
        (self.offset, self.row) = (self.grid.columns, 0);
        Ok(())
    }

    fn push(&mut self, row: &Row) -> Parsed<()> {
        let (line, skip) = (row.line, usize::from(self.has_labels));
        let has_name =
            |grid: &Grid, at: usize| grid.row_names.get(at).is_some_and(|x| **x == row[0]);
        if self.has_labels && self.row > 0 && has_name(&self.grid, 0) {
            self.next_block(line)?;
        }
        let end = limits::DENSE.check(self.offset + row.len() - skip)?;
        if self.row == 0 {
            self.grid.columns = end;
        }
        if self.offset == 0 {
            self.grid.rows = limits::DENSE.check(self.row + 1)?;
            self.grid
                .row_names
                .extend(self.has_labels.then(|| row[0].into()));
        }
        let is_in_place = !self.has_labels || has_name(&self.grid, self.row);
        if end != self.grid.columns || self.row >= self.grid.rows || !is_in_place {
            return refuse!(line =>
                "this row does not fit the rows above it; a matrix that was abridged for the screen has to be saved in full");
        }
        for (field, column) in row.fields().skip(skip).zip(self.offset..) {
            match &self.factor {
                Some(factor) if field != "0" => {
                    let entry = number::parse(field)?.to_rational() * factor.to_rational();
                    self.cells
                        .entries
                        .push(self.row as u32, column as u32, entry.into(), line)?;
                }
                // R shows a pattern in bars and dots.
                _ if field == "|" => self.cells.push(self.row, column, "1", line)?,
                _ => self.cells.push(self.row, column, field, line)?,
            }
        }
        (self.row, self.grid.end) = (self.row + 1, line);
        Ok(())
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let start = lines.peek_data()?.map_or(0, |(number, _)| number);
    let grid = Grid::new(0, 0, 1, start);
    let mut blocks = Blocks {
        cells: Cells::plain(),
        grid,
        factor: None,
        offset: 0,
        row: 0,
        has_labels: false,
    };
    let (mut row, mut sizes, mut idle) = (Row::default(), None, 0);
    while let Some((at, line)) = lines.next_data()? {
        let has_rows = blocks.grid.rows > 0;
        let is_next = is_start(line) && !line.trim_start().starts_with("[1,]");
        if has_rows && (is_next || line.trim_end().ends_with('=')) {
            lines.put_back();
            break;
        }
        idle = limits::BLANK_LINES.check(idle + 1)?;
        let text = line
            .trim_end()
            .trim_end_matches('\\')
            .trim_matches(BRACKETS);
        row.split(at, text, Delimiter::Space).map_err(on(at))?;
        if row.len() == 0
            || line.trim_end().ends_with('=')
            || line.trim_start().starts_with("[[ suppressing")
        {
            continue;
        } else if let Some(stated) = r_sizes(line) {
            (sizes, blocks.has_labels) = (Some(stated), true);
        } else if let Some(factor) = factor(line) {
            blocks.factor = Some(factor);
        } else if let Some(first) = first_column(line) {
            blocks.next_block(at)?;
            if first != blocks.offset + 1 {
                return refuse!(at => "expected column {} here", blocks.offset + 1);
            }
        } else if is_row_number(&row[0])
            || !line.starts_with(' ')
            || !(blocks.has_labels || row[0].starts_with("[,") || (at == start && row.is_set_off))
        {
            blocks.has_labels |= is_row_number(&row[0]);
            blocks.push(&row)?;
            idle = 0;
        } else {
            blocks.next_block(at)?;
            blocks.has_labels = true;
            limits::DENSE.check(blocks.grid.column_names.len() + row.len())?;
            let names = row.fields().filter(|name| !name.starts_with("[,"));
            blocks.grid.column_names.extend(names.map(Box::from));
        }
    }
    blocks.next_block(blocks.grid.end)?;
    let Blocks {
        cells, mut grid, ..
    } = blocks;
    let found = (grid.rows, grid.columns);
    if sizes.unwrap_or(found) != found
        || grid.rows == 0
        || ![0, grid.columns].contains(&grid.column_names.len())
    {
        return refuse!(start => "the matrix under this heading is incomplete");
    }
    if grid.row_names.first().is_some_and(|x| is_row_number(x)) {
        grid.row_names.clear();
    }
    cells.finish(grid, options)
}
