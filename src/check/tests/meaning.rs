//! What the listing in a snapshot does not show: origins, and how a model judges a roster.

use super::model;
use crate::model::{Body, Model, Roster, StaffId};
use crate::score::score;
use crate::syntax::quote_name;

/// A row for each person, with a shift's first letter for each day and a dot for a day off.
fn is_legal(model: &Model, rows: &[&str]) -> bool {
    let mut roster = Roster::all_off(model);
    for (cells, row) in roster.rows.iter_mut().zip(rows) {
        for (cell, letter) in cells.iter_mut().zip(row.chars()).filter(|(_, letter)| *letter != '.')
        {
            cell.shift =
                model.shifts.entries().find(|(_, shift)| shift.name.starts_with(letter)).unwrap().0;
        }
    }
    score(model, &roster).is_legal()
}

/// The range of each person's last rule.
fn shares(text: &str) -> Vec<(i64, i64)> {
    let range = |body: &Body| match body {
        Body::Range { limits, .. } => {
            (limits.min.map_or(0, |min| min.value), limits.max.unwrap().value)
        }
        Body::AnyOf { .. } => panic!("a share is a range"),
    };
    let model = model(text);
    let fair = |rule: &&crate::model::Rule| model.origins[rule.origin].name.contains("fair(");
    model.staff.iter().map(|person| range(&person.rules.iter().rfind(fair).unwrap().body)).collect()
}

#[test]
fn leave_clashes_with_a_night_on_both_sides_of_midnight() {
    let model = model(
        "horizon 2027-03-01..2027-03-03; shift Day 08:00-16:00; shift Night 22:00-06:00; leave Away
         staff Ada; for Ada { grant Away on 2027-03-02 }",
    );
    assert_eq!(
        ["DAN", "NA.", ".N.", "...", ".AA"].map(|row| is_legal(&model, &[row])),
        [true, false, false, false, false]
    );
}

#[test]
fn hours_split_at_midnight() {
    let model = model(
        "horizon 2027-03-01..2027-03-03; shift Day 08:30-16:30; shift Night 16:30-08:30
         staff Ada; for Ada { require hours(work, split: true) <= 15.5h per day }",
    );
    assert_eq!(["DN.", "ND."].map(|row| is_legal(&model, &[row])), [true, false]);
}

#[test]
fn a_week_is_not_any_seven_days() {
    let legal = ["per week", "within any 7 days"].map(|scope| {
        let text = format!("horizon 2027-03-05..2027-03-08; shift N; staff Ada; for Ada {{ require count(N) <= 3 {scope} }}");
        is_legal(&model(&text), &["NNNN"])
    });
    assert_eq!(legal, [true, false]);
}

#[test]
fn two_duties_count_as_both() {
    let model = model(
        "horizon 2027-03-01..2027-03-01; shift A 06:00-10:00; shift B 10:00-14:00; shift C 14:00-18:00
         shift Split = A + C; staff Ada; staff Bo
         for s in each work { require cover(s) == 1 }",
    );
    assert_eq!([["S", "B"], ["A", "B"]].map(|rows| is_legal(&model, &rows)), [true, false]);
}

#[test]
fn if_then_is_the_truth_table() {
    let model = model(
        "horizon 2027-03-01..2027-03-04; shift D; shift N; staff Ada
         for Ada { require if count(N) in 1..2 then count(D) == 0 }",
    );
    assert_eq!(
        ["DD..", "NN..", "ND..", "NND.", "NNND"].map(|row| is_legal(&model, &[row])),
        [true, true, false, false, true]
    );
}

#[test]
fn the_rules_between_people_mean_what_they_say() {
    let legal = |rule: &str| {
        let model = model(&format!(
            "use std.ward; horizon 2027-03-01..2027-03-01; shift E; shift L; staff Ada; staff Bo; apply ward.{rule}"
        ));
        [["E", "E"], ["E", "L"], ["E", "."], [".", "E"]].map(|rows| is_legal(&model, &rows))
    };
    assert_eq!(legal("together(Ada, Bo)"), [true, false, false, false]);
    assert_eq!(legal("apart(Ada | Bo)"), [false, true, true, true]);
    assert_eq!(legal("mentored(Ada, Bo)"), [true, false, false, true]);
}

#[test]
fn twelve_shifts_for_seven_people_are_one_or_two_each() {
    let text = "horizon 2027-03-01..2027-03-12; shift D; for i in 1..7 { staff (\"N\" + i) }
        require fair(count(work)); require cover(D) == 1";
    assert_eq!(shares(text), [(1, 2); 7]);
}

#[test]
fn a_newcomer_shares_only_her_own_time() {
    // Of 24 weekends so far she saw 4. With 4 more, 28 are to be shared as 28 to 28 to 8.
    let text =
        "horizon 2027-06-21..2027-07-18; shift D; staff Ada; staff Bo; staff Cy from 2027-05-24
        for Ada { carry weekends(work) = 11 }; for Bo { carry weekends(work) = 11 }
        for Cy { carry weekends(work) = 2 }
        require cover(D) >= 1; require fair(weekends(work), since: 2027-01-04)";
    assert_eq!(shares(text), [(1, 2), (1, 2), (1, 2)]);
}

#[test]
fn a_share_does_not_blame_the_past() {
    let text = "horizon 2027-03-01..2027-03-07; shift D; staff Ada; staff Bo
        for Ada { carry count(D) = 40 }
        require fair(count(D), total: 7, since: 2027-01-01)";
    assert_eq!(shares(text), [(0, 0), (7, 24)]);
}

#[test]
fn leave_lowers_a_share_unless_its_credit_counts() {
    let ward = "horizon 2027-03-01..2027-03-06; shift D lasts 8h; leave Away credits 8h; staff Ada; staff Bo
        for Ada { grant Away on Mon..Wed }; require cover(D) >= 1\n";
    assert_eq!(shares(&format!("{ward}require fair(count(D))")), [(2, 2), (4, 4)]);
    assert_eq!(
        shares(&format!("{ward}require fair(hours(D | leave), tolerance: 0h)")),
        [(36 * 60, 36 * 60); 2]
    );
}

#[test]
fn cover_that_one_person_can_meet_twice_is_counted_once() {
    let text = "horizon 2027-03-01..2027-03-01; shift E; shift L; skill Nurse, Charge
        staff Ada skills Nurse, Charge
        require cover(E) >= 3; require cover(E as Charge) >= 1
        require cover(L) >= 2; require cover(L as Nurse) >= 2; require cover(L as Charge) >= 1
        require cover(work) >= 5; prefer fair(count(work)) cost 1";
    assert_eq!(shares(text), [(6, 6)]);
}

#[test]
fn a_rule_is_named_by_the_nearest_comment() {
    let model = model(
        "horizon 2027-03-01..2027-03-07; shift D
         ## Of the rule,
         ## in two lines
         ##
         ## More about it.
         rule r { forbid D
           ## Its own
           forbid D }
         ## Of the contract
         contract C { apply r  ## not a title
           require count(D) # why
             <= 3 }
         staff Ada: C; staff Bo: C
         for Ada {
           ## Of the apply
           apply r }",
    );
    let origins = |person: u32| {
        model.staff[StaffId(person)].rules.iter().map(|rule| rule.origin).collect::<Vec<_>>()
    };
    let names: Vec<_> = origins(0).iter().map(|&origin| &*model.origins[origin].name).collect();
    assert_eq!(
        names,
        [
            "Of the rule, in two lines",
            "Its own",
            "require count(D) <= 3",
            "Of the apply",
            "Its own"
        ]
    );
    assert_eq!(origins(0)[..3], origins(1));
    let first = &model.origins[origins(0)[0]];
    assert_eq!(
        (first.place.line, first.trace.iter().map(|place| place.line).collect()),
        (6, vec![10])
    );
}

#[test]
fn a_quoted_name_reads_back_as_itself() {
    let awkward = [
        "0",
        "E 1",
        "a\"b\\",
        "#{(",
        "\u{1b}[0m",
        "Zoë",
        "work",
        "Mon",
        "not",
        "from",
        "table",
        "skills",
        "lasts",
        "day",
        "min",
    ];
    for name in awkward {
        let text = "horizon 2027-03-01..2027-03-01; shift Other; shift X; skill X; staff Other; staff X skills X
            history X: X; for X { forbid X X }; require cover(X as X, by: X) >= 1";
        let model = model(&text.replace('X', &quote_name(name)));
        let person = model.staff.last().unwrap();
        assert_eq!(
            [
                &person.name,
                &model.shifts[person.history[0]].name,
                &model.skills[person.skills[0].skill]
            ],
            [name; 3]
        );
        assert_eq!((person.rules.len(), model.staff.first().unwrap().rules.len()), (1, 0));
    }
}

#[test]
fn a_persons_own_weight_replaces_their_contracts() {
    let text = "horizon 2027-03-01..2027-03-07; shift N; contract C { weight 1 }
        staff Ada: C; staff Bo: C; for Bo { weight 2 }
        require fair(count(N), total: 6)";
    assert_eq!(shares(text), [(2, 2), (4, 4)]);
}

#[test]
fn a_value_is_the_same_however_early_it_is_first_needed() {
    let rests = model(
        "horizon 2027-03-01..2027-03-02; let gap = rest(); staff Ada; for Ada { require gap >= 11h }
         for i in 1..1 { let early = gap; shift Early 07:00-15:00; shift Late 15:00-23:00 }",
    );
    assert_eq!(["EL", "LE"].map(|row| is_legal(&rests, &[row])), [true, false]);
    let weekends = model(
        "horizon 2027-03-05..2027-03-05; days Free = weekend; shift D; staff Ada
         if true { let early = Free; weekend Fri..Sun }
         for Ada { forbid D on Free }",
    );
    assert!(!is_legal(&weekends, &["D"]));
}

#[test]
fn a_shift_that_only_touches_some_hours_does_not_overlap_them() {
    let model = model(
        "horizon 2027-03-01..2027-03-01; shift Day 06:00-14:00; shift Night 22:00-06:00; staff Ada
         for Ada { forbid overlapping(23:00-06:00, 0h) }",
    );
    assert_eq!(["D", "N"].map(|row| is_legal(&model, &[row])), [true, false]);
}
