//! Holds a table of routes to its promise: each route meets each kind of question in a test.
//!
//! Each crate with routes compiles this file into its own tests.

#![allow(dead_code)]

use std::panic::{self, AssertUnwindSafe};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::graph::{Forest, Matrix};
use crate::route::{Asked, Log, Outcome, Route, Steering, steer};
use crate::testing::{bipartite, graph, looped, relabelled, weighted};

/// Every kind of question gets the first number of cases, and up to the second if a route is missing.
const CASES: (u64, u64) = (2, 150);

/// The steerings for each case.
const STEERINGS: usize = 8;

/// The kinds of matrix that routes tell apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Bipartite,
    OddCycles,
    Weighted,
    Looped,
    Disconnected,
}

impl Shape {
    pub const ALL: [Self; 5] = [
        Self::Bipartite,
        Self::OddCycles,
        Self::Weighted,
        Self::Looped,
        Self::Disconnected,
    ];

    /// A matrix of this shape with about `n` vertices and `m` edges, where `m ≥ n ≥ 6`.
    pub fn draw(self, rng: &mut ChaCha8Rng, n: usize, m: usize) -> Matrix {
        let mut connected = |make: fn(&mut ChaCha8Rng, usize, usize) -> Matrix, n, m| loop {
            let matrix = make(rng, n, m);
            let forest = Forest::new(&matrix);
            let is_as_asked = forest.bipartite == (self == Self::Bipartite)
                && (matrix.loops() > 0) == (self == Self::Looped);
            if forest.components.len() == 1 && is_as_asked {
                break matrix;
            }
        };
        let matrix = match self {
            Self::Bipartite => connected(bipartite, n, m),
            Self::OddCycles | Self::Weighted => connected(graph, n, m),
            Self::Looped => connected(looped, n, m),
            Self::Disconnected => {
                let (large, small) = (connected(graph, n, m), connected(graph, 4, 5));
                let moved = small.edges().map(|(u, v)| (n + u, n + v));
                Matrix::from_edges(n + 4, large.edges().chain(moved)).unwrap()
            }
        };
        let is_weighted = self == Self::Weighted || self == Self::Looped && rng.random();
        let matrix = match is_weighted {
            true => weighted(rng, &matrix, 3, 2),
            false => matrix,
        };
        relabelled(rng, &matrix)
    }
}

/// What one kind of question has yet to meet.
pub struct Coverage<'a> {
    routes: &'a [Route],
    missing: Log,
    rng: ChaCha8Rng,
}

impl Coverage<'_> {
    /// Runs `check`, which compares with the reference, under several random steerings. Each forces
    /// one route that is still missing.
    pub fn steer(&mut self, check: &(dyn Fn() + Sync)) {
        for _ in 0..STEERINGS {
            let rng = &mut self.rng;
            let aim = self
                .missing
                .get(rng.random_range(0..self.missing.len().max(1)));
            let mut steering = Steering::from_iter(aim.map(|&(name, _)| (name, true)));
            let aimed = self
                .routes
                .iter()
                .find(|route| aim.is_some_and(|aim| aim.0 == route.name));
            steering.extend(aimed.map_or(&[][..], |route| route.approach));
            let share = rng.random_range(0.2..1.0);
            for route in self.routes {
                if rng.random_bool(share) {
                    steering.push((route.name, rng.random()));
                }
            }
            let log = logged(steering, check);
            self.missing.retain(|pair| !log.contains(pair));
        }
    }
}

/// [`steer`], with rayon's work kept on the steered thread.
pub fn logged(steering: Steering, check: &(dyn Fn() + Sync)) -> Log {
    thread_local! {
        static POOL: rayon::ThreadPool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    }
    let run = || POOL.with(|pool| pool.install(|| steer(steering.clone(), &mut || check())));
    panic::catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| panic!("under {steering:?}"))
}

/// Draws cases of one `kind` of question until every route that is `asked` it has had each of its
/// outcomes, except where they `cannot_meet`. Fails if one never has.
pub fn meet_every_route(
    routes: &[Route],
    (asked, kind): (Asked, &str),
    cannot_meet: &dyn Fn(Route, Outcome) -> bool,
    case: &mut dyn FnMut(&mut ChaCha8Rng, &mut Coverage),
) {
    let stream = |number| crate::random::stream(number, &[b"routes", kind.as_bytes()]);
    let mut coverage = Coverage {
        routes,
        missing: Log::new(),
        rng: stream(CASES.1),
    };
    for &route in routes.iter().filter(|route| route.asked.contains(&asked)) {
        let due = route
            .outcomes
            .iter()
            .filter(|&&own| !cannot_meet(route, own));
        coverage.missing.extend(due.map(|&own| (route.name, own)));
    }
    for number in 0..CASES.1 {
        if number >= CASES.0 && coverage.missing.is_empty() {
            return;
        }
        case(&mut stream(number), &mut coverage);
    }
    panic!("{asked:?}, {kind} never met {:?}", coverage.missing);
}
