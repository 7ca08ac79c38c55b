//! The few clients that are hard to cover, each with the places near it.
//!
//! Sites that cover these tend to cover all, and whoever they miss becomes a witness too. What is
//! impossible for the witnesses is impossible for all.

use flp_graph::{Reach, Searches, Space, Vertex};
use flp_model::{Column, Instance};
use rayon::prelude::*;

use crate::Error;
use crate::set_cover::SetCover;

const NONE: u32 = u32::MAX;

pub(crate) struct Witnesses {
    /// The places that are considered, and per vertex its number among them.
    places: Vec<Vertex>,
    place_at: Vec<u32>,
    rows: Vec<Witness>,
    row_at: Vec<u32>,
    /// The distances up to this are known. It never rises.
    reach: f64,
    /// None beyond this is stored.
    stored_reach: f64,
    /// The vertices that all searches have visited.
    pub(super) visits: usize,
}

struct Witness {
    client: Vertex,
    /// Per place, its distance.
    distances: Column<'static>,
    /// The distance from the nearest existing site, and the nearest of all places within reach.
    existing: f64,
    nearest: Option<(Vertex, f64)>,
}

/// The searches of a problem.
pub(super) struct Surveyor<'a> {
    pub(super) from_sites: Searches<'a>,
    from_clients: Searches<'a>,
    /// Per vertex.
    pub(super) may_open: Vec<bool>,
    from_existing: Vec<f64>,
}

impl<'a> Surveyor<'a> {
    pub(super) fn new(space: &'a dyn Space, instance: &Instance<'_>) -> Result<Self, Error> {
        let (from_sites, from_clients) = (Searches::new(space), Searches::reverse(space));
        let mut may_open = vec![false; space.vertex_count()];
        instance.places().iter().for_each(|place| may_open[place.index()] = true);
        let from_existing = match instance.existing() {
            [] => Vec::new(),
            existing => from_sites.nearest(existing)?.distances,
        };
        Ok(Self { from_sites, from_clients, may_open, from_existing })
    }
}

impl Witnesses {
    pub(super) fn new(vertex_count: usize, places: Vec<Vertex>, reach: f64) -> Self {
        let (mut place_at, row_at) = (vec![NONE; vertex_count], vec![NONE; vertex_count]);
        (0..).zip(&places).for_each(|(number, place)| place_at[place.index()] = number);
        Self { places, place_at, rows: Vec::new(), row_at, reach, stored_reach: reach, visits: 0 }
    }

    pub(super) fn reach(&self) -> f64 {
        self.reach
    }

    pub(super) fn place_count(&self) -> usize {
        self.places.len()
    }

    /// The witnesses, oldest first.
    pub(super) fn clients(&self) -> impl DoubleEndedIterator<Item = Vertex> + '_ {
        self.rows.iter().map(|row| row.client)
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn pairs(&self) -> usize {
        self.rows.iter().map(|row| row.distances.size()).sum()
    }

    /// The numbers of those of `sites` that are places.
    pub(super) fn numbers_of(&self, sites: &[Vertex]) -> Vec<u32> {
        sites.iter().map(|site| self.place_at[site.index()]).filter(|&at| at != NONE).collect()
    }

    pub(super) fn places_at(&self, numbers: &[u32]) -> Vec<Vertex> {
        numbers.iter().map(|&number| self.places[number as usize]).collect()
    }

    /// Searches no farther than `reach` from now on, and forgets what is farther once that is much.
    pub(super) fn narrow(&mut self, reach: f64) {
        self.reach = self.reach.min(reach);
        if reach < 0.9 * self.stored_reach {
            self.stored_reach = reach;
            self.rows.par_iter_mut().for_each(|row| row.distances.retain(|_, far| far <= reach));
        }
    }

    /// Adds those of `clients` that are no witnesses yet, by a search each.
    pub(super) fn add(&mut self, surveyor: &Surveyor<'_>, clients: &[Vertex]) -> Result<(), Error> {
        let mut clients = clients.to_vec();
        clients.sort_unstable();
        clients.dedup();
        clients.retain(|client| self.row_at[client.index()] == NONE);
        let witness = |client: Vertex| {
            surveyor.from_clients.within(client, Reach::radius(self.reach), |found| {
                let places = found.iter().filter(|(place, _)| surveyor.may_open[place.index()]);
                let nearest = places.min_by(|a, b| a.1.total_cmp(&b.1)).copied();
                let distances = listed(found, &self.place_at).collect();
                let existing =
                    *surveyor.from_existing.get(client.index()).unwrap_or(&f64::INFINITY);
                (Witness { client, distances, existing, nearest }, found.len())
            })
        };
        for (row, visits) in clients.into_par_iter().map(witness).collect::<Result<Vec<_>, _>>()? {
            self.row_at[row.client.index()] = self.rows.len() as u32;
            self.rows.push(row);
            self.visits += visits;
        }
        Ok(())
    }

    /// Adds those of `places` that are not considered yet and may open, by a search each.
    pub(super) fn add_places(
        &mut self,
        surveyor: &Surveyor<'_>,
        mut places: Vec<Vertex>,
    ) -> Result<(), Error> {
        places.sort_unstable();
        places.dedup();
        places.retain(|at| self.place_at[at.index()] == NONE && surveyor.may_open[at.index()]);
        let column = |&place: &Vertex| {
            surveyor.from_sites.within(place, Reach::radius(self.reach), |found| {
                (listed(found, &self.row_at).collect::<Vec<_>>(), found.len())
            })
        };
        let columns = places.par_iter().map(column).collect::<Result<Vec<_>, _>>()?;
        for (place, (column, visits)) in places.into_iter().zip(columns) {
            let number = self.places.len();
            column.into_iter().for_each(|(row, far)| self.rows[row].distances.push(number, far));
            self.place_at[place.index()] = number as u32;
            self.places.push(place);
            self.visits += visits;
        }
        Ok(())
    }

    /// The nearest place of each witness from `first` on that nothing considered covers.
    pub(super) fn lacking_places(&self, first: usize, reach: f64) -> Vec<Vertex> {
        let is_lacking = |row: &&Witness| {
            row.existing > reach && row.distances.entries().all(|(_, distance)| distance > reach)
        };
        self.rows[first..]
            .iter()
            .filter(is_lacking)
            .filter_map(|row| Some(row.nearest?.0))
            .collect()
    }

    /// No sites at all cover the witnesses within less than this.
    pub(super) fn floor(&self) -> f64 {
        let nearest = |row: &Witness| row.existing.min(row.nearest.map_or(self.reach, |it| it.1));
        self.rows.iter().map(nearest).fold(0.0, f64::max)
    }

    /// The greatest known distance up to `reach`, and the least beyond it.
    pub(super) fn distances_around(&self, reach: f64) -> (f64, f64) {
        let widest = || (f64::NEG_INFINITY, self.reach);
        let around = |(below, above): (f64, f64), distance: f64| match distance <= reach {
            true => (below.max(distance), above),
            false => (below, above.min(distance)),
        };
        let of_row = |row: &Witness| {
            row.distances.entries().map(|it| it.1).chain([row.existing]).fold(widest(), around)
        };
        self.rows.par_iter().map(of_row).reduce(widest, |a, b| (a.0.max(b.0), a.1.min(b.1)))
    }

    /// Adds to `cover` the witnesses from `first` on that no existing site covers. Returns false if
    /// no place covers one of them.
    pub(super) fn fill(&self, cover: &mut SetCover, first: usize, reach: f64) -> bool {
        for row in self.rows[first..].iter().filter(|row| row.existing > reach) {
            let mut places = Vec::new();
            let near = row.distances.entries().filter(|&(_, distance)| distance <= reach);
            near.for_each(|(place, _)| places.push(place as u32));
            if places.is_empty() {
                return false;
            }
            cover.add_client(places);
        }
        true
    }

    /// The problem of covering the witnesses; `None` if no place covers one of them.
    pub(super) fn set_cover(&self, reach: f64) -> Option<SetCover> {
        let mut cover = SetCover::new(self.places.len());
        self.fill(&mut cover, 0, reach).then_some(cover)
    }
}

/// Those of the `found` vertices that have a number, by that number.
fn listed(found: &[(Vertex, f64)], numbers: &[u32]) -> impl Iterator<Item = (usize, f64)> {
    let numbered = found.iter().map(|&(vertex, distance)| (numbers[vertex.index()], distance));
    numbered.filter(|it| it.0 != NONE).map(|(number, distance)| (number as usize, distance))
}
