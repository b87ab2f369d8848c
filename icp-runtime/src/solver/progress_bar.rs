//! A progress bar on the terminal, as an observer of the search.

use super::Solver;
use crate::driver::Progress;
use crate::threads::lock;
use icp_interval::{Digits, IntervalExt};
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::Mutex;

/// The length of the bar, in steps.
const STEPS: u64 = 1000;

fn new_bar() -> ProgressBar {
    // It gives no time to go, since the share explored does not rise evenly with time.
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}");
    ProgressBar::new(STEPS).with_style(style.expect("the template is valid"))
}

impl Solver {
    /// Shows the share explored, the nodes and the boxes found on standard error, and clears the
    /// line at the end. It prints nothing if that is no terminal, or if the search is brief.
    ///
    /// The bar is an [observer](Self::observe), and a solver has one: the last that was set.
    pub fn progress_bar(self) -> Self {
        // A finished bar stays finished, so each solve makes its own.
        let current = Mutex::new(None::<ProgressBar>);
        self.observe(move |&Progress { explored, nodes, solutions, value, elapsed, finished }| {
            let mut current = lock(&current);
            if !finished {
                let bar = current.get_or_insert_with(new_bar);
                let seconds = elapsed.as_secs_f64();
                let found = match value {
                    Some(value) => {
                        format!("optimum in {}", value.to_decimal(Digits::Meaningful(8)))
                    }
                    None => format!("{solutions} found"),
                };
                bar.set_message(format!("{nodes} nodes, {found}, {seconds:.1} s"));
                bar.set_position((explored * STEPS as f64) as u64);
            } else if let Some(bar) = current.take() {
                bar.finish_and_clear();
            }
        })
    }
}
