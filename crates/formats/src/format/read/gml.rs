//! GML: keys with values, where a value is a number, a string or a list of keys in brackets.

use quick_xml::escape::unescape;

use super::entries::Entries;
use super::network::Network;
use crate::error::Error;
use crate::format::limits;
use crate::format::options::ReadOptions;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, quoted, refuse};
use crate::format::text::lines::Lines;

/// Whether a file that goes on with `next` starts with `line`.
pub fn is_start(line: &str, next: &str) -> bool {
    let Some(rest) = line.trim().strip_prefix("graph") else {
        return false;
    };
    let inside = if rest.is_empty() { next } else { rest }
        .trim_start()
        .strip_prefix('[')
        .map(str::trim_start);
    inside.is_some_and(|inside| {
        inside.is_empty() || inside.starts_with(|c: char| c.is_ascii_alphabetic())
    })
}

#[derive(PartialEq)]
enum Token {
    Open,
    Close,
    /// A key or a value, which is in the `text` of the scanner.
    Text,
    End,
}

struct Scanner<'a> {
    lines: &'a mut Lines,
    /// How much of the current line has been read, or `None` before the first.
    at: Option<usize>,
    text: String,
}

impl Scanner<'_> {
    fn rest(&self) -> &str {
        self.at
            .map_or("", |at| self.lines.current().1[at..].trim_start())
    }

    /// Moves on by `length` bytes of what is left of the line.
    fn skip(&mut self, length: usize) {
        self.at = Some(self.lines.current().1.len() - self.rest().len() + length);
    }

    fn next(&mut self) -> Parsed<Token> {
        if self.rest().is_empty() || self.rest().starts_with('#') {
            self.at = self.lines.next_data()?.map(|_| 0);
        }
        let mut text = std::mem::take(&mut self.text);
        text.clear();
        let rest = self.rest();
        let (token, length) = match rest.as_bytes() {
            [] => return Ok(Token::End),
            [b'[', ..] => (Token::Open, 1),
            [b']', ..] => (Token::Close, 1),
            [b'"', ..] => return self.string(text),
            _ => {
                text.push_str(
                    rest.split(|c: char| c.is_whitespace() || "[]\"".contains(c))
                        .next()
                        .unwrap_or(rest),
                );
                (Token::Text, text.len())
            }
        };
        self.skip(length);
        self.text = text;
        Ok(token)
    }

    /// A string may run over several lines, and spells other letters as XML does.
    fn string(&mut self, mut text: String) -> Parsed<Token> {
        self.skip(1);
        let (start, mut at) = (self.lines.number(), self.at.unwrap_or(0));
        loop {
            let rest = &self.lines.current().1[at..];
            if let Some(length) = rest.find('"') {
                text.push_str(&rest[..length]);
                self.at = Some(at + length + 1);
                self.text = unescape(&text).map_or_else(|_| text.clone(), String::from);
                return Ok(Token::Text);
            }
            limits::LINE.check(text.len() + rest.len())?;
            text.extend([rest, " "]);
            if self.lines.next()?.is_none() {
                return refuse(start, "the string that starts here is not closed");
            }
            at = 0;
        }
    }

    /// The next key of a list and whether its value is a list too, or `None` at the closing bracket.
    /// Any other value is left in `text`.
    fn pair(&mut self) -> Parsed<Option<(String, bool)>> {
        let key = match self.next()? {
            Token::Close => return Ok(None),
            Token::Text
                if self
                    .text
                    .starts_with(|c: char| c.is_alphabetic() || c == '_') =>
            {
                self.text.clone()
            }
            Token::End => {
                return refuse(
                    self.lines.number(),
                    "the input ends before the brackets close",
                );
            }
            _ => {
                return refuse(
                    self.lines.number(),
                    "expected a key of GML, such as `node` or `id`",
                );
            }
        };
        match self.next()? {
            token @ (Token::Open | Token::Text) => Ok(Some((key, token == Token::Open))),
            _ => refuse(
                self.lines.number(),
                format!("{} has no value", quoted(&key)),
            ),
        }
    }

    /// The plain values of a list that has been opened. Lists within it, such as `graphics`, are skipped.
    fn list(&mut self) -> Parsed<Vec<(String, String)>> {
        let (mut pairs, mut depth, mut count, mut bytes) = (Vec::new(), 1, 0, 0);
        while depth > 0 {
            count = limits::ATTRIBUTES.check(count + 1)?;
            match self.pair()? {
                None => depth -= 1,
                Some((_, true)) => depth = limits::NESTING.check(depth + 1)?,
                Some((key, false)) if depth == 1 => {
                    bytes = limits::LINE.check(bytes + key.len() + self.text.len())?;
                    pairs.push((key, self.text.clone()));
                }
                Some(_) => {}
            }
        }
        Ok(pairs)
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let mut scanner = Scanner {
        lines,
        at: None,
        text: String::new(),
    };
    let mut idle = 0;
    while scanner
        .pair()?
        .is_none_or(|(key, is_list)| key != "graph" || !is_list)
    {
        idle = limits::ATTRIBUTES.check(idle + 1)?;
    }
    let (start, mut network) = (
        scanner.lines.number(),
        Network::new(Entries::default(), options),
    );
    while let Some((key, is_list)) = scanner.pair()? {
        let line = scanner.lines.number();
        let pairs = if is_list { scanner.list()? } else { Vec::new() };
        let value = |key: &str| {
            pairs
                .iter()
                .find(|pair| pair.0 == key)
                .map(|pair| pair.1.as_str())
        };
        let needed = |name: &str| {
            value(name).map_or_else(|| refuse(line, format!("this {key} has no `{name}`")), Ok)
        };
        match key.as_str() {
            "node" => network.add_node(needed("id")?, value("label").or(value("name")), line)?,
            "edge" => {
                let attributes = pairs
                    .iter()
                    .map(|(key, value)| (key.as_str(), value.as_str()));
                let attributes =
                    attributes.filter(|(key, _)| !matches!(*key, "source" | "target" | "directed"));
                network.directed = network
                    .directed
                    .or((value("directed") == Some("1")).then_some(line));
                network.add_edge([needed("source")?, needed("target")?], attributes, line)?;
            }
            "directed" => network.directed = (scanner.text != "0").then_some(line),
            _ => idle = limits::BLANK_LINES.check(idle + 1)?,
        }
    }
    match scanner.rest() {
        rest if rest.is_empty() || rest.starts_with('#') => network.finish(start),
        rest => Err(Error::input(format!("{} follows the closing bracket", quoted(rest))).into()),
    }
}
