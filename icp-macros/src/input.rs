//! Rust's tokens as the compiler's, and the way back from its places.

use icp_compiler::{Attribute, Delimiter, Diagnostic, Place, Tokens};
use proc_macro2::{self as rust, Group, Literal, Spacing, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// Every token at any depth. A place is a range of positions among them.
pub(crate) struct Input(Vec<TokenTree>);

impl Input {
    pub(crate) fn read(stream: TokenStream) -> (Self, Tokens) {
        let (mut trees, mut tokens) = (Vec::new(), Tokens::default());
        let mut open = vec![(stream.into_iter(), None)];
        while let Some((source, group_place)) = open.last_mut() {
            let Some(tree) = source.next() else {
                group_place.iter().for_each(|&place| tokens.close(place));
                open.pop();
                continue;
            };
            let place = Place::new(trees.len()..trees.len() + 1);
            match &tree {
                TokenTree::Ident(word) => tokens.word(&word.to_string(), place),
                TokenTree::Literal(literal) => tokens.literal(&literal.to_string(), place),
                TokenTree::Punct(sign) => {
                    tokens.sign(sign.as_char(), sign.spacing() == Spacing::Joint, place);
                }
                TokenTree::Group(group) => {
                    tokens.open(delimiter(group), place);
                    open.push((group.stream().into_iter(), Some(place)));
                }
            }
            trees.push(tree);
        }
        (Self(trees), tokens)
    }

    /// The first token of a place.
    pub(crate) fn token(&self, place: Place) -> &TokenTree {
        &self.0[place.range().start]
    }

    pub(crate) fn last_token(&self, place: Place) -> &TokenTree {
        &self.0[place.range().end - 1]
    }

    pub(crate) fn attributes<'a>(
        &self,
        attributes: impl IntoIterator<Item = &'a Attribute>,
    ) -> TokenStream {
        let groups = attributes.into_iter().map(|attribute| self.token(attribute.place));
        groups.map(|group| quote!(# #group)).collect()
    }

    /// The tokens of a visibility. A mistake in the path of `pub(in …)` is left to rustc.
    pub(crate) fn visibility(&self, places: &[Place]) -> Result<TokenStream, Diagnostic> {
        let tokens = TokenStream::from_iter(places.iter().map(|&place| self.token(place).clone()));
        let text = tokens.to_string().replace(['(', ')'], " | ");
        match Vec::from_iter(text.split_whitespace())[..] {
            [] | ["pub"] | ["pub", "|", "crate" | "self" | "super", "|"] => Ok(tokens),
            ["pub", "|", "in", _, .., "|"] => Ok(tokens),
            _ => Err(Diagnostic {
                place: Place { start: places[0].start, end: places[places.len() - 1].end },
                message: "expected a visibility such as `pub(crate)`".to_owned(),
            }),
        }
    }

    pub(crate) fn errors(&self, errors: &[Diagnostic]) -> TokenStream {
        let call = |Diagnostic { place, message }: &Diagnostic| {
            // Stable Rust cannot join spans, but it underlines from a call's first token to its last.
            let message = TokenTree::Literal(Literal::string(message));
            let mut argument = Group::new(rust::Delimiter::Brace, message.into());
            argument.set_span(self.last_token(*place).span());
            quote_spanned!(self.token(*place).span()=> ::core::compile_error! #argument)
        };
        errors.iter().map(call).collect()
    }

    /// A macro on stable Rust can warn only by using something deprecated. It sets the level itself,
    /// since a valid model must still compile in a crate that denies warnings.
    pub(crate) fn warnings(&self, warnings: &[Diagnostic]) -> TokenStream {
        let item = |Diagnostic { place, message }: &Diagnostic| {
            let name = rust::Ident::new("NOTATION", self.token(*place).span());
            quote! {
                #[warn(warnings, deprecated)]
                const _: () = { #[deprecated(note = #message)] const #name: () = (); #name };
            }
        };
        warnings.iter().map(item).collect()
    }
}

fn delimiter(group: &Group) -> Delimiter {
    match group.delimiter() {
        rust::Delimiter::Parenthesis => Delimiter::Parenthesis,
        rust::Delimiter::Bracket => Delimiter::Bracket,
        rust::Delimiter::Brace => Delimiter::Brace,
        rust::Delimiter::None => Delimiter::Invisible,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use icp_compiler::{Gap, Outcome, compile_tokens};

    fn is_accepted(visibility: TokenStream) -> bool {
        let (input, tokens) = Input::read(quote!(#visibility system S { var x in ..; }));
        let [Outcome::Compiled(header, _)] = &compile_tokens(&tokens, &|_, _| Gap::None)[..] else {
            panic!("`{visibility}` hides the system");
        };
        input.visibility(&header.visibility).is_ok()
    }

    #[test]
    fn a_visibility_is_checked_whether_written_or_a_fragment() {
        let valid = ["", "pub", "pub(crate)", "pub(self)", "pub (super)", "pub(in crate::a)"];
        for text in valid.into_iter().chain(["pub()", "pub(a)", "pub(inner)", "pub(crate, a)"]) {
            let tokens: TokenStream = text.parse().unwrap();
            let fragment = Group::new(rust::Delimiter::None, tokens.clone());
            assert_eq!(is_accepted(tokens), valid.contains(&text), "{text}");
            assert_eq!(is_accepted(quote!(#fragment)), valid.contains(&text), "{text}");
        }
    }
}
