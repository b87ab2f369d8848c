//! No crates of the workspace, and no top-level modules of one crate, depend on each other in a circle.
//!
//! Sources are read as tokens, so comments and strings do not count, and the bodies of macros do.
//! Modules under `#[cfg(test)]` are left out, since a unit test may drive its subject from above.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;
use std::process::Command;

/// What each crate or module depends on.
type Graph = BTreeMap<String, BTreeSet<String>>;

/// The shortest circle through `start`, from it and back to it.
fn circle_through<'a>(graph: &'a Graph, start: &'a str) -> Option<Vec<&'a str>> {
    let mut seen = BTreeSet::from([start]);
    let mut routes = VecDeque::from([vec![start]]);
    while let Some(route) = routes.pop_front() {
        let last = route[route.len() - 1];
        for next in graph.get(last).into_iter().flatten().filter(|&next| next != last) {
            let longer = [&route[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if seen.insert(next) {
                routes.push_back(longer);
            }
        }
    }
    None
}

/// Enough circles to name every node that lies on one.
fn circles(graph: &Graph) -> Vec<String> {
    let (mut circles, mut named) = (Vec::new(), BTreeSet::new());
    for start in graph.keys() {
        if !named.contains(start.as_str())
            && let Some(circle) = circle_through(graph, start)
        {
            circles.push(circle.join(" -> "));
            named.extend(circle);
        }
    }
    circles
}

/// The token at `index` as text. A group, or the end of the tokens, has none.
fn word(tokens: &[TokenTree], index: usize) -> String {
    match tokens.get(index) {
        None | Some(TokenTree::Group(_)) => String::new(),
        Some(token) => token.to_string(),
    }
}

fn inside(token: Option<&TokenTree>, delimiter: Delimiter) -> Option<Vec<TokenTree>> {
    match token? {
        TokenTree::Group(group) if group.delimiter() == delimiter => {
            Some(Vec::from_iter(group.stream()))
        }
        _ => None,
    }
}

fn tokens_of(file: &Path) -> Vec<TokenTree> {
    let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
    Vec::from_iter(text.parse::<TokenStream>().unwrap())
}

/// Expands the path or `use` tree that `tokens` start with, relative to the module `base`. Gives
/// each path from the crate's root, with the name that a `use` of it would bind.
fn paths(tokens: &[TokenTree], base: &[String]) -> Vec<(Vec<String>, String)> {
    if let Some(list) = inside(tokens.first(), Delimiter::Brace) {
        let branches = list.split(|token| token.to_string() == ",");
        return branches.flat_map(|branch| paths(branch, base)).collect();
    }
    let mut path = base.to_vec();
    match word(tokens, 0).as_str() {
        "" => return Vec::new(),
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => {}
        name => path.push(name.to_owned()),
    }
    if word(tokens, 1) == ":" && word(tokens, 2) == ":" {
        return paths(&tokens[3..], &path);
    }
    let name = match word(tokens, 1).as_str() {
        "as" => word(tokens, 2),
        _ => path.last().cloned().unwrap_or_default(),
    };
    vec![(path, name)]
}

/// The attributes of the item whose keyword follows `before`, without spaces.
fn attributes(before: &[TokenTree]) -> Vec<String> {
    let ends_an_item = |token: &TokenTree| {
        inside(Some(token), Delimiter::Brace).is_some() || token.to_string() == ";"
    };
    let item = before.iter().rev().take_while(|token| !ends_an_item(token));
    item.map(|token| token.to_string().replace(' ', "")).collect()
}

/// What the sources of one crate say about its root.
#[derive(Default)]
struct Crate {
    /// Each top-level module, with the names at the root that its paths go through.
    modules: Graph,
    /// Each name that the root imports, with where its path starts. Glob imports are under `*`.
    imports: Graph,
}

impl Crate {
    fn read(root: &Path) -> Self {
        let mut read = Self::default();
        read.scan(&tokens_of(root), &[], root.parent().unwrap());
        read
    }

    /// Reads tokens of `module`, whose children have their files in `folder`.
    fn scan(&mut self, tokens: &[TokenTree], module: &[String], folder: &Path) {
        for (at, token) in tokens.iter().enumerate() {
            let (before, rest) = tokens.split_at(at);
            let before_is = |back, text| at >= back && word(before, at - back) == text;
            match (word(rest, 0).as_str(), module.first()) {
                ("mod", _) => self.scan_child(rest, &attributes(before), module, folder),
                ("use", None) => {
                    for (path, name) in paths(&rest[1..], &[]) {
                        self.imports.entry(name).or_default().extend(path.into_iter().next());
                    }
                }
                // A later `super` of `super::super` does not start a path.
                ("crate" | "super", Some(top)) if !(before_is(1, ":") && before_is(2, ":")) => {
                    let paths = paths(rest, module).into_iter();
                    let firsts = paths.filter_map(|(path, _)| path.into_iter().next());
                    self.modules.entry(top.clone()).or_default().extend(firsts);
                }
                _ => {}
            }
            if let TokenTree::Group(group) = token
                && !before_is(2, "mod")
            {
                self.scan(&Vec::from_iter(group.stream()), module, folder);
            }
        }
    }

    /// Reads the module that `item` declares, from its keyword on.
    fn scan_child(&mut self, item: &[TokenTree], marks: &[String], parent: &[String], at: &Path) {
        let name = word(item, 1);
        let body = inside(item.get(2), Delimiter::Brace);
        let for_tests = |mark: &String| mark == "[cfg(test)]" || mark.starts_with("[cfg(all(test,");
        // A macro may use the word `mod` without declaring a module of this crate.
        if marks.iter().any(for_tests) || (body.is_none() && word(item, 2) != ";") {
            return;
        }
        let folder = at.join(&name);
        let body = body.unwrap_or_else(|| {
            let file = folder.with_extension("rs");
            tokens_of(&if file.exists() { file } else { folder.join("mod.rs") })
        });
        let module = [parent, &[name]].concat();
        self.modules.entry(module[0].clone()).or_default();
        self.scan(&body, &module, &folder);
    }

    /// The top-level modules that a name at the root may stand for. A glob is taken at its widest.
    fn homes(&self, name: &str) -> Vec<&String> {
        if name == "*" {
            return self.modules.keys().collect();
        }
        let own = self.modules.get_key_value(name).map(|(module, _)| module);
        let imported = self.imports.get(name).or(self.imports.get("*").filter(|_| own.is_none()));
        own.into_iter().chain(imported.into_iter().flatten()).collect()
    }

    fn graph(&self) -> Graph {
        let used = |names: &BTreeSet<String>| {
            names.iter().flat_map(|name| self.homes(name)).cloned().collect()
        };
        self.modules.iter().map(|(module, names)| (module.clone(), used(names))).collect()
    }
}

/// Every kind of dependency counts. Cargo itself allows a circle through a dev-dependency.
fn circles_in_workspace(root: &Path) -> Vec<String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]).current_dir(root);
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();

    let name = |item: &serde_json::Value| item["name"].as_str().unwrap().to_owned();
    let (mut crates, mut found) = (Graph::new(), Vec::new());
    for package in metadata["packages"].as_array().unwrap() {
        let dependencies = package["dependencies"].as_array().unwrap();
        crates.insert(name(package), dependencies.iter().map(name).collect());
        for target in package["targets"].as_array().unwrap() {
            if matches!(target["kind"][0].as_str(), Some("lib" | "proc-macro" | "bin")) {
                let graph = Crate::read(Path::new(target["src_path"].as_str().unwrap())).graph();
                let circles = circles(&graph).into_iter();
                found.extend(circles.map(|circle| format!("{}: {circle}", name(package))));
            }
        }
    }
    found.extend(circles(&crates).iter().map(|circle| format!("crates: {circle}")));
    found
}

#[test]
fn the_workspace_has_no_circle() {
    let circles = circles_in_workspace(Path::new(env!("CARGO_MANIFEST_DIR")));
    assert!(circles.is_empty(), "these depend on each other:\n{}", circles.join("\n"));
}

/// Two crates without a circle. `app` uses `base`, and in it `high` uses `middle`, which uses `low`.
const LAYERED: [(&str, &str); 8] = [
    ("Cargo.toml", "[workspace]\nmembers = ['app', 'base']\n"),
    ("base/Cargo.toml", "[package]\nname = 'base'\n"),
    ("base/src/lib.rs", ""),
    ("app/Cargo.toml", "[package]\nname = 'app'\n[dependencies]\nbase.path = '../base'\n"),
    (
        "app/src/lib.rs",
        "mod low;
        mod middle { use crate::low::Item; }
        pub mod high { use crate::middle; }
        pub use high::{Exported, inner::Original as Renamed};
        pub use base::Foreign;",
    ),
    ("app/src/low/mod.rs", "mod child;"),
    ("app/src/low/child.rs", "mod leaf;"),
    ("app/src/low/child/leaf.rs", ""),
];

/// The circles of [`LAYERED`], with each text added to the end of its file.
fn planted(test: &str, additions: &[(&str, &str)]) -> Vec<String> {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("layers").join(test);
    for (name, text) in LAYERED {
        let added = additions.iter().filter(|(file, _)| *file == name).map(|(_, text)| *text);
        let file = root.join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text.to_owned() + &String::from_iter(added)).unwrap();
    }
    circles_in_workspace(&root)
}

#[test]
fn a_circle_of_modules_is_named_however_it_is_written() {
    let circle = ["app: high -> middle -> low -> high"];
    for addition in [
        ("app/src/low/mod.rs", "use crate::high;"),
        ("app/src/low/mod.rs", "use crate::{Foreign, high::{self, Other}};"),
        ("app/src/low/mod.rs", "use {crate::high::Other, std::fmt};"),
        ("app/src/low/mod.rs", "use super::high::Other;"),
        ("app/src/low/mod.rs", "use crate::Exported;"),
        ("app/src/low/mod.rs", "use super::{Foreign, Renamed};"),
        ("app/src/low/mod.rs", "fn f(x: crate::Exported<u8>) {}"),
        ("app/src/low/mod.rs", "macro_rules! m { () => { $crate::high::f::<u8>() } }"),
        ("app/src/low/mod.rs", "#[cfg(test)] mod tests {} mod inline { use super::super::high; }"),
        ("app/src/low/child/leaf.rs", "fn f() { super::super::super::high::f() }"),
    ] {
        assert_eq!(planted("modules", &[addition]), circle, "{addition:?}");
    }
    let glob = ("app/src/lib.rs", "pub use high::*;");
    assert_eq!(planted("modules", &[glob, ("app/src/low/mod.rs", "use crate::Any;")]), circle);
    assert!(
        planted("modules", &[("app/src/low/mod.rs", "use super::*;")]).contains(&circle[0].into())
    );
}

#[test]
fn what_only_looks_like_a_circle_is_none() {
    for addition in [
        ("app/src/low/mod.rs", "// use crate::high;\n/* crate::high */"),
        ("app/src/low/mod.rs", "/// See [`crate::high`].\nconst NAME: &str = \"crate::high\";"),
        ("app/src/low/mod.rs", "use crate::{Foreign, low::high}; pub(crate) fn f() {}"),
        ("app/src/low/mod.rs", "#[cfg(test)] pub(crate) mod tests { use crate::high; }"),
        ("app/src/low/child.rs", "use super::high;"),
        ("app/src/low/child/leaf.rs", "use super::super::{high, Exported};"),
    ] {
        assert_eq!(planted("none", &[addition]), [""; 0], "{addition:?}");
    }
}

#[test]
fn a_circle_of_crates_is_named() {
    let addition = ("base/Cargo.toml", "[dev-dependencies]\napp.path = '../app'\n");
    assert_eq!(planted("crates", &[addition]), ["crates: app -> base -> app"]);
}
