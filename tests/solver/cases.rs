//! Small systems of the kinds that break interval solvers. The roots are model-computed, in closed
//! form or with mpmath at 60 digits.

use crate::known::{Known, case};

// The slope of `tan` is positive on both sides of a pole, which would fool Newton.
case! { tangent_poles {
    var x in -1..=10;
    tan(x) == 0;
} => Known::roots(&[
    "0.0", "3.14159265358979323846264338328", "6.28318530717958647692528676656",
    "9.42477796076937971538793014984",
]).unique(4) }

// Rounding noise surrounds a triple root.
case! { flat_triple_root {
    var x in -10..=11;
    sin(x) == x;
} => Known::roots(&["0.0"]).spare(2).width(0.0001) }

// The curve touches zero, twice at the edge of the domain.
case! { double_roots {
    var t in 0..=2*PI;
    3 - 3*cos(t)^2 == 0;
} => Known::roots(&["0.0", "3.14159265358979323846264338328", "6.28318530717958647692528676656"]) }

// Multiple roots, two of which are floats.
case! { quadruple_roots {
    var x in -10..=10;
    (x^2 - 1)^4 * (x^2 - 2)^4 == 0;
} => Known::roots(&[
    "-1.41421356237309504880168872421", "-1.0", "1.0", "1.41421356237309504880168872421",
]) }

// An unbounded box must not pass as its own interior.
case! { whole_line {
    var x in ..;
    x^2 == 2;
} => Known::roots(&[
    "-1.41421356237309504880168872421", "1.41421356237309504880168872421",
]).unique(2) }

// Past the largest float, the two terms cannot be compared.
case! { overflowing_tail {
    var x in ..;
    x^2 - x == 0;
} => Known::roots(&["0.0", "1.0"]).unique(2).spare(1) }

// Zero is only the limit.
case! { vanishing_tail {
    var x in 1..;
    1/x == 0;
} => Known::roots(&[]) }

// Every root lies on a cut.
case! { root_on_the_split {
    var x in -2..=2;
    var y in -2..=2;
    x^3 - x == y;
    y^3 + y == 0;
} => Known::roots(&["-1.0 0.0", "0.0 0.0", "1.0 0.0"]).unique(3) }

// The logarithm has no value at the centre of the domain.
case! { midpoint_undefined {
    var x in -100..=100;
    var y in -100..=100;
    ln(y/x) + 3*x == 0;
    y == 2*x;
} => Known::roots(&[
    "-0.231049060186648436472410707153 -0.462098120373296872944821414305",
]).unique(1).spare(1) }

// The one candidate divides by zero.
case! { hole_at_the_root {
    var x in -1..=1;
    x + 0/x == 0;
} => Known::roots(&[]).spare(1) }

// The slope is infinite at the root.
case! { edge_of_asin {
    var x in -10..=10;
    var y in -10..=10;
    x == 1;
    y == asin(x);
} => Known::roots(&["1.0 1.57079632679489661923132169164"]) }

// A domain that is the single point zero.
case! { atan2_on_the_axis {
    var x in 0..=0;
    var z in -100..=100;
    z == atan2(1, x);
} => Known::roots(&["0.0 1.57079632679489661923132169164"]) }

// Propagation alone would gain 10 a round for ever.
case! { creeping_propagation {
    var x in ..;
    x == x + 10;
} => Known::roots(&[]).spare(2) }

// Merging the exponents would allow a negative value.
case! { nested_powers {
    var u in -100..=100;
    (u^2)^0.5 < -10;
} => Known::roots(&[]) }

// The root is positive, and below every positive float.
case! { underflow {
    var x in -1..=1;
    x == 0.5^1075;
    x > 0;
} => Known::roots(&["2.47032822920623272088284396434e-324"]) }

// These agree as reals, though not as floats.
case! { decimal_literals {
    var x in 0..=1;
    x == 0.1 + 0.2;
    x == 0.3;
} => Known::roots(&["0.3"]) }

// `^` is a power, and groups to the right.
case! { caret_precedence {
    var x in -100..=100;
    -x^2 + 2^3^2 == 28;
} => Known::roots(&["-22.0", "22.0"]).unique(2) }

// Thirty-two roots close together.
case! { logistic_cycles {
    fn f(p) { 4*p*(1 - p) }
    var x in 0..=1;
    f(f(f(f(f(x))))) == x;
} => Known::roots(&[
    "0.0", "0.00903565136864664980066277868763", "0.0102350293737527530309967785941",
    "0.0358160334919636948997056376182", "0.0405210941898846854364059133609",
    "0.0793732335844094155690941755403", "0.0896182793963618368182277193223",
    "0.138132980947464919180071131618", "0.155516540462156716099566598091",
    "0.20997154521440091040150943405", "0.235517994836518771317253803044",
    "0.292292493499056787235362925385", "0.326347373577589857229072822259",
    "0.382120532245286385874744839849", "0.424286111247711668171266176636",
    "0.476209042088128851275106377984", "0.525324584419356356139375928743",
    "0.571157419136642570221896334308", "0.625326266129360269657401017633",
    "0.663533981658710818170874685079", "0.720197075778817154758085766857", "0.75",
    "0.80605299127383142207335281013", "0.827430366972642532028462536233",
    "0.879379061346395450956627318182", "0.893026547371393734878398028074",
    "0.9371733080722910594137423321", "0.944417724327461733155799446475",
    "0.977069628200024425737948360106", "0.979746486807248694945184028533",
    "0.997434661695947573160676654942", "0.997735961286542302363127640565",
]).unique(31) }

// Roots between and beside two poles.
case! { lagrange_points {
    var x in -10..=11;
    var y in -10..=11;
    let p = ((x + 0.7)^2 + y^2)^1.5;
    let q = ((x - 0.3)^2 + y^2)^1.5;
    x == 0.3*(x + 0.7)/p + 0.7*(x - 0.3)/q;
    y == 0.3*y/p + 0.7*y/q;
} => Known::roots(&[
    "-1.25673469581198186169136732521 0.0", "-0.286129782050689014459563445508 0.0",
    "1.1232055958808681761655359797 0.0", "-0.2 0.866025403784438646763723170753",
    "-0.2 -0.866025403784438646763723170753",
]).unique(5).spare(2) }

// A root where the function has no derivative.
case! { kink {
    var x in -5..=5;
    sqrt(1 - cos(x)^2) + sin(x) + x/100 == 0;
} => Known::roots(&["-3.15738021046736251332842550143", "0.0"]).unique(1).spare(2).width(0.0001) }

// The function is defined on a speck of a vast domain.
case! { tan_and_roots {
    var e in -1e100..=1e100;
    tan(sqrt(2*e)) + sqrt(e/(3*PI^2 - e)) == 0;
} => Known::roots(&[
    "0.0", "3.84464211660921800093448662454", "15.0645620027785979734026966739",
]).unique(2).spare(3) }

// A root very near a pole.
case! { weak_acid {
    var x in -11..=11;
    x^2/(10^-2 - x) == 10^-0.8;
} => Known::roots(&[
    "-0.167927291920676744383150019352", "0.00943797267456539586293988201312",
]).unique(2) }

// The inequalities hold with equality at the roots.
#[cfg(feature = "load")]
crate::known::loaded_case! { ordered_sides {
    var a in 0..=8;
    var b in 0..=8;
    var c in 0..=8;
    var m in -8..=8;
    m*(a^4 + b^4 + c^4 - 2*a^2*b^2 - 2*a^2*c^2 - 2*b^2*c^2) == 0;
    a - 5 == 4*m*a*(b^2 + c^2 - a^2);
    b - 5 == 4*m*b*(a^2 + c^2 - b^2);
    c - 5 == 4*m*c*(a^2 + b^2 - c^2);
    a <= b;
    b <= c;
} => Known::roots(&[
    "5.0 5.0 5.0 0.0",
    "3.33333333333333333333333333333 3.33333333333333333333333333333 \
     6.66666666666666666666666666667 -0.0028125",
]) }
