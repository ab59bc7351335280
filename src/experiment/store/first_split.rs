//! The answer of a count from a complete tally of format version 1, without its plan.
//!
//! Its tally has a *factor* for each distinct component of the matrix that no shortcut settled, in
//! order of appearance, with the number of switching classes that give each value. For a determinant
//! the components are those of the edges that lie in a perfect 2-matching. The reference engine took
//! the whole matrix as one factor. This file must keep to that, whatever the present plan does.

use std::collections::{BTreeMap, HashMap};

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use crate::count::{Count, Engine, Tally};
use crate::graph::{Diagonal, Forest, Matrix, essential_part};
use crate::prove::{Property, Statistic, Value};
use crate::request::work::Answer;
use crate::request::{Task, Topic};

/// Tallies have this meaning up to this version of the split.
pub const LAST_VERSION: u32 = 3;

/// The number of switching classes with each value.
type Classes = BTreeMap<BigRational, BigUint>;

struct Piece {
    matrix: Matrix,
    copies: usize,
    /// It has 2^`rank` switching classes.
    rank: usize,
}

/// `None` if the tally does not fit the matrix, or could fit it in ways that differ.
pub fn answer(matrix: &Matrix, task: &Task, engine: Engine, tally: &Tally) -> Option<Answer> {
    let is_reduced = engine != Engine::Reference;
    let (property, statistic, asked) = match &task.topic {
        Topic::Property(question) => (Some(question.property()), None, question.diagonal()),
        Topic::Distribution(quantity) => (None, Some(quantity.statistic()), quantity.diagonal()),
    };
    let is_determinant = statistic == Some(Statistic::Determinant);
    let is_rank = statistic == Some(Statistic::Rank);
    // Of the signs of a diagonal, only all + can be semidefinite: the others were not visited.
    let diagonal = if is_reduced && property == Some(Property::Psd) {
        Diagonal::Fixed
    } else {
        asked
    };
    let pieces = match property {
        _ if !is_reduced => vec![Piece::new(matrix.clone(), diagonal)],
        Some(Property::Invertible | Property::Singular) => {
            pieces(&essential_part(matrix)?, asked, diagonal)
        }
        _ if is_determinant => pieces(&essential_part(matrix)?, asked, diagonal),
        _ => pieces(matrix, asked, diagonal),
    };
    let mut factors: BTreeMap<u32, Vec<(&BigInt, &BigUint)>> = BTreeMap::new();
    for (factor, value, classes) in tally.iter() {
        factors.entry(factor).or_default().push((value, classes));
    }
    let sizes = factors
        .values()
        .map(|values| values.iter().map(|&(_, classes)| classes).sum());
    let sizes: Vec<BigUint> = sizes.collect();
    let is_constant = Vec::from_iter(factors.values().map(|values| values.len() == 1));
    // Shortcuts settled components of counts alone.
    if statistic.is_some() && sizes.len() != pieces.len() {
        return None;
    }
    let mut whole = Classes::from([(BigInt::from(u8::from(!is_rank)).into(), BigUint::one())]);
    let mut free_signs = diagonal.signable_edges(matrix).count();
    for (piece, values) in matched(&pieces, &sizes, &is_constant)?
        .into_iter()
        .zip(factors.into_values())
    {
        let scale = match is_determinant {
            true => Pow::pow(piece.matrix.denominator(), piece.matrix.order()),
            false => BigInt::one(),
        };
        let scaled = |(value, classes): (&BigInt, &BigUint)| {
            (
                BigRational::new(value.clone(), scale.clone()),
                classes.clone(),
            )
        };
        let own: Classes = values.into_iter().map(scaled).collect();
        whole = (0..piece.copies).fold(whole, |whole, _| joined(&whole, &own, is_rank));
        free_signs = free_signs.checked_sub(piece.rank * piece.copies)?;
    }
    whole
        .values_mut()
        .for_each(|classes| *classes <<= free_signs);
    if statistic.is_some() {
        let rows = whole
            .into_iter()
            .map(|(value, count)| (Value::Number(value), count));
        return Some(Answer::Frequencies(rows.collect()));
    }
    let total = BigUint::one() << asked.signable_edges(matrix).count();
    let mut count = whole
        .remove(&BigRational::one())
        .unwrap_or_else(BigUint::zero);
    if is_reduced && property == Some(Property::Singular) {
        count = &total - count;
    }
    Some(Answer::Count(Count::new(count, total, BigUint::zero())))
}

impl Piece {
    fn new(matrix: Matrix, diagonal: Diagonal) -> Self {
        let tree_edges = matrix.order() - Forest::new(&matrix).components.len();
        Self {
            rank: diagonal.signable_edges(&matrix).count() - tree_edges,
            matrix,
            copies: 1,
        }
    }
}

/// The distinct components, once the entries that take signs under `asked` are made positive.
fn pieces(matrix: &Matrix, asked: Diagonal, diagonal: Diagonal) -> Vec<Piece> {
    let mut negative = vec![false; matrix.size()];
    for edge in asked.signable_edges(matrix) {
        negative[edge] = matrix.is_negative(edge);
    }
    let matrix = matrix.signed(&negative);
    let (mut pieces, mut places) = (Vec::<Piece>::new(), HashMap::new());
    for vertices in Forest::new(&matrix).components {
        let component = matrix.induced(&vertices);
        let place = *places.entry(component.clone()).or_insert(pieces.len());
        match pieces.get_mut(place) {
            Some(piece) => piece.copies += 1,
            None => pieces.push(Piece::new(component, diagonal)),
        }
    }
    pieces
}

/// The piece of each factor, found by its number of classes.
///
/// A factor belongs between the first piece that it could be and the last. Which it is does not
/// matter if all that fit have as many copies, or if its verdict is constant.
fn matched<'a>(
    pieces: &'a [Piece],
    sizes: &[BigUint],
    is_constant: &[bool],
) -> Option<Vec<&'a Piece>> {
    let fits = |place: usize, size: &BigUint| BigUint::one() << pieces[place].rank == *size;
    let (mut forward, mut backward) = (0..pieces.len(), (0..pieces.len()).rev());
    let firsts = sizes
        .iter()
        .map(|size| forward.find(|&place| fits(place, size)));
    let lasts = sizes
        .iter()
        .rev()
        .map(|size| backward.find(|&place| fits(place, size)));
    let (firsts, lasts) = (
        firsts.collect::<Option<Vec<_>>>()?,
        lasts.collect::<Option<Vec<_>>>()?,
    );
    let spans = firsts.into_iter().zip(lasts.into_iter().rev());
    let sure = spans.zip(is_constant).map(|((first, last), &is_constant)| {
        let piece = &pieces[first];
        let is_alike = |other: &Piece| other.rank != piece.rank || other.copies == piece.copies;
        (is_constant || pieces[first..=last].iter().all(is_alike)).then_some(piece)
    });
    sure.collect()
}

/// Over a disjoint union, ranks add, and determinants and verdicts multiply.
fn joined(left: &Classes, right: &Classes, add: bool) -> Classes {
    let mut both = Classes::new();
    for (x, x_classes) in left {
        for (y, y_classes) in right {
            *both.entry(if add { x + y } else { x * y }).or_default() += x_classes * y_classes;
        }
    }
    both
}
