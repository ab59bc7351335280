//! Files of signed matrices.

use std::path::Path;

use crate::error::{Error, Result};
use crate::files::Draft;
use crate::format::{Labels, OutputFormat, Writer};
use crate::graph::Matrix;

/// Adds a matrix to a file, with the names of its vertices.
pub type Add<'a> = &'a mut (dyn FnMut(&Matrix, &Labels) -> Result<()> + Send);

/// Writes the matrices that `fill` adds, and gives their number. The file appears only if all goes
/// well and there are some.
pub fn write_matrices<E: From<Error>>(
    path: &Path,
    format: OutputFormat,
    fill: impl FnOnce(Add) -> Result<(), E>,
) -> Result<u64, E> {
    let at_path = |error: Error| error.at(path.display());
    let mut draft = Draft::create(path).map_err(|error| at_path(error.into()))?;
    let (mut writer, mut count) = (Writer::new(format, path, &mut draft)?, 0);
    fill(&mut |matrix, labels| {
        count += 1;
        writer.write(matrix, labels).map_err(at_path)
    })?;
    if count > 0 {
        writer.finish().map_err(at_path)?;
        draft.publish().map_err(|error| at_path(error.into()))?;
    }
    Ok(count)
}
