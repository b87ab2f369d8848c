//! Advice on the notation of mathematics and of other languages.
//!
//! Following advice must not change what a model means. So notation with several meanings gets the
//! fix for each of them, and none is guessed.

use super::cursor::{Cursor, outermost};
use crate::diagnostics::Reported;
use crate::tokens::{Class, Gap, Token};

pub(crate) const COMMENT: &str = "write `//` to begin a comment";

pub(crate) const PRIME: &str = "write `transpose(A)` for a transpose, which does not conjugate, or `diff(y, x)` for a derivative";

pub(crate) const PLUS_MINUS: &str =
    "write `a == b within t` for a tolerance, or two equations with `||` between for either sign";

/// The advice has a condition, since a model may have a current `I` that hides the unit.
pub(crate) const IMAGINARY_UNIT: &str = "the imaginary unit is `I`, if nothing else has that name";

const BARS: &str = "write `abs(x)` for `|x|`, `norm(v)` for a vector's length, or `det(A)`";

/// What follows the advice to write `*` in a divisor or an exponent, since `1/2x` and `E^2x` are
/// mostly not meant as `1/2 * x` and `E^2 * x`.
pub(crate) fn product_caveat(is_bound_tightly: bool) -> &'static str {
    let caveat = ", with brackets round the product if all of it is the divisor or the exponent";
    if is_bound_tightly { caveat } else { "" }
}

impl Cursor<'_> {
    /// Advice on the next token, which the grammar does not allow there.
    pub(super) fn habit(&self) -> Option<String> {
        let advice = match (self.next(), self.second()) {
            (",", _) => return self.decimal_comma(),
            ("#", _) => COMMENT,
            ("'", _) => PRIME,
            ("|", _) => "write `||` for or, and `abs(x)` for `|x|`, with `*` before it to multiply",
            ("AND" | "And" | "OR" | "Or", _) => "write `and` and `or` in small letters",
            ("&", _) => "write `&&` for `&`",
            ("@", _) => "write `A * B` for a product with a matrix, or `dot(a, b)` of two vectors",
            ("~", _) => {
                "write `!=` for a difference, `!(…)` to negate, or `a == b within t` for nearness"
            }
            (">", _) if self.previous() == "<" => "write `!=` for `<>`",
            ("=>" | "->", _) => "write `>=` to compare, or `if a { b; }` for an implication",
            ("?", _) => "write `if c { a } else { b }` for `c ? a : b`",
            ("!", "" | ";" | "==" | "+" | "-" | "*" | "/") => "write `gamma(n + 1)` for `n!`",
            ("within", _) => "`within` follows only `==`: widen the bounds by the tolerance",
            ("not", "in") => "write `!(x in a..=b)` for `x not in a..=b`",
            ("...", _) => {
                "write `..=` for `...` in a range; a statement runs on to its `;` without it"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    /// Reports that the next token begins no operand.
    pub(super) fn expected_operand(&mut self) -> Reported {
        let mut rest = self.ahead().skip(1).take_while(|token| token.text != ";");
        let advice = match (self.previous(), self.next()) {
            (_, bar @ ("|" | "||")) if rest.any(|token| token.text == bar) => BARS,
            ("+", "/") if self.second() == "-" => PLUS_MINUS,
            ("" | ";" | "{", "%") => COMMENT,
            _ => return self.expected("a number, a name or a bracket"),
        };
        self.error(advice)
    }

    fn decimal_comma(&self) -> Option<String> {
        let (whole, fraction) = (self.behind[0]?, self.ahead().nth(1)?);
        let is_tight = (self.layout)(self.place(), fraction.place) == Gap::None;
        if !(whole.is_pointless_number() && fraction.is_pointless_number() && is_tight) {
            return None;
        }
        let (whole, fraction) = (&whole.text, &fraction.text);
        let mut advice = format!("write `{whole}.{fraction}` if this is a decimal comma");
        if fraction.len() == 3 {
            advice += &format!(", or `{whole}_{fraction}` if it separates thousands");
        }
        Some(advice)
    }

    /// Whether the operand ahead is a divisor or an exponent.
    pub(super) fn is_bound_tightly(&self) -> bool {
        let operator = self.behind.into_iter().flatten().find(|token| token.text != "-");
        operator.is_some_and(|token| ["/", "^"].contains(&&*token.text))
    }
}

/// Advice on the contents of an array that are laid out as in Matlab, or as Rust repeats a value.
pub(super) fn array(contents: &[Token]) -> Option<&'static str> {
    let count = |text: &str| outermost(contents).filter(|token| token.text == text).count();
    let is_operand = |token: &Token| {
        token.class != Class::Operator && !["if", "else", "{"].contains(&&*token.text)
    };
    let mut neighbours = outermost(contents).zip(outermost(contents).skip(1));
    let lacks_commas = neighbours
        .any(|(a, b)| is_operand(a) && is_operand(b) && !matches!(b.class, Class::Open(_)));
    Some(match (count(";"), lacks_commas || count(",") > 0) {
        (0, _) if lacks_commas => {
            "write `,` between entries, even before a minus, and `*` between factors"
        }
        (0, _) => return None,
        (1, false) => "write `[a, b]` for two entries, or `[a for i in 0..N]` to repeat one",
        (_, false) => "write `,` between the entries of a vector",
        (_, true) => "write a matrix as `[[1, 2], [3, 4]]`, and a vector as `[1.5, 2.5]`",
    })
}

/// Advice on `.name` with no brackets after it.
pub(super) fn field(name: &str) -> String {
    let is_exponent =
        name.strip_prefix(['e', 'E']).is_some_and(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
    let method = match name {
        "T" => "transpose",
        "H" => "conj().transpose",
        "re" | "real" => "re",
        "im" | "imag" => "im",
        "x" | "y" | "z" => return "write an index, which counts from 0, as in `v[0]`".to_owned(),
        "pi" => return "write `PI` alone".to_owned(),
        _ if is_exponent => return "write a digit after the point, as in `1.0e-3`".to_owned(),
        _ => {
            return format!(
                "add brackets to call a function, as in `.{name}()`, or write `*` for `.` to multiply"
            );
        }
    };
    format!("write `.{method}()` for `.{name}`")
}

/// Advice on `name^exponent(…)`, if the name is one that textbooks raise in that way.
pub(super) fn raised_function(name: &str, is_negative: bool) -> Option<String> {
    let is_circular =
        ["sin", "cos", "tan", "cot", "sec", "csc"].contains(&name.trim_end_matches('h'));
    if is_circular && is_negative {
        return Some(format!(
            "write `a{name}(x)` for the inverse function, or `{name}(x)^-1` for a power"
        ));
    }
    let is_known = is_circular || ["ln", "log", "log2", "log10"].contains(&name);
    is_known.then(|| format!("write the power after the argument, as in `{name}(x)^2`"))
}

/// Advice on a number that runs into a name.
pub(super) fn suffix(number: &str, name: &str, is_bound_tightly: bool) -> String {
    let product = format!("`{number} * {}`", name.replace('·', " * "));
    let caveat = product_caveat(is_bound_tightly);
    let is_fortran =
        name.strip_prefix(['d', 'D']).is_some_and(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
    match name {
        "i" | "j" | "im" | "I" => format!(
            "write `{number} * I` for an imaginary number{caveat}: {IMAGINARY_UNIT}; a product is {product}"
        ),
        "f" | "F" | "L" => format!("remove `{name}` if it is a type, or write {product}{caveat}"),
        _ if is_fortran => format!("write `e` to begin an exponent, or {product}{caveat}"),
        _ => format!("write {product} for `{number}{name}`{caveat}"),
    }
}
