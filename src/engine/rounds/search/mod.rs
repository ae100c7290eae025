//! A variable neighbourhood search for plans with rounds. It proves nothing.
//!
//! It goes in episodes. Each anneals a few days, or all, and is kept only if it ends no worse. Episodes
//! get longer while they gain nothing. Some start from where a dive from the tree's best node ended.

mod books;
mod diary;
mod draft;
mod moves;

use std::sync::Arc;

use fastrand::Rng;

use crate::engine::Fault;
use crate::engine::control::Control;
use crate::engine::dive::Dive;
use crate::engine::kind::{Errand, Improve};
use crate::engine::master::Master;
use crate::engine::relaxation::Relaxation;
use crate::lower::Problem;
use crate::lower::rounds::{Outing, RoundPlan};
use crate::model::Cost;
use draft::Draft;
use moves::Step;

/// Steps for each visit in an episode: at first, and at most.
const STEPS: [f64; 2] = [3.0, 1_000.0];
/// Temperatures, as shares of what a visit costs on average.
const HOTTEST: f64 = 0.3;
const COLDEST: f64 = 0.005;
/// The most of the work that goes to dives.
const DIVE_WORK: f64 = 0.25;
const DIVE_SHARE: f64 = 0.1;

struct Episode {
    days: Vec<usize>,
    done: usize,
    length: usize,
    heat: f64,
    /// The best draft that it has seen.
    best: (Cost, Vec<Outing>),
}

pub struct Searcher {
    draft: Draft,
    tallied: Arc<Problem<RoundPlan>>,
    random: Rng,
    /// The best draft of all episodes. It may be illegal.
    home: (Cost, Vec<Outing>),
    /// The cost of the best solution when it was last looked at.
    seen: Cost,
    episode: Option<Episode>,
    steps: f64,
    dive: Option<Dive<RoundPlan>>,
    dive_work: u64,
}

impl Improve<RoundPlan> for Searcher {
    fn new(
        problem: Arc<Problem<RoundPlan>>,
        tallied: Arc<Problem<RoundPlan>>,
        seed: u64,
        wish: Option<Vec<Outing>>,
    ) -> Self {
        let mut draft = Draft::new(problem);
        wish.inspect(|wish| draft.adopt(wish, 0..draft.seats.len()));
        let (random, home) = (Rng::with_seed(seed), (Cost::MAX, draft.outings()));
        Self {
            draft,
            tallied,
            random,
            home,
            seen: Cost::MAX,
            episode: None,
            steps: STEPS[0],
            dive: None,
            dive_work: 0,
        }
    }

    fn run(
        &mut self,
        errand: &mut Errand<RoundPlan>,
        work: u64,
        control: &Control<'_>,
    ) -> Result<u64, Fault> {
        let began = self.draft.work;
        while self.draft.work < began + work && errand.is_wanted() && !control.interrupted() {
            self.draft.work += 500;
            if let Some(mut dive) = self.dive.take() {
                let (over, spent) =
                    dive.run(began + work - self.draft.work.min(began + work), control)?;
                (self.draft.work, self.dive_work) =
                    (self.draft.work + spent, self.dive_work + spent);
                if over { self.begin_from(&dive.relaxation.master) } else { self.dive = Some(dive) }
            } else if let Some(mut episode) = self.episode.take() {
                self.step(&mut episode);
                if episode.done < episode.length {
                    self.episode = Some(episode)
                } else {
                    self.conclude(episode, errand)
                }
            } else {
                self.begin(errand)?;
            }
        }
        if let Some(episode) = self
            .episode
            .as_ref()
            .filter(|it| it.best.0 < errand.cutoff() && it.best.0 < self.home.0)
        {
            let (now, best) = (self.draft.outings(), episode.best.1.clone());
            self.go_to(&best);
            self.offer(errand);
            self.go_to(&now);
        }
        Ok(self.draft.work - began)
    }
}

impl Searcher {
    fn go_to(&mut self, outings: &[Outing]) {
        self.draft.adopt(outings, 0..self.draft.seats.len());
        self.draft.journal.clear();
    }

    fn offer(&mut self, errand: &mut Errand<RoundPlan>) {
        let promising = self.draft.cost() < errand.cutoff() && self.draft.is_legal();
        if let Some(solution) = promising.then(|| self.draft.solution()).flatten() {
            errand.columns.extend(solution.columns.iter().cloned());
            if solution.cost < errand.cutoff() {
                (self.seen, errand.best) = (solution.cost, Some(solution));
            }
        }
    }

    fn busy_days(&self) -> Vec<usize> {
        (0..self.draft.days.len()).filter(|&day| !self.draft.days[day].seats.is_empty()).collect()
    }

    fn begin(&mut self, errand: &mut Errand<RoundPlan>) -> Result<(), Fault> {
        if let Some(best) = errand.best.as_ref().filter(|best| best.cost < self.seen) {
            self.seen = best.cost;
            self.go_to(&best.columns.iter().map(|it| it.path.clone()).collect::<Vec<_>>());
            self.home = (self.draft.cost(), self.draft.outings());
        }
        let node = errand
            .node
            .as_ref()
            .filter(|_| (self.dive_work as f64) < DIVE_WORK * self.draft.work as f64);
        if let Some((node, start)) = node.and_then(|node| Some((node, node.start.as_ref()?))) {
            let mut relaxation = Relaxation::new(Arc::clone(&self.tallied))?;
            relaxation.restore(start, node.domain(&self.tallied))?;
            relaxation.ease();
            self.dive = Some(Dive::new(relaxation, Cost::MAX, DIVE_SHARE, 0, self.random.fork()));
            return Ok(());
        }
        let mut days = self.busy_days();
        let is_first = self.home.0 == Cost::MAX;
        if !is_first && self.draft.is_legal() {
            self.random.shuffle(&mut days);
            days.truncate([1, 1, 2, 2, 3, 7][self.random.usize(..6)]);
        }
        let heat = HOTTEST * 0.2_f64.powf(self.random.f64());
        self.anneal(days, heat);
        self.offer(errand);
        Ok(())
    }

    /// From each block's most used columns, whatever they break.
    fn begin_from(&mut self, master: &Master<RoundPlan>) {
        let mut used = master.support_by_block();
        used.iter_mut().for_each(|own| own.sort_by(|a, b| a.1.total_cmp(&b.1)));
        let seats =
            self.draft.seats.iter().map(|seat| used[seat.block].pop().map(|it| it.0.path.clone()));
        let outings: Vec<Outing> =
            seats.map(|it| it.unwrap_or(Outing::Plain(Default::default()))).collect();
        self.go_to(&outings);
        self.anneal(self.busy_days(), HOTTEST / 8.0);
    }

    fn anneal(&mut self, days: Vec<usize>, heat: f64) {
        let (draft, random) = (&mut self.draft, &mut self.random);
        Step { draft, random, days: &days, lenience: 0, loose: Vec::new(), closed: None }.fill();
        self.draft.journal.clear();
        let visits: usize = days.iter().map(|&day| 1 + self.draft.days[day].due.len()).sum();
        let (length, best) =
            ((self.steps * visits as f64) as usize, (self.draft.cost(), self.draft.outings()));
        let made: usize =
            (0..self.draft.seats.len()).map(|seat| self.draft.visits(seat).len()).sum();
        let own: Cost = self.draft.seats.iter().filter_map(|seat| seat.sketch.cost).sum();
        let unit = (own as f64 / made.max(1) as f64).max(self.draft.penalty as f64 / 50.0);
        let episode = Episode { days, done: 0, length, heat: heat * unit, best };
        self.episode = Some(episode);
    }

    fn step(&mut self, episode: &mut Episode) {
        let cooling = (COLDEST / HOTTEST)
            .sqrt()
            .powf(1.5 * episode.done as f64 / episode.length.max(1) as f64);
        let lenience = (-episode.heat * cooling * self.random.f64().max(1e-9).ln()) as Cost;
        episode.done += 1;
        if episode.days.is_empty() {
            return;
        }
        let (before, draft, random) = (self.draft.cost(), &mut self.draft, &mut self.random);
        Step { draft, random, days: &episode.days, lenience, loose: Vec::new(), closed: None }
            .take();
        if self.draft.cost() > before + lenience || !self.draft.is_timely() {
            self.draft.undo();
        } else if self.draft.cost() < episode.best.0 {
            episode.best = (self.draft.cost(), self.draft.outings());
            self.draft.work += 40 * self.draft.seats.len() as u64;
        }
        self.draft.journal.clear();
    }

    /// Keeps the episode's best, or else each of its days that is a gain by itself.
    fn conclude(&mut self, episode: Episode, errand: &mut Errand<RoundPlan>) {
        let (before, home) = std::mem::take(&mut self.home);
        let (base, other) =
            if episode.best.0 <= before { (episode.best.1, home) } else { (home, episode.best.1) };
        self.go_to(&base);
        for &day in episode.days.iter().filter(|_| episode.days.len() > 1) {
            let cost = self.draft.cost();
            self.draft.adopt(&other, self.draft.days[day].seats.clone());
            if self.draft.cost() >= cost || !self.draft.is_timely() {
                self.draft.undo();
            }
            self.draft.journal.clear();
        }
        self.offer(errand);
        let share = episode.days.len() as f64 / self.busy_days().len().max(1) as f64;
        if self.draft.cost() >= before || !self.draft.is_legal() {
            self.steps = (self.steps * (1.0 + 0.5 * share)).min(STEPS[1]);
        }
        self.draft.frown();
        self.home = (self.draft.cost(), self.draft.outings());
    }
}
