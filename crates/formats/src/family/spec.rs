//! The spec `name:key=value,…`, whose values are written as in a config.

use super::value::Value;
use crate::error::{Error, Result};
use crate::format::quoted;

/// A list of lists of numbers is the deepest value that means anything.
const MAX_DEPTH: usize = 4;

pub fn parse(spec: &str) -> Result<(&str, Vec<(String, Value)>)> {
    let (name, rest) = spec.split_once(':').unwrap_or((spec, ""));
    let mut parser = Parser {
        rest,
        keeps_words: false,
    };
    let fields = parser.sequence(None, |parser| parser.field(0));
    Ok((name.trim(), fields.map_err(|error| error.at(quoted(spec)))?))
}

pub fn write(name: &str, values: &[(&str, Value)]) -> String {
    match values {
        [] => name.into(),
        _ => format!("{name}:{}", write_parameters(values)),
    }
}

pub fn write_parameters(values: &[(&str, Value)]) -> String {
    let fields: Vec<_> = values
        .iter()
        .map(|(key, value)| format!("{key}={value}"))
        .collect();
    fields.join(",")
}

impl Value {
    /// A list or a range as a spec writes it, or else the one word that `text` is. Words stay text.
    pub fn from_text(text: &str) -> Result<Self> {
        if !text.trim_start().starts_with(['[', '{']) {
            return Ok(Self::String(text.into()));
        }
        let mut parser = Parser {
            rest: text,
            keeps_words: true,
        };
        let value = parser.value(0)?;
        match parser.accept(None) {
            true => Ok(value),
            false => Err(parser.expected("nothing more")),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    /// Whether a word such as `2*sqrt(2)` is left for the caller to read.
    keeps_words: bool,
}

impl<'a> Parser<'a> {
    /// Steps over the given character, or tells whether `None`, the end, has come.
    fn accept(&mut self, wanted: Option<char>) -> bool {
        let mut chars = self.rest.trim_start().chars();
        let found = chars.next() == wanted;
        if found {
            self.rest = chars.as_str();
        }
        found
    }

    fn expected(&self, what: &str) -> Error {
        Error::input(match self.rest.trim() {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} at {}", quoted(rest)),
        })
    }

    fn word(&mut self) -> &'a str {
        // Round brackets keep a word together, as in `root([1,0,-2],1,2)`.
        let mut depth = 0;
        let ends = |c: char| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth <= 0 && "=,[]{}".contains(c)
        };
        let end = self.rest.find(ends).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        word.trim().trim_matches(['"', '\''])
    }

    fn sequence<T>(
        &mut self,
        close: Option<char>,
        item: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(close) {
            items.push(item(self)?);
            if self.accept(close) {
                break;
            } else if !self.accept(Some(',')) {
                return Err(self.expected(&close.map_or("`,`".into(), |c| format!("`,` or `{c}`"))));
            }
        }
        Ok(items)
    }

    fn field(&mut self, depth: usize) -> Result<(String, Value)> {
        let start = Self { ..*self };
        let key = self.word();
        if key.is_empty() || !self.accept(Some('=')) {
            return Err(start.expected("key=value (a list is written n=[4,6], in shell quotes)"));
        }
        Ok((key.into(), self.value(depth)?))
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        if depth > MAX_DEPTH {
            return Err(Error::input("the brackets are nested too deeply"));
        } else if self.accept(Some('[')) {
            return self
                .sequence(Some(']'), |parser| parser.value(depth + 1))
                .map(Value::List);
        } else if self.accept(Some('{')) {
            return Value::range(self.sequence(Some('}'), |parser| parser.field(depth + 1))?);
        }
        match self.word() {
            "" => Err(self.expected("a value")),
            word if word.eq_ignore_ascii_case("true") => Ok(Value::Bool(true)),
            word if word.eq_ignore_ascii_case("false") => Ok(Value::Bool(false)),
            word if word.contains("..") => Err(Error::input(
                "a range is written {from=4,to=10,step=2}, in shell quotes",
            )),
            word if self.keeps_words || word.starts_with(char::is_alphabetic) => {
                Ok(Value::String(word.into()))
            }
            word => Value::number(&word.replace('_', "")),
        }
    }
}
