//! The builder of today's Roc: from a goal type to an expression, inventing what it needs on the way.
//!
//! It works as alpha4's does, and keeps the same three rules, of which the second is harder here:
//! a number, a tag or a record has a type only once its surroundings give it one. So each goal says
//! whether they do. If not, the expression has to fix its own type, or is *pinned* to an annotated name.

mod annotate;
mod branches;
mod closures;
mod entry;
mod flaws;
mod functions;
mod library;
mod literals;
mod loops;
mod methods;
mod nominals;
mod observe;
mod operators;
mod patterns;
mod pointless;
mod recursion;
mod refused;
mod routes;
mod scope;
mod sizes;
mod statements;
mod table;
pub(super) mod ty;
mod types;
mod unusual;
mod uses;
mod values;
pub(super) mod world;

use std::sync::Arc;

pub(super) use entry::build;
pub use flaws::Flaw;
use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::{Expr, ExprKind, Place, Statement, StatementKind};
use scope::Scope;
use ty::Ty;
use world::{Head, Member, Nominal};

use super::Library;
use crate::choices::Choices;
use crate::config::Settings;
use crate::feature::{Feature, FeatureSet};
use crate::names::Names;
use crate::table::{Context, Sites};

#[derive(Clone)]
struct Goal {
    ty: Ty,
    context: Context,
    /// About how many constructs to spend.
    budget: usize,
    /// Whether nothing else is half evaluated. Only then may it assign the variables around it, as
    /// Roc does not say in which order operands run.
    is_in_sequence: bool,
}

impl Goal {
    fn new(ty: &Ty, context: Context, budget: usize) -> Self {
        Self { ty: ty.clone(), context, budget, is_in_sequence: false }
    }

    fn known(ty: &Ty, budget: usize) -> Self {
        Self::new(ty, Context::Known, budget)
    }

    fn unknown(ty: &Ty, budget: usize) -> Self {
        Self::new(ty, Context::Unknown, budget)
    }

    /// A goal for a part of the value, which is known if the whole is.
    fn part(&self, ty: &Ty, budget: usize) -> Self {
        if self.is_known() { Self::known(ty, budget) } else { Self::unknown(ty, budget) }
    }

    fn with_budget(&self, budget: usize) -> Self {
        Self { budget, ..self.clone() }
    }

    /// The same goal, once another expression has fixed the type.
    fn fixed(&self) -> Self {
        Self { context: Context::Known, ..self.clone() }
    }

    fn in_sequence(self) -> Self {
        Self { is_in_sequence: true, ..self }
    }

    fn as_operand(&self, budget: usize) -> Self {
        Self::new(&self.ty, self.context, budget)
    }

    fn is_known(&self) -> bool {
        self.context == Context::Known
    }
}

struct Builder<'c, 'd> {
    choices: &'c mut Choices<'d>,
    library: &'c Library,
    settings: Settings,
    nominals: Vec<Nominal>,
    members: Vec<Arc<Member>>,
    /// The finished top-level statements, but for those of the nominal types.
    statements: Vec<Statement>,
    globals: Vec<Arc<Head>>,
    /// Definitions that are written once, on demand.
    helpers: Vec<Name>,
    /// The function that observes each recursive type.
    folds: Vec<(Ty, Name)>,
    /// Each with its parameters and what it stands for.
    aliases: Vec<(Name, Vec<Name>, Ty)>,
    /// The one signature of each polymorphic method on receivers whose type is not known yet.
    late_signatures: Vec<(Name, Ty)>,
    /// Types that came up before. Using them again is what makes values meet.
    seen_types: Vec<Ty>,
    /// The integer type that most numbers of this program have.
    favourite: Ty,
    /// What values are boiled down to: the favourite, or `Str`.
    digest: Ty,
    /// Whether the order of a `Dict` or a `Set` stays fixed, so that it may be shown.
    keeps_order: bool,
    names: Names,
    scope: Scope,
    /// How many top-level definitions are under way.
    nesting: usize,
    /// The lines so far that statements and branches are sure to take.
    lines: usize,
    /// The expressions so far.
    parts: usize,
    sites: Sites,
    /// The flaw that a mutant is still to get, and after how many expressions.
    flaw: Option<(Flaw, usize)>,
    /// The flaw and its expression, which a rule may yet have thrown away.
    planted: Option<(Flaw, Expr)>,
}

impl Builder<'_, '_> {
    fn wants(&mut self, feature: Feature, percent: usize) -> bool {
        self.settings.wants(feature, percent, self.choices)
    }

    fn choose<T: Copy>(&mut self, options: &[(Feature, usize, T)]) -> T {
        self.settings.choose(options, self.choices)
    }

    /// An estimate of the lines so far.
    fn lines(&self) -> usize {
        self.lines + self.parts / 5
    }

    /// Whether there is room to invent something at the top level.
    fn has_room(&self) -> bool {
        self.lines() < self.settings.lines && self.nesting < 3 && !self.choices.is_exhausted()
    }

    fn mark(&mut self, features: impl Into<FeatureSet>, mut expr: Expr) -> Expr {
        self.sites.mark(site_of(&mut expr), features.into());
        expr
    }

    fn declare_feature(&mut self, feature: Feature) {
        self.sites.declared = self.sites.declared.with(feature);
    }

    fn shares<const N: usize>(&mut self, budget: usize) -> [usize; N] {
        self.choices.split(budget, N).try_into().expect("there is a share for each part")
    }
}

/// Parentheses are not counted, and a block may yet be merged into another, but its result stays.
fn site_of(expr: &mut Expr) -> &mut Place {
    match &mut expr.kind {
        ExprKind::Parenthesized(inner) => site_of(inner),
        ExprKind::Block(all) => match all.last_mut().map(|last| &mut last.kind) {
            Some(StatementKind::Expr(result)) => site_of(result),
            _ => &mut expr.at,
        },
        _ => &mut expr.at,
    }
}
