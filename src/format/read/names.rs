//! From the names in a list of edges or neighbours to the rows of a matrix.
//!
//! Numbered vertices come first, in order, and then the others in natural order (`v2` before
//! `v10`), so that the order of the lines does not matter.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;

use super::entries::Entries;
use crate::error::{Error, Result};
use crate::format::labels::Labels;
use crate::format::limits;
use crate::format::text::fault::quoted;
use crate::format::text::number;

/// A smaller number is its own id, with no hashing. Other names get ids from here on.
pub const NAMED: u32 = 1 << 25;

#[derive(Default)]
pub struct Names {
    /// Whether each small number has been seen.
    numbers: Vec<bool>,
    texts: HashMap<Box<str>, u32>,
    bytes: usize,
}

/// How many vertices there are, which the edges alone may not show.
#[derive(Debug, Clone, Copy)]
pub enum Order {
    Stated(usize),
    /// Those that are named.
    Named,
    /// Those that are named, unless gaps in their numbers leave room for doubt.
    Unknown,
}

/// The number of a vertex, also where a program has written it as `3.0` or `3.000e+00`.
#[inline]
pub fn vertex_number(name: &str) -> Option<u64> {
    match number::natural(name) {
        Some(number) => (name.len() == 1 || !name.starts_with('0')).then_some(number),
        None if name.starts_with(|c: char| c.is_ascii_digit()) && name.contains(['.', '+']) => {
            number::parse(name).ok()?.to_integer()?.try_into().ok()
        }
        None => None,
    }
}

impl Names {
    #[inline]
    pub fn id(&mut self, name: &str) -> Result<u32> {
        match vertex_number(name) {
            Some(number) if number < NAMED.into() => {
                if self.numbers.len() <= number as usize {
                    self.numbers.resize(number as usize + 1, false);
                }
                self.numbers[number as usize] = true;
                Ok(number as u32)
            }
            Some(number) => self.text_id(&number.to_string()),
            None => self.text_id(name),
        }
    }

    fn text_id(&mut self, name: &str) -> Result<u32> {
        if let Some(&id) = self.texts.get(name) {
            return Ok(id);
        }
        check_name(name)?;
        let count = limits::VERTICES.check(self.texts.len() + 1)?;
        self.bytes = limits::NAMES.check(self.bytes + name.len())?;
        if self.texts.len() == self.texts.capacity() {
            limits::afford(160 * count + self.bytes)?;
        }
        self.texts.insert(name.into(), NAMED + count as u32 - 1);
        Ok(NAMED + count as u32 - 1)
    }

    pub fn contains(&self, name: &str) -> bool {
        match vertex_number(name) {
            Some(number) if number < NAMED.into() => {
                self.numbers.get(number as usize) == Some(&true)
            }
            Some(number) => self.texts.contains_key(number.to_string().as_str()),
            None => self.texts.contains_key(name),
        }
    }

    /// The largest vertex, if all are small numbers.
    pub fn largest(&self) -> Option<usize> {
        self.numbers
            .len()
            .checked_sub(1)
            .filter(|_| self.texts.is_empty())
    }

    pub fn len(&self) -> usize {
        self.numbers.iter().filter(|&&seen| seen).count() + self.texts.len()
    }

    /// Two names that differ only in what a reader overlooks, if there are any.
    pub fn lookalikes(&self) -> Option<(&str, &str)> {
        // Without Unicode's tables, `é` and `e` with an accent can only both count as any letter.
        let blurs_accents = self.texts.keys().any(|name| name.contains(is_accent));
        let mut outlines: Vec<(Cow<str>, &str)> = Vec::new();
        for name in self.texts.keys() {
            let outline = outline(name, blurs_accents);
            if outline != **name {
                let plain = self.texts.get_key_value(outline.as_str());
                outlines.extend(plain.map(|(plain, _)| (Cow::from(&**plain), &**plain)));
                outlines.push((outline.into(), name));
            }
        }
        outlines.sort_unstable();
        let pair = outlines
            .windows(2)
            .find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
        pair.map(|pair| (pair[0].1, pair[1].1))
    }

    /// Turns the ids in `entries` into rows, and gives the number of rows and their names.
    pub fn resolve(self, entries: &mut Entries, order: Order) -> Result<(usize, Labels)> {
        let named = self.len();
        let mut total = named;
        if let Some(largest) = self.largest() {
            let first = usize::from(!self.numbers[0]);
            let span = largest + 1 - first;
            let numbered = match order {
                Order::Stated(n) if n >= span => Some(n),
                Order::Stated(n) if n != named => {
                    return Err(Error::input(format!(
                        "{n} vertices are too few: they are numbered from {first} to {largest}"
                    )));
                }
                Order::Unknown if named < span && 2 * named > span => {
                    let missing = (first..).find(|&v| !self.numbers[v]).unwrap_or(first);
                    return Err(Error::input(format!(
                        "the vertices are numbered up to {largest}, but no edge has vertex {missing}; \
                         give --vertices {span} if the unused numbers are isolated vertices, or \
                         --vertices {named} if they are none"
                    )));
                }
                _ => (named == span).then_some(span),
            };
            if let Some(n) = numbered {
                entries.relocate(|u, v| Some((u - first as u32, v - first as u32)));
                return Ok((limits::VERTICES.check(n)?, Labels::numbered(first)));
            }
        } else if let Order::Stated(n) = order {
            if n < named {
                return Err(Error::input(format!(
                    "{n} vertices are too few: {named} are named"
                )));
            }
            total = n;
        }
        limits::VERTICES.check(total)?;
        Ok((total, Labels::named(self.sorted(entries)?)))
    }

    fn sorted(self, entries: &mut Entries) -> Result<Vec<Box<str>>> {
        limits::afford(4 * self.numbers.len() + 80 * self.len())?;
        let is_padded = |name: &str| {
            let number = number::natural(name).filter(|_| name.starts_with('0'));
            number.is_some_and(|number| self.contains(&number.to_string()))
        };
        if let Some(name) = self.texts.keys().filter(|name| is_padded(name)).min() {
            let name = quoted(name);
            return Err(Error::input(format!(
                "vertex {name} is also written without its leading zeros"
            )));
        }
        let mut names: Vec<Box<str>> = Vec::new();
        let mut rows = [vec![0; self.numbers.len()], vec![0; self.texts.len()]];
        for number in (0..self.numbers.len()).filter(|&number| self.numbers[number]) {
            rows[0][number] = names.len() as u32;
            names.push(number.to_string().into());
        }
        let mut texts: Vec<_> = self.texts.into_iter().collect();
        texts.sort_unstable_by(|(a, _), (b, _)| natural_order(a, b));
        for (name, id) in texts {
            rows[1][(id - NAMED) as usize] = names.len() as u32;
            names.push(name);
        }
        let row = |id: u32| rows[usize::from(id >= NAMED)][(id % NAMED) as usize];
        entries.relocate(|u, v| Some((row(u), row(v))));
        Ok(names)
    }
}

fn is_accent(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

/// `name` in narrow letters, without a final full stop, and in lower case if it is a word:
/// `a1` and `A1` are well-liked names for two vertices.
fn outline(name: &str, blurs_accents: bool) -> String {
    let is_word = name.chars().filter(|c| c.is_alphabetic()).nth(2).is_some();
    let mut outline = String::with_capacity(name.len());
    for c in name.trim_end_matches('.').chars() {
        let c = match c {
            '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
            _ => c,
        };
        if is_accent(c) {
            outline.pop();
        }
        match c {
            _ if blurs_accents && !c.is_ascii() => outline.push('\u{fffd}'),
            _ if is_word => outline.extend(c.to_lowercase()),
            _ => outline.push(c),
        }
    }
    outline
}

/// Refuses what is surely debris of a line that was split in the wrong places.
fn check_name(name: &str) -> Result<()> {
    let mut words = name
        .split([' ', '\t', ';', '|'])
        .filter(|word| !word.is_empty());
    let count = |marks: [char; 3]| name.matches(marks).count();
    if name.is_empty() {
        Err(Error::input("a vertex is missing: its field is empty"))
    } else if name.ends_with([',', ';'])
        || name.starts_with([',', ';'])
        || count(['(', '[', '{']) != count([')', ']', '}'])
        || (words.clone().count() > 1 && words.all(number::is_numeric))
    {
        let name = quoted(name);
        Err(Error::input(format!(
            "{name} is not one vertex; name what separates them with --delimiter"
        )))
    } else {
        Ok(())
    }
}

/// By the text before the final digits, and then by the number that those spell.
fn natural_order(a: &str, b: &str) -> Ordering {
    fn key(name: &str) -> (&[u8], usize, &str) {
        let stem = name.len() - name.bytes().rev().take_while(u8::is_ascii_digit).count();
        (&name.as_bytes()[..stem], name.len(), name)
    }
    key(a).cmp(&key(b))
}
