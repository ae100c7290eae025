//! A source file as it was written.

use std::ops::Range;

use jiff::civil::Date;

/// Opens the line of a `##` comment that cites a law or an agreement.
pub const SOURCE: &str = "Source:";

/// Bytes of the source's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// From the start of this one to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

#[derive(Debug, Default)]
pub struct Tree {
    pub statements: Vec<Statement>,
    /// Every comment in order, from its `#` to the end of its line.
    pub comments: Vec<Span>,
    /// The statements that could not be read.
    pub broken: Vec<Span>,
}

impl Tree {
    /// The lines of the `##` comment above a statement.
    pub fn doc<'t>(&self, statement: &Statement, text: &'t str) -> impl Iterator<Item = &'t str> {
        self.comments[statement.comments.clone()].iter().filter_map(|span| {
            let line = text[span.range()].strip_prefix("##")?;
            (!line.starts_with('#')).then(|| line.trim())
        })
    }
}

#[derive(Debug)]
pub struct Statement {
    /// Without its block, if it has one.
    pub span: Span,
    /// Which of the tree's comments stand on lines of their own just above it.
    pub comments: Range<usize>,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    Language(Expr),
    Use {
        path: Vec<Name>,
        alias: Option<Name>,
    },
    /// The path of another model.
    Extend(Name),
    Horizon {
        days: Expr,
        zone: Option<Expr>,
    },
    Skills(Vec<Expr>),
    Shift(Box<Shift>),
    Period {
        length: Expr,
        wraps: bool,
    },
    /// A shift with a block, whose times the solver chooses, or else a round.
    Design {
        name: Expr,
        round: bool,
        body: Vec<Statement>,
    },
    /// A line of such a block.
    Term(Box<Term<Expr>>),
    Route(Box<Route<Expr>>),
    Combination {
        name: Expr,
        parts: Vec<Expr>,
    },
    Leave {
        name: Expr,
        credit: Option<Expr>,
    },
    Weekend(Expr),
    /// `let`, or one of `shifts`, `days`, `pattern` and `group`, which stand for a type.
    Define {
        name: Name,
        annotation: Option<Name>,
        value: Expr,
    },
    Rule(Rule),
    Staff(Box<Staff>),
    History {
        who: Expr,
        days: Option<Expr>,
    },
    HistoryFrom(File),
    ForRows {
        name: Name,
        file: File,
        grid: bool,
        columns: Vec<Parameter>,
        /// The heading and the cell of each of the table's other columns.
        across: Option<Vec<Parameter>>,
        body: Vec<Statement>,
    },
    ForEach {
        name: Name,
        items: Expr,
        body: Vec<Statement>,
    },
    ForStaff {
        who: Expr,
        body: Vec<Statement>,
    },
    /// A closing `else` has no condition.
    If(Vec<(Option<Expr>, Vec<Statement>)>),
    Apply {
        call: Expr,
        price: Option<Box<Price>>,
    },
    Grant {
        leave: Expr,
        days: Expr,
    },
    Weight(Expr),
    Pay(Box<Pay>),
    Carry {
        measure: Expr,
        value: Expr,
    },
    Error(Expr),
    Constraint(Constraint),
    Test {
        name: Name,
        body: Vec<Statement>,
    },
    /// A test's `roster` line.
    Row {
        who: Expr,
        days: Option<Expr>,
    },
    Expect(Box<Expectation>),
}

#[derive(Debug)]
pub enum Expectation {
    Legal,
    Cost(Expr),
    Rule(Verdict),
}

/// `broken` or `kept`, then `owner.rule "words" for who on days`. It has a rule, words or both.
#[derive(Debug)]
pub struct Verdict {
    pub broken: bool,
    pub owner: Option<Name>,
    pub rule: Option<Name>,
    pub words: Option<Name>,
    pub who: Option<Expr>,
    pub on: Option<Expr>,
}

/// A bare word, or a text in quotes with its escapes undone.
#[derive(Clone, Debug)]
pub struct Name {
    pub span: Span,
    pub text: String,
    pub quoted: bool,
}

#[derive(Debug)]
pub struct Shift {
    pub name: Expr,
    pub clock: Option<Expr>,
    pub lasts: Option<Expr>,
    pub unpaid: Option<Expr>,
}

/// What a design or a round says, with expressions of type `E`. Each range may be a single value.
#[derive(Debug)]
pub enum Term<E> {
    Starts { times: E, every: Option<E> },
    Works { work: E, every: Option<E>, breaks: Vec<E> },
    Stretch(E),
    Block(E),
    Open { times: E, on: Option<E> },
    Load(E),
}

/// A statement about places, visits or someone's rounds, with expressions of type `E`.
#[derive(Debug)]
pub enum Route<E> {
    Place { name: E, point: Option<(E, E)> },
    Speed { distance: E, per: E },
    Travel { from: E, to: E, takes: E },
    Visit(Visit<E>),
    Base(E),
    Available { times: E, on: Option<E> },
}

#[derive(Debug)]
pub struct Visit<E> {
    pub client: E,
    pub lasts: E,
    pub starts: Option<E>,
    pub on: Option<E>,
    pub by: Option<E>,
    pub load: Option<E>,
    pub times: Option<E>,
    /// Only with `times`.
    pub per: Option<Period<E>>,
    pub cost: Option<E>,
}

/// `pay AMOUNT per TIME for SHIFTS as SKILLS on DAYS`, or `of travel` for the shifts and skills.
#[derive(Debug)]
pub struct Pay {
    pub price: Price,
    pub travel: bool,
    pub shifts: Option<Expr>,
    pub skills: Option<Expr>,
    pub on: Option<Expr>,
}

/// A `rule` or a `contract`.
#[derive(Debug)]
pub struct Rule {
    pub contract: bool,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Vec<Statement>,
}

/// A parameter, or a table's column.
#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub annotation: Name,
    pub default: Option<Expr>,
    pub header: Option<Name>,
}

#[derive(Debug)]
pub struct Staff {
    pub name: Expr,
    pub contract: Option<Expr>,
    /// The size of a `pool`.
    pub seats: Option<Expr>,
    /// Each with its cost.
    pub skills: Vec<(Expr, Option<Expr>)>,
    pub from: Option<Expr>,
    pub until: Option<Expr>,
}

#[derive(Debug)]
pub struct File {
    pub path: Name,
    pub sheet: Option<Name>,
}

/// `require`, `prefer`, `forbid` or `avoid`.
#[derive(Debug)]
pub struct Constraint {
    pub hard: bool,
    /// Whether it is `forbid` or `avoid`.
    pub ban: bool,
    pub subject: Expr,
    pub clauses: Vec<(Span, Clause)>,
}

#[derive(Debug)]
pub enum Clause {
    On(Expr),
    Cost(Vec<Price>),
    Per(Period<Expr>),
    Averaged(Period<Expr>),
    Closed {
        start: bool,
        end: bool,
    },
    Opening(Expr),
    /// `at` a time, or `during` some hours.
    During {
        times: Expr,
        at: bool,
    },
}

/// How time is cut up, with expressions of type `E`.
#[derive(Debug)]
pub enum Period<E> {
    Weekend,
    Month,
    Year,
    /// `count` days or weeks, or one if there is no count.
    Fixed {
        count: Option<E>,
        weeks: bool,
        from: Option<E>,
    },
    /// Windows that start on every day, or only on the weekday `from`.
    Sliding {
        count: E,
        weeks: bool,
        from: Option<E>,
    },
}

#[derive(Debug)]
pub struct Price {
    pub span: Span,
    pub amount: Expr,
    pub per: Option<Expr>,
    pub growth: Growth,
    pub side: Option<Side>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    Linear,
    Squared,
    Once,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Below,
    Above,
}

#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    Int(i64),
    /// Minutes.
    Duration(i64),
    /// Minutes after midnight.
    Time(i64),
    Date(Date),
    Reference(Box<Reference>),
    Prefix(Prefix, Box<Expr>),
    /// Operators of one precedence, from left to right. Being flat, a long chain needs no stack.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Repeat(Box<Expr>, Box<Repeat<Expr>>),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
}

/// `name`, `owner.name`, or either with arguments.
#[derive(Debug)]
pub struct Reference {
    pub owner: Option<Name>,
    pub name: Name,
    pub arguments: Option<Vec<Argument>>,
}

#[derive(Debug)]
pub struct Argument {
    /// `S as Skill` is two arguments, of which the second is named `as`.
    pub name: Option<Name>,
    pub value: Expr,
}

#[derive(Debug)]
pub enum Repeat<E> {
    Optional,
    OnceOrMore,
    Times(E, Option<E>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Not,
    Each,
    Complement,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Compare(Comparison),
    In,
    /// One cell written after another.
    Then,
    At,
    Union,
    Intersection,
    Range,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Expr {
    /// The name, if that is all there is.
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Reference(it) if it.owner.is_none() && it.arguments.is_none() => {
                Some(&it.name)
            }
            _ => None,
        }
    }
}

impl Statement {
    /// The blocks that it opens.
    pub fn blocks(&self) -> Vec<&[Statement]> {
        match &self.kind {
            StatementKind::Rule(Rule { body, .. })
            | StatementKind::ForRows { body, .. }
            | StatementKind::ForEach { body, .. }
            | StatementKind::Test { body, .. }
            | StatementKind::Design { body, .. }
            | StatementKind::ForStaff { body, .. } => vec![body],
            StatementKind::If(branches) => branches.iter().map(|(_, body)| &body[..]).collect(),
            _ => Vec::new(),
        }
    }
}
