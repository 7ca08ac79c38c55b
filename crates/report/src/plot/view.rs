use flp_graph::{Space, Vertex};
use flp_graph_io::{Coordinates, Input, Position};
use flp_plan::Plan;

use super::picture::Point;

/// The most pixels that the drawing takes across and down.
const LARGEST: [f64; 2] = [1320.0, 1120.0];
/// Room for the title and the legend.
const NARROWEST: f32 = 800.0;
pub(super) const MARGIN: f32 = 40.0;
const HEADER: f32 = 104.0;
const FOOTER: f32 = 76.0;
const METRES_PER_DEGREE: f64 = 111_195.0;

/// Where an input lies in the picture. A map is drawn as its file has it, and all else with north up.
pub(super) struct View<'a> {
    input: &'a Input,
    coordinates: Option<Coordinates>,
    /// Of the whole picture.
    pub(super) size: [u32; 2],
    /// Pixels per cell of a map, per degree of latitude, or per unit of length.
    pub(super) scale: f64,
    /// The top left of the drawing, on the flat plane and in the picture.
    least: [f64; 2],
    corner: Point,
    /// How much shorter a degree of longitude is than one of latitude.
    squeeze: f64,
    /// Whether longitudes are taken from 0 to 360, which keeps the Pacific in one piece.
    eastwards: bool,
}

impl<'a> View<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let input = plan.costs().input();
        let mut view = Self {
            input,
            coordinates: plan.problem().coordinates(),
            size: [0; 2],
            scale: 1.0,
            least: [0.0; 2],
            corner: [0.0; 2],
            squeeze: 1.0,
            eastwards: false,
        };
        let [least, most] = match input.grid().map(|grid| grid.map()) {
            Some(map) => [[0.0; 2], [map.width().into(), map.height().into()]],
            None => view.fit_positions(plan),
        };
        let extent = [most[0] - least[0], most[1] - least[1]];
        let scale = (LARGEST[0] / extent[0]).min(LARGEST[1] / extent[1]);
        view.scale = match scale.is_finite() {
            // Cells of a whole number of pixels all look alike.
            true if input.grid().is_some() && scale >= 2.0 => scale.floor(),
            true => scale,
            false => 1.0,
        };
        let [width, height] = extent.map(|length| (length * view.scale).ceil() as f32);
        let full_width = (width + 2.0 * MARGIN).max(NARROWEST);
        view.size = [full_width as u32, (HEADER + height + FOOTER) as u32];
        (view.least, view.corner) = (least, [((full_width - width) / 2.0).floor(), HEADER]);
        view
    }

    /// Chooses the projection, and returns the bounds of the vertices, clients and sites under it.
    fn fit_positions(&mut self, plan: &Plan) -> [[f64; 2]; 2] {
        let bounds = |view: &Self| {
            let vertices = Vertex::all(view.input.vertex_count()).map(|v| view.input.position(v));
            let clients = plan.clients().map(|client| client.position());
            let sites = plan.sites().iter().map(|site| site.position);
            let places = vertices.chain(clients).chain(sites).flatten().map(|at| view.flatten(at));
            let spots = places.map(|place| [place; 2]);
            let both = |[least, most]: [[f64; 2]; 2], [[x, y], _]: [[f64; 2]; 2]| {
                [[least[0].min(x), least[1].min(y)], [most[0].max(x), most[1].max(y)]]
            };
            spots.reduce(both).unwrap_or_default()
        };
        let [least, most] = bounds(self);
        if self.coordinates != Some(Coordinates::LonLat) {
            return [least, most];
        }
        if most[0] - least[0] > 180.0 {
            self.eastwards = true;
            let [west, east] = bounds(self);
            self.eastwards = east[0] - west[0] < 180.0;
        }
        self.squeeze = least[1].midpoint(most[1]).to_radians().cos().max(0.01);
        bounds(self)
    }

    fn flatten(&self, at: Position) -> [f64; 2] {
        [if self.eastwards { at.x.rem_euclid(360.0) } else { at.x } * self.squeeze, -at.y]
    }

    /// The pixel of a place on the flat plane, which on a map is measured in cells.
    pub(super) fn pixel(&self, place: [f64; 2]) -> Point {
        [0, 1]
            .map(|axis| self.corner[axis] + ((place[axis] - self.least[axis]) * self.scale) as f32)
    }

    pub(super) fn vertex(&self, vertex: Vertex) -> Option<Point> {
        Some(self.pixel(match self.input.grid() {
            Some(grid) => {
                grid.position(vertex).map(|(x, y)| [x, y].map(|at| f64::from(at) + 0.5))?
            }
            None => self.flatten(self.input.position(vertex)?),
        }))
    }

    /// The pixel of a client or site, which on a map is that of its vertex.
    pub(super) fn place(
        &self,
        vertex: Option<Vertex>,
        position: Option<Position>,
    ) -> Option<Point> {
        match self.input.grid() {
            Some(_) => self.vertex(vertex?),
            None => Some(self.pixel(self.flatten(position?))),
        }
    }

    /// `None` where the unit of length is not known.
    pub(super) fn metres_per_pixel(&self) -> Option<f64> {
        match self.coordinates? {
            Coordinates::LonLat => Some(METRES_PER_DEGREE / self.scale),
            Coordinates::MapMetres => Some(self.input.grid()?.map().cell_size() / self.scale),
            _ => Some(self.input.metres_per_unit()? / self.scale),
        }
    }

    /// How far apart `count` things lie if they are spread over the picture.
    pub(super) fn spacing(&self, count: usize) -> f32 {
        (self.area() / count.max(1) as f32).sqrt()
    }

    pub(super) fn area(&self) -> f32 {
        self.size[0] as f32 * self.size[1] as f32
    }
}
