//! A whole program: `compute` gets one result after another until the planned size is reached.
//!
//! Roc evaluates `main = compute(3)` as it compiles. The same call in an `expect` goes through a back end.

use rocsmith_syntax::current::ast::*;

use super::ty::{Con, Ty};
use super::{Builder, Flaw};
use crate::Aim;
use crate::choices::Choices;
use crate::config::{Config, Settings};
use crate::current::quote::{binder, define, lambda, quote_statements};
use crate::current::{Library, layout, modules, names};
use crate::feature::Feature;
use crate::table::Sites;

/// The modules with their file names, the entry first, and the text of each.
pub(in crate::current) type Files = Vec<(String, Module, String)>;

pub(in crate::current) fn build(
    library: &Library,
    config: &Config,
    aim: Aim,
    flaw: Option<Flaw>,
    choices: &mut Choices,
) -> (Files, Sites) {
    let settings = Settings::draw_current(config, aim, choices);
    let favourite = Ty::plain(
        choices.pick(&["U64", "I64", "U64", "I64", "U32", "I32", "U16", "I16", "U8", "I8"]),
    );
    let digest = if settings.wants(Feature::Str, 30, choices) {
        Ty::plain("Str")
    } else {
        favourite.clone()
    };
    let flaw = flaw.map(|flaw| (flaw, choices.below(settings.lines * 2)));
    let keeps_order = settings.allows(Feature::Inspect) || choices.chance(50);
    let mut builder = Builder {
        choices,
        library,
        settings,
        nominals: library.nominals.clone(),
        members: Vec::new(),
        statements: Vec::new(),
        globals: Vec::new(),
        helpers: Vec::new(),
        folds: Vec::new(),
        aliases: Vec::new(),
        late_signatures: Vec::new(),
        seen_types: Vec::new(),
        favourite,
        digest,
        keeps_order,
        names: Default::default(),
        scope: Default::default(),
        nesting: 0,
        lines: 4,
        parts: 0,
        sites: Sites::default(),
        flaw,
        planted: None,
    };
    let entry = builder.entry();
    let mut statements =
        [builder.declarations(""), std::mem::take(&mut builder.statements)].concat();
    if builder.wants(Feature::Pointless, 25) {
        builder.choices.shuffle(&mut statements);
    }
    statements.extend(entry);
    statements.iter_mut().for_each(|it| names::respell_unused(it, builder.choices));
    let mut files = vec![("Main.roc".to_owned(), Module { header: None, statements })];
    for _ in 0..3 {
        if files.len() < 3
            && builder.wants(Feature::Modules, 80)
            && let Some(features) =
                modules::split_off(&mut files, &builder.settings, builder.choices)
        {
            builder.sites.declared = builder.sites.declared.union(features);
        }
    }
    files.iter_mut().for_each(|it| builder.respell_refused(&mut it.1.statements));
    let is_odd = builder.settings.allows(Feature::Layout);
    if is_odd {
        builder.declare_feature(Feature::Layout);
    }
    let written = |(name, module): (String, Module)| {
        let text = rocsmith_syntax::current::print(&module);
        (name, module, if is_odd { layout::varied(&text, builder.choices) } else { text })
    };
    (files.into_iter().map(written).collect(), builder.sites)
}

impl Builder<'_, '_> {
    fn entry(&mut self) -> Vec<Statement> {
        let (opening, ty) = (self.open(), self.favourite.clone());
        self.scope.unseen = Some("seed".into());
        self.bind(&"seed".into(), &ty, false);
        let mut results = vec![self.result()];
        while self.lines() * 10 < self.settings.lines * 7 && !self.choices.is_exhausted() {
            results.push(self.result());
        }
        match self.missing_flaw(&mut results) {
            Some(flaw) => results[0] = self.flawed(flaw, results[0].take()),
            None => results.extend(self.shapes()),
        }
        let value = match results.len() {
            1 => results.remove(0),
            count if self.settings.forbids(Feature::Tuple) => {
                let labels =
                    (1..=count).map(|number| Ident::from(format!("part{number}").as_str()));
                let fields = labels.zip(results.into_iter().map(Some)).collect();
                ExprKind::Record(Record { base: None, fields }).into()
            }
            _ => ExprKind::Tuple(results).into(),
        };
        let body = lambda(vec![binder("seed")], self.close_as_is(opening, Some(value)));
        let annotation = Annotation {
            ty: super::annotate::plain(&Ty::function([ty], Ty::plain("_"))),
            clauses: Vec::new(),
        };
        let argument = self.choices.pick(&[3, 2, 1, 7, 0, 100]);
        let runs = format!("main = compute({argument})\nexpect compute({argument}) == main");
        [vec![define(Some(annotation), binder("compute"), body)], quote_statements(&runs, [])]
            .concat()
    }

    /// Plain data, into which all that it binds has flowed.
    fn result(&mut self) -> Expr {
        let is_plain = |this: &Self, ty: &Ty| {
            let is_data = |part: &Ty| {
                part.is_scalar() || matches!(part.name(), "" | "List") && part.con != Con::Union
            };
            this.is_comparable(ty) && !ty.any(&|part| !is_data(part))
        };
        let ty = if self.choices.chance(25) {
            self.type_where(2, is_plain)
        } else {
            self.digest.clone()
        };
        let budget = (self.settings.lines.saturating_sub(self.lines()) / 3).clamp(3, 12);
        let first = self.scope.locals.len();
        let (value, _) = self.subject(&ty, budget);
        self.settle(first, &ty, value)
    }
}
