//! Warns of an `I` that was probably meant as the user's own name, as in Ohm's law `V == I * R`.

use super::Lowered;
use super::constant::ZERO;
use super::graph::Vertex;
use super::value::{Mentions, Value};
use crate::diagnostics::{Diagnostic, Place};
use icp_interval::tables::Type;

const WARNING: &str = "`I` is the imaginary unit, so the imaginary parts of this equation must be \
    equal too: declare `I` if it is something else, such as a current";

impl Lowered<'_> {
    /// Notes an equation whose imaginary part relates nothing: it has no unknown, or only sets one to
    /// zero. The parts are those of the difference of its sides.
    pub(super) fn note_imaginary_part(&mut self, [re, im]: &[Value; 2], place: Place) {
        let relates_nothing = match im.addends[..] {
            _ if im.mentions < Mentions::Variables => {
                !im.is_zero() && re.mentions == Mentions::Variables
            }
            [(id, _)] => {
                im.constant == ZERO && matches!(*self.graph[id].vertex, Vertex::Variable(_))
            }
            _ => false,
        };
        self.suspect_equation = self.suspect_equation.or(relates_nothing.then_some(place));
    }

    /// The warning about the first such equation. A system that declares a complex name gets none.
    pub(crate) fn warning(&self) -> Option<Diagnostic> {
        let mut declared = self.variables.iter().chain(&self.parameters);
        let is_real = declared.all(|own| own.head.kind != Type::Complex);
        let place = self.suspect_equation.filter(|_| is_real)?;
        Some(Diagnostic { place, message: WARNING.into() })
    }
}
