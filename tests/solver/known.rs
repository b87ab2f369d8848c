//! Checks a report against roots that are known to many digits.

use icp::{Interval, Propagation, Report, Solver, Status, System};
use num_rational::BigRational;

/// Every solution of a system, and what the default solver must make of them.
pub struct Known {
    roots: Vec<Vec<BigRational>>,
    unique: usize,
    spare: usize,
    width: f64,
    ends: bool,
    paper_nodes: u64,
}

fn decimal(text: &str) -> BigRational {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
    format!("{whole}{fraction}").parse::<BigRational>().unwrap()
        * BigRational::from_integer(10.into()).pow(exponent)
}

fn holds(intervals: &[Interval], root: &[BigRational]) -> bool {
    assert_eq!(intervals.len(), root.len());
    intervals.iter().zip(root).all(|(x, value)| {
        let bound = BigRational::from_float;
        bound(x.inf()).is_none_or(|inf| inf <= *value)
            && bound(x.sup()).is_none_or(|sup| *value <= sup)
    })
}

impl Known {
    /// Each root is its coordinates in decimal, with spaces between.
    pub fn roots(roots: &[&str]) -> Self {
        let roots = roots.iter().map(|root| root.split_whitespace().map(decimal).collect());
        Self {
            roots: roots.collect(),
            unique: 0,
            spare: 0,
            width: 1e-6,
            ends: true,
            paper_nodes: 500,
        }
    }

    /// How many must be proved unique.
    pub fn unique(self, unique: usize) -> Self {
        Self { unique, ..self }
    }

    /// How many boxes there may be beyond one for each root.
    pub fn spare(self, spare: usize) -> Self {
        Self { spare, ..self }
    }

    /// The widest that a root's box may be.
    pub fn width(self, width: f64) -> Self {
        Self { width, ..self }
    }

    /// The search need not end, so long as it proves the roots and leaves few boxes.
    pub fn endless(self) -> Self {
        Self { ends: false, ..self }.creeping()
    }

    /// The paper's algorithms take long over each node, so they get fewer.
    pub fn creeping(self) -> Self {
        Self { paper_nodes: 40, ..self }
    }

    fn count_in(&self, intervals: &[Interval]) -> usize {
        self.roots.iter().filter(|root| holds(intervals, root)).count()
    }

    /// No root is lost, and no proof is false.
    pub fn check_sound<S: System>(&self, report: &Report<S>) {
        for root in &self.roots {
            let mut boxes = report.solutions().iter().chain(report.pending());
            assert!(boxes.any(|intervals| holds(intervals, root)), "lost a root: {report:?}");
        }
        for solution in report.solutions() {
            let count = self.count_in(solution);
            let true_claim = match solution.status() {
                Status::Unique => count == 1,
                Status::Exists => count >= 1,
                Status::Inner => count == 1 && solution.iter().all(|x| x.wid() == 0.0),
                Status::Boundary => count <= 1,
                _ => true,
            };
            assert!(true_claim, "a false proof: {solution:?}");
        }
    }

    /// The search is complete, and its boxes pair off with the roots and prove each unique.
    #[cfg(feature = "load")]
    pub fn check_all_unique<S: System>(&self, report: &Report<S>) {
        assert!(report.is_complete() && !self.roots.is_empty(), "{report}");
        assert_eq!(report.solutions().len(), self.roots.len(), "{report}");
        assert!(report.solutions().iter().all(|x| x.status() == Status::Unique), "{report}");
        self.check_sound(report);
    }

    /// The default solver must do all that is asked; the paper's must be sound.
    pub fn check<S: System>(&self, system: &S) {
        let nodes = if self.ends { 1_000_000 } else { 20_000 };
        let report = Solver::new().node_limit(nodes).solve(system).unwrap();
        self.check_sound(&report);
        let solutions = report.solutions();
        assert!(report.is_complete() || !self.ends, "{report}");
        assert!(report.pending().len() <= 32, "{report}");
        for found in solutions {
            assert_eq!(found.cause().is_some(), found.status() == Status::Unknown, "{report}");
        }
        assert!(solutions.len() <= self.roots.len() + self.spare, "too many boxes: {report:?}");
        assert!(
            solutions.iter().filter(|root| root.status() == Status::Unique).count() >= self.unique,
            "{report:?}"
        );
        for root in solutions.iter().filter(|solution| self.count_in(solution) > 0) {
            assert!(root.iter().all(|x| x.wid() <= self.width), "too wide: {root:?}");
        }
        for propagation in [Propagation::BcPhi, Propagation::Bc3] {
            self.check_sound(
                &Solver::new()
                    .propagation(propagation)
                    .node_limit(self.paper_nodes)
                    .solve(system)
                    .unwrap(),
            );
        }
    }
}

/// A test of one system against a [`Known`], on both back ends.
macro_rules! case {
    ($name:ident { $($body:tt)* } => $known:expr) => {
        #[test]
        fn $name() {
            icp::constraints! { system Case { $($body)* } }
            $known.check(&Case);
            #[cfg(feature = "load")]
            $known.check(&icp::Model::parse(stringify!($($body)*)).unwrap());
        }
    };
}

pub(crate) use case;

/// The same for a loaded model alone.
#[cfg(feature = "load")]
macro_rules! loaded_case {
    ($name:ident { $($body:tt)* } => $known:expr) => {
        #[test]
        fn $name() {
            $known.check(&icp::Model::parse(stringify!($($body)*)).unwrap());
        }
    };
}

#[cfg(feature = "load")]
pub(crate) use loaded_case;
