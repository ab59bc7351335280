//! Tests of the families: their structure, their distributions, and the graphs that a seed gives.

use std::collections::HashMap;

use super::point::Family;
use super::sweep::Sweep;
use super::value::Value;
use super::{biregular, catalogue, regular};
use crate::format;
use crate::graph::{Adjacency, CoverMatching, Forest, Matrix};
use crate::random;

fn member(spec: &str, instance: u64) -> Matrix {
    spec.parse::<Family>()
        .unwrap()
        .generate(1, instance)
        .unwrap()
}

fn points(sweep: Sweep) -> String {
    sweep
        .into_iter()
        .map(|family| family.parameters())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn named_graphs_have_their_orders_sizes_and_determinants() {
    for (spec, expected) in [
        ("petersen", (10, 15, 48)),
        ("heawood", (14, 21, -576)),
        ("complete:n=5", (5, 10, 4)),
        ("complete:n=0", (0, 0, 1)),
        ("all-ones:n=3", (3, 6, 0)),
        ("cycle:n=6", (6, 6, -4)),
        ("path:n=6", (6, 5, -1)),
        ("path:n=0", (0, 0, 1)),
        ("c4-union:k=3", (12, 12, 0)),
        ("complete-bipartite:a=2,b=3", (5, 6, 0)),
        ("grid:a=2,b=3", (6, 7, -1)),
        ("hypercube:d=3", (8, 12, 9)),
        ("generalized-petersen:n=4,k=1", (8, 12, 9)),
        ("circulant:n=6,jumps=[1,2,3,5]", (6, 15, -5)),
    ] {
        let graph = member(spec, 0);
        let determinant = crate::prove::plain::determinant(&graph)
            .to_string()
            .parse()
            .unwrap();
        assert_eq!(
            (graph.order(), graph.size(), determinant),
            expected,
            "{spec}"
        );
    }
}

#[test]
fn partition_matrices_differ_in_sign_alone() {
    for (name, on, off) in [
        ("partition", 1, 1),
        ("partition-nsd", -1, -1),
        ("partition-bounded", -1, 1),
    ] {
        let diagonal = [(0, 0, on), (1, 1, on), (2, 2, 13 * on), (3, 3, 2 * on)];
        let border = [(0, 2, 2 * off), (1, 2, 3 * off), (0, 3, off), (1, 3, off)];
        let expected = Matrix::from_integers(4, diagonal.into_iter().chain(border)).unwrap();
        assert_eq!(member(&format!("{name}:b=[2,3]"), 0), expected);
    }
}

/// Published results rest on these: a change here must come with a new name for the family.
#[test]
fn a_seed_gives_the_same_graphs_for_ever() {
    let pinned = [
        ("regular:n=12,d=3", "K?YCaOcDT_GS"),
        ("regular:n=12,d=8", "KlunM{~~NmNV"),
        ("regular:n=16,d=7", "ObW{HFZMOKkjowmBrREIT"),
        ("regular:n=12,d=2,connected=true", "KQH??KW??CoA"),
        ("regular-bipartite:n=16,d=3", "O????BCAoUF?HOs?[??k?"),
        (
            "regular-bipartite:n=24,d=6",
            "W???????????cVc\\MeA{GXUBGkEV??}O@kc?Nc?DDW?SZ??",
        ),
        ("gnp:n=12,p=0.3", "KGR[MRO`G_Tc"),
        ("gnm:n=12,m=14,connected=true", "KOPG??_ChiG@"),
        ("gnm:n=12,m=50", "Kzxvz{{[~|~U"),
        ("bipartite-gnp:a=6,b=6,p=1/3,matchable=true", "K??CJoWI?W?_"),
    ];
    assert_eq!(
        pinned.map(|(spec, _)| (spec, format::encode(&member(spec, 2)).unwrap())),
        pinned.map(|(spec, line)| (spec, line.into()))
    );
}

#[test]
fn the_stream_is_keyed_by_meaning_and_not_by_spelling() {
    let graph = member("gnp:n=30,p=0.5", 0);
    assert_eq!(member("gnp: p = 1/2, connected=false, n=3e1", 0), graph);
    assert_ne!(member("gnp:n=30,p=0.5", 1), graph);
    assert_ne!(
        "gnp:n=30,p=0.5"
            .parse::<Family>()
            .unwrap()
            .generate(2, 0)
            .unwrap(),
        graph
    );
}

#[test]
fn regular_graphs_exist_for_every_feasible_degree() {
    for n in (0..=18).chain([41, 64]) {
        for d in (0..n.max(1)).filter(|d| n * d % 2 == 0) {
            let graph = member(&format!("regular:n={n},d={d}"), 0);
            assert!(
                graph.is_simple_graph() && graph.degrees() == vec![d; n],
                "{n} {d}"
            );
        }
        for d in (0..=n / 2).filter(|_| n % 2 == 0) {
            let graph = member(&format!("regular-bipartite:n={n},d={d}"), 0);
            assert!(
                graph.edges().all(|(u, v)| u < n / 2 && v >= n / 2),
                "{n} {d}"
            );
            assert_eq!(graph.degrees(), vec![d; n]);
        }
    }
}

#[test]
fn biregular_graphs_exist_for_every_feasible_degree() {
    let small =
        (0..=9usize).flat_map(|a| (0..=9).flat_map(move |b| (0..=b).map(move |d| (a, b, d))));
    let unequal = [(3000, 6, 3), (6, 3000, 1500), (4000, 4, 1), (300, 400, 40)];
    for (a, b, d) in small
        .chain(unequal)
        .filter(|&(a, b, d)| (a * d).is_multiple_of(b))
    {
        let graph = member(&format!("biregular:a={a},b={b},d={d}"), 0);
        assert!(graph.edges().all(|(u, v)| u < a && v >= a), "{a} {b} {d}");
        assert_eq!(
            graph.degrees(),
            [vec![d; a], vec![a * d / b.max(1); b]].concat()
        );
    }
}

#[test]
fn a_mean_degree_names_an_edge_probability() {
    for (degree, p) in [
        ("n=11,degree=3", "n=11,p=0.3"),
        (
            "n=31,degree=2.5,connected=true",
            "n=31,p=1/12,connected=true",
        ),
        ("n=1,degree=0", "n=1,p=0"),
    ] {
        let family: Family = format!("gnp:{degree}").parse().unwrap();
        assert_eq!(family.parameters(), degree);
        assert_eq!(
            family.generate(1, 0).unwrap(),
            member(&format!("gnp:{p}"), 0)
        );
    }
}

/// Asserts that `draw` is uniform on `count` outcomes, by a χ² test at five standard deviations.
fn assert_uniform<T: Eq + std::hash::Hash>(count: usize, draw: impl FnMut(u64) -> T) {
    const EACH: f64 = 40.0;
    let mut seen: HashMap<T, f64> = HashMap::new();
    for outcome in (0..count as u64 * EACH as u64).map(draw) {
        *seen.entry(outcome).or_default() += 1.0;
    }
    assert_eq!(seen.len(), count);
    let statistic: f64 = seen.values().map(|x| (x - EACH) * (x - EACH) / EACH).sum();
    assert!(
        statistic < count as f64 + 5.0 * (2.0 * count as f64).sqrt(),
        "{statistic} on {count}"
    );
}

#[test]
fn labelled_graphs_are_equally_likely() {
    for (spec, count) in [
        ("regular:n=7,d=2", 465),
        ("regular:n=6,d=3", 70),
        ("regular:n=6,d=2,connected=true", 60),
        ("regular-bipartite:n=8,d=2", 90),
        ("regular-bipartite:n=8,d=2,connected=true", 72),
        ("biregular:a=6,b=3,d=2", 90),
        ("biregular:a=4,b=6,d=3", 1860),
        ("gnm:n=5,m=3", 120),
        ("gnm:n=5,m=8", 45),
        ("gnm:n=5,m=4,connected=true", 125),
        ("gnp:n=4,p=0.5", 64),
        ("bipartite-gnp:a=2,b=2,p=0.5,matchable=true", 7),
    ] {
        let family: Family = spec.parse().unwrap();
        assert_uniform(count, |instance| family.generate(1, instance).unwrap());
    }
}

#[test]
fn the_switch_chain_tends_to_uniform() {
    for (n, bipartite, count) in [(6, false, 70), (8, true, 90)] {
        let mut rng = random::stream(1, &[b"test", b"switch"]);
        assert_uniform(count, |_| {
            let mut edges = regular::relabelled_circulant(&mut rng, n, 2, bipartite);
            regular::switch(&mut rng, &mut edges, 30, bipartite);
            Matrix::from_edges(n, edges.iter().map(|&(u, v)| (u as usize, v as usize))).unwrap()
        });
    }
}

#[test]
fn the_biregular_chain_tends_to_uniform_and_forgets_its_start() {
    let mut rng = random::stream(1, &[b"test", b"biregular"]);
    assert_uniform(90, |_| {
        let mut edges = biregular::relabelled_blocks(&mut rng, 3, 6, 2);
        regular::switch(&mut rng, &mut edges, 30, true);
        edges.sort_unstable();
        edges
    });
    // The start has tens of thousands of squares; a uniform graph has about Poisson((d−1)²(e−1)²/4 = 110).
    let graph = member("biregular:a=6666,b=3333,d=4", 0);
    let adjacency = Adjacency::new(&graph);
    let squares = (0..6666).map(|u| {
        let reached = adjacency
            .neighbours(u)
            .flat_map(|v| adjacency.neighbours(v));
        let mut later: Vec<usize> = reached.filter(|&w| w > u).collect();
        later.sort_unstable();
        let runs = later.chunk_by(|v, w| v == w);
        runs.map(|run| run.len() * (run.len() - 1) / 2)
            .sum::<usize>()
    });
    assert!((65..160).contains(&squares.sum::<usize>()));
}

#[test]
fn the_switch_chain_forgets_the_triangles_it_starts_with() {
    // The circulant has 3n of them; a uniform graph has about Poisson((d−1)³/6 = 20.8).
    let graph = member("regular:n=20000,d=6", 0);
    let adjacency = Adjacency::new(&graph);
    let closing = |(u, v)| {
        adjacency
            .neighbours(u)
            .filter(|&w| w > v && graph.edge_between(v, w).is_some())
            .count()
    };
    assert!((5..45).contains(&graph.edges().map(closing).sum::<usize>()));
}

#[test]
fn independent_edges_come_at_their_rate() {
    assert_eq!(member("gnp:n=9,p=0", 0).size(), 0);
    assert_eq!(member("gnp:n=9,p=1", 0), member("complete:n=9", 0));
    assert_eq!(
        member("bipartite-gnp:a=2,b=5,p=1", 0),
        member("complete-bipartite:a=2,b=5", 0)
    );
    // The standard deviation is 224.
    assert!(member("gnp:n=1000000,p=1e-7", 0).size().abs_diff(50_000) < 1000);
}

#[test]
fn conditions_hold() {
    for instance in 0..20 {
        let graph = member("gnp:n=9,p=0.2,connected=true,matchable=true", instance);
        assert_eq!(Forest::new(&graph).components.len(), 1);
        assert_eq!(CoverMatching::new(&Adjacency::new(&graph)).deficiency(), 0);
    }
}

#[test]
fn sweeps_run_over_lists_and_ranges() {
    for (spec, expected) in [
        (
            "regular:d=[2,3],n={from=4,to=9,step=4}",
            "n=4,d=2 n=4,d=3 n=8,d=2 n=8,d=3",
        ),
        (
            "gnp:n=5,p={from=0.1,to=0.3,step=0.1}",
            "n=5,p=0.1 n=5,p=0.2 n=5,p=0.3",
        ),
        ("path:n=[1,{from=3,to=4}]", "n=1 n=3 n=4"),
        ("circulant:n=9,jumps=[1,2]", "n=9,jumps=[1,2]"),
        (
            "circulant:n=9,jumps=[[1],[1,2]]",
            "n=9,jumps=[1] n=9,jumps=[1,2]",
        ),
        ("partition:b={from=1,to=3}", "b=[1,2,3]"),
        ("grid:a=1,b=[2,3]", "a=1,b=2 a=1,b=3"),
    ] {
        assert_eq!(points(spec.parse().unwrap()), expected);
    }
    let block: HashMap<String, Value> =
        toml::from_str("n = { from = 4, to = 5 }\np = [0.1, '1/3']").unwrap();
    let sweep = Sweep::new("gnp", block.into_iter().collect()).unwrap();
    assert_eq!(points(sweep), "n=4,p=0.1 n=4,p=1/3 n=5,p=0.1 n=5,p=1/3");
}

#[test]
fn impossible_specs_are_refused_with_the_reason() {
    for (spec, reason) in [
        ("regullar:n=4,d=3", "did you mean `regular`?"),
        ("regular:n=4,d=3,conected=true", "did you mean `connected`?"),
        ("regular:n=4", "needs `d`"),
        ("regular:n=4,n=6,d=3", "given twice"),
        ("regular:n=[4,5],d=3", "regular:n=5,d=3: n·d is twice"),
        ("regular:n=4,d=4", "less than n"),
        (
            "regular:n=4,d=1,connected=true",
            "no such graph is connected",
        ),
        ("regular-bipartite:n=7,d=2", "must be even"),
        ("regular-bipartite:n=6,d=4", "at most n/2"),
        ("gnp:n=5,p=1.5", "from 0 to 1"),
        ("gnp:n=5", "needs `p` or `degree`"),
        ("gnp:n=5,p=0.5,degree=2", "not both"),
        (
            "gnp:n=5,degree=4.5",
            "gnp:n=5,degree=4.5: `degree` must be a number from 0 to n−1",
        ),
        ("biregular:a=5,b=4,d=3", "must be whole"),
        ("biregular:a=4,b=2,d=3", "at most b"),
        (
            "biregular:a=6,b=3,d=1,connected=true",
            "no such graph is connected",
        ),
        ("biregular:a=6,b=3,d=2,matchable=true", "a = b"),
        ("gnm:n=4,m=7", "at most n(n−1)/2"),
        ("gnm:n=5,m=3,matchable=true", "perfect 2-matching"),
        ("gnm:n=5,m=3,connected=1", "true or false"),
        ("bipartite-gnp:a=2,b=3,p=0.5,matchable=true", "a = b"),
        ("cycle:n=2", "at least 3"),
        ("cycle:n=-4", "whole number"),
        ("cycle:n=4,5", "key=value"),
        ("cycle:n=[4,4]", "listed twice"),
        ("cycle:n=[]", "empty"),
        ("cycle:n={from=5,to=4}", "empty"),
        ("cycle:n={from=3,to=1e12}", "limit of 1000000 values"),
        (
            "grid:a={from=1,to=2000},b={from=1,to=2000}",
            "limit of 1000000 values",
        ),
        ("circulant:n=5,jumps=[5]", "from 1 to n−1"),
        ("generalized-petersen:n=6,k=3", "less than n/2"),
        ("petersen:n=3", "takes no keys"),
        ("partition:b=[1,-2]", "0 or more"),
        ("complete:n=100000", "limit of 50000000 edges"),
        ("hypercube:d=200", "limit of 20000000 vertices"),
        ("path:n=1e10", "limit of 20000000 vertices"),
    ] {
        let error = spec.parse::<Sweep>().unwrap_err().to_string();
        assert!(error.contains(reason), "{spec}: {error}");
    }
}

#[test]
fn every_family_builds_and_is_documented() {
    let page = include_str!("../../../../docs/families.md");
    for entry in catalogue::ENTRIES {
        let value = |key| match key {
            "n" => 8,
            "p" => 1,
            _ => 2,
        };
        let given = entry
            .keys
            .iter()
            .map(|&key| (key.into(), Value::Integer(value(key))));
        let family = Sweep::new(entry.name, given.collect())
            .unwrap()
            .into_iter()
            .next()
            .unwrap();
        assert!(family.generate(1, 0).unwrap().size() > 0, "{family}");
        assert!(page.contains(&format!("`{}`", entry.name)), "{family}");
    }
}
