//! The families written out as text, in the syntax that both peers read.

/// Variables `x0`, `x1` and so on, all with one domain, and the two sides of each equation.
pub struct Model {
    pub variables: i32,
    pub domain: &'static str,
    pub equations: Vec<(String, String)>,
}

fn model(
    variables: i32,
    domain: &'static str,
    equation: impl Fn(i32) -> (String, String),
) -> Model {
    Model { variables, domain, equations: (0..variables).map(equation).collect() }
}

fn join(between: &str, indices: impl Iterator<Item = i32>, term: impl Fn(i32) -> String) -> String {
    let terms: Vec<String> = indices.map(term).collect();
    if terms.is_empty() { "0".to_owned() } else { format!("({})", terms.join(between)) }
}

fn x(i: i32) -> String {
    format!("x{i}")
}

/// `x`, with zero beyond both ends.
fn padded(i: i32, n: i32) -> String {
    if (0..n).contains(&i) { x(i) } else { "0".to_owned() }
}

fn zero(left: String) -> (String, String) {
    (left, "0".to_owned())
}

pub fn bratu(n: i32) -> Model {
    model(n, "-1e8, 20", |i| {
        zero(format!(
            "{} - 2*x{i} + {} + exp(x{i})/{}",
            padded(i - 1, n),
            padded(i + 1, n),
            (n + 1).pow(2)
        ))
    })
}

pub fn brown(n: i32) -> Model {
    model(n, "-1000, 1000", |i| {
        if i == n - 1 {
            return (join("*", 0..n, x), "1".to_owned());
        }
        (format!("2*x{i} + {}", join("+", (0..n).filter(|&j| j != i), x)), (n + 1).to_string())
    })
}

pub fn broyden_banded(n: i32) -> Model {
    model(n, "-1e8, 1e8", |k| {
        let band = ((k - 5).max(0)..n.min(k + 2)).filter(|&j| j != k);
        (format!("x{k}*(2 + 5*x{k}^2) + 1"), join("+", band, |j| format!("x{j}*(1 + x{j})")))
    })
}

pub fn broyden_tridiagonal(n: i32) -> Model {
    model(n, "-100, 100", |i| {
        (format!("(3 - 2*x{i})*x{i} + 1"), format!("{} + 2*{}", padded(i - 1, n), padded(i + 1, n)))
    })
}

pub fn cosnard(n: i32) -> Model {
    let t = |j: i32| format!("({}/{})", j + 1, n + 1);
    model(n, "-4, 5", |k| {
        let before = join("+", 0..=k, |j| format!("{0}*(x{j} + ({0} + 1))^3", t(j)));
        let after = join("+", k + 1..n, |j| format!("(1 - {0})*(x{j} + ({0} + 1))^3", t(j)));
        zero(format!("x{k} + ((1 - {0})*{before} + {0}*{after})/{1}", t(k), 2 * (n + 1)))
    })
}

pub fn cyclic(n: i32) -> Model {
    model(n, "-10, 10", |k| match k {
        0 => (join("*", 0..n, x), "1".to_owned()),
        _ => zero(join("+", 0..n, |i| join("*", 0..k, |j| x((i + j) % n)))),
    })
}

pub fn eco(n: i32) -> Model {
    model(n, "-100, 100", |k| match k {
        0 => zero(format!("{} + 1", join("+", 0..n - 1, x))),
        _ => {
            let products = join("+", 0..n - k - 1, |i| format!("x{i}*x{}", i + k));
            (format!("(x{} + {products})*x{}", k - 1, n - 1), k.to_string())
        }
    })
}

/// Like terms are gathered here, as the macro gathers them.
pub fn katsura(n: i32) -> Model {
    model(n + 1, "-2, 2", |m| {
        if m == n {
            return (format!("x0 + 2*{}", join("+", 1..=n, x)), "1".to_owned());
        }
        let term = |l: i32| match (l, (m - l).abs()) {
            _ if 2 * l == m => format!("x{l}^2"),
            (a, b) if a == b => format!("2*x{a}^2"),
            (a, b) => format!("2*x{a}*x{b}"),
        };
        (join("+", (m + 1) / 2..=n, term), x(m))
    })
}

pub fn noon(n: i32) -> Model {
    model(n, "-100, 100", |i| {
        zero(format!(
            "x{i}*{} - 1.1*x{i} + 1",
            join("+", (0..n).filter(|&j| j != i), |j| format!("x{j}^2"))
        ))
    })
}

pub fn reimer(n: i32) -> Model {
    model(n, "-1, 1", |k| {
        let powers = |first: i32| join("+", (first..n).step_by(2), |i| format!("x{i}^{}", k + 2));
        (format!("2*({} - {})", powers(0), powers(1)), "1".to_owned())
    })
}

pub fn troesch(n: i32) -> Model {
    model(n, "-10, 10", |i| {
        let next = if i + 1 == n { "1".to_owned() } else { x(i + 1) };
        (
            format!("{} - 2*x{i} + {next}", padded(i - 1, n)),
            format!("10*sinh(10*x{i})/{}", (n + 1).pow(2)),
        )
    })
}

pub fn yamamura(n: i32) -> Model {
    model(n, "-1e8, 1e8", |i| {
        let others = join("+", (0..n).filter(|&j| j != i), x);
        (format!("2.5*x{i}^3 - 10.5*x{i}^2 + 12.8*x{i} + {others}"), (i + 1).to_string())
    })
}
