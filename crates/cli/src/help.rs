//! The examples at the end of each command's `--help`.

pub(crate) const FLP: &str = "\
Examples:
  flp solve city.graphml -k 10 --weights customers.csv --plot sites.png
  flp meet warehouse.yaml --agents robots.csv
  flp solve --help

Exit status: 0 on success, 1 for bad input or an infeasible problem, 2 for bad usage.";

pub(crate) const INFO: &str = "\
Examples:
  flp info city.osm.pbf --network walk
  flp info maze.map --grid corners --json";

pub(crate) const SOLVE: &str = "\
A list is a table or a GIS layer whose rows have an id, x and y, lon and lat, or a geometry.
Ctrl-C ends the search and gives the best answer so far. A second one quits at once.

Examples:
  Ten sites for a list of customers, with a picture and a layer for a GIS:
    flp solve city.graphml -k 10 --weights customers.csv --plot sites.png --geojson sites.geojson
  Four depots by travel time, some open already, each for a demand of at most 500:
    flp solve roads.csv --cost seconds -k 4 --existing depots.csv --capacity 500
  Ambulance stations by driving time, for census tracts:
    flp solve city.osm.pbf --cost time --direction from-site -k 8 \\
        --weights tracts.shp --column weight=POP2020
  From travel times that you have already, with a row per client and site:
    flp solve times.csv --format table -k 4
  The best worst case, and the most people within 900 seconds:
    flp solve city.osm.pbf --cost time -k 8 --objective centre
    flp solve city.osm.pbf --cost time -k 8 --objective cover --radius 900 --weights people.csv
  As many depots as pay for themselves:
    flp solve roads.csv --weights customers.csv --opening-cost 25000
  How far from optimal can the answer be?
    flp solve maze.map -k 20 --bound";

pub(crate) const SWEEP: &str = "\
Each K starts from the one before and reuses its work. --time-limit is for all of them together.

Examples:
  flp sweep city.graphml -k 2..20 --weights customers.csv --plot cost.png
  flp sweep city.osm.pbf --cost time -k 1..12 --objective cover --radius 600 --plot covered.png";

pub(crate) const COMPARE: &str = "\
A method that does not take the problem, or one so large, is skipped with the reason.

Examples:
  flp compare city.graphml -k 10 --weights customers.csv --capacity 500
  flp compare pmed1.txt --max-excess refined=0.5 --max-excess fastmap=30 --json";

pub(crate) const MEET: &str = "\
A list is a table or a GIS layer whose rows have an id, x and y, lon and lat, or a geometry.

Examples:
  flp meet maze.map --agents maze.map.scen
  flp meet warehouse.yaml --agents robots.csv --metric any-angle --method exact";

pub(crate) const EVALUATE: &str = "\
A list is a table or a GIS layer whose rows have an id, x and y, lon and lat, or a geometry.

Examples:
  flp evaluate city.graphml --sites depots.csv --weights customers.csv
  flp evaluate maze.map --sites sites.csv --capacity 500 --assignment clients.csv";

pub(crate) const DISTANCE: &str = "\
Examples:
  flp distance maze.map --pairs maze.map.scen --metric any-angle
  flp distance roads.csv --pairs trips.csv --json";

pub(crate) const EMBED: &str = "\
Examples:
  flp embed maze.map -o maze.emb
  flp meet maze.map --agents agents.csv --embedding maze.emb";

pub(crate) const COMPLETIONS: &str = "\
Examples:
  flp completions bash > ~/.local/share/bash-completion/completions/flp
  flp completions fish > ~/.config/fish/completions/flp.fish";
