//! Trees to resolved programs: finds the modules, and resolves each after those that it imports.
//!
//! `context` has the state, and imports only `scope`. The other files add methods to its `Resolver`.
//! Those call each other as the grammar nests: blocks hold expressions, and patterns hold defaults.

mod block;
pub(crate) mod context;
mod cycles;
mod declarations;
mod expr;
mod imports;
mod kinds;
pub(crate) mod module;
pub(crate) mod order;
mod pattern;
mod reach;
mod recursion;
pub(crate) mod scope;
mod sugar;
pub(crate) mod types;

use std::sync::Arc;

use context::Resolver;
use rustc_hash::FxHashMap;

use crate::ast::{self, StatementKind};
use crate::limits::{MAX_FILES, with_stack};
use crate::parse::spelling::BUILTIN_MODULES;
use crate::resolved::index::TypeName;
use crate::resolved::{Module, ModuleId, Origin, Program, TypeDeclId};
use crate::sources::module_file;
use crate::{Diagnostic, Dialect, Name, Source, Sources, parse};

/// Resolves the standard library: each module's name and text, after those that it uses.
///
/// Its modules see all names of earlier ones, and its operators are primitives.
pub fn resolve_library(modules: &[(&str, &str)]) -> Result<Program, Vec<Diagnostic>> {
    let mut program = Program::default();
    for &(name, text) in modules {
        let source = Arc::new(Source { path: module_file(name), text: text.into() });
        let resolver = Resolver::new(&program, &source, name.into(), Origin::Library);
        let module = resolver.module(&parse(&source)?)?;
        program.modules.push(Arc::new(module));
    }
    Ok(program)
}

/// The library, followed by the entry module of `sources` and all that it imports.
///
/// `library` must be that of the sources' dialect.
pub fn resolve(library: &Program, sources: &Sources) -> Result<Program, Vec<Diagnostic>> {
    if sources.dialect() == Dialect::Current {
        return crate::current::resolve::resolve(library, sources);
    }
    let mut loader = Loader {
        sources,
        program: library.clone(),
        loaded: FxHashMap::default(),
        open: Vec::new(),
        errors: Vec::new(),
    };
    let file = sources.entry_name();
    let name = file.strip_suffix(".roc").unwrap_or(file).replace('/', ".");
    loader.load(name.into(), &sources.located(file).expect("the entry is a file"), Origin::Entry);
    if loader.errors.is_empty() { Ok(loader.program) } else { Err(loader.errors) }
}

/// Resolves `text` as the next module of `program`, to derive an implementation. It sees the whole
/// library, and the opaque type `target` as `Target`.
pub fn resolve_generated(
    program: &Program,
    text: String,
    target: Option<TypeDeclId>,
) -> Result<Arc<Module>, Vec<Diagnostic>> {
    let source = Arc::new(Source { path: "Derived.roc".into(), text });

    let mut resolver = Resolver::new(program, &source, "Derived".into(), Origin::Generated);
    if let Some(target) = target {
        resolver.types.bind("Target".into(), TypeName::Declared(target));
    }
    resolver.module(&parse(&source)?).map(Arc::new)
}

struct Loader<'a> {
    sources: &'a Sources,
    program: Program,
    /// `None` for a module with errors.
    loaded: FxHashMap<Name, Option<ModuleId>>,
    /// The chain of imports that leads to the module being loaded.
    open: Vec<Name>,
    errors: Vec<Diagnostic>,
}

impl Loader<'_> {
    fn load(&mut self, name: Name, source: &Arc<Source>, origin: Origin) -> Option<ModuleId> {
        self.open.push(name.clone());
        let module = with_stack(|| self.resolve_file(name.clone(), source, origin));
        self.open.pop();
        let id = module.as_ref().ok().map(|module| module.id);
        match module {
            Ok(module) => self.program.modules.push(Arc::new(module)),
            Err(errors) => self.errors.extend(errors),
        }
        self.loaded.insert(name, id);
        id
    }

    fn resolve_file(
        &mut self,
        name: Name,
        source: &Arc<Source>,
        origin: Origin,
    ) -> Result<Module, Vec<Diagnostic>> {
        let tree = parse(source)?;
        let (mut imported, mut is_complete) = (FxHashMap::default(), true);
        let statements =
            if source.text.contains("import") { tree.all_statements() } else { vec![] };
        for statement in statements {
            if let StatementKind::Import(import @ ast::Import { package: None, .. }) =
                &statement.kind
            {
                let id = self.import(&import.module, source);
                is_complete &= id.is_some();
                imported.extend(id.map(|id| (import.module.name.clone(), id)));
            }
        }
        if !is_complete {
            return Err(Vec::new());
        }
        let mut resolver = Resolver::new(&self.program, source, name, origin);
        (resolver.imported, resolver.sources) = (imported, Some(self.sources));
        resolver.module.generalization = self.sources.generalization();
        resolver.module(&tree)
    }

    fn import(&mut self, module: &ast::Ident, importer: &Arc<Source>) -> Option<ModuleId> {
        let name = &module.name;
        if BUILTIN_MODULES.contains(&name.as_str())
            && let Some(builtin) = self.program.library_module(name)
        {
            return Some(builtin.id);
        }
        if let Some(&known) = self.loaded.get(name) {
            return known;
        }
        let file = module_file(name);
        let error = if let Some(start) = self.open.iter().position(|open| open == name) {
            let cycle = format!("{} imports {name}.", self.open[start..].join(" imports "));
            Diagnostic::new("import-cycle", "These imports form a cycle").note(cycle)
        } else if self.loaded.len() + self.open.len() >= MAX_FILES {
            Diagnostic::new("limit", format!("The program has more than {MAX_FILES} modules"))
        } else if let Some(source) = self.sources.located(&file) {
            return self.load(name.clone(), &source, Origin::Imported);
        } else {
            Diagnostic::new("unknown-module", format!("The module `{name}` is missing"))
                .note(format!("I looked for {file} beside {}.", self.sources.entry().file_name()))
        };
        self.errors.push(error.label(importer, module.at.0, "imported here"));
        None
    }
}
