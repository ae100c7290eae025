//! Stored trees of designed shifts and of rounds, whose bounds are taken as they stand.

use std::collections::BTreeSet;

use serde_json::json;

use super::{rounds, seeds, timed};
use crate::model::{Cost, Model};
use crate::proof::{Best, Proof, Question};
use crate::solve::{Resume, Settings, Share, Solved, solve};
use crate::verify;

/// Goes on from a tree, as it is after a trip through its file.
fn go_on(model: &Model, from: Option<(&Proof, Share)>, nodes: Option<u64>, work: u64) -> Solved {
    let read = |proof: &Proof| Proof::read(&proof.write()).unwrap().into();
    let resume = from.map(|(proof, share)| Resume { proof: read(proof), share });
    let settings = Settings {
        proof: true,
        start: resume.as_ref().and_then(|it| verify::check_shape(model, &it.proof).unwrap()),
        resume,
        node_limit: nodes,
        work_limit: Some(work),
        threads: Some(1),
        ..Settings::default()
    };
    solve(model, &settings, &false.into(), &|_| ()).unwrap()
}

const ALL: Share = Share { number: 0, of: 1 };

fn cost(solved: &Solved) -> Option<Cost> {
    solved.best.as_ref().map(|it| it.1)
}

/// A few nodes at a time, as two jobs whose trees are joined. Returns the words of the questions.
fn in_steps(text: &str, model: &Model) -> Option<BTreeSet<String>> {
    let whole = go_on(model, None, None, 300);
    (whole.bound == cost(&whole)).then_some(())?;
    let (mut solved, mut words) = (go_on(model, None, Some(1), 300), BTreeSet::new());
    for nodes in (1..10).map(|step| 1 << step) {
        let tree = solved.proof.take().unwrap();
        words.extend(tree.leaves.iter().flat_map(|it| &it.decisions).map(|it| match &it.0 {
            Question::Holds(_, word, _) | Question::Counts(word, ..) => word.clone(),
            _ => "variable".into(),
        }));
        if solved.bound == cost(&solved) {
            break;
        }
        let own = |number| go_on(model, Some((&tree, Share { number, of: 2 })), Some(nodes), 600);
        let jobs = [0, 1].map(own);
        let best = jobs.iter().filter_map(|it| it.best.clone()).min_by_key(|it| it.1);
        let mut joined = jobs.into_iter().fold(tree, |all, it| all.join(it.proof.unwrap()));
        joined.claim.best = best.map(|(roster, cost)| Best::new(&roster, cost));
        let before = solved.bound;
        solved = go_on(model, Some((&joined, ALL)), None, 0);
        let is_between = |bound| Some(bound) >= before && whole.bound.is_none_or(|it| bound <= it);
        assert!(solved.bound.map_or(whole.bound.is_none(), is_between), "{text}");
    }
    assert_eq!((cost(&solved), solved.bound), (cost(&whole), whole.bound), "{text}");
    Some(words)
}

fn words_of(models: impl Iterator<Item = (String, Model)>) -> BTreeSet<String> {
    models.filter_map(|(text, model)| in_steps(&text, &model)).flatten().collect()
}

#[test]
fn designed_shifts_end_the_same_in_steps() {
    let words = words_of(seeds(40).map(timed::larger));
    assert!(["frames", "work"].iter().all(|&it| words.contains(it)), "{words:?}");
}

#[test]
fn rounds_end_the_same_in_steps() {
    let words = words_of(seeds(40).map(rounds::larger));
    assert!(["shifts", "carer"].iter().all(|&it| words.contains(it)), "{words:?}");
}

#[test]
fn a_tree_that_has_changed_or_is_laid_out_otherwise_is_refused() {
    let (_, model) = timed::tiny(0);
    let mut tree = go_on(&model, None, Some(1), 300).proof.unwrap();
    let text = String::from_utf8(tree.write()).unwrap();
    assert_eq!(Proof::read(text.replace('\n', "\r\n").as_bytes()).as_ref(), Ok(&tree));
    let raised = Proof::read(text.replacen("\"reached\":", "\"reached\":1", 1).as_bytes());
    assert_eq!(raised.unwrap_err(), "it has changed since it was written");
    let short = Proof::read(text.trim_end().rsplit_once('\n').unwrap().0.as_bytes());
    assert_eq!(short.unwrap_err(), "it is cut off");

    tree.claim.layout = Some("sha256:0".into());
    let resume = Some(Resume { proof: tree.clone().into(), share: ALL });
    let refused =
        solve(&model, &Settings { resume, ..Settings::default() }, &false.into(), &|_| ());
    assert!(refused.unwrap_err().message.contains("does not fit"));
    tree.claim.layout = None;
    assert!(verify::check_shape(&model, &tree).is_err());
}

/// Whoever edits a tree can write its checksum too.
#[test]
fn no_number_in_a_tree_makes_a_panic() {
    const ODD: [&str; 7] = ["-1", "0", "1", "7", "300", "28214748364780", "9223372036854775807"];
    let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0; 2]);
    for (_, model) in (0..12).map(timed::larger).chain((0..12).map(rounds::larger)) {
        let tree = go_on(&model, None, Some(8), 20).proof.unwrap();
        let lines = [json!(tree.claim.best), json!(tree.leaves)].map(|it| it.to_string());
        for round in 0..16 {
            let mut pieces: Vec<String> = lines[round % 2]
                .split_inclusive([',', ':', '[', ']', '}'])
                .map(Into::into)
                .collect();
            pieces.iter_mut().for_each(|piece| {
                let (number, end) = piece.split_at(piece.len() - 1);
                if number.parse::<i64>().is_ok() && rng.usize(..lines[round % 2].len() / 6 + 1) == 0
                {
                    *piece = [ODD[rng.usize(..ODD.len())], end].concat();
                }
            });
            let (mut changed, text) = (tree.clone(), pieces.concat());
            match round % 2 {
                0 => changed.claim.best = serde_json::from_str(&text).unwrap_or(None),
                _ => changed.leaves = serde_json::from_str(&text).unwrap_or_default(),
            }
            let goes_on = verify::check_shape(&model, &changed).is_ok_and(|start| {
                let resume = Some(Resume { proof: changed.into(), share: ALL });
                let settings =
                    Settings { resume, start, work_limit: Some(3), ..Settings::default() };
                solve(&model, &settings, &false.into(), &|_| ()).is_ok()
            });
            counts[usize::from(goes_on)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

#[test]
fn a_duty_of_any_length_is_refused_before_it_is_scored() {
    let best =
        |(_, model): (_, Model)| Some((go_on(&model, None, None, 50).proof?.claim.best?, model));
    let (best, model) =
        (0..).map(timed::tiny).filter_map(best).find(|it| !it.0.duties.is_empty()).unwrap();
    let mut changed = json!(best);
    let parts = changed["duties"][0]["parts"].as_array_mut().unwrap();
    parts.last_mut().unwrap()[2] = json!(28_214_748_364_780_i64);
    assert!(best.roster(&model).is_some());
    assert_eq!(serde_json::from_value::<Best>(changed).unwrap().roster(&model), None);
}
