//! Intended types as annotations: full or with holes, through aliases, with recursion unrolled.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{self, Annotation, FieldType, StatementKind, Type, TypeKind};

use super::Builder;
use crate::feature::Feature;
use crate::model::{Bound, Class, Con, Ty, VarId};
use crate::names::ALIASES;

pub(super) struct Alias {
    name: Name,
    params: Vec<VarId>,
    body: Ty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Plain,
    /// With aliases and unrollings.
    Varied,
    /// With holes too, where no member could dispatch.
    Partial,
}

impl Builder<'_, '_> {
    /// Whether the next definition is to have an annotation.
    pub(super) fn wants_annotation(&mut self, percent: usize) -> bool {
        self.settings.allows(Feature::Annotated)
            && (self.choices.chance(percent) || !self.settings.allows(Feature::Unannotated))
    }

    /// An annotation that introduces the variables `own`, and may leave harmless parts out.
    pub(super) fn annotation(&mut self, ty: &Ty, own: &[VarId]) -> Annotation {
        let is_partial = self.wants(Feature::PartlyAnnotated, 40);
        self.styled_annotation(ty, own, if is_partial { Style::Partial } else { Style::Varied })
    }

    pub(super) fn full_annotation(&mut self, ty: &Ty, own: &[VarId]) -> Annotation {
        self.styled_annotation(ty, own, Style::Varied)
    }

    pub(super) fn plain_annotation(&mut self, ty: &Ty, own: &[VarId]) -> Annotation {
        self.styled_annotation(ty, own, Style::Plain)
    }

    fn styled_annotation(&mut self, ty: &Ty, own: &[VarId], style: Style) -> Annotation {
        self.declare_feature(Feature::Annotated);
        let mut bounds = Vec::new();
        for var in ty.vars() {
            if !own.contains(&var) {
                self.world[var].is_named = true;
            } else if !self.world[var].bounds.is_empty() {
                let names = self.world[var].bounds.iter().map(|&bound| self.ability_name(bound));
                let abilities = names.map(Into::into).collect();
                bounds.push(ast::Bound { variable: (&self.world[var].name).into(), abilities });
            }
        }
        // A function's annotation shows its arrow, as people write it.
        let ty = if ty.is_function() { self.spell(ty, style) } else { self.render(ty, style) };
        Annotation { ty, bounds }
    }

    pub(super) fn ability_name(&self, bound: Bound) -> Name {
        match bound {
            Bound::Invented(ability) => self.world[ability].name.clone(),
            Bound::Eq => "Eq".into(),
            Bound::Hash | Bound::Key => "Hash".into(),
            Bound::Inspect => "Inspect".into(),
            Bound::Encoding => "Encoding".into(),
            Bound::Decoding => "Decoding".into(),
        }
    }

    fn render(&mut self, ty: &Ty, style: Style) -> Type {
        if style == Style::Plain {
            return self.spell(ty, style);
        }
        if style == Style::Partial
            && !ty.has_vars()
            && !self.world.can_dispatch(ty)
            && self.choices.chance(35)
        {
            self.declare_feature(Feature::PartlyAnnotated);
            return TypeKind::Infer.into();
        }
        if self.world.decl_of(ty).is_some_and(|decl| !decl.is_opaque)
            && self.wants(Feature::Unrolled, 35)
        {
            return self.unrolled(ty);
        }
        self.through_alias(ty, style).unwrap_or_else(|| self.spell(ty, style))
    }

    /// A recursive alias as its body, or as another alias that goes round twice.
    fn unrolled(&mut self, ty: &Ty) -> Type {
        self.declare_feature(Feature::Unrolled);
        let Con::Named(id) = ty.con else { unreachable!("only an alias is unrolled") };
        let decl = &self.world[id];
        if decl.family.len() > 1 || !decl.params.is_empty() || self.choices.chance(40) {
            return self.spell(&self.world.body(ty), Style::Plain);
        }
        let original = decl.name.clone();
        let name = self.helper(&format!("Long{original}"), |this, name| {
            let once = this.spell(&this.world.body(ty), Style::Plain);
            let mut inner = once.clone();
            replace_name(&mut inner, &original, &Type::apply(name, Vec::new()));
            let mut body = once;
            replace_name(&mut body, &original, &inner);
            this.emit(StatementKind::Alias {
                name: name.into(),
                params: vec![],
                body: body.into(),
            });
        });
        Type::apply(name, Vec::new())
    }

    fn through_alias(&mut self, ty: &Ty, style: Style) -> Option<Type> {
        let is_worth_it = matches!(ty.con, Con::Function | Con::Record(_) | Con::Union(_));
        // An alias would have to repeat the bounds of a declared type's parameters.
        let applies_decl = ty.any(&|part| matches!(part.con, Con::Named(_)) && part.has_vars());
        if !is_worth_it || applies_decl || ty.size() < 3 || !self.wants(Feature::Alias, 50) {
            return None;
        }
        let matching = |alias: &Alias| {
            let mut subst = Vec::new();
            let is_match = alias.body.matches(ty, &alias.params, &mut subst);
            is_match.then(|| (alias.name.clone(), subst.into_iter().map(|pair| pair.1).collect()))
        };
        let (name, args): (Name, Vec<Ty>) = match self.aliases.iter().find_map(matching) {
            Some(found) => found,
            None if self.lines() > self.settings.lines => return None,
            None => (self.declare_alias(ty), ty.vars().into_iter().map(Ty::from).collect()),
        };
        Some(Type::apply(name, args.iter().map(|arg| self.render(arg, style)).collect()))
    }

    fn declare_alias(&mut self, ty: &Ty) -> Name {
        self.declare_feature(Feature::Alias);
        self.at_top_level(|this| {
            let fresh = |var| (var, this.fresh_variable(Class::Any, Vec::new()).into());
            let body = ty.substitute(&ty.vars().into_iter().map(fresh).collect::<Vec<_>>());
            let alias = Alias { name: this.names.next_of(ALIASES), params: body.vars(), body };
            let params = alias.params.iter().map(|&var| (&this.world[var].name).into()).collect();
            let (name, body) = (alias.name.clone(), this.spell(&alias.body, Style::Plain).into());
            this.emit(StatementKind::Alias { name: (&name).into(), params, body });
            this.aliases.push(alias);
            name
        })
    }

    /// Writes out the outermost constructor.
    fn spell(&mut self, ty: &Ty, style: Style) -> Type {
        let mut args: Vec<Type> = ty.args.iter().map(|arg| self.render(arg, style)).collect();
        match &ty.con {
            Con::Number(number) => Type::apply(number.name(), args),
            Con::Bool => Type::apply("Bool", args),
            Con::Str => Type::apply("Str", args),
            Con::List => Type::apply("List", args),
            Con::Box => Type::apply("Box", args),
            Con::Dict => Type::apply("Dict", args),
            Con::Set => Type::apply("Set", args),
            Con::Named(id) => Type::apply(&self.world[*id].name, args),
            Con::Between(..) => args.remove(0),
            Con::Var(var) => {
                let variable = Type::variable(self.world[*var].name.clone());
                match self.world[*var].class {
                    Class::Any => variable,
                    Class::Num => Type::apply("Num", vec![variable]),
                    Class::Int => Type::apply("Int", vec![variable]),
                }
            }
            Con::Function => {
                let result = args.pop().expect("a function has a result");
                Type::function(args, result)
            }
            Con::Tuple => TypeKind::Tuple(args, None).into(),
            Con::Record(labels) => {
                let field =
                    |(&name, ty): (&&str, _)| FieldType { name: name.into(), optional: false, ty };
                TypeKind::Record(labels.iter().zip(args).map(field).collect(), None).into()
            }
            Con::Union(_) if ty.as_result().is_some() => {
                args.reverse();
                Type::apply("Result", args)
            }
            Con::Union(tags) => {
                let tag =
                    |&(name, arity): &(&str, usize)| (name.into(), args.drain(..arity).collect());
                TypeKind::Union(tags.iter().map(tag).collect(), None).into()
            }
        }
    }
}

fn replace_name(ty: &mut Type, name: &str, replacement: &Type) {
    if matches!(&ty.kind, TypeKind::Apply(path, _) if path.name == name) {
        *ty = replacement.clone();
    } else {
        ty.children_mut().into_iter().for_each(|part| replace_name(part, name, replacement));
    }
}
