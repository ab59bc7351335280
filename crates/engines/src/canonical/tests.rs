use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::testing::{any_matrix, cases, graph, relabelled, weighted};

fn disguised(rng: &mut ChaCha8Rng, matrix: &Matrix) -> Matrix {
    let sides = Vec::from_iter((0..matrix.order()).map(|_| rng.random::<bool>()));
    let cut = Vec::from_iter(matrix.edges().map(|(u, v)| sides[u] != sides[v]));
    relabelled(rng, &matrix.signed(&cut))
}

/// The renumberings of `a` that some switching turns into `b`, by trying all of both.
fn isomorphisms(a: &Matrix, b: &Matrix, order: &mut Vec<usize>) -> u32 {
    let n = a.order();
    if order.len() == n {
        let moved = a.induced(order);
        let cut = |sides: u32| {
            Vec::from_iter(
                moved
                    .edges()
                    .map(|(u, v)| (sides >> u ^ sides >> v) & 1 == 1),
            )
        };
        return (moved.edges().eq(b.edges())
            && (0..1 << n).any(|sides| moved.signed(&cut(sides)) == *b))
        .into();
    }
    let mut count = 0;
    for v in 0..n {
        if !order.contains(&v) {
            order.push(v);
            count += isomorphisms(a, b, order);
            order.pop();
        }
    }
    count
}

#[test]
fn forms_groups_and_negatives_agree_with_brute_force() {
    cases("canonical", 400, |rng| {
        let support = any_matrix(rng, 6, 16);
        let signs = Vec::from_iter((0..support.size()).map(|_| rng.random_ratio(1, 4)));
        let signed = support.signed(&signs);
        let own = canonical(&signed);
        let count = |other: &Matrix| isomorphisms(&signed, other, &mut Vec::new());
        assert!(count(&own.matrix) > 0, "{signed:?}");
        assert_eq!(own.automorphisms, count(&signed).into(), "{signed:?}");
        assert_eq!(
            own.sign_symmetric,
            count(&signed.negated()) > 0,
            "{signed:?}"
        );
        assert_eq!(canonical(&disguised(rng, &signed)), own, "{signed:?}");
    });
}

/// The symmetric conference matrix of a prime that is 1 modulo 4, or else the skew one.
fn paley(q: usize) -> impl Fn(usize, usize) -> i64 {
    let is_square = Vec::from_iter((0..q).map(|x| (1..q).any(|y| y * y % q == x)));
    move |u, v| match () {
        () if u == v => 0,
        () if u == q => 1,
        () if v == q => 2 - q as i64 % 4,
        () => 2 * i64::from(is_square[(u + q - v) % q]) - 1,
    }
}

fn symmetric(n: usize, entry: impl Fn(usize, usize) -> i64) -> Matrix {
    let pairs = (0..n).flat_map(|u| (u..n).map(move |v| (u, v)));
    Matrix::from_integers(n, pairs.map(|(u, v)| (u, v, entry(u, v)))).unwrap()
}

fn bipartite(n: usize, entry: impl Fn(usize, usize) -> i64) -> Matrix {
    symmetric(
        2 * n,
        |u, v| if u < n && v >= n { entry(u, v - n) } else { 0 },
    )
}

/// Matrices that take each path, with the orders of their groups where those are known.
fn specimens() -> Vec<(Matrix, Option<u128>)> {
    let (skew, rng) = (paley(23), &mut crate::random::stream(1, &[b"canonical"]));
    let walsh = |u: usize, v: usize| 1 - 2 * i64::from((u & v).count_ones() % 2);
    let scrambled = |u: usize, v: usize| ((u * u * 31 + v * v * v * 17 + u * v * 7) % 101) as i64;
    let cube =
        |u: usize, v: usize| i64::from((u ^ v).is_power_of_two()) * walsh(u, (u ^ v).max(1) - 1);
    let sparse = graph(rng, 300, 330);
    vec![
        // PSL(2, 29); PSL(2, 23) with the transposition; AGL(4, 2) with the translations of the columns, and that.
        (symmetric(30, paley(29)), Some(12_180)),
        (
            bipartite(24, |u, v| skew(u, v) + i64::from(u == v)),
            Some(2 * 6072),
        ),
        (bipartite(16, walsh), Some(2 * 16 * 16 * 20_160)),
        (symmetric(16, walsh), None),
        (symmetric(64, cube), Some(64 * 720)),
        (
            symmetric(20, |u, v| i64::from(u != v)),
            Some((1..=20).product()),
        ),
        (
            symmetric(30, |u, v| i64::from(u < 2 && v >= 2)),
            Some(2 * (1..=28).product::<u128>()),
        ),
        (symmetric(70, |u, v| scrambled(u, v) % 2 * 2 - 1), None),
        (symmetric(40, |u, v| scrambled(u, v) % 5 - 2), None),
        (
            symmetric(90, |u, v| {
                i64::from(scrambled(u, v) == 1) - i64::from(scrambled(u, v) == 2)
            }),
            None,
        ),
        (weighted(rng, &sparse, 2, 3), None),
    ]
}

#[test]
fn large_and_regular_matrices_have_one_form_and_their_known_groups() {
    let rng = &mut crate::random::stream(2, &[b"canonical"]);
    for (at, (matrix, group)) in specimens().into_iter().enumerate() {
        let own = canonical(&matrix);
        assert!(
            group.is_none_or(|group| own.automorphisms == group.into()),
            "{at}: {}",
            own.automorphisms
        );
        assert_eq!(canonical(&disguised(rng, &matrix)), own, "{at}");
        assert_eq!(canonical(&own.matrix), own, "{at}");
    }
}

/// Users have stored these forms. If this fails, undo the change: never pin new values.
#[test]
fn forms_are_those_of_every_release() {
    let word = |matrix: &Matrix| {
        u32::from_be_bytes(
            *canonical(matrix)
                .matrix
                .fingerprint()
                .first_chunk()
                .unwrap(),
        )
    };
    let large = Vec::from_iter(specimens()[..10].iter().map(|(matrix, _)| word(matrix)));
    // Every matrix of order 4 with entries 0 and ±1, and a spread of those of orders 5 to 12.
    let nth = |n: usize, number: u128| {
        symmetric(n, |u, v| {
            (number / 3u128.pow((v * (v + 1) / 2 + u) as u32) % 3) as i64 - 1
        })
    };
    let spread = (0..4000).map(|k| nth(5 + k as usize % 8, crate::classes::cube::scattered(k)));
    let all = (0..3u128.pow(10))
        .map(|number| nth(4, number))
        .chain(spread);
    let small = all.fold(0u32, |sum, matrix| {
        sum.wrapping_mul(31).wrapping_add(word(&matrix))
    });
    #[rustfmt::skip]
    let pinned = [
        684_288_764, 1_185_341_001, 1_458_497_240, 160_777_133, 2_759_067_466,
        965_544_929, 77_575_268, 4_028_008_481, 822_933_091, 606_237_395,
    ];
    assert_eq!((large, small), (pinned.into(), 3_924_638_011));
}
