//! One point of a sweep: a family with a single value for each key, and its members.

use std::fmt;

use super::catalogue::{CONDITIONS, Entry};
use super::keys::Keys;
use super::recipe::Recipe;
use super::value::Value;
use super::{partition, spec};
use crate::error::{Error, Result};
use crate::graph::{Adjacency, CoverMatching, Forest, Matrix};
use crate::random;

/// Vertices and edges drawn before `connected` or `matchable` is given up as too unlikely.
const PATIENCE: usize = 50_000_000;

/// A family of graphs or matrices with one value for each of its parameters.
///
/// ```
/// # use signings_formats::api as signings;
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
    /// The parameters that key the random stream: two ways to name one model agree in them.
    meaning: String,
    recipe: Recipe,
}

impl Family {
    pub(super) fn new(entry: &Entry, mut values: Vec<(&'static str, Value)>) -> Result<Self> {
        values.retain(|(key, value)| !CONDITIONS.contains(key) || *value != Value::Bool(false));
        let name = entry.name;
        let at = |error: Error| error.at(spec::write(name, &values));
        let plain = without_degree(&values).map_err(at)?;
        Ok(Self {
            name,
            meaning: spec::write_parameters(&plain),
            recipe: Recipe::new(name, &plain).map_err(at)?,
            values,
        })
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
        let key = ["family", self.name, &self.meaning].map(str::as_bytes);
        let mut rng = random::stream(seed, &[key[0], key[1], key[2], &instance.to_le_bytes()]);
        let (mut draws, mut work) = (0, 0);
        while draws < 20 || work < PATIENCE {
            crate::stop::check();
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

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spec::write(self.name, &self.values))
    }
}

/// The values with a mean degree replaced by the edge probability that it stands for.
fn without_degree(values: &[(&'static str, Value)]) -> Result<Vec<(&'static str, Value)>> {
    let (keys, mut plain) = (Keys(values), values.to_vec());
    if let Some(pair) = plain.iter_mut().find(|(key, _)| *key == "degree") {
        *pair = ("p", keys.probability_by_degree(keys.count("n")?)?.into());
    }
    Ok(plain)
}
