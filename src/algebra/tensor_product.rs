//! Finds, from a table's values alone, that each column is a product of one short vector for each direction of a grid.
//!
//! ```text
//! T[(q0, q1, q2), k] = ± B0[q0, c0(k)] · B1[q1, c1(k)] · B2[q2, c2(k)]
//! ```

use super::matrix::{Matrix, largest};
use super::tolerance::Tolerance;
use crate::ir::Scalar;

/// The points in each direction. The last runs fastest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grid(pub Vec<usize>);

/// The part of a table that belongs to one direction.
#[derive(Clone)]
pub struct Factor {
    pub direction: usize,
    /// The distinct vectors, and which of them each column has.
    pub vectors: Matrix,
    pub classes: Vec<usize>,
}

/// A direction along which the table is constant has no factor.
#[derive(Clone)]
pub struct Product {
    pub factors: Vec<Factor>,
    /// 1 or −1 for each column, or 0 for one that is all zeros.
    pub signs: Vec<f64>,
    pub is_exact: bool,
    /// Whether even its smallest entries keep their leading digits.
    pub keeps_digits: bool,
}

impl Grid {
    /// Each way to lay `points` out in three or two directions, the most even first.
    pub fn all(points: usize) -> Vec<Grid> {
        let splits = |count: usize| {
            let divisors = (2..=count / 2).filter(move |first| count.is_multiple_of(*first));
            divisors.map(move |first| (first, count / first))
        };
        let mut grids = Vec::new();
        for (first, rest) in splits(points) {
            grids.push(Grid(vec![first, rest]));
            grids.extend(splits(rest).map(|(second, third)| Grid(vec![first, second, third])));
        }
        grids.sort_by_key(|Grid(sides)| sides.iter().sum::<usize>());
        grids
    }

    fn stride(&self, direction: usize) -> usize {
        self.0[direction + 1..].iter().product()
    }

    fn coordinate(&self, point: usize, direction: usize) -> usize {
        point / self.stride(direction) % self.0[direction]
    }

    /// The entries of `column` on the line through `point` along `direction`.
    fn line(&self, column: &[f64], point: usize, direction: usize) -> Vec<f64> {
        let stride = self.stride(direction);
        let start = point - stride * self.coordinate(point, direction);
        (0..self.0[direction])
            .map(|step| column[start + stride * step])
            .collect()
    }

    /// The directions along which any entry of `columns` changes at all.
    pub fn varying(&self, columns: &Matrix) -> Vec<usize> {
        let varies = |&direction: &usize| {
            let stride = self.stride(direction);
            let differs = |column: &Vec<f64>| {
                let mut later =
                    (0..column.len()).filter(|&point| self.coordinate(point, direction) > 0);
                later.any(|point| column[point] != column[point - stride])
            };
            columns.iter().any(differs)
        };
        (0..self.0.len()).filter(varies).collect()
    }
}

fn peak(column: &[f64]) -> usize {
    let most = largest(column);
    column
        .iter()
        .position(|value| value.abs() == most)
        .unwrap_or(0)
}

fn are_parallel(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    let at = peak(a);
    let mut pairs = a.iter().zip(b);
    pairs.all(|(x, y)| (x / a[at] - y / b[at]).abs() <= tolerance)
}

/// Numbers `lines` by their first appearance.
fn classify(direction: usize, lines: Matrix, are_alike: impl Fn(&[f64], &[f64]) -> bool) -> Factor {
    let mut vectors = Matrix::new();
    let mut classes = Vec::new();
    for line in lines {
        let known = vectors.iter().position(|known| are_alike(known, &line));
        classes.push(known.unwrap_or(vectors.len()));
        vectors.extend(known.is_none().then_some(line));
    }
    Factor {
        direction,
        vectors,
        classes,
    }
}

impl Factor {
    fn scale(&mut self, by: f64) {
        self.vectors
            .iter_mut()
            .flatten()
            .for_each(|entry| *entry *= by);
    }

    /// Makes exact the entries that are all but a short binary fraction. Where the input's 1 and −1 cancel exactly,
    /// as they do in the Jacobian of a cell along the axes, the factors' then do too.
    fn snap(&mut self, tolerance: f64) {
        const STEPS: f64 = 16.0;
        for entry in self.vectors.iter_mut().flatten() {
            let simple = (*entry * STEPS).round() / STEPS;
            if (*entry - simple).abs() <= tolerance * simple.abs() {
                *entry = simple;
            }
        }
    }

    /// What the vectors add up to, if that is the same at every point, as it is for a nodal basis.
    fn partition(&self, tolerance: f64) -> Option<f64> {
        let total = |point: usize| self.vectors.iter().map(|vector| vector[point]).sum::<f64>();
        let totals: Vec<f64> = (0..self.vectors[0].len()).map(total).collect();
        let mean = totals.iter().sum::<f64>() / totals.len() as f64;
        let is_even = totals
            .iter()
            .all(|total| (total - mean).abs() <= tolerance * mean.abs());
        (is_even && mean.abs() > 0.01 * largest(&self.vectors.concat())).then_some(mean)
    }
}

/// Decomposes the tables of one kernel, so that those with nearly the same vectors get the very same.
pub struct Decomposer {
    scalar: Scalar,
    known: Vec<Matrix>,
}

impl Product {
    /// For a table that varies along `direction` at most.
    pub fn exact(columns: &Matrix, grid: &Grid, direction: usize) -> Product {
        let lines = columns.iter().map(|column| grid.line(column, 0, direction));
        Product {
            factors: vec![classify(direction, lines.collect(), |a, b| a == b)],
            signs: vec![1.0; columns.len()],
            is_exact: true,
            keeps_digits: true,
        }
    }

    /// The entry without the factor at position `skipped`.
    fn entry_without(
        &self,
        grid: &Grid,
        point: usize,
        column: usize,
        skipped: Option<usize>,
    ) -> f64 {
        let kept = self
            .factors
            .iter()
            .enumerate()
            .filter(|&(at, _)| Some(at) != skipped);
        let entry = |(_, factor): (usize, &Factor)| {
            factor.vectors[factor.classes[column]][grid.coordinate(point, factor.direction)]
        };
        self.signs[column] * kept.map(entry).product::<f64>()
    }

    /// From the lines through the largest entry. `None` unless the columns fill a grid of classes.
    fn through_peak(columns: &Matrix, grid: &Grid, tolerance: f64) -> Option<Product> {
        let peaks: Vec<usize> = columns.iter().map(|column| peak(column)).collect();
        let heights: Vec<f64> = columns.iter().map(largest).collect();
        heights
            .iter()
            .all(|height| height.is_normal())
            .then_some(())?;
        let mut factors = Vec::new();
        for direction in 0..grid.0.len() {
            let lines = columns
                .iter()
                .zip(&peaks)
                .map(|(column, &peak)| grid.line(column, peak, direction));
            factors.push(classify(direction, lines.collect(), |a, b| {
                are_parallel(a, b, tolerance)
            }));
        }
        let cells: usize = factors.iter().map(|factor| factor.vectors.len()).product();
        (cells <= columns.len()).then_some(())?;

        let cell =
            |column: usize| Vec::from_iter(factors.iter().map(|factor| factor.classes[column]));
        let first_in =
            |wanted: Vec<usize>| (0..columns.len()).find(|&column| cell(column) == wanted);
        let center = first_in(cell(peak(&heights)))?;
        let point = peaks[center];
        let mut scaled = factors.clone();
        for (direction, factor) in scaled.iter_mut().enumerate() {
            for (class, vector) in factor.vectors.iter_mut().enumerate() {
                let mut neighbour = cell(center);
                neighbour[direction] = class;
                *vector = grid.line(&columns[first_in(neighbour)?], point, direction);
            }
            factor.scale(if direction == 0 {
                1.0
            } else {
                1.0 / columns[center][point]
            });
        }
        let mut product = Product {
            factors: scaled,
            signs: vec![1.0; columns.len()],
            is_exact: false,
            keeps_digits: false,
        };
        for (column, &point) in peaks.iter().enumerate() {
            let entry = product.entry_without(grid, point, column, None);
            product.signs[column] = (entry * columns[column][point]).signum();
        }
        Some(product)
    }

    /// One sweep of least squares, which averages the table's own rounding errors away.
    fn refine(&mut self, columns: &Matrix, grid: &Grid) {
        for at in 0..self.factors.len() {
            let Factor {
                direction,
                vectors,
                classes,
            } = &self.factors[at];
            let mut sums = vec![vec![(0.0, 0.0); grid.0[*direction]]; vectors.len()];
            for (column, entries) in columns.iter().enumerate() {
                for (point, entry) in entries.iter().enumerate() {
                    let class = classes[column];
                    let row = grid.coordinate(point, *direction);
                    let others = self.entry_without(grid, point, column, Some(at));
                    sums[class][row].0 += others * (entry - others * vectors[class][row]);
                    sums[class][row].1 += others * others;
                }
            }
            let entries = self.factors[at].vectors.iter_mut().flatten();
            for (entry, (residual, weight)) in entries.zip(sums.concat()) {
                // A zero stays one, so that a large coefficient is not seen where the input hides it.
                *entry += if *entry == 0.0 {
                    0.0
                } else {
                    residual / weight
                };
            }
        }
    }

    /// Moves scales between the factors, so that equal bases come out equal, and drops those that are all ones.
    fn normalize(&mut self, tolerance: f64) {
        let mut scale = 1.0;
        let mut derivative = None;
        for factor in &mut self.factors {
            match factor.partition(tolerance) {
                Some(total) => {
                    factor.scale(1.0 / total);
                    scale *= total;
                }
                None => derivative = derivative.or(Some(factor.direction)),
            }
        }
        let is_ones =
            |factor: &Factor| factor.vectors.len() == 1 && factor.partition(tolerance).is_some();
        self.factors.retain(|factor| !is_ones(factor));
        let taker = self
            .factors
            .iter()
            .position(|factor| Some(factor.direction) == derivative);
        if let Some(factor) = self.factors.get_mut(taker.unwrap_or(0)) {
            factor.scale(scale);
        }
    }

    /// Whether each entry is near enough to that of `columns`.
    fn fits(&self, columns: &Matrix, grid: &Grid, tolerance: Tolerance) -> bool {
        let allowed = tolerance.allowed(columns);
        columns.iter().enumerate().all(|(column, entries)| {
            entries.iter().enumerate().all(|(point, entry)| {
                let error = (entry - self.entry_without(grid, point, column, None)).abs();
                error <= allowed[column][point]
            })
        })
    }
}

impl Decomposer {
    pub fn new(scalar: Scalar) -> Decomposer {
        Decomposer {
            scalar,
            known: Vec::new(),
        }
    }

    /// Columns of zeros, such as the other components of a vector element's functions, take no part.
    pub fn decompose(&mut self, columns: &Matrix, grid: &Grid) -> Option<Product> {
        let kept: Vec<usize> = (0..columns.len())
            .filter(|&column| largest(&columns[column]) != 0.0)
            .collect();
        let nonzero: Matrix = kept.iter().map(|&column| columns[column].clone()).collect();
        (!nonzero.is_empty()).then_some(())?;
        let mut product = self.decompose_nonzero(&nonzero, grid)?;

        let places = || (0..columns.len()).map(|column| kept.binary_search(&column).ok());
        let sign = |place: Option<usize>| place.map_or(0.0, |place| product.signs[place]);
        product.signs = places().map(sign).collect();
        for factor in &mut product.factors {
            let class = |place: Option<usize>| factor.classes[place.unwrap_or(0)];
            factor.classes = places().map(class).collect();
        }
        Some(product)
    }

    fn decompose_nonzero(&mut self, columns: &Matrix, grid: &Grid) -> Option<Product> {
        let allowed = Tolerance::of_products(self.scalar);
        let tolerance = allowed.of_largest;
        let roughly = allowed.rough().of_largest;
        let mut product = Product::through_peak(columns, grid, roughly)?;
        product.fits(columns, grid, allowed.rough()).then_some(())?;
        product.refine(columns, grid);
        product.normalize(roughly);
        let mut known = self.known.clone();
        for factor in &mut product.factors {
            factor.snap(tolerance / 8.0);
            let entries = factor.vectors.concat();
            let is_same = |known: &&Matrix| {
                let mut pairs = known.iter().flatten().zip(&entries);
                (known.len(), known[0].len()) == (factor.vectors.len(), factor.vectors[0].len())
                    && pairs.all(|(a, b)| (a - b).abs() <= tolerance / 4.0 * largest(&entries))
            };
            if let Some(same) = known.iter().find(is_same) {
                factor.vectors = same.clone();
            } else {
                factor
                    .vectors
                    .iter_mut()
                    .flatten()
                    .for_each(|entry| *entry = self.scalar.round(*entry));
                known.push(factor.vectors.clone());
            }
        }
        (!product.factors.is_empty() && product.fits(columns, grid, allowed)).then_some(())?;
        self.known = known;
        let keeps_digits = |(column, entries): (usize, &Vec<f64>)| {
            entries.iter().enumerate().all(|(point, entry)| {
                let error = entry - product.entry_without(grid, point, column, None);
                error.abs() <= checker::LEADING_DIGITS / 2.0 * entry.abs()
            })
        };
        product.keeps_digits = columns.iter().enumerate().all(keeps_digits);
        Some(product)
    }
}
