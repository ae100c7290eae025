//! A model's own names never clash with the language's, so a later release can add to those.

use super::check_text;
use crate::check::{CONSTANTS, FUNCTIONS, NAMED};
use crate::syntax::keywords;

/// Whether the word can name a shift, a person and a skill; and a rule, a parameter and a value.
fn is_free(word: &str) -> bool {
    let ward = "shift W lasts 8h; skill W; staff W skills W; history W: W W
        for W { forbid W W; prefer W on Mon cost 1; require count(W) <= 3 }
        require cover(W as W, by: W) >= 1";
    let rules = "shift D; staff Ada; for Ada { apply W(W: 3) }
        rule W(W: Int) { let W = W + 1; require run(D) <= W }";
    [ward, rules].iter().all(|text| {
        let text = format!("horizon 2027-03-01..2027-03-07\n{}", text.replace('W', word));
        check_text(text).diagnostics.is_empty()
    })
}

/// This list is promised for good: a word that joined it would break the models that use it.
const TAKEN: &str = "and as cost each if in not on or per within Mon Tue Wed Thu Fri Sat Sun \
    any everyone false first_day horizon last_day leave none off true weekend work";

#[test]
fn every_other_keyword_function_and_type_can_be_a_name() {
    let functions = FUNCTIONS.iter().map(|it| it.0).chain(NAMED.iter().map(|it| it.0));
    let built_in = functions.chain(CONSTANTS.iter().map(|it| it.0)).map(String::from);
    for word in keywords().chain(built_in) {
        assert!(is_free(&word) || TAKEN.split(' ').any(|it| it == word), "{word} is taken");
    }
    assert!(!is_free("work") && !is_free("cost"));
}
