//! The families and their keys.

use crate::error::{Error, Result, suggestion};

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    /// The keys that must be given, in their standard order.
    pub keys: &'static [&'static str],
    /// The key whose one value is a list.
    pub list: Option<&'static str>,
    /// The key that may be given in place of the last.
    pub instead: Option<&'static str>,
    random: bool,
}

const fn fixed(name: &'static str, keys: &'static [&'static str]) -> Entry {
    Entry {
        name,
        keys,
        list: None,
        instead: None,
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

/// The keys that every random family takes.
pub const CONDITIONS: [&str; 2] = ["connected", "matchable"];

pub const ENTRIES: &[Entry] = &[
    random("regular-bipartite", &["n", "d"]),
    random("regular", &["n", "d"]),
    random("biregular", &["a", "b", "d"]),
    Entry {
        instead: Some("degree"),
        ..random("gnp", &["n", "p"])
    },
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
        let conditions: &[_] = if self.random { &CONDITIONS } else { &[] };
        [self.keys, self.instead.as_slice(), conditions].concat()
    }

    /// Refuses a choice of keys that lacks one, or that has both of two alternatives.
    pub fn check(&self, is_given: impl Fn(&str) -> bool) -> Result<()> {
        let name = self.name;
        let mut takes = self.keys.join(", ");
        takes.extend(self.instead.map(|other| format!(" or {other}")));
        for key in self.keys {
            let instead = self.instead.filter(|_| self.keys.last() == Some(key));
            let problem = match (is_given(key), instead.map(|other| (other, is_given(other)))) {
                (true, Some((other, true))) => format!("takes `{key}` or `{other}`, not both"),
                (false, Some((other, false))) => format!("needs `{key}` or `{other}`"),
                (false, None) => format!("needs `{key}` (it takes {takes})"),
                _ => continue,
            };
            return Err(Error::input(format!("`{name}` {problem}")));
        }
        Ok(())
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
