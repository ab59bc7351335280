//! Taking a mutex.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic elsewhere ends the program anyway, so poisoning needs no second report.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
