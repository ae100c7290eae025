//! Totals of the variables that cost the same, such as all shortfalls in cover.
//!
//! A relaxation can move a fractional shortfall from day to day at no cost, so splitting on any one
//! of them gains nothing. Their total has to be whole too, and it has nowhere to go.

use indexmap::IndexMap;

use super::kind::Kind;
use crate::lower::{Problem, Row, Variable};
use crate::model::Cost;

const FEWEST_MEMBERS: usize = 4;
/// Only variables that cost this many grains are tallied. Rounding the bound gains as much as a
/// cheaper one could.
const DEAR: Cost = 10;

/// The problem with a further variable for each total, and a row that defines it.
pub fn with_tallies<K: Kind>(problem: &Problem<K>) -> Problem<K> {
    let mut classes: IndexMap<Cost, Vec<usize>> = IndexMap::new();
    let grain = problem.grain();
    for (index, variable) in problem.first_pieces().filter(|it| it.1.cost >= DEAR * grain) {
        classes.entry(variable.cost).or_default().push(index);
    }
    let mut tallied = problem.clone();
    for members in classes.values().filter(|members| members.len() >= FEWEST_MEMBERS) {
        let row = tallied.rows.len() as u32;
        tallied.rows.push(Row { min: Some(0), max: Some(0) });
        members.iter().for_each(|&index| tallied.variables[index].entries.push((row, 1)));
        let upper = members.iter().map(|&index| problem.variables[index].upper).sum();
        tallied.tallies += 1;
        tallied.variables.push(Variable { cost: 0, upper, entries: vec![(row, -1)] });
    }
    tallied
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_dear_variables_with_enough_equals_are_added_up() {
        let costs = [100, 1, 100, 1, 100, 1, 100, 1, 50, 50];
        let variable = |cost| Variable { cost, upper: 2, entries: Vec::new() };
        let problem: Problem =
            Problem { variables: costs.map(variable).into(), ..Problem::default() };
        let tallied = with_tallies(&problem);
        assert_eq!(tallied.rows, [Row { min: Some(0), max: Some(0) }]);
        assert_eq!(
            tallied.variables[10..],
            [Variable { cost: 0, upper: 8, entries: vec![(0, -1)] }]
        );
        let members = tallied.variables.iter().filter(|it| it.entries == [(0, 1)]);
        assert_eq!(members.map(|it| it.cost).collect::<Vec<_>>(), [100; 4]);
    }
}
