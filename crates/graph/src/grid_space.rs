//! A [`Grid`] as a space.

use crate::cores::lattice;
use crate::dijkstra::Dijkstra;
use crate::fingerprint::fingerprint;
use crate::{Core, CoreRequest, Error, Grid, GridRule, Search, Space};

impl Space for Grid {
    fn vertex_count(&self) -> usize {
        self.links.len()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Dijkstra::new(self, self.links.len()))
    }

    fn is_metric(&self) -> bool {
        true
    }

    fn core(&self, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
        lattice(self, request)
    }

    fn fingerprint(&self) -> u64 {
        let kind = match self.rule() {
            GridRule::Octile => "octile",
            GridRule::Corners => "corners",
            GridRule::Four => "four",
        };
        let map = self.map();
        let shape = [map.width().into(), map.height().into(), map.cell_size().to_bits()];
        // The whole map counts, since any-angle paths may pass corners that are no vertices.
        let blocked = (0..map.height()).flat_map(|y| {
            let blocked = (0..map.width()).filter(move |&x| !map.is_free(x, y));
            blocked.map(move |x| y * map.width() + x)
        });
        let cells = blocked.chain([u32::MAX]).chain(self.cells.iter().copied());
        fingerprint(kind, shape.into_iter().chain(cells.map(u64::from)))
    }
}
