#!/usr/bin/env python3
"""Plants one fault at a time in a scratch copy, and checks that the tests catch each.

Usage: scripts/planted-faults.py [part of a fault's name]...
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

UNITS = ("-p", "icp-interval", "--lib")
CORE = ("-p", "icp-core", "--lib")
LAWS = ("-p", "icp-generated", "--test", "laws")
LOADED = ("-p", "icp", "--features", "load,serde", "--test", "loaded")
SOLVER = ("-p", "icp", "--features", "load,serde", "--test", "solver")

# Name, file, the sound text, the faulty text, and the tests of which one must fail.
FAULTS = [
    (
        "a scalar product rounded inward",
        "icp-interval/src/kernel/round.rs",
        "{ 0.0 } else { step_up(a * b) }",
        "{ 0.0 } else { a * b }",
        (*UNITS, "interval::"),
    ),
    (
        "a vector product rounded inward",
        "icp-interval/src/lanes/vector.rs",
        "hi: self.lo.mul_up(for_lo.hi).max(self.hi.mul_up(for_hi.hi)),",
        "hi: self.lo.mul_up(for_lo.hi).max(self.hi.mul(for_hi.hi)),",
        (*UNITS, "backend"),
    ),
    (
        "a vector sum without its rounding error",
        "icp-interval/src/lanes/sum.rs",
        "(addends + 4) as f64 * ROUNDOFF",
        "(addends * 0) as f64 * ROUNDOFF",
        (*UNITS, "slack"),
    ),
    (
        "a completed power with a rounded constant",
        "icp-core/src/algebra/forms.rs",
        "0 => sum.constant += coefficient,",
        "0 => sum.constant += Interval::point(coefficient.mid()),",
        (*LAWS, "recast"),
    ),
    (
        "a count that goes on without some roots",
        "icp-core/src/count/paths.rs",
        "(0..doubtful.len()).filter(|&path| doubtful[path]).collect()",
        "(0..doubtful.len()).filter(|&path| doubtful[path] && false).collect()",
        (*LAWS, "a_count"),
    ),
    (
        "a plane without its rounding error",
        "icp-core/src/linearise/plane.rs",
        "offset.radius(tangent.remainder)",
        "tangent.remainder.value()",
        (*CORE, "planes_of_arithmetic"),
    ),
    (
        "a row without room for its combinations",
        "icp-core/src/linearise/row.rs",
        "row.radius(Rounded::positive(spread + R::all(NEGLIGIBLE), addends))",
        "spread + R::all(NEGLIGIBLE * addends as f64)",
        (*CORE, "the_estimate"),
    ),
    (
        "a dual bound without its rounding error",
        "icp-core/src/linear/simplex.rs",
        "least.lower()",
        "least.value()",
        (*CORE, "the_simplex_rounds"),
    ),
    (
        "a Gauss-Seidel step without its rounding error",
        "icp-core/src/linear/seidel.rs",
        "Rounded::exact(entry.mid()).after(n).radius(Rounded::exact(entry.rad()))",
        "entry.rad() + 0.0 * n as f64",
        (*CORE, "gauss_seidel_keeps"),
    ),
    (
        "a contradiction from rows that cancel only in floats",
        "icp-core/src/linear/contradiction.rs",
        "sum.is_point().then(|| sum.hi())",
        "Some(sum.hi())",
        (*CORE, "a_combination_of_rows"),
    ),
    (
        "a sieve that forgets the boxes in its lanes",
        "icp-core/src/sieve/tree.rs",
        "let held = members(self.busy).map(|lane| (",
        "let held = members(self.busy & 1).map(|lane| (",
        (*LAWS, "sieve"),
    ),
    (
        "an affine product without its quadratic part",
        "icp-interval/src/number/affine.rs",
        "(a_radius * b_radius - saved)",
        "(a_radius * b_radius - 2.0 * saved)",
        (*UNITS, "affine"),
    ),
    (
        "a wrong derivative of acosh",
        "icp-interval/src/number/function.rs",
        "one.div(x.powi(2).sub(one).unary(Self::Sqrt))",
        "one.div(x.powi(2).add(one).unary(Self::Sqrt))",
        (*UNITS, "slopes"),
    ),
    (
        "a wrong quotient rule",
        "icp-compiler/src/differentiate.rs",
        "self.minus(d[a], second)",
        "self.plus(d[a], second)",
        (*LAWS, "slopes"),
    ),
    (
        "elementary functions not widened",
        "icp-interval/src/kernel/elementary.rs",
        "(nearest.next_down().next_down(), nearest.next_up().next_up())",
        "(nearest, nearest)",
        (*LAWS, "values"),
    ),
    (
        "Newton steps without the continuity check",
        "icp-program/src/sweep/projection.rs",
        "(lipschitz && !slope.is_empty())",
        "(!slope.is_empty())",
        (*LAWS, "narrowing"),
    ),
    (
        "Inner without the check that all is defined",
        "icp-program/src/sweep/evaluator.rs",
        "self.regularity(constraint) >= Regularity::Defined",
        "self.regularity(constraint) >= Regularity::Partial",
        (*LAWS, "traps"),
    ),
    (
        "Exists without the continuity check",
        "icp-core/src/newton/subsystem.rs",
        "evaluator.regularity(row) < Regularity::Continuous",
        "evaluator.regularity(row) < Regularity::Partial",
        (*LAWS, "traps"),
    ),
    (
        "a series without its remainder",
        "icp-core/src/symbolic/series.rs",
        "terms.push((tail.leading_power(), self.head(&tail)));",
        "drop(tail);",
        (*LAWS, "expansions"),
    ),
    (
        "algebra that takes a rounded number for exact",
        "icp-core/src/symbolic/fractions.rs",
        "Polynomial::float(value.hi()).filter(|_| value.is_point())",
        "Polynomial::float(value.hi()).filter(|_| value.span() < 1e-30)",
        (*LAWS, "redundancy"),
    ),
    (
        "an identity that the constants do not satisfy",
        "icp-core/src/symbolic/relations.rs",
        "Some(miss) => is_contradictory |= miss.degree() == 0,",
        "Some(_) => (is_contradictory = false, identities.push(identity)).1,",
        (*SOLVER, "stubborn::"),
    ),
    (
        "a redundant equation that holds where it is undefined",
        "icp-core/src/proof/inner.rs",
        "evaluator.regularity(row) >= Regularity::Defined",
        "evaluator.regularity(row) >= Regularity::Partial",
        (*CORE, "proof::inner"),
    ),
    (
        "an inner domain with a bound that may be undefined",
        "icp-program/src/instance.rs",
        "false => Interval::EMPTY,",
        "false => Interval::new(lower.1, upper.0),",
        (*LAWS, "domains"),
    ),
    (
        "a monotone box discarded at the edge of the domain",
        "icp-core/src/bound/monotone.rs",
        "if trend.rate > 0.0 && inner.lo() <= wider.lo() && wider.lo() < x.lo() {",
        "if trend.rate > 0.0 && wider.lo() <= x.lo() {",
        (*CORE, "bound::"),
    ),
    (
        "an incumbent that may break an inequality",
        "icp-core/src/bound/feasible.rs",
        "false => evaluator.holds(row),",
        "false => self.is_defined(row),",
        (*CORE, "bound::"),
    ),
    (
        "tight constraints that are taken to follow",
        "icp-core/src/bound/feasible.rs",
        "(tight.is_empty() || block.follow(",
        "(!tight.is_empty() || block.follow(",
        (*LOADED, "optimize::points"),
    ),
    (
        "a tangent with a negative multiplier",
        "icp-core/src/bound/curvature/tangent.rs",
        "(self.is_equation(row) || y > 0.0)",
        "(self.is_equation(row) || y > -9.0)",
        (*CORE, "bound::"),
    ),
    (
        "a composition that ignores which way a function slopes",
        "icp-core/src/bound/convexity.rs",
        "outer.plus(self.times(sign))",
        "outer.plus(self.times(sign.abs()))",
        (*CORE, "bound::"),
    ),
    (
        "a concave root of too low a degree",
        "icp-core/src/bound/convexity.rs",
        "form.curvature.concave |= form.degree <= 1.0;",
        "form.curvature.concave |= form.degree <= 2.0;",
        (*CORE, "bound::"),
    ),
    (
        "a completed square that hides a negative one",
        "icp-core/src/bound/completion.rs",
        "self.add(j, k, -(a * b))",
        "self.add(j, k, -(a * b) * if j == k && j != i { 0.5 } else { 1.0 })",
        (*CORE, "bound::"),
    ),
    (
        "an envelope from the wrong corner",
        "icp-core/src/bound/outer/envelope.rs",
        "let range = if i == j {",
        "let range = if i == 0 {",
        (*CORE, "bound::"),
    ),
    (
        "a secant of an operand that is not whole",
        "icp-core/src/bound/outer/envelope.rs",
        "self.propagation.whole[curve.operand] && below",
        "below",
        (*CORE, "bound::"),
    ),
    (
        "a tangent of a root without its chord",
        "icp-core/src/bound/outer/separation.rs",
        "value = root - (lo - own * x.lo()).hull(hi - own * x.hi());",
        "value = root - hi;",
        (*CORE, "bound::"),
    ),
    (
        "a cone that is too narrow",
        "icp-core/src/bound/outer/cones.rs",
        "alpha.hypot(beta)",
        "alpha.abs().max(beta.abs())",
        (*CORE, "bound::"),
    ),
    (
        "a sine that is taken for even",
        "icp-core/src/bound/outer/products.rs",
        "function == Unary::Sin { signed",
        "function == Unary::Cos { signed",
        (*CORE, "bound::"),
    ),
    (
        "a product of an equation without its constant",
        "icp-core/src/bound/outer/products.rs",
        "vec![(factor as u32, sum.constant)]",
        "vec![]",
        (*CORE, "bound::"),
    ),
    (
        "a coefficient that is cut down too far",
        "icp-core/src/bound/outer/rounding.rs",
        "excess.copysign(entry.hi())",
        "(0.5 * excess).copysign(entry.hi())",
        (*CORE, "bound::"),
    ),
    (
        "a rounding that does not stretch the rest",
        "icp-core/src/bound/outer/rounding.rs",
        "(Interval::ONE - fraction).recip()",
        "Interval::ONE",
        (*CORE, "bound::"),
    ),
    (
        "a variable that is taken for whole",
        "icp-core/src/bound/outer/integers.rs",
        "only.coefficient().abs() == Interval::ONE",
        "is_integer(only.coefficient())",
        (*CORE, "bound::"),
    ),
    (
        "probing that keeps only one case",
        "icp-core/src/bound/outer/probing.rs",
        "low.hull(high)",
        "low.hull(high).intersection(*low)",
        (*CORE, "bound::"),
    ),
    (
        "a perspective cut that misses the resting point",
        "icp-core/src/bound/outer/probing.rs",
        "Some(value - slope * rest)",
        "Some(value - slope * rest + 0.5)",
        (*CORE, "bound::"),
    ),
    (
        "a free column that is dropped and not cancelled",
        "icp-core/src/bound/outer/certificate.rs",
        "weights[row] += change;",
        "weights[row] += change * 0.0;",
        (*CORE, "bound::"),
    ),
    (
        "a reduced cost that forgets the other terms",
        "icp-core/src/bound/outer/certificate.rs",
        "(entry * x, left - after)",
        "(entry * x, left - after * 0.0)",
        (*CORE, "bound::"),
    ),
    (
        "cuts that are inherited from another box",
        "icp-core/src/bound/outer/inheritance.rs",
        "x.is_subset(wider)",
        "!x.intersection(wider).is_empty()",
        (*CORE, "bound::"),
    ),
    (
        "a substitution that loses the sign of an inequality",
        "icp-core/src/symbolic/substitution.rs",
        "scaled(&value.abs().recip())",
        "scaled(&-value.recip())",
        (*CORE, "bound::"),
    ),
    (
        "a form of a fit without its range",
        "icp-core/src/bound/squares/form.rs",
        "centre.radius(self.error + (hi - lo))",
        "centre.radius(self.error)",
        (*CORE, "bound::"),
    ),
    (
        "a wave without its cubic term",
        "icp-core/src/bound/squares/operations.rs",
        "value * cosine + rate * sine +",
        "value * cosine +",
        (*CORE, "bound::"),
    ),
    (
        "an ellipsoid that is too small",
        "icp-core/src/bound/squares/dual.rs",
        "(length * spare).sqrt()",
        "(length * spare * 0.5).sqrt()",
        (*CORE, "bound::"),
    ),
    (
        "a projection from one corner",
        "icp-core/src/bound/squares/projection.rs",
        "0..1 << shared.count_ones()",
        "0..1",
        (*CORE, "bound::"),
    ),
    (
        "linear variables that are not enclosed",
        "icp-core/src/bound/squares/projection.rs",
        "image.is_interior(trial[*at])",
        "image.is_bounded()",
        (*CORE, "bound::"),
    ),
    (
        "a residual with too little room",
        "icp-core/src/bound/squares/enclosure.rs",
        "((spare + least) * row",
        "((spare - least) * row",
        (*CORE, "bound::"),
    ),
    (
        "rows that are stale",
        "icp-core/src/bound/squares/rows.rs",
        "*stale |= 1 << variable",
        "*stale = 1 << variable",
        (*CORE, "bound::"),
    ),
    (
        "a form whose place is given up too soon",
        "icp-core/src/bound/squares/plan.rs",
        "if is_together { cell } else { NEVER }",
        "if is_together || input >= program.first_varying { cell } else { NEVER }",
        (*CORE, "bound::"),
    ),
    (
        "a limit that ignores a shifted column",
        "icp-core/src/bound/squares/limits.rs",
        "Column::Values if is_shifted => Interval::ENTIRE",
        "Column::Values if is_shifted => x[variable]",
        (*CORE, "bound::"),
    ),
    (
        "exponentials that are ranked backwards",
        "icp-core/src/symbolic/exponentials.rs",
        "self.excess(own, unit)",
        "self.excess(unit, own)",
        (*CORE, "bound::"),
    ),
    (
        "a tangent above its exponential",
        "icp-core/src/symbolic/minorant.rs",
        "constant(c * (1.0 - c.ln()))",
        "constant(c)",
        (*CORE, "bound::"),
    ),
    (
        "a sum with the degree of its first addend",
        "icp-core/src/bound/rays.rs",
        "Op::Add(a, b) | Op::Subtract(a, b) => of(a).intersection(of(b))",
        "Op::Add(a, _) | Op::Subtract(a, _) => of(a)",
        (*CORE, "bound::"),
    ),
    (
        "a point that is moved off the end of its ray",
        "icp-core/src/bound/monotone.rs",
        "keeps_minimizers || self.rays.is_some()",
        "keeps_minimizers",
        (*CORE, "bound::"),
    ),
    (
        "minimisers that are kept only at the ends of rays",
        "icp-core/src/bound/monotone.rs",
        "self.rays.as_ref().filter(|_| !keeps_minimizers)",
        "self.rays.as_ref()",
        (*CORE, "bound::"),
    ),
    (
        "an affine form without its rounding error",
        "icp-core/src/small/form.rs",
        "self.centre.radius(Rounded::positive(self.error + LEAST_ERROR, 1));",
        "self.error + LEAST_ERROR;",
        (*CORE, "small::"),
    ),
    (
        "a shared error that is dropped from a combination",
        "icp-core/src/small/rows.rs",
        "spread = coefficient.abs() + spread;",
        "spread = coefficient.abs() * 0.0 + spread;",
        (*LAWS, "prepared::the_interpreter"),
    ),
    (
        "a certificate that ignores the inequalities",
        "icp-core/src/small/certificate.rs",
        "is_inside |= jacobian.is_inside;",
        "is_inside |= jacobian.is_inside || rows > 0;",
        (*SOLVER, "prepared::"),
    ),
    (
        "a forall proved by a search that gave up",
        "icp-core/src/logic/for_all.rs",
        "proved = false;",
        "proved = true;",
        (*CORE, "logic::"),
    ),
    (
        "an exists that forgets its open pieces",
        "icp-core/src/logic/exists.rs",
        "left.extend(open);",
        "drop(open);",
        (*CORE, "logic::"),
    ),
    (
        "a polytope that ignores how its slopes vary",
        "icp-core/src/group/polytope.rs",
        "(slope - plane) * (x[variable] - origin)",
        "(slope - plane) * 0.0",
        (*SOLVER, "tolerances::"),
    ),
    (
        "a slack that is narrower than its tolerance",
        "icp-compiler/src/lower/tolerance.rs",
        "Interval::new(-1.0, 1.0)",
        "Interval::new(-1.0, 0.99)",
        (*SOLVER, "tolerances::"),
    ),
    (
        "a zone that is listed only in part",
        "icp-core/src/group/mod.rs",
        "Finding::proved(Status::Exists, listed)",
        "Finding::proved(Status::Exists, &sides[..listed.len()])",
        (*SOLVER, "tolerances::"),
    ),
    (
        "a point that is proved without its inequalities",
        "icp-core/src/proof/point.rs",
        "evaluator.holds(row) || is_met(row)",
        "evaluator.holds(row) || is_met(row) || true",
        (*SOLVER, "tolerances::"),
    ),
    (
        "a band that is solved although its tolerance is negative",
        "icp-core/src/band.rs",
        "(rest(self.sides[0]) + rest(self.sides[1])).hi() <= 0.0",
        "(rest(self.sides[0]) + rest(self.sides[1])).hi() <= 1.0",
        (*SOLVER, "tolerances::"),
    ),
    (
        "a witness that skips the checks of its case",
        "icp-core/src/group/mod.rs",
        "&sides) == Truth::True",
        "&sides) != Truth::False",
        (*SOLVER, "tolerances::"),
    ),
    (
        "an angle that is periodic under any coefficient",
        "icp-compiler/src/lower/periodic.rs",
        "!matches!(coefficient, Constant::Whole(_))",
        "!matches!(coefficient, Constant::Whole(_) | Constant::Pooled(_))",
        (*SOLVER, "angles::"),
    ),
    (
        "an angle that keeps its seam in another domain",
        "icp-core/src/goal.rs",
        "outer[variable] == instance.domain(variable).0",
        "outer[variable].meets(instance.domain(variable).0)",
        (*SOLVER, "angles::"),
    ),
    (
        "a turn that is a little short",
        "icp-core/src/seam.rs",
        "x + Interval::TAU",
        "x + Interval::TAU - 1e-14",
        (*SOLVER, "angles::"),
    ),
    (
        "a seam that is taken for a solution where it may be one",
        "icp-core/src/proof/half_turn.rs",
        "own.relation.holds(values[own.cell])",
        "own.relation.admits(values[own.cell])",
        (*SOLVER, "angles::"),
    ),
    (
        "a loop that is cut at a factor that is not orthogonal",
        "icp-compiler/src/lower/rigid.rs",
        "gram.iter().enumerate().all(is_unit_row)",
        "gram.iter().enumerate().any(is_unit_row)",
        (*LOADED, "textbook::"),
    ),
    (
        "a derivative that is defined at a kink",
        "icp-compiler/src/lower/slope.rs",
        "let zero = self.times(&whole(0), &pole);",
        "let zero = self.times(&whole(0), &whole(pole.len() as i64));",
        (*LOADED, "textbook::"),
    ),
    (
        "a square that is completed about the wrong point",
        "icp-compiler/src/lower/square.rs",
        "self.distribute(a.clone(), ratio).is_same(&b)",
        "Some(self.distribute(a.clone(), ratio)).is_some_and(|own| own.constant == b.constant || own.addends == b.addends)",
        (*LOADED, "textbook::"),
    ),
]


def failures(copy: Path, tests: tuple[str, ...]) -> list[str]:
    """The names of the tests that fail. A build that fails catches nothing, so it is an error."""
    target = str(ROOT / "target" / "planted-faults")
    environment = {**os.environ, "CARGO_TARGET_DIR": target, "CARGO_INCREMENTAL": "1"}
    result = subprocess.run(
        ["cargo", "test", *tests],
        cwd=copy,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if "test result:" not in result.stdout:
        sys.exit(f"the tests did not run:\n{result.stdout}{result.stderr}")
    return re.findall(r"^test (\S+) \.\.\. FAILED$", result.stdout, re.MULTILINE)


def main() -> None:
    words = sys.argv[1:] or [""]
    faults = [fault for fault in FAULTS if any(word in fault[0] for word in words)]
    if not faults:
        sys.exit("no fault has such a name")
    missed = 0
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "icp"
        # New times on the files, or Cargo would keep the last fault of an earlier run.
        ignored = shutil.ignore_patterns("target", ".git")
        shutil.copytree(ROOT, copy, ignore=ignored, copy_function=shutil.copy)
        for name, path, sound, _, _ in faults:
            if (copy / path).read_text().count(sound) != 1:
                sys.exit(f"{name}: {path} does not hold `{sound}` exactly once")
        for tests in {fault[4] for fault in faults}:
            if failed := failures(copy, tests):
                sys.exit(f"these fail with no fault planted: {', '.join(failed)}")
        for name, path, sound, faulty, tests in faults:
            original = (copy / path).read_text()
            (copy / path).write_text(original.replace(sound, faulty))
            failed = failures(copy, tests)
            (copy / path).write_text(original)
            print(
                f"{name}: " + (f"caught by {', '.join(failed)}" if failed else "MISSED"), flush=True
            )
            missed += not failed
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
