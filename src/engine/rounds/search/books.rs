//! What the rows cost as columns come and go, with a penalty for those that are missed.

use crate::engine::slack::{self, Slack};
use crate::lower::{Entry, Problem, Row, Variable};
use crate::model::Cost;

struct Line {
    row: Row,
    sum: i64,
    slacks: Vec<Slack>,
    /// The variables that appear in other rows too.
    shared: Vec<usize>,
    /// For each unit that it is missed by.
    penalty: Cost,
    /// What it costs now, and by how much it is missed.
    state: (Cost, i64),
}

impl Line {
    /// `used` sees what each of its slacks is set to.
    fn state(&self, sum: i64, mut used: impl FnMut(usize, i64)) -> (Cost, i64) {
        let mut cost = 0;
        let miss = slack::mend(self.row, &self.slacks, sum, |slack, value| {
            cost += slack.cost * value;
            used(slack.variable, value);
        });
        (cost + miss.abs().min(1 << 16) * self.penalty, miss.abs())
    }
}

pub struct Books {
    lines: Vec<Line>,
    variables: Vec<Variable>,
    /// Of the shared variables.
    values: Vec<i64>,
    /// Shared variables whose rows have changed.
    unsettled: Vec<usize>,
    pub cost: Cost,
    pub missed: i64,
}

impl Books {
    /// With no columns.
    pub fn new<S>(problem: &Problem<S>, penalties: &[Cost]) -> Self {
        let rows = problem.rows.iter().zip(slack::of_each_row(problem)).zip(penalties);
        let lines = rows.map(|((&row, slacks), &penalty)| Line {
            row,
            sum: 0,
            slacks,
            shared: Vec::new(),
            penalty,
            state: (0, 0),
        });
        let mut lines: Vec<Line> = lines.collect();
        let variables = problem.variables.iter().enumerate();
        for (index, variable) in variables.filter(|it| it.1.entries.len() > 1) {
            variable.entries.iter().for_each(|it| lines[it.0 as usize].shared.push(index));
        }
        let (variables, values) = (problem.variables.clone(), vec![0; problem.variables.len()]);
        let mut books =
            Self { lines, variables, values, unsettled: Vec::new(), cost: 0, missed: 0 };
        (0..problem.rows.len() as u32).for_each(|row| books.add(&[(row, 0)], 0));
        books
    }

    pub fn add(&mut self, entries: &[Entry], times: i64) {
        for &(row, factor) in entries {
            self.shift(row, factor * times);
            self.unsettled.extend_from_slice(&self.lines[row as usize].shared);
        }
    }

    fn shift(&mut self, row: u32, by: i64) {
        let line = &mut self.lines[row as usize];
        line.sum += by;
        let new = line.state(line.sum, |_, _| {});
        let old = std::mem::replace(&mut line.state, new);
        (self.cost, self.missed) = (self.cost + new.0 - old.0, self.missed + new.1 - old.1);
    }

    /// What it would add to the cost if the shared variables stayed as they are.
    fn plain_change(&self, entries: &[Entry], times: i64) -> Cost {
        let own = entries.iter().map(|&(row, factor)| {
            let line = &self.lines[row as usize];
            line.state(line.sum + factor * times, |_, _| {}).0 - line.state.0
        });
        own.sum()
    }

    /// What `add` would add to the cost.
    pub fn change(&mut self, entries: &[Entry], times: i64) -> Cost {
        if entries.iter().all(|it| self.lines[it.0 as usize].shared.is_empty()) {
            return self.plain_change(entries, times);
        }
        let [after, before] = [times, -times].map(|times| {
            self.add(entries, times);
            self.settle();
            self.cost
        });
        after - before
    }

    /// Moves each shared variable in turn to where it costs least, and as low as it can.
    pub fn settle(&mut self) {
        while let Some(index) = self.unsettled.pop() {
            for sign in [1, -1] {
                let mut step: i64 = 1;
                while step > 0 {
                    let (variable, by) = (&self.variables[index], sign * step);
                    let gains = (0..=variable.upper).contains(&(self.values[index] + by))
                        && (self.plain_change(&variable.entries, by) + variable.cost * by, by)
                            < (0, 0);
                    if gains {
                        (self.values[index], self.cost) =
                            (self.values[index] + by, self.cost + variable.cost * by);
                        for at in 0..variable.entries.len() {
                            let (row, factor) = self.variables[index].entries[at];
                            self.shift(row, factor * by);
                        }
                    }
                    step = if gains { 2 * step } else { step / 2 };
                }
            }
        }
    }

    /// Makes the rows that are missed dearer.
    pub fn frown(&mut self, most: Cost) {
        for row in 0..self.lines.len() {
            let line = &mut self.lines[row];
            if line.state.1 > 0 {
                line.penalty = (line.penalty + line.penalty / 2 + 1).min(most);
                self.shift(row as u32, 0);
            }
        }
    }

    pub fn values(&self) -> Vec<i64> {
        let mut values = self.values.clone();
        self.lines
            .iter()
            .for_each(|line| _ = line.state(line.sum, |variable, value| values[variable] = value));
        values
    }
}
