//! The system's struct, and the structs that name its variables.

use super::Emitter;
use icp_compiler::Field;
use icp_interval::tables::{Declaration, Owned, Type};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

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
        let derives = [
            ("clone", "Clone"),
            ("marker", "Copy"),
            ("fmt", "Debug"),
            ("cmp", "PartialEq"),
            ("cmp", "Eq"),
        ];
        let derives = derives.iter().filter(|(_, name)| !mentioned.iter().any(|word| word == name));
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
        let count: usize = variable.dimensions.iter().product();
        if variable.is_complex {
            let count = 2 * count;
            let [kind, kind_mut] =
                [quote!(Complex), quote!(Complex<&'a mut T>)].map(|entry| variable.array_of(entry));
            fields.push(quote!(#attributes pub #name: #kind));
            fields_mut.push(quote!(#attributes pub #name: #kind_mut));
            let copy = quote!(.map(|part| *part));
            let read = variable
                .complex(quote!(all[#first..]), [quote!(as_chunks), quote!(each_ref), copy]);
            reads.push(quote!(#name: #read));
            let methods = [quote!(as_chunks_mut), quote!(each_mut), quote!()];
            let read = variable.complex(quote!(take_mut(&mut rest, #count)), methods);
            reads_mut.push(quote!(#name: #read));
            first += count;
            continue;
        }
        let (kind, kind_mut) = (variable.array_of(quote!(Interval)), variable.array_of(quote!(T)));
        let lengths = variable.dimensions.iter().rev();
        fields_mut.push(quote!(#attributes pub #name: &'a mut #kind_mut));
        let chunks = lengths.clone().map(|length| quote!(.as_chunks_mut::<#length>().0));
        reads_mut.push(quote!(#name: &mut take_mut(&mut rest, #count) #(#chunks)* [0]));
        let chunks = lengths.map(|length| quote!(.as_chunks::<#length>().0));
        if variable.dimensions.is_empty() {
            fields.push(quote!(#attributes pub #name: #kind));
            reads.push(quote!(#name: all[#first]));
        } else {
            fields.push(quote!(#attributes pub #name: &'a #kind));
            reads.push(quote!(#name: &all[#first..] #(#chunks)* [0]));
        }
        first += count;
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
