//! Printing and then parsing gives the same tree.

use std::sync::Arc;

use rocsmith_driver::Stage;
use rocsmith_syntax::{Diagnostic, Dialect, Source, Sources, current, parse, print, render};

use crate::{Failure, Kind, Place, Verdict};

/// A dialect's reader and printer.
struct Syntax<Tree>(fn(&Arc<Source>) -> Result<Tree, Vec<Diagnostic>>, fn(&Tree) -> String);

pub(crate) fn check(sources: &Sources) -> Result<(), Verdict> {
    match sources.dialect() {
        Dialect::Alpha4 => Syntax(parse, print).check(sources),
        Dialect::Current => Syntax(current::parse, current::print).check(sources),
    }
}

impl<Tree: PartialEq> Syntax<Tree> {
    /// A file that does not parse is left for the resolver to report.
    fn check(&self, sources: &Sources) -> Result<(), Verdict> {
        for (index, (name, source)) in sources.files().enumerate() {
            if (index == 0 || name.ends_with(".roc"))
                && let Ok(tree) = self.0(source)
            {
                let text = self.1(&tree);
                if text != source.text {
                    self.parses_as(&tree, Source { path: source.path.clone(), text })?;
                }
            }
        }
        Ok(())
    }

    fn parses_as(&self, tree: &Tree, printed: Source) -> Result<(), Verdict> {
        let printed = Arc::new(printed);
        let failure = |message| Failure::new(Kind::RoundTrip, Place::at(Stage::Print), message);
        match self.0(&printed) {
            Ok(again) if again == *tree => Ok(()),
            Ok(again) => Err(failure("the printed program parses as another tree".into())
                .differing(&printed.text, self.1(&again))
                .into()),
            // The printer's parentheses can take a program just past the limit on depth.
            Err(errors) if errors.iter().all(|error| error.code == "limit") => Ok(()),
            Err(errors) => {
                Err(failure(format!("the printed program does not parse\n{}", render(&errors)))
                    .into())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fails_on_text_that_says_something_else_or_nothing() {
        let source =
            |body| Source { path: "Main.roc".into(), text: format!("module [a]\n\na = {body}\n") };
        let tree = parse(&Arc::new(source("(1 + 2) * 3"))).unwrap();
        assert_eq!(Syntax(parse, print).parses_as(&tree, source("(1+2)*3")), Ok(()));
        for misprinted in ["1 + 2 * 3", "(1 + 2 * 3"] {
            let failure = Syntax(parse, print)
                .parses_as(&tree, source(misprinted))
                .unwrap_err()
                .into_failure();
            assert_eq!(failure.unwrap().kind, Kind::RoundTrip);
        }
    }
}
