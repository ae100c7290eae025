//! Cost functions.

use crate::model::{Cost, Limit, Limits, Penalty};

/// What `excess` outside a limit costs, or `None` if that is not allowed.
pub fn charge(penalty: Penalty, excess: i64) -> Option<Cost> {
    let units = |per: i64| if per == 1 { excess } else { (excess - 1) / per + 1 };
    match penalty {
        _ if excess <= 0 => Some(0),
        Penalty::Hard => None,
        Penalty::Linear { cost, per } => Some(cost.saturating_mul(units(per))),
        Penalty::Squared { cost, per } => Some(cost.saturating_mul(units(per).saturating_pow(2))),
        Penalty::Once { cost } => Some(cost),
    }
}

pub fn below(limits: &Limits, value: i64) -> Option<Cost> {
    limits.min.map_or(Some(0), |min| charge(min.penalty, min.value - value))
}

pub fn above(limits: &Limits, value: i64) -> Option<Cost> {
    limits.max.map_or(Some(0), |max| charge(max.penalty, value - max.value))
}

pub fn outside(limits: &Limits, value: i64) -> Option<Cost> {
    Some(below(limits, value)? + above(limits, value)?)
}

/// The most that a legal value in `lowest..=highest` can cost.
pub fn worst(limits: &Limits, lowest: i64, highest: i64) -> Cost {
    below(limits, lowest).unwrap_or(0).max(above(limits, highest).unwrap_or(0))
}

/// Whether each unit beyond the limit costs the same, so that it can be paid at once and forgotten.
pub fn is_flat(limit: Limit) -> bool {
    matches!(limit.penalty, Penalty::Hard | Penalty::Linear { per: 1, .. })
}

/// The most that being `lead` further out can cost, when the excess can reach `furthest` at most.
///
/// For a linear cost this is formula (9) of the paper.
pub fn cost_of_lead(penalty: Penalty, lead: i64, furthest: i64) -> Option<Cost> {
    if lead <= 0 {
        return Some(0);
    }
    let all = charge(penalty, furthest)?;
    match penalty {
        Penalty::Linear { .. } => charge(penalty, lead.min(furthest)),
        Penalty::Squared { per: 1, .. } => Some(all - charge(penalty, furthest - lead)?),
        _ => Some(all),
    }
}
