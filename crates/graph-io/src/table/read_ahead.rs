//! Splits the next rows of delimited text into fields while the last are being used.

use csv::{Reader, StringRecord};

use crate::error::{Result, error};

/// Batches grow from the first size to the last, in bytes, since many scans want only a few rows.
const FIRST_BATCH: u64 = 256;
const FULL_BATCH: u64 = 1 << 16;

/// Rows, each with the offset of its end.
#[derive(Default)]
struct Batch {
    rows: Vec<(StringRecord, usize)>,
    count: usize,
    bytes: u64,
    /// What follows the rows: `None` for more of them.
    end: Option<Result<()>>,
}

impl Batch {
    fn fill(&mut self, reader: &mut Reader<&[u8]>, size: u64) {
        // A row keeps the memory of the longest that it has held.
        if self.bytes > 2 * FULL_BATCH {
            self.rows.clear();
        }
        let start = reader.position().byte();
        (self.count, self.bytes) = (0, 0);
        while self.bytes < size && self.end.is_none() {
            if self.count == self.rows.len() {
                self.rows.push(Default::default());
            }
            let (fields, end) = &mut self.rows[self.count];
            match reader.read_record(fields) {
                Ok(true) => self.count += 1,
                Ok(false) => self.end = Some(Ok(())),
                Err(error) => self.end = Some(Err(error!(Invalid, "{error}"))),
            }
            (*end, self.bytes) =
                (reader.position().byte() as usize, reader.position().byte() - start);
        }
    }
}

/// Calls `visit` with each row and the offset of its end, until it answers `false`.
pub(super) fn for_each_row(
    mut reader: Reader<&[u8]>,
    mut visit: impl FnMut(&StringRecord, usize) -> Result<bool>,
) -> Result<()> {
    let mut visit_all = |batch: &Batch| -> Result<bool> {
        for (fields, end) in &batch.rows[..batch.count] {
            if !visit(fields, *end)? {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let (mut batch, mut next, mut size) = (Batch::default(), Batch::default(), FIRST_BATCH);
    loop {
        let is_ahead =
            size == FULL_BATCH && batch.end.is_none() && rayon::current_num_threads() > 1;
        let goes_on = match is_ahead {
            true => rayon::in_place_scope(|scope| {
                scope.spawn(|_| next.fill(&mut reader, size));
                visit_all(&batch)
            }),
            false => visit_all(&batch),
        };
        if !goes_on? {
            return Ok(());
        }
        if let Some(end) = batch.end {
            return end;
        }
        if is_ahead {
            std::mem::swap(&mut batch, &mut next);
        } else {
            batch.fill(&mut reader, size);
        }
        size = FULL_BATCH.min(2 * size);
    }
}

#[test]
fn rows_come_in_order_and_a_scan_may_end_early() {
    let text: String = (0..60_000).map(|row| format!("{row},\"a\n{}\"\n", row % 7)).collect();
    for (threads, last) in [(1, 59_999), (2, 59_999), (2, 3), (2, 40_000)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        let (mut row, mut start) = (0, 0);
        let visit = |fields: &StringRecord, end: usize| {
            assert_eq!(text[start..end], format!("{row},\"{}\"\n", &fields[1]));
            (row, start) = (row + 1, end);
            Ok(row <= last || last == 59_999)
        };
        pool.install(|| for_each_row(reader, visit)).unwrap();
        assert_eq!(row, last + 1);
    }
}
