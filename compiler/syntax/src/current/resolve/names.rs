//! What the names of types and values mean.

use super::context::{Lowering, TypeName, Value};
use crate::current::ast::Import;
use crate::resolved::*;
use crate::{Name, Span};

/// The library's types that every program sees.
const PUBLIC_TYPES: [&str; 15] = [
    "Bool",
    "Try",
    "Iter",
    "Dict",
    "Set",
    "Hasher",
    "Range",
    "Numeral",
    "Json",
    "JsonEncoding",
    "JsonState",
    "JsonEncodeState",
    "JsonContainerEncodeState",
    "FieldName",
    "ParseTagUnionSpec",
];

/// These only group other types.
const NAMESPACES: [&str; 3] = ["Builtin", "Num", "Encoding"];

pub(super) fn builtin_owner(name: &str) -> Option<Owner> {
    Some(Owner::Builtin(match name {
        "Str" => Builtin::Str,
        "List" => Builtin::List,
        "Box" => Builtin::Box,
        _ => Builtin::Width(NumberType::ALL.into_iter().find(|ty| ty.name() == name)?),
    }))
}

pub(super) fn number_type(class: Option<Builtin>, argument: Type) -> Type {
    let range = class.into_iter().fold(argument, |width, class| Type::Builtin(class, vec![width]));
    Type::Builtin(Builtin::Num, vec![range])
}

impl Lowering<'_> {
    fn dispatch_of(&self, owner: Owner) -> &Dispatch {
        self.program
            .home_of(owner)
            .and_then(|home| home.dispatch.as_deref())
            .unwrap_or(&self.dispatch)
    }

    pub(super) fn library_type(&self, name: &str) -> TypeDeclId {
        let own = || self.module.declared_type(name);
        self.program.builtin_type(name).or_else(own).expect("the library has this type")
    }

    /// `Name(_, ...)`
    pub(super) fn any_instance(&self, owner: Owner) -> Type {
        self.applied(owner, vec![Type::Infer; self.parameter_count(owner)])
    }

    pub(super) fn library_instance(&self, name: &str) -> Type {
        self.any_instance(Owner::Declared(self.library_type(name)))
    }

    pub(super) fn parameter_count(&self, owner: Owner) -> usize {
        match owner {
            Owner::Declared(id) => self.type_decl(id).params.len(),
            Owner::Builtin(builtin) => usize::from(matches!(builtin, Builtin::List | Builtin::Box)),
        }
    }

    pub(super) fn applied(&self, owner: Owner, args: Vec<Type>) -> Type {
        match owner {
            Owner::Declared(id) => Type::Declared(id, args),
            Owner::Builtin(width @ Builtin::Width(number)) => {
                let class = if number.is_integer() { Builtin::Integer } else { Builtin::Fraction };
                number_type(Some(class), Type::Builtin(width, args))
            }
            Owner::Builtin(builtin) => Type::Builtin(builtin, args),
        }
    }

    fn outermost(&self, name: &str) -> Option<TypeName> {
        let is_visible = self.is_trusted() || PUBLIC_TYPES.contains(&name);
        let of_library =
            || self.program.builtin_type(name).filter(|_| is_visible).map(Owner::Declared);
        self.type_names
            .get(name)
            .or_else(|| builtin_owner(name).or_else(of_library).map(TypeName::Type))
    }

    fn inside(&self, outer: TypeName, name: &Name) -> Option<TypeName> {
        let id = match outer {
            TypeName::Module(module) => self.module_of(module).declared_type(name),
            TypeName::WhereAlias(_) => None,
            TypeName::Type(owner) => {
                let owner = self.behind_aliases(owner);
                let nested = self.dispatch_of(owner).nested_types.get(&(owner, name.clone()));
                // `Url.Url` is the type of the module `Url`.
                let of_module = || match owner {
                    Owner::Declared(id) if self.module_of(id.module).name.ends_with(&**name) => {
                        self.module_of(id.module).declared_type(name)
                    }
                    _ => None,
                };
                nested.copied().or_else(of_module)
            }
        };
        id.map(TypeName::declared)
    }

    pub(super) fn find_type_name(&mut self, path: &[Name], span: Span) -> Option<TypeName> {
        let is_namespace =
            |name: &&Name| NAMESPACES.contains(&&***name) && self.outermost(name).is_none();
        let skipped = path[..path.len() - 1].iter().take_while(is_namespace).count();
        let first = self.outermost(&path[skipped]);
        let found = first.and_then(|it| {
            path[skipped + 1..].iter().try_fold(it, |it, name| self.inside(it, name))
        });
        if found.is_none() {
            let public = PUBLIC_TYPES.map(Name::new_static);
            let hint = self.suggestion(&path[0], self.type_names.names().chain(&public));
            self.error(
                "unknown-name",
                span,
                format!("There is no type `{}`", path.join(".")),
                &hint,
            );
        }
        found
    }

    pub(super) fn find_type(&mut self, path: &[Name], span: Span) -> Option<Owner> {
        let TypeName::Type(owner) = self.find_type_name(path, span)? else {
            self.error("bad-type", span, format!("`{}` is not a type", path.join(".")), "");
            return None;
        };
        Some(owner)
    }

    /// The type that an alias gives another name to, if that has a name.
    pub(super) fn behind_aliases(&self, mut owner: Owner) -> Owner {
        // A cycle of aliases is reported elsewhere.
        for _ in 0..crate::limits::MAX_SHAPE_DEPTH {
            let Owner::Declared(id) = owner else { break };
            owner = match self.type_decl(id) {
                TypeDecl { opaque: Some(_), .. } => break,
                TypeDecl { body: Type::Declared(next, _), .. } => Owner::Declared(*next),
                TypeDecl { body: Type::Builtin(builtin, _), .. } if *builtin != Builtin::Num => {
                    Owner::Builtin(*builtin)
                }
                _ => break,
            };
        }
        owner
    }

    /// A type that this module may build and take apart.
    pub(super) fn find_nominal(&mut self, path: &[Name], span: Span) -> Option<TypeDeclId> {
        let (owner, name) = (self.find_type(path, span)?, path.join("."));
        let (title, hint) = match self.behind_aliases(owner) {
            Owner::Declared(id) if self.type_decl(id).opaque.is_some() => {
                if id.module == self.module.id
                    || self.is_trusted()
                    || !self.program.hides_backing(id)
                {
                    return Some(id);
                }
                (format!("`{name}` is opaque"), "only its own module can see what it is made of")
            }
            _ => (format!("`{name}` is not a nominal type"), "only `:=` and `::` declare one"),
        };
        self.error("bad-type", span, title, hint);
        None
    }

    pub(super) fn import(&mut self, import: &Import, module: ModuleId, span: Span) {
        let of_module = self.module_of(module);
        let own = of_module.declared_type(of_module.name.rsplit('.').next().unwrap_or_default());
        let whole = own.map_or(TypeName::Module(module), TypeName::declared);
        let Some(whole) = import.nested.iter().try_fold(whole, |it, name| self.inside(it, name))
        else {
            let title = format!("`{}` has no type `{}`", import.module, import.nested.join("."));
            return self.error("unknown-name", span, title, "");
        };
        self.type_names.bind(import.short_name(), whole);
        for (exposed, alias) in &import.exposing {
            let name = alias.clone().unwrap_or(exposed.name.clone());
            if let Some(ty) = self.inside(whole, &exposed.name) {
                self.type_names.bind(name, ty);
            } else if let Some(value) = self.item(whole, &exposed.name) {
                self.value_names.bind(name, value);
            } else if !exposed.name.ends_with('!') {
                let title = format!("`{}` has no `{}`", import.module, exposed.name);
                self.error("unknown-name", exposed.at.0, title, "");
            }
        }
    }

    fn associated(&self, owner: Owner, name: &Name) -> Option<Associated> {
        self.dispatch_of(owner).methods.get(&(owner, name.clone())).copied()
    }

    /// An associated value that is a definition of its own.
    fn item(&self, of: TypeName, name: &Name) -> Option<Value> {
        match of {
            TypeName::Module(id) => {
                self.module_of(id).index.values.get(name).copied().map(Value::Global)
            }
            TypeName::WhereAlias(_) | TypeName::Type(Owner::Builtin(Builtin::Width(_))) => None,
            TypeName::Type(owner) => match self.associated(owner, name)? {
                Associated::Global(global) => Some(Value::Global(global)),
                Associated::Local => self.local_items.get(&(owner, name.clone())).copied(),
                Associated::Derived => None,
            },
        }
    }

    /// `Prim.name` or `Shared.Module.name`, in our own code.
    pub(super) fn shared_global(&self, path: &[Name], name: &str) -> Option<GlobalId> {
        let module = match path {
            [prim] if prim == "Prim" => prim,
            [shared, module] if shared == "Shared" => module,
            _ => return None,
        };
        self.program.library_global(module, name).filter(|_| self.is_trusted())
    }

    pub(super) fn name(&mut self, path: &[Name], name: &Name, span: Span) -> Expr {
        if let Some(global) = self.shared_global(path, name) {
            return self.node(span, ExprKind::Global(global));
        }
        if !path.is_empty() {
            let found =
                self.find_type_name(path, span).and_then(|of| self.qualified(of, path, name, span));
            return found.unwrap_or_else(|| self.unit(span));
        }
        let of_library =
            || self.program.library_global(BUILTIN_MODULE, name).filter(|_| self.is_trusted());
        let Some(value) = self.value_names.get(name).or_else(|| of_library().map(Value::Global))
        else {
            let hint = self.suggestion(name, self.value_names.names());
            self.error("unknown-name", span, format!("There is no `{name}` here"), &hint);
            return self.unit(span);
        };
        self.mention(value, name, span)
    }

    fn qualified(
        &mut self,
        mut of: TypeName,
        path: &[Name],
        name: &Name,
        span: Span,
    ) -> Option<Expr> {
        let (name, written) = (&self.meant(name), of);
        if let TypeName::Type(owner) = &mut of {
            *owner = self.behind_aliases(*owner);
        }
        if let Some(value) = self.item(of, name) {
            return Some(self.mention(value, name, span));
        }
        if let (TypeName::Type(owner), TypeName::Type(written)) = (of, written) {
            let is_alias =
                matches!(owner, Owner::Declared(id) if self.type_decl(id).opaque.is_none());
            if is_alias || self.associated(owner, name).is_some() {
                return Some(self.method(name, self.any_instance(written), Type::Infer, span));
            }
        }
        let own = |(owner, _): &&(Owner, Name)| matches!(of, TypeName::Type(it) if it == *owner);
        let methods =
            if let TypeName::Type(owner) = of { self.dispatch_of(owner) } else { &self.dispatch };
        let hint = self.suggestion(name, methods.methods.keys().filter(own).map(|key| &key.1));
        self.error("unknown-name", span, format!("`{}` has no `{name}`", path.join(".")), &hint);
        None
    }

    /// `Type.name(args)`, whatever the program has under that name.
    pub(super) fn call_builtin(
        &mut self,
        ty: &str,
        name: &str,
        args: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let owner = builtin_owner(ty).unwrap_or_else(|| Owner::Declared(self.library_type(ty)));
        let value = self.item(TypeName::Type(owner), &name.into()).expect("the library has this");
        let callee = self.mention(value, name, span);
        self.call(callee, args, span)
    }

    pub(super) fn mention(&mut self, value: Value, name: &str, span: Span) -> Expr {
        let (code, title) = match value {
            Value::Variable { local, starts_unset: true, .. } => {
                return self.read_if_set(local, span);
            }
            Value::Local(local) | Value::Definition(local) | Value::Variable { local, .. } => {
                self.mentioned_locals.insert(local);
                return self.node(span, ExprKind::Local(local));
            }
            Value::Global(global) => {
                if global.module == self.module.id {
                    let is_eager = self.lambda_depth == 0;
                    self.mentions.push((global.index, is_eager));
                }
                return self.node(span, ExprKind::Global(global));
            }
            Value::Bodiless => ("unknown-name", format!("`{name}` has an annotation but no value")),
            Value::Itself => ("circular-definition", format!("`{name}` is defined by itself")),
        };
        self.error(code, span, title, "");
        self.unit(span)
    }
}
