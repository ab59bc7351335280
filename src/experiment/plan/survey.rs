//! The pass before any work: reads and prices every row, so that a bad graph or a hopeless count is
//! refused at the start, and the shards and the time left are known. Memory is flat in the rows.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::shard::{Dealer, Load, Schedule, Shard};
use super::source::{Experiment, Item};
use crate::error::Result;
use crate::experiment::config::{Method, Task};
use crate::experiment::digest::hex;
use crate::experiment::parallel::{Meter, map_in_order};
use crate::format::Origin;

/// The whole experiment, the same for every shard.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    pub graphs: u64,
    /// A distribution counts as one row.
    pub rows: u64,
    /// Modelled microseconds.
    pub cost: u64,
    /// SHA-256 of each graph, method and cost: it differs if a build would divide the work otherwise.
    pub digest: String,
}

/// A graph with its tasks priced.
pub struct Surveyed {
    block: usize,
    origin: Origin,
    prices: Vec<Price>,
    graph: u64,
    first_row: u64,
    fingerprint: [u8; 32],
}

struct Price {
    method: Method,
    /// Modelled microseconds.
    cost: u64,
    /// Empty unless asked for.
    plan: String,
    may_stop_early: bool,
}

/// `observe` sees each graph in order, with its plans in words if `describe`.
pub fn survey(
    experiment: &Experiment,
    shard: Shard,
    meter: &Meter,
    describe: bool,
    mut observe: impl FnMut(Surveyed) -> Result<()> + Send,
) -> Result<(Totals, Schedule)> {
    let price = |item: Item| {
        let block = &experiment.config.blocks[item.block];
        let (origin, matrix) = item.content.load()?;
        let prices = block.tasks.iter().map(|task| {
            let priced = block.settings.price(&matrix, task);
            let priced = priced.map_err(|error| error.at(format!("{origin}: {task}")))?;
            Ok(Price {
                method: priced.method(),
                cost: priced.cost(),
                plan: if describe {
                    priced.describe()
                } else {
                    String::new()
                },
                may_stop_early: priced.may_stop_early(),
            })
        });
        Ok(Surveyed {
            block: item.block,
            prices: prices.collect::<Result<_>>()?,
            origin,
            graph: item.graph,
            first_row: item.first_row,
            fingerprint: matrix.fingerprint(),
        })
    };
    let (mut dealer, mut digest) = (Dealer::new(shard), Sha256::new());
    let mut totals = Totals {
        graphs: 0,
        rows: 0,
        cost: 0,
        digest: String::new(),
    };
    map_in_order(experiment.items(), price, |surveyed| {
        digest.update(surveyed.fingerprint);
        for (row, price) in (surveyed.first_row..).zip(&surveyed.prices) {
            let Price {
                method,
                cost,
                may_stop_early,
                ..
            } = *price;
            digest.update([u8::from(method == Method::Exact)]);
            digest.update(cost.to_le_bytes());
            dealer.add(Load {
                cost,
                row,
                graph: surveyed.graph,
                may_stop_early,
            });
            totals.cost = totals.cost.saturating_add(cost);
            totals.rows += 1;
        }
        totals.graphs += 1;
        meter.finish_rows(surveyed.prices.len() as u64);
        observe(surveyed)
    })?;
    totals.digest = hex(&digest.finalize());
    Ok((totals, dealer.finish()))
}

/// One task on the graphs of one family and parameters, or of one file.
#[derive(Default)]
pub struct Step {
    pub source: String,
    pub task: String,
    pub exact: u64,
    pub sampled: u64,
    /// Modelled microseconds.
    pub cost: u64,
    /// The plan of the costliest row.
    pub costliest: String,
    greatest_cost: u64,
}

/// The survey in steps, for a dry run.
pub fn outline(
    experiment: &Experiment,
    shard: Option<Shard>,
    meter: &Meter,
    mut emit: impl FnMut(Step) -> Result<()> + Send,
) -> Result<(Totals, Schedule)> {
    let (mut steps, mut block): (Vec<Step>, _) = (Vec::new(), 0);
    let planned = survey(
        experiment,
        shard.unwrap_or(Shard::ONLY),
        meter,
        true,
        |surveyed| {
            let source = match surveyed.origin {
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
            if block != surveyed.block || steps.first().is_none_or(|step| step.source != source) {
                steps.drain(..).try_for_each(&mut emit)?;
                block = surveyed.block;
                let start = |task: &Task| Step {
                    source: source.clone(),
                    task: task.to_string(),
                    ..Step::default()
                };
                steps.extend(experiment.config.blocks[block].tasks.iter().map(start));
            }
            for (step, price) in steps.iter_mut().zip(surveyed.prices) {
                step.exact += u64::from(price.method == Method::Exact);
                step.sampled += u64::from(price.method == Method::Sample);
                step.cost = step.cost.saturating_add(price.cost);
                if price.cost > step.greatest_cost {
                    (step.greatest_cost, step.costliest) = (price.cost, price.plan);
                }
            }
            Ok(())
        },
    )?;
    steps.into_iter().try_for_each(emit).map(|()| planned)
}
