//! Why each monomial was or was not pre-evaluated: the one ground that decided, in the mode that ran.

use crate::plan::{Plan, Planner};
use crate::record::Treatment;
use crate::record::words::{grouped, kibibytes};
use crate::record::{Audit, MonomialRecord, TREATMENTS};
use crate::settings::options::Mode;
use crate::settings::tuning::FAST_MEMORY_LIMIT;
use crate::settings::tuning::search::{LONGEST_EXPANSION, TABULATION_WORK};
use crate::strategy::limits::{Limit, exceeded};
use crate::strategy::size::table_limit;

/// `written_out` is how many of the output's loops are.
pub fn plan(plan: &Plan, written_out: usize) -> String {
    let part = |(treatment, name, _): (Treatment, &str, &str)| {
        let ids: Vec<String> = plan.given(treatment).iter().map(usize::to_string).collect();
        (!ids.is_empty()).then(|| format!("{name}: {}", ids.join(" ")))
    };
    let mut parts: Vec<String> = TREATMENTS.into_iter().filter_map(part).collect();
    parts.extend((!plan.variant.regroups).then(|| "scalars as given".into()));
    match written_out {
        0 => {}
        1 => parts.push("rows written out".into()),
        _ => parts.push("entries written out".into()),
    }
    parts.join("; ")
}

pub fn reason(audit: &Audit, planner: &Planner, id: usize) -> String {
    let monomial = &audit.monomials[id];
    if let Some(barrier) = planner.barrier(id) {
        return barrier.to_string();
    }
    match audit.options().mode {
        Mode::Fast => by_time(audit, monomial, planner),
        Mode::Paper => by_operations(audit, monomial),
        Mode::Tensor => "mode `tensor` pre-evaluates all that it can".into(),
        Mode::Licm | Mode::Quadrature | Mode::None => {
            format!("mode `{}` pre-evaluates nothing", audit.mode)
        }
    }
}

/// The most bytes of new tables in mode `fast`.
pub fn fast_limit(audit: &Audit) -> u64 {
    audit.options().memory_limit.unwrap_or(FAST_MEMORY_LIMIT)
}

fn by_time(audit: &Audit, monomial: &MonomialRecord, planner: &Planner) -> String {
    let quickest = |with_it: bool| {
        let timings = audit.timings.iter();
        let timings = timings.filter(|plan| plan.pre_evaluated.contains(&monomial.id) == with_it);
        timings.min_by_key(|plan| plan.cycles)
    };
    if let Some((with, without)) = quickest(true).zip(quickest(false)) {
        let is_extra = |id: &&usize| **id != monomial.id && !without.pre_evaluated.contains(id);
        let others = match with.pre_evaluated.iter().filter(is_extra).count() {
            0 => String::new(),
            count => format!(" (and {count} more)"),
        };
        let tie = match with.cycles == without.cycles {
            true => "; of equals the first is kept",
            false => "",
        };
        return format!(
            "the best plan tried with it{others} pre-evaluated is predicted to take {} cycles, and the best without {}{tie}",
            grouped(with.cycles),
            grouped(without.cycles)
        );
    }
    let limit = table_limit(planner, &audit.options());
    match exceeded(monomial, planner.graph.rule.scalar, limit) {
        Some(Limit::Terms(terms)) => format!(
            "its coefficients multiply out to {} terms, and mode `fast` allows {LONGEST_EXPANSION}",
            grouped(terms)
        ),
        Some(Limit::Work(work)) => format!(
            "its tables would take too long to compute and check: {} entries times points, and mode `fast` allows {}",
            grouped(work),
            grouped(TABULATION_WORK)
        ),
        Some(Limit::Memory) => too_large(monomial.table_bytes, monomial.table_bytes, limit),
        None => format!(
            "each plan tried with it needs more than {} of tables in all, or more stack than a kernel may use",
            kibibytes(limit)
        ),
    }
}

fn too_large(own: u64, with_others: u64, limit: u64) -> String {
    let [own, with_others, limit] = [own, with_others, limit].map(kibibytes);
    if own == with_others {
        format!("its tables need {own} and the limit is {limit}")
    } else {
        format!(
            "its tables need {own}, {with_others} with the other monomials', and the limit is {limit}"
        )
    }
}

/// The fewest bytes of tables with which a bipartition that has monomial `id` beats the winner.
pub fn bytes_to_win(audit: &Audit, id: usize) -> Option<u64> {
    let to_beat = audit.winning_bipartition()?.cost;
    let all = audit.bipartitions.iter();
    let better = all.filter(|other| other.pre_evaluated.contains(&id) && other.cost < to_beat);
    better.map(|other| other.table_bytes).min()
}

/// What θ and the bipartitions say. It decides in mode `paper`.
pub fn by_operations(audit: &Audit, monomial: &MonomialRecord) -> String {
    let id = monomial.id;
    let [pre, se] = [monomial.theta_pre, monomial.theta_se].map(|count| count.unwrap_or(0));
    let counts = format!(
        "pre-evaluated it takes {} operations, against {} with sharing elimination",
        grouped(pre),
        grouped(se)
    );
    let Some(winner) = audit.winning_bipartition() else {
        return counts;
    };
    if pre > se {
        format!("θ is positive: {counts}")
    } else if winner.pre_evaluated.contains(&id) {
        format!(
            "θ favours it: {counts}, and its tables take {} of the {} allowed",
            kibibytes(monomial.table_bytes),
            kibibytes(audit.memory_limit)
        )
    } else if let Some(bytes) = bytes_to_win(audit, id) {
        too_large(monomial.table_bytes, bytes, audit.memory_limit)
    } else {
        let all = audit.bipartitions.iter();
        let with_it = all.filter(|other| other.pre_evaluated.contains(&id));
        let least = with_it.map(|other| other.cost).min().unwrap_or(0);
        format!(
            "alone, {counts}; but the whole kernel takes {} with it pre-evaluated and {} without",
            grouped(least),
            grouped(winner.cost)
        )
    }
}
