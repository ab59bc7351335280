//! The named values of every reply, which become the cells of a table or the fields of a Python
//! result. A new column is named in [`columns`], and given its value in [`describe`].

use std::fmt::Display;

use num_bigint::{BigInt, BigUint};
use num_rational::{BigRational, Ratio};
use num_traits::Signed;

use crate::algebra::bareiss::Inertia;
use crate::algebra::spectrum::{Eigenvalue, Spectrum};
use crate::format::signed_graph6;
use crate::graph::Matrix;
use crate::prove::{Enclosure, Property, Question};
use crate::request::matrix_kind::MatrixKind;
use crate::request::reply::{BoundText, Outcome, Reply};
use crate::request::verb::Verb;
use crate::request::work::Answer;
use crate::solve::{Finding, Inspection, Proof, recover_partition};

/// A value. Vertices and edges are those of the matrix that was asked of.
#[derive(Clone, Copy)]
pub enum Field<'a> {
    /// There is none, and a table says so in this word.
    Missing(&'static str),
    Word(&'a dyn Display),
    Truth(bool),
    /// A table leaves it empty unless it is true.
    Mark(bool),
    /// A terminal leaves it empty unless it is true.
    Strict(bool),
    Size(usize),
    Count(&'a BigUint),
    Probability(Ratio<u64>),
    Exact(&'a BigRational),
    Float(f64),
    /// Exactly, as a bound is typed.
    Number(&'a crate::prove::Bound),
    /// A float in the middle of these ends.
    Middle(&'a Enclosure),
    Bound(&'a BoundText),
    BoundValue(&'a BoundText),
    /// Whether each edge is negated.
    Signing(&'a [bool]),
    /// The [`partition`] that this signing stands for.
    Partition(&'a [bool]),
    Vertices(&'a [usize]),
    Edges(&'a [(usize, usize)]),
    /// The entries that are not zero.
    Vector(&'a [(usize, BigInt)]),
    Polynomial(&'a [BigRational]),
    Eigenvalues(&'a [Eigenvalue]),
    Inertia(Inertia),
    Graph(&'a Matrix),
}

use Field::*;

const UNKNOWN: Field = Missing("unknown");

/// Takes the fields of rows, in the order of their columns. It passes over those that it has no
/// use for, and a field that it does not get is empty.
pub trait Rows {
    fn put(&mut self, name: &'static str, field: Field);
    /// With the field `matrix`, which comes last.
    fn end_row(&mut self, matrix: MatrixKind);
}

const SPECTRUM: [&str; 5] = ["charpoly", "eigenvalues", "positive", "zero", "negative"];

/// The columns that tell how a file was read, which end the rows of `inspect`.
#[rustfmt::skip]
pub const READING: [&str; 5] = ["format", "header", "columns_used", "columns_dropped", "numbering"];

/// Each column that a verb of this name may have, after those of the graph, and whether this verb
/// has it. Tallies have their columns in `row`.
pub fn columns(verb: &Verb, has_partition: bool) -> Vec<(&'static str, bool)> {
    let property = verb.question().map(Question::property);
    let is_spectral = property.is_some_and(Property::is_spectral);
    let bound = (&["bound", "bound_value", "strict"][..], is_spectral);
    #[rustfmt::skip]
    let groups: &[(&[&str], bool)] = match *verb {
        Verb::Tally(_) => &[],
        Verb::Find { decide, .. } => &[
            (&["property", "answer", "proof"], true),
            (&["negative_edges"], !decide),
            (&["independent_set", "neighbours"], !decide && !is_spectral),
            (&["kernel"], !decide && property == Some(Property::Singular)),
            (&["partition"], !decide && has_partition),
            bound,
            (&["matrix"], true),
        ],
        Verb::Optimize { .. } => &[(&[
            "objective", "value_low", "value_high", "optimal", "negative_edges",
            "value_exact", "command", "matrix",
        ], true)],
        Verb::Enumerate { spectrum, frustration, .. } => &[
            bound,
            (&["negative_edges", "signings"], true),
            (&["undecided"], property.is_some()),
            (&["frustration"], frustration),
            (&SPECTRUM, spectrum),
            (&["matrix"], verb.matrix() != MatrixKind::Adjacency),
        ],
        Verb::Inspect { strict, .. } => &[
            (&[
                "determinant", "rank", "positive", "zero", "negative",
                "smallest_low", "smallest_high", "largest_low", "largest_high",
                "invertible", "psd", "ramanujan", "ramanujan_upper", "balanced", "bipartite",
                "components", "loops", "negative_entries", "min_degree", "max_degree", "deficiency",
            ], true),
            (&["bounded", "radius", "bound", "bound_value"], is_spectral),
            (&["strict"], is_spectral || strict),
            (&READING, true),
            (&["matrix"], true),
        ],
        Verb::Spectrum(_) => &[(&SPECTRUM, true), (&["matrix"], true)],
        Verb::Canonical => &[(&["canonical", "automorphisms", "sign_symmetric"], true)],
        Verb::Frustration => &[(&[
            "frustration_low", "frustration_high", "optimal", "switched", "frustrated_edges",
        ], true)],
        Verb::Solvability => &[(&["deficiency", "index", "added_edges"], true)],
        Verb::Lift { .. } => &[(&["lift"], true)],
    };
    let mut columns = Vec::new();
    for &(names, is_had) in groups {
        columns.extend(names.iter().map(|&name| (name, is_had)));
    }
    columns
}

/// Hands over the rows of a reply to `verb`. A distribution has one, without its values.
pub fn describe(verb: &Verb, reply: &Reply, rows: &mut dyn Rows) {
    let (question, bound) = (verb.question(), reply.bound.as_deref());
    let is_strict = question.is_some_and(Question::is_strict);
    if let (Verb::Tally(_) | Verb::Find { .. }, Some(question)) = (verb, question) {
        rows.put("property", Word(&question.property()));
        rows.put("diagonal", Word(&question.diagonal()));
    }
    match (&reply.outcome, verb) {
        (Outcome::Tally(answer, threshold), Verb::Tally(task)) => {
            if let Some(quantity) = task.quantity() {
                rows.put("statistic", Word(&quantity.statistic()));
                rows.put("diagonal", Word(&quantity.diagonal()));
            }
            let posed = question.zip(threshold.as_ref());
            let bound = posed.map(|(question, t)| BoundText::new(question, t));
            put_bound(bound.as_ref(), is_strict, rows);
            put_tally(answer, task.negative, rows);
        }
        (Outcome::Finding(finding), Verb::Find { question, .. }) => {
            put_finding(finding, question.property(), rows);
            put_bound(bound, is_strict, rows);
        }
        (Outcome::Optimum(best), Verb::Optimize { objective, .. }) => {
            rows.put("objective", Word(objective));
            rows.put("value", Middle(&best.value));
            rows.put("value_low", Exact(&best.value.low));
            rows.put("value_high", Exact(&best.value.high));
            rows.put("optimal", Truth(best.optimal));
            rows.put("negative_edges", Signing(&best.negative));
            rows.put(
                "value_exact",
                best.value_exact.as_ref().map_or(UNKNOWN, Number),
            );
            rows.put("command", Word(&verb.name()));
        }
        (Outcome::Classes(classes, facts), _) => {
            for (at, class) in classes.iter().enumerate() {
                if bound.is_some() {
                    put_bound(bound, is_strict, rows);
                }
                rows.put("negative_edges", Signing(&class.negative));
                rows.put("signings", Count(&class.signings));
                rows.put("undecided", Mark(class.undecided));
                if let Some(index) = facts.indices.get(at) {
                    rows.put("frustration", index.map_or(UNKNOWN, Size));
                }
                if let Some(spectrum) = facts.spectra.get(at) {
                    put_spectrum(spectrum, rows);
                }
                rows.end_row(verb.matrix());
            }
            return;
        }
        (Outcome::Inspection(facts, within), Verb::Inspect { strict, .. }) => {
            put_inspection(facts, verb.matrix(), rows);
            for (name, verdict) in ["bounded", "radius"]
                .into_iter()
                .zip(within.iter().flatten())
            {
                rows.put(name, verdict.map_or(UNKNOWN, Truth));
            }
            put_bound(bound, *strict, rows);
        }
        (Outcome::Spectrum(spectrum), _) => put_spectrum(spectrum, rows),
        (Outcome::Canonical(found), _) => {
            rows.put("canonical", Word(&signed_graph6(&found.matrix)));
            rows.put("automorphisms", Count(&found.automorphisms));
            rows.put("sign_symmetric", Truth(found.sign_symmetric));
        }
        (Outcome::Frustration(found), _) => {
            rows.put("frustration_low", Size(found.low));
            rows.put("frustration_high", Size(found.high));
            rows.put("optimal", Truth(found.index().is_some()));
            rows.put("switched", Vertices(&found.switched));
            rows.put("frustrated_edges", Edges(&found.frustrated_edges));
            rows.put("negative_edges", Signing(&found.negative));
        }
        (Outcome::Solvability(found), _) => {
            rows.put("deficiency", Size(found.deficiency));
            rows.put("index", found.index().map_or(Missing("none"), Size));
            if let Some(edges) = &found.added_edges {
                rows.put("added_edges", Edges(edges));
            }
        }
        (Outcome::Lift(lifted), _) => rows.put("lift", Graph(lifted)),
        _ => unreachable!("a reply is of its verb's kind"),
    }
    rows.end_row(verb.matrix());
}

fn put_bound(bound: Option<&BoundText>, is_strict: bool, rows: &mut dyn Rows) {
    if let Some(bound) = bound {
        rows.put("bound", Bound(bound));
        rows.put("bound_value", BoundValue(bound));
    }
    rows.put("strict", Strict(is_strict));
}

fn put_tally(answer: &Answer, negative: Ratio<u64>, rows: &mut dyn Rows) {
    let mut counts = |count, total, undecided| {
        rows.put("count", Count(count));
        rows.put("total", Count(total));
        rows.put("undecided", Count(undecided));
    };
    match answer {
        Answer::Count(exact) => counts(&exact.count, &exact.total, &exact.undecided),
        Answer::Estimate(estimate, confidence) => {
            let found = [estimate.hits, estimate.samples, estimate.undecided].map(BigUint::from);
            counts(&found[0], &found[1], &found[2]);
            rows.put("negative", Probability(negative));
            rows.put("ci_low", Float(estimate.low));
            rows.put("ci_high", Float(estimate.high));
            rows.put("confidence", Float(*confidence));
            rows.put("certified", Truth(estimate.certified));
        }
        Answer::Frequencies(values) => {
            rows.put("total", Count(&values.total()));
            rows.put("certified", Truth(true));
        }
        Answer::Estimates(values, confidence) => {
            let is_certified = values.iter().all(|(_, estimate)| estimate.certified);
            rows.put("total", Count(&values[0].1.samples.into()));
            rows.put("confidence", Float(*confidence));
            rows.put("certified", Truth(is_certified));
        }
    }
}

fn put_finding(finding: &Finding, property: Property, rows: &mut dyn Rows) {
    rows.put("answer", Word(&finding.answer));
    if let Some(proof) = &finding.proof {
        rows.put("proof", Word(proof));
    }
    if let Some(negative) = &finding.negative {
        rows.put("negative_edges", Signing(negative));
    } else if finding.proof == Some(Proof::TwoMatching) {
        // An empty list of edges is a signing too, so its absence has to be spelt out.
        rows.put("negative_edges", UNKNOWN);
    }
    if let Some(set) = &finding.deficient_set {
        rows.put("independent_set", Vertices(&set.vertices));
        rows.put("neighbours", Vertices(&set.neighbours));
    }
    if let Some(kernel) = &finding.kernel {
        rows.put("kernel", Vector(kernel));
    } else if property == Property::Singular && finding.negative.is_some() {
        rows.put("kernel", UNKNOWN);
    }
    if let Some(negative) = &finding.negative {
        rows.put("partition", Partition(negative));
    }
}

fn put_spectrum(spectrum: &Spectrum, rows: &mut dyn Rows) {
    rows.put("charpoly", Polynomial(&spectrum.charpoly));
    rows.put("eigenvalues", Eigenvalues(&spectrum.eigenvalues));
    put_inertia(Some(spectrum.inertia), rows);
}

fn put_inertia(inertia: Option<Inertia>, rows: &mut dyn Rows) {
    let counts = inertia.map(|own| [own.positive, own.zero, own.negative]);
    for (at, name) in ["positive", "zero", "negative"].into_iter().enumerate() {
        rows.put(name, counts.map_or(UNKNOWN, |counts| Size(counts[at])));
    }
    rows.put("inertia", inertia.map_or(UNKNOWN, Field::Inertia));
}

fn put_inspection(facts: &Inspection, kind: MatrixKind, rows: &mut dyn Rows) {
    let determinant = facts.determinant.as_ref();
    rows.put("determinant", determinant.map_or(UNKNOWN, Exact));
    rows.put("rank", facts.rank.map_or(UNKNOWN, Size));
    put_inertia(facts.inertia, rows);
    for (low, high, ends) in [
        ("smallest_low", "smallest_high", &facts.smallest),
        ("largest_low", "largest_high", &facts.largest),
    ] {
        if let Some(ends) = ends {
            rows.put(low, Exact(&ends.low));
            rows.put(high, Exact(&ends.high));
        }
    }
    let verdict = |holds: Option<bool>| holds.map_or(UNKNOWN, Truth);
    rows.put("invertible", verdict(facts.invertible));
    rows.put("psd", verdict(facts.psd));
    if kind == MatrixKind::Adjacency {
        rows.put("ramanujan", verdict(facts.ramanujan));
        rows.put("ramanujan_upper", verdict(facts.ramanujan_upper));
    }
    rows.put("balanced", Truth(facts.balanced));
    rows.put("bipartite", Truth(facts.bipartite));
    rows.put("components", Size(facts.components));
    rows.put("loops", Size(facts.loops));
    rows.put("negative_entries", Size(facts.negative_entries));
    rows.put("min_degree", Size(facts.min_degree));
    rows.put("max_degree", Size(facts.max_degree));
    rows.put("deficiency", Size(facts.deficiency));
}

/// The two lists of equal sum, if this is a signing of a partition family's matrix.
pub fn partition(matrix: &Matrix, negative: &[bool]) -> Option<[Vec<BigRational>; 2]> {
    let item = |i| matrix.entry(i, matrix.order() - 2).abs();
    let sets = recover_partition(&matrix.signed(negative))?;
    Some(sets.map(|set| set.into_iter().map(item).collect()))
}
