//! Checks a proof in whole numbers, with no LP and nothing of the search or its pricing.
//!
//! The parts share no row, so their bounds add up. A part's bound holds if its leaves cover it and
//! each of them shows that bound. `docs/proofs.md` says what is taken on trust.

mod leaf;
mod row;

use rayon::prelude::*;

use crate::lower::Master;
use crate::model::{Cost, Model, Roster};
use crate::proof::{self, Best, Claim, Proof, Question};
use crate::score::score;
use leaf::Checker;

/// `master` is the lowered `model`. The error says why the claim does not follow.
pub fn check(model: &Model, master: &Master, proof: &Proof) -> Result<(), String> {
    let Proof { claim, leaves } = proof;
    check_shape(model, proof)?;
    check_sum(claim, master.offset)?;
    let places = places(master, claim).ok_or("its parts do not divide the model")?;
    let checkers = claim.parts.iter().map(|part| Checker::new(&master.problem, part, &places));
    let checkers: Vec<Checker> =
        checkers.collect::<Option<_>>().ok_or("it has a tally that the model cannot have")?;
    let flaw = leaves.par_iter().enumerate().find_map_first(|(index, leaf)| {
        let flaw = checkers[leaf.part].check(leaf).err()?;
        Some(format!("the leaf in line {} {flaw}", index + 2))
    });
    flaw.map_or(Ok(()), Err)
}

/// All that needs no bound: the model, the roster, which it returns, and that the leaves make trees.
pub fn check_shape(
    model: &Model,
    Proof { claim, leaves }: &Proof,
) -> Result<Option<Roster>, String> {
    if claim.model != proof::hash_of(model) || claim.layout.is_some() != model.is_timed() {
        return Err("it is for another model, or for other tables".into());
    }
    let roster =
        claim.best.as_ref().map(|best| check_roster(model, best, claim.bound)).transpose()?;
    let mut paths = vec![Vec::new(); claim.parts.len()];
    for (leaf, line) in leaves.iter().zip(2_usize..) {
        let own = paths.get_mut(leaf.part).ok_or_else(|| format!("line {line} is of no part"))?;
        own.push(leaf.decisions.as_slice());
    }
    match paths.into_iter().position(|paths| !covers(paths)) {
        Some(part) => Err(format!("the leaves of part {part} do not cover it exactly once")),
        None => Ok(roster),
    }
}

fn check_roster(model: &Model, best: &Best, bound: Option<Cost>) -> Result<Roster, String> {
    let roster = best.roster(model).ok_or("its roster does not fit the model")?;
    let verdict = score(model, &roster);
    if !verdict.is_legal() {
        Err("its roster breaks a hard rule".into())
    } else if verdict.cost != best.cost {
        Err(format!("its roster costs {}, not {}", verdict.cost, best.cost))
    } else if bound.is_none_or(|bound| bound > best.cost) {
        Err("its own roster does better than its bound".into())
    } else {
        Ok(roster)
    }
}

fn check_sum(claim: &Claim, offset: Cost) -> Result<(), String> {
    let parts: Option<i128> = claim.parts.iter().map(|part| part.bound.map(i128::from)).sum();
    if parts.map(|sum| sum + i128::from(offset)) != claim.bound.map(i128::from) {
        return Err("the bounds of its parts do not add up to its claim".into());
    }
    Ok(())
}

/// Each row's place in its part, if everything is in one part and touches only that part's rows.
fn places(master: &Master, claim: &Claim) -> Option<Vec<usize>> {
    let problem = &master.problem;
    let homes = |count: usize, list: fn(&proof::Part) -> &[usize]| {
        let mut homes = vec![None; count];
        for (home, part) in claim.parts.iter().enumerate() {
            for (place, &item) in list(part).iter().enumerate() {
                homes.get_mut(item)?.replace((home, place)).is_none().then_some(())?;
            }
        }
        homes.into_iter().collect::<Option<Vec<(usize, usize)>>>()
    };
    let rows = homes(problem.rows.len(), |part| &part.rows)?;
    let people = homes(problem.blocks.len(), |part| &part.staff)?;
    let variables = homes(problem.variables.len(), |part| &part.variables)?;
    let own = problem.blocks.iter().map(|block| block.links.all()).zip(people);
    let shared = problem.variables.iter().map(|it| it.entries.as_slice()).zip(variables);
    let apart = own
        .chain(shared)
        .all(|(entries, (home, _))| entries.iter().all(|entry| rows[entry.0 as usize].0 == home));
    apart.then(|| rows.iter().map(|row| row.1).collect())
}

/// Whether these are the leaves of one tree. Two that differ only in their last answer make their
/// parent, until the root alone is left.
fn covers(mut paths: Vec<&[(Question, bool)]>) -> bool {
    paths.sort_unstable();
    let mut covered: Vec<&[(Question, bool)]> = Vec::new();
    for mut path in paths {
        while let (Some([above @ .., (asked, false)]), [parent @ .., (question, true)]) =
            (covered.last().copied(), path)
            && asked == question
            && above == parent
        {
            covered.pop();
            path = parent;
        }
        covered.push(path);
    }
    matches!(covered[..], [[]])
}
