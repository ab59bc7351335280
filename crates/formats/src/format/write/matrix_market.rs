//! Matrix Market, which SciPy, MATLAB, Julia and R read. It numbers the vertices from 1.

use std::io::{BufWriter, Write};

use super::spelling::Spelling;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::graph::Matrix;

/// Writes the lower triangle in coordinate form, so that it reads back exactly.
pub fn write_matrix_market(matrix: &Matrix, out: impl Write) -> Result<()> {
    let mut out = BufWriter::new(out);
    write(matrix, &Labels::default(), &mut out)?;
    Ok(out.flush()?)
}

/// The same, with a comment for the names of the vertices where they are not just numbered.
pub fn write(matrix: &Matrix, labels: &Labels, out: &mut dyn Write) -> Result<()> {
    let spelling = Spelling::new(matrix);
    let field = match spelling.is_integer() {
        true => "integer",
        false => "real",
    };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} symmetric")?;
    let labels = Some(labels).filter(|labels| labels.first().is_none());
    spelling.write_comments('%', labels, false, out)?;
    writeln!(out, "{0} {0} {1}", matrix.order(), matrix.size())?;
    for (edge, (u, v)) in matrix.edges().enumerate() {
        writeln!(out, "{} {} {}", v + 1, u + 1, spelling.entry(edge))?;
    }
    Ok(())
}
