//! Holds the forms and the bound against values at sampled points.

use super::form::Form;
use super::*;
use crate::bound::tests::{Dice, assert_keeps, blocks, region_of};

/// Each model is a function of `a`, `b`, `c` and the abscissa `i`. Between them they have every rule for a form.
const MODELS: [&str; 20] = [
    "a * exp(-b * i) + c",
    "a * (1 - exp(-b * i / 8))",
    "a * exp(-b * i) + exp(c * i / 4)",
    "a * i^b",
    "(a + i) * b / (1 + c * i)",
    "a * i / (b + i)",
    "(a + c * i^2) / (3 + b * i)",
    "a * exp(-(i - 4 * b)^2 / c^2)",
    "a * sin(b * i) + c * cos(b * i)",
    "a * sin(b * i / 4 + c)",
    "a * (b + i)^(-1 / c)",
    "a / (1 + exp(b - c * i))",
    "a * ln(b + i) + sqrt(c + i)",
    "a * tanh(b * i + c) + atan(c / i)",
    "a * abs(b * i - c) + floor(b)",
    "a * max(i / 4 - b, c) + hypot(b, i)",
    "a * (b - i / 8)^3 + (c + i / 9)^4",
    "a + b * i + c * i^2",
    "a * b / i + atan2(c, b + i)",
    "0.1 * a * erf(b / i) + 1 / (c - i - 0.3) + 1 / (c + i)",
];

const OBJECTIVES: [&str; 4] = ["SUM", "SUM / 3 - 7", "2 * sqrt(SUM / 5 + 1) + 1", "ln(SUM)"];

/// A fit whose data are the model at a planted point, with some noise.
fn planted(model: &str, dice: &mut Dice) -> (String, [f64; 3]) {
    let point = [(); 3].map(|()| (1.0 + (15.0 * dice.share()).round()) / 8.0);
    let (rows, noise) = (dice.pick(&[5, 9, 40]), dice.pick(&[1e-4, 0.1, 2.0]));
    let (weight, [a, b, c]) = (dice.pick(&["1", "i / 3"]), point);
    let square = format!("(f(a, b, c, i) - f({a}, {b}, {c}, i) - {noise} * sin(i^2))^2 * {weight}");
    let objective =
        dice.pick(&OBJECTIVES).replace("SUM", &format!("sum(i in 1..={rows}, {square})"));
    let variables = if model.contains('c') {
        "var a in ..; var b in ..; var c in ..;"
    } else {
        "var a in ..; var b in ..; const c = 1;"
    };
    (format!("{variables} fn f(a, b, c, i) {{ {model} }} minimize {objective};"), point)
}

#[test]
fn a_form_holds_its_cell_at_each_point_of_the_box() {
    let (dice, mut sloped) = (&mut Dice(1), 0);
    for model in MODELS {
        let fit = Fit::of(&blocks(&planted(model, dice).0)[0]).expect(model);
        let program = &fit.program;
        for _ in 0..40 {
            let point = Vec::from_iter((0..program.variables).map(|_| 6.0 * dice.share() - 2.0));
            let mut forms = vec![Form::flat(Interval::ENTIRE, form::NONE); program.variables];
            let offset = |(k, &v): (usize, &usize)| {
                forms[v] = Form::variable(k, dice.around(point[v]));
                (Interval::point(point[v]) - forms[v].centre)
                    .mul_rev(forms[v].slopes[k].into(), Interval::UNIT)
            };
            let offsets = Vec::from_iter(fit.nonlinear.iter().enumerate().map(offset));
            let offsets = Vec::from_iter(
                offsets.iter().map(|&own| if own.is_empty() { Interval::UNIT } else { own }),
            );
            let values = program.values(&Vec::from_iter(point.iter().map(|&at| at.into())), &[]);
            for (cell, value) in values.into_iter().enumerate().skip(program.variables) {
                let form = Form::of(program.node(cell), |input| &forms[input]);
                let holds = form.range.meets(value) && form.over(&offsets).meets(value);
                assert!(holds || value.is_empty(), "{model} at {point:?}, cell {cell}");
                sloped += usize::from(form.slopes != form::NONE);
                forms.push(form);
            }
        }
    }
    assert!(sloped > 10_000, "{sloped}");
}

/// The best values of the linear variables, for these of the others.
fn best_linear(squares: &mut Squares, point: &[f64]) -> Vec<f64> {
    let mut point = point.to_vec();
    squares.project(1.0, &mut point);
    point
}

#[test]
fn the_bound_keeps_each_point_that_is_not_above_the_cut() {
    let (dice, mut tight) = (&mut Dice(2), 0);
    for model in MODELS.iter().cycle().take(3 * MODELS.len()) {
        let (text, planted) = planted(model, dice);
        let block = &blocks(&text)[0];
        let mut squares = Squares::new(block).expect(model);
        for _ in 0..60 {
            let distance = dice.pick(&[0.0, 1e-3, 0.3, 3.0, 30.0]);
            let near =
                planted[..block.level()].iter().map(|at| at + distance * (dice.share() - 0.5));
            let mut point = Vec::from_iter(near);
            if dice.share() < 0.8 {
                point = best_linear(&mut squares, &point);
            }
            squares.series_budget.earn(CREDIT);
            tight += usize::from(assert_keeps(block, &point, dice, &mut |region| {
                squares.contract(region).map(drop)
            }));
        }
    }
    assert!(tight > 500, "{tight}");
}

#[test]
fn series_bound_a_fit_toward_infinity_and_where_its_column_vanishes() {
    // In the limit the first two fit one row exactly, and the last two are straight lines.
    let cases = [
        ("a * exp(-k * i)", 50.0..f64::INFINITY, 4.0 + 16.0),
        ("a * exp(-k * i)", f64::NEG_INFINITY..-50.0, 1.0 + 4.0),
        ("a * (1 - exp(-k * i))", -1e-5..1e-5, 21.0 - 17.0 * 17.0 / 14.0),
        ("a * i / (k + i)", 1e6..f64::INFINITY, 21.0 - 17.0 * 17.0 / 14.0),
    ];
    for (model, k, limit) in cases {
        let text =
            format!("var a in ..; var k in ..; minimize sum(i in 1..=3, ({model} - 2^(i - 1))^2);");
        let block = &blocks(&text)[0];
        let x = [Interval::ENTIRE, Interval::new(k.start, k.end), Interval::new(0.0, 100.0)];
        let mut region = region_of(block, x);
        Squares::new(block).unwrap().contract(&mut region).unwrap();
        let least = region.intervals()[2].lo();
        assert!(0.99 * limit < least && least <= limit, "{model}: {least} for {limit}");
    }
}

#[test]
fn series_free_the_constant_that_they_take_from_a_column() {
    // Toward either infinity, the exponential fits the row at one end, and `c` is of no help with the rest.
    let text = "var a in ..; var k in ..; var c in -1..=0; const Y = [9, 1, 1, 9];
                minimize sum(i in 0..4, (a * exp(-k * (i + 1)) + c - Y[i])^2);";
    let block = &blocks(text)[0];
    for k in [Interval::new(50.0, f64::INFINITY), Interval::new(f64::NEG_INFINITY, -50.0)] {
        let x = [Interval::ENTIRE, k, block.outer[2], Interval::new(0.0, 83.0)];
        let mut region = region_of(block, x);
        assert!(Squares::new(block).unwrap().contract(&mut region).is_ok(), "{k:?}");
    }
}

#[test]
fn only_a_sum_of_squares_with_positive_weights_is_a_fit() {
    let linear = |objective: &str| {
        let text =
            format!("var a in -9..=9; var b in -9..=9; var n: int in 0..=5; minimize {objective};");
        Fit::of(&blocks(&text)[0]).map(|fit| fit.linear)
    };
    let sum = "sum(i in 1..=5, (a * exp(b * i) + n - i)^2)";
    assert_eq!(linear(sum), Some(vec![0]));
    assert_eq!(linear("sum(i in 1..=5, (a * i + b - n * i^2 - 1)^2)"), Some(vec![0, 1]));
    assert_eq!(linear("sum(i in 1..=5, (a * i + a * b - n * i^2 - 1)^2)"), Some(vec![0]));
    for rest in ["- (a - b)^2", "+ a", "+ a^3", "+ sqrt(a^2 + b^2)"] {
        assert_eq!(linear(&format!("{sum} {rest}")), None, "{rest}");
    }
}

#[test]
fn forms_that_share_slots_and_outlast_boxes_are_those_of_the_box_at_hand() {
    let dice = &mut Dice(3);
    for model in MODELS {
        let fit = Fit::of(&blocks(&planted(model, dice).0)[0]).expect(model);
        let (program, mut rows) = (&fit.program, Rows::new(Arc::new(Plan::new(&fit))));
        let mut x = vec![Interval::new(1.0, 1.1); program.variables];
        for _ in 0..20 {
            let from = 1.0 + dice.share();
            x[dice.pick(&[0, 1, 2])] = Interval::new(from, from + 0.1);
            rows.begin(&fit, &x);
            while rows.share() < 1.0 && rows.extend(&fit).is_ok() && dice.share() < 0.8 {}
            let mut forms = vec![Form::flat(Interval::ENTIRE, form::NONE); program.variables];
            fit.nonlinear.iter().enumerate().for_each(|(k, &v)| forms[v] = Form::variable(k, x[v]));
            for cell in program.first_node..program.cells {
                forms.push(Form::of(program.node(cell), |input| &forms[input]));
            }
            for row in rows.all() {
                let is_it = |cells: &[icp_interval::tables::Constraint]| {
                    row.entries().chain([row.scale()]).zip(cells).all(|(kept, own)| {
                        let fresh = &forms[own.cell];
                        kept.range.meets(fresh.range) && *kept.slopes == fresh.slopes
                    })
                };
                assert!(program.constraints.chunks(rows.columns + 1).any(is_it), "{model}");
            }
        }
    }
}

#[test]
fn a_sum_that_is_taken_in_parts_is_judged_as_a_whole() {
    let rows = 2 * crate::tuning::fit::ADDENDS_AT_ONCE;
    let fit = |objective: &str| {
        let sum = format!("sum(i in 1..={rows}, (a * i + b - 1)^2)");
        let text =
            format!("var a in ..; var b in ..; minimize {};", objective.replace("SUM", &sum));
        Fit::of(&blocks(&text)[0])
    };
    for objective in ["sqrt(SUM + exp(b)^2 + 7) + 1", "sqrt(exp(b)^2 + 7 + SUM) + 1"] {
        let fit = fit(objective).unwrap();
        assert_eq!((&fit.linear[..], &fit.nonlinear[..]), (&[0][..], &[1][..]));
        assert_eq!(fit.program.constraints.len(), 3 * (rows + 1));
        let value = fit.objective(9.0.into());
        assert!(value.contains(5.0) && value.wid() < 1e-14, "{value:?}");
    }
    for objective in ["SUM + sqrt(a^2 + b^2)", "sqrt(a^2 + b^2) + SUM", "b^3 + SUM"] {
        assert!(fit(objective).is_none(), "{objective}");
    }
}
