//! The front end for text that is read at run time.

mod lexer;
mod supplied;
#[cfg(test)]
mod tests;

pub use supplied::Supplied;
pub(crate) use supplied::{Array, about_value, check_floats};

use crate::decompose::library;
use crate::diagnostics::{Diagnostic, Diagnostics, Place, Result};
use crate::syntax::ast::Statement;
use crate::{compile, syntax};
use icp_interval::tables::OwnedTables;
use std::collections::BTreeMap;
use supplied::Supplies;

/// The deepest input that the limits allow takes under 4 MB in an unoptimised build. Only the pages
/// that are touched take memory.
const STACK_BYTES: usize = 32 << 20;

/// Tables with so many words in their nodes are worth a [`transplant`]. Compiling them takes some megabytes.
const LARGE: usize = 100_000;

/// Compiles what goes between a system's braces, or one whole `system Name { … }`, to tables whose
/// terms run on precompiled shapes.
///
/// `name` is the system's, unless the text gives one. Each of `constants` replaces the value of the
/// top-level `const` of its name; one for a `param` is left to the caller. With none, the
/// fingerprint is the one that the macro gives.
///
/// # Errors
///
/// Up to fifty mistakes, in the order of the text. Each place is a range of bytes in `text`, on
/// character boundaries. A mistake in a supplied value is at its constant's name, and one that is
/// nowhere in the text is at `0..0`.
pub fn compile_text(
    text: &str,
    name: &str,
    constants: &BTreeMap<String, Supplied>,
) -> std::result::Result<OwnedTables, Vec<Diagnostic>> {
    compile_and_warn(text, name, constants, &mut Vec::new())
}

/// [`compile_text`], which also sets `warnings`, whether or not there are errors.
pub(crate) fn compile_and_warn(
    text: &str,
    name: &str,
    constants: &BTreeMap<String, Supplied>,
    warnings: &mut Vec<Diagnostic>,
) -> std::result::Result<OwnedTables, Vec<Diagnostic>> {
    let work = || {
        let mut errors = Diagnostics::default();
        let mut supplies = Supplies::new(constants, text.len());
        stages(text, name, &mut supplies, warnings, &mut errors).map_err(|_| {
            let errors = errors.into_vec().into_iter().map(|error| supplies.relocate(error));
            let mut errors = Vec::from_iter(errors);
            errors.sort_by_key(|error| error.place.start);
            errors
        })
    };
    let tables = on_own_stack(work)?;
    Ok(if tables.nodes.len() < LARGE { tables } else { transplant(tables) })
}

/// Copies tables out of the heap of the thread that compiled them. An allocator such as glibc's gives each thread
/// its own, and holds on to all that the compiler freed there, ten times as much, while anything in it lives.
fn transplant(tables: OwnedTables) -> OwnedTables {
    let copy = tables.clone();
    // What this thread freed would live on in its cache, so another does that. Glibc then gives the heap back
    // at the next freeing of a block from 64 KB up that is too small to have been mapped by itself.
    drop(on_own_stack(move || {
        drop(tables);
        Ok(Vec::<u8>::with_capacity(96 << 10))
    }));
    copy
}

/// The arrays that a text lets its caller fill, or `None` if it cannot be parsed.
pub(crate) fn arrays(text: &str) -> Option<Vec<Array>> {
    statements(text, Array::of)
}

/// The names of a text's parameters, or `None` if it cannot be parsed.
pub fn parameters(text: &str) -> Option<Vec<String>> {
    statements(text, |statement| match statement {
        Statement::Parameter(head) => Some(head.name.text.to_string()),
        _ => None,
    })
}

/// What `pick` takes from the top-level statements, which are parsed and not compiled.
fn statements<T: Send>(text: &str, pick: fn(&Statement) -> Option<T>) -> Option<Vec<T>> {
    let parse = || {
        let mut errors = Diagnostics::default();
        let tokens = lexer::lex(text, &|place| place, &mut errors).ok()?;
        let system = syntax::file::system(&tokens, &lexer::layout(text), "", &mut errors).ok()?;
        errors.check().ok().map(|()| system.body.iter().filter_map(pick).collect())
    };
    on_own_stack(|| Ok(parse())).ok()?
}

/// The fingerprint of the body of a system, which need not be compiled for it.
pub(crate) fn fingerprint(body: &str) -> Option<u64> {
    let tokens = lexer::lex(body, &|place| place, &mut Diagnostics::default()).ok()?;
    Some(syntax::fingerprint::Fingerprint::of(tokens.all()).0)
}

/// The stages recurse, and the caller's stack may be small. WebAssembly has no other stack to offer,
/// and traps if its own overflows.
fn on_own_stack<T: Send>(
    work: impl FnOnce() -> std::result::Result<T, Vec<Diagnostic>> + Send,
) -> std::result::Result<T, Vec<Diagnostic>> {
    if cfg!(target_family = "wasm") {
        return work();
    }
    let builder = std::thread::Builder::new().name("icp-compiler".into()).stack_size(STACK_BYTES);
    std::thread::scope(|scope| match builder.spawn_scoped(scope, work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            let message = format!("could not start a thread to compile on: {error}");
            Err(vec![Diagnostic { place: Place::default(), message }])
        }
    })
}

fn stages(
    text: &str,
    name: &str,
    supplies: &mut Supplies<'_>,
    warnings: &mut Vec<Diagnostic>,
    errors: &mut Diagnostics,
) -> Result<OwnedTables> {
    let tokens = lexer::lex(text, &|place| place, errors)?;
    let layout = lexer::layout(text);
    *warnings = syntax::warnings::warnings(&tokens, &layout);
    let mut system = syntax::file::system(&tokens, &layout, name, errors)?;
    drop(tokens);
    supplies.apply(&mut system, errors);
    let (lowered, circuit) = compile::build(&system, library::to_precompiled_shapes, errors)?;
    warnings.extend(lowered.warning().map(|warning| supplies.relocate(warning)));
    let shape = |program| library::find(&program).expect("every single operation has a shape");
    Ok(circuit.tables.map_shapes(&shape))
}
