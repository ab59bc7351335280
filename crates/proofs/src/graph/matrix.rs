//! The sparse symmetric matrix of exact rationals that stands for graphs and matrices alike.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::integer::{common_multiple, content};

/// A real symmetric matrix with rational entries; a graph is its adjacency matrix.
///
/// Each non-zero entry on or above the diagonal is an *edge*, and one on the diagonal is a *loop*.
/// Edges are numbered in the order of [`Matrix::edges`].
///
/// ```
/// # use signings_proofs::api as signings;
/// let square = signings::Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// assert_eq!((square.order(), square.size()), (4, 4));
/// # Ok::<(), signings::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Matrix {
    order: usize,
    edges: Vec<(u32, u32)>,
    numerators: Numerators,
    /// Positive, and the least that makes every entry an integer.
    denominator: BigInt,
}

/// Always the first variant that fits, so that equal matrices compare equal.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Numerators {
    Ones,
    Small(Vec<i64>),
    Big(Vec<BigInt>),
}

impl Numerators {
    fn from_small(values: Vec<i64>) -> Self {
        if values.iter().all(|&value| value == 1) {
            Self::Ones
        } else {
            Self::Small(values)
        }
    }

    fn from_big(values: Vec<BigInt>) -> Self {
        // Leaving out i64::MIN lets every small value be negated.
        let small = values
            .iter()
            .map(|value| value.to_i64().filter(|&x| x != i64::MIN));
        small
            .collect::<Option<_>>()
            .map_or_else(|| Self::Big(values), Self::from_small)
    }
}

impl Matrix {
    /// The adjacency matrix of a graph on the vertices `0..order`. Loops are allowed.
    ///
    /// Fails on a vertex out of range and on an edge given twice.
    pub fn from_edges(
        order: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let edges = edges.into_iter().map(|(u, v)| position(order, u, v));
        Self::from_positions(order, edges.collect::<Result<_>>()?)
    }

    // The generic constructors only collect, so that each sort is compiled once.
    fn from_positions(order: usize, mut edges: Vec<(u32, u32)>) -> Result<Self> {
        edges.sort_unstable();
        Self::from_sorted(order, edges, Numerators::Ones, BigInt::one())
    }

    /// The matrix with the given entries `(row, column, value)`, each of which also sets its mirror.
    ///
    /// Zeros are dropped. Fails on an index out of range and on an entry given twice.
    pub fn from_entries<T: Into<BigRational>>(
        order: usize,
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self> {
        let mut entries = entries
            .into_iter()
            .map(|(u, v, value)| (u, v, value.into()));
        Self::from_rationals(order, &mut entries)
    }

    fn from_rationals(
        order: usize,
        entries: &mut dyn Iterator<Item = (usize, usize, BigRational)>,
    ) -> Result<Self> {
        let mut kept = Vec::new();
        let mut denominator = BigInt::one();
        for (u, v, value) in entries {
            let edge = position(order, u, v)?;
            if !value.is_zero() {
                if !value.denom().is_one() {
                    denominator = common_multiple(&denominator, &value.denom().abs());
                }
                kept.push((edge, value));
            }
        }
        kept.sort_unstable_by_key(|&(edge, _)| edge);
        let scaled = |(edge, x): (_, BigRational)| (edge, x.numer() * (&denominator / x.denom()));
        let (edges, numerators) = kept.into_iter().map(scaled).unzip();
        Self::from_sorted(order, edges, Numerators::from_big(numerators), denominator)
    }

    /// As [`Matrix::from_entries`], for integer entries.
    pub fn from_integers(
        order: usize,
        entries: impl IntoIterator<Item = (usize, usize, i64)>,
    ) -> Result<Self> {
        let entries = entries
            .into_iter()
            .map(|(u, v, x)| Ok((position(order, u, v)?, x)));
        Self::from_small(order, entries.collect::<Result<_>>()?)
    }

    fn from_small(order: usize, mut entries: Vec<((u32, u32), i64)>) -> Result<Self> {
        entries.retain(|&(_, value)| value != 0);
        entries.sort_unstable();
        let (edges, values): (_, Vec<i64>) = entries.into_iter().unzip();
        let numerators = if values.contains(&i64::MIN) {
            Numerators::Big(values.into_iter().map(BigInt::from).collect())
        } else {
            Numerators::from_small(values)
        };
        Self::from_sorted(order, edges, numerators, BigInt::one())
    }

    fn from_sorted(
        order: usize,
        edges: Vec<(u32, u32)>,
        numerators: Numerators,
        denominator: BigInt,
    ) -> Result<Self> {
        if order.max(edges.len()) > i32::MAX as usize {
            return Err(Error::input(
                "a matrix has at most 2^31 - 1 rows and as many edges",
            ));
        }
        if let Some(pair) = edges.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::input(format!(
                "edge ({},{}) is given twice",
                pair[0].0, pair[0].1
            )));
        }
        Ok(Self {
            order,
            edges,
            numerators,
            denominator,
        })
    }

    /// The number of rows, `n`.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The number of edges, loops included, `m`.
    pub fn size(&self) -> usize {
        self.edges.len()
    }

    /// The edges `(u, v)` with `u <= v`, in lexicographic order.
    #[inline]
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + '_ {
        self.edges.iter().map(|&(u, v)| (u as usize, v as usize))
    }

    /// The entry in the given row and column.
    pub fn entry(&self, row: usize, column: usize) -> BigRational {
        self.edge_between(row, column)
            .map_or_else(BigRational::zero, |edge| self.weight(edge))
    }

    /// The matrix with each edge `e` negated where `negative[e]` holds.
    ///
    /// # Panics
    /// If `negative` does not have one element for each edge.
    pub fn signed(&self, negative: &[bool]) -> Self {
        assert_eq!(negative.len(), self.size(), "one sign for each edge");
        let signs = negative
            .iter()
            .map(|&negative| if negative { -1i64 } else { 1 });
        let numerators = match &self.numerators {
            Numerators::Ones => Numerators::from_small(signs.collect()),
            Numerators::Small(values) => {
                Numerators::from_small(values.iter().zip(signs).map(|(x, s)| x * s).collect())
            }
            Numerators::Big(values) => {
                Numerators::Big(values.iter().zip(signs).map(|(x, s)| x * s).collect())
            }
        };
        let (edges, denominator) = (self.edges.clone(), self.denominator.clone());
        Self {
            order: self.order,
            edges,
            numerators,
            denominator,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn edge(&self, edge: usize) -> (usize, usize) {
        let (u, v) = self.edges[edge];
        (u as usize, v as usize)
    }

    #[doc(hidden)]
    #[inline]
    pub fn edge_between(&self, u: usize, v: usize) -> Option<usize> {
        self.edges
            .binary_search(&position(self.order, u, v).ok()?)
            .ok()
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_loop(&self, edge: usize) -> bool {
        self.edges[edge].0 == self.edges[edge].1
    }

    #[doc(hidden)]
    pub fn loops(&self) -> usize {
        self.edges().filter(|(u, v)| u == v).count()
    }

    #[doc(hidden)]
    pub fn weight(&self, edge: usize) -> BigRational {
        BigRational::new(self.numerator(edge), self.denominator.clone())
    }

    /// The entry at `edge`, times [`Matrix::denominator`].
    #[doc(hidden)]
    pub fn numerator(&self, edge: usize) -> BigInt {
        match &self.numerators {
            Numerators::Ones => BigInt::one(),
            Numerators::Small(values) => values[edge].into(),
            Numerators::Big(values) => values[edge].clone(),
        }
    }

    /// [`Matrix::numerator`], or `None` if any numerator of the matrix exceeds 63 bits.
    #[doc(hidden)]
    #[inline]
    pub fn small_numerator(&self, edge: usize) -> Option<i64> {
        match &self.numerators {
            Numerators::Ones => Some(1),
            Numerators::Small(values) => Some(values[edge]),
            Numerators::Big(_) => None,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_negative(&self, edge: usize) -> bool {
        self.small_numerator(edge)
            .map_or_else(|| self.numerator(edge).is_negative(), |x| x < 0)
    }

    #[doc(hidden)]
    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    /// Whether every entry is 0 or 1.
    #[doc(hidden)]
    #[inline]
    pub fn is_graph(&self) -> bool {
        self.numerators == Numerators::Ones && (self.denominator.is_one() || self.edges.is_empty())
    }

    #[doc(hidden)]
    pub fn is_simple_graph(&self) -> bool {
        self.is_graph() && self.loops() == 0
    }

    /// The number of non-zero entries in each row, so a loop counts once.
    #[doc(hidden)]
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.order];
        for (u, v) in self.edges() {
            degrees[u] += 1;
            degrees[v] += usize::from(u != v);
        }
        degrees
    }

    #[doc(hidden)]
    pub fn max_degree(&self) -> usize {
        self.degrees().into_iter().max().unwrap_or(0)
    }

    /// The principal submatrix whose row `i` is row `vertices[i]`, in time near its own size.
    #[doc(hidden)]
    pub fn induced(&self, vertices: &[usize]) -> Self {
        let mut renamed: Vec<(usize, usize)> = vertices.iter().copied().zip(0..).collect();
        renamed.sort_unstable();
        let mut kept = Vec::new();
        for &(u, new_u) in &renamed {
            let first = self.edges.partition_point(|&(row, _)| (row as usize) < u);
            for edge in (first..self.size()).take_while(|&edge| self.edge(edge).0 == u) {
                if let Ok(at) = renamed.binary_search_by_key(&self.edge(edge).1, |&(v, _)| v) {
                    kept.push((new_u, renamed[at].1, edge));
                }
            }
        }
        self.rearranged(vertices.len(), kept)
    }

    /// The matrix that has, for each `(u, v, edge)`, the entry of `edge` at `(u, v)`.
    pub(crate) fn rearranged(&self, order: usize, places: Vec<(usize, usize, usize)>) -> Self {
        let places = places.into_iter();
        let matrix = match &self.numerators {
            Numerators::Ones if self.denominator.is_one() => {
                Self::from_edges(order, places.map(|(u, v, _)| (u, v)))
            }
            Numerators::Small(values) if self.denominator.is_one() => {
                Self::from_integers(order, places.map(|(u, v, edge)| (u, v, values[edge])))
            }
            _ => {
                let places =
                    places.map(|(u, v, edge)| ((u.min(v) as u32, u.max(v) as u32), edge as i64));
                let mut places: Vec<_> = places.collect();
                places.sort_unstable();
                let (edges, numerators) = places
                    .into_iter()
                    .map(|(ends, edge)| (ends, self.numerator(edge as usize)))
                    .unzip();
                Ok(Self::from_fractions(
                    order,
                    edges,
                    numerators,
                    self.denominator.clone(),
                ))
            }
        };
        matrix.expect("the places are distinct and in range")
    }

    /// The matrix with the same edges and these entries, none of them zero, over one denominator.
    #[doc(hidden)]
    pub fn reweighted(&self, numerators: Vec<BigInt>, denominator: BigInt) -> Self {
        Self::from_fractions(self.order, self.edges.clone(), numerators, denominator)
    }

    fn from_fractions(
        order: usize,
        edges: Vec<(u32, u32)>,
        mut numerators: Vec<BigInt>,
        denominator: BigInt,
    ) -> Self {
        let common = content(numerators.iter().chain([&denominator]).cloned());
        if !common.is_one() {
            numerators.iter_mut().for_each(|x| *x /= &common);
        }
        Self {
            order,
            edges,
            numerators: Numerators::from_big(numerators),
            denominator: denominator / common,
        }
    }

    /// The integer matrix without a common factor that this is a positive multiple of, and that multiple.
    #[doc(hidden)]
    pub fn primitive(&self) -> (Self, BigRational) {
        if self.is_graph() {
            return (self.clone(), BigRational::one());
        }
        let numerators = (0..self.size()).map(|edge| self.numerator(edge));
        let common = content(numerators.clone());
        let primitive = self.reweighted(numerators.collect(), common.clone());
        (
            primitive,
            BigRational::new_raw(common, self.denominator.clone()),
        )
    }

    /// The matrix times a `factor` that is not zero.
    pub(crate) fn times(&self, factor: &BigRational) -> Self {
        let numerators = (0..self.size()).map(|edge| self.numerator(edge) * factor.numer());
        self.reweighted(numerators.collect(), &self.denominator * factor.denom())
    }

    /// The matrix times −1.
    #[doc(hidden)]
    pub fn negated(&self) -> Self {
        self.signed(&vec![true; self.size()])
    }

    /// The matrix with every entry that takes a sign made positive. Its signings are the same.
    #[doc(hidden)]
    pub fn made_positive(&self, loops_too: bool) -> Self {
        if self.is_graph() {
            return self.clone();
        }
        let negative = |edge| (loops_too || !self.is_loop(edge)) && self.is_negative(edge);
        self.signed(&Vec::from_iter((0..self.size()).map(negative)))
    }

    /// The largest magnitude of a numerator, or 1 if there is none.
    #[doc(hidden)]
    pub fn largest_numerator(&self) -> BigInt {
        let largest = match &self.numerators {
            Numerators::Ones => None,
            Numerators::Small(values) => values.iter().map(|x| x.abs()).max().map(BigInt::from),
            Numerators::Big(values) => values.iter().max_by_key(|x| x.magnitude()).map(Signed::abs),
        };
        largest.unwrap_or_else(BigInt::one)
    }

    /// The length of [`Matrix::numerator`] in bits.
    #[doc(hidden)]
    pub fn bits(&self, edge: usize) -> u64 {
        match &self.numerators {
            Numerators::Ones => 1,
            Numerators::Small(values) => u64::from(values[edge].unsigned_abs().ilog2()) + 1,
            Numerators::Big(values) => values[edge].bits(),
        }
    }

    /// SHA-256 of the labelled matrix: the same on every platform and in every release.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> [u8; 32] {
        let mut hash = Sha256::new();
        hash.update((self.order as u64).to_le_bytes());
        hash.update((self.size() as u64).to_le_bytes());
        for &(u, v) in &self.edges {
            hash.update((u64::from(u) << 32 | u64::from(v)).to_le_bytes());
        }
        if !self.is_graph() {
            for edge in 0..self.size() {
                hash.update(format!("{},", self.numerator(edge)));
            }
            hash.update(self.denominator.to_string());
        }
        hash.finalize().into()
    }
}

fn position(order: usize, u: usize, v: usize) -> Result<(u32, u32)> {
    match u32::try_from(u.max(v)) {
        Ok(high) if u.max(v) < order => Ok((u.min(v) as u32, high)),
        _ => Err(Error::input(format!(
            "edge ({u},{v}) is outside a matrix of order {order}"
        ))),
    }
}
