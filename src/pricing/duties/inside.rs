//! The inside of one frame: where its breaks fall, and which skill each block goes to.
//!
//! It is the plain twin of [`frames`](super::frames). It can also tell the ways apart by their
//! periods in the limited skills, and each value below is then a row with one for each such count.

use super::lane::{BARRED, sum};
use super::tariff::Tariff;
use crate::lower::duties::{Demand, Family, FrameId, Pick};

pub struct Inside<'a> {
    frame: FrameId,
    family: &'a Family,
    breaks: &'a [usize],
    span: usize,
    /// For each activity, the value of each period.
    lines: Vec<i64>,
    /// For each skill, what a period adds to the count.
    counts: Vec<usize>,
    width: usize,
    /// For each start, once it is needed: a row for each length of a stretch.
    stretches: Vec<Vec<i64>>,
    /// For each number of breaks taken: a row for each place at which work goes on.
    resumed: Vec<Vec<i64>>,
    /// The row of the whole frame, without its base.
    pub values: Vec<i64>,
    pub work: u64,
}

impl<'a> Inside<'a> {
    /// `None` unless the frame is a duty. `demands` come on top of the tariff's.
    pub fn new(
        tariff: &Tariff<'a>,
        (step, frame): (usize, FrameId),
        demands: &[Demand],
        counted: bool,
    ) -> Option<Self> {
        let (plan, own) = (tariff.plan, tariff.plan.frame(step, frame));
        let ((family, breaks), span) = (plan.family(step, frame)?, own.end - own.start);
        let mut lines = Vec::with_capacity(span * plan.activities.len());
        for activity in 0..=plan.skills() {
            tariff.line(step, family.group, activity, &(own.start..own.end), &mut lines);
            for demand in
                demands.iter().filter(|it| (usize::from(it.activity) == activity) != it.wanted)
            {
                lines[activity * span + demand.slot - own.start] = BARRED;
            }
        }
        let counts = plan.limited[..plan.skills()].iter().map(|&it| usize::from(it && counted));
        let mut inside = Self {
            frame,
            family,
            breaks,
            span,
            lines,
            counts: counts.collect(),
            width: if counted { own.work + 1 } else { 1 },
            stretches: vec![Vec::new(); if breaks.is_empty() { 1 } else { span }],
            resumed: Vec::new(),
            values: Vec::new(),
            work: 300,
        };
        inside.solve();
        Some(inside)
    }

    fn total(&self, activity: usize, from: usize, count: usize) -> i64 {
        self.lines[activity * self.span + from..][..count].iter().fold(0, |all, &it| sum(all, it))
    }

    fn stretch(&mut self, from: usize) {
        let (width, block) = (self.width, self.family.block);
        let longest = self.family.stretch.1.min(self.span - from);
        let mut best = vec![BARRED; (longest + 1) * width];
        best[0] = 0;
        // A row of `running` slides along as its count grows, and so is never copied.
        let room = width + longest;
        let mut running = vec![BARRED; self.counts.len() * room];
        for length in block..=longest {
            let (before, now) = best.split_at_mut(length * width);
            let (before, used) = (&before[(length - block) * width..], width.min(length + 1));
            for (skill, &count) in self.counts.iter().enumerate() {
                let own = &mut running[skill * room + count * (longest - length)..][..used];
                let period = self.lines[skill * self.span + from + length - 1];
                own.iter_mut().for_each(|own| *own = sum(*own, period));
                let whole = self.total(skill, from + length - block, block);
                for (own, &before) in own.iter_mut().skip(count * block).zip(before) {
                    *own = sum(before, whole).min(*own);
                }
                now.iter_mut().zip(own).for_each(|(now, own)| *now = (*now).min(*own));
            }
        }
        self.work += (self.counts.len() * longest * (6 + width / 2)) as u64;
        self.stretches[from] = best;
    }

    /// The lengths that stretch number `number` can have from `from`, each with where work goes on.
    fn moves(&self, number: usize, from: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let ((shortest, longest), span) = (self.family.stretch, self.span);
        let later = &self.breaks[number..];
        let left = (span - from).saturating_sub(later.iter().sum());
        let least = shortest.max(left.saturating_sub(later.len() * longest));
        let most = longest.min(left.saturating_sub(later.len() * shortest));
        let rest = later.first().copied().unwrap_or(0);
        (least..=most).map(move |length| (length, from + length + rest))
    }

    fn solve(&mut self) {
        let (width, pause) = (self.width, self.counts.len());
        let mut here = vec![BARRED; width];
        here[0] = 0;
        for number in 0..=self.breaks.len() {
            let mut next = vec![BARRED; (self.span + 1) * width];
            for (from, row) in
                here.chunks(width).enumerate().filter(|it| it.1.iter().any(|&v| v < BARRED))
            {
                if self.stretches[from].is_empty() {
                    self.stretch(from);
                }
                for (length, to) in self.moves(number, from) {
                    let rest = self.total(pause, from + length, to - from - length);
                    let more = &self.stretches[from][length * width..][..width];
                    for (count, &value) in row.iter().enumerate().filter(|it| *it.1 < BARRED) {
                        for (best, &more) in next[to * width..][count..width].iter_mut().zip(more) {
                            *best = sum(sum(value, rest), more).min(*best);
                        }
                        self.work += 5 + width as u64;
                    }
                }
            }
            self.resumed.push(std::mem::replace(&mut here, next));
        }
        self.values = here.split_off(self.span * width);
    }

    /// A way to spend the frame that has the value `values[count]`, unless that is barred.
    pub fn pick(&self, mut count: usize) -> Option<Pick> {
        let (width, pause) = (self.width, self.counts.len());
        let mut activities = vec![pause as u16; self.span];
        let (mut end, mut value) = (self.span, Some(self.values[count]).filter(|&it| it < BARRED)?);
        for (number, rows) in self.resumed.iter().enumerate().rev() {
            let reached =
                rows.iter().enumerate().filter(|it| *it.1 < BARRED && it.0 % width <= count);
            let mut ways = reached.map(|(at, &before)| (at / width, at % width, before));
            let (from, earlier, before, length) = ways.find_map(|(from, earlier, before)| {
                let (length, _) = self.moves(number, from).find(|it| it.1 == end)?;
                let rest = self.total(pause, from + length, end - from - length);
                let own = self.stretches[from][length * width + count - earlier];
                (sum(sum(before, rest), own) == value).then_some((from, earlier, before, length))
            })?;
            self.blocks(from, count - earlier, &mut activities[from..from + length])?;
            (end, count, value) = (from, earlier, before);
        }
        Some(Pick { frame: self.frame, activities: activities.into() })
    }

    /// Fills a stretch from its end, with the longest blocks that give its value.
    fn blocks(&self, from: usize, mut count: usize, out: &mut [u16]) -> Option<()> {
        let (best, mut end) = (&self.stretches[from], out.len());
        while end > 0 {
            let mut found: Option<(usize, usize)> = None;
            for (skill, &each) in self.counts.iter().enumerate() {
                let mut own = 0;
                for start in (0..end).rev().take_while(|start| each * (end - start) <= count) {
                    own = sum(own, self.lines[skill * self.span + from + start]);
                    let before = best[start * self.width + count - each * (end - start)];
                    if end - start >= self.family.block
                        && sum(before, own) == best[end * self.width + count]
                        && found.is_none_or(|found| start < found.0)
                    {
                        found = Some((start, skill));
                    }
                }
            }
            let (start, skill) = found?;
            out[start..end].fill(skill as u16);
            (count, end) = (count - self.counts[skill] * (end - start), start);
        }
        Some(())
    }
}

/// The best way to spend a frame whose best value is `value`.
pub fn best_pick(
    tariff: &Tariff<'_>,
    step: usize,
    frame: FrameId,
    value: i64,
    work: &mut u64,
) -> Option<Pick> {
    if let Some((pick, _)) = tariff.specials(step).find(|it| it.0.frame == frame && it.1 == value) {
        return Some(pick.clone());
    }
    let Some(inside) = Inside::new(tariff, (step, frame), &[], false) else {
        return Some(Pick { frame, ..Pick::default() });
    };
    *work += 2 * inside.work;
    inside.pick(0)
}
