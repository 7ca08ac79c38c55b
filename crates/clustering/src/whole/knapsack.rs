/// A search that takes more steps than this settles for the fractional bound.
const MAX_STEPS: usize = 3000;

/// The 0-1 knapsack problem with real sizes, by depth-first branch and bound.
#[derive(Default)]
pub(super) struct Knapsack {
    pub(super) items: Vec<Item>,
    /// The total size and profit of the items before each, and of all.
    before: Vec<[f64; 2]>,
    taken: Vec<usize>,
    best: Vec<usize>,
}

pub(super) struct Item {
    pick: usize,
    size: f64,
    profit: f64,
    density: f64,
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

impl Item {
    /// `profit` is above 0.
    pub(super) fn new(pick: usize, size: f64, profit: f64) -> Self {
        Self { pick, size, profit, density: profit / size }
    }
}

impl Knapsack {
    pub(super) fn solve(&mut self, capacity: f64) -> Packing {
        self.items.sort_unstable_by(|a, b| b.density.total_cmp(&a.density));
        self.before.clear();
        self.before.push([0.0; 2]);
        for (index, item) in self.items.iter().enumerate() {
            let [size, profit] = self.before[index];
            self.before.push([size + item.size, profit + item.profit]);
        }
        let (fractional, density) = self.relax(0, capacity);
        self.taken.clear();
        self.best.clear();
        let (mut next, mut room, mut profit, mut most) = (0, capacity, 0.0, 0.0);
        for steps in self.items.len()..self.items.len() + MAX_STEPS {
            if next < self.items.len() && profit + self.relax(next, room).0 > most {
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
        self.best.iter().map(|&index| self.items[index].pick)
    }

    /// The fractional profit of the items from `first` on, and the density of the one that is cut.
    fn relax(&self, first: usize, room: f64) -> (f64, f64) {
        let [size, profit] = self.before[first];
        let end = size + room;
        let cut = first + self.before[first + 1..].iter().take_while(|sum| sum[0] <= end).count();
        let density = self.items.get(cut).map_or(0.0, |item| item.density);
        let [used, earned] = self.before[cut];
        (earned - profit + (end - used) * density, density)
    }
}
