//! The native half of the Python package. It converts values and calls the library.
//!
//! The doc comments of what Python sees are its docstrings, and `_native.pyi` has the types.

mod check;
mod classes;
mod diff;
mod errors;
mod files;
mod from_python;
mod handle;
mod header;
mod instance;
mod model;
mod read;
mod state;
mod stream;
mod table;
mod threads;
mod to_python;
mod tree;

// The program's own source, so that the wheel holds the library only once.
#[allow(dead_code)]
#[path = "../../src/bin/p21/main.rs"]
mod program;

use std::ffi::OsString;
use std::io::Write;

use program::support;
use pyo3::prelude::*;

/// Runs `p21`, and gives its exit status. The interpreter took the first `skipped` arguments.
#[pyfunction]
fn run_program(py: Python<'_>, arguments: Vec<OsString>, skipped: usize) -> u8 {
    // No Windows shell expands wildcards, and only the raw command line shows what was quoted.
    #[cfg(windows)]
    let arguments = {
        drop(arguments);
        wild::args_os()
    };
    let arguments = ["p21".into()].into_iter().chain(arguments.into_iter().skip(skipped)).collect();
    py.detach(|| {
        let status = std::panic::catch_unwind(|| program::run(arguments));
        // What Rust does after `main`.
        _ = std::io::stdout().flush();
        status.unwrap_or(101)
    })
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        check::check,
        diff::diff,
        handle::Instance,
        header::Header,
        model::{Model, merge},
        read::open,
        run_program,
        state::{state_diagnose, state_entities, state_history, state_import},
        stream::{Stream, stream},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        super::threads::note_process();
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
