//! What each day can be spent on. Times here are in periods, from the midnight that opens day 0.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

use crate::model::{
    Calendar, Day, Interval, Key, Keyed, Minutes, Model, Outline, Quantity, ShiftId, ShiftSet,
    Variant,
};

/// The first frame of each day is the plain day off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FrameId(pub u16);

impl Key for FrameId {
    fn at(index: usize) -> Self {
        Self(index as u16)
    }

    fn position(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub shift: ShiftId,
    pub is_designed: bool,
    /// For a duty, its family and its layout in that.
    pub family: Option<(usize, usize)>,
    pub start: usize,
    pub end: usize,
    /// Its periods that are no break.
    pub work: usize,
}

/// A day's duties that have the same rules inside, and count for the same cover.
#[derive(Clone, Debug)]
pub struct Family {
    pub group: usize,
    pub block: usize,
    pub stretch: (usize, usize),
    /// From the first start to the last end.
    pub slots: Range<usize>,
    pub last_start: usize,
    /// The longest from start to end.
    pub span: usize,
    /// The lengths of the breaks, and the frames that have those.
    pub layouts: IndexMap<Vec<usize>, Vec<FrameId>>,
}

#[derive(Debug, Default)]
pub struct Choices {
    pub frames: Keyed<FrameId, Frame>,
    pub families: Vec<Family>,
}

#[derive(Debug)]
pub struct Menu {
    pub period: Minutes,
    /// One more than there are days.
    pub midnights: Vec<usize>,
    /// The shifts that no rule about the time of day tells apart.
    pub groups: Vec<ShiftSet>,
    pub days: Vec<Choices>,
}

impl Menu {
    pub fn new(model: &Model) -> Self {
        let period = model.grid.map_or(1, |grid| grid.period);
        let midnights = (0..=model.horizon.days).map(|day| model.calendar.midnight(day) / period);
        let mut menu = Self {
            period,
            midnights: midnights.map(|slot| slot as usize).collect(),
            groups: groups(model),
            days: Vec::new(),
        };
        menu.days = (0..model.horizon.days).map(|day| menu.choices(model, day)).collect();
        menu
    }

    /// Gives the frame's shift the frame's times, for the resources to read.
    pub fn set(&self, clock: &mut Calendar, day: usize, frame: FrameId) -> ShiftId {
        let frame = &self.days[day].frames[frame];
        if frame.is_designed {
            let [start, end, paid] =
                [frame.start, frame.end, frame.work].map(|slots| slots as Minutes * self.period);
            clock.set(day as Day, frame.shift, Interval { start, end }, paid);
        }
        frame.shift
    }

    fn slots(&self, minutes: Minutes) -> usize {
        (minutes / self.period) as usize
    }

    fn choices(&self, model: &Model, day: Day) -> Choices {
        let mut choices = Choices::default();
        let mut families = IndexSet::new();
        for (shift, kind) in model.shifts.entries() {
            let group = self.groups.iter().position(|group| group.contains(shift)).unwrap_or(0);
            let (block, stretch, duties) = match (kind.variant(), model.calendar.extent(day, shift))
            {
                (Some(variant), _) => {
                    let design = &variant.design;
                    (design.block, design.stretch, self.duties(model, day, variant))
                }
                (None, Some(times)) if times.start < times.end => {
                    let length = times.end - times.start;
                    (length, (length, length), vec![(times, &[][..])])
                }
                (None, _) => {
                    choices.frames.push(Frame { shift, ..Frame::default() });
                    continue;
                }
            };
            for (times, breaks) in duties {
                let (start, end) = (self.slots(times.start), self.slots(times.end));
                let (index, new) = families.insert_full((&kind.name, group));
                if new {
                    choices.families.push(Family {
                        group,
                        block: self.slots(block),
                        stretch: (self.slots(stretch.0.max(block)), self.slots(stretch.1)),
                        slots: start..end,
                        last_start: start,
                        span: 0,
                        layouts: IndexMap::new(),
                    });
                }
                let family = &mut choices.families[index];
                family.slots = family.slots.start.min(start)..family.slots.end.max(end);
                family.last_start = family.last_start.max(start);
                family.span = family.span.max(end - start);
                let work = end - start - self.slots(breaks.iter().sum());
                let layout =
                    family.layouts.entry(breaks.iter().map(|&it| self.slots(it)).collect());
                let (is_designed, family) =
                    (kind.variant().is_some(), Some((index, layout.index())));
                let frame = Frame { shift, is_designed, family, start, end, work };
                layout.or_default().push(choices.frames.push(frame));
            }
        }
        choices
    }

    /// Each of a variant's duties on a day, once, with its breaks.
    fn duties<'a>(
        &self,
        model: &Model,
        day: Day,
        variant: &'a Variant,
    ) -> Vec<(Interval, &'a [Minutes])> {
        let (design, mut duties) = (&variant.design, IndexSet::new());
        let times = model.calendar.midnight(day)..model.calendar.midnight(day + 1);
        let starts =
            times.step_by(self.period as usize).map(|it| (it, model.horizon.clock(day, it)));
        for (start, clock) in starts.filter(|it| design.starts.binary_search(&it.1).is_ok()) {
            for layout in &design.layouts {
                for paid in design.lengths(layout) {
                    let length = paid + layout.breaks.iter().sum::<Minutes>();
                    let times = Interval { start, end: start + length };
                    if design.is_open(times)
                        && variant.holds(Outline { start: clock, end: clock + length, paid })
                    {
                        duties.insert((times, layout.breaks.as_slice()));
                    }
                }
            }
        }
        Vec::from_iter(duties)
    }
}

fn groups(model: &Model) -> Vec<ShiftSet> {
    let mut sets: IndexSet<ShiftSet> = IndexSet::new();
    for rule in &model.ward_rules {
        if let Quantity::During { counts, .. } = &rule.quantity {
            sets.extend(counts.iter().map(|count| count.shifts));
        }
    }
    let mut groups: IndexMap<Vec<bool>, ShiftSet> = IndexMap::new();
    for (shift, _) in model.shifts.entries().filter(|(_, shift)| shift.is_work()) {
        groups
            .entry(sets.iter().map(|set| set.contains(shift)).collect())
            .or_default()
            .insert(shift);
    }
    groups.into_values().collect()
}
