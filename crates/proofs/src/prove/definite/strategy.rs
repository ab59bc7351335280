//! What to try on a docket, and in what order. Nothing here can make a verdict, or spoil one.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use crate::algebra::cholesky::fronts::Factoriser;
use crate::algebra::lanes::{ALL, LANES, Lanes};
use crate::graph::Adjacency;
use crate::integer::ones;
use crate::prove::checker::{Checker, Docket, Precision, Side, Vectors};
use crate::prove::estimator::Estimator;
use crate::prove::group::Group;
use crate::prove::rounded::Rounded;
use crate::prove::routes::{
    FRONTS_IN_DOUBLES, FRONTS_IN_SINGLES, LANES_IN_DOUBLES, LANES_IN_SINGLES, LAST_SCREEN, PIVOT,
    RAISED_PIVOT, SCREEN, SMALL_FACTOR, SWEEPS,
};
use crate::route::Outcome::{Fails, Holds};
use crate::route::Route;

/// At the Ramanujan bound, Lanczos's iteration refutes about this share of the signings on each side.
const REFUTED: f64 = 0.14;
const EFFORT: f64 = 9.0;

/// Fewer open signings than this would leave most lanes of a small factor idle.
const MANY_OPEN: u32 = 16;

/// The passes of Gauss and Seidel that may improve the vector from a pivot.
const MAX_SWEEPS: usize = 6;

/// For a small factor: single precision, then double, then the vector from a pivot that failed.
pub fn in_lanes(checker: &Checker, docket: &mut Docket, buffer: &mut Vec<Lanes>) {
    for side in docket.sides() {
        let pays = checker.suits_singles() && docket.open_on(side).count_ones() >= MANY_OPEN;
        let small = SMALL_FACTOR.is_chosen(pays);
        let small = small
            .then(|| docket.factor_if_small(side, buffer))
            .flatten();
        let is_tried = small.is_some();
        if let Some(outcome) = small {
            SMALL_FACTOR.note(Holds, outcome.definite != 0);
            for ((group, lanes), x) in
                Group::all(docket.words(), outcome.stopped).zip(outcome.vectors())
            {
                SMALL_FACTOR.note(Fails, docket.propose(group, lanes, x));
            }
        }
        // Single precision goes on only while it pays, which is while it proves half of what it tries.
        let (mut tried, mut proved) = (0, 0);
        for (group, lanes) in Group::all(docket.words(), docket.open_on(side)) {
            let pays = !is_tried && checker.suits_singles() && lanes > ALL && 2 * proved >= tried;
            if LANES_IN_SINGLES.is_chosen(pays) {
                tried += lanes.count_ones();
                proved += docket.factor_in_singles(side, (group, lanes), buffer);
            }
        }
        LANES_IN_SINGLES.note(Holds, proved > 0);
        for (group, lanes) in Group::all(docket.words(), docket.open_on(side)) {
            if LANES_IN_DOUBLES.is_chosen(true) {
                let (stopped, x) = docket.factor_in_doubles(side, (group, lanes), buffer);
                LANES_IN_DOUBLES.note(Holds, stopped != lanes);
                if stopped != 0 && PIVOT.is_chosen(true) {
                    PIVOT.note(Fails, docket.propose(group, stopped, x));
                }
            }
        }
        // A tie in a leading submatrix stops the first attempt, even if the whole fails.
        for (group, lanes) in Group::all(docket.words(), docket.open_on(side)) {
            if RAISED_PIVOT.is_chosen(true) {
                let x = docket.raised_pivots(side, (group, lanes), buffer);
                RAISED_PIVOT.note(Fails, docket.propose(group, lanes, x));
            }
        }
    }
}

/// For a large factor: one signing at a time, after Lanczos's iteration where that is far cheaper.
pub struct InFronts {
    estimator: Estimator,
    adjacency: Adjacency,
    /// Each vertex at its own place.
    places: Vec<u32>,
    /// Modelled seconds for one factorisation.
    seconds: f64,
    /// Rises when single precision decides, and falls when it does not. Below zero it is given up.
    credit: AtomicI64,
}

impl InFronts {
    pub fn new(rounded: &Rounded, factoriser: &Factoriser) -> Self {
        Self {
            estimator: Estimator::new(rounded, EFFORT),
            adjacency: rounded.adjacency.clone(),
            places: (0..rounded.order() as u32).collect(),
            seconds: factoriser.plan.seconds,
            credit: AtomicI64::new(if factoriser.suits_singles() { 6 } else { -1 }),
        }
    }

    pub fn work_on(&self, checker: &Checker, docket: &mut Docket, buffer: &mut Vec<Lanes>) {
        // A signing that fails on its second side would cost two factorisations.
        let spared = REFUTED * (2 * docket.sides().len() - 1) as f64 * self.seconds;
        self.screen((SCREEN, spared), checker.t(), docket, buffer);
        for signing in ones(docket.open()) {
            for side in docket.sides() {
                let is_open = |docket: &Docket| docket.open_on(side) >> signing & 1 == 1;
                let pays = self.credit.load(Relaxed) >= 0;
                if is_open(docket) && FRONTS_IN_SINGLES.is_chosen(pays) {
                    self.factor(checker.t(), docket, (side, signing), Precision::Single);
                    self.credit
                        .fetch_add(if is_open(docket) { -1 } else { 1 }, Relaxed);
                }
                if is_open(docket) && FRONTS_IN_DOUBLES.is_chosen(true) {
                    self.factor(checker.t(), docket, (side, signing), Precision::Double);
                }
            }
        }
        // A tie in a leading submatrix stops a factorisation, even if the whole fails.
        self.screen((LAST_SCREEN, f64::INFINITY), checker.t(), docket, buffer);
    }

    /// Proposes Lanczos's vectors for the open signings, if each is `worth` enough seconds.
    fn screen(
        &self,
        (route, worth): (Route, f64),
        t: f64,
        docket: &mut Docket,
        buffer: &mut Vec<Lanes>,
    ) {
        for (group, lanes) in Group::all(docket.words(), docket.open()) {
            if route.is_chosen(worth * f64::from(lanes.count_ones()) >= self.estimator.seconds()) {
                let (_, x) = self
                    .estimator
                    .guess(docket.level(), group, (1, &|_| t), Some(buffer));
                route.note(Fails, x.is_some_and(|x| docket.propose(group, lanes, x)));
            }
        }
    }

    /// Factors, and proposes the vector from a pivot that fails, at once and after passes that lower it.
    fn factor(
        &self,
        t: f64,
        docket: &mut Docket,
        (side, signing): (Side, usize),
        precision: Precision,
    ) {
        let route = match precision {
            Precision::Single => FRONTS_IN_SINGLES,
            Precision::Double => FRONTS_IN_DOUBLES,
        };
        let Some(mut x) = docket.factor_in_fronts(side, signing, precision) else {
            return route.note(Holds, true);
        };
        let entries = docket.entries(side, signing);
        for pass in usize::from(SWEEPS.is_chosen(false))..=MAX_SWEEPS {
            if pass > 0 {
                self.sweep(t, &entries, &mut x);
            }
            let cells = &Vec::from_iter(x.iter().map(|&entry| Lanes([entry; LANES])));
            let x = Vectors {
                cells,
                places: &self.places,
            };
            if Group::all(docket.words(), 1 << signing)
                .any(|(group, lanes)| docket.propose(group, lanes, x))
            {
                return if pass > 0 { SWEEPS } else { route }.note(Fails, true);
            }
        }
    }

    /// One pass of Gauss and Seidel on tI + B, where B has these `entries`.
    fn sweep(&self, t: f64, entries: &[f64], x: &mut [f64]) {
        for v in 0..x.len() {
            let (mut diagonal, mut rest) = (t, 0.0);
            for (u, edge) in self.adjacency.arcs(v) {
                match u == v {
                    true => diagonal += entries[edge],
                    false => rest += entries[edge] * x[u],
                }
            }
            x[v] = -rest / diagonal;
        }
    }
}
