//! The canonical form of a connected matrix, from that of its 2-lift.
//!
//! Two signed graphs are switching isomorphic exactly when their 2-lifts are isomorphic by a map
//! that keeps the fibres. The lift has the vertices `2v` and `2v + 1` over each `v`.

use std::collections::HashMap;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};

use super::colours::Colours;
use crate::classes::symmetry::canonical::{DisjointSets, Symmetry};
use crate::classes::symmetry::partition::Coloured;
use crate::graph::{Adjacency, Forest, Matrix};

/// The form, and the order of the group.
pub fn form(signed: &Matrix) -> (Matrix, BigUint) {
    // Each entry becomes the rank of its magnitude, counted from 1, with its sign.
    let magnitudes = Vec::from_iter((0..signed.size()).map(|edge| signed.numerator(edge).abs()));
    let with_sign = |(edge, rank): (usize, u32)| match signed.is_negative(edge) {
        true => -1 - i64::from(rank),
        false => 1 + i64::from(rank),
    };
    let entries = ranks::<BigInt>(&magnitudes).into_iter().enumerate();
    let entries = Vec::from_iter(entries.map(with_sign));

    let sets = twins(signed, &entries);
    let symmetry = Symmetry::of(&lift(signed, &entries, &sets), 0);
    let (mut order, mut is_placed) = (Vec::new(), vec![false; sets.len()]);
    for set in symmetry.canonical.iter().map(|&v| v as usize / 2) {
        if !std::mem::replace(&mut is_placed[set], true) {
            order.extend(&sets[set]);
        }
    }
    // The breadth-first forest from vertex 0, which takes neighbours in increasing order, is made positive.
    let renumbered = signed.induced(&order);
    let normal =
        Forest::new(&renumbered).normal_signing(&renumbered, |e| renumbered.is_negative(e));

    let exchanges = sets.iter().flat_map(|set| 2..=set.len());
    let factors = exchanges.chain(orbit_sizes(&symmetry)).map(BigUint::from);
    // Only the exchange within all fibres moves no vertex.
    let group = product(&Vec::from_iter(factors)) / 2u32;
    (renumbered.made_positive(true).signed(&normal), group)
}

/// The place of each key among the distinct ones.
fn ranks<K: Ord>(keys: &[K]) -> Vec<u32> {
    let mut distinct = Vec::from_iter(keys);
    distinct.sort_unstable();
    distinct.dedup();
    let rank = |key| distinct.partition_point(|&other| other < key) as u32;
    keys.iter().map(rank).collect()
}

/// The sets of vertices with one diagonal entry, whose rows are otherwise equal or opposite. The
/// search takes each as one vertex, since it would need a level for every leaf of a star.
fn twins(signed: &Matrix, entries: &[i64]) -> Vec<Vec<usize>> {
    let adjacency = Adjacency::new(signed);
    let (mut sets, mut known) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for v in 0..signed.order() {
        let links = adjacency.arcs(v).filter(|&(u, _)| u != v);
        let sign = (links.clone().next()).map_or(1, |(_, edge)| entries[edge].signum());
        let row = Vec::from_iter(links.map(|(u, edge)| (u, sign * entries[edge])));
        let own = signed.edge_between(v, v).map(|edge| entries[edge]);
        let set = *known.entry((own, row)).or_insert(sets.len());
        sets.resize(sets.len().max(set + 1), Vec::new());
        sets[set].push(v);
    }
    sets
}

/// The lift of the first vertices of the sets, with all that is known to tell them apart.
fn lift(signed: &Matrix, entries: &[i64], sets: &[Vec<usize>]) -> Coloured {
    let n = sets.len();
    let mut place = vec![None; signed.order()];
    (0..n).for_each(|set| place[sets[set][0]] = Some(set));
    let kept =
        (signed.edges().zip(entries)).filter_map(|((u, v), &x)| Some((place[u]?, place[v]?, x)));
    let kept = Vec::from_iter(kept);
    let colours = Colours::new(n, &kept);

    let mut vertices = Vec::from_iter((0..n).map(|v| (sets[v].len(), 0, colours.of_vertex(v))));
    let mut links = Vec::new();
    for &(u, v, entry) in &kept {
        match u == v {
            true => vertices[u].1 = entry,
            false => links.push((u, v, entry)),
        }
    }
    // A pair without an edge is joined on both sheets.
    let is_apart = |&(u, v): &(usize, usize)| signed.edge_between(sets[u][0], sets[v][0]).is_none();
    links.extend(colours.pairs().filter(is_apart).map(|(u, v)| (u, v, 0)));
    let key = |&(u, v, entry): &(usize, usize, i64)| (0, entry.abs(), colours.of_pair(u, v));
    let keys = Vec::from_iter(links.iter().map(key));

    // The edge within a fibre has the colour 0.
    let mut arcs = Vec::from_iter((0..2 * n as u32).map(|v| vec![(v ^ 1, 0)]));
    for (&(u, v, entry), colour) in links.iter().zip(ranks(&keys)) {
        for (from, to) in [(0, 0), (1, 1), (0, 1), (1, 0)] {
            if entry == 0 || (entry < 0) == (from != to) {
                arcs[2 * u + from].push(((2 * v + to) as u32, colour + 1));
                arcs[2 * v + to].push(((2 * u + from) as u32, colour + 1));
            }
        }
    }
    arcs.iter_mut().for_each(|own| own.sort_unstable());
    let colours = ranks(&vertices).into_iter().flat_map(|colour| [colour; 2]);
    Coloured {
        colours: colours.collect(),
        arcs,
    }
}

/// The orbit of each vertex of the base under the stabiliser of those before it.
fn orbit_sizes(symmetry: &Symmetry) -> Vec<usize> {
    let (n, base) = (symmetry.canonical.len(), &symmetry.base);
    let mut level = vec![base.len(); n];
    (0..base.len()).for_each(|at| level[base[at] as usize] = at);
    let mut by_level = vec![Vec::new(); base.len() + 1];
    for moves in &symmetry.generators {
        let first = moves.iter().map(|&(v, _)| level[v as usize]).min();
        by_level[first.unwrap_or(base.len())].extend(moves);
    }
    let (mut orbits, mut sizes) = (DisjointSets::new(n), vec![1; n]);
    let size = |(&v, moves): (&u32, &Vec<(u32, u32)>)| {
        for &(from, to) in moves {
            let (a, b) = (orbits.least(from), orbits.least(to));
            if a != b {
                sizes[a.min(b) as usize] += sizes[a.max(b) as usize];
                orbits.join(&[(a, b)]);
            }
        }
        sizes[orbits.least(v) as usize]
    };
    base.iter().zip(&by_level).rev().map(size).collect()
}

/// By halves, since a large forest has a group of a million digits.
pub fn product(factors: &[BigUint]) -> BigUint {
    match factors {
        [] => BigUint::one(),
        [only] => only.clone(),
        _ => product(&factors[..factors.len() / 2]) * product(&factors[factors.len() / 2..]),
    }
}
