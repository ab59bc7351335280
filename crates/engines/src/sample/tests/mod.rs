//! Sampling at its limits, and Lanczos's verdicts against proved ones.

mod distribution;

use rand::RngExt;

use super::*;
use crate::graph::Diagonal;
use crate::prove::{Bound, Property, Query};
use crate::testing::{any_criterion, any_matrix, cases};

fn bound(text: &str) -> Bound {
    text.parse().unwrap()
}

#[test]
fn a_hub_and_many_components_take_linear_time() {
    let n = 20_001;
    let star = Matrix::from_edges(n, (1..n).map(|v| (0, v))).unwrap();
    let squares =
        Matrix::from_edges(n - 1, (0..n - 1).map(|v| (v, v / 4 * 4 + (v + 1) % 4))).unwrap();
    let hits = |matrix, question: Result<Question>| {
        sample(matrix, &question.unwrap(), &Design::new(8))
            .unwrap()
            .hits
    };
    assert_eq!(
        hits(
            &star,
            Question::with_bound(Property::Radius, bound("141.43"))
        ),
        8
    );
    assert_eq!(
        hits(
            &star,
            Question::with_bound(Property::Radius, bound("141.42"))
        ),
        0
    );
    assert_eq!(hits(&squares, Question::new(Property::Singular)), 8);
    assert_eq!(hits(&squares, Question::new(Property::Ramanujan)), 8);
}

#[test]
fn a_proof_too_large_for_memory_points_to_lanczos() {
    cases("too large", 1, |rng| {
        let matrix =
            Matrix::from_edges(50_000, crate::testing::matchings(rng, 50_000, 24)).unwrap();
        let error = sample(
            &matrix,
            &Question::new(Property::Ramanujan).unwrap(),
            &Design::new(1),
        )
        .unwrap_err();
        assert!(error.to_string().contains("--lanczos"), "{error}");
    });
}

#[test]
fn lanczos_gives_the_proved_hits_with_their_ties_and_a_wider_interval() {
    cases("lanczos", 200, |rng| {
        let (matrix, criterion) = (any_matrix(rng, 9, 16), any_criterion(rng));
        let query = Query {
            criterion,
            diagonal: [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)],
        };
        let [proved, iterated] = [false, true].map(|lanczos| {
            Sampler::new(
                &matrix,
                &query,
                &Design {
                    lanczos,
                    ..Design::new(70)
                },
            )
            .unwrap()
            .complete()
        });
        assert_eq!(
            (iterated.hits, iterated.undecided),
            (proved.hits, 0),
            "{query:?} {matrix:?}"
        );
        assert_eq!(iterated.low, (proved.low - iterated.verdict_error).max(0.0));
    });
}
