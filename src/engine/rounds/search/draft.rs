//! A plan that is being changed. It may miss rows and break lasting rules, at a penalty.

use std::ops::Range;
use std::sync::Arc;

use super::books::Books;
use super::diary::Diary;
use crate::engine::rounds::{Person, people};
use crate::engine::solution::{Column, Solution};
use crate::lower::rounds::{Outing, RoundPlan, Segment, Slide, Tour};
use crate::lower::{Problem, Space};
use crate::model::{Cost, ShiftId, VisitId};

/// No penalty is higher, so that their sum cannot overflow.
const MOST_PENALTY: Cost = 1 << 32;

/// One seat's day.
#[derive(Clone)]
pub struct Sketch {
    pub outing: Outing,
    /// For a round that is free to move.
    pub slide: Option<Slide>,
    /// `None` if the day's own rules forbid it.
    pub cost: Option<Cost>,
    pub travelled: i64,
    pub load: i64,
    /// For each gap between its visits, all that comes before it and all that follows.
    pub gaps: Vec<(Segment, Segment)>,
}

impl Sketch {
    /// A day without a round.
    pub fn plain(plan: &RoundPlan, shift: ShiftId) -> Self {
        let gaps =
            plan.ground.iter().map(|it| (it.leeway.opening(), it.leeway.closing())).collect();
        let outing = Outing::Plain(shift);
        Self { cost: plan.path_cost(&outing), outing, slide: None, travelled: 0, load: 0, gaps }
    }

    /// The cheapest way to make these of the plan's visits in this order, if there is one.
    pub fn of(plan: &RoundPlan, visits: &[VisitId]) -> Option<Self> {
        if visits.is_empty() {
            return Some(Self::plain(
                plan,
                plan.plain.iter().min_by_key(|it| it.1).map_or(ShiftId::OFF, |it| it.0),
            ));
        }
        let ground = plan.ground.as_ref()?;
        let mut gaps = vec![(ground.leeway.opening(), ground.leeway.closing()); visits.len() + 1];
        for (at, back) in (0..visits.len()).zip((0..visits.len()).rev()) {
            gaps[at + 1].0 =
                gaps[at].0.and(ground.way_to(visits, at)).then(ground.stops[visits[at]].time)?;
            gaps[back].1 = ground.stops[visits[back]]
                .time
                .and(ground.way_to(visits, back + 1))
                .then(gaps[back + 1].1)?;
        }
        let (travelled, load) =
            (ground.travelled(visits), visits.iter().map(|&it| ground.stops[it].load).sum());
        if let Some(anchor) = plan.anchor.as_ref().filter(|it| it.tour.visits == visits) {
            return Some(Self {
                outing: Outing::Kept,
                slide: None,
                cost: Some(anchor.cost),
                travelled,
                load,
                gaps,
            });
        }
        let slide = ground.shortest(visits).filter(|_| ground.carries(load))?;
        let cost = Some(plan.wage.as_ref()?.total(slide.paid(), travelled));
        let outing = Outing::Round(Tour::new(visits, slide, slide.earliest));
        Some(Self { outing, slide: Some(slide), cost, travelled, load, gaps })
    }

    pub fn visits<'a>(&'a self, plan: &'a RoundPlan) -> &'a [VisitId] {
        plan.tour(&self.outing).map_or(&[], |tour| &tour.visits)
    }
}

pub struct Seat {
    pub block: usize,
    pub plan: Arc<RoundPlan>,
    pub sketch: Sketch,
    /// Its place among the people with lasting rules.
    pub person: Option<usize>,
}

pub struct Day {
    pub seats: Range<usize>,
    /// The visits that someone can make, and by visit the seat that does.
    pub due: Vec<VisitId>,
    pub makers: Vec<Option<usize>>,
}

pub struct Draft {
    pub problem: Arc<Problem<RoundPlan>>,
    /// Without the fines.
    pub seats: Vec<Seat>,
    pub days: Vec<Day>,
    pub books: Books,
    pub people: Vec<Person>,
    pub diaries: Vec<Diary>,
    pub penalty: Cost,
    /// What the seats and the lasting rules cost.
    own: Cost,
    /// Each change since it was last cleared, with what the seat was before.
    pub journal: Vec<(usize, Sketch)>,
    pub work: u64,
}

impl Draft {
    /// With no visit made.
    pub fn new(problem: Arc<Problem<RoundPlan>>) -> Self {
        let penalty = ((3.0 * problem.typical_cost()) as Cost + 1).min(MOST_PENALTY);
        let (people, mut penalties) = (people(&problem), vec![penalty; problem.rows.len()]);
        let (mut seats, mut days) = (Vec::new(), Vec::<Day>::new());
        for index in problem.seats().filter(|&it| problem.blocks[it].plan.fine.is_none()) {
            let (plan, links) =
                (Arc::clone(&problem.blocks[index].plan), &problem.blocks[index].links);
            let by_minute =
                [plan.paid_cell(), plan.travel_cell()].into_iter().flat_map(|cell| links.of(cell));
            by_minute.for_each(|it| penalties[it.0 as usize] = penalty / 60 + 1);
            while days.len() <= plan.day {
                days.push(Day {
                    seats: seats.len()..seats.len(),
                    due: Vec::new(),
                    makers: Vec::new(),
                });
            }
            days[plan.day].seats.end += 1;
            days[plan.day].due.extend(plan.visits());
            let person = people.iter().position(|it| it.staff == plan.staff);
            let sketch = Sketch { cost: Some(0), ..Sketch::plain(&plan, ShiftId::OFF) };
            seats.push(Seat { block: index, plan, sketch, person });
        }
        for day in &mut days {
            day.due.sort_unstable();
            day.due.dedup();
            day.makers = vec![None; day.due.last().map_or(0, |it| it.index() + 1)];
        }
        let diaries =
            people.iter().map(|it| Diary::new(Arc::clone(&it.lasting), penalty)).collect();
        let books = Books::new(&problem, &penalties);
        let mut draft = Self {
            problem,
            seats,
            days,
            books,
            people,
            diaries,
            penalty,
            own: 0,
            journal: Vec::new(),
            work: 0,
        };
        for seat in 0..draft.seats.len() {
            draft.enter(seat, 1);
            let plan = Arc::clone(&draft.seats[seat].plan);
            let kept = plan.anchor.as_ref().map_or(&[][..], |anchor| &anchor.tour.visits);
            draft.put(seat, kept);
        }
        draft
    }

    pub fn cost(&self) -> Cost {
        self.own + self.books.cost
    }

    pub fn is_legal(&self) -> bool {
        self.books.missed == 0
            && self.diaries.iter().all(Diary::is_legal)
            && self.seats.iter().all(|seat| seat.sketch.cost.is_some())
    }

    pub fn frown(&mut self) {
        self.books.frown((4 * self.penalty).min(MOST_PENALTY));
    }

    pub fn visits(&self, seat: usize) -> &[VisitId] {
        self.seats[seat].sketch.visits(&self.seats[seat].plan)
    }

    pub fn maker(&self, day: usize, visit: VisitId) -> Option<usize> {
        *self.days[day].makers.get(visit.index())?
    }

    fn enter(&mut self, index: usize, sign: i64) {
        let Seat { block, plan, sketch, .. } = &self.seats[index];
        for (cell, times) in plan.uses(&sketch.outing) {
            self.books.add(self.problem.blocks[*block].links.of(cell), sign * times);
        }
        for visit in sketch.visits(plan) {
            let maker = &mut self.days[plan.day].makers[visit.index()];
            *maker = if sign > 0 { Some(index) } else { maker.filter(|&it| it != index) };
        }
        self.own += sign * sketch.cost.unwrap_or(self.penalty);
        self.work += 200 + 70 * sketch.gaps.len() as u64;
    }

    fn swap(&mut self, index: usize, sketch: Sketch) -> Sketch {
        self.enter(index, -1);
        let old = std::mem::replace(&mut self.seats[index].sketch, sketch);
        self.enter(index, 1);
        self.books.settle();
        let Seat { plan, sketch, person, .. } = &self.seats[index];
        if let Some(diary) = person.map(|it| &mut self.diaries[it]) {
            self.own -= diary.cost();
            diary.set(plan.day, plan.fact(&sketch.outing), sketch.slide);
            (self.own, self.work) =
                (self.own + diary.cost(), self.work + std::mem::take(&mut diary.work));
        }
        old
    }

    pub fn replace(&mut self, seat: usize, sketch: Sketch) {
        let old = self.swap(seat, sketch);
        self.journal.push((seat, old));
    }

    /// Gives a seat these visits, or if they do not go together none. A pinned round stays.
    pub fn put(&mut self, seat: usize, visits: &[VisitId]) {
        let plan = &self.seats[seat].plan;
        let pinned =
            plan.anchor.as_ref().filter(|_| plan.wage.is_none()).map(|it| &it.tour.visits[..]);
        if let Some(sketch) =
            Sketch::of(plan, pinned.unwrap_or(visits)).or_else(|| Sketch::of(plan, &[]))
        {
            self.replace(seat, sketch);
        }
    }

    /// Takes back all that the journal holds.
    pub fn undo(&mut self) {
        let mut journal = std::mem::take(&mut self.journal);
        journal.sort_by_key(|change| change.0);
        journal.dedup_by_key(|change| change.0);
        journal.into_iter().for_each(|(seat, sketch)| _ = self.swap(seat, sketch));
    }

    /// Whether the rounds of all whom the journal names can be given times that are as good as hoped.
    pub fn is_timely(&mut self) -> bool {
        let mut changed: Vec<usize> =
            self.journal.iter().filter_map(|it| self.seats[it.0].person).collect();
        changed.sort_unstable();
        changed.dedup();
        changed.into_iter().all(|person| self.diaries[person].timed().2 <= 0)
    }

    pub fn outings(&self) -> Vec<Outing> {
        self.seats.iter().map(|seat| seat.sketch.outing.clone()).collect()
    }

    /// Takes over these seats of a plan, as far as they are possible and make no visit twice.
    pub fn adopt(&mut self, outings: &[Outing], seats: Range<usize>) {
        let others: Vec<usize> =
            seats.filter(|&seat| self.seats[seat].sketch.outing != outings[seat]).collect();
        others.iter().for_each(|&seat| self.put(seat, &[]));
        for seat in others {
            let plan = Arc::clone(&self.seats[seat].plan);
            let mut visits =
                plan.tour(&outings[seat]).map_or(Vec::new(), |tour| tour.visits.clone());
            let mut seen = indexmap::IndexSet::new();
            visits.retain(|&it| {
                plan.visit_cell(it).is_some()
                    && self.maker(plan.day, it).is_none()
                    && seen.insert(it)
            });
            match outings[seat] {
                Outing::Plain(shift) if plan.path_cost(&outings[seat]).is_some() => {
                    self.replace(seat, Sketch::plain(&plan, shift));
                }
                _ => self.put(seat, &visits),
            }
        }
    }

    /// With times for all rounds. `None` if it is not legal.
    pub fn solution(&mut self) -> Option<Solution<RoundPlan>> {
        let timed: Vec<_> = self.diaries.iter_mut().map(Diary::timed).collect();
        let days = self.seats.iter().map(|Seat { block, plan, sketch, person }| {
            let mut outing = sketch.outing.clone();
            if let (Outing::Round(tour), Some(person)) = (&mut outing, person) {
                let fact = timed[*person].0[plan.day];
                (tour.start, tour.end) = (fact.start, fact.end);
            }
            Column::new(&self.problem, *block, outing)
        });
        let fines = self
            .people
            .iter()
            .zip(&timed)
            .flat_map(|(person, timed)| person.fines.iter().zip(&timed.1));
        let fines = fines.filter_map(|(block, cost)| Some(((*block)?, cost)));
        let fines =
            fines.map(|(block, cost)| Column::new(&self.problem, block, Outing::Fine((*cost)?)));
        let mut columns: Vec<_> = days.chain(fines).collect::<Option<_>>()?;
        columns.sort_by_key(|column| column.block);
        self.work += 3_000 * columns.len() as u64;
        Solution::new(&self.problem, columns, self.books.values())
    }
}
