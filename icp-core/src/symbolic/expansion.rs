//! Encloses a constraint by expanding it about the places where plain intervals fail: infinity, a
//! pole, a hole or a step, and the centre of a box on which its addends cancel.

use super::exponentials::{Exponentials, Scaled};
use super::logarithms::weigh_products;
use super::series::{HIGHEST_POWER, Logarithm, Scale, Series, WHOLE, real_power};
use crate::region::Refuted;
use crate::tuning::algebra::expansion::{
    CONE_WORK, CONES, DIVERGED, FAR, LONGEST, MINUTE, NEAR, NEAR_OVERFLOW, PIVOTS, REGISTER,
};
use icp_interval::{
    Binary, Interval, IntervalExt, Op, Operand, Register, Regularity, Unary, VAST, simplest,
};
use icp_program::{Instance, Program, RelationExt, Sort, over};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::sync::Arc;

/// A register, with the value about which it is expanded. An infinite one stands for either end.
pub(crate) type Anchor = (Register, f64);

/// Registers that are given as series in `t`.
pub(super) struct Chart<'a> {
    pub(super) given: Vec<(Register, Series)>,
    pub(super) scale: Scale<'a>,
}

/// The workspace in which constraints are expanded in series.
pub struct Expander {
    pub(super) instance: Arc<Instance>,
    pub(super) tape: Arc<Program>,
    parts: FxHashMap<usize, Arc<[Register]>>,
    /// Each register of the constraint at hand, on the whole box and on the last chart.
    on_box: Vec<Interval>,
    pub(super) on_chart: Vec<Interval>,
    /// The registers that depend on `t` on the last chart.
    moving: FxHashMap<Register, Arc<Exponentials>>,
    /// The operations on coefficients so far.
    pub work: u64,
}

/// What an expansion shows of a constraint on a box.
pub struct Enclosure {
    pub value: Interval,
    /// It fails if no point satisfies it, which a sign can show where `value` still reaches zero.
    pub possible: Result<(), Refuted>,
}

/// The simplest float in a bounded interval or near it.
pub(super) fn round_near(x: Interval) -> f64 {
    simplest(x + Interval::UNIT * x.span().max(NEAR * x.mag().max(1.0)).min(f64::MAX)).hi()
}

impl Expander {
    pub fn new(instance: &Arc<Instance>) -> Option<Self> {
        let tape = Arc::clone(instance.network.tape()?);
        let on_box = vec![Interval::ENTIRE; tape.cells];
        let (instance, on_chart) = (Arc::clone(instance), on_box.clone());
        let (parts, moving) = Default::default();
        Some(Self { instance, tape, parts, on_box, on_chart, moving, work: 0 })
    }

    /// Evaluates a constraint on `x`, and returns its registers.
    pub(super) fn sweep(&mut self, constraint: usize, x: &[Interval]) -> Arc<[Register]> {
        let tape = &self.tape;
        let find = || tape.ancestors(&[tape.constraints[constraint].cell]).into();
        let parts = Arc::clone(self.parts.entry(constraint).or_insert_with(find));
        self.sweep_registers(&parts, x);
        parts
    }

    /// Evaluates some registers on `x`. They are in ascending order, with all that they read.
    pub(super) fn sweep_registers(&mut self, parts: &[Register], x: &[Interval]) {
        let tape = &self.tape;
        for &register in parts {
            self.on_box[register] = match register.checked_sub(x.len()) {
                None => x[register],
                Some(parameter) if register < tape.first_node => self.instance.fixed()[parameter],
                Some(_) => tape.node(register).exact_value(&self.on_box),
            };
        }
        self.work += parts.len() as u64;
    }

    /// Whether some part of the constraint, however deep in a term, overflows all over `x`.
    pub fn overflows(&mut self, constraint: usize, x: &[Interval]) -> bool {
        let overflows = |value: Interval| value.mig() >= NEAR_OVERFLOW && !value.is_bounded();
        self.sweep(constraint, x).iter().any(|&register| overflows(self.on_box[register]))
    }

    /// Encloses a constraint on `x`. `main` is the variable that moves it most.
    pub fn enclose(&mut self, constraint: usize, x: &[Interval], main: usize) -> Enclosure {
        let parts = self.sweep(constraint, x);
        let anchors = if parts.len() <= LONGEST { self.anchors(&parts, main) } else { Vec::new() };
        self.enclose_about(constraint, &parts, anchors)
    }

    /// Fails if a constraint is nowhere satisfied on `x`, as a series about a round value of a variable
    /// shows. That variable must be bounded.
    pub(crate) fn check_about(
        &mut self,
        constraint: usize,
        x: &[Interval],
        variable: usize,
    ) -> Result<(), Refuted> {
        let parts = self.sweep(constraint, x);
        let anchors =
            Vec::from_iter((parts.len() <= LONGEST).then_some((variable, round_near(x[variable]))));
        self.enclose_about(constraint, &parts, anchors).possible
    }

    fn enclose_about(&mut self, row: usize, parts: &[Register], anchors: Vec<Anchor>) -> Enclosure {
        let logarithms = self.logarithms(parts.iter().copied());
        let mut ways =
            anchors.into_iter().flat_map(|own| logarithms.iter().map(move |&way| (own, way)));
        let possible = ways.all(|(anchor, logarithm)| self.tighten(row, parts, anchor, logarithm));
        let value = self.on_box[parts[parts.len() - 1]];
        Enclosure { value, possible: possible.then_some(()).ok_or(Refuted) }
    }

    /// The ways to enclose `ln t` that are worth trying on some registers.
    pub(super) fn logarithms(
        &self,
        mut registers: impl Iterator<Item = Register>,
    ) -> &'static [Logarithm] {
        use Unary::{Acosh, Asinh, Ln, Ln1p, Log2, Log10};
        let has_logarithm = registers.any(|register| match self.tape.op(register) {
            Op::Unary(own, _) => matches!(own, Ln | Log2 | Log10 | Ln1p | Asinh | Acosh),
            op => matches!(op, Op::Binary(Binary::Pow, ..)),
        });
        if has_logarithm { &[Logarithm::Large, Logarithm::Slow] } else { &[Logarithm::Large] }
    }

    /// Infinity, for those variables among some registers that are far out or span magnitudes, the
    /// largest first. All count as far out where a register overflows or underflows.
    pub(super) fn far_anchors(
        &self,
        parts: impl Iterator<Item = Register> + Clone,
        x: &[Interval],
    ) -> Vec<Anchor> {
        let out_of_range = parts.clone().map(|register| x[register]).any(|value| {
            (value.mig() > 0.0 && !value.is_bounded())
                || (!value.is_point() && value.mag() < MINUTE)
        });
        let variables = parts.take_while(|&register| register < self.tape.variables);
        let is_far = |x: Interval| {
            x.mig() > 0.0 && (x.mag() > 4.0 * x.mig() || x.mig() > FAR || out_of_range)
        };
        let mut far = Vec::from_iter(variables.filter(|&variable| is_far(x[variable])));
        far.order_by(|&a, &b| x[b].mag().total_cmp(&x[a].mag()));
        far.into_iter().take(PIVOTS).map(|variable| (variable, f64::INFINITY)).collect()
    }

    fn anchors(&self, parts: &[Register], main: usize) -> Vec<Anchor> {
        let values = &self.on_box;
        let unbounded = !values[parts[parts.len() - 1]].is_bounded();
        let mut anchors = Vec::new();
        let singular =
            parts.iter().filter(|&&at| self.tape.regularity(at, values) < Regularity::Lipschitz);
        for anchor in singular.flat_map(|&register| self.singularities(register)) {
            if anchors.len() < PIVOTS && !anchors.contains(&anchor) {
                anchors.push(anchor);
            }
        }
        if values[main].is_bounded() {
            // A hole that no register marks, as in `sin(x - 1) / ln(x)`, is most often at a round number.
            // So is a step.
            let is_round = unbounded || parts.iter().any(|&register| self.jump(register).is_some());
            let at = if is_round { simplest(values[main]).hi() } else { values[main].mid() };
            if !anchors.contains(&(main, at)) {
                anchors.push((main, at));
            }
            // Beside a hole, rounding swamps a series about any other place.
            let divides = |&at: &Register| {
                matches!(self.tape.op(at), Op::Divide(..) | Op::Unary(Unary::Recip, _))
            };
            let hole = round_near(values[main]);
            if hole.fract() == 0.0 && !anchors.contains(&(main, hole)) && parts.iter().any(divides)
            {
                anchors.push((main, hole));
            }
        }
        anchors.extend(self.far_anchors(parts.iter().copied(), values));
        anchors
    }

    /// The argument of a step function, and the one place on the box where that jumps.
    fn jump(&self, register: Register) -> Option<Anchor> {
        let Op::Unary(function, a) = self.tape.op(register) else { return None };
        let [first, last] = function.jumps(self.on_box[a])?;
        (first == last && self.on_box[a].is_bounded()).then_some((a, first))
    }

    /// Where to expand an operation that is singular on the box: at its jump, and at the zeros of the
    /// innermost sums and variables that make it singular.
    fn singularities(&self, singular: Register) -> Vec<Anchor> {
        let mut open = match self.tape.op(singular) {
            Op::Divide(_, a) | Op::Unary(_, a) | Op::Binary(Binary::Pow, a, _) => vec![a],
            _ => Vec::new(),
        };
        let (mut found, mut steps) = (Vec::from_iter(self.jump(singular)), 0..4 * PIVOTS);
        while let Some((register, _)) = open.pop().zip(steps.next()) {
            let value = self.on_box[register];
            match self.tape.op(register) {
                _ if !value.contains(0.0) => {}
                Op::Multiply(a, b) => open.extend([a, b]),
                Op::Divide(a, _) | Op::Negate(a) | Op::Power(a, _) => open.push(a),
                Op::Unary(Unary::Abs | Unary::Sqrt, a) => open.push(a),
                _ => found.extend(value.is_bounded().then_some((register, 0.0))),
            }
        }
        found
    }

    /// The charts about an anchor, which cover the values `x` of its register.
    pub(super) fn charts(
        (pivot, at): Anchor,
        x: Interval,
        logarithm: Logarithm,
        work: &Cell<u64>,
    ) -> Vec<Chart<'_>> {
        let near = Scale { work, t: Interval::between(0.0, 1.0), logarithm };
        let chart = |series, t| Chart { given: vec![(pivot, series)], scale: Scale { t, ..near } };
        if at.is_infinite() {
            let size = x.mig().min(1.0);
            let t = (size / x.abs()).intersection(near.t);
            return vec![chart(Series::monomial(-WHOLE, size.copysign(x.hi()).into()), t)];
        }
        let offsets = x - at;
        let side = |end: f64| {
            // Products of a power of two are exact, and so can cancel. A minute one would underflow.
            let size = Some(end.abs().log2().ceil().exp2())
                .filter(|size| (MINUTE..f64::MAX).contains(size));
            let size = size.unwrap_or(1.0).max(end.abs());
            let t = over(Interval::new(offsets.mig(), end.abs()), size.into()).intersection(near.t);
            let slope = Series::monomial(WHOLE, size.copysign(end).into());
            chart(near.add(&Series::constant(at.into()), &slope), t)
        };
        if offsets.mig() > 0.0 {
            return vec![side(offsets.mag().copysign(offsets.hi()))];
        }
        // The anchor is a chart of its own, since `t` is never zero.
        let sides = [offsets.lo(), offsets.hi()].into_iter().filter(|&end| end != 0.0).map(side);
        sides.chain([chart(Series::constant(at.into()), near.t)]).collect()
    }

    /// Narrows every register to its hull over the charts about an anchor, which cover the box.
    /// Returns whether any of them leaves room for a solution.
    fn tighten(&mut self, row: usize, parts: &[Register], anchor: Anchor, way: Logarithm) -> bool {
        let (mut hull, mut possible) = (vec![Interval::EMPTY; parts.len()], false);
        for chart in Self::charts(anchor, self.on_box[anchor.0], way, &Cell::new(0)) {
            if let Some(admits) = self.expand(row, parts, &chart) {
                possible |= admits;
                let registers = hull.iter_mut().zip(parts);
                registers.for_each(|(hull, &at)| *hull = hull.hull(self.on_chart[at]));
            }
        }
        parts.iter().zip(hull).for_each(|(&register, hull)| self.on_box[register] = hull);
        possible
    }

    /// A register on the last chart.
    pub(super) fn series_of(&self, register: Register) -> Arc<Exponentials> {
        let constant = || Arc::new(Series::constant(self.on_chart[register]).into());
        self.moving.get(&register).cloned().unwrap_or_else(constant)
    }

    /// Fills in `on_chart`, and returns whether the constraint may hold somewhere on the chart.
    /// `None` if it is defined nowhere there.
    pub(super) fn expand(
        &mut self,
        row: usize,
        parts: &[Register],
        chart: &Chart<'_>,
    ) -> Option<bool> {
        let scale = chart.scale;
        self.moving.clear();
        for &register in parts {
            let (op, given) =
                (self.tape.op(register), chart.given.iter().find(|(at, _)| *at == register));
            self.on_chart[register] = self.on_box[register];
            if given.is_none() && !op.operands().any(|operand| self.moving.contains_key(&operand)) {
                continue;
            }
            let mut plain = self.on_box[register];
            if register >= self.tape.first_node {
                plain = self.tape.node(register).exact_value(&self.on_chart).intersection(plain);
            }
            let series = match given {
                Some((_, series)) => Some(series.clone().into()),
                None => self.apply(scale, op),
            };
            // A series that has diverged says less than the plain value.
            let with_range = |series: Exponentials| {
                let bare = scale.plain(&scale.flat(scale.dominant(&series)));
                let range = scale.range(&bare);
                let useful = match bare.leading_power() {
                    _ if !series.is_series() => series.grows(scale),
                    0 => range.span() <= DIVERGED * plain.span() || bare.len() == 1,
                    power => power.abs() <= HIGHEST_POWER,
                };
                useful.then_some((series, range))
            };
            let (series, range) = series
                .and_then(with_range)
                .unwrap_or_else(|| (Series::constant(plain).into(), plain));
            self.on_chart[register] = plain.intersection(range);
            if self.on_chart[register].is_empty() {
                return None;
            }
            self.work += REGISTER + scale.work.take();
            self.moving.insert(register, series.into());
        }
        let (root, relation) =
            (parts[parts.len() - 1], self.instance.network.constraints[row].relation);
        let sign = scale.head(&scale.plain(&scale.dominant(&self.series_of(root)).series));
        Some(relation.admits(self.on_chart[root]) && relation.admits(sign))
    }

    /// An exponent as a count of the parts in which series have their powers, if it is one exactly.
    fn in_parts(&self, exponent: Register) -> Option<i64> {
        let parts = (self.on_chart[exponent].mid() * WHOLE as f64).round() as i32;
        let is_spelt_so = || {
            let Op::Constant(Operand::Table(number)) = self.tape.op(exponent) else { return None };
            let (top, bottom) = self.tape.reals().nth(number)?.split_once('/')?;
            let (top, bottom) = (top.parse::<i32>().ok()?, bottom.parse::<i32>().ok()?);
            Some(i64::from(top) * WHOLE == i64::from(parts) * i64::from(bottom))
        };
        let value = real_power(parts.into());
        ((value.is_point() && value == self.on_chart[exponent]) || is_spelt_so()?)
            .then_some(parts.into())
    }

    /// One operation on the registers of the chart at hand.
    pub(super) fn apply(&self, scale: Scale<'_>, op: Op) -> Option<Exponentials> {
        let raw = |operand: Register| self.series_of(operand);
        let of = |operand: Register| scale.plain(&scale.flat(scale.dominant(&raw(operand))));
        let constant = |value: Interval| Exponentials::from(Series::constant(value));
        let times = |s: &Series, factor: Interval| scale.mul(s, &Series::constant(factor));
        let exp =
            |s: &Series| scale.scaled(Some(scale.plain(s).into()), Series::constant(Interval::ONE));
        let ln = |sum: &Exponentials| {
            let Scaled { growth, series } = scale.dominant(sum);
            scale.add(&growth.unwrap_or_default(), &scale.ln(&scale.plain(&series)))
        };
        // `power` raises a series to the `exponent`.
        let raise =
            |sum: &Exponentials, exponent: Interval, power: &dyn Fn(&Series) -> Option<Series>| {
                let Scaled { growth, series } = scale.dominant(sum);
                let growth = growth.map(|own| times(&own, exponent).into());
                scale.scaled(growth, power(&scale.plain(&series))?)
            };
        let root = |sum: &Exponentials, degree: i64| {
            let exponent = real_power(WHOLE / degree);
            raise(sum, exponent, &|s| scale.pow(s, exponent, Some(WHOLE / degree)))
        };
        let whole_power = |a: Register, n: u32| {
            raise(&raw(a), f64::from(n).into(), &|s| Some(scale.whole_power(s, n)))
        };
        let recip = |a: Register| raise(&raw(a), -Interval::ONE, &|s| Some(scale.recip(s)));
        let sign = |a: Register| scale.head(&of(a));
        // An odd function, from its values where the operand is not negative.
        let odd =
            |a: Register, positive: &dyn Fn(&Exponentials) -> Option<Exponentials>| match sign(a) {
                sign if sign.lo() >= 0.0 => positive(&raw(a)),
                sign => (sign.hi() <= 0.0)
                    .then(|| positive(&raw(a).negated()))?
                    .map(|own| own.negated()),
            };
        // `ln(u + √(u² + shift))`, which is an inverse hyperbolic function.
        let area = |a: Register, u: &Exponentials, shift: f64| {
            let square = scale.sum(&whole_power(a, 2)?, &constant(shift.into()));
            Some(ln(&scale.sum(u, &root(&square, 2)?)).into())
        };
        let (per_ln, half) = (|base: f64| Interval::point(base).ln().recip(), Interval::point(0.5));
        let is_large = |a: Register| of(a).leading_power() < 0;
        match op {
            Op::Add(a, b) => Some(scale.sum(&raw(a), &raw(b))),
            Op::Subtract(a, b) => Some(scale.sum(&raw(a), &raw(b).negated())),
            Op::Negate(a) => Some(raw(a).negated()),
            Op::Multiply(a, b) => scale.product(&raw(a), &raw(b)),
            Op::Divide(a, b) => scale.product(&raw(a), &recip(b)?),
            Op::Power(a, exponent) => whole_power(a, exponent),
            Op::Unary(Unary::Recip, a) => recip(a),
            Op::Unary(Unary::Sqrt, a) => root(&raw(a), 2),
            Op::Unary(Unary::Cbrt, a) => odd(a, &|positive| root(positive, 3)),
            Op::Unary(Unary::Ln, a) => Some(ln(&raw(a)).into()),
            Op::Unary(Unary::Log2, a) => Some(times(&ln(&raw(a)), per_ln(2.0)).into()),
            Op::Unary(Unary::Log10, a) => Some(times(&ln(&raw(a)), per_ln(10.0)).into()),
            Op::Unary(Unary::Ln1p, a) => {
                Some(ln(&scale.sum(&raw(a), &constant(Interval::ONE))).into())
            }
            Op::Unary(Unary::ExpM1, a) => Some(scale.sum(&exp(&of(a))?, &constant(-Interval::ONE))),
            Op::Unary(Unary::Exp2, a) => exp(&times(&of(a), Interval::point(2.0).ln())),
            Op::Unary(Unary::Exp, a) if is_large(a) => exp(&of(a)),
            Op::Unary(function @ (Unary::Cosh | Unary::Sinh), a) if is_large(a) => {
                let (rising, falling) = (exp(&of(a))?, exp(&of(a).negated())?);
                let falling = if function == Unary::Cosh { falling } else { falling.negated() };
                scale.product(&scale.sum(&rising, &falling), &constant(half))
            }
            Op::Unary(Unary::Asinh, a) if is_large(a) => odd(a, &|positive| area(a, positive, 1.0)),
            Op::Unary(Unary::Acosh, a) if is_large(a) => area(a, &raw(a), -1.0),
            Op::Unary(Unary::Abs, a) if self.on_chart[a].lo() >= 0.0 => {
                Some(Exponentials::clone(&raw(a)))
            }
            Op::Unary(Unary::Abs, a) if self.on_chart[a].hi() <= 0.0 => Some(raw(a).negated()),
            Op::Unary(function, a) if function.is_step() => {
                scale.step(function, &of(a), self.on_chart[a]).map(Exponentials::from)
            }
            Op::Unary(function, a) => {
                scale.compose(function, &of(a), self.on_chart[a]).map(Exponentials::from)
            }
            Op::Binary(Binary::Hypot, a, b) => {
                root(&scale.sum(&whole_power(a, 2)?, &whole_power(b, 2)?), 2)
            }
            // A base of zero has a power but no logarithm.
            Op::Binary(Binary::Pow, a, b) if of(b).len() > 1 || of(b).leading_power() != 0 => {
                (sign(a).lo() > 0.0).then(|| exp(&scale.mul(&of(b), &ln(&raw(a)))))?
            }
            Op::Binary(Binary::Pow, a, b) => raise(&raw(a), self.on_chart[b], &|s| {
                scale.pow(s, self.on_chart[b], self.in_parts(b))
            }),
            _ => None,
        }
    }

    /// Fails if the constraints together rule out a box that reaches far out.
    pub fn check_vast(&mut self, x: &[Interval]) -> Result<(), Refuted> {
        if self.refutes_directions(x) {
            return Err(Refuted);
        }
        weigh_products(&self.instance, &mut x.to_vec(), 0.0).ok_or(Refuted)
    }

    /// Whether the leading terms rule out a box that is vast in several variables at once.
    ///
    /// At each of its points one of them is the largest in size, and the others are multiples of
    /// that one by ratios in [−1, 1]. The ratios are bisected until a constraint fails on each cone.
    fn refutes_directions(&mut self, x: &[Interval]) -> bool {
        let vast = Vec::from_iter((0..x.len()).filter(|&variable| x[variable].mag() > VAST));
        let least = vast.iter().map(|&variable| x[variable].mig()).fold(0.0, f64::max);
        if !(2..=PIVOTS).contains(&vast.len()) || least < 1.0 || self.tape.cells > LONGEST {
            return false;
        }
        let last = self.work + CONE_WORK;
        let mut directions = vast.iter().flat_map(|&largest| [(largest, 1.0), (largest, -1.0)]);
        directions.all(|(largest, sign)| {
            let size = (x[largest] * sign).intersection((least..).into());
            let t = size.recip().intersection(Interval::between(0.0, 1.0));
            let ratio = |&variable: &usize| match variable == largest {
                true => Interval::point(sign),
                false => (x[variable] * t).intersection(Interval::UNIT),
            };
            let ratios: Vec<Interval> = vast.iter().map(ratio).collect();
            let scale = Scale { work: &Cell::new(0), t, logarithm: Logarithm::Slow };
            ratios.iter().any(|x| x.is_empty()) || self.refutes_cones(x, &vast, ratios, last, scale)
        })
    }

    fn refutes_cones(
        &mut self,
        x: &[Interval],
        vast: &[usize],
        ratios: Vec<Interval>,
        last: u64,
        scale: Scale<'_>,
    ) -> bool {
        let (mut cones, constraints) = (vec![ratios], self.instance.network.constraints.len());
        for _ in 0..CONES {
            let Some(mut cone) = cones.pop() else { return true };
            let given =
                vast.iter().zip(&cone).map(|(&at, &ratio)| (at, Series::monomial(-WHOLE, ratio)));
            let chart = Chart { given: given.collect(), scale };
            let fails = |constraint| {
                self.work <= last && {
                    let parts = self.sweep(constraint, x);
                    self.expand(constraint, &parts, &chart) != Some(true)
                }
            };
            if (0..constraints).any(fails) {
                continue;
            }
            let wider = |&a: &usize, &b: &usize| cone[a].span().total_cmp(&cone[b].span());
            let widest = (0..cone.len()).max_by(wider).unwrap_or(0);
            let (ratio, mut other) = (cone[widest], cone.clone());
            other[widest] = Interval::between(ratio.lo(), ratio.mid());
            cone[widest] = Interval::between(ratio.mid(), ratio.hi());
            cones.extend([other, cone]);
        }
        cones.is_empty()
    }
}
