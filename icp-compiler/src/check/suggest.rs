//! Finds the name that a misspelt one was meant to be.

/// Names from other languages, where the nearest spelling would be the wrong one.
const FOREIGN: [(&str, &str); 24] = [
    ("log", "ln"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("arctan2", "atan2"),
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("prod", "product"),
    ("expm1", "exp_m1"),
    ("log1p", "ln_1p"),
    ("logp1", "ln_1p"),
    ("log_1p", "ln_1p"),
    ("tgamma", "gamma"),
    ("lgamma", "ln_gamma"),
    ("gammaln", "ln_gamma"),
    ("loggamma", "ln_gamma"),
    ("log_gamma", "ln_gamma"),
    ("sgn", "sign"),
    ("signum", "sign"),
    ("ceiling", "ceil"),
    ("fabs", "abs"),
    ("fmin", "min"),
    ("fmax", "max"),
];

/// Comparing two names takes time in the product of their lengths.
const LONGEST: usize = 64;

/// Our name for a function from another language.
pub(super) fn translation(text: &str) -> Option<&'static str> {
    FOREIGN.iter().find(|(foreign, _)| foreign.eq_ignore_ascii_case(text)).map(|&(_, ours)| ours)
}

/// The closest to `text`, if any is close. In a tie the user's own names come first.
pub(crate) fn nearest<'a>(
    text: &str,
    own: impl Iterator<Item = &'a str>,
    builtin: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let (lower, most) = (text.to_lowercase(), text.len().div_ceil(3));
    own.map(|name| (false, name))
        .chain(builtin.map(|name| (true, name)))
        .filter(|(_, name)| name.len() <= LONGEST && name.len().abs_diff(text.len()) <= most)
        .map(|(builtin, name)| (strsim::osa_distance(&lower, &name.to_lowercase()), builtin, name))
        // Every letter is one step from `E`.
        .filter(|&(distance, builtin, _)| distance <= most && !(builtin && distance >= text.len()))
        .min()
        .map(|(.., name)| name)
}
