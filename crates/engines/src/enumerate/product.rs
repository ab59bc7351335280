//! The classes of a matrix from those of its components, counted through like an odometer.
//!
//! Components that may be exchanged take their classes in an order that never rises, so each
//! multiset comes once. The start of each component's list is kept, and the rest is made again.

use std::iter::Flatten;
use std::sync::Arc;

use super::stream::{Batches, Found, Opener, Pace};
use crate::classes::function::Verdict;
use crate::prove::{Criterion, Query};

/// The bytes of each kind's list that are kept.
const KEPT_BYTES: usize = 1 << 22;

/// Components that have one list of classes.
#[derive(Clone)]
pub struct Kind {
    list: Opener,
    /// For each copy, pairs of an edge in the list and the edge of the whole that takes its sign.
    copies: Vec<Vec<(usize, usize)>>,
}

impl Kind {
    /// `list` gives the classes of one copy that meet a query, or all of them.
    ///
    /// A matrix is singular when any component is. So each must also list its invertible classes,
    /// which come after the others and are marked as failing.
    pub fn new(
        copies: Vec<Vec<(usize, usize)>>,
        query: Option<&Query>,
        list: impl Fn(Option<&Query>) -> Opener,
    ) -> Self {
        let holding = list(query);
        let Some(query) = query.filter(|query| query.criterion == Criterion::Singular) else {
            return Self {
                list: holding,
                copies,
            };
        };
        let failing = list(Some(&Query {
            criterion: Criterion::Invertible,
            ..*query
        }));
        let mark = |mut batch: Vec<Found>| {
            batch
                .iter_mut()
                .for_each(|found| found.verdict = Verdict::Fails);
            batch
        };
        Self {
            list: Arc::new(move || Box::new(holding().chain(failing().map(mark)))),
            copies,
        }
    }
}

/// The list for a matrix with this many `edges`. Copies of one kind are exchanged if `exchange`.
pub fn product(kinds: Vec<Kind>, edges: usize, query: Option<&Query>, exchange: bool) -> Opener {
    let needs_one = query.is_some_and(|query| query.criterion == Criterion::Singular);
    Arc::new(move || {
        let mut odometer = Odometer {
            lists: kinds.iter().cloned().map(List::new).collect(),
            digits: Vec::new(),
            edges,
            exchange,
            needs_one,
        };
        let (mut pace, mut is_live) = (Pace::new(edges, 4096), None);
        Box::new(std::iter::from_fn(move || {
            let classes = std::iter::from_fn(|| {
                is_live = Some(match is_live {
                    None => odometer.start().is_some(),
                    Some(is_live) => is_live && odometer.advance(),
                });
                is_live?.then(|| odometer.read())
            });
            Some(Vec::from_iter(classes.take(pace.step()))).filter(|batch| !batch.is_empty())
        }))
    })
}

struct List {
    kind: Kind,
    kept: Vec<Found>,
    rest: Flatten<Batches>,
    /// Whether the list goes on beyond what may be kept.
    is_long: bool,
}

impl List {
    fn new(kind: Kind) -> Self {
        Self {
            rest: (kind.list)().flatten(),
            kept: Vec::new(),
            is_long: false,
            kind,
        }
    }

    /// The class at `index`, which is 0 or follows the last that was asked for with this `own`.
    fn get(&mut self, index: usize, own: &mut Option<Flatten<Batches>>) -> Option<Found> {
        if index == self.kept.len() && !self.is_long {
            let found = self.rest.next()?;
            self.is_long = index * (found.negative.len() + 100) > KEPT_BYTES;
            self.kept.push(found);
        }
        if index < self.kept.len() {
            *own = None;
            return Some(self.kept[index].clone());
        }
        match own {
            Some(own) => own.next(),
            None => own.insert((self.kind.list)().flatten()).nth(index),
        }
    }
}

/// One component, and the class that it has now.
struct Digit {
    list: usize,
    copy: usize,
    index: usize,
    found: Found,
    own: Option<Flatten<Batches>>,
}

struct Odometer {
    lists: Vec<List>,
    digits: Vec<Digit>,
    edges: usize,
    exchange: bool,
    /// Whether one component with the property is enough. Otherwise all have it.
    needs_one: bool,
}

impl Odometer {
    /// Sets the first class, if there is one.
    fn start(&mut self) -> Option<()> {
        let firsts = self.lists.iter_mut().map(|list| list.get(0, &mut None));
        let mut firsts: Vec<_> = firsts
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .zip(0..)
            .collect();
        if self.needs_one {
            // With such a kind last, every setting of the other digits gives at least one class.
            let able = firsts
                .iter()
                .position(|(first, _)| first.verdict != Verdict::Fails)?;
            firsts[able..].rotate_left(1);
        }
        for (first, list) in firsts {
            let copies = 0..self.lists[list].kind.copies.len();
            self.digits.extend(copies.map(|copy| Digit {
                list,
                copy,
                index: 0,
                found: first.clone(),
                own: None,
            }));
        }
        Some(())
    }

    fn advance(&mut self) -> bool {
        let Some(raised) = (0..self.digits.len())
            .rev()
            .find(|&at| self.raise(at).is_some())
        else {
            return false;
        };
        for digit in self.digits[raised + 1..]
            .iter_mut()
            .filter(|digit| digit.index > 0)
        {
            (digit.index, digit.found) = (0, self.lists[digit.list].kept[0].clone());
        }
        true
    }

    /// Gives one digit its next class, if it may have that.
    fn raise(&mut self, at: usize) -> Option<()> {
        let (before, [digit, after @ ..]) = self.digits.split_at_mut(at) else {
            return None;
        };
        if self.exchange && digit.copy > 0 && digit.index == before[at - 1].index {
            return None;
        }
        let found = self.lists[digit.list].get(digit.index + 1, &mut digit.own)?;
        let fails = |found: &Found| found.verdict == Verdict::Fails;
        if after.is_empty() && fails(&found) && before.iter().all(|digit| fails(&digit.found)) {
            return None;
        }
        (digit.index, digit.found) = (digit.index + 1, found);
        Some(())
    }

    fn read(&self) -> Found {
        let mut whole = Found::single(vec![false; self.edges]);
        let any = |verdict| {
            self.digits
                .iter()
                .any(|digit| digit.found.verdict == verdict)
        };
        if any(Verdict::Undecided) && !(self.needs_one && any(Verdict::Holds)) {
            whole.verdict = Verdict::Undecided;
        }
        let mut equal = 0usize;
        for (at, digit) in self.digits.iter().enumerate() {
            for &(own, edge) in &self.lists[digit.list].kind.copies[digit.copy] {
                whole.negative[edge] = digit.found.negative[own];
            }
            whole.size *= &digit.found.size;
            if self.exchange {
                // These factors make the multinomial coefficient of the copies so far.
                let is_repeat = digit.copy > 0 && self.digits[at - 1].index == digit.index;
                equal = if is_repeat { equal + 1 } else { 1 };
                whole.size = whole.size * (digit.copy + 1) / equal;
            }
        }
        whole
    }
}
