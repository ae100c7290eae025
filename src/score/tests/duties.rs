//! Duties that depart from their design, in each way that there is.

use std::path::Path;

use crate::check::check;
use crate::model::{Activity, Day, Duty, Model, Part, Roster, ShiftId, SkillId, StaffId};
use crate::score::{Breach, Flaw, score};
use crate::world::Memory;

const STORE: &str = "
horizon 2027-03-01..2027-03-03
period 15min
skill Till, Stock, Bakery
shift Duty {
  open 07:00-03:00
  starts 00:00..23:00 every 1h
  works 4h
  works 6h..8h every 1h breaks 15min, 30min
  stretch 1h30min..4h
  block 1h
}
staff Ada skills Till, Stock";

const TILL: Activity = Activity::Work(Some(SkillId(0)));
const STOCK: Activity = Activity::Work(Some(SkillId(1)));
const BREAK: Activity = Activity::Break;
const ADA: StaffId = StaffId(0);

fn model(text: &str) -> Model {
    check(&Memory::default().with("m", text), Path::new("m"), None).model.unwrap()
}

/// From a start in minutes, and each part's length.
fn duty(start: i64, lengths: &[(Activity, i64)]) -> Duty {
    let mut end = start;
    let part = |&(activity, length)| {
        end += length;
        Part { activity, start: end - length, end }
    };
    let parts = lengths.iter().map(part).collect();
    Duty { start, end, parts }
}

fn breaches(model: &Model, duties: &[(Day, Duty)]) -> Vec<Breach> {
    let mut roster = Roster::all_off(model);
    for (day, duty) in duties {
        roster.assign(model, ADA, *day, ShiftId(1), duty.clone());
    }
    score(model, &roster).violations.iter().map(|it| it.finding.breach).collect()
}

#[test]
fn each_flaw_is_found() {
    let long =
        |a, b, c, d, e| duty(480, &[(TILL, a), (BREAK, b), (TILL, c), (BREAK, d), (TILL, e)]);
    let mut holed = duty(480, &[(TILL, 120), (STOCK, 120)]);
    holed.parts[1].start += 15;
    let cases = [
        (duty(420, &[(TILL, 240)]), None),
        (duty(1380, &[(TILL, 60), (STOCK, 180)]), None),
        (duty(480, &[(TILL, 30), (TILL, 30), (STOCK, 180)]), None),
        (long(90, 15, 240, 30, 90), None),
        (holed, Some(Flaw::Gap)),
        (Duty { end: 735, ..duty(480, &[(TILL, 240)]) }, Some(Flaw::Gap)),
        (duty(480, &[(TILL, 100), (STOCK, 140)]), Some(Flaw::OffGrid)),
        (duty(510, &[(TILL, 240)]), Some(Flaw::Start)),
        (duty(1440 + 480, &[(TILL, 240)]), Some(Flaw::Start)),
        (duty(480, &[(TILL, 225)]), Some(Flaw::Layout)),
        (long(120, 30, 120, 15, 120), Some(Flaw::Layout)),
        (long(120, 15, 120, 30, 150), Some(Flaw::Layout)),
        (duty(480, &[(BREAK, 15), (TILL, 180), (BREAK, 30), (TILL, 180)]), Some(Flaw::Layout)),
        (long(75, 15, 165, 30, 120), Some(Flaw::Stretch)),
        (long(255, 15, 135, 30, 90), Some(Flaw::Stretch)),
        (duty(480, &[(TILL, 195), (STOCK, 45)]), Some(Flaw::Block)),
        (duty(360, &[(TILL, 240)]), Some(Flaw::Closed)),
    ];
    // The second model has the design in variants, which changes no verdict.
    for text in [STORE.into(), format!("{STORE}\nfor Ada {{ pay 0 for longer_than(7h) }}")] {
        let model = model(&text);
        for (duty, flaw) in &cases {
            let expected = Vec::from_iter(flaw.map(Breach::Design));
            assert_eq!(breaches(&model, &[(0, duty.clone())]), expected, "{duty:?}");
        }
    }
}

#[test]
fn a_designed_shift_needs_its_times() {
    let model = model(STORE);
    let mut roster = Roster::all_off(&model);
    roster.rows[ADA][0].shift = ShiftId(1);
    let [violation] = &score(&model, &roster).violations[..] else { panic!("one is expected") };
    assert_eq!(violation.finding.breach, Breach::Design(Flaw::NoTimes));
}

#[test]
fn each_part_fills_one_of_the_persons_skills() {
    let found = |skill| {
        breaches(&model(STORE), &[(0, duty(480, &[(TILL, 60), (Activity::Work(skill), 180)]))])
    };
    assert_eq!(found(Some(SkillId(2))), [Breach::SkillLacking]);
    assert_eq!(found(None), [Breach::SkillMissing]);
}

#[test]
fn duties_may_touch_but_overlap_only_on_a_seat() {
    let open = STORE.replace("open 07:00-03:00", "");
    let nights = |second| [(0, duty(1380, &[(TILL, 240)])), (1, duty(second, &[(TILL, 240)]))];
    assert_eq!(breaches(&model(&open), &nights(1620)), []);
    assert_eq!(breaches(&model(&open), &nights(1560)), [Breach::Overlap]);
    let pool = open.replace("staff Ada", "pool P up to 1");
    assert_eq!(breaches(&model(&pool), &nights(1560)), []);
    let weekly = format!("{pool}\nfor P {{ require count(work) <= 2 }}");
    assert_eq!(breaches(&model(&weekly), &nights(1560)), [Breach::Overlap]);
}
