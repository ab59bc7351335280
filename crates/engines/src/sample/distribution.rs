//! The distribution of a quantity over sampled signings, with intervals that all hold at once.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigInt;
use rayon::prelude::*;

use super::cost::per_value;
use super::design::Design;
use super::interval::{among_unknown, clopper_pearson};
use super::lanczos::{Iterated, VERDICT_ERROR};
use super::sampler::Estimate;
use super::stages::Stages;
use crate::budget::Budget;
use crate::classes::code;
use crate::classes::cost::{MAX_CORE_SECONDS, YEAR};
use crate::classes::decoder::ValueDecoder;
use crate::classes::draw::Signs;
use crate::classes::function::ClassFunction;
use crate::classes::variety;
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Forest, Matrix};
use crate::integer::ones;
use crate::prove::{
    self, BinCertifier, Block, Certifier, Criterion, Quantity, Query, Statistic, Value, signing,
};
use crate::routes;

/// Bins are found for up to this many samples together, so that each edge has enough to fill its lanes.
const BATCH: u64 = 1024;

/// For each key, the number of samples. A key is twice the code of a value, or 1 for no proof.
pub type Seen = BTreeMap<BigInt, u64>;

#[allow(clippy::large_enum_variant, reason = "never stored in bulk")]
enum SampleEvaluator {
    /// The ladder of proofs, for one sample at a time.
    Ladder,
    /// Nearly the same, but an invertible sample is known to have this code.
    Invertible(Certifier, BigInt),
    Bins(BinCertifier),
    Lanczos(Iterated),
}

/// A prepared sampled distribution: units fixed by the matrix, the quantity and the design alone.
pub struct DistributionSampler {
    /// The matrix that the function is asked of.
    matrix: Matrix,
    decoder: ValueDecoder,
    plain: ClassFunction,
    /// The same, without the edges of bins that need no look.
    function: ClassFunction,
    design: Design,
    signs: Signs,
    evaluator: SampleEvaluator,
    stages: Stages,
}

impl DistributionSampler {
    pub fn new(whole: &Matrix, quantity: &Quantity, design: &Design) -> Result<Self> {
        design.check()?;
        let (statistic, diagonal) = (quantity.statistic(), quantity.diagonal());
        if design.lanczos && !statistic.has_bins() {
            return Err(Error::input(format!(
                "`lanczos` estimates only `largest`, `smallest` and `radius`, not `{statistic}`"
            )));
        }
        let (decoder, plain, matrix) = ValueDecoder::new(whole, quantity, design.negative)?;
        let (seconds, looks) = (
            per_value(&matrix, statistic, design.lanczos),
            design.looks_for(decoder.bins()),
        );
        let most = looks[looks.len() - 1] as f64;
        if seconds.is_infinite() && statistic == Statistic::Frustration {
            return Err(Error::input(
                "the frustration index of a random signing of this graph cannot be proved in seconds; \
                 the command `frustration` bounds that of one signing",
            ));
        } else if most * seconds > MAX_CORE_SECONDS {
            return Err(Error::input(format!(
                "these samples of `{statistic}` would take about {:.1e} core-years; ask for fewer",
                most * seconds / YEAR
            )));
        }
        let mut function = plain.clone();
        if let ClassFunction::Bin(bins) = &mut function {
            bins.narrow(|threshold| threshold.settled(&matrix, diagonal));
        }
        let evaluator = SampleEvaluator::new(&matrix, &function, diagonal, design)?;
        if variety::is_too_great(&matrix, diagonal, &function, most) {
            return Err(variety::too_many_values());
        }
        let least = match statistic.has_bins() {
            true => ((2.0 / seconds) as u64).clamp(16, BATCH),
            false => ((2.0 / seconds) as u64).clamp(1, 4),
        };
        Ok(Self {
            signs: Signs::new(whole, diagonal, design.seed).with_probability(design.negative),
            stages: Stages::new(looks, seconds, least),
            design: *design,
            matrix,
            decoder,
            plain,
            function,
            evaluator,
        })
    }

    /// The number of units in all stages together.
    pub fn units(&self) -> u64 {
        self.stages.units()
    }

    /// The increasing unit counts after which stopping is considered. The last is [`Self::units`].
    pub fn stages(&self) -> &[u64] {
        &self.stages.ends
    }

    /// Equal for two samplers of one quantity only if each unit has the same signings and codes in both.
    pub fn digest(&self) -> String {
        let mut digest = self.stages.digest(&self.signs);
        digest.add(self.design.lanczos.into());
        digest.bytes(&self.matrix.fingerprint());
        if let ClassFunction::Spectrum(width) = self.function {
            digest.add(width as u128);
        }
        for edge in &self.decoder.edges {
            digest.bytes(edge.to_string().as_bytes());
        }
        digest.finish()
    }

    pub fn run(&self, unit: u64) -> Seen {
        self.seen(self.stages.samples(unit), |first, blocks| {
            self.codes(first, blocks)
        })
    }

    /// The same by plain exact arithmetic, which is dense and cubic in the order.
    pub fn run_plain(&self, unit: u64) -> Seen {
        self.seen(self.stages.samples(unit), |_, blocks| {
            let codes = |(words, wanted): &Block| {
                let signed = |sample| self.matrix.signed(&signing(words, sample));
                Vec::from_iter(ones(*wanted).map(|sample| self.plain.plainly(&signed(sample)).ok()))
            };
            blocks.iter().flat_map(codes).collect()
        })
    }

    fn seen(
        &self,
        samples: Range<u64>,
        codes: impl Fn(u64, &[Block]) -> Vec<Option<BigInt>>,
    ) -> Seen {
        let mut seen = Seen::new();
        for first in samples.clone().step_by(BATCH as usize) {
            crate::stop::check();
            let (batch, mut blocks) = (first..samples.end.min(first + BATCH), Vec::new());
            self.signs
                .for_each_block(batch, |words, wanted| blocks.push((words.to_vec(), wanted)));
            for code in codes(first / 64, &blocks) {
                *seen
                    .entry(code.map_or(1.into(), |code| code << 1))
                    .or_default() += 1;
            }
        }
        seen
    }

    /// For consecutive blocks, of which the `first` has this number.
    fn codes(&self, first: u64, blocks: &[Block]) -> Vec<Option<BigInt>> {
        let places = match &self.evaluator {
            SampleEvaluator::Bins(certifier) => certifier.places(blocks),
            SampleEvaluator::Lanczos(iterated) => {
                let places = |(block, (words, wanted)): (u64, &Block)| {
                    iterated.places(&self.matrix, block, words, *wanted)
                };
                (first..).zip(blocks).flat_map(places).collect()
            }
            _ => {
                return blocks
                    .iter()
                    .flat_map(|block| self.one_by_one(block))
                    .collect();
            }
        };
        places
            .into_iter()
            .map(|place| place.map(BigInt::from))
            .collect()
    }

    fn one_by_one(&self, (words, wanted): &Block) -> Vec<Option<BigInt>> {
        let known = match &self.evaluator {
            SampleEvaluator::Invertible(certifier, code) => {
                Some((certifier.verdicts(words, *wanted).holding(), code))
            }
            _ => None,
        };
        let code = |sample: usize| match known {
            Some((invertible, code)) if invertible >> sample & 1 == 1 => Some(code.clone()),
            _ => {
                let signed = self.matrix.signed(&signing(words, sample));
                self.function.value(&signed, &mut Budget::unlimited()).ok()
            }
        };
        ones(*wanted).map(code).collect()
    }

    /// The rows from what was `seen` in all units up to the end of `stage`, an index of the stages.
    ///
    /// The stages share the risk equally, and so do bins. Other values share it by their probability.
    pub fn rows(&self, stage: usize, seen: &Seen) -> Vec<(Value, Estimate)> {
        let (samples, undecided) = (
            self.stages.looks[stage],
            seen.get(&1.into()).copied().unwrap_or(0),
        );
        let risk = (1.0 - self.design.confidence) / self.stages.looks.len() as f64;
        let interval = |hits: u64| match self.decoder.bins() {
            Some(bins) => clopper_pearson(hits, samples, risk / bins as f64),
            None => among_unknown(hits, samples, risk),
        };
        let (proved, mut known) = (seen.iter().filter(|(key, _)| !key.bit(0)), BTreeMap::new());
        let rows = self
            .decoder
            .rows(proved.map(|(key, &hits)| (key >> 1, hits)));
        let verdict_error = if self.design.lanczos {
            VERDICT_ERROR
        } else {
            0.0
        };
        let row = |(value, hits): (Value, u64)| {
            let mut ends = |hits| *known.entry(hits).or_insert_with(|| interval(hits));
            let estimate = Estimate {
                hits,
                undecided,
                samples,
                low: (ends(hits).0 - verdict_error).max(0.0),
                high: (ends(hits + undecided).1 + verdict_error).min(1.0),
                verdict_error,
                certified: !self.design.lanczos && undecided == 0,
            };
            (value, estimate)
        };
        rows.into_iter().map(row).collect()
    }

    /// Whether sampling stops here: every interval is narrow enough, or the stage was the last.
    pub fn is_enough(&self, rows: &[(Value, Estimate)]) -> bool {
        rows.iter().all(|(_, estimate)| {
            self.stages.is_enough(
                estimate.samples,
                estimate.high - estimate.low,
                self.design.width,
            )
        })
    }

    /// Runs stage after stage on the current thread pool, until one is enough.
    pub fn complete(&self) -> Result<Vec<(Value, Estimate)>> {
        let merged = |mut left: Seen, mut right: Seen| {
            if left.len() < right.len() {
                std::mem::swap(&mut left, &mut right);
            }
            right
                .into_iter()
                .for_each(|(key, samples)| *left.entry(key).or_default() += samples);
            left
        };
        let (mut done, mut seen) = (0, Seen::new());
        let mut tables = self.stages().iter().enumerate().map(|(stage, &end)| {
            let units = (std::mem::replace(&mut done, end)..end).into_par_iter();
            let more = units.map(|unit| self.run(unit)).reduce(Seen::new, merged);
            seen = merged(std::mem::take(&mut seen), more);
            self.rows(stage, &seen)
        });
        let rows = tables.find(|rows| self.is_enough(rows));
        rows.filter(|rows| !rows.is_empty())
            .ok_or_else(|| Error::failure("no value could be proved: the matrix is too large"))
    }
}

impl SampleEvaluator {
    /// Fails where the proofs would not fit in memory.
    fn new(
        matrix: &Matrix,
        function: &ClassFunction,
        diagonal: Diagonal,
        design: &Design,
    ) -> Result<Self> {
        let (n, level) = (matrix.order(), crate::simd::level());
        let criterion = Criterion::Invertible;
        let certifier = || {
            Certifier::new(
                matrix,
                &Query {
                    criterion,
                    diagonal,
                },
                level,
            )
        };
        Ok(match function {
            ClassFunction::Bin(bins) if design.lanczos => {
                Self::Lanczos(Iterated::new(matrix, bins.clone(), diagonal, design.seed))
            }
            ClassFunction::Bin(bins) => {
                let certifier =
                    BinCertifier::new(matrix, bins, diagonal, level).expecting(design.most());
                certifier.check()?;
                Self::Bins(certifier)
            }
            ClassFunction::Rank if routes::FULL_RANK_SAMPLES.is_taken(true) => {
                Self::Invertible(certifier()?, n.into())
            }
            ClassFunction::Inertia
                if Forest::new(matrix).bipartite && routes::FULL_RANK_SAMPLES.is_taken(true) =>
            {
                Self::Invertible(certifier()?, code::of_inertia(n / 2, n / 2))
            }
            ClassFunction::Spectrum(_) if !prove::polynomial::fits(matrix) => {
                return Err(prove::cost::too_large(matrix, "`radius` needs much less"));
            }
            ClassFunction::Spectrum(_) => Self::Ladder,
            // The ladder eliminates what the certifier would, so it fits if that does.
            _ => certifier().map(|_| Self::Ladder)?,
        })
    }
}
