//! The messages for names that resolve to nothing.

use super::builtins::{self, FUNCTIONS};
use super::suggest::{differ_in_case, is_slip, look_alike, only};
use super::{Checker, Role, habits};

const DECLARE: &str = "declare it with `var`, `param`, `const` or `let`";

impl Checker<'_> {
    pub(super) fn unknown_value(&self, text: &str) -> String {
        // A built-in function's name is as likely meant for a value, as `gamma` often is.
        let call = || {
            builtins::function(text)
                .map(|_| format!("{DECLARE}, or call the function as `{text}(…)`"))
        };
        let advice =
            self.among_declared(text, Role::is_value).or_else(call).or_else(|| habits::value(text));
        format!("unknown name `{text}`: {}", advice.as_deref().unwrap_or(DECLARE))
    }

    pub(super) fn unknown_function(&self, text: &str) -> String {
        let builtins = || FUNCTIONS.iter().map(|&(known, _)| known).chain(["sum", "product"]);
        let advice =
            self.among_declared(text, Role::is_function).or_else(|| habits::function(text));
        let advice = advice.unwrap_or_else(|| {
            match only(builtins(), |name| differ_in_case(text, name) || is_slip(text, name)) {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!(
                    "define it with `fn`, or use one of {}",
                    Vec::from_iter(builtins()).join(", ")
                ),
            }
        });
        format!("unknown function `{text}`: {advice}")
    }

    /// Advice that rests on the system's own declarations.
    fn among_declared(&self, text: &str, wanted: fn(Role) -> bool) -> Option<String> {
        let find =
            |fits: fn(&str, &str) -> bool| only(self.declared(wanted), |name| fits(text, name));
        Some(if self.top_level.contains(text) {
            "its declaration must come before this use".to_owned()
        } else if text.contains('·') {
            "write `*` for `·` between numbers, or `dot(a, b)` between vectors".to_owned()
        } else if let Some(name) = find(look_alike) {
            format!(
                "it only looks like `{name}`, which has other letters: copy that from its declaration"
            )
        } else if let Some(name) = find(differ_in_case) {
            // Mathematics gives `r` and `R` to different things.
            let otherwise = habits::value(text).filter(|advice| advice.starts_with("declare"));
            let otherwise = otherwise.as_deref().unwrap_or("declare it");
            format!("case matters, so it is not `{name}`; if it is something else, {otherwise}")
        } else {
            format!("did you mean `{}`?", find(is_slip)?)
        })
    }
}
