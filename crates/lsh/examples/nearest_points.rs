//! Finds the nearest point of a curved sheet, by hashing and by scanning.

use flp_lsh::{Error, Index, Lsh, Options, Scan};
use ndarray::ArcArray2;

fn main() -> Result<(), Error> {
    let sheet = ArcArray2::from_shape_fn((90_000, 3), |(row, dim)| {
        let (x, y) = ((row % 300) as f32 / 100.0, (row / 300) as f32 / 100.0);
        [x, y, (x * y).sin()][dim]
    });
    let lsh = Lsh::new(sheet.clone(), &Options::default())?;
    let scan = Scan::new(sheet)?;
    for (name, index) in [("hashing", &lsh as &dyn Index), ("scanning", &scan)] {
        let found = index.nearest(&[1.0, 2.0, 0.0], None)?;
        let (row, distance, examined) = (found.row(), found.distance(), found.examined());
        println!("{name}: point {row}, {distance:.4} away, after examining {examined}");
    }
    Ok(())
}
