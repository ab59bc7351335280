//! The `find` command.

use super::flags::{BudgetArgs, OutputArgs, QuestionArgs};
use super::input::Graphs;
use super::output::rows::{
    THRESHOLD_COLUMNS, list, name, negative_edges, threshold_cells, vertex_list,
};
use super::output::{CoverHint, Table, say};
use crate::error::{Error, Result};
use crate::format::{Input, number};
use crate::graph::Diagonal;
use crate::prove::{Property, Question};
use crate::solve::{Finding, Proof, find_posed, recover_partition};

/// Find a signing with a property, or prove that there is none
///
/// `answer` is `yes`, `no` (both proved) or `unknown` (the budget is spent), and `proof` says what
/// it rests on. `negative_edges` lists the entries to multiply by -1, whatever sign they have in
/// the input. Vertices are named as the input names them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings find invertible --family petersen
  signings find radius --bound 'sqrt(3)' --family hypercube:d=3 --output cube.mtx
  signings find psd --family 'partition:b=[3,1,1,2,2,1]'")]
pub struct Args {
    /// invertible, singular, psd, bounded, radius, ramanujan or ramanujan-upper
    property: Property,

    #[command(flatten)]
    graphs: Graphs,

    #[command(flatten)]
    question: QuestionArgs,

    #[command(flatten)]
    budget: BudgetArgs,

    /// Print the answer without its witnesses; for `invertible`, only a matching is then needed
    #[arg(long, conflicts_with = "output")]
    decide: bool,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<()> {
    let (property, questions) = (args.property, args.question.questions(&[args.property])?);
    if questions.len() > 1 && args.output.is_given() {
        return Err(Error::input(
            "--output holds one matrix, but --bound lists several bounds",
        ));
    }
    let mut witnesses = vec!["negative_edges"];
    if matches!(property, Property::Invertible | Property::Singular) {
        witnesses.extend(["independent_set", "neighbours"]);
    }
    if property == Property::Singular {
        witnesses.push("kernel");
    }
    if args
        .graphs
        .family
        .iter()
        .any(|spec| spec.trim_start().starts_with("partition"))
    {
        witnesses.push("partition");
    }
    if args.decide {
        witnesses.clear();
    }
    let thresholds: &[_] = if property.is_spectral() {
        &THRESHOLD_COLUMNS
    } else {
        &[]
    };
    let mut columns = [&["property", "answer", "proof"], &witnesses[..]].concat();
    // People read the threshold beside the property. In a pipe, the earlier columns keep their places.
    let place = if Table::is_for_people() {
        1
    } else {
        columns.len()
    };
    columns.splice(place..place, thresholds.iter().copied());
    let row = |input: &Input, question: &Question| {
        let all_signed = question.diagonal() == Diagonal::Signed || input.matrix.loops() == 0;
        let mut effort = args.budget.effort(&args.graphs);
        if args.decide && property == Property::Invertible && all_signed {
            effort = effort.with_budget(0);
        }
        let query = question.pose(&input.matrix)?;
        let finding = find_posed(&input.matrix, &query, &effort)?;
        // An empty list of edges is a signing too, so its absence has to be spelt out.
        if finding.proof == Some(Proof::TwoMatching) && !args.decide {
            say(format_args!(
                "{}: an invertible signing exists, but finding it needs a larger --budget",
                input.origin
            ));
        }
        let proof = finding
            .proof
            .map(|proof| proof.to_string())
            .unwrap_or_default();
        let mut cells = vec![property.to_string(), finding.answer.to_string(), proof];
        cells.extend(
            witnesses
                .iter()
                .map(|column| witness(column, input, &finding).unwrap_or_default()),
        );
        cells.splice(
            place..place,
            threshold_cells(question, &query)
                .into_iter()
                .take(thresholds.len()),
        );
        Ok((cells, finding.negative))
    };
    let hint = CoverHint::new(&questions);
    args.output.tabulate(&args.graphs, &columns, |input| {
        hint.see(&input.matrix);
        questions
            .iter()
            .map(|question| row(input, question))
            .collect()
    })
}

fn witness(column: &str, input: &Input, finding: &Finding) -> Option<String> {
    let (labels, negative) = (&input.labels, finding.negative.as_ref());
    Some(match column {
        "negative_edges" if finding.proof == Some(Proof::TwoMatching) => "unknown".into(),
        "negative_edges" => negative_edges(input, negative?),
        "independent_set" => vertex_list(labels, &finding.deficient_set.as_ref()?.vertices),
        "neighbours" => vertex_list(labels, &finding.deficient_set.as_ref()?.neighbours),
        "kernel" => match &finding.kernel {
            Some(kernel) => list(
                kernel
                    .iter()
                    .map(|(v, x)| format!("{}:{x}", name(labels, *v))),
            ),
            None => negative.map(|_| "unknown".into())?,
        },
        _ => {
            let (sets, items) = (
                recover_partition(&input.matrix.signed(negative?))?,
                input.matrix.order() - 2,
            );
            let item =
                |&i: &usize| number::write(&num_traits::Signed::abs(&input.matrix.entry(i, items)));
            let sum = |set: Vec<usize>| {
                if set.is_empty() {
                    "0".into()
                } else {
                    Vec::from_iter(set.iter().map(item)).join("+")
                }
            };
            sets.map(sum).join(" = ")
        }
    })
}
