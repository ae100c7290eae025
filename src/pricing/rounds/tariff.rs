//! What each visit, way and minute of one round is worth, at given prices.

use super::{Mark, Open};
use crate::lower::rounds::{Fact, Ground, Leeway, RoundPlan, Segment, Slide, Wage};
use crate::model::{Form, Minutes, VisitId};
use crate::pricing::Prices;

/// The minutes of a way that may not be taken.
const CLOSED: Minutes = 1 << 30;

#[derive(Clone, Copy)]
pub struct Way {
    pub minutes: Minutes,
    /// Without the pay for its minutes.
    pub price: i64,
}

impl Way {
    pub fn is_open(self) -> bool {
        self.minutes < CLOSED
    }
}

#[derive(Clone, Copy)]
pub struct Node {
    pub time: Segment,
    pub load: i64,
    pub price: i64,
    /// A bit for each priced triple that holds it.
    pub triples: u128,
}

/// The visits in one direction of time. The node after the last visit is where the search sets out.
pub struct Network {
    pub nodes: Vec<Node>,
    ways: Vec<Way>,
    /// What a whole round ends with.
    pub closing: Segment,
}

impl Network {
    pub fn base(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn ways_from(&self, node: usize) -> &[Way] {
        &self.ways[node * self.nodes.len()..][..self.nodes.len()]
    }

    pub fn mirrored(&self) -> Self {
        let (size, base) = (self.nodes.len(), self.base());
        let mut nodes: Vec<Node> =
            self.nodes.iter().map(|it| Node { time: it.time.mirrored(), ..*it }).collect();
        let closing = std::mem::replace(&mut nodes[base].time, self.closing.mirrored());
        let ways = (0..size * size).map(|at| self.ways[at % size * size + at / size]).collect();
        Self { nodes, ways, closing }
    }
}

pub struct Tariff<'a> {
    pub ground: &'a Ground,
    pub leeway: &'a Leeway,
    pub visits: Vec<VisitId>,
    pub network: Network,
    pub forms: Vec<&'a Form>,
    /// For each paid minute. It is never negative.
    pub rate: i64,
    triples: Vec<i64>,
    facts: Vec<(Fact, i64)>,
    wage: &'a Wage,
    scale: i64,
    /// The most minutes of a shorter round that still have to be paid, for the sake of a least length.
    pub padding: Minutes,
    /// Whether a round's length and its latest start can matter at all.
    pub is_timed: bool,
}

impl<'a> Tariff<'a> {
    /// `None` if the block can make no round of its own choice.
    pub fn new(
        plan: &'a RoundPlan,
        prices: Prices<'a, Open>,
        marks: &[(&Mark, i64)],
    ) -> Option<Self> {
        let (open, Prices { scale, cells, .. }) = (prices.allowed, prices);
        let (ground, wage) = plan.ground.as_ref().zip(plan.wage.as_ref())?;
        let leeway =
            Some(&open.leeway).filter(|it| !it.is_empty() && open.shifts.contains(plan.round))?;
        let visits: Vec<VisitId> =
            ground.visits.iter().copied().filter(|it| !open.banned.contains(it)).collect();
        let node = |&visit: &VisitId| {
            let (stop, price) =
                (ground.stops[visit], plan.visit_cell(visit).map_or(0, |it| cells[it]));
            Node { time: stop.time, load: stop.load, price, triples: 0 }
        };
        // No row rewards time, but if one did, this would keep the bound true.
        let rate = scale * wage.paid + cells[plan.paid_cell()];
        let price =
            scale * wage.each + cells[plan.round.index()] + rate.min(0) * ground.most_paid();
        let base = Node { time: leeway.opening(), load: 0, price: 0, triples: 0 };
        let mut nodes: Vec<Node> = visits.iter().map(node).chain([base]).collect();

        let (size, by_minute) = (nodes.len(), scale * wage.travelled + cells[plan.travel_cell()]);
        let ends = || visits.iter().copied().map(Some).chain([None]);
        let ways =
            ends().flat_map(|from| ends().map(move |to| (from, to))).map(|(from, to)| match ground
                .way(from, to)
            {
                minutes if from != to && minutes <= ground.most_paid() && open.allows(from, to) => {
                    Way {
                        minutes,
                        price: by_minute * minutes + if from.is_none() { price } else { 0 },
                    }
                }
                _ => Way { minutes: CLOSED, price: 0 },
            });
        let (mut ways, mut triples): (Vec<Way>, _) = (ways.collect(), Vec::new());
        let among = |set: &[VisitId]| -> Vec<usize> {
            set.iter().filter_map(|it| visits.binary_search(it).ok()).collect()
        };
        for &(mark, price) in marks {
            match mark {
                // Leaving a triple's price out only weakens the bound.
                Mark::Triple { day, visits } if *day == plan.day && triples.len() < 128 => {
                    let members = among(visits);
                    if members.len() > 1 {
                        members.into_iter().for_each(|it| nodes[it].triples |= 1 << triples.len());
                        triples.push(price);
                    }
                }
                Mark::Entries { day, visits } if *day == plan.day => {
                    let members = among(visits);
                    for from in (0..size).filter(|it| !members.contains(it)) {
                        members.iter().for_each(|to| ways[from * size + to].price += price);
                    }
                }
                _ => {}
            }
        }
        let facts = marks.iter().filter_map(|(mark, price)| Some((mark.fact(plan)?, *price)));
        let facts: Vec<(Fact, i64)> = facts.filter(|it| it.0.shift == plan.round).collect();
        let forms = ground.forms.iter().filter(|it| leeway.unpaid.contains(&it.pause.unwrap_or(0)));
        let forms: Vec<&Form> = forms.collect();
        let by_break = facts.iter().any(|it| it.0.unpaid < *leeway.unpaid.end());
        let padding = forms.iter().map(|form| {
            let least = *form.paid.start();
            let covers =
                |it: &&Form| it.pause.is_none() && it.paid.contains(&0) && it.paid.contains(&least);
            // Such a round is as good without its break.
            form.pause
                .filter(|_| !by_break && forms.iter().any(covers))
                .map_or(least, |it| it.min(least))
        });
        let any_length = |it: &&Form| {
            it.pause.is_none() && *it.paid.end() >= leeway.ends.end() - leeway.starts.start()
        };
        Some(Self {
            padding: padding.max()?,
            is_timed: rate > 0
                || !facts.is_empty()
                || !wage.steps.is_empty()
                || !forms.iter().all(any_length),
            network: Network { nodes, ways, closing: leeway.closing() },
            rate: rate.max(0),
            ground,
            leeway,
            visits,
            forms,
            triples,
            facts,
            wage,
            scale,
        })
    }

    /// The price of these triples.
    #[inline]
    pub fn of_triples(&self, mut bits: u128) -> i64 {
        let mut sum = 0;
        while bits != 0 {
            sum += self.triples[bits.trailing_zeros() as usize];
            bits &= bits - 1;
        }
        sum
    }

    /// What the time of a round costs at its best start, and that start.
    pub fn of_time(&self, slide: Slide) -> (i64, Minutes) {
        let Slide { span, unpaid, earliest, latest } = slide;
        let own = self.rate * slide.paid() + self.scale * self.wage.extra(slide.paid());
        let at = |start: Minutes| {
            let holds =
                |it: &&(Fact, i64)| Fact { start, end: start + span, unpaid, ..it.0 }.implies(it.0);
            (own + self.facts.iter().filter(holds).map(|it| it.1).sum::<i64>(), start)
        };
        // Of starts that cost the same, one in the middle is least likely to break a rule.
        let middle = at(earliest.midpoint(latest));
        let edges = self.facts.iter().flat_map(|it| [it.0.start + 1, it.0.end - 1 - span]);
        let others = edges.filter(|start| (earliest..=latest).contains(start)).map(at);
        others.fold(middle, |best, other| if other.0 < best.0 { other } else { best })
    }
}
