//! A model with every name resolved and every type checked, ready to be evaluated.

use std::sync::Arc;

use indexmap::IndexMap;

use super::cases::Target;
use super::functions::{Constant, Function};
use super::report::At;
use super::types::{Type, Unit};
use super::value::Value;
use crate::model::{Edges, SourceId};
use crate::syntax::tree::{Growth, Operator, Period, Repeat, Route, Term};

pub struct Program {
    /// The one `horizon` statement.
    pub horizon: At,
    pub body: Block,
    /// The definitions of every module.
    pub items: Vec<Item>,
    /// The items of the model's own file.
    pub names: IndexMap<String, ItemId>,
    /// The model's own file, and those that it extends.
    pub files: Vec<SourceId>,
    /// Whether it is a test, which may leave any of the file's definitions unused.
    pub test: bool,
}

pub type ItemId = usize;

pub struct Horizon {
    pub at: At,
    pub first: Expr,
    pub last: Expr,
    pub zone: Option<Expr>,
}

pub enum Item {
    Value(Expr, Type),
    Rule(Rule),
}

pub struct Rule {
    pub at: At,
    pub name: String,
    pub contract: bool,
    pub title: Option<Arc<str>>,
    pub citation: Option<Arc<str>>,
    /// One for each parameter. The parameters are the rule's first locals.
    pub defaults: Vec<Option<Expr>>,
    pub body: Block,
}

/// The evaluator walks the model once for each pass, so that the order of statements is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pass {
    Horizon,
    /// Also made over each rule, contract and person's block, as it is entered.
    Weekend,
    Shifts,
    Combinations,
    Staff,
    History,
    Contracts,
    Rules,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Passes(u8);

impl Passes {
    pub fn has(self, pass: Pass) -> bool {
        self.0 >> pass as u8 & 1 == 1
    }

    fn of(passes: &[Pass]) -> Self {
        Self(passes.iter().map(|&pass| 1 << pass as u8).sum())
    }
}

#[derive(Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// The passes that have work to do in it.
    pub passes: Passes,
}

impl Block {
    pub fn push(&mut self, at: At, Heading { title, citation }: Heading, action: Action) {
        let passes = match &action {
            Action::Let(..) => Passes::default(),
            Action::Horizon(_) | Action::Period { .. } => Passes::of(&[Pass::Horizon]),
            Action::Weekend(_) => Passes::of(&[Pass::Weekend]),
            Action::Skills(_)
            | Action::Shift(_)
            | Action::Design { .. }
            | Action::Term(_)
            | Action::Leave { .. } => Passes::of(&[Pass::Shifts]),
            Action::Route(route) if matches!(**route, Route::Place { .. }) => {
                Passes::of(&[Pass::Shifts])
            }
            Action::Combination { .. } => Passes::of(&[Pass::Combinations]),
            Action::Staff(_) => Passes::of(&[Pass::Staff, Pass::Contracts]),
            Action::History { .. } | Action::HistoryFrom(_) => Passes::of(&[Pass::History]),
            Action::ForRows { body, .. } | Action::ForEach { body, .. } => {
                Passes(body.passes.0 | Passes::of(&[Pass::Rules]).0)
            }
            Action::If(branches) => {
                Passes(branches.iter().fold(0, |all, (_, body)| all | body.passes.0))
            }
            _ => Passes::of(&[Pass::Rules]),
        };
        self.passes.0 |= passes.0;
        self.statements.push(Statement { at, title, citation, passes, action });
    }
}

/// What reports take from a `##` comment.
pub struct Heading {
    /// Its first paragraph.
    pub title: Option<Arc<str>>,
    /// What follows `Source:` on the last line that starts so.
    pub citation: Option<Arc<str>>,
}

pub struct Statement {
    pub at: At,
    pub title: Option<Arc<str>>,
    pub citation: Option<Arc<str>>,
    pub passes: Passes,
    pub action: Action,
}

/// Each `let`, loop variable and column adds one local, until the end of its block.
pub enum Action {
    Let(Expr),
    Horizon(Box<Horizon>),
    Weekend(Expr),
    Skills(Vec<Expr>),
    Shift(Box<Shift>),
    Period {
        length: Expr,
        wraps: bool,
    },
    Design {
        name: Expr,
        round: bool,
        body: Block,
    },
    /// Its ranges are pairs, even if they were written as one value.
    Term(Box<Term<Expr>>),
    /// Its places are texts, and a window or hours are a pair.
    Route(Box<Route<Expr>>),
    Combination {
        name: Expr,
        parts: Vec<Expr>,
    },
    Leave {
        name: Expr,
        credit: Option<Expr>,
    },
    Staff(Box<Staff>),
    History {
        who: Expr,
        days: Row,
    },
    HistoryFrom(Table),
    ForRows {
        table: Table,
        body: Block,
    },
    ForEach {
        items: Expr,
        body: Block,
    },
    ForStaff {
        who: Expr,
        body: Block,
    },
    If(Vec<(Option<Expr>, Block)>),
    Apply {
        call: Call,
        price: Option<Box<Price>>,
    },
    Grant {
        leave: Expr,
        days: Expr,
    },
    Weight(Expr, Unit),
    Carry {
        measure: Expr,
        value: Expr,
    },
    Error(Expr),
    Constraint(Box<Constraint>),
    Pay(Box<Constraint>),
    /// A test's `roster` line.
    Row {
        who: Expr,
        days: Row,
    },
    Expect(Box<Expect>),
}

/// Days one after another, each on one shift.
pub enum Row {
    Day(Expr),
    /// The name of a designed shift, and at least one stretch of it.
    Timed(Expr, Vec<Stint>),
    /// The name of the round, its start and end, and at least one stop.
    Tour(Expr, Expr, Vec<Stop>),
    Sequence(Vec<Row>),
    Repeat(Box<Row>, Expr),
}

pub struct Stint {
    pub times: Expr,
    pub skill: Option<Expr>,
}

pub struct Stop {
    pub place: Expr,
    /// A `Time` for a visit, and a `Times` for a break.
    pub times: Expr,
}

pub enum Expect {
    Legal,
    Cost(Expr),
    Rule { broken: bool, target: Target, who: Option<Expr>, on: Option<Expr> },
}

pub struct Shift {
    pub name: Expr,
    /// A `Times`; or with `lasts`, the `Time` at which it starts.
    pub clock: Option<Expr>,
    pub lasts: Option<Expr>,
    pub unpaid: Option<Expr>,
}

pub struct Staff {
    pub name: Expr,
    pub contract: Option<Call>,
    pub seats: Option<Expr>,
    pub skills: Vec<(Expr, Option<Expr>)>,
    pub from: Option<Expr>,
    pub until: Option<Expr>,
}

pub struct Table {
    pub at: At,
    pub path: String,
    pub sheet: Option<String>,
    /// A grid has a row for each filled cell, with three columns: the label to the cell's left,
    /// the day above it, and the cell. The history is a grid that declares no columns.
    pub grid: bool,
    /// Whether the last two columns stand for the heading and the cell of each other column.
    pub across: bool,
    pub columns: Vec<Column>,
}

impl Table {
    /// The columns that are found by their headings.
    pub fn named(&self) -> &[Column] {
        &self.columns[..self.columns.len() - 2 * usize::from(self.across)]
    }
}

pub struct Column {
    pub header: String,
    pub holds: Type,
    /// For an empty cell, or a missing column. It cannot name the row's other columns.
    pub default: Option<Expr>,
}

pub struct Call {
    pub rule: ItemId,
    /// Those that are given, each with its parameter's position, ascending.
    pub arguments: Vec<(usize, Expr)>,
}

pub struct Constraint {
    pub subject: Expr,
    pub unit: Unit,
    /// Whether it is an either-or or an if-then, which is broken by the period and not by the unit.
    pub either: bool,
    pub scope: Option<Period<Expr>>,
    pub averaged: Option<Period<Expr>>,
    pub on: Option<Expr>,
    pub opening: Option<Expr>,
    /// A `Time` for the one period that starts then, or a `Times`.
    pub during: Option<Expr>,
    pub edges: Edges,
    /// None if it is hard; one for both sides; or one for below and one for above.
    pub prices: Vec<Price>,
}

pub struct Price {
    pub amount: Expr,
    pub per: Option<Expr>,
    pub growth: Growth,
}

pub struct Expr {
    pub at: At,
    pub node: Node,
}

pub enum Node {
    Literal(Value),
    Constant(Constant),
    Local(usize),
    /// A definition's value, or a contract's members.
    Item(ItemId),
    /// From the first type to the second, which it fits.
    Convert(Type, Type, Box<Expr>),
    /// The negation of a truth or a number, or the complement of a set.
    Opposite(Box<Expr>),
    /// Left to right. Sets and patterns have the same operator throughout.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// From one value of this type to another.
    Range(Type, Box<[Expr; 2]>),
    Repeat(Box<Expr>, Box<Repeat<Expr>>),
    /// The condition, and the values if it holds and if not.
    Choose(Box<[Expr; 3]>),
    /// The claim that if the first holds, so does the second.
    Implies(Box<[Expr; 2]>),
    /// The range from one value to another, which may be equal. Times do not wrap.
    Between(Box<Expr>, Option<Box<Expr>>),
    /// With an argument for each parameter.
    Call(Function, Vec<Option<Expr>>),
    /// The sets, and whether each is listed member by member.
    Distinct(Vec<(Expr, bool)>),
}
