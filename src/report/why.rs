//! The answers to "why was this wish refused?", as text and as JSON. See `docs/reasons.md`.

use serde::Serialize;

use super::json::{self, FORMAT, Row};
use super::reasons::{Change, Conflict};
use super::reasons_json::{self, ConflictFields};
use super::text::{list, rule};
use super::words::{self, counted};
use super::{Wish, provenance, reasons_text};
use crate::diagnostic::printable;
use crate::model::{Cost, Model, OriginId, StaffId};

#[derive(Clone, Debug)]
pub enum Answer {
    /// The roster grants it already.
    Granted,
    Possible(Grant),
    Impossible(Conflict),
    /// The search ended with neither a roster nor a proof.
    Unknown,
}

/// The best roster found that grants a wish, beside the given one.
#[derive(Clone, Debug)]
pub struct Grant {
    /// How much more it costs.
    pub price: Cost,
    /// No roster that grants the wish has a lower price.
    pub least: Cost,
    /// Whether it is proven that no roster as cheap changes fewer shifts.
    pub fewest: bool,
    pub changes: Vec<Change>,
    pub effects: Vec<Effect>,
}

/// What one rule costs for one person, or for the ward, in each of the two rosters.
#[derive(Clone, Copy, Debug)]
pub struct Effect {
    pub origin: OriginId,
    pub staff: Option<StaffId>,
    pub before: Cost,
    pub after: Cost,
}

pub fn text(model: &Model, answers: &[(Wish, Answer)]) -> String {
    if answers.is_empty() {
        return "No wish was refused.\n".into();
    }
    let each = answers.iter().map(|(wish, answer)| {
        let (name, day) = (&model.staff[wish.staff].name, words::day(model, wish.day));
        let rule = rule(model, wish.origin, Some(wish.staff));
        let head = printable(&format!("{name}, {day}: {}. {rule}", wish.words(model)));
        let body = match answer {
            Answer::Granted => "The roster grants it.\n".into(),
            Answer::Possible(grant) => possible(model, grant),
            Answer::Impossible(conflict) => {
                format!("It cannot be granted. {}", reasons_text::conflict(model, conflict))
            }
            Answer::Unknown => "The search ended before it could tell.\n".into(),
        };
        let lines = body.lines().filter(|line| !line.is_empty()).map(|line| format!("  {line}\n"));
        format!("{head}\n{}", lines.collect::<String>())
    });
    each.collect::<Vec<_>>().join("\n")
}

fn possible(model: &Model, grant: &Grant) -> String {
    let price = match (grant.price, grant.least) {
        (price, least) if price < 0 => {
            let more = if least < price { " or more" } else { "" };
            format!("would save {}{more}, so the given roster is not the best", -price)
        }
        (0, _) => "costs nothing".into(),
        (price, least) if price == least => format!("costs {price} more"),
        (price, least) if least > 0 => format!("costs between {least} and {price} more"),
        (price, _) => format!("costs at most {price} more"),
    };
    let fewest = if grant.fewest { ", the fewest at this price" } else { "" };
    let changes = Change::net(model, &grant.changes);
    let title = format!("{}{fewest}", counted(changes.len(), "change", "changes"));
    let changes = list(&title, changes.iter().map(|change| change.words(model)));
    let effects = grant.effects.iter().map(|effect| {
        let who = effect.staff.map_or(String::new(), |it| format!("{}: ", model.staff[it].name));
        let rule = rule(model, effect.origin, effect.staff);
        format!("{:+}  {who}{rule}", effect.after - effect.before)
    });
    format!("Granting it {price}.\n{changes}{}", list("Cost changes", effects))
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    cost: Cost,
    wishes: Vec<Entry<'a>>,
    #[serde(flatten)]
    provenance: provenance::Fields<'a>,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    rule: Rule<'a>,
    day: i32,
    date: String,
    wish: String,
    answer: &'static str,
    price: Option<Cost>,
    price_bound: Option<Cost>,
    fewest: Option<bool>,
    changes: Vec<reasons_json::Change<'a>>,
    cost_changes: Vec<Costs<'a>>,
    #[serde(flatten)]
    conflict: ConflictFields<'a>,
}

#[derive(Serialize)]
struct Rule<'a> {
    staff: Option<&'a str>,
    rule: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    citation: Option<&'a str>,
    file: &'a str,
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<Row<'a>>,
}

#[derive(Serialize)]
struct Costs<'a> {
    #[serde(flatten)]
    rule: Rule<'a>,
    before: Cost,
    after: Cost,
}

impl<'a> Rule<'a> {
    fn of(model: &'a Model, origin: OriginId, staff: Option<StaffId>) -> Self {
        let Row { file, line, .. } = Row::of(model, words::own_place(model, origin, staff));
        let (staff, origin) = (staff.map(|it| &*model.staff[it].name), &model.origins[origin]);
        let row = origin.row.as_ref().map(|row| Row::of(model, row));
        Self { staff, rule: &origin.name, citation: origin.citation.as_deref(), file, line, row }
    }
}

/// `cost` is that of the given roster.
pub fn json(model: &Model, cost: Cost, answers: &[(Wish, Answer)]) -> String {
    let wishes = answers.iter().map(|(wish, answer)| {
        let (answer, grant, conflict) = match answer {
            Answer::Granted => ("granted", None, None),
            Answer::Possible(grant) => ("possible", Some(grant), None),
            Answer::Impossible(conflict) => ("impossible", None, Some(conflict)),
            Answer::Unknown => ("unknown", None, None),
        };
        let effects = grant.iter().flat_map(|grant| &grant.effects).map(|it| Costs {
            rule: Rule::of(model, it.origin, it.staff),
            before: it.before,
            after: it.after,
        });
        Entry {
            rule: Rule::of(model, wish.origin, Some(wish.staff)),
            day: wish.day,
            date: model.horizon.date(wish.day).to_string(),
            wish: wish.words(model),
            answer,
            price: grant.map(|grant| grant.price),
            price_bound: grant.map(|grant| grant.least),
            fewest: grant.map(|grant| grant.fewest),
            changes: grant.map_or(Vec::new(), |grant| reasons_json::changes(model, &grant.changes)),
            cost_changes: effects.collect(),
            conflict: reasons_json::conflict_fields(model, conflict),
        }
    });
    let document = Document {
        format: FORMAT,
        cost,
        wishes: wishes.collect(),
        provenance: provenance::fields(model),
    };
    json::line(&document)
}
