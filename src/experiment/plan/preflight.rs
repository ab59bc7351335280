//! The pass before any work: reads and prices every row, so that a bad graph or a hopeless count is
//! refused at the start, and the shards and the time left are known. Memory is flat in the rows.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::shard::{Dealer, Load, Schedule, Shard};
use super::source::{Experiment, Item};
use crate::error::Result;
use crate::experiment::config::Block;
use crate::experiment::digest::hex;
use crate::format::Origin;
use crate::graph::Matrix;
use crate::request::parallel::{Meter, map_in_order};
use crate::request::pose::Poser;
use crate::request::price::ROW_COST;
use crate::request::{Method, Task};

/// The whole experiment, the same for every shard.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    pub graphs: u64,
    /// A distribution counts as one row.
    pub rows: u64,
    /// Modelled microseconds.
    pub cost: u64,
    /// SHA-256 of each graph, method and cost: it differs if a build would divide the work otherwise.
    pub digest: String,
}

/// A row, with the method that this build would answer it by.
pub struct WantedRow<'a> {
    pub block: &'a Block,
    pub origin: &'a Origin,
    pub matrix: &'a Matrix,
    pub fingerprint: [u8; 32],
    pub task: &'a Task,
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
    /// Of the readers of the inputs.
    pub warnings: BTreeSet<String>,
}

/// A graph with its tasks priced.
struct PricedGraph {
    block: usize,
    origin: Origin,
    prices: Vec<Price>,
    graph: u64,
    first_row: u64,
    fingerprint: [u8; 32],
    warnings: Vec<String>,
}

struct Price {
    method: Method,
    /// Modelled microseconds.
    cost: u64,
    /// Empty unless asked for.
    plan: String,
    may_stop_early: bool,
    is_kept: bool,
}

/// What a row that earlier work answers counts for. Shards may have different earlier work at hand
/// and must agree on the division, so for them it keeps its cost.
pub fn cost_when_kept(shard: Option<Shard>, cost: u64) -> u64 {
    if shard.is_some() { cost } else { ROW_COST }
}

impl Preflight<'_> {
    pub fn plan(&self) -> Result<Planned> {
        self.observe(false, |_| Ok(()))
    }

    /// Counts the rows and the cost of a schedule that was not made from this build's costs.
    pub fn price_schedule(&self, shard: Shard, schedule: &mut Schedule) -> Result<()> {
        (schedule.rows, schedule.cost) = (0, 0);
        let planned = self.observe(false, |graph| {
            for (row, price) in (graph.first_row..).zip(&graph.prices) {
                if let Some(stride) = schedule.stride(shard, graph.graph, row) {
                    schedule.rows += 1;
                    schedule.cost = schedule.cost.saturating_add(stride.share(price.cost));
                }
            }
            Ok(())
        });
        planned.map(drop)
    }

    /// `observe` sees each graph in order, with its plans in words if `describe`.
    fn observe(
        &self,
        describe: bool,
        mut observe: impl FnMut(PricedGraph) -> Result<()> + Send,
    ) -> Result<Planned> {
        let (mut dealer, mut digest) = (
            Dealer::new(self.shard.unwrap_or(Shard::ONLY)),
            Sha256::new(),
        );
        let (mut totals, mut kept, mut warnings) = (Totals::default(), 0, BTreeSet::new());
        let price = |item| self.price(item, describe);
        map_in_order(self.experiment.items(), price, |mut graph| {
            digest.update(graph.fingerprint);
            for (row, price) in (graph.first_row..).zip(&graph.prices) {
                let Price {
                    method,
                    cost,
                    may_stop_early,
                    is_kept,
                    ..
                } = *price;
                digest.update([u8::from(method == Method::Exact)]);
                digest.update(cost.to_le_bytes());
                totals.cost = totals.cost.saturating_add(cost);
                totals.rows += 1;
                kept += u64::from(is_kept);
                let cost = if is_kept {
                    cost_when_kept(self.shard, cost)
                } else {
                    cost
                };
                dealer.add(Load {
                    cost,
                    row,
                    graph: graph.graph,
                    may_stop_early,
                });
            }
            totals.graphs += 1;
            warnings.extend(graph.warnings.drain(..));
            self.meter.finish_rows(graph.prices.len() as u64);
            observe(graph)
        })?;
        totals.digest = hex(&digest.finalize());
        Ok(Planned {
            totals,
            schedule: dealer.finish(),
            kept,
            warnings,
        })
    }

    fn price(&self, item: Item, describe: bool) -> Result<PricedGraph> {
        let block = &self.experiment.config.blocks[item.block];
        let warnings = item.content.warnings().to_vec();
        let (origin, matrix) = item.content.load()?;
        let fingerprint = matrix.fingerprint();
        let mut poser = Poser::new(&matrix);
        let prices = block.tasks.iter().map(|task| {
            let priced = block.settings.price(&mut poser, task);
            let priced = priced.map_err(|error| error.at(format!("{origin}: {task:#}")))?;
            let method = priced.method();
            let asked = WantedRow {
                block,
                origin: &origin,
                matrix: &matrix,
                fingerprint,
                task,
                method,
            };
            Ok(Price {
                method,
                cost: priced.cost(),
                plan: if describe {
                    priced.describe()
                } else {
                    String::new()
                },
                may_stop_early: priced.may_stop_early(),
                is_kept: (self.is_kept)(&asked),
            })
        });
        let prices = prices.collect::<Result<_>>()?;
        self.experiment.thresholds.put(item.graph, poser);
        Ok(PricedGraph {
            block: item.block,
            prices,
            origin,
            graph: item.graph,
            first_row: item.first_row,
            fingerprint,
            warnings,
        })
    }

    /// The plan in steps, for a dry run. Rows that are kept are in none.
    pub fn outline(&self, mut emit: impl FnMut(Step) -> Result<()> + Send) -> Result<Planned> {
        let (mut steps, mut block): (Vec<Step>, _) = (Vec::new(), 0);
        let mut flush = |steps: &mut Vec<Step>| {
            steps
                .drain(..)
                .filter(|step| step.exact + step.sampled > 0)
                .try_for_each(&mut emit)
        };
        let planned = self.observe(true, |graph| {
            let source = match graph.origin {
                Origin::Family {
                    name, parameters, ..
                } => Origin::Family {
                    name,
                    parameters,
                    instance: 0,
                }
                .to_string(),
                Origin::File { path, .. } => path,
            };
            if block != graph.block || steps.first().is_none_or(|step| step.source != source) {
                flush(&mut steps)?;
                block = graph.block;
                let start = |task| Step::new(&source, task);
                steps.extend(self.experiment.config.blocks[block].tasks.iter().map(start));
            }
            for (step, price) in steps.iter_mut().zip(graph.prices) {
                if !price.is_kept {
                    step.add(price);
                }
            }
            Ok(())
        })?;
        flush(&mut steps).map(|()| planned)
    }
}

/// One task on the graphs of one family and parameters, or of one file.
pub struct Step {
    pub source: String,
    pub task: Task,
    pub exact: u64,
    pub sampled: u64,
    /// Modelled microseconds.
    pub cost: u64,
    /// The plan of the costliest row.
    pub costliest: String,
    greatest_cost: u64,
}

impl Step {
    fn new(source: &str, task: &Task) -> Self {
        Self {
            source: source.to_owned(),
            task: task.clone(),
            exact: 0,
            sampled: 0,
            cost: 0,
            costliest: String::new(),
            greatest_cost: 0,
        }
    }

    fn add(&mut self, price: Price) {
        self.exact += u64::from(price.method == Method::Exact);
        self.sampled += u64::from(price.method == Method::Sample);
        self.cost = self.cost.saturating_add(price.cost);
        if price.cost > self.greatest_cost {
            (self.greatest_cost, self.costliest) = (price.cost, price.plan);
        }
    }
}
