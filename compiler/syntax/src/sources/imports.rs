//! Which files a program's modules import.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Sources;
use crate::ast::{self, StatementKind};
use crate::limits::MAX_FILES;
use crate::{Diagnostic, Dialect, Source, current, parse};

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
            // Which dialect it has may depend on what it imports.
            let read_as = Dialect::ALL.map(|dialect| Imports::of(&file, &importer, dialect));
            for name in read_as.into_iter().flat_map(|it| it.modules.into_iter().chain(it.ingested))
            {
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
        let Imports { modules, ingested, has_expect } =
            Imports::of(&self.files[index].source, self.name(index), self.dialect);
        let positions =
            |names: Vec<String>| names.iter().filter_map(|it| self.position(it)).collect();
        Outline { modules: positions(modules), ingested: positions(ingested), has_expect }
    }
}

/// An [`Outline`] with the names of files. It is empty if the file does not parse.
#[derive(Default)]
struct Imports {
    modules: Vec<String>,
    ingested: Vec<String>,
    has_expect: bool,
}

impl Imports {
    fn of(file: &Arc<Source>, name: &str, dialect: Dialect) -> Self {
        let mut found = Self::default();
        let mut add = |is_module, file| {
            if is_module { found.modules.extend(file) } else { found.ingested.extend(file) }
        };
        if dialect == Dialect::Alpha4
            && let Ok(module) = parse(file)
        {
            for it in module.all_statements() {
                add(matches!(it.kind, StatementKind::Import(_)), imported_file(it, name));
            }
            found.has_expect =
                module.statements.iter().any(|it| matches!(it.kind, StatementKind::Expect(_)));
        } else if dialect == Dialect::Current
            && let Ok(module) = current::parse(file)
        {
            use current::ast::StatementKind::{Expect, Import, Type};
            for it in &module.statements {
                add(matches!(it.kind, Import(_)), current::resolve::imported_file(it, name));
            }
            let mut pending = Vec::from_iter(&module.statements);
            while let Some(statement) = pending.pop() {
                found.has_expect |= matches!(statement.kind, Expect(_));
                if let Type(declaration) = &statement.kind {
                    pending.extend(declaration.associated.iter().flatten());
                }
            }
        }
        found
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
