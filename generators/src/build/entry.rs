//! A whole program: `main` gets one result after another until the planned size is reached.

use rocsmith_syntax::ast::{Expr, ExprKind, Header, Module, NumberType};
use rocsmith_syntax::{Generalization, Name};

use super::flaws::LEAKED;
use super::{Builder, Flaw, Goal, Sites, library};
use crate::Aim;
use crate::choices::Choices;
use crate::config::{Config, Settings};
use crate::feature::Feature;
use crate::model::{Con, Ty, World};
use crate::modules::Modules;
use crate::names::FIELDS;
use crate::rewrite::move_to_module;
use crate::tidy::blank_unused_patterns;

/// How many results one top-level value gathers, so that no definition grows too long.
const RESULTS_PER_VALUE: usize = 6;

pub(crate) fn build(
    rule: Generalization,
    config: &Config,
    aim: Aim,
    flaw: Option<Flaw>,
    choices: &mut Choices,
) -> (Modules, Sites) {
    use NumberType::*;
    let settings = Settings::draw(rule, config, aim, choices);
    let favourite = choices.pick(&[U64, I64, U64, I64, U32, I32, U16, I16, U8, I8]);
    let world = World { compares_boxes: !settings.is_current, ..library::initial_world() };
    let mut builder = Builder {
        choices,
        settings,
        world,
        statements: Vec::new(),
        globals: Vec::new(),
        helpers: Vec::new(),
        folds: Vec::new(),
        folding: Vec::new(),
        aliases: Vec::new(),
        idle: Vec::new(),
        seen_types: Vec::new(),
        favourite,
        is_exact: false,
        turn: 0,
        names: Default::default(),
        scope: Default::default(),
        nesting: 0,
        lines: 3,
        parts: 0,
        sites: Sites::default(),
        flaw,
    };
    builder.main();
    let leaked = (flaw == Some(Flaw::ExposedWeak)).then_some(LEAKED);
    let mut module = Module {
        header: Header::module(["main"].into_iter().chain(leaked)),
        statements: std::mem::take(&mut builder.statements),
    };
    module.statements.iter_mut().for_each(blank_unused_patterns);
    let mut modules = Modules { files: vec![("Main.roc".into(), module)] };
    if builder.settings.allows(Feature::Modules) {
        for _ in 0..builder.choices.between(1, 2 + builder.settings.lines / 300) {
            if move_to_module(&mut modules, builder.choices) {
                builder.declare_feature(Feature::Modules);
            }
        }
    }
    (modules, builder.sites)
}

impl Builder<'_, '_> {
    fn wants_more(&self) -> bool {
        (self.lines() + 2 * self.idle.len()) * 10 < self.settings.lines * 8
            && !self.choices.is_exhausted()
    }

    fn main(&mut self) {
        // A mutant never runs.
        let (mut stages, has_shapes) = (Vec::new(), self.flaw.is_none());
        loop {
            self.scope = Default::default();
            let open = self.open();
            let mut results = vec![self.result()];
            // The current compiler computes a top-level value as it compiles.
            while self.wants_more()
                && (results.len() < RESULTS_PER_VALUE || self.settings.is_current)
            {
                results.push(self.result());
            }
            results.extend(self.exercise());
            let is_last = !self.wants_more() || self.settings.is_current;
            if is_last {
                self.plant_flaw();
                results.splice(0..0, stages.drain(..));
                results.extend(if has_shapes { self.shapes() } else { Vec::new() });
            }
            let (value, ty) = gather(results, self.settings.forbids(Feature::Tuple));
            let value = self.close_as_is(open, value);
            let name: Name = if is_last { "main".into() } else { self.names.fresh("stage") };
            let annotation = self.plain_annotation(&ty, &[]);
            self.define(&name, Some(annotation), value);
            if is_last {
                return;
            }
            stages.push((Expr::var(&name), ty));
        }
    }

    /// A value that can be printed and compared, into which all that it binds has flowed.
    fn result(&mut self) -> (Expr, Ty) {
        let ty = self.digest_type();
        let budget = (self.settings.lines.saturating_sub(self.lines()) / 6).clamp(2, 16);
        let first = self.scope.locals.len();
        let goal = Goal::known(&ty, budget);
        let value = self.invent_computed_at_times(&goal).unwrap_or_else(|| self.expr(&goal));
        let value = self.settle(first, &ty, value);
        (self.shortened(&ty, value), ty)
    }
}

fn gather(mut results: Vec<(Expr, Ty)>, as_record: bool) -> (Expr, Ty) {
    if results.len() == 1 {
        return results.remove(0);
    }
    if as_record && results.len() > FIELDS.len() {
        let rest = results.split_off(FIELDS.len() - 1);
        results.push(gather(rest, true));
    }
    let (values, types): (Vec<_>, Vec<_>) = results.into_iter().unzip();
    if as_record {
        let labels = &FIELDS[..values.len()];
        let record = ExprKind::Record(labels.iter().map(|&it| it.into()).zip(values).collect());
        return (record.into(), Ty::new(Con::Record(labels.into()), types));
    }
    (ExprKind::Tuple(values).into(), Ty::new(Con::Tuple, types))
}
