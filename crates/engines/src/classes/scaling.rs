//! Scales rows and columns alike, so that determinants are short. Every signing's determinant is
//! multiplied by the same positive number.

use std::collections::{BinaryHeap, HashMap};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed};

use crate::graph::{Adjacency, Matrix};
use crate::prove::cost::hadamard_bits;
use crate::routes;

/// A larger matrix only loses its common factor.
const MAX_SIZE: usize = 2000;

/// Every determinant of the numerators is below 2 to this power.
pub fn bits(matrix: &Matrix) -> f64 {
    let adjacency = Adjacency::new(matrix);
    hadamard_bits(
        matrix,
        (0..matrix.order()).map(|v| adjacency.arcs(v).map(|(_, edge)| edge)),
    )
}

/// For a connected matrix, an integer one with the same edges and signs, and the number by which
/// its determinants must be multiplied. The result hardly depends on how the rows were scaled.
pub fn shortened(matrix: &Matrix) -> (Matrix, BigRational) {
    let (primitive, multiple) = matrix.primitive();
    let factor: BigRational = Pow::pow(multiple, matrix.order());
    if primitive.largest_numerator().is_one() || primitive.size() > MAX_SIZE {
        return (primitive, factor);
    }
    // Scaling may hide automorphisms, so it is kept only where the gain is clear.
    let before = bits(&primitive);
    let is_long = routes::RESCALING.is_chosen(before > 30.0);
    match is_long.then(|| normal_form(&primitive)).flatten() {
        Some((normal, ratio))
            if routes::RESCALING
                .is_taken(normal.largest_numerator().is_one() || bits(&normal) < 0.9 * before) =>
        {
            (normal, factor * ratio)
        }
        _ => (primitive, factor),
    }
}

/// Makes the entries 1 in magnitude on a spanning tree and on one odd cycle, and then clears the
/// denominators row by row. `None` if the numbers grow long on the way.
fn normal_form(matrix: &Matrix) -> Option<(Matrix, BigRational)> {
    let (n, adjacency) = (matrix.order(), Adjacency::new(matrix));
    let magnitudes = Vec::from_iter((0..matrix.size()).map(|edge| matrix.numerator(edge).abs()));
    let mut copies: HashMap<&BigInt, usize> = HashMap::new();
    magnitudes
        .iter()
        .for_each(|entry| *copies.entry(entry).or_default() += 1);
    let longest = 256 + 4 * matrix.largest_numerator().bits();
    let is_short = |x: &BigRational| x.numer().bits() + x.denom().bits() <= longest;

    // The tree takes the commonest entries, so that an odd one out spoils only its own place.
    let mut scales: Vec<Option<(BigRational, bool)>> = vec![None; n];
    let mut waiting = BinaryHeap::from([(0, 0, None)]);
    while let Some((_, v, link)) = waiting.pop() {
        if scales[v].is_some() {
            continue;
        }
        let below = |(u, edge): (usize, usize)| {
            let (scale, side) = scales[u].as_ref()?;
            Some(((scale * &magnitudes[edge]).recip(), !side))
        };
        let own = link.map_or(Some((BigRational::one(), false)), below);
        scales[v] = Some(own.filter(|(scale, _)| is_short(scale))?);
        waiting.extend(
            adjacency
                .arcs(v)
                .map(|(u, edge)| (copies[&magnitudes[edge]], u, Some((v, edge)))),
        );
    }
    let (mut scales, sides): (Vec<_>, Vec<_>) = scales
        .into_iter()
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .unzip();

    // One side may still be multiplied by √y and the other divided by it.
    let entry = |scales: &[BigRational], y: &BigRational, edge: usize| {
        let (u, v) = matrix.edge(edge);
        let entry = &scales[u] * &scales[v] * matrix.numerator(edge);
        match (sides[u], sides[v]) {
            (false, false) => entry * y,
            (true, true) => entry / y,
            _ => entry,
        }
    };
    let odd =
        (0..matrix.size()).filter(|&edge| sides[matrix.edge(edge).0] == sides[matrix.edge(edge).1]);
    let y = odd
        .max_by_key(|&edge| copies[&magnitudes[edge]])
        .map_or_else(One::one, |edge| {
            let now = entry(&scales, &One::one(), edge).abs();
            if sides[matrix.edge(edge).0] {
                now
            } else {
                now.recip()
            }
        });
    for edge in 0..matrix.size() {
        let (denominator, (u, _)) = (entry(&scales, &y, edge).denom().clone(), matrix.edge(edge));
        scales[u] = Some(&scales[u] * denominator).filter(is_short)?;
    }
    let entries = (0..matrix.size()).map(|edge| entry(&scales, &y, edge).to_integer());
    let (normal, multiple) = matrix.reweighted(entries.collect(), One::one()).primitive();
    let row = |(scale, &side): (&BigRational, &bool)| {
        scale * scale * if side { y.recip() } else { y.clone() }
    };
    let gained: BigRational = scales.iter().zip(&sides).map(row).product();
    Some((normal, Pow::pow(multiple, n) / gained))
}
