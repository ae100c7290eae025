//! Whole rounds from labels. One without a break is a forward label that goes home. One with a break
//! is a forward and a backward label that meet at the break, so no label has to remember it.

use super::labels::{Label, Labels, Side, Width};
use super::tariff::Tariff;
use crate::lower::rounds::{Slide, Tour};
use crate::model::VisitId;

/// The best round that was seen for each visit at which labels end or meet.
pub struct Finds {
    pub tours: Vec<Option<(i64, Tour)>>,
    /// The least of their values, or of what the block can do instead.
    pub least: i64,
    pub work: u64,
}

impl Finds {
    fn wants(&self, node: usize, value: i64) -> bool {
        self.tours[node].as_ref().is_none_or(|own| value < own.0)
    }

    fn offer(
        &mut self,
        tariff: &Tariff<'_>,
        node: usize,
        cost: i64,
        slide: Slide,
        nodes: impl FnOnce() -> Vec<usize>,
    ) {
        let (time, start) = tariff.of_time(slide);
        if self.wants(node, cost + time) {
            let visits: Vec<VisitId> =
                nodes().into_iter().map(|node| tariff.visits[node]).collect();
            self.tours[node] = Some((cost + time, Tour::new(&visits, slide, start)));
            self.least = self.least.min(cost + time);
            self.work += 150;
        }
    }
}

fn in_order<const W: usize>(labels: &Labels<W>, label: (usize, usize)) -> Vec<usize> {
    let mut nodes: Vec<usize> = labels.nodes(label).collect();
    nodes.reverse();
    nodes
}

/// Searches at one width. Returns a value that no round is below, unless it is `finds.least` or more.
pub fn search<const W: usize>(
    forward: &Side<'_>,
    backward: Option<&Side<'_>>,
    width: Width,
    finds: &mut Finds,
    interrupted: &dyn Fn() -> bool,
) -> i64 {
    let (tariff, network) = (forward.tariff, forward.network);
    let firsts = forward.search::<W>(width, finds.least, interrupted, |labels, (node, at)| {
        let (label, way) = (&labels.kept[node][at], network.ways_from(node)[network.base()]);
        let whole = label.time.and(way.minutes).then(network.closing);
        for form in tariff.forms.iter().filter(|form| form.pause.is_none()) {
            if let Some(slide) = whole.and_then(|whole| tariff.leeway.unbroken(whole, form)) {
                finds.offer(tariff, node, label.cost + way.price, slide, || {
                    in_order(labels, (node, at))
                });
            }
        }
        finds.least
    });
    finds.work += firsts.work;
    let Some(backward) = backward else { return firsts.dropped };
    let seconds = backward.search::<W>(width, finds.least, interrupted, |_, _| i64::MAX);
    finds.work += seconds.work;
    firsts.dropped.min(seconds.dropped).min(meet(tariff, &firsts, &seconds, finds, interrupted))
}

fn meet<const W: usize>(
    tariff: &Tariff<'_>,
    firsts: &Labels<W>,
    seconds: &Labels<W>,
    finds: &mut Finds,
    interrupted: &dyn Fn() -> bool,
) -> i64 {
    let (network, base, rate) = (&tariff.network, tariff.network.base(), tariff.rate);
    let value = |label: &Label<W>| label.cost + rate * label.time.length;
    let sorted = seconds.kept.iter().map(|own| {
        let mut own: Vec<(i64, usize, &Label<W>)> =
            own.iter().zip(0..).map(|(it, at)| (value(it), at, it)).collect();
        own.sort_unstable_by_key(|it| (it.0, it.1));
        let latest = own.iter().map(|it| -it.2.time.end).max().unwrap_or(i64::MIN);
        (own, latest)
    });
    let sorted: Vec<_> = sorted.collect();
    let forms = || tariff.forms.iter().filter(|form| form.pause.is_some());
    let pause = forms().filter_map(|form| form.pause).min().unwrap_or(0);
    let most_unpaid = forms().filter_map(|form| form.pause).max().unwrap_or(0);
    let least_pay = rate * forms().map(|form| *form.paid.start()).min().unwrap_or(0);
    let mut dropped = i64::MAX;
    for (from, own) in firsts.kept.iter().enumerate() {
        let stop = own.len() > 100 && interrupted();
        for (at, first) in own.iter().enumerate() {
            for (to, (way, (others, latest))) in
                network.ways_from(from).iter().zip(&sorted).enumerate()
            {
                let arrival = first.time.end + way.minutes + pause;
                if arrival > *latest || !way.is_open() {
                    continue;
                }
                let begun = value(first) + way.price + rate * way.minutes;
                for &(rest, other, second) in others {
                    finds.work += 4;
                    if begun + rest >= finds.least {
                        break;
                    } else if stop {
                        dropped = dropped.min(begun + rest);
                        break;
                    }
                    let (cost, time) =
                        (first.cost + way.price + second.cost, second.time.mirrored());
                    let waited = (time.end - first.time.start - most_unpaid) * rate;
                    if arrival > time.start
                        || cost + least_pay.max(waited) >= finds.least
                        || first.made.meets(&second.made)
                        || !tariff.ground.carries(first.load + second.load)
                    {
                        continue;
                    }
                    let cost = cost + tariff.of_triples(first.odd & second.odd);
                    // The break is at a visit: before the way, or after it.
                    let before = (from != base).then(|| [first.time, time.after(way.minutes)]);
                    let after = (to != base).then(|| [first.time.and(way.minutes), time]);
                    for (halves, form) in before
                        .into_iter()
                        .chain(after)
                        .flat_map(|it| forms().map(move |form| (it, form)))
                    {
                        if let Some(slide) =
                            tariff.leeway.broken(halves, form, tariff.ground.stretch())
                        {
                            let nodes = || {
                                [in_order(firsts, (from, at)), seconds.nodes((to, other)).collect()]
                                    .concat()
                            };
                            finds.offer(tariff, from, cost, slide, nodes);
                        }
                        finds.work += 20;
                    }
                }
            }
            finds.work += 2 * base as u64;
        }
    }
    dropped
}
