//! Which parameters of each family are possible, and how its members are then built.

use num_bigint::BigInt;
use rand_chacha::ChaCha8Rng;

use super::keys::{Keys, pairs, require};
use super::named::Named;
use super::value::Value;
use super::{biregular, erdos_renyi, regular};
use crate::error::Result;
use crate::format::limits;
use crate::graph::Matrix;

/// How to build a family's members, from parameters known to be possible.
#[derive(Debug, Clone)]
pub enum Recipe {
    Named(Named),
    Random(Model, Conditions),
    /// The numbers to split, and the signs of the entries on and off the diagonal.
    Partition(Vec<BigInt>, [i8; 2]),
}

#[derive(Debug, Clone, Copy)]
pub enum Model {
    Regular { n: usize, d: usize, bipartite: bool },
    Biregular { a: usize, b: usize, d: usize },
    Gnp { n: usize, p: f64 },
    Gnm { n: usize, m: usize },
    BipartiteGnp { a: usize, b: usize, p: f64 },
}

#[derive(Debug, Clone, Copy)]
pub struct Conditions {
    pub connected: bool,
    /// Has a perfect 2-matching.
    pub matchable: bool,
}

impl Recipe {
    pub fn new(name: &str, values: &[(&str, Value)]) -> Result<Self> {
        let keys = Keys(values);
        let model = match name {
            "regular" | "regular-bipartite" => {
                let bipartite = name != "regular";
                Model::Regular {
                    n: keys.count("n")?,
                    d: keys.count("d")?,
                    bipartite,
                }
            }
            "biregular" => Model::Biregular {
                a: keys.count("a")?,
                b: keys.count("b")?,
                d: keys.count("d")?,
            },
            "gnp" => Model::Gnp {
                n: keys.count("n")?,
                p: keys.probability()?,
            },
            "gnm" => Model::Gnm {
                n: keys.count("n")?,
                m: keys.count("m")?,
            },
            "bipartite-gnp" => {
                let (a, b) = (keys.count("a")?, keys.count("b")?);
                Model::BipartiteGnp {
                    a,
                    b,
                    p: keys.probability()?,
                }
            }
            "partition" => return Ok(Self::Partition(keys.list("b")?, [1, 1])),
            "partition-nsd" => return Ok(Self::Partition(keys.list("b")?, [-1, -1])),
            "partition-bounded" => return Ok(Self::Partition(keys.list("b")?, [-1, 1])),
            _ => return Named::new(name, &keys).map(Self::Named),
        };
        let (connected, matchable) = (keys.flag("connected")?, keys.flag("matchable")?);
        let conditions = Conditions {
            connected,
            matchable,
        };
        model.check(conditions)?;
        Ok(Self::Random(model, conditions))
    }
}

impl Model {
    fn check(self, conditions: Conditions) -> Result<()> {
        // The order, and the most and the expected edges.
        let (n, most, expected) = match self {
            Self::Regular {
                n,
                d,
                bipartite: true,
            } => {
                require(n % 2 == 0, "n counts both sides, so it must be even")?;
                require(d <= n / 2, "d is at most n/2, the size of a side")?;
                (n, n * d / 2, n * d / 2)
            }
            Self::Regular { n, d, .. } => {
                require(d < n.max(1), "d must be less than n")?;
                require(
                    n * d % 2 == 0,
                    "n·d is twice the number of edges, so it must be even",
                )?;
                (n, n * d / 2, n * d / 2)
            }
            Self::Biregular { a, b, d } => {
                require(d <= b, "d is at most b, the size of the other side")?;
                require(
                    (a * d).is_multiple_of(b),
                    "a·d/b is the degree on the side of b, so it must be whole",
                )?;
                require(
                    a == b || !conditions.matchable,
                    "a perfect matching needs a = b",
                )?;
                (a + b, a * d, a * d)
            }
            Self::Gnm { n, m } => {
                require(m <= pairs(n), "m is at most n(n−1)/2, the number of pairs")?;
                (n, m, m)
            }
            Self::Gnp { n, p } => (
                n,
                pairs(n) * usize::from(p > 0.0),
                (pairs(n) as f64 * p) as usize,
            ),
            Self::BipartiteGnp { a, b, p } => {
                require(
                    a == b || !conditions.matchable,
                    "a perfect matching needs a = b",
                )?;
                (
                    a + b,
                    a * b * usize::from(p > 0.0),
                    ((a * b) as f64 * p) as usize,
                )
            }
        };
        limits::VERTICES.check(n)?;
        limits::EDGES.check(expected)?;
        let can_connect = n > 0 && most + 1 >= n;
        require(
            can_connect || !conditions.connected,
            "no such graph is connected",
        )?;
        // An odd order needs an odd cycle, and a triangle has the fewest edges.
        let can_match = most >= (n + n % 2 * 3) / 2;
        require(
            can_match || !conditions.matchable,
            "no such graph has a perfect 2-matching",
        )
    }

    /// One random graph. It may be disconnected even where a `connected` one is wanted.
    pub fn draw(self, rng: &mut ChaCha8Rng, connected: bool) -> Result<Matrix> {
        match self {
            Self::Regular { n, d: 2, bipartite } if connected => regular::cycle(rng, n, bipartite),
            Self::Regular { n, d, bipartite } => regular::draw(rng, n, d, bipartite),
            Self::Biregular { a, b, d: 2 } if connected && a == b => {
                regular::cycle(rng, a + b, true)
            }
            Self::Biregular { a, b, d } => biregular::draw(rng, a, b, d),
            Self::Gnp { n, p } => erdos_renyi::gnp(rng, n, p),
            Self::Gnm { n, m } => erdos_renyi::gnm(rng, n, m),
            Self::BipartiteGnp { a, b, p } => erdos_renyi::bipartite_gnp(rng, a, b, p),
        }
    }
}
