//! The options, as `key=value` or `key value`.

use crate::arguments::{count, seconds, size, threads};
use crate::budget::Budget;
use crate::failure::Failure;
use crate::output;
use crate::session::prepare;
use icp::{Progress, Solver};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Callers show or log what is printed line by line, so a line now and then takes the place of a bar.
const PROGRESS_SECONDS: u64 = 2;

/// The second is AMPL's convention. Pyomo overwrites that one, and leaves the first alone.
const VARIABLES: [&str; 2] = ["ICP_OPTIONS", "icp_options"];

const KEYS: &str = "gap, absolute_gap, equality_tolerance, time_limit, node_limit and threads";

#[derive(Default)]
pub struct Options {
    solver: Solver,
    budget: Budget,
    threads: Option<u16>,
}

impl Options {
    /// Those of the environment, and then those of the command line.
    pub fn read(arguments: &str) -> Result<Self, Failure> {
        let options = VARIABLES.iter().try_fold(Self::default(), |options, name| {
            options.with_all(&std::env::var_os(name).unwrap_or_default().to_string_lossy(), name)
        })?;
        options.with_all(arguments, "the arguments")
    }

    fn with_all(mut self, text: &str, origin: &str) -> Result<Self, Failure> {
        let mut words =
            text.split(|c: char| c == '=' || c.is_whitespace()).filter(|w| !w.is_empty());
        while let Some(key) = words.next() {
            let value = words.next().unwrap_or_default().trim_matches(['"', '\'']);
            self = self.with(key, value).map_err(|advice| {
                let (key, value) = (key.escape_debug(), value.escape_debug());
                Failure::new(match advice {
                    Some(advice) => format!("`{key}={value}` in {origin}: {advice}"),
                    None => format!("unknown option `{key}` in {origin}: the options are {KEYS}"),
                })
            })?;
        }
        Ok(self)
    }

    /// Fails with advice on the value, or with none if the key is unknown.
    fn with(mut self, key: &str, value: &str) -> Result<Self, Option<&'static str>> {
        match key {
            "gap" => self.solver = self.solver.gap(size(value)?),
            "absolute_gap" => self.solver = self.solver.absolute_gap(size(value)?),
            "equality_tolerance" => self.solver = self.solver.equality_tolerance(size(value)?),
            "time_limit" => self.budget.time = Some(seconds(value)?),
            "node_limit" => self.budget.nodes = Some(count(value)?),
            "threads" => self.threads = Some(threads(value)?),
            _ => return Err(None),
        }
        Ok(self)
    }

    pub fn solver(self) -> Result<Solver, Failure> {
        let periods = AtomicU64::new(0);
        let observer = move |progress: &Progress| {
            let period = progress.elapsed.as_secs() / PROGRESS_SECONDS;
            if let Some(value) =
                progress.value.filter(|_| periods.fetch_max(period, Relaxed) < period)
            {
                let (seconds, nodes) = (progress.elapsed.as_secs(), progress.nodes);
                drop(output::print(format_args!(
                    "{seconds} s, {nodes} nodes: the optimum lies in {value:.7}"
                )));
            }
        };
        Ok(prepare(self.budget.limit(&self.solver), self.threads)?.observe(observer))
    }
}
