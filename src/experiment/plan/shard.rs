//! Which shard does which work. Every shard derives the same division from the costs alone, in
//! memory that grows with the number of shards and not with the number of rows.
//!
//! Graphs are dealt out like cards. Then the costliest rows are taken back: those large beside a
//! shard's share are split among all shards, and the others go, largest first, to the least loaded.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use serde::{Deserialize, Serialize};

use crate::request::rotation;
pub use crate::request::{Shard, Stride};

/// Rows placed by cost, per shard. Any other row is under 1/32 of a share.
const PLACED: usize = 32;

/// Stored schedules list only the exceptions to this, so it and `rotation` may never change.
fn dealt_to(graph: u64, count: u64) -> u64 {
    (graph + rotation(u64::MAX, graph / count, count)) % count
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Role {
    None,
    Whole,
    Part,
}

/// One shard's work.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Schedule {
    /// The rows that it has a hand in.
    pub rows: u64,
    /// Modelled microseconds.
    pub cost: u64,
    /// Its role in each row that did not stay as dealt.
    exceptions: BTreeMap<u64, Role>,
}

impl Schedule {
    /// The work of a shard that starts beside others which another build has already scheduled, with
    /// costs of its own. Those keep their rows, and the shards that have no schedule yet deal out
    /// the rest. Its `rows` and `cost` are left to be counted.
    pub fn beside(shard: Shard, others: &BTreeMap<u64, Self>) -> Self {
        let mut roles = BTreeMap::new();
        for (&row, &role) in others.values().flat_map(|other| &other.exceptions) {
            let strongest = roles.entry(row).or_insert(role);
            *strongest = role.max(*strongest);
        }
        let free = (0..shard.count).filter(|index| !others.contains_key(index));
        let mut turns = free.cycle();
        for role in roles.values_mut() {
            *role = match role {
                Role::Part => Role::Part,
                // It was taken from one of the others, and given to none of them.
                Role::None if turns.next() == Some(shard.index) => Role::Whole,
                Role::None | Role::Whole => Role::None,
            };
        }
        Self {
            rows: 0,
            cost: 0,
            exceptions: roles,
        }
    }

    pub fn is_split(&self, row: u64) -> bool {
        self.exceptions.get(&row) == Some(&Role::Part)
    }

    /// The units of a row that fall to the shard, if it has a hand in the row.
    pub fn stride(&self, shard: Shard, graph: u64, row: u64) -> Option<Stride> {
        match self.exceptions.get(&row) {
            None => (dealt_to(graph, shard.count) == shard.index).then_some(Stride::WHOLE),
            Some(Role::None) => None,
            Some(Role::Whole) => Some(Stride::WHOLE),
            Some(Role::Part) => Some(Stride::of_row(shard, row)),
        }
    }
}

/// A row is split if this many times its cost exceeds a shard's share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Splitting {
    Never = 0,
    /// It forfeits an early stop.
    Reluctantly = 1,
    /// Every shard prepares a split row, so even this has its price.
    Readily = 4,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Load {
    pub cost: u64,
    pub row: u64,
    pub graph: u64,
    pub splitting: Splitting,
}

/// Sees the cost of every row, and then divides them.
pub struct Dealer {
    shard: Shard,
    loads: Vec<u128>,
    rows: u64,
    costliest: BinaryHeap<Reverse<Load>>,
}

impl Dealer {
    pub fn new(shard: Shard) -> Self {
        Self {
            shard,
            loads: vec![0; shard.count as usize],
            rows: 0,
            costliest: BinaryHeap::new(),
        }
    }

    pub fn add(&mut self, load: Load) {
        self.costliest.push(Reverse(load));
        if self.costliest.len() > PLACED * self.loads.len()
            && let Some(Reverse(light)) = self.costliest.pop()
        {
            let owner = dealt_to(light.graph, self.shard.count);
            self.loads[owner as usize] += u128::from(light.cost);
            self.rows += u64::from(owner == self.shard.index);
        }
    }

    pub fn finish(self) -> Schedule {
        let Shard { index, count } = self.shard;
        let heavy = self.costliest.iter().map(|load| u128::from(load.0.cost));
        let share = (heavy.sum::<u128>() + self.loads.iter().sum::<u128>()) / u128::from(count);
        let mut cost = self.loads[index as usize];
        let mut loads: BinaryHeap<_> = self.loads.into_iter().zip(0..).map(Reverse).collect();
        let (mut rows, mut exceptions) = (self.rows, BTreeMap::new());
        for Reverse(load) in self.costliest.into_sorted_vec() {
            let role = if count > 1 && u128::from(load.cost) * load.splitting as u128 > share {
                cost += u128::from(load.cost / count);
                Role::Part
            } else {
                let (total, owner) = &mut loads.peek_mut().expect("there is a shard").0;
                *total += u128::from(load.cost);
                cost += u128::from(if *owner == index { load.cost } else { 0 });
                if *owner == index {
                    Role::Whole
                } else {
                    Role::None
                }
            };
            rows += u64::from(role != Role::None);
            let was_dealt = dealt_to(load.graph, count) == index;
            if role != if was_dealt { Role::Whole } else { Role::None } {
                exceptions.insert(load.row, role);
            }
        }
        Schedule {
            rows,
            cost: cost.try_into().unwrap_or(u64::MAX),
            exceptions,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::cases;

    #[test]
    fn shards_do_every_unit_once_and_about_equal_work() {
        cases("shards", 30, |rng| {
            let count = [1, 3, 64][rng.random_range(0..3)];
            let (rows, spread) = (rng.random_range(1..4000), rng.random_range(1..30));
            // Costs that alternate, as in a sweep over two degrees.
            let cost = |row: u64| 1000 << (rng.random_range(0..spread) + row % 2 * 4);
            let costs: Vec<u64> = (0..rows).map(cost).collect();
            let mut seen = vec![[0; 70]; costs.len()];
            for shard in (0..count).map(|index| Shard { index, count }) {
                let mut dealer = Dealer::new(shard);
                for (row, &cost) in (0..).zip(&costs) {
                    dealer.add(Load {
                        cost,
                        row,
                        graph: row,
                        splitting: Splitting::Readily,
                    });
                }
                let schedule = dealer.finish();
                let (mut own_rows, mut own_cost) = (0, 0);
                for row in 0..rows {
                    let Some(stride) = schedule.stride(shard, row, row) else {
                        continue;
                    };
                    own_rows += 1;
                    own_cost += stride.share(costs[row as usize]);
                    for position in 0..stride.length(70) {
                        seen[row as usize][stride.unit(position) as usize] += 1;
                        assert_eq!(stride.owner(stride.unit(position)), stride.shard.index);
                    }
                }
                assert_eq!((own_rows, own_cost), (schedule.rows, schedule.cost));
                assert!(own_cost * count * 4 <= costs.iter().sum::<u64>() * 5);
            }
            assert!(seen.iter().all(|units| *units == [1; 70]));
        });
    }
}
