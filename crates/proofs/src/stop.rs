//! Stops a computation from outside, as Ctrl-C must in Python, where the process lives on.
//!
//! A thread may be given a *watch*, which long loops consult through [`check`]. If it says to stop,
//! the thread unwinds, and rayon carries that to whoever waits for it. So stopped work has no result
//! that could be taken for an answer, and a `OnceLock` that it was filling stays empty. The program
//! sets no watch.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::{Error, Result};

/// Says whether to stop, given the steps of the work that is about to start.
pub type Watch = Box<dyn Fn(u64) -> bool>;

/// Whether any thread ever had a watch. Until then, a check is this one load.
static IS_IN_USE: AtomicBool = AtomicBool::new(false);

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// What a stopped thread unwinds with.
struct Stopped;

/// Sets or removes the watch of this thread.
pub fn watch(watch: Option<Watch>) {
    IS_IN_USE.store(true, Relaxed);
    WATCH.set(watch);
}

/// Unwinds if the work is to stop. Never call it while state that outlives the work is half changed.
#[inline]
pub fn check() {
    check_before(0);
}

/// [`check`], before work of about so many steps.
#[inline]
pub fn check_before(steps: u64) {
    if IS_IN_USE.load(Relaxed) {
        consult(steps);
    }
}

#[inline(never)]
fn consult(steps: u64) {
    let is_due = WATCH.with_borrow(|watch| watch.as_ref().is_some_and(|watch| watch(steps)));
    if is_due && !std::thread::panicking() {
        // Unlike `panic!`, this prints nothing.
        panic::resume_unwind(Box::new(Stopped));
    }
}

/// The result of `work`, or `None` if it was stopped. A panic becomes an error.
pub fn catch<T>(work: impl FnOnce() -> Result<T>) -> Option<Result<T>> {
    let payload = match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => return Some(result),
        Err(payload) if payload.is::<Stopped>() => return None,
        Err(payload) => payload,
    };
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(payload.downcast_ref::<&str>().copied());
    Some(Err(Error::failure(format!(
        "a fault in signings, which is worth reporting: {}",
        cause.unwrap_or("a panic")
    ))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    #[test]
    fn stopped_work_has_no_result_and_a_panic_is_an_error() {
        let pay = |steps| catch(|| Ok(Budget(100).pay(steps).is_ok()));
        watch(Some(Box::new(|steps| steps > 10)));
        assert_eq!(
            [5, 50, 500].map(pay),
            [Some(Ok(true)), None, Some(Ok(false))]
        );
        watch(None);
        assert_eq!(pay(50), Some(Ok(true)));
        let error = catch::<()>(|| panic!("on purpose")).unwrap().unwrap_err();
        assert!(error.to_string().ends_with("on purpose"));
    }
}
