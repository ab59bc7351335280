//! Consecutive leaves of a [`Tree`]: the part of a walk that one thread has still to do.

use super::tree::Tree;

/// The leaves from `path` on, as far as they share its first `floor` choices and the next is below `limit`.
#[derive(Debug, Clone)]
pub struct Range {
    pub path: Vec<u64>,
    pub floor: usize,
    pub limit: u64,
}

impl Range {
    pub fn whole(tree: &Tree) -> Self {
        Self {
            path: vec![0; tree.levels.len()],
            floor: 0,
            limit: tree.choices(0),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.path[self.floor] >= self.limit
    }

    /// Moves past all that shares the path down to `level`. Returns the level whose choice rose.
    #[inline(always)]
    pub fn skip(&mut self, mut level: usize, choices: impl Fn(usize) -> u64) -> usize {
        if level < self.floor {
            self.limit = 0;
            return self.floor;
        }
        loop {
            self.path[level] += 1;
            if level == self.floor || self.path[level] < choices(level) {
                return level;
            }
            self.path[level] = 0;
            level -= 1;
        }
    }
}
