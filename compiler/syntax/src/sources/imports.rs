//! Which files a program's modules import.

use std::collections::BTreeSet;

use super::Sources;
use crate::ast::{self, StatementKind};
use crate::limits::MAX_FILES;
use crate::{Diagnostic, Source, parse};

/// What a file holds if it is read as a module. Other files are given by their positions.
#[derive(Default)]
struct Outline {
    modules: Vec<usize>,
    ingested: Vec<usize>,
    has_expect: bool,
}

impl Sources {
    /// Decodes the entry module and, through `read`, all that it imports. `read` is given a path
    /// that starts as `path` does. A file that it lacks is reported when the program is resolved.
    pub fn gather(
        path: &str,
        bytes: Vec<u8>,
        read: &mut dyn FnMut(&str) -> Option<Vec<u8>>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut sources =
            Source::decode(path, bytes).and_then(Self::from_file).map_err(|error| vec![error])?;
        let mut next = 0;
        while next < sources.files.len().min(MAX_FILES) {
            let (file, importer) =
                (sources.files[next].source.clone(), sources.name(next).to_owned());
            next += 1;
            if !file.path.ends_with(".roc") && next > 1 || !file.text.contains("import") {
                continue;
            }
            let Ok(module) = parse(&file) else { continue };
            let statements = module.all_statements();
            for name in statements.iter().filter_map(|it| imported_file(it, &importer)) {
                let path = format!("{}{name}", sources.folder);
                if sources.get(&name).is_none()
                    && let Some(bytes) = read(&path)
                {
                    let source = Source::decode(&path, bytes).map_err(|error| vec![error])?;
                    sources.insert(&name, source.text);
                }
            }
        }
        Ok(sources)
    }

    /// What compiling the entry leaves unexamined: a program for each other module that has a
    /// top-level `expect` or that nothing imports. It has that entry, and the files that it needs.
    pub fn other_entries(&self) -> Vec<Self> {
        if self.files.len() == 1 {
            return Vec::new();
        }
        let outlines: Vec<_> = (0..self.files.len()).map(|index| self.outline(index)).collect();
        let imported: BTreeSet<_> = outlines.iter().flat_map(|it| &it.modules).collect();
        let ingested: BTreeSet<_> = outlines.iter().flat_map(|it| &it.ingested).collect();
        let is_module = |index: &usize| {
            let may_be_code = self.name(*index).ends_with(".roc") || outlines[*index].has_expect;
            imported.contains(index) || may_be_code && !ingested.contains(index)
        };
        let (mut entries, rest): (Vec<_>, Vec<_>) = (1..self.files.len())
            .filter(is_module)
            .partition(|index| outlines[*index].has_expect || !imported.contains(index));
        // Modules that only import each other are reached from no entry so far.
        let mut reached = needed(&outlines, [&[0], &entries[..]].concat());
        for index in rest {
            if !reached.contains(&index) {
                reached.extend(needed(&outlines, vec![index]));
                entries.push(index);
            }
        }
        let program = |entry: usize| {
            let others = needed(&outlines, vec![entry]).into_iter().filter(|&it| it != entry);
            let files = [entry].into_iter().chain(others).map(|it| self.files[it].clone());
            Self { folder: self.folder.clone(), files: files.collect(), ..*self }
        };
        entries.into_iter().map(program).collect()
    }

    fn outline(&self, index: usize) -> Outline {
        let mut outline = Outline::default();
        let Ok(module) = parse(&self.files[index].source) else { return outline };
        outline.has_expect =
            module.statements.iter().any(|it| matches!(it.kind, StatementKind::Expect(_)));
        for statement in module.all_statements() {
            let file = imported_file(statement, self.name(index));
            let files = match statement.kind {
                StatementKind::Import(_) => &mut outline.modules,
                _ => &mut outline.ingested,
            };
            files.extend(file.and_then(|name| self.position(&name)));
        }
        outline
    }
}

/// The modules in `pending`, and all that they import.
fn needed(outlines: &[Outline], mut pending: Vec<usize>) -> BTreeSet<usize> {
    let (mut modules, mut ingested) = (BTreeSet::new(), BTreeSet::new());
    while let Some(index) = pending.pop() {
        if modules.insert(index) {
            pending.extend(&outlines[index].modules);
            ingested.extend(&outlines[index].ingested);
        }
    }
    &modules | &ingested
}

/// The file that `import Folder.Module` names.
pub(crate) fn module_file(module: &str) -> String {
    format!("{}.roc", module.replace('.', "/"))
}

/// The file that `import "path"` names, in the file `importer`.
pub(crate) fn ingested_file(path: &str, importer: &str) -> String {
    let folder = importer.rfind('/').map_or("", |slash| &importer[..=slash]);
    format!("{folder}{}", path.strip_prefix("./").unwrap_or(path))
}

fn imported_file(statement: &ast::Statement, importer: &str) -> Option<String> {
    match &statement.kind {
        StatementKind::Import(import) if import.package.is_none() => {
            Some(module_file(&import.module.name))
        }
        StatementKind::Ingest { path, .. } => Some(ingested_file(path, importer)),
        _ => None,
    }
}
