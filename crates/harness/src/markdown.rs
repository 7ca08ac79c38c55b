//! Markdown tables that also read well as plain text.

/// A table whose first `text_columns` columns are aligned left, and the rest right.
pub(crate) fn table(
    header: &[impl AsRef<str>],
    rows: &[Vec<String>],
    text_columns: usize,
) -> String {
    let header: Vec<String> = header.iter().map(|name| name.as_ref().to_owned()).collect();
    let widths: Vec<usize> = (0..header.len())
        .map(|column| {
            let cells = rows.iter().chain([&header]).map(|row| row[column].chars().count());
            cells.fold(3, usize::max)
        })
        .collect();
    let rule: Vec<String> = (widths.iter().enumerate())
        .map(|(column, width)| {
            "-".repeat(width - 1) + if column < text_columns { "-" } else { ":" }
        })
        .collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < text_columns {
                format!("| {cell:<width$} ")
            } else {
                format!("| {cell:>width$} ")
            }
        });
        cells.collect::<String>() + "|\n"
    };
    [&header, &rule].into_iter().chain(rows).map(line).collect()
}

/// `value` with at least `digits` significant digits, and no exponent.
pub(crate) fn significant(value: f64, digits: i32) -> String {
    let magnitude = if value.is_normal() { value.abs().log10().floor() as i32 } else { 0 };
    format!("{value:.*}", (digits - 1 - magnitude).max(0) as usize)
}
