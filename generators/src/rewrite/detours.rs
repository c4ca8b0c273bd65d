//! Rewrites of one expression, which reaches its place by a detour.

use rocsmith_syntax::ast::{
    BinaryOp, Expr, ExprKind, Module, Pattern, Statement, StatementKind, TypeKind,
};
use rocsmith_syntax::{Generalization, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fresh, Rewrite};
use crate::choices::Choices;
use crate::tree::{definition, exprs, generalizes, patterns, plain_name};

/// An expression that may be replaced by any other with the same type and value.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// The index of the top-level statement that it is in.
    pub(super) statement: usize,
    /// If it is called, with how many arguments.
    called_with: Option<usize>,
    /// It is the body of a definition, or is wrapped there, so a lambda would be generalized.
    pub(super) is_body: bool,
}

/// Offers each site to `visit`, always in the same order, until that returns true.
pub(super) fn visit_sites(module: &mut Module, mut visit: impl FnMut(&mut Expr, Site) -> bool) {
    for (index, statement) in module.statements.iter_mut().enumerate() {
        let plain = Site { statement: index, called_with: None, is_body: false };
        let mut pending = Vec::from_iter(statement_site(statement, plain));
        while let Some((expr, site)) = pending.pop() {
            let is_fixed = matches!(
                expr.kind,
                ExprKind::Tag(_) | ExprKind::Opaque(_) | ExprKind::Dbg(_) | ExprKind::Return(_)
            ) || (site.is_body && generalizes(expr));
            if !is_fixed && visit(expr, site) {
                return;
            }
            pending.extend(inner_sites(expr, site, plain));
        }
    }
}

fn statement_site(statement: &mut Statement, plain: Site) -> Option<(&mut Expr, Site)> {
    match &mut statement.kind {
        StatementKind::Define { body, .. } => Some((body, Site { is_body: true, ..plain })),
        StatementKind::Expect(expr) | StatementKind::Expr(expr) => Some((expr, plain)),
        _ => None,
    }
}

/// Leaves out the places where Roc allows only some expressions, such as inside a string.
fn inner_sites(expr: &mut Expr, site: Site, plain: Site) -> Vec<(&mut Expr, Site)> {
    use ExprKind::*;
    if !matches!(
        expr.kind,
        Str(_)
            | Lambda(..)
            | Call(..)
            | Pipe { .. }
            | Update(..)
            | Builder(..)
            | When(..)
            | Block(..)
    ) {
        return expr.children_mut().into_iter().map(|part| (part, plain)).collect();
    }
    match &mut expr.kind {
        Lambda(_, body) => vec![(body, plain)],
        Call(callee, args) => {
            let is_body = site.is_body && matches!(callee.kind, Opaque(_));
            let callee = (&mut **callee, Site { called_with: Some(args.len()), ..plain });
            args.iter_mut().map(|arg| (arg, Site { is_body, ..plain })).chain([callee]).collect()
        }
        Pipe { value, args, .. } => {
            args.iter_mut().chain([&mut **value]).map(|arg| (arg, plain)).collect()
        }
        Update(_, fields) | Builder(_, fields) => {
            fields.iter_mut().map(|field| (&mut field.1, plain)).collect()
        }
        When(_, branches) => branches.iter_mut().map(|branch| (&mut branch.body, plain)).collect(),
        Block(statements, result) => {
            let sites =
                statements.iter_mut().filter_map(|statement| statement_site(statement, plain));
            sites.chain([(&mut **result, plain)]).collect()
        }
        _ => Vec::new(),
    }
}

/// Draws a site in proportion to `weight`, and changes it. False if there is none.
pub(super) fn change_one_site(
    module: &mut Module,
    choices: &mut Choices,
    weight: impl Fn(&Expr, Site) -> usize,
    mut change: impl FnMut(&mut Expr, Site),
) -> bool {
    let mut weights = Vec::new();
    visit_sites(module, |expr, site| {
        weights.push(weight(expr, site));
        false
    });
    if weights.iter().all(|&weight| weight == 0) {
        return false;
    }
    let (chosen, mut next) = (choices.weighted(&weights), 0);
    visit_sites(module, |expr, site| {
        next += 1;
        if next > chosen {
            change(expr, site);
        }
        next > chosen
    });
    true
}

/// What is known about names without types.
struct Functions {
    /// For each top-level statement, the names that only one lambda in it is bound to.
    local: Vec<FxHashMap<Name, Option<usize>>>,
    /// Each top-level name, with its arity if it is a lambda or a member.
    global: FxHashMap<Name, Option<usize>>,
    /// The names of definitions that the typed rule may compute at each mention.
    computed: FxHashSet<Name>,
}

fn lambda_arity(expr: &Expr) -> Option<usize> {
    if let ExprKind::Lambda(params, _) = &expr.kind { Some(params.len()) } else { None }
}

impl Functions {
    fn of(module: &Module, rule: Generalization) -> Self {
        let mut global = FxHashMap::default();
        for statement in &module.statements {
            global.extend(
                crate::tree::defined_names(statement).into_iter().map(|name| (name.clone(), None)),
            );
            global.extend(
                definition(statement).map(|(name, _, body)| (name.clone(), lambda_arity(body))),
            );
            if let StatementKind::Ability { members, .. } = &statement.kind {
                for (name, signature) in members {
                    if let TypeKind::Function(params, _) = &signature.ty.kind {
                        global.insert(name.name.clone(), Some(params.len()));
                    }
                }
            }
        }
        let mut computed = FxHashSet::default();
        if rule == Generalization::Typed {
            let definitions = module.all_statements().into_iter().filter_map(definition);
            computed.extend(definitions.filter(|it| !generalizes(it.2)).map(|it| it.0.clone()));
        }
        Self { local: module.statements.iter().map(Self::locals).collect(), global, computed }
    }

    fn locals(statement: &Statement) -> FxHashMap<Name, Option<usize>> {
        let mut bindings = FxHashMap::<&Name, usize>::default();
        for pattern in exprs(statement.children()).into_iter().flat_map(patterns) {
            pattern
                .bound_names()
                .into_iter()
                .for_each(|name| *bindings.entry(name).or_default() += 1);
        }
        let mut locals: FxHashMap<_, _> =
            bindings.keys().map(|&name| (name.clone(), None)).collect();
        for (name, _, body) in
            crate::tree::inner_statements(statement.children()).into_iter().filter_map(definition)
        {
            locals.insert(name.clone(), lambda_arity(body).filter(|_| bindings[name] == 1));
        }
        locals
    }

    /// The arity of `expr`, if it is sure to be a function.
    fn arity(&self, expr: &Expr, site: Site) -> Option<usize> {
        let by_name = |name| *self.local[site.statement].get(name).or(self.global.get(name))?;
        site.called_with.or(lambda_arity(expr)).or_else(|| by_name(plain_name(expr)?))
    }

    /// Whether it makes no difference when `expr` is evaluated. A top-level value may log or crash.
    fn is_inert(&self, expr: &Expr, site: Site) -> bool {
        lambda_arity(expr).is_some()
            || plain_name(expr).is_some_and(|name| {
                self.local[site.statement].contains_key(name) && !self.computed.contains(name)
                    || matches!(self.global.get(name), Some(Some(_)))
            })
    }
}

pub(super) fn add_detour(
    rewrite: Rewrite,
    rule: Generalization,
    module: &mut Module,
    choices: &mut Choices,
    fresh: &mut Fresh,
) -> bool {
    let functions = Functions::of(module, rule);
    let needs_function =
        !matches!(rewrite, Rewrite::NameValue | Rewrite::ThroughIdentity | Rewrite::ThroughRecord);
    let weight = |expr: &Expr, site: Site| match (rewrite, functions.arity(expr, site)) {
        // An implementation is generalized whatever its body is, and a recursive value is delicate.
        _ if site.is_body && !matches!(expr.kind, ExprKind::Call(..)) => 0,
        (Rewrite::EtaExpand, _) if site.is_body || !functions.is_inert(expr, site) => 0,
        (_, None) if needs_function => 0,
        (_, Some(_)) if site.called_with.is_none() => 12,
        (_, Some(_)) if plain_name(expr).is_some() => 4,
        _ => usize::from(matches!(expr.kind, ExprKind::Var(_) | ExprKind::Call(..))),
    };
    let mut helpers = Vec::new();
    let is_done = change_one_site(module, choices, weight, |expr, site| {
        let arity = functions.arity(expr, site).unwrap_or(0);
        let value = expr.take();
        *expr = match rewrite {
            Rewrite::EtaExpand => fresh.forwarder(value, arity),
            Rewrite::NameValue => {
                let name = fresh.name("named");
                Expr::block(vec![Statement::define(name.clone(), None, value)], Expr::var(&name))
            }
            Rewrite::ThroughIdentity => {
                let (name, param) = (fresh.name("identity"), fresh.name("arg"));
                let identity = Expr::lambda(vec![Pattern::var(param.clone())], Expr::var(&param));
                helpers.push(Statement::define(name.clone(), None, identity));
                Expr::call(Expr::var(&name), vec![value])
            }
            Rewrite::ThroughRecord => {
                let record = ExprKind::Record(vec![("routed".into(), value)]).into();
                ExprKind::Field(Box::new(record), "routed".into()).into()
            }
            Rewrite::UncalledFunction => {
                // A parameter is not generalized, so the other function lands in its set.
                let (name, uncalled) = (fresh.name("arg"), fresh.name("uncalled"));
                let both = vec![Expr::var(&name), fresh.forwarder(Expr::var(&name), arity)];
                let meeting = Expr::lambda(vec![Pattern::wildcard()], ExprKind::List(both).into());
                let statements = vec![Statement::define(uncalled, None, meeting)];
                let body = Expr::block(statements, Expr::var(&name));
                Expr::call(Expr::lambda(vec![Pattern::var(name)], body), vec![value])
            }
            Rewrite::UnreachedPartner => {
                let name = fresh.name("identity");
                helpers.extend(identity_with_partner(&name, arity, fresh));
                Expr::call(Expr::var(&name), vec![value])
            }
            _ => {
                let crash = ExprKind::Crash(Box::new(Expr::string("never taken"))).into();
                let holds = Expr::binary(BinaryOp::Less, Expr::integer(1), Expr::integer(2));
                Expr::if_else(holds, value, Expr::lambda(vec![Pattern::wildcard(); arity], crash))
            }
        };
    });
    module.statements.extend(helpers);
    is_done
}

/// An identity and its partner. They are one recursive group, so they share their sets.
fn identity_with_partner(name: &Name, arity: usize, fresh: &mut Fresh) -> [Statement; 2] {
    let [partner, uncalled, param] = ["partner", "uncalled", "arg"].map(|word| fresh.name(word));
    let function = |name: &Name, body| {
        Statement::define(name.clone(), None, Expr::lambda(vec![Pattern::var(param.clone())], body))
    };
    let mention = Expr::call(Expr::var(&partner), vec![Expr::var(&param)]);
    let mention = Expr::lambda(vec![Pattern::wildcard()], mention);
    let identity = Expr::block(vec![Statement::define(uncalled, None, mention)], Expr::var(&param));
    let call_back = Expr::call(Expr::var(name), vec![fresh.forwarder(Expr::var(&param), arity)]);
    [function(name, identity), function(&partner, call_back)]
}
