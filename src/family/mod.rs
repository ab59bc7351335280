//! Named and random families of graphs, and sweeps over their parameters.
//!
//! A [`Sweep`] is a family's name with values, lists or ranges for its keys; each of its points is
//! a [`Family`], checked against the catalogue before anything is generated.

mod catalogue;
mod draw;
mod erdos_renyi;
mod named;
mod partition;
mod regular;
mod spec;
mod sweep;
#[cfg(test)]
mod tests;
mod value;

use std::{fmt, str::FromStr};

use crate::error::{Error, Result};
use crate::graph::{Adjacency, CoverMatching, Forest, Matrix};
use crate::random;
use catalogue::{Entry, Recipe};
pub(crate) use sweep::Sweep;
pub(crate) use value::Value;

/// Vertices and edges drawn before `connected` or `matchable` is given up as too unlikely.
const PATIENCE: usize = 50_000_000;

/// A family of graphs or matrices with one value for each of its parameters.
///
/// ```
/// let family: signings::Family = "regular-bipartite:n=40,d=3".parse()?;
/// let graph = family.generate(1, 0)?;
/// assert_eq!((graph.order(), graph.size()), (40, 60));
/// # Ok::<(), signings::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Family {
    name: &'static str,
    /// In the catalogue's order, without the conditions that are off.
    values: Vec<(&'static str, Value)>,
    recipe: Recipe,
}

impl Family {
    fn new(entry: &Entry, mut values: Vec<(&'static str, Value)>) -> Result<Self> {
        values.retain(|(key, value)| entry.keys.contains(key) || *value != Value::Bool(false));
        let name = entry.name;
        match Recipe::new(name, &values) {
            Ok(recipe) => Ok(Self {
                name,
                values,
                recipe,
            }),
            Err(error) => Err(error.at(spec::write(name, &values))),
        }
    }

    /// The name, such as `regular`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The parameters in their standard order and spelling, such as `n=40,d=3`.
    pub fn parameters(&self) -> String {
        spec::write_parameters(&self.values)
    }

    /// Whether the seed and the instance matter.
    pub fn is_random(&self) -> bool {
        matches!(self.recipe, Recipe::Random(..))
    }

    /// One member, which depends on nothing but the family, the seed and the instance.
    ///
    /// Fails where `connected` or `matchable` is too unlikely to be met by drawing again.
    pub fn generate(&self, seed: u64, instance: u64) -> Result<Matrix> {
        let (model, conditions) = match &self.recipe {
            Recipe::Named(graph) => return graph.build(),
            Recipe::Partition(weights, sign) => return partition::build(weights, *sign),
            Recipe::Random(model, conditions) => (model, conditions),
        };
        let parameters = self.parameters();
        let key = ["family", self.name, &parameters].map(str::as_bytes);
        let mut rng = random::stream(seed, &[key[0], key[1], key[2], &instance.to_le_bytes()]);
        let (mut draws, mut work) = (0, 0);
        while draws < 20 || work < PATIENCE {
            let graph = model.draw(&mut rng, conditions.connected)?;
            if (!conditions.connected || Forest::new(&graph).components.len() == 1)
                && (!conditions.matchable
                    || CoverMatching::new(&Adjacency::new(&graph)).deficiency() == 0)
            {
                return Ok(graph);
            }
            draws += 1;
            work += 20 + graph.order() + graph.size();
        }
        Err(Error::input(format!(
            "{self}: none of {draws} random graphs met the conditions; ask for more edges"
        )))
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        let mut families = spec.parse::<Sweep>()?.into_iter();
        match (families.next(), families.next()) {
            (Some(family), None) => Ok(family),
            _ => Err(Error::input(format!(
                "`{spec}` is a sweep: give each key one value"
            ))),
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spec::write(self.name, &self.values))
    }
}
