//! Imports, and the lookup of names in this module and in others.

use super::context::{Resolver, UNIT};
use super::scope::{ModuleName, Parameters, Value};
use crate::parse::spelling::BUILTIN_MODULES;
use crate::resolved::index::TypeName;
use crate::resolved::*;
use crate::{Span, ast};

impl Resolver<'_> {
    pub(super) fn import(&mut self, import: &ast::Import, parameters: Option<Parameters>) {
        let ast::Ident { name: path, at } = &import.module;
        let library = self.program.library_module(path).filter(|_| self.is_trusted());
        let Some(id) = self.imported.get(path).copied().or(library.map(|module| module.id)) else {
            return self.error(
                "unknown-module",
                at.0,
                format!("The module `{path}` is missing"),
                "",
            );
        };
        let short = path.rsplit('.').next().unwrap_or_default().into();
        let name = import.alias.as_ref().map_or(short, |alias| alias.name.clone());
        if self
            .modules
            .bind(name.clone(), ModuleName { id, parameters })
            .is_some_and(|old| old.id != id)
        {
            let title = format!("Two modules are imported as `{name}`");
            self.error("duplicate-name", at.0, title, "rename one with `as`");
        }
        for ast::Ident { name, at } in &import.exposing {
            if self.module_of(id).index.impure.contains_key(name) {
                continue;
            } else if !name.starts_with(char::is_uppercase) {
                let Some(global) = self.value_in(id, name, at.0) else { continue };
                match self.values.bind(name.clone(), Value::Imported(global, parameters)) {
                    Some(Value::Imported(same, _)) if same == global => {}
                    Some(other) => self.duplicate(name, at.0, self.span_of(other)),
                    None => {}
                }
            } else if let Some(ty) = self.type_in(id, name) {
                self.types.bind(name.clone(), ty);
            } else if super::types::builtin_arity(name).is_none() {
                self.error("unknown-name", at.0, format!("`{path}` does not expose `{name}`"), "");
            }
        }
    }

    pub(super) fn span_of(&self, value: Value) -> Option<Span> {
        match value {
            Value::Local(local) => Some(self.module.locals[local.0 as usize].span),
            Value::Global(global) => Some(self.global_of(global).span),
            Value::Imported(..) => None,
        }
    }

    fn library_module(&self, name: &str) -> Option<ModuleId> {
        let is_own = self.module.origin == Origin::Library && self.module.name == name;
        is_own.then_some(self.module.id).or_else(|| Some(self.program.library_module(name)?.id))
    }

    pub(super) fn find_module(&mut self, name: &str, span: Span) -> Option<ModuleName> {
        let found = self.modules.get(name).or_else(|| {
            let is_visible = self.is_trusted() || BUILTIN_MODULES.contains(&name);
            let id = self.library_module(name).filter(|_| is_visible)?;
            Some(ModuleName { id, parameters: None })
        });
        if found.is_none() {
            self.error("unknown-module", span, format!("The module `{name}` is not imported"), "");
        }
        found
    }

    fn value_in(&mut self, module: ModuleId, name: &str, span: Span) -> Option<GlobalId> {
        let module = self.module_of(module);
        let is_visible = |id: &GlobalId| self.is_trusted() || self.global_of(*id).exposed;
        let hint = match module.index.values.get(name) {
            Some(id) if is_visible(id) => return Some(*id),
            Some(_) if module.origin != Origin::Library => "add it to the module's header".into(),
            _ => {
                let visible = module.index.values.iter().filter(|(_, id)| is_visible(id));
                self.suggestion(name, visible.map(|(name, _)| name))
            }
        };
        self.error(
            "unknown-name",
            span,
            format!("`{}` does not expose `{name}`", module.name),
            &hint,
        );
        None
    }

    pub(super) fn type_in(&self, module: ModuleId, name: &str) -> Option<TypeName> {
        let index = &self.module_of(module).index;
        index
            .types
            .get(name)
            .copied()
            .filter(|_| self.is_trusted() || index.exposed_types.contains(name))
    }

    /// A type or ability in scope. Those that the builtin modules expose always are.
    pub(super) fn unqualified_type(&self, name: &str) -> Option<TypeName> {
        self.types.get(name).or_else(|| {
            BUILTIN_MODULES.iter().find_map(|module| {
                let index = &self.program.library_module(module)?.index;
                index.exposed_types.contains(name).then(|| index.types.get(name).copied())?
            })
        })
    }

    pub(super) fn find_value(&mut self, path: &ast::Path) -> Option<Value> {
        let (name, span) = (&path.name, path.at.0);
        let Some(module) = &path.module else {
            let found = self.values.get(name);
            if found.is_none() {
                let hint = self.suggestion(name, self.values.names());
                self.error("unknown-name", span, format!("Nothing is named `{name}` here"), &hint);
            }
            return found;
        };
        let module = self.find_module(module, span)?;
        Some(Value::Imported(self.value_in(module.id, name, span)?, module.parameters))
    }

    /// What sugar stands for, whatever the names mean in the user's module.
    pub(super) fn library_value(
        &mut self,
        module: &str,
        name: &str,
        span: Span,
    ) -> Option<GlobalId> {
        let index = self.library_module(module).map(|id| &self.module_of(id).index);
        let found = index.and_then(|index| index.values.get(name).copied());
        if found.is_none() {
            let title = format!("This needs `{module}.{name}`, which the library has not defined");
            self.error("unknown-name", span, title, "");
        }
        found
    }

    pub(super) fn use_value(&mut self, value: Value, span: Span) -> ExprKind {
        let (global, parameters) = match value {
            Value::Local(local) => return self.use_local(local, span),
            Value::Global(global) => (global, self.parameters.map(Parameters::Local)),
            Value::Imported(global, parameters) => (global, parameters),
        };
        if global.module == self.module.id {
            self.mentions.push((global.index, self.lambda_depth == 0));
        }
        if !self.module_of(global.module).index.parameterized.contains(&global) {
            return ExprKind::Global(global);
        }
        let record = match parameters {
            Some(Parameters::Local(local)) => self.use_local(local, span),
            Some(Parameters::Global(holder)) => self.use_value(Value::Global(holder), span),
            None => {
                let title =
                    format!("`{}` needs its module's parameters", self.global_of(global).name);
                self.error("module-parameters", span, title, "none are given here");
                UNIT
            }
        };
        let callee = Box::new(self.node(span, ExprKind::Global(global)));
        ExprKind::Call { callee, args: vec![self.node(span, record)] }
    }
}
