//! What is still due of each visit after the frozen days.

use std::collections::BTreeSet;

use crate::model::{Day, Model, Need, Roster};

/// A visit that a frozen day made is in order, even if it is no longer due. A required one that it
/// left out is not blamed, and is made up for as far as its need has days left.
pub fn after(model: &Model, published: &Roster, frozen: Day) -> Model {
    let past = published.duties.iter().filter(|((_, day), _)| *day < frozen);
    let made: BTreeSet<_> =
        past.flat_map(|(&(_, day), duty)| duty.visits().map(move |it| (it.0, day))).collect();
    let mut model = model.clone();
    let Some(routing) = &mut model.routing else { return model };
    for (id, visit) in routing.visits.ids().zip(routing.visits.iter_mut()) {
        let mut done: BTreeSet<Day> = made.range((id, 0)..(id, frozen)).map(|it| it.1).collect();
        visit.needs.retain_mut(|need| {
            let times = need.days.iter().filter(|day| done.contains(day)).count() as u32;
            if need.missed.is_some() && times <= need.times {
                done.retain(|day| !need.days.contains(day));
                return true;
            }
            need.days.retain(|&day| day >= frozen);
            need.times = need.times.saturating_sub(times).min(need.days.len() as u32);
            need.times > 0
        });
        let done = done.into_iter().map(|day| Need { days: vec![day], times: 1, missed: Some(0) });
        visit.needs.extend(done);
        visit.needs.sort_by_key(|need| need.days[0]);
    }
    model
}
