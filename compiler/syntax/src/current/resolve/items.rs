//! The items of a module or of a type: they may mention each other in any order.

use super::context::{Frame, Lowering, TypeName, Value, WhereAlias};
use super::load::imported_file;
use super::names::builtin_owner;
use crate::current::ast::{self, DeclarationSort, StatementKind as Written, TypeDeclaration};
use crate::limits::{MAX_PATTERN_NAMES, MAX_TYPE_VARIABLES, with_stack};
use crate::resolve::context::unannotated;
use crate::resolve::module::placeholder;
use crate::resolve::types::Variables;
use crate::resolved::index;
use crate::resolved::*;
use crate::{Diagnostic, Name, Span};

const DERIVABLE: [&str; 6] = ["is_eq", "to_hash", "parser_for", "encoder_for", "map", "map!"];

/// The statements of a module or of one type's `.{ ... }`, and the names that they declare.
#[derive(Default)]
pub(super) struct Items<'t> {
    /// Whose they are. A family of number methods has several.
    pub owners: Vec<Owner>,
    prefix: String,
    pub statements: &'t [ast::Statement],
    pub types: Vec<(Name, TypeName)>,
    values: Vec<(Name, Value)>,
    /// The globals of each statement. A pattern has one for its value and one for each name.
    globals: Vec<Vec<GlobalId>>,
    pub children: Vec<(TypeDeclId, &'t TypeDeclaration, Items<'t>)>,
}

impl Lowering<'_> {
    pub(super) fn module(mut self, tree: &ast::Module) -> Result<Module, Vec<Diagnostic>> {
        for statement in &tree.statements {
            if let Written::Import(import) = &statement.kind
                && let Some(file) = imported_file(statement, &self.file_name())
                && let Some(&module) = self.imported.get(&*file)
            {
                self.import(import, module, statement.at.0);
            }
        }
        let mut items = self.declare_types(&tree.statements, Vec::new(), String::new());
        for (name, ty) in &items.types {
            if let TypeName::Type(Owner::Declared(id)) = ty {
                self.module.index.types.insert(name.clone(), index::TypeName::Declared(*id));
            }
        }
        self.declare_values(&mut items);
        for (name, value) in &items.values {
            if let Value::Global(id) = value {
                self.module.index.values.insert(name.clone(), *id);
            }
        }
        self.define_types(&items);
        self.check_declarations(0);
        self.add_main();
        self.define_values(&items);
        self.order();
        self.finish()
    }

    /// From the folder where imports start.
    pub(super) fn file_name(&self) -> String {
        crate::sources::module_file(&self.module.name)
    }

    pub(super) fn declare_types<'t>(
        &mut self,
        statements: &'t [ast::Statement],
        owners: Vec<Owner>,
        prefix: String,
    ) -> Items<'t> {
        let mut items = Items { owners, prefix, statements, ..Items::default() };
        let mut names = Vec::new();
        for statement in statements {
            let (name, meaning) = match &statement.kind {
                Written::Type(written) => (&written.name, self.declare_type(written, &mut items)),
                Written::WhereAlias { receiver, name, params, clauses } => {
                    let variables = [receiver].into_iter().chain(params.iter().map(|it| &it.name));
                    let alias = WhereAlias {
                        variables: variables.cloned().collect(),
                        clauses: clauses.clone(),
                    };
                    self.refuse_holes(clauses);
                    self.where_aliases.push(alias);
                    (name, TypeName::WhereAlias(self.where_aliases.len() - 1))
                }
                _ => continue,
            };
            items.types.push((name.name.clone(), meaning));
            names.push(name);
        }
        self.refuse_repeats("type", names.into_iter());
        items
    }

    fn declare_type<'t>(
        &mut self,
        written: &'t TypeDeclaration,
        items: &mut Items<'t>,
    ) -> TypeName {
        let TypeDeclaration { name: ast::Ident { name, at }, params, sort, associated, .. } =
            written;
        self.refuse_repeats("parameter", params.iter());
        if params.len() > MAX_TYPE_VARIABLES {
            let title =
                format!("This type has more than the limit of {MAX_TYPE_VARIABLES} parameters");
            self.error("limit", at.0, title, "");
        }
        if *sort == DeclarationSort::Alias && associated.is_some() {
            self.error("bad-type", at.0, "An alias cannot have methods", "declare it with `:=`");
        }
        let id = TypeDeclId { module: self.module.id, index: self.module.types.len() as u32 };
        let declaration = TypeDecl {
            name: name.clone(),
            span: at.0,
            params: params
                .iter()
                .map(|it| self.new_type_variable(it.name.clone(), it.at.0))
                .collect(),
            body: Type::Infer,
            recursive: false,
            opaque: (*sort != DeclarationSort::Alias).then(Vec::new),
        };
        self.module.types.push(declaration);
        self.dispatch.hidden_backings.extend((*sort == DeclarationSort::Opaque).then_some(id));
        self.dispatch.nested_types.extend(items.owners.iter().map(|&it| ((it, name.clone()), id)));
        let is_library = self.module.origin == Origin::Library;
        let builtin = builtin_owner(name).filter(|_| is_library);
        let own = builtin.unwrap_or(Owner::Declared(id));
        let member = |param: &ast::Ident| {
            let is_named =
                |ty: &NumberType| is_library && ty.name().eq_ignore_ascii_case(&param.name);
            match &*param.name {
                "str" if is_library => builtin_owner("Str"),
                "bool" if is_library => self
                    .module
                    .types
                    .iter()
                    .position(|it| it.name == "Bool")
                    .map(|index| Owner::Declared(TypeDeclId { index: index as u32, ..id })),
                _ => NumberType::ALL
                    .into_iter()
                    .find(is_named)
                    .map(|ty| Owner::Builtin(Builtin::Width(ty))),
            }
        };
        let family =
            params.iter().map(member).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty());
        let (inner, prefix) =
            (associated.as_deref().unwrap_or_default(), format!("{}{name}.", items.prefix));
        let inner = with_stack(|| self.declare_types(inner, family.unwrap_or(vec![own]), prefix));
        items.children.push((id, written, inner));
        TypeName::Type(own)
    }

    pub(super) fn declare_values(&mut self, items: &mut Items) {
        for statement in items.statements {
            let (names, mut globals) = (statement.defined_names(), Vec::new());
            match &statement.kind {
                Written::Declare { name, annotation, .. } => {
                    let is_derived = annotation.ty.kind == ast::TypeKind::Hole
                        && DERIVABLE.contains(&&*name.name);
                    for &owner in items.owners.iter().filter(|_| is_derived) {
                        self.dispatch
                            .methods
                            .insert((owner, name.name.clone()), Associated::Derived);
                    }
                    items.values.insert(0, (name.name.clone(), Value::Bodiless));
                }
                _ if names.len() > MAX_PATTERN_NAMES => {
                    let title = format!(
                        "This pattern binds more than the limit of {MAX_PATTERN_NAMES} names"
                    );
                    self.error("limit", statement.at.0, title, "");
                }
                kind => {
                    if matches!(kind, Written::Define { pattern, .. } if !matches!(pattern.kind, ast::PatternKind::Name(_)))
                    {
                        globals.push(self.synthetic("whole", statement.at.0));
                        globals.extend(
                            names.is_empty().then(|| self.synthetic("match", statement.at.0)),
                        );
                    }
                    for ast::Ident { name, at } in names {
                        let global =
                            self.undefined_global(format!("{}{name}", items.prefix).into(), at.0);
                        for &owner in &items.owners {
                            self.dispatch
                                .methods
                                .insert((owner, self.meant(&name)), Associated::Global(global));
                        }
                        items.values.push((name, Value::Global(global)));
                        globals.push(global);
                    }
                }
            }
            items.globals.push(globals);
        }
        items
            .children
            .iter_mut()
            .for_each(|child| with_stack(|| self.declare_values(&mut child.2)));
    }

    fn undefined_global(&mut self, name: Name, span: Span) -> GlobalId {
        let definition = placeholder(self.module.id);
        self.new_global(name, span, GlobalKind::Definition { definition, implements: Vec::new() })
    }

    pub(super) fn synthetic(&mut self, role: &str, span: Span) -> GlobalId {
        let id =
            self.undefined_global(format!("#{role}{}", self.module.globals.len()).into(), span);
        self.module.globals[id.index as usize].synthetic = true;
        id
    }

    fn within(&mut self, items: &Items, step: impl FnOnce(&mut Self)) {
        self.scoped(|this| {
            items.types.iter().for_each(|(name, ty)| _ = this.type_names.bind(name.clone(), *ty));
            items.values.iter().for_each(|(name, it)| _ = this.value_names.bind(name.clone(), *it));
            with_stack(|| step(this));
        });
    }

    pub(super) fn define_types(&mut self, items: &Items) {
        self.within(items, |this| {
            for (id, written, inner) in &items.children {
                this.within(inner, |this| this.define_type(*id, written));
                this.define_types(inner);
            }
        });
    }

    /// A local alias may use the type variables around it. A nominal type is one type everywhere.
    fn define_type(&mut self, id: TypeDeclId, written: &TypeDeclaration) {
        let is_nominal = written.sort != DeclarationSort::Alias;
        let outer = is_nominal.then(|| self.hide_type_variables());
        for param in self.type_decl(id).params.clone() {
            self.type_variables.bind(param.name, param.id);
        }
        if let Some(clause) = written.body.clauses.first() {
            self.error(
                "bad-type",
                clause.variable.at.0,
                "A type declaration cannot have a `where`",
                "",
            );
        }
        let mut variables = Variables { introduced: Vec::new(), is_declaration: true };
        self.module.types[id.index as usize].body = self.ty(&written.body.ty, &mut variables, &[]);
        if let Some(outer) = outer {
            self.type_variables = outer;
        }
    }

    fn hide_type_variables(&mut self) -> crate::resolve::scope::Scope<TypeVariableId> {
        std::mem::replace(&mut self.type_variables, crate::resolve::scope::Scope::new())
    }

    /// Resolves a global, even in the middle of another.
    pub(super) fn define_global(
        &mut self,
        id: GlobalId,
        body: impl FnOnce(&mut Self) -> Definition,
    ) {
        use std::mem::take;
        let outer = (take(&mut self.frame), take(&mut self.mentions), take(&mut self.lambda_depth));
        let type_variables = self.hide_type_variables();
        let resolved = self.scoped(body);
        let mentions = take(&mut self.mentions);
        self.edges.insert(id.index, mentions);
        (self.frame, self.mentions, self.lambda_depth) = outer;
        self.type_variables = type_variables;
        if let GlobalKind::Definition { definition, .. } =
            &mut self.module.globals[id.index as usize].kind
        {
            *definition = resolved;
        }
    }

    pub(super) fn define_values(&mut self, items: &Items) {
        let class = |owner: &Owner| match owner {
            Owner::Builtin(Builtin::Width(ty)) if ty.is_integer() => Some(Builtin::Integer),
            Owner::Builtin(Builtin::Width(_)) => Some(Builtin::Fraction),
            _ => None,
        };
        let first = items.owners.first().and_then(class);
        self.family =
            first.map(|_| first.filter(|_| items.owners.iter().all(|it| class(it) == first)));
        self.within(items, |this| {
            for (statement, globals) in items.statements.iter().zip(&items.globals) {
                this.define_item(statement, globals, items.owners.is_empty());
            }
            if let (&[owner], false) = (&items.owners[..], this.is_trusted())
                && let Some(&Associated::Global(parser)) =
                    this.dispatch.methods.get(&(owner, "parser_for".into()))
            {
                this.open_parser_errors(owner, parser, this.global_of(parser).span);
            }
            items.children.iter().for_each(|child| this.define_values(&child.2));
        });
    }

    fn define_item(
        &mut self,
        statement: &ast::Statement,
        globals: &[GlobalId],
        is_outermost: bool,
    ) {
        let span = statement.at.0;
        match (&statement.kind, globals) {
            (Written::Define { annotation, pattern, body }, &[whole, ref parts @ ..]) => {
                let name = self.global_of(whole).name.clone();
                self.define_global(whole, |this| {
                    this.definition(Some(&name), annotation.as_ref(), body)
                });
                let mut names = pattern.bound_names().into_iter();
                for &part in parts {
                    self.define_global(part, |this| this.part_of(whole, pattern, names.next()));
                }
            }
            (Written::Ingest { path, ty, .. }, &[global]) => {
                self.define_global(global, |this| unannotated(this.ingest(path, ty, span)));
            }
            (Written::Expect(condition), _) => {
                let global = self.synthetic("expect", span);
                self.define_global(global, |this| {
                    this.frame = Frame { is_expect: true, ..Frame::default() };
                    unannotated(this.expectation(condition, span))
                });
                self.add_entry(EntryKind::Expect, global, span);
            }
            (Written::Import(_), _) if !is_outermost => {
                self.error("syntax", span, "An import belongs at the top level", "");
            }
            (Written::Expr(_), _) => {
                self.error("syntax", span, "This is not a definition", "it belongs in a block");
            }
            (Written::Declare { annotation, .. }, _) => {
                _ = self.scoped(|this| this.annotation(annotation))
            }
            _ => {}
        }
    }

    /// One name of a pattern that takes apart the global `whole`, or none of them.
    fn part_of(
        &mut self,
        whole: GlobalId,
        pattern: &ast::Pattern,
        name: Option<ast::Ident>,
    ) -> Definition {
        let span = pattern.at.0;
        if let ast::PatternKind::Var(_) = pattern.kind {
            self.error("syntax", span, "A `var` belongs in a block", "");
        }
        let whole = self.mention(Value::Global(whole), "", span);
        let statements = self.destructure(pattern, unannotated(whole), false);
        let part = match name {
            Some(name) => self.name(&[], &name.name, span),
            None => self.unit(span),
        };
        unannotated(self.after(statements, part))
    }

    fn add_entry(&mut self, kind: EntryKind, global: GlobalId, span: Span) {
        if self.module.origin == Origin::Entry {
            self.module.entries.push(Entry { kind, global, span });
        }
    }

    fn add_main(&mut self) {
        let main = self.module.index.values.get("main").copied();
        let Some(main) = main.filter(|_| self.module.origin == Origin::Entry) else { return };
        let span = self.global_of(main).span;
        self.module.globals[main.index as usize].exposed = true;
        let global = self.synthetic("output", span);
        self.define_global(global, |this| {
            let value = this.mention(Value::Global(main), "main", span);
            unannotated(this.log(Primitive::Output, value, span))
        });
        self.add_entry(EntryKind::Main, global, span);
    }
}
