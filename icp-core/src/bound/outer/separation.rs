//! Finds rows that cut off a point of the polyhedron which is off the graph of some operation.

use super::probing::Probed;
use super::{Outer, Row, at_least, at_most};
use crate::bound::convexity::{self, Form, curve};
use crate::region::clamp;
use crate::tuning::outer::{INSETS, LEAST_VIOLATION};
use icp_interval::{Interval, IntervalExt, MAX_INPUTS, Regularity};
use icp_program::Node;

impl Outer {
    /// Fills in the cells that have no column, at a point that has a float for each cell.
    pub fn complete(&self, point: &mut [f64]) {
        for (cell, sum) in self.inlined.iter().enumerate() {
            let Some(sum) = sum else { continue };
            let terms = sum.addends.iter().map(|&(column, by)| by.hi() * point[column as usize]);
            point[cell] = sum.constant.mid() + terms.sum::<f64>();
        }
    }

    /// How far each operation's column lies above the operation's value, at a complete point. It lists those
    /// for which that is more than rounding.
    pub fn errors(&self, point: &[f64]) -> Vec<(usize, f64)> {
        let nodes = (self.network.first_varying..).zip(self.network.varying());
        let inside = Vec::from_iter(point.iter().zip(self.bounds()).map(|(&at, &x)| clamp(at, x)));
        let error = |(cell, node): (usize, &Node)| {
            let value = node.differentiate(&inside, &mut [0.0; MAX_INPUTS]);
            let error = if value.is_nan() { f64::INFINITY } else { point[cell] - value };
            (error.abs() > LEAST_VIOLATION * point[cell].abs()).then_some((cell, error))
        };
        nodes.filter(|(_, node)| matches!(node, Node::Op(_))).filter_map(error).collect()
    }

    /// Adds cuts that a complete point breaks, from probing and for the cells of these `errors`. Returns
    /// how many.
    pub fn separate(&mut self, point: &[f64], errors: &[(usize, f64)]) -> usize {
        let (before, network) = (self.rows.len(), std::sync::Arc::clone(&self.network));
        let Probed { rows, switches } = &*self.probed;
        let implied = rows.iter().filter(|row| is_broken(row, point)).cloned();
        let perspectives = switches.iter().filter_map(|switch| self.perspective(switch, point));
        let planes = self.cones.iter().filter_map(|&cone| self.cone_cut(cone, point));
        let cuts = Vec::from_iter(
            implied.chain(perspectives.chain(planes).filter(|cut| is_broken(cut, point))),
        );
        self.work += (rows.len() + 16 * switches.len() + 4 * self.cones.len()) as u64;
        cuts.into_iter().for_each(|cut| self.add_cut(cut));
        let mut forms = None;
        for &(cell, error) in errors {
            let own = curve(&network, network.op(cell), self.bounds());
            let own = own.filter(|own| own.curvature.convex == (error < 0.0));
            let cut = INSETS.into_iter().find_map(|inset| {
                match &own {
                    Some(own) => self.support(cell, own, self.inset(point, own.operand, inset)),
                    None => {
                        let find =
                            || convexity::of(&network, &network.values(self.flat.intervals(), &[]));
                        let form = forms.get_or_insert_with(find)[cell];
                        self.tangent(cell, form, error, (point, inset))
                    }
                }
                .filter(|cut| is_broken(cut, point))
            });
            cut.into_iter().for_each(|cut| self.add_cut(cut));
        }
        self.work += network.cost * if forms.is_some() { 4 } else { 1 };
        self.rows.len() - before
    }

    /// A cell's value, moved this share of the way into its interval. A slope may be infinite at the end.
    fn inset(&self, point: &[f64], cell: usize, share: f64) -> f64 {
        let x = self.bounds()[cell];
        let room = share * x.span().min(point[cell].abs().max(1.0));
        point[cell].max(x.lo() + room).min(x.hi() - room)
    }

    /// The tangent plane of a cell in the variables, if its form has one on the side of the `error`.
    fn tangent(&self, cell: usize, form: Form, error: f64, at: (&[f64], f64)) -> Option<Row> {
        let is_plain = if error < 0.0 { form.curvature.convex } else { form.curvature.concave };
        (is_plain || (error > 0.0 && form.degree.is_finite())).then_some(())?;
        let (value, slopes) = self.gradient(cell, at)?;
        let (mut own, mut value, mut rate) = (Interval::ONE, value, Interval::ONE);
        if !is_plain {
            // The cell's root is concave in the variables, and lies above its chord in the cell.
            let x = self.bounds()[cell].intersection(Interval::NON_NEGATIVE);
            (x.is_bounded() && value.lo() > 0.0).then_some(())?;
            let power = Interval::point(form.degree).recip();
            let [root, lo, hi] = [value, x.lo().into(), x.hi().into()].map(|own| own.pow(power));
            own = Interval::point(((hi - lo) / (Interval::point(x.hi()) - x.lo())).mid());
            rate = root * power / value;
            value = root - (lo - own * x.lo()).hull(hi - own * x.hi());
        }
        let mut terms = vec![(cell, own)];
        for (variable, slope, at) in slopes {
            terms.push((variable, -(rate * slope)));
            value -= rate * slope * at;
        }
        self.row(&terms, if error < 0.0 { at_least(value) } else { at_most(value) })
    }

    /// A cell's value near a point, with each variable that it reads, its slope in that, and that one's value.
    /// `None` unless it has slopes there.
    fn gradient(&self, root: usize, (point, inset): (&[f64], f64)) -> Option<(Interval, Gradient)> {
        let network = &*self.network;
        let cells = network.ancestors(&[root]);
        let (mut values, mut slopes) =
            (vec![Interval::ZERO; root + 1], vec![Interval::ZERO; root + 1]);
        for &cell in &cells {
            values[cell] = match cell {
                _ if cell < network.variables => Interval::point(self.inset(point, cell, inset))
                    .intersection(self.bounds()[cell]),
                _ if network.regularity(cell, &values) < Regularity::Lipschitz => return None,
                _ => network.node(cell).value(&values),
            };
            values[cell].is_bounded().then_some(())?;
        }
        slopes[root] = Interval::ONE;
        for &cell in cells.iter().rev().take_while(|&&cell| cell >= network.first_varying) {
            let (node, slope, mut partials) =
                (network.node(cell), slopes[cell], [Interval::ZERO; MAX_INPUTS]);
            node.differentiate(&values, &mut partials);
            node.chain(&partials, |_| Some(slope), |input, share| slopes[input] += share);
        }
        let variables = cells.into_iter().take_while(|&cell| cell < network.variables);
        Some((values[root], variables.map(|own| (own, slopes[own], values[own])).collect()))
    }
}

type Gradient = Vec<(usize, Interval, Interval)>;

/// Whether a point misses a row by more than a small share of its terms.
fn is_broken(row: &Row, point: &[f64]) -> bool {
    let activity = row.activity(point);
    let miss = (row.range.lo() - activity).max(activity - row.range.hi());
    let terms = row.entries.iter().map(|&(column, entry)| (entry.hi() * point[column]).abs());
    miss > 0.0 && miss > LEAST_VIOLATION * terms.fold(0.0, f64::max)
}
