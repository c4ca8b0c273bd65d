//! Finds a program's modules, and resolves each after those that it imports.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::context::{Lowering, Traits};
use super::effects::Effects;
use crate::current::ast::{self, ExprKind, Part, StatementKind, TypeKind, Walk};
use crate::current::parse;
use crate::limits::{MAX_FILES, with_stack};
use crate::resolved::{ModuleId, Origin, Program};
use crate::sources::ingested_file;
use crate::{Diagnostic, Name, Source, Sources, Span};

pub(crate) fn resolve(library: &Program, sources: &Sources) -> Result<Program, Vec<Diagnostic>> {
    let mut reader =
        Reader { sources, files: Vec::new(), open: Vec::new(), traits: Traits::default() };
    reader.read(sources.entry_name())?;
    let (mut program, mut effects) = (library.clone(), Effects::default());
    let mut ids = FxHashMap::<Name, ModuleId>::default();
    for (file, source, mut tree) in reader.files {
        let origin = if file == sources.entry_name() { Origin::Entry } else { Origin::Imported };
        let errors = effects.remove(&mut tree, &source, origin == Origin::Entry);
        if !errors.is_empty() {
            return Err(errors);
        }
        let stem = file.rsplit_once('.').map_or(&*file, |(stem, _)| stem);
        let mut lowering =
            Lowering::new(&program, &source, stem.replace('/', ".").into(), origin, reader.traits);
        (lowering.imported, lowering.sources) = (ids.clone(), Some(sources));
        let module = lowering.module(&tree)?;
        ids.insert(file.into(), module.id);
        program.modules.push(Arc::new(module));
    }
    Ok(program)
}

/// The file that a statement of the file `importer` reads.
pub(crate) fn imported_file(statement: &ast::Statement, importer: &str) -> Option<String> {
    match &statement.kind {
        StatementKind::Import(ast::Import { package: None, module, .. }) => {
            let mut parts: Vec<&str> = importer.split('/').collect();
            parts.pop();
            for (index, part) in module.split('/').enumerate() {
                match part {
                    "" if index == 0 => parts.clear(),
                    ".." if parts.last().is_some_and(|last| *last != "..") => _ = parts.pop(),
                    "" | "." => {}
                    _ => parts.push(part),
                }
            }
            Some(parts.join("/") + ".roc")
        }
        StatementKind::Ingest { path, .. } => Some(ingested_file(path, importer)),
        _ => None,
    }
}

struct Reader<'a> {
    sources: &'a Sources,
    /// Each after those that it imports.
    files: Vec<(String, Arc<Source>, ast::Module)>,
    /// The chain of imports that leads to the file being read.
    open: Vec<String>,
    traits: Traits,
}

impl Reader<'_> {
    fn read(&mut self, file: &str) -> Result<(), Vec<Diagnostic>> {
        let source = self.sources.located(file).expect("the importer has looked for it");
        let mut tree = parse(&source)?;
        if !self.open.is_empty() {
            check_own_type(file, &source, &tree)?;
        }
        self.note_traits(&source.text, &mut tree);
        self.open.push(file.into());
        for statement in &tree.statements {
            let (StatementKind::Import(import), Some(next)) =
                (&statement.kind, imported_file(statement, file))
            else {
                continue;
            };
            let error = if self.files.iter().any(|known| known.0 == next) {
                continue;
            } else if let Some(start) = self.open.iter().position(|open| *open == next) {
                let cycle = format!("{} imports {next}.", self.open[start..].join(" imports "));
                Diagnostic::new("import-cycle", "These imports form a cycle").note(cycle)
            } else if self.files.len() + self.open.len() >= MAX_FILES {
                Diagnostic::new("limit", format!("The program has more than {MAX_FILES} modules"))
            } else if self.sources.get(&next).is_some() {
                with_stack(|| self.read(&next))?;
                continue;
            } else {
                Diagnostic::new(
                    "unknown-module",
                    format!("The module `{}` is missing", import.module),
                )
                .note(format!("I looked for {next} beside {}.", self.sources.entry().file_name()))
            };
            return Err(vec![error.label(&source, statement.at.0, "imported here")]);
        }
        self.open.pop();
        self.files.push((file.into(), source, tree));
        Ok(())
    }

    fn note_traits(&mut self, text: &str, tree: &mut ast::Module) {
        let traits = &mut self.traits;
        if !text.contains('?') && !text.contains("from_") {
            return;
        }
        let mut names = Vec::new();
        tree.walk(&mut |part| match part {
            Part::Statement(statement) => {
                names.extend(statement.defined_names().into_iter().map(|it| it.name));
                if let StatementKind::WhereAlias { clauses, .. } = &statement.kind {
                    names.extend(required_methods(clauses));
                }
            }
            Part::Annotation(annotation) => names.extend(required_methods(&annotation.clauses)),
            Part::Expr(expr) => {
                traits.has_field_kinds |= matches!(expr.kind, ExprKind::OptionalField(..))
            }
            Part::Type(ast::Type { kind: TypeKind::Record(fields, _), .. }) => {
                traits.has_field_kinds |=
                    fields.iter().any(|it| it.is_optional || it.default.is_some());
            }
            _ => {}
        });
        traits.has_custom_numerals |= names.iter().any(|name| name == "from_numeral");
        traits.has_custom_strings |=
            names.iter().any(|name| name == "from_quote" || name == "from_interpolation");
    }
}

/// An imported module with no header is a type module.
fn check_own_type(
    file: &str,
    source: &Arc<Source>,
    tree: &ast::Module,
) -> Result<(), Vec<Diagnostic>> {
    let name = file.rsplit('/').next().unwrap_or(file).trim_end_matches(".roc");
    let is_own = |it: &ast::Statement| {
        matches!(&it.kind, StatementKind::Type(declared)
            if declared.name.name == name && declared.sort != ast::DeclarationSort::Alias)
    };
    if tree.header.is_some() || tree.statements.iter().any(is_own) {
        return Ok(());
    }
    let title = format!("The module `{name}` has no type of that name");
    let hint = format!("declare `{name}` here, with `:=` or `::`");
    let start = tree.statements.first().map_or_else(Span::default, |it| it.at.0);
    Err(vec![Diagnostic::new("unknown-name", title).label(source, start, hint)])
}

fn required_methods(clauses: &[ast::Clause]) -> impl Iterator<Item = Name> {
    clauses.iter().filter_map(|clause| match &clause.kind {
        ast::ClauseKind::Method(name, _) => Some(name.clone()),
        ast::ClauseKind::Alias(..) => None,
    })
}
