//! Gram and Schmidt with pivoting: the rank of tables, and how well they are conditioned.

use super::matrix::Matrix;
use super::tolerance::Tolerance;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// Takes the part along a unit vector out of `column`, and returns its length.
fn remove(direction: &[f64], column: &mut [f64]) -> f64 {
    let along = dot(direction, column);
    column
        .iter_mut()
        .zip(direction)
        .for_each(|(entry, unit)| *entry -= along * unit);
    along
}

/// `None` if it has no length to speak of.
fn normalized(mut vector: Vec<f64>) -> Option<Vec<f64>> {
    let length = Some(dot(&vector, &vector).sqrt()).filter(|length| length.is_normal())?;
    vector.iter_mut().for_each(|entry| *entry /= length);
    Some(vector)
}

/// How far the columns, each of length 1, are from being dependent: 1 if they are orthogonal, and 0 if they are.
pub fn independence(columns: Matrix) -> f64 {
    let Some(mut columns) = columns
        .into_iter()
        .map(normalized)
        .collect::<Option<Matrix>>()
    else {
        return 0.0;
    };
    let mut least = 1.0f64;
    while let Some(pivot) = (0..columns.len())
        .max_by(|&a, &b| dot(&columns[a], &columns[a]).total_cmp(&dot(&columns[b], &columns[b])))
    {
        let column = columns.swap_remove(pivot);
        least = least.min(dot(&column, &column).sqrt());
        let Some(direction) = normalized(column) else {
            return 0.0;
        };
        columns
            .iter_mut()
            .for_each(|column| _ = remove(&direction, column));
    }
    least
}

/// Several tables with the same rows, each as `basis · coordinates`.
#[derive(Clone)]
pub struct Factorization {
    pub basis: Matrix,
    /// One for each table.
    pub coordinates: Vec<Matrix>,
}

struct Column {
    residual: Vec<f64>,
    /// For each entry.
    allowed: Vec<f64>,
    coordinates: Vec<f64>,
}

fn columns_of(table: &Matrix) -> impl Iterator<Item = Column> {
    let allowed = Tolerance::of_rank().allowed(table);
    table.iter().zip(allowed).map(|(column, allowed)| Column {
        residual: column.clone(),
        allowed,
        coordinates: Vec::new(),
    })
}

impl Factorization {
    /// `None` if it takes more than `most` vectors.
    pub fn new(tables: &[Matrix], most: usize) -> Option<Factorization> {
        let mut columns: Vec<Column> = tables.iter().flat_map(columns_of).collect();
        let mut basis = Matrix::new();
        let is_unfinished = |column: &&Column| {
            column
                .residual
                .iter()
                .zip(&column.allowed)
                .any(|(left, allowed)| left.abs() > *allowed)
        };
        let length = |column: &Column| dot(&column.residual, &column.residual);
        while let Some(pivot) = columns
            .iter()
            .filter(is_unfinished)
            .max_by(|a, b| length(a).total_cmp(&length(b)))
        {
            let mut direction = pivot.residual.clone();
            basis
                .iter()
                .for_each(|earlier| _ = remove(earlier, &mut direction));
            let direction = normalized(direction).filter(|_| basis.len() < most)?;
            for Column {
                residual,
                coordinates,
                ..
            } in &mut columns
            {
                coordinates.push(remove(&direction, residual) + remove(&direction, residual));
            }
            basis.push(direction);
        }
        // The rounding of the factors themselves must fit within the allowance too.
        let cancels = |column: &Column| {
            let size = |row: usize| {
                basis
                    .iter()
                    .zip(&column.coordinates)
                    .map(|(u, d)| (u[row] * d).abs())
                    .sum::<f64>()
            };
            column
                .allowed
                .iter()
                .enumerate()
                .any(|(row, allowed)| 2.0 * f64::EPSILON * size(row) > *allowed)
        };
        if columns.iter().any(cancels) {
            return None;
        }
        let mut found = columns.into_iter().map(|column| column.coordinates);
        let coordinates = tables
            .iter()
            .map(|table| found.by_ref().take(table.len()).collect())
            .collect();
        Some(Factorization { basis, coordinates })
    }

    /// The same products, with a basis that is orthonormal under `weights`. Some of those may be negative, as long
    /// as no vector's weighted length nearly cancels.
    pub fn under_weights(mut self, weights: &[f64]) -> Option<Factorization> {
        const LEAST_SHARE: f64 = 0.1;
        let weighted = |a: &[f64], b: &[f64]| -> f64 {
            let terms = a.iter().zip(b).zip(weights);
            terms.map(|((a, b), weight)| a * b * weight).sum()
        };
        let mut columns: Vec<&mut Vec<f64>> = self.coordinates.iter_mut().flatten().collect();
        for at in 0..self.basis.len() {
            let (done, rest) = self.basis.split_at_mut(at);
            let vector = &mut rest[0];
            // Twice, since once leaves a rounding error along the earlier vectors.
            for earlier in (0..at).chain(0..at) {
                let along = weighted(&done[earlier], vector);
                let pairs = vector.iter_mut().zip(&done[earlier]);
                pairs.for_each(|(entry, unit)| *entry -= along * unit);
                for column in &mut columns {
                    column[earlier] += along * column[at];
                }
            }
            let sizes = vector.iter().zip(weights).map(|(x, w)| x * x * w.abs());
            let square = weighted(vector, vector);
            (square > LEAST_SHARE * sizes.sum::<f64>()).then_some(())?;
            vector.iter_mut().for_each(|entry| *entry /= square.sqrt());
            for column in &mut columns {
                column[at] *= square.sqrt();
            }
        }
        Some(self)
    }

    pub fn rank(&self) -> usize {
        self.basis.len()
    }
}
