//! GraphML: keys that declare the attributes, and then one or more graphs of nodes and edges.
//!
//! No entity that a document defines is expanded, and nothing that it refers to is fetched.

use std::io::{self, BufRead, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::entries::Entries;
use super::network::Network;
use super::{foreign, stated};
use crate::error::{Error, Result};
use crate::format::limits;
use crate::format::options::ReadOptions;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, quoted, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::{directive, number};

pub fn is_start(line: &str) -> bool {
    ["<?xml", "<graphml", "<!DOCTYPE graphml", "<!--"]
        .iter()
        .any(|start| line.trim_start().starts_with(start))
}

struct Key {
    id: String,
    name: String,
    is_for_edges: bool,
    default: Option<String>,
}

/// What lasts from one graph of a document to the next.
#[derive(Default)]
pub struct Document {
    keys: Vec<Key>,
    /// How much of the current line has been read, or `None` before the next.
    at: Option<usize>,
    is_open: bool,
    has_graph: bool,
}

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
        Ok(
            match self.at.map(|at| &self.lines.current().1.as_bytes()[at..]) {
                None => &[],
                Some([]) => b"\n",
                Some(rest) => rest,
            },
        )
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
struct Element {
    name: String,
    attributes: Vec<(String, String)>,
    line: u64,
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
            attributes,
            line,
        })
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|pair| pair.0 == key)
            .map(|pair| pair.1.as_str())
    }

    fn need(&self, key: &str) -> Parsed<&str> {
        self.get(key).map_or_else(
            || refuse(self.line, format!("this <{}> has no `{key}`", self.name)),
            Ok,
        )
    }
}

fn malformed(error: impl std::fmt::Display) -> Error {
    let message: String = error.to_string().chars().take(200).collect();
    Error::input(format!(
        "cannot read the XML: {}",
        message.trim_start_matches("I/O error: ")
    ))
}

struct Parser<'a> {
    reader: quick_xml::Reader<Feed<'a>>,
    buffer: Vec<u8>,
    /// The text before the last tag.
    text: String,
    /// The elements passed since the last node or edge.
    idle: usize,
    denominator: Option<num_bigint::BigInt>,
    has_ended: bool,
}

impl Parser<'_> {
    /// The next element within the current one, or `None` where that, or the input, ends.
    fn next(&mut self) -> Parsed<Option<Element>> {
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
                    return Ok(Some(Element::new(
                        &tag,
                        self.reader.get_ref().lines.number(),
                    )?));
                }
                Event::End(_) => return Ok(None),
                Event::Eof => {
                    self.has_ended = true;
                    return Ok(None);
                }
                Event::Text(text) => self.text.push_str(&text),
                Event::CData(text) => self.text.push_str(&text),
                Event::GeneralRef(name) => match (
                    name.resolve_char_ref().map_err(malformed)?,
                    resolve_xml_entity(&name),
                ) {
                    (Some(letter), _) => self.text.push(letter),
                    (_, Some(letter)) => self.text.push_str(letter),
                    _ => {
                        return Err(Error::input(format!(
                            "the entity {} is not expanded; write out its text",
                            quoted(&name)
                        ))
                        .into());
                    }
                },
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
    fn child(&mut self) -> Parsed<Option<Element>> {
        match self.next()? {
            None if self.has_ended => Err(Error::input(
                "the XML is truncated: the input ends before its tags close",
            )
            .into()),
            child => Ok(child),
        }
    }

    /// The text of the element that has just opened. Elements within it, such as yEd's, are skipped.
    fn content(&mut self) -> Parsed<String> {
        let mut depth = 1;
        while depth > 0 {
            depth = if self.child()?.is_some() {
                limits::NESTING.check(depth + 1)?
            } else {
                depth - 1
            };
        }
        Ok(self.text.trim().into())
    }

    /// The keys and values of the `data` within a node or an edge.
    fn data(&mut self) -> Parsed<Vec<(String, String)>> {
        let (mut data, mut bytes) = (Vec::new(), 0);
        while let Some(child) = self.child()? {
            if child.name == "graph" {
                return refuse(
                    child.line,
                    "a graph within a node or an edge has no matrix; flatten it first",
                );
            }
            let content = self.content()?;
            if child.name == "data" {
                limits::ATTRIBUTES.check(data.len())?;
                let key = child.need("key")?;
                bytes = limits::LINE.check(bytes + key.len() + content.len())?;
                data.push((key.into(), content));
            }
        }
        self.idle = 0;
        Ok(data)
    }
}

impl Document {
    /// The next graph, or `None` after the last.
    pub fn read(&mut self, lines: &mut Lines, options: &ReadOptions) -> Parsed<Option<Record>> {
        let mut reader = quick_xml::Reader::from_reader(Feed {
            lines,
            at: self.at,
            pending: 0,
        });
        // Each graph has a parser of its own, and only the first has seen the document open.
        reader.config_mut().allow_unmatched_ends = true;
        reader.config_mut().expand_empty_elements = true;
        let mut parser = Parser {
            reader,
            buffer: Vec::new(),
            text: String::new(),
            idle: 0,
            denominator: None,
            has_ended: false,
        };
        loop {
            let element = if self.is_open {
                parser.child()?
            } else {
                parser.next()?
            };
            let Some(element) = element else {
                match (parser.has_ended, self.has_graph) {
                    (true, true) => return Ok(None),
                    (true, false) => {
                        return Err(Error::input("the input holds no graph in GraphML").into());
                    }
                    _ => self.is_open = false,
                }
                continue;
            };
            match element.name.as_str() {
                "graphml" if !self.is_open => (self.is_open, self.keys) = (true, Vec::new()),
                "gexf" => return refuse(element.line, foreign::GEXF),
                name if !self.is_open => {
                    return refuse(
                        element.line,
                        format!(
                            "this is XML, but not GraphML: it opens with {}",
                            quoted(name)
                        ),
                    );
                }
                "key" => self.add_key(&element, &mut parser)?,
                "graph" => {
                    let record = self.graph(&element, &mut parser, options)?;
                    (self.at, self.has_graph) = (parser.reader.get_ref().at, true);
                    return Ok(Some(record));
                }
                "node" | "edge" => return refuse(element.line, "this stands outside any <graph>"),
                _ => drop(parser.content()?),
            }
        }
    }

    fn add_key(&mut self, element: &Element, parser: &mut Parser) -> Parsed<()> {
        let id = element.need("id")?;
        let mut key = Key {
            id: id.into(),
            name: element.get("attr.name").unwrap_or(id).into(),
            is_for_edges: matches!(element.get("for"), Some("edge" | "all") | None),
            default: None,
        };
        while let Some(child) = parser.child()? {
            let content = parser.content()?;
            key.default = key.default.or((child.name == "default").then_some(content));
        }
        limits::KEYS.check(self.keys.len() + 1)?;
        self.keys.push(key);
        Ok(())
    }

    /// The name of the attribute that a key declares for edges, or for nodes.
    fn name<'k>(&'k self, id: &'k str, is_for_edges: bool) -> &'k str {
        let keys = self.keys.iter().filter(|key| key.id == id);
        keys.min_by_key(|key| key.is_for_edges != is_for_edges)
            .map_or(id, |key| &key.name)
    }

    fn graph(&self, graph: &Element, parser: &mut Parser, options: &ReadOptions) -> Parsed<Record> {
        let mut network = Network::new(Entries::rounded(parser.denominator.take()), options);
        let is_directed = graph.get("edgedefault") == Some("directed");
        // Gephi gives the colour of an edge in three attributes.
        let colours = ["r", "g", "b"];
        let has_colours = colours
            .iter()
            .all(|name| self.keys.iter().any(|key| key.name == *name));
        while let Some(element) = parser.child()? {
            let line = element.line;
            match element.name.as_str() {
                "node" => {
                    let (id, data) = (element.need("id")?, parser.data()?);
                    // igraph makes up the ids, and keeps the names in an attribute.
                    let is_made_up = id.strip_prefix('n').and_then(number::natural).is_some();
                    let name = data
                        .iter()
                        .find(|(key, _)| is_made_up && self.name(key, false) == "name");
                    network.add_node(id, name.map(|(_, name)| name.as_str()), line)?;
                }
                "edge" => {
                    let data = parser.data()?;
                    match element.get("directed") {
                        Some("true" | "1") => drop(network.directed.get_or_insert(line)),
                        None if is_directed => drop(network.directed.get_or_insert(graph.line)),
                        _ => {}
                    }
                    let given = data
                        .iter()
                        .map(|(key, value)| (self.name(key, true), value.as_str()));
                    let is_missing = |key: &&Key| {
                        key.is_for_edges
                            && key.default.is_some()
                            && data.iter().all(|(id, _)| *id != key.id)
                    };
                    let defaults = self
                        .keys
                        .iter()
                        .filter(is_missing)
                        .filter_map(|key| Some((key.name.as_str(), key.default.as_deref()?)));
                    let attributes = given
                        .chain(defaults)
                        .filter(|(name, _)| !has_colours || !colours.contains(name));
                    network.add_edge(
                        [element.need("source")?, element.need("target")?],
                        attributes,
                        line,
                    )?;
                }
                "hyperedge" | "graph" | "locator" => {
                    return refuse(
                        line,
                        format!(
                            "a <{}> within a graph has no place in a matrix",
                            element.name
                        ),
                    );
                }
                _ => drop(parser.content()?),
            }
        }
        network.finish(graph.line)
    }
}
