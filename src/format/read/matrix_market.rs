//! Matrix Market, as NIST defines it: a banner, comments, the sizes, and entries numbered from 1.
//!
//! Several matrices may follow one another, each under its banner.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::entries::{Entries, Mirror};
use crate::algebra::decimal::{self, Number};
use crate::error::{Error, Result};
use crate::format::labels::Labels;
use crate::format::limits;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, quoted, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::{directive, number};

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
    denominator: Option<BigInt>,
}

impl Header {
    fn new(banner: &str) -> Result<Self> {
        let words: Vec<String> = banner
            .split_whitespace()
            .take(6)
            .map(str::to_lowercase)
            .collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let fail = |reason: &str| Err(Error::input(reason));
        let (layout, field, symmetry) = match words[..] {
            [
                _,
                "matrix",
                layout @ ("coordinate" | "array"),
                field,
                symmetry,
            ] if directive::is_banner(banner) => (layout, field, symmetry),
            _ => {
                return fail(
                    "expected a banner such as `%%MatrixMarket matrix coordinate real symmetric`",
                );
            }
        };
        let field = match field {
            "pattern" if layout == "array" => return fail("an `array` cannot be a `pattern`"),
            "pattern" => Field::Pattern,
            "integer" | "unsigned-integer" => Field::Integer,
            "real" | "double" => Field::Real,
            other => {
                return fail(&format!(
                    "the entries must be pattern, integer or real, not {}",
                    quoted(other)
                ));
            }
        };
        let is_symmetric = match symmetry {
            "general" => false,
            "symmetric" | "hermitian" => true,
            other => {
                return fail(&format!(
                    "the matrix must be symmetric or general, not {}",
                    quoted(other)
                ));
            }
        };
        Ok(Self {
            is_array: layout == "array",
            field,
            is_symmetric,
            denominator: None,
        })
    }

    #[inline]
    fn entry(&self, text: &str) -> Result<Number> {
        let entry = number::parse(text)?;
        if self.field == Field::Integer
            && entry.to_integer().is_none()
            && !entry.to_rational().is_integer()
        {
            return Err(Error::input(format!(
                "the banner says `integer`, but {} is none",
                quoted(text)
            )));
        }
        let Some(denominator) = &self.denominator else {
            return Ok(entry);
        };
        let scaled = entry.to_rational() * denominator;
        let nearest = scaled.round();
        if ((scaled - &nearest) * decimal::ten_to(directive::GUARD)).abs()
            > BigRational::from(BigInt::from(1))
        {
            let text = quoted(text);
            return Err(Error::input(format!(
                "{text} is not the multiple of a fraction that the comment above promises; if it was edited, delete that comment"
            )));
        }
        Ok((nearest / denominator).into())
    }
}

pub fn read(lines: &mut Lines) -> Parsed<Record> {
    let (start, banner) = lines.next_data()?.unwrap_or((1, ""));
    let mut header = Header::new(banner)?;
    let mut sizes = lines.next_data()?.map_or("", |(_, line)| line);
    if let Some(text) = sizes.trim().strip_prefix(directive::DENOMINATOR) {
        limits::DENOMINATOR.check(text.len().saturating_sub(10))?;
        let denominator = text.parse::<BigInt>().ok().filter(|x| !x.is_zero());
        header.denominator =
            Some(denominator.ok_or_else(|| Error::input("the denominator is damaged"))?);
        sizes = lines.next_data()?.map_or("", |(_, line)| line);
    }
    let sizes: Option<Vec<usize>> = sizes.split_whitespace().take(4).map(number::size).collect();
    let (order, count) = match (sizes.as_deref(), header.is_array) {
        (Some(&[rows, columns] | &[rows, columns, _]), _) if rows != columns => {
            return refuse(
                lines.number(),
                format!("the matrix is not square: it has {rows} rows and {columns} columns"),
            );
        }
        (Some(&[n, _, count]), false) => (limits::VERTICES.check(n)?, limits::EDGES.check(count)?),
        (Some(&[n, _]), true) => {
            limits::DENSE.check(n)?;
            (
                n,
                if header.is_symmetric {
                    n * (n + 1) / 2
                } else {
                    n * n
                },
            )
        }
        (_, true) => return refuse(lines.number(), "expected the numbers of rows and columns"),
        (_, false) => {
            return refuse(
                lines.number(),
                "expected the numbers of rows, columns and entries",
            );
        }
    };

    let mut entries = Entries::default();
    // An array runs down each column, from the diagonal if it is symmetric.
    let (mut found, mut row, mut column) = (0, 0, 0);
    while let Some((at, line)) = lines.next_data()? {
        if directive::is_banner(line) {
            lines.put_back();
            break;
        }
        let mut words = line.split_whitespace();
        found += if header.is_array {
            words.clone().count()
        } else {
            1
        };
        if found > count {
            return refuse(
                at,
                format!("there are more entries than the {count} announced"),
            );
        } else if header.is_array {
            for word in words {
                let entry = header.entry(word)?;
                if entry.to_integer() != Some(0) {
                    entries.push(row, column, entry, at)?;
                }
                row += 1;
                if row as usize == order {
                    column += 1;
                    row = if header.is_symmetric { column } else { 0 };
                }
            }
            continue;
        }
        let (u, v, entry) = match ([(); 4].map(|()| words.next()), header.field) {
            ([Some(u), Some(v), None, _], Field::Pattern) => (u, v, Number::integer(1)),
            (_, Field::Pattern) => {
                return refuse(at, "an entry of a `pattern` is a row and a column");
            }
            ([Some(u), Some(v), Some(entry), None], _) => (u, v, header.entry(entry)?),
            _ => return refuse(at, "an entry is a row, a column and a number"),
        };
        entries.push(
            number::index(u, 1, order)?,
            number::index(v, 1, order)?,
            entry,
            at,
        )?;
    }
    if found < count {
        return refuse(
            lines.number(),
            format!("the matrix is truncated: it has {found} of the {count} entries announced"),
        );
    }
    let mirror = if header.is_symmetric {
        Mirror::Forbidden
    } else {
        Mirror::Required
    };
    let labels = Labels::numbered(1);
    Ok(Record::new(
        entries.into_matrix(order, mirror, &labels)?,
        labels,
        start,
    ))
}
