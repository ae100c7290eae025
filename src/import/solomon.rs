//! Solomon's vehicle routing benchmark with time windows.
//!
//! A tenth of the file's unit is one minute. Distances are cut off after one decimal, as in the
//! published optima.

use super::Result;
use super::file::File;
use super::names::Names;
use super::script::{Script, from_a_monday};
use super::sections::Record;
use crate::model::{DAY, Minutes, limits};
use crate::syntax::quote_name;

const TENTHS: i64 = 10;
/// With more, the travel times would not fit in a model's source text.
const CUSTOMERS: usize = 600;
/// The lines of customers in a file, whether they are taken or not.
const LISTED: usize = 100_000;

struct Stop {
    point: [i64; 2],
    demand: i64,
    window: (Minutes, Minutes),
    service: Minutes,
}

pub fn import(file: &File, customers: Option<usize>) -> Result<String> {
    let mut lines = file.lines().skip(1);
    let mut record = |headings: [&str; 2]| {
        for heading in headings {
            let line = lines.next();
            if !line.is_some_and(|line| line.starts_with(heading)) {
                let place = line.unwrap_or(file.last_line());
                let error =
                    file.error(place, format!("expected a line that starts with `{heading}`"));
                return Err(
                    error.with_help("check that it is the right file, and that it is complete")
                );
            }
        }
        let line = lines.next().unwrap_or(&file.text[file.text.len()..]);
        Ok(Record::new(file, line, line.split_whitespace()))
    };
    let fleet = record(["VEHICLE", "NUMBER"])?;
    let [vehicles, capacity] = fleet.exactly("vehicles capacity")?;
    let (count, capacity) = (vehicles.number_in(1..=limits::STAFF as i64)?, capacity.number()?);
    let depot = record(["CUSTOMER", "CUST"])?;
    let others = lines.map(|line| Record::new(file, line, line.split_whitespace()));
    let stops = stops([depot].into_iter().chain(others))?;

    let (all, last) = (stops.len() - 1, file.last_line());
    let taken = customers.unwrap_or(all);
    if taken == 0 || taken > all.min(CUSTOMERS) {
        let message = format!("this file has {all} customers, and {taken} cannot be taken");
        let help = match all {
            0 => "check that the file is complete".into(),
            _ => format!("give `--customers` from 1 to {}", all.min(CUSTOMERS)),
        };
        return Err(file.error(last, message).with_help(help));
    }
    let stops = &stops[..=taken];
    let (depot, Stop { window: (opens, closes), .. }) = &stops[0];

    let mut script = Script::using("solomon", &file.stem(), None, &from_a_monday(1));
    script.block("round Route", &[format!("load {capacity}")]);
    script.paragraph([format!("pool Vehicle up to {count}")]);
    let terms = [
        format!("base {depot}"),
        format!("available {opens}min..{closes}min"),
        "## Distance".into(),
        "pay 1 per 1min of travel".into(),
    ];
    script.rules_for("Vehicle", &terms);
    script.paragraph(stops.iter().map(|(name, Stop { point: [east, north], .. })| {
        format!("place {name} at {east}, {north}")
    }));
    script.paragraph(stops[1..].iter().map(|(name, stop)| {
        let Stop { demand, window: (ready, due), service, .. } = stop;
        format!("visit {name} lasts {service}min starts {ready}min..{due}min load {demand}")
    }));
    for (from, here) in stops {
        script.paragraph(stops.iter().filter(|it| it.0 != *from).map(|(to, there)| {
            let leg = |axis: usize| (TENTHS * (here.point[axis] - there.point[axis])).pow(2);
            format!("travel from {from} to {to} takes {}min", (leg(0) + leg(1)).isqrt())
        }));
    }
    Ok(script.finish())
}

/// The depot and then the customers, each with its name as source text.
fn stops<'a>(records: impl Iterator<Item = Record<'a>>) -> Result<Vec<(String, Stop)>> {
    const LATEST: i64 = limits::ROUND / TENTHS;
    let mut stops = Names::new("customer", LISTED);
    for record in records {
        let [name, east, north, demand, ready, due, service] =
            record.exactly("number x y demand ready due service")?;
        let is_depot = stops.items.is_empty();
        // The depot opens within the day, and no way is longer than a round may be.
        ready.number_to(if is_depot { DAY / TENTHS - 1 } else { LATEST })?;
        due.number_to(LATEST)?;
        let point = [east.number_to(LATEST / 2)?, north.number_to(LATEST / 2)?];
        let (opens, closes) = ready.range_to(due)?;
        let lasts = service.number_in(i64::from(!is_depot)..=LATEST)?;
        if is_depot && opens == closes {
            return Err(due.error("the depot closes as it opens").with_help("give a later time"));
        }
        let (window, demand) = ((TENTHS * opens, TENTHS * closes), demand.number()?);
        stops.declare(name, Stop { point, demand, window, service: TENTHS * lasts })?;
    }
    Ok(stops.items.into_iter().map(|(name, stop)| (quote_name(name), stop)).collect())
}
