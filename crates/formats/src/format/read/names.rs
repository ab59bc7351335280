//! From the names in a list of edges or neighbours to the rows of a matrix.
//!
//! Numbered vertices come first, in order, and then the others in natural order (`v2` before
//! `v10`), so that the order of the lines does not matter.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::basics::{Labels, Result, Warning, limits, number, quoted, refuse};
use super::entries::{Entries, Side};
use super::interner::Interner;

/// A smaller number is its own id, with no hashing. Other names get ids from here on.
pub const NAMED: u32 = 1 << 25;

#[derive(Default)]
pub struct Names {
    /// Whether each small number has been seen.
    numbers: Vec<bool>,
    texts: Interner,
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

    #[inline]
    fn text_id(&mut self, name: &str) -> Result<u32> {
        match self.texts.get(name) {
            Some(id) => Ok(NAMED + id),
            None => check_name(name).and_then(|()| Ok(NAMED + self.texts.add(name)?)),
        }
    }

    /// Whether some name is two numbers with a mark between them, as `1-2` and `(1;2)` are.
    pub fn has_pair(&self) -> bool {
        let is_pair = |name: &str| {
            name.trim_matches(['(', ')'])
                .split_once(['-', ':', ';', ','])
                .is_some_and(|(a, b)| number::size(a).is_some() && number::is_numeric(b.trim()))
        };
        self.texts.names().take(100).any(is_pair)
    }

    /// Makes looking up these names quicker.
    pub fn prefetch<'a>(&self, names: impl Iterator<Item = &'a str>) {
        self.texts.prefetch(names);
    }

    /// How many of the names are not small numbers.
    #[inline]
    pub fn words(&self) -> usize {
        self.texts.names().len()
    }

    /// Whether there can be `order` vertices in all.
    pub fn fit(&self, order: usize) -> bool {
        order == self.len() || order >= self.span()
    }

    pub fn contains(&self, name: &str) -> bool {
        match vertex_number(name) {
            Some(number) if number < NAMED.into() => {
                self.numbers.get(number as usize) == Some(&true)
            }
            Some(number) => self.texts.get(&number.to_string()).is_some(),
            None => self.texts.get(name).is_some(),
        }
    }

    /// The largest vertex, if all are small numbers.
    pub fn largest(&self) -> Option<usize> {
        let largest = self.numbers.len().checked_sub(1);
        largest.filter(|_| self.words() == 0)
    }

    pub fn len(&self) -> usize {
        self.numbers.iter().filter(|&&seen| seen).count() + self.words()
    }

    /// Two names that differ only in what a reader overlooks, if there are any.
    pub fn lookalikes(&self) -> Option<(&str, &str)> {
        // Without Unicode's tables, `é` and `e` with an accent can only both count as any letter.
        let blurs_accents = self.texts.names().any(|name| name.contains(is_accent));
        let mut outlines: Vec<(Cow<str>, &str)> = Vec::new();
        let is_plain = |name: &str| {
            name.bytes()
                .all(|byte| byte.is_ascii() && byte != b'.' && !byte.is_ascii_uppercase())
        };
        for name in self.texts.names().filter(|name| !is_plain(name)) {
            let outline = outline(name, blurs_accents);
            if outline != name {
                let plain = self.texts.get(&outline).map(|id| self.texts.name(id));
                outlines.extend(plain.map(|plain| (Cow::from(plain), plain)));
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
        let (rows, order, labels) = self.number(order)?;
        entries.relocate(|u, v| Some((rows.of(u), rows.of(v))));
        Ok((order, labels))
    }

    fn number(self, order: Order) -> Result<(Rows, usize, Labels)> {
        let named = self.len();
        let mut total = named;
        if let Some(largest) = self.largest() {
            let first = usize::from(!self.numbers[0]);
            let span = self.span();
            let numbered = match (order, self.gap()) {
                (Order::Stated(n), _) if n >= span => Some(n),
                (Order::Stated(n), _) if n != named => {
                    return refuse!(_ =>
                        "{n} vertices are too few: they are numbered from {first} to {largest}");
                }
                (Order::Unknown, Some(missing)) => {
                    return refuse!(_ =>
                        "the vertices are numbered up to {largest}, but no edge has vertex {missing}; give --vertices {span} if the unused numbers are isolated vertices, or --vertices {named} if they are none");
                }
                _ => (named == span).then_some(span),
            };
            if let Some(n) = numbered {
                let n = limits::VERTICES.check(n)?;
                return Ok((Rows::From(first as u32), n, Labels::numbered(first)));
            }
        } else if let Order::Stated(n) = order {
            if n < named {
                return refuse!(_ => "{n} vertices are too few: {named} are named");
            }
            total = n;
        }
        limits::VERTICES.check(total)?;
        let (rows, names) = self.sorted()?;
        Ok((rows, total, Labels::named(names)))
    }

    /// The length of the range of the numbers, from 0 or 1.
    fn span(&self) -> usize {
        self.largest()
            .map_or(self.len(), |largest| largest + usize::from(self.numbers[0]))
    }

    /// The first number that is skipped, if most are used.
    fn gap(&self) -> Option<usize> {
        let missing = (1..self.largest()?).find(|&v| !self.numbers[v]);
        missing.filter(|_| 2 * self.len() > self.span())
    }

    fn sorted(self) -> Result<(Rows, Vec<Box<str>>)> {
        limits::afford(4 * self.numbers.len() + 80 * self.len())?;
        let is_padded = |name: &str| {
            name.starts_with('0')
                && number::natural(name).is_some_and(|number| self.contains(&number.to_string()))
        };
        if let Some(name) = self.texts.names().filter(|name| is_padded(name)).min() {
            return refuse!(_ =>
                "vertex {} is also written without its leading zeros", quoted(name));
        }
        let mut names: Vec<Box<str>> = Vec::with_capacity(self.len());
        let mut rows = [vec![0; self.numbers.len()], vec![0; self.words()]];
        for number in (0..self.numbers.len()).filter(|&number| self.numbers[number]) {
            rows[0][number] = names.len() as u32;
            names.push(number.to_string().into());
        }
        let mut texts = self.texts.into_names();
        let mut keys = Vec::from_iter(texts.iter().map(|name| sort_key(name)).zip(0u32..));
        keys.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0)
                .then_with(|| natural_order(&texts[a.1 as usize], &texts[b.1 as usize]))
        });
        for (_, id) in keys {
            rows[1][id as usize] = names.len() as u32;
            names.push(std::mem::take(&mut texts[id as usize]));
        }
        Ok((Rows::Listed(rows), names))
    }
}

/// The row of each id.
enum Rows {
    From(u32),
    /// For the small numbers, and for the other names.
    Listed([Vec<u32>; 2]),
}

impl Rows {
    #[inline]
    fn of(&self, id: u32) -> u32 {
        match self {
            Self::From(first) => id - first,
            Self::Listed(rows) => rows[usize::from(id >= NAMED)][(id % NAMED) as usize],
        }
    }
}

/// As [`Names::resolve`] for the two sides of a bipartite graph, with a warning about any gap in
/// their numbers. Their `sizes` may be stated, or else their `total`.
pub fn resolve_sides(
    sides: [Names; 2],
    entries: &mut Entries,
    sizes: Option<[usize; 2]>,
    total: Option<usize>,
    line: u64,
) -> Result<([Side; 2], Option<Warning>)> {
    let [named, spans] = [Names::len, Names::span].map(|size| sides.each_ref().map(size));
    let mixed = [[named[0], spans[1]], [spans[0], named[1]]];
    let mut candidates = sizes.into_iter().chain([named, spans]).chain(mixed);
    let fitting = candidates.find(|[a, b]| Some(a.saturating_add(*b)) == total);
    let sizes = fitting.or(sizes);
    // Sides that are numbered together have gaps where the other one is.
    let are_apart = std::iter::zip(&sides[0].numbers, &sides[1].numbers).all(|(a, b)| !(a & b));
    let gap = sides
        .iter()
        .find_map(Names::gap)
        .filter(|_| sizes.is_none() && !are_apart);
    let warning = gap.map(|missing| {
        let [named, span] = [named, spans].map(|[a, b]| a + b);
        let message = format!("no edge has vertex {missing} of one side, so it is left out; give --vertices {span} if the unused numbers are isolated vertices, or --vertices {named} if they are none");
        Warning::new("gaps", line, message)
    });
    let order = |side: usize| sizes.map_or(Order::Named, |sizes| Order::Stated(sizes[side]));
    let [first, second] = sides;
    let (first, second) = (first.number(order(0))?, second.number(order(1))?);
    entries.relocate(|u, v| Some((first.0.of(u), second.0.of(v))));
    Ok(([(first.1, first.2), (second.1, second.2)], warning))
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
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    if !name.is_empty() && name.bytes().all(is_plain) {
        return Ok(());
    }
    let mut words = name
        .split([' ', '\t', ';', '|'])
        .filter(|word| !word.is_empty());
    let count = |marks: [char; 3]| name.matches(marks).count();
    if name.is_empty() {
        refuse!(_ => "a vertex is missing: its field is empty")
    } else if name.ends_with([',', ';'])
        || name.starts_with([',', ';'])
        || count(['(', '[', '{']) != count([')', ']', '}'])
        || (words.clone().count() > 1 && words.all(number::is_numeric))
    {
        let name = quoted(name);
        refuse!(_ => "{name} is not one vertex; name what separates them with --delimiter")
    } else {
        Ok(())
    }
}

/// The text before the final digits, and those digits.
fn split_stem(name: &str) -> (&[u8], &[u8]) {
    name.as_bytes()
        .split_at(name.len() - name.bytes().rev().take_while(u8::is_ascii_digit).count())
}

/// By the text before the final digits, and then by the number that those spell.
fn natural_order(a: &str, b: &str) -> Ordering {
    (split_stem(a).0, a.len(), a).cmp(&(split_stem(b).0, b.len(), b))
}

/// Where two keys differ, their names are in the same natural order. No name holds a zero byte.
fn sort_key(name: &str) -> [u64; 3] {
    let (stem, digits) = split_stem(name);
    let length = digits.len().min(255);
    let mark = [0, length as u8];
    let mut bytes = stem
        .iter()
        .chain(&mark)
        .chain(digits.iter().filter(|_| length < 255));
    [(); 3].map(|()| u64::from_be_bytes([(); 8].map(|()| bytes.next().copied().unwrap_or(0))))
}
