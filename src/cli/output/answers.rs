//! The loop of every command that asks something of graphs: graphs in, and rows and signings out.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;
use std::{thread, time::Duration};

use csv::StringRecord;

use super::destination::{self, Lines};
use super::hint::CoverHint;
use super::progress::{Progress, Wording, say};
use super::table::Table;
use super::view::View;
use crate::cli::input::{Graphs, Inputs};
use crate::error::{Error, ErrorKind, Result};
use crate::family::Sweep;
use crate::format::{self, Input, Labels, OutputFormat};
use crate::graph::Matrix;
use crate::request::parallel::Meter;
use crate::request::table::form::{Form, Named};
use crate::request::table::row::Subject;
use crate::request::work::Answer;
use crate::request::{Add, Method, Options, Outcome, Reply, Request, Verb, write_matrices};
use crate::solve::Proof;

/// Prints the rows that answer the `options` for each graph, and writes their signings to `output`.
pub fn print_answers(
    mut options: Options,
    graphs: &Graphs,
    output: Option<(&Path, OutputFormat)>,
) -> Result<()> {
    options.settings.design.seed = graphs.seed;
    let request = options.checked()?;
    if let Some(path) = &request.certificate {
        destination::check(path, &graphs.files)?;
        if output.is_some_and(|(other, _)| other == path) {
            return Err(Error::input(
                "--certificate and --output name the same file",
            ));
        }
    }
    let Some((path, format)) = output else {
        return print(&request, graphs, graphs.read()?, None);
    };
    destination::check(path, &graphs.files)?;
    let (mut inputs, mut printed) = (graphs.read()?, Ok(()));
    // The file is written even if the table's reader has gone away.
    let mut print = |inputs, add: Add| {
        printed = print(&request, graphs, inputs, Some(add));
        printed.clone().or_else(|error| match error.kind() {
            ErrorKind::ClosedPipe => Ok(()),
            _ => Err(error),
        })
    };
    let is_listing = matches!(request.verbs[0], Verb::Enumerate { .. });
    let written = if is_listing {
        write_matrices(path, format, |add| print(inputs, add))?
    } else {
        let first = inputs.by_ref().take(2).collect::<Result<Vec<_>>>()?;
        let excess = match (request.verbs.len(), first.len()) {
            (2.., _) => Some("several bounds, properties or objectives are listed"),
            (_, 0) => Some("the input has none"),
            (_, 2..) => Some("the input has several"),
            _ => None,
        };
        if let Some(excess) = excess {
            let message = format!("--output holds one matrix, but {excess}");
            return Err(Error::input(message));
        }
        // No draft lies about while a search goes on, which may be killed.
        let mut found = Vec::new();
        print(
            Box::new(first.into_iter().map(Ok)),
            &mut |matrix, labels| {
                found.push((matrix.clone(), labels.clone()));
                Ok(())
            },
        )?;
        write_matrices(path, format, |add| {
            (found.iter()).try_for_each(|(matrix, labels)| add(matrix, labels))
        })?
    };
    let path = path.display();
    if written == 0 {
        say(format_args!("there is no signing to write to {path}"));
    } else if is_listing && printed.is_err() {
        say(format_args!(
            "warning: the table's reader went away, so {path} ends after signing {written}"
        ));
    }
    printed
}

/// What is printed and written for some replies.
#[derive(Default)]
struct Shown {
    rows: Vec<StringRecord>,
    /// One for each row, or none.
    signed: Vec<(Matrix, Labels)>,
    /// In place of rows, the same as CSV.
    csv: Vec<u8>,
    undecided: usize,
    /// A distribution whose rows are made only as they are printed.
    long: Option<Box<(Subject, Reply)>>,
}

/// A distribution with more rows is long.
const MANY_ROWS: usize = 1000;

fn print(
    request: &Request,
    graphs: &Graphs,
    mut inputs: Inputs,
    mut add: Option<Add>,
) -> Result<()> {
    let is_partition = |spec: &String| spec.trim_start().starts_with("partition");
    let verbs = Vec::from_iter(&request.verbs);
    let mut form = Form::new(&verbs, graphs.family.iter().any(is_partition));
    form.is_for_people = Table::is_for_people();
    let mut view = View::new(request, &form, &mut inputs)?;
    // A lift is a line of graph6, and no table.
    let mut lines = matches!(verbs[0], Verb::Lift { .. }).then(Lines::default);

    let meter = Arc::new(Meter::default());
    let progress = Progress::on_terminal(wording(request), &meter);
    if io::stderr().is_terminal() {
        foresee(graphs, &meter);
    }
    let judged = verbs.iter().filter(|verb| verb.name() != "inspect");
    let hint = CoverHint::new(judged.flat_map(|verb| verb.questions()));
    let (is_written, mut undecided) = (add.is_some(), 0);
    let is_encoded = matches!(verbs[0], Verb::Enumerate { .. }) && Table::is_plain() && !is_written;
    let show = |graph: &Named, mut replies: Vec<Reply>| {
        let (Input { matrix, labels, .. }, mut shown) = (&graph.input, Shown::default());
        hint.see(matrix);
        if let [
            Reply {
                outcome: Outcome::Tally(Answer::Frequencies(rows), _),
                ..
            },
        ] = &replies[..]
            && rows.rows() > MANY_ROWS
        {
            let subject = Subject::new(graph.input.origin.cells().into(), matrix);
            shown.long = replies.pop().map(|reply| (subject, reply).into());
        }
        for reply in &replies {
            match is_encoded {
                true => form.write_csv(request, graph, reply, &mut shown.csv),
                false => shown.rows.append(&mut form.rows(request, graph, reply)),
            }
            shown.undecided += remark(request, &graph.input, reply);
            if is_written {
                let signed = |negative| (matrix.signed(negative), labels.clone());
                shown
                    .signed
                    .extend(reply.signings().into_iter().map(signed));
            }
        }
        shown
    };
    let warn = |warning| say(format_args!("warning: {warning}"));
    let printed = request.census(&mut inputs, &meter, &warn, &show, &mut |shown| {
        undecided += shown.undecided;
        if let Some((subject, reply)) = shown.long.as_deref()
            && let (Some(task), Outcome::Tally(answer, _)) =
                (verbs[reply.verb].task(), &reply.outcome)
        {
            let mut printed = Ok(());
            subject.each_value(task, answer, &mut |cells| {
                if printed.is_ok() {
                    printed = view.print_cells(cells);
                }
            });
            printed?;
        }
        if !shown.csv.is_empty() {
            view.table.encoded(&shown.csv)?;
        }
        let mut signed = shown.signed.iter();
        for row in shown.rows {
            if let Some((add, (matrix, labels))) = add.as_mut().zip(signed.next()) {
                add(matrix, labels)?;
            }
            match &mut lines {
                Some(out) => out.add(format!("{}\n", &row[row.len() - 1]).as_bytes())?,
                None => view.print(row)?,
            }
        }
        Ok(())
    });
    drop(progress);
    let printed = printed.and_then(|()| match &mut lines {
        Some(out) => out.flush(),
        None => view.finish(),
    });
    if undecided > 0 {
        warn(format!(
            "the property is neither proved nor refuted in the rows marked `undecided` ({undecided} of them)"
        ));
    }
    printed
}

/// Tells of a signing that is missing, and counts the classes without a verdict.
fn remark(request: &Request, input: &Input, reply: &Reply) -> usize {
    match (&request.verbs[reply.verb], &reply.outcome) {
        (_, Outcome::Classes(classes, _)) => {
            return classes.iter().filter(|class| class.undecided).count();
        }
        (Verb::Find { decide: false, .. }, Outcome::Finding(finding))
            if finding.proof == Some(Proof::TwoMatching) =>
        {
            say(format_args!(
                "{}: an invertible signing exists, but finding it needs a larger --budget",
                input.origin
            ));
        }
        _ => {}
    }
    0
}

fn wording(request: &Request) -> Wording {
    let verb = &request.verbs[0];
    let seconds = request.budget as f64 * 1e-9 * request.verbs.len() as f64;
    let has_classes = matches!(verb, Verb::Enumerate { .. });
    Wording {
        verb: match verb {
            Verb::Tally(_) if request.settings.method == Method::Sample => "sampling",
            Verb::Tally(_) => "counting",
            Verb::Find { .. } | Verb::Optimize { .. } | Verb::Frustration => "searching",
            Verb::Enumerate { .. } => "listing",
            Verb::Inspect { .. } | Verb::Spectrum(_) | Verb::Canonical => "inspecting",
            Verb::Solvability => "matching",
            Verb::Lift { .. } => "lifting",
        },
        row: "graph",
        has_classes,
        patience: (verb.has_budget() && !has_classes).then_some(seconds),
    }
}

/// Counts the graphs on the side if the work is slow to reach their end, for the time left.
fn foresee(graphs: &Graphs, meter: &Arc<Meter>) {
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
            meter.expect(count);
        }
    });
}
