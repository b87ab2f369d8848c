//! The paper's `F[k, I]`: a constraint as a function of one variable, with all that does not depend
//! on that variable computed once.

use crate::instance::Instance;
use crate::network::Network;
use crate::node::{Addend, Node, Term};
use icp_interval::tables::Relation;
use icp_interval::{Interval, IntervalExt, MAX_INPUTS, Regularity, Shape};
use std::ops::Range;
use std::sync::Arc;

/// A node that depends on the variable.
#[derive(Clone)]
enum MovingNode {
    /// The sum of the other addends, and the moving ones as a range of `Focus::addends`.
    Sum { rest: Interval, moving: Range<usize> },
    /// One input moves. What was hoisted starts at `kept`.
    Along { slot: usize, kept: usize },
    /// Several inputs move.
    Whole,
}

/// What one focus has worked out.
#[derive(Clone, Default)]
pub(super) struct Focus {
    steps: Vec<(usize, MovingNode)>,
    addends: Vec<Addend>,
    kept: Vec<Interval>,
    variable: usize,
    constraint: usize,
}

/// The most constants of a term in a [`Single`].
const SINGLE_CONSTANTS: usize = 4;

/// A projection that is one smooth term in the variable alone, plus a rest that does not move. It runs
/// as the term's compiled code, with no steps to interpret and no cells to keep.
#[derive(Clone, Copy)]
pub(super) struct Single {
    shape: &'static Shape,
    constants: [Interval; SINGLE_CONSTANTS],
    addend: Addend,
    rest: Interval,
}

/// One constraint as a function of one variable, with the others fixed at their intervals.
#[derive(Clone)]
pub struct Projection {
    network: Arc<Network>,
    /// Fixed and idle cells hold their value on the box, and moving ones that of the last probe.
    cells: Vec<Interval>,
    slopes: Vec<Interval>,
    /// When each cell's value last changed, so that an idle term is evaluated once for all the
    /// operators that share it. `STALE` after a probe has overwritten it.
    changed_at: Vec<u64>,
    clock: u64,
    /// The value of `clock` at the last focus in which each cell moved.
    moves_at: Vec<u64>,
    focus: Focus,
    /// What stands in for the focus, if anything does.
    single: Option<Single>,
    root: usize,
    pub relation: Relation,
    /// The stack of the search along the variable.
    pub pieces: Vec<Interval>,
    /// How many times a value or a slope has been asked for.
    pub evaluations: u64,
}

const STALE: u64 = 0;

/// The node of a cell that is known to be a term.
#[inline(always)]
fn term_of(network: &Network, cell: usize) -> &Term {
    let Node::Term(term) = network.node(cell) else { unreachable!("the cell is a term") };
    term
}

impl Projection {
    pub fn new(instance: &Instance) -> Self {
        let network = &instance.network;
        Self {
            network: Arc::clone(network),
            cells: instance.blank_cells(),
            slopes: vec![Interval::ZERO; network.cells],
            changed_at: vec![STALE; network.cells],
            clock: STALE,
            moves_at: vec![STALE; network.cells],
            focus: Focus::default(),
            single: None,
            root: 0,
            relation: Relation::Equal,
            pieces: Vec::new(),
            evaluations: 0,
        }
    }

    /// Makes all the room that any focus can need, and room for `pieces` in the search.
    pub fn with_room(mut self, pieces: usize) -> Self {
        let (mut addends, mut kept) = (0, 0);
        for cell in self.network.first_varying..self.network.cells {
            match self.network.node(cell) {
                Node::Sum(sum) => addends += sum.addends.len(),
                Node::Term(term) => kept += term.shape.kept,
                _ => {}
            }
        }
        self.focus.steps.reserve(self.network.varying().len());
        self.focus.addends.reserve(addends);
        self.focus.kept.reserve(kept);
        self.pieces.reserve(pieces);
        self
    }

    /// Turns to one variable of one constraint, with the others as in `x`.
    pub fn focus(&mut self, constraint: usize, variable: usize, x: &[Interval]) {
        let network = &self.network;
        self.clock += 1;
        for &other in network.dependencies.variables_of(constraint) {
            let other = other as usize;
            if self.cells[other] != x[other] || self.changed_at[other] == STALE {
                (self.cells[other], self.changed_at[other]) = (x[other], self.clock);
            }
        }
        self.focus.steps.clear();
        self.focus.addends.clear();
        self.focus.kept.clear();
        self.aim(constraint, variable);
        for at in 0..self.network.parts[constraint].len() {
            self.hoist(self.network.parts[constraint][at] as usize);
        }
    }

    #[inline(always)]
    fn aim(&mut self, constraint: usize, variable: usize) {
        self.single = None;
        self.focus.constraint = constraint;
        self.focus.variable = variable;
        self.root = self.network.constraints[constraint].cell;
        self.relation = self.network.constraints[constraint].relation;
        (self.moves_at[variable], self.changed_at[variable]) = (self.clock, STALE);
        // A constraint without the variable has no step to write its slope.
        self.slopes[self.root] = Interval::ZERO;
        self.slopes[variable] = Interval::ONE;
    }

    pub(super) fn save(&self) -> Focus {
        self.focus.clone()
    }

    /// The focus as a single term, if it is one.
    pub(super) fn as_single(&self) -> Option<Single> {
        let [(cell, MovingNode::Along { .. }), (_, MovingNode::Sum { rest, .. })] =
            self.focus.steps[..]
        else {
            return None;
        };
        let (term, &[addend]) = (term_of(&self.network, cell), &self.focus.addends[..]) else {
            return None;
        };
        let mut constants = [Interval::ZERO; SINGLE_CONSTANTS];
        constants.get_mut(..term.constants.len())?.copy_from_slice(&term.constants);
        let shape = term.shape;
        let is_single = shape.smooth && shape.inputs == 1 && shape.kept == 0;
        is_single.then_some(Single { shape, constants, addend, rest })
    }

    /// Returns to a focus that is a single term, with a new `rest`.
    #[inline]
    pub(super) fn refocus_single(&mut self, single: &Single, constraint: usize, rest: Interval) {
        self.single = Some(Single { rest, ..*single });
        self.relation = self.network.constraints[constraint].relation;
    }

    /// Returns to a focus in which only sums read other variables. `rests` has the position of each such sum
    /// among the steps, and its value without the moving addends.
    #[inline]
    pub(super) fn refocus(
        &mut self,
        saved: &Focus,
        rests: impl Iterator<Item = (usize, Interval)>,
    ) {
        self.clock += 1;
        self.focus.steps.clone_from(&saved.steps);
        self.focus.addends.clone_from(&saved.addends);
        self.focus.kept.clone_from(&saved.kept);
        self.aim(saved.constraint, saved.variable);
        for &(cell, _) in &saved.steps {
            (self.moves_at[cell], self.changed_at[cell]) = (self.clock, STALE);
        }
        for (step, others) in rests {
            if let (_, MovingNode::Sum { rest, .. }) = &mut self.focus.steps[step] {
                *rest = others;
            }
        }
    }

    /// Whether a cell depends on the variable of the focus.
    pub(super) fn moves(&self, cell: usize) -> bool {
        self.moves_at[cell] == self.clock
    }

    #[inline(always)]
    fn hoist(&mut self, cell: usize) {
        let moves = |input: u32| self.moves_at[input as usize] == self.clock;
        let step = match self.network.node(cell) {
            Node::Sum(sum) => {
                let (first, mut rest) = (self.focus.addends.len(), sum.constant);
                for addend in &sum.addends {
                    if moves(addend.cell) {
                        self.focus.addends.push(*addend);
                    } else {
                        rest += addend.times(self.cells[addend.cell as usize]);
                    }
                }
                if self.focus.addends.len() == first {
                    (self.cells[cell], self.changed_at[cell]) = (rest, self.clock);
                    return;
                }
                MovingNode::Sum { rest, moving: first..self.focus.addends.len() }
            }
            Node::Term(term) => {
                let mut moving =
                    (0..term.inputs().len()).filter(|&slot| moves(term.inputs()[slot]));
                match (moving.next(), moving.next()) {
                    (None, _) => return self.refresh(cell),
                    (Some(slot), None) => {
                        let kept = self.focus.kept.len();
                        if term.shape.kept > 0 {
                            self.focus.kept.resize(kept + term.shape.kept, Interval::ZERO);
                            let (room, hoist) = (&mut self.focus.kept[kept..], term.shape.hoist);
                            hoist(slot, &self.cells, term.inputs(), &term.constants, room);
                        }
                        MovingNode::Along { slot, kept }
                    }
                    _ => MovingNode::Whole,
                }
            }
            _ => MovingNode::Whole,
        };
        (self.moves_at[cell], self.changed_at[cell]) = (self.clock, STALE);
        self.focus.steps.push((cell, step));
    }

    #[inline(always)]
    fn refresh(&mut self, cell: usize) {
        let (term, computed) = (term_of(&self.network, cell), self.changed_at[cell]);
        if computed == STALE
            || term.inputs().iter().any(|&i| self.changed_at[i as usize] > computed)
        {
            self.cells[cell] = (term.shape.value)(&self.cells, term.inputs(), &term.constants);
            self.changed_at[cell] = self.clock;
        }
    }

    /// A rough count of the operations since the last focus. It resets the count of evaluations.
    pub fn take_work(&mut self) -> u64 {
        let probe: u32 =
            self.focus.steps.iter().map(|&(cell, _)| self.network.node(cell).cost()).sum();
        (2 + std::mem::take(&mut self.evaluations)) * u64::from(probe)
    }

    /// `F[k, I](x)`.
    #[inline(always)]
    pub fn value(&mut self, x: Interval) -> Interval {
        self.evaluations += 1;
        let Some(Single { shape, constants, addend, rest }) = &self.single else {
            return self.value_by_steps(x);
        };
        *rest + addend.times((shape.along)(0, x, constants, &[]))
    }

    fn value_by_steps(&mut self, x: Interval) -> Interval {
        let cells = &mut self.cells;
        cells[self.focus.variable] = x;
        for (cell, step) in &self.focus.steps {
            cells[*cell] = match step {
                MovingNode::Sum { rest, moving } => {
                    Addend::sum(*rest, &self.focus.addends[moving.clone()], cells)
                }
                MovingNode::Along { slot, kept } => {
                    let term = term_of(&self.network, *cell);
                    let input = cells[term.inputs()[*slot] as usize];
                    (term.shape.along)(*slot, input, &term.constants, &self.focus.kept[*kept..])
                }
                MovingNode::Whole => self.network.node(*cell).value(cells),
            };
        }
        cells[self.root]
    }

    /// `F[k, I](x)`, and `F′[k, I](x)` if the mean value theorem holds on all of `x`.
    #[inline(always)]
    pub fn value_and_slope(&mut self, x: Interval) -> (Interval, Option<Interval>) {
        self.evaluations += 1;
        let Some(Single { shape, constants, addend, rest }) = &self.single else {
            return self.value_and_slope_by_steps(x);
        };
        let [value, slope] = (shape.slope_along)(0, x, constants, &[]);
        (*rest + addend.times(value), (!slope.is_empty()).then(|| addend.times(slope)))
    }

    fn value_and_slope_by_steps(&mut self, x: Interval) -> (Interval, Option<Interval>) {
        let (cells, slopes) = (&mut self.cells, &mut self.slopes);
        cells[self.focus.variable] = x;
        let mut lipschitz = true;
        for (cell, step) in &self.focus.steps {
            lipschitz &= self.network.node(*cell).regularity(cells) >= Regularity::Lipschitz;
            (cells[*cell], slopes[*cell]) = match step {
                MovingNode::Sum { rest, moving } => {
                    let (mut value, mut slope) = (*rest, Interval::ZERO);
                    for addend in &self.focus.addends[moving.clone()] {
                        value += addend.times(cells[addend.cell as usize]);
                        slope += addend.times(slopes[addend.cell as usize]);
                    }
                    (value, slope)
                }
                MovingNode::Along { slot, kept } => {
                    let term = term_of(&self.network, *cell);
                    let (input, kept) = (term.inputs()[*slot] as usize, &self.focus.kept[*kept..]);
                    let [value, slope] =
                        (term.shape.slope_along)(*slot, cells[input], &term.constants, kept);
                    let is_variable = input == self.focus.variable;
                    (value, if is_variable { slope } else { slope * slopes[input] })
                }
                MovingNode::Whole => {
                    let (node, mut partials) =
                        (self.network.node(*cell), [Interval::ZERO; MAX_INPUTS]);
                    let (value, mut slope) =
                        (node.differentiate(cells, &mut partials), Interval::ZERO);
                    let rate =
                        |input: usize| (self.moves_at[input] == self.clock).then(|| slopes[input]);
                    node.chain(&partials, rate, |_, share| slope += share);
                    (value, slope)
                }
            };
        }
        let slope = slopes[self.root];
        (cells[self.root], (lipschitz && !slope.is_empty()).then_some(slope))
    }
}
