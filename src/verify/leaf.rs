//! The bound that one leaf shows.
//!
//! Take any price for each row. A solution's cost, times the scale, is what its people and variables
//! are worth at those prices, plus the price of all that they put into the rows. So it is at least
//! the sum of each person's, each variable's and each row's best case. That is the Lagrangian bound.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::row::{self, Prices};
use crate::lower::{Block, Entry, Problem, Row};
use crate::model::{Cost, ShiftId, ShiftSet};
use crate::proof::{Ground, Leaf, Part, Question};

const STRANGE: &str = "does not fit the model";
const HUGE: &str = "has numbers that are too large";
const SHORT: &str = "does not show the bound";
const HARD: &str = "has not shown the bound within the limit on states for one person";

/// Checks the leaves of one part.
pub struct Checker<'a> {
    problem: &'a Problem,
    part: &'a Part,
    /// Each row's place in its part.
    places: &'a [usize],
    people: Vec<&'a Block>,
    /// For each person, the first whose rules and rows are the same, leaving out the loose rules.
    twins: Vec<usize>,
    /// Of the variables, and then of the tallies.
    ranges: Vec<(i64, i64)>,
    /// The highest cost that a solution could have below the part's bound.
    beaten: Cost,
}

impl<'a> Checker<'a> {
    pub fn new(problem: &'a Problem, part: &'a Part, places: &'a [usize]) -> Option<Self> {
        let people: Vec<&Block> = part.staff.iter().map(|&it| &problem.blocks[it]).collect();
        let variables = || part.variables.iter().map(|&it| &problem.variables[it]);
        let mut ranges: Vec<(i64, i64)> = variables().map(|it| (0, it.upper)).collect();
        for members in &part.tallies {
            let own = &ranges[..part.variables.len()];
            let most = members.iter().try_fold(0, |sum, &it| own.get(it)?.1.checked_add(sum))?;
            ranges.push((0, most));
        }
        let mut firsts = FxHashMap::default();
        let twins = people.iter().enumerate().map(|(person, Block { plan, links, .. })| {
            let axis = plan.axis.as_ref().map(|axis| (&axis.adds, &axis.ends));
            let key = (Arc::as_ptr(&plan.graph), Arc::as_ptr(links), plan.entry, &plan.costs, axis);
            *firsts.entry(key).or_insert(person)
        });
        let twins = twins.collect();

        let grains = people.iter().map(|it| it.grain).chain(variables().map(|it| it.cost));
        let grain = grains.fold(0, num_integer::gcd).max(1);
        let worsts = variables().map(|it| it.cost.saturating_mul(it.upper));
        let worst =
            worsts.chain(people.iter().map(|it| it.plan.worst)).fold(0, Cost::saturating_add);
        let below = part.bound.map_or(worst, |bound| (bound.max(0) - 1).min(worst));
        let beaten = below - below.rem_euclid(grain);
        Some(Self { problem, part, places, people, twins, ranges, beaten })
    }

    pub fn check(&self, leaf: &Leaf) -> Result<(), &'static str> {
        let mut allowed: Vec<_> = self.people.iter().map(|it| it.plan.allowed.clone()).collect();
        let mut ranges = self.ranges.clone();
        for (question, yes) in &leaf.decisions {
            match *question {
                Question::On(person, day, ref shifts) => {
                    let set =
                        allowed.get_mut(person).and_then(|it| it.get_mut(day)).ok_or(STRANGE)?;
                    let named: ShiftSet = shifts.iter().copied().map(ShiftId).collect();
                    *set = if *yes { *set & named } else { *set - named };
                }
                Question::AtMost(variable, value) => {
                    let (lower, upper) = ranges.get_mut(variable).ok_or(STRANGE)?;
                    match yes {
                        true => *upper = value.min(*upper),
                        false => *lower = value.saturating_add(1).max(*lower),
                    }
                }
                Question::Holds(..) | Question::Counts(..) => return Err(STRANGE),
            }
        }
        match leaf.ground {
            _ if self.beaten < 0 => Ok(()),
            None => Err(SHORT),
            // With everything free, a legal row is worth 0.
            Some(Ground::NoRow(person)) => {
                let plan = &self.people.get(person).ok_or(STRANGE)?.plan;
                let prices = Prices::new(plan, &allowed[person], 0, |_| Some(0)).ok_or(HUGE)?;
                let (value, finished) = row::least(plan, &prices, 1);
                if value > 0 { Ok(()) } else { Err(if finished { SHORT } else { HARD }) }
            }
            Some(Ground::Duals { scale, ref values }) => {
                if values.len() != self.part.rows.len() + self.part.tallies.len() {
                    return Err(STRANGE);
                }
                let shared =
                    self.rows(values)?.checked_add(self.variables(&ranges, scale, values)?);
                let goal = i128::from(scale) * i128::from(self.beaten) + 1;
                let goal = shared.and_then(|shared| goal.checked_sub(shared)).ok_or(HUGE)?;
                self.people_reach(goal, &allowed, scale, values)
            }
        }
    }

    /// What these entries earn.
    fn earned(&self, entries: &[Entry], duals: &[i64]) -> Option<i128> {
        entries.iter().try_fold(0_i128, |sum, &(row, factor)| {
            sum.checked_add(i128::from(factor) * i128::from(duals[self.places[row as usize]]))
        })
    }

    /// The least that all that goes into the rows can earn. A tally's row sums to 0.
    fn rows(&self, duals: &[i64]) -> Result<i128, &'static str> {
        self.part.rows.iter().zip(duals).filter(|it| *it.1 != 0).try_fold(
            0_i128,
            |sum, (&row, &dual)| {
                let Row { min, max } = self.problem.rows[row];
                let side =
                    if dual > 0 { min } else { max }.ok_or("has a dual of the wrong sign")?;
                sum.checked_add(i128::from(dual) * i128::from(side)).ok_or(HUGE)
            },
        )
    }

    /// The least that the variables can be worth.
    fn variables(
        &self,
        ranges: &[(i64, i64)],
        scale: u32,
        duals: &[i64],
    ) -> Result<i128, &'static str> {
        let reduced = self.part.variables.iter().map(|&index| {
            let variable = &self.problem.variables[index];
            let cost = i128::from(scale) * i128::from(variable.cost);
            cost.checked_sub(self.earned(&variable.entries, duals)?)
        });
        let mut reduced: Vec<i128> = reduced.collect::<Option<_>>().ok_or(HUGE)?;
        // A tally's row holds its members, less the tally itself.
        for (members, &dual) in self.part.tallies.iter().zip(&duals[self.part.rows.len()..]) {
            for &member in members {
                reduced[member] = reduced[member].checked_sub(dual.into()).ok_or(HUGE)?;
            }
            reduced.push(dual.into());
        }
        let least = reduced.iter().zip(ranges).try_fold(0_i128, |sum, (&each, &(lower, upper))| {
            sum.checked_add(each.checked_mul(if each > 0 { lower } else { upper }.into())?)
        });
        least.ok_or(HUGE)
    }

    /// Whether the people's best rows are together worth `goal`. Loose rules can only add to that, so
    /// they are brought in for one person after another while something is still missing.
    fn people_reach(
        &self,
        goal: i128,
        allowed: &[Vec<ShiftSet>],
        scale: u32,
        duals: &[i64],
    ) -> Result<(), &'static str> {
        let prices = |person: usize| {
            let Block { plan, links, .. } = self.people[person];
            let earned = |cell| self.earned(links.of(cell), duals);
            Prices::new(plan, &allowed[person], scale, earned).ok_or(HUGE)
        };
        let (mut missing, mut values) = (goal, Vec::new());
        for (person, &twin) in self.twins.iter().enumerate() {
            let value = match twin < person && allowed[twin] == allowed[person] {
                true => values[twin],
                false => row::least_without_loose(&self.people[person].plan, &prices(person)?),
            };
            values.push(value);
            missing = missing.checked_sub(value).ok_or(HUGE)?;
        }
        let mut flaw = SHORT;
        for (person, Block { plan, .. }) in self.people.iter().enumerate() {
            if missing > 0 && !plan.loose.is_empty() {
                let enough = values[person].checked_add(missing).ok_or(HUGE)?;
                let (value, finished) = row::least(plan, &prices(person)?, enough);
                missing = enough.checked_sub(value).ok_or(HUGE)?;
                flaw = if finished { flaw } else { HARD };
            }
        }
        if missing > 0 { Err(flaw) } else { Ok(()) }
    }
}
