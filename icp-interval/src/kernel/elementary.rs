//! Enclosures of elementary functions at one point, as `(lower, upper)`.
//!
//! pxfm's errors are measured at half an ulp, and not proved. We assume less than one and step two
//! floats outward, since the floats just below a power of two are half an ulp apart.
//! At an infinite argument, or at the edge of a domain, each function gives its limit.

pub(crate) type Bounds = (f64, f64);

pub(crate) fn widen(nearest: f64) -> Bounds {
    (nearest.next_down().next_down(), nearest.next_up().next_up())
}

/// inari's enclosure, if it is the kernel and the function has a value there.
macro_rules! by_inari {
    ($method:ident($x:ident $(, $y:ident)?)) => {
        #[cfg(kernel = "inari")]
        {
            let point = |x| inari::Interval::try_from((x, x)).unwrap_or(inari::Interval::EMPTY);
            let value = point($x).$method($(point($y))?);
            if !value.is_empty() {
                return (value.inf(), value.sup());
            }
        }
    };
}

/// Each line gives the one argument at which the value is known to be a float.
macro_rules! enclose {
    ($($name:ident = $nearest:ident, $at:literal => $value:literal;)*) => {$(
        pub(crate) fn $name(x: f64) -> Bounds {
            by_inari!($name(x));
            if x == $at { ($value, $value) } else { widen(pxfm::$nearest(x)) }
        }
    )*};
}

enclose! {
    exp = f_exp, 0.0 => 1.0;
    ln = f_log, 1.0 => 0.0;
    sin = f_sin, 0.0 => 0.0;
    cos = f_cos, 0.0 => 1.0;
    tan = f_tan, 0.0 => 0.0;
    asin = f_asin, 0.0 => 0.0;
    acos = f_acos, 1.0 => 0.0;
    atan = f_atan, 0.0 => 0.0;
    sinh = f_sinh, 0.0 => 0.0;
    cosh = f_cosh, 0.0 => 1.0;
    tanh = f_tanh, 0.0 => 0.0;
    asinh = f_asinh, 0.0 => 0.0;
    acosh = f_acosh, 1.0 => 0.0;
    atanh = f_atanh, 0.0 => 0.0;
}

/// Two to a whole power, if that is a float.
fn power_of_two(n: f64) -> Option<f64> {
    let bits = match n as i32 {
        n @ -1022..=1023 => ((n + 1023) as u64) << 52,
        n @ -1074..=-1023 => 1 << (n + 1074),
        _ => return None,
    };
    (f64::from(n as i32) == n).then(|| f64::from_bits(bits))
}

pub(crate) fn exp2(x: f64) -> Bounds {
    by_inari!(exp2(x));
    power_of_two(x).map_or_else(|| widen(pxfm::f_exp2(x)), |power| (power, power))
}

pub(crate) fn log2(x: f64) -> Bounds {
    by_inari!(log2(x));
    let nearest = pxfm::f_log2(x);
    if power_of_two(nearest) == Some(x) { (nearest, nearest) } else { widen(nearest) }
}

pub(crate) fn log10(x: f64) -> Bounds {
    by_inari!(log10(x));
    let nearest = pxfm::f_log10(x);
    // These are the powers of ten that are floats.
    let n = nearest as u32;
    let is_exact = f64::from(n) == nearest && n <= 22 && 10_u128.pow(n) as f64 == x;
    if is_exact { (nearest, nearest) } else { widen(nearest) }
}

pub(crate) fn cbrt(x: f64) -> Bounds {
    if x == 0.0 { (0.0, 0.0) } else { widen(pxfm::f_cbrt(x)) }
}

pub(crate) fn hypot(x: f64, y: f64) -> Bounds {
    if x == 0.0 || y == 0.0 { ((x + y).abs(), (x + y).abs()) } else { widen(pxfm::f_hypot(x, y)) }
}

/// The angle of `(x, y)`. The sign of a zero `y` is ignored, so the negative axis is at +π.
pub(crate) fn atan2(y: f64, x: f64) -> Bounds {
    by_inari!(atan2(y, x));
    if y == 0.0 && x > 0.0 { (0.0, 0.0) } else { widen(pxfm::f_atan2(y + 0.0, x)) }
}

/// `x` to the `y`, for `x >= 0`.
///
/// pxfm documents no bound for this one, so ours rests on `against_mpfr.rs`. `exp(y * ln x)` would
/// rest on documented bounds, but it multiplies the error of `ln` by up to 709.
pub(crate) fn pow(x: f64, y: f64) -> Bounds {
    by_inari!(pow(x, y));
    if x == 1.0 || y == 0.0 {
        return (1.0, 1.0);
    }
    let nearest = pxfm::f_pow(x.abs(), y);
    if nearest == 0.0 && (x == 0.0 || x.is_infinite() || y.is_infinite()) {
        return (0.0, 0.0);
    }
    let (lower, upper) = widen(nearest);
    (lower.max(0.0), upper)
}
