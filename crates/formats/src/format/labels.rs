//! The names that an input gives its vertices.

use std::collections::HashSet;
use std::sync::Arc;

/// The name of each vertex in the input it came from. By default, its number from 0.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Labels(Naming);

#[derive(Debug, Clone, Default, PartialEq, Eq)]
enum Naming {
    #[default]
    FromZero,
    FromOne,
    Names(Arc<[Box<str>]>),
    /// So many rows of a biadjacency matrix, and then its columns, each side with a prefix.
    Sides(usize, Arc<[(&'static str, Labels); 2]>),
}

impl Labels {
    /// The numbers from `first`, which is 0 or 1.
    pub(super) fn numbered(first: usize) -> Self {
        match first {
            0 => Self(Naming::FromZero),
            _ => Self(Naming::FromOne),
        }
    }

    /// Vertices beyond the names are isolated ones that the input only counts.
    pub(super) fn named(names: Vec<Box<str>>) -> Self {
        Self(Naming::Names(names.into()))
    }

    /// Distinct names, which may be just the numbers from 0 or from 1.
    pub(super) fn listed(names: Vec<Box<str>>) -> Self {
        let counts = |&first: &usize| (first..).zip(&names).all(|(i, x)| **x == i.to_string());
        [0, 1]
            .into_iter()
            .find(counts)
            .map_or_else(|| Self::named(names), Self::numbered)
    }

    /// The names, if every vertex has one of its own.
    #[doc(hidden)]
    pub fn distinct(names: Option<Vec<Box<str>>>) -> Option<Self> {
        let names = names.filter(|names| !names.is_empty())?;
        let mut seen = HashSet::from([""]);
        names
            .iter()
            .all(|name| seen.insert(name))
            .then(|| Self::listed(names))
    }

    /// The two sides of a bipartite graph, with `r` and `c` in front if their names could clash.
    pub(super) fn sides([(count, rows), (_, columns)]: [(usize, Self); 2]) -> Self {
        let prefixes = match (&rows.0, &columns.0) {
            (Naming::Names(a), Naming::Names(b)) => {
                let known: HashSet<_> = a.iter().collect();
                let clash = a.len() < count || b.iter().any(|name| known.contains(name));
                if clash { ["r_", "c_"] } else { ["", ""] }
            }
            (Naming::Names(_), _) => ["r_", "c"],
            (_, Naming::Names(_)) => ["r", "c_"],
            _ => ["r", "c"],
        };
        Self(Naming::Sides(
            count,
            Arc::new([(prefixes[0], rows), (prefixes[1], columns)]),
        ))
    }

    /// The number of the first vertex, if the vertices are only numbered.
    pub(super) fn first(&self) -> Option<usize> {
        match self.0 {
            Naming::FromZero => Some(0),
            Naming::FromOne => Some(1),
            _ => None,
        }
    }

    /// How the vertices are called: `from 0`, `from 1`, `by name` or `rows, then columns`.
    pub fn numbering(&self) -> &'static str {
        match self.0 {
            Naming::FromZero => "from 0",
            Naming::FromOne => "from 1",
            Naming::Names(_) => "by name",
            Naming::Sides(..) => "rows, then columns",
        }
    }

    /// The name of row `vertex` of the matrix, counted from 0.
    pub fn name(&self, vertex: usize) -> String {
        match &self.0 {
            Naming::FromZero => vertex.to_string(),
            Naming::FromOne => (vertex + 1).to_string(),
            Naming::Sides(count, sides) => {
                let side = usize::from(vertex >= *count);
                let (prefix, labels) = &sides[side];
                format!("{prefix}{}", labels.name(vertex - side * count))
            }
            Naming::Names(names) => match names.get(vertex) {
                Some(name) => name.to_string(),
                None => format!("unnamed{}", vertex - names.len() + 1),
            },
        }
    }
}
