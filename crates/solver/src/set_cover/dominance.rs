use std::cmp::Reverse;

use super::SetCover;

/// A bit for each client, modulo its size. Most places that lack a client show it here.
type Signature = [u64; 4];

impl SetCover {
    /// Per client, those of its places whose clients no other place covers all of. Of equal places
    /// one is kept. Any cover can be had from these.
    pub(super) fn undominated(&self) -> Vec<Vec<u32>> {
        let mut order: Vec<u32> = (0..self.clients_of.len() as u32).collect();
        order.sort_by_key(|&place| Reverse(self.clients_of[place as usize].len()));
        let mut kept = vec![Vec::<u32>::new(); self.places_of.len()];
        let mut signatures = vec![Signature::default(); order.len()];
        for place in order {
            let clients = &self.clients_of[place as usize];
            let lists = clients.iter().map(|&client| &kept[client as usize]);
            let Some(rivals) = lists.min_by_key(|rivals| rivals.len()) else { break };
            let mut own = Signature::default();
            clients.iter().for_each(|&at| own[at as usize / 64 % own.len()] |= 1 << (at % 64));
            let dominates = |&rival: &u32| {
                let mut theirs = self.clients_of[rival as usize].iter();
                own.iter().zip(&signatures[rival as usize]).all(|(own, theirs)| own & !theirs == 0)
                    && clients.iter().all(|client| theirs.find(|&at| at >= client) == Some(client))
            };
            if !rivals.iter().rev().any(dominates) {
                signatures[place as usize] = own;
                clients.iter().for_each(|&client| kept[client as usize].push(place));
            }
        }
        kept
    }
}
