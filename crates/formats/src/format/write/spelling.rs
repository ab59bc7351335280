//! Entries and names as text that other programs read, with comments that keep both exact.

use std::io::Write;

use num_bigint::BigInt;

use crate::algebra::decimal;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::format::text::fault::refuse;
use crate::format::text::{directive, fault::quoted, number};
use crate::graph::Matrix;

/// Comments with names are broken after so many bytes, since Matrix Market limits its lines.
const WIDTH: usize = 80;

/// The entries of a matrix as decimals.
///
/// Entries like 1/3 are rounded to more digits than a double holds, and a comment, which other
/// programs skip, gives their common denominator.
pub struct Spelling<'a> {
    matrix: &'a Matrix,
    is_exact: bool,
    places: usize,
    scale: BigInt,
}

impl<'a> Spelling<'a> {
    pub fn new(matrix: &'a Matrix) -> Self {
        let exact = number::places(matrix.denominator());
        let places =
            exact.unwrap_or_else(|| matrix.denominator().to_string().len() + directive::GUARD);
        Self {
            matrix,
            is_exact: exact.is_some(),
            places,
            scale: decimal::ten_to(places),
        }
    }

    /// Whether all entries are integers of 64 bits, beyond which SciPy and igraph refuse them.
    pub fn is_integer(&self) -> bool {
        self.places == 0 && (self.matrix.size() == 0 || self.matrix.small_numerator(0).is_some())
    }

    pub fn entry(&self, edge: usize) -> String {
        match self.matrix.small_numerator(edge) {
            Some(entry) if self.places == 0 => entry.to_string(),
            _ => number::write_decimal(
                &(self.matrix.numerator(edge) * &self.scale / self.matrix.denominator()),
                self.places,
            ),
        }
    }

    /// The text of the comment that undoes the rounding, if there is any.
    pub fn comment(&self) -> Option<String> {
        (!self.is_exact).then(|| format!("{}{}", directive::DENOMINATOR, self.matrix.denominator()))
    }

    /// Writes that comment after `mark`, and then any `labels` in their order. In a file that
    /// `is_table`, a spreadsheet cuts comments into cells too.
    pub fn write_comments(
        &self,
        mark: char,
        labels: Option<&Labels>,
        is_table: bool,
        out: &mut dyn Write,
    ) -> Result<()> {
        if let Some(comment) = self.comment() {
            writeln!(out, "{mark} {comment}")?;
        }
        let names = || (0..self.matrix.order()).map_while(|v| Some(labels?.name(v)));
        if !names().all(|name| fits_in_table(&name)) {
            return Ok(());
        }
        let is_run = |cell: &str| {
            cell.trim_start_matches([' ', '"'])
                .starts_with(['=', '+', '-', '@'])
        };
        if let Some(name) =
            names().find(|name| is_table && name.split([',', ';']).skip(1).any(is_run))
        {
            let name = quoted(&name);
            return refuse!(_ =>
                "a spreadsheet would run a part of the name {name}; give --output-format graphml");
        }
        let (mut names, mut line) = (names().peekable(), String::new());
        while let Some(name) = names.next() {
            line.extend([" ", &field(&name, ' ')]);
            if line.len() > WIDTH || names.peek().is_none() {
                writeln!(out, "{mark} {}{line}", directive::NAMES)?;
                line.clear();
            }
        }
        Ok(())
    }
}

/// Whether `name` comes back unchanged from a field in quotes.
fn fits_in_table(name: &str) -> bool {
    !name.is_empty()
        && name.trim() == name
        && !name.starts_with('{')
        && !name.contains(char::is_control)
}

/// `name` as a field of a table, in quotes where a reader would take a part of it for something else.
pub fn field(name: &str, separator: char) -> String {
    let splits =
        |c: char| c == separator || "\"#%;".contains(c) || (separator == ' ' && c.is_whitespace());
    let is_unclosed = name.starts_with('(') && !name.contains(')');
    match name.contains(splits) || name.starts_with('/') || is_unclosed {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.into(),
    }
}

/// The absolute value of an entry as a drawing shows it, unless it is 1.
pub fn caption(matrix: &Matrix, edge: usize) -> Option<String> {
    let weight = num_traits::Signed::abs(&matrix.weight(edge));
    Some(number::write(&weight)).filter(|text| text != "1")
}
