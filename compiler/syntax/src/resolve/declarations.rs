//! Aliases, opaque types and abilities, and which definition implements which member.

use rustc_hash::FxHashMap;

use super::context::Resolver;
use super::scope::Value;
use super::types::Variables;
use crate::Name;
use crate::ast::{self, StatementKind as Written};
use crate::resolved::index::TypeName;
use crate::resolved::*;

const DERIVABLE: [&str; 5] = ["Eq", "Hash", "Inspect", "Encoding", "Decoding"];

impl Resolver<'_> {
    /// Brings the types and abilities among `statements` into scope, all at once.
    pub(super) fn declare_types(&mut self, statements: &[&ast::Statement], is_top_level: bool) {
        let (first, mut own) = (self.module.types.len(), FxHashMap::default());
        let mut declared = Vec::new();
        for statement in statements {
            let (name, meaning) = match &statement.kind {
                Written::Alias { name, params, .. } => (name, self.new_type(name, params, None)),
                Written::Opaque { name, params, .. } => {
                    (name, self.new_type(name, params, Some(Vec::new())))
                }
                Written::Ability { name, .. } if is_top_level => (name, self.new_ability(name)),
                Written::Ability { name, .. } => {
                    self.error(
                        "bad-ability",
                        name.at.0,
                        "An ability must be declared at the top level",
                        "",
                    );
                    continue;
                }
                _ => continue,
            };
            if let Some(other) = own.insert(&name.name, name.at.0) {
                self.duplicate(&name.name, name.at.0, Some(other));
            }
            self.types.bind(name.name.clone(), meaning);
            if is_top_level {
                self.module.index.types.insert(name.name.clone(), meaning);
            }
            declared.push((&statement.kind, meaning));
        }
        for &(statement, meaning) in &declared {
            match (statement, meaning) {
                (Written::Alias { body, .. }, TypeName::Declared(id)) => self.define_type(id, body),
                (Written::Opaque { body, claims, .. }, TypeName::Declared(id)) => {
                    self.define_type(id, body);
                    let claims = self.claims(claims, is_top_level);
                    self.module.types[id.index as usize].opaque = Some(claims);
                }
                _ => {}
            }
        }
        self.check_type_cycles(first);
        self.check_declared_kinds(first);
        for declaration in declared {
            if let (Written::Ability { members, .. }, TypeName::Ability(id)) = declaration {
                members.iter().for_each(|(name, signature)| self.member(id, name, signature));
            }
        }
    }

    fn new_type(
        &mut self,
        name: &ast::Ident,
        params: &[ast::Ident],
        opaque: Option<Vec<Claim>>,
    ) -> TypeName {
        let mut seen = FxHashMap::default();
        let params = params.iter().map(|ast::Ident { name, at }| {
            if let Some(other) = seen.insert(name, at.0) {
                self.duplicate(name, at.0, Some(other));
            }
            self.new_type_variable(name.clone(), at.0)
        });
        let (params, index) = (params.collect(), self.module.types.len() as u32);
        let (name, span) = (name.name.clone(), name.at.0);
        self.module.types.push(TypeDecl {
            name,
            span,
            params,
            body: Type::Infer,
            recursive: false,
            opaque,
        });
        TypeName::Declared(TypeDeclId { module: self.module.id, index })
    }

    fn define_type(&mut self, id: TypeDeclId, body: &ast::Annotation) {
        let copy = |param: &TypeVariable| TypeVariable {
            name: param.name.clone(),
            bounds: Vec::new(),
            ..*param
        };
        let introduced = self.type_decl(id).params.iter().map(copy).collect();
        let mut variables = Variables { introduced, is_declaration: true };
        let body = self.bounded_type(body, &mut variables);
        let declaration = &mut self.module.types[id.index as usize];
        (declaration.params, declaration.body) = (variables.introduced, body);
    }

    /// `body as Name params`. The name stays in scope for the rest of the annotation.
    pub(super) fn inline_alias(
        &mut self,
        name: &ast::Ident,
        params: &[ast::Ident],
        body: &ast::Type,
        in_declaration: bool,
    ) -> TypeDeclId {
        let id = TypeDeclId { module: self.module.id, index: self.module.types.len() as u32 };
        let meaning = self.new_type(name, params, None);
        self.types.bind(name.name.clone(), meaning);
        self.define_type(id, &body.clone().into());
        if !in_declaration {
            self.check_type_cycles(id.index as usize);
            self.check_declared_kinds(id.index as usize);
        }
        id
    }

    fn new_ability(&mut self, name: &ast::Ident) -> TypeName {
        let index = self.module.abilities.len() as u32;
        self.module.abilities.push(Ability {
            name: name.name.clone(),
            span: name.at.0,
            members: Vec::new(),
        });
        TypeName::Ability(AbilityId { module: self.module.id, index })
    }

    fn member(&mut self, ability: AbilityId, name: &ast::Ident, written: &ast::Annotation) {
        let mark = self.type_variables.mark();
        let signature = self.annotation(written);
        self.type_variables.undo_to(mark);
        let (member, owner) = (&name.name, self.ability_of(ability).name.clone());
        let able: Vec<_> =
            signature.variables.iter().filter(|v| v.bounds.contains(&ability)).collect();
        if able.is_empty() {
            let title = format!("`{member}` does not mention a variable that implements `{owner}`");
            let hint = format!("its type needs a variable `a`, and `where a implements {owner}`");
            self.error("bad-ability", signature.span, title, &hint);
        } else if let Some(second) = able.get(1) {
            let title = format!("`{member}` has more than one variable that implements `{owner}`");
            self.error("bad-ability", second.span, title, "only one can choose the implementation");
        }
        let mut pending = vec![&written.ty];
        while let Some(ty) = pending.pop() {
            pending.extend(ty.children());
            if ty.kind == ast::TypeKind::Infer {
                self.error(
                    "bad-ability",
                    ty.at.0,
                    "A member's type cannot be inferred",
                    "name this type",
                );
            }
        }
        let able_variable = able.first().map_or(TypeVariableId(0), |variable| variable.id);
        let kind = GlobalKind::Member(Member { ability, signature, able_variable });
        let id = self.new_global(member.clone(), name.at.0, kind);
        self.name_global(id);
        self.module.abilities[ability.index as usize].members.push(id);
    }

    fn claims(&mut self, written: &[ast::Claim], is_top_level: bool) -> Vec<Claim> {
        let mut claims = Vec::<Claim>::new();
        for ast::Claim { ability: path, implementations } in written {
            let (Some(ability), span) = (self.find_ability(path), path.at.0) else { continue };
            if claims.iter().any(|claim| claim.ability == ability) {
                self.error(
                    "bad-implementation",
                    span,
                    format!("`{}` is listed twice", path.name),
                    "",
                );
            } else if implementations.is_some() && !is_top_level {
                let title = "Only a top-level opaque type can have implementations of its own";
                self.error("bad-implementation", span, title, "");
            }
            let derived = implementations.is_none()
                && self.module_of(ability.module).origin == Origin::Library
                && DERIVABLE.contains(&path.name.as_str());
            claims.push(Claim { ability, span, derived });
        }
        claims
    }

    /// Tells the definitions that the opaque types list what they implement. `by_name` holds those
    /// that are named after a member in scope.
    pub(super) fn link_implementations(
        &mut self,
        statements: &[&ast::Statement],
        by_name: &FxHashMap<Name, Vec<GlobalId>>,
    ) {
        for statement in statements {
            let Written::Opaque { name, claims, .. } = &statement.kind else { continue };
            let Some(TypeName::Declared(opaque)) = self.types.get(&name.name) else { continue };
            for ast::Claim { ability, implementations } in claims {
                let Some(ability) = self.find_ability(ability) else { continue };
                let mut seen = FxHashMap::default();
                for (member, definition) in implementations.iter().flatten() {
                    if let Some(other) = seen.insert(&member.name, member.at.0) {
                        self.duplicate(&member.name, member.at.0, Some(other));
                    } else if let Some(member) = self.find_member(ability, member) {
                        self.link(Implements { member, opaque: Some(opaque) }, definition, by_name);
                    }
                }
            }
        }
    }

    fn find_member(&mut self, ability: AbilityId, name: &ast::Ident) -> Option<GlobalId> {
        let ability = self.ability_of(ability);
        let found =
            ability.members.iter().copied().find(|&id| self.global_of(id).name == name.name);
        if found.is_none() {
            let hint = self
                .suggestion(&name.name, ability.members.iter().map(|&id| &self.global_of(id).name));
            let title = format!("`{}` has no member `{}`", ability.name, name.name);
            self.error("bad-implementation", name.at.0, title, &hint);
        }
        found
    }

    fn link(
        &mut self,
        link: Implements,
        name: &ast::Ident,
        by_name: &FxHashMap<Name, Vec<GlobalId>>,
    ) {
        let id = match (by_name.get(&name.name).map(Vec::as_slice), self.values.get(&name.name)) {
            (Some(&[only]), _) => Some(only),
            // Inference tells which of several with this name is for which type.
            (Some(_), _) => return,
            (None, Some(Value::Global(id))) => Some(id),
            (None, _) => None,
        };
        match id.map(|id| &mut self.module.globals[id.index as usize].kind) {
            Some(GlobalKind::Definition { implements, .. }) => {
                implements.retain(|other| other.opaque.is_some());
                implements.push(link);
            }
            _ => {
                let title = format!("This module has no top-level definition `{}`", name.name);
                self.error(
                    "missing-implementation",
                    name.at.0,
                    title,
                    "an implementation must be one",
                );
            }
        }
    }
}
