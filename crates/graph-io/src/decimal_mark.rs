use crate::choice::choice;

choice! {
    /// What parts a number's whole from its fraction.
    pub DecimalMark {
        /// As in 1,234.5.
        Point = "point",
        /// As in 1.234,5.
        Comma = "comma",
    }
}
