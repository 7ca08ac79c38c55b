//! Each kind of file that people have, with the value that it must give.

use crate::case::assert_near;
use crate::support::{Desk, cost, sites};

#[track_caller]
fn assert_plan(desk: &Desk, options: &str, site: &str, optimum: f64) {
    let answer = desk.json(&format!("solve {options} -k 1"));
    assert_eq!(sites(&answer), [site]);
    assert_near(cost(&answer), optimum, 5e-4 * optimum);
}

#[test]
fn lines_that_nearly_meet_can_be_joined() {
    let desk = Desk::with_case("unjoined-lines");
    desk.run("solve roads.geojson -k 1").says(&["warning", "--join"]).text();
    assert_plan(&desk, "roads.geojson --join 0", "100,0", 350.0);
}

#[test]
fn polygons_wkt_and_gis_files_are_points() {
    for (case, files) in [
        ("polygons", &["tracts.geojson", "wkt.csv"][..]),
        ("gis-files", &["pts.shp", "pts.gpkg", "pts.xlsx"]),
    ] {
        let desk = Desk::with_case(case);
        for file in files {
            assert_near(cost(&desk.json(&format!("solve {file} -k 1"))), 700.0, 1e-6);
        }
    }
}

#[test]
fn no_output_replaces_a_part_of_a_shapefile() {
    let desk = Desk::with_case("gis-files");
    desk.refuses("solve pts.shp -k 1 --assignment pts.dbf", &["pts.dbf", "is an input"]);
}

#[test]
fn closed_ways_are_gone_round() {
    let desk = Desk::with_case("osm-access");
    for input in ["mv-agricultural.osm.pbf", "bollard.osm.pbf", "motorroad.osm.pbf --network walk"]
    {
        let answer = desk.json(&format!("distance {input} --pairs p.csv"));
        assert_near(answer["distances"][0].as_f64().unwrap(), 1254.9, 0.05);
    }
    assert_eq!(desk.json("info locations-on-ways.osm.pbf")["vertices"], 4);
}

#[test]
fn openstreetmap_xml_and_tntp_are_networks() {
    assert_plan(&Desk::with_case("osm-xml"), "map.osm", "2", 142.9);
    assert_plan(&Desk::with_case("tntp"), "tiny_net.tntp", "2", 7.0);
}

#[test]
fn a_zone_is_not_driven_through() {
    let desk = Desk::new();
    let links = [(2, 1, 1), (1, 3, 1), (2, 3, 9)];
    let links =
        links.map(|(a, b, length)| format!("{a} {b} 1 {length} 1 ;\n{b} {a} 1 {length} 1 ;\n"));
    let header = "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n\
                  <NUMBER OF LINKS> 6\n<END OF METADATA>\n\
                  ~ init_node term_node capacity length free_flow_time ;\n";
    desk.write("z_net.tntp", format!("{header}{}", links.concat())).table("c.csv", "id 2 3");
    for (direction, optimum) in [("ignore", 10.0), ("to-site", 10.0), ("round-trip", 20.0)] {
        let line = format!("solve z_net.tntp -k 1 --candidates c.csv --direction {direction}");
        desk.optima(&line, optimum, &[]);
    }
}

#[test]
fn ros_maps_follow_nav2() {
    let desk = Desk::with_case("ros-unknown");
    desk.run("solve room.yaml -k 1").says(&["warning", "--unknown blocked"]).text();
    assert_plan(&desk, "room.yaml --unknown blocked", "3,3", 9.657);
    let desk = Desk::with_case("ros-rules");
    for map in ["zero.yaml", "bmp.yaml"] {
        assert_eq!(desk.json(&format!("info {map}"))["vertices"], 3);
    }
}

#[test]
fn stations_and_water_do_not_end_a_run() {
    assert_plan(&Desk::with_case("terrain"), "w.map", "1,0", 2.0);
    let run = Desk::with_case("water").run("distance w.map --pairs w.map.scen");
    assert_eq!(run.says(&["warning"]).text(), "0,0\t2,0\t2\n0,1\t2,1\tno path\n");
}

#[test]
fn one_town_gives_one_plan_in_every_format_and_system() {
    let desk = Desk::with_folder("hamlet");
    let plan = |system: u32, format: &str| {
        let files = match format {
            "csv" | "geojson" => {
                format!("roads-{system}.{format} --weights homes-{system}.{format}")
            }
            _ => format!(
                "{system}.{format} --weights {system}.{format} --layer input.roads --layer weights.homes"
            ),
        };
        let options = "--column weight=POP2020 -k 3 --direction to-site --method exact";
        let line = format!("solve {files} --crs EPSG:{system} {options} --geojson out.geojson");
        let (answer, written) = (desk.json(&line), desk.read_json("out.geojson"));
        let (clients, sites) = written["features"].as_array().unwrap().split_at(8);
        // Vertices are named by their coordinates, so a site is known by where it is drawn.
        let served = clients.iter().map(|client| {
            let site = sites
                .iter()
                .find(|site| site["properties"]["id"] == client["properties"]["facility"]);
            let at = &site.unwrap()["geometry"]["coordinates"];
            (client["properties"]["id"].clone(), [0, 1].map(|axis| at[axis].as_f64().unwrap()))
        });
        (cost(&answer), served.collect::<Vec<_>>())
    };
    let (metres, served) = plan(4326, "geojson");
    assert_eq!(served[0].0, "001");
    // Degrees are measured on a sphere, and the grid is a projection of the ellipsoid.
    for (system, tolerance) in [(4326, 1e-9), (27700, 5e-3)] {
        for format in ["csv", "geojson", "zip", "gpkg", "xlsx"] {
            let found = plan(system, format);
            assert_near(found.0, metres, tolerance * metres);
            for ((id, [x, y]), (expected, [lon, lat])) in found.1.iter().zip(&served) {
                assert!(id == expected && (x - lon).hypot(y - lat) < 1e-4, "{system} {format}");
            }
        }
    }
}
