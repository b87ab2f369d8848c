//! Second-order cones that tie products together, where no envelope of one alone can.

use super::products::{cells_of_products, products};
use super::{Outer, Row, at_most};
use icp_interval::{Interval, IntervalExt, Op, Unary};
use icp_program::Program;
use rustc_hash::FxHashMap;

/// Some cells that are tied by `hypot(p, q) = |r|`.
#[derive(Clone, Copy)]
pub(super) enum Cone {
    /// The cells `a²`, `b²` and `a·b`, with `p = 2ab`, `q = a² − b²` and `r = a² + b²`.
    Minor([usize; 3]),
    /// The cells `r·cos(t)`, `r·sin(t)` and `r`.
    Polar([usize; 3]),
}

/// Lists the cones whose three cells are all in a flat program.
pub(super) fn find(flat: &Program) -> Vec<Cone> {
    let known = cells_of_products(flat);
    let angle = |cell: usize, function: Unary| match flat.varying_op(cell) {
        Some(Op::Unary(own, angle)) if own == function => Some(angle),
        _ => None,
    };
    let sines = FxHashMap::from_iter(
        (0..flat.cells).filter_map(|cell| Some((angle(cell, Unary::Sin)?, cell))),
    );
    let mut cones = Vec::new();
    for ([a, b], cell) in products(flat).filter(|([a, b], _)| a != b) {
        let squares = known.get(&[a, a]).zip(known.get(&[b, b]));
        cones.extend(squares.map(|(&first, &second)| Cone::Minor([first, second, cell])));
        for [radius, cosine] in [[a, b], [b, a]] {
            let other =
                angle(cosine, Unary::Cos).and_then(|own| known.get(&[radius, *sines.get(&own)?]));
            cones.extend(other.map(|&other| Cone::Polar([cell, other, radius])));
        }
    }
    cones
}

impl Outer {
    /// The plane that touches a cone in the direction of a point, if that is outside. By Cauchy and Schwarz,
    /// `α·p + β·q <= hypot(α, β)·|r|`.
    pub(super) fn cone_cut(&self, cone: Cone, point: &[f64]) -> Option<Row> {
        let (p, q, r) = match cone {
            Cone::Minor([a, b, ab]) => (2.0 * point[ab], point[a] - point[b], point[a] + point[b]),
            Cone::Polar([x, y, radius]) => (point[x], point[y], point[radius].abs()),
        };
        let length = Some(p.hypot(q)).filter(|&length| length > r && length.is_normal())?;
        let [alpha, beta] = [p, q].map(|own| Interval::point(own / length));
        let norm = alpha.hypot(beta);
        let terms = match cone {
            Cone::Minor([a, b, ab]) => [(ab, alpha * 2.0), (a, beta - norm), (b, -beta - norm)],
            Cone::Polar([x, y, r]) if self.bounds()[r].lo() >= 0.0 => {
                [(x, alpha), (y, beta), (r, -norm)]
            }
            Cone::Polar([x, y, r]) if self.bounds()[r].hi() <= 0.0 => {
                [(x, alpha), (y, beta), (r, norm)]
            }
            Cone::Polar(_) => return None,
        };
        self.row(&terms, at_most(Interval::ZERO))
    }
}
