//! The interval for the mean fraction of several graphs, with its confidence guaranteed.
//!
//! `betting` bounds the mean of the fractions from below, and that of their gaps to 1. It needs
//! numbers that are independent and unbiased, and a sampled fraction can fail to be either:
//!
//! - A graph that comes again gets the same signings again.
//! - A sample that stops at a `width` has a biased fraction.
//!
//! So there are two intervals. The *direct* one takes fractions as they are, except that a graph's
//! repeats count as 0 for the lower end and as 1 for the upper, which is no better than any fresh
//! sample of it. The *guarded* one takes the ends of a very sure interval of each row in place of its
//! fraction, and holds however the rows were sampled. The two share the risk, in parts that the config
//! fixes before any graph is seen, so the mean lies in both at the stated confidence.

use std::collections::HashSet;

use sha2::{Digest, Sha256};

use super::betting::Bets;
use crate::request::table::number::{Wide, rounded_down, rounded_up};
use crate::request::{Method, Settings};
use crate::sample::clopper_pearson;

/// The guarded interval's part of the risk, where the direct one is valid too.
const GUARDED_PART: f64 = 0.1;
/// It allows for this share of all graphs to have a sample whose own interval misses,
const MISLED: f64 = 1e-3;
/// and spends this part of its risk on the share being greater.
const MISLED_PART: f64 = 0.2;

/// Bets on the fractions, and on their gaps to 1.
type Sides = [Bets; 2];

pub struct MeanInterval {
    direct: Sides,
    guarded: Sides,
    /// The chance that one end of each may be wrong.
    direct_risk: f64,
    guarded_risk: f64,
    /// How often a sample may have been looked at before it stopped.
    looks: usize,
    /// The start of the SHA-256 of each sampled graph. A chance agreement only widens the interval.
    sampled: HashSet<u64>,
    has_repeats: bool,
    /// The greatest chance that a sample is wrongly said to hold.
    pub verdict_error: f64,
}

impl MeanInterval {
    pub fn new(settings: &Settings) -> Self {
        let looks = settings.design.looks().len();
        let guarded_part = match settings.method {
            Method::Exact => 0.0,
            _ if looks > 1 => 1.0,
            _ => GUARDED_PART,
        };
        // The confidence may have been rounded down on its way to a double.
        let risk = (1.0 - settings.design.confidence - f64::EPSILON / 4.0) / 2.0;
        Self {
            direct: Sides::default(),
            guarded: Sides::default(),
            direct_risk: risk * (1.0 - guarded_part),
            guarded_risk: risk * guarded_part,
            looks,
            sampled: HashSet::new(),
            has_repeats: false,
            verdict_error: 0.0,
        }
    }

    /// `sides` are the fractions of signings that are proved to have the property, and to lack it.
    pub fn add_exact(&mut self, sides: [Wide; 2]) {
        add(&mut self.direct, sides);
        add(&mut self.guarded, sides);
    }

    /// `graph` is any text that tells the graph from others. A sample that is neither a hit nor a miss
    /// is undecided, and counts against both ends.
    pub fn add_sample(&mut self, graph: &str, [hits, misses]: [u64; 2], samples: u64) {
        let start = Sha256::digest(graph)[..8].try_into().expect("eight bytes");
        let is_new = self.sampled.insert(u64::from_le_bytes(start));
        self.has_repeats |= !is_new;
        let parts = [hits, misses].map(|part| if is_new { part } else { 0 });
        add(
            &mut self.direct,
            parts.map(|part| (part as f64 / samples as f64).into()),
        );
        // By Markov's inequality, the share misled exceeds `MISLED` with probability ≤ tail / `MISLED`.
        let tail = MISLED * MISLED_PART * self.guarded_risk;
        let ends = |hits| clopper_pearson(hits, samples, 2.0 * tail / self.looks as f64);
        let (low, mut high) = ends(hits);
        if hits + misses < samples {
            (_, high) = ends(samples - misses);
        }
        add(&mut self.guarded, [low, 1.0 - high].map(Wide::from));
    }

    /// The cells `ci_low` and `ci_high`.
    pub fn ends(&self) -> [String; 2] {
        let [low, gap] = [0, 1].map(|side| self.lower_bound(side));
        let low = match self.verdict_error {
            0.0 => low,
            error => (low.mantissa_at(0) - error).max(0.0).into(),
        };
        [
            rounded_down(low),
            rounded_up(1.0 - gap.mantissa_at(0) * (1.0 - 1e-15)),
        ]
    }

    fn lower_bound(&self, side: usize) -> Wide {
        let direct = match self.direct_risk {
            0.0 => 0.0.into(),
            risk => self.direct[side].lower_bound(risk),
        };
        // Without repeats the direct interval is the narrower, and either alone is valid.
        if self.direct_risk > 0.0 && !self.has_repeats {
            return direct;
        }
        let guarded = self.guarded[side].lower_bound((1.0 - MISLED_PART) * self.guarded_risk);
        match guarded.mantissa_at(0) - MISLED {
            guarded if guarded > direct.mantissa_at(0) => guarded.into(),
            _ => direct,
        }
    }
}

fn add(sides: &mut Sides, numbers: [Wide; 2]) {
    for (bets, number) in sides.iter_mut().zip(numbers) {
        bets.add(number);
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::sample::Design;
    use crate::testing::cases;

    fn start(samples: u64, width: Option<f64>) -> MeanInterval {
        let mut design = Design::new(samples);
        design.width = width;
        MeanInterval::new(&Settings {
            design,
            ..Settings::default()
        })
    }

    fn ends(interval: &MeanInterval) -> [f64; 2] {
        interval.ends().map(|end| end.parse().unwrap())
    }

    #[test]
    fn a_skewed_family_is_covered_where_most_draws_miss_its_tail() {
        let missed = std::sync::atomic::AtomicU32::new(0);
        cases("skewed", 200, |rng| {
            let mut interval = start(50, None);
            for graph in 0..12 {
                let fraction = if rng.random_bool(0.08) { 0.1 } else { 0.99 };
                let hits = (0..50).filter(|_| rng.random_bool(fraction)).count();
                interval.add_sample(&graph.to_string(), [hits as u64, 50 - hits as u64], 50);
            }
            let [low, high] = ends(&interval);
            let is_missed = !(low..=high).contains(&(0.08 * 0.1 + 0.92 * 0.99));
            missed.fetch_add(is_missed.into(), std::sync::atomic::Ordering::Relaxed);
        });
        assert!(missed.into_inner() <= 10);
    }

    #[test]
    fn a_thousand_graphs_give_a_narrow_interval() {
        let mut interval = start(1000, None);
        for graph in 0..1000 {
            interval.add_sample(
                &graph.to_string(),
                [850 + graph % 61, 150 - graph % 61],
                1000,
            );
        }
        let [low, high] = ends(&interval);
        assert!(
            low < 0.88 && 0.88 < high && high - low < 0.01,
            "{low} {high}"
        );
    }

    #[test]
    fn one_sample_seen_many_times_says_no_more_than_once() {
        let mut interval = start(1000, None);
        (0..5000).for_each(|_| interval.add_sample("Cl", [520, 480], 1000));
        let ([low, high], own) = (ends(&interval), clopper_pearson(520, 1000, 0.05));
        assert!(
            low < own.0 && own.1 < high && high - low < 0.17,
            "{low} {high}"
        );
    }

    #[test]
    fn samples_that_stop_early_are_not_taken_at_their_word() {
        // Each graph has fraction 0.9, and a sample goes on only if it has seen a miss.
        let mut interval = start(100_000, Some(0.3));
        let mut design = Design::new(100_000);
        design.width = Some(0.3);
        let first = design.looks()[0];
        for graph in 0..3000 {
            let (hits, samples) = if graph % 3 == 0 {
                (first, first)
            } else {
                (71, 80)
            };
            interval.add_sample(&graph.to_string(), [hits, samples - hits], samples);
        }
        let [low, high] = ends(&interval);
        assert!(0.4 < low && low < 0.9 && 0.9 < high, "{low} {high}");
    }
}
