//! What a file says of its points, nodes or clients besides their places.

use flp_graph::Vertex;
use hashbrown::HashMap;

use crate::Role;
use crate::error::Result;
use crate::table::{Header, Record, titles};

#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    /// By the vertex's number in its file.
    pub(crate) labels: HashMap<Vertex, Box<str>>,
    /// The weight and the demand, if the user named a column of the input for either.
    pub(crate) amounts: Vec<(Vertex, [Option<f64>; 2])>,
}

/// The columns that fill [`Attributes`].
#[derive(Clone, Copy)]
pub(crate) struct AttributeColumns {
    pub(crate) label: Option<usize>,
    /// Only a column that the user names counts, since `weight` often means a length.
    pub(crate) amounts: [Option<usize>; 2],
}

impl AttributeColumns {
    pub(crate) fn of(header: &Header) -> Self {
        let (weight, demand) = (header.chosen(Role::Weight), header.chosen(Role::Demand));
        let demand = demand.or(weight.and(header.column(Role::Demand, titles::DEMAND)));
        Self { label: header.known(titles::LABEL), amounts: [weight, demand] }
    }

    pub(crate) fn columns(self) -> [(Role, Option<usize>); 2] {
        [(Role::Weight, self.amounts[0]), (Role::Demand, self.amounts[1])]
    }

    pub(crate) fn amounts(self, record: &Record<'_>) -> Result<[Option<f64>; 2]> {
        let amount =
            |column: Option<usize>, what| column.map(|at| record.amount(at, what)).transpose();
        Ok([amount(self.amounts[0], "weight")?, amount(self.amounts[1], "demand")?])
    }
}

impl Attributes {
    pub(crate) fn read(
        &mut self,
        vertex: Vertex,
        record: &Record<'_>,
        columns: AttributeColumns,
    ) -> Result<()> {
        self.add(vertex, columns.label.map_or("", |at| record.text(at)), columns.amounts(record)?);
        Ok(())
    }

    #[inline]
    pub(crate) fn add(&mut self, vertex: Vertex, label: &str, amounts: [Option<f64>; 2]) {
        if !label.is_empty() {
            self.labels.insert(vertex, label.into());
        }
        if amounts != [None; 2] {
            self.amounts.push((vertex, amounts));
        }
    }
}
