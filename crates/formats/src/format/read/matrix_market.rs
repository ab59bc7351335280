//! Matrix Market, as NIST defines it: a banner, comments, the sizes, and entries numbered from 1.
//!
//! Several matrices may follow one another, each under its banner.

use super::basics::{
    Lines, Number, Parsed, ReadOptions, Record, Remark, Result, directive, limits, number, quoted,
    refuse,
};
use super::entries::{Entries, Mirror};
use super::grid::Grid;
use super::stated::Stated;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Pattern,
    Integer,
    Real,
}

struct Header {
    is_array: bool,
    field: Field,
    is_symmetric: bool,
}

impl Header {
    fn new(banner: &str) -> Result<Self> {
        let words = Vec::from_iter(banner.split_whitespace().take(6).map(str::to_lowercase));
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (layout, field, symmetry) = match words[..] {
            [_, "matrix", layout, field, symmetry] => (layout, field, symmetry),
            _ => Default::default(),
        };
        if !directive::is_banner(banner) || !matches!(layout, "coordinate" | "array") {
            return refuse!(_ =>
                "expected a banner such as `%%MatrixMarket matrix coordinate real symmetric`");
        }
        let field = match field {
            "pattern" if layout == "array" => {
                return refuse!(_ => "an `array` cannot be a `pattern`");
            }
            "pattern" => Field::Pattern,
            "integer" | "unsigned-integer" => Field::Integer,
            "real" | "double" => Field::Real,
            _ => {
                return refuse!(_ =>
                    "the entries must be pattern, integer or real, not {}", quoted(field));
            }
        };
        let is_symmetric = matches!(symmetry, "symmetric" | "hermitian");
        if !is_symmetric && symmetry != "general" {
            return refuse!(_ =>
                "the matrix must be symmetric or general, not {}", quoted(symmetry));
        }
        Ok(Self {
            is_array: layout == "array",
            field,
            is_symmetric,
        })
    }

    #[inline]
    fn entry(&self, text: &str) -> Result<Number> {
        let entry = number::parse(text)?;
        let is_fraction = || entry.to_integer().is_none() && !entry.to_rational().is_integer();
        if self.field == Field::Integer && is_fraction() {
            return refuse!(_ => "the banner says `integer`, but {} is none", quoted(text));
        }
        Ok(entry)
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let (start, banner) = lines.next_data()?.unwrap_or((1, ""));
    let header = Header::new(banner)?;
    lines.take_remarks();
    let found = number::sizes(lines.next_data()?.unwrap_or_default().1);

    let is_sound = matches!(found.as_deref(), Some(&[rows, columns, _]) if rows == columns || options.biadjacency);
    let has_sizes = |last: &&Remark| {
        number::sizes(directive::content(&last.text)).is_some_and(|sizes| sizes.len() == 3)
    };
    let last = lines.remarks().last().filter(has_sizes);
    if let Some(last) = last.filter(|_| !is_sound && !header.is_array) {
        return refuse!(last.line =>
            "the line with the numbers of rows, columns and entries is a comment; delete its `%`");
    }
    let mut stated = Stated::default();
    stated.gather(lines, &mut ReadOptions::default())?;
    let (rows, columns, count) = match (found.as_deref(), header.is_array) {
        (Some(&[rows, columns, count]), false) => (rows, columns, Some(count)),
        (Some(&[rows, columns]), true) => (rows, columns, None),
        (_, true) => return refuse!(lines.number() => "expected the numbers of rows and columns"),
        (_, false) => {
            return refuse!(lines.number() => "expected the numbers of rows, columns and entries");
        }
    };
    let mut grid = Grid {
        end: lines.number(),
        ..Grid::new(rows, columns, 1, start)
    };
    grid.check(options)?;
    if header.is_symmetric {
        grid.mirror = Mirror::Forbidden;
        if rows != columns {
            return refuse!(grid.end => "the banner says `symmetric`, but the matrix is not square");
        }
    }
    let count = match count {
        Some(count) => limits::EDGES.check(count)?,
        None if header.is_symmetric => limits::DENSE.check(rows)? * (rows + 1) / 2,
        None => rows * limits::DENSE.check(columns)?,
    };

    let mut entries = Entries::rounded(stated.denominator.take());
    // An array runs down each column, from the diagonal if it is symmetric.
    let (mut found, mut row, mut column) = (0, 0, 0);
    while let Some((at, line)) = lines.next_data()? {
        if directive::is_banner(line) {
            lines.put_back();
            break;
        }
        let mut words = line.split_whitespace();
        found += match header.is_array {
            true => words.clone().count(),
            false => 1,
        };
        if found > count {
            return refuse!(at => "there are more entries than the {count} announced");
        } else if header.is_array {
            for word in words {
                let entry = header.entry(word)?;
                if entry.to_integer() != Some(0) {
                    entries.push(row, column, entry, at)?;
                }
                row += 1;
                if row as usize == rows {
                    column += 1;
                    row = if header.is_symmetric { column } else { 0 };
                }
            }
            continue;
        }
        let (u, v, entry) = match ([(); 4].map(|()| words.next()), header.field) {
            ([Some(u), Some(v), None, _], Field::Pattern) => (u, v, Number::integer(1)),
            (_, Field::Pattern) => {
                return refuse!(at => "an entry of a `pattern` is a row and a column");
            }
            ([Some(u), Some(v), Some(entry), None], _) => (u, v, header.entry(entry)?),
            _ => return refuse!(at => "an entry is a row, a column and a number"),
        };
        let [u, v] = number::place([u, v], [rows, columns])?;
        entries.push(u, v, entry, at)?;
    }
    if found < count {
        return refuse!(lines.number() =>
            "the matrix is truncated: it has {found} of the {count} entries announced");
    }
    let mut record = grid.finish(entries, options)?;
    if !options.biadjacency {
        stated.apply_names(&mut record, false)?;
    }
    Ok(record)
}
