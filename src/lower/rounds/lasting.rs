//! A person's rules that look at several days and are no plain sum: rest, runs, patterns, either-or.
//!
//! The master does not know them. Where its solution breaks one, the rule's own resource shows which
//! few facts are to blame, such as "Monday's round ends at 21:00 or later, and Tuesday's starts by
//! 07:59". A cut then says that they do not all hold. That rests on what the model promises: a
//! round that starts earlier or ends later is never better.

use crate::lower::bundle::Started;
use crate::model::{Calendar, Cost, Day, Interval, Minutes, ShiftId};

/// With more states than this, nothing is concluded.
const MOST_STATES: usize = 256;

/// One period of one rule.
#[derive(Clone, Debug)]
pub struct Member {
    pub started: Started,
    /// No legal roster pays more. It is 0 for a hard rule.
    pub worst: Cost,
    /// Whether it adds up paid time, or looks ahead from the start of a duty.
    pub sees_hours: bool,
}

/// A day is spent on the shift. If that is a round, it starts at `start` or earlier, ends at `end` or
/// later, and has no longer break than `unpaid`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub shift: ShiftId,
    pub start: Minutes,
    pub end: Minutes,
    pub unpaid: Minutes,
}

impl Fact {
    pub fn plain(shift: ShiftId) -> Self {
        Self { shift, start: 0, end: 0, unpaid: 0 }
    }

    pub fn implies(self, other: Self) -> bool {
        self.shift == other.shift
            && self.start <= other.start
            && self.end >= other.end
            && self.unpaid <= other.unpaid
    }
}

#[derive(Clone, Debug)]
pub struct Lasting {
    pub clock: Calendar,
    pub round: ShiftId,
    pub members: Vec<Member>,
    /// For each day, the weakest fact of each shift that it can be spent on.
    pub options: Vec<Vec<Fact>>,
}

/// Judges one person's days.
pub struct Judge<'a> {
    lasting: &'a Lasting,
    clock: Calendar,
    /// Roughly nanoseconds.
    pub work: u64,
}

impl Lasting {
    pub fn judge(&self) -> Judge<'_> {
        Judge { lasting: self, clock: self.clock.clone(), work: 0 }
    }

    /// What a member costs at least where these facts hold, or `None` if it is then broken. A fact
    /// whose end lies before its start is taken as it stands, which is kinder than any round.
    pub fn cost(
        &self,
        clock: &mut Calendar,
        member: usize,
        facts: impl Fn(usize) -> Fact,
    ) -> Option<Cost> {
        let Started { resource, start } = &self.members[member].started;
        let mut state = start.clone();
        let days = resource.span.clone();
        days.map(|day| {
            let shift = self.set(clock, day, facts(day as usize));
            resource.extend(clock, day, &mut state, shift)
        })
        .sum()
    }

    fn set(&self, clock: &mut Calendar, day: Day, fact: Fact) -> ShiftId {
        let Fact { shift, start, end, unpaid } = fact;
        if shift == self.round {
            clock.set(day, shift, Interval { start, end }, (end - start - unpaid).max(0));
        }
        shift
    }
}

impl Judge<'_> {
    pub fn cost(&mut self, member: usize, facts: &[Fact]) -> Option<Cost> {
        self.work += 40 * facts.len() as u64;
        self.lasting.cost(&mut self.clock, member, |day| facts[day])
    }

    /// Whether the member costs `cost` or more, or is broken, however the days without a fact are spent.
    fn is_sure(&mut self, member: usize, facts: &[Option<Fact>], cost: Option<Cost>) -> bool {
        let Started { resource, start } = &self.lasting.members[member].started;
        let mut states = vec![(start.clone(), 0)];
        for day in resource.span.clone() {
            let (known, mut next) = (facts[day as usize].as_slice(), Vec::new());
            for &fact in if known.is_empty() { &self.lasting.options[day as usize] } else { known }
            {
                let shift = self.lasting.set(&mut self.clock, day, fact);
                next.extend(states.iter().filter_map(|(state, paid): &(Vec<_>, Cost)| {
                    let mut state = state.clone();
                    let paid = paid + resource.extend(&self.clock, day, &mut state, shift)?;
                    cost.is_none_or(|cost| paid < cost).then_some((state, paid))
                }));
                self.work += 80 * states.len() as u64;
            }
            next.sort_unstable();
            next.dedup_by(|later, kept| later.0 == kept.0);
            if next.is_empty() || next.len() > MOST_STATES {
                return next.is_empty();
            }
            states = next;
        }
        false
    }

    /// Few and weak facts, implied by the given ones, that make the member cost `cost` or break it.
    /// The days are given up in `order`, and ends are eased before starts or after them.
    pub fn blame(
        &mut self,
        (member, cost): (usize, Option<Cost>),
        facts: &[Fact],
        order: &[usize],
        ends_first: bool,
    ) -> Vec<(usize, Fact)> {
        let Member { started, sees_hours, .. } = &self.lasting.members[member];
        let span = &started.resource.span;
        let own = (0..).zip(facts).map(|(day, &fact)| span.contains(&day).then_some(fact));
        let mut facts: Vec<Option<Fact>> = own.collect();
        for &day in order.iter().filter(|&&day| !sees_hours || day as Day != span.start) {
            let fact = facts[day].take();
            if fact.is_some() && !self.is_sure(member, &facts, cost) {
                facts[day] = fact;
            }
        }
        for (ends, &day) in [ends_first, !ends_first]
            .into_iter()
            .flat_map(|it| order.iter().map(move |day| (it, day)))
        {
            let weakest =
                self.lasting.options[day].iter().find(|it| it.shift == self.lasting.round);
            let Some((fact, weakest)) =
                facts[day].zip(weakest).filter(|it| it.0.shift == it.1.shift)
            else {
                continue;
            };
            let eased = |by: Minutes| {
                let fact =
                    Fact { unpaid: if *sees_hours { fact.unpaid } else { weakest.unpaid }, ..fact };
                if ends {
                    Fact { end: fact.end - by, ..fact }
                } else {
                    Fact { start: fact.start + by, ..fact }
                }
            };
            let room = if ends { fact.end - weakest.end } else { weakest.start - fact.start };
            let room =
                if *sees_hours { room.min(fact.end - fact.start - fact.unpaid) } else { room };
            let (mut sure, mut most, mut by) = (0, room, room);
            while sure < most {
                facts[day] = Some(eased(by));
                (sure, most) =
                    if self.is_sure(member, &facts, cost) { (by, most) } else { (sure, by - 1) };
                by = (sure + most + 1) / 2;
            }
            facts[day] = Some(eased(sure));
        }
        facts.into_iter().enumerate().filter_map(|(day, fact)| Some((day, fact?))).collect()
    }
}
