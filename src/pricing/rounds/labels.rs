//! Elementary label setting over one stretch of a round, one visit at a time.
//!
//! A label is no worse than another at the same visit if it ends no later, is no longer, can start no
//! earlier, carries no more, has made no visit that the other still can, and costs no more. In that
//! last test it is credited the pay for the minutes that it saves whatever follows. Those are the
//! lesser of its leads in length and in start, since waiting later on can use up the first.

use super::ahead::Ahead;
use super::tariff::{Network, Tariff};
use crate::lower::rounds::Segment;
use crate::model::Minutes;

/// A bit for each visit.
#[derive(Clone, Copy)]
pub struct Set<const W: usize>([u64; W]);

impl<const W: usize> Set<W> {
    #[inline]
    fn has(&self, node: usize) -> bool {
        self.0[node / 64 % W] >> (node % 64) & 1 == 1
    }

    #[inline]
    fn add(&mut self, node: usize, yes: bool) {
        self.0[node / 64 % W] |= u64::from(yes) << (node % 64);
    }

    #[inline]
    fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).all(|(own, other)| own & !other == 0)
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).any(|(own, other)| own & other != 0)
    }
}

#[derive(Clone, Copy)]
pub struct Label<const W: usize> {
    pub time: Segment,
    /// Without the pay for its time.
    pub cost: i64,
    pub load: i64,
    pub made: Set<W>,
    /// Those, and the visits that are out of reach.
    barred: Set<W>,
    /// The triples of which it has made an odd number.
    pub odd: u128,
    /// The node before, and the label's place there.
    parent: (u32, u32),
}

/// How wide a search is.
#[derive(Clone, Copy)]
pub struct Width {
    /// The labels kept at each visit, of each number of visits.
    pub labels: usize,
    /// Whether a label may give way to one that has made other visits, which is not exact.
    pub is_rash: bool,
}

pub struct Side<'a> {
    pub tariff: &'a Tariff<'a>,
    pub network: &'a Network,
    ahead: Ahead,
    /// No stretch is longer.
    longest: Minutes,
    /// For two nodes, the latest time at which the first can be left to reach the second by any path.
    deadlines: Vec<Minutes>,
}

pub struct Labels<const W: usize> {
    /// For each node.
    pub kept: Vec<Vec<Label<W>>>,
    /// No round that goes on from a label that was left out has a lower value.
    pub dropped: i64,
    pub work: u64,
}

impl<const W: usize> Labels<W> {
    /// The nodes of a label, from the last to the first.
    pub fn nodes(&self, label: (usize, usize)) -> impl Iterator<Item = usize> {
        let before = |&(node, at): &(usize, usize)| {
            let (node, at) = self.kept[node][at].parent;
            Some((node as usize, at as usize))
        };
        std::iter::successors(Some(label), before)
            .map(|it| it.0)
            .take_while(|&node| node + 1 < self.kept.len())
    }
}

impl<'a> Side<'a> {
    pub fn new(tariff: &'a Tariff<'a>, network: &'a Network, work: &mut u64) -> Self {
        let (base, stretch) = (network.base(), tariff.ground.stretch());
        let way = |from: usize, to: usize| network.ways_from(from)[to].minutes;
        let arrivals = (0..base).map(|to| (0..base).map(|from| way(from, to)).min().unwrap_or(0));
        let (arrivals, mut deadlines): (Vec<Minutes>, _) = (arrivals.collect(), Vec::new());
        for from in 0..base {
            let step = (0..base)
                .map(|to| way(from, to) + network.nodes[to].time.length)
                .min()
                .unwrap_or(0);
            let own = (0..base)
                .map(|to| network.nodes[to].time.start - way(from, to).min(step + arrivals[to]));
            deadlines.extend(own);
        }
        let ahead = Ahead::new(network, tariff.rate);
        *work += ahead.work + 15 * (base * base) as u64;
        let longest =
            tariff.forms.iter().map(|form| stretch.min(*form.paid.end())).max().unwrap_or(0);
        Self { tariff, network, ahead, longest, deadlines }
    }

    /// The labels that may lead to a value below `cutoff`. `finish` sees each, and may lower that.
    pub fn search<const W: usize>(
        &self,
        width: Width,
        mut cutoff: i64,
        interrupted: &dyn Fn() -> bool,
        mut finish: impl FnMut(&Labels<W>, (usize, usize)) -> i64,
    ) -> Labels<W> {
        let (base, none) = (self.network.base(), Set([0; W]));
        let mut labels = Labels { kept: vec![Vec::new(); base + 1], dropped: i64::MAX, work: 0 };
        let time = self.network.nodes[base].time;
        labels.kept[base].push(Label {
            time,
            cost: 0,
            load: 0,
            made: none,
            barred: none,
            odd: 0,
            parent: (0, 0),
        });
        let (mut fresh, mut waiting) = (vec![(base, 0)], Vec::new());
        while !fresh.is_empty() {
            for (from, at) in std::mem::take(&mut fresh).into_iter() {
                self.extend(&labels.kept[from][at], (from, at), cutoff, &mut waiting);
                labels.work += 6 * base as u64;
            }
            waiting.sort_unstable();
            labels.work += 70 * waiting.len() as u64;
            for own in waiting.chunk_by(|a, b| a.0 == b.0) {
                let (node, stop) = (own[0].0 as usize, own.len() > 100 && interrupted());
                let most = labels.kept[node].len() + if stop { 0 } else { width.labels };
                for &(_, _, bound, parent) in own.iter().filter(move |it| it.2 < cutoff) {
                    if labels.kept[node].len() >= most {
                        labels.dropped = labels.dropped.min(bound);
                        continue;
                    }
                    let label = self.label(
                        &labels.kept[parent.0 as usize][parent.1 as usize],
                        parent,
                        node,
                    );
                    let rivals = &labels.kept[node];
                    let beats = |rival: &Label<W>| self.is_no_worse(rival, &label);
                    let winner =
                        rivals.iter().position(|it| it.made.is_within(&label.barred) && beats(it));
                    labels.work += (base + 3 * winner.unwrap_or(rivals.len())) as u64;
                    if winner.is_some() {
                    } else if width.is_rash && rivals.iter().any(beats) {
                        labels.dropped = labels.dropped.min(bound);
                    } else {
                        fresh.push((node, rivals.len()));
                        labels.kept[node].push(label);
                        cutoff = cutoff.min(finish(&labels, (node, labels.kept[node].len() - 1)));
                    }
                }
            }
            waiting.clear();
        }
        labels
    }

    /// Appends each next node with the value there, a bound on the whole round, and the label.
    fn extend<const W: usize>(
        &self,
        label: &Label<W>,
        (from, at): (usize, usize),
        cutoff: i64,
        out: &mut Vec<(u32, i64, i64, (u32, u32))>,
    ) {
        let (tariff, nodes) = (self.tariff, &self.network.nodes[..self.network.base()]);
        for (to, (way, node)) in self.network.ways_from(from).iter().zip(nodes).enumerate() {
            if label.barred.has(to) || !tariff.ground.carries(label.load + node.load) {
                continue;
            }
            let time = label.time.and(way.minutes).then(node.time);
            let Some(time) = time.filter(|it| it.length <= self.longest) else { continue };
            let cost =
                label.cost + way.price + node.price + tariff.of_triples(label.odd & node.triples);
            let value = cost + tariff.rate * time.length;
            if let Some(rest) = self.ahead.least(to, time.end).filter(|rest| value + rest < cutoff)
            {
                out.push((to as u32, value, value + rest, (from as u32, at as u32)));
            }
        }
    }

    fn label<const W: usize>(&self, from: &Label<W>, parent: (u32, u32), to: usize) -> Label<W> {
        let (way, node) = (self.network.ways_from(parent.0 as usize)[to], self.network.nodes[to]);
        let mut label = Label {
            time: from.time.and(way.minutes).then(node.time).unwrap_or(from.time),
            cost: from.cost
                + way.price
                + node.price
                + self.tariff.of_triples(from.odd & node.triples),
            load: from.load + node.load,
            odd: from.odd ^ node.triples,
            parent,
            ..*from
        };
        label.made.add(to, true);
        label.barred.add(to, true);
        let base = self.network.base();
        for (other, &deadline) in self.deadlines[to * base..][..base].iter().enumerate() {
            label.barred.add(other, label.time.end > deadline);
        }
        label
    }

    #[inline]
    fn is_no_worse<const W: usize>(&self, a: &Label<W>, b: &Label<W>) -> bool {
        let tariff = self.tariff;
        let lead = (b.time.length - a.time.length).min(a.time.start - b.time.start);
        let room = b.cost - a.cost + tariff.rate * (lead - tariff.padding).max(0);
        (a.time.end <= b.time.end
            && a.load <= b.load
            && room >= 0
            && (lead >= 0 || !tariff.is_timed))
            && tariff.of_triples(a.odd & !b.odd) <= room
    }
}
