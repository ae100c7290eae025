//! A search, and what follows when it finds no legal roster.

use crate::explain::{self, Closest};
use crate::model::{Model, Roster};
use crate::proof::Proof;
use crate::replan::{Plan, adjust, keep_skills};
use crate::report::Search;
use crate::report::reasons::Reasons;
use crate::score::score;
use crate::solve::{Failure, Progress, Settings, solve};
use crate::trial::{self, Effort};

pub struct Task<'a> {
    pub model: &'a Model,
    pub start: Option<&'a Roster>,
    pub plan: Option<&'a Plan>,
    pub relax: bool,
    pub proof: bool,
}

pub struct Found {
    pub roster: Option<Roster>,
    pub search: Search,
    pub reasons: Reasons,
    pub proof: Option<Proof>,
}

impl Task<'_> {
    pub fn run(&self, effort: Effort, watch: &(dyn Fn(Progress) + Sync)) -> Result<Found, Failure> {
        let mut legal = None;
        if self.relax {
            let found = self.relaxed(effort)?;
            if found.roster.is_none() || found.reasons.relaxed.is_some() {
                return Ok(found);
            }
            legal = found.roster;
        } else if !self.proof && explain::has_short_day(self.model, effort) {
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
            Some((plan, moves)) => adjust(self.model, &plan.start, moves, effort, watch)?,
            None => {
                let settings =
                    Settings { proof: self.proof, ..self.less_skills(effort).settings(start) };
                (solve(self.model, &settings, effort.stop, watch)?, None)
            }
        };
        let roster = solved.best.map(|(roster, _)| roster).or(legal);
        let conflict =
            solved.bound.is_none().then(|| explain::conflict(self.model, self.start, effort));
        Ok(Found {
            roster: roster.map(|roster| self.with_published_skills(self.model, roster, effort)),
            search: Search {
                bound: solved.bound,
                root_bound: solved.root_bound,
                nodes: solved.nodes,
            },
            reasons: Reasons { conflict, adjusted, ..Reasons::default() },
            proof: solved.proof,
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
