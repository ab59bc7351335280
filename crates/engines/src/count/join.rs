//! The distribution of a disjoint union, from those of its components.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use crate::budget::{big_steps, room_for};
use crate::classes::function::ValueKind;
use crate::classes::variety::too_many_values;
use crate::error::Result;

/// The bytes that a value of a distribution takes, beside its digits and those of its count.
pub const VALUE_BYTES: u64 = 200;

/// The most steps for combining two distributions: about an hour.
const MAX_JOIN_STEPS: u64 = 1 << 42;

/// For each value, the number of classes that have it.
pub type Classes = BTreeMap<BigInt, BigUint>;

fn longest(classes: &Classes) -> u64 {
    let lengths = classes
        .iter()
        .map(|(value, classes)| value.bits() + classes.bits());
    lengths.max().unwrap_or(0)
}

pub fn joined(kind: ValueKind, left: &Classes, right: &Classes) -> Result<Classes> {
    let (pairs, bits) = (
        (left.len() * right.len()) as u64,
        longest(left) + longest(right),
    );
    if pairs > 9 && big_steps(pairs, longest(left).min(longest(right))) > MAX_JOIN_STEPS {
        return Err(too_many_values());
    }
    let mut both = Classes::new();
    for (x, x_classes) in left {
        crate::stop::check();
        for (y, y_classes) in right {
            *both.entry(kind.joined(x, y)).or_default() += x_classes * y_classes;
        }
        room_for(both.len() as u64, VALUE_BYTES + bits / 8).map_err(|_| too_many_values())?;
    }
    Ok(both)
}

/// For some copies of one component, at least one.
pub fn repeated(kind: ValueKind, classes: Classes, copies: usize) -> Result<Classes> {
    if copies == 1 {
        return Ok(classes);
    } else if matches!(kind, ValueKind::Spectrum(_)) && classes.len() > 1 {
        return products(&classes, copies);
    }
    let half = repeated(kind, classes.clone(), copies / 2)?;
    let even = joined(kind, &half, &half)?;
    match copies % 2 {
        0 => Ok(even),
        _ => joined(kind, &even, &classes),
    }
}

/// Makes the product of each multiset of values once. Nearly all products of polynomials differ,
/// and they are too long to be made as often as squaring would.
fn products(classes: &Classes, copies: usize) -> Result<Classes> {
    let multisets = (1..classes.len()).map(|k| (copies + k) as f64 / k as f64);
    let bytes = VALUE_BYTES + copies as u64 * longest(classes) / 8;
    room_for(2 * multisets.product::<f64>().min(1e18) as u64, bytes)
        .map_err(|_| too_many_values())?;
    // Entry c is for c copies, each with one of the values so far.
    let mut table = vec![Classes::new(); copies + 1];
    table[0].insert(BigInt::one(), BigUint::one());
    for (place, (value, count)) in classes.iter().enumerate() {
        let mut powers = vec![(BigInt::one(), BigUint::one())];
        for k in 0..copies {
            powers.push((&powers[k].0 * value, &powers[k].1 * count));
        }
        let least = if place + 1 == classes.len() {
            copies
        } else {
            1
        };
        for total in (least..=copies).rev() {
            let (fewer, own) = table.split_at_mut(total);
            let mut ways = BigUint::one();
            for (k, (power, count)) in powers[..=total].iter().enumerate().skip(1) {
                crate::stop::check();
                ways = ways * (total + 1 - k) / k;
                for (product, classes) in &fewer[total - k] {
                    *own[0].entry(product * power).or_default() += classes * count * &ways;
                }
            }
        }
    }
    Ok(table.swap_remove(copies))
}
