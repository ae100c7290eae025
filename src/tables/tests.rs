//! What single cells mean. Whole tables are tested through the checker.

use jiff::civil::date;

use super::dates::{Dates, Window};
use super::sheet::{Builder, position};
use super::{Names, amounts};

/// The dates of one table in a model for March 2027, or what is wrong with each.
fn dates(texts: &[&str]) -> Vec<String> {
    let window = Window::new(date(2027, 3, 1), date(2027, 3, 31));
    let dates =
        Dates::new(&Builder::default().finish("", None), Some(window), texts.iter().copied());
    let read = |text: &&str| dates.read(text).map_or_else(|it| it.message, |it| it.to_string());
    texts.iter().map(read).collect()
}

#[test]
fn a_date_reads_the_same_however_it_is_written() {
    let ways = "2027-03-05|2027-3-5|2027/03/05|2027.03.05|20270305|2027-03-05 00:00:00|\
        2027-03-05T00:00:00Z|5.3.2027|05.03.27|5. 3. 2027|5.3.|05/03/2027|3/5/2027|3/5/27|5-3-2027|\
        3/5/2027 12:00:00 AM|5/3|46451|5 March 2027|5-Mar-27|5-Mar|March 5, 2027|5th March|\
        Fri 5 Mar|Friday, March 5, 2027|vr 5 mrt.|5. März 2027|Fri 05/03";
    for way in ways.split('|') {
        assert_eq!(dates(&[way]), ["2027-03-05"], "{way}");
    }
}

#[test]
fn a_table_has_one_order_of_day_and_month() {
    assert_eq!(dates(&["03/04/2027", "25/03/2027"]), ["2027-04-03", "2027-03-25"]);
    assert_eq!(dates(&["03/04/2027", "02/07/2027"]), ["2027-03-04", "2027-02-07"]);
    assert_eq!(dates(&["03.04.2027"]), ["2027-04-03"]);
    assert_eq!(
        dates(&["03/04/2027", "05/03/2027"])[0],
        "`03/04/2027` could be 2027-04-03 or 2027-03-04"
    );
    assert_eq!(dates(&["01/02/2020"]), ["`01/02/2020` could be 2020-02-01 or 2020-01-02"]);
}

#[test]
fn what_is_no_date_is_refused() {
    for (text, words) in [
        ("2027-02-30", "not a day of the calendar"),
        ("Thu 2027-03-05", "a Friday"),
        ("5", "no month"),
        ("5 September", "no year"),
        ("2027-03-05 14:00", "not a date"),
        ("7.5", "not a date"),
        ("soon", "not a date"),
    ] {
        assert!(dates(&[text])[0].contains(words), "{:?}", dates(&[text]));
    }
}

#[test]
fn durations_and_numbers() {
    for way in
        "22.5|22,5|22,50|22:30|22:30:00|22.5h|22,5 H|22h30|22h 30min|1350min|22.5 hours".split('|')
    {
        assert_eq!(amounts::duration(way), Ok(1350), "{way}");
    }
    assert_eq!(amounts::duration("-1:30"), Ok(-90));
    assert_eq!(amounts::duration("7.333333"), Ok(440));
    for wrong in ["8h.5", "8h75", "7:30h15min", "-+5e+0"] {
        assert!(amounts::duration(wrong).is_err(), "{wrong}");
    }
    for wrong in ["1.500", "7:5", "7:75", "8h5", "h", "1e3", "inf", "2027-05-07", "36h a week", ""]
    {
        assert!(amounts::duration(wrong).is_err(), "{wrong}");
    }
    for way in [
        "1200",
        "1200.0",
        "1200,00",
        "1 200",
        "1.2E+03",
        "１２００",
        "1,200.00",
        "1.200,00",
        "+1200",
    ] {
        assert_eq!(amounts::whole(way), Ok(1200), "{way}");
    }
    for wrong in ["1,200", "1.000", "2.5", "1 2", "two", "99999999999999999999"] {
        assert!(amounts::whole(wrong).is_err(), "{wrong}");
    }
    assert_eq!(amounts::times("11 PM - 7:15 am"), Ok((23 * 60, 7 * 60 + 15)));
    assert_eq!(amounts::time("12:30 AM"), Ok(30));
    assert!(amounts::time("24:01").is_err());
}

#[test]
fn a_name_is_found_in_any_case_unless_that_is_ambiguous() {
    let names = Names::new(
        "shift",
        [("n", 1), ("N", 2), ("Früh", 3), ("Long day", 4), ("LD", 5), ("Ld", 6)],
    );
    assert_eq!(
        ["n", "N", "FRU\u{308}H", " long  DAY"].map(|it| *names.get(it).unwrap()),
        [1, 2, 3, 4]
    );
    assert_eq!(names.get("ld").unwrap_err().message, "`ld` could be `LD` or `Ld`");
    assert_eq!(names.get("Long").unwrap_err().help, "did you mean `Long day`?");
}

#[test]
fn columns_are_lettered_as_in_a_spreadsheet() {
    let letters =
        [0, 25, 26, 701, 702].map(|column| position(0, column).replace("row 1, column ", ""));
    assert_eq!(letters, ["A", "Z", "AA", "ZZ", "AAA"]);
}
