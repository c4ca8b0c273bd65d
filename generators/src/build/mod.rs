//! The builder: from a goal type to an expression, inventing on the way whatever it needs.
//!
//! Generation is top down, as in "Testing an Optimising Compiler by Generating Random Lambda Terms"
//! by Pałka, Claessen, Russo and Hughes. A function, a type, an ability or an implementation is
//! invented at its first use, so nothing is declared in vain.
//!
//! Three rules hold throughout.
//! - **Programs end.** Only finished definitions and implementations can be used, so without its
//!   recursive functions a program is one of System F. Those count down or fold finite data.
//! - **No variable is shy**, whichever annotations are left out: see [`Context`].
//! - **Values flow.** A variable is *owed* until it is used, and what a scope still owes when it
//!   closes is mixed into its result.

mod abilities;
mod annotate;
mod branches;
mod closures;
mod computed;
mod declare;
mod derived;
mod entry;
mod exercise;
mod flaws;
mod formats;
mod functions;
mod library;
mod numbers;
mod observe;
mod patterns;
mod recursion;
mod rows;
mod scope;
mod sizes;
mod statements;
mod table;
mod types;
mod uses;
mod values;
mod widening;

use std::rc::Rc;

pub(crate) use entry::build;
pub use flaws::Flaw;
use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{Expr, ExprKind, NumberType, Statement};
use scope::Scope;

use crate::choices::Choices;
use crate::config::Settings;
use crate::feature::{Feature, FeatureSet};
use crate::model::{DeclId, Head, Ty, World};
use crate::names::Names;
use crate::table::{Context, Sites};

#[derive(Clone)]
struct Goal {
    ty: Ty,
    context: Context,
    /// About how many constructs to spend.
    budget: usize,
}

impl Goal {
    fn known(ty: &Ty, budget: usize) -> Self {
        Self { ty: ty.clone(), context: Context::Known, budget }
    }

    fn unknown(ty: &Ty, budget: usize) -> Self {
        Self { ty: ty.clone(), context: Context::Unknown, budget }
    }

    /// A goal for a part of the value, which is known if the whole is.
    fn part(&self, ty: &Ty, budget: usize) -> Self {
        if self.is_known() { Self::known(ty, budget) } else { Self::unknown(ty, budget) }
    }

    fn with_budget(&self, budget: usize) -> Self {
        Self { budget, ..self.clone() }
    }

    fn is_known(&self) -> bool {
        self.context == Context::Known
    }
}

struct Builder<'c, 'd> {
    choices: &'c mut Choices<'d>,
    settings: Settings,
    world: World,
    /// The finished top-level statements.
    statements: Vec<Statement>,
    globals: Vec<Rc<Head>>,
    /// Definitions that are written once, on demand.
    helpers: Vec<Name>,
    folds: Vec<(Ty, Rc<Head>)>,
    /// The families of recursive types whose folds are under way.
    folding: Vec<DeclId>,
    aliases: Vec<annotate::Alias>,
    idle: Vec<exercise::Idle>,
    /// Types that came up before. Using them again is what makes values meet.
    seen_types: Vec<Ty>,
    /// The integer type that most numbers of this program have.
    favourite: NumberType,
    /// Whether both halves of a 128-bit integer are observed, not only the one that a digest holds.
    is_exact: bool,
    /// Whose turn it is among the types that have an ability.
    turn: usize,
    names: Names,
    scope: Scope,
    /// How many top-level definitions are under way.
    nesting: usize,
    /// The lines so far that statements and branches are sure to take.
    lines: usize,
    /// The expressions so far, which take more lines when they are too long for one.
    parts: usize,
    sites: Sites,
    /// The flaw that a mutant is still to get.
    flaw: Option<Flaw>,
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
        self.lines + self.parts / 6
    }

    /// Whether there is room to invent something at the top level.
    fn has_room(&self) -> bool {
        self.lines() < self.settings.lines && self.nesting < 4 && !self.choices.is_exhausted()
    }

    fn mark(&mut self, features: impl Into<FeatureSet>, mut expr: Expr) -> Expr {
        // A block may yet be merged into another, but its result stays.
        let site = if let ExprKind::Block(_, result) = &mut expr.kind { result } else { &mut expr };
        self.sites.mark(&mut site.at, features.into());
        expr
    }

    fn declare_feature(&mut self, feature: Feature) {
        self.sites.declared = self.sites.declared.with(feature);
    }
}

/// A call of a named function.
fn call<const N: usize>(function: &str, args: [Expr; N]) -> Expr {
    Expr::call(Expr::var(function), args.into())
}
