use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::generate::{self, Size};
use super::{BUDGETS, seeds};
use crate::lower::{Budget, lower};
use crate::model::Model;
use crate::proof::{Ground, Proof, Question};
use crate::solve::{Resume, Settings, Share, Solved, search};
use crate::verify;

fn tiny(seed: u64) -> Model {
    let rng = &mut Rng::with_seed(seed);
    let shapes =
        [(2, 6, 1, 0), (3, 4, 1, 0), (3, 5, 2, 0), (2, 3, 1, 3), (3, 2, 2, 1), (4, 4, 2, 2)];
    let (people, days, shifts, skills) = shapes[rng.usize(..shapes.len())];
    let (rules, ward_rules) = (rng.usize(..3), rng.usize(1..5));
    generate::model(rng, &Size { people, days, shifts, skills, rules, ward_rules })
}

fn larger(seed: u64) -> Model {
    let size = Size { people: 6, days: 10, shifts: 2, skills: 2, rules: 2, ward_rules: 5 };
    generate::model(&mut Rng::with_seed(seed), &size)
}

fn run(model: &Model, proof: bool, work: u64, budget: Budget) -> Solved {
    let settings = Settings { proof, work_limit: Some(work), ..Settings::default() };
    search(model, &settings, budget, &AtomicBool::new(false), &|_| (), None).unwrap()
}

fn prove(model: &Model, work: u64) -> Proof {
    run(model, true, work, Budget::DEFAULT).proof.unwrap()
}

fn checker(model: &Model, budget: Budget) -> impl Fn(&Proof) -> Result<(), String> {
    let master = lower(model, budget, &|| false).unwrap().master;
    move |proof| verify::check(model, &master, &Proof::read(&proof.write())?)
}

#[test]
fn every_proof_holds_and_no_higher_claim_does() {
    let [mut optimal, mut infeasible, mut branched, mut bare, mut farkas] = [0; 5];
    for seed in seeds(300) {
        let model = tiny(seed);
        let solved = run(&model, true, 100, BUDGETS[seed as usize % BUDGETS.len()]);
        let mut proof = solved.proof.unwrap();
        assert_eq!(proof.claim.bound, solved.bound);
        let checkers = BUDGETS.map(|budget| checker(&model, budget));
        checkers.iter().for_each(|check| assert_eq!(check(&proof), Ok(()), "seed {seed}"));
        infeasible += usize::from(solved.bound.is_none());
        branched += usize::from(proof.leaves.len() > proof.claim.parts.len());
        for ground in proof.leaves.iter().filter_map(|leaf| leaf.ground.as_ref()) {
            bare += usize::from(matches!(ground, Ground::NoRow(_)));
            farkas += usize::from(matches!(ground, Ground::Duals { scale: 0, .. }));
        }
        // Without its roster, only the leaves stand against a claim that is false.
        if proof.claim.best.take().is_none_or(|best| Some(best.cost) != solved.bound) {
            continue;
        }
        optimal += 1;
        for (part, rise) in (0..proof.claim.parts.len()).flat_map(|it| [(it, Some(1)), (it, None)])
        {
            let mut raised = proof.clone();
            for bound in [&mut raised.claim.bound, &mut raised.claim.parts[part].bound] {
                *bound = bound.zip(rise).map(|(bound, rise)| bound + rise);
            }
            for check in &checkers {
                assert!(
                    check(&raised).is_err_and(|it| it.contains("does not show")),
                    "seed {seed}"
                );
            }
        }
    }
    let counts = [optimal, infeasible, branched, bare, farkas];
    assert!(counts.iter().all(|&count| count > 2), "{counts:?}");
}

#[test]
fn a_search_that_is_cut_short_proves_its_bound_and_goes_as_it_would_without_a_proof() {
    let (mut open, mut deep) = (0, 0);
    for seed in seeds(24) {
        let model = larger(seed);
        let check = checker(&model, Budget::DEFAULT);
        for work in [0, 2, 12] {
            let [with, without] = [true, false].map(|it| run(&model, it, work, Budget::DEFAULT));
            assert!(without.proof.is_none());
            assert_eq!(
                (&with.best, with.bound, with.nodes),
                (&without.best, without.bound, without.nodes)
            );
            let proof = with.proof.unwrap();
            assert_eq!(check(&proof), Ok(()), "seed {seed}, work {work}");
            open += usize::from(work > 0 && with.bound != with.best.map(|best| best.1));
            deep += usize::from(proof.leaves.iter().any(|leaf| leaf.decisions.len() > 1));
        }
    }
    assert!(open > 2 && deep > 0, "{open} open, {deep} deep");
}

fn branched(count: usize) -> impl Iterator<Item = (Model, Proof)> {
    let proven = (0..).map(tiny).map(|model| (prove(&model, 100), model));
    let branched = proven.filter(|(proof, _)| proof.leaves.len() > proof.claim.parts.len());
    branched.map(|(proof, model)| (model, proof)).take(count)
}

#[test]
fn leaves_may_come_in_any_order_but_each_is_needed_once() {
    for (model, mut proof) in branched(4) {
        let check = checker(&model, Budget::DEFAULT);
        Rng::with_seed(1).shuffle(&mut proof.leaves);
        assert_eq!(check(&proof), Ok(()));
        for index in 0..proof.leaves.len().min(20) {
            let [mut fewer, mut more, mut other] = [(); 3].map(|()| proof.clone());
            more.leaves.push(fewer.leaves.remove(index));
            other.leaves[index].decisions.pop();
            other.leaves[index].decisions.push((Question::AtMost(0, -7), true));
            for wrong in [fewer, more, other] {
                assert!(check(&wrong).unwrap_err().contains("do not cover"));
            }
        }
        let bytes = proof.write();
        let master = lower(&model, Budget::DEFAULT, &|| false).unwrap().master;
        for end in (0..bytes.len() - 1).rev().take(600) {
            let read = Proof::read(&bytes[..end]);
            assert!(read.and_then(|proof| verify::check(&model, &master, &proof)).is_err());
        }
    }
}

#[test]
fn no_numbers_make_the_checker_panic_or_accept_a_false_claim() {
    const ODD: [&str; 10] = [
        "0",
        "1",
        "-1",
        "255",
        "4294967295",
        "9223372036854775807",
        "-9223372036854775808",
        "18446744073709551615",
        "null",
        "0,0",
    ];
    let (rng, mut refused) = (&mut Rng::with_seed(0), 0);
    for (model, proof) in branched(4) {
        let master = lower(&model, Budget::DEFAULT, &|| false).unwrap().master;
        let text = String::from_utf8(proof.write()).unwrap();
        let pieces: Vec<&str> = text.split_inclusive([',', ':', '[', ']', '}']).collect();
        let numbers: Vec<usize> = (0..pieces.len())
            .filter(|&at| pieces[at][..pieces[at].len() - 1].parse::<i64>().is_ok())
            .collect();
        for _ in 0..400 {
            let mut changed: Vec<String> = pieces.iter().map(|&it| it.into()).collect();
            for _ in 0..rng.usize(1..4) {
                let at = numbers[rng.usize(..numbers.len())];
                changed[at] =
                    [ODD[rng.usize(..ODD.len())], &pieces[at][pieces[at].len() - 1..]].concat();
            }
            let Ok(read) = Proof::read(changed.concat().as_bytes()) else { continue };
            let accepted = verify::check(&model, &master, &read).is_ok();
            let best = proof.claim.best.as_ref().map(|best| best.cost);
            assert!(
                !accepted || best.is_none_or(|best| read.claim.bound.is_some_and(|it| it <= best))
            );
            refused += usize::from(!accepted);
        }
    }
    assert!(refused > 100, "{refused}");
}

/// Goes on from a proof, as it is after a trip through its file.
fn resume(model: &Model, proof: &Proof, share: Share, nodes: Option<u64>) -> Solved {
    let proof = Proof::read(&proof.write()).unwrap();
    let start = verify::check_shape(model, &proof).unwrap();
    let resume = Some(Resume { proof: proof.into(), share });
    let settings = Settings {
        proof: true,
        resume,
        start,
        node_limit: nodes,
        work_limit: Some(3_000),
        ..Settings::default()
    };
    search(model, &settings, Budget::DEFAULT, &AtomicBool::new(false), &|_| (), None).unwrap()
}

const ALL: Share = Share { number: 0, of: 1 };

/// Models whose trees are still open after a few nodes, each with that tree and the end of a whole search.
fn unfinished() -> impl Iterator<Item = (u64, Model, Solved, Solved)> {
    let models = (0..4_000).map(|seed| (seed, larger(seed)));
    let stopped = models.filter_map(|(seed, model)| {
        let settings = Settings {
            proof: true,
            node_limit: Some(3),
            work_limit: Some(40),
            ..Settings::default()
        };
        let early =
            search(&model, &settings, Budget::DEFAULT, &AtomicBool::new(false), &|_| (), None)
                .unwrap();
        let is_open = early.bound.is_some() && early.bound != early.best.as_ref().map(|it| it.1);
        let proof = early.proof.as_ref().filter(|_| is_open)?;
        (proof.leaves.len() > proof.claim.parts.len()).then_some(())?;
        let whole = run(&model, false, 1_000, Budget::DEFAULT);
        (whole.bound == whole.best.as_ref().map(|it| it.1)).then_some((seed, model, early, whole))
    });
    stopped.take(4)
}

#[test]
fn a_search_goes_on_from_its_proof_and_shares_of_it_join() {
    let mut checked = 0;
    for (seed, model, early, whole) in unfinished() {
        let (check, tree) = (checker(&model, Budget::DEFAULT), early.proof.unwrap());
        let end = |it: &Solved| (it.bound, it.best.as_ref().map(|it| it.1));
        assert!(
            resume(&model, &tree, ALL, Some(1)).bound >= early.bound || whole.bound.is_none(),
            "seed {seed}"
        );
        let resumed = resume(&model, &tree, ALL, None);
        assert_eq!(end(&resumed), end(&whole), "seed {seed}");
        assert_eq!(check(&resumed.proof.unwrap()), Ok(()), "seed {seed}");

        let mut joined = tree.clone();
        for number in 0..3 {
            let own = resume(&model, &tree, Share { number, of: 3 }, None).proof.unwrap();
            assert_eq!(check(&own), Ok(()), "seed {seed}");
            joined = joined.join(own);
            // With the later shares still missing, it is a proof all the same.
            assert_eq!(check(&joined), Ok(()), "seed {seed}");
        }
        let settled = resume(&model, &joined, ALL, Some(1));
        assert_eq!(settled.bound, whole.bound, "seed {seed}");
        assert_eq!(check(&settled.proof.unwrap()), Ok(()), "seed {seed}");
        checked += 1;
    }
    assert_eq!(checked, 4);
}

#[test]
fn a_stored_tree_is_not_believed() {
    let (_, model, early, whole) = unfinished().find(|it| it.3.best.is_some()).unwrap();
    let mut tree = early.proof.unwrap();
    (tree.claim.bound, tree.claim.best) = (None, None);
    for leaf in &mut tree.leaves {
        (leaf.ground, leaf.reached) = (Some(Ground::NoRow(0)), i64::MAX);
    }
    assert_eq!(resume(&model, &tree, ALL, None).bound, whole.bound);
}

#[test]
fn a_search_that_is_short_of_memory_finds_the_same() {
    for (seed, model, _, whole) in unfinished() {
        let settings =
            Settings { memory_limit: Some(1), work_limit: Some(3_000), ..Settings::default() };
        let solved =
            search(&model, &settings, Budget::DEFAULT, &AtomicBool::new(false), &|_| (), None);
        assert_eq!(solved.unwrap().bound, whole.bound, "seed {seed}");
    }
}
