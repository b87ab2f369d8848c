//! Turns generated text into tokens, with a few mistakes on request.

use crate::choices::Choices;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// No `#` and no brackets: the compiler itself checks attributes, and that brackets match.
const STRAYS: &str = "; , . .. ..= = == != < <= > ^ ** * - + / % ! && || : :: -> => var param \
    const let fn for if else in as mut int sum product system pub self _ r#fn r#x x v f 0 2x 0x1 \
    1e99999 1e400 'a' \"é\" b'a' 1é () [] {} (x,) [x,x] {;} «» forall exists any all at_least \
    minimize maximize within += *= angle complex I diff len A z [;] and or not inf π .5 1,5 | +- ... \
    \n- \n(x) \n[0] \n";

/// Edits, each a position and the word to put there. An empty word deletes.
pub struct Damage(Vec<(usize, bool, &'static str)>);

impl Damage {
    pub fn new(choices: &mut Choices<'_>) -> Self {
        let strays: Vec<&str> = STRAYS.split(' ').chain([""; 8]).collect();
        let count = choices.pick(&[0, 0, 0, 0, 1, 1, 2, 9]);
        let edit = |_| {
            let at = 256 * choices.below(256) + choices.below(256);
            (at, choices.below(2) == 0, choices.pick(&strays))
        };
        Self((0..count).map(edit).collect())
    }

    pub fn apply(&self, text: &str) -> String {
        let mut words: Vec<&str> = text.split_whitespace().collect();
        for &(at, replaces, stray) in &self.0 {
            let at = at % words.len();
            if replaces && !words[at].contains(['(', ')', '[', ']', '{', '}', '«', '»']) {
                words[at] = stray;
            } else {
                words.insert(at, stray);
            }
        }
        words.join(" ")
    }
}

/// `«…»` stands for the invisible brackets round a fragment from `macro_rules!`.
pub fn read(text: &str) -> Option<TokenStream> {
    text.replace('«', "(@ ").replace('»', ")").parse().ok().map(hide_brackets)
}

fn hide_brackets(stream: TokenStream) -> TokenStream {
    let hide = |token| {
        let TokenTree::Group(group) = token else { return token };
        let mut inner = group.stream().into_iter().peekable();
        let mark =
            inner.next_if(|first| matches!(first, TokenTree::Punct(p) if p.as_char() == '@'));
        let delimiter = mark.map_or(group.delimiter(), |_| Delimiter::None);
        Group::new(delimiter, hide_brackets(inner.collect())).into()
    };
    stream.into_iter().map(hide).collect()
}
