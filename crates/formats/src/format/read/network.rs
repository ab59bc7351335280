//! What GraphML and GML share: nodes with ids, and edges that name those and carry attributes.
//!
//! The rows of the matrix are the nodes in the order of their declarations.

use std::collections::HashSet;

use super::basics::{Labels, Parsed, ReadOptions, Record, Warning, limits, on, quoted, refuse};
use super::entries::{Entries, Mirror};
use super::interner::Interner;
use super::weights::{Attributes, ONE};

pub const NESTED: &str = "a graph within a node or an edge has no matrix; flatten it first";

pub struct Network<'a> {
    options: &'a ReadOptions,
    ids: Interner,
    /// For each id, its row once it is declared, and the line that first names it.
    rows: Vec<(Option<u32>, u64)>,
    /// For each row, the name that the node has beside its id.
    names: Vec<Option<Box<str>>>,
    name_bytes: usize,
    pub entries: Entries,
    pub attributes: Attributes<'a>,
    /// The first line that makes an edge directed.
    pub directed: Option<u64>,
    /// The rows of the nodes that only frame others in a drawing.
    frames: Vec<u32>,
    stray: Option<Warning>,
}

impl<'a> Network<'a> {
    pub fn new(entries: Entries, options: &'a ReadOptions) -> Self {
        Self {
            options,
            ids: Interner::default(),
            rows: Vec::new(),
            names: Vec::new(),
            name_bytes: 0,
            entries,
            attributes: Attributes::new(options),
            directed: None,
            frames: Vec::new(),
            stray: None,
        }
    }

    fn id(&mut self, id: &str, line: u64) -> Parsed<u32> {
        let id = self.ids.id(id).map_err(on(line))?;
        if id as usize == self.rows.len() {
            self.rows.push((None, line));
        }
        Ok(id)
    }

    pub fn add_node(&mut self, id: &str, name: Option<&str>, line: u64) -> Parsed<()> {
        let at = self.id(id, line)? as usize;
        if self.rows[at].0.replace(self.names.len() as u32).is_some() {
            return refuse!(line => "node {} is declared twice", quoted(id));
        }
        self.name_bytes = limits::NAMES.check(self.name_bytes + name.map_or(0, str::len))?;
        self.names.push(name.map(Box::from));
        Ok(())
    }

    /// Calls the last node a frame around others. It is no vertex, unless it has an edge.
    pub fn mark_frame(&mut self) {
        self.frames.push(self.names.len() as u32 - 1);
    }

    /// Adds an edge, whose attributes have been handed on.
    pub fn add_edge(&mut self, ends: [&str; 2], is_undirected: bool, line: u64) -> Parsed<()> {
        let (u, v) = (self.id(ends[0], line)?, self.id(ends[1], line)?);
        let at = self.entries.len();
        self.entries
            .push(u, v, self.attributes.weigh(ONE, at, line)?, line)?;
        self.entries.undirect(at + usize::from(!is_undirected));
        Ok(())
    }

    /// Reports something that has a source and a target, but is not called an edge.
    pub fn add_stray(&mut self, name: &str, line: u64) {
        let message = format!(
            "this {} is dropped, but it has the ends of an edge; call it `edge`, or delete it",
            quoted(name)
        );
        self.stray
            .get_or_insert(Warning::new("stray", line, message));
    }

    /// The graph that began on line `start`.
    pub fn finish(mut self, start: u64) -> Parsed<Record> {
        let mut ids = vec![Box::default(); self.names.len()];
        for (id, &(row, line)) in self.ids.into_names().into_iter().zip(&self.rows) {
            match row {
                Some(row) => ids[row as usize] = id,
                None => {
                    return refuse!(line => "node {} has an edge, but is not declared", quoted(&id));
                }
            }
        }
        if self.entries.len() > 0 {
            self.attributes.check_chosen(start)?;
        }
        let mut account = self.attributes.decide(&mut self.entries, false);
        account.warnings.extend(self.stray);
        let row = |id: u32| self.rows[id as usize].0;
        self.entries.relocate(|u, v| row(u).zip(row(v)));
        if !self.frames.is_empty() {
            let joined: HashSet<u32> = self.entries.iter().flat_map(|(u, v, _)| [u, v]).collect();
            self.frames.retain(|row| !joined.contains(row));
            let row = |row: u32| Some(row - self.frames.binary_search(&row).err()? as u32);
            self.entries.relocate(|u, v| row(u).zip(row(v)));
            let nodes = ids.into_iter().zip(self.names).zip(0..);
            (ids, self.names) = nodes
                .filter_map(|(node, at)| row(at).and(Some(node)))
                .unzip();
            account
                .dropped
                .extend(self.frames.first().map(|_| "groups".into()));
        }
        let (order, names) = (
            ids.len(),
            Labels::distinct(self.names.into_iter().collect()),
        );
        let labels = names.unwrap_or_else(|| Labels::listed(ids));
        let mirror = self.directed.map_or(Mirror::Once, Mirror::Directed);
        Ok(account.tell(
            self.entries
                .into_record(order, mirror, labels, start, self.options)?,
        ))
    }
}
