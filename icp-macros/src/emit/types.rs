//! The system's struct, and the structs that name its variables.

use super::Emitter;
use icp_compiler::Field;
use icp_interval::tables::{Declaration, Owned, Type};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

/// The traits of `core` that a system derives, each after its module.
const DERIVES: [(&str, &str); 5] =
    [("clone", "Clone"), ("marker", "Copy"), ("fmt", "Debug"), ("cmp", "PartialEq"), ("cmp", "Eq")];

/// The words of an attribute, at any depth.
fn words(attribute: &TokenTree) -> Vec<String> {
    let mut words = Vec::new();
    let mut open = vec![TokenStream::from(attribute.clone()).into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Ident(word)) => words.push(word.to_string()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    words
}

/// A variable or parameter, or an array of them, as a field.
pub(super) struct Member<'a> {
    name: &'a TokenTree,
    text: &'a str,
    dimensions: &'a [usize],
    reals: usize,
    is_complex: bool,
    attributes: TokenStream,
    documented: bool,
}

impl Member<'_> {
    fn array_of(&self, entry: TokenStream) -> TokenStream {
        let lengths = self.dimensions.iter().rev().map(|&length| Literal::usize_unsuffixed(length));
        lengths.fold(entry, |inner, length| quote!([#inner; #length]))
    }

    /// An array of complex numbers with its dimensions, from a slice of their parts. `chunks` and
    /// `each` are the methods that borrow it, and `part` is applied to each reference.
    fn complex(&self, slice: TokenStream, [chunks, each, part]: [TokenStream; 3]) -> TokenStream {
        let lengths = [2].iter().chain(self.dimensions.iter().rev());
        let number = quote!(Complex::from(entry.#each() #part));
        let nested = self
            .dimensions
            .iter()
            .fold(number, |inner, _| quote!(entry.#each().map(|entry| #inner)));
        quote!(match #slice #(.#chunks::<#lengths>().0)* { [entry, ..] => #nested, [] => ::core::unreachable!() })
    }

    /// Its type in `Vars`, and its value given `all` the intervals, of which it starts at `first`.
    fn shared_view(&self, first: usize) -> [TokenStream; 2] {
        if self.is_complex {
            let methods = [quote!(as_chunks), quote!(each_ref), quote!(.map(|part| *part))];
            return [self.array_of(quote!(Complex)), self.complex(quote!(all[#first..]), methods)];
        }
        let (kind, lengths) = (self.array_of(quote!(Interval)), self.dimensions.iter().rev());
        match self.dimensions {
            [] => [kind, quote!(all[#first])],
            _ => [quote!(&'a #kind), quote!(&all[#first..] #(.as_chunks::<#lengths>().0)* [0])],
        }
    }

    /// Its type in `VarsMut`, and its value, which it takes from the `rest` of the entries.
    fn mutable_view(&self) -> [TokenStream; 2] {
        let count = self.reals;
        let entries = quote!(take_mut(&mut rest, #count));
        if self.is_complex {
            let methods = [quote!(as_chunks_mut), quote!(each_mut), quote!()];
            return [self.array_of(quote!(Complex<&'a mut T>)), self.complex(entries, methods)];
        }
        let (kind, lengths) = (self.array_of(quote!(T)), self.dimensions.iter().rev());
        [quote!(&'a mut #kind), quote!(&mut #entries #(.as_chunks_mut::<#lengths>().0)* [0])]
    }

    /// Its attributes, with a line of documentation if it has none.
    fn attributes(&self, kind: &str) -> TokenStream {
        let attributes = &self.attributes;
        let line = (!self.documented).then(|| format!("The {kind} `{}`.", self.text)).into_iter();
        quote!(#(#[doc = #line])* #attributes)
    }
}

impl<'a> Emitter<'a> {
    pub(super) fn members(
        &self,
        fields: &[Field],
        declarations: &'a [Declaration<Owned>],
    ) -> Vec<Member<'a>> {
        let member = |(field, declaration): (&Field, &'a Declaration<Owned>)| Member {
            name: self.input.token(field.name),
            text: &declaration.name,
            dimensions: &declaration.dimensions,
            reals: declaration.len(),
            is_complex: declaration.kind == Type::Complex,
            attributes: self.input.attributes(&field.attributes),
            documented: field.attributes.iter().any(|attribute| attribute.name == "doc"),
        };
        fields.iter().zip(declarations).map(member).collect()
    }

    pub(super) fn definition(&self, rt: &TokenStream, parameters: &[Member<'_>]) -> TokenStream {
        let (name, visibility) = (self.name(), &self.visibility);
        let attributes = self.input.attributes(&self.header.attributes);
        let mentioned: Vec<String> = (self.header.attributes.iter())
            .filter(|attribute| ["derive", "cfg_attr"].contains(&attribute.name.as_str()))
            .flat_map(|attribute| words(self.input.token(attribute.place)))
            .collect();
        let derives = DERIVES.iter().filter(|(_, name)| !mentioned.iter().any(|word| word == name));
        let derives = derives.map(|(module, name)| {
            let (module, name) = (format_ident!("{module}"), format_ident!("{name}"));
            quote!(::core::#module::#name)
        });
        let fields = parameters.iter().map(|parameter| {
            let (attributes, name) = (parameter.attributes("parameter"), parameter.name);
            let entry = if parameter.is_complex { quote!(Complex) } else { quote!(Interval) };
            let kind = parameter.array_of(quote!(#rt::#entry));
            quote!(#attributes pub #name: #kind)
        });
        let body = if parameters.is_empty() { quote!(;) } else { quote!({ #(#fields),* }) };
        quote! {
            #attributes
            #[derive(#(#derives),*)]
            #[allow(non_snake_case)]
            #visibility struct #name #body
        }
    }
}

/// The body of `System::parameters`.
pub(super) fn parameters(parameters: &[Member<'_>]) -> TokenStream {
    let appends = parameters.iter().map(|parameter| {
        let name = parameter.name;
        let flatten = parameter.dimensions.iter().skip(1).map(|_| quote!(.as_flattened()));
        let entries = quote!(self.#name.as_slice() #(#flatten)*);
        match (parameter.dimensions.is_empty(), parameter.is_complex) {
            (true, false) => quote!(__out.push(self.#name);),
            (true, true) => quote!(__out.extend_from_slice(&[self.#name.re, self.#name.im]);),
            (false, false) => quote!(__out.extend_from_slice(#entries);),
            (false, true) => quote! {
                for __entry in #entries { __out.extend_from_slice(&[__entry.re, __entry.im]); }
            },
        }
    });
    appends.collect()
}

/// `Vars` and `VarsMut`, and the functions that lay them over a slice.
pub(super) fn views(variables: &[Member<'_>]) -> TokenStream {
    let (mut fields, mut fields_mut) = (Vec::new(), Vec::new());
    let (mut reads, mut reads_mut) = (Vec::new(), Vec::new());
    let mut first = 0;
    for variable in variables {
        let (attributes, name) = (variable.attributes("variable"), variable.name);
        let [kind, read] = variable.shared_view(first);
        fields.push(quote!(#attributes pub #name: #kind));
        reads.push(quote!(#name: #read));
        let [kind, read] = variable.mutable_view();
        fields_mut.push(quote!(#attributes pub #name: #kind));
        reads_mut.push(quote!(#name: #read));
        first += variable.reals;
    }
    // It holds the lifetime when no other field does, under a name that no variable has.
    let longest = variables.iter().map(|variable| variable.text.len()).max();
    let marker = format_ident!("{}", "_".repeat(longest.unwrap_or(1) + 1));
    let shown =
        variables.iter().map(|Member { name, text, .. }| quote!(out.field(#text, &self.#name);));
    quote! {
        /// A box, by the names of its variables.
        #[derive(Clone, Copy)]
        pub struct Vars<'a> { #(#fields,)* #marker: Marker<&'a ()> }

        impl ::core::fmt::Debug for Vars<'_> {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let mut out = f.debug_struct("Vars");
                #(#shown)*
                out.finish()
            }
        }

        /// An entry for each variable, by name.
        pub struct VarsMut<'a, T> { #(#fields_mut,)* #marker: Marker<&'a mut T> }

        #[inline]
        pub fn vars(mut rest: &[Interval]) -> Vars<'_> {
            let all = take(&mut rest, #first);
            Vars { #(#reads,)* #marker: Marker }
        }

        pub fn vars_mut<T>(mut rest: &mut [T]) -> VarsMut<'_, T> {
            VarsMut { #(#reads_mut,)* #marker: Marker }
        }
    }
}
