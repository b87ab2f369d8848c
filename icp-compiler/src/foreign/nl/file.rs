//! Reads the segments of a file, and stops at the first mistake.

use super::bounds::Bounds;
use super::header::Header;
use super::lines::{Lines, Number};
use super::operator::{self, Operands, Operator};
use crate::foreign::report::{Report, Result, Span};
use crate::source::Message;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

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

pub struct File<'a> {
    pub header: Header,
    pub defined: Vec<Row<'a>>,
    pub constraints: BTreeMap<usize, Row<'a>>,
    pub objectives: BTreeMap<usize, Row<'a>>,
    /// The sense of the first objective.
    pub maximize: bool,
    /// One for each constraint.
    pub ranges: Vec<Bounds<'a>>,
    /// One for each variable.
    pub bounds: Vec<Bounds<'a>>,
}

struct Reader<'a, 'r> {
    lines: Lines<'a, 'r>,
    file: File<'a>,
    /// Maps the file's number for a defined variable to ours.
    numbers: FxHashMap<usize, usize>,
}

pub fn read<'a>(text: &'a str, report: &mut Report) -> Result<File<'a>> {
    let mut lines = Lines::new(text, report);
    let file = File {
        header: Header::read(&mut lines)?,
        defined: Vec::new(),
        constraints: BTreeMap::new(),
        objectives: BTreeMap::new(),
        maximize: false,
        ranges: Vec::new(),
        bounds: Vec::new(),
    };
    let mut reader = Reader { lines, file, numbers: FxHashMap::default() };
    while reader.lines.advance()? {
        reader.segment()?;
    }
    let Some(segment) = reader.file.missing() else { return Ok(reader.file) };
    let text =
        format!("the file is incomplete: it lacks a segment `{segment}` that its header counts");
    Err(report.add_error(Message::unplaced(text)))
}

impl File<'_> {
    /// A file has no mark at its end, and one that is cut between segments is another model.
    fn missing(&self) -> Option<char> {
        type Rows<'a> = BTreeMap<usize, Row<'a>>;
        let stated =
            |rows: &Rows<'_>| rows.values().filter(|row| !row.nonlinear.is_empty()).count();
        let entries = |rows: &Rows<'_>| rows.values().map(|row| row.linear.len()).sum();
        let counts = [
            ('C', stated(&self.constraints), self.header.constraints),
            ('O', stated(&self.objectives), self.header.objectives),
            ('r', self.ranges.len(), self.header.constraints),
            ('b', self.bounds.len(), self.header.variables),
            ('J', entries(&self.constraints), self.header.entries[0]),
            ('G', entries(&self.objectives), self.header.entries[1]),
        ];
        counts.into_iter().find(|(_, found, wanted)| found < wanted).map(|(key, ..)| key)
    }
}

impl<'a> Reader<'a, '_> {
    fn segment(&mut self) -> Result<()> {
        let (span, header) = (self.lines.span, &self.file.header);
        let is_repeated = match self.lines.key() {
            Some(key @ ('C' | 'O' | 'J' | 'G')) => self.part(key)?,
            Some('V') => self.defined_variable()?,
            Some('r') => {
                fill(&mut self.file.ranges, Bounds::read_all(&mut self.lines, header.constraints)?)
            }
            Some('b') => {
                fill(&mut self.file.bounds, Bounds::read_all(&mut self.lines, header.variables)?)
            }
            // Starting values, and the lengths of the Jacobian's columns.
            Some('x' | 'd' | 'k') => return self.lines.count().and_then(|count| self.skip(count)),
            Some('S') => return self.suffix(),
            Some('F') => {
                let name = self.lines.take_rest().rsplit([' ', '\t']).next().unwrap_or_default();
                let name = String::from_iter(name.escape_debug().take(SHOWN_OF_NAME));
                return Err(self.lines.unsupported(&format!("the imported function `{name}`")));
            }
            Some('L') => return Err(self.lines.unsupported("a logical constraint")),
            _ => return Err(self.lines.error("expected a segment, such as `C0`, `r` or `J0 2`")),
        };
        if is_repeated { Err(self.lines.report.error(span, "this is given twice")) } else { Ok(()) }
    }

    /// Reads one part of a constraint or an objective. Returns whether it had that already.
    fn part(&mut self, key: char) -> Result<bool> {
        let span = self.lines.span;
        let is_objective = matches!(key, 'O' | 'G');
        let index = match is_objective {
            true => self.lines.index("objective", self.file.header.objectives)?,
            false => self.lines.index("constraint", self.file.header.constraints)?,
        };
        if key == 'O' {
            let maximize = self.lines.count()? != 0;
            self.file.maximize |= maximize && index == 0;
        }
        if matches!(key, 'J' | 'G') {
            let linear = self.lines.count().and_then(|count| self.linear(count))?;
            return Ok(fill(&mut self.row(is_objective, index).linear, linear));
        }
        let nonlinear = self.expression()?;
        let row = self.row(is_objective, index);
        row.span = span;
        Ok(fill(&mut row.nonlinear, nonlinear))
    }

    fn row(&mut self, is_objective: bool, index: usize) -> &mut Row<'a> {
        let rows =
            if is_objective { &mut self.file.objectives } else { &mut self.file.constraints };
        rows.entry(index).or_default()
    }

    /// Reads a segment `V`. Returns whether a variable had its number already.
    fn defined_variable(&mut self) -> Result<bool> {
        let (span, variables) = (self.lines.span, self.file.header.variables);
        let index = self.lines.count()?;
        let count = self.lines.count()?;
        let _where_it_is_used = self.lines.take_rest();
        let linear = self.linear(count)?;
        let nonlinear = self.expression()?;
        let number = variables + self.file.defined.len();
        self.file.defined.push(Row { nonlinear, linear, span });
        Ok(index < variables || self.numbers.insert(index, number).is_some())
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
        for _ in 0..count {
            self.lines.require()?;
            self.lines.count()?;
            self.lines.take_rest();
        }
        Ok(())
    }

    fn variable(&mut self) -> Result<usize> {
        match self.lines.count()? {
            index if index < self.file.header.variables => Ok(index),
            index if let Some(&number) = self.numbers.get(&index) => Ok(number),
            index => Err(self.lines.error(format!("there is no variable {index} at this point"))),
        }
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
            self.lines.require()?;
            let node = match self.lines.key() {
                // The last two are short and long integers.
                Some('n' | 's' | 'l') => Node::Number(self.lines.number()?),
                Some('v') => Node::Variable(self.variable()?),
                Some('o') => self.operation()?,
                Some('f') => return Err(self.lines.unsupported("an imported function")),
                Some('h') => return Err(self.lines.unsupported("a string")),
                _ => {
                    return Err(self
                        .lines
                        .error("expected an operand, such as `n1`, `v0` or `o2`"));
                }
            };
            let operands = if let Node::Operation(_, count, _) = node { count } else { 0 };
            awaited = (awaited - 1).saturating_add(operands);
            nodes.push(node);
        }
        Ok(nodes)
    }

    fn operation(&mut self) -> Result<Node<'a>> {
        let (span, code) = (self.lines.span, self.lines.count()?);
        match operator::find(code) {
            Ok((operator, Operands::Fixed(count))) => Ok(Node::Operation(operator, count, span)),
            Ok((operator, Operands::List)) => {
                self.lines.require()?;
                match (operator, self.lines.count()?) {
                    (Operator::Add, 0) => Ok(Node::Number(Number::ZERO)),
                    (_, 0) => Err(self.lines.error("`min` and `max` need an operand")),
                    (_, count) => Ok(Node::Operation(operator, count, span)),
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
