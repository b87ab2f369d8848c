//! Problems as people write them: without bounds, in odd units, with an equation too many. The
//! roots are model-computed, in closed form or with mpmath. Those of `equal_areas` and
//! `panel_datasheet` come from Newton's method, which does not show that there are no others.

use crate::known::{Known, case};

// The third equation adds nothing, and must not cost the proof.
case! { loop_currents {
    var a in -9..=9;
    var b in -9..=9;
    3*a + b == 1;
    a - 7*b == 2;
    4*a - 6*b == 3;
} => Known::roots(&[
    "0.409090909090909090909090909091 -0.227272727272727272727272727273",
]).unique(1) }

// Every point that a search would sample first is a root.
case! { evenly_spaced {
    var x in 0..=1000;
    (x - 300) * (x - 301) * (x - 302) == 0;
} => Known::roots(&["300.0", "301.0", "302.0"]).unique(3) }

// Twenty-one roots, a millisecond to each two.
case! { tone {
    var t in 0..=0.01;
    sin(2*PI*1000*t) == 0;
} => Known::roots(&[
    "0e-4", "5e-4", "10e-4", "15e-4", "20e-4", "25e-4", "30e-4", "35e-4", "40e-4", "45e-4",
    "50e-4", "55e-4", "60e-4", "65e-4", "70e-4", "75e-4", "80e-4", "85e-4", "90e-4", "95e-4",
    "100e-4",
]).unique(19) }

// Every value is far below any fixed tolerance.
case! { tiny_coefficient {
    var x in 0..=4;
    1.6e-19 * sin(PI*x) == 0;
} => Known::roots(&["0.0", "1.0", "2.0", "3.0", "4.0"]).unique(3) }

// `exp(x)` has no float at the root, so one box is the best answer.
case! { softplus {
    var x in 0..=2000;
    ln(1 + exp(x)) == 800;
} => Known::roots(&["800"]).width(2000.0) }

// The leading term rules out both tails.
case! { cubic_tail {
    var x in ..;
    (x - 1) * (x^2 - 4*x + 5) == 0;
} => Known::roots(&["1.0"]).unique(1) }

// The other factor comes within 1e-19 of zero, 7e-9 away.
case! { beside_a_near_root {
    var x in -4..=4;
    x * (x^2 - 1.4e-8*x + 4.91e-17) == 0;
} => Known::roots(&["0.0"]).unique(1) }

// The same equation twice.
case! { stated_both_ways {
    var x in 0..=2;
    x^2 == 2;
    2 == x^2;
} => Known::roots(&["1.41421356237309504880168872421"]).unique(1) }

// No float lies in the domain of `x`.
case! { pinned_variable {
    var x in 0.1..=0.1;
    var y in 0..=100;
    x * y == 1;
} => Known::roots(&["0.1 10"]).unique(1) }

// The second factor cancels to nothing at the root.
case! { simple_root_at_zero {
    var x in -1..=1;
    (x^2 - 2.25^2) * ((x + 0.25)*(x + 1.25) - 0.25*1.25) == 0;
} => Known::roots(&["0.0"]).unique(1) }

// Seven concentrations without bounds, over 23 orders of magnitude.
case! { diprotic_any_sign {
    var h in ..;
    var h2a in ..;
    var ha in ..;
    var a in ..;
    var base in ..;
    var na in ..;
    var oh in ..;
    h * ha / h2a == 10^-9.45;
    h * a / ha == 10^-12.8;
    oh * na / base == 1;
    h * oh == 1e-14;
    na + h == oh + ha + 2*a;
    h2a + ha + a == 0.0045;
    base + na == 0.125;
} => Known::roots(&[
    "-0.125000000012863282047309666202 0.00450000001277328204733512239504 \
     -1.27732820473513178252474040127e-11 1.61954302081196751914726645383e-23 \
     -9.99999999897173743632095909386e-15 0.125000000000009999999998971737 \
     -7.99999999917674994905689894389e-14",
    "-3.41890828411551795918478692858e-10 -0.120590919927001280681103982775 \
     0.125148934848257372720600215897 -0.0000580149212560920394962331219479 \
     -0.00000365624479678417617371009504632 0.125003656244796784176173710095 \
     -0.0000292491028392328769858354764358",
    "-1.54876418461047991080958958986e-13 0.0000826562606564319845877236044743 \
     -0.189360964543859600256693260261 0.193778308283203168272105536657 \
     -0.00862804321971887796528019026659 0.133628043219718877965280190267 \
     -0.0645676088029827347406986707766",
    "-8.98287861602387354924216569975e-15 0.00000000684515069258037580829457679426 \
     -0.000270375591262753480972412582405 0.00477036874611206090059660428783 \
     1.22895852913199551997798939667 -1.10395852913199551997798939667 \
     -1.11322889103296587117682621654",
    "9.45805223630755516482463290095e-14 0.000000448262359879241069849599716702 \
     0.00168163045837318739482252004052 0.00281792127926693336410763035977 \
     0.0119525124923390125482588181635 0.113047487507660987451741181836 \
     0.105730014490848513851066476628",
]).unique(5).spare(20).endless() }

// Each trace gas needs a box of its own size.
case! { flue_gas_cold {
    var co in 0..;
    var h2 in 0..;
    var o2 in 0..;
    var n2 in 0..;
    var co2 in 0..;
    var h2o in 0..;
    var no in 0..;
    let total = co + h2 + o2 + n2 + co2 + h2o + no;
    co + co2 == 1;
    co + 2*o2 + 2*co2 + h2o + no == 9;
    h2 + h2o == 3;
    2*n2 + no == 8 * 79/21;
    no / (16 * 79/21) == 1.5346e-9;
    h2o / (3 * sqrt(20 / total)) == 1.308e-23;
    co2 / sqrt(20 / total) == 9.499e-46;
} => Known::roots(&[
    "1.0 2.99999999999999999999996344633 3.99999995381584761904760077079 \
     15.0476190014348952380952380952 8.84870775689547500383788045637e-46 \
     3.65536680051140582325085197503e-23 0.0000000923683047619047619047619047619",
]).unique(1) }

// A sheet of poles runs through a wide box.
#[cfg(feature = "load")]
crate::known::loaded_case! { parabola_fit_wide {
    var vx in -1e6..=1e6;
    var vy in -1e6..=1e6;
    var focus in -1e6..=1e6;
    fn curve(x) { vy + (x - vx)^2 / (4*focus - 4*vy) }
    curve(cos(2*PI/7)) == sin(2*PI/7);
    curve(-cos(3*PI/7)) == sin(3*PI/7);
    curve(-cos(PI/7)) == -sin(PI/7);
} => Known::roots(&[
    "0.125 1.15751619859075838334445689222 0.992156741649221471438105907615",
]).unique(1).spare(20).endless() }

// The same, without bounds.
#[cfg(feature = "load")]
crate::known::loaded_case! { parabola_fit {
    var vx in ..;
    var vy in ..;
    var focus in ..;
    fn curve(x) { vy + (x - vx)^2 / (4*focus - 4*vy) }
    curve(cos(2*PI/7)) == sin(2*PI/7);
    curve(-cos(3*PI/7)) == sin(3*PI/7);
    curve(-cos(PI/7)) == -sin(PI/7);
} => Known::roots(&[
    "0.125 1.15751619859075838334445689222 0.992156741649221471438105907615",
]).unique(1).spare(20).endless() }

// Every point with `liquid == gas` solves the equations.
#[cfg(feature = "load")]
crate::known::loaded_case! { equal_areas {
    var liquid in 0.34..=10;
    var gas in 0.34..=10;
    var p in 0..=1;
    fn pressure(v) { 8*0.95/(3*v - 1) - 3/v^2 }
    fn work(v) { 8/3*0.95*ln(3*v - 1) + 3/v }
    pressure(liquid) == p;
    pressure(gas) == p;
    work(gas) - work(liquid) == p * (gas - liquid);
    liquid < gas;
} => Known::roots(&[
    "0.684122113656141030445225193512 1.72707119225589298125764573871 \
     0.811879243364480026459707424381",
]).unique(1).spare(20).endless() }

// Three unknowns on half-lines, with poles at their ends.
case! { pipe_flow {
    var f in 0..;
    var v in 0..;
    var re in 0..;
    (f*3200/0.3 + 6.8) * v^2 / (2*9.81) == 14.63;
    re == v * 0.3 / 1.004e-6;
    1/sqrt(f) == -2 * ln(1.5e-6/(3.7*0.3) + 2.51/(re*sqrt(f)));
} => Known::roots(&[
    "0.00263106135080699331364739904464 2.86931997850517991016733259321 \
     857366.527441786825747210934225",
]).unique(1).spare(8) }

// Overflow hides the face `a == 0`.
case! { taut_cable_small {
    var a in 0..=100;
    var left in -100..=100;
    var right in -100..=100;
    right - left == 20;
    a*cosh(right/a) - a*cosh(left/a) == 5;
    a*sinh(right/a) - a*sinh(left/a) == 20.7;
} => Known::roots(&[
    "61.9172929915045998534053862763 5.25735840689562553951483306629 \
     25.2573584068956255395148330663",
]).unique(1).spare(20).endless() }

// Values reach 1e304 and beyond in the corners.
#[cfg(feature = "load")]
crate::known::loaded_case! { taut_cable_from_one {
    var a in 1..=1000;
    var left in -1000..=1000;
    var right in -1000..=1000;
    right - left == 20;
    a*cosh(right/a) - a*cosh(left/a) == 5;
    a*sinh(right/a) - a*sinh(left/a) == 20.7;
} => Known::roots(&[
    "61.9172929915045998534053862763 5.25735840689562553951483306629 \
     25.2573584068956255395148330663",
]).unique(1).spare(2) }

// `t*ln(t)` at both ends of a half-line.
case! { log_balance {
    var t in 0..;
    500 + 10*(t - 333) == 500*t/333 + 10*t*ln(t/333);
} => Known::roots(&["242.52858868690794065086651605", "333.0"]).unique(2) }

// One root is the corner of the domain.
case! { bistable_network {
    var a in 0..;
    var b in 0..;
    a^2 == 8*b;
    16*b - a^2 - a*b - 1.5*a == 0;
} => Known::roots(&["0.0 0.0", "2.0 0.5", "6.0 4.5"]).unique(3) }

// The quotient is 0/0 at zero.
case! { annuity_rate {
    var r in -1..=10;
    25500 + 263175*(1 + r)^8 - 440000*((1 + r)^8 - 1)/r == 0;
} => Known::roots(&["1.67118382755946463237478821822"]).unique(1).spare(1) }

// Both sides overflow in one tail.
case! { two_panels {
    var v in ..;
    9.889 * (1 - exp((v/60 - 1) * 2.403/0.167)) == 4.964 * (1 - exp((v/80 - 1) * 2.369/0.125));
} => Known::roots(&["57.1117700925117254072267983886"]).unique(1).spare(1) }

// Floats cannot tell either side from 1.
case! { doping_density {
    var n in 1e10..=1e30;
    exp(n / (2*507.643e-12 / (1.05e-10*1.6e-19))^2) == (n / 1.45e16)^(1.05e-10 * 1.381e-23 * 300);
} => Known::roots(&[]).spare(1) }

// Nine concentrations on half-lines.
case! { phosphate_buffer {
    var co2 in 0..;
    var h in 0..;
    var oh in 0..;
    var hco3 in 0..;
    var co3 in 0..;
    var h3p in 0..;
    var h2p in 0..;
    var hp in 0..;
    var p in 0..;
    co2 / 0.0004 == 3.39e-2;
    h * oh == 1e-14;
    h * hco3 / co2 == 4.47e-7;
    h * co3 / hco3 == 4.69e-11;
    h * h2p / h3p == 6.92e-3;
    h * hp / h2p == 6.17e-8;
    h * p / hp == 4.79e-13;
    oh + hco3 + 2*co3 + h2p + 2*hp + 3*p == h + 1;
    h3p + h2p + hp + p == 0.1;
} => Known::roots(&[
    "0.00001356 3.07545985708142405638428083347e-11 0.000325154626127680453540893020626 \
     0.197086623844023208665648568378 0.300552212931712042278079289298 \
     2.18023748292942061957775836025e-13 0.0000490568698112977832769122187155 \
     0.0984180905625437082931011488076 0.00153285256742697017532899691177",
]).unique(1) }

// Exponentials of 27 and more, with a factor near 1e-11.
case! { panel_datasheet {
    const VMP = 41.65;
    const IMP = 12.96518607;
    const VOC = 49.5;
    const ISC = 13.84716319;
    const K = 8.617333262e-5;
    var light in 0..=20;
    var dark in 0..=1e-3;
    var rs in 0..=2;
    var rp in 1..=1e5;
    var a in 0.5..=5;
    let vd = VMP + IMP*rs;
    let warm_voc = VOC - 2*0.13959;
    let warm_dark = dark * (300.15/298.15)^3 * exp((1.121/298.15 - 1.121*(1 - 2*0.0002677)/300.15) /
        K);
    ISC == light - dark*(exp(ISC*rs/a) - 1) - ISC*rs/rp;
    0 == light - dark*(exp(VOC/a) - 1) - VOC/rp;
    IMP == light - dark*(exp(vd/a) - 1) - vd/rp;
    IMP == VMP * (dark/a*exp(vd/a) + 1/rp) / (1 + dark*rs/a*exp(vd/a) + rs/rp);
    0 == light + 2*0.0052619220122 - warm_dark*(exp(warm_voc/(a*300.15/298.15)) - 1) - warm_voc/rp;
} => Known::roots(&[
    "13.8634181866804533324421476065 2.17660462249307667174113580125e-11 \
     0.164032799904491991749012085184 139.734815144778539232858156118 \
     1.82293322829501047728593952535",
]).unique(1).creeping() }

// The constraints fail only together where `r` nears zero and `h` infinity.
case! { can_of_a_given_area {
    var r in 0..;
    var h in 0..;
    r * (r + h) == 7;
    r^2 * h == 6;
} => Known::roots(&["1 6", "2 1.5"]).unique(2) }
