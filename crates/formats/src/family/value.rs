//! The value of a family's key, as a spec or a config gives it.

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess};

use crate::error::{Error, Result, suggestion};
use crate::format::{limits, number};

/// One value, or a list or range to sweep over. It deserialises from any TOML value.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(i64),
    /// An exact number that is no `Integer`.
    Decimal(BigRational),
    Bool(bool),
    String(String),
    List(Vec<Value>),
    /// From, to (inclusive) and step.
    Range(Box<[BigRational; 3]>),
}

impl Value {
    /// The exact number that `text` spells, such as `3`, `0.1`, `1e6` or `1/3`.
    pub fn number(text: &str) -> Result<Self> {
        Ok(number::parse(text)?.to_rational().into())
    }

    /// The range with the given `from`, `to` and optional `step`.
    pub fn range(fields: Vec<(String, Value)>) -> Result<Self> {
        const KEYS: [&str; 3] = ["from", "to", "step"];
        let mut found = [None, None, None];
        for (key, value) in fields {
            let Some(at) = KEYS.iter().position(|known| *known == key) else {
                let hint = suggestion(&key, &KEYS);
                return Err(Error::input(format!("a range has no key `{key}`; {hint}")));
            };
            let number = value.to_rational().ok_or_else(|| {
                Error::input(format!("`{key}` of a range must be a number, not {value}"))
            })?;
            if found[at].replace(number).is_some() {
                return Err(Error::input(format!("`{key}` is given twice")));
            }
        }
        let [Some(from), Some(to), step] = found else {
            return Err(Error::input("a range needs `from` and `to`"));
        };
        Ok(Self::Range(Box::new([
            from,
            to,
            step.unwrap_or_else(One::one),
        ])))
    }

    pub fn to_rational(&self) -> Option<BigRational> {
        match self {
            Self::Integer(x) => Some(BigRational::from_integer((*x).into())),
            Self::Decimal(x) => Some(x.clone()),
            Self::String(text) => number::parse(text).ok().map(|x| x.to_rational()),
            _ => None,
        }
    }

    /// Appends the single values that this one sweeps over.
    pub fn expand(self, values: &mut Vec<Value>) -> Result<()> {
        match self {
            Self::List(items) => items.into_iter().try_for_each(|item| item.expand(values))?,
            Self::Range(ref range) => {
                let [from, to, step] = &**range;
                if !step.is_positive() || from > to {
                    return Err(Error::input(format!(
                        "the range {self} is empty: it needs from ≤ to and a positive step"
                    )));
                }
                let steps = ((to - from) / step).to_integer().to_usize();
                let count = steps.map_or(usize::MAX, |steps| steps.saturating_add(1));
                limits::SWEEP.check(count.saturating_add(values.len()))?;
                let digits = range.iter().map(|x| x.numer().bits().max(x.denom().bits()));
                if digits.max() > Some(128) {
                    return Err(Error::input(
                        "the numbers of a range have at most 38 digits",
                    ));
                }
                let points = std::iter::successors(Some(from.clone()), |x| Some(x + step));
                values.extend(points.take(count).map(Self::from));
            }
            // One spelling for each number, since the spelling keys the random stream.
            single => values.push(single.to_rational().map_or(single, Self::from)),
        }
        Ok(())
    }
}

impl From<BigRational> for Value {
    fn from(x: BigRational) -> Self {
        match x.numer().to_i64() {
            Some(integer) if x.is_integer() => Self::Integer(integer),
            _ => Self::Decimal(x),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(x) => write!(f, "{x}"),
            Self::Decimal(x) => f.write_str(&number::write(x)),
            Self::Bool(x) => write!(f, "{x}"),
            Self::String(text) => write!(f, "{text:?}"),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(","))
            }
            Self::Range(range) => {
                let [from, to, step] = range.each_ref().map(number::write);
                write!(f, "{{from={from},to={to},step={step}}}")
            }
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Visitor)
    }
}

struct Visitor;

impl<'de> de::Visitor<'de> for Visitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value, a list or a range")
    }

    fn visit_bool<E>(self, x: bool) -> Result<Value, E> {
        Ok(Value::Bool(x))
    }

    fn visit_i64<E>(self, x: i64) -> Result<Value, E> {
        Ok(Value::Integer(x))
    }

    fn visit_u64<E>(self, x: u64) -> Result<Value, E> {
        Ok(BigRational::from_integer(x.into()).into())
    }

    /// The shortest decimal that gives this double is the one typed, up to 15 digits.
    fn visit_f64<E: de::Error>(self, x: f64) -> Result<Value, E> {
        Value::number(&format!("{x:e}")).map_err(E::custom)
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::String(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Value, A::Error> {
        let fields = std::iter::from_fn(|| fields.next_entry().transpose());
        Value::range(fields.collect::<Result<_, _>>()?).map_err(de::Error::custom)
    }
}
