use super::record::Record;
use super::rows::Table;
use crate::direction::Direction;

/// The column that says which way a row's edge or line may be travelled.
pub(crate) struct DirectionColumn<'a> {
    table: &'a Table<'a>,
    directed: Option<usize>,
    one_way: Option<usize>,
    /// OpenStreetMap's tags, by which a line may be one-way without saying so.
    implying: [Option<usize>; 2],
    /// What a row that says nothing is.
    default: Direction,
    /// Whether F and T mean from and to, as they do beside B for both in Geofabrik's layers, and
    /// not false and true. It is found out when it first matters.
    has_letters: Option<bool>,
}

impl<'a> DirectionColumn<'a> {
    pub(crate) fn of(table: &'a Table<'a>, default: Direction) -> Self {
        let [directed, one_way, highway, junction] =
            ["directed", "oneway", "highway", "junction"].map(|name| table.known(&[name]));
        Self { table, directed, one_way, implying: [highway, junction], default, has_letters: None }
    }

    #[inline]
    pub(crate) fn read(&mut self, record: &Record<'_>) -> Direction {
        if let Some(column) = record.stated(self.directed) {
            return Direction::of_directed(record.text(column));
        }
        let Some(column) = record.stated(self.one_way) else {
            let [highway, junction] = self.implying.map(|column| column.map(|it| record.text(it)));
            return if Direction::is_implied(highway, junction) {
                Direction::Forward
            } else {
                self.default
            };
        };
        match record.text(column) {
            "F" if self.has_letters(column) => Direction::Forward,
            "T" if self.has_letters(column) => Direction::Backward,
            value => Direction::of_one_way(value),
        }
    }

    fn has_letters(&mut self, column: usize) -> bool {
        *self.has_letters.get_or_insert_with(|| {
            let mut found = false;
            let scanned = self.table.scan(|record| {
                found = record.text(column) == "B";
                Ok(!found)
            });
            scanned.is_ok() && found
        })
    }
}
