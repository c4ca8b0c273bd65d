//! Printing and then parsing gives the same tree.

use std::sync::Arc;

use rocsmith_driver::Stage;
use rocsmith_syntax::{Source, Sources, ast, parse, print, render};

use crate::{Failure, Kind, Place, Verdict};

/// A file that does not parse is left for the resolver to report.
pub(crate) fn check(sources: &Sources) -> Result<(), Verdict> {
    for (index, (name, source)) in sources.files().enumerate() {
        if (index == 0 || name.ends_with(".roc"))
            && let Ok(tree) = parse(source)
        {
            let text = print(&tree);
            if text != source.text {
                parses_as(&tree, Source { path: source.path.clone(), text })?;
            }
        }
    }
    Ok(())
}

fn parses_as(tree: &ast::Module, printed: Source) -> Result<(), Verdict> {
    let printed = Arc::new(printed);
    let failure = |message| Failure::new(Kind::RoundTrip, Place::at(Stage::Print), message);
    match parse(&printed) {
        Ok(again) if again == *tree => Ok(()),
        Ok(again) => Err(failure("the printed program parses as another tree".into())
            .differing(&printed.text, print(&again))
            .into()),
        // The printer's parentheses can take a program just past the limit on depth.
        Err(errors) if errors.iter().all(|error| error.code == "limit") => Ok(()),
        Err(errors) => {
            Err(failure(format!("the printed program does not parse\n{}", render(&errors))).into())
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
        assert_eq!(parses_as(&tree, source("(1+2)*3")), Ok(()));
        for misprinted in ["1 + 2 * 3", "(1 + 2 * 3"] {
            let failure = parses_as(&tree, source(misprinted)).unwrap_err().into_failure();
            assert_eq!(failure.unwrap().kind, Kind::RoundTrip);
        }
    }
}
