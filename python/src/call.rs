//! Runs work without the GIL, while Python hears of its progress and of Ctrl-C.

use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use signings::binding::asking::with_keywords;
use signings::binding::call::{self, Call, Place, Running};
use signings::{ErrorKind, Matrix};

pub const POLL: Duration = Duration::from_millis(100);
/// How long a stopped call is waited for. Threads that take longer end by themselves, since they own
/// all that they use.
const GRACE: Duration = Duration::from_millis(200);
/// The same for a run, which saves its work first.
const GRACE_TO_SAVE: Duration = Duration::from_millis(600);

/// An exception, which an error of the library converts to.
pub struct Raised(PyErr);

pub type Result<T> = std::result::Result<T, Raised>;

impl From<signings::Error> for Raised {
    fn from(error: signings::Error) -> Self {
        let message = with_keywords(&error.to_string());
        Self(match error.kind() {
            ErrorKind::Input => PyValueError::new_err(message),
            _ => PyRuntimeError::new_err(message),
        })
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

/// The threads, or 0 for every core, and a function that is told the fraction done.
#[derive(FromPyObject)]
pub struct How(pub usize, pub Option<Py<PyAny>>);

impl How {
    /// Work on a matrix. It may be started twice.
    pub fn compute<T: Send + 'static>(
        &self,
        py: Python,
        matrix: &std::sync::Arc<Matrix>,
        work: impl Fn(&Matrix, &Call) -> signings::Result<T> + Send + Sync + 'static,
    ) -> Result<T> {
        if call::is_small(matrix)
            && let Some(result) = py.detach(|| call::trial(|call| work(matrix, call)))
        {
            return Ok(result?);
        }
        let matrix = matrix.clone();
        self.wait_for(py, Place::Pool, move |call| work(&matrix, call))
    }

    pub fn wait_for<T: Send + 'static>(
        &self,
        py: Python,
        place: Place,
        work: impl FnOnce(&Call) -> signings::Result<T> + Send + 'static,
    ) -> Result<T> {
        let mut running = Running::start(self.0, place, work)?;
        loop {
            if let Some(result) = py.detach(|| running.wait(POLL)) {
                return Ok(result?);
            }
            let heard = py.check_signals();
            if let Err(error) = heard.and_then(|()| self.tell(py, running.fraction())) {
                abandon(py, running, place);
                return Err(error.into());
            }
        }
    }

    pub fn tell(&self, py: Python, fraction: f64) -> PyResult<()> {
        (self.1.iter()).try_for_each(|progress| progress.call1(py, (fraction,)).map(drop))
    }
}

/// Stops a call, and gives its threads a moment to end.
pub fn abandon<T: Send>(py: Python, mut running: Running<T>, place: Place) {
    running.stop();
    let grace = match place {
        Place::Pool => GRACE,
        Place::Feeder => GRACE_TO_SAVE,
    };
    py.detach(|| running.wait(grace));
}

/// Short work, without the GIL.
pub fn directly<T: Send>(
    py: Python,
    work: impl FnOnce() -> signings::Result<T> + Send,
) -> Result<T> {
    Ok(py.detach(|| call::directly(work))?)
}
