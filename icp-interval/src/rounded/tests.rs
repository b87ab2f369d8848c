//! The bounds against exact rationals, on `f64` and on the lanes of each backend.

use super::{Real, Rounded};
use crate::samples::{Samples, cases, exact};
use crate::{Backend, Interval, Job, Lanes, Reals};
use num_rational::BigRational;
use num_traits::Signed;

/// An expression, whose leaves are floats.
#[derive(Debug)]
enum Tree {
    Float(f64),
    Quotient(f64, f64),
    PowerOfSum(f64, f64, u32),
    Abs(Box<Tree>),
    Add(Box<[Tree; 2]>),
    Subtract(Box<[Tree; 2]>),
    Multiply(Box<[Tree; 2]>),
    /// The first float plus the product of each pair.
    Dot(f64, Vec<[Tree; 2]>),
}

impl Tree {
    fn any(samples: &mut Samples, depth: u32) -> Self {
        let (a, b, kind) = (samples.float(), samples.float(), samples.0.u8(..7));
        let mut pair = || [(); 2].map(|()| Self::any(samples, depth - 1));
        match kind {
            0 if b != 0.0 => Self::Quotient(a, b),
            1 if depth == 0 => Self::PowerOfSum(a, b, samples.0.u32(1..4)),
            _ if depth == 0 => Self::Float(a),
            1 => Self::Abs(Box::new(Self::any(samples, depth - 1))),
            2 => Self::Add(Box::new(pair())),
            3 => Self::Subtract(Box::new(pair())),
            4 => Self::Dot(a, vec![pair()]),
            _ => Self::Multiply(Box::new(pair())),
        }
    }

    fn rounded<R: Real>(&self) -> Rounded<R> {
        match self {
            Self::Float(a) => Rounded::exact(R::all(*a)),
            Self::Quotient(a, b) => Rounded::nearest(R::all(*a) / R::all(*b)),
            Self::PowerOfSum(a, b, n) => Rounded::power(R::all(*a) + R::all(*b), *n),
            Self::Abs(a) => (-a.rounded()).abs(),
            Self::Add(pair) => pair[0].rounded() + pair[1].rounded(),
            Self::Subtract(pair) => pair[0].rounded() - pair[1].rounded(),
            Self::Multiply(pair) => pair[0].rounded() * pair[1].rounded(),
            Self::Dot(first, pairs) => {
                let first = Rounded::exact(R::all(*first));
                pairs.iter().fold(first, |sum, [a, b]| a.rounded().mul_add(b.rounded(), sum))
            }
        }
    }

    fn exact(&self) -> BigRational {
        match self {
            Self::Float(a) => exact(*a),
            Self::Quotient(a, b) => exact(*a) / exact(*b),
            Self::PowerOfSum(a, b, n) => (exact(*a) + exact(*b)).pow(*n as i32),
            Self::Abs(a) => a.exact().abs(),
            Self::Add(pair) => pair[0].exact() + pair[1].exact(),
            Self::Subtract(pair) => pair[0].exact() - pair[1].exact(),
            Self::Multiply(pair) => pair[0].exact() * pair[1].exact(),
            Self::Dot(first, pairs) => {
                pairs.iter().fold(exact(*first), |sum, [a, b]| sum + a.exact() * b.exact())
            }
        }
    }

    /// The lower and upper bound from `lower` and `upper`, and then from `bounds` about zero.
    fn bounds<R: Real>(&self) -> [R; 4] {
        let (x, zero) = (self.rounded::<R>(), Rounded::exact(R::all(0.0)));
        let [below, above] = zero.bounds(x.abs());
        [x.lower(), x.upper(), below, above]
    }

    /// Checks every kind of float, and returns the width of the enclosure on `f64`.
    fn check(&self) -> f64 {
        let (truth, scalar) = (self.exact(), self.bounds::<f64>());
        let lanes = Backend::available().map(|backend| backend.run(self));
        for [lower, upper, below, above] in lanes.chain([scalar]) {
            // A bound that is NaN claims nothing.
            let claims = [(-lower, -&truth), (upper, truth.clone())];
            for (bound, x) in claims.into_iter().chain([-below, above].map(|b| (b, truth.abs()))) {
                let holds =
                    if bound.is_finite() { x <= exact(bound) } else { bound != -f64::INFINITY };
                assert!(holds, "{self:?} is beyond {bound}");
            }
        }
        scalar[1] - scalar[0]
    }
}

impl Job for &Tree {
    type Output = [f64; 4];

    fn run<L: Lanes>(self) -> [f64; 4] {
        self.bounds::<Reals<L>>().map(|bound| bound.store()[0])
    }
}

fn product(a: Tree, b: f64) -> Tree {
    Tree::Multiply(Box::new([a, Tree::Float(b)]))
}

#[test]
fn any_expression_is_within_its_bounds() {
    let mut samples = Samples::new();
    let widths = (0..cases(1000)).map(|round| Tree::any(&mut samples, round as u32 % 3).check());
    assert!(widths.filter(|width| width.is_finite()).count() > cases(500));
}

/// Every step rounds by almost half a unit in the same direction, which is half of what the bound
/// allows. So it fails if a kind of operation goes uncounted.
#[test]
fn the_worst_case_uses_half_of_the_bound() {
    let (steps, small) = (64, 0.499 * f64::EPSILON);
    let chain = |first: f64, step: &dyn Fn(Tree) -> Tree| {
        (0..steps).fold(Tree::Float(first), |tree, _| step(tree))
    };
    let pairs = (0..steps).map(|_| [Tree::Float(small), Tree::Float(1.0)]);
    // Each product of these has 4080 / 2¹³ of a unit in the last place to round off.
    let (near_one, factor) = (1.0 + 0.5_f64.powi(13), 1.0 + 4080.0 * 0.5_f64.powi(52));
    for tree in [
        chain(1.0, &|sum| Tree::Add(Box::new([Tree::Float(small), sum]))),
        chain(1.0, &|sum| Tree::Subtract(Box::new([sum, Tree::Float(-small)]))),
        chain(near_one, &|tree| product(tree, factor)),
        Tree::Dot(1.0, pairs.collect()),
        Tree::PowerOfSum(1.0, small, steps),
    ] {
        let error = (tree.exact() - exact(tree.rounded::<f64>().value())).abs();
        assert!(exact(0.5 * tree.check()) < exact(2.2) * error, "{tree:?}");
    }
}

#[test]
fn an_underflow_is_covered_even_if_it_is_scaled_up() {
    let lost = || product(Tree::Float(1e-200), 1e-200);
    assert!(lost().check() < 1e-300);
    assert!(product(lost(), 1e300).check() < 1e-20);
    assert!(Tree::Dot(0.0, vec![[Tree::Float(1e300), lost()]]).check() < 1e-20);
}

#[test]
fn an_overflow_leaves_no_finite_bound() {
    let huge = || product(Tree::Float(1e200), 1e200);
    for tree in [product(huge(), 1e-200), Tree::Subtract(Box::new([huge(), huge()]))] {
        assert!(!tree.check().is_finite());
    }
}

/// The caller combines the forms in plain floats: each constant and each coefficient.
#[test]
fn a_combination_of_forms_stays_within_the_room_left_for_it() {
    let (terms, small) = (64, 0.499 * f64::EPSILON);
    let rows = Vec::from_iter((0..terms).map(|row| if row == 0 { 1.0 } else { small }));
    let error = rows.iter().map(|&x| exact(x)).sum::<BigRational>() - exact(rows.iter().sum());
    let forms = rows.iter().map(|&coefficient| Rounded::form(0.0, coefficient));
    let room: f64 = forms.clone().map(|form| form.after(terms).error()).sum();
    let total = forms.reduce(|sum, form| sum + form).unwrap();
    let positive = Rounded::positive(rows.iter().sum::<f64>(), terms);
    for bound in [room, total.error(), positive.error(), Rounded::exact(0.0).beside(total).error()]
    {
        assert!(error <= exact(bound) && exact(bound) < exact(2.2) * &error, "{bound}");
    }
}

struct Ball(Interval);

impl Job for Ball {
    type Output = [f64; 2];

    fn run<L: Lanes>(self) -> [f64; 2] {
        Reals::ball(L::constant(self.0)).map(|part| part.store()[0])
    }
}

#[test]
fn a_ball_of_lanes_holds_its_interval() {
    let mut samples = Samples::new();
    for x in (0..cases(500)).map(|_| samples.interval()).filter(|x| x.mag() < 1e300) {
        for [mid, radius] in Backend::available().map(|backend| backend.run(Ball(x))) {
            let reach = [x.inf(), x.sup()].map(|end| (exact(end) - exact(mid)).abs());
            assert!(reach.iter().all(|reach| *reach <= exact(radius)), "{x:?}");
        }
    }
}
