//! GraphML: keys that declare the attributes, and then one or more graphs of nodes and edges.

use foldhash::HashMap;

use super::basics::{Lines, Parsed, ReadOptions, Record, limits, number, quoted, refuse};
use super::entries::Entries;
use super::foreign;
use super::network::Network;
use super::weights;
use super::xml::{DRAWING, Element, Parser};

pub fn is_start(line: &str) -> bool {
    ["<?xml", "<graphml", "<!DOCTYPE graphml", "<!--"]
        .iter()
        .any(|start| line.trim_start().starts_with(start))
}

/// The attributes of `<edge>` that GraphML itself defines.
const OWN: [&str; 6] = [
    "id",
    "source",
    "target",
    "directed",
    "sourceport",
    "targetport",
];

/// What lasts from one graph of a document to the next.
#[derive(Default)]
pub struct Document {
    /// The name that the key with each id declares, for nodes and for edges.
    names: HashMap<String, [String; 2]>,
    /// The names and values that an edge has unless it says otherwise.
    defaults: Vec<(String, String)>,
    keys: usize,
    /// The prefixes that stand for the namespace of GraphML.
    prefixes: Vec<String>,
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
            let element = match self.is_open {
                true => parser.child()?,
                false => parser.next()?,
            };
            let Some(element) = element else {
                match (parser.has_ended, self.has_graph) {
                    (true, true) => return Ok(None),
                    (true, false) => {
                        return refuse!(_ => "the input holds no graph in GraphML");
                    }
                    _ => self.is_open = false,
                }
                continue;
            };
            match element.name.as_str() {
                "graphml" if !self.is_open => self.open(&element),
                "gexf" => return refuse(element.line, foreign::GEXF),
                name if !self.is_open => {
                    return refuse!(element.line =>
                        "this is XML, but not GraphML: it opens with {}", quoted(name));
                }
                "key" => self.add_key(&element, &mut parser)?,
                "graph" => {
                    let record = self.graph(&element, &mut parser, options)?;
                    (self.at, self.has_graph) = (parser.position(), true);
                    return Ok(Some(record));
                }
                "node" | "edge" => {
                    return refuse!(element.line =>
                    "this stands outside any <graph>");
                }
                _ => parser.skip()?,
            }
        }
    }

    fn open(&mut self, root: &Element) {
        let own = root
            .attributes
            .iter()
            .filter(|(_, space)| space.contains("graphdrawing.org"));
        let prefixes = own.filter_map(|(key, _)| key.strip_prefix("xmlns:"));
        let prefixes = prefixes.chain(["", &root.prefix]).map(String::from);
        (self.prefixes, self.is_open) = (prefixes.collect(), true);
        (self.names, self.defaults, self.keys) = Default::default();
    }

    fn add_key(&mut self, key: &Element, parser: &mut Parser) -> Parsed<()> {
        self.keys = limits::KEYS.check(self.keys + 1)?;
        let (id, drawn) = (key.need("id")?, key.get("yfiles.type").map(|_| DRAWING));
        let name = format!("{:.200}", key.get("attr.name").or(drawn).unwrap_or(id));
        let is_for_edges = matches!(key.get("for"), Some("edge" | "all") | None);
        while let Some(child) = parser.child()? {
            if child.name == "default" && is_for_edges {
                parser.unpack(&name, &mut |name, text| {
                    self.defaults.push((name.into(), text.into()))
                })?;
                limits::KEYS.check(self.defaults.len())?;
            } else {
                parser.skip()?;
            }
        }
        let names = self
            .names
            .entry(id.into())
            .or_insert_with(|| [name.clone(), name.clone()]);
        names[usize::from(is_for_edges)] = name;
        Ok(())
    }

    /// The name under which a child of a node or an edge is handed on.
    fn name<'k>(&'k self, part: &'k Element, is_for_edges: bool) -> Parsed<&'k str> {
        if part.name != "data" {
            return Ok(part.get("name").unwrap_or(&part.name));
        }
        let id = part.need("key")?;
        Ok(self
            .names
            .get(id)
            .map_or(id, |names| &names[usize::from(is_for_edges)]))
    }

    fn graph(&self, graph: &Element, parser: &mut Parser, options: &ReadOptions) -> Parsed<Record> {
        let mut network = Network::new(Entries::rounded(parser.denominator.take()), options);
        let is_directed = graph.get("edgedefault") == Some("directed");
        // Gephi gives the colour of an edge in three attributes.
        let is_declared = |name: &&str| self.names.values().any(|names| names[1] == *name);
        let has_colours = ["r", "g", "b"].iter().all(is_declared);
        let renamed = |name: &str| {
            (has_colours && matches!(name, "r" | "g" | "b")).then(|| weights::nested(DRAWING, name))
        };
        while let Some(element) = parser.child()? {
            let (line, is_own) = (element.line, self.prefixes.contains(&element.prefix));
            match element.name.as_str() {
                "node" if is_own => {
                    let (id, mut name) = (element.need("id")?, None);
                    // igraph makes up the ids, and keeps the names in an attribute.
                    let is_made_up = id.strip_prefix('n').and_then(number::natural).is_some();
                    while let Some(part) = parser.part()? {
                        parser.skip()?;
                        if is_made_up && name.is_none() && self.name(&part, false)? == "name" {
                            name = Some(parser.text().to_owned());
                        }
                    }
                    network.add_node(id, name.as_deref(), line)?;
                    parser.idle = 0;
                }
                "edge" if is_own => {
                    let (is_first, attributes) =
                        (network.entries.len() == 0, &mut network.attributes);
                    for (name, text) in self.defaults.iter().take_while(|_| is_first) {
                        attributes.add_default(renamed(name).as_deref().unwrap_or(name), text);
                    }
                    let mut take = |name: &str, text: &str| {
                        attributes.add(renamed(name).as_deref().unwrap_or(name), text)
                    };
                    self.unpack_edge(&element, parser, &mut take)?;
                    let arc = match element.get("directed") {
                        Some(truth) => matches!(truth, "true" | "1").then_some(line),
                        None => is_directed.then_some(graph.line),
                    };
                    network.directed = network.directed.or(arc);
                    let ends = [element.need("source")?, element.need("target")?];
                    network.add_edge(ends, arc.is_none(), line)?;
                    parser.idle = 0;
                }
                name @ ("hyperedge" | "graph" | "locator") if is_own => {
                    return refuse!(line => "a <{name}> within a graph has no place in a matrix");
                }
                name => {
                    if element.get("source").and(element.get("target")).is_some() {
                        network.add_stray(name, line);
                    }
                    parser.skip()?;
                }
            }
        }
        network.finish(graph.line)
    }

    /// Hands over all that stands on and within an edge.
    fn unpack_edge(
        &self,
        edge: &Element,
        parser: &mut Parser,
        take: &mut dyn FnMut(&str, &str),
    ) -> Parsed<()> {
        edge.pairs()
            .filter(|(key, _)| !OWN.contains(key))
            .for_each(|(key, text)| take(key, text));
        for count in 0.. {
            let part = parser.part()?;
            if !parser.text().is_empty() {
                take("text", parser.text());
            }
            let Some(part) = part else { break };
            limits::ATTRIBUTES.check(count)?;
            let name = self.name(&part, true)?;
            let mut is_bare = true;
            for (key, text) in part
                .pairs()
                .filter(|(key, _)| !matches!(*key, "key" | "name"))
            {
                is_bare &= key != "value";
                match key {
                    "value" => take(name, text),
                    _ => take(&weights::nested(name, key), text),
                }
            }
            parser.unpack(name, &mut |name, text| {
                if is_bare || !text.is_empty() {
                    take(name, text)
                }
            })?;
        }
        Ok(())
    }
}
