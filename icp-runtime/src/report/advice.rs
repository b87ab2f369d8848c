//! What a report tells its reader to do next.

use icp_core::alarm::Limit;
use icp_core::proof::Cause;

/// Who reads a report, which decides what its settings are called.
#[derive(Clone, Copy)]
pub enum Reader {
    /// A program in Rust.
    Program,
    /// A user of the command `icp`.
    Command {
        /// Whether the search is saved.
        has_checkpoint: bool,
    },
    /// A program in Python.
    Python,
}

impl Reader {
    /// The reader's name for the setting that this method of `Solver` sets.
    fn setting(self, method: &str) -> String {
        match self {
            Self::Program => format!("`Solver::{method}`"),
            Self::Command { .. } => format!("`--{}`", method.replace('_', "-")),
            Self::Python => format!("`{method}`"),
        }
    }

    pub(super) fn see_everything(self) -> String {
        let how = match self {
            Self::Program => "Print with `{:#}`",
            Self::Command { .. } => "Add `--all`",
            Self::Python => "Print `f\"{report:#}\"`",
        };
        format!("{how} to see everything.")
    }

    pub(super) fn optimize(self) -> String {
        let how = match self {
            Self::Program => "call `Solver::optimize`",
            Self::Command { .. } => "run `icp optimize`",
            Self::Python => "call `icp.optimize`",
        };
        format!("The model's objective plays no part here. To find its optimum, {how}.")
    }

    pub(super) fn coarsen(self) -> String {
        let setting = self.setting("precision");
        format!(
            "If the solutions form a curve or a region, choose a coarser precision with {setting}."
        )
    }

    pub(super) fn go_on(self, limit: Limit) -> String {
        let resume = match self {
            Self::Program => "pass this report to `Solver::resume`",
            Self::Command { has_checkpoint: true } => "run the same command again",
            Self::Command { .. } => "run with `--checkpoint`, which resumes where it stopped",
            Self::Python => "solve again with `resume=report`",
        };
        let or_raise = |method| format!("To go on, {resume}, or raise {}.", self.setting(method));
        match limit {
            Limit::Time => or_raise("time_limit"),
            Limit::Nodes => or_raise("node_limit"),
            Limit::Boxes => or_raise("box_limit"),
            Limit::Solutions => or_raise("solution_limit"),
            Limit::Stalled => {
                let setting = self.setting("stall_limit");
                format!("To search them for longer all the same, raise {setting}.")
            }
            _ => format!("To go on, {resume}."),
        }
    }
}

/// What to do about surplus equations that have no solution, but come within `miss` of one.
pub(super) fn on_near_miss(miss: f64, has_tolerances: bool) -> String {
    let enough = 10_f64.powf((2.0 * miss).log10().ceil());
    let (what, fix) = match has_tolerances {
        true => ("their tolerances", format!("allow each {enough:.0e} more with `within`")),
        false => ("each other", format!("allow for that, as in `a == b within {enough:.0e}`")),
    };
    format!(
        "The equations outnumber the variables, and miss {what} by only about {miss:.0e}.\n\
         If their numbers are rounded or measured, {fix}."
    )
}

/// What a cause means, and what to do about it. `many` says that the boxes are not a few points.
pub(super) fn explanation(cause: Cause, many: bool) -> &'static [&'static str] {
    match cause {
        Cause::MultipleRoot => &[
            "The equations are singular here, so no test can count the roots.",
            "Factor them, or solve for a derivative too.",
        ],
        Cause::Pole => &[
            "An expression is undefined here, so there may well be no solution.",
            "Keep the place out of the domain, or clear the denominator.",
        ],
        Cause::Kink => {
            &["An expression has no derivative here. Solve each side of the place apart."]
        }
        Cause::Overflow => &[
            "A value exceeds the largest float, about 1e308.",
            "Bound the domain, or take logarithms of both sides.",
        ],
        Cause::Rounding => &[
            "Floats cannot tell the two sides apart here.",
            "Rewrite the equation so that less cancels, or bound the domain.",
        ],
        Cause::Redundant if many => &[
            "The equations depend on each other here, or nearly, so their roots may form a curve.",
            "Divide out a common factor, narrow the domain, or keep a gap as `a + 0.01 <= b` does.",
        ],
        Cause::Redundant => &[
            "The equations agree as far as rounding shows, which is no proof.",
            "Drop one that follows from the others, or give them a tolerance with `within`.",
        ],
        Cause::Precision if many => {
            &["They are as narrow as was asked, as those along a curve or an edge are."]
        }
        Cause::Precision => &["That is as narrow as was asked. A finer precision may decide it."],
        Cause::Parameters => &[
            "The answer may differ between values of the parameters.",
            "Narrow them, and solve one range at a time.",
        ],
        Cause::Tail => &[
            "The two sides draw together far out, and splitting makes no headway.",
            "Bound the domain.",
        ],
        _ => &[],
    }
}
