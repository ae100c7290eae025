//! Declaring a shift whose times the solver chooses.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexSet;

use super::blame::Effect;
use super::{Eval, Evaluator};
use crate::check::program::{Block, Expr, Node, Pass};
use crate::check::report::At;
use crate::diagnostic::quoted;
use crate::model::{
    DAY, Design, Interval, Layout, Minutes, Outline, ShiftId, ShiftKind, Steps, Variant, duration,
    limits, time_of_day,
};
use crate::syntax::tree::Term;

/// What the lines of a design have said so far.
#[derive(Default)]
pub struct Sketch {
    starts: BTreeSet<Minutes>,
    layouts: Vec<(Layout, At)>,
    stretch: Option<((Minutes, Minutes), At)>,
    block: Option<(Minutes, At)>,
    open: Option<Vec<Interval>>,
}

impl Evaluator<'_> {
    pub(super) fn declare_design(&mut self, at: At, name: &Expr, body: &Block) -> Eval {
        let period = self.need_grid("a designed shift", at)?.period;
        self.sketch = Sketch::default();
        let faults = self.blame.faults;
        self.run(body, Pass::Shifts);
        let Sketch { starts, layouts, stretch, block, open } = std::mem::take(&mut self.sketch);
        if self.blame.faults > faults || self.halted {
            return Ok(());
        } else if starts.is_empty() {
            let help = "add a line like `starts 08:00..16:00 every 30min`";
            return Err(at.fault("this shift does not say when it starts", help));
        } else if layouts.is_empty() {
            let help = "add a line like `works 6h..8h breaks 30min`";
            return Err(at.fault("this shift does not say how many hours it has", help));
        }
        let origin = self.origin(at)?;
        self.note(origin, Effect::Applies);
        let design = Design {
            origin,
            starts: starts.into_iter().collect(),
            layouts: layouts.iter().map(|it| it.0.clone()).collect(),
            stretch: stretch.map_or((period, 2 * DAY), |it| it.0),
            block: block.map_or(period, |it| it.0),
            open: open.map(|open| self.merged(open)),
        };
        if let Some((block, at)) = block.filter(|block| block.0 > design.stretch.1) {
            let message = format!("a block of {} does not fit in any stretch", duration(block));
            return Err(at.fault(message, "shorten the block, or lengthen the stretches"));
        }
        for (layout, at) in &layouts {
            self.check_layout(&design, layout, *at)?;
        }
        self.check_outlines(&design, at)?;
        let variants = self.variants(Arc::new(design), at)?;
        self.declare_shift(name, variants)
    }

    pub(super) fn term(&mut self, at: At, term: &Term<Expr>) -> Eval {
        match term {
            Term::Starts { times, every } => {
                let (first, last) = self.start_window(times)?;
                [first, last].iter().try_for_each(|&it| self.on_grid(it, time_of_day, times.at))?;
                let starts = self.steps(first, last, every.as_ref())?;
                self.spend(starts.iter().count(), at)?;
                self.sketch.starts.extend(starts.iter().map(|start| start % DAY));
            }
            Term::Works { work, every, breaks } => {
                if breaks.len() > limits::BREAKS {
                    let message = format!("a duty may have at most {} breaks", limits::BREAKS);
                    return Err(at.fault(message, "merge some, or count the shortest as work"));
                }
                let (first, last) = self.lengths(work)?;
                let layout = Layout {
                    work: self.steps(first, last, every.as_ref())?,
                    breaks: breaks.iter().map(|it| self.periods(it)).collect::<Eval<_>>()?,
                };
                self.spend(self.sketch.layouts.len() + layout.work.iter().count(), at)?;
                self.sketch.layouts.push((layout, at));
            }
            Term::Stretch(range) => {
                let (least, most) = self.lengths(range)?;
                let is_maximum = matches!(range.node, Node::Between(_, None));
                let period = self.grid.map_or(1, |grid| grid.0.period);
                let range = (if is_maximum { period } else { least }, most);
                if let Some((_, first)) = self.sketch.stretch.replace((range, at)) {
                    return Err(at.twice("stretch", self.report.place(first)));
                }
            }
            Term::Load(_) => unreachable!("the types allow this only in a round"),
            Term::Block(least) => {
                let least = self.periods(least)?;
                if let Some((_, first)) = self.sketch.block.replace((least, at)) {
                    return Err(at.twice("block", self.report.place(first)));
                }
            }
            Term::Open { times, on } => {
                let (from, to) = self.eval(times)?.pair();
                [from, to].iter().try_for_each(|&it| self.on_grid(it, time_of_day, times.at))?;
                let on = self.days_or_all(on.as_ref())?;
                let days: Vec<_> = self.days_in(&on).collect();
                self.spend(8 * days.len(), at)?;
                let hours = days.into_iter().map(|day| Interval {
                    start: self.horizon.elapsed(day, from),
                    end: self.horizon.elapsed(day, to),
                });
                self.sketch.open.get_or_insert_default().extend(hours);
            }
        }
        Ok(())
    }

    /// The first and the last start, of a design or of a visit. Only `Times` pass midnight by themselves.
    pub(super) fn start_window(&mut self, window: &Expr) -> Eval<(Minutes, Minutes)> {
        let (first, last) = self.eval(window)?.pair();
        let is_range = matches!(window.node, Node::Between(..));
        if last < first {
            let help = "write the earlier time first; one that passes midnight is written like `23:00-01:00`";
            return Err(window.at.fault("this window ends before it starts", help));
        } else if !is_range && first > 0 && last - first == DAY {
            let help =
                format!("for just this time, write `starts {0}` or `{0}..{0}`", time_of_day(first));
            return Err(window.at.fault("this window would last 24 hours", help));
        }
        Ok((first, last))
    }

    /// The least and the most of `4h..8h`, in a design or in a round.
    pub(super) fn length_range(&mut self, range: &Expr) -> Eval<(Minutes, Minutes)> {
        let (message, help) = match self.eval(range)?.pair() {
            (least, most) if most < least => {
                ("this range ends below its start", "write the lower limit first")
            }
            (_, ..0) => ("this length is negative", "a range of lengths is written like `4h..8h`"),
            range => return Ok(range),
        };
        Err(range.at.fault(message, help))
    }

    /// A length of one or more whole periods.
    fn periods(&mut self, expr: &Expr) -> Eval<Minutes> {
        let minutes = self.number(expr)?;
        self.whole_periods(minutes, expr.at).map(|()| minutes)
    }

    fn whole_periods(&self, minutes: Minutes, at: At) -> Eval {
        if !(1..=2 * DAY).contains(&minutes) {
            return Err(at.fault("this must lie between `1min` and `48h`", "check the length"));
        }
        self.on_grid(minutes, duration, at)
    }

    fn lengths(&mut self, range: &Expr) -> Eval<(Minutes, Minutes)> {
        let (first, last) = self.length_range(range)?;
        [first, last].iter().try_for_each(|&it| self.whole_periods(it, range.at))?;
        Ok((first, last))
    }

    fn steps(&mut self, first: Minutes, last: Minutes, every: Option<&Expr>) -> Eval<Steps> {
        let period = self.grid.map_or(1, |grid| grid.0.period);
        let every = every.map_or(Ok(period), |every| self.periods(every))?;
        Ok(Steps { first, last: last - (last - first) % every, every })
    }

    /// The opening hours in order, with those that touch made one.
    fn merged(&self, mut open: Vec<Interval>) -> Vec<Interval> {
        if self.grid.is_some_and(|grid| grid.0.wraps) {
            let round = self.horizon.elapsed(self.horizon.days, 0);
            let moved = |by: Minutes| {
                open.iter().map(move |it| Interval { start: it.start + by, end: it.end + by })
            };
            open = [-round, 0, round].into_iter().flat_map(moved).collect();
        }
        open.sort_by_key(|it| it.start);
        open.dedup_by(|later, kept| {
            let touches = later.start <= kept.end;
            kept.end = if touches { kept.end.max(later.end) } else { kept.end };
            touches
        });
        open
    }

    fn check_layout(&self, design: &Design, layout: &Layout, at: At) -> Eval {
        let unpaid: Minutes = layout.breaks.iter().sum();
        let latest = design.starts.last().copied().unwrap_or(0);
        let Some(longest) = design.lengths(layout).last() else {
            let (count, shortest) =
                (layout.breaks.len() as Minutes + 1, design.stretch.0.max(design.block));
            let stretches = match count {
                1 => "without a break, its one stretch is".into(),
                _ => format!("its {count} stretches add up to"),
            };
            let (least, most) = (count * shortest, count * design.stretch.1);
            let (range, help) = if least > layout.work.last {
                let help = match count {
                    1 => "allow shorter stretches or blocks",
                    _ => "remove a break, or allow shorter stretches or blocks",
                };
                (format!("at least {}", duration(least)), help)
            } else if most < layout.work.first {
                (format!("at most {}", duration(most)), "add a break, or allow longer stretches")
            } else {
                (
                    format!("{} to {}", duration(least), duration(most)),
                    "take smaller steps with `every`",
                )
            };
            let message = format!("no duty fits this line: {stretches} {range}");
            return Err(at.fault(message, help));
        };
        self.fits_horizon(latest, longest + unpaid, at)
    }

    fn check_outlines(&mut self, design: &Design, at: At) -> Eval {
        let lengths = design.layouts.iter().map(|layout| design.lengths(layout).count());
        self.shifts.outlines += lengths.sum::<usize>() * design.starts.len();
        if self.shifts.outlines > limits::OUTLINES {
            let message = format!(
                "the designed shifts have more than {} pairs of a start and a length",
                limits::OUTLINES
            );
            return Err(self.halt(at.fault(message, "take larger steps with `every`")));
        }
        for day in 0..self.horizon.days {
            self.spend(self.shifts.outlines / 8, at)?;
            let fits = |outline: Outline| {
                let start = self.horizon.elapsed(day, outline.start);
                design.is_open(Interval { start, end: start + outline.end - outline.start })
            };
            if design.outlines().any(fits) {
                return Ok(());
            }
        }
        let message = "no duty of this shift fits in its opening hours, on any day of the horizon";
        Err(at.fault(message, "check `open`, `starts` and `works`"))
    }

    /// One for each way in which the selections so far can turn out.
    fn variants(&mut self, design: Arc<Design>, at: At) -> Eval<Vec<ShiftKind>> {
        self.spend(self.shifts.outlines * self.splits.len() / 4, at)?;
        let verdicts = |outline| self.splits.iter().map(|it| it.holds(outline)).collect();
        let kinds: IndexSet<Vec<bool>> = design.outlines().map(verdicts).collect();
        if kinds.len() > 1 && self.shifts.all.len() + kinds.len() > limits::SHIFTS + 1 {
            let message = format!(
                "selections cut this shift into {} kinds, and a model may have at most {} shifts",
                kinds.len(),
                limits::SHIFTS
            );
            let help =
                "use fewer different times and lengths in `starting`, `longer_than` and the like";
            return Err(self.halt(at.fault(message, help)));
        }
        let variant = |verdicts: Vec<bool>| {
            let traits = self.splits.iter().copied().zip(verdicts).collect();
            ShiftKind::Designed(Variant { design: Arc::clone(&design), traits })
        };
        Ok(kinds.into_iter().map(variant).collect())
    }

    /// Fails for a designed shift or a round, where only a roster could say its times.
    pub(super) fn has_own_times(&self, shift: Option<ShiftId>, at: At) -> Eval {
        match shift.map(|shift| &self.shifts.all[shift]) {
            Some(shift) if shift.is_chosen() => Err(at.fault(
                format!(
                    "{} is {}, so its times on such a day are not known",
                    quoted(&shift.name),
                    if shift.kind == ShiftKind::Round { "a round" } else { "designed" }
                ),
                "declare a shift with the clock times that were worked, and `forbid` it in the horizon",
            )),
            _ => Ok(()),
        }
    }
}
