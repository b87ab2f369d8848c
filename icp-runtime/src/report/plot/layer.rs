//! Turns the boxes of one colour into SVG paths, whose size is bounded by the number of pixels and
//! not by the number of boxes.

use icp_program::Sort;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// The least side of a box, in pixels.
const THIN: i32 = 2;

/// In a layer of few boxes, a speck grows to this side so that the eye finds it.
const MARKER: i32 = 7;
const FEW: usize = 100;

/// The most boxes that get an outline, and the least side that leaves room for one.
const OUTLINES: usize = 3000;
const OUTLINED: i32 = 4;

/// The pixels from `left` and `top` up to, but without, `right` and `bottom`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rectangle {
    pub(super) left: i32,
    pub(super) top: i32,
    pub(super) right: i32,
    pub(super) bottom: i32,
}

impl Rectangle {
    fn sides(self) -> (i32, i32) {
        (self.right - self.left, self.bottom - self.top)
    }

    fn grown_to(self, side: i32) -> Self {
        let grow = |start: i32, end: i32| {
            let missing = (side - (end - start)).max(0);
            (start - missing / 2, end + missing - missing / 2)
        };
        let ((left, right), (top, bottom)) =
            (grow(self.left, self.right), grow(self.top, self.bottom));
        Self { left, top, right, bottom }
    }

    fn path(self) -> String {
        format!("M{} {}H{}V{}H{0}z", self.left, self.top, self.right, self.bottom)
    }
}

/// How many boxes cover each pixel, row by row. Marking the corners and then summing costs the same
/// for a large box as for a small one.
fn coverage(boxes: &[Rectangle], width: usize, height: usize) -> Vec<i32> {
    let mut counts = vec![0; width * height];
    let at = |x: i32, y: i32| {
        y.clamp(0, height as i32 - 1) as usize * width + x.clamp(0, width as i32 - 1) as usize
    };
    for &Rectangle { left, top, right, bottom } in boxes {
        counts[at(left, top)] += 1;
        counts[at(right, top)] -= 1;
        counts[at(left, bottom)] -= 1;
        counts[at(right, bottom)] += 1;
    }
    for row in counts.chunks_mut(width) {
        (1..width).for_each(|x| row[x] += row[x - 1]);
    }
    (width..counts.len()).for_each(|pixel| counts[pixel] += counts[pixel - width]);
    counts
}

fn covered_runs(row: &[i32]) -> impl Iterator<Item = Range<i32>> {
    let mut end = 0;
    row.chunk_by(|a, b| (*a > 0) == (*b > 0)).filter_map(move |run| {
        let start = end;
        end += run.len() as i32;
        (run[0] > 0).then_some(start..end)
    })
}

/// A path over every pixel that a box covers, in a picture of this size.
pub(super) fn fill(boxes: &[Rectangle], (width, height): (u32, u32)) -> String {
    let visible = |x: &Rectangle| {
        let is_speck = x.sides().0.max(x.sides().1) <= THIN;
        x.grown_to(if is_speck && boxes.len() <= FEW { MARKER } else { THIN })
    };
    let boxes: Vec<_> = boxes.iter().map(visible).collect();
    let counts = coverage(&boxes, width as usize, height as usize);
    // A run that repeats in the next row goes on as one rectangle. No box covers the last row, so
    // all of them end.
    let (mut path, mut open) = (String::new(), BTreeMap::new());
    for (y, row) in (0..).zip(counts.chunks(width as usize)) {
        let runs = covered_runs(row).map(|run| (run.start, run.end));
        let going_on = runs.map(|run| (run, open.remove(&run).unwrap_or(y))).collect();
        for ((left, right), top) in std::mem::replace(&mut open, going_on) {
            path += &Rectangle { left, top, right, bottom: y }.path();
        }
    }
    path
}

/// A path around the largest boxes, which shows how the region was paved.
pub(super) fn outlines(boxes: &[Rectangle]) -> String {
    let thickness = |x: &Rectangle| x.sides().0.min(x.sides().1);
    let mut large: Vec<_> = boxes.iter().copied().filter(|x| thickness(x) >= OUTLINED).collect();
    large.order_by_key(|x| (Reverse(thickness(x)), *x));
    large.dedup();
    large.into_iter().take(OUTLINES).map(Rectangle::path).collect()
}
