//! Matrix Market, which SciPy, MATLAB, Julia and R read.

use std::io::{BufWriter, Write};

use crate::algebra::decimal;
use crate::error::Result;
use crate::format::text::{directive, number};
use crate::graph::Matrix;

/// Writes the lower triangle in coordinate form, so that it reads back exactly.
///
/// The format has no fractions. Entries like 1/3 are rounded to more digits than a double holds,
/// and a comment, which other programs skip, gives their common denominator.
pub fn write_matrix_market(matrix: &Matrix, out: impl Write) -> Result<()> {
    let mut out = BufWriter::new(out);
    let denominator = matrix.denominator();
    let exact = number::places(denominator);
    // SciPy refuses an `integer` beyond 64 bits.
    let is_integer =
        exact == Some(0) && (matrix.size() == 0 || matrix.small_numerator(0).is_some());
    let field = if is_integer { "integer" } else { "real" };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} symmetric")?;
    if exact.is_none() {
        writeln!(out, "{}{denominator}", directive::DENOMINATOR)?;
    }
    writeln!(out, "{0} {0} {1}", matrix.order(), matrix.size())?;
    let places = exact.unwrap_or_else(|| denominator.to_string().len() + directive::GUARD);
    let scale = decimal::ten_to(places);
    for (edge, (u, v)) in matrix.edges().enumerate() {
        match matrix.small_numerator(edge) {
            Some(entry) if is_integer => writeln!(out, "{} {} {entry}", v + 1, u + 1)?,
            _ => {
                let digits = matrix.numerator(edge) * &scale / denominator;
                writeln!(
                    out,
                    "{} {} {}",
                    v + 1,
                    u + 1,
                    number::write_decimal(&digits, places)
                )?;
            }
        }
    }
    Ok(out.flush()?)
}
