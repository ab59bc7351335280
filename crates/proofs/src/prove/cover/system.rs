//! Solves the linear systems of the search, by conjugate gradients. Nothing here is trusted.
//!
//! The matrix H is badly conditioned around a hub, where a sparse graph looks like a tree. So the
//! iteration is preconditioned by the part of H on a spanning tree, which is solved in linear time.

use super::witness::Arc;
use crate::algebra::number::Approximate;

/// A symmetric matrix H, with minus `across` on the arcs.
pub struct System<'a, T> {
    pub arcs: &'a [Arc],
    /// As [`spanning_tree`] gives it.
    pub tree: &'a [usize],
    pub diagonal: &'a [T],
    pub across: &'a [T],
}

/// LDLᵀ on the tree: a pivot for each vertex, and a multiplier for each of its arcs.
struct Factor<T> {
    pivots: Vec<T>,
    multipliers: Vec<T>,
}

pub fn greatest<T: Approximate>(values: impl Iterator<Item = T>) -> T {
    values
        .reduce(|a, b| if b > a { b } else { a })
        .expect("the matrix has a row")
}

pub fn dot<T: Approximate>(x: &[T], y: &[T]) -> T {
    x.iter()
        .zip(y)
        .fold(x[0].constant(0.0), |sum, (x, y)| sum.plus(&x.times(y)))
}

pub fn zipped<T>(x: &[T], y: &[T], combine: impl Fn(&T, &T) -> T) -> Vec<T> {
    x.iter().zip(y).map(|(x, y)| combine(x, y)).collect()
}

/// The places of the arcs from parent to child, breadth first from `root`.
pub fn spanning_tree(arcs: &[Arc], order: usize, root: usize) -> Vec<usize> {
    let mut leaving = vec![Vec::new(); order];
    for (place, arc) in arcs.iter().enumerate() {
        leaving[arc.from].push(place);
    }
    let mut seen = Vec::from_iter((0..order).map(|v| v == root));
    let (mut tree, mut next, mut done) = (Vec::new(), Some(root), 0);
    while let Some(u) = next {
        let is_new = |&&place: &&usize| !std::mem::replace(&mut seen[arcs[place].to], true);
        tree.extend(leaving[u].iter().filter(is_new));
        next = tree.get(done).map(|&place: &usize| arcs[place].to);
        done += 1;
    }
    tree
}

impl<T: Approximate> System<'_, T> {
    fn number(&self, value: f64) -> T {
        self.diagonal[0].constant(value)
    }

    /// No entry off the diagonal is positive, so the tree's part is definite if H is.
    fn factor(&self) -> Option<Factor<T>> {
        let (zero, mut pivots) = (self.number(0.0), self.diagonal.to_vec());
        let mut multipliers = Vec::with_capacity(self.tree.len());
        for &place in self.tree.iter().rev() {
            let (Arc { from, to, .. }, entry) = (self.arcs[place], &self.across[place]);
            let multiplier = entry.over(Some(&pivots[to]).filter(|&pivot| *pivot > zero)?);
            pivots[from] = pivots[from].minus(&multiplier.times(entry));
            multipliers.push(multiplier);
        }
        multipliers.reverse();
        let is_definite = pivots.iter().all(|pivot| *pivot > zero);
        is_definite.then_some(Factor {
            pivots,
            multipliers,
        })
    }

    fn solve_on_tree(&self, factor: &Factor<T>, b: &[T]) -> Vec<T> {
        let links = self
            .tree
            .iter()
            .map(|&place| &self.arcs[place])
            .zip(&factor.multipliers);
        let mut x = b.to_vec();
        for (arc, multiplier) in links.clone().rev() {
            x[arc.from] = x[arc.from].plus(&multiplier.times(&x[arc.to]));
        }
        x = zipped(&x, &factor.pivots, T::over);
        for (arc, multiplier) in links {
            x[arc.to] = x[arc.to].plus(&multiplier.times(&x[arc.from]));
        }
        x
    }

    /// H⁻¹b, to a relative `accuracy`. `None` if H seems not to be definite, or the `work` runs out.
    pub fn solve(&self, b: &[T], accuracy: f64, work: &mut usize) -> Option<Vec<T>> {
        let (zero, factor) = (self.number(0.0), self.factor()?);
        // Fixed point needs the right side to be neither large nor small.
        let size =
            greatest(b.iter().flat_map(|x| [x.clone(), zero.minus(x)])).plus(&self.number(1e-80));
        let mut residual = Vec::from_iter(b.iter().map(|x| x.over(&size)));
        let mut x = vec![zero.clone(); b.len()];
        let mut direction = self.solve_on_tree(&factor, &residual);
        let mut length = dot(&residual, &direction);
        let enough = length.times(&self.number(accuracy * accuracy));
        for _ in 0..100 + 4 * b.len() {
            if length <= enough {
                break;
            }
            crate::stop::check();
            *work = work.saturating_sub(self.arcs.len());
            let mut image = zipped(&direction, self.diagonal, T::times);
            for (arc, across) in self.arcs.iter().zip(self.across) {
                image[arc.from] = image[arc.from].minus(&across.times(&direction[arc.to]));
            }
            let curvature =
                Some(dot(&direction, &image)).filter(|curvature| *curvature > zero && *work > 0)?;
            let step = length.over(&curvature);
            x = zipped(&x, &direction, |x, d| x.plus(&step.times(d)));
            residual = zipped(&residual, &image, |r, image| r.minus(&step.times(image)));
            let scaled = self.solve_on_tree(&factor, &residual);
            let next = dot(&residual, &scaled);
            let turn = next.over(&length);
            (direction, length) = (
                zipped(&scaled, &direction, |s, d| s.plus(&turn.times(d))),
                next,
            );
        }
        let x = Vec::from_iter(x.iter().map(|x| x.times(&size)));
        // This fails for a NaN as well.
        x.iter()
            .all(|x| *x < self.number(1e100) && *x > self.number(-1e100))
            .then_some(x)
    }
}
