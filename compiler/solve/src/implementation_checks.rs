//! Finds the opaque type of each implementation, and checks that it is as general as its member.

use std::sync::Arc;

use rocsmith_syntax::resolved::{
    AbilityId, Claim, GlobalId, GlobalKind, Module, ModuleId, Origin, TypeDeclId,
};

use crate::implementations::{Custom, Unfit, as_member};
use crate::solver::Solver;
use crate::store::Rank;
use crate::types::{Head, Kind, RowKind, Var};

impl Solver {
    pub(crate) fn custom(&self, opaque: TypeDeclId, member: GlobalId) -> Option<&Custom> {
        let key = (opaque, member);
        self.implementations.customs.get(&key).or_else(|| self.library.customs.get(&key))
    }

    pub(crate) fn claim(&self, opaque: TypeDeclId, ability: AbilityId) -> Option<&Claim> {
        self.program
            .type_decl(opaque)
            .opaque
            .iter()
            .flatten()
            .find(|claim| claim.ability == ability)
    }

    /// Whether a specialization by name may yet turn out to be for this type.
    pub(crate) fn is_undecided(&self, opaque: TypeDeclId) -> bool {
        self.implementations.unplaced.iter().any(|global| global.module == opaque.module)
    }

    /// The type that a definition implements a member for.
    pub(crate) fn opaque_of(&self, global: GlobalId) -> Option<TypeDeclId> {
        self.implementations
            .customs
            .iter()
            .find(|entry| entry.1.global == global)
            .map(|entry| entry.0.0)
    }

    pub(crate) fn implemented_by_name(&self, opaque: TypeDeclId) -> Vec<AbilityId> {
        let members = self.implementations.customs.keys().filter(|key| key.0 == opaque);
        let mut abilities: Vec<_> =
            members.filter_map(|key| Some(as_member(&self.program, key.1)?.ability)).collect();
        abilities.sort_unstable();
        abilities.dedup();
        abilities
    }

    pub(crate) fn check_implementation(&mut self, module: &Module, global: GlobalId) {
        let definition = &module.globals[global.index as usize];
        let GlobalKind::Definition { implements, .. } = &definition.kind else { return };
        for implements in implements {
            let member = implements.member;
            self.context.span = definition.span;
            let sets = std::mem::replace(&mut self.lambda_sets, false);
            let postponed = self.context.postponed.len();
            let opaque =
                implements.opaque.map_or_else(|| self.find_opaque(global, member, module.id), Ok);
            let needs = opaque.and_then(|opaque| Ok((opaque, self.fit(global, member, opaque)?)));
            self.context.postponed.truncate(postponed);
            self.lambda_sets = sets;
            self.implementations.unplaced.retain(|&other| other != global);
            let (opaque, needs) = match needs {
                Ok((opaque, needs)) => (Some(opaque), needs),
                Err(unfit) => {
                    self.report_unfit(global, member, unfit);
                    (implements.opaque, Vec::new())
                }
            };
            if let Some(opaque) = opaque {
                self.implementations
                    .customs
                    .insert((opaque, member), Custom { global, needs: Some(needs) });
            }
        }
    }

    /// The definition's type, the member's signature, and its able and its other variables.
    fn trial(&mut self, global: GlobalId, member: GlobalId) -> (Var, Var, Var, Vec<Var>) {
        self.enter_scheme(Var::TOP);
        let binding = self.binding(global).expect("the implementation is inferred");
        let (actual, _) = self.instantiate(binding);
        let (signature, able, mut others) = self.member_signature(member);
        others.retain(|var| *var != able);
        self.store[able].head = Head::Variable(None);
        (actual, signature, able, others.into_vec())
    }

    fn find_opaque(
        &mut self,
        global: GlobalId,
        member: GlobalId,
        module: ModuleId,
    ) -> Result<TypeDeclId, Unfit> {
        let (actual, signature, able, _) = self.trial(global, member);
        let result = self.unify(actual, signature);
        self.discard_pool();
        match (result, &self.store.get(able).head) {
            (Err(_), _) => Err(Unfit::WrongType),
            (Ok(()), &Head::Opaque(id)) if id.module == module => match self.custom(id, member) {
                Some(other) if other.global != global => Err(Unfit::Duplicate(other.global)),
                _ => Ok(id),
            },
            _ => Err(Unfit::NoOpaque),
        }
    }

    /// The bounds that the definition needs on the type's parameters.
    fn fit(
        &mut self,
        global: GlobalId,
        member: GlobalId,
        id: TypeDeclId,
    ) -> Result<Vec<(usize, AbilityId)>, Unfit> {
        let (actual, signature, able, mut variables) = self.trial(global, member);
        let (opaque, _) = self.fresh_opaque(id);
        self.store[able].link = opaque;
        let bounds = |solver: &Self, var| {
            solver.store.details(var).map(|it| it.bounds.to_vec()).unwrap_or_default()
        };
        let declared: Vec<_> = variables.iter().map(|&var| bounds(self, var)).collect();
        let arguments = self.store.visible_children(opaque).to_vec();
        let rank = self.store.rank;
        let fits = self.unify(actual, signature).is_ok();
        let same_bounds =
            variables.iter().zip(declared).all(|(&var, declared)| bounds(self, var) == declared);
        variables.extend(&arguments);
        let mut roots: Vec<Var> = variables.iter().map(|&var| self.store.find(var)).collect();
        roots.retain(|&var| self.store.is_flexible(var) && self.store[var].rank == rank);
        roots.sort_unstable();
        roots.dedup();
        let needs = arguments
            .iter()
            .enumerate()
            .flat_map(|(at, &var)| bounds(self, var).into_iter().map(move |it| (at, it)));
        let needs = needs.collect();
        self.discard_pool();
        match (fits, same_bounds && roots.len() == variables.len()) {
            (false, _) => Err(Unfit::WrongType),
            (true, false) => Err(Unfit::LessGeneral),
            (true, true) => Ok(needs),
        }
    }

    /// An exposed value must have one type for every module that imports it.
    pub(crate) fn check_exposed(&mut self, module: &Arc<Module>) {
        for (index, global) in (0..).zip(&module.globals) {
            let is_main = module.origin == Origin::Entry && global.name == "main";
            let binding = self.binding(GlobalId { module: module.id, index });
            let Some(binding) = binding.filter(|_| global.exposed && !is_main) else { continue };
            let nodes = self.store.reachable([binding.ty], Rank::MODULE);
            let mut harmless = Vec::new();
            for row in nodes.iter().filter_map(|&var| self.store.flatten(var)) {
                harmless.push(row.rest);
                if row.kind == RowKind::Record {
                    harmless.extend(row.entries.iter().map(|field| self.store.find(field.1[0])));
                }
            }
            let is_weak = |&var: &Var| {
                self.store.is_flexible(var)
                    && self.store[var].rank == Rank::MODULE
                    && self.store.details(var).is_none_or(|it| it.tags.is_empty())
                    && !matches!(self.store.kind(var), Some(Kind::Row(_)))
                    && !harmless.contains(&var)
            };
            if nodes.iter().any(is_weak) {
                self.report_exposed_weak(global, binding.ty);
            }
        }
    }
}
