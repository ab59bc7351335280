//! Sparse matrices as MATLAB, Octave, SciPy and R show them: perhaps a heading with the sizes, and
//! then an entry a line, as in `(2,1) 1` or `(2, 1) -> 1`.

use super::basics::{
    Lines, Number, Parsed, ReadOptions, Record, is_weight, limits, number, quoted, refuse, words,
};
use super::entries::{Entries, Mirror};
use super::grid::Grid;
use super::printed;

/// The row, the column and the entry on a line.
pub fn entry(line: &str) -> Option<[&str; 3]> {
    let (place, rest) = line.trim().strip_prefix('(')?.split_once(')')?;
    let (row, column) = place.split_once(',')?;
    let rest = rest.trim_start().trim_start_matches("->");
    let value = rest.trim_start_matches([':', '=', ',', ';']).trim_start();
    (!value.is_empty() && is_weight(value)).then_some([row.trim(), column.trim(), value])
}

#[derive(Default)]
struct Heading {
    sizes: Option<(usize, usize)>,
    count: Option<usize>,
    first: Option<usize>,
    /// Whether it is R's summary, whose rows are a counter, `i`, `j` and `x`.
    is_table: bool,
    is_triangle: bool,
}

impl Heading {
    /// Takes in a line of a heading. False for any other.
    fn add(&mut self, line: &str) -> bool {
        let line = line.trim();
        let words = line.split(|c: char| !c.is_alphanumeric() || c == 'x');
        let numbers: Vec<usize> = words.filter_map(number::size).take(3).collect();
        let is_scipy = line.starts_with('<') && line.contains(" sparse ");
        let is_matlab =
            line.contains(" sparse ") && line.ends_with(')') && line.contains("nonzero");
        match numbers[..] {
            [count, rows, columns] if line.contains("stored elements and shape") => {
                (self.sizes, self.count) = (Some((rows, columns)), Some(count))
            }
            [rows, columns, count]
                if is_matlab
                    || line.starts_with("Compressed Column Sparse (")
                    || printed::r_sizes(line).is_some() =>
            {
                (self.sizes, self.count, self.first) =
                    (Some((rows, columns)), Some(count), Some(1));
                self.is_table = line.contains("of class");
                self.is_triangle = ["\"ds", "\"ls", "\"ns"]
                    .iter()
                    .any(|class| line.contains(class));
            }
            _ if is_scipy => self.first = Some(0),
            _ => {
                return line.ends_with('=')
                    || matches!(line.split_whitespace().next(), Some("Coords" | "i"));
            }
        }
        true
    }
}

pub fn is_heading(line: &str) -> bool {
    let mut heading = Heading::default();
    line.len() < 200 && heading.add(line) && heading.first.is_some()
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let start = lines.peek_data()?.map_or(0, |(number, _)| number);
    let (mut heading, mut entries, mut idle) = (Heading::default(), Entries::default(), 0);
    while let Some((at, line)) = lines.next_data()? {
        let mut words = line.split_whitespace();
        let found = match [(); 5].map(|()| words.next()) {
            [Some(counter), Some(row), Some(column), value, None]
                if heading.is_table && number::size(counter).is_some() =>
            {
                Some([row, column, value.unwrap_or("1")])
            }
            _ => entry(line),
        };
        let Some([row, column, value]) = found else {
            if entries.len() > 0 && Heading::default().add(line) {
                lines.put_back();
                break;
            } else if heading.add(line) {
                idle = limits::BLANK_LINES.check(idle + 1)?;
                continue;
            }
            let problem = match line.trim_start().starts_with(':') {
                true => {
                    "SciPy has left out entries here; write the matrix with scipy.io.mmwrite".into()
                }
                false => format!(
                    "expected an entry such as `(2,1) 1`, not {}",
                    quoted(line.trim())
                ),
            };
            return refuse(at, problem);
        };
        // Older releases of SciPy print no heading, but this tab.
        if entries.len() == 0 && line.contains(", ") && line.contains(")\t") {
            heading.first.get_or_insert(0);
        }
        let index = |text: &str| match number::size(text) {
            Some(index) => limits::VERTICES.check(index).map(|index| index as u32),
            None => refuse!(_ => "{} is not the number of a row or a column", quoted(text)),
        };
        let value = words::weight(value)
            .map_or_else(|| number::parse_call(value), |x| Ok(Number::integer(x)))?;
        entries.push(index(row)?, index(column)?, value, at)?;
    }
    if let Some(count) = heading.count.filter(|&count| count != entries.len()) {
        return refuse!(start =>
            "the heading announces {count} entries, but {} follow", entries.len());
    } else if entries.len() == 0 && heading.sizes.is_none() {
        return refuse!(start => "no entries follow this heading; print the matrix itself");
    }
    let has_zero = entries.iter().any(|(u, v, _)| u == 0 || v == 0);
    let first = heading.first.unwrap_or(usize::from(!has_zero));
    let ends = entries.iter().fold((0, 0), |(a, b), (u, v, _)| {
        (a.max(u as usize + 1), b.max(v as usize + 1))
    });
    let used = (ends.0.saturating_sub(first), ends.1.saturating_sub(first));
    let order = used.0.max(used.1).max(options.vertices.unwrap_or(0));
    let (rows, columns) = match heading.sizes {
        None if options.biadjacency => used,
        sizes => sizes.unwrap_or((order, order)),
    };
    if (first == 1 && has_zero) || used.0 > rows || used.1 > columns {
        return refuse!(start =>
            "an entry lies outside the {rows} rows and {columns} columns, which are numbered from {first}");
    }
    entries.relocate(|u, v| Some((u - first as u32, v - first as u32)));
    let mut grid = Grid::new(rows, columns, first, start);
    if heading.is_triangle || (heading.sizes.is_none() && !options.biadjacency) {
        grid.mirror = Mirror::AllOrNone;
    }
    grid.finish(entries, options)
}
