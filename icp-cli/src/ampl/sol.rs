//! The text form of a `.sol` file.

use super::answer::Answer;
use crate::failure::Failure;
use crate::output;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Room for the first two lines of an `.nl` file, with their comments.
const HEADER_BYTES: u64 = 1 << 16;

/// What a `.sol` file repeats of its `.nl` file. It is read apart from the model, since a model that
/// is refused gets an answer too.
pub struct Header {
    options: Vec<String>,
    /// AMPL's tolerance for bounds, which follows the options if the second is 3.
    tolerance: Option<String>,
    variables: usize,
    constraints: usize,
}

impl Header {
    /// What cannot be made out is left for the loader to complain of.
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut bytes))
            .map_err(|error| Failure::of_file("read", path, error))?;
        // In each encoding that is read, this leaves the digits and the line breaks.
        let plain = |byte: u8| if byte.is_ascii() { char::from(byte) } else { ' ' };
        let text = String::from_iter(bytes.into_iter().filter(|&byte| byte != 0).map(plain));
        let lines = text.split(['\n', '\r']).filter_map(|line| line.split('#').next());
        let mut lines = lines.map(str::trim).filter(|line| !line.is_empty());

        let first = lines.next().and_then(|line| line.get(1..)).unwrap_or_default();
        let numbers = first.split_whitespace().take_while(|word| word.parse::<f64>().is_ok());
        let numbers = Vec::from_iter(numbers.map(str::to_owned));
        let count =
            numbers.first().and_then(|count| count.parse::<u8>().ok()).map_or(0, usize::from);
        let options = numbers.get(1..=count).unwrap_or_default().to_vec();
        let has_tolerance = options.get(1).is_some_and(|option| option == "3");
        let tolerance = numbers.get(count + 1).filter(|_| has_tolerance).cloned();

        let mut sizes = lines.next().unwrap_or_default().split_whitespace();
        let mut size = || sizes.next().and_then(|word| word.parse().ok()).unwrap_or(0);
        Ok(Self { options, tolerance, variables: size(), constraints: size() })
    }
}

pub fn write(path: &Path, header: &Header, answer: &Answer) -> Result<(), Failure> {
    output::replace(path, |out| {
        // A blank line ends the message. A tolerance is announced by two options too many.
        let announced = header.options.len() + 2 * usize::from(header.tolerance.is_some());
        writeln!(out, "{}\n\nOptions\n{announced}", answer.message)?;
        header.options.iter().try_for_each(|option| writeln!(out, "{option}"))?;
        // Each size is followed by the number of values that are given. There are no dual values.
        writeln!(out, "{}\n0\n{}\n{}", header.constraints, header.variables, answer.point.len())?;
        header.tolerance.iter().try_for_each(|tolerance| writeln!(out, "{tolerance}"))?;
        // Adding zero drops the sign of a zero.
        answer.point.iter().try_for_each(|value| writeln!(out, "{:?}", value + 0.0))?;
        writeln!(out, "objno 0 {}", answer.code as u16)
    })
}
