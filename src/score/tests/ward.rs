use super::*;

fn days(letters: &str) -> Tally {
    Tally::Days { shifts: set(letters), skill: None }
}

fn term(factor: i64, people: &[u32], tally: Tally) -> Term {
    Term { factor, people: people.iter().copied().map(StaffId).collect(), tally }
}

fn cost_of(
    (mut model, roster): (Model, Roster),
    quantity: Quantity,
    limits: Limits,
    scope: Scope,
) -> Cost {
    model.ward_rules.push(WardRule {
        origin: OriginId(0),
        scope,
        on: DaySet::all(),
        quantity,
        limits,
    });
    score(&model, &roster).cost
}

#[test]
fn cover_counts_those_who_are_present() {
    let cover = |letters, limits| {
        let quantity = Quantity::Sum(vec![term(1, &[0, 1], days(letters))]);
        cost_of(ward(&["E|EE..", "EL._"]), quantity, limits, Scope::DAY)
    };
    assert_eq!(cover("E", limits(Some(1), Some(1))), 3);
    assert_eq!(cover(".", at_most(0)), 3);
}

#[test]
fn cover_can_name_a_skill() {
    let (mut model, mut roster) = ward(&["EE"]);
    let abilities =
        [0, 1].map(|skill| Ability { skill: SkillId(skill), cost: 0, origin: OriginId(0) });
    model.staff[StaffId(0)].skills = abilities.into();
    roster.rows[StaffId(0)]
        .iter_mut()
        .zip(abilities)
        .for_each(|(cell, it)| cell.skill = Some(it.skill));
    let tally = Tally::Days { shifts: work(), skill: Some(SkillId(1)) };
    assert_eq!(
        cost_of(
            (model, roster),
            Quantity::Sum(vec![term(1, &[0], tally)]),
            at_least(1),
            Scope::DAY
        ),
        1
    );
}

#[test]
fn a_part_of_a_period_is_judged_only_if_the_sum_cannot_fall() {
    let rows = || ward(&["EEEEEEEEE", "E........"]);
    let sum = |factor| Quantity::Sum(vec![term(1, &[0], days("E")), term(factor, &[1], days("E"))]);
    assert_eq!(cost_of(rows(), sum(2), at_most(1), WEEK), 8 + 1);
    assert_eq!(cost_of(rows(), sum(-2), at_most(1), WEEK), 4);
    assert_eq!(cost_of(rows(), sum(2), at_least(10), WEEK), 1);
}

#[test]
fn the_worst_case_and_the_spread() {
    let rows = || ward(&["NNN..EE", "N......", "NN....."]);
    let member = |staff, min, max| Member { staff: StaffId(staff), min, max };
    let members =
        vec![member(0, None, Some(2)), member(1, Some(4), None), member(2, Some(2), Some(2))];
    assert_eq!(cost_of(rows(), Quantity::Worst { tally: days("N"), members }, at_most(1), WEEK), 2);
    let spread = |tally| Quantity::Spread { tally, people: [0, 1, 2].map(StaffId).into() };
    assert_eq!(
        cost_of(rows(), spread(Tally::Hours { shifts: work() }), at_most(0), WEEK),
        32 * HOUR
    );
    let weekends = Tally::Weekends { shifts: work(), weekend: SAT_SUN };
    assert_eq!(cost_of(rows(), spread(weekends), at_most(0), Scope::Horizon), 1);
    assert_eq!(cost_of(rows(), spread(weekends), at_most(0), Scope::Month), 0);
}
