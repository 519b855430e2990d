//! Dense matrices.

/// Its columns.
pub type Matrix = Vec<Vec<f64>>;

/// The greatest absolute value.
pub fn largest<'a>(entries: impl IntoIterator<Item = &'a f64>) -> f64 {
    let sizes = entries.into_iter().map(|entry| entry.abs());
    sizes.fold(0.0, f64::max)
}

pub fn by_rows(columns: &Matrix) -> Vec<f64> {
    let row = |row: usize| columns.iter().map(move |column| column[row]);
    (0..columns[0].len()).flat_map(row).collect()
}
