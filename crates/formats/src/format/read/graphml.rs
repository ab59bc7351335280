//! GraphML: keys that declare the attributes, and then one or more graphs of nodes and edges.

use super::entries::Entries;
use super::foreign;
use super::network::Network;
use super::xml::{Element, Parser};
use crate::error::Error;
use crate::format::limits;
use crate::format::options::ReadOptions;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, quoted, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::number;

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

impl Document {
    /// The next graph, or `None` after the last.
    pub fn read(&mut self, lines: &mut Lines, options: &ReadOptions) -> Parsed<Option<Record>> {
        let mut parser = Parser::new(lines, self.at);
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
                    (self.at, self.has_graph) = (parser.position(), true);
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
