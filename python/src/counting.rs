//! Questions, and the counts, estimates and distributions that answer them.

use std::str::FromStr;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};
use signings::binding::asking::{self, Quantity, Value};

use crate::call::{How, Result, directly};
use crate::graphs::Matrix;
use crate::values::{self, Exact, Fields, fields};

#[pyclass(frozen, module = "signings._native")]
pub struct Question(pub signings::Question);

#[pyclass(frozen, module = "signings._native")]
pub struct Design(signings::Design);

#[pymethods]
impl Design {
    #[new]
    fn new(
        samples: u64,
        seed: u64,
        confidence: f64,
        width: Option<f64>,
        negative: &str,
        lanczos: bool,
    ) -> Result<Self> {
        let mut design = signings::Design::new(samples);
        (design.seed, design.confidence) = (seed, confidence);
        (design.width, design.lanczos) = (width, lanczos);
        design.negative = asking::probability(negative)?;
        Ok(Self(design))
    }
}

/// A figure that is drawn only when it is wanted as text, which is also how it is pickled.
#[pyclass(frozen, module = "signings._native")]
pub struct Figure(asking::Figure);

#[pymethods]
impl Figure {
    fn __str__(&self, py: Python) -> Result<String> {
        directly(py, &self.0)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyType>, (String,))> {
        Ok((py.get_type::<PyString>(), (self.__str__(py)?,)))
    }
}

fn parse_all<T: FromStr<Err = signings::Error>>(texts: &[String]) -> signings::Result<Vec<T>> {
    texts.iter().map(|text| text.parse()).collect()
}

#[pyfunction]
pub fn questions<'py>(
    py: Python<'py>,
    properties: Vec<String>,
    bounds: Vec<String>,
    strict: bool,
    diagonal: Option<&str>,
) -> Result<Vec<(Question, Fields<'py>)>> {
    let all = directly(py, || {
        let diagonal = diagonal.map(str::parse).transpose()?;
        asking::questions(
            &parse_all(&properties)?,
            &parse_all(&bounds)?,
            strict,
            diagonal,
        )
    })?;
    let with_fields = |asked: asking::Asked| {
        let fields = fields!(py,
            property: asked.property.to_string(),
            bound: asked.bound,
            strict: asked.strict,
            diagonal: asked.diagonal.to_string(),
        );
        Ok((Question(asked.question), fields))
    };
    all.into_iter().map(with_fields).collect()
}

#[pyfunction]
pub fn count<'py>(
    py: Python<'py>,
    matrix: &Matrix,
    question: &Question,
    engine: String,
    how: How,
) -> Result<Fields<'py>> {
    let question = question.0.clone();
    let (found, threshold) = how.compute(py, &matrix.0, move |matrix, call| {
        asking::count(matrix, &question, &engine, call)
    })?;
    Ok(fields!(py,
        bound_value: threshold,
        count: found.count,
        total: found.total,
        undecided: found.undecided,
    ))
}

#[pyfunction]
pub fn sample<'py>(
    py: Python<'py>,
    matrix: &Matrix,
    question: &Question,
    design: &Design,
    how: How,
) -> Result<Fields<'py>> {
    let (question, design) = (question.0.clone(), design.0);
    let (found, threshold) = how.compute(py, &matrix.0, move |matrix, call| {
        asking::sample(matrix, &question, &design, call)
    })?;
    let (above, below) = design.negative.into_raw();
    Ok(fields!(py,
        bound_value: threshold,
        negative: signings::BigRational::new(above.into(), below.into()),
        count: found.hits,
        total: found.samples,
        ci_low: found.low,
        ci_high: found.high,
        confidence: design.confidence,
        certified: found.certified,
        undecided: found.undecided,
    ))
}

/// `asked` is the statistic, the edges of its bins, and the diagonal.
#[pyfunction]
pub fn distribution<'py>(
    py: Python<'py>,
    matrix: &Matrix,
    name: String,
    asked: (String, Option<Vec<String>>, Option<String>),
    engine: String,
    design: Option<&Design>,
    how: How,
) -> Result<Fields<'py>> {
    let ((statistic, bins, diagonal), design) = (asked, design.map(|design| design.0));
    let table = how.compute(py, &matrix.0, move |matrix, call| {
        let mut quantity = Quantity::new(statistic.parse()?);
        if let Some(diagonal) = &diagonal {
            quantity = quantity.with_diagonal(diagonal.parse()?);
        }
        if let Some(edges) = &bins {
            quantity = quantity.with_bins(parse_all(edges)?)?;
        }
        asking::distribution(matrix, &name, &quantity, &engine, design.as_ref(), call)
    })?;
    let rows = table.rows.into_iter().map(|(value, count, interval)| {
        py.check_signals()?;
        let ends = ends(&value);
        Ok((convert(py, value)?, count, interval.unzip(), ends))
    });
    Ok(fields!(py,
        rows: rows.collect::<PyResult<Vec<_>>>()?,
        total: table.total,
        confidence: design.map(|design| design.confidence),
        certified: table.certified,
        diagonal: table.diagonal.to_string(),
        figure: Figure(table.figure),
    ))
}

fn ends(value: &Value) -> Option<(f64, f64)> {
    let Value::Bin { low, high } = value else {
        return None;
    };
    Some((
        low.as_ref().map_or(f64::NEG_INFINITY, asking::nearest),
        high.as_ref().map_or(f64::INFINITY, asking::nearest),
    ))
}

fn convert(py: Python, value: Value) -> PyResult<Py<PyAny>> {
    match value {
        Value::Number(number) => Exact(number).into_py_any(py),
        Value::Polynomial(coefficients) => values::polynomial(py, coefficients)?.into_py_any(py),
        Value::Inertia(counts) => values::inertia(counts).into_py_any(py),
        other => other.to_string().into_py_any(py),
    }
}
