//! Type passing. A closure holds an instance: code, with an environment for its type variables.
//!
//! A site is worked out from that environment when it is first reached, and then remembered. This
//! is where a literal gets its width and a member its implementation.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    AbilityId, Builtin, Expr, ExprKind, GlobalId, GlobalKind, LocalId, ModuleId, NodeId, Number,
    Origin, TypeDeclId,
};
use rustc_hash::FxHashMap;

use super::code::{Code, Op};
use super::compile::{self, Function, Generalized};
use super::derive::{self, Derived, LibraryMembers};
use super::ground::{Environment, Form, Ground, GroundTypes, Grounds};
use super::methods;
use super::native::{Native, Natives};
use super::number::Num;
use super::value::{Parts, Symbol, Symbols, Value};
use crate::check::Typed;
use crate::derivable::Derivable;
use crate::types::{Constructor, Label, Scheme, Type};
use crate::typing::Subject;

#[derive(Clone, Copy)]
pub(super) struct InstanceId(u32);

pub(super) struct Instance<'p> {
    pub code: Rc<Code<'p>>,
    pub native: Option<Native>,
    pub linked: Box<[OnceCell<Linked>]>,
    environment: Environment,
}

pub(super) enum Site<'p> {
    Number(Number, Type),
    BareTag(Symbol, Type),
    /// A mention inside the global's own group has no arguments, and passes its own types on.
    Global(GlobalId, Option<&'p [Type]>),
    /// A closure that has no captures yet.
    Lambda {
        function: Rc<Function<'p>>,
        variables: &'p [Type],
        arguments: &'p [Type],
    },
    /// A member, for derived code. `format` is the hasher or formatter.
    Member {
        member: GlobalId,
        subject: Ground,
        format: Ground,
    },
    Derived(Derived),
    /// What this evidence stands for.
    Evidence(Type),
    Method(Ground),
    /// A local function's mention of itself, at the types that this evidence has.
    Again {
        function: Rc<Function<'p>>,
        variables: &'p [Type],
        evidence: Type,
    },
    /// A function that gives a record literal of this type what the type says, from the fields that are written.
    Literal(NodeId, Type, &'p [(Name, Expr)]),
    /// A function that makes of a value what this field of such a record holds.
    Field(Type, &'p Name),
}

pub(super) enum Linked {
    Value(Value),
    /// A top-level value, which is called without arguments.
    Thunk(InstanceId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Expr(NodeId),
    Derived(Derived),
    Method(Ground),
    Literal(NodeId, Ground),
    Identity,
}

pub(super) struct Linker<'p> {
    pub typed: &'p Typed,
    pub members: &'p LibraryMembers,
    pub symbols: Symbols,
    pub types: GroundTypes<'p>,
    pub generalized: FxHashMap<(ModuleId, LocalId), Generalized<'p>>,
    natives: Option<&'p Natives>,
    code: FxHashMap<Source, Rc<Code<'p>>>,
    instances: Vec<Rc<Instance<'p>>>,
    instance_ids: FxHashMap<(Source, Environment), InstanceId>,
    /// The bodies of the user's top-level functions and numbers, which no instruction evaluates.
    mentioned: Vec<NodeId>,
}

impl<'p> Linker<'p> {
    pub(super) fn new(
        typed: &'p Typed,
        members: &'p LibraryMembers,
        natives: Option<&'p Natives>,
    ) -> Self {
        Self {
            typed,
            members,
            natives,
            symbols: Symbols::new(),
            types: GroundTypes::new(&typed.store),
            generalized: FxHashMap::default(),
            code: FxHashMap::default(),
            instances: Vec::new(),
            instance_ids: FxHashMap::default(),
            mentioned: Vec::new(),
        }
    }

    pub(super) fn instance(&self, id: InstanceId) -> &Rc<Instance<'p>> {
        &self.instances[id.0 as usize]
    }

    pub(super) fn instance_count(&self) -> usize {
        self.instances.len()
    }

    pub(super) fn executed(&self) -> BTreeSet<NodeId> {
        let begun = self
            .code
            .values()
            .flat_map(|code| code.starts.iter().filter(|(_, at)| code.visited[*at].get()));
        begun.map(|(node, _)| node).chain(&self.mentioned).copied().collect()
    }

    pub(super) fn link(&mut self, instance: &Instance<'p>, site: usize) -> Option<Linked> {
        let environment = instance.environment;
        Some(Linked::Value(match &instance.code.sites[site] {
            Site::Number(number, ty) => self.number(number, *ty, environment),
            Site::BareTag(tag, ty) => {
                let ground = self.types.ground(*ty, environment);
                match self.types.form(ground) {
                    Form::Apply(Constructor::Function, _) => Value::Constructor(*tag),
                    _ => Value::Tag(*tag, Parts::default()),
                }
            }
            Site::Global(global, arguments) => {
                let arguments = arguments.unwrap_or(&self.scheme(*global)?.variables);
                let arguments = self.types.ground_all(arguments, environment);
                return self.global(*global, &arguments);
            }
            Site::Lambda { function, variables, arguments } => {
                let arguments = self.types.ground_all(arguments, environment);
                let environment = self.types.extend(environment, variables, &arguments);
                self.closure(function, environment, None)?
            }
            Site::Member { member, subject, format } => {
                let Typed { store, derivable, .. } = self.typed;
                let argument = |variable: &Type| match store
                    .variable(*variable)
                    .and_then(|v| v.bounds.first())
                {
                    Some(ability) if derivable.classify(*ability).is_some() => *subject,
                    Some(_) => *format,
                    None => Ground::UNKNOWN,
                };
                let arguments: Grounds =
                    self.scheme(*member)?.variables.iter().map(argument).collect();
                return self.global(*member, &arguments);
            }
            Site::Derived(derived) => self.derived(*derived)?,
            Site::Evidence(evidence) => {
                let evidence = self.types.ground(*evidence, environment);
                return self.method(evidence);
            }
            Site::Method(evidence) => return self.method(*evidence),
            Site::Again { function, variables, evidence } => {
                let evidence = self.types.ground(*evidence, environment);
                let (_, arguments) = self.types.evidence(evidence)?;
                let environment = self.types.extend(environment, variables, &arguments);
                self.closure(function, environment, None)?
            }
            Site::Literal(node, ty, written) => {
                let ty = self.types.ground(*ty, environment);
                self.helper(Source::Literal(*node, ty), |linker| {
                    linker.record_literal(*node, ty, written)
                })?
            }
            Site::Field(ty, name) => {
                let ty = self.types.ground(*ty, environment);
                match self.fields_of(ty)?.contains(&(Label::Name((*name).clone()), true)) {
                    true => Value::Constructor(self.symbols.symbol("Ok")),
                    false => self.helper(Source::Identity, |_| {
                        let mut code = Code::new(1);
                        code.emit([Op::Load(1), Op::Return]);
                        Some(code.finish())
                    })?,
                }
            }
        }))
    }

    fn method(&mut self, evidence: Ground) -> Option<Linked> {
        match self.types.evidence(evidence)? {
            (Constructor::Instance(global), arguments) => self.global(global, &arguments),
            (Constructor::Derived(module, index), parts) => {
                let derivation = &self.typed.modules[module.0 as usize].derivations[index as usize];
                self.helper(Source::Method(evidence), |linker| {
                    methods::code(linker, derivation, &parts)
                })
                .map(Linked::Value)
            }
            _ => None,
        }
    }

    /// A function that no expression stands for.
    fn helper(
        &mut self,
        source: Source,
        code: impl FnOnce(&mut Self) -> Option<Code<'p>>,
    ) -> Option<Value> {
        Some(Value::Closure(
            self.instantiate(source, Environment::EMPTY, None, code)?,
            Parts::default(),
        ))
    }

    fn fields_of(&mut self, record: Ground) -> Option<Vec<(Label, bool)>> {
        match self.types.form(record).clone() {
            Form::Apply(Constructor::Opaque(decl), args) => {
                let backing = self.payload(decl, &args)?;
                self.fields_of(backing)
            }
            _ => Some(self.types.fields(record)),
        }
    }

    /// `Err(MissingField)`
    pub(super) fn missing_field(&mut self) -> Value {
        let error = Value::Tag(self.symbols.symbol("MissingField"), Parts::default());
        Value::Tag(self.symbols.symbol("Err"), Parts::new([error].into_iter()))
    }

    fn record_literal(
        &mut self,
        node: NodeId,
        ty: Ground,
        written: &[(Name, Expr)],
    ) -> Option<Code<'p>> {
        let (mut code, fields) = (Code::new(written.len()), self.fields_of(ty)?);
        let names = Vec::from_iter(fields.iter().map(|it| it.0.name()));
        for (name, (_, is_optional)) in names.iter().zip(fields) {
            match (written.iter().position(|it| it.0 == *name), is_optional) {
                (Some(at), _) => code.emit(
                    [Op::Load(1 + at)]
                        .into_iter()
                        .chain(is_optional.then(|| Op::Tag(self.symbols.symbol("Ok"), 1))),
                ),
                (None, true) => code.emit([Op::Constant(self.missing_field())]),
                (None, false) => {
                    let default = self
                        .typed
                        .modules
                        .iter()
                        .find_map(|it| it.defaults.get(&(node, name.clone())))?;
                    code.site(Site::Global(*default, None));
                }
            }
        }
        code.emit([Op::Record(self.symbols.shape(names.iter().map(Name::as_str))), Op::Return]);
        Some(code.finish())
    }

    fn scheme(&self, global: GlobalId) -> Option<&'p Scheme> {
        self.typed.modules[global.module.0 as usize].globals[global.index as usize].as_ref()
    }

    fn number(&mut self, number: &Number, ty: Type, environment: Environment) -> Value {
        let ground = self.types.ground(ty, environment);
        Value::Number(Num::literal(self.types.number(ground), number))
    }

    pub(super) fn global(&mut self, id: GlobalId, arguments: &[Ground]) -> Option<Linked> {
        let program = &self.typed.program;
        let body = match &program.global(id).kind {
            GlobalKind::Definition { definition, .. } => &definition.body,
            GlobalKind::Member(member) => {
                return with_stack(|| self.dispatch(id, member.ability, arguments));
            }
            GlobalKind::Primitive(..) | GlobalKind::Method => return None,
        };
        let scheme = self.scheme(id)?;
        let environment = self.types.extend(Environment::EMPTY, &scheme.variables, arguments);
        let (value, node) = if let Some((node, lambda)) = compile::as_lambda(body) {
            let function = Function::new(node, lambda, Vec::new());
            let native = self.natives.and_then(|natives| natives.get(id));
            (self.closure(&function, environment, native)?, node)
        } else if let ExprKind::Number(number) = &body.kind {
            (self.number(number, scheme.ty, environment), body.id)
        } else {
            let compile = |linker: &mut Self| Some(compile::value(linker, body));
            return self
                .instantiate(Source::Expr(body.id), environment, None, compile)
                .map(Linked::Thunk);
        };
        if program.module(id.module).origin != Origin::Library {
            self.mentioned.extend([body.id, node]);
        }
        Some(Linked::Value(value))
    }

    fn closure(
        &mut self,
        function: &Function<'p>,
        environment: Environment,
        native: Option<Native>,
    ) -> Option<Value> {
        let compile = |linker: &mut Self| Some(compile::function(linker, function));
        let instance =
            self.instantiate(Source::Expr(function.node), environment, native, compile)?;
        Some(Value::Closure(instance, Parts::default()))
    }

    fn derived(&mut self, derived: Derived) -> Option<Value> {
        let compile = |linker: &mut Self| derive::code(linker, derived);
        let instance =
            self.instantiate(Source::Derived(derived), Environment::EMPTY, None, compile)?;
        Some(Value::Closure(instance, Parts::default()))
    }

    fn instantiate(
        &mut self,
        source: Source,
        environment: Environment,
        native: Option<Native>,
        compile: impl FnOnce(&mut Self) -> Option<Code<'p>>,
    ) -> Option<InstanceId> {
        if let Some(known) = self.instance_ids.get(&(source, environment)) {
            return Some(*known);
        }
        let code = match self.code.get(&source) {
            Some(code) => code.clone(),
            None => {
                let code = Rc::new(compile(self)?);
                self.code.insert(source, code.clone());
                code
            }
        };
        let linked = code.sites.iter().map(|_| OnceCell::new()).collect();
        let id = InstanceId(self.instances.len() as u32);
        self.instances.push(Rc::new(Instance { code, native, linked, environment }));
        self.instance_ids.insert((source, environment), id);
        Some(id)
    }

    /// Finds a member's implementation by the type that its able variable has.
    fn dispatch(
        &mut self,
        member: GlobalId,
        ability: AbilityId,
        arguments: &[Ground],
    ) -> Option<Linked> {
        let Typed { modules, implementations, derivable, .. } = self.typed;
        let able = modules[member.module.0 as usize].able_indices[&member.index];
        let ground = arguments[able];
        let whole = || Grounds::from_slice(&[ground]);
        let has = |subject| implementations.get(member, subject).is_some();
        let (subject, parts) = match self.types.form(ground).clone() {
            Form::Unknown | Form::Evidence(..) => return None,
            Form::Row(..)
            | Form::Apply(
                Constructor::Builtin(Builtin::Integer | Builtin::Fraction | Builtin::Width(_)),
                _,
            ) => return self.derive(member, able, arguments),
            Form::Apply(Constructor::Opaque(decl), args) if has(Subject::Opaque(decl)) => {
                (Subject::Opaque(decl), args)
            }
            Form::Apply(Constructor::Opaque(decl), args) => match self.stand_in(decl, ability) {
                Some(subject) => (subject, whole()),
                // A derived function is a callee of its own, even if it only calls the payload's.
                None if ability != derivable.ability(Derivable::Decoding) => {
                    return self.derive(member, able, arguments);
                }
                // A decoder is a value, which only the library can unwrap and call.
                None => {
                    let mut arguments = Grounds::from_slice(arguments);
                    arguments[able] = self.payload(decl, &args)?;
                    return self.global(member, &arguments);
                }
            },
            Form::Apply(Constructor::Builtin(builtin), args) => {
                let exact = Subject::Builtin(Builtin::Width(self.types.number(ground)));
                if builtin == Builtin::Num && has(exact) {
                    (exact, Grounds::new())
                } else {
                    (Subject::Builtin(builtin), args)
                }
            }
            Form::Apply(..) => (Subject::Function, whole()),
        };
        let implementation = implementations.get(member, subject)?;
        let known: Grounds = arguments.iter().copied().chain(parts).collect();
        let environment = self.types.extend(Environment::EMPTY, &implementation.variables, &known);
        let arguments = self.types.ground_all(&implementation.arguments, environment);
        self.global(implementation.definition, &arguments)
    }

    fn derive(&mut self, member: GlobalId, able: usize, arguments: &[Ground]) -> Option<Linked> {
        let other = arguments.iter().enumerate().find(|(index, _)| *index != able);
        let format = other.map_or(Ground::UNKNOWN, |(_, other)| *other);
        let derived =
            Derived { role: self.members.role(member)?, subject: arguments[able], format };
        self.derived(derived).map(Linked::Value)
    }

    pub(super) fn payload(&mut self, decl: TypeDeclId, args: &[Ground]) -> Option<Ground> {
        let payload =
            self.typed.modules[decl.module.0 as usize].payloads[decl.index as usize].as_ref()?;
        let environment = self.types.extend(Environment::EMPTY, &payload.variables, args);
        Some(self.types.ground(payload.ty, environment))
    }

    /// Whose implementation an opaque type uses for lack of its own. `None` if it derives one.
    fn stand_in(&self, decl: TypeDeclId, ability: AbilityId) -> Option<Subject> {
        let Typed { program, implementations, derivable, .. } = self.typed;
        let mut claims = program.type_decl(decl).opaque.iter().flatten();
        if claims.any(|claim| claim.ability == ability && claim.derived) {
            return None;
        }
        let mut members = program.ability(derivable.ability(Derivable::Inspect)).members.iter();
        let custom =
            members.any(|member| implementations.get(*member, Subject::Opaque(decl)).is_some());
        Some(if custom { Subject::Custom } else { Subject::Unclaimed })
    }
}
