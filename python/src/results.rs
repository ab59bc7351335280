//! The fields of replies as Python's values, with the caller's nodes for vertices.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, intern};
use signings::binding::asking::{self, Answers, Field, Frequency, Rows};
use signings::{BigRational, Inertia, Value};

use crate::call::{Result, directly};
use crate::graphs::Matrix;
use crate::values::Exact;

/// A `Graph`, and the parts of it that every result needs.
pub struct Subject {
    pub graph: Py<PyAny>,
    pub matrix: Arc<signings::Matrix>,
    pub source: Option<String>,
}

/// Makes the results of one class.
pub struct Maker {
    /// Its fields, each `None`.
    blank: Py<PyDict>,
    keys: BTreeMap<String, Py<PyString>>,
    make: Py<PyAny>,
}

impl Maker {
    pub fn new(blank: Bound<PyDict>, make: Py<PyAny>) -> PyResult<Self> {
        let keys = blank.keys().into_iter();
        let keys = keys.map(|key| Ok((key.extract()?, key.extract()?)));
        Ok(Self {
            keys: keys.collect::<PyResult<_>>()?,
            blank: blank.unbind(),
            make,
        })
    }

    pub fn make(
        &self,
        py: Python,
        subject: &Subject,
        answers: &Answers,
        results: &mut Vec<Py<PyAny>>,
    ) -> PyResult<()> {
        let mut sink = Sink {
            maker: self,
            subject,
            answers,
            graph: subject.graph.bind(py),
            row: self.blank.bind(py).copy()?,
            results,
            outcome: Ok(()),
        };
        answers.describe(&mut sink);
        sink.outcome
    }
}

struct Sink<'a, 'py> {
    maker: &'a Maker,
    subject: &'a Subject,
    answers: &'a Answers,
    graph: &'a Bound<'py, PyAny>,
    row: Bound<'py, PyDict>,
    results: &'a mut Vec<Py<PyAny>>,
    /// After an error, the rest is passed over.
    outcome: PyResult<()>,
}

impl Rows for Sink<'_, '_> {
    fn put(&mut self, name: &'static str, field: Field) {
        if let (Some(key), Ok(())) = (self.maker.keys.get(name), &self.outcome) {
            self.outcome = (self.convert(field)).and_then(|value| self.row.set_item(key, value));
        }
    }

    fn end_row(&mut self) {
        let (matrix, code) = (&self.subject.matrix, &self.answers.code);
        self.put("n", Field::Size(matrix.order()));
        self.put("m", Field::Size(matrix.size()));
        if let Some(source) = &self.subject.source {
            self.put("source", Field::Word(source));
        }
        if !code.is_empty() {
            self.put("graph", Field::Word(code));
        }
        if self.outcome.is_ok() {
            self.outcome = self.finish();
        }
    }
}

impl<'py> Sink<'_, 'py> {
    fn finish(&mut self) -> PyResult<()> {
        let (py, subject) = (self.graph.py(), self.subject);
        let table = (self.answers).distribution(&subject.matrix, subject.source.as_deref());
        if let Some((rows, figure)) = table {
            let rows = rows.into_iter().map(|row| frequency(py, row));
            let rows = rows.collect::<PyResult<Vec<_>>>()?;
            self.row.set_item("rows", rows)?;
            self.row.set_item("_figure", Figure(figure))?;
        }
        let row = std::mem::replace(&mut self.row, self.maker.blank.bind(py).copy()?);
        let result = self.maker.make.call1(py, (row, self.graph))?;
        self.results.push(result);
        Ok(())
    }

    fn convert(&self, field: Field) -> PyResult<Py<PyAny>> {
        let py = self.graph.py();
        let node = |v: usize| self.graph.getattr(intern!(py, "nodes"))?.get_item(v);
        match field {
            Field::Missing(_) => Ok(py.None()),
            Field::Word(word) => word.to_string().into_py_any(py),
            Field::Truth(truth) | Field::Mark(truth) | Field::Strict(truth) => {
                truth.into_py_any(py)
            }
            Field::Size(size) => size.into_py_any(py),
            Field::Count(count) => match u64::try_from(count) {
                Ok(short) => short.into_py_any(py),
                Err(_) => count.into_py_any(py),
            },
            Field::Probability(p) => {
                BigRational::new((*p.numer()).into(), (*p.denom()).into()).into_py_any(py)
            }
            Field::Exact(exact) => Exact(exact.clone()).into_py_any(py),
            Field::Float(float) => float.into_py_any(py),
            Field::Middle(ends) => asking::middle(ends).into_py_any(py),
            Field::Bound(bound) => {
                (Some(&bound.typed).filter(|typed| !typed.is_empty())).into_py_any(py)
            }
            Field::BoundValue(bound) => bound.value.parse::<f64>().ok().into_py_any(py),
            Field::Signing(negative) if !self.answers.is_listing() => {
                let edges = self.subject.matrix.edges().zip(negative);
                let negated = edges.filter_map(|(edge, &negative)| negative.then_some(edge));
                self.convert(Field::Edges(&Vec::from_iter(negated)))
            }
            // The classes of a graph share its tuples.
            Field::Signing(negative) => {
                let edges = self.graph.getattr(intern!(py, "edges"))?;
                let edges = edges.cast::<PyTuple>()?.iter().zip(negative);
                let negated = edges.filter_map(|(edge, &negative)| negative.then_some(edge));
                Vec::from_iter(negated).into_py_any(py)
            }
            Field::Partition(negative) => {
                let source = self.subject.source.as_deref().unwrap_or_default();
                let is_family = source.starts_with("partition")
                    && self.graph.getattr(intern!(py, "reading"))?.is_none();
                let sets = is_family.then(|| asking::partition(&self.subject.matrix, negative));
                let items = |set: Vec<_>| Vec::from_iter(set.into_iter().map(Exact));
                let sets = sets.flatten().map(|[a, b]| (items(a), items(b)));
                sets.into_py_any(py)
            }
            Field::Vertices(vertices) => {
                let list = PyList::empty(py);
                vertices.iter().try_for_each(|&v| list.append(node(v)?))?;
                list.into_py_any(py)
            }
            Field::Edges(edges) => {
                let list = PyList::empty(py);
                (edges.iter()).try_for_each(|&(u, v)| list.append((node(u)?, node(v)?)))?;
                list.into_py_any(py)
            }
            Field::Vector(entries) => {
                let vector = PyDict::new(py);
                (entries.iter()).try_for_each(|(v, x)| vector.set_item(node(*v)?, x))?;
                vector.into_py_any(py)
            }
            Field::Polynomial(coefficients) => polynomial(py, coefficients),
            Field::Eigenvalues(all) => {
                PyTuple::new(py, all.iter().map(|x| x.to_f64()))?.into_py_any(py)
            }
            Field::Inertia(counts) => inertia(py, counts),
            Field::Graph(matrix) => Matrix::from(matrix.clone()).into_py_any(py),
        }
    }
}

fn polynomial(py: Python, coefficients: &[BigRational]) -> PyResult<Py<PyAny>> {
    PyTuple::new(py, coefficients.iter().cloned().map(Exact))?.into_py_any(py)
}

fn inertia(py: Python, counts: Inertia) -> PyResult<Py<PyAny>> {
    (counts.positive, counts.negative, counts.zero).into_py_any(py)
}

/// The value, the count, the ends of the interval, and those of a bin.
fn frequency(py: Python, (value, count, interval): Frequency) -> PyResult<Py<PyAny>> {
    py.check_signals()?;
    let mut ends = None;
    let shown = match &value {
        Value::Number(number) => Exact(number.clone()).into_py_any(py),
        Value::Polynomial(coefficients) => polynomial(py, coefficients),
        Value::Inertia(counts) => inertia(py, *counts),
        other => other.to_string().into_py_any(py),
    };
    if let Value::Bin { low, high } = &value {
        ends = Some((
            low.as_ref().map_or(f64::NEG_INFINITY, asking::nearest),
            high.as_ref().map_or(f64::INFINITY, asking::nearest),
        ));
    }
    (shown?, count, interval.unzip(), ends).into_py_any(py)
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
