//! Every combination of the values given for a family's keys, the last key varying fastest.

use std::collections::HashSet;
use std::str::FromStr;

use super::catalogue::{self, Entry};
use super::point::Family;
use super::spec;
use super::value::Value;
use crate::error::{Error, Result, suggestion};
use crate::format::limits;

/// A family with one or more values for each key. All of its points are possible.
#[derive(Debug, Clone)]
pub struct Sweep {
    entry: &'static Entry,
    axes: Vec<(&'static str, Vec<Value>)>,
}

impl Sweep {
    pub fn new(name: &str, mut given: Vec<(String, Value)>) -> Result<Self> {
        let entry = catalogue::find(name)?;
        let keys = entry.all_keys();
        if let Some((key, _)) = given.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
            return Err(Error::input(match keys[..] {
                [] => format!("`{name}` takes no keys, but `{key}` is given"),
                _ => format!("`{name}` has no key `{key}`; {}", suggestion(key, &keys)),
            }));
        }
        entry.check(|key| given.iter().any(|(other, _)| other == key))?;
        let mut axes = Vec::new();
        let mut points = 1usize;
        for key in keys {
            let mut values = given.extract_if(.., |(other, _)| other == key);
            let axis = match (values.next(), values.next()) {
                (Some((_, value)), None) => axis(value, entry.list == Some(key)),
                (Some(_), Some(_)) => Err(Error::input("it is given twice")),
                _ => continue,
            };
            let axis = axis.map_err(|error| error.at(format!("`{key}` of `{name}`")))?;
            points = limits::SWEEP.check(points.saturating_mul(axis.len()))?;
            axes.push((key, axis));
        }
        let sweep = Self { entry, axes };
        (0..points).try_for_each(|index| sweep.point(index).map(drop))?;
        Ok(sweep)
    }

    /// The keys that the named family takes, or none if there is no such family.
    pub fn keys(name: &str) -> Vec<&'static str> {
        catalogue::find(name).map_or(Vec::new(), Entry::all_keys)
    }

    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.axes.iter().map(|(_, axis)| axis.len()).product()
    }

    fn point(&self, mut index: usize) -> Result<Family> {
        let mut stride = self.len();
        let values = self.axes.iter().map(|(key, axis)| {
            stride /= axis.len();
            let value = axis[index / stride].clone();
            index %= stride;
            (*key, value)
        });
        Family::new(self.entry, values.collect())
    }
}

/// The values of one key. A key whose one value is a list sweeps over a list of lists.
fn axis(value: Value, takes_list: bool) -> Result<Vec<Value>> {
    let flatten = |value: Value| {
        let mut values = Vec::new();
        value.expand(&mut values).map(|()| values)
    };
    let values = match value {
        Value::List(lists) if takes_list && lists.iter().any(|x| matches!(x, Value::List(_))) => {
            let (mut values, mut total) = (Vec::new(), 0);
            for list in lists {
                let items = flatten(list)?;
                total = limits::SWEEP.check(total + items.len())?;
                values.push(Value::List(items));
            }
            values
        }
        value if takes_list => vec![Value::List(flatten(value)?)],
        value => flatten(value)?,
    };
    let mut seen = HashSet::new();
    match values.iter().find(|&value| !seen.insert(value)) {
        Some(value) => Err(Error::input(format!("{value} is listed twice"))),
        None if values.is_empty() => Err(Error::input("the list is empty")),
        None => Ok(values),
    }
}

impl FromStr for Sweep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, given) = spec::parse(text)?;
        Self::new(name, given)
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

impl IntoIterator for Sweep {
    type Item = Family;
    type IntoIter = Box<dyn ExactSizeIterator<Item = Family> + Send>;

    fn into_iter(self) -> Self::IntoIter {
        let indices = 0..self.len();
        Box::new(indices.map(move |index| self.point(index).expect("`new` checked every point")))
    }
}
