//! Draws the title, the axes and the legend with plotters, and lays the boxes over them.

use super::axis::Axis;
use super::layer::{self, Rectangle as Pixels};
use crate::Interval;
use icp_core::proof::Status;
use plotters::coord::ranged1d::Ranged;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::ops::Range;

const SIZE: (u32, u32) = (720, 640);
const FONT: &str = "sans-serif";

/// The legend has room for every kind of box, in rows of three.
const LEGEND_HEIGHT: u32 = 56;
const LEGEND_COLUMN: i32 = 225;

/// The boxes of one status, or the pending ones, in the two variables shown.
pub(super) struct Layer {
    pub(super) status: Option<Status>,
    pub(super) boxes: Vec<[Interval; 2]>,
}

pub(super) struct Picture<'a> {
    pub(super) title: &'a str,
    pub(super) names: [&'a str; 2],
    pub(super) axes: [Axis; 2],
    /// The topmost first.
    pub(super) layers: Vec<Layer>,
}

impl Layer {
    /// From Okabe and Ito's palette, which stays distinct with colour blindness.
    fn colour(&self) -> RGBColor {
        match self.status {
            Some(Status::Unique) => RGBColor(0xd5, 0x5e, 0x00),
            Some(Status::Exists) => RGBColor(0x00, 0x9e, 0x73),
            Some(Status::Inner) => RGBColor(0x56, 0xb4, 0xe9),
            Some(Status::Boundary) => RGBColor(0xcc, 0x79, 0xa7),
            Some(_) => RGBColor(0xe6, 0x9f, 0x00),
            None => RGBColor(0xbb, 0xbb, 0xbb),
        }
    }

    fn label(&self) -> String {
        let kind = self.status.map_or("pending".to_owned(), |status| status.to_string());
        format!("{kind} ({})", self.boxes.len())
    }
}

/// plotters escapes markup, but XML has no way at all to write some characters.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

type Drawn<T> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

impl Picture<'_> {
    pub(super) fn to_svg(&self) -> Drawn<String> {
        let mut svg = String::new();
        let area = self.draw_frame(&mut svg)?;
        // plotters spends an element on each rectangle. One path for a layer is far smaller.
        let paths: String =
            self.layers.iter().rev().map(|layer| self.paths(layer, &area)).collect();
        svg.insert_str(svg.rfind("</svg>").unwrap_or(svg.len()), &paths);
        Ok(svg)
    }

    /// Returns the pixels between the axes.
    fn draw_frame(&self, svg: &mut String) -> Drawn<(Range<i32>, Range<i32>)> {
        let root = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        root.fill(&WHITE)?;
        let (upper, legend) = root.split_vertically(SIZE.1 - LEGEND_HEIGHT);
        let [x, y] = self.axes;
        let longest = y.ticks().into_iter().map(|tick| y.label(tick).len()).max().unwrap_or(0);
        let centred = TextStyle::from((FONT, 22)).pos(Pos::new(HPos::Center, VPos::Center));
        upper.draw_text(&printable(self.title), &centred, (SIZE.0 as i32 / 2, 24))?;
        let mut chart = ChartBuilder::on(&upper)
            .margin_top(48)
            .margin_left(10)
            .margin_right(40)
            .x_label_area_size(48)
            .y_label_area_size(40 + 8 * longest as u32)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style((FONT, 16))
            .axis_desc_style((FONT, 19))
            .x_desc(printable(self.names[0]))
            .y_desc(printable(self.names[1]))
            .draw()?;
        let style = TextStyle::from((FONT, 16)).pos(Pos::new(HPos::Left, VPos::Center));
        for (at, layer) in (0..).zip(&self.layers) {
            let (left, middle) = (40 + at % 3 * LEGEND_COLUMN, 18 + at / 3 * 22);
            let swatch = [(left, middle - 6), (left + 12, middle + 6)];
            legend.draw(&Rectangle::new(swatch, layer.colour().filled()))?;
            legend.draw_text(&layer.label(), &style, (left + 18, middle))?;
        }
        root.present()?;
        Ok(chart.plotting_area().get_pixel_range())
    }

    fn paths(&self, layer: &Layer, (columns, rows): &(Range<i32>, Range<i32>)) -> String {
        let [horizontal, vertical] = self.axes;
        let column = |x: f64| horizontal.map(&x, (columns.start, columns.end - 1));
        let row = |y: f64| vertical.map(&y, (rows.end - 1, rows.start));
        let shown = layer.boxes.iter().filter(|[x, y]| horizontal.shows(*x) && vertical.shows(*y));
        let pixels = shown.map(|[x, y]| Pixels {
            left: column(x.inf()),
            top: row(y.sup()),
            right: column(x.sup()),
            bottom: row(y.inf()),
        });
        let pixels: Vec<_> = pixels.collect();
        let (fill, outlines) = (layer::fill(&pixels, SIZE), layer::outlines(&pixels));
        let RGBColor(red, green, blue) = layer.colour();
        format!(
            "<path fill=\"#{red:02X}{green:02X}{blue:02X}\" d=\"{fill}\"/>\n\
             <path fill=\"none\" stroke=\"black\" stroke-opacity=\"0.3\" stroke-width=\"0.5\" \
             d=\"{outlines}\"/>\n"
        )
    }
}
