//! A narrow band of totals around a course, to which a dense pass can keep.
//!
//! Over a long horizon most totals are far from any sensible row's. A pass that leaves them out is
//! many times cheaper. It finds good rows, but proves nothing.

use crate::lower::Plan;
use crate::model::ShiftId;

/// A corridor is as wide as this many of the largest steps, rounded up to whole chunks of lanes.
const STEPS_WIDE: u32 = 5;

pub struct Corridor {
    /// The total on the course before each step, and after the last.
    course: Vec<u32>,
    width: u32,
    /// Lanes below the corridor. No step is larger.
    pub margin: u32,
}

impl Corridor {
    /// Around `row`, or without one around an even pace towards the cheapest total. `None` if the
    /// plan has too few totals for this to save much.
    pub fn new(plan: &Plan, row: Option<&[ShiftId]>) -> Option<Self> {
        let axis = plan.axis.as_ref()?;
        let largest = *axis.adds.iter().max().filter(|&&largest| largest > 0)?;
        let width = (STEPS_WIDE * largest).next_multiple_of(32);
        if axis.ends.len() < 4 * width as usize {
            return None;
        }
        let course: Vec<u32> = if let Some(row) = row {
            let totals = plan.cells(0, row).scan(0, |total, cell| {
                *total += axis.adds[cell];
                Some(*total)
            });
            [0].into_iter().chain(totals).collect()
        } else {
            let least = axis.ends.iter().flatten().min().copied();
            let cheapest: Vec<usize> =
                (0..axis.ends.len()).filter(|&total| axis.ends[total] == least).collect();
            let goal = cheapest[cheapest.len() / 2].min(plan.steps() * largest as usize);
            (0..=plan.steps()).map(|step| (goal * step / plan.steps()) as u32).collect()
        };
        Some(Self { course, width, margin: largest.next_multiple_of(8) })
    }

    pub fn stride(&self) -> usize {
        (self.margin + self.width) as usize
    }

    /// The lane of the course itself.
    pub fn middle(&self) -> u32 {
        self.margin + self.width / 2
    }

    /// By how many lanes, plus the margin, a step that adds `adds` moves.
    pub fn lanes(&self, step: usize, adds: u32) -> u32 {
        self.margin + adds - (self.course[step + 1] - self.course[step])
    }

    /// The total that a lane stands for after the last step.
    pub fn last_total(&self, lane: usize) -> Option<usize> {
        let inside = (self.margin as usize..self.stride()).contains(&lane);
        let total = *self.course.last()? as usize + lane;
        total.checked_sub(self.middle() as usize).filter(|_| inside)
    }
}
