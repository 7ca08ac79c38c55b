//! What the tags of a way or node mean, after the OpenStreetMap wiki.

use crate::direction::Direction;
use crate::error::{Result, error, quoted};
use crate::{OsmNetwork, ReadOptions};

/// In km/h, as all speeds here.
const WALKING_SPEED: f32 = 5.0;

/// Who travels, and what is measured.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) network: OsmNetwork,
    pub(super) by_time: bool,
    /// Only `no` and `private` close a way, and nothing bars one.
    first_release: bool,
}

/// How a way may be travelled.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub(super) direction: Direction,
    /// Forwards and backwards.
    pub(super) speeds: [f32; 2],
    /// Whether a speed comes from the class of the road, for want of a limit.
    pub(super) is_guessed: bool,
}

/// The value under a key.
pub(super) type Tags<'a, 'b> = &'b dyn Fn(&str) -> Option<&'a str>;

impl Rules {
    pub(super) fn new(options: &ReadOptions) -> Result<Self> {
        let by_time = match options.cost.as_deref().map(str::to_ascii_lowercase).as_deref() {
            None | Some("length" | "distance") => false,
            Some("time") => true,
            Some(other) => {
                return Err(error!(
                    Invalid,
                    "the cost is {}: on OpenStreetMap, use time or length",
                    quoted(other)
                ));
            }
        };
        let network = options.network.unwrap_or(OsmNetwork::Drive);
        Ok(Self { network, by_time, first_release: options.first_release })
    }

    /// The traveller's access keys, the most specific first.
    fn modes(self) -> &'static [&'static str] {
        match self.network {
            OsmNetwork::Drive => &["motorcar", "motor_vehicle", "vehicle", "access"],
            OsmNetwork::Walk => &["foot", "access"],
        }
    }

    /// What the most specific access tag says, if there is one.
    fn access(self, tag: Tags<'_, '_>, suffix: &str) -> Option<bool> {
        let mut values = self.modes().iter().filter_map(|mode| match suffix {
            "" => tag(mode),
            _ => tag(&format!("{mode}{suffix}")),
        });
        match self.first_release {
            true => values.next().map(|value| !matches!(value, "no" | "private")),
            false => values.find(|&value| value != "unknown").map(is_public),
        }
    }

    /// How a way may be used, if at all.
    pub(super) fn passage(self, tag: Tags<'_, '_>) -> Option<Passage> {
        let highway = tag("highway").filter(|_| tag("area") != Some("yes"))?;
        let class = highway.strip_suffix("_link").unwrap_or(highway);
        let usual_speed =
            speed_of_class(class).map(|it| if class == highway { it } else { 0.6 * it });
        let is_suited = match (self.network, class) {
            (OsmNetwork::Drive, _) => usual_speed.is_some(),
            (
                _,
                "service" | "track" | "pedestrian" | "footway" | "path" | "steps" | "corridor"
                | "elevator" | "bridleway",
            ) => true,
            _ if self.first_release && class != "cycleway" => {
                usual_speed.is_some() && class != "motorway"
            }
            // These are closed to walkers unless they say otherwise.
            _ if matches!(class, "cycleway" | "motorway") || tag("motorroad") == Some("yes") => {
                matches!(tag("foot"), Some("yes" | "designated" | "permissive"))
            }
            _ => usual_speed.is_some(),
        };
        if !is_suited || self.access(tag, "") == Some(false) {
            return None;
        }
        let is_closed = |suffix| !self.first_release && self.access(tag, suffix) == Some(false);
        let direction = match (self.one_way(tag), is_closed(":forward"), is_closed(":backward")) {
            (_, true, true) | (Direction::Forward, true, _) | (Direction::Backward, _, true) => {
                return None;
            }
            (_, true, _) => Direction::Backward,
            (_, _, true) => Direction::Forward,
            (direction, ..) => direction,
        };
        let limits = ["maxspeed:forward", "maxspeed:backward"].map(|key| match self.network {
            OsmNetwork::Drive if self.by_time => {
                [key, "maxspeed"].into_iter().find_map(|key| speed_limit(tag(key)?))
            }
            _ => Some(WALKING_SPEED),
        });
        let speeds = limits.map(|limit| limit.or(usual_speed).unwrap_or(WALKING_SPEED));
        Some(Passage { direction, speeds, is_guessed: limits.contains(&None) })
    }

    fn one_way(self, tag: Tags<'_, '_>) -> Direction {
        let stated = match self.network {
            OsmNetwork::Drive => {
                let keys = ["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"];
                let implied = Direction::is_implied(tag("highway"), tag("junction"));
                keys.into_iter().find_map(tag).or(implied.then_some("yes"))
            }
            // Plain `oneway` binds only vehicles. An escalator runs one way.
            OsmNetwork::Walk => tag("oneway:foot")
                .or(tag("conveying").filter(|it| matches!(*it, "forward" | "backward"))),
        };
        stated.map_or(Direction::Both, Direction::of_directed)
    }

    /// Whether a node stops the traveller.
    pub(super) fn is_barrier(self, tag: Tags<'_, '_>) -> bool {
        let Some(barrier) = tag("barrier").filter(|_| !self.first_release) else { return false };
        let lets_through = match self.network {
            OsmNetwork::Drive => matches!(
                barrier,
                "gate"
                    | "lift_gate"
                    | "swing_gate"
                    | "sliding_gate"
                    | "bump_gate"
                    | "hampshire_gate"
                    | "cattle_grid"
                    | "toll_booth"
                    | "border_control"
                    | "checkpoint"
                    | "entrance"
                    | "arch"
                    | "sally_port"
                    | "height_restrictor"
                    | "kerb"
                    | "no"
            ),
            OsmNetwork::Walk => !matches!(
                barrier,
                "fence"
                    | "wall"
                    | "city_wall"
                    | "retaining_wall"
                    | "hedge"
                    | "ditch"
                    | "debris"
                    | "yes"
            ),
        };
        tag("locked") == Some("yes") || !self.access(tag, "").unwrap_or(lets_through)
    }
}

/// Whether a value admits the public. Those for one trade or one group of people do not.
fn is_public(value: &str) -> bool {
    let open =
        ["yes", "designated", "official", "permissive", "public", "destination", "discouraged"];
    value.split(';').any(|part| open.contains(&part.trim()))
}

/// The speed on a class of road that cars may use, where no limit is mapped.
fn speed_of_class(class: &str) -> Option<f32> {
    Some(match class {
        "motorway" => 110.0,
        "trunk" => 80.0,
        "primary" => 60.0,
        "secondary" => 50.0,
        "tertiary" => 40.0,
        "unclassified" | "residential" | "road" => 30.0,
        "living_street" => 10.0,
        _ => return None,
    })
}

/// A `maxspeed`; of several, the lowest. A limit that varies, or a zone that is not known, is none.
fn speed_limit(value: &str) -> Option<f32> {
    let one = |value: &str| {
        // DE:urban and DE:zone:30 name the law that sets the limit.
        let value = value.rsplit(':').next()?.trim().trim_start_matches("zone");
        let (number, unit) = value
            .split_at(value.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(value.len()));
        let speed = match (number.parse::<f32>(), unit.trim()) {
            (Ok(speed), "" | "km/h" | "kmh" | "kph") => speed,
            (Ok(speed), "mph") => speed * 1.609_344,
            (Ok(speed), "knots") => speed * 1.852,
            (_, "none") => 130.0,
            (_, "rural") => 90.0,
            (_, "urban") => 50.0,
            (_, "walk") => WALKING_SPEED,
            _ => return None,
        };
        (1.0..=400.0).contains(&speed).then_some(speed)
    };
    value.split(';').filter_map(one).reduce(f32::min)
}
