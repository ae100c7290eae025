//! The people of a pool whom no rule tells apart.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::model::{Model, Quantity, StaffId, Tally};

/// Everyone, in stretches of such people. Whoever has a name of their own is alone in theirs.
pub fn find(model: &Model) -> Vec<Range<usize>> {
    let mut apart = vec![false; model.staff.len()];
    let mut groups: IndexMap<*const [StaffId], &[StaffId]> = IndexMap::new();
    for rule in &model.ward_rules {
        let mut alone = |people: &[StaffId]| people.iter().for_each(|it| apart[it.index()] = true);
        match &rule.quantity {
            Quantity::Sum(terms) => {
                for term in terms {
                    groups.insert(Arc::as_ptr(&term.people), &term.people);
                    if let Tally::Weekends { .. } = term.tally {
                        alone(&term.people);
                    }
                }
            }
            Quantity::During { counts, .. } => {
                groups.extend(counts.iter().map(|it| (Arc::as_ptr(&it.people), &*it.people)));
            }
            Quantity::Worst { members, .. } => members.iter().for_each(|it| alone(&[it.staff])),
            Quantity::Spread { people, .. } => alone(people),
            Quantity::Carers(_) => apart.fill(true),
        }
    }
    let alike = |&a: &StaffId, &b: &StaffId| {
        let (first, second) = (&model.staff[a], &model.staff[b]);
        let together =
            |group: &&[StaffId]| group.binary_search(&a).is_ok() == group.binary_search(&b).is_ok();
        first.is_seat()
            && !(apart[a.index()] || apart[b.index()])
            && (&first.pool, &first.rules, &first.skills)
                == (&second.pool, &second.rules, &second.skills)
            && (&first.present, &first.history) == (&second.present, &second.history)
            && groups.values().all(together)
    };
    let everyone: Vec<StaffId> = model.staff.ids().collect();
    everyone.chunk_by(alike).map(|crew| crew[0].index()..crew[0].index() + crew.len()).collect()
}
