//! Stored work, held in memory by what it is: the graph, the question and the settings. Row numbers,
//! costs and plans play no part, so it serves any config and any build. `intake` fills it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::folder::JOURNAL;
use super::journal::{Mark, Partition, Reader, Record};
use super::manifest::Timing;
use super::shares::{self, Part};
use crate::error::Result;
use crate::experiment::config::Block;
use crate::experiment::plan::preflight::WantedRow;
use crate::experiment::plan::shard::Stride;
use crate::experiment::plan::source::{Stamp, stamp};
use crate::experiment::table::searches::{CLASSES, names_cell};
use crate::experiment::table::{self, Columns, Row};
use crate::family::Family;
use crate::format::Origin;
use crate::request::pose::Poser;
use crate::request::work::{Answer, Partial};
use crate::request::{Method, Settings, Task, Verb};
use crate::sample::{Estimate, Hits, Sampler};
use crate::solve::Effort;

/// A graph shows its seed if it has this many vertices and edges, and so many other seeds give others.
const TELLING_SIZE: usize = 20;
const OTHER_SEEDS: u64 = 32;
const NAMES: &str = "vertex_names";

#[derive(Default)]
pub struct ReusableWork {
    pub runs: Vec<StoredRun>,
    /// The number of each distinct verb.
    verbs: HashMap<Verb, u32>,
    /// By the graph's fingerprint and the verb's number.
    pieces: HashMap<([u8; 32], u32), Vec<Piece>>,
}

pub struct StoredRun {
    pub path: PathBuf,
    pub experiment: String,
    /// Whether it is or was the run of the folder at hand, and not that of a neighbour.
    pub is_own: bool,
    pub timings: Vec<Timing>,
    /// Of each block. A journal of version 1 does not tell them.
    pub(super) settings: Option<Vec<Settings>>,
    /// How many rows under way it holds without telling what they are.
    pub nameless: u64,
    /// How many rows it holds that may be wrong, and are not taken in.
    pub doubtful: u64,
}

struct Piece {
    run: u32,
    block: u32,
    content: Content,
    is_used: AtomicBool,
}

pub(super) enum Content {
    Answer(Answer),
    Part(Box<Part>),
    Search(Box<StoredSearch>),
}

/// A finished search. A listing's classes stay on the disk.
pub struct StoredSearch {
    pub row: Row,
    pub(super) terms: Terms,
    pub(super) list: List,
}

/// What the answer to a search depends on, beside the verb and the graph.
#[derive(PartialEq)]
pub(super) struct Terms(Option<Effort>, bool);

impl Terms {
    pub fn new(block: &Block, verb: &Verb) -> Self {
        let is_seeded = verb.has_budget() || matches!(verb, Verb::Lift { .. });
        Self(
            is_seeded.then(|| block.request.effort()),
            block.has_partitions,
        )
    }
}

/// Where a run has the classes of a listing.
pub(super) enum List {
    Journal(Mark, Columns),
    /// From a byte of `classes.csv`, as long as that has this stamp.
    Table(u64, Option<Stamp>),
}

impl ReusableWork {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Adds to the last of the runs.
    pub(super) fn add(
        &mut self,
        fingerprint: [u8; 32],
        verb: Verb,
        block: usize,
        content: Content,
    ) {
        let next = self.verbs.len() as u32;
        let verb = *self.verbs.entry(verb).or_insert(next);
        let pieces = self
            .pieces
            .entry((fingerprint, verb))
            .or_insert_with(|| Vec::with_capacity(1));
        let (run, block) = (self.runs.len() as u32 - 1, block as u32);
        // A small family draws the same graph again and again.
        let is_repeat = pieces.last().is_some_and(|last| {
            (last.run, last.block) == (run, block)
                && match (&last.content, &content) {
                    (Content::Search(a), Content::Search(b)) => {
                        a.row.get(NAMES) == b.row.get(NAMES)
                    }
                    (last, _) => matches!(last, Content::Answer(_)),
                }
        });
        if !is_repeat {
            pieces.push(Piece {
                run,
                block,
                content,
                is_used: AtomicBool::new(false),
            });
        }
    }

    fn pieces(&self, asked: &WantedRow) -> &[Piece] {
        let key = self
            .verbs
            .get(asked.verb)
            .map(|&verb| (asked.fingerprint, verb));
        key.and_then(|key| self.pieces.get(&key))
            .map_or(&[], Vec::as_slice)
    }

    fn settings(&self, piece: &Piece) -> Option<&Settings> {
        self.runs[piece.run as usize]
            .settings
            .as_ref()?
            .get(piece.block as usize)
    }

    /// A stored answer that a fresh run would give too. Under the very same settings any will do,
    /// though this build's cost model might choose the other method.
    fn whole(&self, asked: &WantedRow) -> Option<&Answer> {
        let now = asked.block.settings();
        let mut found = None;
        for piece in self.pieces(asked) {
            let Content::Answer(answer) = &piece.content else {
                continue;
            };
            let serves = match (self.settings(piece), answer) {
                (Some(then), _) if then == now => true,
                _ if answer.method() != asked.method => false,
                (Some(then), Answer::Estimate(..) | Answer::Estimates(..)) => {
                    then.design == now.design
                }
                (None, Answer::Estimate(estimate, confidence)) => {
                    is_of_design(estimate, *confidence, asked)
                }
                _ => true,
            };
            if serves {
                piece.is_used.store(true, Relaxed);
                if found.is_none() || answer.method() == asked.method {
                    found = Some(answer);
                }
            }
        }
        found
    }

    /// The stored parts of a row that were made as it would be now.
    fn parts<'a>(&'a self, asked: &'a WantedRow) -> impl Iterator<Item = &'a Part> {
        let now = asked.block.settings();
        self.pieces(asked).iter().filter_map(move |piece| {
            let (Content::Part(part), Some(then)) = (&piece.content, self.settings(piece)) else {
                return None;
            };
            let is_alike = match part.method {
                Method::Sample => then.design == now.design,
                _ => then.engine == now.engine,
            };
            (then == now || (is_alike && part.method == asked.method)).then_some(&**part)
        })
    }

    /// Whether a row is held whole, or in all its shares.
    pub fn has(&self, asked: &WantedRow) -> bool {
        self.whole(asked).is_some()
            || self.search(asked).is_some()
            || shares::sets(self.parts(asked))
                .iter()
                .any(|set| shares::is_complete(set))
    }

    /// A stored search that a fresh run would give too, with the number of its run.
    pub fn search(&self, asked: &WantedRow) -> Option<(usize, &StoredSearch)> {
        let mut found = None;
        for piece in self.pieces(asked) {
            if let Content::Search(search) = &piece.content
                && search.terms == Terms::new(asked.block, asked.verb)
                && search.row.get(NAMES) == names_cell(asked.input)
            {
                piece.is_used.store(true, Relaxed);
                found = found.or(Some((piece.run as usize, &**search)));
            }
        }
        found
    }

    /// The classes of a stored listing. They end early if another process has moved its run.
    pub fn classes(&self, run: usize, search: &StoredSearch) -> Box<dyn Iterator<Item = Row>> {
        let folder = &self.runs[run].path;
        let rows: Box<dyn Iterator<Item = Row>> = match &search.list {
            List::Journal(mark, columns) => {
                let (mut journal, columns) = (
                    Reader::from_mark(&folder.join(JOURNAL), *mark),
                    columns.clone(),
                );
                let chunks = std::iter::from_fn(move || match journal.read() {
                    Ok(Some(Record::Classes(chunk))) => columns.rows(&chunk.lines).ok(),
                    _ => None,
                });
                Box::new(chunks.fuse().flatten())
            }
            List::Table(offset, known) => {
                let path = folder.join(CLASSES);
                let rows = table::read_from(&path, *offset)
                    .ok()
                    .filter(|_| stamp(&path) == *known);
                Box::new(rows.into_iter().flatten().map_while(Result::ok))
            }
        };
        Box::new(rows.take(search.row.parse("classes").unwrap_or(0)))
    }

    pub fn answer(&self, asked: &WantedRow, task: &Task) -> Result<Option<Answer>> {
        if let Some(answer) = self.whole(asked) {
            return Ok(Some(answer.clone()));
        }
        let poser = &mut Poser::new(&asked.input.matrix);
        shares::answer(self.parts(asked), poser, task, asked.block.settings())
    }

    /// A shard's finished share of a row. It may be of another split, as those of the other shards are.
    pub fn finished_share<'a>(&'a self, asked: &'a WantedRow, stride: Stride) -> Option<&'a Part> {
        self.parts(asked)
            .find(|part| !stride.is_whole() && part.stride == stride && part.is_finished())
    }

    /// The furthest start on a stride of a row, which this build cuts into so many `units`.
    pub fn start(
        &self,
        asked: &WantedRow,
        stride: Stride,
        partition: &Partition,
        units: u64,
    ) -> Option<Partial> {
        let usable = || {
            self.parts(asked)
                .filter(|part| part.is_of(asked.method, partition, units))
        };
        let own = usable()
            .filter(|part| part.stride == stride)
            .max_by_key(|part| part.partial.done());
        own.map(|part| part.partial.clone()).or_else(|| {
            let largest = shares::sets(usable()).into_iter().max_by_key(Vec::len);
            largest
                .filter(|_| stride.is_whole())
                .map(|set| shares::sum(&set))
        })
    }

    /// Whether the folder's own earlier runs had begun a row.
    pub fn had_begun(&self, asked: &WantedRow) -> bool {
        let mut pieces = self.pieces(asked).iter();
        pieces.any(|piece| {
            self.runs[piece.run as usize].is_own && matches!(piece.content, Content::Part(_))
        })
    }

    /// For each run, how many of its finished rows nobody has asked for so far.
    pub fn unused(&self) -> Vec<u64> {
        let mut counts = vec![0; self.runs.len()];
        for piece in self.pieces.values().flatten() {
            let is_unused =
                !matches!(piece.content, Content::Part(_)) && !piece.is_used.load(Relaxed);
            counts[piece.run as usize] += u64::from(is_unused);
        }
        counts
    }
}

/// Whether a sample whose config is lost was drawn as this row's would be. Its interval tells the
/// design, but for the seed. That is told only by a random graph which other seeds do not draw.
fn is_of_design(estimate: &Estimate, confidence: f64, asked: &WantedRow) -> bool {
    let (
        Verb::Tally(task),
        Origin::Family {
            name,
            parameters,
            instance,
        },
    ) = (asked.verb, &asked.input.origin)
    else {
        return false;
    };
    let (design, matrix) = (
        &asked.block.settings().design_for(task),
        &asked.input.matrix,
    );
    let has_interval = || {
        let stage = design
            .looks()
            .iter()
            .position(|&look| look == estimate.samples)?;
        let sampler = Sampler::new(matrix, &task.question()?.pose(matrix).ok()?, design).ok()?;
        let hits = Hits {
            holding: estimate.hits,
            undecided: estimate.undecided,
        };
        Some(sampler.estimate(stage, hits) == *estimate && sampler.is_enough(estimate))
    };
    let shows_seed = |family: Family| {
        let mut others = (1..=OTHER_SEEDS)
            .map(|step| family.generate(design.seed.wrapping_add(step), *instance));
        others.all(|other| other.is_ok_and(|other| other != *matrix))
    };
    confidence == design.confidence
        && matrix.order().min(matrix.size()) >= TELLING_SIZE
        && has_interval() == Some(true)
        && format!("{name}:{parameters}").parse().is_ok_and(shows_seed)
}
