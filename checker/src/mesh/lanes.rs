//! From a program whose vector lanes are cells to the program of one lane.
//!
//! An array is *wide* if it is an argument, or if it is ever used as a vector. If every use of a wide array is one
//! whole vector at a multiple of the width, then lane k of each result is made from lane k of wide arrays and from
//! scalars, which no lane can write. So every lane runs the same program on its own data, whatever the others hold.

use crate::c::affine::Affine;
use crate::c::program::{Array, Compute, Operation, Place, PlaceId, Program, Statement, accesses};

/// The line of a statement that may let one lane see another.
type Line = u32;

pub fn keep_one(program: &mut Program, width: u8) -> Result<(), Line> {
    join_repeats(&mut program.body, &mut program.places, width);
    let mut is_wide: Vec<bool> = (program.arrays.iter())
        .map(|array| array.argument.is_some())
        .collect();
    for (place, _) in accesses(&program.body) {
        let place = &program.places[place as usize];
        is_wide[place.array] |= place.lanes > 1;
    }
    let projection = Projection {
        places: &program.places,
        is_wide: &is_wide,
        width,
    };
    projection.block(&mut program.body, program.line)?;

    let step = i64::from(width);
    for place in program.places.iter_mut().filter(|own| is_wide[own.array]) {
        place.lanes = 1;
        place.offset = divided(&place.offset, step).unwrap_or_default();
    }
    let arrays = program.arrays.iter_mut().zip(&is_wide);
    for (array, _) in arrays.filter(|(_, is_wide)| **is_wide) {
        narrow(array, width.into()).ok_or(program.line)?;
    }
    for run in &mut program.contract.assigned {
        *run = (run.0.div_euclid(step), run.1.div_euclid(step));
    }
    Ok(())
}

/// Makes one statement of `(vector){x, x, …}`, which is read as a copy to each lane.
fn join_repeats(body: &mut Vec<Statement>, places: &mut Vec<Place>, width: u8) {
    let mut rest = std::mem::take(body).into_iter();
    while !rest.as_slice().is_empty() {
        if let Some(mut copy) = repeated_copy(rest.as_slice(), places, width) {
            let mut whole = places[copy.target as usize].clone();
            whole.lanes = width;
            copy.lanes = width;
            copy.target = places.len() as PlaceId;
            places.push(whole);
            body.push(Statement::Compute(copy));
            rest.nth(usize::from(width) - 1);
        } else if let Some(mut statement) = rest.next() {
            if let Statement::Loop(inner) = &mut statement {
                join_repeats(&mut inner.body, places, width);
            }
            body.push(statement);
        }
    }
}

/// The first of `statements`, if they start by copying one scalar to `width` fixed entries in a row.
fn repeated_copy(statements: &[Statement], places: &[Place], width: u8) -> Option<Compute> {
    let [Statement::Compute(first), ..] = statements else {
        return None;
    };
    let start = &places[first.target as usize];
    let is_copy_to = |(statement, lane): (&Statement, i64)| {
        let Statement::Compute(copy) = statement else {
            return false;
        };
        let target = &places[copy.target as usize];
        let [source, first_source] = [copy, first].map(|own| &places[own.operands[0] as usize]);
        (copy.operation, copy.lanes, copy.scalar) == (Operation::Copy, 1, first.scalar)
            && (source.array, &source.offset) == (first_source.array, &first_source.offset)
            && target.array == start.array
            && target.offset == Affine::constant(start.offset.constant + lane)
    };
    let copies = statements.get(..width.into())?;
    copies.iter().zip(0..).all(is_copy_to).then_some(*first)
}

/// `None` unless the offset is a multiple of `step` for all values of its variables.
fn divided(offset: &Affine, step: i64) -> Option<Affine> {
    let exactly = |value: i64| (value % step == 0).then_some(value / step);
    let mut terms = offset.terms().iter();
    let constant = Affine::constant(exactly(offset.constant)?);
    terms.try_fold(constant, |sum, &(var, factor)| {
        Some(sum.plus(&Affine::var(var), exactly(factor)?))
    })
}

/// `None` unless all lanes start with the same bits.
fn narrow(array: &mut Array, width: usize) -> Option<()> {
    array.length = array.length.div_ceil(width);
    if let Some(values) = &array.initial {
        let common = |lanes: &[f64]| {
            let is_common = lanes.iter().all(|own| own.to_bits() == lanes[0].to_bits());
            (is_common && lanes.len() == width).then_some(lanes[0])
        };
        array.initial = Some(values.chunks(width).map(common).collect::<Option<_>>()?);
    }
    Some(())
}

struct Projection<'a> {
    places: &'a [Place],
    is_wide: &'a [bool],
    width: u8,
}

impl Projection<'_> {
    fn block(&self, body: &mut [Statement], line: Line) -> Result<(), Line> {
        for statement in body {
            match statement {
                Statement::Compute(compute) => {
                    let target = &self.places[compute.target as usize];
                    let fits = |&place: &PlaceId| {
                        let place = &self.places[place as usize];
                        self.is_whole(place) && place.lanes <= target.lanes
                    };
                    let is_lanewise = compute.lanes == target.lanes
                        && self.is_whole(target)
                        && compute.operands.iter().all(fits);
                    if !is_lanewise {
                        return Err(compute.line);
                    }
                    compute.lanes = 1;
                }
                Statement::Loop(inner) => {
                    for (place, distance) in &mut inner.moves {
                        if self.is_wide[self.places[*place as usize].array] {
                            *distance /= i64::from(self.width);
                        }
                    }
                    self.block(&mut inner.body, inner.line)?;
                }
                Statement::Declare(_) => {}
                Statement::Guarded(guarded) => return Err(guarded.line),
                Statement::Shuffle { .. } => return Err(line),
            }
        }
        Ok(())
    }

    fn is_whole(&self, place: &Place) -> bool {
        !self.is_wide[place.array]
            || place.lanes == self.width && divided(&place.offset, self.width.into()).is_some()
    }
}
