//! Proves M = tI − σA positive definite, for a signing in each lane.
//!
//! This follows Rump (2006). Let u be the unit roundoff and d_i = |t| + |a_ii|. Let row i of
//! L + Lᵀ have at most p_i entries, and let no term of an entry in row i of the factor L pass
//! through more than k_i roundings, those of the input included. If the factorisation of M − S runs
//! through, then LLᵀ = M − S + E, where E lies in the pattern of L + Lᵀ and
//! |e_ij| ≤ 1.01·u·min(k_i, k_j)·√(d_i·d_j). As 2·|x_i·x_j|·√(d_i·d_j) ≤ d_i·x_i² + d_j·x_j², the
//! diagonal S with s_i = 1.01·u·k_i·p_i·d_i has xᵀEx ≤ xᵀSx, and so M ⪰ LLᵀ. The factor 1.01 covers
//! higher orders in u: as k_i ≤ p_i + 16, no pivot survives its shift unless u·k_i < 0.0003.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fearless_simd::Level;

use super::rayleigh::Vectors;
use crate::algebra::cholesky::lanes::{factor, substitute};
use crate::algebra::cholesky::panels::{MAX_WIDTH, Pattern};
use crate::algebra::cholesky::small::{Cell, Cells, SmallPattern, WIDTH};
use crate::algebra::lanes::{LANES, Lanes, Precision, Single, TINY_DOUBLE, TINY_SINGLE, reserve};
use crate::integer::ones;
use crate::prove::group::Group;
use crate::prove::rounded::Rounded;
use crate::simd::dispatch;

/// Beyond this mean share of the diagonal, the shift of single precision spoils most proofs.
const MAX_SINGLE_SHIFT: f64 = 0.002;

thread_local! {
    /// Room for a small factor, and for its vectors.
    static SMALL: RefCell<(Box<Cells>, Vec<Cell>)> = {
        let cells = vec![Cell::default(); size_of::<Cells>() / size_of::<Cell>()];
        RefCell::new((cells.try_into().ok().expect("they are so many"), Vec::new()))
    };
}

/// Which way the diagonal is moved.
#[derive(Clone, Copy)]
enum Shift {
    /// By S, so that running through is a proof.
    Down,
    /// By more than both errors, so that the vector from a failed pivot passes its check.
    Up,
    /// By the larger S of single precision.
    DownInSingles,
}

/// One factorisation of tI − σA, shifted.
#[derive(Clone, Copy)]
struct Task<'a, const N: usize> {
    group: Group<'a, N>,
    minus_side: f64,
    shift: Shift,
    lanes: u64,
}

struct Entry {
    edge: u32,
    cell: u32,
    columns: [u32; 2],
    value: f64,
}

pub struct LaneFactor {
    pattern: Arc<Pattern>,
    entries: Vec<Entry>,
    /// For each column, its diagonal cell and t under each [`Shift`].
    diagonal: Vec<(usize, [f64; 3])>,
    /// Whether the shift of single precision is small enough to be worth a try.
    pub suits_singles: bool,
    small: OnceLock<Option<Small>>,
}

/// The same matrix as a small factor. No row has more than [`MAX_WIDTH`] entries, so the shift
/// allows for a rounding after each product.
struct Small {
    pattern: SmallPattern,
    /// The edge, the cell and the value of each entry.
    entries: Vec<(usize, usize, f32)>,
    /// The shifted t of each row.
    diagonal: Vec<f32>,
}

/// What a small factor finds for a block of signings.
pub struct SmallOutcome<'a> {
    pub definite: u64,
    pub stopped: u64,
    /// A vector for each [`Group`] of those that stopped, one after another.
    cells: &'a [Lanes],
    places: &'a [u32],
}

impl<'a> SmallOutcome<'a> {
    pub fn vectors(&self) -> impl Iterator<Item = Vectors<'a>> + use<'a> {
        let places = self.places;
        let each = self.cells.chunks(places.len());
        each.map(move |cells| Vectors { cells, places })
    }
}

impl LaneFactor {
    /// For a threshold from `low` to `t`, and a check of vectors whose relative error is `slack`.
    pub fn new(rounded: &Rounded, [low, t]: [f64; 2], slack: f64, pattern: Arc<Pattern>) -> Self {
        let (matrix, n) = (rounded.matrix, rounded.order());
        let mut scale = vec![t.abs().max(low.abs()); n];
        let mut row_sums = scale.clone();
        let entries = matrix
            .edges()
            .zip(0..)
            .zip(rounded.weights.iter().copied())
            .map(|(((u, v), edge), value)| {
                let ends = [u, v].map(|end| pattern.column_of[end]);
                ends.iter()
                    .for_each(|&end| row_sums[end as usize] += value.abs());
                if u == v {
                    scale[ends[0] as usize] += value.abs();
                }
                Entry {
                    edge,
                    cell: pattern.cell(ends[0], ends[1]) as u32,
                    columns: ends,
                    value,
                }
            });
        let mut entries: Vec<Entry> = entries.collect();
        entries.sort_unstable_by_key(|entry| entry.cell);
        let diagonal = (0..).zip(roundings(&pattern)).map(|(j, roundings)| {
            let unit = 1.01 * roundings * scale[j as usize];
            let s = unit * f64::EPSILON / 2.0 + TINY_DOUBLE;
            let in_singles = unit * f64::from(f32::EPSILON) / 2.0 + TINY_SINGLE;
            let raised = t + 4.0 * (s + slack * row_sums[j as usize]);
            (pattern.cell(j, j), [low - s, raised, low - in_singles])
        });
        let diagonal: Vec<_> = diagonal.collect();
        let lost: f64 = diagonal
            .iter()
            .map(|(_, shifted)| t - shifted[Shift::DownInSingles as usize])
            .sum();
        Self {
            suits_singles: lost < MAX_SINGLE_SHIFT * scale.iter().sum::<f64>(),
            diagonal,
            pattern,
            entries,
            small: OnceLock::new(),
        }
    }

    fn small(&self) -> Option<&Small> {
        let make = || {
            let (mut pattern, last) = (SmallPattern::new(&self.pattern)?, self.pattern.order() - 1);
            let entry = |&Entry {
                             edge,
                             columns,
                             value,
                             ..
                         }: &Entry| {
                let [i, j] = columns.map(|column| last - column as usize);
                (edge as usize, pattern.enter(i, j), value as f32)
            };
            let shifted = self
                .diagonal
                .iter()
                .map(|(_, own)| own[Shift::DownInSingles as usize] as f32);
            Some(Small {
                entries: self.entries.iter().map(entry).collect(),
                diagonal: shifted.rev().collect(),
                pattern,
            })
        };
        self.small.get_or_init(make).as_ref()
    }

    /// Single precision for the `wanted` signings of a block, unless the factor is not small.
    pub fn in_small<'a>(
        &'a self,
        level: Level,
        side: f64,
        (words, wanted): (&[u64], u64),
        buffer: &'a mut Vec<Lanes>,
    ) -> Option<SmallOutcome<'a>> {
        let (small, n) = (self.small()?, self.pattern.order());
        let found = reserve(buffer, 64 / LANES * n);
        let (mut definite, mut stopped) = (0, 0u64);
        SMALL.with_borrow_mut(|(cells, x)| {
            x.resize(n, Cell::default());
            for first in (0..64).step_by(WIDTH) {
                let lanes = (wanted >> first) % (1 << WIDTH);
                if lanes == 0 {
                    continue;
                }
                let through = lanes & dispatch!(level, simd => {
                    for &(edge, cell, value) in &small.entries {
                        cells[cell] = Cell::signed(simd, -side as f32 * value, (words[edge] >> first) as u32);
                    }
                    let through = small.pattern.factor(simd, &small.diagonal, cells);
                    if lanes & !through != 0 {
                        small.pattern.substitute(simd, cells, x);
                    }
                    through
                });
                definite |= through << first;
                for lane in ones(lanes & !through) {
                    let place = stopped.count_ones() as usize;
                    stopped |= 1 << (first + lane);
                    for (own, x) in found[place / LANES * n..][..n].iter_mut().zip(x.iter().rev()) {
                        own.0[place % LANES] = x.lane(lane).into();
                    }
                }
            }
        });
        Some(SmallOutcome {
            definite,
            stopped,
            cells: found,
            places: &self.pattern.column_of,
        })
    }

    /// The lanes that single precision proves definite: twice as many at once, but fewer of them.
    pub fn in_singles(
        &self,
        level: Level,
        side: f64,
        (group, lanes): (Group<{ 2 * LANES }>, u64),
        buffer: &mut Vec<Lanes>,
    ) -> u64 {
        let task = Task {
            group,
            minus_side: -side,
            shift: Shift::DownInSingles,
            lanes,
        };
        let (cells, x) = self.split(buffer);
        dispatch!(level, simd => self.factor(Single(simd), task, cells, x).0)
    }

    /// The lanes that are proved definite, and vectors for the others.
    pub fn in_doubles<'a>(
        &'a self,
        level: Level,
        side: f64,
        lanes: (Group, u64),
        buffer: &'a mut Vec<Lanes>,
    ) -> (u64, Vectors<'a>) {
        self.run(level, (side, Shift::Down), lanes, buffer)
    }

    /// Vectors that pass their check, unless the matrix is very nearly semidefinite.
    pub fn raised<'a>(
        &'a self,
        level: Level,
        side: f64,
        lanes: (Group, u64),
        buffer: &'a mut Vec<Lanes>,
    ) -> Vectors<'a> {
        self.run(level, (side, Shift::Up), lanes, buffer).1
    }

    fn run<'a>(
        &'a self,
        level: Level,
        (side, shift): (f64, Shift),
        (group, lanes): (Group, u64),
        buffer: &'a mut Vec<Lanes>,
    ) -> (u64, Vectors<'a>) {
        let task = Task {
            group,
            minus_side: -side,
            shift,
            lanes,
        };
        let (cells, x) = self.split(buffer);
        let factored = dispatch!(level, simd => {
            let (factored, panels) = self.factor(simd, task, cells, x);
            if factored != lanes {
                substitute(simd, &self.pattern, panels, cells, x);
            }
            factored
        });
        (
            factored,
            Vectors {
                cells: x,
                places: &self.pattern.column_of,
            },
        )
    }

    /// Room for the factor, and a vector of zeros.
    fn split<'a>(&self, buffer: &'a mut Vec<Lanes>) -> (&'a mut [Lanes], &'a mut [Lanes]) {
        let buffer = reserve(buffer, self.pattern.cells + self.pattern.order());
        let (cells, x) = buffer.split_at_mut(self.pattern.cells);
        x.fill(Lanes::default());
        (cells, x)
    }

    #[inline(always)]
    fn factor<P: Precision, const N: usize>(
        &self,
        simd: P,
        task: Task<N>,
        cells: &mut [Lanes],
        x: &mut [Lanes],
    ) -> (u64, usize) {
        factor(
            simd,
            &self.pattern,
            task.lanes,
            cells,
            x,
            #[inline(always)]
            |range, cells| {
                cells[range.clone()].fill(Lanes::default());
                for entry in within(&self.entries, &range, |entry| entry.cell as usize) {
                    let signs = simd.signs(task.group.negated(entry.edge));
                    cells[entry.cell as usize]
                        .set(signs * simd.constant(task.minus_side * entry.value));
                }
                for &(cell, shifted) in within(&self.diagonal, &range, |&(cell, _)| cell) {
                    let cell = &mut cells[cell];
                    cell.set(cell.get(simd) + simd.constant(shifted[task.shift as usize]));
                }
            },
        )
    }
}

/// k_i·p_i for each row. A product is summed within its panel, and an entry then loses one such sum
/// for each panel that has its row. The input, the last few columns and the pivot add under 16.
fn roundings(pattern: &Pattern) -> impl Iterator<Item = f64> {
    let mut counts = vec![(0, 0); pattern.order()];
    for panel in &pattern.panels {
        for (at, &row) in pattern.rows(panel).iter().enumerate() {
            let (entries, panels) = &mut counts[row as usize];
            *entries += panel.columns.len().min(at + 1);
            *panels += 1;
        }
    }
    counts
        .into_iter()
        .enumerate()
        .map(|(i, (entries, panels))| {
            (entries.min(MAX_WIDTH + panels) + 16) as f64
                * (entries + pattern.column(i).len()) as f64
        })
}

/// Those of `items`, which are sorted by cell, whose cell is in `range`.
fn within<'a, T>(items: &'a [T], range: &Range<usize>, cell: impl Fn(&T) -> usize) -> &'a [T] {
    let before = |end| items.partition_point(|item| cell(item) < end);
    &items[before(range.start)..before(range.end)]
}
