//! The singular classes of a small graph, from the list of all terms of its determinant.
//!
//! A census asks this of millions of graphs with a few hundred classes each, so what counts is that
//! nothing is planned. The terms of the upper rows and those of the lower rows are listed apart, and
//! joined where they use different columns. A Walsh–Hadamard transform then gives every determinant.

use fearless_simd::Level;

use crate::classes::cost::{self, power_of_two};
use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;
use crate::simd::dispatch;

const MAX_ORDER: usize = 12;
const MAX_SIGNS: usize = 15;

/// A term is a word: the columns that it uses, then its sign, then the free signs that it has.
const SIGN: u32 = 1 << MAX_ORDER;
const COLUMNS: u32 = SIGN - 1;

/// The first three signs are transformed as a term is added: the row of a term, by its sign and those.
const CHARACTERS: [[i32; 8]; 16] = {
    let mut rows = [[1; 8]; 16];
    let mut at: usize = 0;
    while at < 16 * 8 {
        if ((at / 8) & (2 * (at % 8) + 1)).count_ones() % 2 == 1 {
            rows[at / 8][at % 8] = -1;
        }
        at += 1;
    }
    rows
};

pub struct Terms {
    order: usize,
    around: [u16; MAX_ORDER],
    /// For each entry, the bit of its free sign, or zero.
    variables: [[u16; MAX_ORDER]; MAX_ORDER],
    pub signs: usize,
}

impl Terms {
    /// For a small graph. Each choice of its free signs stands for equally many signings.
    pub fn new(matrix: &Matrix, diagonal: Diagonal) -> Option<Self> {
        let order = matrix.order();
        if order > MAX_ORDER || !matrix.is_graph() {
            return None;
        }
        let mut terms = Self {
            order,
            around: [0; MAX_ORDER],
            variables: [[0; MAX_ORDER]; MAX_ORDER],
            signs: 0,
        };
        // Each tree of a growing forest has a number, twice which plus a vertex's side is its label.
        let mut labels: [u8; MAX_ORDER] = std::array::from_fn(|v| 2 * v as u8);
        // Negation changes the sign of every odd cycle, so one of those need not be free.
        let mut may_mirror = diagonal == Diagonal::Signed || matrix.loops() == 0;
        for (u, v) in matrix.edges() {
            terms.around[u] |= 1 << v;
            terms.around[v] |= 1 << u;
            let (own, other) = (labels[u], labels[v]);
            if own / 2 != other / 2 {
                labels = labels.map(|label| {
                    if label / 2 == other / 2 {
                        label ^ other ^ own ^ 1
                    } else {
                        label
                    }
                });
            } else if (u != v || diagonal == Diagonal::Signed)
                && !(own == other && std::mem::take(&mut may_mirror))
            {
                if terms.signs == MAX_SIGNS {
                    return None;
                }
                terms.variables[u][v] = 1 << terms.signs;
                terms.variables[v][u] = 1 << terms.signs;
                terms.signs += 1;
            }
        }
        Some(terms)
    }

    /// Modelled seconds.
    pub fn cost(&self) -> f64 {
        cost::STEP * (1000.0 + power_of_two(self.signs))
    }

    /// The number of choices of the free signs that make the graph singular.
    pub fn singular(&self, level: Level) -> usize {
        dispatch!(level, _ => self.zeros())
    }

    /// No value exceeds the number of terms, which is at most 12!.
    #[inline(always)]
    fn zeros(&self) -> usize {
        let half = self.order / 2;
        let (upper, lower) = (self.listed(0..half, 1), self.listed(half..self.order, 0));
        // The upper terms with the same columns are chained, from the last.
        let (mut last, mut before) = (vec![0u32; 1 << self.order], vec![0; upper.len()]);
        for (at, term) in upper.iter().enumerate() {
            before[at] = std::mem::replace(&mut last[(term & COLUMNS) as usize], at as u32 + 1);
        }
        let mut values = vec![[0; 8]; 1 << self.signs.saturating_sub(3)];
        for term in lower {
            let mut next = last[(!term as usize) % (1 << self.order)];
            while let Some(at) = (next as usize).checked_sub(1) {
                let whole = ((term ^ upper[at]) / SIGN) as usize;
                let (sums, row) = (&mut values[whole / 16], &CHARACTERS[whole % 16]);
                *sums = std::array::from_fn(|i| sums[i] + row[i]);
                next = before[at];
            }
        }
        for bit in 0..self.signs.saturating_sub(3) {
            for pair in values.chunks_exact_mut(2 << bit) {
                let (low, high) = pair.split_at_mut(1 << bit);
                for (low, high) in low.iter_mut().zip(high) {
                    let (x, y) = (*low, *high);
                    *low = std::array::from_fn(|i| x[i] + y[i]);
                    *high = std::array::from_fn(|i| x[i] - y[i]);
                }
            }
        }
        let values = &values.as_flattened()[..1 << self.signs];
        values
            .iter()
            .map(|&value| u32::from(value == 0))
            .sum::<u32>() as usize
    }

    /// The ways to give each of the `rows` a column of its own. The inversions between the upper and
    /// the lower rows are, but for a constant, the odd columns of the upper: those `cross`.
    #[inline(always)]
    fn listed(&self, rows: std::ops::Range<usize>, cross: u32) -> Vec<u32> {
        let mut terms = vec![0u32];
        for row in rows {
            let mut longer = vec![0; terms.len() * self.around[row].count_ones() as usize];
            let mut length = 0;
            for column in ones(self.around[row]) {
                let signs = column as u32 & cross | u32::from(self.variables[row][column]) << 1;
                let entry = (1 << column) + signs * SIGN;
                let later = COLUMNS >> column << column;
                for &term in &terms {
                    longer[length] = term ^ entry ^ ((term & later).count_ones() % 2 * SIGN);
                    length += (!term >> column & 1) as usize;
                }
            }
            longer.truncate(length);
            terms = longer;
        }
        terms
    }
}
