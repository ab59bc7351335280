//! Which column or attribute of the edges is their weight, and whether those that are dropped
//! look as if they should not be.

use crate::algebra::decimal::Number;
use crate::error::{Error, Result, suggestion};
use crate::format::limits;
use crate::format::options::ReadOptions;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, on, quoted, refuse};
use crate::format::text::number;
use crate::format::text::words::{self, is_weight, plain};
use crate::format::warning::Warning;

/// Attributes beyond so many different ones are dropped unseen.
const MOST_WATCHED: usize = 200;

/// What the name of a column or an attribute says of it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Weight,
    Sign,
    /// It numbers the edges.
    Index,
    Time,
    Remark,
    /// Its numbers more often sort the edges than weigh them.
    Category,
    Open,
}

impl Role {
    pub fn of(name: &str) -> Self {
        match plain(name).as_str() {
            "weight" | "weights" | "value" | "w" => Self::Weight,
            "sign" | "signs" | "polarity" => Self::Sign,
            "" | "id" | "index" | "edge" | "key" | "unnamed0" | "edgeid" | "eid" | "idx"
            | "rowid" => Self::Index,
            "time" | "timestamp" | "date" | "year" | "datetime" | "timeset" | "unixtime" => {
                Self::Time
            }
            "note" | "notes" | "comment" | "label" | "edgelabel" | "name" | "type" | "color"
            | "colour" => Self::Remark,
            "layer" | "group" | "cluster" | "community" | "class" | "category" | "kind"
            | "directed" | "t" | "ts" | "day" | "month" => Self::Category,
            _ => Self::Open,
        }
    }

    pub fn is_weight(self) -> bool {
        matches!(self, Self::Weight | Self::Sign)
    }

    pub fn is_aside(self) -> bool {
        matches!(self, Self::Index | Self::Time | Self::Remark)
    }
}

/// What the values of one column or attribute have been so far.
#[derive(Debug, Clone)]
pub struct Watch {
    pub name: String,
    role: Role,
    /// The first line with a value other than 1, and the first that says `directed`.
    notable: Option<u64>,
    pub directed: Option<u64>,
    /// The line on which a word ends a run of numbers that count the edges.
    stray: Option<u64>,
    are_signs: bool,
    are_numbers: bool,
    are_naturals: bool,
    /// The value that comes next if they count the edges.
    next: Option<i64>,
    seen: u64,
}

impl Watch {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            role: Role::of(name),
            notable: None,
            directed: None,
            stray: None,
            are_signs: true,
            are_numbers: true,
            are_naturals: true,
            next: None,
            seen: 0,
        }
    }

    pub fn see(&mut self, text: &str, line: u64) {
        if text.eq_ignore_ascii_case("directed") {
            self.directed.get_or_insert(line);
        }
        if !self.are_numbers || words::is_missing(text) {
            return;
        }
        let value = match words::weight(text) {
            Some(value) => Some(value),
            None => number::parse_call(text).ok().and_then(|x| x.to_integer()),
        };
        self.are_numbers = value.is_some() || is_weight(text);
        if !self.are_numbers && self.next.is_some() && self.seen > 2 {
            self.stray = Some(line);
        }
        self.are_signs &= matches!(value, Some(-1 | 1));
        self.are_naturals &= value.is_some_and(|value| value >= 0);
        let counts = if self.seen == 0 {
            matches!(value, Some(0 | 1))
        } else {
            value == self.next
        };
        self.next = value.filter(|_| counts).map(|value| value + 1);
        self.seen += 1;
        if value != Some(1) {
            self.notable.get_or_insert(line);
        }
    }

    /// The warning for dropping these values, where the edges have other weights or none.
    pub fn warning(&self, has_weights: bool) -> Option<Warning> {
        if let Some(line) = self.stray.filter(|_| self.role == Role::Index) {
            let message = "this row is read as an edge, but it is not numbered as the others are; delete it if it holds totals, or else confirm the columns with --weight NAME or --weight none";
            return Some(Warning::new("totals", line, message));
        }
        let line = self.notable.filter(|_| self.are_numbers)?;
        let like = match self.role {
            _ if self.are_signs => "signs",
            Role::Index | Role::Time if self.are_naturals => return None,
            Role::Index | Role::Time | Role::Remark if has_weights => return None,
            Role::Remark if self.next.is_some() => return None,
            _ => "weights",
        };
        let other = if has_weights {
            "or name the one that holds the weights"
        } else {
            "or --weight none"
        };
        let message = format!(
            "{} is dropped, but it looks like {like}; give --weight {} to use it, {other}",
            quoted(&self.name),
            as_argument(&self.name)
        );
        Some(Warning::new(like, line, message))
    }
}

/// `name` as it would be typed after a flag.
fn as_argument(name: &str) -> String {
    match name
        .chars()
        .all(|c| c.is_alphanumeric() || "_.".contains(c))
    {
        true if (1..60).contains(&name.len()) => name.into(),
        _ => "NAME".into(),
    }
}

/// The named attributes of the edges, as networkx, GraphML, GML and Pajek have them.
pub struct Attributes<'a> {
    chosen: Option<&'a str>,
    watches: Vec<Watch>,
    used: Vec<String>,
    /// The first line on which a sign is 0, and whether any is negative.
    zero_sign: Option<u64>,
    has_negative: bool,
}

impl<'a> Attributes<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            chosen: options.weight.as_deref(),
            watches: Vec::new(),
            used: Vec::new(),
            zero_sign: None,
            has_negative: false,
        }
    }

    /// The weight of an edge with these names and values. Without one it is 1.
    pub fn weigh<'t>(
        &mut self,
        items: impl Iterator<Item = Result<(&'t str, &'t str)>>,
        line: u64,
    ) -> Parsed<Number> {
        let (mut weight, mut sign) = (None, None);
        for item in items {
            let (name, text) = item.map_err(on(line))?;
            let mut at = self.watches.iter().position(|watch| watch.name == name);
            if at.is_none() && self.watches.len() < MOST_WATCHED {
                at = Some(self.watches.len());
                self.watches.push(Watch::new(name));
            }
            let role = at.map_or_else(|| Role::of(name), |at| self.watches[at].role);
            if !self
                .chosen
                .map_or(role.is_weight(), |chosen| chosen == name)
            {
                at.into_iter()
                    .for_each(|at| self.watches[at].see(text, line));
                continue;
            }
            let value = match words::weight(text) {
                Some(value) => Number::integer(value),
                None => number::parse_call(text)
                    .map_err(|error| on(line)(error.at(quoted(name))).adding(NO_WEIGHTS))?,
            };
            if at.is_some() && !self.used.iter().any(|used| used == name) {
                self.used.push(name.into());
            }
            if role == Role::Sign {
                self.has_negative |= value.to_integer() == Some(-1);
                self.zero_sign = self
                    .zero_sign
                    .or((value.to_integer() == Some(0)).then_some(line));
            }
            if if role == Role::Sign {
                &mut sign
            } else {
                &mut weight
            }
            .replace(value)
            .is_some()
            {
                return refuse(line, TWO_WEIGHTS);
            }
        }
        match (weight, sign) {
            // Some programs give every edge the weight 1.
            (Some(weight), Some(sign)) if weight == ONE || weight == sign => Ok(sign),
            (Some(_), Some(_)) => refuse(line, TWO_WEIGHTS),
            (weight, sign) => Ok(weight.or(sign).unwrap_or(ONE)),
        }
    }

    /// Refuses a chosen attribute that no edge has.
    pub fn check_chosen(&self, line: u64) -> Parsed<()> {
        let Some(name) = self
            .chosen
            .filter(|&name| name != "none" && self.used.is_empty())
        else {
            return Ok(());
        };
        let known: Vec<&str> = self
            .watches
            .iter()
            .map(|watch| watch.name.as_str())
            .collect();
        let hint = if known.is_empty() {
            String::new()
        } else {
            format!("; {}", suggestion(name, &known))
        };
        refuse(
            line,
            format!("no column or attribute is named `{name}`{hint}"),
        )
    }

    /// Tells `record` what was used and dropped, and warns unless the user has chosen.
    pub fn account(self, record: &mut Record) {
        if let Some(line) = self
            .zero_sign
            .filter(|_| !self.has_negative && self.chosen.is_none())
        {
            record.warnings.push(zero_warning(line));
        }
        for watch in self
            .watches
            .iter()
            .filter(|watch| !self.used.contains(&watch.name))
        {
            record.warnings.extend(
                watch
                    .warning(!self.used.is_empty())
                    .filter(|_| self.chosen.is_none()),
            );
            record.reading.dropped.push(watch.name.clone());
        }
        record.reading.used.extend(self.used);
    }
}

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
    items
        .filter(|item| !item.trim().is_empty())
        .zip(1..)
        .map(|(item, count)| {
            limits::ATTRIBUTES.check(count)?;
            let pair = item
                .split_once(':')
                .map(|(key, value)| (unquoted(key), unquoted(value)));
            pair.ok_or_else(|| {
                Error::input(format!(
                    "{} in braces is not a `key: value`",
                    quoted(item.trim())
                ))
            })
        })
}
