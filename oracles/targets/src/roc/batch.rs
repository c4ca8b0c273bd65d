//! Several programs as the modules of one, since starting alpha4 costs more than a small program.

use rocsmith_syntax::ast::{Module, StatementKind};
use rocsmith_syntax::{Sources, parse, print};

use crate::ENTRY;

/// One program that imports all of these, and how many `expect`s their entry modules have.
pub(super) fn batch(programs: &[Sources]) -> Option<(Sources, usize)> {
    let imports: String =
        (0..programs.len()).map(|number| format!("import P{number}Main\n")).collect();
    let (mut batch, mut total) = (Sources::new(ENTRY, format!("module []\n\n{imports}")), 0);
    for (number, program) in programs.iter().enumerate() {
        for (name, file) in program.files() {
            let mut module = parse(file).ok().filter(|_| !name.contains('/'))?;
            for statement in &mut module.statements {
                if let StatementKind::Import(import) = &mut statement.kind
                    && program.get(&format!("{}.roc", import.module.name)).is_some()
                {
                    import.alias.get_or_insert_with(|| import.module.clone());
                    import.module = format!("P{number}{}", import.module.name).into();
                }
            }
            total += if name == ENTRY { expects(&module) } else { 0 };
            batch.insert(&format!("P{number}{name}"), print(&module));
        }
    }
    Some((batch, total))
}

/// The same for the current dialect, in which each program has a folder, and a module needs a type.
pub(super) fn batch_of_current(programs: &[Sources]) -> Sources {
    let imports = (0..programs.len()).map(|at| format!("import P{at}/Main as Main{at}\n"));
    let mut batch = Sources::new(ENTRY, String::from_iter(imports));
    for (number, program) in programs.iter().enumerate() {
        for (name, file) in program.files() {
            let own_type = if name == ENTRY { "\nMain :: []\n" } else { "" };
            batch.insert(&format!("P{number}/{name}"), format!("{}{own_type}", file.text));
        }
    }
    batch
}

fn expects(module: &Module) -> usize {
    module
        .statements
        .iter()
        .filter(|statement| matches!(statement.kind, StatementKind::Expect(_)))
        .count()
}
