//! `roster doc`, and the page of the standard library that it writes.

use super::*;

const LIBRARY: &str = r#"## House rules, as agreed in <b>2026</b>.
##
## Left out:
## - breaks
language 1
use std.ward

## What counts as a *night*
shifts Nights = overlapping(23:00-06:00, 3h)

# Only for those who read the source.
## Rest after nights
## Source: Agreement, [article 4](elsewhere)
## `least` is in hours.
rule recovery(least: Duration = 46h, # see article 4
              nights: Shifts = Nights) {
  ## At most four nights
  ## Source: Agreement, article 4.2
  ##
  ## Also in summer.
  require run(nights) <= 4
  apply ward.rest_after_nights(nights, least)
}

rule staffed(shift: Shifts, least: Int = 2, dates: Days = Mon..Fri, note: Text = "```  <script>") {
  require cover(shift) >= least on dates
}

contract "Bank # staff" { apply recovery }

test "is no part of the reference" {
  horizon 2027-03-01..2027-03-02
  expect legal
}
"#;

#[test]
fn a_library_gives_its_signatures_and_comments_as_text() {
    insta::assert_snapshot!(Folder::new(LIBRARY).run("doc model.roster", 0).out);
}

#[test]
fn a_folder_gives_a_section_for_each_file() {
    let folder = Folder::new("# First\n\n## Of the rule\nrule a { forbid work }");
    folder.write("more.roster", "");
    assert_eq!(folder.run("doc -o page.md", 0).out, "");
    let page = folder.read("page.md");
    assert!(
        page.contains("- [model.roster](#modelroster)\n- [more.roster](#moreroster)\n"),
        "{page}"
    );
    assert!(page.contains("## model.roster\n\nFirst\n\n### a\n"), "{page}");
    assert_eq!(page.matches("Of the rule").count(), 1);
}

#[test]
fn a_wrong_library_gives_no_page() {
    let folder = Folder::new("rule a { forbid Night }");
    folder.run("doc -o page.md", 1).complains(&["`Night`", "take it as a parameter"]);
    assert!(!folder.path("page.md").exists());
    folder.write("model.roster", LIBRARY);
    folder.run("doc -o model.roster", 1).complains(&["it is an input"]);
    folder.run("doc std.wart", 1).complains(&["did you mean `std.ward`?"]);
}

#[test]
fn the_page_of_the_standard_library_is_up_to_date() {
    let page = fs::read_to_string(project().join("docs/standard-library.md")).unwrap();
    assert!(
        Folder::new("").run("doc std", 0).out == page.replace("\r\n", "\n"),
        "it is stale: run `cargo run --release -- doc std -o docs/standard-library.md`"
    );
}
