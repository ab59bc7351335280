//! A lazy list of the library, whose batches Python fetches.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use signings::binding::call::Place;
use signings::binding::stream;

use crate::call::{How, Result};

/// Python gets about so many objects at a time, since it cannot hear of Ctrl-C meanwhile.
const HANDFUL: usize = 256;

type Pull = Box<dyn FnMut(Python) -> Result<Vec<Py<PyAny>>> + Send>;

/// The lock is never waited for. It only makes the class `Sync`.
#[pyclass(module = "signings._native")]
pub struct Stream(Mutex<Pull>);

impl Stream {
    /// The list of the items that are `ready`, and then of the `rest`. Each is converted to at
    /// least one object.
    pub fn new<T: Send + 'static>(
        ready: Vec<T>,
        rest: stream::Stream<T>,
        threads: usize,
        convert: impl Fn(Python, T, &mut Vec<Py<PyAny>>) -> PyResult<()> + Send + 'static,
    ) -> Self {
        let (mut ready, mut kept) = (ready.into_iter(), Some(rest));
        Self(Mutex::new(Box::new(move |py| {
            if ready.len() == 0 {
                // A pull that is stopped takes the half-advanced list with it.
                let lost = || PyRuntimeError::new_err("the list was interrupted");
                let mut rest = kept.take().ok_or_else(lost)?;
                let has_ended = rest.has_ended();
                let pull = move || Ok((rest.pull()?.into_iter(), Some(rest)));
                (ready, kept) = match has_ended {
                    true => signings::binding::call::directly(pull)?,
                    false => How(threads, None).wait_for(py, Place::Pool, |_| pull())?,
                };
            }
            let mut objects = Vec::new();
            while objects.len() < HANDFUL
                && let Some(item) = ready.next()
            {
                convert(py, item, &mut objects)?;
            }
            Ok(objects)
        })))
    }
}

#[pymethods]
impl Stream {
    /// The next items. There are none only at the end.
    fn pull(&mut self, py: Python) -> Result<Vec<Py<PyAny>>> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)(py)
    }
}
