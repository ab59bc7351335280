//! Sampled distributions against their samples one by one, and the guarantee of their intervals.

use num_rational::Ratio;
use rand::RngExt;

use crate::classes::decoder::ValueDecoder;
use crate::classes::draw::{FAIR, Signs};
use crate::classes::function::ClassFunction;
use crate::classes::testing::{any_quantity, tabulated};
use crate::graph::Matrix;
use crate::integer::ones;
use crate::prove::{BinCertifier, Property, Quantity, Question, Statistic, Value, signing};
use crate::sample::distribution::DistributionSampler;
use crate::sample::interval::among_unknown;
use crate::sample::{Design, sample, sample_frequencies};
use crate::simd::test_levels;
use crate::testing::{any_matrix, bipartite, cases, graph};

#[test]
fn every_statistic_tabulates_the_signings_that_are_drawn() {
    cases("survey", 16, |rng| {
        let matrix = any_matrix(rng, 9, 16);
        for statistic in Statistic::ALL.into_iter().filter(|_| matrix.order() > 0) {
            let quantity = any_quantity(rng, statistic);
            let design = Design {
                seed: rng.random(),
                negative: Ratio::new(1, rng.random_range(2..4)),
                ..Design::new(70)
            };
            let mut drawn = Vec::new();
            let signs = Signs::new(&matrix, quantity.diagonal(), design.seed);
            signs
                .with_probability(design.negative)
                .for_each_block(0..70, |words, wanted| {
                    drawn.extend(ones(wanted).map(|sample| matrix.signed(&signing(words, sample))));
                });
            let sampler = DistributionSampler::new(&matrix, &quantity, &design).unwrap();
            let rows = sampler.complete().unwrap().into_iter();
            let found = Vec::from_iter(rows.map(|(value, estimate)| (value, estimate.hits)));
            assert_eq!(
                found,
                tabulated(drawn.into_iter(), &quantity),
                "{matrix:?} {quantity:?}"
            );
            assert_eq!(sampler.run(0), sampler.run_plain(0));
        }
    });
}

#[test]
fn bins_are_located_on_every_level() {
    cases("located", 10, |rng| {
        let matrix = any_matrix(rng, 12, 24);
        let statistic =
            [Statistic::Largest, Statistic::Smallest, Statistic::Radius][rng.random_range(0..3)];
        let quantity = any_quantity(rng, statistic);
        let Ok((_, ClassFunction::Bin(bins), matrix)) = ValueDecoder::new(&matrix, &quantity, FAIR)
        else {
            return assert_eq!(matrix.order(), 0);
        };
        let signs = Signs::new(&matrix, quantity.diagonal(), 1);
        signs.for_each_block(3..40, |words, wanted| {
            let place = |sample| {
                ClassFunction::Bin(bins.clone()).plainly(&matrix.signed(&signing(words, sample)))
            };
            let expected =
                Vec::from_iter(ones(wanted).map(|sample| place(sample).unwrap().try_into().ok()));
            for level in test_levels() {
                let certifier = BinCertifier::new(&matrix, &bins, quantity.diagonal(), level);
                assert_eq!(certifier.places(&[(words.to_vec(), wanted)]), expected);
            }
        });
    });
}

#[test]
fn bins_add_up_to_the_hits_of_a_sample() {
    cases("cumulative samples", 1, |rng| {
        for (matrix, lanczos) in [
            (graph(rng, 90, 150), false),
            (bipartite(rng, 90, 150), true),
        ] {
            let design = Design {
                lanczos,
                ..Design::new(24)
            };
            let rows =
                sample_frequencies(&matrix, &Quantity::new(Statistic::Radius), &design).unwrap();
            assert!(
                rows.iter()
                    .filter(|(_, estimate)| estimate.hits > 0)
                    .count()
                    >= 4
            );
            let mut below = 0;
            for (value, estimate) in &rows {
                below += estimate.hits;
                assert_eq!(estimate.certified, !lanczos);
                if let Value::Bin {
                    high: Some(high), ..
                } = value
                {
                    let question =
                        Question::from_options(Property::Radius, Some(high), None).unwrap();
                    assert_eq!(
                        below,
                        sample(&matrix, &question, &Design::new(24)).unwrap().hits
                    );
                }
            }
        }
    });
}

#[test]
fn a_width_is_asked_of_every_row_and_lanczos_only_of_bins() {
    let square = Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]).unwrap();
    let mut design = Design {
        width: Some(0.15),
        ..Design::new(1 << 40)
    };
    for statistic in [Statistic::Rank, Statistic::Largest] {
        for (_, estimate) in
            sample_frequencies(&square, &Quantity::new(statistic), &design).unwrap()
        {
            assert!(estimate.high - estimate.low <= 0.15 && estimate.samples < 2000);
        }
    }
    design.lanczos = true;
    let refusal = sample_frequencies(&square, &Quantity::new(Statistic::Rank), &design);
    assert!(refusal.unwrap_err().to_string().contains("lanczos"));
}

/// The chance that a value of probability p is seen and its interval misses is at most p times the risk.
#[test]
fn a_value_risks_no_more_than_its_share() {
    for n in [1, 2, 10, 60] {
        let intervals = Vec::from_iter((1..=n).map(|k| among_unknown(k, n, 0.1)));
        for p in (1..400).map(|step| 0.97f64.powi(step)).chain([1e-12]) {
            let (mut chance, mut missed) = ((1.0 - p).powi(n as i32), 0.0);
            for (k, (low, high)) in (1..).zip(&intervals) {
                chance *= (n + 1 - k) as f64 / k as f64 * p / (1.0 - p);
                missed += if (*low..=*high).contains(&p) {
                    0.0
                } else {
                    chance
                };
            }
            assert!(missed <= 0.1 * p, "{n} samples at {p}: {missed}");
        }
    }
    let (low, high) = among_unknown(5000, 10_000, 0.05);
    assert!(0.488 < low && high < 0.512);
}
