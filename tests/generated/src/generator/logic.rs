//! Wraps the constraints of a blueprint in logic that keeps its planted solution.

use super::{Blueprint, Constraint};
use fastrand::Rng;

impl Blueprint {
    /// The body of a system that the planted point solves, with the planted parameters and `n` at 1.
    pub fn with_logic(&self) -> String {
        let rng = &mut Rng::with_seed(self.seed);
        let whole = self.to_string();
        let lines = whole.lines().map(str::trim);
        let declares =
            |line: &&str| ["param ", "var ", "let "].iter().any(|word| line.starts_with(word));
        let mut text =
            Vec::from_iter(lines.filter(declares)).join("\n") + "\nvar n: int in 0..=2;\n";
        for constraint in &self.constraints {
            text += &self.wrap(constraint, rng);
            text.push('\n');
        }
        text
    }

    /// A condition that holds at the planted point, often only just, and one that does not.
    fn conditions(&self, rng: &mut Rng) -> [String; 2] {
        let variable = rng.usize(..self.point.len());
        let (x, at) = (format!("x{variable}"), self.point[variable]);
        match rng.u8(..5) {
            0 => [format!("{x} <= {at}"), format!("{x} > {at}")],
            1 => [format!("{x} == {at}"), format!("{x} != {at}")],
            2 => [format!("!(ln({x} - {at}) < 9)"), format!("ln({x} - {at}) < 9")],
            3 => [format!("sqrt({x} - {at}) >= 0"), format!("1 / ({x} - {at}) in ..")],
            _ => ["n > 0".to_owned(), "n == 2".to_owned()],
        }
    }

    fn wrap(&self, Constraint { smaller, relation, larger }: &Constraint, rng: &mut Rng) -> String {
        let (own, [holds, fails]) =
            (format!("{smaller} {relation} {larger}"), self.conditions(rng));
        let other = format!("{smaller} {relation} {larger} - 0.5");
        match rng.u8(..9) {
            0 => format!("{other} || {own};"),
            1 => format!("({holds} && {own}) || ({fails} && {other});"),
            2 => format!("if {fails} {{ {other}; }} else {{ {own}; }}"),
            3 => format!(
                "(if {holds} {{ {smaller} }} else {{ sqrt(-1 - x0^2) }}) {relation} {larger};"
            ),
            4 => format!("(if {fails} {{ 0 }} else {{ {smaller} }}) {relation} {larger};"),
            5 => format!(
                "at_least(2, i in 0..4, {smaller} {relation} {larger} - [0.5, 0, 3, 0][i]);"
            ),
            6 => format!("{smaller} + [0.7, 0.1, -2][n] {relation} {larger} + 0.1;"),
            7 if *relation != "==" => {
                format!("forall t in 0..=2 {{ {smaller} - (t - 0.3)^2 {relation} {larger}; }}")
            }
            _ => format!(
                "exists t in 0..=1 {{ {smaller} {relation} {larger} + t^2 - 0.09; t == 0.3; }}"
            ),
        }
    }
}
