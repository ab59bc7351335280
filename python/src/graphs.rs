//! Matrices, and where they come from and go to.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple, PyType};
use signings::BigRational;
use signings::binding::call::{self, Place};
use signings::binding::graphs::{self, Arrival};

use crate::call::{How, Result, directly};
use crate::stream::Stream;
use crate::values::{Exact, fields};

type Entries = (Vec<usize>, Vec<usize>, Vec<Exact>);
type Arguments = (usize, Vec<usize>, Vec<usize>, Vec<Exact>);

#[pyclass(frozen, eq, hash, module = "signings._native")]
#[derive(PartialEq, Hash)]
pub struct Matrix(pub Arc<signings::Matrix>);

impl From<signings::Matrix> for Matrix {
    fn from(matrix: signings::Matrix) -> Self {
        Self(matrix.into())
    }
}

#[pymethods]
impl Matrix {
    /// Without `values`, every entry is 1. Unless it `has_mirrors`, each entry also sets its own.
    #[new]
    #[pyo3(signature = (order, rows, columns, values, has_mirrors = false))]
    fn new(
        order: usize,
        rows: Vec<usize>,
        columns: Vec<usize>,
        values: Option<Vec<Bound<PyAny>>>,
        has_mirrors: bool,
    ) -> Result<Self> {
        graphs::check_order(order)?;
        let places = rows.into_iter().zip(columns);
        let Some(values) = values else {
            return Ok(call::directly(|| signings::Matrix::from_edges(order, places))?.into());
        };
        let entries = places.zip(&values);
        let small = entries
            .clone()
            .map(|((u, v), x)| Some((u, v, x.extract().ok()?)));
        let matrix = if let Some(mut entries) = small.collect::<Option<Vec<(_, _, i64)>>>() {
            if has_mirrors {
                entries = graphs::upper_half(entries)?;
            }
            call::directly(|| signings::Matrix::from_integers(order, entries))
        } else {
            let exact = entries.map(|((u, v), x)| Ok((u, v, rational(x, Some((u, v)))?)));
            let mut entries = exact.collect::<Result<Vec<_>>>()?;
            if has_mirrors {
                entries = graphs::upper_half(entries)?;
            }
            call::directly(|| signings::Matrix::from_entries(order, entries))
        };
        Ok(matrix?.into())
    }

    #[getter]
    fn order(&self) -> usize {
        self.0.order()
    }

    #[getter]
    fn size(&self) -> usize {
        self.0.size()
    }

    fn edges(&self) -> Vec<(usize, usize)> {
        self.0.edges().collect()
    }

    fn entries(&self) -> Entries {
        let (rows, columns) = self.0.edges().unzip();
        (rows, columns, graphs::weights(&self.0).map(Exact).collect())
    }

    fn signed(&self, negative: Vec<bool>) -> Result<Self> {
        Ok(call::directly(|| Ok(self.0.signed(&negative)))?.into())
    }

    fn encode(&self, py: Python) -> Result<Option<String>> {
        directly(py, || Ok(graphs::encode(&self.0)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Arguments) {
        let (rows, columns, values) = self.entries();
        (py.get_type::<Self>(), (self.order(), rows, columns, values))
    }
}

/// An `int`, a `Fraction`, or text as in a file.
fn rational(value: &Bound<PyAny>, place: Option<(usize, usize)>) -> Result<BigRational> {
    let Ok(text) = value.cast::<PyString>() else {
        return Ok(value.extract()?);
    };
    graphs::parse_number(text.to_str()?).map_err(|error| match place {
        Some(place) => PyValueError::new_err(format!("entry {place:?}: {error}")).into(),
        None => error.into(),
    })
}

#[pyfunction]
pub fn number(value: &Bound<PyAny>) -> Result<Exact> {
    rational(value, None).map(Exact)
}

#[pyfunction]
pub fn decode(text: &str) -> Result<Matrix> {
    Ok(call::directly(|| graphs::decode(text))?.into())
}

#[pyfunction]
pub fn family_points(py: Python, spec: &str) -> Result<usize> {
    directly(py, || graphs::family_points(spec))
}

#[pyfunction]
pub fn generate(py: Python, spec: &str, instances: u64, seed: u64) -> Result<Stream> {
    let rest = directly(py, || graphs::generate(spec, instances, seed))?;
    Ok(Stream::new(Vec::new(), rest, 1, arrival))
}

#[pyfunction]
pub fn read(py: Python, path: PathBuf, options: Vec<(String, String)>) -> Result<Stream> {
    // Even opening may wait, if the file is a pipe.
    let rest = How(1, None).wait_for(py, Place::Pool, move |_| graphs::read(&path, &options))?;
    Ok(Stream::new(Vec::new(), rest, 1, arrival))
}

fn arrival(py: Python, graph: Arrival, objects: &mut Vec<Py<PyAny>>) -> PyResult<()> {
    let reading = match graph.reading {
        Some(how) => Some(fields!(py,
            format: PyString::intern(py, how.format),
            header: how.header,
            columns_used: how.used,
            columns_dropped: how.dropped,
        )),
        None => None,
    };
    let (matrix, names) = (Matrix::from(graph.matrix), PyTuple::new(py, graph.names)?);
    let parts = (
        matrix,
        names,
        graph.first,
        graph.source,
        reading,
        graph.warnings,
    );
    objects.push(parts.into_py_any(py)?);
    Ok(())
}

#[pyfunction]
pub fn write(py: Python, path: PathBuf, format: &str, graphs: &Bound<PyAny>) -> Result<()> {
    graphs::write(&path, format, |add| {
        for graph in graphs.try_iter()? {
            let (matrix, names): (Py<Matrix>, _) = graph?.extract()?;
            directly(py, || add(&matrix.get().0, names))?;
        }
        Ok(())
    })
}
