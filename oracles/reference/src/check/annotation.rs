//! Written types to types: aliases are expanded, and unions in output position are opened.

use rocsmith_syntax::resolved::{AbilityId, Annotation, Type as Written, TypeDeclId, TypeVariable};
use rustc_hash::FxHashMap;

use super::unify::Clash;
use super::{Checker, Checking};
use crate::types::{Constructor, Entry, Node, RowKind, Sort, Type, Types, Variable};

/// An annotation as a type. Its variables are still flexible.
pub(super) struct Annotated {
    pub ty: Type,
    pub variables: Types,
    /// The ends that were given to unions in output position.
    pub openings: Vec<Type>,
    /// Its own variables, with open ends and presences, in the same order at each conversion.
    pub free: Vec<Type>,
}

/// The parameters of the declaration that is being expanded.
#[derive(Clone, Copy)]
struct Scope<'s> {
    params: &'s [TypeVariable],
    args: &'s [Type],
    /// The same arguments, for the places in a plain alias that are in output position.
    opened: &'s [Type],
}

const OUTERMOST: Scope = Scope { params: &[], args: &[], opened: &[] };

#[derive(Default)]
struct Expansion {
    in_opaque: bool,
    openings: Vec<Type>,
    bounds: Vec<(Type, AbilityId)>,
    recursive: FxHashMap<(TypeDeclId, Types), Type>,
    /// Plain aliases that built nothing, such as `Same a : a`. No limit on nodes would stop these.
    selections: FxHashMap<(TypeDeclId, Types, bool), Type>,
    /// Opaque types of which it is not known yet what their payloads ask of their arguments.
    opaques: Vec<(TypeDeclId, Types)>,
    /// By address, a closed argument in a cycle, which must be the same type each time.
    same: FxHashMap<usize, Type>,
}

impl Checker<'_> {
    pub(super) fn annotation(
        &mut self,
        annotation: &Annotation,
        open_outputs: bool,
    ) -> Result<Annotated, Clash> {
        let first = self.store.next_type();
        let variables = self.fresh_params(&annotation.variables);
        let ids = annotation.variables.iter().map(|variable| variable.id);
        self.named.extend(ids.zip(variables.iter().copied()));
        let mut expansion = Expansion::default();
        let ty = self.convert(&annotation.ty, &OUTERMOST, open_outputs, &mut expansion)?;
        self.meet_demands(&variables, expansion.bounds, &expansion.opaques)?;
        let mut free = self.store.free_variables(&[&[ty], &variables[..]].concat());
        free.retain(|variable| *variable >= first);
        Ok(Annotated { ty, variables, openings: expansion.openings, free })
    }

    /// A type inside an expression.
    pub(super) fn written(&mut self, ty: &Written) -> Checking<Type> {
        self.attempt(|this| this.convert(ty, &OUTERMOST, false, &mut Expansion::default()))
    }

    pub(super) fn fresh_params(&mut self, params: &[TypeVariable]) -> Types {
        let fresh = |param: &TypeVariable| {
            let mut variable = Variable { bounds: param.bounds[..].into(), ..Variable::default() };
            variable.bounds.sort();
            variable.bounds.dedup();
            self.fresh_like(variable)
        };
        params.iter().map(fresh).collect()
    }

    /// An opaque type at fresh arguments, and its payload.
    pub(super) fn fresh_opaque(&mut self, decl: TypeDeclId) -> Result<(Type, Type), Clash> {
        let args = self.fresh_params(&self.program.type_decl(decl).params);
        let payload = self.payload(decl, &args)?;
        let payload = self.own_copy(payload);
        Ok((self.store.add(Node::Apply(Constructor::Opaque(decl), args)), payload))
    }

    /// The same arguments give the very same type, so that a walk through payloads ends.
    pub(super) fn payload(&mut self, id: TypeDeclId, args: &[Type]) -> Result<Type, Clash> {
        let key = (id, args.iter().map(|arg| self.store.resolve(*arg)).collect());
        if let Some(known) = self.payloads.get(&key) {
            return Ok(*known);
        }
        let decl = self.program.type_decl(id);
        let same = std::mem::take(&mut self.closed_arguments);
        let mut expansion = Expansion { in_opaque: true, same, ..Expansion::default() };
        let scope = Scope { params: &decl.params, args, opened: args };
        let payload = self.convert(&decl.body, &scope, false, &mut expansion)?;
        self.closed_arguments = expansion.same;
        // A row in a nominal type may be substituted, so it is expanded anew each time.
        if !self.is_current() {
            self.payloads.insert(key, payload);
        }
        self.meet_demands(args, expansion.bounds, &expansion.opaques)?;
        Ok(payload)
    }

    /// Ends an expansion. Its variables have their sorts by now, which their own bounds must suit.
    fn meet_demands(
        &mut self,
        variables: &[Type],
        mut bounds: Vec<(Type, AbilityId)>,
        opaques: &[(TypeDeclId, Types)],
    ) -> Result<(), Clash> {
        for (id, args) in opaques {
            self.deeper(|this| this.payload(*id, args))?;
        }
        for ty in variables {
            let sorted = self.store.variable(*ty).filter(|variable| variable.sort != Sort::Value);
            bounds.extend(sorted.iter().flat_map(|it| &it.bounds).map(|ability| (*ty, *ability)));
        }
        self.require_all(&bounds)
    }

    /// Gives an opaque type's arguments the sorts and bounds that its payload gave its parameters.
    fn pass_demands(&mut self, id: TypeDeclId, args: &Types, expansion: &mut Expansion) {
        let typing = self.earlier.get(id.module.0 as usize).map_or(&self.typing, |typing| typing);
        let Some(Some(scheme)) = typing.payloads.get(id.index as usize) else {
            return expansion.opaques.push((id, args.clone()));
        };
        for (param, arg) in scheme.variables.iter().zip(args) {
            self.store.note_sort(*arg, self.store.sort(*param));
            let bounds = self.store.variable(*param).into_iter().flat_map(|it| &it.bounds);
            expansion.bounds.extend(bounds.map(|ability| (*arg, *ability)));
        }
    }

    /// The types with the ends that output position gave them closed.
    fn without_openings(&mut self, types: &Types, openings: &[Type]) -> Result<Types, Clash> {
        if types.is_empty() || openings.is_empty() {
            return Ok(types.clone());
        }
        let empty = self.store.row(RowKind::Union, Vec::new(), None);
        let mut copies = openings.iter().map(|end| (*end, Some(empty))).collect();
        types.iter().map(|ty| self.copy(*ty, None, &mut copies)).collect()
    }

    fn convert_all(
        &mut self,
        written: &[Written],
        scope: &Scope,
        output: bool,
        expansion: &mut Expansion,
    ) -> Result<Types, Clash> {
        written.iter().map(|part| self.convert(part, scope, output, expansion)).collect()
    }

    fn convert(
        &mut self,
        written: &Written,
        scope: &Scope,
        output: bool,
        expansion: &mut Expansion,
    ) -> Result<Type, Clash> {
        self.deeper(|this| this.convert_kind(written, scope, output, expansion))
    }

    fn convert_kind(
        &mut self,
        written: &Written,
        scope: &Scope,
        output: bool,
        expansion: &mut Expansion,
    ) -> Result<Type, Clash> {
        match written {
            Written::Variable(id) => match scope.params.iter().position(|param| param.id == *id) {
                Some(index) => Ok(if output { scope.opened[index] } else { scope.args[index] }),
                None if self.is_current() && !self.named.contains_key(id) => {
                    let inferred = self.fresh();
                    Ok(*self.named.entry(*id).or_insert(inferred))
                }
                None => self.named.get(id).copied().ok_or(Clash::Mismatch),
            },
            Written::Infer => Ok(self.fresh()),
            Written::Defaulted(ty, _) => self.convert(ty, scope, output, expansion),
            Written::Builtin(builtin, args) => {
                let args = self.convert_all(args, scope, output, expansion)?;
                Ok(self.store.builtin(*builtin, &args))
            }
            Written::Declared(id, args) => self.declared(*id, args, scope, output, expansion),
            Written::Function { params, result } => {
                let params = self.convert_all(params, scope, false, expansion)?;
                let result = self.convert(result, scope, output, expansion)?;
                Ok(self.store.function(params, result))
            }
            Written::Record { fields, rest } => {
                let mut entries = Vec::new();
                for field in fields {
                    let optional = field.optional && !expansion.in_opaque;
                    let presence = match field.ty {
                        Written::Defaulted(_, default) => self
                            .store
                            .add(Node::Apply(Constructor::Defaulted(default), Types::new())),
                        _ if field.optional && self.is_current() => {
                            self.store.add(Node::Apply(Constructor::Optional, Types::new()))
                        }
                        _ if optional => self.fresh_presence(),
                        _ => Type::REQUIRED,
                    };
                    let ty = self.convert(&field.ty, scope, output, expansion)?;
                    entries.push(Entry::field(&field.name, presence, ty));
                }
                let rest = rest.as_ref().map(|rest| self.convert(rest, scope, output, expansion));
                Ok(self.store.row(RowKind::Record, entries, rest.transpose()?))
            }
            Written::Tuple { elements, rest } => {
                let elements = self.convert_all(elements, scope, output, expansion)?;
                let entries = elements.iter().enumerate().map(|(at, ty)| Entry::element(at, *ty));
                let rest = rest.as_ref().map(|rest| self.convert(rest, scope, output, expansion));
                Ok(self.store.row(RowKind::Tuple, entries.collect(), rest.transpose()?))
            }
            Written::Union { tags, rest } => {
                let mut entries = Vec::new();
                for (name, payloads) in tags {
                    entries.push(Entry::tag(
                        name,
                        self.convert_all(payloads, scope, output, expansion)?,
                    ));
                }
                let rest = match rest {
                    Some(rest) => Some(self.convert(rest, scope, output, expansion)?),
                    None if output => {
                        let opening = self.fresh();
                        expansion.openings.push(opening);
                        Some(opening)
                    }
                    None => None,
                };
                Ok(self.store.row(RowKind::Union, entries, rest))
            }
        }
    }

    fn declared(
        &mut self,
        id: TypeDeclId,
        written: &[Written],
        scope: &Scope,
        output: bool,
        expansion: &mut Expansion,
    ) -> Result<Type, Clash> {
        let decl = self.program.type_decl(id);
        let mut args = Types::new();
        for (param, arg) in decl.params.iter().zip(written) {
            let repeats = decl.recursive && !self.is_current() && !output && is_closed(arg);
            let ty = match expansion.same.get(&address(arg)) {
                Some(known) if repeats => *known,
                _ => self.convert(arg, scope, output, expansion)?,
            };
            if repeats {
                expansion.same.insert(address(arg), ty);
            }
            expansion.bounds.extend(param.bounds.iter().map(|ability| (ty, *ability)));
            args.push(ty);
        }
        if decl.opaque.is_some() {
            if !self.is_current() {
                self.pass_demands(id, &args, expansion);
            }
            return Ok(self.store.add(Node::Apply(Constructor::Opaque(id), args)));
        }
        // A cycle of the current dialect passes through a nominal type, where expansion stops.
        if !decl.recursive || self.is_current() {
            let openings = if output { &expansion.openings[..] } else { &[] };
            let closed = self.without_openings(&args, openings)?;
            let inner = Scope { params: &decl.params, args: &closed, opened: &args };
            let key = (id, args.clone(), output);
            if let Some(known) = expansion.selections.get(&key) {
                return Ok(*known);
            }
            let first = self.store.next_type();
            let ty = self.convert(&decl.body, &inner, output, expansion)?;
            if self.store.next_type() == first {
                expansion.selections.insert(key, ty);
            }
            return Ok(ty);
        }
        if let Some(known) = expansion.recursive.get(&(id, args.clone())) {
            return Ok(*known);
        }
        let knot = self.store.placeholder();
        expansion.recursive.insert((id, args.clone()), knot);
        let inner = Scope { params: &decl.params, args: &args, opened: &args };
        let body = self.convert(&decl.body, &inner, false, expansion)?;
        self.bind(knot, body)?;
        Ok(body)
    }
}

fn address(written: &Written) -> usize {
    std::ptr::from_ref(written).addr()
}

fn is_closed(written: &Written) -> bool {
    !matches!(written, Written::Variable(_) | Written::Infer)
        && written.parts().into_iter().all(is_closed)
}
