//! Printed bounds, checked in exact rational arithmetic.

use icp::Interval;
use num_bigint::BigInt;
use num_rational::BigRational;

fn rational(text: &str) -> BigRational {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt = format!("{whole}{fraction}").parse().unwrap();
    let exponent = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
    let scale = BigInt::from(10).pow(exponent.unsigned_abs());
    if exponent < 0 { BigRational::new_raw(digits, scale) } else { (digits * scale).into() }
}

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

fn bounds(text: &str) -> (BigRational, BigRational) {
    let (inf, sup) = text.trim_matches(['[', ']']).split_once(", ").unwrap_or((text, text));
    (rational(inf), rational(sup))
}

/// The edges of the format, the neighbours of powers of ten, and seeded bit patterns.
fn floats() -> Vec<f64> {
    let mut floats = vec![0.0, 5e-324, 1.5e-323, f64::MIN_POSITIVE, f64::MAX, 0.99995, 9999.5];
    // The float with the longest decimal expansion.
    floats.push(f64::from_bits(0x001f_ffff_ffff_ffff));
    for exponent in (-323..=308).step_by(37).chain(-6..=23) {
        let power: f64 = format!("1e{exponent}").parse().unwrap();
        floats.extend([power.next_down(), power, power.next_up()]);
    }
    let mut bits = 1_u64;
    for _ in 0..60 {
        bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        floats.extend([f64::from_bits(bits), (bits >> 11) as f64 / 1e14]);
    }
    floats.into_iter().filter(|x| x.is_finite()).flat_map(|x| [x, -x]).collect()
}

#[test]
fn printed_bounds_enclose_the_interval_closely() {
    for inf in floats() {
        for sup in [inf, inf.next_up(), inf + inf.abs() * 1e-7, inf + 1.0, inf.abs()] {
            let x = Interval::new(inf, sup.min(f64::MAX));
            let ((low, high), inf, sup) = (bounds(&x.to_string()), exact(inf), exact(x.sup()));
            assert!(low <= inf && sup <= high, "{x} does not hold {x:?}");
            let slack = (&sup - &inf) / exact(9.0) + exact(x.mag()) / exact(1e16);
            assert!(inf - low <= slack && high - sup <= slack, "{x} is loose around {x:?}");
        }
    }
}

#[test]
fn fixed_decimals_are_the_nearest_outside() {
    for x in floats() {
        for decimals in [0, 3, 20] {
            let text = format!("{:.decimals$}", Interval::point(x));
            let ((low, high), step) = (bounds(&text), rational(&format!("1e-{decimals}")));
            let steps = exact(x) / &step;
            assert_eq!((low, high), (steps.floor() * &step, steps.ceil() * &step), "{x:e}");
        }
    }
}

#[test]
fn only_meaningful_digits_are_printed() {
    let cases = [
        (Interval::new(2_f64.sqrt(), 3_f64.sqrt()), "[1.414, 1.733]"),
        (Interval::new(1.234_561_234, 1.234_567_891), "[1.2345612, 1.2345679]"),
        (Interval::PI, "[3.1415926535897931, 3.1415926535897936]"),
        (Interval::new(0.001_234_56, 123_456.7), "[0.001234, 123457]"),
        (Interval::new(-0.999_99, 9.999_9), "[-1, 10]"),
        (Interval::point(43.0), "43"),
        (Interval::point(-0.0), "0"),
        (Interval::point(0.1), "[0.1, 0.10000000000000001]"),
        (Interval::new(-5e-324, 5e-324), "[-4.941e-324, 4.941e-324]"),
        (Interval::new(f64::MAX, f64::INFINITY), "[1.797e308, inf]"),
        (Interval::new(f64::MIN, f64::MAX), "[-1.798e308, 1.798e308]"),
        (Interval::ENTIRE, "[-inf, inf]"),
        (Interval::EMPTY, "[empty]"),
    ];
    for (x, text) in cases {
        assert_eq!(x.to_string(), text);
    }
}

#[test]
fn width_and_precision_combine() {
    let x = Interval::new(-0.001, 0.126);
    assert_eq!(format!("{x:16.2}"), "   [-0.01, 0.13]");
    assert_eq!(format!("{x:*<9.0}"), "[-1, 1]**");
    assert_eq!(format!("{:.1}", Interval::new(-0.02, -0.01)), "[-0.1, 0.0]");
}
