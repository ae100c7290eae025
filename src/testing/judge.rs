//! Compares what a test expects with what `score` finds.

use crate::check::cases::{Expectation, Target, Verdict};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{Model, Origin, OriginId, Place, StaffId};
use crate::report::{findings, words};
use crate::score::{Finding, Score, Violation};

/// Breaches that one test reports without having expected them.
const SHOWN: usize = 5;

/// Each way in which the score is not as expected.
pub fn judge(model: &Model, score: &Score, lines: &[(Place, Expectation)]) -> Vec<Diagnostic> {
    let judge = Judge { model, score };
    let mut problems = Vec::new();
    // Violations that some line has expected, or has complained of already.
    let mut named = vec![false; score.violations.len()];
    for (place, expectation) in lines {
        let problem = match expectation {
            Expectation::Legal => judge.legal(&mut named),
            Expectation::Cost(cost) => judge.cost(*cost),
            Expectation::Rule(verdict) => judge.rule(verdict, &mut named),
        };
        problems.extend(problem.map(|problem| problem.at(place, &model.sources)));
    }
    let others = score.violations.iter().zip(named).filter(|(it, named)| it.hard && !named);
    problems.extend(others.take(SHOWN).map(|(violation, _)| judge.unexpected(&violation.finding)));
    problems
}

struct Judge<'a> {
    model: &'a Model,
    score: &'a Score,
}

impl Judge<'_> {
    fn legal(&self, named: &mut [bool]) -> Option<Diagnostic> {
        let hard = self.take(named, |violation| violation.hard);
        let first = hard.first()?;
        let problem = Diagnostic::error(format!(
            "expected a legal roster, but it breaks {}",
            self.name(first)
        ));
        Some(self.with_breaches(problem, &hard))
    }

    fn cost(&self, expected: i64) -> Option<Diagnostic> {
        let actual = self.score.cost;
        (actual != expected).then(|| {
            let soft = self.score.violations.iter().filter(|violation| !violation.hard);
            let parts = soft.map(|it| format!("{} for {}", it.cost, self.name(&it.finding)));
            let problem = Diagnostic::error(format!(
                "expected a cost of {expected}, but the roster costs {actual}"
            ));
            match words::several(parts.collect()) {
                parts if parts.is_empty() => problem,
                parts => problem.with_help(format!("it pays {parts}")),
            }
        })
    }

    fn rule(&self, verdict: &Verdict, named: &mut [bool]) -> Option<Diagnostic> {
        let Verdict { broken, target, who, on } = verdict;
        let hit: Vec<_> = self.model.origins.iter().map(|origin| covers(target, origin)).collect();
        let of_rule = |finding: &Finding| hit[finding.origin.index()];
        let meant = |finding: &Finding| {
            of_rule(finding)
                && who.as_ref().is_none_or(|who| finding.staff.is_some_and(|it| who.contains(&it)))
                && on.as_ref().is_none_or(|on| finding.days.iter().any(|&day| on.contains(day)))
        };
        let found = self.take(named, |violation| meant(&violation.finding));
        let expected = |whom: Option<StaffId>, but: &str| {
            let whom = whom.map(|it| &self.model.staff[it]).map_or(String::new(), |it| {
                format!(" for {}", it.pool.as_ref().map_or(&*it.name, |pool| &pool.name))
            });
            let when = on.as_ref().map_or(String::new(), |on| {
                let days: Vec<_> = on.within(0..self.model.horizon.days).collect();
                format!(" on {}", words::stretches(self.model, &days))
            });
            let (rule, word) = (quoted(&target.label), if *broken { "broken" } else { "kept" });
            Diagnostic::error(format!("expected {rule} to be {word}{whom}{when}, but {but}"))
        };
        let mut people =
            who.as_ref().map_or(vec![None], |who| who.iter().copied().map(Some).collect());
        people.dedup_by(|a, b| self.are_one(*a, *b));
        people.into_iter().find_map(|person| {
            let mut own = found.clone();
            own.retain(|finding| person.is_none() || self.are_one(finding.staff, person));
            if !own.is_empty() {
                return (!broken)
                    .then(|| self.with_breaches(expected(person, "it is broken"), &own));
            } else if !self.applies(&hit, person) {
                return Some(self.idle(&hit, person, |but| expected(person, but)));
            } else if !broken {
                return None;
            }
            let elsewhere = self.take(named, |it| of_rule(&it.finding) && !meant(&it.finding));
            if !elsewhere.is_empty() {
                let problem = expected(person, "it is broken only elsewhere");
                return Some(self.with_breaches(problem, &elsewhere));
            }
            Some(match self.score.unjudged.iter().find(|finding| meant(finding)) {
                Some(finding) => expected(person, "it cannot be judged yet").with_help(format!(
                    "{}; give the whole period in the history and the horizon",
                    self.describe(finding)
                )),
                None => expected(person, "the roster keeps it"),
            })
        })
    }

    /// What is expected of a pool is expected of its people together.
    fn are_one(&self, a: Option<StaffId>, b: Option<StaffId>) -> bool {
        let pool = |staff: Option<StaffId>| self.model.staff[staff?].pool.as_ref();
        a == b || (pool(a).is_some() && pool(a) == pool(b))
    }

    /// Whether one of the origins gives this person a rule; without a person, anyone or the ward.
    fn applies(&self, hit: &[bool], person: Option<StaffId>) -> bool {
        let hit = |origin: OriginId| hit[origin.index()];
        let mut people =
            self.model.staff.entries().filter(|it| person.is_none_or(|one| one == it.0));
        people.any(|(_, it)| it.rules.iter().any(|rule| hit(rule.origin)))
            || (person.is_none() && self.model.ward_rules.iter().any(|rule| hit(rule.origin)))
    }

    fn idle(
        &self,
        hit: &[bool],
        person: Option<StaffId>,
        expected: impl Fn(&str) -> Diagnostic,
    ) -> Diagnostic {
        if person.is_some() && self.model.ward_rules.iter().any(|rule| hit[rule.origin.index()]) {
            return expected("it is a rule about several people").with_help("leave out `for`");
        }
        expected("no such rule is in force")
            .with_help("apply it in the test, with shifts and days that it is about; words in quotes must be in its name in reports")
    }

    /// The findings of the violations that are `wanted`, which are then `named`.
    fn take(&self, named: &mut [bool], wanted: impl Fn(&Violation) -> bool) -> Vec<&Finding> {
        let all = self.score.violations.iter().zip(named);
        let taken = all.filter(|(violation, _)| wanted(violation)).map(|(violation, named)| {
            *named = true;
            &violation.finding
        });
        taken.collect()
    }

    /// Says how the first is broken, and where it is stated.
    fn with_breaches(&self, problem: Diagnostic, findings: &[&Finding]) -> Diagnostic {
        let more = match findings.len() - 1 {
            0 => String::new(),
            more => format!("; and {}", words::counted(more, "more breach", "more breaches")),
        };
        problem.with_help(self.describe(findings[0]) + &more).with_note(
            "the rule is here",
            &self.origin(findings[0]).place,
            &self.model.sources,
        )
    }

    fn unexpected(&self, finding: &Finding) -> Diagnostic {
        let origin = self.origin(finding);
        Diagnostic::error(format!(
            "the roster breaks {}, which no line expects",
            self.name(finding)
        ))
        .with_help(format!("{}; mend the roster, or add `expect broken`", self.describe(finding)))
        .at_origin(origin, &self.model.sources)
    }

    fn origin(&self, finding: &Finding) -> &Origin {
        &self.model.origins[finding.origin]
    }

    /// In full, as its citation comes last.
    fn name(&self, finding: &Finding) -> String {
        format!("`{}`", self.origin(finding).name)
    }

    /// Such as `Ada, Mon 1 Mar to Fri 5 Mar: 5 days in a row, at most 4`.
    fn describe(&self, finding: &Finding) -> String {
        let name = finding.staff.map(|staff| self.model.staff[staff].name.clone());
        let days = Some(words::days(self.model, finding)).filter(|days| !days.is_empty());
        let place: Vec<_> = name.into_iter().chain(days).collect();
        format!("{}: {}", place.join(", "), findings::breach(finding.breach))
    }
}

/// Whether the rule stands in the target's definition or is applied from there, and has its words.
fn covers(target: &Target, origin: &Origin) -> bool {
    let inside = target.definition.as_ref().is_none_or(|it| {
        let mut places = std::iter::once(&origin.place).chain(&origin.trace);
        places.any(|place| place.source == it.source && it.span.contains(&place.span.start))
    });
    inside && target.words.as_ref().is_none_or(|words| has_words(&origin.name, words))
}

/// Whole words in any letter case, so that `article 3` is not found in `Article 35`.
fn has_words(name: &str, words: &str) -> bool {
    let (name, words) = (&name.to_lowercase(), &words.to_lowercase());
    let joins = |a: Option<char>, b: Option<char>| {
        [a, b].iter().all(|c| c.is_some_and(char::is_alphanumeric))
    };
    name.match_indices(words).any(|(at, _)| {
        !joins(name[..at].chars().next_back(), words.chars().next())
            && !joins(words.chars().next_back(), name[at + words.len()..].chars().next())
    })
}
