use crate::knapsack::{Item, Load};

/// A search that takes more steps than this settles for the fractional bound.
const MAX_STEPS: usize = 3000;

/// The 0-1 knapsack problem with real sizes, by depth-first branch and bound.
#[derive(Default)]
pub(super) struct Knapsack {
    pub(super) items: Vec<Item>,
    taken: Vec<usize>,
    best: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Packing {
    /// No packing earns more. It is the profit of the one found, unless the search was cut short.
    pub(super) bound: f64,
    /// The profit if items could be cut.
    pub(super) fractional: f64,
    /// The profit per size of the item that would be cut.
    pub(super) density: f64,
    pub(super) steps: usize,
}

impl Knapsack {
    pub(super) fn solve(&mut self, capacity: f64) -> Packing {
        self.items.sort_unstable_by(|a, b| b.density.total_cmp(&a.density));
        let Load { profit: fractional, price: density, .. } = Load::in_order(&self.items, capacity);
        self.taken.clear();
        self.best.clear();
        let (mut next, mut room, mut profit, mut most) = (0, capacity, 0.0, 0.0);
        for steps in self.items.len()..self.items.len() + MAX_STEPS {
            if next < self.items.len()
                && profit + Load::in_order(&self.items[next..], room).profit > most
            {
                while let Some(item) = self.items.get(next).filter(|item| item.size <= room) {
                    (room, profit) = (room - item.size, profit + item.profit);
                    self.taken.push(next);
                    next += 1;
                }
                next += 1;
                if profit > most {
                    most = profit;
                    self.best.clone_from(&self.taken);
                }
            } else if let Some(last) = self.taken.pop() {
                (room, profit) = (room + self.items[last].size, profit - self.items[last].profit);
                next = last + 1;
            } else {
                return Packing { bound: most, fractional, density, steps };
            }
        }
        Packing { bound: fractional, fractional, density, steps: MAX_STEPS }
    }

    /// The picks in the best packing found.
    pub(super) fn packed(&self) -> impl Iterator<Item = usize> {
        self.best.iter().map(|&index| self.items[index].id)
    }
}
