use super::*;

fn any_of(arms: Vec<Arm>, scope: Scope) -> Rule {
    let body = Body::AnyOf { arms, penalty: Penalty::Linear { cost: 7, per: 1 } };
    Rule { origin: OriginId(0), scope, on: DaySet::all(), body }
}

fn count(letters: &str, min: Option<i64>, max: Option<i64>) -> Arm {
    Arm { measure: Measure::Count(set(letters)), min, max, condition: false }
}

#[test]
fn an_either_or_costs_once_in_each_period_where_all_arms_fail() {
    let rule = any_of(vec![count("N", None, Some(0)), count(".", Some(3), None)], WEEK);
    assert_costs(&rule, &[("EEEEEEE", 0), ("NNNN...", 0), ("NNNNN..NNNNNNN", 14), ("NNNNNN", 0)]);
    assert_eq!(judge(&rule, "NNNNNN").unjudged.len(), 1);
    let run = Arm {
        measure: Measure::Run { shifts: work(), edges: Edges::default() },
        ..count("", None, Some(2))
    };
    assert_costs(&any_of(vec![run], Scope::Horizon), &[("EE|E.", 7), ("EEE|.E", 0)]);
}

#[test]
fn the_past_can_set_off_a_condition() {
    let fortnight = Scope::Every { length: 14, step: 14, first: -7 };
    let no_nights = |condition| Arm { condition, ..count("N", None, Some(0)) };
    let rule = |condition| any_of(vec![no_nights(condition), count("E", None, Some(0))], fortnight);
    assert_costs(&rule(true), &[("N|E", 7), ("N|L", 0)]);
    assert_costs(&rule(false), &[("N|E", 0)]);
}

#[test]
fn skills_and_presence_are_checked_on_each_day() {
    let (mut model, mut roster) = ward(&["EEEE.V_"]);
    let ability = |skill, cost| Ability { skill: SkillId(skill), cost, origin: OriginId(1) };
    model.staff[StaffId(0)].skills = vec![ability(0, 0), ability(1, 5)];
    let row = &mut roster.rows[StaffId(0)];
    for (day, skill) in [(0, 0), (1, 1), (2, 2), (4, 0)] {
        row[day].skill = Some(SkillId(skill));
    }
    row[6].shift = shift('V');
    let score = score(&model, &roster);
    let found: Vec<_> = score
        .violations
        .iter()
        .map(|it| (it.finding.days[0], it.finding.breach, it.hard))
        .collect();
    let expected = [
        (1, Breach::SkillAtCost, false),
        (2, Breach::SkillLacking, true),
        (3, Breach::SkillMissing, true),
        (4, Breach::SkillWithoutWork, true),
        (6, Breach::NotPresent, true),
    ];
    assert_eq!((found, score.cost), (expected.into(), 5));
}
