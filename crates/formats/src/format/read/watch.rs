//! Whether the values of a column or an attribute that is not the weight look as if they should be.

use super::basics::{Warning, is_weight, number, plain, quoted, words};
use super::role::Role;
use crate::algebra::decimal;

/// The names of free text and of places in the plane.
const FREE: [&str; 6] = [
    "note",
    "comment",
    "remark",
    "coordinate",
    "position",
    "geometry",
];

/// What one value looks like.
#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Harmless,
    Directed,
    /// 1 or -1, as a number or as a sign.
    Sign(i64),
    /// Another whole number, or a word such as `true` or `enemy` that stands for one.
    Whole(i64),
    Fraction {
        is_negative: bool,
    },
    Text {
        is_negative: bool,
    },
}

impl Value {
    /// The number in `text`, if it is one. No long number is worked out.
    fn number(text: &str) -> Option<Self> {
        let whole = |x: i64| match x {
            -1 | 1 => Self::Sign(x),
            _ => Self::Whole(x),
        };
        let (is_negative, digits) = decimal::split_sign(text);
        if let Some(x) = number::natural(digits) {
            return Some(whole(if is_negative { -(x as i64) } else { x as i64 }));
        } else if let Some(x) = words::weight(text) {
            return Some(words::sign(text).map_or(Self::Whole(x), Self::Sign));
        }
        match digits.parse::<f64>() {
            Ok(x) if text.len() > 60 || x.fract() != 0.0 || x > 1e18 => {
                Some(Self::Fraction { is_negative })
            }
            Ok(0.0) => Some(Self::Whole(0)),
            _ if text.len() > 60 => None,
            _ => match number::parse_call(text) {
                Ok(x) => {
                    let is_negative = number::is_negative(&x);
                    Some(x.to_integer().map_or(Self::Fraction { is_negative }, whole))
                }
                Err(_) => is_weight(text).then_some(Self::Fraction { is_negative }),
            },
        }
    }
}

/// What the values of one column or attribute have been so far.
#[derive(Default)]
pub struct Watch {
    pub name: String,
    pub role: Role,
    /// Whether its values are taken as weights, and whether any has been.
    pub is_weight: bool,
    pub is_used: bool,
    /// The last edge that had a value of its own, from 1.
    pub given: usize,
    /// Whether a minus here means nothing unless all values are signs, as in a note or a place.
    is_loose: bool,
    /// Whether it has a name such as `negative`, under which a 1 means a minus.
    is_denial: bool,
    /// The first line with a value other than 1, the first with a minus that its edge
    /// lacks, and the first that says `directed`.
    notable: Option<u64>,
    contrary: Option<u64>,
    pub directed: Option<u64>,
    /// The first line on which it gives a negative edge the value 1.
    plus: Option<u64>,
    /// The line on which a word ends a run of numbers that count the edges.
    stray: Option<u64>,
    /// Whether some value is not 1 or -1, not a natural number, and no number at all.
    has_size: bool,
    has_unnatural: bool,
    has_text: bool,
    /// The entries that it calls negative, while it is a label with one plain sign for an edge.
    negatives: Option<Vec<u32>>,
    last_entry: Option<usize>,
    /// The value that comes next if they count the edges.
    next: Option<i64>,
    seen: usize,
}

impl Watch {
    pub fn new(name: &str, role: Role) -> Self {
        let is_free = name == "pos" || FREE.contains(&plain(name).trim_end_matches('s'));
        Self {
            name: name.into(),
            role,
            is_loose: is_free || matches!(role, Role::Index | Role::Time),
            is_denial: words::hints_at_minus(name),
            negatives: (role == Role::Remark || role.is_weight()).then(Vec::new),
            ..Self::default()
        }
    }

    /// Whether `text` is one more like those before it, as nearly all times and names are.
    #[inline]
    pub fn is_idle(&self, text: &str) -> bool {
        if self.has_text {
            let is_settled = self.is_loose || self.contrary.is_some();
            (is_settled || !words::hints_at_minus(text)) && !text.eq_ignore_ascii_case("directed")
        } else {
            let is_usual = |byte: u8| byte.is_ascii_digit() || (byte == b'.' && self.has_unnatural);
            self.has_size && self.next.is_none() && !self.is_denial && text.bytes().all(is_usual)
        }
    }

    /// What `text` is, as far as that still matters. Little does once the weight `is_chosen`.
    pub fn read(&self, text: &str, is_chosen: bool) -> Value {
        if text.eq_ignore_ascii_case("directed") {
            return Value::Directed;
        }
        if is_chosen || self.role == Role::Drawing || words::is_missing(text) {
            return Value::Harmless;
        }
        match (!self.has_text).then(|| Value::number(text)).flatten() {
            Some(Value::Sign(1) | Value::Whole(1)) if self.is_denial => {
                Value::Text { is_negative: true }
            }
            Some(value) => value,
            None => Value::Text {
                is_negative: words::hints_at_minus(text),
            },
        }
    }

    /// Takes the value of an edge, which was read as negative or not.
    pub fn see(&mut self, value: Value, is_read_negative: bool, entry: usize, line: u64) {
        let (whole, is_negative) = match value {
            Value::Harmless => return,
            Value::Directed => return self.directed = self.directed.or(Some(line)),
            Value::Sign(x) | Value::Whole(x) => (Some(x), x < 0),
            Value::Fraction { is_negative } | Value::Text { is_negative } => (None, is_negative),
        };
        if matches!(value, Value::Text { .. }) && !std::mem::replace(&mut self.has_text, true) {
            self.stray = (self.next.is_some() && self.seen > 2).then_some(line);
        }
        if is_negative && !is_read_negative {
            self.contrary.get_or_insert(line);
        } else if whole == Some(1) && is_read_negative {
            self.plus.get_or_insert(line);
        }
        if whole != Some(1) {
            self.notable.get_or_insert(line);
        }
        let is_again = self.last_entry.replace(entry) == Some(entry);
        match (&mut self.negatives, value) {
            (Some(negatives), Value::Sign(x)) if !is_again => {
                negatives.extend((x < 0).then_some(entry as u32))
            }
            _ => self.negatives = None,
        }
        self.has_size |= !matches!(whole, Some(-1 | 1));
        self.has_unnatural |= whole.is_none_or(|x| x < 0);
        let counts = whole == self.next || (self.seen == 0 && matches!(whole, Some(0 | 1)));
        self.next = whole.filter(|_| counts).map(|x| x + 1);
        self.seen += 1;
    }

    /// The negative ones among `count` entries, if these values surely are their signs. A dash here
    /// and there may only fill a blank.
    pub fn signs(&self, count: usize) -> Option<&[u32]> {
        let is_sure = |negatives: &&[u32]| self.seen == count || self.seen > negatives.len();
        self.negatives
            .as_deref()
            .filter(|negatives| !negatives.is_empty())
            .filter(is_sure)
    }

    /// The warning for dropping these values. The edges may have weights, and those may all be 1.
    pub fn warning(&self, has_weights: bool, are_ones: bool) -> Option<Warning> {
        if let Some(line) = self.stray.filter(|_| self.role == Role::Index) {
            let message = "this row is read as an edge, but it is not numbered as the others are; delete it if it holds totals, or else confirm the columns with --weight NAME or --weight none";
            return Some(Warning::new("totals", line, message));
        }
        let contrary = self.contrary.filter(|_| !self.is_loose || !self.has_size);
        let contrary = contrary.or(self
            .plus
            .filter(|_| !self.has_size && self.notable.is_some()));
        let like = match self.role {
            _ if contrary.is_some() => "signs",
            // Signs that agree with the weights say nothing new.
            _ if self.has_text || !self.has_size => return None,
            Role::Width => return None,
            Role::Index | Role::Time if has_weights || !self.has_unnatural => return None,
            Role::Remark if !are_ones || self.next.is_some() => return None,
            _ => "weights",
        };
        let is_word = self
            .name
            .chars()
            .all(|c| c.is_alphanumeric() || "_.".contains(c));
        let is_short = is_word && self.name.len() < 60;
        let name = if is_short { &self.name } else { "NAME" };
        let remedy = match self.has_text {
            true => "write each as 1 or -1 to use them".into(),
            false => format!("give --weight {name} to use it"),
        };
        let other = match has_weights {
            true => "name the one that holds the weights with --weight NAME",
            false => "give --weight none",
        };
        let message = format!(
            "{} is dropped, but it looks like {like}; {remedy}, or {other}",
            quoted(&self.name)
        );
        Some(Warning::new(like, contrary.or(self.notable)?, message))
    }
}
