//! The module `signings._native`. It only carries values between Rust and Python: the package
//! around it turns users' graphs into entries, and these functions' fields into results.

mod asking;
mod call;
mod graphs;
mod results;
mod runs;
mod stream;
mod values;

/// As in the program: a census makes millions of small objects, and frees them on other threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::asking::{Request, with_keywords};
    #[pymodule_export]
    use crate::graphs::{Matrix, decode, family_points, generate, number, read, write};
    #[pymodule_export]
    use crate::results::Figure;
    #[pymodule_export]
    use crate::runs::{figures, merge, notes, plan, report, run, status, verify};
    #[pymodule_export]
    use crate::stream::Stream;

    #[pymodule_export]
    const DEFAULT_BUDGET: u64 = signings::Effort::DEFAULT_BUDGET;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Becomes the program, and ends the process as that would.
    #[pyfunction]
    fn main(args: Vec<OsString>) {
        let status = std::panic::catch_unwind(|| signings::binding::main_with(args));
        drop(std::io::stdout().flush());
        std::process::exit(status.map_or(101, i32::from))
    }
}
