//! The Anya search, for any [`Goal`].
//!
//! A root sends flat intervals along its row and cones across the rows. Each interval labels the
//! points in it, and a turn that it improves becomes a root for what the obstacle there hides. A
//! root that has been improved on meanwhile is dropped.

use crate::Point;
use crate::cone::{Cone, Root};
use crate::goal::Goal;
use crate::labels::Labels;
use crate::lattice::Lattice;
use crate::prune::{keep_unbeaten, keep_within, origin};
use crate::queue::Queue;

/// A cone advances this many rows before it queues again and is compared with its rivals.
const ROWS_PER_VISIT: i32 = 8;

/// The buffers of a search, which hold its result until the next one.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub(crate) labels: Labels,
    /// The starts, then the turns that have been expanded.
    pub(crate) roots: Vec<Root>,
    queue: Queue<Node>,
    /// Cones whose rows are yet to be labelled in this visit.
    pending: Vec<Cone>,
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Start { number: u32, index: usize },
    Turn { root: Root, index: usize },
    Cone(Cone),
}

impl Sweep {
    pub(crate) fn new(lattice: &Lattice) -> Self {
        let labels = Labels::new(lattice.point_count());
        Self { labels, roots: Vec::new(), queue: Queue::new(), pending: Vec::new() }
    }

    /// Searches from `start`, whose cell must be free.
    pub(crate) fn run(&mut self, lattice: &Lattice, start: Point, goal: &impl Goal) {
        self.run_from_all(lattice, &[(start, 0.0)], goal);
    }

    /// Searches from several starts at once, each with a length that its paths begin with.
    pub(crate) fn run_from_all(
        &mut self,
        lattice: &Lattice,
        starts: &[(Point, f64)],
        goal: &impl Goal,
    ) {
        self.labels.clear();
        self.roots.clear();
        self.roots.extend((0..).zip(starts).map(|(parent, &(point, distance))| Root {
            x: point.x as i32,
            y: point.y as i32,
            distance,
            parent,
        }));
        self.queue
            .restart(self.roots.iter().map(|root| goal.root_key(root)).fold(f64::MAX, f64::min));
        // In a scattered order, the first rows of each start soon meet those of earlier ones.
        let places = starts.len().next_power_of_two();
        let scattered = (0..places).map(|place| place.reverse_bits().rotate_left(places.ilog2()));
        for root in scattered.filter_map(|number| self.roots.get(number)) {
            let (number, index) = (root.parent, lattice.index(root.x, root.y));
            self.labels.offer(index, root.distance, number);
            self.queue.push(goal.root_key(root), Node::Start { number, index });
        }
        Run { sweep: self, lattice, goal }.search();
    }
}

struct Run<'a, G> {
    sweep: &'a mut Sweep,
    lattice: &'a Lattice,
    goal: &'a G,
}

impl<G: Goal> Run<'_, G> {
    fn search(&mut self) {
        while let Some(node) = self.sweep.queue.pop() {
            let Sweep { labels, roots, .. } = &*self.sweep;
            let cutoff = self.goal.cutoff(labels);
            match node {
                Node::Start { number, index } => {
                    if labels.owners[index] == number {
                        self.expand_start(number, index);
                    }
                }
                Node::Turn { root, index } => {
                    if labels.owners[index] == root.parent && self.goal.root_key(&root) < cutoff {
                        self.expand_turn(root, index);
                    }
                }
                Node::Cone(mut cone) => {
                    if self.goal.cone_key(&roots[cone.root as usize], &cone) < cutoff
                        && keep_unbeaten(&mut cone, roots, self.lattice, labels)
                    {
                        self.visit(cone);
                    }
                }
            }
        }
    }

    #[inline]
    fn limit(&self, index: usize) -> f64 {
        self.goal.limit(index, &self.sweep.labels)
    }

    fn expand_start(&mut self, number: u32, index: usize) {
        // A start between two obstacles belongs to the cell below and to the right.
        let signs: &[i32] = if self.lattice.around[index].is_pinch() { &[1] } else { &[1, -1] };
        for &sign in signs {
            self.follow_row(number, index, sign);
            self.visit(Cone::between(number, sign, self.level_ray(-1), self.level_ray(1)));
        }
    }

    /// Covers the directions from straight on to the edge of the obstacle.
    fn expand_turn(&mut self, root: Root, index: usize) {
        let number = self.sweep.roots.len() as u32;
        let parent = self.sweep.roots[root.parent as usize];
        self.sweep.roots.push(root);
        let (dx, dy) = (root.x - parent.x, root.y - parent.y);
        let (side, heading) = self.lattice.around[index].obstacle();
        // The rays come in order towards the obstacle's side.
        let cone = |heading, far, near| {
            let (left, right) = if side > 0 { (far, near) } else { (near, far) };
            Cone::between(number, heading, left, right)
        };
        if dx * side >= 0 && dy * heading <= 0 {
            self.follow_row(number, index, side);
            if dy != 0 {
                self.visit(cone(-heading, (dx, dy.abs()), self.level_ray(side)));
            }
        } else if dy == 0 {
            self.follow_row(number, index, -side);
            self.visit(cone(heading, self.level_ray(-side), (0, 1)));
        } else {
            self.visit(cone(heading, (dx, dy.abs()), (0, 1)));
        }
    }

    /// A ray that leaves the map within one row.
    fn level_ray(&self, side: i32) -> (i32, i32) {
        (side * self.lattice.width, 1)
    }

    /// Labels the flat interval that runs from a root to the next turn or obstacle.
    fn follow_row(&mut self, number: u32, mut index: usize, step: i32) {
        let Root { mut x, y, mut distance, .. } = self.sweep.roots[number as usize];
        let mut around = self.lattice.around[index];
        while around.opens(step) {
            (x, distance) = (x + step, distance + 1.0);
            index = index.wrapping_add_signed(step as isize);
            around = self.lattice.around[index];
            if (around.is_pinch() && step > 0) || distance > self.limit(index) {
                return;
            }
            self.sweep.labels.offer(index, distance, number);
            if around.is_turn() {
                return self.queue_turn(number, x, y, index);
            } else if around.is_pinch() {
                return;
            }
        }
    }

    /// Queues a turn if the path from `parent` is the best to it and can bend around it.
    #[inline]
    fn queue_turn(&mut self, parent: u32, x: i32, y: i32, index: usize) {
        let Sweep { labels, roots, queue, .. } = &mut *self.sweep;
        let (distance, from) = (labels.distances[index], &roots[parent as usize]);
        let (side, heading) = self.lattice.around[index].obstacle();
        let head_on = ((x - from.x) * side > 0) & ((y - from.y) * heading > 0);
        if (labels.owners[index] == parent) & !head_on && distance <= self.goal.limit(index, labels)
        {
            let root = Root { x, y, distance, parent };
            queue.push(self.goal.root_key(&root), Node::Turn { root, index });
        }
    }

    /// Advances a cone, and the parts that obstacles split it into, by a few rows.
    fn visit(&mut self, mut cone: Cone) {
        let root = self.sweep.roots[cone.root as usize];
        let last_depth = if G::CROWDED && root.parent == cone.root {
            cone.depth + cone.depth.clamp(1, ROWS_PER_VISIT)
        } else {
            cone.depth + ROWS_PER_VISIT
        };
        let mut next = self.cross_cells(&cone, &root);
        while let Some(successor) = next.take().or_else(|| self.sweep.pending.pop()) {
            cone = successor;
            if !self.label_row(&mut cone, &root) {
                continue;
            }
            if cone.depth < last_depth {
                next = self.cross_cells(&cone, &root);
            } else {
                self.sweep.queue.push(self.goal.cone_key(&root, &cone), Node::Cone(cone));
            }
        }
    }

    /// Projects a cone through each run of free cells before it. Returns one successor and leaves
    /// the others pending.
    #[inline(always)]
    fn cross_cells(&mut self, cone: &Cone, root: &Root) -> Option<Cone> {
        let Lattice { free, around, .. } = self.lattice;
        let y = root.y + cone.heading * cone.depth;
        let (mut left, mut right) = cone.outer();
        if left == right {
            if cone.depth > 0 {
                // A lone ray ends at a turn, whose own cone carries it on.
                let around = around[self.lattice.index(root.x + left, y)];
                if around.is_turn() || around.is_pinch() {
                    return None;
                }
            }
            (left, right) = (left - 1, right + 1);
        }
        let cells = y + cone.heading.min(0);
        let projected = cone.projected();
        let (far_left, far_right) = projected.outer();
        let (swept, swept_end) = (root.x + left.min(far_left), root.x + right.max(far_right));
        if swept >= 0 && free.find(false, swept, swept_end, cells) == swept_end {
            return Some(projected);
        }
        let (mut x, end) = (root.x + left, root.x + right);
        let mut successor = None;
        loop {
            x = free.find(true, x, end, cells);
            if x >= end {
                return successor;
            }
            // The run is followed only as far as the rays go.
            let first = free.run_start(root.x + far_left, x, cells).min(x) - root.x;
            x = free.find(false, x, swept_end, cells);
            let last = x - root.x;

            let mut part = projected;
            if cone.depth > 0 && (first > left || last < right) {
                part = *cone;
                part.narrow(0, first);
                part.narrow(1, -last);
                part = part.projected();
            }
            let (inner_left, inner_right) = part.inner();
            if inner_left <= last && inner_right >= first {
                part.narrow(0, first);
                part.narrow(1, -last);
                if let Some(other) = successor.replace(part) {
                    self.sweep.pending.push(other);
                }
            }
        }
    }

    /// Labels the points of a cone's interval and queues its turns. Says whether it goes on.
    #[inline(always)]
    fn label_row(&mut self, cone: &mut Cone, root: &Root) -> bool {
        // Many cones are thin enough to pass between two points. They meet their limits now and then.
        let (first, last) = cone.inner();
        if first > last && !(G::LIMITED && cone.depth % ROWS_PER_VISIT == 0) {
            return true;
        }
        let origin = origin(cone, root, self.lattice);
        if G::LIMITED && !keep_within(cone, root, origin, |index| self.limit(index)) {
            return false;
        }
        let index = |column: i32| (origin + column as isize) as usize;
        let (first, mut last) = cone.inner();
        // From above, a point between two obstacles is met on the side that it does not belong to.
        last -= i32::from((cone.heading > 0) & self.lattice.around[index(last)].is_pinch());
        if first > last {
            return true;
        }
        self.sweep.labels.offer_row(index(first), (first, last), cone.depth, root, cone.root);

        let y = root.y + cone.heading * cone.depth;
        let (mut x, end) = (root.x + first, root.x + last + 1);
        loop {
            x = self.lattice.turns.find(true, x, end, y);
            if x == end {
                return true;
            }
            self.queue_turn(cone.root, x, y, index(x - root.x));
            x += 1;
        }
    }
}
