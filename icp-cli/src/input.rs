//! Reading the model that the command line names.

use crate::arguments::Input;
use crate::failure::Failure;
use crate::output;
use icp::{Error, Loader, Model};
use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Those that say what language a file is in.
const EXTENSIONS: [&str; 5] = ["icp", "bch", "mbx", "rp", "nl"];

/// A method of the loader, which takes a file's name and its contents.
type Method<T> = fn(&Loader, &Path, Box<dyn Read>) -> Result<T, Error>;

impl Input {
    pub fn is_piped(&self) -> bool {
        self.file == Path::new("-")
    }

    /// Hands the file to one of the loader's methods.
    fn load<T>(&self, read: Method<T>) -> Result<T, Failure> {
        let loader =
            self.set.iter().fold(Loader::new(), |loader, (name, value)| loader.set(name, value));
        let loader = self.data.iter().fold(loader, Loader::csv);
        let loader = self.language.into_iter().fold(loader, Loader::language);
        let path = &self.file;
        let loaded = if self.is_piped() {
            read(&loader, Path::new("input"), Box::new(std::io::stdin()))
        } else {
            let file = File::open(path).map_err(|error| Failure::of_file("read", path, error))?;
            read(&loader.beside(path), path, Box::new(file))
        };
        loaded.map_err(|error| self.failure(error))
    }

    /// Where nothing names the language, the mistake may be that it is not ours.
    fn failure(&self, error: Error) -> Failure {
        let named = |extension: &OsStr| {
            EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        // Only a model in our language takes data.
        let assumed = self.language.is_none()
            && self.data.is_empty()
            && !self.file.extension().is_some_and(named);
        match error {
            Error::Source { .. } if assumed => Failure::from(error).with_note(
                "this was read as an .icp file: for Minibex, RealPaver or .nl, add `--language`",
            ),
            _ => error.into(),
        }
    }

    pub fn model_in_silence(&self) -> Result<Model, Failure> {
        self.load(|loader, name, stream| loader.read(name, stream))
    }

    /// The model, once its warnings are shown.
    pub fn model(&self) -> Result<Model, Failure> {
        let model = self.model_in_silence()?;
        model.warnings().iter().for_each(output::note);
        Ok(model)
    }

    /// The model as Rust source, likewise.
    pub fn translation(&self) -> Result<String, Failure> {
        let (block, warnings) = self.load(|loader, name, stream| loader.translate(name, stream))?;
        warnings.iter().for_each(output::note);
        Ok(block)
    }
}
