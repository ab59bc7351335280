//! One call from a host process, which must stay able to report on it and to stop it.
//!
//! Starting threads costs more than a small count does. So work on a small matrix is first tried on
//! the caller's own thread, and starts again on a pool if it turns out to be long.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::graph::Matrix;
use crate::pool::{self, Pool};
use crate::request::parallel::{Meter, locked};
use crate::stop;

/// A trial ends after this long, or before work that is modelled to take longer.
const TRIAL: Duration = Duration::from_millis(4);

/// The most rows of a matrix that is tried.
const SMALL_ORDER: usize = 64;

/// What the work of a call shares with its caller.
#[derive(Default)]
pub struct Call {
    meter: Mutex<Arc<Meter>>,
    pub(super) stopped: Arc<AtomicBool>,
    is_trial: bool,
}

impl Call {
    /// Whether the work is being tried on the caller's thread.
    pub fn is_trial(&self) -> bool {
        self.is_trial
    }

    pub(super) fn meter(&self) -> Arc<Meter> {
        locked(&self.meter).clone()
    }

    pub(super) fn follow(&self, meter: &Arc<Meter>) {
        *locked(&self.meter) = meter.clone();
    }
}

/// Whether no stretch of work on this matrix is long between two checks for a stop.
pub fn is_small(matrix: &Matrix) -> bool {
    matrix.order() <= SMALL_ORDER && (0..matrix.size()).all(|edge| matrix.bits(edge) <= 128)
}

/// Short work on this thread, with a panic turned into an error.
pub fn directly<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    stop::catch(work).unwrap_or_else(|| Err(stopped()))
}

/// Tries the work on this thread alone. `None` if it is too long for that.
pub fn trial<T>(work: impl FnOnce(&Call) -> Result<T>) -> Option<Result<T>> {
    let start = Instant::now();
    stop::watch(Some(Box::new(move |steps| {
        start.elapsed() + Duration::from_nanos(steps) > TRIAL
    })));
    let result = stop::catch(|| {
        pool::work_alone();
        work(&Call {
            is_trial: true,
            ..Call::default()
        })
    });
    stop::watch(None);
    result
}

/// Where the work of a call runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// On the threads of its pool.
    Pool,
    /// Beside them, since it blocks while it feeds them.
    Feeder,
}

/// A call that is under way on threads of its own. Dropping it stops them.
pub struct Running<T> {
    call: Arc<Call>,
    outcome: Receiver<Result<T>>,
}

impl<T: Send + 'static> Running<T> {
    /// Starts the work on so many threads, or on one for each core if that is 0.
    pub fn start(
        threads: usize,
        place: Place,
        work: impl FnOnce(&Call) -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        let (call, (sender, outcome)) = (Arc::new(Call::default()), mpsc::channel());
        let own = call.clone();
        let on_pool = move || {
            let pool = Pool::new(threads, &own.stopped)?;
            if place == Place::Pool {
                return pool.install(|| work(&own));
            }
            pool.feed();
            work(&own)
        };
        thread::Builder::new().spawn(move || drop(sender.send(directly(on_pool))))?;
        Ok(Self { call, outcome })
    }
}

impl<T> Running<T> {
    /// The result, if it comes within this time.
    pub fn wait(&mut self, time: Duration) -> Option<Result<T>> {
        match self.outcome.recv_timeout(time) {
            Ok(result) => Some(result),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(stopped())),
        }
    }

    /// The part of the modelled cost that is paid, or of the rows where there is no model.
    pub fn fraction(&self) -> f64 {
        let now = self.call.meter().read();
        match now.total_rows {
            _ if now.total > 0.0 => (now.done / now.total).min(1.0),
            Some(rows) => (now.rows as f64 / rows as f64).min(1.0),
            None => 0.0,
        }
    }

    /// Tells the threads to stop at their next check.
    pub fn stop(&self) {
        self.call.stopped.store(true, Relaxed);
    }
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.stop();
    }
}

fn stopped() -> Error {
    Error::failure("the call was stopped")
}
