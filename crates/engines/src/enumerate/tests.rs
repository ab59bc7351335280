//! Every method against orbits found by brute force, and large cases against Burnside's lemma.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use num_bigint::BigUint;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::isomorphism::{self, Method};
use super::listing::{UpTo, Wanted, enumerate};
use super::sieve::ListSieve;
use super::stream::{Found, Opener};
use super::switching;
use crate::classes::cycle_space::{CycleSpace, Span, free_edges, rank};
use crate::classes::function::Verdict;
use crate::classes::symmetry::automorphisms::Automorphisms;
use crate::classes::symmetry::skeleton::{Palette, Skeleton};
use crate::family::Family;
use crate::graph::{Diagonal, Forest, Matrix, Part};
use crate::kernels::augment::chain::Chain;
use crate::prove::{Property, Query, Question, plain};
use crate::testing::{any_criterion, any_matrix, cases, relabelled, subdivided};

fn named(spec: &str) -> Matrix {
    spec.parse::<Family>().unwrap().generate(1, 0).unwrap()
}

fn entries(matrix: &Matrix, shift: usize) -> Vec<(usize, usize, num_rational::BigRational)> {
    matrix
        .edges()
        .map(|(u, v)| (u + shift, v + shift, matrix.entry(u, v)))
        .collect()
}

fn union(parts: &[Matrix]) -> Matrix {
    let (mut order, mut all) = (0, Vec::new());
    for part in parts {
        all.extend(entries(part, order));
        order += part.order();
    }
    Matrix::from_entries(order, all).unwrap()
}

/// `matrix` with one more vertex, joined to all others.
fn cone(matrix: &Matrix) -> Matrix {
    let n = matrix.order();
    let spokes = (0..n).map(|v| (v, n, num_traits::One::one()));
    Matrix::from_entries(n + 1, entries(matrix, 0).into_iter().chain(spokes)).unwrap()
}

fn any_diagonal(rng: &mut ChaCha8Rng) -> Diagonal {
    [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)]
}

/// A small matrix that often has twins, equal components or equal branches.
fn symmetric_matrix(rng: &mut ChaCha8Rng) -> Matrix {
    let part = any_matrix(rng, 4, 6);
    let pair = union(&[relabelled(rng, &part), part]);
    let small = any_matrix(rng, 2, 3);
    let matrix = match rng.random_range(0..6) {
        0 => pair,
        1 => cone(&pair),
        2 => union(&[small.clone(), small.clone(), small, any_matrix(rng, 3, 4)]),
        3 => cone(&cone(&union(&[small.clone(), small]))),
        4 => cone(&any_matrix(rng, 5, 7)),
        _ => any_matrix(rng, 7, 12),
    };
    let is_small = rank(&matrix, Diagonal::Signed) <= 9;
    if is_small {
        relabelled(rng, &matrix)
    } else {
        symmetric_matrix(rng)
    }
}

/// Every automorphism, by trying each image for each vertex.
fn automorphisms(matrix: &Matrix) -> Vec<Vec<usize>> {
    let n = matrix.order();
    let entry = |u, v| {
        matrix
            .edge_between(u, v)
            .and_then(|edge| matrix.small_numerator(edge))
    };
    (0..n).fold(vec![Vec::new()], |starts, v| {
        let fits = |g: &Vec<usize>| {
            !g[..v].contains(&g[v]) && (0..=v).all(|u| entry(u, v) == entry(g[u], g[v]))
        };
        let longer = starts
            .iter()
            .flat_map(|g| (0..n).map(move |image| [&g[..], &[image]].concat()));
        longer.filter(fits).collect()
    })
}

/// The action of a group on the switching classes, with nothing clever in it.
struct Action {
    space: CycleSpace,
    /// For each element, the image of each basis vector.
    maps: Vec<Vec<u128>>,
}

impl Action {
    fn new(matrix: &Matrix, diagonal: Diagonal, group: &[Vec<usize>]) -> Self {
        let space = CycleSpace::new(matrix, diagonal, |_| true);
        let map = |g: &Vec<usize>| {
            let ends = space.chords.iter().map(|&chord| matrix.edge(chord));
            ends.map(|(u, v)| space.vectors[matrix.edge_between(g[u], g[v]).unwrap()])
                .collect()
        };
        Self {
            maps: group.iter().map(map).collect(),
            space,
        }
    }

    fn least(&self, class: u128) -> u128 {
        let image =
            |map: &Vec<u128>| crate::integer::ones(class).fold(0, |sum, bit| sum ^ map[bit]);
        self.maps.iter().map(image).min().unwrap()
    }

    fn class(&self, negative: &[bool]) -> u128 {
        let vectors = self.space.vectors.iter().zip(negative);
        vectors.fold(0, |sum, (vector, &negative)| {
            sum ^ (vector * u128::from(negative))
        })
    }

    /// The mean number of classes that an element fixes (Burnside).
    fn orbits(&self) -> BigUint {
        let fixed = |map: &Vec<u128>| {
            let moved = map.iter().enumerate().map(|(bit, image)| image ^ 1 << bit);
            BigUint::from(1u32) << (map.len() - Span::default().gain(moved))
        };
        self.maps.iter().map(fixed).sum::<BigUint>() / self.maps.len()
    }
}

/// Asserts that each of the `lists` has one member of each orbit that meets `query`, with its size.
fn check(
    matrix: &Matrix,
    diagonal: Diagonal,
    group: &[Vec<usize>],
    query: Option<&Query>,
    lists: &[Opener],
) {
    let (action, free) = (
        Action::new(matrix, diagonal, group),
        free_edges(matrix, diagonal),
    );
    let mut expected = BTreeMap::<u128, BigUint>::new();
    for class in 0..1 << free.len() {
        *expected.entry(action.least(class)).or_default() += 1u32;
    }
    expected.retain(|&class, _| {
        let signed = matrix.signed(&switching::signing(class, &free, matrix.size()));
        query.is_none_or(|query| plain::holds(&signed, &query.criterion).unwrap())
    });
    for list in lists {
        let row = |found: Found| {
            assert_eq!(found.verdict, Verdict::Holds);
            (action.least(action.class(&found.negative)), found.size)
        };
        let mut found: Vec<_> = list().flatten().map(row).collect();
        found.sort();
        assert_eq!(
            found,
            Vec::from_iter(expected.clone()),
            "{matrix:?} {diagonal} {query:?}"
        );
    }
}

fn any_query(rng: &mut ChaCha8Rng, diagonal: Diagonal) -> Option<Query> {
    let criterion = any_criterion(rng);
    rng.random::<bool>().then_some(Query {
        criterion,
        diagonal,
    })
}

/// The sieve and growth, for a connected matrix with a symmetry.
fn both_methods(matrix: &Matrix, diagonal: Diagonal) -> Option<[Method; 2]> {
    let skeleton = (rank(matrix, diagonal) > 0)
        .then(|| Skeleton::new(matrix, diagonal, &mut Palette::default()))?;
    let group = Some(Automorphisms::of(&skeleton)).filter(|group| group.order > 1.0)?;
    let elements = group.elements();
    assert_eq!(elements.len() as f64, group.order);
    let sieve = ListSieve::new(matrix, diagonal, &skeleton, &elements);
    Some([
        Method::Sieve(Arc::new(sieve)),
        Method::Growth(Arc::new(Chain::new(skeleton, false))),
    ])
}

#[test]
fn each_orbit_comes_once_with_its_size() {
    cases("orbits", 400, |rng| {
        let diagonal = any_diagonal(rng);
        let matrix = symmetric_matrix(rng).made_positive(diagonal == Diagonal::Signed);
        let query = any_query(rng, diagonal);
        let (query, identity) = (query.as_ref(), [Vec::from_iter(0..matrix.order())]);
        check(
            &matrix,
            diagonal,
            &identity,
            query,
            &[switching::list(&matrix, diagonal, query)],
        );
        if matrix
            .degrees()
            .iter()
            .filter(|&&degree| degree < 2)
            .count()
            <= 6
        {
            let mut lists = vec![isomorphism::list(&matrix, diagonal, query)];
            if Part::components(&matrix).len() == 1 {
                let methods = both_methods(&matrix, diagonal).into_iter().flatten();
                lists.extend(methods.map(|method| method.list(&matrix, diagonal, query)));
            }
            check(&matrix, diagonal, &automorphisms(&matrix), query, &lists);
        }
    });
}

#[test]
fn both_methods_agree_with_burnside() {
    let squares = cone(&named("c4-union:k=2"));
    let mut graphs = vec![
        cone(&squares),
        cone(&union(&vec![named("complete:n=2"); 4])),
        squares,
    ];
    graphs.extend(
        [
            "complete:n=7",
            "all-ones:n=5",
            "complete-bipartite:a=3,b=5",
            "complete-bipartite:a=4,b=4",
            "circulant:n=8,jumps=[1,2,3]",
            "circulant:n=13,jumps=[1,5]",
            "generalized-petersen:n=10,k=3",
            "heawood",
            "hypercube:d=4",
            "grid:a=4,b=4",
        ]
        .map(named),
    );
    cases("burnside", 1, |rng| {
        graphs.push(subdivided(rng, &named("complete:n=6"), 2));
        for graph in &graphs {
            let expected = Action::new(graph, Diagonal::Signed, &automorphisms(graph)).orbits();
            let graph = relabelled(rng, graph);
            for method in both_methods(&graph, Diagonal::Signed).unwrap() {
                let found: Vec<Found> = method.list(&graph, Diagonal::Signed, None)()
                    .flatten()
                    .collect();
                assert_eq!(BigUint::from(found.len()), expected, "{graph:?}");
                let total: BigUint = found.iter().map(|found| &found.size).sum();
                assert_eq!(total, BigUint::from(1u32) << rank(&graph, Diagonal::Signed));
            }
        }
    });
}

#[test]
fn isomorphic_graphs_get_one_canonical_order() {
    // Refinement alone cannot tell the cycles of these apart, nor the vertices of a regular graph.
    let cycles = [
        "cycle:n=3",
        "cycle:n=6",
        "cycle:n=3",
        "cycle:n=4",
        "cycle:n=6",
        "cycle:n=8",
    ]
    .map(named);
    let specs = [
        "regular:n=30,d=3",
        "regular:n=12,d=4",
        "petersen",
        "hypercube:d=6",
        "generalized-petersen:n=24,k=5",
    ];
    let graphs = [cone(&union(&cycles))].into_iter().chain(specs.map(named));
    let orders = graphs.map(|graph| {
        let mut forms = HashMap::new();
        cases("canonical", 8, |rng| {
            let skeleton = Skeleton::new(
                &relabelled(rng, &graph),
                Diagonal::Fixed,
                &mut Palette::default(),
            );
            let group = Automorphisms::of(&skeleton);
            forms.insert(
                skeleton.reordered(&group.canonical).written(),
                group.order as usize,
            );
        });
        assert_eq!(forms.len(), 1);
        forms.into_values().sum()
    });
    let [thirty, twelve] = [specs[0], specs[1]].map(|spec| {
        let graph = named(spec);
        automorphisms(&graph.induced(&Forest::new(&graph).components[0])).len()
    });
    assert_eq!(
        Vec::<usize>::from_iter(orders),
        [72 * 288 * 8 * 16, thirty, twelve, 120, 46080, 288]
    );
}

#[test]
fn sizes_add_up_to_the_count_and_signings_have_the_property() {
    cases("sizes", 150, |rng| {
        let matrix = if rng.random() {
            symmetric_matrix(rng)
        } else {
            any_matrix(rng, 8, 14)
        };
        let bound = ["2", "sqrt(5)", "3", "matching"][rng.random_range(0..4)]
            .parse()
            .unwrap();
        let property = Property::ALL[rng.random_range(0..Property::ALL.len())];
        let question =
            Question::from_options(property, Some(&bound), Some(any_diagonal(rng))).unwrap();
        let question = question.with_strict(rng.random());
        let Ok(expected) = crate::count::count(&matrix, &question) else {
            return;
        };
        let ways = [UpTo::Isomorphism, UpTo::Switching, UpTo::Nothing];
        for up_to in ways
            .into_iter()
            .take(if matrix.size() <= 11 { 3 } else { 2 })
        {
            let classes =
                Vec::from_iter(enumerate(&matrix, up_to, &Wanted::With(question.clone())).unwrap());
            let total: BigUint = classes.iter().map(|class| &class.signings).sum();
            assert_eq!(total, expected.count, "{matrix:?} {question:?} {up_to}");
            let distinct = std::collections::HashSet::<_>::from_iter(
                classes.iter().map(|class| &class.negative),
            );
            assert_eq!(distinct.len(), classes.len());
            for class in classes.iter().step_by(classes.len() / 4 + 1) {
                assert!(question.holds(&matrix.signed(&class.negative)));
            }
        }
    });
}

fn sizes(matrix: &Matrix, most: usize) -> Vec<BigUint> {
    let listing = enumerate(matrix, UpTo::Isomorphism, &Wanted::All(Diagonal::Signed)).unwrap();
    listing.take(most).map(|class| class.signings).collect()
}

#[test]
fn huge_groups_give_their_few_classes() {
    let pendants = (4..3000).map(|v| (v % 4, v));
    let hairy = Matrix::from_edges(4000, named("complete:n=4").edges().chain(pendants)).unwrap();
    for (graph, classes) in [
        (named("complete-bipartite:a=1,b=5000"), 1),
        (named("complete-bipartite:a=2,b=140"), 71),
        (named("c4-union:k=140"), 141),
        (cone(&union(&vec![named("complete:n=2"); 20])), 21),
        (named("cycle:n=5000"), 2),
        (hairy, 3),
    ] {
        let sizes = sizes(&graph, usize::MAX);
        assert_eq!(sizes.len(), classes);
        assert_eq!(
            sizes.iter().sum::<BigUint>(),
            BigUint::from(1u32) << graph.size()
        );
    }
}

#[test]
fn long_lists_start_at_once() {
    // The balanced class comes first, and then those that differ from it in one edge.
    for (spec, edges) in [
        ("complete:n=40", 780u32),
        ("complete-bipartite:a=15,b=15", 225),
        ("hypercube:d=7", 448),
        ("circulant:n=140,jumps=[1,2]", 140),
    ] {
        let graph = named(spec);
        let (sizes, switchings) = (
            sizes(&graph, 20),
            BigUint::from(1u32) << (graph.order() - 1),
        );
        assert_eq!((sizes.len(), &sizes[0]), (20, &switchings));
        assert!(sizes.contains(&(switchings * edges)), "{spec}");
    }
}

#[test]
fn a_common_property_is_met_at_once_under_a_huge_group() {
    let question = Question::new(Property::Ramanujan).unwrap();
    for graph in ["complete:n=30", "complete-bipartite:a=14,b=14"].map(named) {
        let listing =
            enumerate(&graph, UpTo::Isomorphism, &Wanted::With(question.clone())).unwrap();
        let holding = listing
            .take(3)
            .filter(|class| question.holds(&graph.signed(&class.negative)));
        assert_eq!(holding.count(), 3);
    }
}

#[test]
fn a_long_list_of_one_component_is_made_again() {
    // Each class of the larger component takes 20 kB, so only a few hundred of its 1024 are kept.
    let tail = (5..20_000).map(|v| (v, v + 1));
    let long = Matrix::from_edges(20_001, named("complete:n=6").edges().chain(tail)).unwrap();
    let rigid = Matrix::from_integers(
        long.order(),
        long.edges().zip(1..).map(|((u, v), x)| (u, v, x)),
    )
    .unwrap();
    let matrix = union(&[named("cycle:n=3"), rigid]);
    let listing = enumerate(&matrix, UpTo::Isomorphism, &Wanted::All(Diagonal::Signed)).unwrap();
    let starts: Vec<Vec<bool>> = listing.map(|class| class.negative[..18].to_vec()).collect();
    assert_eq!(
        (
            starts.len(),
            std::collections::HashSet::<_>::from_iter(&starts).len()
        ),
        (2048, 2048)
    );
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    let ramanujan = Wanted::With(Question::new(Property::Ramanujan).unwrap());
    for spec in ["complete:n=8", "generalized-petersen:n=13,k=2"] {
        for (up_to, wanted) in [
            (UpTo::Isomorphism, &ramanujan),
            (UpTo::Switching, &ramanujan),
            (UpTo::Isomorphism, &Wanted::All(Diagonal::Fixed)),
        ] {
            let [one, five] = [1, 5].map(|threads| {
                let listing = enumerate(&named(spec), up_to, wanted).unwrap();
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .unwrap();
                pool.install(move || Vec::from_iter(listing.take(20_000)))
            });
            assert!(one.len() > 50 && one == five, "{spec}");
        }
    }
}
