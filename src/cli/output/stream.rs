//! The loop of `count`, `sample` and `distribution`: graphs in, rows out, on all threads.

use std::io::IsTerminal;
use std::sync::Arc;
use std::{thread, time::Duration};

use csv::StringRecord;

use super::hint::CoverHint;
use super::progress::Progress;
use super::readable;
use super::table::Table;
use crate::cli::input::Graphs;
use crate::error::Result;
use crate::experiment::table::Columns;
use crate::family::Sweep;
use crate::format::{self, Input};
use crate::request::parallel::Meter;
use crate::request::pose::Poser;
use crate::request::table::row::{Subject, result_columns};
use crate::request::{Method, Settings, Task};

use crate::report::labels::Bounds;

/// Prints a row for each graph and task. The tasks are properties.
pub fn print_results(graphs: &Graphs, tasks: &[Task], settings: &Settings) -> Result<()> {
    let (names, bounds) = (result_columns(), Bounds::of_tasks(tasks));
    let abridged = Table::is_for_people().then(|| Columns::new(names.iter().copied()));
    let mut table = Table::new(if abridged.is_some() {
        &readable::RESULT_COLUMNS
    } else {
        &names
    });
    answer_all(
        graphs,
        graphs.read()?,
        tasks,
        settings,
        |cells| match &abridged {
            Some(columns) => table.row(readable::result(&columns.row(cells), &bounds)?),
            None => table.record(&cells),
        },
    )?;
    table.finish()
}

/// Hands over the rows for the `inputs`, which are those of `graphs`, in order.
pub fn answer_all(
    graphs: &Graphs,
    inputs: impl Iterator<Item = Result<Input>>,
    tasks: &[Task],
    settings: &Settings,
    mut print: impl FnMut(StringRecord) -> Result<()> + Send,
) -> Result<()> {
    let meter = Arc::new(Meter::default());
    let verb = if settings.method == Method::Sample {
        "sampling"
    } else {
        "counting"
    };
    let _progress = Progress::on_terminal(verb, &meter);
    if std::io::stderr().is_terminal() {
        foresee(graphs, tasks.len() as u64, &meter);
    }
    let mut rows = 0;
    let mut inputs = inputs.fuse();
    let inputs = std::iter::from_fn(|| {
        let input = inputs.next();
        match input {
            Some(_) => rows += tasks.len() as u64,
            None => meter.expect(rows),
        }
        input
    });
    let hint = CoverHint::new(tasks.iter().filter_map(Task::question));
    let answer = |Input { matrix, origin, .. }| {
        hint.see(&matrix);
        let mut poser = Poser::new(&matrix);
        // All are priced first, so that a hopeless one is refused at once.
        let priced = tasks.iter().map(|task| {
            settings
                .price(&mut poser, task)
                .map_err(|error| error.at(&origin))
        });
        let priced = priced.collect::<Result<Vec<_>>>()?;
        meter.plan(
            tasks.len() as u64,
            priced.iter().map(|priced| priced.cost()).sum(),
        );
        let subject = Subject::new(origin.cells().into(), &matrix);
        let rows = tasks.iter().zip(priced).map(|(task, priced)| {
            let threshold = priced.threshold.clone();
            let answer = priced.answer(&meter).map_err(|error| error.at(&origin))?;
            meter.finish_rows(1);
            Ok(subject.rows(task, threshold.as_ref(), &answer))
        });
        Ok(rows.collect::<Vec<Result<_>>>())
    };
    meter.map_in_order(inputs, answer, |answers| {
        answers
            .into_iter()
            .try_for_each(|rows| rows?.into_iter().try_for_each(&mut print))
    })
}

/// Counts the graphs on the side if the work is slow to reach their end, for the time left.
fn foresee(graphs: &Graphs, tasks: u64, meter: &Arc<Meter>) {
    let (specs, files, options) = (
        graphs.family.clone(),
        graphs.files.clone(),
        graphs.options.options(),
    );
    let (instances, meter) = (graphs.instances.unwrap_or(1), meter.clone());
    thread::spawn(move || {
        thread::sleep(Duration::from_secs(1));
        if meter.read().total_rows.is_some() {
            return;
        }
        let generated = specs.iter().map(|spec| {
            let points = spec.parse::<Sweep>().ok()?.into_iter();
            Some(
                points
                    .map(|family| if family.is_random() { instances } else { 1 })
                    .fold(0, u64::saturating_add),
            )
        });
        // A pipe can be read only once.
        let read = files.iter().map(|path| {
            let records = (path.is_file() && path.as_os_str() != "-")
                .then(|| format::open(path, &options))?;
            Some(records.ok()?.take_while(Result::is_ok).count() as u64)
        });
        if let Some(count @ 1..) = generated
            .chain(read)
            .try_fold(0u64, |sum, count| sum.checked_add(count?))
        {
            meter.expect(count.saturating_mul(tasks));
        }
    });
}
