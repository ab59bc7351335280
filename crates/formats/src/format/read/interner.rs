//! Numbers for names, in the order of their first appearance.
//!
//! A look-up in a large table costs its cache misses, and a general hash map has three: for its
//! control bytes, its slot and the text. Here a short name lies in its slot, and the slots of many
//! names can be fetched at once.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::basics::{Result, limits};

const SHORT: usize = 20;

/// A short name padded with a byte that UTF-8 never has, or else a hash with another such byte.
type Key = [u8; SHORT];

#[derive(Clone, Copy, Default)]
struct Slot {
    key: Key,
    /// One more than the number of the name, or 0 in an empty slot.
    count: u32,
}

#[derive(Default)]
pub struct Interner {
    /// Open addressing with linear probing, at most half full.
    slots: Vec<Slot>,
    /// Seeded afresh, so that no file can aim at collisions. No result depends on it.
    hasher: RandomState,
    names: Vec<Box<str>>,
    bytes: usize,
}

impl Interner {
    #[inline]
    fn key(&self, name: &str) -> Key {
        let mut key = [0xff; SHORT];
        match key.get_mut(..name.len()) {
            Some(start) => start.copy_from_slice(name.as_bytes()),
            None => {
                key[..8].copy_from_slice(&self.hasher.hash_one(name).to_le_bytes());
                key[SHORT - 1] = 0xfe;
            }
        }
        key
    }

    /// The high bits of the hash choose the slot, so that growing moves the slots in order.
    #[inline]
    fn home(&self, key: &Key) -> usize {
        let word = |at: usize| u128::from_le_bytes(key[at..at + 16].try_into().expect("16 bytes"));
        let hash = self.hasher.hash_one((word(0), word(SHORT - 16)));
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The first slot from the home of `key` on that is empty or that `matches`.
    #[inline]
    fn probe(&self, key: &Key, matches: impl Fn(&Slot) -> bool) -> usize {
        let mut at = self.home(key);
        while self.slots[at].count != 0 && !matches(&self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    /// Brings the slots of `names` into the cache. These loads overlap, as look-ups would not.
    pub fn prefetch<'a>(&self, names: impl Iterator<Item = &'a str>) {
        let homes: Vec<usize> = names.map(|name| self.home(&self.key(name))).collect();
        let first = |at: usize| self.slots.get(at).map_or(0, |slot| slot.key[0]);
        let touch = |sum, &at: &usize| sum ^ first(at) ^ first(at + 2);
        std::hint::black_box(homes.iter().fold(0, touch));
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<u32> {
        if self.slots.is_empty() {
            return None;
        }
        let key = self.key(name);
        let matches = |slot: &Slot| {
            slot.key == key
                && (name.len() <= SHORT || *self.names[slot.count as usize - 1] == *name)
        };
        self.slots[self.probe(&key, matches)].count.checked_sub(1)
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
        if 2 * count > self.slots.len() {
            limits::afford(200 * count + self.bytes)?;
            let larger = vec![Slot::default(); (2 * self.slots.len()).max(16)];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter()
                .filter(|slot| slot.count != 0)
                .for_each(|slot| self.insert(slot));
        }
        let (key, count) = (self.key(name), count as u32);
        self.insert(Slot { key, count });
        self.names.push(name.into());
        Ok(count - 1)
    }

    fn insert(&mut self, slot: Slot) {
        let at = self.probe(&slot.key, |_| false);
        self.slots[at] = slot;
    }

    pub fn name(&self, id: u32) -> &str {
        &self.names[id as usize]
    }

    /// The names, in the order of their numbers.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(|name| &**name)
    }

    pub fn into_names(self) -> Vec<Box<str>> {
        self.names
    }
}
