//! Warnings on questions that are surely not meant. They change no answer.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::matrix_kind::MatrixKind;
use super::parallel::Meter;
use super::pose::Poser;
use super::task::{Method, Settings, Task};
use super::verb::Request;
use crate::algebra::real::Real;
use crate::count::Engine;
use crate::graph::Matrix;
use crate::prove::{Bound, Criterion, Property, Question, Sides, Threshold, cost};

/// The significant digits of a decimal that a program has printed. A longer one is no float.
const PRINTED_DIGITS: std::ops::RangeInclusive<usize> = 9..=17;
/// The modelled microseconds that may go on showing that the last digits of a bound do not matter.
const PATIENCE: u64 = 200_000;
/// The most vertices and edges of a graph on which that is tried.
const LARGEST_TRIED: usize = 100;

/// Proved samples of a sparse matrix of at least this order and these modelled seconds get an offer.
const SLOW: (usize, f64) = (3000, 100.0);

/// The warnings that a request may call for. Each is given once.
pub struct Doubts {
    each: Vec<(Doubt, AtomicBool)>,
    spent: AtomicU64,
}

enum Doubt {
    /// A Ramanujan property, whose bound takes no account of weights.
    Weights(Property),
    /// A bound as it was typed, and the square root that it rounds.
    Root(String, String),
    /// The questions whose bounds may be rounded eigenvalues.
    Eigenvalues(Vec<Rounded>),
    /// So many proved samples of a bound on eigenvalues, which may be slow.
    Proved(u64),
}

struct Rounded {
    question: Question,
    kind: MatrixKind,
    decimal: Decimal,
    is_sampled: bool,
}

impl Doubts {
    pub fn new(request: &Request) -> Self {
        let (mut weights, mut rounded) = (None, Vec::new());
        for verb in &request.verbs {
            let method = verb.task().map(|task| request.settings.method_for(task));
            for question in verb.questions() {
                if let Property::Ramanujan | Property::RamanujanUpper = question.property() {
                    weights.get_or_insert(Doubt::Weights(question.property()));
                }
                let decimal = question.bound().and_then(Decimal::new);
                rounded.extend(decimal.map(|decimal| Rounded {
                    question: question.clone(),
                    kind: verb.matrix(),
                    decimal,
                    is_sampled: method == Some(Method::Sample),
                }));
            }
        }
        // In a fine sweep, some bound is near a square root by chance.
        let is_fine = |pair: &[Rounded]| {
            let gap = (pair[0].decimal.value - pair[1].decimal.value).abs();
            0.0 < gap && gap < 100.0 * pair[0].decimal.unit
        };
        if rounded.windows(2).any(is_fine) {
            rounded.clear();
        }
        let mut each = Vec::from_iter(weights);
        rounded.retain(|Rounded { decimal, .. }| {
            let Some(root) = decimal.rounded_root() else {
                return decimal.is_printed() && !decimal.is_beside_integer();
            };
            if !(each.iter()).any(|doubt| matches!(doubt, Doubt::Root(_, own) if *own == root)) {
                each.push(Doubt::Root(decimal.typed.clone(), root));
            }
            false
        });
        // Many of them are a grid of floats.
        if (1..=4).contains(&rounded.len()) {
            each.push(Doubt::Eigenvalues(rounded));
        }
        let (settings, design) = (&request.settings, request.settings.design);
        let mut tasks = request.verbs.iter().filter_map(|verb| verb.task());
        let is_proved = |task: &Task| {
            let is_bound = task
                .question()
                .is_some_and(|asked| asked.property().is_spectral());
            let has_bins = task
                .quantity()
                .is_some_and(|asked| asked.statistic().has_bins());
            (is_bound || has_bins) && settings.method_for(task) == Method::Sample && !design.lanczos
        };
        if tasks.any(is_proved) {
            each.extend(design.looks().last().copied().map(Doubt::Proved));
        }
        let each = each.into_iter();
        Self {
            each: each.map(|doubt| (doubt, AtomicBool::new(false))).collect(),
            spent: AtomicU64::new(0),
        }
    }

    /// The warnings that this matrix is the first to call for.
    pub fn about(&self, matrix: &Matrix) -> Vec<String> {
        let mut warnings = Vec::new();
        for (doubt, is_over) in self.each.iter().filter(|(_, over)| !over.load(Relaxed)) {
            let warning = match doubt {
                Doubt::Weights(_) if has_unit_entries(matrix) => continue,
                Doubt::Weights(property) => format!(
                    "`{property}` has the bound 2√(Δ−1) of a graph without weights, but some entries \
                     are not ±1; drop the weights with --weight none, or ask `{}` with a bound that fits them",
                    match property {
                        Property::Ramanujan => Property::Radius,
                        _ => Property::Bounded,
                    }
                ),
Doubt::Proved(samples) if !is_slow(matrix, *samples) => continue,
Doubt::Proved(_) => "proved samples of so large a graph can be slow; --lanczos is far faster, and each of its verdicts is wrong with a chance of at most 1e-6".into(),
                Doubt::Root(typed, root) => format!(
                    "the bound {typed} is taken as exactly that decimal, but it looks like {root} \
                     rounded; give --bound '{root}' if that is meant, or else write it as a fraction"
                ),
                Doubt::Eigenvalues(all) => {
                    let doubtful = all.iter().find_map(|own| match self.has_tie(matrix, own) {
                        Some(true) => Some((&own.decimal.typed, "is")),
                        None if !own.is_sampled => Some((&own.decimal.typed, "may be")),
                        _ => None,
                    });
                    let Some((typed, is)) = doubtful else {
                        continue;
                    };
                    format!(
                        "the bound {typed} is taken as exactly that decimal, but it {is} a rounded \
                         eigenvalue, which then lies on either side of it by chance; give the exact \
                         number or one that is clear of it, or else write it as a fraction"
                    )
                }
            };
            if !is_over.swap(true, Relaxed) {
                warnings.push(warning);
            }
        }
        warnings
    }

    /// Whether the value of some signing is within the bound's error of it, if that is quick to tell.
    fn has_tie(&self, matrix: &Matrix, rounded: &Rounded) -> Option<bool> {
        if matrix.order() + matrix.size() > LARGEST_TRIED || self.spent.load(Relaxed) > PATIENCE {
            return None;
        }
        let (question, decimal) = (&rounded.question, &rounded.decimal);
        let count = |end: f64| {
            let bound = BigRational::from_float(end)?.into();
            let near = Question::with_bound(question.property(), bound).ok()?;
            let task = Task {
                matrix: rounded.kind,
                ..near.with_diagonal(question.diagonal()).into()
            };
            let settings = Settings::exact(Engine::Auto);
            let priced = settings.price(&mut Poser::new(matrix), &task).ok()?;
            let cost = priced.cost().min(PATIENCE + 1);
            let is_affordable = self.spent.fetch_add(cost, Relaxed) + cost <= PATIENCE;
            is_affordable.then(|| priced.answer(&Meter::default()).ok())?
        };
        Some(count(decimal.value - decimal.error())? != count(decimal.value + decimal.error())?)
    }
}

fn is_slow(matrix: &Matrix, samples: u64) -> bool {
    let bound = || Criterion::Within(Threshold::at_most(Real::zero(), Sides::Both));
    (SLOW.0..).contains(&matrix.order())
        && matrix.size() < 50 * matrix.order()
        && samples as f64 * cost::verdict(matrix, &bound()) > SLOW.1
}

fn has_unit_entries(matrix: &Matrix) -> bool {
    let unit = matrix.denominator().to_i64();
    let is_unit = |edge| matrix.small_numerator(edge).map(i64::saturating_abs) == unit;
    matrix.is_graph() || unit.is_some() && (0..matrix.size()).all(is_unit)
}

/// A bound that was typed as a plain decimal.
struct Decimal {
    typed: String,
    value: f64,
    /// Significant ones.
    digits: usize,
    /// What the last of them is worth.
    unit: f64,
}

impl Decimal {
    fn new(bound: &Bound) -> Option<Self> {
        let typed = bound.as_typed();
        let (whole, part) = typed.trim_start_matches(['-', '+']).split_once('.')?;
        let (value, part) = (typed.parse().ok()?, part.trim_end_matches('0'));
        let digits = format!("{whole}{part}").trim_start_matches('0').len();
        let unit = libm::exp10(-(part.len() as f64));
        let is_plain = part.bytes().all(|byte| byte.is_ascii_digit());
        (is_plain && part.len() >= 3 && digits <= *PRINTED_DIGITS.end()).then_some(Self {
            typed,
            value,
            digits,
            unit,
        })
    }

    fn is_printed(&self) -> bool {
        PRINTED_DIGITS.contains(&self.digits)
    }

    /// Someone who types 2.999 means to stay below 3. A float that misses 3 has more digits.
    fn is_beside_integer(&self) -> bool {
        self.digits < 15 && (self.value - self.value.round()).abs() <= self.error()
    }

    /// How far it may be from the number that it stands for. A program's last digits are often off.
    fn error(&self) -> f64 {
        match self.is_printed() {
            true => (10.0 * self.unit).max(1e-13 * self.value.abs()),
            false => self.unit,
        }
    }

    /// The number ±√k that it rounds, or with many digits (a ± √k)/2, where that is no accident.
    fn rounded_root(&self) -> Option<String> {
        let shifts = if self.is_printed() { 12 } else { 0 };
        let halves = (1..=shifts).flat_map(|a| [(a, 2.0), (-a, 2.0)]);
        let forms = [(0, 1.0)]
            .into_iter()
            .chain((shifts > 0).then_some((0, 2.0)));
        forms.chain(halves).find_map(|(a, below): (i32, f64)| {
            let (root, error) = (below * self.value - f64::from(a), below * self.error());
            let square = (root * root).round();
            // The share of all decimals of this length that are so near some square root.
            let chance = 4.0 * root.abs() * error;
            let is_whole = square.sqrt().fract() == 0.0;
            let is_near = (square.sqrt() - root.abs()).abs() < error * (1.0 - 1e-6);
            if !is_near || chance > if shifts > 0 { 1e-4 } else { 0.02 } {
                return None;
            }
            let sign = if root < 0.0 { "-" } else { "" };
            match (a, below == 1.0) {
                _ if is_whole && self.digits < 15 => None,
                _ if is_whole => Some(((f64::from(a) + root.round()) / below).to_string()),
                (0, true) => Some(format!("{sign}sqrt({square})")),
                (0, false) => Some(format!("{sign}sqrt({square})/2")),
                _ if root < 0.0 => Some(format!("({a}-sqrt({square}))/2")),
                _ => Some(format!("({a}+sqrt({square}))/2")),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::options::Options;
    use super::*;
    use crate::family::Family;

    fn warnings(property: Property, bounds: &[&str], matrix: &Matrix) -> Vec<String> {
        let options = Options {
            find: vec![property],
            bounds: bounds.iter().map(|text| text.parse().unwrap()).collect(),
            ..Options::default()
        };
        let doubts = Doubts::new(&options.checked().unwrap());
        let first = doubts.about(matrix);
        assert!(doubts.about(matrix).is_empty());
        first
    }

    fn graph(spec: &str) -> Matrix {
        spec.parse::<Family>().unwrap().generate(1, 0).unwrap()
    }

    #[test]
    fn a_rounded_root_is_named() {
        let cube = graph("hypercube:d=3");
        for (bound, root) in [
            ("1.7320508075688772", "'sqrt(3)'"),
            ("2.8284271247461903", "'sqrt(8)'"),
            ("2.828", "'sqrt(8)'"),
            ("-1.4142", "'-sqrt(2)'"),
            ("1.618033988749895", "'(1+sqrt(5))/2'"),
            ("2.9999999999999996", "'3'"),
        ] {
            let said = warnings(Property::Radius, &[bound], &cube);
            assert!(said.len() == 1 && said[0].contains(root), "{said:?}");
        }
    }

    #[test]
    fn a_bound_that_may_be_meant_passes() {
        let cube = graph("hypercube:d=3");
        for bounds in [
            &["2.5"][..],
            &["2.83"],
            &["2.999"],
            &["2.999999999"],
            &["sqrt(3)"],
            &["17320508/10000000"],
            &["2.718281828459045"],
            &["2.3000000000000003"],
            &["1.7320508085688773"],
            &["2.827", "2.828", "2.829"],
        ] {
            assert_eq!(warnings(Property::Radius, bounds, &cube), [""; 0]);
        }
    }

    #[test]
    fn a_rounded_eigenvalue_is_doubted_on_the_graph_that_has_it() {
        // 2 cos(π/7), the radius of a path on 6 vertices.
        let said = |spec| warnings(Property::Radius, &["1.801937736"], &graph(spec));
        assert!(said("path:n=6")[0].contains("it is a rounded eigenvalue"));
        assert!(said("path:n=7").is_empty());
        assert!(said("path:n=700")[0].contains("may be"));
    }

    #[test]
    fn ramanujan_is_doubted_where_an_entry_is_not_one_or_minus_one() {
        for (entries, count) in [([1, -1], 0), ([1, 2], 1), ([-2, -2], 1)] {
            let path = Matrix::from_integers(3, [(0, 1, entries[0]), (1, 2, entries[1])]).unwrap();
            assert_eq!(warnings(Property::Ramanujan, &[], &path).len(), count);
            assert!(warnings(Property::Psd, &[], &path).is_empty());
        }
    }
}
