//! Verdicts on a block of signings, which can be read anywhere but made only here and by a docket.

use fearless_simd::Level;

use crate::algebra::lanes::Lanes;
use crate::graph::Matrix;
use crate::integer::ones;
use crate::prove::criterion::Criterion;
use crate::prove::group::signing;
use crate::prove::plain;
use crate::prove::singular::Invertibility;

/// A signing that was asked about and is in neither mask is proved to fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Verdicts {
    pub(super) holding: u64,
    pub(super) undecided: u64,
}

impl Verdicts {
    pub fn holding(self) -> u64 {
        self.holding
    }

    /// No proof went either way: an eigenvalue is too near a threshold that is not known exactly, or
    /// the proof would not fit in memory.
    pub fn undecided(self) -> u64 {
        self.undecided
    }

    /// Whether one signing holds, unless it is undecided.
    pub fn on(self, signing: usize) -> Option<bool> {
        (self.undecided >> signing & 1 == 0).then_some(self.holding >> signing & 1 == 1)
    }

    /// Claims nothing of the `wanted` signings.
    pub fn withheld(wanted: u64) -> Self {
        Self {
            holding: 0,
            undecided: wanted,
        }
    }

    /// By dense exact arithmetic: the reference.
    pub fn plainly(matrix: &Matrix, criterion: &Criterion, words: &[u64], wanted: u64) -> Self {
        let mut verdicts = Self::withheld(0);
        for own in ones(wanted) {
            match plain::holds(&matrix.signed(&signing(words, own)), criterion) {
                Ok(holds) => verdicts.holding |= u64::from(holds) << own,
                Err(_) => verdicts.undecided |= 1 << own,
            }
        }
        verdicts
    }

    /// On being invertible, or on being `singular`.
    pub(crate) fn of_determinants(
        (test, singular): (&Invertibility, bool),
        level: Level,
        words: &[u64],
        wanted: u64,
        buffer: &mut Vec<Lanes>,
    ) -> Self {
        let invertible = test.invertible(level, words, wanted, buffer);
        Self {
            holding: if singular {
                wanted & !invertible
            } else {
                invertible
            },
            undecided: 0,
        }
    }

    /// A signing holds if it does on all `components`, which are `None` if one always fails.
    pub(crate) fn on_all<T>(
        components: Option<&[T]>,
        wanted: u64,
        mut ask: impl FnMut(&T, u64) -> Self,
    ) -> Self {
        let mut all = Self {
            holding: components.map_or(0, |_| wanted),
            undecided: 0,
        };
        for component in components.unwrap_or_default() {
            let own = ask(component, all.holding | all.undecided);
            all.undecided = own.undecided | all.undecided & own.holding;
            all.holding &= own.holding;
        }
        all
    }
}
