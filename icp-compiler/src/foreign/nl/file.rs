//! Reads the segments of a file, and stops at the first mistake.

use super::bounds::Bounds;
use super::lines::{Lines, Number};
use super::operator::{self, Operator};
use crate::foreign::report::{Report, Result, Span};
use crate::limits::DECLARED;
use crate::source::Message;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;

/// The characters of an imported function's name that a message shows.
const SHOWN_OF_NAME: usize = 100;

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Number(Number<'a>),
    /// The defined variables are numbered after the others, in the order of the file.
    Variable(usize),
    /// An operator, and the number of its operands, which is at least 1.
    Operation(Operator, usize, Span),
}

/// A constraint's body, an objective or a defined variable: the sum of two parts.
#[derive(Default)]
pub struct Row<'a> {
    /// One whole expression, with each operation before its operands.
    pub nonlinear: Vec<Node<'a>>,
    pub linear: Vec<(usize, Number<'a>)>,
    pub span: Span,
}

/// The constraints, or the objectives.
#[derive(Default)]
pub struct Rows<'a> {
    pub rows: BTreeMap<usize, Row<'a>>,
    /// How many the header counts, and how many entries in all their linear parts.
    count: usize,
    entries: usize,
}

#[derive(Default)]
pub struct File<'a> {
    /// The header's line of sizes.
    pub sizes_at: Span,
    pub defined: Vec<Row<'a>>,
    pub constraints: Rows<'a>,
    pub objectives: Rows<'a>,
    /// The sense of the first objective.
    pub maximize: bool,
    /// One for each constraint.
    pub ranges: Vec<Bounds<'a>>,
    /// One for each variable.
    pub bounds: Vec<Bounds<'a>>,
    /// One for each variable, or none at all.
    pub start: Vec<Option<f64>>,
}

struct Reader<'a, 'r> {
    lines: Lines<'a, 'r>,
    file: File<'a>,
    variables: usize,
    /// Maps the file's number for a defined variable to ours.
    numbers: FxHashMap<usize, usize>,
    /// The keys of the segments so far.
    keys: String,
}

pub fn read<'a>(text: &'a str, report: &mut Report) -> Result<File<'a>> {
    let (file, numbers, keys) = Default::default();
    let mut reader = Reader { lines: Lines::new(text, report), file, variables: 0, numbers, keys };
    let [binaries, integers @ ..] = reader.header()?;
    while reader.lines.advance()? {
        reader.segment()?;
    }
    if let Some(key) = reader.missing(text) {
        let text =
            format!("the file is incomplete: it lacks a segment `{key}` that its header counts");
        return Err(report.add_error(Message::unplaced(text)));
    }
    let bounds = &mut reader.file.bounds;
    binaries.for_each(|index| bounds[index] = bounds[index].within_unit());
    integers.into_iter().flatten().for_each(|index| bounds[index].is_integer = true);
    Ok(reader.file)
}

impl<'a> Reader<'a, '_> {
    /// Reads the ten lines of counts that open a file. They may be false, so they size no allocation. Returns the
    /// variables that are integers from 0 to 1, and then the runs of other integer variables.
    fn header(&mut self) -> Result<[Range<usize>; 5]> {
        let Self { lines, file, .. } = self;
        if !lines.advance()? || lines.key() != "g" {
            return Err(lines.error("this is not an .nl file, which starts like `g3 1 1 0`"));
        }
        lines.take_rest();

        let [variables, constraints, objectives, _, _, logical] = lines.counts()?;
        (self.variables, file.sizes_at) = (variables, lines.span);
        (file.constraints.count, file.objectives.count) = (constraints, objectives);
        if logical > 0 {
            return Err(lines.unsupported("a logical constraint"));
        }
        if variables == 0 {
            return Err(lines.error("the model has no variables"));
        }
        if variables > DECLARED {
            return Err(lines.report.exceeded(lines.span, "the number of variables", DECLARED));
        }
        let [_nonlinear_constraints] = lines.counts()?;
        let [_network_constraints] = lines.counts()?;

        // The variables come in four blocks: nonlinear in both constraints and objectives, in
        // constraints only, in objectives only, and linear. Each block ends with its integers.
        let [constraints_end, objectives_end, both_end] = lines.counts()?;
        let [_network_variables] = lines.counts()?;
        let [binary, linear, in_both, in_constraints, in_objectives] = lines.counts()?;
        let mut last = |count: usize, end: usize| match end.checked_sub(count) {
            Some(start) if end <= variables => Ok(start..end),
            _ => Err(lines.error("the header's counts of variables do not fit together")),
        };
        let runs = [
            last(binary, variables.saturating_sub(linear))?,
            last(in_both, both_end)?,
            last(in_constraints, constraints_end)?,
            last(in_objectives, objectives_end)?,
            last(linear, variables)?,
        ];

        [file.constraints.entries, file.objectives.entries] = lines.counts()?;
        let [_longest_name] = lines.counts()?;
        let [_defined_variables] = lines.counts()?;
        Ok(runs)
    }

    /// A file has no mark at its end, and one that is cut between segments is another model.
    fn missing(&self, text: &str) -> Option<char> {
        let File { constraints, objectives, ranges, bounds, .. } = &self.file;
        let stated =
            |all: &Rows<'_>| all.rows.values().filter(|row| !row.nonlinear.is_empty()).count();
        let entries = |all: &Rows<'_>| all.rows.values().map(|row| row.linear.len()).sum::<usize>();
        // SCIP counts a nonlinear row's entries, and writes no `J` for it. AMPL's own files would look the
        // same if they were cut before `k`, so this needs a sign that it is not such a one: the last
        // segment of all, or the comment that only SCIP's writer has.
        let is_whole = self.keys.ends_with('G')
            || (!self.keys.contains('k')
                && text.lines().nth(1).is_some_and(|line| line.contains("algcons")));
        let unlisted = constraints.rows.values().filter(|row| is_whole && row.linear.is_empty());
        let variable =
            |node: &Node<'_>| if let Node::Variable(at) = node { Some(*at) } else { None };
        let implied =
            |row: &Row<'_>| FxHashSet::from_iter(row.nonlinear.iter().filter_map(variable)).len();
        let counts = [
            ('C', stated(constraints), constraints.count),
            ('O', stated(objectives), objectives.count),
            ('r', ranges.len(), constraints.count),
            ('b', bounds.len(), self.variables),
            ('J', entries(constraints) + unlisted.map(implied).sum::<usize>(), constraints.entries),
            ('G', entries(objectives), objectives.entries),
        ];
        counts.into_iter().find(|(_, found, wanted)| found < wanted).map(|(key, ..)| key)
    }

    fn segment(&mut self) -> Result<()> {
        let (span, key) = (self.lines.span, self.lines.key());
        self.keys.push_str(key);
        let mut bounds =
            |count| (0..count).map(|_| Bounds::read(&mut self.lines)).collect::<Result<_>>();
        let is_repeated = match key {
            "C" | "O" | "J" | "G" => self.part(key)?,
            "V" => self.defined_variable()?,
            "r" => fill(&mut self.file.ranges, bounds(self.file.constraints.count)?),
            "b" => fill(&mut self.file.bounds, bounds(self.variables)?),
            "x" => return self.start(),
            // Starting multipliers, and the lengths of the Jacobian's columns.
            "d" | "k" => return self.lines.count().and_then(|count| self.skip(count)),
            "S" => return self.suffix(),
            "F" => {
                let name = self.lines.take_rest().rsplit([' ', '\t']).next().unwrap_or_default();
                let name = String::from_iter(name.escape_debug().take(SHOWN_OF_NAME));
                return Err(self.lines.unsupported(&format!("the imported function `{name}`")));
            }
            "L" => return Err(self.lines.unsupported("a logical constraint")),
            _ => return Err(self.lines.error("expected a segment, such as `C0`, `r` or `J0 2`")),
        };
        if is_repeated { self.lines.report.refuse(span, "this is given twice") } else { Ok(()) }
    }

    /// Reads one part of a constraint or an objective. Returns whether it had that already.
    fn part(&mut self, key: &str) -> Result<bool> {
        let (span, is_objective) = (self.lines.span, matches!(key, "O" | "G"));
        let index = match is_objective {
            true => self.lines.index("objective", self.file.objectives.count)?,
            false => self.lines.index("constraint", self.file.constraints.count)?,
        };
        if key == "O" {
            self.file.maximize |= self.lines.count()? != 0 && index == 0;
        }
        if matches!(key, "J" | "G") {
            let linear = self.lines.count().and_then(|count| self.linear(count))?;
            return Ok(fill(&mut self.row(is_objective, index).linear, linear));
        }
        let nonlinear = self.expression()?;
        let row = self.row(is_objective, index);
        row.span = span;
        Ok(fill(&mut row.nonlinear, nonlinear))
    }

    fn row(&mut self, is_objective: bool, index: usize) -> &mut Row<'a> {
        let all = if is_objective { &mut self.file.objectives } else { &mut self.file.constraints };
        all.rows.entry(index).or_default()
    }

    /// Reads a segment `V`. Returns whether a variable had its number already.
    fn defined_variable(&mut self) -> Result<bool> {
        let (span, variables) = (self.lines.span, self.variables);
        let (index, count) = (self.lines.count()?, self.lines.count()?);
        let _where_it_is_used = self.lines.take_rest();
        let linear = self.linear(count)?;
        let nonlinear = self.expression()?;
        let number = variables + self.file.defined.len();
        self.file.defined.push(Row { nonlinear, linear, span });
        Ok(index < variables || self.numbers.insert(index, number).is_some())
    }

    /// Reads a segment `x`. A guess is only advice, so one that is no finite number is passed over.
    fn start(&mut self) -> Result<()> {
        for _ in 0..self.lines.count()? {
            self.lines.require()?;
            let variable = self.lines.index("variable", self.variables)?;
            let value = self.lines.take_rest().parse().ok().filter(|own: &f64| own.is_finite());
            self.file.start.resize(self.variables, None);
            self.file.start[variable] = value;
        }
        Ok(())
    }

    fn suffix(&mut self) -> Result<()> {
        let _kind = self.lines.count()?;
        let count = self.lines.count()?;
        match self.lines.take_rest() {
            // These state constraints. Any other suffix is advice to a solver.
            name @ ("sos" | "sosno") if count > 0 => {
                Err(self.lines.unsupported(&format!("an SOS constraint (the suffix `{name}`)")))
            }
            _ => self.skip(count),
        }
    }

    /// Passes over lines that start with a count, as no segment does.
    fn skip(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.lines.counts::<1>().map(drop))
    }

    fn variable(&mut self) -> Result<usize> {
        let index = self.lines.count()?;
        if index < self.variables {
            return Ok(index);
        }
        let missing = || self.lines.error(format!("there is no variable {index} at this point"));
        self.numbers.get(&index).copied().ok_or_else(missing)
    }

    fn linear(&mut self, count: usize) -> Result<Vec<(usize, Number<'a>)>> {
        let entry = |_| {
            self.lines.require()?;
            Ok((self.variable()?, self.lines.number()?))
        };
        (0..count).map(entry).collect()
    }

    fn expression(&mut self) -> Result<Vec<Node<'a>>> {
        let (mut nodes, mut awaited) = (Vec::new(), 1_usize);
        while awaited > 0 {
            let node = self.node()?;
            let operands = if let Node::Operation(_, count, _) = node { count } else { 0 };
            awaited = (awaited - 1).saturating_add(operands);
            nodes.push(node);
        }
        Ok(nodes)
    }

    fn node(&mut self) -> Result<Node<'a>> {
        self.lines.require()?;
        match self.lines.key() {
            // The last two are short and long integers.
            "n" | "s" | "l" => self.lines.number().map(Node::Number),
            "v" => self.variable().map(Node::Variable),
            "o" => self.operation(),
            "f" => Err(self.lines.unsupported("an imported function")),
            "h" => Err(self.lines.unsupported("a string")),
            _ => Err(self.lines.error("expected an operand, such as `n1`, `v0` or `o2`")),
        }
    }

    fn operation(&mut self) -> Result<Node<'a>> {
        let (span, code) = (self.lines.span, self.lines.count()?);
        match operator::find(code) {
            Ok((operator, Some(count))) => Ok(Node::Operation(operator, count, span)),
            Ok((operator, None)) => {
                self.lines.require()?;
                match self.lines.count()? {
                    0 if code == operator::SUM => Ok(Node::Number(Number::ZERO)),
                    0 => Err(self.lines.error("`min` and `max` need an operand")),
                    count => Ok(Node::Operation(operator, count, span)),
                }
            }
            Err(Some(name)) => Err(self.lines.unsupported(&format!("the operator `{name}`"))),
            Err(None) => Err(self.lines.error(format!("there is no operator {code}"))),
        }
    }
}

/// Stores `content` in `place`. Returns whether something was there already.
fn fill<T>(place: &mut Vec<T>, content: Vec<T>) -> bool {
    !std::mem::replace(place, content).is_empty()
}
