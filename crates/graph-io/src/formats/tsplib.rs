//! The Euclidean point sets of G. Reinelt's TSPLIB.

use super::points::Points;
use crate::error::{Result, error, quoted};
use crate::limits::check_count;
use crate::text::{Words, for_each_line, number};
use crate::{Position, limits};

pub(super) fn parse(text: &str) -> Result<Points> {
    let mut points = Points::new(text.len(), false);
    let (mut dimension, mut has_z, mut section) = (None, None, String::new());
    for_each_line(text, |line| {
        if line.starts_with(char::is_alphabetic) {
            let (key, value) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
            let value = value.trim_start_matches([':', ' ', '\t']);
            section = key.to_ascii_uppercase();
            match section.as_str() {
                "DIMENSION" => {
                    let count = number::whole(value, "dimension")?;
                    limits::check("points", *dimension.insert(count), limits::VERTICES)?;
                }
                "EDGE_WEIGHT_TYPE" if has_z.is_none() => has_z = Some(is_3d(value)?),
                _ => {}
            }
        } else if section == "NODE_COORD_SECTION" && !line.starts_with('#') {
            let has_z = has_z.ok_or_else(|| missing("EDGE_WEIGHT_TYPE"))?;
            let mut words = Words::new(line, if has_z { "ID X Y Z" } else { "ID X Y" });
            let id = words.word()?;
            let position = Position { x: words.coordinate()?, y: words.coordinate()? };
            points.add(Some(id), position, has_z.then(|| words.coordinate()).transpose()?)?;
            words.end()?;
        }
        Ok(())
    })?;
    check_count("points", dimension.ok_or_else(|| missing("DIMENSION"))?, points.len())?;
    Ok(points)
}

fn is_3d(weight_type: &str) -> Result<bool> {
    match weight_type.to_ascii_uppercase().as_str() {
        "EUC_2D" | "CEIL_2D" => Ok(false),
        "EUC_3D" => Ok(true),
        _ => Err(error!(
            Unsupported,
            "the EDGE_WEIGHT_TYPE is {}, and only EUC_2D, CEIL_2D and EUC_3D can be read",
            quoted(weight_type)
        )),
    }
}

fn missing(key: &str) -> crate::Error {
    error!(Invalid, "the header has no {key} line")
}
