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
const MAX_ROUNDS: usize = 400;

#[derive(Debug)]
pub struct Search<T> {
    arcs: Vec<Arc>,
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
        // The share of the distance to the lower end that t keeps.
        let mut share: f64 = 0.25;
        for _ in 0..MAX_ROUNDS {
            let gap = self.t.minus(&self.low);
            if gap < width || share > 0.99 || work == 0 {
                break;
            }
            let t = self.low.plus(&gap.times(&self.number(share)));
            let solved = self.solve_at(&t, &point, &mut work);
            match solved.and_then(|next| Some((self.solve(&next, &self.phi, &mut work)?, next))) {
                Some((phi, next)) => {
                    self.weigh(&next, phi);
                    (self.z, self.t) = (next.z.clone(), greatest(next.sums.iter().cloned()));
                    (point, share) = (next, (share * share).max(share / 2.0).max(0.02));
                }
                None => share = share.sqrt(),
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

    /// Newton's method, until the equations hold to a small part of the distance to the lower end.
    fn solve_at(&self, t: &T, start: &Point<T>, work: &mut usize) -> Option<Point<T>> {
        let (tolerance, one) = (
            t.minus(&self.low).times(&self.number(0.05)),
            self.number(1.0),
        );
        let mut reached: Option<Point<T>> = None;
        for _ in 0..12 {
            let point = reached.as_ref().unwrap_or(start);
            let residuals = zipped(&point.sums, &point.z, |sum, z| t.minus(sum).over(z));
            let factors = self
                .solve(point, &residuals, work)?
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
                .all(|sum| sum.minus(t) < tolerance && t.minus(sum) < tolerance)
            {
                return Some(point);
            }
            reached = Some(point);
        }
        None
    }

    /// H⁻¹b, by conjugate gradients scaled by the diagonal. `None` if H seems not to be definite.
    fn solve(&self, point: &Point<T>, b: &[T], work: &mut usize) -> Option<Vec<T>> {
        let zero = self.number(0.0);
        // Fixed point needs the right side to be neither large nor small.
        let size =
            greatest(b.iter().flat_map(|x| [x.clone(), zero.minus(x)])).plus(&self.number(1e-80));
        let mut residual = Vec::from_iter(b.iter().map(|x| x.over(&size)));
        let mut x = vec![zero.clone(); b.len()];
        let mut direction = zipped(&residual, &point.diagonal, T::over);
        let mut length = dot(&residual, &direction);
        let enough = length.times(&self.number(1e-20));
        for _ in 0..100 + 4 * b.len() {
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

    /// Turns a step of inverse iteration into masses, and keeps them if they give a better lower end.
    fn weigh(&mut self, point: &Point<T>, phi: Vec<T>) {
        let (zero, two) = (self.number(0.0), self.number(2.0));
        let size = greatest(phi.iter().cloned().chain([self.number(1e-60)]));
        let at_least = |x: T, least: &T| if x > *least { x } else { least.clone() };
        self.phi = phi.iter().map(|x| at_least(x.over(&size), &zero)).collect();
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
        let mut arriving = vec![zero.clone(); phi.len()];
        for (arc, f) in self.arcs.iter().zip(&f) {
            arriving[arc.to] = arriving[arc.to].plus(f);
        }
        // Mass that starts at a vertex suits a state that sits at a hub, and spoils one that spreads.
        let rooted = zipped(&zipped(phi, &point.z, T::over), &arriving, |p, least| {
            at_least(p.clone(), least)
        });
        for p in [arriving, rooted] {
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
                (self.low, self.masses) = (form.over(&total), (p, f.clone()));
            }
        }
    }
}
