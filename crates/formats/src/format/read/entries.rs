//! The entries that a reader has found, and the checks that make a symmetric matrix of them.
//!
//! Each costs 16 bytes until one sort brings it beside its mirror and its repeats.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::basics::{
    Cause, Labels, Matrix, Number, Opposite, Parsed, ReadOptions, Record, Result, Warning,
    directive, limits, number, on, quoted, refuse,
};
use crate::algebra::decimal;

/// What it means when an entry's mirror is, or is not, given too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mirror {
    /// All edges are given once, or all both ways. A mixture is read with a warning.
    Optional,
    /// The given line calls the edges arcs. One without its reverse is read with a warning.
    Directed(u64),
    /// An edge given both ways is two parallel ones.
    Once,
    /// All edges are given once, or all both ways.
    AllOrNone,
    /// An entry that is not given is zero.
    Required,
    /// An entry stands for its mirror.
    Forbidden,
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    row: u32,
    column: u32,
    /// Twice the line, which saturates, and one more for an edge that needs no reverse.
    origin: u32,
    /// Twice a small integer, or one more than twice an index into `weights`.
    weight: i32,
}

impl Entry {
    /// Equal for an entry and its mirror, but for the lowest bit.
    fn key(&self) -> u64 {
        let (low, high) = (self.row.min(self.column), self.row.max(self.column));
        (u64::from(low) << 32 | u64::from(high)) << 1 | u64::from(self.row > self.column)
    }

    fn line(&self) -> u64 {
        (self.origin / 2).into()
    }

    fn place(&self) -> (usize, usize) {
        (self.row as usize, self.column as usize)
    }
}

/// The number of vertices on one side of a bipartite graph, and their names.
pub type Side = (usize, Labels);

#[derive(Default)]
pub struct Entries {
    entries: Vec<Entry>,
    weights: Vec<Number>,
    /// The bytes that the long weights hold.
    held: usize,
    /// What the rounded entries are multiples of one over.
    denominator: Option<BigInt>,
}

impl Entries {
    pub fn rounded(denominator: Option<BigInt>) -> Self {
        Self {
            denominator,
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds an entry whose row and column are below 2^31.
    #[inline]
    pub fn push(&mut self, row: u32, column: u32, weight: Number, line: u64) -> Parsed<()> {
        let weight = self.code(weight).map_err(on(line))?;
        limits::EDGES.check(self.entries.len() + 1)?;
        limits::reserve(&mut self.entries, 1)?;
        let origin = 2 * line.min(u64::from(u32::MAX / 2)) as u32;
        self.entries.push(Entry {
            row,
            column,
            origin,
            weight,
        });
        if self.entries.len().is_multiple_of(1 << 21) {
            self.check_latest()?;
        }
        Ok(())
    }

    #[inline]
    fn code(&mut self, weight: Number) -> Result<i32> {
        match weight.to_integer() {
            Some(small) if small.unsigned_abs() < 1 << 30 => Ok(2 * small as i32),
            _ => self.store(weight),
        }
    }

    fn store(&mut self, mut weight: Number) -> Result<i32> {
        if let Some(denominator) = &self.denominator {
            let scaled = weight.to_rational() * denominator;
            let nearest = scaled.round();
            if ((scaled - &nearest) * decimal::ten_to(directive::GUARD)).abs() > One::one() {
                let text = quoted(&number::write(&weight.to_rational()));
                return refuse!(_ =>
                    "{text} is not the multiple of a fraction that the comment above promises; if it was edited, delete that comment");
            }
            weight = (nearest / denominator).into();
            if weight.to_integer() == Some(0) {
                return Ok(0);
            }
        }
        if let Number::Long(long) = &weight {
            self.held += 128 + (long.numer().bits() + long.denom().bits()) as usize / 8;
            limits::LONG_ENTRIES.check(self.held)?;
        }
        limits::reserve(&mut self.weights, 1)?;
        self.weights.push(weight);
        Ok(2 * self.weights.len() as i32 - 1)
    }

    /// Stops a small compressed file that repeats itself before it fills the memory.
    #[cold]
    fn check_latest(&self) -> Parsed<()> {
        let mut latest = self.entries[self.entries.len() - (1 << 15)..].to_vec();
        latest.sort_by_key(Entry::key);
        let mut runs = latest.chunk_by(|a, b| a.key() == b.key());
        match runs.find(|run| run.len() > 1) {
            Some([first, second, ..]) => refuse!(second.line() =>
                "this repeats the edge of line {}: {PARALLEL}", first.line()),
            _ => Ok(()),
        }
    }

    #[inline]
    fn weight(&self, entry: &Entry) -> Cow<'_, Number> {
        match entry.weight & 1 {
            0 => Cow::Owned(Number::integer((entry.weight / 2).into())),
            _ => Cow::Borrowed(&self.weights[entry.weight as usize / 2]),
        }
    }

    /// The row, the column and any integer weight of each entry, as they were pushed.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, Option<i64>)> {
        self.entries
            .iter()
            .map(|entry| (entry.row, entry.column, self.weight(entry).to_integer()))
    }

    /// Whether the row and the column of some entry pass the `test`.
    pub fn any(&self, test: impl Fn(usize, usize) -> bool) -> bool {
        self.entries
            .iter()
            .any(|x| test(x.row as usize, x.column as usize))
    }

    /// Whether all weights are integers that pass the `test`.
    pub fn all_weights(&self, test: impl Fn(i64) -> bool) -> bool {
        self.iter().all(|(.., weight)| weight.is_some_and(&test))
    }

    /// Marks the entries from number `start` on as edges, though others may be arcs.
    pub fn undirect(&mut self, start: usize) {
        self.entries[start..]
            .iter_mut()
            .for_each(|entry| entry.origin |= 1);
    }

    /// Turns the weights of these entries from 1 into -1.
    pub fn negate(&mut self, entries: &[u32]) {
        entries
            .iter()
            .for_each(|&at| self.entries[at as usize].weight = -2);
    }

    /// Moves each entry, or drops it.
    pub fn relocate(&mut self, place: impl Fn(u32, u32) -> Option<(u32, u32)>) {
        self.entries.retain_mut(|entry| {
            let moved = place(entry.row, entry.column);
            (entry.row, entry.column) = moved.unwrap_or_default();
            moved.is_some()
        });
    }

    /// Fills in the triangle that a symmetric format leaves out.
    pub fn add_mirrors(&mut self) -> Result<()> {
        let count = self.len();
        limits::reserve(&mut self.entries, count)?;
        for at in 0..count {
            let entry = self.entries[at];
            let mut mirror = entry;
            (mirror.row, mirror.column) = (entry.column, entry.row);
            self.entries
                .extend((entry.row != entry.column).then_some(mirror));
        }
        Ok(())
    }

    /// The bipartite graph whose `sides` are the rows and the columns, each with its size and names.
    pub fn into_bipartite(
        mut self,
        sides: [Side; 2],
        line: u64,
        options: &ReadOptions,
    ) -> Parsed<Record> {
        let rows = sides[0].0;
        let order = limits::VERTICES
            .check(rows.saturating_add(sides[1].0))
            .map_err(on(line))?;
        self.relocate(|row, column| Some((row, column + rows as u32)));
        self.into_record(order, Mirror::Once, Labels::sides(sides), line, options)
    }

    /// The matrix of a graph that starts on `line`. This obeys the options on weights and arcs.
    pub fn into_record(
        mut self,
        order: usize,
        mut mirror: Mirror,
        labels: Labels,
        line: u64,
        options: &ReadOptions,
    ) -> Parsed<Record> {
        let mut dropped = Vec::new();
        let keeps_signs = !options.drops_weights();
        if (options.signs_only || !keeps_signs) && self.flatten(keeps_signs) {
            dropped.push(if keeps_signs { "magnitudes" } else { "weights" }.into());
        }
        if options.undirected && mirror != Mirror::Forbidden {
            mirror = Mirror::Optional;
        }
        self.entries.sort_unstable_by_key(Entry::key);
        if !options.opposite.refuses() && !matches!(mirror, Mirror::Once | Mirror::Forbidden) {
            self.reconcile(options.opposite).map_err(on(line))?;
        }
        let (warning, listed) = (self.check(mirror, &labels)?, self.len());
        let mut record = Record::new(self.into_matrix(order)?, labels, line);
        record
            .warnings
            .extend(warning.filter(|_| !options.undirected));
        (record.listed, record.reading.dropped) = (listed, dropped);
        Ok(record)
    }

    /// Turns each weight other than 0 into its sign, or into 1. True if any changes.
    fn flatten(&mut self, keeps_signs: bool) -> bool {
        let (weights, mut has_changed) = (std::mem::take(&mut self.weights), false);
        for entry in &mut self.entries {
            let is_negative = match entry.weight & 1 {
                0 => entry.weight < 0,
                _ => number::is_negative(&weights[entry.weight as usize / 2]),
            };
            let one = if is_negative && keeps_signs { -2 } else { 2 };
            let sign = if entry.weight == 0 { 0 } else { one };
            has_changed |= std::mem::replace(&mut entry.weight, sign) != sign;
        }
        has_changed
    }

    /// Gives one weight to each two opposite arcs that differ. The entries are sorted.
    fn reconcile(&mut self, rule: Opposite) -> Result<()> {
        self.denominator = None;
        for at in 1..self.len() {
            let (a, b) = (self.entries[at - 1], self.entries[at]);
            if a.key() ^ b.key() == 1 && self.weight(&a) != self.weight(&b) {
                let sum = self.weight(&a).to_rational() + self.weight(&b).to_rational();
                let weight = self.code(match rule {
                    Opposite::Mean => (sum / BigInt::from(2)).into(),
                    Opposite::Sum => sum.into(),
                    _ => Number::integer(0),
                })?;
                (self.entries[at - 1].weight, self.entries[at].weight) = (weight, weight);
            }
        }
        Ok(())
    }

    /// The matrix of entries that are sorted and checked.
    pub fn into_matrix(mut self, order: usize) -> Parsed<Matrix> {
        self.entries.dedup_by_key(|entry| entry.key() >> 1);
        self.entries.retain(|entry| entry.weight != 0);
        let entries = self.entries.iter();
        let weight = |entry| self.weight(entry);
        let matrix = if self.all_weights(|x| x == 1) {
            limits::afford(16 * entries.len())?;
            Matrix::from_edges(order, entries.map(Entry::place))
        } else if self.all_weights(|_| true) {
            limits::afford(48 * entries.len())?;
            let integers =
                entries.filter_map(|entry| Some((entry.place(), weight(entry).to_integer()?)));
            Matrix::from_integers(order, integers.map(|((u, v), x)| (u, v, x)))
        } else {
            self.check_denominator()?;
            let rationals = entries.map(|entry| (entry.place(), weight(entry).to_rational()));
            Matrix::from_entries(order, rationals.map(|((u, v), x)| (u, v, x)))
        };
        Ok(matrix?)
    }

    /// Every entry will be as long as the common denominator, so that is bounded first.
    fn check_denominator(&self) -> Result<()> {
        let (mut denominator, mut most_places) = (BigInt::one(), 0);
        let digits = |x: &BigInt| x.bits() as usize * 3 / 10;
        for weight in &self.weights {
            match weight {
                Number::Short { places, .. } => most_places = most_places.max(*places),
                Number::Long(x) if denominator.is_multiple_of(x.denom()) => {}
                Number::Long(x) => denominator = denominator.lcm(x.denom()),
            }
            limits::DENOMINATOR.check(digits(&denominator))?;
        }
        let denominator = denominator.lcm(&decimal::ten_to(most_places.into()));
        let bytes = limits::DENOMINATOR.check(digits(&denominator))? / 2;
        limits::LONG_ENTRIES.check(self.entries.len() * bytes.saturating_sub(16))?;
        limits::afford(self.entries.len() * (256 + bytes))
    }

    /// Names the first offence in the order of the rows.
    fn check(&self, mirror: Mirror, labels: &Labels) -> Parsed<Option<Warning>> {
        let name = |(u, v)| format!("({},{})", labels.name(u), labels.name(v));
        let value = |entry| quoted(&number::write(&self.weight(entry).to_rational()));
        // An edge given once, and one given both ways.
        let mut examples = [None, None];
        for run in self.entries.chunk_by(|a, b| a.key() >> 1 == b.key() >> 1) {
            let (u, v) = run[0].place();
            let (first, second) = match run {
                [only] if u == v || only.origin & 1 == 1 => continue,
                [only] if mirror == Mirror::Required && only.weight != 0 => {
                    let (here, there, x) = (name((u, v)), name((v, u)), value(only));
                    let message = format!(
                        "{ASYMMETRIC}: entry {here} is {x} but entry {there} is `0`; {SIDES}, or if one triangle stands for both, --undirected"
                    );
                    return refuse(only.line(), message);
                }
                [only] => {
                    examples[0] = examples[0].or((only.weight != 0).then_some(only));
                    continue;
                }
                [a, b] => (a, b),
                // Two of three agree in direction.
                [a, b, ..] if a.key() == b.key() => (a, b),
                [_, a, b, ..] => (a, b),
                [] => continue,
            };
            let is_repeat = first.key() == second.key();
            let agree = self.weight(first) == self.weight(second);
            if agree && !is_repeat && !matches!(mirror, Mirror::Forbidden | Mirror::Once) {
                examples[1].get_or_insert(first);
                continue;
            }
            let mut pair = [first, second];
            pair.sort_by_key(|entry| entry.line());
            let [first, second] = pair;
            let (here, there, line) = (name(second.place()), name(first.place()), first.line());
            let (x, y) = (value(second), value(first));
            let message = match mirror {
                Mirror::Required if !is_repeat => format!(
                    "{ASYMMETRIC}: entry {there} is {y} but entry {here} is {x}; {SIDES}; {ARCS}"
                ),
                _ if !agree => {
                    let remedy = match mirror {
                        _ if is_repeat => PARALLEL.into(),
                        Mirror::Forbidden => "a `symmetric` file gives one triangle".into(),
                        Mirror::Once => format!("{ARCS}, and also --undirected"),
                        _ => ARCS.to_owned(),
                    };
                    format!(
                        "conflicting weights: {here} has {x}, but {there} has {y} on line {line}; {remedy}"
                    )
                }
                Mirror::Forbidden if !is_repeat => format!(
                    "entry {here} mirrors the one on line {line}, but a `symmetric` file gives one \
                     triangle; if this one gives both, write `general` in its first line"
                ),
                Mirror::Once if !is_repeat => format!(
                    "{here} repeats the edge {there} of line {line}: {PARALLEL}; if the two are arcs of one edge, give --undirected"
                ),
                _ => format!("{here} is given twice, first on line {line}: {PARALLEL}"),
            };
            return refuse(second.line(), message)
                .map_err(|fault| fault.because(Cause::Clash(line as u32)));
        }
        let remedy = "to read every arc as an edge, give --undirected";
        let mixed = |once: &Entry, twice: &Entry| {
            format!(
                "edge {} is listed one way but {} both ways: the graph is directed, or the file is incomplete; {remedy}",
                name(once.place()),
                name(twice.place())
            )
        };
        Ok(match (mirror, examples) {
            (Mirror::AllOrNone, [Some(once), Some(twice)]) => {
                return refuse(once.line(), mixed(once, twice));
            }
            (Mirror::Optional, [Some(once), Some(twice)]) => {
                Some(Warning::new("direction", once.line(), mixed(once, twice)))
            }
            (Mirror::Directed(line), [Some(once), _]) => {
                let message = format!(
                    "the graph is directed, and the arc {} has no reverse, but each arc is read as an edge; if that is meant, give --undirected",
                    name(once.place())
                );
                Some(Warning::new("direction", line, message))
            }
            _ => None,
        })
    }
}

pub const SIDES: &str =
    "if the rows and the columns are the two sides of a bipartite graph, give --biadjacency";
const ARCS: &str = "to make one edge of opposite arcs, give --signs-only if their signs agree, or --opposite mean, sum or drop";
const ASYMMETRIC: &str = "the matrix is not symmetric";
pub const PARALLEL: &str = "parallel edges are refused, since a matrix has one entry for each pair";
