//! The recipe of a complete tally that was stored without one, under versions 4 and 5 of the split.
//!
//! Such a tally has a factor for each piece of the reduction, in order, but for those on which an
//! eigenvalue bound was seen to hold under every signing. The sum of a factor gives its scale.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::join::Classes;
use super::recipe::{Reading, Recipe, Values};
use super::reduce::{Asked, Reduction};
use super::tally::Tally;
use crate::budget::Budget;
use crate::classes::cycle_space::free_edges;
use crate::classes::draw::random_signs;
use crate::classes::function::{ClassFunction, UNDECIDED, VERDICTS, Verdict};
use crate::graph::Matrix;
use crate::kernels::subject::Subject;
use crate::kernels::units::Cover;
use crate::plan::engine::Engine;
use crate::plan::settle::holds_on_all;

/// A reading of bins is dropped once random signings have made another 2 to this power times as likely.
const ODDS: f64 = 128.0;

/// The most steps for those signings: about half a minute.
const MAX_STEPS: u64 = 30_000_000_000;

impl Recipe {
    /// `None` if the tally does not fit the matrix, or fits it in ways that cannot be told apart.
    pub fn infer(matrix: &Matrix, asked: Asked, engine: Engine, tally: &Tally) -> Option<Self> {
        let Reduction { mut recipe, pieces } = Reduction::of(matrix, asked, engine).ok()?;
        let mut tallies = vec![Classes::new(); pieces.len()];
        for (factor, value, classes) in tally.iter() {
            (tallies.get_mut(factor as usize)?).insert(value.clone(), classes.clone());
        }
        let stored = tally.iter().last()?.0 as usize + 1;
        let always = |own: &Classes| own.keys().eq([&Verdict::Holds.into()]);
        let mut spare = pieces.len() - stored;
        for (subject, copies) in &pieces {
            let own = &tallies[recipe.factors.len()];
            // Of several pieces in a row that always hold, it does not matter which were left out.
            if spare > 0 && holds_on_all(subject) == Some(true) && !always(own) {
                spare -= 1;
                continue;
            }
            let mut reading = Reading::of(subject, *copies, recipe.kind);
            if always(own) && subject.function.threshold().is_some() && spare > 0 {
                holds_on_all(subject).filter(|&holds| holds)?;
                (reading.rank, reading.copies) = (0, 1);
            }
            let scale = scale(own.values().sum(), reading.rank);
            recipe.factors.push(match &subject.function {
                ClassFunction::Bin(bins) => {
                    let places = bins.first..=bins.first + bins.thresholds.len();
                    likeliest(subject, own, readings(reading, own, scale, places))?
                }
                _ => Reading {
                    covers: vec![scale?],
                    ..reading
                },
            });
        }
        recipe.finish(tally).is_ok().then_some(recipe)
    }
}

fn scale(sum: BigUint, rank: usize) -> Option<Cover> {
    let is_multiple = sum.trailing_zeros()? >= rank as u64;
    (sum >> rank)
        .to_u128()
        .filter(|_| is_multiple)
        .map(Cover::Times)
}

/// The values of a tally of bins are places, or else name edges from some unknown one on.
fn readings(
    plain: Reading,
    tally: &Classes,
    whole: Option<Cover>,
    places: std::ops::RangeInclusive<usize>,
) -> Vec<Reading> {
    let last = tally.keys().last().and_then(ToPrimitive::to_usize);
    let edges = last.map_or(0, |last| last / VERDICTS + 1);
    let of_edge = |edge: usize| {
        let values = VERDICTS * edge..VERDICTS * (edge + 1);
        scale(
            values.filter_map(|value| tally.get(&value.into())).sum(),
            plain.rank,
        )
    };
    let reading = |values, covers| Reading {
        values,
        covers,
        ..plain
    };
    let mut all = Vec::from_iter(whole.map(|scale| reading(Values::Plain, vec![scale])));
    if let Some(covers) = (0..edges).map(of_edge).collect::<Option<Vec<_>>>() {
        let firsts = places
            .clone()
            .filter(|first| places.contains(&(first + edges)));
        all.extend(firsts.map(|first| reading(Values::Edges(first), covers.clone())));
    }
    all
}

/// The true reading is among these, and is dropped with a probability of at most 2^-[`ODDS`] for
/// each rival, since the ratio of their likelihoods is a martingale.
fn likeliest(subject: &Subject, tally: &Classes, readings: Vec<Reading>) -> Option<Reading> {
    let mut rivals: Vec<(Reading, Classes, f64)> = Vec::new();
    for reading in readings {
        let Some(mut classes) = reading.classes(tally.clone()) else {
            continue;
        };
        classes.retain(|_, classes| !classes.is_zero());
        if !classes.contains_key(&UNDECIDED.into()) && rivals.iter().all(|own| own.1 != classes) {
            rivals.push((reading, classes, 0.0));
        }
    }
    let (matrix, rng) = (&subject.matrix, &mut crate::random::stream(0, &[b"infer"]));
    let (free, mut budget) = (free_edges(matrix, subject.diagonal), Budget(MAX_STEPS));
    while rivals.len() > 1 {
        budget.pay(10_000).ok()?;
        let signed = matrix.signed(&random_signs(matrix, &free, rng));
        let place = subject.function.value(&signed, &mut budget).ok()?;
        for (_, classes, bits) in &mut rivals {
            *bits += libm::log2(classes.get(&place).map_or(Some(0.0), BigUint::to_f64)?);
        }
        let most = rivals.iter().fold(f64::MIN, |most, own| own.2.max(most));
        rivals.retain(|own| own.2 > most - ODDS);
    }
    Some(rivals.pop()?.0)
}
