//! Which claim an answer makes, and its lines.

use std::fmt::{Display, Write as _};
use std::io;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::leaf::Surd;
use super::plan;
use super::tree::{self, Failure, Piece};
use crate::algebra::real::Real;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{self, Criterion, Query, Question, Rounded, Sides, Threshold};
use crate::solve::effort::Effort;
use crate::solve::finding::{Answer, Finding};
use crate::solve::objective::Objective;
use crate::solve::optimum::Minimum;
use crate::solve::routes::REGROWN;

/// A tree may take this many times the budget of its search.
const BUDGET: u64 = 20;

/// A longer tree is not kept, but grown again as it is written.
const MAX_KEPT_BYTES: usize = 1 << 25;

/// A rational stands for a bound at the first of these distances, as powers of 1/10, that will do.
const DIGITS: [u32; 3] = [9, 15, 30];

/// A proof of an answer, in a form that `scripts/check_certificate.py` checks by itself.
#[derive(Debug, Clone)]
pub struct Certificate {
    /// The first line, without its closing brace.
    header: String,
    tree: Lines,
}

#[derive(Debug, Clone)]
enum Lines {
    Kept(String),
    Regrown(Box<(Piece, Threshold, Surd)>),
}

impl Certificate {
    /// Writes it as JSON Lines. The certificates of many matrices may follow one another in a file.
    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        self.write_with("", out)
    }

    /// `keys` go at the end of the first line, each after a comma.
    #[doc(hidden)]
    pub fn write_with(&self, keys: &str, out: &mut dyn io::Write) -> io::Result<()> {
        writeln!(out, "{}{keys}}}", self.header)?;
        match &self.tree {
            Lines::Kept(lines) => out.write_all(lines.as_bytes()),
            Lines::Regrown(parts) => {
                let mut written = Ok(());
                let sink = &mut |line: &str| {
                    written = out.write_all(line.as_bytes());
                    written.is_ok()
                };
                let grown = grow(parts, sink, &mut Budget::unlimited());
                debug_assert!(grown.is_ok() || written.is_err());
                written
            }
        }
    }

    fn new(claim: &str, matrix: &Matrix, diagonal: Diagonal) -> Self {
        let entry = |(u, v)| format!("[{u},{v},\"{}\"]", matrix.entry(u, v));
        let (n, entries) = (matrix.order(), list(matrix.edges().map(entry)));
        Self {
            header: format!(
                r#"{{"certificate":1,"claim":"{claim}","n":{n},"entries":{entries},"diagonal":"{diagonal}""#
            ),
            tree: Lines::Kept(String::new()),
        }
    }

    fn with(mut self, key: &str, value: impl Display) -> Self {
        let _ = write!(self.header, ",\"{key}\":{value}");
        self
    }

    fn with_signing(self, negative: &[bool]) -> Self {
        self.with(
            "negative",
            list((0..negative.len()).filter(|&edge| negative[edge])),
        )
    }

    fn with_bound(
        self,
        sides: Sides,
        Surd {
            sign,
            square,
            strict,
        }: &Surd,
    ) -> Self {
        let sides = match sides {
            Sides::Upper => "\"upper\"",
            Sides::Lower => "\"lower\"",
            Sides::Both => "\"both\"",
        };
        let bound = format_args!(r#"{{"sign":{sign},"square":"{square}"}}"#);
        self.with("sides", sides)
            .with("bound", bound)
            .with("strict", strict)
    }
}

fn list(items: impl Iterator<Item = impl Display>) -> String {
    format!(
        "[{}]",
        Vec::from_iter(items.map(|item| item.to_string())).join(",")
    )
}

fn none(reason: &str) -> Error {
    Error::failure(format!("there is no certificate, because {reason}"))
}

/// A certificate of what [`find`](crate::api::find) answered to this question on this matrix.
///
/// Fails, with the reason, where the answer has none: a tie with an irrational bound, a search
/// through determinants, or a tree that would take over twenty times the budget.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Effort, Matrix, Property, Question, certify, find};
/// let triangle = Matrix::from_edges(3, [(0, 1), (1, 2), (0, 2)])?;
/// let (question, effort) = (Question::with_bound(Property::Radius, "sqrt(3)".parse()?)?, Effort::default());
/// let mut file = Vec::new();
/// certify(&triangle, &question, &find(&triangle, &question, &effort)?, &effort)?.write(&mut file)?;
/// assert!(file.starts_with(br#"{"certificate":1,"claim":"none-within""#));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn certify(
    matrix: &Matrix,
    question: &Question,
    finding: &Finding,
    effort: &Effort,
) -> Result<Certificate> {
    certify_posed(matrix, &question.pose(matrix)?, finding, effort)
}

/// [`certify`], for a caller that has settled the threshold.
pub fn certify_posed(
    matrix: &Matrix,
    query: &Query,
    finding: &Finding,
    effort: &Effort,
) -> Result<Certificate> {
    let (diagonal, set) = (query.diagonal, finding.deficient_set.as_ref());
    let new = |claim| Certificate::new(claim, matrix, diagonal);
    match (&query.criterion, &finding.negative, finding.answer) {
        (.., Answer::Unknown) => Err(none("the budget did not settle the answer")),
        (Criterion::Invertible, Some(negative), _) => Ok(new("invertible").with_signing(negative)),
        (Criterion::Singular, Some(negative), _) => Ok(new("singular").with_signing(negative)),
        (Criterion::Within(threshold), Some(negative), _) => {
            Ok(within(matrix, diagonal, threshold, negative, effort))
        }
        (.., Answer::Yes) => Err(none("no signing was looked for within the budget")),
        (Criterion::Within(threshold), ..) => none_within(matrix, diagonal, threshold, effort),
        _ => match set {
            Some(set) => Ok(new("none-invertible").with("independent", list(set.vertices.iter()))),
            None => Err(none(
                "this answer rests on the determinants of all signings",
            )),
        },
    }
}

/// A certificate of what [`minimize`](crate::api::minimize) gave for this matrix: that its signing
/// has at most the value's upper end and, if it is optimal, that none is 10^-8 below the lower end.
///
/// Fails, with the reason, for an objective that is no eigenvalue, and where the tree would take over
/// twenty times the budget.
pub fn certify_minimum(
    matrix: &Matrix,
    objective: Objective,
    diagonal: Diagonal,
    minimum: &Minimum,
    effort: &Effort,
) -> Result<Certificate> {
    let sides = objective
        .sides()
        .ok_or_else(|| none("the objective is no eigenvalue"))?;
    let at_most = |t: BigRational| Threshold::at_most(t.into(), sides);
    if !minimum.optimal || matrix.order() == 0 {
        return Ok(within(
            matrix,
            diagonal,
            &at_most(minimum.value.high.clone()),
            &minimum.negative,
            effort,
        ));
    }
    // The gap is also small beside the value, however small that is.
    let low = &minimum.value.low;
    let mut gap = BigRational::new(5.into(), 1_000_000_000.into());
    while !low.is_zero() && &gap * BigInt::from(100_000_000) > low.abs() {
        gap /= BigInt::from(10);
    }
    let proof = none_within(matrix, diagonal, &at_most(low - gap), effort)?;
    Ok(proof
        .with_signing(&minimum.negative)
        .with("upper", format_args!("\"{}\"", minimum.value.high)))
}

/// The threshold as the format has bounds, if it is one of those.
fn as_surd(threshold: &Threshold) -> Option<Surd> {
    let (coefficient, radicand) = threshold.t.as_surd()?;
    Some(Surd {
        sign: if coefficient.is_negative() { -1 } else { 1 },
        square: coefficient * coefficient * radicand,
        strict: threshold.strict,
    })
}

/// The claim with a decimal just below t in its place, and with one just above.
fn rational_neighbours(threshold: &Threshold, digits: u32) -> [Threshold; 2] {
    let unit = BigInt::from(10).pow(digits);
    threshold.t.ends(&unit, 0).map(|end| Threshold {
        t: Real::from(BigRational::new(end, unit.clone())),
        ..threshold.detached()
    })
}

/// Where a signing ties with a bound that the format lacks, the claim is the weaker one just above.
fn within(
    matrix: &Matrix,
    diagonal: Diagonal,
    threshold: &Threshold,
    negative: &[bool],
    effort: &Effort,
) -> Certificate {
    let bound = as_surd(threshold).or_else(|| {
        let (signed, budget) = (matrix.signed(negative), &mut effort.checking_budget(matrix));
        let mut below = DIGITS
            .into_iter()
            .map(|digits| rational_neighbours(threshold, digits)[0].clone());
        let met = below.find(|below| {
            prove::holds(&signed, &Criterion::Within(below.clone()), budget) == Ok(true)
        });
        as_surd(&met.unwrap_or_else(|| rational_neighbours(threshold, DIGITS[2])[1].clone()))
    });
    let bound = &bound.expect("a rational is a surd");
    Certificate::new("within", matrix, diagonal)
        .with_bound(threshold.sides, bound)
        .with_signing(negative)
}

fn none_within(
    matrix: &Matrix,
    diagonal: Diagonal,
    threshold: &Threshold,
    effort: &Effort,
) -> Result<Certificate> {
    let budget = &mut Budget(effort.checking_budget(matrix).0.saturating_mul(BUDGET));
    let thresholds = match as_surd(threshold) {
        Some(_) => vec![threshold.detached()],
        None => {
            Vec::from_iter(DIGITS.map(|digits| rational_neighbours(threshold, digits)[1].clone()))
        }
    };
    for threshold in thresholds {
        let bound = as_surd(&threshold).expect("a rational is a surd");
        let attempt = plan::piece(matrix, &threshold, diagonal, effort, budget).and_then(|piece| {
            let (parts, mut lines) = ((piece, threshold, bound), String::new());
            let keep = &mut |line: &str| {
                if lines.len() <= MAX_KEPT_BYTES {
                    lines.push_str(line);
                }
                true
            };
            grow(&parts, keep, budget).map(|()| (parts, lines))
        });
        let (parts, lines) = match attempt {
            Ok(grown) => grown,
            Err(Failure::Tie) => continue,
            Err(_) => return Err(none("its tree would be too large for the budget")),
        };
        let (piece, threshold, bound) = &parts;
        let forest = piece.edges.iter().zip(&piece.factors);
        let forest = forest.filter(|&(&edge, &factor)| factor == 1 && !matrix.is_loop(edge));
        let proof =
            Certificate::new("none-within", matrix, diagonal).with_bound(threshold.sides, bound);
        let proof = proof.with("forest", list(forest.map(|(edge, _)| edge)));
        let tree = match REGROWN.is_taken(lines.len() > MAX_KEPT_BYTES) {
            true => Lines::Regrown(parts.into()),
            false => Lines::Kept(lines),
        };
        return Ok(Certificate { tree, ..proof });
    }
    Err(none(
        "some signing ties with the bound, which is irrational, or lies too near it for an integer vector",
    ))
}

fn grow(
    (piece, threshold, bound): &(Piece, Threshold, Surd),
    sink: &mut dyn FnMut(&str) -> bool,
    budget: &mut Budget,
) -> Result<(), Failure> {
    let rounded = Rounded::new(&piece.part.matrix, threshold.sides);
    // No value is so far from 0, and an infinite t would spoil the elimination.
    let reach = 2.0 * rounded.reach();
    let t = rounded.doubles(&threshold.t)[1].clamp(-reach, reach);
    tree::write(piece, (&rounded, t), bound, sink, budget)
}
