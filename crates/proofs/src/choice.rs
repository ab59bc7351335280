//! Options that are given by name, alike on the command line, in configs and from Python.

use crate::error::{Error, Result, suggestion};

/// An option with a few values, each of which has a name and perhaps other spellings.
pub trait Choice: Copy + 'static {
    const ALL: &[Self];

    /// The name, and then the other spellings.
    fn spellings(self) -> &'static [&'static str];

    /// What it means, in a line of the help, where the name does not say it.
    fn help(self) -> Option<&'static str> {
        None
    }

    fn name(self) -> &'static str {
        self.spellings()[0]
    }

    fn named(name: &str) -> Result<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|choice| choice.spellings().contains(&name))
            .ok_or_else(|| {
                let known: Vec<_> = Self::ALL.iter().map(|choice| choice.name()).collect();
                Error::input(format!("`{name}` is unknown; {}", suggestion(name, &known)))
            })
    }
}
