//! More systems of the kinds in `cases.rs`, so that the kind is what holds and not the case.

use crate::known::{Known, case};

const ROOT_2: &str = "1.41421356237309504880168872421";

case! { both_tails_overflow {
    var x in ..;
    x^4 - x^2 * (x + 2) == 0;
} => Known::roots(&["-1", "0", "2"]).unique(2).spare(2) }

case! { exponential_tails {
    var x in ..;
    exp(x) - exp(2*x) == 0;
} => Known::roots(&["0"]).unique(1).spare(2) }

case! { a_tail_that_underflows {
    var x in ..;
    x * exp(-x^2) == 0;
} => Known::roots(&["0"]).unique(1).spare(2) }

// AVX2 widens every sum, and so cannot rule out the tail where `tanh` is within a float of 1.
case! { a_limit_that_is_never_reached {
    var x in ..;
    tanh(x) == 1;
} => Known::roots(&[]).spare(1) }

case! { a_quotient_that_tends_to_its_target {
    var x in 0..;
    x / (x + 1) == 1;
} => Known::roots(&[]).spare(1) }

case! { logarithms_that_draw_together {
    var x in 0..;
    ln(x + 1) == ln(x);
} => Known::roots(&[]).spare(1) }

case! { a_root_and_an_asymptote {
    var x in ..;
    sqrt(x^2 + 9) == abs(x) + 1;
} => Known::roots(&["-4", "4"]).unique(2).spare(2) }

#[cfg(feature = "load")]
crate::known::loaded_case! { an_asymptote_alone {
    var x in ..;
    sqrt(x^2 + 1) == x;
} => Known::roots(&[]).spare(1) }

case! { two_variables_creep {
    var x in -1e6..=1e6;
    var y in -1e6..=1e6;
    x == y + 1e-9;
    y == x;
} => Known::roots(&[]) }

case! { two_unbounded_variables_creep {
    var x in ..;
    var y in ..;
    x == y + 10;
    y == x;
} => Known::roots(&[]) }

case! { a_cycle_of_inequalities_creeps {
    var x[3] in ..;
    x[0] >= x[1] + 1;
    2 * x[1] >= 2 * x[2];
    x[2] >= x[0];
} => Known::roots(&[]) }

case! { a_cycle_of_inequalities_that_just_closes {
    var x in ..;
    var y in ..;
    x >= y + 1;
    y >= x - 1;
    x + y == 3;
} => Known::roots(&["2 1"]).spare(2) }

case! { an_unbounded_linear_system {
    var x[3] in ..;
    x[0] + x[1] + x[2] == 6;
    x[0] - x[1] + 2*x[2] == 5;
    2*x[0] + x[1] - x[2] == 1;
} => Known::roots(&["1 2 3"]).unique(1) }

case! { an_unbounded_plane {
    var x in ..;
    var y in ..;
    x^2 + y^2 == 25;
    x * y == 12;
} => Known::roots(&["-4 -3", "-3 -4", "3 4", "4 3"]).unique(4) }

case! { an_unbounded_hyperbola {
    var x in ..;
    var y in ..;
    x^2 - y^2 == 3;
    x == 2 * y;
} => Known::roots(&["-2 -1", "2 1"]).unique(2).spare(2) }

case! { an_expanded_quintuple_root {
    var x in -3..=7;
    x^5 - 5*x^4 + 10*x^3 - 10*x^2 + 5*x - 1 == 0;
} => Known::roots(&["1"]).width(1e-2) }

case! { a_double_root_that_is_no_float {
    var x in 0..=3;
    x^4 - 4*x^2 + 4 == 0;
} => Known::roots(&[ROOT_2]) }

case! { circles_that_touch {
    var x in -5..=5;
    var y in -5..=5;
    x^2 + y^2 == 1;
    (x - 1.2)^2 + (y - 1.6)^2 == 1;
} => Known::roots(&["0.6 0.8"]) }

case! { a_triple_root_in_the_plane {
    var x in -2..=3;
    var y in -2..=3;
    y == sin(x);
    y == x;
} => Known::roots(&["0 0"]).width(1e-4) }

case! { a_jump_is_no_root {
    var y in -1..=1;
    atan2(y, -1) == 0;
} => Known::roots(&[]) }

case! { a_pole_is_no_root {
    var x in -1..=1;
    1/x + 1/(x - 0.5) == 0;
} => Known::roots(&["0.25"]).unique(1) }

case! { roots_far_below_the_precision {
    var x in 0..=1e-9;
    var y in 0..=1e-9;
    x * y == 2e-30;
    x^2 + y^2 == 1e-28 + 4e-32;
    x >= y;
} => Known::roots(&["1e-14 2e-16"]).unique(1) }

case! { roots_far_above_the_precision {
    var x in 1..=1e30;
    x^2 - 3e20*x + 2e40 == 0;
} => Known::roots(&["1e20", "2e20"]).unique(2).width(1e7) }

case! { close_roots {
    var x in 0..=2;
    (x - 1) * (x - 1.000001) == 0;
} => Known::roots(&["1", "1.000001"]).unique(2) }

case! { a_strict_inequality_at_the_root {
    var x in -2..=2;
    x * (x - 1) == 0;
    x > 0;
} => Known::roots(&["1"]).unique(1) }

case! { an_edge_root_in_one_variable_of_two {
    var x in 0..=3;
    var y in 0..=3;
    x^2 + y^2 == 2;
    y * (x + 1) == 0;
} => Known::roots(&[&format!("{ROOT_2} 0")]).unique(1) }

case! { a_root_just_outside_the_domain {
    var x in 0..=1.41421356237309504;
    x^2 == 2;
} => Known::roots(&[]).spare(1) }

case! { a_false_constant_constraint {
    var x in 0..=1;
    2 * x == 1;
    1/3 == 0.333333;
} => Known::roots(&[]) }

case! { a_sum_of_squares {
    var x in -3..=4;
    var y in -3..=4;
    (x - 0.1)^2 + (x - y)^2 == 0;
} => Known::roots(&["0.1 0.1"]) }
