//! The determinant or the rank for each choice of two twins.
//!
//! Up to the factor D, the last pivot, what is left of the matrix is [0, p, q; pᵀ, u, g; qᵀ, g, v].
//! The vector p has an entry for each zero row. It and u depend on the row x of the first twin, and q
//! and v on the row y of the second. All are integers, which doubles hold exactly with their products.

use fearless_simd::Level;
use num_integer::Integer;

use super::pairs::extend_by_sums;
use crate::kernels::frequencies::Frequencies;
use crate::simd::dispatch;

/// No sum of products of three numbers, or of two, may come near 2^53.
const MAX_TERMS: f64 = 9e15;

/// Each table has an entry for each choice of a row.
pub struct PairValues {
    /// What turns a determinant of these numbers into that of the whole matrix.
    scale: f64,
    /// The table of g without the link where x is e₀, and then what each sign of x adds to it.
    steps: Vec<Vec<f64>>,
    /// The table of u without the loop, and one for each entry of p.
    diagonal: Vec<f64>,
    border: Vec<Vec<f64>>,
    loops: Vec<f64>,
    links: Vec<f64>,
}

/// Takes x, u, the entries v and g for some consecutive y from the first of them on, and how often each counts.
type Stretch<'a> = (usize, f64, &'a [f64], &'a [f64], usize, u64);

impl PairValues {
    /// From the rows of the bilinear form on the vectors eᵢ and the zero rows, the two values of a
    /// loop and of the link, and the pivot. `None` if the numbers are too long.
    pub fn new([form, border]: [Vec<Vec<i64>>; 2], own: [[i64; 2]; 2], pivot: i64) -> Option<Self> {
        // Minors often share a large factor.
        let content =
            |start: i64, row: &[i64]| row.iter().fold(start, |common, x| common.gcd(x)).max(1);
        let table = |row: &[i64], common: i64| {
            let mut table = Vec::with_capacity(1 << (row.len() - 1));
            extend_by_sums(
                &mut table,
                &Vec::from_iter(row.iter().map(|x| (x / common) as f64)),
            );
            table
        };
        let common = form.iter().fold(pivot, |common, row| content(common, row));
        let steps = Vec::from_iter(form.iter().map(|row| table(row, common)));
        let [loops, links] = own.map(|[first, second]| {
            let values = [first, second]
                .into_iter()
                .take(1 + usize::from(first != second));
            Vec::from_iter(values.map(|x| x as f64 * (pivot / common) as f64))
        });
        let mut scale = (common as f64).powi(2 - border.len() as i32) / pivot as f64;
        let border = Vec::from_iter(border.iter().map(|row| {
            let common = content(0, row);
            scale *= (common as f64).powi(2) / pivot as f64;
            table(row, common)
        }));
        let largest = |table: &Vec<f64>| table.iter().fold(0.0, |most, x| x.abs().max(most));
        let entry = steps
            .iter()
            .chain([&loops, &links])
            .map(largest)
            .sum::<f64>();
        let edge = border.iter().map(largest).fold(0.0, f64::max);
        let mut diagonal = steps[0].clone();
        for (bit, step) in steps[1..].iter().enumerate() {
            (0..diagonal.len()).for_each(|x| diagonal[x] += step[x] * (x >> bit & 1) as f64);
        }
        let terms = (2.0 * entry * entry).max(4.0 * (entry + 1.0) * edge * edge);
        (terms < MAX_TERMS).then_some(Self {
            scale,
            steps,
            diagonal,
            border,
            loops,
            links,
        })
    }

    /// Goes through all choices with y ≤ x. An earlier y stands for two.
    #[inline(always)]
    fn each(&self, mut see: impl FnMut(Stretch)) {
        let mut form = self.steps[0].clone();
        let (mut v, mut g) = (form.clone(), form.clone());
        for x in 0..form.len() {
            for bit in (0..=x.trailing_zeros() as usize).take_while(|_| x > 0) {
                let sign = if x >> bit & 1 == 1 { 1.0 } else { -1.0 };
                (form.iter_mut().zip(&self.steps[bit + 1]))
                    .for_each(|(own, step)| *own += sign * step);
            }
            for link in &self.links {
                (g[..=x].iter_mut().zip(&form)).for_each(|(own, term)| *own = term + link);
                for second in &self.loops {
                    (v[..=x].iter_mut().zip(&self.diagonal))
                        .for_each(|(own, term)| *own = term + second);
                    for first in &self.loops {
                        for (from, to, times) in [(0, x, 2), (x, x + 1, 1)] {
                            see((
                                x,
                                self.diagonal[x] + first,
                                &v[from..to],
                                &g[from..to],
                                from,
                                times,
                            ));
                        }
                    }
                }
            }
        }
    }

    /// Adds `weight` to the determinant of each choice, which must be below 2^40. There are at most
    /// two zero rows.
    pub fn determinants(&self, level: Level, weight: u128, frequencies: &mut Frequencies) {
        let mut values = self.diagonal.clone();
        dispatch!(level, _ => self.each(#[inline(always)] |(x, u, v, g, from, times)| {
            let values = &mut values[..v.len()];
            let each = values.iter_mut().zip(v.iter().zip(g));
            match &self.border[..] {
                [] => each.for_each(|(own, (v, g))| *own = u * v - g * g),
                [row] => {
                    let p = row[x];
                    (each.zip(&row[from..])).for_each(|((own, (&v, &g)), &q)| *own = -bordered([u, v, g], p, q));
                }
                [first, second, ..] => {
                    let (p, q) = ([first[x], second[x]], first[from..].iter().zip(&second[from..]));
                    (each.zip(q)).for_each(|((own, _), q)| *own = (p[0] * q.1 - p[1] * q.0).powi(2));
                }
            }
            // The quotient is a short integer, so a few roundings leave it the nearest one.
            const ROUNDER: f64 = (3u64 << 51) as f64;
            values.iter_mut().for_each(|own| *own = *own * self.scale + ROUNDER);
            let whole = |own: &f64| own.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
            frequencies.add_alike(weight, times, values.iter().map(whole));
        }))
    }

    /// How many choices leave each rank, from 0 to 4.
    pub fn ranks(&self, level: Level) -> [u128; 5] {
        let lead = |x: usize| self.border.iter().find(|row| row[x] != 0.0);
        let meets = Vec::from_iter((0..self.diagonal.len()).map(|y| f64::from(lead(y).is_some())));
        let (mut counts, mut ranks) = ([0; 5], meets.clone());
        dispatch!(level, _ => self.each(#[inline(always)] |(x, u, v, g, from, times)| {
            let ranks = &mut ranks[..v.len()];
            let (each, some) = (ranks.iter_mut().zip(v.iter().zip(g)), |x: f64| f64::from(x != 0.0));
            // The border counts twice, and then the form on its kernel.
            if let Some(lead) = lead(x) {
                let p = lead[x];
                for ((own, (&v, &g)), &q) in each.zip(&lead[from..]) {
                    *own = 2.0 + some(bordered([u, v, g], p, q));
                }
                for row in self.border.iter().filter(|&row| !std::ptr::eq(row, lead)) {
                    let (other, columns) = (row[x], lead[from..].iter().zip(&row[from..]));
                    for (own, (q, r)) in ranks.iter_mut().zip(columns) {
                        *own = if p * r == other * q { *own } else { 4.0 };
                    }
                }
            } else {
                for ((own, (v, g)), &meets) in each.zip(&meets[from..]) {
                    let alone = some(u * v - g * g) + some(u.abs() + v.abs() + g.abs());
                    *own = if meets == 0.0 { alone } else { 2.0 + some(u) };
                }
            }
            // Twelve bits for each rank hold the count of any stretch.
            let packed = ranks.iter().map(|rank| 1u64 << (12 * ((rank + 4_503_599_627_370_496.0).to_bits() & 7)));
            let packed = packed.fold(0, u64::wrapping_add);
            for (rank, count) in counts.iter_mut().enumerate() {
                *count += u128::from((packed >> (12 * rank) & 0xfff) * times);
            }
        }));
        counts
    }
}

/// Minus the determinant where there is one zero row.
#[inline(always)]
fn bordered([u, v, g]: [f64; 3], p: f64, q: f64) -> f64 {
    u * q * q + v * p * p - 2.0 * g * p * q
}
