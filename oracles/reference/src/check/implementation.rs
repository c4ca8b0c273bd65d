//! Implementations: each is held against its member, and each claim against its implementations.

use rocsmith_syntax::Diagnostic;
use rocsmith_syntax::resolved::{
    Builtin, GlobalId, GlobalKind, Implements, NumberType, Origin, TypeDeclId,
};

use super::unify::Clash;
use super::{Checker, Checking};
use crate::derivable::Derivable;
use crate::types::{Constructor, Node, State, Type, Types};
use crate::typing::{Implementation, Subject};

/// The members that `Derive.<member>_<type>` implements for built-in types.
const DERIVED_MEMBERS: [(&str, &str); 6] = [
    ("Bool", "is_eq"),
    ("Hash", "hash"),
    ("Inspect", "to_inspector"),
    ("Inspect", "render"),
    ("Encode", "to_encoder"),
    ("Decode", "decoder"),
];

impl Checker<'_> {
    pub(super) fn is_derive_module(&self) -> bool {
        self.module.origin == Origin::Library && self.module.name == "Derive"
    }

    /// Checks and notes what a definition implements, once it is generalized.
    pub(super) fn implementations_by(&mut self, id: GlobalId) -> Checking<()> {
        let global = self.program.global(id);
        let GlobalKind::Definition { implements, .. } = &global.kind else { return Ok(()) };
        self.span = global.span;
        for Implements { member, opaque } in implements {
            let opaque = opaque.map_or_else(|| self.specialized_type(id, *member), Ok)?;
            self.implement(id, *member, Subject::Opaque(opaque))?;
        }
        if self.is_derive_module() {
            for (module, name) in DERIVED_MEMBERS {
                let suffix = global.name.strip_prefix(name).and_then(|rest| rest.strip_prefix('_'));
                if let Some(subject) = suffix.and_then(builtin_subject)
                    && let Some(member) = self.program.library_global(module, name)
                {
                    self.implement(id, member, subject)?;
                }
            }
        }
        Ok(())
    }

    fn instance_of(&mut self, id: GlobalId) -> Result<(Type, Types), Clash> {
        let scheme = self.global_scheme(id).ok_or(Clash::Mismatch)?;
        self.instantiate(&scheme)
    }

    /// The place of the able variable among a member's type arguments.
    fn able_index(&self, member: GlobalId) -> usize {
        let typing =
            self.earlier.get(member.module.0 as usize).map_or(&self.typing, |typing| typing);
        typing.able_indices[&member.index]
    }

    /// The opaque type that a specialization by name is for.
    fn specialized_type(&mut self, id: GlobalId, member: GlobalId) -> Checking<TypeDeclId> {
        let (undecided, provisional) = (self.undecided.len(), self.provisional.len());
        let (signature, arguments) = self.attempt(|this| this.instance_of(member))?;
        let (own, _) = self.attempt(|this| this.instance_of(id))?;
        let unified = self.unify(own, signature).is_ok();
        self.undecided.truncate(undecided);
        self.provisional.truncate(provisional);
        match self.store.node(arguments[self.able_index(member)]) {
            Node::Apply(Constructor::Opaque(decl), _)
                if unified && decl.module == self.module.id =>
            {
                Ok(*decl)
            }
            _ => Err(self.bad_implementation(
                id,
                member,
                "it is not for an opaque type of this module",
            )),
        }
    }

    fn implement(&mut self, id: GlobalId, member: GlobalId, subject: Subject) -> Checking<()> {
        if self.implementations.get(member, subject).is_some() {
            return Err(self.bad_implementation(id, member, "the type has one already"));
        }
        let first_undecided = self.undecided.len();
        let (signature, mut variables) = self.attempt(|this| this.instance_of(member))?;
        let (subject_type, params) = self.subject_type(subject);
        let able = self.able_index(member);
        self.store.substitute(variables[able], subject_type);
        let mut others = variables.clone();
        others.remove(able);
        // The signature's other variables are rigid, and the subject's parameters may gain bounds.
        for (group, other) in (0..).zip(&others) {
            self.set_state(&[*other], State::Rigid { group });
        }
        let promised = self.count_bounds(&others);
        let (own, arguments) = self.attempt(|this| this.instance_of(id))?;
        let wanted = |this: &Self| {
            let reason = format!("it should be at least as general as {}", this.show(signature));
            this.bad_implementation(id, member, &reason)
        };
        // A rigid row end takes bounds, but the member's users know only those of its signature.
        let fits = self.unify(own, signature).is_ok() && self.count_bounds(&others) == promised;
        others.extend_from_slice(&params);
        if !fits || !self.are_distinct_variables(&others) {
            return Err(wanted(self));
        }
        let fixed = self.environment_variables();
        if others.iter().any(|ty| self.is_fixed(*ty, &fixed)) {
            return Err(wanted(self));
        }
        self.set_state(&others, State::Quantified);
        self.default_variables(first_undecided, &fixed)?;

        let mut needs = Vec::new();
        for (index, param) in params.iter().enumerate() {
            let bounds =
                self.store.variable(*param).into_iter().flat_map(|variable| &variable.bounds);
            needs.extend(bounds.map(|ability| (index, *ability)));
        }
        variables.extend(params);
        let variables = variables.iter().map(|variable| self.store.resolve(*variable)).collect();
        let implementation = Implementation { definition: id, variables, arguments, needs };
        self.implementations.own.insert((member, subject), implementation);
        Ok(())
    }

    /// The subject applied to fresh variables, and those variables.
    fn subject_type(&mut self, subject: Subject) -> (Type, Types) {
        match subject {
            Subject::Opaque(decl) => {
                let params = self.fresh_params(&self.program.type_decl(decl).params);
                (self.store.add(Node::Apply(Constructor::Opaque(decl), params.clone())), params)
            }
            Subject::Builtin(Builtin::Width(number)) => (self.store.number(number), Types::new()),
            Subject::Builtin(plain @ (Builtin::Bool | Builtin::Str)) => {
                (self.store.builtin(plain, &[]), Types::new())
            }
            Subject::Builtin(container) => {
                let params = [self.fresh()];
                (self.store.builtin(container, &params), params[..].into())
            }
            Subject::Function | Subject::Unclaimed | Subject::Custom => {
                let any = self.fresh();
                (any, Types::from_slice(&[any]))
            }
        }
    }

    fn bad_implementation(&self, id: GlobalId, member: GlobalId, reason: &str) -> Box<Diagnostic> {
        let (global, member) = (self.program.global(id), &self.program.global(member).name);
        let title = format!("`{}` cannot implement `{member}`", global.name);
        self.error("bad-implementation", title, global.span, reason)
    }

    /// With every implementation known: claims are complete, and what was taken on trust holds.
    pub(super) fn check_claims(&mut self) -> Checking<()> {
        let mut abilities = std::mem::take(&mut self.awaited);
        abilities.sort();
        abilities.dedup();
        let render =
            self.program.ability(self.derivable.ability(Derivable::Inspect)).members.iter();
        let render = render.copied().find(|member| self.program.global(*member).name == "render");
        for (index, decl) in (0..).zip(&self.module.types) {
            let id = TypeDeclId { module: self.module.id, index };
            let Some(claims) = &decl.opaque else { continue };
            let lacks = |member: &GlobalId| {
                self.implementations.get(*member, Subject::Opaque(id)).is_none()
            };
            let claimed = claims.iter().filter(|claim| !claim.derived).map(|c| (c.ability, c.span));
            let begun =
                abilities.iter().filter(|a| !self.program.ability(**a).members.iter().all(lacks));
            for (ability, span) in claimed.chain(begun.map(|ability| (*ability, decl.span))) {
                let mut members = self.program.ability(ability).members.iter();
                if let Some(missing) =
                    members.find(|member| lacks(member) && Some(**member) != render)
                {
                    let title = format!(
                        "{} does not implement `{}`",
                        decl.name,
                        self.program.global(*missing).name
                    );
                    return Err(self.error(
                        "missing-implementation",
                        title,
                        span,
                        "every member is needed",
                    ));
                }
            }
            for claim in claims.iter().filter(|claim| claim.derived) {
                self.span = claim.span;
                let undecided = self.undecided.len();
                let (_, payload) = self.attempt(|this| this.fresh_opaque(id))?;
                self.attempt(|this| this.require(payload, claim.ability))?;
                self.undecided.truncate(undecided);
            }
        }
        for (ty, ability, span) in std::mem::take(&mut self.provisional) {
            self.span = span;
            self.attempt(|this| this.require(ty, ability))?;
        }
        Ok(())
    }
}

fn builtin_subject(name: &str) -> Option<Subject> {
    let number =
        NumberType::ALL.into_iter().find(|number| number.name().eq_ignore_ascii_case(name));
    Some(Subject::Builtin(match name {
        "function" => return Some(Subject::Function),
        "opaque" => return Some(Subject::Unclaimed),
        "custom" => return Some(Subject::Custom),
        "bool" => Builtin::Bool,
        "str" => Builtin::Str,
        "list" => Builtin::List,
        "box" => Builtin::Box,
        "num" => Builtin::Num,
        _ => Builtin::Width(number?),
    }))
}
