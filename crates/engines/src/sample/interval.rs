//! Clopper–Pearson intervals, in O(√n) steps and to about twelve digits at any count.
//!
//! The binomial tail is summed from its largest term, which is computed in saddle-point form
//! (C. Loader's method) because differences of ln Γ lose most digits at n = 10^9. Only `libm` and
//! correctly rounded operations are used, so every CPU gives the same bits.

use std::f64::consts::TAU;

use libm::{exp, expm1, lgamma, log, log1p};

/// The interval that misses the true fraction with probability at most `risk`, half on each side.
pub fn clopper_pearson(hits: u64, samples: u64, risk: f64) -> (f64, f64) {
    let (low, _) = lower_end(hits, samples, risk / 2.0);
    let (_, high) = lower_end(samples - hits, samples, risk / 2.0);
    (low, high)
}

/// The interval for one of any number of values, which has `hits` > 0 and may have been picked for that.
///
/// A value of probability p is given the risk p·`risk`, and these add up to `risk`. So all such
/// intervals hold at once, except with that probability. The unknown p is replaced by what is proved
/// below it: first by P(X ≥ k) ≤ (np)^k/k!, and then by each lower end in turn.
pub fn among_unknown(hits: u64, samples: u64, risk: f64) -> (f64, f64) {
    let (k, n, tail) = (hits as f64, samples as f64, risk / 2.0);
    let (_, high) = lower_end(samples - hits, samples, tail * k / n);
    if hits < 2 {
        return (0.0, high);
    }
    let first = exp((log(tail) + lgamma(k + 1.0) - k * log(n)) / (k - 1.0));
    let low = (0..3).fold(first, |low, _| lower_end(hits, samples, tail * low).0);
    (low, high)
}

/// The p at which `k` or more hits of `n` have probability `tail` ≤ 1/2, and 1 − p.
fn lower_end(k: u64, n: u64, tail: f64) -> (f64, f64) {
    if k == 0 {
        return (0.0, 1.0);
    }
    if k == n {
        let log_p = log(tail) / n as f64;
        return (exp(log_p), -expm1(log_p));
    }
    // The tail's logarithm is concave in the log-odds, so Newton's method steps to the left of the
    // root and then climbs to it. It never returns to k/n, so the terms summed always decrease.
    let (k, n) = (k as f64, n as f64);
    let mut odds = k / (n - k);
    for _ in 0..100 {
        let (p, q) = (odds / (1.0 + odds), 1.0 / (1.0 + odds));
        let ratio = tail_over_first_term(k, n, odds);
        let step = (log(tail / ratio) - log_term(k, n, p, q)) * ratio / (k * q);
        odds *= exp(step);
        if step.abs() < 1e-14 {
            break;
        }
    }
    (odds / (1.0 + odds), 1.0 / (1.0 + odds))
}

/// P(X ≥ k) / P(X = k).
fn tail_over_first_term(mut k: f64, n: f64, odds: f64) -> f64 {
    let (mut sum, mut term) = (0.0, 1.0);
    while sum + term > sum {
        sum += term;
        term *= odds * (n - k) / (k + 1.0);
        k += 1.0;
    }
    sum
}

/// ln P(X = k), for 0 < k < n.
fn log_term(k: f64, n: f64, p: f64, q: f64) -> f64 {
    let stirling = stirling_error(n) - stirling_error(k) - stirling_error(n - k);
    stirling - deviance(k, n * p) - deviance(n - k, n * q) - 0.5 * log(TAU * k * (n - k) / n)
}

/// ln n! less Stirling's approximation of it.
fn stirling_error(n: f64) -> f64 {
    if n < 30.0 {
        return lgamma(n + 1.0) - n * log(n) + n - 0.5 * log(TAU * n);
    }
    let x = 1.0 / (n * n);
    (1.0 / 12.0 - x * (1.0 / 360.0 - x * (1.0 / 1260.0 - x / 1680.0))) / n
}

/// k·ln(k / mean) + mean − k.
fn deviance(k: f64, mean: f64) -> f64 {
    k * log1p((k - mean) / mean) - (k - mean)
}

#[cfg(test)]
mod tests {
    use statrs::function::beta::beta_reg;

    use super::*;

    #[test]
    fn matches_the_reference_table() {
        let rows = include_str!("../../../../tests/data/clopper-pearson.csv").lines();
        for row in rows.skip(1) {
            let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
            let (low, high) = clopper_pearson(cells[0] as u64, cells[1] as u64, 1.0 - cells[2]);
            for (found, expected) in [(low, cells[3]), (high, cells[4])] {
                // The table's smallest ends have only eight right digits: see the next test.
                let slack = (1e-11 * expected).max(1e-16).min(1e-7 * expected);
                assert!((found - expected).abs() <= slack, "{row}: {found}");
            }
        }
    }

    #[test]
    fn one_hit_in_a_billion_solves_the_closed_form() {
        let (_, p) = clopper_pearson(1, 1_000_000_000, 0.05);
        let at_most_one = exp(1e9 * log1p(-p)) * (1.0 + 1e9 * p / (1.0 - p));
        assert!((at_most_one - 0.025).abs() < 1e-14);
    }

    #[test]
    fn each_end_is_a_beta_quantile() {
        for n in [1, 2, 7, 29, 30, 31, 200] {
            for k in 1..=n {
                for risk in [0.999, 0.05, 1e-15] {
                    let (low, _) = clopper_pearson(k, n, risk);
                    let tail = beta_reg(k as f64, (n - k + 1) as f64, low);
                    // statrs rounds an argument below about 1e-15 to zero.
                    assert!(
                        low < 1e-14 || (2.0 * tail / risk - 1.0).abs() < 1e-9,
                        "{k} of {n}"
                    );
                }
            }
        }
    }

    #[test]
    fn extremes_give_ordered_ends() {
        let n = 1_000_000_000_000_000;
        for k in [0, 1, 2, 1_000_000, n - 1_000_000, n - 1, n] {
            for risk in [1.0, 0.05, 1e-18] {
                let (low, high) = clopper_pearson(k, n, risk);
                let fraction = k as f64 / n as f64;
                assert!(0.0 <= low && low <= fraction, "{k} at {risk}: {low}");
                assert!(fraction <= high && high <= 1.0, "{k} at {risk}: {high}");
            }
        }
    }
}
