//! What holds of any foreign file.

use icp_compiler::foreign::Translation;
use icp_compiler::source::{Message, Source};
use proc_macro2::TokenStream;

pub fn check_translation(source: &Source, translation: &Translation) {
    check_messages(source, &translation.warnings);
    let text = &translation.text;
    text.parse::<TokenStream>().unwrap();
    let declared = |keyword| text.lines().filter(|line| line.starts_with(keyword)).count();
    assert_eq!(declared("var "), translation.variables.len());
    assert_eq!(declared("param "), translation.parameters.len());
    for parameter in &translation.parameters {
        assert_eq!(parameter.values.len(), parameter.dimensions.iter().product());
    }
    let last = text.rfind(';').unwrap();
    assert!(source.text().get(translation.places.original(last..last + 1).unwrap()).is_some());
}

pub fn check_messages(source: &Source, messages: &[Message]) {
    for range in messages.iter().filter_map(|message| message.range.clone()) {
        assert!(source.text().get(range).is_some());
    }
    assert_eq!(source.render(messages).is_empty(), messages.is_empty());
}
