//! The builtins, as their signatures give them. Only what a signature cannot say is listed here.

use std::sync::Arc;

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::resolved::{NumberType, Program};
use rocsmith_syntax::{Name, current};

use super::build::ty::Ty;
use super::build::world::{Bound, Callee, Head, Limit, Nominal};
use crate::feature::Feature;

/// The types, besides numbers, whose functions are called and whose values can be built.
const TYPES: [&str; 10] =
    ["Str", "Bool", "List", "Try", "Box", "Iter", "Range", "Dict", "Set", "Str.Utf8Problem"];

/// Their results are open, or they take a promise that a drawn argument would break.
const OPEN: [&str; 18] = [
    "capacity",
    "size_hint",
    "next",
    "custom",
    "range_iter",
    "range_len_if_known",
    "sort_with",
    "to_bits",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "Dec.sqrt",
    "Dec.sqrt_try",
    "to_hash",
    "from_interpolation",
];
/// They crash on some integers or decimals.
const PARTIAL: [&str; 13] = [
    "plus",
    "minus",
    "times",
    "pow",
    "div_by",
    "div_trunc_by",
    "div_ceil_by",
    "div_floor_by",
    "rem_by",
    "mod_by",
    "negate",
    "abs",
    "sqrt",
];
/// A number among their arguments is an amount of work. So it is for all that make a range.
const SIZED: [&str; 5] = ["repeat", "with_capacity", "reserve", "to", "until"];
/// After these the order of a `Dict` or a `Set` is open, and the next show it.
const DISORDERING: [&str; 11] = [
    "remove",
    "keep_if",
    "drop_if",
    "insert_all",
    "keep_shared",
    "remove_all",
    "update",
    "union",
    "intersection",
    "difference",
    "join_map",
];
const ORDERED: [&str; 8] =
    ["to_list", "iter", "iter_rev", "keys", "values", "fold", "fold_until", "inspect"];

/// The functions that generated programs may call.
pub struct Library {
    pub(super) builtins: Vec<Builtin>,
    pub(super) nominals: Vec<Nominal>,
}

pub(super) struct Builtin {
    pub owner: Name,
    pub name: Name,
    pub head: Arc<Head>,
    pub is_open: bool,
    pub may_crash: bool,
    pub disorders: bool,
    pub shows_order: bool,
}

impl Library {
    /// `builtins` is the current dialect's standard library.
    pub fn read(builtins: &Program) -> Self {
        let mut library = Self { builtins: Vec::new(), nominals: Vec::new() };
        let module = builtins.modules.last().and_then(|it| current::parse(&it.source).ok());
        module.iter().for_each(|module| library.add_types(&module.statements, ""));
        library
    }

    pub(super) fn method(&self, owner: &str, name: &str) -> Option<&Builtin> {
        self.builtins.iter().find(|it| it.name == name && it.owner == owner)
    }

    /// Whether no answer may depend on a builtin of this name.
    pub(super) fn is_open(&self, name: &str) -> bool {
        self.builtins.iter().any(|it| it.name == name && it.is_open)
    }

    fn add_types(&mut self, statements: &[Statement], prefix: &str) {
        for statement in statements {
            let StatementKind::Type(declaration) = &statement.kind else { continue };
            let path = format!("{prefix}{}", declaration.name.name);
            let items = declaration.associated.as_deref().unwrap_or_default();
            // The parameters of a family of methods name the types that have them.
            let member = |param: &Ident| {
                let numbers = NumberType::ALL.map(NumberType::name).into_iter();
                numbers.chain(TYPES).find(|it| it.eq_ignore_ascii_case(&param.name))
            };
            let mut owners = Vec::from_iter(declaration.params.iter().filter_map(member));
            if TYPES.contains(&&*path) {
                owners = vec![&path];
                if declaration.sort == DeclarationSort::Nominal {
                    let params = declaration.params.iter().map(|it| it.name.clone()).collect();
                    let backing = Ty::read(&declaration.body.ty, &mut 0);
                    self.nominals.push(Nominal::builtin(&path, params, backing));
                }
            }
            for owner in owners {
                self.builtins.extend(items.iter().filter_map(|item| builtin(owner, item)));
            }
            self.add_types(items, &format!("{path}."));
        }
    }
}

/// `None` if the signature has a type of which the builder knows nothing.
fn builtin(owner: &str, item: &Statement) -> Option<Builtin> {
    let StatementKind::Define { annotation: Some(annotation), .. } = &item.kind else {
        return None;
    };
    let name = item.defined_names().pop()?.name;
    let (own, mut rests) = (Ty::plain(owner), 0);
    let mut read = |ty| Ty::read(ty, &mut rests).replacing(&Ty::plain("Self"), &own);
    let (ty, mut bounds) = (read(&annotation.ty), Vec::new());
    for Clause { variable, kind } in &annotation.clauses {
        let ClauseKind::Method(method, signature) = kind else { return None };
        let (var, method) = (variable.name.clone(), method.clone());
        bounds.push(Bound { var, method, signature: read(signature) });
    }
    let is_strange = |part: &Ty| {
        part.number().is_none() && !part.name().is_empty() && !TYPES.contains(&part.name())
    };
    let is_bound_apart = |bound: &Bound| {
        ["encode", "decode", "parse"].iter().any(|start| bound.method.starts_with(start))
    };
    if name.starts_with("hidden_") || ty.any(&is_strange) || bounds.iter().any(is_bound_apart) {
        return None;
    }
    let is_among =
        |names: &[&str]| names.iter().any(|&it| name == it || it == format!("{owner}.{name}"));
    let (number, is_table) = (own.number(), matches!(owner, "Dict" | "Set"));
    let makes_range = ty.signature().is_some_and(|(_, result)| result.name() == "Range");
    let is_fraction = number.is_some_and(|it| !it.is_integer());
    Some(Builtin {
        owner: owner.into(),
        is_open: is_among(&OPEN) || is_fraction && name == "pow",
        may_crash: is_among(&PARTIAL) && number.is_some_and(|it| !it.is_float() || name == "sqrt"),
        disorders: is_table && is_among(&DISORDERING),
        shows_order: (is_table || name == "inspect") && is_among(&ORDERED),
        head: Arc::new(Head {
            vars: ty.vars(),
            bounds,
            limit: (is_among(&SIZED) || makes_range).then_some(Limit::Small),
            ..Head::new(Callee::Method(own, name.clone()), ty, Feature::Library)
        }),
        name,
    })
}
