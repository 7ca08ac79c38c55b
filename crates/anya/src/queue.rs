//! The open list: a ring of buckets one cell wide, each a linked list.
//!
//! The order is only nearly that of the keys. The search corrects its labels, so a node that comes
//! out early costs time but never the answer.

const RING: usize = 1 << 14;
const NONE: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Queue<T> {
    /// Per bucket, its latest slot.
    heads: Vec<usize>,
    /// Each with the next slot of its bucket, or the next vacant one.
    slots: Vec<(T, usize)>,
    vacant: usize,
    current: usize,
    len: usize,
}

impl<T: Copy> Queue<T> {
    pub(crate) fn new() -> Self {
        Self { heads: vec![NONE; RING], slots: Vec::new(), vacant: NONE, current: 0, len: 0 }
    }

    /// Readies an empty queue for keys from `key` up.
    pub(crate) fn restart(&mut self, key: f64) {
        self.current = key as usize;
    }

    #[inline]
    pub(crate) fn push(&mut self, key: f64, node: T) {
        let head = &mut self.heads[(key as i64 as usize).max(self.current) % RING];
        let slot = (node, *head);
        if let Some(vacant) = self.slots.get_mut(self.vacant) {
            *head = std::mem::replace(&mut self.vacant, vacant.1);
            *vacant = slot;
        } else {
            *head = self.slots.len();
            self.slots.push(slot);
        }
        self.len += 1;
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        while self.heads[self.current % RING] == NONE {
            self.current += 1;
        }
        let head = &mut self.heads[self.current % RING];
        let (node, next) = &mut self.slots[*head];
        let emptied = std::mem::replace(head, *next);
        *next = std::mem::replace(&mut self.vacant, emptied);
        Some(*node)
    }
}
