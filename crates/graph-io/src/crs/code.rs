//! What can be told from the name of a coordinate reference system alone.

/// The EPSG code that a name, URN or URL stands for; of a compound system, the horizontal one.
pub(crate) fn epsg_code(name: &str) -> Option<u32> {
    let name = name.trim().to_ascii_lowercase();
    if name.contains('[') {
        return authority(&name);
    }
    let aliases = [
        ("crs84", 4326),
        ("crs:84", 4326),
        ("crs83", 4269),
        ("crs27", 4267),
        ("900913", 3857),
        ("102100", 3857),
    ];
    if let Some(&(_, code)) = aliases.iter().find(|(alias, _)| name.ends_with(alias)) {
        return Some(code);
    }
    let Some((_, rest)) = name.split_once("epsg") else {
        return name.parse().ok().or(matches!(&*name, "wgs84" | "wgs 84").then_some(4326));
    };
    // The register's version may come before the code.
    let horizontal = rest.split(['+', ',']).next()?;
    horizontal.rsplit(|c: char| !c.is_ascii_digit()).find(|it| !it.is_empty())?.parse().ok()
}

/// The code that well-known text gives for the whole system, and not for one of its parts.
fn authority(wkt: &str) -> Option<u32> {
    let (before, last) = wkt.rsplit_once("[\"epsg\",")?;
    let depth = before.matches('[').count().checked_sub(before.matches(']').count())?;
    let digits = last.trim_start_matches([' ', '"']).split(|c: char| !c.is_ascii_digit()).next()?;
    digits.parse().ok().filter(|_| depth == 1)
}

/// Whether a name looks like that of longitudes and latitudes. This misses many systems, and
/// serves where there is no definition to look up.
pub(crate) fn looks_geographic(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let by_name = ["crs84", "longlat", "latlong"].iter().any(|word| name.contains(word));
    // EPSG numbers its older geographic systems from 4001.
    let by_code = matches!(epsg_code(&name), Some(4001..=4999 | 6318 | 6668 | 7844));
    !name.starts_with("proj") && (by_name || by_code || name.starts_with("geogc"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_code_in_each_spelling() {
        for (name, code) in [
            ("{'init': 'epsg:4326'}", Some(4326)),
            ("urn:ogc:def:crs:OGC:1.3:CRS84", Some(4326)),
            ("urn:ogc:def:crs:EPSG:6.6:27700", Some(27700)),
            ("http://www.opengis.net/def/crs/EPSG/0/2056", Some(2056)),
            ("EPSG:25832+5783", Some(25832)),
            ("urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701", Some(27700)),
            (
                "PROJCS[GEOGCS[AUTHORITY[\"EPSG\",\"4326\"]],AUTHORITY[\"EPSG\",\"32631\"]]",
                Some(32631),
            ),
            ("PROJCRS[BASEGEOGCRS[ID[\"EPSG\",4326]]]", None),
            ("+proj=utm +zone=31 +datum=WGS84", None),
        ] {
            assert_eq!(epsg_code(name), code, "{name}");
        }
    }
}
