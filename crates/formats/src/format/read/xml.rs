//! The elements of a GraphML document, one at a time and with their lines.
//!
//! No entity that a document defines is expanded, and nothing that it refers to is fetched.

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use std::io::{self, BufRead, Read};

use super::basics::{Error, Lines, Parsed, Result, directive, limits, quoted, refuse};
use super::{network, stated, weights};

/// The group of the attributes that say how to draw an edge.
pub const DRAWING: &str = "graphics";

/// The lines as a stream of bytes, so that the number of the current one is always known.
struct Feed<'a> {
    lines: &'a mut Lines,
    at: Option<usize>,
    /// The bytes since the last event, which the parser holds in memory.
    pending: usize,
}

impl BufRead for Feed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        limits::LINE.check(self.pending).map_err(io::Error::other)?;
        if self.at.is_none() {
            self.at = self.lines.next().map_err(io::Error::other)?.map(|_| 0);
        }
        match self.at.map(|at| &self.lines.current().1.as_bytes()[at..]) {
            Some([]) => Ok(b"\n"),
            rest => Ok(rest.unwrap_or_default()),
        }
    }

    fn consume(&mut self, count: usize) {
        self.pending += count;
        self.at = self
            .at
            .map(|at| at + count)
            .filter(|&at| at <= self.lines.current().1.len());
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// An opening tag.
pub struct Element {
    /// Its name without the prefix of its namespace, and that prefix.
    pub name: String,
    pub prefix: String,
    pub attributes: Vec<(String, String)>,
    pub line: u64,
}

impl Element {
    fn new(tag: &BytesStart, line: u64) -> Result<Self> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            limits::NESTING
                .check(attributes.len())
                .map_err(|_| Error::input("this tag has too many attributes"))?;
            let attribute = attribute.map_err(malformed)?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(malformed)?;
            attributes.push((attribute.key.into_inner().into(), value.into()));
        }
        Ok(Self {
            name: tag.local_name().into_inner().into(),
            prefix: tag.name().prefix().map_or("", |x| x.into_inner()).into(),
            attributes,
            line,
        })
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|pair| pair.0 == key)
            .map(|pair| pair.1.as_str())
    }

    /// Its attributes by their local names, without those that XML itself defines.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let own = self
            .attributes
            .iter()
            .filter(|(key, _)| !key.starts_with("xml"));
        own.map(|(key, text)| (key.rsplit(':').next().unwrap_or(key), text.as_str()))
    }

    pub fn need(&self, key: &str) -> Parsed<&str> {
        self.get(key).map_or_else(
            || refuse!(self.line => "this <{}> has no `{key}`", self.name),
            Ok,
        )
    }
}

fn malformed(error: impl std::error::Error) -> Error {
    // The outer error names only the kind of fault.
    let cause = error.source().unwrap_or(&error).to_string();
    let cause: String = cause.chars().take(200).collect();
    Error::input(format!("cannot read the XML: {cause}"))
}

pub struct Parser<'a> {
    reader: quick_xml::Reader<Feed<'a>>,
    buffer: Vec<u8>,
    /// The text before the last tag.
    text: String,
    /// The elements passed since the last node or edge.
    pub idle: usize,
    pub denominator: Option<num_bigint::BigInt>,
    pub has_ended: bool,
}

impl<'a> Parser<'a> {
    /// A parser that goes on at a [`Parser::position`], or else with the next line.
    pub fn new(lines: &'a mut Lines, at: Option<usize>) -> Self {
        let mut reader = quick_xml::Reader::from_reader(Feed {
            lines,
            at,
            pending: 0,
        });
        // Each graph has a parser of its own, and only the first has seen the document open.
        reader.config_mut().allow_unmatched_ends = true;
        reader.config_mut().expand_empty_elements = true;
        Self {
            reader,
            buffer: Vec::new(),
            text: String::new(),
            idle: 0,
            denominator: None,
            has_ended: false,
        }
    }

    pub fn position(&self) -> Option<usize> {
        self.reader.get_ref().at
    }

    /// The next element within the current one, or `None` where that, or the input, ends.
    pub fn next(&mut self) -> Parsed<Option<Element>> {
        self.text.clear();
        loop {
            self.buffer.clear();
            self.reader.get_mut().pending = 0;
            self.idle = limits::BLANK_LINES.check(self.idle + 1)?;
            limits::LINE.check(self.text.len())?;
            match self
                .reader
                .read_event_into(&mut self.buffer)
                .map_err(malformed)?
            {
                Event::Start(tag) => {
                    let line = self.reader.get_ref().lines.number();
                    return Ok(Some(Element::new(&tag, line)?));
                }
                Event::End(_) => return Ok(None),
                Event::Eof => {
                    self.has_ended = true;
                    return Ok(None);
                }
                Event::Text(text) => self.text.push_str(&text),
                Event::CData(text) => self.text.push_str(&text),
                Event::GeneralRef(name) => {
                    let letter = name.resolve_char_ref().map_err(malformed)?;
                    let Some(letter) = letter.or_else(|| resolve_xml_entity(&name)?.chars().next())
                    else {
                        return refuse!(_ =>
                            "the entity {} is not expanded; write out its text", quoted(&name));
                    };
                    self.text.push(letter);
                }
                Event::Comment(text) => {
                    if let Some(digits) = text.trim().strip_prefix(directive::DENOMINATOR) {
                        self.denominator = Some(stated::denominator(digits)?);
                    }
                }
                _ => {}
            }
        }
    }

    /// As [`Parser::next`], within an element that has to be closed.
    pub fn child(&mut self) -> Parsed<Option<Element>> {
        match self.next()? {
            None if self.has_ended => refuse!(_ =>
                "the XML is truncated: the input ends before its tags close"),
            child => Ok(child),
        }
    }

    /// Steps over the element that has just opened.
    pub fn skip(&mut self) -> Parsed<()> {
        let mut depth = 1;
        while depth > 0 {
            depth = match self.child()? {
                Some(_) => limits::NESTING.check(depth + 1)?,
                None => depth - 1,
            };
        }
        Ok(())
    }

    /// The text before the last tag.
    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// Hands over all that the element that has just opened holds: its own text under `name`, and
    /// the attributes and texts of the elements within it under names in that group.
    pub fn unpack(&mut self, name: &str, take: &mut dyn FnMut(&str, &str)) -> Parsed<()> {
        // For each open element: the group of what it holds, the name of its text, and that text.
        let (mut open, mut count) = (Vec::<(&str, String, String)>::new(), 0);
        let mut own = String::new();
        loop {
            let child = self.child()?;
            let text = open.last_mut().map_or(&mut own, |(.., text)| text);
            limits::LINE.check(text.len() + self.text.len())?;
            text.push_str(&self.text);
            let Some(child) = child else {
                match open.pop() {
                    Some((.., text)) if text.trim().is_empty() => {}
                    Some((group, name, text)) => take(&weights::nested(group, &name), text.trim()),
                    None if count > 0 && own.trim().is_empty() => return Ok(()),
                    None => break,
                }
                continue;
            };
            count = limits::ATTRIBUTES.check(count + 1 + child.attributes.len())?;
            limits::NESTING.check(open.len() + 1)?;
            // The only text in a drawing of yEd is that of a label.
            let is_drawn = ["y", "yed", "yjs", "viz"].contains(&child.prefix.as_str());
            let outer = open.last().map_or(name, |parent| parent.0);
            let group = if is_drawn { DRAWING } else { outer };
            let called = child
                .get("name")
                .or(child.get("key"))
                .unwrap_or(&child.name);
            for (key, text) in child.pairs() {
                take(
                    &weights::nested(group, if key == "value" { called } else { key }),
                    text,
                );
            }
            let called = if group == DRAWING { "text" } else { called };
            open.push((group, called.into(), String::new()));
        }
        take(name, own.trim());
        Ok(())
    }

    /// The next child of a node or an edge.
    pub fn part(&mut self) -> Parsed<Option<Element>> {
        match self.child()? {
            Some(child) if matches!(child.name.as_str(), "graph" | "locator") => {
                refuse(child.line, network::NESTED)
            }
            child => Ok(child),
        }
    }
}
