//! Each person's totals over the horizon.

use super::Wish;
use crate::model::{
    Cost, Interval, Keyed, Minutes, Model, Outline, Person, Roster, Selection, ShiftId, ShiftKind,
    ShiftSet, StaffId, Timing,
};
use crate::report::Scored;

/// A duty is a night if three hours of it lie between 23:00 and 06:00.
const NIGHT: Selection = Selection::Overlapping(Interval { start: 23 * 60, end: 30 * 60 }, 3 * 60);

/// Whether it is a night whatever the roster, which a designed shift never is.
pub fn is_night(model: &Model, shift: ShiftId) -> bool {
    match &model.shifts[shift].kind {
        &ShiftKind::Duty(Timing::Clock { start, end, unpaid }) => {
            NIGHT.holds(Outline { start, end, paid: end - start - unpaid })
        }
        ShiftKind::Combination(parts) => parts.iter().any(|&part| is_night(model, part)),
        _ => false,
    }
}

#[derive(Clone, Default)]
pub struct Totals {
    days: i64,
    worked: Minutes,
    credited: Minutes,
    visits: i64,
    travel: Minutes,
    nights: i64,
    weekends: i64,
    granted: i64,
    wished: i64,
    cost: Cost,
    /// The days spent on each shift as it is declared.
    pub shifts: Keyed<ShiftId, i64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Days,
    Hours,
    LeaveHours,
    Visits,
    Travel,
    Nights,
    Weekends,
    Granted,
    Wished,
    Cost,
}

pub enum Value {
    Count(i64),
    Time(Minutes),
}

impl Column {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Days => "Days worked",
            Self::Hours => "Hours",
            Self::LeaveHours => "Leave hours",
            Self::Visits => "Visits",
            Self::Travel => "Travel hours",
            Self::Nights => "Nights",
            Self::Weekends => "Weekends",
            Self::Granted => "Wishes granted",
            Self::Wished => "Wishes made",
            Self::Cost => "Cost",
        }
    }

    pub fn of(self, totals: &Totals) -> Value {
        match self {
            Self::Days => Value::Count(totals.days),
            Self::Hours => Value::Time(totals.worked),
            Self::LeaveHours => Value::Time(totals.credited),
            Self::Visits => Value::Count(totals.visits),
            Self::Travel => Value::Time(totals.travel),
            Self::Nights => Value::Count(totals.nights),
            Self::Weekends => Value::Count(totals.weekends),
            Self::Granted => Value::Count(totals.granted),
            Self::Wished => Value::Count(totals.wished),
            Self::Cost => Value::Count(totals.cost),
        }
    }

    /// Whether it also stands beside the grid.
    pub fn is_main(self) -> bool {
        matches!(self, Self::Hours | Self::Nights | Self::Weekends)
    }
}

pub fn columns(model: &Model, totals: &[Totals], wishes: bool) -> Vec<Column> {
    let any = |test: fn(&ShiftKind) -> bool| model.shifts.iter().any(|shift| test(&shift.kind));
    let timed = any(|kind| matches!(kind, ShiftKind::Duty(timing) if *timing != Timing::Unknown));
    let nights = totals.iter().any(|it| it.nights > 0);
    let has_weekend =
        |it: &Person| it.present.clone().any(|day| it.weekend.number_of(day).is_some());
    let columns = [
        (Column::Days, true),
        (Column::Hours, timed || model.is_timed()),
        (Column::LeaveHours, any(|kind| matches!(kind, ShiftKind::Leave { credit: 1.. }))),
        (Column::Visits, model.routing.is_some()),
        (Column::Travel, model.routing.is_some()),
        (Column::Nights, nights || model.shifts.ids().any(|shift| is_night(model, shift))),
        (Column::Weekends, model.staff.iter().any(has_weekend)),
        (Column::Granted, wishes),
        (Column::Wished, wishes),
        (Column::Cost, true),
    ];
    columns.into_iter().filter_map(|(column, shown)| shown.then_some(column)).collect()
}

pub fn totals(model: &Model, scored: &Scored, wishes: &[Wish]) -> Keyed<StaffId, Totals> {
    let mut totals: Keyed<StaffId, _> =
        model.staff.ids().map(|staff| of_row(model, &scored.roster, staff)).collect();
    for wish in wishes {
        totals[wish.staff].wished += 1;
        totals[wish.staff].granted += i64::from(wish.granted);
    }
    for violation in &scored.score.violations {
        if let Some(staff) = violation.finding.staff {
            totals[staff].cost = totals[staff].cost.saturating_add(violation.cost);
        }
    }
    totals
}

fn of_row(model: &Model, roster: &Roster, staff: StaffId) -> Totals {
    let shifts = model.shifts.iter().map(|_| 0).collect();
    let (mut totals, mut last_weekend) = (Totals { shifts, ..Totals::default() }, None);
    for day in 0..model.horizon.days {
        let (shift, duty) = (roster.cell(staff, day).shift, roster.duty(staff, day));
        let paid = match duty {
            Some(duty) => duty.paid(),
            None => model.calendar.paid(day, shift, ShiftSet::one(shift)).total(),
        };
        totals.shifts[model.declared(shift)] += 1;
        if !model.shifts[shift].is_work() {
            totals.credited += paid;
            continue;
        }
        totals.days += 1;
        totals.worked += paid;
        if let Some((routing, duty)) = model.routing.as_ref().zip(duty) {
            totals.visits += duty.visits().count() as i64;
            totals.travel += routing.travelled(staff, duty);
        }
        totals.nights += i64::from(match duty {
            Some(duty) => NIGHT.holds(Outline {
                end: model.horizon.clock(day, duty.end),
                ..duty.outline(model, day)
            }),
            None => is_night(model, shift),
        });
        if let Some(weekend) = model.staff[staff].weekend.number_of(day) {
            totals.weekends += i64::from(last_weekend.replace(weekend) != Some(weekend));
        }
    }
    totals
}
