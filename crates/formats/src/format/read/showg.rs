//! What nauty's `showg` prints: neighbours (plain, `-d`, `-c`), a matrix (`-a`, `-A`), its upper
//! triangle (`-t`) or edges (`-e`), under a heading or, with `-q`, under the order alone.
//!
//! Long lists wrap, so the lines are read as one run of words.

use super::basics::number::sizes;
use super::basics::{Labels, Lines, Parsed, ReadOptions, Record, limits, number, quoted, refuse};
use super::entries::{Entries, Mirror};
use super::weights::ONE;

/// The order that a heading announces: `Graph 1, order 5.`, `n=5 $=0 g` or `;n5g`.
pub fn heading(line: &str) -> Option<usize> {
    let line = line.trim();
    if let Some(rest) = line.strip_prefix(";n") {
        return number::size(rest.split_once('g')?.0);
    } else if let Some(rest) = line.strip_prefix("n=") {
        return number::size(rest.strip_suffix(" g")?.split_once(" $=")?.0);
    }
    let (count, order) = line.strip_prefix("Graph ")?.split_once(", order ")?;
    number::natural(count).and(number::size(order.strip_suffix('.')?))
}

/// What surrounds a graph for dreadnaut.
pub fn is_remark(line: &str) -> bool {
    line.starts_with("!Graph ") || line.trim() == "$$"
}

fn is_bits(line: &str) -> bool {
    line.bytes().all(|byte| matches!(byte, b'0' | b'1' | b' '))
}

fn count_bits(line: &str) -> usize {
    line.bytes().filter(u8::is_ascii_digit).count()
}

/// Whether the lines ahead are a listing without headings, other than a plain matrix.
pub fn is_quiet(lines: &mut Lines) -> Parsed<bool> {
    let Some(first) = lines
        .peek(0)?
        .and_then(|(_, line)| sizes(line))
        .filter(|sizes| sizes.len() < 3)
    else {
        return Ok(false);
    };
    lines.look_ahead(64)?;
    let rest = Vec::from_iter(lines.ahead().skip(1).map(|(_, line)| line.trim_end()));
    let is_pair = |pair: &str| {
        pair.split_once(' ')
            .is_some_and(|(u, v)| number::natural(u).and(number::natural(v)).is_some())
    };
    Ok(match (&first[..], &rest[..]) {
        ([_, _], _) => rest
            .iter()
            .any(|line| line.contains("  ") && line.split("  ").all(is_pair)),
        (_, [next, ..]) if next.contains(" : ") => {
            next.starts_with(' ') && rest.iter().any(|line| line.ends_with(';'))
        }
        (&[n], [a, b, ..]) => {
            is_bits(a) && is_bits(b) && count_bits(a) + 1 == n && count_bits(b) + 2 == n
        }
        _ => false,
    })
}

pub fn read(lines: &mut Lines, is_quiet: bool, options: &ReadOptions) -> Parsed<Record> {
    lines.skip_while(is_remark)?;
    let order = |line: &str| match is_quiet {
        true => sizes(line)?.first().copied(),
        false => heading(line),
    };
    let Some((start, Some(n))) = lines.next_data()?.map(|(at, line)| (at, order(line))) else {
        return refuse!(lines.number() => "expected a heading such as `Graph 1, order 5.`");
    };
    let mut listing = Listing {
        lines,
        start,
        order: limits::VERTICES.check(n)?,
        entries: Entries::default(),
    };
    let own = listing.lines.current().1.trim();
    let (is_compact, own_sizes) = (own.starts_with(';'), sizes(own).unwrap_or_default());
    let next = match is_compact {
        true => None,
        false => listing.lines.peek_data()?.map(|(_, line)| line),
    };
    let (base, mirror) = match (&own_sizes[..], next) {
        _ if is_compact => listing.compact()?,
        (&[_, size], _) => listing.edges(size)?,
        (_, Some(next)) if next.contains(':') => listing.lists()?,
        (_, Some(next)) => match sizes(next).as_deref() {
            Some(&[order, size]) if order == n && !is_quiet => {
                listing.lines.next()?;
                listing.edges(size)?
            }
            _ => {
                let is_triangle = heading(next).is_some() || count_bits(next) + 1 == n;
                listing.matrix(is_triangle)?
            }
        },
        (_, None) => listing.matrix(true)?,
    };
    let entries = listing.entries;
    lines.skip_while(is_remark)?;
    entries.into_record(n, mirror, Labels::numbered(base), start, options)
}

struct Listing<'a> {
    lines: &'a mut Lines,
    start: u64,
    order: usize,
    entries: Entries,
}

fn unexpected<T>(at: u64, line: &str) -> Parsed<T> {
    refuse!(at => "{} is not what showg prints here", quoted(line.trim()))
}

/// The next line of the graph of the given order that began on line `start`.
fn next_line(lines: &mut Lines, start: u64, order: usize) -> Parsed<(u64, &str)> {
    match lines.next_data()? {
        Some((at, line)) if heading(line).is_none() => Ok((at, line)),
        _ => refuse!(start => "the graph of order {order} under this heading is incomplete"),
    }
}

/// Each reader gives the number of the first vertex, and whether edges are listed both ways.
impl Listing<'_> {
    fn lists(&mut self) -> Parsed<(usize, Mirror)> {
        let (n, mut base) = (self.order, 0);
        for u in 0..n {
            let (mut at, line) = next_line(self.lines, self.start, n)?;
            let (head, mut rest) = line.split_once(':').unwrap_or_default();
            base += usize::from(u == 0 && head.trim() == "1");
            if number::size(head.trim()) != Some(u + base) {
                return unexpected(at, line);
            }
            loop {
                for word in rest
                    .trim_end()
                    .trim_end_matches([';', '.'])
                    .split_whitespace()
                {
                    self.entries
                        .push(u as u32, number::index(word, base, n)?, ONE, at)?;
                }
                if rest.trim_end().ends_with([';', '.']) {
                    break;
                }
                (at, rest) = next_line(self.lines, self.start, n)?;
            }
        }
        Ok((base, Mirror::AllOrNone))
    }

    /// As in `;n4g1 2;2;3.`, where a semicolon moves on to the next vertex.
    fn compact(&mut self) -> Parsed<(usize, Mirror)> {
        let (mut at, line) = self.lines.current();
        let (mut rest, mut u) = (line.split_once('g').unwrap_or_default().1, 0);
        loop {
            for (step, list) in rest.trim_end().trim_end_matches('.').split(';').enumerate() {
                u += usize::from(step > 0);
                for word in list.split_whitespace() {
                    if u >= self.order {
                        return unexpected(at, list);
                    }
                    let v = number::index(word, 0, self.order + 1)?;
                    self.entries.push(u as u32, v, ONE, at)?;
                }
            }
            if rest.trim_end().ends_with('.') {
                break;
            }
            (at, rest) = next_line(self.lines, self.start, self.order)?;
        }
        match self.entries.any(|_, v| v == self.order) {
            true => refuse!(self.start =>
                "a compact listing must number its vertices from 0; leave out showg's -o"),
            false => Ok((0, Mirror::AllOrNone)),
        }
    }

    /// Nothing says where the numbers start but whether the last one is used.
    fn edges(&mut self, size: usize) -> Parsed<(usize, Mirror)> {
        let (n, mut pending) = (self.order, None);
        while self.entries.len() < limits::EDGES.check(size)? || pending.is_some() {
            let (at, line) = next_line(self.lines, self.start, n)?;
            for word in line.split_whitespace() {
                let v = number::index(word, 0, n + 1).or_else(|_| number::index(word, 0, n))?;
                match pending.take() {
                    Some(_) if self.entries.len() == size => {
                        return refuse!(at => "there are more edges than the {size} announced");
                    }
                    Some(u) => self.entries.push(u, v, ONE, at)?,
                    None => pending = Some(v),
                }
            }
        }
        let has = |x: usize| self.entries.any(|u, v| u == x || v == x);
        let base = u32::from(has(n));
        if base == 1 && has(0) {
            return refuse!(self.start => "the {n} vertices cannot be numbered from 0 to {n}");
        }
        self.entries.relocate(|u, v| Some((u - base, v - base)));
        Ok((base as usize, Mirror::AllOrNone))
    }

    fn matrix(&mut self, is_triangle: bool) -> Parsed<(usize, Mirror)> {
        let n = self.order;
        for u in 0..n.saturating_sub(usize::from(is_triangle)) {
            let first = if is_triangle { u + 1 } else { 0 };
            let (at, line) = next_line(self.lines, self.start, n)?;
            if !is_bits(line.trim()) || first + count_bits(line) != n {
                return unexpected(at, line);
            }
            for (v, _) in (first..)
                .zip(line.bytes().filter(u8::is_ascii_digit))
                .filter(|&(_, bit)| bit == b'1')
            {
                self.entries.push(u as u32, v as u32, ONE, at)?;
            }
        }
        match is_triangle {
            true => Ok((0, Mirror::Optional)),
            false => Ok((0, Mirror::Required)),
        }
    }
}
