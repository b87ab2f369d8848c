//! Pictures of a report, as SVG.

mod axis;
mod draw;
mod layer;

use super::display::STATUSES;
use super::{Report, View};
use crate::Interval;
use crate::error::Error;
use crate::system::System;
use axis::Axis;
use draw::{Layer, Picture};
use icp_core::proof::Finding;

/// A picture of a report's boxes in two of its variables. See [`Report::plot`].
#[derive(Debug)]
#[must_use]
pub struct Plot<'a, S> {
    report: &'a Report<S>,
    layout: Layout,
}

/// What the user has chosen of a picture.
#[derive(Debug)]
struct Layout {
    names: [String; 2],
    title: String,
    window: Option<[Interval; 2]>,
}

impl<S: System> Report<S> {
    /// A picture of the boxes, pending ones too, with `x` across and `y` up. An entry of an array
    /// is named as in `"u[2][0]"`. With more than two variables, it shows the boxes' projections.
    pub fn plot(&self, x: &str, y: &str) -> Plot<'_, S> {
        let title = self.goal.instance.network.name.clone();
        let layout = Layout { names: [x, y].map(str::to_owned), title, window: None };
        Plot { report: self, layout }
    }
}

impl<S: System> Plot<'_, S> {
    /// The text above the picture, in place of the system's name.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.layout.title = title.into();
        self
    }

    /// The ranges of the two axes. By default they fit the boxes' finite bounds.
    pub fn window(mut self, x: impl Into<Interval>, y: impl Into<Interval>) -> Self {
        self.layout.window = Some([x.into(), y.into()]);
        self
    }

    /// The text of an SVG file. Boxes too small to see are enlarged, and unbounded ones are clipped.
    ///
    /// # Errors
    ///
    /// If a name is not a variable's, or the window is empty, unbounded or a mere point.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.layout.draw(&self.report.view())
    }
}

impl Layout {
    fn draw(&self, report: &View<'_>) -> Result<String, Error> {
        let [x, y] = [self.variable(report, 0)?, self.variable(report, 1)?];
        let project = |found: &&Finding| [found.intervals[x], found.intervals[y]];
        let found = STATUSES.map(|status| {
            let solutions = report.solutions.iter().filter(|found| found.status == status);
            Layer { status: Some(status), boxes: solutions.map(project).collect() }
        });
        let pending = Layer { status: None, boxes: report.pending.iter().map(project).collect() };
        let layers = found.into_iter().chain([pending]).filter(|layer| !layer.boxes.is_empty());
        let picture = Picture {
            title: &self.title,
            names: [&self.names[0], &self.names[1]],
            axes: [self.axis(report, 0, x)?, self.axis(report, 1, y)?],
            layers: layers.collect(),
        };
        picture.to_svg().map_err(|error| Error::Plot { reason: error.to_string() })
    }

    fn variable(&self, report: &View<'_>, side: usize) -> Result<usize, Error> {
        let (network, name) = (report.network(), &self.names[side]);
        let entries = network.variable_names.find(name).filter(|entries| entries.len() == 1);
        entries.map(|entries| entries.start).ok_or_else(|| {
            let (system, known) = (&network.name, network.variable_names.listing());
            Error::Plot { reason: format!("`{system}` has no variable `{name}`: it has {known}") }
        })
    }

    fn axis(&self, report: &View<'_>, side: usize, variable: usize) -> Result<Axis, Error> {
        let View { solutions, pending, goal, .. } = report;
        let Some(window) = self.window else {
            let intervals = solutions.iter().chain(pending).map(|x| x.intervals[variable]);
            let (domain, precision) = (goal.outer[variable], goal.precision[variable]);
            return Ok(Axis::around(intervals, domain, precision));
        };
        let (name, range) = (&self.names[side], window[side]);
        Axis::over(range).ok_or_else(|| Error::Plot {
            reason: format!(
                "the window for `{name}` is {range:?}, which is empty, unbounded or too narrow"
            ),
        })
    }
}
