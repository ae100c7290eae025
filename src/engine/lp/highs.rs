//! HiGHS. Every call into it, and all unsafe code, is here.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null, null_mut};

use highs_sys as sys;
use highs_sys::HighsInt;

use super::{Allowance, Basis, HEADWAY, NewColumn, Place, Point, Range, Simplex, Status};
use crate::engine::{Control, Fault};

const DUAL: HighsInt = 1;
const PRIMAL: HighsInt = 4;
const DEVEX: HighsInt = 1;

pub struct Highs {
    highs: NonNull<c_void>,
    rows: usize,
    columns: usize,
    /// Dual after new bounds, and primal after new columns or costs, where dual is much slower.
    strategy: HighsInt,
    marked: Option<Basis>,
    /// Iterations since the last solve that ended.
    unfinished: u64,
    work: u64,
}

// SAFETY: an instance is tied to no thread, and `Highs` lets only one thread use it at a time.
unsafe impl Send for Highs {}

fn check(status: HighsInt, call: &'static str) -> Result<(), Fault> {
    if status == sys::STATUS_ERROR { Err(Fault(call)) } else { Ok(()) }
}

unsafe extern "C" fn on_iteration(
    _: c_int,
    _: *const c_char,
    _: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    control: *mut c_void,
) {
    // SAFETY: HiGHS calls this only within `Highs::run`, which has just passed it a live `Control`.
    unsafe { (*reply).user_interrupt = c_int::from((*control.cast::<Control<'_>>()).interrupted()) }
}

impl Highs {
    pub fn new(rows: &[(f64, f64)]) -> Result<Self, Fault> {
        // SAFETY: it takes no arguments.
        let highs = NonNull::new(unsafe { sys::Highs_create() }).ok_or(Fault("create"))?;
        let mut lp = Self {
            highs,
            rows: rows.len(),
            columns: 0,
            strategy: DUAL,
            marked: None,
            unfinished: 0,
            work: 300_000,
        };
        let (lower, upper): (Vec<f64>, Vec<f64>) = rows.iter().copied().unzip();
        let (highs, count) = (highs.as_ptr(), rows.len() as HighsInt);
        // SAFETY: the names end in NUL, both arrays have `count` items, and there are no entries.
        unsafe {
            check(sys::Highs_setBoolOptionValue(highs, c"output_flag".as_ptr(), 0), "option")?;
            for (name, value) in
                [(c"presolve", c"off"), (c"solver", c"simplex"), (c"parallel", c"off")]
            {
                check(
                    sys::Highs_setStringOptionValue(highs, name.as_ptr(), value.as_ptr()),
                    "option",
                )?;
            }
            let (lower, upper) = (lower.as_ptr(), upper.as_ptr());
            check(
                sys::Highs_addRows(highs, count, lower, upper, 0, null(), null(), null()),
                "addRows",
            )?;
        }
        lp.set(c"threads", 1)?;
        lp.set(c"simplex_scale_strategy", 0)?;
        // Exact steepest-edge weights would be worked out afresh after each change, and the primal
        // kind prints to standard output.
        lp.set(c"simplex_dual_edge_weight_strategy", DEVEX)?;
        lp.set(c"simplex_primal_edge_weight_strategy", DEVEX)?;
        Ok(lp)
    }

    fn set(&mut self, option: &CStr, value: HighsInt) -> Result<(), Fault> {
        // SAFETY: the name ends in NUL.
        check(
            unsafe { sys::Highs_setIntOptionValue(self.highs.as_ptr(), option.as_ptr(), value) },
            "option",
        )
    }

    fn info(&self, name: &CStr) -> Option<HighsInt> {
        let mut value = 0;
        // SAFETY: the name ends in NUL, and `value` outlives the call.
        let status = unsafe {
            sys::Highs_getIntInfoValue(self.highs.as_ptr(), name.as_ptr(), &raw mut value)
        };
        (status == sys::STATUS_OK).then_some(value)
    }

    fn iteration_work(&self) -> u64 {
        // SAFETY: the instance is live.
        let entries = unsafe { sys::Highs_getNumNz(self.highs.as_ptr()) };
        (40 * self.rows + 3 * self.columns + entries as usize / 2) as u64 + 1
    }

    fn run(&mut self, strategy: HighsInt, control: &Control<'_>) -> Result<Status, Fault> {
        self.set(c"simplex_strategy", strategy)?;
        let (highs, control) = (self.highs.as_ptr(), std::ptr::from_ref(control).cast_mut().cast());
        // SAFETY: `control` is only read, and only during `Highs_run`.
        let (ran, outcome, entries) = unsafe {
            check(sys::Highs_setCallback(highs, Some(on_iteration), control), "setCallback")?;
            check(
                sys::Highs_startCallback(highs, sys::kHighsCallbackSimplexInterrupt),
                "startCallback",
            )?;
            (sys::Highs_run(highs), sys::Highs_getModelStatus(highs), sys::Highs_getNumNz(highs))
        };
        let iterations = self.info(c"simplex_iteration_count").unwrap_or(0).max(0) as u64;
        let (rows, entries) = (self.rows as u64, entries as u64);
        self.work += 100_000 + 1_500 * rows + 60 * entries + iterations * self.iteration_work();
        self.unfinished += iterations;
        Ok(match outcome {
            _ if ran == sys::STATUS_ERROR => Status::Failed,
            sys::MODEL_STATUS_OPTIMAL | sys::MODEL_STATUS_MODEL_EMPTY => Status::Optimal,
            sys::MODEL_STATUS_REACHED_INTERRUPT | sys::MODEL_STATUS_REACHED_ITERATION_LIMIT => {
                Status::Stopped
            }
            _ => Status::Failed,
        })
    }
}

impl Simplex for Highs {
    fn add(&mut self, columns: &[NewColumn]) -> Result<(), Fault> {
        let (costs, uppers): (Vec<f64>, Vec<f64>) =
            columns.iter().map(|it| (it.cost, it.upper)).unzip();
        let (mut starts, mut rows, mut factors) = (Vec::new(), Vec::new(), Vec::new());
        for column in columns {
            starts.push(rows.len() as HighsInt);
            rows.extend(column.entries.iter().map(|entry| entry.0 as HighsInt));
            factors.extend(column.entries.iter().map(|entry| entry.1));
        }
        let lowers = vec![0.0; columns.len()];
        self.columns += columns.len();
        self.work += 40 * rows.len() as u64;
        // SAFETY: the arrays have the lengths given, and HiGHS checks the rows.
        let status = unsafe {
            sys::Highs_addCols(
                self.highs.as_ptr(),
                columns.len() as HighsInt,
                costs.as_ptr(),
                lowers.as_ptr(),
                uppers.as_ptr(),
                rows.len() as HighsInt,
                starts.as_ptr(),
                rows.as_ptr(),
                factors.as_ptr(),
            )
        };
        check(status, "addCols")
    }

    fn remove(&mut self, columns: &[usize]) -> Result<(), Fault> {
        let set: Vec<HighsInt> = columns.iter().map(|&column| column as HighsInt).collect();
        self.columns -= set.len();
        let (highs, count) = (self.highs.as_ptr(), set.len() as HighsInt);
        // SAFETY: `set` has `count` items, and HiGHS checks them.
        check(unsafe { sys::Highs_deleteColsBySet(highs, count, set.as_ptr()) }, "deleteCols")
    }

    fn bound(&mut self, ranges: &[Range]) -> Result<(), Fault> {
        let (set, (lower, upper)): (Vec<HighsInt>, (Vec<f64>, Vec<f64>)) = ranges
            .iter()
            .map(|&(column, lower, upper)| (column as HighsInt, (lower, upper)))
            .unzip();
        let (highs, count) = (self.highs.as_ptr(), set.len() as HighsInt);
        self.strategy = if ranges.is_empty() { self.strategy } else { DUAL };
        // SAFETY: the three arrays have `count` items, and HiGHS checks the columns.
        let status = unsafe {
            sys::Highs_changeColsBoundsBySet(
                highs,
                count,
                set.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
            )
        };
        check(status, "changeColsBounds")
    }

    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Fault> {
        assert_eq!(costs.len(), self.columns);
        let (highs, last) = (self.highs.as_ptr(), costs.len() as HighsInt - 1);
        // SAFETY: there is a cost for each column.
        check(
            unsafe { sys::Highs_changeColsCostByRange(highs, 0, last, costs.as_ptr()) },
            "changeColsCost",
        )
    }

    fn basis(&self) -> Option<Basis> {
        let (mut columns, mut rows) = (vec![0; self.columns], vec![0; self.rows]);
        // SAFETY: HiGHS writes only a valid basis, which has one status for each column and row.
        let status = unsafe {
            sys::Highs_getBasis(self.highs.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr())
        };
        let place = |status: &HighsInt| match *status {
            sys::kHighsBasisStatusBasic => Place::Basic,
            sys::kHighsBasisStatusUpper => Place::Upper,
            _ => Place::Lower,
        };
        let places = |statuses: Vec<HighsInt>| statuses.iter().map(place).collect();
        check(status, "getBasis")
            .ok()
            .map(|()| Basis { columns: places(columns), rows: places(rows) })
    }

    fn set_basis(&mut self, basis: &Basis) -> Result<(), Fault> {
        assert_eq!((basis.columns.len(), basis.rows.len()), (self.columns, self.rows));
        let status = |place: &Place| match place {
            Place::Lower => sys::kHighsBasisStatusLower,
            Place::Basic => sys::kHighsBasisStatusBasic,
            Place::Upper => sys::kHighsBasisStatusUpper,
        };
        let [columns, rows]: [Vec<HighsInt>; 2] =
            [&basis.columns, &basis.rows].map(|it| it.iter().map(status).collect());
        self.work += 1_500 * self.rows as u64;
        // SAFETY: there is a status for each column and row.
        check(
            unsafe { sys::Highs_setBasis(self.highs.as_ptr(), columns.as_ptr(), rows.as_ptr()) },
            "setBasis",
        )
    }

    fn mark(&mut self) {
        self.marked = self.basis();
    }

    fn rewind(&mut self) -> Result<(), Fault> {
        self.marked.clone().map_or(Ok(()), |basis| self.set_basis(&basis))
    }

    fn solve(
        &mut self,
        allowance: Allowance,
        control: &Control<'_>,
        point: &mut Point,
    ) -> Result<Status, Fault> {
        let (most, pausing) = match allowance {
            Allowance::Iterations(most) => (u64::from(most), false),
            Allowance::Work(work) => ((work / self.iteration_work()).max(HEADWAY.into()), true),
        };
        // Far above any honest need, so that only cycling reaches it.
        let plenty = 100_000 + 100 * self.rows as u64;
        self.set(c"simplex_iteration_limit", most.min(plenty) as HighsInt)?;
        let mut status = self.run(self.strategy, control)?;
        if status == Status::Failed && pausing {
            // SAFETY: the instance is live.
            check(unsafe { sys::Highs_clearSolver(self.highs.as_ptr()) }, "clearSolver")?;
            self.set(c"simplex_iteration_limit", plenty as HighsInt)?;
            status = self.run(DUAL, control)?;
        }
        if status == Status::Stopped && self.unfinished >= plenty {
            status = Status::Failed;
        }
        if status != Status::Stopped || !pausing {
            (self.strategy, self.unfinished) = (PRIMAL, 0);
        }
        let (values, duals) = (vec![0.0; self.columns], vec![0.0; self.rows]);
        *point = Point { objective: 0.0, reduced_costs: values.clone(), values, duals };
        let solution = self.info(c"primal_solution_status");
        if status != Status::Failed && solution.is_some_and(|it| it != sys::SOLUTION_STATUS_NONE) {
            // SAFETY: a solution is no longer than the LP, and HiGHS skips the null array.
            unsafe {
                let (values, costs) = (point.values.as_mut_ptr(), point.reduced_costs.as_mut_ptr());
                let (highs, duals) = (self.highs.as_ptr(), point.duals.as_mut_ptr());
                check(
                    sys::Highs_getSolution(highs, values, costs, null_mut(), duals),
                    "getSolution",
                )?;
                point.objective = sys::Highs_getObjectiveValue(highs);
            }
        }
        Ok(status)
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn fallback(&self) -> Result<Option<Box<dyn Simplex>>, Fault> {
        Ok(None)
    }
}

impl Drop for Highs {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { sys::Highs_destroy(self.highs.as_ptr()) }
    }
}
