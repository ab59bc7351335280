//! The families, their keys, and which values of those are possible.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use rand_chacha::ChaCha8Rng;

use super::named::Named;
use super::{Value, erdos_renyi, regular};
use crate::error::{Error, Result, suggestion};
use crate::format::limits;
use crate::graph::Matrix;

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    /// The keys that must be given, in their standard order.
    pub keys: &'static [&'static str],
    /// The key whose one value is a list.
    pub list: Option<&'static str>,
    random: bool,
}

const fn fixed(name: &'static str, keys: &'static [&'static str]) -> Entry {
    Entry {
        name,
        keys,
        list: None,
        random: false,
    }
}

const fn random(name: &'static str, keys: &'static [&'static str]) -> Entry {
    Entry {
        random: true,
        ..fixed(name, keys)
    }
}

const fn ending_in_list(name: &'static str, keys: &'static [&'static str]) -> Entry {
    Entry {
        list: Some(keys[keys.len() - 1]),
        ..fixed(name, keys)
    }
}

pub const ENTRIES: &[Entry] = &[
    random("regular-bipartite", &["n", "d"]),
    random("regular", &["n", "d"]),
    random("gnp", &["n", "p"]),
    random("gnm", &["n", "m"]),
    random("bipartite-gnp", &["a", "b", "p"]),
    fixed("c4-union", &["k"]),
    fixed("complete", &["n"]),
    fixed("cycle", &["n"]),
    fixed("path", &["n"]),
    fixed("all-ones", &["n"]),
    fixed("complete-bipartite", &["a", "b"]),
    fixed("grid", &["a", "b"]),
    fixed("hypercube", &["d"]),
    ending_in_list("circulant", &["n", "jumps"]),
    fixed("generalized-petersen", &["n", "k"]),
    fixed("petersen", &[]),
    fixed("heawood", &[]),
    ending_in_list("partition", &["b"]),
    ending_in_list("partition-nsd", &["b"]),
    ending_in_list("partition-bounded", &["b"]),
];

impl Entry {
    pub fn all_keys(&self) -> Vec<&'static str> {
        let conditions: &[_] = if self.random {
            &["connected", "matchable"]
        } else {
            &[]
        };
        [self.keys, conditions].concat()
    }
}

pub fn find(name: &str) -> Result<&'static Entry> {
    ENTRIES
        .iter()
        .find(|entry| entry.name == name)
        .ok_or_else(|| {
            let names: Vec<_> = ENTRIES.iter().map(|entry| entry.name).collect();
            Error::input(format!(
                "there is no family `{name}`; {}",
                suggestion(name, &names)
            ))
        })
}

pub fn lookup<'a>(values: &'a [(&str, Value)], key: &str) -> Option<&'a Value> {
    values
        .iter()
        .find(|(other, _)| *other == key)
        .map(|(_, value)| value)
}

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
            Self::Gnp { n, p } => erdos_renyi::gnp(rng, n, p),
            Self::Gnm { n, m } => erdos_renyi::gnm(rng, n, m),
            Self::BipartiteGnp { a, b, p } => erdos_renyi::bipartite_gnp(rng, a, b, p),
        }
    }
}

pub fn pairs(n: usize) -> usize {
    n * n.saturating_sub(1) / 2
}

pub fn require(holds: bool, reason: &str) -> Result<()> {
    holds.then_some(()).ok_or_else(|| Error::input(reason))
}

/// Typed access to the values of one point of a sweep.
pub struct Keys<'a>(&'a [(&'a str, Value)]);

impl Keys<'_> {
    fn read<T>(&self, key: &str, kind: &str, read: impl Fn(&Value) -> Option<T>) -> Result<T> {
        let value = lookup(self.0, key).and_then(read);
        value.ok_or_else(|| Error::input(format!("`{key}` must be {kind}")))
    }

    /// A whole number, small enough that a product of two cannot overflow.
    pub fn count(&self, key: &str) -> Result<usize> {
        let count = self.read(key, "a whole number, 0 or more", natural)?;
        let limit = if key == "m" {
            limits::EDGES
        } else {
            limits::VERTICES
        };
        limit.check(count.to_usize().unwrap_or(usize::MAX))
    }

    pub fn list(&self, key: &str) -> Result<Vec<BigInt>> {
        self.read(
            key,
            "a list of one or more whole numbers, 0 or more",
            |value| match value {
                Value::List(items) if !items.is_empty() => items.iter().map(natural).collect(),
                _ => None,
            },
        )
    }

    fn probability(&self) -> Result<f64> {
        self.read("p", "a number from 0 to 1", |value| {
            value
                .to_rational()
                .filter(|p| !p.is_negative() && *p <= BigRational::one())?
                .to_f64()
        })
    }

    fn flag(&self, key: &str) -> Result<bool> {
        match lookup(self.0, key) {
            None => Ok(false),
            Some(_) => self.read(key, "true or false", |x| {
                (*x == Value::Bool(true)).then_some(true)
            }),
        }
    }
}

fn natural(value: &Value) -> Option<BigInt> {
    let number = value
        .to_rational()
        .filter(|x| x.is_integer() && !x.is_negative())?;
    Some(number.to_integer())
}
