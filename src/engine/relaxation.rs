//! Column generation: solve the master, price at its duals, add the columns that would help.
//!
//! The duals are smoothed towards those that gave the best bound so far (Wentges). If that finds no
//! column that the master wants, the smoothing is eased off until it is gone.

use std::sync::Arc;

use super::Fault;
use super::control::Control;
use super::domain::{Domain, Sum};
use super::kind::Kind;
use super::lagrangian::{Bound, Goal, Lagrangian, Round};
use super::lp::{Allowance, Status};
use super::master::{Master, Snapshot, TOLERANCE};
use super::solution::Column;
use super::sweeps::{Sweeps, VAST_ROWS};
use crate::lower::{Entry, Problem};
use crate::model::Cost;
use crate::proof::SharedGround;

/// The weight of the centre in the duals that are priced.
const SMOOTHING: f64 = 0.8;
/// Rounds after which a root that still leans on artificials is tested for feasibility.
const PATIENCE: usize = 15;
/// Labels on each day: at first, at most while the duals still move, and at most in the end.
const FIRST_LABELS: usize = 32;
const EASY_LABELS: usize = 2_048;
const MOST_LABELS: usize = 1 << 17;
/// Dives start once the master is within this share of the relaxation's value.
const RIPE_GAP: f64 = 0.003;
/// Artificials stop getting dearer here, where the linear solver's precision gives out.
const MOST_PENALTY: f64 = 1e17;

/// What a run of column generation is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The relaxation's own value, to the last decimal unless that takes wide label setting.
    Root,
    /// The best bound in whole costs.
    Proof,
    /// A solution to round. Pricing need not be exact.
    Search,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// More columns would not help; the master holds its solution.
    Settled,
    /// The domain has no solution that costs less than the cutoff.
    CutOff,
    /// Out of work or interrupted. It can go on.
    Paused,
}

/// Whether it is known that the rows can be met, before the master has settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trust {
    Untested,
    Testing,
    Tested,
}

/// A master and the duals to smooth towards, as they were at some moment.
pub struct Start<K: Kind> {
    pub master: Snapshot<K>,
    centre: Vec<f64>,
    labels: usize,
}

pub struct Relaxation<K: Kind> {
    pub master: Master<K>,
    /// The best bound on the present domain.
    pub bound: Bound,
    /// If it `records`, what shows that bound, or that the domain has no solution.
    pub ground: SharedGround,
    pub records: bool,
    lagrangian: Lagrangian<K>,
    pub grain: Cost,
    worst: Cost,
    centre: Vec<f64>,
    /// The bound that `centre` would give on the present domain if the best columns found were the
    /// best there are. `None` until it has been priced there.
    centre_value: Option<f64>,
    /// Each block's share of that.
    centre_shares: Vec<f64>,
    /// The master's values since the domain or the goal last changed.
    values: Vec<f64>,
    warm_up: Option<Sweeps<K>>,
    trust: Trust,
}

impl<K: Kind> Relaxation<K> {
    pub fn new(problem: Arc<Problem<K>>) -> Result<Self, Fault> {
        Ok(Self {
            lagrangian: Lagrangian::new(&problem, FIRST_LABELS),
            bound: Bound::ZERO,
            ground: None,
            records: false,
            grain: problem.grain(),
            worst: problem.worst(),
            centre: vec![0.0; problem.rows.len()],
            centre_value: None,
            centre_shares: Vec::new(),
            values: Vec::new(),
            warm_up: None,
            trust: Trust::Untested,
            master: Master::new(Arc::clone(&problem), problem.typical_cost())?,
        })
    }

    pub fn work(&self) -> u64 {
        self.master.work() + self.lagrangian.work
    }

    pub fn proven(&self) -> Cost {
        self.bound.round_up(self.grain)
    }

    pub fn save(&self) -> Start<K> {
        Start {
            master: self.master.snapshot(),
            centre: self.centre.clone(),
            labels: self.lagrangian.labels,
        }
    }

    pub fn restore(&mut self, start: &Start<K>, domain: Domain<K>) -> Result<(), Fault> {
        (self.bound, self.ground, self.centre_value) = (Bound::ZERO, None, None);
        let (own, sums) = start.centre.split_at(self.master.problem.rows.len());
        let before =
            |sum| start.master.sums.iter().zip(sums).find(|it| it.0 == sum).map_or(0.0, |it| *it.1);
        self.centre = own.iter().copied().chain(domain.sums.iter().map(before)).collect();
        self.lagrangian.labels = start.labels;
        self.master.restore(&start.master, domain)
    }

    /// Goes back to quick pricing, for a search that needs no bound.
    pub fn ease(&mut self) {
        self.lagrangian.labels = FIRST_LABELS;
    }

    /// The kind's cuts that the domain lacks.
    pub fn cuts(&mut self, eager: bool) -> Vec<Sum<K>> {
        let mut cuts = K::cuts(&self.master, eager, &mut self.lagrangian.work);
        cuts.retain(|cut| !self.master.domain.sums.contains(cut));
        cuts
    }

    /// Moves to a part of the present domain.
    pub fn narrow(&mut self, domain: Domain<K>) -> Result<(), Fault> {
        self.centre_value = None;
        self.master.set_domain(domain)
    }

    /// A few rounds of column generation, or about `work`, for an estimate. `None` if the domain
    /// is cut off.
    pub fn glimpse(
        &mut self,
        rounds: usize,
        work: u64,
        cutoff: Cost,
        control: &Control<'_>,
    ) -> Result<Option<f64>, Fault> {
        let until = self.work() + work;
        for _ in 0..=rounds {
            match self.step(Purpose::Proof, cutoff, until, control)? {
                Some(End::CutOff) => return Ok(None),
                None if self.work() < until => {}
                _ => break,
            }
        }
        Ok(Some(self.values.last().copied().unwrap_or(0.0)))
    }

    /// Moves to any other domain.
    pub fn leap(&mut self, domain: Domain<K>) -> Result<(), Fault> {
        (self.bound, self.ground) = (Bound::ZERO, None);
        self.narrow(domain)
    }

    /// Generates columns until it ends, or until `work()` reaches `until`.
    pub fn run(
        &mut self,
        purpose: Purpose,
        cutoff: Cost,
        until: u64,
        control: &Control<'_>,
    ) -> Result<End, Fault> {
        let cutoff = cutoff.min(self.worst.saturating_add(1));
        loop {
            if let Some(end) = self.step(purpose, cutoff, until, control)? {
                return Ok(end);
            } else if self.work() >= until || control.interrupted() {
                return Ok(End::Paused);
            }
        }
    }

    fn step(
        &mut self,
        purpose: Purpose,
        cutoff: Cost,
        until: u64,
        control: &Control<'_>,
    ) -> Result<Option<End>, Fault> {
        if self.centre_value.is_none() {
            return self.enter(cutoff, control);
        } else if self.warm_up.is_some() {
            return self.warm(cutoff, control);
        }
        match self.master.solve(Allowance::Work(until.saturating_sub(self.work())), control)? {
            Status::Optimal => {}
            Status::Stopped => return Ok(Some(End::Paused)),
            Status::Failed => return Ok(Some(End::Settled)),
        }
        let size = self.master.problem.size();
        if self.master.column_count() > size + 200 {
            self.master.purge()?;
        }
        let feasibility = self.master.goal() == Goal::Feasibility;
        // Minimising costs can take long, and is no use where the rows cannot be met at all.
        let suspect = !feasibility
            && purpose == Purpose::Root
            && self.values.len() >= PATIENCE
            && self.trust == Trust::Untested;
        let leans = self.master.leans_on_artificials();
        if leans && suspect {
            self.trust = Trust::Testing;
            return self.settle();
        } else if feasibility && !leans {
            return self.settle();
        }
        self.values.push(self.master.point.objective);
        let mut weight = if feasibility { 0.0 } else { SMOOTHING };
        let ease = 1.0 - weight;
        loop {
            if !feasibility && self.is_close_enough(purpose, cutoff) {
                return self.settle();
            }
            let towards = self.centre.iter().zip(self.master.duals());
            let duals: Vec<f64> =
                towards.map(|(centre, dual)| weight * centre + (1.0 - weight) * dual).collect();
            let Some(round) = self.price(duals, cutoff, control) else {
                return Ok(Some(End::CutOff));
            };
            let exact = round.doubt == 0.0;
            // Wider label setting pays once it, and not the duals, is what holds the bound back.
            let gap = self.master.point.objective - round.bound.map_or(0.0, Bound::value);
            if purpose != Purpose::Search
                && !feasibility
                && round.doubt > 0.7 * gap.max(0.1)
                && self.lagrangian.labels < EASY_LABELS
            {
                self.lagrangian.labels *= 4;
            }
            let mut columns = self.columns(round);
            self.doubt_centre(&columns);
            let margin = TOLERANCE * (10.0 + 1e-3 * self.master.point.objective.abs());
            columns.retain(|it| self.master.reduced_cost(it) < -margin && !self.master.holds(it));
            if !columns.is_empty() {
                return self.master.add(columns).map(|()| None);
            } else if control.interrupted() {
                return Ok(Some(End::Paused));
            } else if weight > 0.0 {
                weight = if weight > 1.5 * ease { weight - ease } else { 0.0 };
            } else if exact || !self.try_harder(purpose) {
                return self.settle();
            }
        }
    }

    /// Has sweeps find the first centre and columns, if the master is large enough for that to pay.
    /// `problem` is the master's, but may lack its last rows and variables.
    pub fn warm_up(&mut self, problem: &Arc<Problem<K>>) {
        // A pool's seats would each take a turn, where pricing takes one for all.
        let crowded = problem.seats().count() > 2 * problem.blocks.len();
        let least = if crowded { VAST_ROWS } else { 100 };
        let pays = K::IS_SWEPT && problem.size() >= least && !problem.blocks.is_empty();
        self.warm_up = pays.then(|| Sweeps::warm_up(Arc::clone(problem)));
    }

    /// Each run of sweeps ends with a bound. They go on while they are cheap beside the LP.
    fn warm(&mut self, cutoff: Cost, control: &Control<'_>) -> Result<Option<End>, Fault> {
        let Some(sweeps) = &mut self.warm_up else { return Ok(None) };
        let over = sweeps.step(control);
        self.lagrangian.work += std::mem::take(&mut sweeps.work);
        if !over {
            return Ok(None);
        }
        let mut duals = sweeps.duals();
        duals.resize(self.centre.len(), 0.0);
        self.lagrangian.pricers = sweeps.pricers();
        if self.price(duals, cutoff, control).is_none() {
            return Ok(Some(End::CutOff));
        }
        let enough = (self.master.problem.size() as f64).powi(3);
        if let Some(sweeps) = self.warm_up.take_if(|_| 2.0 * self.lagrangian.work as f64 > enough) {
            self.centre_value = None;
            self.master.add(sweeps.late_columns())?;
        }
        Ok(None)
    }

    /// Prices at the centre, which bounds a new domain and gives each block a column in it.
    fn enter(&mut self, cutoff: Cost, control: &Control<'_>) -> Result<Option<End>, Fault> {
        self.values.clear();
        self.centre.resize(self.master.problem.rows.len() + self.master.domain.sums.len(), 0.0);
        if self.master.goal() != Goal::Cost {
            self.master.aim(Goal::Cost, self.master.penalty())?;
        }
        let Some(round) = self.price(self.centre.clone(), cutoff, control) else {
            return Ok(Some(End::CutOff));
        };
        let mut columns = self.columns(round);
        columns.retain(|column| self.master.is_bare(column.block));
        self.master.add(columns).map(|()| None)
    }

    /// `None` if the bound has reached the cutoff.
    fn price(&mut self, duals: Vec<f64>, cutoff: Cost, control: &Control<'_>) -> Option<Round<K>> {
        let (Master { problem, domain, .. }, goal) = (&self.master, self.master.goal());
        let mut round = self.lagrangian.price(problem, domain, &duals, goal, control);
        let gains = |bound: Bound| match goal {
            Goal::Cost => bound.value() > self.bound.value(),
            Goal::Feasibility => bound.round_up(1) > 0,
        };
        if self.records && round.bound.is_none_or(gains) {
            self.ground = round.ground.take().map(Arc::new);
        }
        let bound = round.bound?;
        if goal == Goal::Feasibility {
            return (bound.round_up(1) == 0).then_some(round);
        }
        let estimate = bound.value() + if round.doubt.is_finite() { round.doubt } else { 0.0 };
        if self.centre_value.is_none_or(|best| estimate > best) {
            (self.centre, self.centre_value) = (duals, Some(estimate));
            self.centre_shares = if round.doubt > 0.0 { round.found.clone() } else { Vec::new() };
        }
        if bound.value() > self.bound.value() {
            self.bound = bound;
        }
        (self.proven() < cutoff).then_some(round)
    }

    /// Where pricing at the centre was not exact, later columns may show that it was flattered.
    fn doubt_centre(&mut self, columns: &[Arc<Column<K>>]) {
        let Some(total) = self.centre_value.as_mut().filter(|_| !self.centre_shares.is_empty())
        else {
            return;
        };
        for column in columns {
            let earns = |(row, factor): Entry| factor as f64 * self.centre[row as usize];
            let value = column.cost as f64 - self.master.entries(column).map(earns).sum::<f64>();
            let share = &mut self.centre_shares[column.block];
            if value < *share && share.is_finite() {
                *total -= std::mem::replace(share, value) - value;
            }
        }
    }

    /// Whether the master's solution is near enough to the relaxation's for a dive to start from it.
    pub fn is_ripe(&self) -> bool {
        let close = |value: &f64| value - self.centre_value.unwrap_or(0.0) <= RIPE_GAP * value;
        self.master.goal() == Goal::Cost && self.values.last().is_some_and(close)
    }

    fn columns(&self, round: Round<K>) -> Vec<Arc<Column<K>>> {
        let mut paths = round.paths;
        paths.dedup();
        paths
            .into_iter()
            .filter_map(|(block, path)| Column::new(&self.master.problem, block, path))
            .collect()
    }

    fn is_close_enough(&self, purpose: Purpose, cutoff: Cost) -> bool {
        let (value, grain) = (self.master.point.objective, self.grain as f64);
        let gap = value - self.bound.value();
        let seeming_gap = value - self.centre_value.unwrap_or(0.0);
        let could_be_cut_off = value > (cutoff - self.grain) as f64 + 1e-4;
        match purpose {
            Purpose::Root if self.lagrangian.labels <= FIRST_LABELS => {
                gap < 2e-3 && value <= self.proven() as f64 + 1e-4
            }
            Purpose::Root | Purpose::Proof => value <= self.proven() as f64 + 1e-4 && gap < grain,
            Purpose::Search => {
                let earlier = self.values.iter().rev().nth(2);
                let tailing_off = earlier
                    .is_some_and(|earlier| earlier - value < 0.002 * value.max(100.0 * grain));
                !could_be_cut_off
                    && (seeming_gap < grain
                        || (tailing_off
                            && value < (cutoff - 1) as f64 - 0.5 * grain
                            && !self.master.leans_on_artificials()))
            }
        }
    }

    /// Widens label setting, if that is worth it.
    fn try_harder(&mut self, purpose: Purpose) -> bool {
        let mut blocks = 0..self.master.problem.blocks.len();
        let needed = purpose != Purpose::Search || blocks.any(|block| self.master.is_bare(block));
        let possible = needed && self.lagrangian.labels < MOST_LABELS;
        self.lagrangian.labels *= if possible { 4 } else { 1 };
        possible
    }

    /// Ends, unless the master still leans on artificials. Then a first phase either proves that it
    /// must, or finds columns that do without, and the artificials get dearer.
    fn settle(&mut self) -> Result<Option<End>, Fault> {
        let penalty = self.master.penalty();
        self.values.clear();
        match (self.master.goal(), self.master.leans_on_artificials()) {
            (Goal::Feasibility, false) => {
                // Dear artificials let the duals wander, so an early test leaves them as they are.
                let early = std::mem::replace(&mut self.trust, Trust::Tested) == Trust::Testing;
                self.master
                    .aim(Goal::Cost, if early { penalty } else { 4.0 * penalty })
                    .map(|()| None)
            }
            (Goal::Cost, true) if penalty < MOST_PENALTY => {
                self.master.aim(Goal::Feasibility, penalty).map(|()| None)
            }
            _ => Ok(Some(End::Settled)),
        }
    }
}
