//! From written types to nodes. Aliases are expanded, and every arrow gets a set of its own.

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    AbilityId, Annotation, Builtin, NodeId, Type, TypeDeclId, TypeVariable, TypeVariableId,
};
use smallvec::smallvec;

use crate::solver::Solver;
use crate::types::{Head, Kind, Label, RowKind, Var, Variable, Vars};

/// An annotation of a definition, as nodes.
pub(crate) struct Annotated {
    pub(crate) ty: Var,
    pub(crate) rigid: Vec<Var>,
    /// The rests that its unions in output position were given.
    pub(crate) open_ends: Vec<Var>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// A union without a rest is open here.
    Output,
    Closed,
    /// In an opaque type's payload, where no field can be optional.
    Payload,
}

/// What a type variable stands for. An alias's argument takes the position of each mention.
#[derive(Clone, Copy)]
struct Argument {
    id: TypeVariableId,
    closed: Var,
    output: Var,
}

#[derive(Default)]
struct Expansion {
    /// Applications that are under way, or that were made inside the recursive ones that are.
    applications: Vec<(TypeDeclId, Vars, Var)>,
    /// Applications that hold no set and no variable of their own, so that one node serves all.
    plain: Vec<(TypeDeclId, Position, Vars, Var)>,
    open_ends: Vec<Var>,
    /// Counts the sets and variables that were made.
    unshared: usize,
    bounds: Vec<(Var, AbilityId)>,
}

impl Solver {
    /// The annotation of the definition whose body is `owner`. Its variables are rigid.
    pub(crate) fn annotate(&mut self, annotation: &Annotation, owner: NodeId) -> Annotated {
        let mut rigid = Vec::new();
        for variable in &annotation.variables {
            let var = self.declare_variable(variable);
            self.context.type_variables.insert(variable.id, var);
            rigid.push(var);
        }
        let (ty, open_ends) = self.expand(&annotation.ty, &[], Position::Output);
        self.assume_where_clauses(owner, &rigid);
        // Only now, since the variables gain the bounds of the declarations that they are given to.
        for &var in &rigid {
            if let Head::Variable(Some(details)) = &mut self.store[var].head {
                std::sync::Arc::make_mut(details).rigid = Some(owner);
            }
        }
        Annotated { ty, rigid, open_ends }
    }

    /// A fresh instance of a member's or a primitive's signature, and of each of its variables.
    pub(crate) fn signature(&mut self, annotation: &Annotation) -> (Var, Vars) {
        let vars: Vars = annotation.variables.iter().map(|v| self.declare_variable(v)).collect();
        let arguments = arguments(&annotation.variables, &vars, &vars);
        (self.expand(&annotation.ty, &arguments, Position::Closed).0, vars)
    }

    /// A fresh instance of a definition's annotation, as its users see it, and of its variables.
    pub(crate) fn assumed_type(&mut self, annotation: &Annotation) -> (Var, Vars) {
        let vars: Vars = annotation.variables.iter().map(|it| self.declare_variable(it)).collect();
        let arguments = arguments(&annotation.variables, &vars, &vars);
        (self.expand(&annotation.ty, &arguments, Position::Output).0, vars)
    }

    /// A type inside an expression, whose variables are those of the enclosing annotations or new.
    pub(crate) fn written_type(&mut self, ty: &Type) -> Var {
        self.expand(ty, &[], Position::Closed).0
    }

    /// An opaque type applied to fresh variables, and its payload.
    pub(crate) fn fresh_opaque(&mut self, id: TypeDeclId) -> (Var, Var) {
        let module = self.program.module(id.module).clone();
        let params = &module.types[id.index as usize].params;
        let args: Vars = params.iter().map(|param| self.declare_variable(param)).collect();
        let mut expansion = Expansion::default();
        let opaque = self.apply(&mut expansion, id, &args, &args, Position::Closed);
        self.require_all(expansion.bounds);
        // Past a limit, nothing is expanded any more.
        (opaque, self.store.get(opaque).children.get(args.len()).copied().unwrap_or(opaque))
    }

    fn declare_variable(&mut self, variable: &TypeVariable) -> Var {
        let mut bounds: smallvec::SmallVec<_> = variable.bounds.iter().copied().collect();
        bounds.sort_unstable();
        bounds.dedup();
        let name = Some(variable.name.clone());
        let var = self.store.variable(Variable { name, bounds, ..Variable::default() });
        if !variable.bounds.is_empty() {
            self.context.origins.push((var, self.context.span));
        }
        var
    }

    fn expand(&mut self, ty: &Type, arguments: &[Argument], position: Position) -> (Var, Vec<Var>) {
        // The current dialect's unions are as open as they are written.
        let position = if self.is_current() { Position::Closed } else { position };
        let mut expansion = Expansion::default();
        let var = self.convert(&mut expansion, ty, arguments, position);
        self.require_all(expansion.bounds);
        (var, expansion.open_ends)
    }

    fn require_all(&mut self, bounds: Vec<(Var, AbilityId)>) {
        for (var, ability) in bounds {
            if let Err(failure) = self.require(var, ability) {
                self.report_failure(failure, var, var, "this type");
            }
        }
    }

    fn convert(
        &mut self,
        state: &mut Expansion,
        ty: &Type,
        args: &[Argument],
        at: Position,
    ) -> Var {
        with_stack(|| self.convert_here(state, ty, args, at))
    }

    fn convert_all(
        &mut self,
        state: &mut Expansion,
        types: &[Type],
        args: &[Argument],
        at: Position,
    ) -> Vars {
        types.iter().map(|ty| self.convert(state, ty, args, at)).collect()
    }

    fn convert_here(
        &mut self,
        state: &mut Expansion,
        ty: &Type,
        args: &[Argument],
        at: Position,
    ) -> Var {
        let (kind, entries, rest): (_, Vec<(Label, Vars)>, _) = match ty {
            Type::Variable(id) => {
                return match args.iter().find(|argument| argument.id == *id) {
                    Some(argument) if at == Position::Output => argument.output,
                    Some(argument) => argument.closed,
                    None => *self
                        .context
                        .type_variables
                        .entry(*id)
                        .or_insert_with(|| self.store.fresh()),
                };
            }
            Type::Infer => return self.unshared_variable(state),
            Type::Defaulted(ty, _) => return self.convert(state, ty, args, at),
            Type::Builtin(builtin, types) => {
                let children = self.convert_all(state, types, args, at);
                if let Some(kind) = Kind::under(&Head::Builtin(*builtin)) {
                    self.demand_kind(state, children[0], kind);
                }
                return self.builtin(*builtin, children);
            }
            Type::Function { params, result } => {
                state.unshared += 1;
                let inward = if at == Position::Output { Position::Closed } else { at };
                let params = self.convert_all(state, params, args, inward);
                let result = self.convert(state, result, args, at);
                return self.store.function(params, result);
            }
            Type::Declared(id, types) => {
                let declaration = self.program.type_decl(*id);
                let plain_alias = declaration.opaque.is_none() && !declaration.recursive;
                let ends = state.open_ends.len();
                let output = self.convert_all(state, types, args, at);
                let differs =
                    state.open_ends.len() > ends || args.iter().any(|a| a.closed != a.output);
                let closed = if plain_alias && differs && at == Position::Output {
                    self.close_arguments(state, &output)
                } else {
                    output.clone()
                };
                return self.apply(state, *id, &closed, &output, at);
            }
            Type::Record { fields, rest } => {
                let entries = fields.iter().map(|field| {
                    let optional = field.optional && at != Position::Payload;
                    let presence = match field.ty {
                        Type::Defaulted(_, default) => {
                            self.store.add(Head::Defaulted(default), Vars::new())
                        }
                        _ if field.optional && self.is_current() => {
                            self.store.add(Head::Optional, Vars::new())
                        }
                        _ if optional => self.unshared_variable(state),
                        _ => Var::REQUIRED,
                    };
                    let ty = self.convert(state, &field.ty, args, at);
                    (Label::Name(field.name.clone()), smallvec![presence, ty])
                });
                (RowKind::Record, entries.collect(), rest)
            }
            Type::Tuple { elements, rest } => {
                let elements = self.convert_all(state, elements, args, at);
                let entries =
                    (0..).zip(elements).map(|(at, ty)| (Label::Position(at), smallvec![ty]));
                (RowKind::Tuple, entries.collect(), rest)
            }
            Type::Union { tags, rest } => {
                let entries = tags.iter().map(|(name, payloads)| {
                    (Label::Name(name.clone()), self.convert_all(state, payloads, args, at))
                });
                (RowKind::Union, entries.collect(), rest)
            }
        };
        let rest = match rest {
            Some(rest) => {
                let rest = self.convert(state, rest, args, at);
                self.demand_kind(state, rest, Kind::Row(kind));
                rest
            }
            None if kind == RowKind::Union && at == Position::Output => {
                let end = self.unshared_variable(state);
                state.open_ends.push(end);
                end
            }
            None => Var::closed(kind),
        };
        self.store.row(kind, entries, rest)
    }

    /// The resolver has checked all but the bounds, which must suit the kind.
    fn demand_kind(&mut self, state: &mut Expansion, var: Var, kind: Kind) {
        if self.store.give_kind(var, kind) {
            let bounds = self.store.details(var).into_iter().flat_map(|it| &it.bounds);
            state.bounds.extend(bounds.map(|&ability| (var, ability)));
        }
    }

    /// The same types with the rests that only output position gave them closed.
    fn close_arguments(&mut self, state: &Expansion, arguments: &[Var]) -> Vars {
        let nodes = self.store.reachable(arguments.iter().copied(), self.store.rank);
        let mut copies = rustc_hash::FxHashMap::default();
        for &var in &nodes {
            if state.open_ends.contains(&var) {
                copies.insert(var, Var::closed(RowKind::Union));
            } else if !self.store.is_variable(var) {
                copies.insert(var, self.store.add(self.store[var].head.clone(), Vars::new()));
            }
        }
        let copy = |solver: &Self, var| copies.get(&solver.store.find(var)).copied().unwrap_or(var);
        for &var in &nodes {
            if !self.store.is_variable(var) {
                let children =
                    self.store[var].children.iter().map(|&child| copy(self, child)).collect();
                self.store[copies[&var]].children = children;
            }
        }
        arguments.iter().map(|&var| copy(self, var)).collect()
    }

    fn unshared_variable(&mut self, state: &mut Expansion) -> Var {
        state.unshared += 1;
        self.store.fresh()
    }

    /// Numbers, strings and booleans are constants, which need no copying.
    fn builtin(&mut self, builtin: Builtin, children: Vars) -> Var {
        let constant = children.first().filter(|child| child.is_constant());
        match (builtin, constant.map(|&child| (child, &self.store[child].head))) {
            (Builtin::Bool, _) => Var::BOOL,
            (Builtin::Str, _) => Var::STR,
            (Builtin::Width(number), _) => Var::width(number),
            (
                Builtin::Integer | Builtin::Fraction,
                Some((_, &Head::Builtin(Builtin::Width(number)))),
            ) if number.is_integer() == (builtin == Builtin::Integer) => Var::number_range(number),
            (Builtin::Num, Some((range, Head::Builtin(Builtin::Integer | Builtin::Fraction)))) => {
                Var(range.0 + 1)
            }
            _ => self.store.add(Head::Builtin(builtin), children),
        }
    }

    fn apply(
        &mut self,
        state: &mut Expansion,
        id: TypeDeclId,
        closed: &Vars,
        output: &Vars,
        at: Position,
    ) -> Var {
        let module = self.program.module(id.module).clone();
        let declaration = &module.types[id.index as usize];
        if let Some(known) = state.plain.iter().find(|p| (p.0, p.1, &p.2) == (id, at, output)) {
            return known.3;
        }
        // Inside a cycle a closed argument is a new node at each mention.
        let same = |args: &Vars| {
            args.iter().zip(output).all(|(&a, &b)| a == b || self.store.same_type(a, b))
        };
        if let Some(known) =
            state.applications.iter().rfind(|known| known.0 == id && same(&known.1))
        {
            state.unshared += 1;
            return known.2;
        }
        if self.exhausted() {
            return self.store.fresh();
        }
        for (param, &argument) in declaration.params.iter().zip(output) {
            state.bounds.extend(param.bounds.iter().map(|&ability| (argument, ability)));
        }
        let inside = match at {
            _ if declaration.opaque.is_some() => Position::Payload,
            Position::Output if declaration.recursive => Position::Closed,
            _ => at,
        };
        let (unshared, depth) = (state.unshared, state.applications.len());
        let knot = declaration.recursive.then(|| self.store.fresh());
        state.applications.extend(knot.map(|knot| (id, output.clone(), knot)));
        let arguments = arguments(&declaration.params, closed, output);
        let mut var = self.convert(state, &declaration.body, &arguments, inside);
        if declaration.opaque.is_some() {
            var = self.store.add(Head::Opaque(id), output.iter().copied().chain([var]).collect());
        }
        if let Some(knot) = knot {
            self.store[knot].link = var;
        }
        if depth == 0 {
            state.applications.clear();
        }
        if state.unshared == unshared {
            state.plain.push((id, at, output.clone(), var));
        }
        var
    }
}

fn arguments(params: &[TypeVariable], closed: &[Var], output: &[Var]) -> Vec<Argument> {
    let each = params.iter().zip(closed).zip(output);
    each.map(|((param, &closed), &output)| Argument { id: param.id, closed, output }).collect()
}
