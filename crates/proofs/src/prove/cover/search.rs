//! Finds good witnesses for the top ρ of a cover's spectrum. Nothing here is trusted.
//!
//! In the terms of `witness`, Newton's method solves a_u + z_u + Σ_v x_uv = t for z. Its matrix H is
//! symmetric and sparse, positive definite while t > ρ, and singular at ρ, so conjugate gradients
//! solve with it, and inverse iteration on it gives the masses for the lower end. Then t steps
//! down towards that end, and tries a shorter step if H stops being definite.

use super::system::{System, dot, greatest, spanning_tree, zipped};
use super::witness::{self, Arc, PLACES, Witness};
use crate::algebra::number::{Approximate, Fixed};
use crate::graph::{Diagonal, Matrix};
use crate::prove::rounded::Rounded;
use crate::prove::sides::Sides;

/// The search gives up after so many rounds that do not halve the interval.
const PATIENCE: usize = 30;

/// What a round costs beside its products with H, in such products.
const ROUND_WORK: usize = 20;

/// How often the masses are carried along every arc.
const SWEEPS: usize = 3;

#[derive(Debug)]
pub struct RadiusBracket<T> {
    arcs: Vec<Arc>,
    /// Whether each arc leads out of a finite branch, so that only mass that starts there can take it.
    inward: Vec<bool>,
    /// A spanning tree, rooted where the mass is greatest.
    tree: Vec<usize>,
    loops: Vec<usize>,
    weights: Vec<T>,
    potential: Vec<T>,
    /// The last z at which H was definite, the t that it solves for, and the vector of inverse iteration.
    z: Vec<T>,
    t: T,
    phi: Vec<T>,
    /// The best lower end, and its masses on the vertices and on the arcs.
    low: T,
    masses: (Vec<T>, Vec<T>),
}

/// The equations at one z.
struct Point<T> {
    z: Vec<T>,
    /// a_u + z_u + Σ_v x_uv.
    sums: Vec<T>,
    /// With h = x_uv / z_u: H has −h(1 + h)/(1 + 2h) for each arc, and 1 + Σ h²/(1 + 2h) on its diagonal.
    across: Vec<T>,
    along: Vec<T>,
    diagonal: Vec<T>,
}

fn place_of_greatest<T: Approximate>(values: &[T]) -> usize {
    (0..values.len()).fold(0, |best, v| if values[v] > values[best] { v } else { best })
}

/// Peels off the leaves, one after another.
fn inward_arcs(arcs: &[Arc], order: usize) -> Vec<bool> {
    // For each vertex, the number of its arcs that are left, and the exclusive or of their places.
    let mut left = vec![(0, 0); order];
    for (place, arc) in arcs.iter().enumerate() {
        left[arc.from] = (left[arc.from].0 + 1, left[arc.from].1 ^ place);
    }
    let mut inward = vec![false; arcs.len()];
    for mut v in 0..order {
        while let (1, place) = left[v] {
            let Arc { to, back, .. } = arcs[place];
            (inward[place], left[to]) = (true, (left[to].0 - 1, left[to].1 ^ back));
            (left[v].0, v) = (0, to);
        }
    }
    inward
}

impl RadiusBracket<f64> {
    /// For a connected matrix that is positive where it takes signs.
    pub fn new(matrix: &Matrix, diagonal: Diagonal) -> Self {
        let (n, weights) = (matrix.order(), Rounded::new(matrix, Sides::Upper).weights);
        let (mut arcs, mut loops) = (Vec::new(), Vec::new());
        let (mut potential, mut squares) = (vec![0.0; n], vec![0.0; n]);
        for (edge, (u, v)) in matrix.edges().enumerate() {
            let first = arcs.len();
            if u != v {
                arcs.push(Arc {
                    from: u,
                    to: v,
                    edge,
                    back: first + 1,
                });
                arcs.push(Arc {
                    from: v,
                    to: u,
                    edge,
                    back: first,
                });
            } else if diagonal == Diagonal::Signed {
                arcs.push(Arc {
                    from: u,
                    to: u,
                    edge,
                    back: first,
                });
            } else {
                potential[u] = weights[edge];
                loops.push(edge);
            }
        }
        arcs.iter()
            .for_each(|arc| squares[arc.from] += weights[arc.edge] * weights[arc.edge]);
        // ρ is at least the largest potential, and exceeds it by at most twice the longest row.
        let low = greatest(potential.iter().copied());
        let t = low + 3.0 * greatest(squares.iter().copied()).sqrt().max(1e-12);
        Self {
            z: potential.iter().map(|a| t - a).collect(),
            phi: vec![1.0; n],
            masses: (
                potential.iter().map(|&a| f64::from(a == low)).collect(),
                vec![0.0; arcs.len()],
            ),
            inward: inward_arcs(&arcs, n),
            tree: spanning_tree(&arcs, n, place_of_greatest(&squares)),
            arcs,
            loops,
            weights,
            potential,
            t,
            low,
        }
    }
}

impl<T: Approximate> RadiusBracket<T> {
    /// The same search in another kind of number. Rounding may have lifted the lower end above ρ,
    /// so it is lowered by `doubt`.
    pub fn converted<U: Approximate>(
        self,
        matrix: &Matrix,
        doubt: f64,
        from: impl Fn(&Fixed) -> U,
    ) -> RadiusBracket<U> {
        let one = |x: &T| from(&x.to_fixed(PLACES));
        let all = |values: &[T]| Vec::from_iter(values.iter().map(one));
        let entry = |units| {
            from(&Fixed {
                units,
                places: PLACES,
            })
        };
        let weights = Vec::from_iter(witness::entries(matrix).into_iter().map(entry));
        let mut potential = all(&self.potential);
        for &edge in &self.loops {
            potential[matrix.edge(edge).0] = weights[edge].clone();
        }
        RadiusBracket {
            z: all(&self.z),
            t: one(&self.t),
            phi: all(&self.phi),
            low: one(&self.low.minus(&self.number(doubt))),
            masses: (all(&self.masses.0), all(&self.masses.1)),
            inward: self.inward,
            tree: self.tree,
            arcs: self.arcs,
            loops: self.loops,
            weights,
            potential,
        }
    }

    pub fn witness(&self) -> Witness<'_> {
        let units = |values: &[T]| values.iter().map(|x| x.to_fixed(PLACES).units).collect();
        Witness {
            arcs: &self.arcs,
            loops: &self.loops,
            z: units(&self.z),
            p: units(&self.masses.0),
            f: units(&self.masses.1),
        }
    }

    fn number(&self, value: f64) -> T {
        self.t.constant(value)
    }

    /// Goes on until the ends seem to agree to `bits`, or the precision runs out, or the `work` does.
    /// That is counted in the arcs of products with H.
    pub fn narrowed(mut self, bits: u32, mut work: usize) -> Self {
        let width = self.number(libm::exp2(-f64::from(bits)));
        let mut point = self.at(self.z.clone());
        // A rough solution can land where H is all but singular, and then no step from it succeeds.
        // So after some failures, every other try starts from the point before.
        let (mut before, mut failures) = (None, 0);
        // The share of the gap that the next step takes. A step fails if it passes ρ, and also if it
        // is too long for Newton's method, so the share grows again with each success.
        let mut share = 0.5f64;
        let (mut goal, mut idle) = (self.t.minus(&self.low), 0);
        while idle < PATIENCE && work > 0 {
            crate::stop::check();
            let gap = self.t.minus(&self.low);
            let step = gap.times(&self.number(share));
            if gap < width || step < width.times(&self.number(0.1)) {
                break;
            } else if gap < goal {
                (goal, idle) = (gap.times(&self.number(0.5)), 0);
            }
            idle += 1;
            work = work.saturating_sub(ROUND_WORK * self.arcs.len());
            crate::stop::check();
            let tolerance = gap.times(&self.number(0.1 * share.min(1.0 - share)));
            let retreat = before
                .as_ref()
                .filter(|_| failures >= 3 && failures % 2 == 1);
            let retreated = retreat.is_some();
            let solved = self.solve_at(
                &self.t.minus(&step),
                &tolerance,
                retreat.unwrap_or(&point),
                &mut work,
            );
            match solved
                .and_then(|next| Some((self.solve(&next, &self.phi, 1e-9, &mut work)?, next)))
            {
                Some((phi, next)) => {
                    self.weigh(&next, phi);
                    (self.z, self.t) = (next.z.clone(), greatest(next.sums.iter().cloned()));
                    let left = std::mem::replace(&mut point, next);
                    if !retreated {
                        before = Some(left);
                    }
                    (share, failures) = ((1.4 * share).min(0.9), 0);
                }
                None => (share, failures) = (share / 2.0, failures + 1),
            }
        }
        self
    }

    fn at(&self, z: Vec<T>) -> Point<T> {
        let [one, two, four] = [1.0, 2.0, 4.0].map(|value| self.number(value));
        let mut point = Point {
            sums: zipped(&z, &self.potential, T::plus),
            across: Vec::with_capacity(self.arcs.len()),
            along: Vec::with_capacity(self.arcs.len()),
            diagonal: vec![one.clone(); z.len()],
            z,
        };
        for arc in &self.arcs {
            let (weight, z) = (&self.weights[arc.edge], &point.z);
            // This is h(1 + h), and the root is 1 + 2h.
            let product = weight.over(&z[arc.from]).times(&weight.over(&z[arc.to]));
            let root = one.plus(&four.times(&product)).root();
            let h = two.times(&product).over(&root.plus(&one));
            let along = h.times(&h).over(&root);
            point.sums[arc.from] = point.sums[arc.from].plus(&h.times(&z[arc.from]));
            point.diagonal[arc.from] = point.diagonal[arc.from].plus(&along);
            point.across.push(product.over(&root));
            point.along.push(along);
        }
        point
    }

    /// Newton's method, until the equations hold to within `tolerance`.
    fn solve_at(
        &self,
        t: &T,
        tolerance: &T,
        start: &Point<T>,
        work: &mut usize,
    ) -> Option<Point<T>> {
        let one = self.number(1.0);
        let mut reached: Option<Point<T>> = None;
        for _ in 0..12 {
            let point = reached.as_ref().unwrap_or(start);
            let residuals = zipped(&point.sums, &point.z, |sum, z| t.minus(sum).over(z));
            let factors = self
                .solve(point, &residuals, 1e-4, work)?
                .into_iter()
                .map(|step| one.plus(&step));
            let least = self.number(0.02);
            let z = factors
                .zip(&point.z)
                .map(|(factor, z)| (factor > least).then(|| factor.times(z)));
            let point = self.at(z
                .map(|z| z.filter(|z| *z > self.number(1e-60)))
                .collect::<Option<_>>()?);
            if point
                .sums
                .iter()
                .all(|sum| sum.minus(t) < *tolerance && t.minus(sum) < *tolerance)
            {
                return Some(point);
            }
            reached = Some(point);
        }
        None
    }

    /// H⁻¹b at a point.
    fn solve(&self, point: &Point<T>, b: &[T], accuracy: f64, work: &mut usize) -> Option<Vec<T>> {
        let system = System {
            arcs: &self.arcs,
            tree: &self.tree,
            diagonal: &point.diagonal,
            across: &point.across,
        };
        system.solve(b, accuracy, work)
    }

    fn arriving(&self, f: &[T]) -> Vec<T> {
        let mut sums = vec![self.number(0.0); self.z.len()];
        for (arc, f) in self.arcs.iter().zip(f) {
            sums[arc.to] = sums[arc.to].plus(f);
        }
        sums
    }

    /// Carries the masses along the arcs, with none starting anew. Each arc uv passes on the share
    /// (x_uv / w)² of what arrives at u from elsewhere.
    ///
    /// Away from ρ, not all of these equations can hold. A sweep leaves the error on the arcs outside
    /// the spanning tree, which are far from its root and so have little mass.
    fn carried(&self, point: &Point<T>, mut f: Vec<T>) -> Vec<T> {
        let zero = self.number(0.0);
        let share = |(at, arc): (usize, &Arc)| {
            if self.inward[at] || point.across[at] <= zero {
                return zero.clone();
            }
            point.along[at]
                .over(&point.across[at])
                .times(&point.z[arc.from].over(&point.z[arc.to]))
        };
        let shares: Vec<T> = self.arcs.iter().enumerate().map(share).collect();
        let mut outside = vec![true; f.len()];
        let up = self.tree.iter().rev().map(|&at| self.arcs[at].back);
        let inside = up.chain(self.tree.iter().copied());
        inside.clone().for_each(|at| outside[at] = false);
        for _ in 0..SWEEPS {
            let mut p = self.arriving(&f);
            for at in (0..f.len()).filter(|&at| outside[at]).chain(inside.clone()) {
                let Arc { from, to, back, .. } = self.arcs[at];
                // Cancellation can leave a negative rest, which would lift the lower end above ρ.
                let rest = greatest([zero.clone(), p[from].minus(&f[back])].into_iter());
                let mass = shares[at].times(&rest);
                p[to] = p[to].minus(&f[at]).plus(&mass);
                f[at] = mass;
            }
        }
        f
    }

    /// Turns a step of inverse iteration into masses, and keeps them if they give a better lower end.
    fn weigh(&mut self, point: &Point<T>, phi: Vec<T>) {
        // A floor under the masses keeps doubles clear of underflow, which is slow.
        let [zero, tiny, two] = [0.0, 1e-45, 2.0].map(|value| self.number(value));
        let size = greatest(phi.iter().cloned().chain([self.number(1e-60)]));
        let at_least = |x: T, least: &T| if x > *least { x } else { least.clone() };
        self.phi = phi.iter().map(|x| at_least(x.over(&size), &tiny)).collect();
        let starting = zipped(&self.phi, &point.z, T::over);
        let is_root = |v| self.tree.first().is_none_or(|&at| self.arcs[at].from == v);
        let heaviest = place_of_greatest(&starting);
        if !is_root(heaviest) {
            self.tree = spanning_tree(&self.arcs, starting.len(), heaviest);
        }
        let phi = &self.phi;
        let mass = |((arc, across), along): ((&Arc, &T), &T)| {
            let mass = across
                .times(&phi[arc.from])
                .minus(&along.times(&phi[arc.to]));
            at_least(mass.over(&point.z[arc.to]), &zero)
        };
        let f: Vec<T> = self
            .arcs
            .iter()
            .zip(&point.across)
            .zip(&point.along)
            .map(mass)
            .collect();
        // Mass that starts at a vertex suits a state that sits at a hub, and spoils one that spreads.
        let spread = (
            vec![zero.clone(); phi.len()],
            self.carried(point, f.clone()),
        );
        for (p, f) in [spread, (starting, f)] {
            let p = zipped(&p, &self.arriving(&f), |p, least| {
                at_least(p.clone(), least)
            });
            let form =
                self.arcs
                    .iter()
                    .zip(&f)
                    .fold(dot(&p, &self.potential), |sum, (arc, own)| {
                        let root = own.times(&p[arc.from].minus(&f[arc.back])).root();
                        sum.plus(&two.times(&self.weights[arc.edge]).times(&root))
                    });
            let total = p.iter().fold(zero.clone(), |sum, p| sum.plus(p));
            if total > zero && form.over(&total) > self.low {
                (self.low, self.masses) = (form.over(&total), (p, f));
            }
        }
    }
}
