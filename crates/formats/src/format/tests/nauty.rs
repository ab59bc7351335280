//! The corners of graph6 and sparse6.

use super::read;
use crate::format::read::nauty::decode;
use crate::format::write::nauty::{encode, graph6, sparse6};
use crate::graph::Matrix;

fn graph(order: usize, edges: &[(usize, usize)]) -> Matrix {
    Matrix::from_edges(order, edges.iter().copied()).unwrap()
}

#[test]
fn writes_the_examples_of_the_specification() {
    assert_eq!(graph6(&graph(5, &[(0, 2), (0, 4), (1, 3), (3, 4)])), "DQc");
    assert_eq!(
        sparse6(&graph(7, &[(0, 1), (0, 2), (1, 2), (5, 6)])),
        ":Fa@x^"
    );
    assert_eq!(sparse6(&graph(12_345, &[])), ":~B?x");
}

#[test]
fn the_order_takes_one_four_or_eight_characters() {
    for (order, start) in [
        (0, ":?"),
        (1, ":@"),
        (62, ":}"),
        (63, ":~??~"),
        (258_047, ":~}~~"),
        (258_048, ":~~???~??"),
    ] {
        assert_eq!(sparse6(&graph(order, &[])), start);
        assert_eq!(decode(start, None).unwrap().order(), order);
    }
}

#[test]
fn every_order_reads_back_with_its_last_vertex_isolated_or_not() {
    // Orders 28 and 60 start with a bracket, and 63 with the escape.
    for n in 0..=130usize {
        for used in [n, n.saturating_sub(1)] {
            let path = Matrix::from_edges(n, (1..used).map(|v| (v - 1, v))).unwrap();
            for line in [graph6(&path), sparse6(&path)] {
                assert_eq!(read(&line, "").unwrap()[0].matrix, path, "{line}");
            }
        }
    }
}

#[test]
fn padding_never_spells_a_loop() {
    assert_eq!(sparse6(&graph(2, &[(0, 0)])), ":AF");
    assert_eq!(sparse6(&graph(4, &[(0, 1), (0, 2), (1, 2)])), ":CcJ");
    for n in [1usize, 2, 4, 8, 16, 32] {
        let last = n.saturating_sub(4)..n;
        let pairs: Vec<_> = last.flat_map(|u| (u..n).map(move |v| (u, v))).collect();
        for subset in 0..1u32 << pairs.len() {
            let edges = pairs
                .iter()
                .enumerate()
                .filter(|(bit, _)| subset >> bit & 1 == 1);
            let matrix = Matrix::from_edges(n, edges.map(|(_, &edge)| edge)).unwrap();
            assert_eq!(decode(&sparse6(&matrix), None).unwrap(), matrix);
        }
    }
}

#[test]
fn sparse6_is_for_loops_and_large_sparse_graphs() {
    let family = |spec: &str| spec.parse::<crate::family::Family>().unwrap();
    let encoded = |spec| encode(&family(spec).generate(1, 0).unwrap());
    for (spec, is_sparse) in [
        ("cycle:n=100", false),
        ("cycle:n=101", true),
        ("complete:n=101", false),
        ("all-ones:n=2", true),
    ] {
        assert_eq!(encoded(spec).unwrap().starts_with(':'), is_sparse, "{spec}");
    }
    assert_eq!(encoded("path:n=1").unwrap(), "@");
    assert_eq!(encoded("partition:b=[1,2]"), None);
}
