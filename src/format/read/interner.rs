//! Numbers for names, in the order of their first appearance.
//!
//! A look-up in a large table costs its cache misses. So a short name lies in the table itself,
//! beside its number, and only a long one behind a pointer.

use foldhash::HashMap;

use crate::error::Result;
use crate::format::limits;

const SHORT: usize = 20;

#[derive(Default)]
pub struct Interner {
    short: HashMap<[u8; SHORT], u32>,
    long: HashMap<Box<str>, u32>,
    names: Vec<Box<str>>,
    bytes: usize,
}

/// A short name, padded with a byte that UTF-8 never has.
#[inline]
fn padded(name: &str) -> Option<[u8; SHORT]> {
    let mut key = [0xff; SHORT];
    key.get_mut(..name.len())?.copy_from_slice(name.as_bytes());
    Some(key)
}

impl Interner {
    #[inline]
    pub fn get(&self, name: &str) -> Option<u32> {
        match padded(name) {
            Some(key) => self.short.get(&key).copied(),
            None => self.long.get(name).copied(),
        }
    }

    /// The number of `name`, which gets the next one if it is new.
    #[inline]
    pub fn id(&mut self, name: &str) -> Result<u32> {
        self.get(name).map_or_else(|| self.add(name), Ok)
    }

    /// Numbers a name that is new.
    pub fn add(&mut self, name: &str) -> Result<u32> {
        let count = limits::VERTICES.check(self.names.len() + 1)?;
        self.bytes = limits::NAMES.check(self.bytes + name.len())?;
        if count.is_power_of_two() {
            limits::afford(200 * count + 2 * self.bytes)?;
        }
        let id = self.names.len() as u32;
        match padded(name) {
            Some(key) => self.short.insert(key, id),
            None => self.long.insert(name.into(), id),
        };
        self.names.push(name.into());
        Ok(id)
    }

    /// The names, each at its number.
    pub fn names(&self) -> &[Box<str>] {
        &self.names
    }

    pub fn into_names(self) -> Vec<Box<str>> {
        self.names
    }
}
