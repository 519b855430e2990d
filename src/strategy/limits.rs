//! What keeps `fast` from even timing a plan that pre-evaluates a monomial.

use crate::ir::Scalar;
use crate::record::MonomialRecord;
use crate::settings::tuning::search::{LONGEST_EXPANSION, TABULATION_WORK};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// `LONGEST_EXPANSION`, by this many terms.
    Terms(u64),
    /// `TABULATION_WORK`, by this many table entries times points.
    Work(u64),
    Memory,
}

/// The first limit that the monomial is past. Memory comes last, as the only one that the user can lift.
pub fn exceeded(monomial: &MonomialRecord, scalar: Scalar, memory_limit: u64) -> Option<Limit> {
    let terms = monomial.iota.unwrap_or(u64::MAX);
    let entries = monomial.table_bytes / scalar.bytes() as u64;
    let work = entries.saturating_mul(monomial.points);
    match () {
        _ if terms > LONGEST_EXPANSION => Some(Limit::Terms(terms)),
        _ if work > TABULATION_WORK => Some(Limit::Work(work)),
        _ => (monomial.table_bytes > memory_limit).then_some(Limit::Memory),
    }
}
