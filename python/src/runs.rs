//! The commands that work on a folder of results.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;
use signings::binding::call::Place::Feeder;
use signings::binding::runs::{self, Order};

use crate::call::{How, Result, directly};
use crate::values::{Fields, fields};

type Request = (PathBuf, Option<PathBuf>, Option<String>, bool, bool);

fn order((config, out, shard, extend, force): Request) -> Order {
    Order {
        config,
        out,
        shard,
        extend,
        force,
    }
}

#[pyfunction]
pub fn run(py: Python, request: Request, interval: f64, how: How) -> Result<PathBuf> {
    how.wait_for(py, Feeder, move |call| {
        runs::run(order(request), Duration::from_secs_f64(interval), call)
    })
}

#[pyfunction]
pub fn plan(py: Python, request: Request, how: How) -> Result<Vec<Fields>> {
    let rows = how.wait_for(py, Feeder, |call| runs::plan(order(request), call))?;
    let named = |(source, task, exact, sampled, seconds, costliest)| {
        Ok(fields!(py,
            source: source,
            task: task,
            exact: exact,
            sampled: sampled,
            core_seconds: seconds,
            costliest: costliest,
        ))
    };
    rows.into_iter().map(named).collect()
}

#[pyfunction]
pub fn merge(
    py: Python,
    shards: Vec<PathBuf>,
    out: PathBuf,
    terms: (bool, bool, String),
    how: How,
) -> Result<()> {
    how.wait_for(py, Feeder, move |call| {
        runs::merge(&shards, out, terms, call)
    })
}

#[pyfunction]
pub fn verify(
    py: Python,
    folder: PathBuf,
    selection: (Option<u64>, u64, Option<String>),
    how: How,
) -> Result<BTreeMap<&'static str, u64>> {
    how.wait_for(py, Feeder, move |call| {
        runs::verify(&folder, selection, call)
    })
}

#[pyfunction]
pub fn status(py: Python, folder: PathBuf) -> Result<Vec<Fields>> {
    let named = |(folder, state, rows_done, rows, fraction, seconds)| {
        Ok(fields!(py,
            folder: folder,
            state: state,
            rows_done: rows_done,
            rows: rows,
            fraction: fraction,
            seconds: seconds,
        ))
    };
    let rows = directly(py, || runs::status(&folder))?;
    rows.into_iter().map(named).collect()
}

#[pyfunction]
pub fn report(py: Python, folder: PathBuf, how: How) -> Result<Vec<String>> {
    how.wait_for(py, Feeder, move |_| runs::report(&folder))
}

#[pyfunction]
pub fn figures(py: Python, folder: PathBuf) -> Result<Vec<String>> {
    How(1, None).wait_for(py, Feeder, move |_| runs::figures(&folder))
}

#[pyfunction]
pub fn notes() -> Vec<String> {
    runs::notes()
}
