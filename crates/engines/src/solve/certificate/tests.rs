//! Each answer has a certificate unless it ties. The checker in Python reads them, in its own tests.

use rand::RngExt;

use super::*;
use crate::coverage::logged;
use crate::graph::Diagonal;
use crate::prove::{Criterion, Query};
use crate::solve::{Answer, Effort, find_posed};
use crate::testing::{any_criterion, any_matrix, cases};

#[test]
fn every_no_has_a_whole_tree_unless_it_ties_and_a_regrown_tree_is_the_same() {
    let mut trees = 0;
    cases("certificates", 600, |rng| {
        let (matrix, criterion, effort) = (
            any_matrix(rng, 8, 13),
            any_criterion(rng),
            Effort::default(),
        );
        let Criterion::Within(threshold) = criterion.clone() else {
            return;
        };
        let query = Query {
            criterion,
            diagonal: [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)],
        };
        let finding = find_posed(&matrix, &query, &effort).unwrap();
        let text = || {
            let mut file = Vec::new();
            certify_posed(&matrix, &query, &finding, &effort)?.write(&mut file)?;
            crate::error::Result::<_>::Ok(String::from_utf8(file).unwrap())
        };
        let Ok(kept) = text() else {
            let is_rational = threshold
                .t
                .as_surd()
                .is_some_and(|(_, radicand)| radicand.bits() <= 1);
            let mut loose = query.clone();
            loose.criterion = Criterion::Within(crate::prove::Threshold {
                strict: false,
                ..threshold
            });
            let ties = find_posed(&matrix, &loose, &effort).unwrap().answer == Answer::Yes;
            return assert!(ties && !is_rational, "{query:?} {matrix:?}");
        };
        if finding.answer == Answer::No {
            trees += 1;
            assert_eq!(
                kept.matches("\"vector\"").count(),
                kept.matches("\"split\"").count() + 1
            );
            logged(vec![("REGROWN", true)], &|| {
                assert_eq!(text().unwrap(), kept)
            });
        }
    });
    assert!(trees > 100, "{trees}");
}
