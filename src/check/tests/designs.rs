//! Designed shifts, pools and tables by the time of day: what a snapshot cannot show.

use super::tables::{refused as table_refused, says, with_table};
use super::*;

const WEEK: &str = "horizon 2027-03-01..2027-03-07\n";
const DUTY: &str = "shift Duty { starts 00:00..23:45; works 4h..12h }\n";

/// The first error is on the last line.
#[track_caller]
pub fn refused(text: &str, words: &str) {
    let checked = check_text(text);
    let error = checked.diagnostics.iter().find(|it| it.is_error()).expect(text);
    assert!(error.message().contains(words), "{text}\n{}", shown(&checked));
    assert_eq!(error.line(), Some(text.lines().count()), "{}", shown(&checked));
}

#[test]
fn a_grid_must_suit_the_days() {
    for (text, words) in [
        ("period 7min", "not a whole number of such periods"),
        ("period 0min", "not a whole number of such periods"),
        ("period 48h", "not a whole number of such periods"),
        ("period 1h\nperiod 1h", "`period`"),
        (DUTY, "a designed shift needs a `period`"),
        ("period 1h wraps\nstaff Ada", "a horizon that wraps is for pools"),
        (
            "period 1h wraps\nfor P { require count(off) >= 1 }\npool P up to 2",
            "a horizon that wraps is for pools",
        ),
    ] {
        refused(&format!("{WEEK}{text}"), words);
    }
    refused("horizon 2027-03-22..2027-03-28 zone \"Europe/Berlin\"\nperiod 2h", "2027-03-28");
    refused(
        "horizon 2027-03-01..2027-03-01\nperiod 1h wraps\nshift S { starts 00:00; works 25h }",
        "longer than the horizon that wraps",
    );
}

#[test]
fn what_a_grid_rules_out_is_refused() {
    for (text, words) in [
        ("shift A 08:00-10:00; shift B 12:00-14:00\nshift S = A + B", "no combinations"),
        ("skill Till\nstaff Ada skills Till cost 3", "paid for by the time"),
        ("staff Ada\nhistory Ada: Duty off", "`Duty` is designed"),
        ("staff Ada\nhistory Ada: Duty(08:00-12:00)", "on such a day are not known"),
        ("shift S { starts 12:00..08:00; works 4h }", "window ends before it starts"),
        ("shift S { starts 08:00-08:00; works 4h }", "would last 24 hours"),
        ("shift S { starts 08:00; works 4h-8h }", "this length is negative"),
        ("shift S { starts 08:00; lasts 4h }", "`lasts` does not start a statement"),
        ("pool P up to 0", "a pool has 1 to 10000 people"),
        ("pool P up to 99999999999", "a pool has 1 to 10000 people"),
        ("staff \"P 2\"\npool P up to 2", "`P 2`"),
        ("staff Ada\nrequire cover(work) >= 1\nprefer fair(hours(work)) cost 1 per 1h", "hours"),
    ] {
        refused(&format!("{WEEK}period 15min\n{DUTY}{text}"), words);
    }
}

#[test]
fn a_stretch_of_one_length_is_a_maximum() {
    for (stretch, range) in [("5h", (30, 300)), ("4h..4h", (240, 240))] {
        let lines = format!("starts 08:00; works 8h breaks 30min; stretch {stretch}");
        let model = model(&format!("{WEEK}period 30min; staff Ada\nshift S {{ {lines} }}"));
        let variant = model.shifts.iter().find_map(|shift| shift.variant()).unwrap();
        assert_eq!(variant.design.stretch, range);
    }
}

#[test]
fn what_would_take_long_is_refused() {
    let selections = "for Ada { for i in 16..47 { pay 1 for longer_than(i * 15min) } \n\
        pay 1 for starting(00:00-01:00) | starting(00:00-02:00) | starting(00:00-03:00) \n\
        pay 1 for starting(00:00-04:00) | starting(00:00-05:00) | starting(00:00-06:00) \n\
        pay 1 for starting(00:00-07:00) }";
    for (text, words) in [
        ("period 1min\nshift S { starts 00:00..23:59; works 1min..24h }", "20000 pairs"),
        ("shift S { starts 08:00; works 4h }\npool P up to 9000\nperiod 1min", "200000000 cells"),
        ("period 1min\nshift S { for i in 1..99999999 { starts 00:00..23:59 } }", "million steps"),
        (&format!("period 15min\nstaff Ada\n{selections}\n{DUTY}"), "into 264 kinds"),
    ] {
        refused(&format!("{WEEK}{text}"), words);
    }
}

#[test]
fn variants_stay_one_shift() {
    let model = model(&format!(
        "{WEEK}period 15min\n{DUTY}staff Ada
        for Ada {{ pay 1 for longer_than(8h); pay 1 for longer_than(10h); pay 1 for paid_over(8h) }}
        for s in each work {{ require cover(s) >= size(work) }}"
    ));
    assert_eq!((model.shifts.len(), model.ward_rules.len()), (1 + 3, 1));
    assert!(listing(&model).contains("sum(count(work) of everyone) >= 1"));
}

#[test]
fn a_value_from_a_table_is_blamed_with_its_row() {
    let source = |body: &str| {
        format!("{WEEK}period 15min\nfor r in table \"t\" (a: Time, b: Duration) {{ {body} }}")
    };
    for (body, row, words) in [
        (
            "shift (\"S\" + r.b / 1min) { starts r.a; works r.b }",
            "08:10,5h",
            "`08:10` is off the grid",
        ),
        (
            "shift (\"S\" + r.b / 1min) { starts r.a; works r.b }",
            "08:00,5.1",
            "`5h6min` is off the grid",
        ),
        (
            "shift (\"S\" + r.b / 1min) { starts r.a; works r.b breaks 30min; stretch 2h..3h }",
            "08:00,7h",
            "add up to at most 6h",
        ),
        ("require cover(off & work) <= 1 at r.a", "08:10,4h", "`08:10` is off the grid"),
    ] {
        let table = format!("a,b\n09:00,4h\n{row}\n");
        let world = Memory::default().with("m", source(body)).with("t", table);
        let shown = shown(&check(&world, Path::new("m"), None));
        assert!([words, "m:3", "t:3"].iter().all(|it| shown.contains(it)), "{shown}");
    }
}

const ACROSS: &str = r#"
for d in table "t" (day: Days) across (skill: Skills, need: Int) {
  require cover(work as d.skill) >= d.need on d.day
}"#;

#[test]
fn across_gives_each_filled_cell_of_the_other_columns() {
    let same = "require cover(work as Nurse) >= 2 on Mon
        require cover(work as Charge) >= 1 on Mon
        require cover(work as Charge) >= 3 on Tue";
    says(ACROSS, "day,Nurse,Charge\nMon,2,1\nTue,,3\n", same, 0);
    says(ACROSS, "Demand\nnurse ;Day;CHARGE\n2;Mon;1\n\n;Tue;3\n", same, 0);
    let filled = format!(
        "{same}\nrequire cover(work as Nurse) >= 9 on Wed\nrequire cover(work as Charge) >= 9 on Wed"
    );
    let table = "day,Nurse,Charge\nMon,2,1\nTue,0,3\nWed,,\n";
    says(&ACROSS.replace("Int", "Int = 9"), table, &filled, 0);
    assert!(with_table(ACROSS, table).model.is_some());
}

#[test]
fn a_fault_across_is_shown_at_its_cell() {
    table_refused(ACROSS, "day,Nurse,Chrage\nMon,2,1\n", &["t:1", "Chrage", "`Charge`"]);
    table_refused(ACROSS, "day,Nurse,Charge\nMon,2,x\n", &["t:2", "`x`"]);
    table_refused(ACROSS, "day\nMon\n", &["t:1", "no other columns"]);
    let wide: String = (1..2_000).map(|number| format!(",S{number}")).collect();
    table_refused(ACROSS, format!("day{wide}\n{}", "Mon\n".repeat(3_000)), &["5000000 cells"]);
    table_refused(ACROSS, "day,Nurse,Nurse\nMon,2,1\n", &["t:1", "Nurse"]);
}

#[test]
fn weekdays_may_have_only_spaces_between_them() {
    let text = "for r in table \"t\" (days: Days) { for Ada { forbid work on r.days } }";
    for cell in ["Mon Wed Sun", "monday  Wed\u{a0}Sun", "\"Mon Wed|Sun\""] {
        says(text, format!("days\n{cell}\n"), "for Ada { forbid work on Mon | Wed | Sun }", 0);
    }
    table_refused(text, "days\nMon Wde\n", &["t:2", "names no days"]);
}
