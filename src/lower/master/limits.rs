//! Hard and soft limits on a sum.

use super::{Builder, Sum};
use crate::lower::TooLarge;
use crate::lower::resource::charge;
use crate::model::{Cost, Limit, Limits, OriginId, Penalty};

/// A squared cost takes one variable for each unit that the sum can lie outside.
const MOST_SQUARED_UNITS: i64 = 20_000;

/// A limit, with 1 for a maximum and -1 for a minimum.
type Side = (Limit, i64);

/// How far outside the limit the sum can lie.
fn furthest(sum: &Sum, (limit, sign): Side) -> i64 {
    sign * (if sign > 0 { sum.highest } else { sum.lowest } - limit.value)
}

impl Builder<'_> {
    pub(super) fn limit(
        &mut self,
        sum: &Sum,
        rules: &[(OriginId, Limits)],
    ) -> Result<(), TooLarge> {
        let (mut low, mut high, mut convex) = (sum.lowest, sum.highest, Vec::new());
        for &(origin, limits) in rules {
            for (limit, sign) in [(limits.min, -1), (limits.max, 1)] {
                let Some(limit) = limit else { continue };
                match limit.penalty {
                    Penalty::Hard if sign < 0 => low = low.max(limit.value),
                    Penalty::Hard => high = high.min(limit.value),
                    Penalty::Linear { per: 1, .. } => convex.push((limit, sign)),
                    Penalty::Squared { per: 1, .. }
                        if furthest(sum, (limit, sign)) <= MOST_SQUARED_UNITS =>
                    {
                        convex.push((limit, sign));
                    }
                    _ => self.own_row(sum, (limit, sign), origin)?,
                }
            }
        }
        if low > high {
            self.row(&[], &[], Some(1), None);
        } else {
            self.shared_row(sum, low, high, &convex);
        }
        Ok(())
    }

    /// Hard limits and linear or squared costs add up to one convex cost on `low..=high`. The row holds the
    /// sum where that is least, and each straight piece on either side is a variable.
    fn shared_row(&mut self, sum: &Sum, low: i64, high: i64, convex: &[Side]) {
        let cost = |value: i64| -> i128 {
            let own = |&(limit, sign): &Side| charge(limit.penalty, sign * (value - limit.value));
            convex.iter().filter_map(own).map(i128::from).sum()
        };
        let mut corners: Vec<i64> =
            convex.iter().map(|side| side.0.value.clamp(low, high)).collect();
        for &(limit, sign) in
            convex.iter().filter(|it| matches!(it.0.penalty, Penalty::Squared { .. }))
        {
            let units = 1..furthest(sum, (limit, sign));
            corners.extend(units.map(|unit| (limit.value + sign * unit).clamp(low, high)));
        }
        corners.extend([low, high]);
        corners.sort_unstable();
        corners.dedup();
        let least = corners.iter().map(|&corner| cost(corner)).min().unwrap_or(0);
        let (mut min, mut max, mut pieces) = (low, high, Vec::new());
        for pair in corners.windows(2) {
            let length = pair[1] - pair[0];
            let slope = (cost(pair[1]) - cost(pair[0])) / i128::from(length);
            if slope < 0 {
                min = pair[1];
            } else if slope > 0 {
                max = max.min(pair[0]);
            }
            if slope != 0 {
                let cost = Cost::try_from(slope.abs()).unwrap_or(Cost::MAX);
                pieces.push((self.variable(cost, length), -slope.signum() as i64));
            }
        }
        self.master.offset =
            self.master.offset.saturating_add(least.try_into().unwrap_or(Cost::MAX));
        if min > sum.lowest || max < sum.highest {
            let (min, max) =
                ((min > sum.lowest).then_some(min), (max < sum.highest).then_some(max));
            self.row(&sum.terms, &pieces, min, max);
        }
    }

    fn own_row(
        &mut self,
        sum: &Sum,
        (limit, sign): Side,
        origin: OriginId,
    ) -> Result<(), TooLarge> {
        let furthest = furthest(sum, (limit, sign));
        let units = |per: i64| (furthest - 1) / per + 1;
        let pieces: Vec<(u32, i64)> = match limit.penalty {
            _ if furthest <= 0 => return Ok(()),
            Penalty::Hard => Vec::new(),
            Penalty::Once { cost } => vec![(self.variable(cost, 1), -sign * furthest)],
            Penalty::Linear { cost, per } => vec![(self.variable(cost, units(per)), -sign * per)],
            Penalty::Squared { per, .. } if units(per) > MOST_SQUARED_UNITS => {
                return Err(TooLarge::Squared(origin));
            }
            Penalty::Squared { cost, per } => (0..units(per))
                .map(|unit| (self.variable(cost * (2 * unit + 1), 1), -sign * per))
                .collect(),
        };
        let value = Some(limit.value);
        self.row(&sum.terms, &pieces, value.filter(|_| sign < 0), value.filter(|_| sign > 0));
        Ok(())
    }
}
