//! Unsupported constructs, recovery, and the way back from the text to the file.

use crate::{assert_error, errors, minibex};
use icp_compiler::foreign::Language::{Minibex, RealPaver};
use icp_compiler::source::Message;

#[test]
fn what_is_left_out_is_named() {
    for (rest, place, words) in [
        ("constraints atanhc(x) = 1; end", "atanhc", "`atanhc`"),
        ("constraints sinc(x) = 1; end", "sinc", "`sinc`"),
    ] {
        let words = format!("{words} is not supported yet");
        assert_error(Minibex, &format!("variables x; {rest}"), place, &words);
    }
}

#[test]
fn each_mistake_gives_one_error() {
    let model = "constants c = 1 + * 2; v[2] = (1 ?; 2);
                 variables x in [0 1]; y; y;
                 function f(a) return a + ; end
                 constraints
                   (x + 1 = 2;
                   for i = 1:; x = i; end
                   f(c) = v(1) + z;
                   y = w;
                   y == 2;
                 end";
    let places: Vec<&str> = errors(Minibex, model).into_iter().map(|(place, _)| place).collect();
    assert_eq!(places, ["*", "?", "1", "y", ";", ";", ";", "w", "=="]);

    let model = "Constants c = , d = 2; Variables x in [0 1], y in [0, d];
                 Constraints min(x y) == 0, c == x, y == z, y 2;";
    let places: Vec<&str> = errors(RealPaver, model).into_iter().map(|(place, _)| place).collect();
    assert_eq!(places, [",", "1", "y", "z", "2"]);
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    assert_error(Minibex, "variables x; constraints x = 1;", ";", "expected `end`");
    assert_error(Minibex, "variables x; /* constraints end", "/*", "no end");
    assert_error(Minibex, "variables x; constraints end x = 1; end", "x", "nothing after");
    assert_error(
        RealPaver,
        "Variables x in [0, 1]; Constraints x == 1",
        "1",
        "expected `,` or `;`",
    );
    assert_error(RealPaver, "# nothing", "", "no variables");
}

#[test]
fn a_place_in_the_text_leads_back_to_the_file() {
    let model = "constants p = [1, 2]; variables n; v[2]; constraints integer(n);
                 v(2) = p + ln(1-1)*n; end";
    let translation = minibex(model);
    let origin = |piece: &str| {
        let start = translation.text.find(piece).unwrap();
        let message = translation.places.relocate(Message::error(start..start + piece.len(), ""));
        &model[message.range.unwrap()]
    };
    assert_eq!(origin("ln(1 - 1)"), "ln(1-1)");
    assert_eq!(origin("v[1]"), "v(2)");
    assert_eq!(origin("=="), "v(2) = p + ln(1-1)*n");
    assert_eq!(origin("var n: int in ..;"), "n");
    assert_eq!(origin("param p"), "p");
}
