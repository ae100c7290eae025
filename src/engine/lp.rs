//! The linear solver. Every call into HiGHS is here.
//!
//! Nothing that the engine proves depends on these answers being right: they only suggest prices,
//! branches and rosters, each of which is checked in whole numbers.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null};

use highs_sys as sys;
use highs_sys::HighsInt;

use super::Fault;
use super::control::Control;
use crate::lower::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// For after new columns or new costs.
    Primal,
    /// For after new bounds.
    Dual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// Interrupted, or out of iterations.
    Stopped,
    /// No answer, even from a fresh start.
    Failed,
}

/// Whether each column, and then each row, is basic or at which bound.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub columns: Vec<u8>,
    rows: Vec<u8>,
}

pub const BASIC: u8 = sys::kHighsBasisStatusBasic as u8;

/// The last solution.
#[derive(Clone, Debug, Default)]
pub struct Point {
    pub objective: f64,
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub duals: Vec<f64>,
}

/// Columns on their way into the LP.
#[derive(Default)]
pub struct Batch {
    costs: Vec<f64>,
    uppers: Vec<f64>,
    starts: Vec<HighsInt>,
    rows: Vec<HighsInt>,
    factors: Vec<f64>,
}

impl Batch {
    pub fn push(&mut self, cost: f64, upper: f64, entries: impl IntoIterator<Item = Entry>) {
        self.costs.push(cost);
        self.uppers.push(upper);
        self.starts.push(self.rows.len() as HighsInt);
        for (row, factor) in entries {
            self.rows.push(row as HighsInt);
            self.factors.push(factor as f64);
        }
    }
}

pub struct Lp {
    highs: NonNull<c_void>,
    rows: usize,
    columns: usize,
    has_basis: bool,
    /// Roughly nanoseconds, and the same in every run.
    pub work: u64,
}

// SAFETY: a HiGHS instance is tied to no thread, and `Lp` lets only one thread use it at a time.
unsafe impl Send for Lp {}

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
    // SAFETY: HiGHS calls this only within `Lp::run`, which has just passed it a live `Control`.
    unsafe { (*reply).user_interrupt = c_int::from((*control.cast::<Control<'_>>()).interrupted()) }
}

impl Lp {
    /// An LP with these ranges for its rows, and no columns yet.
    pub fn new(rows: &[(f64, f64)], scale: bool) -> Result<Self, Fault> {
        // SAFETY: it takes no arguments.
        let highs = NonNull::new(unsafe { sys::Highs_create() }).ok_or(Fault("create"))?;
        let mut lp = Self { highs, rows: rows.len(), columns: 0, has_basis: false, work: 300_000 };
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
        lp.set(c"simplex_scale_strategy", if scale { 2 } else { 0 })?;
        // Devex: exact steepest-edge weights would be worked out afresh after each change.
        lp.set(c"simplex_dual_edge_weight_strategy", super::knob("DW", 1.0) as HighsInt)?;
        lp.set(c"simplex_primal_edge_weight_strategy", super::knob("PW", 1.0) as HighsInt)?;
        Ok(lp)
    }

    fn set(&mut self, option: &CStr, value: HighsInt) -> Result<(), Fault> {
        // SAFETY: the name ends in NUL.
        check(
            unsafe { sys::Highs_setIntOptionValue(self.highs.as_ptr(), option.as_ptr(), value) },
            "option",
        )
    }

    /// Removes the columns from `first` on, and with them the basis.
    pub fn truncate(&mut self, first: usize) -> Result<(), Fault> {
        self.has_basis = false;
        self.remove(first..self.columns)
    }

    /// Adds columns with a lower bound of 0. The basis stays.
    pub fn add(&mut self, batch: &Batch) -> Result<(), Fault> {
        let lowers = vec![0.0; batch.costs.len()];
        self.columns += lowers.len();
        self.work += 20 * batch.rows.len() as u64;
        // SAFETY: `Batch::push` keeps the arrays' lengths in step, and HiGHS checks the rows.
        let status = unsafe {
            sys::Highs_addCols(
                self.highs.as_ptr(),
                lowers.len() as HighsInt,
                batch.costs.as_ptr(),
                lowers.as_ptr(),
                batch.uppers.as_ptr(),
                batch.rows.len() as HighsInt,
                batch.starts.as_ptr(),
                batch.rows.as_ptr(),
                batch.factors.as_ptr(),
            )
        };
        check(status, "addCols")
    }

    /// Removes columns outside the basis, given in ascending order.
    pub fn remove(&mut self, columns: impl IntoIterator<Item = usize>) -> Result<(), Fault> {
        let set: Vec<HighsInt> = columns.into_iter().map(|column| column as HighsInt).collect();
        self.columns -= set.len();
        let count = set.len() as HighsInt;
        // SAFETY: `set` has `count` items, and HiGHS checks them.
        check(
            unsafe { sys::Highs_deleteColsBySet(self.highs.as_ptr(), count, set.as_ptr()) },
            "deleteCols",
        )
    }

    /// Sets `(column, lower, upper)`, given in ascending order.
    pub fn bound(&mut self, changes: &[(usize, f64, f64)]) -> Result<(), Fault> {
        let (set, (lower, upper)): (Vec<HighsInt>, (Vec<f64>, Vec<f64>)) = changes
            .iter()
            .map(|&(column, lower, upper)| (column as HighsInt, (lower, upper)))
            .unzip();
        let (highs, count) = (self.highs.as_ptr(), set.len() as HighsInt);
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

    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), Fault> {
        assert_eq!(costs.len(), self.columns);
        let (highs, last) = (self.highs.as_ptr(), costs.len() as HighsInt - 1);
        // SAFETY: there is a cost for each column.
        check(
            unsafe { sys::Highs_changeColsCostByRange(highs, 0, last, costs.as_ptr()) },
            "changeColsCost",
        )
    }

    /// The basis, if there is one.
    pub fn basis(&self) -> Option<Basis> {
        if !self.has_basis {
            return None;
        }
        let (mut columns, mut rows) = (vec![0; self.columns], vec![0; self.rows]);
        // SAFETY: a valid basis has one status for each column and row, as these arrays do.
        let status = unsafe {
            sys::Highs_getBasis(self.highs.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr())
        };
        let bytes = |statuses: Vec<HighsInt>| statuses.into_iter().map(|it| it as u8).collect();
        check(status, "getBasis")
            .ok()
            .map(|()| Basis { columns: bytes(columns), rows: bytes(rows) })
    }

    pub fn set_basis(&mut self, basis: &Basis) -> Result<(), Fault> {
        assert_eq!((basis.columns.len(), basis.rows.len()), (self.columns, self.rows));
        let wide =
            |statuses: &[u8]| -> Vec<HighsInt> { statuses.iter().map(|&it| it.into()).collect() };
        let (columns, rows) = (wide(&basis.columns), wide(&basis.rows));
        self.work += 500 * self.rows as u64;
        self.has_basis = true;
        // SAFETY: there is a status for each column and row.
        check(
            unsafe { sys::Highs_setBasis(self.highs.as_ptr(), columns.as_ptr(), rows.as_ptr()) },
            "setBasis",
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

    /// Solves from the last basis, for at most `iterations`, and writes the result to `point`.
    pub fn solve(
        &mut self,
        method: Method,
        iterations: Option<u32>,
        control: &Control<'_>,
        point: &mut Point,
    ) -> Result<Status, Fault> {
        // A cap far above any honest need turns cycling into a fresh start.
        let plenty = 100_000 + 100 * self.rows as u64;
        let most = iterations.map_or(plenty, u64::from).min(HighsInt::MAX as u64);
        self.set(c"simplex_iteration_limit", most as HighsInt)?;
        let mut status = self.run(method, control)?;
        if status != Status::Optimal && iterations.is_none() && !control.interrupted() {
            // SAFETY: the instance is live.
            check(unsafe { sys::Highs_clearSolver(self.highs.as_ptr()) }, "clearSolver")?;
            status = self.run(Method::Dual, control)?;
            if status == Status::Stopped && !control.interrupted() {
                status = Status::Failed;
            }
        }
        for (vector, length) in [
            (&mut point.values, self.columns),
            (&mut point.reduced_costs, self.columns),
            (&mut point.duals, self.rows),
        ] {
            vector.clear();
            vector.resize(length, 0.0);
        }
        point.objective = 0.0;
        let has_solution =
            self.info(c"primal_solution_status").is_some_and(|it| it != sys::SOLUTION_STATUS_NONE);
        if status != Status::Failed && has_solution {
            // SAFETY: a solution is no longer than the LP, and HiGHS skips the null array.
            unsafe {
                let (values, costs) = (point.values.as_mut_ptr(), point.reduced_costs.as_mut_ptr());
                let (highs, duals) = (self.highs.as_ptr(), point.duals.as_mut_ptr());
                check(
                    sys::Highs_getSolution(highs, values, costs, std::ptr::null_mut(), duals),
                    "getSolution",
                )?;
                point.objective = sys::Highs_getObjectiveValue(highs);
            }
        }
        Ok(status)
    }

    fn run(&mut self, method: Method, control: &Control<'_>) -> Result<Status, Fault> {
        self.set(c"simplex_strategy", if method == Method::Primal { 4 } else { 1 })?;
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
        self.has_basis = self.info(c"basis_validity") == Some(sys::kHighsBasisValidityValid);
        let iterations = self.info(c"simplex_iteration_count").unwrap_or(0).max(0) as u64;
        let (rows, columns, entries) = (self.rows as u64, self.columns as u64, entries as u64);
        self.work += 50_000
            + 600 * rows
            + 30 * entries
            + iterations * (25 * rows + 2 * columns + entries / 2);
        super::stat(0, 1);
        super::stat(1, iterations);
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

impl Drop for Lp {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { sys::Highs_destroy(self.highs.as_ptr()) }
    }
}
