//! Finds good witnesses for the top ρ of a cover's spectrum. Nothing here is trusted.
//!
//! In the terms of `witness`, Newton's method solves a_u + z_u + Σ_v x_uv = t for z. Its matrix H is
//! symmetric and sparse, positive definite while t > ρ, and singular at ρ, so conjugate gradients
//! solve with it, and inverse iteration on it gives the masses for the lower end. Then t moves most
//! of the way down to that end, and back up if H stops being definite.

use super::witness::{self, Arc, PLACES, Witness};
use crate::algebra::number::{Approximate, Fixed};
use crate::graph::{Diagonal, Matrix};
use crate::prove::rounded::Rounded;
use crate::prove::sides::Sides;

/// The products with H that one stage may take, in arcs, for doubles and for longer numbers.
const MAX_WORK: [usize; 2] = [1 << 32, 1 << 26];

/// The search gives up after so many rounds that do not halve the interval.
const PATIENCE: usize = 16;

const CARRYING_STEPS: usize = 60;

#[derive(Debug)]
pub struct Search<T> {
    arcs: Vec<Arc>,
    /// Whether each arc leads out of a finite branch, so that only mass that starts there can take it.
    inward: Vec<bool>,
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
    work: usize,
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

fn greatest<T: Approximate>(values: impl Iterator<Item = T>) -> T {
    values
        .reduce(|a, b| if b > a { b } else { a })
        .expect("the matrix has a row")
}

fn dot<T: Approximate>(x: &[T], y: &[T]) -> T {
    x.iter()
        .zip(y)
        .fold(x[0].constant(0.0), |sum, (x, y)| sum.plus(&x.times(y)))
}

fn zipped<T>(x: &[T], y: &[T], combine: impl Fn(&T, &T) -> T) -> Vec<T> {
    x.iter().zip(y).map(|(x, y)| combine(x, y)).collect()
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

impl Search<f64> {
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
        let t = low + 3.0 * greatest(squares.into_iter()).sqrt().max(1e-12);
        Self {
            z: potential.iter().map(|a| t - a).collect(),
            phi: vec![1.0; n],
            masses: (
                potential.iter().map(|&a| f64::from(a == low)).collect(),
                vec![0.0; arcs.len()],
            ),
            work: MAX_WORK[0],
            inward: inward_arcs(&arcs, n),
            arcs,
            loops,
            weights,
            potential,
            t,
            low,
        }
    }

    /// The same search in fixed point.
    pub fn lengthened(self, matrix: &Matrix) -> Search<Fixed> {
        let long = |values: Vec<f64>| Vec::from_iter(values.iter().map(|x| x.to_fixed(PLACES)));
        let weights = Vec::from_iter(witness::entries(matrix).into_iter().map(|units| Fixed {
            units,
            places: PLACES,
        }));
        let mut potential = long(self.potential);
        self.loops
            .iter()
            .for_each(|&edge| potential[matrix.edge(edge).0] = weights[edge].clone());
        Search {
            z: long(self.z),
            t: self.t.to_fixed(PLACES),
            phi: long(self.phi),
            // Rounding may have lifted the lower end above ρ.
            low: (self.low - 1e-13).to_fixed(PLACES),
            masses: (long(self.masses.0), long(self.masses.1)),
            work: MAX_WORK[1],
            inward: self.inward,
            arcs: self.arcs,
            loops: self.loops,
            weights,
            potential,
        }
    }
}

impl Search<Fixed> {
    pub fn witness(&self) -> Witness<'_> {
        let units = |values: &[Fixed]| values.iter().map(|x| x.units.clone()).collect();
        Witness {
            arcs: &self.arcs,
            loops: &self.loops,
            z: units(&self.z),
            p: units(&self.masses.0),
            f: units(&self.masses.1),
        }
    }
}

impl<T: Approximate> Search<T> {
    fn number(&self, value: f64) -> T {
        self.t.constant(value)
    }

    /// Goes on until the ends seem to agree to `bits`, or the work or the precision runs out.
    pub fn narrowed(mut self, bits: u32) -> Self {
        let (width, mut work) = (self.number(libm::exp2(-f64::from(bits))), self.work);
        let mut point = self.at(self.z.clone());
        // A guess at a number below ρ, and the share of the distance to it that t keeps.
        let (mut floor, mut share) = (self.low.clone(), 0.25f64);
        let (mut goal, mut idle) = (self.t.minus(&self.low), 0);
        while idle < PATIENCE && work > 0 {
            crate::stop::check();
            let gap = self.t.minus(&self.low);
            if gap < width {
                break;
            } else if gap < goal {
                (goal, idle) = (gap.times(&self.number(0.5)), 0);
            }
            idle += 1;
            // Newton's method also fails where the step is too long, so an old failure is tried again.
            if self.t.minus(&floor) < gap.times(&self.number(0.02)) {
                (floor, share) = (self.t.minus(&gap.times(&self.number(0.25))), 0.5);
            }
            let room = self.t.minus(&floor);
            let (t, tolerance) = (
                floor.plus(&room.times(&self.number(share))),
                room.times(&self.number(0.05 * share)),
            );
            let solved = self.solve_at(&t, &tolerance, &point, &mut work);
            match solved
                .and_then(|next| Some((self.solve(&next, &self.phi, 1e-9, &mut work)?, next)))
            {
                Some((phi, next)) => {
                    self.weigh(&next, phi);
                    (self.z, self.t) = (next.z.clone(), greatest(next.sums.iter().cloned()));
                    (point, share) = (next, (share / 2.0).max(0.1));
                    floor = greatest([floor, self.low.clone()].into_iter());
                }
                None => (floor, share) = (t, 0.5),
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

    /// H⁻¹b, by conjugate gradients scaled by the diagonal. `None` if H seems not to be definite.
    fn solve(&self, point: &Point<T>, b: &[T], accuracy: f64, work: &mut usize) -> Option<Vec<T>> {
        let zero = self.number(0.0);
        // Fixed point needs the right side to be neither large nor small.
        let size =
            greatest(b.iter().flat_map(|x| [x.clone(), zero.minus(x)])).plus(&self.number(1e-80));
        let mut residual = Vec::from_iter(b.iter().map(|x| x.over(&size)));
        let mut x = vec![zero.clone(); b.len()];
        let mut direction = zipped(&residual, &point.diagonal, T::over);
        let mut length = dot(&residual, &direction);
        let enough = length.times(&self.number(accuracy * accuracy));
        for _ in 0..100 + 4 * b.len() {
            crate::stop::check();
            if length <= enough {
                break;
            }
            *work = work.saturating_sub(self.arcs.len());
            let mut image = zipped(&direction, &point.diagonal, T::times);
            for (arc, across) in self.arcs.iter().zip(&point.across) {
                image[arc.from] = image[arc.from].minus(&across.times(&direction[arc.to]));
            }
            let curvature =
                Some(dot(&direction, &image)).filter(|curvature| *curvature > zero && *work > 0)?;
            let step = length.over(&curvature);
            x = zipped(&x, &direction, |x, d| x.plus(&step.times(d)));
            residual = zipped(&residual, &image, |r, image| r.minus(&step.times(image)));
            let scaled = zipped(&residual, &point.diagonal, T::over);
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

    fn arriving(&self, f: &[T]) -> Vec<T> {
        let mut sums = vec![self.number(0.0); self.z.len()];
        for (arc, f) in self.arcs.iter().zip(f) {
            sums[arc.to] = sums[arc.to].plus(f);
        }
        sums
    }

    /// Carries the masses some steps down the tree, with none starting anew. Each arc uv passes on the
    /// share (x_uv / w)² of what arrives at u from elsewhere.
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
        for _ in 0..CARRYING_STEPS.min(self.z.len()) {
            let p = self.arriving(&f);
            f = self
                .arcs
                .iter()
                .zip(&shares)
                .map(|(arc, share)| share.times(&p[arc.from].minus(&f[arc.back])))
                .collect();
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
        for (p, f) in [spread, (zipped(phi, &point.z, T::over), f)] {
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
