//! Tables with the structure that a real basis has: products on a grid, or combinations of a few modes.

use super::Random;
use rand::RngExt;
use rand::seq::SliceRandom;

pub enum Structure {
    /// The points and the functions in each of two directions, and the cell of each function.
    Grid {
        points: usize,
        functions: usize,
        cells: Vec<usize>,
    },
    /// The modes at each point.
    Modes(Vec<Vec<f64>>),
}

fn matrix(random: &mut Random, rows: usize, columns: usize) -> Vec<Vec<f64>> {
    let mut entry = || random.random_range(0.1..1.0) * [1.0, -1.0][random.random_range(0..2)];
    let row = |_| (0..columns).map(|_| entry()).collect();
    (0..rows).map(row).collect()
}

impl Structure {
    pub fn new(random: &mut Random) -> Structure {
        if random.random_bool(0.5) {
            let (points, rank) = (random.random_range(20..50), random.random_range(2..6));
            return Structure::Modes(matrix(random, points, rank));
        }
        let functions = random.random_range(4..6);
        let mut cells: Vec<usize> = (0..functions * functions).collect();
        cells.shuffle(random);
        Structure::Grid {
            points: random.random_range(5..9),
            functions,
            cells,
        }
    }

    pub fn points(&self) -> usize {
        match self {
            Structure::Grid { points, .. } => points * points,
            Structure::Modes(modes) => modes.len(),
        }
    }

    pub fn functions(&self) -> usize {
        match self {
            Structure::Grid { cells, .. } => cells.len(),
            Structure::Modes(modes) => 4 * modes[0].len() + 3,
        }
    }

    /// One more table, point by point.
    pub fn table(&self, random: &mut Random) -> Vec<f64> {
        match self {
            &Structure::Grid {
                points,
                functions,
                ref cells,
            } => {
                let [slow, fast] = [(); 2].map(|()| matrix(random, points, functions));
                let entry = |point: usize, cell: usize| {
                    slow[point / points][cell / functions] * fast[point % points][cell % functions]
                };
                let row = |point| cells.iter().map(move |&cell| entry(point, cell));
                (0..self.points()).flat_map(row).collect()
            }
            Structure::Modes(modes) => {
                let columns = matrix(random, self.functions(), modes[0].len());
                let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum();
                let row = |point: usize| columns.iter().map(move |own| dot(&modes[point], own));
                (0..self.points()).flat_map(row).collect()
            }
        }
    }
}
