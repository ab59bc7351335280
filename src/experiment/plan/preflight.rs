//! The pass before any work: reads and prices every row, so that a bad graph or a hopeless count is
//! refused at the start, and the shards and the time left are known. Memory is flat in the rows.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::shard::{Dealer, Load, Schedule, Shard, Splitting};
use super::source::{Experiment, Item};
use crate::error::{Error, Result};
use crate::experiment::config::Block;
use crate::experiment::digest::hex;
use crate::format::Input;
use crate::request::parallel::{Meter, map_in_order};
use crate::request::pose::Poser;
use crate::request::price::ROW_COST;
use crate::request::{Doubts, Method, Spelling, Verb};

/// The whole experiment, the same for every shard.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    pub graphs: u64,
    /// A distribution counts as one row, and so does a listing.
    pub rows: u64,
    /// Modelled microseconds.
    pub cost: u64,
    /// SHA-256 of each graph, method and cost: it differs if a build would divide the work otherwise.
    pub digest: String,
}

/// A row, with the method that this build would answer it by. That of a search is exact.
pub struct WantedRow<'a> {
    pub block: &'a Block,
    pub input: &'a Input,
    pub fingerprint: [u8; 32],
    pub verb: &'a Verb,
    pub method: Method,
}

pub struct Preflight<'a> {
    pub experiment: &'a Experiment,
    pub shard: Option<Shard>,
    /// Counts the rows priced.
    pub meter: &'a Meter,
    /// Whether earlier work answers a row.
    pub is_kept: &'a (dyn Fn(&WantedRow) -> bool + Sync),
}

pub struct Planned {
    pub totals: Totals,
    pub schedule: Schedule,
    /// The rows that earlier work answers.
    pub kept: u64,
    /// Of the readers of the inputs, and on questions that are surely not meant.
    pub warnings: BTreeSet<String>,
}

/// A graph with its verbs priced.
pub struct PricedGraph {
    pub block: usize,
    pub input: Input,
    pub prices: Vec<Price>,
    /// What it took to generate and price it, and how much of that the work will take again.
    pub spent: [Duration; 2],
    graph: u64,
    first_row: u64,
    fingerprint: [u8; 32],
    warnings: Vec<String>,
}

pub struct Price {
    pub method: Method,
    /// Modelled microseconds.
    pub cost: u64,
    /// Empty unless asked for.
    pub plan: String,
    pub is_kept: bool,
    splitting: Splitting,
}

/// What a row that earlier work answers counts for. Shards may have different earlier work at hand
/// and must agree on the division, so for them it keeps its cost.
pub fn cost_when_kept(shard: Option<Shard>, cost: u64) -> u64 {
    if shard.is_some() { cost } else { ROW_COST }
}

impl Preflight<'_> {
    pub fn plan(&self) -> Result<Planned> {
        self.observe(false, &mut drop)
    }

    /// Counts the rows and the cost of a schedule that was not made from this build's costs.
    pub fn price_schedule(&self, shard: Shard, schedule: &mut Schedule) -> Result<()> {
        (schedule.rows, schedule.cost) = (0, 0);
        let planned = self.observe(false, &mut |graph| {
            for (row, price) in (graph.first_row..).zip(&graph.prices) {
                if let Some(stride) = schedule.stride(shard, graph.graph, row) {
                    schedule.rows += 1;
                    schedule.cost = schedule.cost.saturating_add(stride.share(price.cost));
                }
            }
        });
        planned.map(drop)
    }

    /// `observe` sees each graph in order, with its plans in words if `describe`.
    pub fn observe(
        &self,
        describe: bool,
        observe: &mut (dyn FnMut(PricedGraph) + Send),
    ) -> Result<Planned> {
        let (mut dealer, mut digest) = (
            Dealer::new(self.shard.unwrap_or(Shard::ONLY)),
            Sha256::new(),
        );
        let (mut totals, mut kept, mut warnings) = (Totals::default(), 0, BTreeSet::new());
        let blocks = self.experiment.config.blocks.iter();
        let doubts = Vec::from_iter(blocks.map(|block| Doubts::new(&block.request)));
        let price = |item: Item| self.price(&doubts[item.block], item, describe);
        map_in_order(self.experiment.items(), price, |mut graph| {
            digest.update(graph.fingerprint);
            for (row, price) in (graph.first_row..).zip(&graph.prices) {
                digest.update([u8::from(price.method == Method::Exact)]);
                digest.update(price.cost.to_le_bytes());
                totals.cost = totals.cost.saturating_add(price.cost);
                totals.rows += 1;
                kept += u64::from(price.is_kept);
                dealer.add(Load {
                    cost: if price.is_kept {
                        cost_when_kept(self.shard, price.cost)
                    } else {
                        price.cost
                    },
                    row,
                    graph: graph.graph,
                    splitting: price.splitting,
                });
            }
            totals.graphs += 1;
            warnings.extend(graph.warnings.drain(..));
            self.meter.finish_rows(graph.prices.len() as u64);
            observe(graph);
            Ok(())
        })?;
        totals.digest = hex(&digest.finalize());
        Ok(Planned {
            totals,
            schedule: dealer.finish(),
            kept,
            warnings,
        })
    }

    fn price(&self, doubts: &Doubts, item: Item, describe: bool) -> Result<PricedGraph> {
        let (block, start) = (&self.experiment.config.blocks[item.block], Instant::now());
        let mut warnings = item.content.warnings().to_vec();
        let input = item.content.load()?;
        let (fingerprint, loaded) = (input.matrix.fingerprint(), start.elapsed());
        warnings.extend(
            doubts
                .about(&input.matrix)
                .iter()
                .map(|doubt| Spelling::Key.message(doubt)),
        );
        let (mut poser, mut prices, mut tallies) =
            (Poser::new(&input.matrix), Vec::new(), Vec::new());
        for verb in &block.request.verbs {
            let refused = |error: Error| {
                Spelling::Key
                    .error(error)
                    .at(format!("{}: {verb:#}", input.origin))
            };
            let (method, cost, splitting, plan) = match verb.task() {
                Some(task) => {
                    let priced = block.settings().price(&mut poser, task).map_err(refused)?;
                    let splitting = if priced.may_stop_early() {
                        Splitting::Reluctantly
                    } else {
                        Splitting::Readily
                    };
                    let price = (
                        priced.method(),
                        priced.cost(),
                        splitting,
                        describe.then(|| priced.describe()),
                    );
                    tallies.push(priced);
                    price
                }
                None => {
                    // A question that cannot be posed is refused now too.
                    verb.question()
                        .map(|question| poser.pose(question))
                        .transpose()
                        .map_err(refused)?;
                    let guess = block.request.guess(verb, &input.matrix).map_err(refused)?;
                    (Method::Exact, guess.cost, Splitting::Never, None)
                }
            };
            let is_kept = (self.is_kept)(&WantedRow {
                block,
                input: &input,
                fingerprint,
                verb,
                method,
            });
            prices.push(Price {
                method,
                cost,
                plan: plan.unwrap_or_default(),
                is_kept,
                splitting,
            });
        }
        let spent = start.elapsed();
        let is_decided = self
            .experiment
            .decisions
            .put(item.graph, tallies, spent - loaded);
        self.experiment.thresholds.put(item.graph, poser);
        Ok(PricedGraph {
            block: item.block,
            input,
            prices,
            spent: [spent, if is_decided { loaded } else { spent }],
            graph: item.graph,
            first_row: item.first_row,
            fingerprint,
            warnings,
        })
    }
}
