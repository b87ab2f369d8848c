//! A small system's linear rows: the rules of affine arithmetic, strung together for its listing.
//!
//! A register has a local for its head, one for that head settled, and one for the share of each variable
//! that it reads.

use super::formula::{describe, immediate};
use icp_interval::straight::Listing;
use icp_interval::{IntervalExt, Op, Operand, Register, Unary};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn head(register: Register) -> Ident {
    format_ident!("h{register}")
}

fn share(register: Register, variable: usize) -> Ident {
    format_ident!("s{register}_{variable}")
}

/// The sum of one or more terms by their method `plus`.
fn sum(terms: impl Iterator<Item = TokenStream>) -> Option<TokenStream> {
    terms.reduce(|sum, term| quote!(#sum.plus(#term)))
}

struct Writer<'a> {
    listing: &'a Listing,
    /// The unknowns that each register so far reads.
    reads: Vec<Vec<usize>>,
    is_settled: Vec<bool>,
    statements: TokenStream,
}

impl Writer<'_> {
    /// The local for a register's settled head, which is written when it is first asked for.
    fn settled(&mut self, register: Register) -> TokenStream {
        let (name, head) = (format_ident!("b{register}"), head(register));
        if !std::mem::replace(&mut self.is_settled[register], true) {
            let shares = self.reads[register].iter().map(|&at| share(register, at));
            let reach = if self.reads[register].is_empty() {
                quote!(Share::zero().size())
            } else {
                quote!(#(#shares.size())+*)
            };
            self.statements.extend(quote!(let #name = #head.settled(#reach);));
        }
        quote!(#name)
    }

    /// The head of a linear operation, and the method that it applies to the shares of each operand.
    fn linear(&self, op: Op) -> Option<(TokenStream, [TokenStream; 2])> {
        let [a, b] = [op.operands().next()?, op.operands().last()?].map(head);
        let (same, negated) = (quote!(), quote!(.negated()));
        Some(match op {
            Op::Add(..) => (quote!(#a.plus(#b)), [same.clone(), same]),
            Op::Subtract(..) => (quote!(#a.plus(#b.negated())), [same, negated]),
            Op::Negate(_) => (quote!(#a.negated()), [negated, same]),
            Op::Scale(_, Operand::Table(at)) if self.listing.constants[at].is_point() => {
                let scaled = quote!(.scaled(const { CONSTANTS[#at].sup() }));
                (quote!(#a #scaled), [scaled, same])
            }
            Op::Scale(_, Operand::Table(at)) => {
                let times = quote!(.times(N::constant(CONSTANTS[#at])));
                (quote!(#a #times), [times, same])
            }
            Op::Multiply(first, second) => match (self.fixed(first), self.fixed(second)) {
                (Some(factor), _) => (quote!(#b.times(#factor)), [same, quote!(.times(#factor))]),
                (_, Some(factor)) => (quote!(#a.times(#factor)), [quote!(.times(#factor)), same]),
                _ => return None,
            },
            _ => return None,
        })
    }

    /// The interval of a register that reads no variable.
    fn fixed(&self, register: Register) -> Option<TokenStream> {
        match self.listing.body[register] {
            Op::Input(slot) => {
                slot.checked_sub(self.listing.variables).map(|at| quote!(N::load(&fixed[#at])))
            }
            Op::Constant(Operand::Table(at)) => Some(quote!(N::constant(CONSTANTS[#at]))),
            _ => None,
        }
    }

    /// The sine or the cosine in a register, if the other is wanted too. The first of them computes both.
    fn wave(&mut self, register: Register) -> Option<TokenStream> {
        let ops = &self.listing.body[..self.listing.first_derivative];
        let Op::Unary(function @ (Unary::Sin | Unary::Cos), a) = ops[register] else { return None };
        let at = usize::from(function == Unary::Cos);
        let other = ops.iter().position(|&op| op == Op::Unary([Unary::Cos, Unary::Sin][at], a))?;
        let both = format_ident!("w{a}");
        if register < other {
            let x = self.settled(a);
            self.statements.extend(quote!(let #both = #x.waves();));
        }
        Some(quote!(#both[#at]))
    }

    /// The call of the rule for any other operation that has operands.
    fn rule(&mut self, op: Op) -> TokenStream {
        let operands = Vec::from_iter(op.operands());
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        let (x, y) = (self.settled(a), self.settled(b));
        match op {
            Op::Multiply(..) => {
                let common = self.reads[a].iter().filter(|at| self.reads[b].contains(at));
                let terms = common
                    .map(|&at| [share(a, at), share(b, at)])
                    .map(|[a, b]| quote!(Overlap::of(#a, #b)));
                let overlap = sum(terms).map_or(quote!(None), |overlap| quote!(Some(#overlap)));
                quote!(#x.product(#y, #overlap))
            }
            Op::Divide(..) => quote!(#x.quotient(#y)),
            Op::Power(_, 2) => quote!(#x.square()),
            Op::Power(_, exponent) => quote!(#x.power(#exponent)),
            Op::Unary(Unary::Sqrt, _) => quote!(#x.root()),
            Op::Unary(Unary::Sin | Unary::Cos | Unary::Exp | Unary::Ln, _) => {
                let function = immediate(op);
                quote!(#x.transcendental(#function))
            }
            _ => {
                let op = describe(op.map(|operand| usize::from(operand != a)));
                quote!(#x.rare(#y, #op, live))
            }
        }
    }

    fn operation(&mut self, register: Register, op: Op) {
        let (name, variables) = (head(register), self.listing.variables);
        let reads = |at: &usize| {
            (op == Op::Input(*at) && *at < variables)
                || op.operands().any(|own| self.reads[own].contains(at))
        };
        let reads = Vec::from_iter((0..variables + self.listing.shared.len()).filter(reads));
        let (statement, methods) = match (op, self.linear(op)) {
            (Op::Input(slot), _) if slot < variables => {
                let share = share(register, slot);
                (quote!(let (#name, #share) = Head::variable(x[#slot]);), Default::default())
            }
            (Op::Input(_) | Op::Constant(_), _) => {
                let value = self.fixed(register);
                (quote!(let #name = Head::flat(#value);), Default::default())
            }
            (_, Some((head, methods))) => (quote!(let #name = #head;), methods),
            _ => {
                let rule = self.wave(register).unwrap_or_else(|| self.rule(op));
                (
                    quote!(let (#name, [first, second]) = #rule;),
                    [quote!(.through(first)), quote!(.through(second))],
                )
            }
        };
        self.statements.extend(statement);
        for &at in &reads {
            let parts = op.operands().zip(&methods).filter(|own| self.reads[own.0].contains(&at));
            let terms = parts.map(|(operand, method)| {
                let share = share(operand, at);
                quote!(#share #method)
            });
            let name = share(register, at);
            self.statements.extend(sum(terms).map(|sum| quote!(let #name = #sum;)));
        }
        self.reads.push(reads);
        if let Ok(position) = self.listing.shared.binary_search(&register) {
            let (settled, share) = (self.settled(register), share(register, variables + position));
            self.statements.extend(quote!(let (#name, #share) = #settled.released();));
            self.reads[register].push(variables + position);
            self.is_settled[register] = false;
        }
    }
}

/// The body of `Linear::linearise`.
pub(super) fn emit(listing: &Listing) -> TokenStream {
    let ops = &listing.body[..listing.first_derivative];
    let (is_settled, statements) = (vec![false; ops.len()], TokenStream::new());
    let mut writer = Writer { listing, reads: Vec::new(), is_settled, statements };
    ops.iter().enumerate().for_each(|(register, &op)| writer.operation(register, op));
    for (row, &register) in listing.rows.iter().enumerate() {
        let (form, reads) = (writer.settled(register), &writer.reads[register]);
        let shares = reads.iter().map(|&at| share(register, at));
        writer.statements.extend(quote! {
            rows.write(#row, #form, #[inline(always)] |at| match at { #(#reads => #shares,)* _ => Share::zero() });
        });
    }
    writer.statements
}
