//! The part of the listing that needs a grid: designs, duties and counts by the time of day.

use super::{Listing, join};
use crate::model::{
    Activity, Day, Design, Duty, Headcount, Interval, Minutes, Selection, ShiftId, Variant,
};
use crate::report::words::{DAY, duration, time_of_day as clock};

fn hours(Interval { start, end }: Interval) -> String {
    format!("{}-{}", clock(start), if end == DAY { "24:00".into() } else { clock(end) })
}

fn selection(selection: Selection) -> String {
    match selection {
        Selection::Starting(times) => format!("starting({})", hours(times)),
        Selection::Ending(times) => format!("ending({})", hours(times)),
        Selection::Overlapping(times, least) => {
            format!("overlapping({}, {})", hours(times), duration(least))
        }
        Selection::Overnight => "overnight".into(),
        Selection::LongerThan(length) => format!("longer_than({})", duration(length)),
        Selection::PaidOver(length) => format!("paid_over({})", duration(length)),
        Selection::BreakUnder(length) => format!("break_under({})", duration(length)),
    }
}

impl Listing<'_> {
    pub(super) fn grid(&self) -> Option<String> {
        let grid = self.0.grid?;
        Some(format!("period {}{}", duration(grid.period), if grid.wraps { " wraps" } else { "" }))
    }

    /// The variants of a designed shift, this one included. Any other shift has none.
    pub(super) fn variants(&self, shift: ShiftId) -> Vec<(ShiftId, &Variant)> {
        let named = self.0.shifts.entries().filter(|(_, it)| it.name == self.0.shifts[shift].name);
        named.filter_map(|(id, it)| Some((id, it.variant()?))).collect()
    }

    /// Such as `[2]`, for one of several variants.
    pub(super) fn variant_number(&self, shift: ShiftId) -> String {
        let variants = self.variants(shift);
        let place = variants.iter().position(|it| it.0 == shift).filter(|_| variants.len() > 1);
        join(place, "", |place| format!("[{}]", place + 1))
    }

    /// The design before its first variant, and what sets each variant apart.
    pub(super) fn designed(&self, shift: ShiftId, variant: &Variant) -> Vec<String> {
        let (variants, mut lines) = (self.variants(shift), Vec::new());
        if variants[0].0 == shift {
            lines.push(format!("shift {} {{", self.name(shift)));
            lines.extend(self.design(&variant.design).iter().map(|line| format!("  {line}")));
            lines.push("}".into());
        }
        if variants.len() > 1 {
            let telling = (variant.traits.iter())
                .filter(|own| variants.iter().any(|(_, other)| !other.traits.contains(own)));
            let traits = join(telling, " & ", |&(it, holds)| {
                format!("{}{}", if holds { "" } else { "!" }, selection(it))
            });
            lines.push(format!("shifts {} = {} & {traits}", self.shift(shift), self.name(shift)));
        }
        lines
    }

    fn design(&self, design: &Design) -> Vec<String> {
        let period = self.0.grid.map_or(1, |grid| grid.period);
        let steps = |first, last, every, show: fn(Minutes) -> String| match every {
            _ if first == last => show(first),
            _ if every == period => format!("{}..{}", show(first), show(last)),
            _ => format!("{}..{} every {}", show(first), show(last), duration(every)),
        };
        let open = design.open.iter().flatten();
        let mut lines: Vec<_> = open
            .map(|it| format!("open {} to {}", self.moment(it.start), self.moment(it.end)))
            .collect();
        let mut starts = &design.starts[..];
        while let Some(&first) = starts.first() {
            let every = starts.get(1).map_or(period, |second| second - first);
            let even = starts.windows(2).take_while(|pair| pair[1] - pair[0] == every).count();
            // A lone start does not take the first of the next window with it.
            let last = if even == 1 && every != period { 0 } else { even };
            lines.push(format!("starts {}", steps(first, starts[last], every, clock)));
            starts = &starts[last + 1..];
        }
        lines.extend(design.layouts.iter().map(|layout| {
            let work = steps(layout.work.first, layout.work.last, layout.work.every, duration);
            let breaks = join(&layout.breaks, ", ", |&it| duration(it));
            format!("works {work}{}{breaks}", if breaks.is_empty() { "" } else { " breaks " })
        }));
        let (shortest, longest) = design.stretch;
        if design.stretch != (period, 2 * DAY) {
            lines.push(format!("stretch {}..{}", duration(shortest), duration(longest)));
        }
        if design.block != period {
            lines.push(format!("block {}", duration(design.block)));
        }
        lines
    }

    fn moment(&self, elapsed: Minutes) -> String {
        let time = self.0.horizon.clock(0, elapsed);
        format!("{} {}", self.0.horizon.date(time.div_euclid(DAY) as Day), clock(time))
    }

    /// Its day, and its parts by the clock.
    pub(super) fn duty(&self, duty: &Duty) -> String {
        let time = |elapsed| self.0.horizon.clock(0, elapsed);
        let parts = join(&duty.parts, ", ", |part| {
            let times = format!("{}-{}", clock(time(part.start)), clock(time(part.end)));
            match part.activity {
                Activity::Work(skill) => times + &self.as_skills(skill.as_slice()),
                Activity::Break | Activity::BreakAt(_) => times + " break",
                Activity::Visit(visit) => join(&self.0.routing, "", |routing| {
                    format!("{times} at {}", self.place(routing.visits[visit].client))
                }),
            }
        });
        format!("{} {parts}", self.0.horizon.date(time(duty.start).div_euclid(DAY) as Day))
    }

    pub(super) fn headcount(&self, count: &Headcount) -> String {
        let (shifts, people) = (self.shifts(count.shifts), self.people(&count.people));
        match count.activity {
            Activity::Work(skill) => {
                format!("cover({shifts}{} of {people})", self.as_skills(skill.as_slice()))
            }
            _ => format!("on_break({shifts} of {people})"),
        }
    }

    pub(super) fn time_of_day(&self, times: Interval) -> String {
        match self.0.grid.is_some_and(|grid| times.end - times.start == grid.period) {
            _ if times.start >= DAY => format!("during {} of the next day", hours(times)),
            true => format!("at {}", clock(times.start)),
            false => format!("during {}", hours(times)),
        }
    }
}
