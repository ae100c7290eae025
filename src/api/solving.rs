//! The ways to solve a model.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use super::search::{Found, Task};
use super::{Error, Model, Options, Outcome, Progress, memory};
use crate::report::{Course, Moment, Report, Scored};
use crate::solve::{self, Solved};

type Watch<'a> = &'a (dyn Fn(Progress) + Sync);
type Keep<'a> = Option<&'a (dyn Fn(&Outcome) + Sync)>;

impl Model {
    /// Searches until there is a proof, or a limit of `options` is reached.
    pub fn solve(&self, options: &Options) -> Result<Outcome, Error> {
        self.solve_with(options, &AtomicBool::new(false), |_| {})
    }

    /// As [`Model::solve`], but it also ends soon after `stop` is set, and tells `watch` how it goes.
    pub fn solve_with(
        &self,
        options: &Options,
        stop: &AtomicBool,
        watch: impl Fn(Progress) + Sync,
    ) -> Result<Outcome, Error> {
        self.solve_keeping(options, stop, &watch, None)
    }

    /// As [`Model::solve_with`], but `keep` also sees how the search would end if it stopped now: when
    /// the roster or the proof has changed, at most once a second, and for about 5% of the time.
    pub(crate) fn solve_keeping(
        &self,
        options: &Options,
        stop: &AtomicBool,
        watch: Watch,
        keep: Keep,
    ) -> Result<Outcome, Error> {
        self.can_prove(options)?;
        let (outcome, is_out_of_memory) = memory::within(options.memory_limit, stop, |stop| {
            self.search(options, stop, watch, keep)
        })?;
        Ok(Outcome { is_out_of_memory, ..outcome? })
    }

    fn search(
        &self,
        options: &Options,
        stop: &AtomicBool,
        watch: Watch,
        keep: Keep,
    ) -> Result<Outcome, Error> {
        let (started, effort) = options.effort(stop);
        let terms = options.replan.as_ref().map(|replan| replan.terms(self)).transpose()?;
        let plan = terms.as_ref().map(|terms| crate::replan::plan(&self.checked, terms, effort));
        let plan = plan.transpose().map_err(|failure| self.explain(failure))?;
        let (shown, model) = match &plan {
            Some(plan) => {
                (Self { checked: Arc::new(plan.shown.clone()), ..self.clone() }, &plan.model)
            }
            None => (self.clone(), &*self.checked),
        };
        let start = options.start.as_ref().map(|start| self.cells_of(start)).transpose()?;
        let start = options.resume.as_ref().and_then(|it| it.roster.as_ref()).or(start);
        let start = start.or(plan.as_ref().map(|plan| &plan.start));
        let start = start.map(|start| self.with_skills(start, effort.share(0.25))).transpose()?;
        let course = Mutex::new(Course::default());
        let course = || course.lock().unwrap_or_else(PoisonError::into_inner);
        let report = |solve::Progress { cost, bound, nodes, .. }| {
            let elapsed = started.elapsed();
            course().record(Moment { elapsed, cost, bound });
            watch(Progress { elapsed, cost, bound, nodes });
        };
        let outcome = |mut found: Found| {
            if let (Some(plan), Some(terms), Some(roster)) = (&plan, &terms, &found.roster) {
                found.reasons.replanned = Some(plan.compare(terms, roster));
            }
            let report = Report {
                scored: found.roster.map(|roster| Scored::new(model, roster)),
                search: Some(found.search),
                elapsed: started.elapsed(),
                course: course().clone(),
                reasons: found.reasons,
            };
            Outcome {
                model: Arc::clone(&shown.checked),
                proof: found.proof.map(Arc::new),
                ..self.outcome(report)
            }
        };
        let keep = keep.map(|keep| move |solved: Solved| keep(&outcome(solved.into())));
        let (start, keep) = (start.as_ref(), keep.as_ref().map(|it| it as _));
        let task = Task { model, start, plan: plan.as_ref(), options, keep };
        Ok(outcome(task.run(effort, &report).map_err(|failure| shown.explain(failure))?))
    }
}
