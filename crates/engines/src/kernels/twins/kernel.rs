//! Eliminates all but the twins, and counts the invertible choices of their rows, or their values.
//!
//! Switching makes the entry to a twin's first neighbour positive. Its row is then e₀ + Σ ξᵢeᵢ with
//! each ξᵢ 0 or 1, where e₀ is the positive row and eᵢ is −2 times its entry at neighbour i. The rest M
//! of the matrix is bordered by these vectors and eliminated, until what is left of it is an r × r
//! block of zeros. With k twins:
//! - if r > k, every choice is singular;
//! - if r = k, the determinant is a multiple of the square of that of the k × k block where the zero
//!   rows meet the twins, so the twins must choose a basis. A bipartite matrix has no smaller r;
//! - otherwise there are two twins, and a determinant of order 2 or 3 is left.

use fearless_simd::Level;

use super::bases::{Lines, Point, bases};
use super::pairs::Pair;
use super::set::TwinSet;
use super::values::PairValues;
use crate::algebra::bareiss::Triangle;
use crate::classes::cube::{Cube, OuterSigning, SignChoices, scattered};
use crate::classes::function::{ClassFunction, Verdict};
use crate::classes::{meter, scaling};
use crate::graph::{Adjacency, Diagonal};
use crate::integer::ones;
use crate::kernels::dyadic::twos_in_determinant;
use crate::kernels::frequencies::Frequencies;
use crate::kernels::judge::{BLOCK, Judge};
use crate::kernels::kernel::{Kernel, Pool, Values, Votes};
use crate::prove::Criterion;
use crate::routes;

pub struct TwinKernel {
    cube: Cube,
    twins: TwinSet,
    function: ClassFunction,
    /// Modelled seconds for one start.
    seconds: f64,
    /// M with its border, all signs positive. The order of M, and the number of a twin's neighbours.
    bordered: Triangle<i64>,
    rest: usize,
    degree: usize,
    /// The place in M of each outer sign.
    outer: Vec<(usize, usize)>,
    /// The values that a twin's loop can take, and the entry between two twins.
    loops: [i64; 2],
    links: [i64; 2],
    judge: Judge,
    lines: Pool<Lines>,
}

/// The entries of a row in the columns of the border.
trait Border: Fn(usize) -> Vec<i64> {}
impl<F: Fn(usize) -> Vec<i64>> Border for F {}

/// What the elimination of one start leaves to the twins.
enum Remainder {
    Singular,
    Basis(Vec<Point>),
    Pair(Pair),
}

impl TwinKernel {
    /// `None` if negation has used up one of the twins' signs.
    pub fn new(
        mut sign_choices: SignChoices,
        twins: TwinSet,
        function: &ClassFunction,
    ) -> Option<Self> {
        let (matrix, own) = (sign_choices.matrix, twins.vertices());
        let place =
            |v: usize| (!own.contains(&v)).then(|| v - own.partition_point(|&twin| twin < v));
        let ends = |edge: usize| place(matrix.edge(edge).0).zip(place(matrix.edge(edge).1));
        let adjacency = Adjacency::new(matrix);
        let outward = |twin: usize| {
            let arcs = adjacency.arcs(twin);
            arcs.filter_map(|(v, edge)| Some((place(v)?, edge)))
        };
        let among = (0..matrix.size()).filter(|&edge| {
            let (u, v) = matrix.edge(edge);
            own.contains(&u) && own.contains(&v) && sign_choices.vectors[edge] != 0
        });
        let rows = own.iter().flat_map(|&twin| outward(twin).skip(1));
        let inner = Vec::from_iter(rows.map(|(_, edge)| edge).chain(among));
        if sign_choices
            .quotient
            .gain(inner.iter().map(|&edge| sign_choices.vectors[edge]))
            < inner.len()
        {
            return None;
        }

        let (rest, degree) = (matrix.order() - own.len(), outward(own[0]).count());
        let mut bordered = Triangle::filled(rest + degree, 0);
        for edge in 0..matrix.size() {
            if let Some((u, v)) = ends(edge) {
                *bordered.at(u, v) = matrix.small_numerator(edge)?;
            }
        }
        for (i, (v, edge)) in outward(own[0]).enumerate() {
            *bordered.at(rest + i, v) = -2 * matrix.small_numerator(edge)?;
            *bordered.at(rest, v) = matrix.small_numerator(edge)?;
        }
        let entry = |v: usize| {
            matrix
                .edge_between(own[0], v)
                .map_or(Some(0), |edge| matrix.small_numerator(edge))
        };
        let (own_loop, link, diagonal) = (entry(own[0])?, entry(own[1])?, sign_choices.diagonal);
        let cube = sign_choices.cube(&inner);
        let mut kernel = Self {
            seconds: twins.seconds,
            outer: cube.free[cube.inner..]
                .iter()
                .map(|&edge| ends(edge))
                .collect::<Option<_>>()?,
            cube,
            twins,
            function: function.clone(),
            bordered,
            rest,
            degree,
            loops: [
                own_loop,
                if diagonal == Diagonal::Signed {
                    -own_loop
                } else {
                    own_loop
                },
            ],
            links: [link, -link],
            judge: Judge::new(&Criterion::Invertible, diagonal),
            lines: Pool::default(),
        };
        // Pairs take longer in longer words, and only the numbers of some starts can tell which.
        let starts = (1..=8).map(|number| scattered(number) % (1 << kernel.outer.len()));
        let slowdown = |signs| match kernel.remainder(signs) {
            Some(Remainder::Pair(pair)) if function.criterion().is_some() => pair.slowdown(),
            _ => 1.0,
        };
        kernel.seconds *= starts.map(slowdown).sum::<f64>() / 8.0;
        Some(kernel)
    }

    /// The invertible classes below a start. `None` if a number grows too long.
    fn invertible(&self, level: Level, signs: u128, lines: &mut Lines) -> Option<u64> {
        let count = self.twins.count;
        Some(match self.remainder(signs)? {
            Remainder::Singular => 0,
            Remainder::Basis(vectors) => {
                let orders: u64 = (1..=count as u64).product();
                let among = self.cube.inner - count * (self.degree - 1);
                (bases(level, &vectors, count, lines)? * orders) << among
            }
            Remainder::Pair(pair) => (1 << self.cube.inner) - pair.singular(level)?,
        })
    }

    /// The last pivot, the zero rows, and what any row has in the border once M is eliminated.
    fn eliminated(&self, signs: u128) -> Option<(Option<i64>, Vec<usize>, impl Border)> {
        let mut matrix = self.bordered.clone();
        for (u, v) in ones(signs).map(|bit| self.outer[bit]) {
            *matrix.at(u, v) *= -1;
        }
        let (_, pivot, zero_rows) = matrix.eliminate_first(self.rest)?;
        let columns = self.rest..self.rest + self.degree;
        let border = move |row| columns.clone().map(|i| *matrix.get(row, i)).collect();
        Some((pivot, zero_rows, border))
    }

    /// Adds the determinants or the ranks below a start. `None` if a number grows too long.
    fn add_values(
        &self,
        level: Level,
        start: &OuterSigning,
        frequencies: &mut Frequencies,
    ) -> Option<()> {
        let (pivot, zero_rows, border) = self.eliminated(start.signs)?;
        if self.function == ClassFunction::Determinant && zero_rows.len() > 2 {
            frequencies.add_each([(0, start.weight << self.cube.inner)].into_iter());
            return Some(());
        }
        let form = (self.rest..self.rest + self.degree).map(&border).collect();
        let rows = [form, zero_rows.iter().copied().map(&border).collect()];
        let pair = PairValues::new(rows, [self.loops, self.links], pivot.unwrap_or(1))?;
        if self.function == ClassFunction::Determinant {
            pair.determinants(level, start.weight, frequencies);
        } else {
            let ranks = ((self.rest - zero_rows.len()) as i64..).zip(pair.ranks(level));
            frequencies.add_each(ranks.map(|(rank, count)| (rank, count * start.weight)));
        }
        Some(())
    }

    fn histogram(&self, level: Level, starts: &[OuterSigning]) -> Values {
        let matrix = &self.cube.matrix;
        let mut frequencies = match self.function {
            ClassFunction::Rank => Frequencies::new(matrix.order() as i64 + 4, 0),
            _ => Frequencies::new(
                libm::exp2(scaling::bits(matrix)) as i64,
                twos_in_determinant(matrix),
            ),
        };
        let mut starts = Vec::from_iter(starts);
        starts.sort_unstable_by_key(|start| start.weight);
        for start in starts {
            crate::stop::check();
            if routes::TWINS_OVERFLOW.is_taken(false)
                || self.add_values(level, start, &mut frequencies).is_none()
            {
                let signed = |inner| self.cube.signed(start.signs << self.cube.inner | inner);
                let value = |inner| {
                    self.function
                        .statistic(&signed(inner))
                        .try_into()
                        .expect("it is short")
                };
                frequencies
                    .add_each((0..1 << self.cube.inner).map(|inner| (value(inner), start.weight)));
            }
        }
        frequencies.rows().into_iter().collect()
    }

    fn remainder(&self, signs: u128) -> Option<Remainder> {
        let (pivot, zero_rows, border) = self.eliminated(signs)?;
        let count = self.twins.count;
        if zero_rows.len() > count {
            return Some(Remainder::Singular);
        } else if zero_rows.len() == count {
            let mut vectors = vec![Point::default(); self.degree];
            for (axis, &row) in zero_rows.iter().enumerate() {
                let coordinates = super::pairs::primitive(border(row))?;
                (0..self.degree).for_each(|i| vectors[i][axis] = coordinates[i].into());
            }
            return Some(Remainder::Basis(vectors));
        }
        let pivot = pivot.unwrap_or(1);
        let times_pivot = |[first, second]: [i64; 2]| {
            Some([first.checked_mul(pivot)?, second.checked_mul(pivot)?])
        };
        let pair = Pair::new(
            (self.rest..self.rest + self.degree)
                .flat_map(&border)
                .collect(),
            [times_pivot(self.loops)?, times_pivot(self.links)?],
            zero_rows.first().map(|&row| border(row)),
        )?;
        (count == 2).then_some(Remainder::Pair(pair))
    }

    fn one_by_one(&self, level: Level, signs: u128) -> u64 {
        let (first, total) = (signs << self.cube.inner, 1u128 << self.cube.inner);
        let block = |from: u128| {
            let classes =
                Vec::from_iter((from..total.min(from + BLOCK as u128)).map(|inner| first | inner));
            let verdicts = self.judge.classes(level, &self.cube, &classes).into_iter();
            verdicts
                .filter(|&verdict| verdict == Verdict::Holds)
                .count() as u64
        };
        (0..total).step_by(BLOCK).map(block).sum()
    }
}

impl Kernel for TwinKernel {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        self.seconds
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        meter::record(|| self.cost() * starts.len() as f64);
        if self.function.criterion().is_none() {
            return self.histogram(level, starts);
        }
        let mut votes = Votes::default();
        self.lines.with(
            || Lines::new(1 << (self.degree - 1)),
            |lines| {
                for start in starts {
                    let quick = self.invertible(level, start.signs, lines);
                    let quick = quick.filter(|_| !routes::TWINS_OVERFLOW.is_taken(false));
                    let invertible = quick.unwrap_or_else(|| self.one_by_one(level, start.signs));
                    votes.add(Verdict::Holds, start.weight * u128::from(invertible));
                }
            },
        );
        votes.values(&self.cube, starts)
    }
}
