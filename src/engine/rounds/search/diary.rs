//! One person's lasting rules during the search, while their rounds can still slide in time.

use std::sync::Arc;

use crate::lower::rounds::{Fact, Lasting, Slide};
use crate::model::{Calendar, Cost, Day};

pub struct Diary {
    lasting: Arc<Lasting>,
    clock: Calendar,
    /// For each day. A round is taken to start as late and to end as early as it can.
    facts: Vec<Fact>,
    slides: Vec<Option<Slide>>,
    /// For each member, with `penalty` if it is broken.
    costs: Vec<Option<Cost>>,
    penalty: Cost,
    pub work: u64,
}

impl Diary {
    pub fn new(lasting: Arc<Lasting>, penalty: Cost) -> Self {
        let days = lasting.options.len();
        let (facts, costs) =
            (vec![Fact::plain(Default::default()); days], vec![Some(0); lasting.members.len()]);
        Self {
            clock: lasting.clock.clone(),
            lasting,
            facts,
            slides: vec![None; days],
            costs,
            penalty,
            work: 0,
        }
    }

    pub fn cost(&self) -> Cost {
        self.costs.iter().map(|cost| cost.unwrap_or(self.penalty)).sum()
    }

    pub fn is_legal(&self) -> bool {
        self.costs.iter().all(Option::is_some)
    }

    pub fn set(&mut self, day: usize, fact: Fact, slide: Option<Slide>) {
        self.slides[day] = slide;
        self.judge(
            day,
            slide.map_or(fact, |it| Fact { start: it.latest, end: it.earliest + it.span, ..fact }),
        );
    }

    /// What `set` would add to the cost.
    pub fn change(&mut self, day: usize, fact: Fact, slide: Option<Slide>) -> Cost {
        let (before, old, costs) =
            (self.cost(), (self.facts[day], self.slides[day]), self.costs.clone());
        self.set(day, fact, slide);
        let after = self.cost();
        ((self.facts[day], self.slides[day]), self.costs) = (old, costs);
        after - before
    }

    fn judge(&mut self, day: usize, fact: Fact) -> Cost {
        self.facts[day] = fact;
        for (index, member) in self.lasting.members.iter().enumerate() {
            let span = &member.started.resource.span;
            if span.contains(&(day as Day)) {
                self.costs[index] =
                    self.lasting.cost(&mut self.clock, index, |day| self.facts[day]);
                self.work += 50 + 35 * span.len() as u64;
            }
        }
        self.cost()
    }

    /// Gives each round the earliest start that adds no cost. Returns the days, each member's cost
    /// with them, and how much that is above what was hoped.
    pub fn timed(&mut self) -> (Vec<Fact>, Vec<Option<Cost>>, Cost) {
        let (hoped, facts, costs) = (self.cost(), self.facts.clone(), self.costs.clone());
        for (day, &own) in facts.iter().enumerate() {
            let Some(Slide { span, earliest, latest, .. }) = self.slides[day] else { continue };
            let now = self.cost();
            let at = |start| Fact { start, end: start + span, ..own };
            if earliest < latest && self.judge(day, at(earliest)) > now {
                let (mut low, mut high) = (earliest, latest);
                while low < high {
                    let start = low + (high - low) / 2;
                    (low, high) = if self.judge(day, Fact { start, ..own }) > now {
                        (start + 1, high)
                    } else {
                        (low, start)
                    };
                }
                self.judge(day, at(low));
            }
        }
        let more = self.cost() - hoped;
        (std::mem::replace(&mut self.facts, facts), std::mem::replace(&mut self.costs, costs), more)
    }
}
