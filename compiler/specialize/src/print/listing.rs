//! What a printed program shows of its source.

use rocsmith_syntax::resolved::{GlobalKind, Module, ModuleId, NodeId, Origin, Program};
use rustc_hash::FxHashMap;

/// How to print an IR for a reader: with each procedure's line, and perhaps without the library.
///
/// Lines are looked up here and are in no IR, so an edit that moves them leaves the cache valid.
#[derive(Clone, Copy)]
pub struct Listing<'a> {
    /// Modules past its end are the solver's derived implementations.
    source: &'a Program,
    has_library: bool,
}

impl<'a> Listing<'a> {
    /// `source` is the program that the IR was made from.
    pub fn new(source: &'a Program) -> Self {
        Self { source, has_library: true }
    }

    /// Leaves out the standard library and derived implementations.
    #[must_use]
    pub fn without_library(self) -> Self {
        Self { has_library: false, ..self }
    }

    pub fn shows(self, module: ModuleId) -> bool {
        self.has_library || self.written(module).is_some_and(|it| it.origin != Origin::Library)
    }

    fn written(self, module: ModuleId) -> Option<&'a Module> {
        let module = self.source.modules.get(module.0 as usize)?;
        (module.origin != Origin::Generated).then_some(module)
    }
}

/// The line of each expression, found for a whole module when it is first asked for.
#[derive(Default)]
pub(super) struct Lines(FxHashMap<ModuleId, Vec<usize>>);

impl Lines {
    /// `line 3` in the entry module, and `List.roc:3` in another.
    pub(super) fn describe(&mut self, listing: Listing, node: NodeId) -> String {
        let Some(module) = listing.written(node.module) else { return "derived".into() };
        let lines = self.0.entry(module.id).or_insert_with(|| lines_of(module));
        let line = lines.get(node.index as usize).copied().unwrap_or_default();
        match module.origin {
            Origin::Entry => format!("line {line}"),
            _ => format!("{}:{line}", module.source.file_name()),
        }
    }
}

fn lines_of(module: &Module) -> Vec<usize> {
    let ends: Vec<_> = module.source.text.match_indices('\n').map(|(at, _)| at as u32).collect();
    let mut pending = Vec::new();
    for global in &module.globals {
        if let GlobalKind::Definition { definition, .. } = &global.kind {
            pending.push(&definition.body);
        }
    }
    let mut lines = vec![0; module.node_count as usize];
    while let Some(expr) = pending.pop() {
        lines[expr.id.index as usize] = 1 + ends.partition_point(|&end| end < expr.span.start);
        expr.add_parts(&mut pending);
    }
    lines
}
