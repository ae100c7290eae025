//! What holds in every week: skills, shifts, contracts and nurses.

use crate::import::Result;
use crate::import::file::Word;
use crate::import::names::Names;
use crate::import::script::Script;
use crate::import::sections::{Record, Sections, check_count};
use crate::model::limits;
use crate::syntax::quote_name;

/// The least and the most.
type Range = (i64, i64);

pub struct Scenario<'a> {
    pub id: &'a str,
    pub skills: Names<'a, ()>,
    /// With the length of a run of each.
    pub shifts: Names<'a, Range>,
    successions: Vec<String>,
    pub contracts: Names<'a, Terms>,
    pub nurses: Names<'a, Nurse>,
}

pub struct Terms {
    pub assignments: Range,
    working_days: Range,
    days_off: Range,
    pub weekends: i64,
    complete_weekends: bool,
}

pub struct Nurse {
    /// The position of their contract.
    pub contract: usize,
    skills: Vec<String>,
    /// The shifts and weekends that history has already used up.
    pub so_far: Option<(i64, i64)>,
    pub requests: Vec<String>,
}

impl<'a> Scenario<'a> {
    pub fn read(sections: &Sections<'a>, weeks: usize) -> Result<Self> {
        let id = value(sections, "SCENARIO")?.text;
        let announced = value(sections, "WEEKS")?;
        if announced.number_to(limits::DAYS as i64 / 7)? != weeks as i64 || weeks == 0 {
            let message =
                format!("the scenario has {} weeks, but {weeks} are given", announced.text);
            return Err(announced
                .error(message)
                .with_help("give one file for each week, in order"));
        }
        let mut skills = Names::new("skill", limits::SKILLS);
        for record in sections.records("SKILLS")? {
            let [name] = record.exactly("skill")?;
            skills.declare(name, ())?;
        }
        let mut shifts = Names::new("shift", limits::SHIFTS);
        for record in sections.records("SHIFT_TYPES")? {
            let [name, least, most] = record.exactly("shift (shortest run,longest run)")?;
            shifts.declare(name, least.range_to(most)?)?;
        }
        let mut successions = Vec::new();
        for record in sections.records("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS")? {
            let ([first, count], banned) = record.split("shift count shift shift …")?;
            check_count(count, banned.len())?;
            let (first, banned) = (shifts.source(first)?, shifts.union(banned)?);
            if !banned.is_empty() {
                successions.push(format!("apply inrc2.succession({first}, {banned})"));
            }
        }
        let mut contracts = Names::new("contract", limits::STAFF);
        for record in sections.records("CONTRACTS")? {
            let terms = Terms::read(record)?;
            contracts.declare(&record.fields[0], terms)?;
        }
        let mut nurses = Names::new("nurse", limits::STAFF);
        for record in sections.records("NURSES")? {
            let ([name, contract, count, _], _) =
                record.split("nurse contract count skill skill …")?;
            let own = &record.fields[3..];
            check_count(count, own.len())?;
            let skills = own.iter().map(|skill| skills.source(skill)).collect::<Result<_>>()?;
            let contract = contracts.position(contract)?;
            nurses.declare(name, Nurse { contract, skills, so_far: None, requests: Vec::new() })?;
        }
        Ok(Self { id, skills, shifts, successions, contracts, nurses })
    }

    pub fn declare(&self, script: &mut Script) {
        script
            .paragraph(self.skills.items.keys().map(|name| format!("skill {}", quote_name(name))));
        script
            .paragraph(self.shifts.items.keys().map(|name| format!("shift {}", quote_name(name))));
        for (name, terms) in &self.contracts.items {
            script.block(&format!("contract {}", quote_name(name)), &terms.rules(0, 0));
        }
        let mut staff = Vec::new();
        let contracts: Vec<_> = self.contracts.items.iter().collect();
        for (name, nurse) in &self.nurses.items {
            let (contract, terms) = contracts[nurse.contract];
            let mut contract = quote_name(contract);
            if let Some((shifts, weekends)) = nurse.so_far.filter(|&so_far| so_far != (0, 0)) {
                contract = quote_name(&format!(
                    "{} less the history of {name}",
                    contracts[nurse.contract].0
                ));
                script.block(&format!("contract {contract}"), &terms.rules(shifts, weekends));
            }
            staff.push(format!(
                "staff {}: {contract} skills {}",
                quote_name(name),
                nurse.skills.join(", ")
            ));
        }
        script.paragraph(staff);
        let runs = self.shifts.items.iter().map(|(name, (least, most))| {
            format!("apply inrc2.same_shift({}, {least}, {most})", quote_name(name))
        });
        script.rules_for("everyone", &runs.chain(self.successions.clone()).collect::<Vec<_>>());
    }
}

/// What follows the `=` of a heading.
fn value<'a>(sections: &Sections<'a>, heading: &str) -> Result<Word<'a>> {
    let section = sections.get(heading)?;
    section.value.clone().filter(|_| section.records.is_empty()).ok_or_else(|| {
        let error = section.heading.error("this needs a value, and no lines below it");
        error.with_help(format!("write `{heading} = …`"))
    })
}

impl Terms {
    fn read(record: &Record) -> Result<Self> {
        let [_, least, most, shortest, longest, least_off, most_off, weekends, complete] =
            record
                .exactly("contract (shifts,shifts) (run,run) (days off,days off) weekends 0|1")?;
        Ok(Self {
            assignments: least.range_to(most)?,
            working_days: shortest.range_to(longest)?,
            days_off: least_off.range_to(most_off)?,
            weekends: weekends.number()?,
            complete_weekends: complete.number_to(1)? == 1,
        })
    }

    /// Its rules, for someone who has already worked some shifts and weekends.
    fn rules(&self, shifts: i64, weekends: i64) -> Vec<String> {
        let apply = |rule, (least, most): Range| format!("apply inrc2.{rule}({least}, {most})");
        let (least, most) = self.assignments;
        let mut rules = vec![
            apply("assignments", ((least - shifts).max(0), most - shifts)),
            apply("working_days", self.working_days),
            apply("days_off", self.days_off),
            format!("apply inrc2.working_weekends({})", self.weekends - weekends),
        ];
        rules.extend(self.complete_weekends.then(|| "apply inrc2.complete_weekends()".into()));
        rules
    }
}
