//! Turns a search of one graph into its line, and for a listing into chunks of classes before that.

use std::time::{Duration, Instant};

use csv::StringRecord;
use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::experiment::config::Block;
use crate::experiment::store::journal::Listed;
use crate::experiment::table::searches::{CLASSES, LISTING, Shaper, names_cell, table_of};
use crate::experiment::table::{Layout, Row};
use crate::format::{Choice, Origin};
use crate::request::parallel::Meter;
use crate::request::pose::Poser;
use crate::request::table::form::{Form, Named};
use crate::request::table::row::bound_cell;
use crate::request::{Outcome, Verb};

/// A chunk ends at so many bytes, or after so long.
const CHUNK: (usize, Duration) = (1 << 15, Duration::from_secs(1));

/// Takes a chunk, what the list has with it, and whether more may follow.
pub type Sink<'a> = &'a mut dyn FnMut(String, Listed, bool) -> Result<()>;

pub struct SearchJob<'a> {
    pub layout: &'a Layout,
    pub block: &'a Block,
    /// The place of the block in the config, and of the verb in its request.
    pub places: (usize, usize),
    pub graph: &'a Named,
    /// The cells of the origin.
    pub origin: &'a [String],
    /// The cells `graph` and `graph_file`.
    pub cells: [&'a str; 2],
}

/// A list being written.
struct List<'a> {
    shaper: Shaper,
    classes: u64,
    undecided: u64,
    signings: BigUint,
    since: Instant,
    sink: Sink<'a>,
}

impl SearchJob<'_> {
    fn verb(&self) -> &Verb {
        &self.block.request.verbs[self.places.1]
    }

    fn shaper(&self, table: &str, place: &dyn Fn(&str) -> Option<usize>) -> Shaper {
        let mut fixed = Vec::from_iter(Origin::COLUMNS.into_iter().zip(self.origin.to_vec()));
        fixed.extend([
            ("block", (self.places.0 + 1).to_string()),
            ("graph_file", self.cells[1].to_owned()),
            ("vertex_names", names_cell(&self.graph.input)),
        ]);
        Shaper::new(&self.layout.searches[table], &fixed, place)
    }

    fn line(&self, record: &StringRecord, place: &dyn Fn(&str) -> Option<usize>) -> String {
        let mut shaper = self.shaper(table_of(self.verb()), place);
        shaper.push(record);
        shaper.take()
    }

    /// The line of the same search that another run stored.
    pub fn copied(&self, stored: &Row) -> String {
        self.line(&stored.cells, &|name| stored.place(name))
    }

    /// Hands over the stored classes that follow those `listed`, and tells what is listed then.
    pub fn copy(
        &self,
        stored: &mut dyn Iterator<Item = Row>,
        listed: Listed,
        sink: Sink,
    ) -> Result<Listed> {
        let mut rows = stored.skip(listed.classes as usize).peekable();
        let Some(first) = rows.peek() else {
            return Ok(listed);
        };
        let mut list = List::new(
            self.shaper(CLASSES, &|name| first.place(name)),
            listed,
            sink,
        )?;
        for row in rows {
            list.add(
                &row.cells,
                &row.parse("signings")?,
                row.get("undecided") == "true",
            );
            list.send_if_due()?;
        }
        list.send(false)
    }

    /// Does the search, and gives its line. A listing goes on after the classes that are `listed`.
    pub fn run(
        &self,
        poser: &mut Poser,
        listed: Listed,
        meter: &Meter,
        sink: Sink,
    ) -> Result<String> {
        let (request, verb) = (&self.block.request, self.verb());
        // The columns of this verb alone, so that no cell depends on what else the config asks.
        let form = Form::new(&[verb], self.block.has_partitions);
        let place = |name: &str| form.columns.iter().position(|&own| own == name);
        let Verb::Enumerate {
            up_to,
            question,
            limit,
            ..
        } = verb
        else {
            let mut line = String::new();
            request.each_reply(self.places.1, poser, 0, meter, &mut |reply| {
                line = self.line(&form.rows(request, self.graph, &reply)[0], &place);
                Ok(())
            })?;
            return Ok(line);
        };
        let mut list = List::new(self.shaper(CLASSES, &place), listed, sink)?;
        request.each_reply(self.places.1, poser, list.classes, meter, &mut |reply| {
            if let Outcome::Classes(classes, _) = &reply.outcome {
                for (class, record) in classes.iter().zip(form.rows(request, self.graph, &reply)) {
                    list.add(&record, &class.signings, class.undecided);
                }
            }
            list.send_if_due()
        })?;
        let (listed, matrix) = (list.send(false)?, &self.graph.input.matrix);
        let asked = question.as_ref().map(|asked| {
            [
                asked.property().to_string(),
                bound_cell(asked),
                asked.is_strict().to_string(),
            ]
        });
        let graph = [
            self.cells[0].to_owned(),
            matrix.order().to_string(),
            matrix.size().to_string(),
            up_to.to_string(),
        ];
        let found = [
            listed.classes.to_string(),
            listed.signings,
            listed.undecided.to_string(),
            (*limit == Some(listed.classes)).to_string(),
            verb.matrix().name().to_owned(),
        ];
        let record = graph
            .into_iter()
            .chain(asked.unwrap_or_default())
            .chain(found)
            .collect();
        Ok(self.line(&record, &|name| LISTING.iter().position(|&own| own == name)))
    }
}

impl<'a> List<'a> {
    fn new(shaper: Shaper, listed: Listed, sink: Sink<'a>) -> Result<Self> {
        let signings = match listed.signings.as_str() {
            "" => BigUint::ZERO,
            digits => digits
                .parse()
                .map_err(|_| Error::failure("a stored list is damaged"))?,
        };
        Ok(Self {
            shaper,
            classes: listed.classes,
            undecided: listed.undecided,
            signings,
            since: Instant::now(),
            sink,
        })
    }

    fn add(&mut self, record: &StringRecord, signings: &BigUint, is_undecided: bool) {
        self.shaper.push(record);
        self.classes += 1;
        self.undecided += u64::from(is_undecided);
        self.signings += signings;
    }

    fn send_if_due(&mut self) -> Result<()> {
        if self.shaper.length() > CHUNK.0 || self.since.elapsed() > CHUNK.1 {
            self.send(true)?;
        }
        Ok(())
    }

    fn send(&mut self, goes_on: bool) -> Result<Listed> {
        let listed = Listed {
            classes: self.classes,
            undecided: self.undecided,
            signings: self.signings.to_string(),
        };
        let lines = self.shaper.take();
        if !lines.is_empty() {
            (self.sink)(lines, listed.clone(), goes_on)?;
        }
        self.since = Instant::now();
        Ok(listed)
    }
}
