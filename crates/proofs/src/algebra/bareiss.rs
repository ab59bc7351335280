//! Fraction-free symmetric elimination (Bareiss): determinant and inertia in n³/6 ring steps.

use std::cmp::Ordering;

use super::ring::Ring;

/// How many eigenvalues of a symmetric matrix are positive, zero and negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Inertia {
    /// The number of positive eigenvalues.
    pub positive: usize,
    /// The dimension of the kernel.
    pub zero: usize,
    /// The number of negative eigenvalues.
    pub negative: usize,
}

impl Inertia {
    /// The number of non-zero eigenvalues.
    pub fn rank(&self) -> usize {
        self.positive + self.negative
    }
}

/// A dense symmetric matrix, stored as its lower triangle.
#[derive(Clone)]
pub struct Triangle<T> {
    order: usize,
    entries: Vec<T>,
}

fn index(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl<T: Ring> Triangle<T> {
    pub fn filled(order: usize, zero: T) -> Self {
        Self {
            order,
            entries: vec![zero; index(order, 0)],
        }
    }

    pub fn at(&mut self, i: usize, j: usize) -> &mut T {
        &mut self.entries[index(i, j)]
    }

    pub fn get(&self, i: usize, j: usize) -> &T {
        &self.entries[index(i, j)]
    }

    /// The inertia and the last pivot, which is the determinant if the kernel is trivial.
    /// `None` on overflow.
    ///
    /// Every step is a congruence of determinant ±1, and the pivots are leading principal minors
    /// of the result: each change of sign between them is a negative eigenvalue.
    pub fn eliminate(mut self) -> Option<(Inertia, Option<T>)> {
        self.eliminate_first(self.order)
            .map(|(inertia, last, _)| (inertia, last))
    }

    /// The same for the submatrix on the first `count` rows, which also gives those of them that
    /// are left. Among these and the later rows, the Schur complement times the last pivot remains.
    pub fn eliminate_first(&mut self, count: usize) -> Option<(Inertia, Option<T>, Vec<usize>)> {
        let mut inertia = Inertia::default();
        let mut previous: Option<T> = None;
        let mut previous_sign = Ordering::Greater;
        let mut rest: Vec<usize> = (0..self.order).collect();
        let mut column = Vec::with_capacity(self.order);
        while let Some(at) = self.find_pivot(&rest, self.order - count)? {
            crate::stop::check();
            let k = rest.remove(at);
            let pivot = self.entries[index(k, k)].clone();
            column.clear();
            column.extend(rest.iter().map(|&i| self.get(i, k).clone()));
            for (done, (&i, ik)) in rest.iter().zip(&column).enumerate() {
                let row = &mut self.entries[index(i, 0)..=index(i, i)];
                for (&j, jk) in rest[..=done].iter().zip(&column) {
                    row[j] = T::cross(&row[j], &pivot, ik, jk, previous.as_ref())?;
                }
            }
            let sign = pivot.sign()?;
            *if sign == previous_sign {
                &mut inertia.positive
            } else {
                &mut inertia.negative
            } += 1;
            (previous, previous_sign) = (Some(pivot), sign);
        }
        rest.truncate(rest.len() - (self.order - count));
        inertia.zero = rest.len();
        Some((inertia, previous, rest))
    }

    /// The place in `rest` of a non-zero diagonal entry, unless all is zero outside the last
    /// `kept` rows and columns.
    fn find_pivot(&mut self, rest: &[usize], kept: usize) -> Option<Option<usize>> {
        let allowed = &rest[..rest.len() - kept];
        for (at, &i) in allowed.iter().enumerate() {
            if self.at(i, i).sign()?.is_ne() {
                return Some(Some(at));
            }
        }
        for (at, &i) in allowed.iter().enumerate() {
            for &j in &rest[..at] {
                let entry = self.at(i, j).clone();
                if entry.sign()?.is_ne() {
                    // Adding row and column j to i puts twice the entry on the zero diagonal.
                    for &k in rest.iter().filter(|&&k| k != i) {
                        *self.at(i, k) =
                            self.entries[index(i, k)].plus(&self.entries[index(j, k)])?;
                    }
                    *self.at(i, i) = entry.plus(&entry)?;
                    return Some(Some(at));
                }
            }
        }
        Some(None)
    }
}
