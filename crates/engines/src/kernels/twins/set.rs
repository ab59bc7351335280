//! Finds the twins that a kernel can take, and prices them.

use super::bases::MAX_DIMENSION;
use super::pairs::DEGREES;
use crate::classes::cost::{self, Rates, power_of_two};
use crate::classes::scaling;
use crate::graph::{Adjacency, Forest};
use crate::integer::ones;
use crate::kernels::subject::Subject;
use crate::prove::cost::hadamard_bits;

/// With longer minors in the rest of the matrix, its elimination would often overflow.
const MAX_BITS: f64 = 31.0;

/// A determinant up to this length is the nearest integer to a quotient of doubles.
const MAX_VALUE_BITS: f64 = 40.0;

/// So many vertices of one kind, which is a set of twins.
#[derive(Clone, Copy)]
pub struct TwinSet {
    kind: u128,
    pub count: usize,
    /// The modelled seconds for one choice of all other signs, and the number of their own.
    pub seconds: f64,
    signs: usize,
}

impl TwinSet {
    /// The cheapest for each class, in a connected matrix: two of any of these `kinds`, or more if it
    /// is bipartite and a verdict is asked.
    pub fn best(subject: &Subject, kinds: &[u128]) -> Option<Self> {
        let (matrix, is_verdict) = (&subject.matrix, subject.function.criterion().is_some());
        matrix.small_numerator(0)?;
        if !is_verdict && scaling::bits(matrix) > MAX_VALUE_BITS {
            return None;
        }
        let bipartite = Forest::new(matrix).bipartite;
        let most = if bipartite && is_verdict {
            MAX_DIMENSION
        } else {
            2
        };
        let counts =
            |kind: u128| (2..=most.min(kind.count_ones() as usize)).map(move |count| (kind, count));
        let choices = kinds.iter().copied().flat_map(counts);
        choices
            .filter_map(|choice| Self::new(subject, choice, bipartite))
            .min_by(|a, b| a.rates().class.total_cmp(&b.rates().class))
    }

    fn new(
        Subject {
            matrix,
            diagonal,
            function,
            ..
        }: &Subject,
        (kind, count): (u128, usize),
        bipartite: bool,
    ) -> Option<Self> {
        let own = Vec::from_iter(ones(kind).take(count));
        let rest = matrix.induced(&Vec::from_iter(
            (0..matrix.order()).filter(|v| !own.contains(v)),
        ));
        let (whole, inside) = (Adjacency::new(matrix), Adjacency::new(&rest));
        let degree = whole
            .neighbours(own[0])
            .filter(|v| !own.contains(v))
            .count();
        let rows = (0..rest.order()).map(|v| inside.arcs(v).map(|(_, edge)| edge));
        let is_short = |(_, edge)| matrix.bits(edge) <= 4;
        if !DEGREES.contains(&degree)
            || !whole.arcs(own[0]).all(is_short)
            || hadamard_bits(&rest, rows) > MAX_BITS
            || Forest::new(&rest).components.len() > 1
        {
            return None;
        }
        let signable = |matrix| diagonal.signable_edges(matrix).count();
        let signs = signable(matrix) - signable(&rest) - count;
        let (order, points) = (rest.order() + degree, power_of_two(degree - 1));
        // About half the points of a space of few dimensions fall together.
        let counting = match count {
            _ if function.criterion().is_none() => cost::PAIR_VALUE / 2.0 * power_of_two(signs),
            _ if !bipartite => cost::PAIR_CLASS / 2.0 * power_of_two(signs.max(2 * degree)),
            2 => 0.0,
            3 => cost::LINE_POINT * points * points / 6.0,
            _ => cost::LINE_POINT * points * points * points / 20.0,
        };
        let elimination = cost::SCALAR_STEP * order.pow(3) as f64 / 4.0;
        Some(Self {
            kind,
            count,
            seconds: elimination + 15.0 * cost::SCALAR_STEP * points + counting,
            signs,
        })
    }

    pub fn rates(self) -> Rates {
        Rates {
            setup: 0.0,
            start: 0.0,
            class: self.seconds / power_of_two(self.signs),
        }
    }

    pub fn vertices(self) -> Vec<usize> {
        ones(self.kind).take(self.count).collect()
    }
}
