//! More problems of the kinds in `everyday`: tails, holes, cancellation and redundancy. They are
//! loaded, which costs no compile time. The roots are model-computed, with mpmath.

use crate::known::{Known, loaded_case};

loaded_case! { x_ln_x {
    var x in 0..=1;
    x*ln(x) == -0.2;
} => Known::roots(&[
    "0.0786583602868517645316101219377", "0.771690974017694140539657488286",
]).unique(2) }

loaded_case! { entropy {
    var x in 0..=1;
    x*log2(x)+(1-x)*log2(1-x) == -0.5;
} => Known::roots(&[
    "0.110027864438359551261811704335", "0.889972135561640448738188295665",
]).unique(2) }

loaded_case! { ternary {
    var x in 0..=1;
    var y in 0..=1;
    x*ln(x)+y*ln(y)+(1-x-y)*ln(1-x-y) == -0.9;
    y == 2*x;
} => Known::roots(&[
    "0.124925641005948173397276498758 0.249851282011896346794552997515",
    "0.299559185098647215665798969806 0.599118370197294431331597939613",
]).unique(2) }

loaded_case! { x_to_the_x {
    var x in 0..;
    x^x == 0.8;
} => Known::roots(&[
    "0.0946497108649249535322042449369", "0.739533650010710291839822299198",
]).unique(2) }

loaded_case! { sinc {
    var x in -3..=3;
    sin(x)/x == 0.5;
} => Known::roots(&[
    "-1.89549426703398094714403573809", "1.89549426703398094714403573809",
]).unique(2) }

loaded_case! { decaying_tail {
    var x in ..;
    x*exp(-x) == 0.1;
} => Known::roots(&[
    "0.11183255915896296483356945682", "3.57715206395729721840939196351",
]).unique(2) }

loaded_case! { exponential_against_square {
    var x in ..;
    exp(x) == x^2+5;
} => Known::roots(&["2.35635348985715436242025923557"]).unique(1) }

loaded_case! { leading_terms_cancel {
    var x in ..;
    (x+1)^2 - x^2 == 5;
} => Known::roots(&["2.0"]).unique(1) }

loaded_case! { rational_function {
    var x in ..;
    (x^3+1)/(x^2+1) == 2*x;
} => Known::roots(&["0.453397651516403767644746539"]).unique(1) }

loaded_case! { quotient_near_its_limit {
    var x in 0..;
    x/(x+1) == 0.999999;
} => Known::roots(&["999999.0"]).unique(1).width(0.01) }

loaded_case! { hyperbola {
    var x in ..;
    var y in ..;
    x^2 - y^2 == 3;
    x == 2*y;
} => Known::roots(&["2.0 1.0", "-2.0 -1.0"]).unique(2) }

loaded_case! { conics {
    var x in ..;
    var y in ..;
    x^2 - x*y == 2;
    y^2 + x*y - x^2 == -1;
} => Known::roots(&["2.0 1.0", "-1.0 1.0", "-2.0 -1.0", "1.0 -1.0"]).unique(4) }

loaded_case! { cubics {
    var x in ..;
    var y in ..;
    x^3 - 3*x*y^2 == 1;
    3*x^2*y - y^3 == 0;
} => Known::roots(&[
    "1.0 0.0", "-0.5 0.866025403784438646763723170753", "-0.5 -0.866025403784438646763723170753",
]).unique(3) }

loaded_case! { lorenz {
    var x in ..;
    var y in ..;
    var z in ..;
    10*(y-x) == 0;
    x*(28-z) == y;
    x*y == 8/3*z;
} => Known::roots(&[
    "0.0 0.0 0.0", "8.48528137423857029281013234526 8.48528137423857029281013234526 27.0",
    "-8.48528137423857029281013234526 -8.48528137423857029281013234526 27.0",
]).unique(3) }

loaded_case! { expanded_fifth_power_on_a_line {
    var x in -3..=7;
    var y in -3..=7;
    x^5 - 5*x^4 + 10*x^3 - 10*x^2 + 5*x - 1 == 0;
    y == 2*x;
} => Known::roots(&["1.0 2.0"]).width(0.02) }

#[test]
fn an_identity_holds_wherever_it_is_defined() {
    for (identity, length) in [
        ("sin(x)^2 + cos(x)^2 == 1", 10.0),
        ("(x + 0.1)^2 == x^2 + 0.2*x + 0.01", 10.0),
        ("sqrt(x)^2 == x", 7.0),
    ] {
        let model = icp::Model::parse(&format!("var x in -3..=7; {identity};")).unwrap();
        let report = icp::Solver::new().solve(&model).unwrap();
        assert!(report.is_complete() && report.solutions().len() < 100, "{report}");
        let inner = report.iter().filter(|found| found.status() == icp::Status::Inner);
        let proved: f64 = inner.map(|found| found[0].wid()).sum();
        assert!((proved - length).abs() < 1e-5, "{identity}: {report}");
    }
}

loaded_case! { near_identity {
    var x in -3..=7;
    sin(x)^2+cos(x)^2 == 1 + 1e-12*(x-1);
} => Known::roots(&["1.0"]).width(0.1) }

loaded_case! { twenty_factors {
    var x in ..;
    product(k in 1..=20, x-k) == 0;
} => Known::roots(&[
    "1.0", "2.0", "3.0", "4.0", "5.0", "6.0", "7.0", "8.0", "9.0", "10.0", "11.0", "12.0", "13.0",
    "14.0", "15.0", "16.0", "17.0", "18.0", "19.0", "20.0",
]).unique(20) }

loaded_case! { sum_with_irrational_factors {
    var a in ..;
    var b in ..;
    0.1*a+0.7*b == 0.3;
    PI*a - b == 2;
    (PI+0.1)*a - 0.3*b == 2.3;
} => Known::roots(&[
    "0.739414994620595905951451516574 0.322940715054200584864078354775",
]).unique(1) }

loaded_case! { true_by_a_pinned_variable {
    var k in 0.3..=0.3;
    var x in 0..=5;
    10*k*x == 3*x;
    x^2 == k;
} => Known::roots(&["0.3 0.547722557505166113456969782801"]).unique(1) }

loaded_case! { true_by_an_integer {
    var n: int in 0..=5;
    var x in 1..=5;
    n*x == 3*x;
    x^2 == 2;
} => Known::roots(&["3.0 1.41421356237309504880168872421"]).unique(1) }

loaded_case! { stirred_reactor {
    var t in 0..;
    var c in 0..;
    let k = 7.2e10*exp(-8750/t);
    1 - c == k*c;
    350 - t + 209.2*k*c + 2.092*(300 - t) == 0;
} => Known::roots(&[
    "324.475945629078196606148225401 0.87724845179201824136610749072",
    "350.00552889638008403716270373 0.499918282277212142242317973545",
    "369.704375901384850171399281501 0.208767063637275541443754405347",
]).unique(3) }

loaded_case! { diode {
    var v in ..;
    var i in ..;
    i == 1e-14*(exp(v/0.02585) - 1);
    5 == v + 1000*i;
} => Known::roots(&[
    "0.692490375224185021653540682262 0.00430750962477581497834645931774",
]).unique(1) }

loaded_case! { weak_acid_any_sign {
    var h in ..;
    var oh in ..;
    var a in ..;
    var ha in ..;
    h*oh == 1e-14;
    h*a == 1.8e-5*ha;
    a+ha == 0.1;
    h == oh + a;
} => Known::roots(&[
    "-0.00135067097675500639229933328166 -7.4037276080552561818543354944e-12 \
     -0.00135067096935127878424407709981 0.1013506709693512787842440771",
    "-9.99999994443444475330866025754e-14 -0.100000000555655555554444344454 \
     0.100000000555555555555000000006 -5.55555555555000000006173950566e-10",
    "0.0013326709768550063917436777292 7.50372760694404508000581710723e-12 \
     0.00133267096935127878479963264919 0.0986673290306487212152003673508",
]).unique(3) }

loaded_case! { tangent_meets_line {
    var x in 0.1..=30;
    tan(x) == x;
} => Known::roots(&[
    "4.49340945790906417530788092728", "7.72525183693770716419506893306",
    "10.9041216594288998271487027902", "14.0661939128314734799789656006",
    "17.2207552719307687395737189251", "20.3713029592875628450910044054",
    "23.5194524986890065464511020391", "26.6660542588126735283941435443",
    "29.8115987908929588368105881272",
]).unique(9).spare(10) }

loaded_case! { wien {
    var x in ..;
    x*exp(x)/(exp(x)-1) == 5;
} => Known::roots(&["4.96511423174427630369875913132"]).unique(1).spare(2) }

loaded_case! { catenary {
    var a in 0..;
    2*a*sinh(50/a) == 120;
} => Known::roots(&["46.9541523126528077593159087421"]).unique(1).spare(2) }

loaded_case! { trivial_curve {
    var a in 0..=10;
    var b in 0..=10;
    a^3 - 6*a^2 + 9*a == b^3 - 6*b^2 + 9*b;
    sin(a) == sin(b);
    a < b;
} => Known::roots(&[
    "0.0063946454094090810402298963129 3.13519800818038415742241348697",
]).unique(1).spare(20).endless() }

loaded_case! { singular_in_four_variables {
    var a in -9..=9;
    var b in -9..=9;
    var c in -9..=9;
    var d in -9..=9;
    a+10*b==0;
    sqrt(5)*(c-d)==0;
    (b-2*c)^2==0;
    sqrt(10)*(a-d)^2==0;
} => Known::roots(&["0.0 0.0 0.0 0.0"]) }

loaded_case! { bohr_radius {
    var r in 0..;
    1.6e-19^2/(4*PI*8.854e-12*r^2) == 1.05e-34^2/(9.1e-31*r^3);
} => Known::roots(&["5.26558493196422430288743811442e-11"]).unique(1).spare(2) }

loaded_case! { two_roots_below_the_precision {
    var c in 0..=1;
    (c-1e-12)*(c-3e-12) == 0;
} => Known::roots(&["1.0e-12", "3.0e-12"]).unique(2) }

loaded_case! { ranges_with_a_common_error {
    var x in ..;
    var y in ..;
    var t in ..;
    sqrt(x^2+y^2) == 5+t;
    sqrt((x-6)^2+y^2) == 5+t;
    sqrt((x-3)^2+(y-9)^2) == 5+t;
} => Known::roots(&["3.0 4.0 0.0"]).unique(1).spare(20).endless() }

loaded_case! { mortgage {
    var r in 0..;
    200000*r/(1-(1+r)^-360) == 1200;
} => Known::roots(&["0.00500582500676240741370249881329"]).unique(1).spare(1) }
