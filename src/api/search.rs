//! A search, and what follows when it finds no legal roster.

use super::Options;
use crate::explain::{self, Closest};
use crate::model::{Model, Roster};
use crate::proof::Proof;
use crate::replan::{Plan, adjust, keep_skills};
use crate::report::Search;
use crate::report::reasons::Reasons;
use crate::score::score;
use crate::solve::{Failure, Keep, Progress, Settings, Solved, solve_keeping};
use crate::trial::{self, Effort};

pub struct Task<'a> {
    pub model: &'a Model,
    pub start: Option<&'a Roster>,
    pub plan: Option<&'a Plan>,
    pub options: &'a Options,
    pub keep: Keep<'a>,
}

pub struct Found {
    pub roster: Option<Roster>,
    pub search: Search,
    pub reasons: Reasons,
    pub proof: Option<Proof>,
}

impl From<Solved> for Found {
    fn from(Solved { best, bound, root_bound, nodes, proof }: Solved) -> Self {
        let search = Search { bound, root_bound, nodes };
        Self { roster: best.map(|it| it.0), search, reasons: Reasons::default(), proof }
    }
}

impl Task<'_> {
    pub fn run(&self, effort: Effort, watch: &(dyn Fn(Progress) + Sync)) -> Result<Found, Failure> {
        let mut legal = None;
        if self.options.relax {
            let found = self.relaxed(effort)?;
            if found.roster.is_none() || found.reasons.relaxed.is_some() {
                return Ok(found);
            }
            legal = found.roster;
        } else if !self.options.keeps_tree() && explain::has_short_day(self.model, effort) {
            let conflict = Some(explain::conflict(self.model, self.start, effort));
            return Ok(Found {
                roster: None,
                search: Search { bound: None, root_bound: None, nodes: 0 },
                reasons: Reasons { conflict, ..Reasons::default() },
                proof: None,
            });
        }
        let start = self.start.or(legal.as_ref());
        let (solved, adjusted) = match self.plan.and_then(|plan| Some((plan, plan.moves?))) {
            Some((plan, moves)) => {
                adjust(self.model, &plan.start, moves, effort, watch, self.keep)?
            }
            None => {
                let settings = Settings {
                    proof: self.options.keeps_tree(),
                    resume: self.options.resume.as_ref().map(|it| it.tree.clone()),
                    ..self.less_skills(effort).settings(start)
                };
                (solve_keeping(self.model, &settings, effort.stop, watch, self.keep)?, None)
            }
        };
        let conflict =
            solved.bound.is_none().then(|| explain::conflict(self.model, self.start, effort));
        let found = Found::from(solved);
        Ok(Found {
            roster: found
                .roster
                .or(legal)
                .map(|it| self.with_published_skills(self.model, it, effort)),
            reasons: Reasons { conflict, adjusted, ..Reasons::default() },
            ..found
        })
    }

    /// Any legal roster, or else the one that comes closest.
    fn relaxed(&self, effort: Effort) -> Result<Found, Failure> {
        let hard = trial::with_only(self.model, trial::hard_rules(self.model));
        let test = effort.for_proof().share(0.3).solve(&hard, self.start)?;
        let search = Search { bound: test.bound, root_bound: None, nodes: test.nodes };
        let mut found = Found {
            roster: test.best.map(|it| it.0),
            search,
            reasons: Reasons::default(),
            proof: None,
        };
        if found.roster.is_some() {
            return Ok(found);
        }
        let explain = |part| explain::conflict(self.model, self.start, effort.share(part));
        found.reasons.conflict = test.bound.is_none().then(|| explain(0.3));
        let pins = self.plan.map(|plan| plan.pins);
        let own = if test.bound.is_none() { self.less_skills(effort) } else { effort.share(0.8) };
        let Some(Closest { roster, proof, infeasible, priced }) =
            explain::closest(self.model, pins, self.start, own)?
        else {
            return Ok(found);
        };
        let roster = self.with_published_skills(&priced, roster, effort);
        if infeasible && found.search.bound.take().is_some() {
            found.reasons.conflict = Some(explain(1.0));
        }
        found.reasons.relaxed = (!score(&hard, &roster).is_legal()).then_some(proof);
        Ok(Found { roster: Some(roster), ..found })
    }

    /// Leaves a moment to put skills back.
    fn less_skills<'e>(&self, effort: Effort<'e>) -> Effort<'e> {
        if self.plan.is_some() { effort.share(0.95) } else { effort }
    }

    fn with_published_skills(&self, model: &Model, roster: Roster, effort: Effort) -> Roster {
        match self.plan {
            Some(plan) => keep_skills(model, roster, &plan.start, effort),
            None => roster,
        }
    }
}
