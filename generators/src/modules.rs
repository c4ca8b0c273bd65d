//! A program as trees, one for each module.

use rocsmith_syntax::ast::Module;
use rocsmith_syntax::{Diagnostic, Sources, parse, print};

/// The modules of a program with their file names. The entry comes first.
#[derive(Clone, Debug, PartialEq)]
pub struct Modules {
    pub(crate) files: Vec<(String, Module)>,
}

impl Modules {
    /// Parses the entry and each other `.roc` file.
    pub fn parse(sources: &Sources) -> Result<Self, Vec<Diagnostic>> {
        if sources.dialect() != rocsmith_syntax::Dialect::Alpha4 {
            return Err(vec![Diagnostic::new("syntax", "The program is not alpha4")]);
        }
        let files = sources
            .files()
            .enumerate()
            .filter(|(index, file)| *index == 0 || file.0.ends_with(".roc"));
        let files = files.map(|(_, (name, source))| Ok((name.to_owned(), parse(source)?)));
        Ok(Self { files: files.collect::<Result<_, Vec<Diagnostic>>>()? })
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Module)> {
        self.files.iter().map(|(name, module)| (name.as_str(), module))
    }

    pub(crate) fn to_sources(&self) -> Sources {
        let (name, entry) = &self.files[0];
        let mut sources = Sources::new(name, print(entry));
        self.files[1..].iter().for_each(|(name, module)| sources.insert(name, print(module)));
        sources
    }

    pub(crate) fn entry_mut(&mut self) -> &mut Module {
        &mut self.files[0].1
    }
}
