//! A dense matrix, a row a line, as NumPy's `loadtxt` and R's `read.table` take it.

use std::io::Write;

use super::spelling::Spelling;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::format::options::Delimiter;
use crate::format::text::directive;
use crate::format::text::fault::refuse;
use crate::graph::Matrix;

/// Beyond this the zeros alone take more than 200 MB.
const MOST_ROWS: usize = 10_000;

pub fn write(
    matrix: &Matrix,
    labels: &Labels,
    delimiter: Delimiter,
    out: &mut dyn Write,
) -> Result<()> {
    let (n, spelling) = (matrix.order(), Spelling::new(matrix));
    match n {
        0 => return Ok(writeln!(out, "[]")?),
        // So small a table could be an edge list.
        1..=3 => writeln!(out, "# {} --format matrix --header no", directive::FLAGS)?,
        4..=MOST_ROWS => {}
        _ => {
            return refuse!(_ =>
                "a dense matrix is written with at most {MOST_ROWS} rows; give --output-format matrix-market");
        }
    }
    let labels = Some(labels).filter(|labels| labels.first() != Some(0));
    spelling.write_comments('#', labels, delimiter != Delimiter::Space, out)?;
    let gap = delimiter.mark().unwrap_or(' ');
    for u in 0..n {
        for v in 0..n {
            let end = if v + 1 == n { '\n' } else { gap };
            match matrix.edge_between(u, v) {
                Some(edge) => write!(out, "{}{end}", spelling.entry(edge))?,
                None => write!(out, "0{end}")?,
            }
        }
    }
    Ok(())
}
