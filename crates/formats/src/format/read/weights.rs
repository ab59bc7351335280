//! The one rule for what stands on an edge beside its ends: it is used, harmless or reported.
//!
//! Each reader hands every column, label and attribute that it finds, at any depth, to
//! [`Attributes`]. Nothing else decides that one of them may be dropped.

use foldhash::HashMap;

use super::basics::{
    Error, Number, Parsed, ReadOptions, Record, Result, Warning, limits, number, on, quoted,
    refuse, suggestion, words,
};
use super::entries::Entries;
use super::role::Role;
use super::watch::{Value, Watch};

/// Attributes beyond so many different ones are watched as one.
const MOST_WATCHED: usize = 2_000;

/// The name of an attribute within another. It is cut short, since every edge repeats it.
pub fn nested(group: &str, name: &str) -> String {
    format!("{group:.100}.{name:.100}")
}

#[derive(Clone)]
enum Found {
    Weight(Result<Number>),
    Other(Value),
}

/// All that the edges of one graph carry.
#[derive(Default)]
pub struct Attributes<'a> {
    chosen: Option<&'a str>,
    /// A watch for each column or attribute, and the places of those that go by a name.
    watches: Vec<Watch>,
    places: HashMap<Box<str>, usize>,
    /// What the current edge has, and what it gets where it has nothing, by the place of its watch.
    found: Vec<(usize, Found)>,
    defaults: Vec<(usize, Found)>,
    /// Steps from one edge to the next, wherever there are defaults.
    edges: usize,
    /// The first line on which a sign is 0, and whether any is negative.
    zero_sign: Option<u64>,
    has_negative: bool,
}

impl<'a> Attributes<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let chosen = options.weight.as_deref();
        Self {
            chosen,
            ..Self::default()
        }
    }

    /// The place for a column of a table that holds neither an end nor the weight.
    pub fn add_column(&mut self, name: &str, role: Role) -> usize {
        self.watches.push(Watch::new(name, role));
        self.watches.len() - 1
    }

    fn place(&mut self, name: &str) -> usize {
        if let Some(&at) = self.places.get(name) {
            return at;
        }
        let is_weight = match self.chosen {
            Some(chosen) => name == chosen,
            None => Role::of(name).is_weight(),
        };
        if self.places.len() >= MOST_WATCHED && !is_weight && name != FURTHER {
            return self.place(FURTHER);
        }
        let at = self.add_column(name, Role::of_attribute(name));
        self.watches[at].is_weight = is_weight;
        self.places.insert(name.into(), at);
        at
    }

    fn read(&self, at: usize, text: &str) -> Found {
        let watch = &self.watches[at];
        if watch.is_weight {
            let weight = words::weight(text).map(Number::integer);
            Found::Weight(weight.map_or_else(|| number::parse_call(text), Ok))
        } else {
            Found::Other(watch.read(text, self.chosen.is_some()))
        }
    }

    /// Gives this attribute to every edge that lacks it. It is not read for each.
    pub fn add_default(&mut self, name: &str, text: &str) {
        let at = self.place(name);
        // Each graph of a document reads it again, and no weight is this long.
        let found = self.read(at, &format!("{text:.0$}", 2 * limits::DIGITS.most));
        self.defaults.push((at, found));
    }

    /// Takes an attribute of the current edge.
    pub fn add(&mut self, name: &str, text: &str) {
        let at = self.place(name);
        self.add_at(at, text);
    }

    #[inline]
    pub fn add_at(&mut self, at: usize, text: &str) {
        self.watches[at].given = self.edges + 1;
        if !self.watches[at].is_idle(text) {
            match self.read(at, text) {
                Found::Other(Value::Harmless) => {}
                found => self.found.push((at, found)),
            }
        }
    }

    /// Ends the current edge, which will be entry number `entry`, and gives its weight: that of its
    /// attributes, or else `own`.
    #[inline]
    pub fn weigh(&mut self, own: Number, entry: usize, line: u64) -> Parsed<Number> {
        if self.found.is_empty() && self.defaults.is_empty() {
            Ok(own)
        } else {
            self.weigh_found(own, entry, line)
        }
    }

    fn weigh_found(&mut self, own: Number, entry: usize, line: u64) -> Parsed<Number> {
        self.edges += 1;
        let lacking = self
            .defaults
            .iter()
            .filter(|(at, _)| self.watches[*at].given != self.edges);
        self.found.extend(lacking.cloned());
        let mut values = [None, None];
        for (at, found) in &self.found {
            let (watch, Found::Weight(value)) = (&mut self.watches[*at], found) else {
                continue;
            };
            let blame = |error: &Error| on(line)(error.clone().at(quoted(&watch.name)));
            let value = value
                .as_ref()
                .map_err(|error| blame(error).adding(NO_WEIGHTS))?;
            let is_sign = watch.role == Role::Sign;
            watch.is_used = true;
            match value.to_integer() {
                Some(-1) if is_sign => self.has_negative = true,
                Some(0) if is_sign => self.zero_sign = self.zero_sign.or(Some(line)),
                _ => {}
            }
            if *values[usize::from(is_sign)].get_or_insert(value) != value {
                return refuse(line, TWO_WEIGHTS);
            }
        }
        let weight = match values {
            // Some programs give every edge the weight 1.
            [Some(weight), Some(sign)] if *weight != ONE && weight != sign => {
                return refuse(line, TWO_WEIGHTS);
            }
            [weight, sign] => sign.or(weight).cloned().unwrap_or(own),
        };
        for (at, found) in self.found.drain(..) {
            if let Found::Other(value) = found {
                self.watches[at].see(value, number::is_negative(&weight), entry, line);
            }
        }
        Ok(weight)
    }

    /// The first line on which an edge is called directed.
    pub fn directed(&self) -> Option<u64> {
        self.watches.iter().find_map(|watch| watch.directed)
    }

    /// Refuses a chosen attribute that no edge has.
    pub fn check_chosen(&self, line: u64) -> Parsed<()> {
        let is_found = self.watches.iter().any(|watch| watch.is_used);
        let Some(name) = self.chosen.filter(|&name| name != "none" && !is_found) else {
            return Ok(());
        };
        let known = Vec::from_iter(self.watches.iter().map(|watch| watch.name.as_str()));
        let hint = (!known.is_empty()).then(|| format!("; {}", suggestion(name, &known)));
        refuse!(line => "no column or attribute is named `{name}`{}", hint.unwrap_or_default())
    }

    /// Decides on all that was not a weight. Where every edge weighs 1, labels that are signs and
    /// agree with each other become the weights. The rest is harmless or gets a warning.
    pub fn decide(mut self, entries: &mut Entries, has_column: bool) -> Account {
        let mut account = Account::default();
        let is_open = self.chosen.is_none() && !self.watches.is_empty();
        let is_plain = is_open && entries.all_weights(|x| x == 1);
        let count = entries.len();
        let mut labels = self.watches.iter().filter_map(|watch| watch.signs(count));
        let signs = labels
            .next()
            .filter(|first| is_plain && labels.all(|other| other == *first));
        if let Some(negatives) = signs {
            entries.negate(negatives);
            for watch in &mut self.watches {
                watch.is_used |= watch.signs(count).is_some();
            }
        }
        let has_weights = has_column || self.watches.iter().any(|watch| watch.is_used);
        let zero = self.zero_sign.filter(|_| is_open && !self.has_negative);
        account.warnings.extend(zero.map(zero_warning));
        for watch in self.watches {
            if watch.is_used {
                account.used.push(watch.name);
                continue;
            }
            account
                .warnings
                .extend(watch.warning(has_weights, is_plain).filter(|_| is_open));
            let is_drawing = matches!(watch.role, Role::Drawing | Role::Width);
            match watch.name.split_once('.').filter(|_| is_drawing) {
                Some((group, _)) if account.dropped.iter().any(|name| name == group) => {}
                Some((group, _)) => account.dropped.push(group.into()),
                None => account.dropped.push(watch.name),
            }
        }
        account
    }
}

/// What became of the columns and attributes.
#[derive(Default)]
pub struct Account {
    used: Vec<String>,
    pub dropped: Vec<String>,
    pub warnings: Vec<Warning>,
}

impl Account {
    pub fn tell(self, mut record: Record) -> Record {
        record.reading.used.extend(self.used);
        record.reading.dropped.extend(self.dropped);
        record.warnings.extend(self.warnings);
        record
    }
}

const FURTHER: &str = "further attributes";
pub const ONE: Number = Number::integer(1);
pub const NO_WEIGHTS: &str = "if these are no weights, give --weight none";
const TWO_WEIGHTS: &str = "two attributes could be the weight; choose with --weight NAME";

pub fn zero_warning(line: u64) -> Warning {
    let message = "an edge with the value 0 is read as no edge; if 0 stands for a negative sign, write -1, or else confirm it with --weight NAME, or keep every edge with --weight none";
    Warning::new("zeros", line, message)
}

/// The keys and values within a Python dictionary, such as `'color': 'red', 'weight': 2`.
pub fn dictionary(items: &str) -> impl Iterator<Item = Result<(&str, &str)>> {
    fn unquoted(text: &str) -> &str {
        text.trim().trim_matches(['\'', '"'])
    }
    let (mut depth, mut quote) = (0i64, None);
    let items = items.split(move |c| {
        match (quote, c) {
            (Some(open), _) => quote = (c != open).then_some(open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && quote.is_none()
    });
    let items = (1..).zip(items.map(str::trim).filter(|item| !item.is_empty()));
    items.map(|(count, item)| {
        limits::ATTRIBUTES.check(count)?;
        match item.split_once(':') {
            Some((key, value)) => Ok((unquoted(key), unquoted(value))),
            None => refuse!(_ => "{} in braces is not a `key: value`", quoted(item)),
        }
    })
}
