//! Python's own values for the library's.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use signings::BigRational;

pub type Fields<'py> = Bound<'py, PyDict>;

/// A dictionary with these keys and values.
macro_rules! fields {
    ($py:expr, $($key:ident: $value:expr),* $(,)?) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)*
        fields
    }};
}
pub(crate) use fields;

/// An `int` if it is whole, and else a `Fraction`.
pub struct Exact(pub BigRational);

impl<'py> IntoPyObject<'py> for Exact {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match i64::try_from(self.0.numer()) {
            _ if !self.0.is_integer() => self.0.into_bound_py_any(py),
            Ok(small) => small.into_bound_py_any(py),
            Err(_) => self.0.numer().into_bound_py_any(py),
        }
    }
}
