//! What GraphML and GML share: nodes with ids, and edges that name those and carry attributes.
//!
//! The rows of the matrix are the nodes in the order of their declarations.

use super::entries::{Entries, Mirror};
use super::interner::Interner;
use super::weights::Attributes;
use crate::format::labels::Labels;
use crate::format::limits;
use crate::format::options::ReadOptions;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, on, quoted, refuse};

pub struct Network<'a> {
    options: &'a ReadOptions,
    ids: Interner,
    /// For each id, its row once it is declared, and the line that first names it.
    rows: Vec<(Option<u32>, u64)>,
    /// For each row, the name that the node has beside its id.
    names: Vec<Option<Box<str>>>,
    name_bytes: usize,
    entries: Entries,
    attributes: Attributes<'a>,
    /// The first line that makes an edge directed.
    pub directed: Option<u64>,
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
            return refuse(line, format!("node {} is declared twice", quoted(id)));
        }
        self.name_bytes = limits::NAMES.check(self.name_bytes + name.map_or(0, str::len))?;
        self.names.push(name.map(Box::from));
        Ok(())
    }

    pub fn add_edge<'t>(
        &mut self,
        ends: [&str; 2],
        attributes: impl IntoIterator<Item = (&'t str, &'t str)>,
        line: u64,
    ) -> Parsed<()> {
        let (u, v) = (self.id(ends[0], line)?, self.id(ends[1], line)?);
        let weight = self
            .attributes
            .weigh(attributes.into_iter().map(Ok), line)?;
        self.entries.push(u, v, weight, line)
    }

    /// The graph that began on line `start`.
    pub fn finish(mut self, start: u64) -> Parsed<Record> {
        let mut ids = vec![Box::default(); self.names.len()];
        for (id, &(row, line)) in self.ids.into_names().into_iter().zip(&self.rows) {
            match row {
                Some(row) => ids[row as usize] = id,
                None => {
                    return refuse(
                        line,
                        format!("node {} has an edge, but is not declared", quoted(&id)),
                    );
                }
            }
        }
        self.attributes.check_chosen(start).or_else(|fault| {
            if self.entries.len() == 0 {
                Ok(())
            } else {
                Err(fault)
            }
        })?;
        let row = |id: u32| self.rows[id as usize].0;
        self.entries.relocate(|u, v| row(u).zip(row(v)));
        let order = ids.len();
        let labels = Labels::distinct(self.names.into_iter().collect())
            .unwrap_or_else(|| Labels::listed(ids));
        let mirror = self.directed.map_or(Mirror::Once, Mirror::Directed);
        let mut record = self
            .entries
            .into_record(order, mirror, labels, start, self.options)?;
        self.attributes.account(&mut record);
        Ok(record)
    }
}
