//! Encloses a constraint by expanding it about the places where plain intervals fail: infinity, a
//! pole, a hole or a step, and the centre of a box on which its addends cancel.

use super::logarithms::weigh_products;
use super::series::{HIGHEST_POWER, Logarithm, Scale, Series, WHOLE};
use crate::region::Refuted;
use crate::tuning::algebra::expansion::{
    CONE_WORK, CONES, DIVERGED, LONGEST, NEAR_OVERFLOW, PIVOTS, REGISTER,
};
use icp_interval::{
    Binary, Interval, IntervalExt, Op, Register, Regularity, Unary, VAST, simplest,
};
use icp_program::{Instance, Program, RelationExt, Sort};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

/// A register, with the value about which it is expanded. An infinite one stands for either end.
type Anchor = (Register, f64);

/// Registers that are given as series in `t`.
struct Chart<'a> {
    given: Vec<(Register, Series)>,
    scale: Scale<'a>,
}

/// The workspace in which constraints are expanded in series.
pub struct Expander {
    instance: Arc<Instance>,
    tape: Arc<Program>,
    parts: FxHashMap<usize, Arc<[Register]>>,
    /// Each register of the constraint at hand, on the whole box and on the last chart.
    on_box: Vec<Interval>,
    on_chart: Vec<Interval>,
    /// The operations on coefficients so far.
    pub work: u64,
}

/// What an expansion shows of a constraint on a box.
pub struct Enclosure {
    pub value: Interval,
    /// It fails if no point satisfies it, which a sign can show where `value` still reaches zero.
    pub possible: Result<(), Refuted>,
}

impl Expander {
    pub fn new(instance: &Arc<Instance>) -> Option<Self> {
        let tape = Arc::clone(instance.network.tape()?);
        let on_box = vec![Interval::ENTIRE; tape.cells];
        let (instance, on_chart) = (Arc::clone(instance), on_box.clone());
        Some(Self { instance, tape, parts: FxHashMap::default(), on_box, on_chart, work: 0 })
    }

    /// Evaluates a constraint on `x`, and returns its registers.
    fn sweep(&mut self, constraint: usize, x: &[Interval]) -> Arc<[Register]> {
        let tape = &self.tape;
        let find = || tape.ancestors(&[tape.constraints[constraint].cell]).into();
        let parts = Arc::clone(self.parts.entry(constraint).or_insert_with(find));
        for &register in parts.iter() {
            self.on_box[register] = match register.checked_sub(x.len()) {
                None => x[register],
                Some(parameter) if register < tape.first_node => self.instance.fixed()[parameter],
                Some(_) => tape.node(register).exact_value(&self.on_box),
            };
        }
        self.work += parts.len() as u64;
        parts
    }

    /// Whether some part of the constraint, however deep in a term, overflows all over `x`.
    pub fn overflows(&mut self, constraint: usize, x: &[Interval]) -> bool {
        let overflows = |value: Interval| value.mig() >= NEAR_OVERFLOW && !value.is_bounded();
        self.sweep(constraint, x).iter().any(|&register| overflows(self.on_box[register]))
    }

    /// Encloses a constraint on `x`. `main` is the variable that moves it most.
    pub fn enclose(&mut self, constraint: usize, x: &[Interval], main: usize) -> Enclosure {
        let parts = self.sweep(constraint, x);
        let root = parts[parts.len() - 1];
        let has_logarithm = parts.iter().any(|&register| match self.tape.op(register) {
            Op::Unary(own, _) => {
                matches!(own, Unary::Ln | Unary::Log2 | Unary::Log10 | Unary::Ln1p)
            }
            op => matches!(op, Op::Binary(Binary::Pow, ..)),
        });
        let mut possible = true;
        let anchors = if parts.len() <= LONGEST { self.anchors(&parts, main) } else { Vec::new() };
        for anchor in anchors {
            for logarithm in [Logarithm::Large, Logarithm::Slow] {
                if possible && (logarithm == Logarithm::Large || has_logarithm) {
                    possible = self.tighten(constraint, &parts, anchor, logarithm);
                }
            }
        }
        Enclosure { value: self.on_box[root], possible: possible.then_some(()).ok_or(Refuted) }
    }

    fn anchors(&self, parts: &[Register], main: usize) -> Vec<Anchor> {
        let (values, variables) = (&self.on_box, self.instance.network.variables);
        let unbounded = !values[parts[parts.len() - 1]].is_bounded();
        let out_of_range = parts.iter().map(|&register| values[register]).any(|value| {
            !value.is_bounded() || (!value.is_point() && value.mag() < f64::MIN_POSITIVE)
        });
        let own = parts.iter().copied().take_while(|&register| register < variables);
        let is_far = |x: Interval| x.mag() > 4.0 * x.mig() || (out_of_range && x.mig() > VAST);
        let mut far = Vec::from_iter(own.filter(|&v| values[v].mig() > 0.0 && is_far(values[v])));
        far.order_by(|&a, &b| values[b].mag().total_cmp(&values[a].mag()));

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
        }
        anchors.extend(far.into_iter().take(PIVOTS).map(|variable| (variable, f64::INFINITY)));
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

    /// Narrows every register to its hull over the charts about an anchor, which cover the box.
    /// Returns whether any of them leaves room for a solution.
    fn tighten(
        &mut self,
        constraint: usize,
        parts: &[Register],
        (pivot, at): Anchor,
        logarithm: Logarithm,
    ) -> bool {
        let x = self.on_box[pivot];
        let work = &Cell::new(0);
        let near = Scale { work, t: Interval::between(0.0, 1.0), logarithm };
        let pieces = if at.is_infinite() {
            let size = x.mig().min(1.0);
            let t = (size / x.abs()).intersection(near.t);
            vec![(Series::monomial(-WHOLE, size.copysign(x.hi()).into()), Scale { t, ..near })]
        } else {
            // The anchor is a piece of its own, since `t` is never zero.
            let (offsets, anchor) = (x - at, Series::constant(at.into()));
            let sides = [offsets.lo(), offsets.hi()].into_iter().filter(|&end| end != 0.0);
            let line = |end: f64| near.add(&anchor, &Series::monomial(WHOLE, end.into()));
            sides.chain([0.0]).map(|end| (line(end), near)).collect()
        };
        let (mut hull, mut possible) = (vec![Interval::EMPTY; parts.len()], false);
        for (series, scale) in pieces {
            let chart = Chart { given: vec![(pivot, series)], scale };
            if let Some(admits) = self.expand(constraint, parts, &chart) {
                possible |= admits;
                let registers = hull.iter_mut().zip(parts);
                registers.for_each(|(hull, &at)| *hull = hull.hull(self.on_chart[at]));
            }
        }
        parts.iter().zip(hull).for_each(|(&register, hull)| self.on_box[register] = hull);
        possible
    }

    /// Fills in `on_chart`, and returns whether the constraint may hold somewhere on the chart.
    /// `None` if it is defined nowhere there.
    fn expand(&mut self, constraint: usize, parts: &[Register], chart: &Chart<'_>) -> Option<bool> {
        let (network, scale) = (&self.instance.network, chart.scale);
        // Only the registers that depend on `t`.
        let mut moving: FxHashMap<Register, Rc<Series>> = FxHashMap::default();
        for &register in parts {
            let given = chart.given.iter().find(|(at, _)| *at == register);
            let operands = Vec::from_iter(self.tape.op(register).operands());
            self.on_chart[register] = self.on_box[register];
            if given.is_none() && !operands.iter().any(|operand| moving.contains_key(operand)) {
                continue;
            }
            let mut plain = self.on_box[register];
            if register >= self.tape.first_node {
                plain = self.tape.node(register).exact_value(&self.on_chart).intersection(plain);
            }
            let constant = |operand: Register| Series::constant(self.on_chart[operand]).into();
            let of = |at: Register| moving.get(&at).cloned().unwrap_or_else(|| constant(at));
            let series = match given {
                Some((_, series)) => Some(series.clone()),
                None => self.apply(scale, self.tape.op(register), &of),
            };
            // A series that has diverged says less than the plain value.
            let with_range = |series: Series| {
                let bare = scale.plain(&series);
                let range = scale.range(&bare);
                let useful = match bare.leading_power() {
                    0 => range.span() <= DIVERGED * plain.span() || bare.len() == 1,
                    power => power.abs() <= HIGHEST_POWER,
                };
                useful.then_some((series, range))
            };
            let (series, range) =
                series.and_then(with_range).unwrap_or_else(|| (Series::constant(plain), plain));
            self.on_chart[register] = plain.intersection(range);
            if self.on_chart[register].is_empty() {
                return None;
            }
            self.work += REGISTER + scale.work.take();
            moving.insert(register, series.into());
        }
        let (root, relation) = (parts[parts.len() - 1], network.constraints[constraint].relation);
        let head = moving.get(&root).map(|series| scale.head(&scale.plain(series)));
        let sign = head.unwrap_or(self.on_chart[root]);
        Some(relation.admits(self.on_chart[root]) && relation.admits(sign))
    }

    fn apply(&self, scale: Scale, op: Op, raw: &dyn Fn(Register) -> Rc<Series>) -> Option<Series> {
        let of = |operand: Register| scale.plain(&raw(operand));
        let exp = |s: &Series| {
            let s = scale.plain(s);
            scale.compose(Unary::Exp, &s, scale.range(&s)).or_else(|| scale.exp_of_large(&s))
        };
        let times = |s: &Series, factor: Interval| scale.mul(s, &Series::constant(factor));
        let one = || Series::constant(Interval::ONE);
        let (ln, half) = (|base: f64| Interval::point(base).ln(), Interval::point(0.5));
        match op {
            Op::Add(a, b) => Some(scale.add(&raw(a), &raw(b))),
            Op::Subtract(a, b) => Some(scale.add(&raw(a), &raw(b).negated())),
            Op::Negate(a) => Some(raw(a).negated()),
            Op::Multiply(a, b) => Some(scale.mul(&raw(a), &raw(b))),
            Op::Divide(a, b) => Some(scale.mul(&raw(a), &scale.recip(&of(b)))),
            Op::Power(a, exponent) => Some(scale.whole_power(&of(a), exponent)),
            Op::Unary(Unary::Recip, a) => Some(scale.recip(&of(a))),
            Op::Unary(Unary::Sqrt, a) => scale.pow(&of(a), half),
            Op::Unary(Unary::Ln, a) => Some(scale.ln(&of(a))),
            Op::Unary(Unary::Log2, a) => Some(times(&scale.ln(&of(a)), ln(2.0).recip())),
            Op::Unary(Unary::Log10, a) => Some(times(&scale.ln(&of(a)), ln(10.0).recip())),
            Op::Unary(Unary::Ln1p, a) => Some(scale.ln(&scale.add(&of(a), &one()))),
            Op::Unary(Unary::ExpM1, a) => Some(scale.add(&exp(&of(a))?, &one().negated())),
            Op::Unary(Unary::Exp2, a) => exp(&times(&of(a), ln(2.0))),
            Op::Unary(Unary::Exp, a) if of(a).leading_power() < 0 => exp(&of(a)),
            Op::Unary(Unary::Abs, a) if self.on_chart[a].lo() >= 0.0 => Some(of(a)),
            Op::Unary(Unary::Abs, a) if self.on_chart[a].hi() <= 0.0 => Some(of(a).negated()),
            Op::Unary(function, a) if function.is_step() => {
                scale.step(function, &of(a), self.on_chart[a])
            }
            Op::Unary(function, a) => scale.compose(function, &of(a), self.on_chart[a]),
            Op::Binary(Binary::Hypot, a, b) => {
                let [a, b] = [a, b].map(|side| scale.whole_power(&of(side), 2));
                scale.pow(&scale.add(&a, &b), half)
            }
            // A base of zero has a power but no logarithm.
            Op::Binary(Binary::Pow, a, b) if of(b).len() > 1 || of(b).leading_power() != 0 => {
                (scale.head(&of(a)).lo() > 0.0)
                    .then(|| exp(&scale.mul(&of(b), &scale.ln(&of(a)))))?
            }
            Op::Binary(Binary::Pow, a, b) => scale.pow(&of(a), self.on_chart[b]),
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
