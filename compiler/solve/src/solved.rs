//! The result of inference.

use rocsmith_syntax::inferred::InferredType;
use rocsmith_syntax::resolved::{
    Global, GlobalId, LocalId, Module, ModuleId, NodeId, Origin, Program,
};
use rocsmith_syntax::{Name, Span};

use crate::print::Style;
use crate::solver::Solver;
use crate::state::Statistics;
use crate::types::{Binding, Head, Item, Scheme, SchemeId, Var};
use crate::walk::{self, Tree};

/// A program with the type of every node and the meaning of every name.
pub struct Solved(pub(crate) Solver);

/// One node of the type graph.
pub struct View<'a> {
    /// The representative of all that was unified with it.
    pub root: Var,
    pub head: &'a Head,
    pub children: &'a [Var],
    pub set: &'a [Item],
    /// The scheme whose instances each have their own copy of it.
    pub generic_in: Option<SchemeId>,
}

impl Solved {
    fn own_modules(&self) -> impl Iterator<Item = &Module> {
        let modules = self.0.program.modules.iter().map(|module| &**module);
        modules.filter(|module| matches!(module.origin, Origin::Entry | Origin::Imported))
    }

    fn definitions<'a>(
        &'a self,
        module: &'a Module,
    ) -> impl Iterator<Item = (GlobalId, &'a Global, Var)> {
        (0..).zip(&module.globals).filter(|(_, global)| !global.synthetic).filter_map(
            |(index, global)| {
                let id = GlobalId { module: module.id, index };
                Some((id, global, self.0.binding(id)?.ty))
            },
        )
    }

    /// The type of each definition that the user wrote, after defaulting.
    pub fn inferred_types(&self) -> Vec<(GlobalId, InferredType)> {
        let definitions = self.own_modules().flat_map(|module| self.definitions(module));
        definitions.map(|(id, _, ty)| (id, crate::export::export(&self.0.store, ty))).collect()
    }

    /// A line `name : type` for each member and definition, and under each `#^` comment the type
    /// of what its caret points at.
    pub fn print_types(&self) -> String {
        let mut printer = self.0.printer(Style::Full);
        let mut text = String::new();
        for module in self.own_modules() {
            if self.own_modules().nth(1).is_some() {
                text += &format!("# --- {}.roc ---\n", module.name);
            }
            let members = self.0.members.iter().filter(|member| member.0.module == module.id);
            let members = members.map(|&(id, ty)| (id, self.0.program.global(id), ty));
            let mut all: Vec<_> = members.chain(self.definitions(module)).collect();
            all.sort_by_key(|(_, global, _)| global.span);
            for (id, global, ty) in all {
                let binding = self.0.binding(id).unwrap_or(Binding { ty, scheme: None });
                text += &format!("{} : {}\n", global.name, printer.definition(binding));
            }
            for span in carets(&module.source.text) {
                let line = module.source.line_of(span.start);
                text += &match self.node_at(module, span) {
                    Some((found, ty)) => {
                        let source =
                            module.source.text.get(found.start as usize..found.end as usize);
                        let source =
                            source.and_then(|text| text.lines().next()).unwrap_or_default();
                        format!("# line {line}: {source} : {}\n", printer.scheme(ty))
                    }
                    None => format!("# line {line}: nothing above the caret has a type\n"),
                };
            }
        }
        text
    }

    /// Empty unless the program was solved with [`crate::Options::trace`].
    pub fn print_trace(&self) -> String {
        self.0.trace.text.clone()
    }

    /// The type of the smallest name, expression or pattern that holds `span`.
    pub fn type_at(&self, module: ModuleId, span: Span) -> Option<String> {
        let (_, ty) = self.node_at(self.0.program.module(module), span)?;
        Some(self.0.printer(Style::Full).scheme(ty))
    }

    fn node_at(&self, module: &Module, span: Span) -> Option<(Span, Var)> {
        let bindings = self.0.tables[module.id.0 as usize].locals.iter().zip(&module.locals);
        let locals =
            bindings.filter_map(|(binding, local)| Some((local.span, binding.as_ref()?.ty)));
        let nodes = walk::module(module).map(|tree| match tree {
            Tree::Expr(expr) => (expr.span, self.type_of(expr.id)),
            Tree::Pattern(pattern) => (pattern.span, self.type_of(pattern.id)),
        });
        let names = self.definitions(module).map(|(_, global, ty)| (global.span, ty));
        let holding = names
            .chain(nodes)
            .chain(locals)
            .filter(|(at, _)| at.start <= span.start && span.end <= at.end);
        holding.min_by_key(|(at, _)| at.end - at.start)
    }

    pub fn statistics(&self) -> Statistics {
        self.0.statistics
    }

    /// The program, with a module for each derived implementation at its end.
    pub fn program(&self) -> &Program {
        &self.0.program
    }

    pub fn has_lambda_sets(&self) -> bool {
        self.0.lambda_sets
    }

    /// The instance of each entry of the entry module.
    pub fn entries(&self) -> &[Var] {
        if self.0.types_only { &[] } else { &self.0.entries }
    }

    #[inline]
    pub fn view(&self, var: Var) -> View<'_> {
        let node = self.0.store.get(var);
        View {
            root: node.link,
            head: &node.head,
            children: &node.children,
            set: &node.set,
            generic_in: node.rank.scheme(),
        }
    }

    #[inline]
    pub fn type_of(&self, node: NodeId) -> Var {
        self.0.type_of(node)
    }

    /// Which instance the name at `node` means.
    pub fn witness(&self, node: NodeId) -> Var {
        self.0.tables[node.module.0 as usize].witnesses[node.index as usize]
    }

    pub fn local(&self, module: ModuleId, local: LocalId) -> Option<Binding> {
        self.0.tables[module.0 as usize].locals[local.0 as usize]
    }

    /// The global that a record literal holds in a defaulted field that it leaves out.
    pub fn omitted_default(&self, literal: NodeId, field: &Name) -> Option<GlobalId> {
        self.0.omitted.get(&(literal, field.clone())).copied()
    }

    /// The same for each such field of each literal.
    pub fn omitted_defaults(&self) -> impl Iterator<Item = (NodeId, &Name, GlobalId)> {
        self.0.omitted.iter().map(|((literal, field), default)| (*literal, field, *default))
    }

    /// The scope that top-level definitions are written in.
    pub fn top_scope(&self) -> Var {
        Var::TOP
    }

    /// `None` for a member or a primitive.
    pub fn global(&self, id: GlobalId) -> Option<Binding> {
        self.0.binding(id)
    }

    pub fn scheme(&self, id: SchemeId) -> &Scheme {
        self.0.scheme(id)
    }
}

/// What the carets of comments such as `#   ^^^` point at, in the last line of code above them.
fn carets(text: &str) -> Vec<Span> {
    let (mut spans, mut offset, mut code) = (Vec::new(), 0, (0, ""));
    for line in text.split_inclusive('\n') {
        match line.trim_start().strip_prefix('#').map(str::trim_start) {
            None => code = (offset, line),
            Some(comment) if comment.starts_with('^') => {
                let count = comment.len() - comment.trim_start_matches('^').len();
                // `#^` stands for the column of its `#`, which no caret could be put in.
                let column = line.len() - comment.len();
                let column = column - usize::from(line[..column].ends_with('#'));
                let byte = |column| {
                    code.0 + code.1.char_indices().nth(column).map_or(code.1.len(), |it| it.0)
                };
                spans.push(Span { start: byte(column) as u32, end: byte(column + count) as u32 });
            }
            Some(_) => {}
        }
        offset += line.len();
    }
    spans
}
