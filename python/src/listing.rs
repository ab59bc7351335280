//! Classes of signings, and spectra.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use signings::binding::asking;
use signings::{Class, Diagonal, Spectrum, Wanted};

use crate::call::{How, Result};
use crate::counting::Question;
use crate::graphs::Matrix;
use crate::stream::Stream;
use crate::values;

/// `asked` is the classes, the question if there is one, and else the diagonal.
#[pyfunction]
pub fn enumerate(
    py: Python,
    matrix: &Matrix,
    asked: (String, Option<Py<Question>>, Option<String>),
    limit: u64,
    with_spectra: bool,
    threads: usize,
) -> Result<Stream> {
    let (up_to, question, diagonal) = asked;
    let wanted = match question {
        Some(question) => Wanted::With(question.get().0.clone()),
        None => Wanted::All(diagonal.map_or(Ok(Diagonal::Signed), |text| text.parse())?),
    };
    let up_to = up_to.parse()?;
    let (ready, rest) = How(threads, None).compute(py, &matrix.0, move |matrix, call| {
        let mut classes = asking::classes(matrix, up_to, &wanted, limit, with_spectra)?;
        // A short list is whole before any thread is started. A long search waits to be asked.
        let ready = if call.is_trial() {
            classes.pull()?
        } else {
            Vec::new()
        };
        Ok((ready, classes))
    })?;
    Ok(Stream::new(ready, rest, threads, class))
}

fn class(py: Python, (class, spectrum): (Class, Option<Spectrum>)) -> PyResult<Py<PyAny>> {
    let spectrum = spectrum.map(|own| values::spectrum(py, own)).transpose()?;
    let negative = values::signs(py, &class.negative);
    (negative, class.signings, class.undecided, spectrum).into_py_any(py)
}

#[pyfunction]
pub fn spectrum<'py>(py: Python<'py>, matrix: &Matrix, how: How) -> Result<Bound<'py, PyTuple>> {
    let found = how.compute(py, &matrix.0, |matrix, _| Ok(signings::spectrum(matrix)))?;
    Ok(values::spectrum(py, found)?)
}
