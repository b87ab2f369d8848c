//! The rows that hold the graph of one operation over the bounds of its operands.

use super::{Outer, Row, SLOTS, at_least, at_most};
use crate::bound::convexity::{Curve, curve};
use crate::region::clamp;
use icp_interval::{Binary, Interval, IntervalExt, MAX_INPUTS, Op, Regularity, VAST};
use icp_program::Node;

impl Outer {
    /// The rows of a cell, each in a slot that means the same on any box.
    pub(super) fn envelope(&self, cell: usize) -> [Option<Row>; SLOTS] {
        let (one, none) = (Interval::ONE, [const { None }; SLOTS]);
        let &[op] = self.network.node(cell).ops() else { return none };
        if op.operands().all(|operand| self.bounds()[operand].is_point()) {
            return none;
        }
        let beyond = |operand, range| self.row(&[(cell, one), (operand, -one)], range);
        match (op, curve(&self.network, op, self.bounds())) {
            (Op::Binary(function @ (Binary::Max | Binary::Min), a, b), _) => {
                let range =
                    Interval::NON_NEGATIVE * if function == Binary::Max { one } else { -one };
                [self.band(cell, op), beyond(a, range), beyond(b, range), None]
            }
            (_, Some(curve)) => {
                let x = self.bounds()[curve.operand];
                // Any points will do. These have tangents on both sides of a kink at zero.
                let [lo, hi] = [x.lo().max(-VAST), x.hi().min(VAST)];
                let lo = if lo > -VAST { lo } else { hi.min(0.0) * 2.0 - 1.0 };
                let hi = if hi < VAST { hi } else { lo.max(0.0) * 2.0 + 1.0 };
                let [first, second, third] =
                    [lo, 0.5 * (lo + hi), hi].map(|at| self.support(cell, &curve, at));
                [self.chord(cell, &curve), first, second, third]
            }
            (Op::Multiply(a, b), _) => self.mccormick(cell, a, b),
            (Op::Divide(a, b), _) => self.mccormick(a, cell, b),
            _ => [self.band(cell, op), None, None, None],
        }
    }

    /// At each corner `(p, q)` of the box, `(a − p)(b − q)` has one sign all over it.
    fn mccormick(&self, product: usize, a: usize, b: usize) -> [Option<Row>; SLOTS] {
        let [x, y] = [a, b].map(|cell| [self.bounds()[cell].lo(), self.bounds()[cell].hi()]);
        [(0, 0), (1, 1), (0, 1), (1, 0)].map(|(i, j)| {
            let [p, q] = [x[i], y[j]].map(|end| (end.abs() <= VAST).then(|| Interval::point(end)));
            let (p, q) = p.zip(q)?;
            let range = if i == j { at_least(-(p * q)) } else { at_most(-(p * q)) };
            self.row(&[(product, Interval::ONE), (a, -q), (b, -p)], range)
        })
    }

    /// The row that holds an operation between two parallel planes, by affine arithmetic.
    fn band(&self, cell: usize, op: Op) -> Option<Row> {
        op.operands().all(|operand| self.bounds()[operand].mag() <= VAST).then_some(())?;
        let form = self.network.node(cell).enclose(self.bounds());
        let mut range = Interval::point(form.centre) + Interval::UNIT * form.error;
        let mut terms = vec![(cell, Interval::ONE)];
        for (operand, slope) in op.operands().zip(form.slopes).filter(|own| own.1 != 0.0) {
            let x = self.bounds()[operand];
            let slope = Interval::point(slope) / x.rad();
            range -= slope * x.mid();
            terms.push((operand, -slope));
        }
        self.row(&terms, range).filter(|_| terms.len() > 1 && form.error.is_finite())
    }

    /// The value of a cell's curve at a point, and its slope if it has one.
    fn on_curve(&self, cell: usize, curve: &Curve, at: f64) -> (Interval, Option<Interval>) {
        let (op, mut partials) = (self.network.op(cell), [Interval::ZERO; MAX_INPUTS]);
        let constant = op.operands().find(|&own| own != curve.operand).unwrap_or(cell);
        let node = Node::Op(op.map(|own| usize::from(own != curve.operand)));
        let inputs = [at.into(), self.bounds()[constant]];
        let value = node.differentiate(&inputs, &mut partials);
        let slot = op.operands().position(|own| own == curve.operand);
        let slot = slot.filter(|_| node.regularity(&inputs) >= Regularity::Lipschitz);
        (value, slot.map(|slot| partials[slot]))
    }

    /// The slope of the line through two points of a curve, and the curve's values at those.
    fn secant(
        &self,
        cell: usize,
        curve: &Curve,
        ends: [f64; 2],
    ) -> Option<(Interval, [Interval; 2])> {
        let [first, second] = ends.map(|at| self.on_curve(cell, curve, at).0);
        (first.is_bounded() && second.is_bounded()).then_some(())?;
        Some(((second - first) / (Interval::point(ends[1]) - ends[0]), [first, second]))
    }

    /// A convex curve lies below its chord, and a concave one above.
    fn chord(&self, cell: usize, curve: &Curve) -> Option<Row> {
        let x = Some(self.bounds()[curve.operand]).filter(|x| x.mag() <= VAST)?;
        let (slope, [first, last]) = self.secant(cell, curve, [x.lo(), x.hi()])?;
        let slope = Interval::point(slope.mid());
        let offset = (first - slope * x.lo()).hull(last - slope * x.hi());
        let range = if curve.curvature.convex { at_most(offset) } else { at_least(offset) };
        self.row(&[(cell, Interval::ONE), (curve.operand, -slope)], range)
    }

    /// The slope and the offset of a line that supports a curve near a point. It is the tangent, or for a whole
    /// operand the secant through two neighbours, which passes on the wrong side only between them.
    pub(super) fn line(&self, cell: usize, curve: &Curve, at: f64) -> Option<(Interval, Interval)> {
        let x = self.bounds()[curve.operand];
        let at = Some(clamp(at, x)).filter(|at| at.abs() <= VAST)?;
        let below = at.floor().min(x.hi().floor() - 1.0);
        if self.propagation.whole[curve.operand] && below >= x.lo() {
            let (slope, [first, _]) = self.secant(cell, curve, [below, below + 1.0])?;
            return Some((slope, first - slope * below));
        }
        let (value, slope) = self.on_curve(cell, curve, at);
        Some((slope?, value - slope? * at)).filter(|own| own.1.is_bounded())
    }

    /// The row which says that a curve lies beyond its supporting [`line`](Self::line) near a point.
    pub(super) fn support(&self, cell: usize, curve: &Curve, at: f64) -> Option<Row> {
        let (slope, offset) = self.line(cell, curve, at)?;
        self.row(&[(cell, Interval::ONE), (curve.operand, -slope)], curve.beyond(offset))
    }
}
