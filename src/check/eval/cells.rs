//! From the text of a cell to a value of its column's type.

use std::rc::Rc;

use super::sets::unite;
use super::tables::{Layout, Page};
use super::{Eval, Evaluator};
use crate::check::functions::{CONSTANTS, Constant};
use crate::check::limits::TEXT_BYTES;
use crate::check::program::{Item, Pass};
use crate::check::report::At;
use crate::check::types::Type;
use crate::check::value::{Value, day_number};
use crate::diagnostic::quoted;
use crate::tables::grid::When;
use crate::tables::{Cell, Names, Wrong, amounts, dates, fold, words};

/// The names of one type of set, each with the spelling that the model gives it.
pub type Lexicon = Names<String>;

impl Evaluator<'_> {
    /// Fails unless the names that a cell of this type may hold are known.
    pub(super) fn knows(&self, holds: Type, at: At) -> Eval {
        match holds {
            Type::Shifts => self.after(Pass::Combinations, at),
            Type::Skills => self.after(Pass::Shifts, at),
            Type::Staff => self.after(Pass::Staff, at),
            Type::Days => self.after(Pass::Weekend, at),
            _ => Ok(()),
        }
    }

    /// Only for a type of set that the evaluator [knows](Self::knows).
    pub(super) fn lexicon(&mut self, is: Type) -> Rc<Lexicon> {
        let (slot, what) = match is {
            Type::Shifts => (0, "shift"),
            Type::Skills => (1, "skill"),
            Type::Staff => (2, "person or group"),
            _ => (3, "set of days"),
        };
        if let Some(lexicon) = &self.tables.lexicons[slot] {
            return lexicon.clone();
        }
        let declared: Vec<_> = match is {
            Type::Shifts => self.shifts.names.keys().collect(),
            Type::Skills => self.skills.keys().collect(),
            Type::Staff => self.people.keys().collect(),
            _ => Vec::new(),
        };
        let declared = Names::new(what, declared.into_iter().map(|name| (&**name, ())));
        let defined = self.program.names.iter().filter(|(_, item)| self.names_set(**item, is));
        let built_in = CONSTANTS.iter().filter(|it| it.2 == is).map(|it| it.0);
        let skills = self.skills.keys().filter(|_| is == Type::Staff).map(String::as_str);
        // A shift `OFF` hides the built-in `off`, rather than clash with it.
        let others = defined.map(|(name, _)| &**name).chain(built_in).chain(skills);
        let others = others.filter(|name| !declared.has(name));
        let names = declared.entries().map(|(name, ())| name).chain(others);
        let lexicon = Rc::new(Names::new(what, names.map(|name| (name, name.into()))));
        self.tables.lexicons[slot].insert(lexicon).clone()
    }

    /// Whether the item is a set of this type.
    pub(super) fn names_set(&self, item: usize, is: Type) -> bool {
        match &self.program.items[item] {
            Item::Value(_, holds) => *holds == is || (is == Type::Days && holds.fits(is)),
            Item::Rule(rule) => rule.contract && is == Type::Staff,
        }
    }

    pub(super) fn cell(&mut self, layout: &Layout, cell: Cell, holds: Type) -> Eval<Value> {
        let page = &layout.page;
        let (wrong, at) = (|wrong| page.wrong(cell, wrong), page.at(cell.span()));
        let text = page.sheet.value(cell).map_err(wrong)?;
        self.spend(text.len() / 8, at)?;
        let number = match holds {
            Type::Int => amounts::whole(text),
            Type::Duration => amounts::duration(text),
            Type::Time => amounts::time(text),
            Type::Date => layout.dates.read(text).map(day_number),
            Type::Weekday => words::weekday(text).map(|day| day as i64).ok_or_else(|| {
                Wrong::new(format!("{} is not a weekday", quoted(text)), "write it like `Tue`")
            }),
            Type::Bool => return amounts::truth(text).map(Value::Bool).map_err(wrong),
            Type::Times => {
                let (start, end) = amounts::times(text).map_err(wrong)?;
                return self.range(Type::Time, start, end, at);
            }
            Type::Text if text.len() > TEXT_BYTES => {
                Err(Wrong::new(format!("this text has more than {TEXT_BYTES} bytes"), "shorten it"))
            }
            Type::Text => return Ok(Value::Text(text.into())),
            Type::Days => return self.days_cell(layout, cell, text),
            _ => return self.names_cell(page, cell, text, holds),
        };
        number.map(Value::Number).map_err(wrong)
    }

    /// One name, or several; or after `not`, all but those.
    fn names_cell(&mut self, page: &Page, cell: Cell, text: &str, is: Type) -> Eval<Value> {
        let (lexicon, at) = (self.lexicon(is), page.at(cell.span()));
        let not = text.split_once(' ').filter(|(word, _)| fold(word) == "not").map(|it| it.1);
        let negated = not.or(text.strip_prefix('!')).filter(|_| !lexicon.has(text));
        let text = negated.unwrap_or(text);
        // Between shifts, `+` would be taken to mean both on one day.
        let parts = |c| ",;|/".contains(c) || (is != Type::Shifts && "+&".contains(c));
        let pieces = if lexicon.has(text) { vec![text] } else { text.split(parts).collect() };
        let mut sets = Vec::new();
        for piece in pieces.into_iter().map(str::trim).filter(|piece| !piece.is_empty()) {
            let spaced = is != Type::Shifts && piece.split(' ').all(|word| lexicon.has(word));
            let spaced = spaced && !lexicon.has(piece);
            for name in if spaced { piece.split(' ').collect() } else { vec![piece] } {
                let name = lexicon.get(name).map_err(|wrong| page.wrong(cell, wrong))?;
                sets.push(self.named_set(name, is, at)?);
            }
        }
        if sets.is_empty() {
            return Err(page.wrong(cell, lexicon.unknown(text)));
        }
        let set = unite(sets);
        if negated.is_some() { self.complement(set, at) } else { Ok(set) }
    }

    fn named_set(&mut self, name: &str, is: Type, at: At) -> Eval<Value> {
        if is != Type::Days {
            let found = self.look_up_exactly(name, is, at)?;
            return found.map_or_else(|| self.constant(Constant::None(is), at), Ok);
        }
        let item = self.program.names.get(name).copied().filter(|&item| self.names_set(item, is));
        match item.map(|item| (item, &self.program.items[item])) {
            Some((item, &Item::Value(_, holds))) => match self.item(item, at)? {
                Value::Number(day) => self.range(holds, day, day, at),
                days => Ok(days),
            },
            _ => {
                let constant = CONSTANTS.iter().find(|it| it.0 == name && it.2 == is);
                self.constant(constant.map_or(Constant::None(is), |it| it.1), at)
            }
        }
    }

    /// Dates, weekdays, ranges of either, and named sets of days.
    fn days_cell(&mut self, layout: &Layout, cell: Cell, text: &str) -> Eval<Value> {
        let (lexicon, at) = (self.lexicon(Type::Days), layout.page.at(cell.span()));
        let wrong = |wrong| layout.page.wrong(cell, wrong);
        let mut sets = Vec::new();
        for [first, last] in dates::pieces(text) {
            if first == last && lexicon.has(first) {
                sets.push(self.named_set(lexicon.get(first).map_err(wrong)?, Type::Days, at)?);
            } else if let (Some(first), Some(last)) = (words::weekday(first), words::weekday(last))
            {
                sets.push(self.range(Type::Weekday, first as i64, last as i64, at)?);
            } else if let Some(days) =
                first.split_whitespace().map(words::weekday).collect::<Option<Vec<_>>>()
                && first == last
                && !days.is_empty()
            {
                for day in days {
                    sets.push(self.range(Type::Weekday, day as i64, day as i64, at)?);
                }
            } else if !first.contains(char::is_numeric) {
                let help = "write it like `2027-03-01`, `2027-03-01..2027-03-05` or `Mon-Fri`";
                let message = format!("{} names no days", quoted(text));
                let known = lexicon.entries().map(|(name, _)| name);
                return Err(wrong(Wrong::new(message, help)).suggest(first, known));
            } else {
                let read = |text| layout.dates.read(text).map(day_number).map_err(wrong);
                let days = self.range(Type::Date, read(first)?, read(last)?, at);
                sets.push(days.map_err(|fault| wrong(Wrong::new(fault.message, fault.help)))?);
            }
        }
        if sets.is_empty() {
            return Err(wrong(lexicon.unknown(text)));
        }
        Ok(unite(sets))
    }

    /// The value of a heading of a grid.
    pub(super) fn grid_day(&self, page: &Page, cell: Cell, when: When, is: Type) -> Eval<Value> {
        let (of, number) = match when {
            When::On(date) => (Type::Date, day_number(date)),
            When::Every(weekday) => (Type::Weekday, weekday as i64),
        };
        if is == Type::Days {
            return self.range(of, number, number, page.at(cell.span()));
        } else if is == of {
            return Ok(Value::Number(number));
        }
        let message = format!("this is {}, but {} is needed", of.words(), is.words());
        let help = "change the header, or give the grid's day the type `Days` in the model";
        Err(page.wrong(cell, Wrong::new(message, help)))
    }
}
