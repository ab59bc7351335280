//! For tests: random quantities, and their distributions over given signings by plain arithmetic.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::algebra::spectrum::spectrum;
use crate::budget::Budget;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Bound, Quantity, Statistic, Value, plain};

/// The edges are eigenvalues of many small graphs, so that ties are common.
pub fn any_quantity(rng: &mut ChaCha8Rng, statistic: Statistic) -> Quantity {
    let diagonal = [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)];
    let quantity = Quantity::new(statistic).with_diagonal(diagonal);
    if !statistic.has_bins() {
        return quantity;
    }
    let all = "-1 0 1 sqrt(2) (1+sqrt(5))/2 sqrt(3) 2 sqrt(5) 1+sqrt(2) sqrt(6) 2.5 sqrt(8) 3 sqrt(12) 4 5";
    let mut edges = Vec::from_iter(
        all.split(' ')
            .filter(|&edge| edge == "2" || rng.random_ratio(3, 4)),
    );
    let sign = if statistic == Statistic::Smallest {
        -1
    } else {
        1
    };
    if sign < 0 {
        edges.reverse();
    }
    let edges = edges
        .iter()
        .map(|edge| format!("{sign}*({edge})").parse().unwrap());
    quantity.with_bins(edges.collect()).unwrap()
}

/// For a quantity whose bins are given.
pub fn tabulated(signings: impl Iterator<Item = Matrix>, quantity: &Quantity) -> Vec<(Value, u64)> {
    let key = |number: usize| vec![BigRational::from(BigInt::from(number))];
    let mut rows = BTreeMap::new();
    let edges = quantity.bins().unwrap_or_default();
    let bin = |row: usize| {
        let (low, high) = (
            row.checked_sub(1).map(|row| edges[row].clone()),
            edges.get(row).cloned(),
        );
        (key(row), Value::Bin { low, high })
    };
    for (key, value) in (0..=edges.len()).filter(|_| !edges.is_empty()).map(bin) {
        rows.insert(key, (value, 0));
    }
    for signed in signings {
        let at = |signed: &Matrix, edge: &Bound| {
            plain::inertia_at(signed, edge.number().unwrap(), &mut Budget::unlimited()).unwrap()
        };
        let number = |x: Vec<BigRational>| (x.clone(), Value::Number(x[0].clone()));
        let (key, value) = match quantity.statistic() {
            Statistic::Determinant => number(vec![plain::determinant(&signed)]),
            Statistic::Rank => number(key(plain::inertia(&signed).rank())),
            Statistic::Frustration => {
                number(key(super::frustration::plain_index(&signed).unwrap()))
            }
            Statistic::Spectrum => {
                let coefficients = spectrum(&signed).charpoly;
                (coefficients.clone(), Value::Polynomial(coefficients))
            }
            Statistic::Inertia => {
                let inertia = plain::inertia(&signed);
                (
                    [key(inertia.positive), key(inertia.negative)].concat(),
                    Value::Inertia(inertia),
                )
            }
            Statistic::Largest => bin(edges.partition_point(|edge| at(&signed, edge).positive > 0)),
            Statistic::Smallest => {
                bin(edges.partition_point(|edge| at(&signed, edge).positive == signed.order()))
            }
            Statistic::Radius => bin(edges.partition_point(|edge| {
                at(&signed, edge).positive > 0 || at(&signed.negated(), edge).positive > 0
            })),
            other => unreachable!("`{other}` has no reference"),
        };
        rows.entry(key).or_insert((value, 0)).1 += 1;
    }
    rows.into_values().collect()
}
