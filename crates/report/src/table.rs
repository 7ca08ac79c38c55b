//! Rows in aligned columns, for people.

use std::io::{self, Write};

/// A column's title, and its text for a row.
pub(crate) type Column<'a, T> = (&'a str, &'a dyn Fn(&T) -> Option<String>);

/// `words` are set to the left and `numbers` to the right. A column is left out if no row has a value
/// for it.
pub(crate) fn write<T>(
    out: &mut dyn Write,
    rows: &[T],
    words: &[Column<'_, T>],
    numbers: &[Column<'_, T>],
) -> io::Result<()> {
    let mut lines = vec![String::new(); rows.len() + 1];
    for (column, (title, cell)) in words.iter().chain(numbers).enumerate() {
        let values: Vec<_> = rows.iter().map(cell).collect();
        if values.iter().all(Option::is_none) {
            continue;
        }
        let cells = [*title].into_iter().chain(values.iter().map(|it| it.as_deref().unwrap_or("")));
        let width = cells.clone().map(|cell| cell.chars().count()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &match column < words.len() {
                true => format!("{cell:<width$}  "),
                false => format!("{cell:>width$}  "),
            };
        }
    }
    lines.iter().try_for_each(|line| writeln!(out, "{}", line.trim_end()))
}
