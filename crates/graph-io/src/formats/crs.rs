//! The little that has to be known about a coordinate reference system's name.

/// Whether an EPSG code, OGC name, PROJ string or WKT describes longitudes and latitudes.
pub(crate) fn is_geographic(crs: &str) -> bool {
    let crs = crs.to_ascii_lowercase();
    let by_name = ["crs84", "longlat", "latlong"].iter().any(|word| crs.contains(word));
    // EPSG numbers its geographic systems from 4001, but for some recent national ones.
    let by_code = matches!(epsg_code(&crs), Some(4001..=4999 | 6318 | 6668 | 7844));
    !crs.starts_with("proj") && (by_name || by_code || crs.starts_with("geogc") || crs == "wgs84")
}

/// The number in `epsg:4326` or `urn:ogc:def:crs:EPSG::4326`.
pub(crate) fn epsg_code(crs: &str) -> Option<u32> {
    let crs = crs.to_ascii_lowercase();
    let mut numbers = crs.rsplit_once("epsg")?.1.rsplit(|c: char| !c.is_ascii_digit());
    numbers.find(|digits| !digits.is_empty())?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_degrees_from_projections() {
        for crs in
            ["epsg:4326", "{'init': 'epsg:4326'}", "urn:ogc:def:crs:OGC:1.3:CRS84", "+proj=longlat"]
        {
            assert!(is_geographic(crs), "{crs}");
        }
        for crs in
            ["EPSG:32619", "+proj=utm +datum=WGS84", "PROJCRS[BASEGEOGCRS[ID[\"EPSG\",4326]]]"]
        {
            assert!(!is_geographic(crs), "{crs}");
        }
    }
}
