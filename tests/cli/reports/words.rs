//! What the text and the page call things.

use super::*;

const WARD: &str = "\
horizon 2027-03-01..2027-03-02
shift Early 07:00-15:00
shift Late 15:00-23:00
shift LongNight 21:00-07:00
leave Leave
staff Ada
";

#[track_caller]
fn has(text: &str, words: &[&str]) {
    words.iter().for_each(|words| assert!(text.contains(words), "{words} is not in\n{text}"));
}

#[test]
fn the_terminal_and_the_page_have_the_same_codes() {
    let folder = scored(WARD, &[("Ada", 0, "Late"), ("Ada", 1, "LongNight")]);
    let text = folder.run("score model.roster roster.json", 0).out;
    has(&text, &["Ada  L  LN\n", "\nE Early   L Late   LN LongNight   Le Leave\n"]);
    has(&folder.read("plan.html"), &[">L</span><bdi>Late<", ">LN</span><bdi>LongNight<"]);
}

#[test]
fn a_wish_is_put_as_it_was_most_likely_written() {
    let wishes = ["!LongNight", "off | Early", "Early | Late", "off", "work"];
    let wishes = wishes.map(|wish| format!("for Ada {{ prefer {wish} on Mon cost 1 }}\n"));
    let folder = scored(&format!("{WARD}{}", wishes.concat()), &[]);
    let rows = sheet(&folder, "Wishes");
    let said: Vec<_> = rows[1..].iter().map(|row| row.split('|').nth(2).unwrap()).collect();
    assert_eq!(said, ["not LongNight", "off or Early", "Early or Late", "off", "work"]);
}

#[test]
fn the_page_leaves_out_what_means_nothing_here() {
    let paid = format!("{WARD}for Ada {{ pay 2 per 1h }}");
    let page = scored(&paid, &[("Ada", 0, "Late")]).read("plan.html");
    has(&page, &["The wages cost 16.", "<h2>Pay</h2>"]);
    assert!(!page.contains("Weekends") && !page.contains("<input"), "{page}");

    let both = scored(&format!("{paid}\nprefer cover(Late) >= 1 cost 5"), &[("Ada", 0, "Late")]);
    has(&both.read("plan.html"), &["The wages and missed soft rules cost 21.", "<input"]);
}

#[test]
fn a_conflict_says_the_time_of_day() {
    let model = "horizon 2027-03-01..2027-03-01; period 1h; staff Ada
        shift Duty { starts 09:00..12:00; works 4h }
        require cover(work) >= 1 during 07:00-10:00";
    has(&Folder::new(model).run("solve model.roster", 3).out, &["(Mon 1 Mar, 07:00–10:00)"]);
}

#[test]
fn a_breach_says_what_was_counted() {
    let rules = "require cover(Late) >= 1 on Mon\nfor Ada { require off on Mon; forbid Early }";
    let folder = Folder::new(&format!("{WARD}{rules}"));
    folder.write_roster(&[("Ada", 0, "Early")]);
    let words =
        ["0 people on Late, at least 1", "0 days off, at least 1", "1 day on Early, at most 0"];
    has(&folder.run("score model.roster roster.json", 3).out, &words);
}

#[test]
fn the_page_joins_periods_that_are_short_in_the_same_way() {
    let model = "horizon 2027-03-01..2027-03-01; period 1h; skill Till, Stock
        shift Duty { starts 09:00..12:00; works 4h }
        staff Ada skills Till
        rule two(post: Skills) {
          ## Two at each post
          prefer cover(work as post) >= 2 during 08:00-12:00 cost 1
        }
        apply two(Stock); apply two(Till)";
    let folder = Folder::new(model);
    folder.write("roster.csv", "Name,2027-03-01\nAda,10:00-14:00");
    folder.run("score model.roster roster.csv -o plan.html", 0);
    let page = folder.read("plan.html");
    let rows = page.lines().filter(|line| line.contains("<td>The team</td>"));
    let cells = rows.map(|row| {
        let cells: Vec<_> = row.split(['<', '>']).collect();
        format!("{}, {}, {}", cells[8], cells[12], cells[20])
    });
    assert_eq!(
        cells.collect::<Vec<_>>(),
        [
            "Mon 1 Mar 08:00–12:00, 0 people as Stock, at least 2, 8",
            "Mon 1 Mar 08:00–10:00, 0 people as Till, at least 2, 4",
            "Mon 1 Mar 10:00–12:00, 1 person as Till, at least 2, 2",
        ]
    );
}
