//! How far outside the tightest result each operation may be. `docs/arithmetic.md` has this table.

use crate::Interval;
use crate::samples::steps_between;
use std::collections::BTreeMap;

/// In floats, by the operation's name in ITF1788.
fn allowance(operation: &str) -> u64 {
    match operation {
        "neg" | "abs" | "add" | "sub" | "min" | "max" | "intersection" | "convexHull"
        | "absRev" | "floor" | "ceil" | "roundTiesToAway" | "sign" => 0,
        "mul" | "div" | "recip" | "sqr" | "sqrt" | "mulRev" | "sqrRev" => 1,
        "sinRev" | "cosRev" | "tanRev" => 4,
        "powRev1" | "powRev2" => 8,
        // Five products, each up to three floats out.
        "pown" => 15,
        // The error of `1/n`, magnified by the root's logarithm.
        "pownRev" => 450,
        _ => 2,
    }
}

/// Gathers every failure, so that one run shows them all.
#[derive(Default)]
pub(super) struct Tally {
    /// For each operation, its number of cases and its worst excess.
    operations: BTreeMap<String, (usize, u64)>,
    failures: BTreeMap<String, Vec<String>>,
}

impl Tally {
    pub(super) fn compare(
        &mut self,
        operation: &str,
        ours: Interval,
        tightest: Interval,
        case: impl Fn() -> String,
    ) {
        let excess = steps_between(ours.inf(), tightest.inf())
            .max(steps_between(ours.sup(), tightest.sup()));
        let fault = match () {
            () if !tightest.is_subset(ours) => Some("does not enclose"),
            () if excess > allowance(operation) => Some("is too wide"),
            () => None,
        };
        self.record(operation, excess, fault, || {
            format!("{} gave {ours:?} for {tightest:?} ({excess})", case())
        });
    }

    /// For a result that is a number, which must be the same.
    pub(super) fn equate(
        &mut self,
        operation: &str,
        ours: f64,
        theirs: f64,
        case: impl Fn() -> String,
    ) {
        let same = ours == theirs || (ours.is_nan() && theirs.is_nan());
        self.record(operation, 0, (!same).then_some("differs"), || {
            format!("{} gave {ours:?} for {theirs:?}", case())
        });
    }

    fn record(
        &mut self,
        operation: &str,
        excess: u64,
        fault: Option<&str>,
        case: impl Fn() -> String,
    ) {
        let (count, worst) = self.operations.entry(operation.to_owned()).or_default();
        (*count, *worst) = (*count + 1, excess.max(*worst));
        if let Some(fault) = fault {
            self.failures.entry(format!("{operation} {fault}")).or_default().push(case());
        }
    }

    /// Returns the number of cases, if all passed.
    pub(super) fn finish(self) -> usize {
        for (operation, (count, worst)) in &self.operations {
            println!("{operation}: {count} cases, at most {worst} floats wider");
        }
        for (fault, cases) in &self.failures {
            println!("{fault} in {} cases:", cases.len());
            cases.iter().take(8).for_each(|case| println!("    {case}"));
        }
        assert!(self.failures.is_empty(), "{:?}", self.failures.keys());
        self.operations.values().map(|(count, _)| count).sum()
    }
}
