//! A program's own `expect`s hold, and none of those at its top level crashes.

use rocsmith_driver::Stage;
use rocsmith_syntax::resolved::EntryKind;

use crate::reference::Reference;
use crate::{Ending, Failure, Kind, Place, Verdict};

/// Reports all that fail, one a line.
pub(crate) fn check(reference: &Reference) -> Result<(), Verdict> {
    let Some(source) = reference.program.entry_module().map(|module| &module.source) else {
        return Ok(());
    };
    let mut lines = Vec::new();
    for (entry, behaviour) in reference.entries().iter().zip(&reference.behaviours) {
        let line = match (behaviour.failed_expect(), &behaviour.ending) {
            (Some(place), _) => format!("the `expect` at {place} fails"),
            (None, Ending::Crash(message)) if entry.kind == EntryKind::Expect => {
                let (file, line) = (source.file_name(), source.line_of(entry.span.start));
                format!("the `expect` at {file}:{line} crashes: {message}")
            }
            _ => continue,
        };
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    if lines.is_empty() {
        return Ok(());
    }
    lines.extend(
        reference.main().and_then(|main| main.output()).map(|value| format!("`main` is {value}")),
    );
    Err(Failure::new(Kind::FailedExpect, Place::at(Stage::Reference), lines.join("\n")).into())
}
