//! CSV edge lists.

use crate::context::Context;
use crate::error::{Result, quoted};
use crate::network::{Direction, Network};
use crate::text::{Table, columns};

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Network> {
    let (mut table, [from, to]) = find_table(text)?;
    let length = match &context.options.cost {
        Some(title) => Some(table.chosen(title)?),
        None => table.column(columns::LENGTH),
    };
    let one_way = table.column(columns::ONE_WAY);
    table.prepare(&[from, to], length.as_slice(), context.options.decimal)?;
    let mut titles = table.titles().iter().enumerate();
    let other = titles.find(|(at, title)| ![from, to].contains(at) && !title.is_empty());
    if let (None, Some((_, title))) = (length, other) {
        context.warn(format_args!(
            "there is no length column, so every edge counts 1; to use another column, such as \
             {}, name it with the `cost` option",
            quoted(title)
        ));
    }

    let mut network = Network::for_bytes(text.len());
    table.for_each(|record| {
        let from = network.names.intern(record.filled(from)?)?;
        let to = network.names.intern(record.filled(to)?)?;
        let length = length.map_or(Ok(1.0), |column| record.amount(column, "length"))?;
        let direction = match one_way.map_or("", |column| record.text(column)) {
            "" => Direction::Unstated,
            stated => Direction::one_way_if(columns::is_yes(stated)),
        };
        network.add_edge(from, to, length, direction);
        Ok(())
    })?;
    // pandas writes 7.0 in a column of whole numbers that once had a gap.
    let has_twin =
        |name: &&str| name.strip_suffix(".0").is_some_and(|it| network.names.find(it).is_some());
    if let Some(name) = network.names.iter().find(has_twin) {
        context.warn(format_args!(
            "ids are text, so {} is another vertex than the same number without .0",
            quoted(name)
        ));
    }
    Ok(network)
}

/// The table, and the columns of each row's two ends.
pub(crate) fn find_table(text: &str) -> Result<(Table<'_>, [usize; 2])> {
    let wanted = "the columns source and target, from and to, or u and v";
    let table = Table::find(text, wanted, |table| table.pair(columns::ENDS).is_some())?;
    let ends = table.pair(columns::ENDS).unwrap_or_default();
    Ok((table, ends))
}
