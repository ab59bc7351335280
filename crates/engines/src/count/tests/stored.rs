//! Tallies that are finished without their plan.

use std::collections::HashSet;

use num_bigint::BigUint;
use signings_formats::format::decode;

use super::counts_of;
use super::forced::for_each_function;
use crate::classes::testing::any_quantity;
use crate::count::{Asked, Engine, Plan, Recipe, Tally};
use crate::prove::{Bound, Property, Quantity, Question, Statistic};
use crate::testing::{any_matrix, cases};

#[test]
fn tallies_without_a_recipe_give_what_their_release_gave() {
    for line in include_str!("tallies.txt").lines().skip(1) {
        let [graph, topic, bounds, entries, expected] = Vec::from_iter(line.split(" | "))[..]
        else {
            panic!("{line}");
        };
        let matrix = decode(graph, None).unwrap();
        let bounds = Vec::<Bound>::from_iter(bounds.split_whitespace().flat_map(str::parse));
        let (quantity, query);
        let asked = if let Some(statistic) = topic.strip_prefix("all ") {
            let plain = Quantity::new(statistic.parse().unwrap());
            quantity = plain.clone().with_bins(bounds).unwrap_or(plain);
            Asked::Frequencies(&quantity)
        } else {
            let question = Question::from_options(topic.parse().unwrap(), bounds.first(), None);
            query = question.unwrap().pose(&matrix).unwrap();
            Asked::Count(&query)
        };
        let expected = Vec::<BigUint>::from_iter(expected.split(' ').flat_map(str::parse));
        for scale in [1u32, 6] {
            let mut tally = Tally::default();
            for entry in entries
                .split(' ')
                .map(|entry| Vec::from_iter(entry.split(':')))
            {
                let classes = entry[2].parse::<BigUint>().unwrap() * scale;
                tally.add(
                    entry[0].parse().unwrap(),
                    entry[1].parse().unwrap(),
                    classes,
                );
            }
            let recipe = Recipe::infer(&matrix, asked, Engine::Auto, &tally).expect(line);
            assert_eq!(
                counts_of(recipe.finish(&tally).unwrap()),
                expected,
                "{line}"
            );
            let (factor, value, _) = tally.iter().last().unwrap();
            tally.add(factor, value.clone(), 1u32.into());
            assert_eq!(Recipe::infer(&matrix, asked, Engine::Auto, &tally), None);
        }
    }
}

#[test]
fn a_recipe_survives_its_text() {
    let check = |plan: Plan| {
        let job = plan.prepare().unwrap();
        let text = job.recipe().to_string();
        assert_eq!(text.parse().as_ref(), Ok(job.recipe()), "{text}");
        assert!(
            text.replace("recipe 1", "recipe 2")
                .parse::<Recipe>()
                .is_err()
        );
        assert!(text.replace("signs", "sign").parse::<Recipe>().is_err());
    };
    cases("recipes", 20, |rng| {
        let matrix = any_matrix(rng, 9, 12);
        for_each_function(rng, &matrix, |plan| check(plan(Engine::Auto)));
        for statistic in Statistic::ALL.into_iter().filter(|_| matrix.order() > 0) {
            for quantity in [any_quantity(rng, statistic), Quantity::new(statistic)] {
                check(Plan::frequencies(&matrix, &quantity, Engine::Auto).unwrap());
            }
        }
    });
}

#[test]
fn digests_tell_splits_apart_and_ignore_the_vector_level() {
    let mut seen = HashSet::new();
    for (family, bound) in [("complete:n=9", "sqrt(28)"), ("complete:n=8", "sqrt(24)")] {
        let matrix = family.parse::<crate::family::Family>().unwrap();
        let matrix = matrix.generate(1, 0).unwrap();
        let question = Question::with_bound(Property::Radius, bound.parse().unwrap()).unwrap();
        let query = question.pose(&matrix).unwrap();
        for engine in [Engine::Auto, Engine::NoSymmetry, Engine::Reference] {
            let digests = crate::simd::test_levels().into_iter().map(|level| {
                let job = Plan::count(&matrix, &query, engine).prepare_on(level);
                job.unwrap().digest()
            });
            let digests = HashSet::<String>::from_iter(digests);
            assert_eq!(digests.len(), 1);
            seen.extend(digests);
        }
    }
    assert!(seen.len() >= 5, "{seen:?}");
}
