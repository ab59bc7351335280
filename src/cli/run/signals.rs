//! Lets a run save its work before a signal ends it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use libc::c_int;

use crate::error::Result;

static IS_WORKING: AtomicBool = AtomicBool::new(false);
static INTERRUPT: AtomicBool = AtomicBool::new(false);

/// While `work` lasts, Ctrl-C, SIGHUP and SIGTERM set its flag instead of ending the process.
///
/// The first two stay ignored if they were, as for a job in the background or under nohup. SIGTERM is
/// caught in any case, since the next signal of a batch system is one that cannot be.
pub fn interruptibly(work: impl FnOnce(&AtomicBool) -> Result<()>) -> Result<()> {
    IS_WORKING.store(true, Relaxed);
    catch(libc::SIGTERM, true);
    catch(libc::SIGINT, false);
    #[cfg(unix)]
    catch(libc::SIGHUP, false);
    work(&INTERRUPT).inspect(|()| IS_WORKING.store(false, Relaxed))
}

#[allow(unsafe_code, reason = "std has no signals")]
fn catch(signal: c_int, even_if_ignored: bool) {
    extern "C" fn handler(_: c_int) {
        INTERRUPT.store(true, Relaxed);
        if !IS_WORKING.load(Relaxed) {
            let message = b"error: interrupted; the same command resumes\n";
            // SAFETY: both may be called in a handler, and the length is the message's.
            unsafe {
                libc::write(2, message.as_ptr().cast(), message.len() as _);
                libc::_exit(1);
            }
        }
    }
    let handler = handler as extern "C" fn(c_int) as libc::sighandler_t;
    // SAFETY: the handler touches only atomics, and calls only what a handler may.
    unsafe {
        if libc::signal(signal, handler) == libc::SIG_IGN && !even_if_ignored {
            libc::signal(signal, libc::SIG_IGN);
        }
    }
}
