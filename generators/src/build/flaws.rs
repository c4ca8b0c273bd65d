//! Flaws: the one thing that makes a mutant ill typed.
//!
//! A flaw goes into a block of a program that is being generated, at any depth or at the top level.
//! The type variable that it turns on is hidden under random layers of data and functions. Nothing
//! else depends on it, so a checker that misses it accepts the program.

use rocsmith_syntax::ast::{
    self, Annotation, BinaryOp, Branch, Expr, ExprKind, NumberType, Pattern, PatternKind,
    Statement, StatementKind, Type,
};
use rocsmith_syntax::{Diagnostic, Name, parse};

use super::{Builder, Goal, call};
use crate::choices::Choices;
use crate::model::{AbilityId, Bound, Class, Con, Ty, Typing};
use crate::tree::defined_names;

macro_rules! flaws {
    ($($variant:ident $name:literal $weight:literal $codes:tt $description:literal)*) => {
        /// Why a mutant must be refused.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Flaw {
            $(#[doc = $description] $variant,)*
        }

        impl Flaw {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        const TABLE: &[(&str, usize, &[&str], &str)] = &[$(($name, $weight, &$codes, $description)),*];
    };
}

flaws! {
    WeakAtTwoTypes "weak-at-two-types" 4 ["type-mismatch"] "A weak value is used at two types."
    EnvironmentVariable "environment-variable" 4 ["type-mismatch"]
        "A local function is used at two types in a variable of its environment."
    PartnerAtTwoTypes "partner-at-two-types" 1 ["type-mismatch"]
        "Of two functions that call each other, one uses the other at two types."
    DroppedBound "dropped-bound" 2 ["missing-ability"] "An annotation lacks a bound that its body needs."
    UnmetBound "unmet-bound" 3 ["missing-ability"] "A function is used at a type that lacks its ability."
    MissingImplementation "missing-implementation" 1 ["missing-implementation"]
        "An opaque type claims an ability and leaves out a member."
    NarrowImplementation "narrow-implementation" 1 ["bad-implementation"]
        "An implementation is less general than its member."
    ShyVariable "shy-variable" 3 ["shy-ability"] "Nothing fixes an able variable."
    InfiniteType "infinite-type" 3 ["infinite-type"] "A type contains itself outside any union."
    WeakAnnotation "weak-annotation" 1 ["weak-annotation"] "An annotation claims polymorphism for a weak value."
    EscapingVariable "escaping-variable" 1 ["escaping-variable"]
        "A variable of an annotation is unified with one of the environment."
    FunctionEquality "function-equality" 1 ["missing-ability"] "Values that hold functions are compared."
    MissingBranch "missing-branch" 1 ["non-exhaustive"] "A `when` leaves out a case."
    LiteralRange "literal-range" 1 ["literal-range"] "A literal does not fit its type."
    ExposedWeak "exposed-weak" 1 ["exposed-weak"] "The module exposes a value whose type nothing fixes."
    AbsentField "absent-field" 1 ["type-mismatch"] "A field is left out of an opaque type, where none is optional."
}

/// The value that a program with [`Flaw::ExposedWeak`] exposes.
pub(super) const LEAKED: &str = "leaked";
// Only the statements that make up a flaw have these names, so a mutant's text shows its place.
const FLAWED: &str = "flawed";
const PARTNER: &str = "partner";
const CULPRIT: &str = "Culprit";

impl Flaw {
    pub fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|flaw| flaw.name() == name)
    }

    /// Whether an error in a mutant is for this flaw: it has one of its codes, and is at its place.
    pub fn explains(self, error: &Diagnostic) -> bool {
        let Some(label) = error.labels.first() else { return false };
        let Ok(module) = parse(&label.source) else { return false };
        let mut around = module.all_statements();
        around.retain(|it| it.at.0.start <= label.span.start && label.span.end <= it.at.0.end);
        let is_flawed = |name: &Name| {
            [FLAWED, PARTNER, CULPRIT, LEAKED].contains(&name.trim_end_matches(char::is_numeric))
        };
        self.codes().contains(&error.code)
            && around.iter().flat_map(|it| defined_names(it)).any(is_flawed)
    }

    /// The diagnostic codes that a checker may refuse it with.
    pub fn codes(self) -> &'static [&'static str] {
        TABLE[self as usize].2
    }

    pub fn description(self) -> &'static str {
        TABLE[self as usize].3
    }

    pub(crate) fn draw(choices: &mut Choices) -> Self {
        Self::ALL[choices.weighted(&TABLE.iter().map(|row| row.1).collect::<Vec<_>>())]
    }
}

/// A way to put a value inside another.
#[derive(Clone, Copy)]
enum Layer {
    List,
    Record,
    Tuple,
    Box,
    Thunk,
}

fn wrap_value(layers: &[Layer], value: Expr) -> Expr {
    layers.iter().fold(value, |inner, layer| match layer {
        Layer::List => ExprKind::List(vec![inner]).into(),
        Layer::Record => ExprKind::Record(vec![("body".into(), inner)]).into(),
        Layer::Tuple => ExprKind::Tuple(vec![Expr::unit(), inner]).into(),
        Layer::Box => call("Box.box", [inner]),
        Layer::Thunk => Expr::lambda(vec![PatternKind::Record(Vec::new()).into()], inner),
    })
}

fn wrap_type(layers: &[Layer], ty: Ty) -> Ty {
    layers.iter().fold(ty, |inner, layer| match layer {
        Layer::List => Ty::list(inner),
        Layer::Record => Ty::record(vec![("body", inner)]),
        Layer::Tuple => Ty::new(Con::Tuple, [Ty::unit(), inner]),
        Layer::Box => Ty::new(Con::Box, [inner]),
        Layer::Thunk => Ty::function([Ty::unit()], inner),
    })
}

fn lambda(params: &[&Name], body: Expr) -> Expr {
    Expr::lambda(params.iter().map(|&name| Pattern::var(name.clone())).collect(), body)
}

fn list<const N: usize>(items: [Expr; N]) -> Expr {
    ExprKind::List(items.into()).into()
}

impl Builder<'_, '_> {
    pub(super) fn plant_flaw_at_times(&mut self) {
        if self.flaw.is_some() && self.scope.leaf_depth == 0 && self.choices.chance(15) {
            self.plant_flaw();
        }
    }

    pub(super) fn plant_flaw(&mut self) {
        let Some(flaw) = self.flaw.take() else { return };
        if self.choices.chance(30) {
            self.at_top_level(|this| this.write_flaw(flaw))
        } else {
            self.write_flaw(flaw)
        }
    }

    fn write_flaw(&mut self, flaw: Flaw) {
        match flaw {
            Flaw::WeakAtTwoTypes | Flaw::WeakAnnotation => self.weak_value(flaw),
            Flaw::EnvironmentVariable | Flaw::EscapingVariable => self.tied_to_environment(flaw),
            Flaw::DroppedBound | Flaw::UnmetBound | Flaw::ShyVariable => self.misused_bound(flaw),
            Flaw::MissingImplementation | Flaw::NarrowImplementation => {
                self.at_top_level(|this| this.bad_claim(flaw))
            }
            Flaw::InfiniteType => {
                let (name, layers) = (self.names.fresh("itself"), self.layers(1));
                let wrapped = wrap_value(&layers, Expr::var(&name));
                let body = if self.choices.chance(25) {
                    call(&name, [wrapped])
                } else {
                    list([Expr::var(&name), wrapped])
                };
                self.flawed(None, lambda(&[&name], body));
            }
            Flaw::FunctionEquality => {
                let layers = [vec![Layer::Thunk], self.layers(0)].concat();
                let sides = [1, 2].map(|number| wrap_value(&layers, Expr::integer(number)));
                let [left, right] = sides;
                self.flawed(None, Expr::binary(BinaryOp::Eq, left, right));
            }
            Flaw::PartnerAtTwoTypes => self.partner_at_two_types(),
            Flaw::MissingBranch => self.missing_branch(),
            Flaw::ExposedWeak => self.at_top_level(|this| this.weak_value(flaw)),
            Flaw::AbsentField => self.absent_field(),
            Flaw::LiteralRange => {
                let number = self.choices.pick(&[
                    NumberType::U8,
                    NumberType::I8,
                    NumberType::U16,
                    NumberType::I32,
                ]);
                let (layers, beyond) = (
                    self.layers(0),
                    1 << (number.bits() - u32::from(number.name().starts_with('I'))),
                );
                let annotation = self.plain_annotation(&wrap_type(&layers, number.into()), &[]);
                self.flawed(Some(annotation), wrap_value(&layers, Expr::integer(beyond)));
            }
        }
    }

    fn layers(&mut self, least: usize) -> Vec<Layer> {
        use Layer::*;
        (0..self.choices.between(least, 2))
            .map(|_| self.choices.pick(&[List, Record, Tuple, Box, Thunk]))
            .collect()
    }

    fn flawed(&mut self, annotation: Option<Annotation>, body: Expr) -> Name {
        let name = self.names.fresh(FLAWED);
        self.define(&name, annotation, body);
        name
    }

    fn clashing_types(&mut self) -> [Ty; 2] {
        let mut types = [NumberType::U8, NumberType::I64, NumberType::U32].map(Ty::from);
        self.choices.shuffle(&mut types);
        let [first, second, _] = types;
        [first, second]
    }

    fn weak_value(&mut self, flaw: Flaw) {
        let (shape, param) = (
            self.choices.below(if flaw == Flaw::WeakAtTwoTypes { 4 } else { 3 }),
            self.names.fresh("given"),
        );
        let value = match shape {
            0 => list([]),
            1 => Expr::if_else(
                Expr::bool(true),
                lambda(&[&param], Expr::var(&param)),
                lambda(&[&param], Expr::var(&param)),
            ),
            2 => Expr::var("List.reverse"),
            _ => Expr::binary(BinaryOp::Add, Expr::integer(1), Expr::integer(2)),
        };
        let mut layers = self.layers(0);
        // A lambda on the outside would be generalized, and under the typed rule any function.
        let is_function = layers.is_empty() && matches!(shape, 1 | 2);
        if matches!(layers.last(), Some(Layer::Thunk))
            || is_function && self.settings.generalizes_values
        {
            layers.push(Layer::Record);
        }
        if flaw == Flaw::ExposedWeak {
            return self.define(&LEAKED.into(), None, wrap_value(&layers, value));
        }
        let type_at = |ty: Ty| {
            let inner = match shape {
                0 => Ty::list(ty),
                1 => Ty::function([ty.clone()], ty),
                2 => Ty::function([Ty::list(ty.clone())], Ty::list(ty)),
                _ => ty,
            };
            wrap_type(&layers, inner)
        };
        let annotation = (flaw == Flaw::WeakAnnotation).then(|| {
            let var = self.world.add_variable("any".into(), Class::Any, Vec::new());
            self.plain_annotation(&type_at(var.into()), &[var])
        });
        let name = self.flawed(annotation, wrap_value(&layers, value));
        if flaw == Flaw::WeakAtTwoTypes {
            for ty in self.clashing_types() {
                let annotation = self.plain_annotation(&type_at(ty), &[]);
                self.flawed(Some(annotation), Expr::var(&name));
            }
        }
    }

    /// `|outer| (inner = |own| ...)`, where the type of `own` is tied to that of `outer`.
    fn tied_to_environment(&mut self, flaw: Flaw) {
        let [outer, inner, own] = ["outer", "tied", "own"].map(|word| self.names.fresh(word));
        let layers = self.layers(0);
        let wrapped = wrap_value(&layers, Expr::var(&own));
        let mut body = match self.choices.below(3) {
            0 => call(&outer, [wrapped]),
            1 => list([Expr::var(&outer), wrapped]),
            _ => list([wrapped, Expr::var(&outer)]),
        };
        if self.choices.chance(30) {
            let deeper = self.names.fresh("deeper");
            body = Expr::block(
                vec![Statement::define(deeper.clone(), None, wrap_value(&[Layer::Thunk], body))],
                call(&deeper, [Expr::unit()]),
            );
        }
        let annotation = (flaw == Flaw::EscapingVariable).then(|| {
            Type::function(vec![Type::variable("any")], ast::TypeKind::Infer.into()).into()
        });
        let result = match flaw {
            Flaw::EscapingVariable => Expr::var(&inner),
            _ => ExprKind::Tuple(vec![
                call(&inner, [self.string()]),
                call(&inner, [Expr::bool(true)]),
            ])
            .into(),
        };
        let mut function = lambda(&[&own], body);
        if self.wants_computed() {
            function = Expr::call(wrap_value(&[Layer::Thunk], function), vec![Expr::unit()]);
        }
        let block = Expr::block(vec![Statement::define(inner, annotation, function)], result);
        self.flawed(None, lambda(&[&outer], block));
    }

    fn partner_at_two_types(&mut self) {
        let [user, partner, param] = [FLAWED, PARTNER, "given"].map(|it| self.names.fresh(it));
        let layers = self.layers(0);
        let arguments = [self.string(), Expr::bool(true)];
        let uses = list(arguments.map(|it| call(&partner, [wrap_value(&layers, it)])));
        self.define(&user, None, lambda(&[&param], call("List.len", [uses])));
        self.define(&partner, None, lambda(&[&param], call(&user, [Expr::unit()])));
    }

    /// An ability whose one member is `a, other -> U8`, with no type that has it.
    fn lone_ability(&mut self, other: Type) -> (Name, Name) {
        let (ability, member) = (self.names.fresh("Flawed"), self.names.fresh("judge"));
        let ty = Type::function(vec![Type::variable("a"), other], Type::apply("U8", Vec::new()));
        let bounds = vec![ast::Bound { variable: "a".into(), abilities: vec![(&ability).into()] }];
        let members = vec![((&member).into(), Annotation { ty, bounds })];
        self.at_top_level(|this| {
            this.emit(StatementKind::Ability { name: (&ability).into(), members })
        });
        (ability, member)
    }

    /// A top-level function of one parameter, which must have an invented ability.
    fn able_function(&mut self) -> Name {
        let name = self.names.fresh("needs_ability");
        let ability: Option<AbilityId> = self.old_ability();
        self.at_top_level(|this| {
            let var =
                this.fresh_variable(Class::Any, ability.map(Bound::Invented).into_iter().collect());
            let function = this.function_as_is(&Ty::unit(), |this, _| {
                let param = this.local_name(&var.into());
                this.bind(&param, &var.into());
                let used = match this.find_observer(&var.into()) {
                    Some(mut found) => {
                        found.given = Some((var.into(), Expr::var(&param)));
                        let ty = found.end();
                        let value = this.follow(found, &Goal::known(&ty, 0));
                        this.pin(&ty, value)
                    }
                    None => {
                        this.world[var].bounds.clear();
                        call(&this.lone_ability(Type::unit()).1, [Expr::var(&param), Expr::unit()])
                    }
                };
                this.renamed(&Ty::unit(), used);
                (vec![Pattern::var(param)], Expr::unit())
            });
            this.define_function(
                &name,
                &Ty::function([var.into()], Ty::unit()),
                &[var],
                Typing::Inferred,
                function,
            );
        });
        name
    }

    fn misused_bound(&mut self, flaw: Flaw) {
        let mut function = self.able_function();
        // The bound reaches the parameter through the unification of two variables.
        for _ in 0..self.choices.below(3) {
            let [param, twin] = ["given", "twin"].map(|word| self.names.fresh(word));
            let mut pair = [&param, &twin].map(Expr::var);
            self.choices.shuffle(&mut pair);
            let both =
                ExprKind::Tuple(vec![call(&function, [Expr::var(&twin)]), list(pair)]).into();
            let body = Expr::call(
                lambda(&[&twin], ExprKind::Element(Box::new(both), 0).into()),
                vec![Expr::var(&param)],
            );
            function = self.flawed(None, lambda(&[&param], body));
        }
        let layers = self.layers(0);
        match flaw {
            Flaw::DroppedBound => {
                let param = self.names.fresh("given");
                let annotation = Type::function(vec![Type::variable("any")], Type::unit()).into();
                self.flawed(
                    Some(annotation),
                    lambda(&[&param], call(&function, [Expr::var(&param)])),
                )
            }
            Flaw::UnmetBound => {
                let argument = wrap_value(&layers, self.string());
                self.flawed(None, call(&function, [argument]))
            }
            _ => self.flawed(
                None,
                wrap_value(&layers, call("List.map", [list([]), Expr::var(&function)])),
            ),
        };
    }

    fn bad_claim(&mut self, flaw: Flaw) {
        let (ability, member) = self.lone_ability(Type::variable("b"));
        if flaw == Flaw::MissingImplementation
            && let Some(StatementKind::Ability { members, .. }) =
                self.statements.last_mut().map(|last| &mut last.kind)
        {
            members.push(("left_out".into(), members[0].1.clone()));
        }
        let (opaque, param, layers) =
            (self.names.fresh(CULPRIT), self.names.fresh("given"), self.layers(0));
        let other = if flaw == Flaw::MissingImplementation {
            Expr::var(&param)
        } else {
            wrap_value(&layers, self.string())
        };
        let receiver = PatternKind::Opaque(opaque.clone(), Box::new(Pattern::wildcard())).into();
        let body = call("Num.to_u8", [call("List.len", [list([Expr::var(&param), other])])]);
        let name = self.flawed(None, Expr::lambda(vec![receiver, Pattern::var(param)], body));
        let claims = vec![ast::Claim {
            ability: ability.into(),
            implementations: Some(vec![(member.into(), name.into())]),
        }];
        self.emit(StatementKind::Opaque {
            name: opaque.into(),
            params: Vec::new(),
            body: Type::unit().into(),
            claims,
        });
    }

    fn absent_field(&mut self) {
        let (opaque, ty) = (self.names.fresh(CULPRIT), Type::apply("U8", Vec::new()));
        let field = ast::FieldType { name: "body".into(), optional: true, ty };
        let body = Type::from(ast::TypeKind::Record(vec![field], None)).into();
        let (name, params, claims) = ((&opaque).into(), Vec::new(), Vec::new());
        self.at_top_level(|this| this.emit(StatementKind::Opaque { name, params, body, claims }));
        let wrapped = Expr::call(ExprKind::Opaque(opaque).into(), vec![Expr::unit()]);
        let layers = self.layers(0);
        self.flawed(None, wrap_value(&layers, wrapped));
    }

    /// A `when` on a pair of tags, in which one of the four cases is missing or has a guard.
    fn missing_branch(&mut self) {
        let (param, missing, is_guarded) =
            (self.names.fresh("given"), self.choices.below(4), self.choices.chance(40));
        let branches = if self.choices.chance(50) {
            pairs_but_one(missing, is_guarded)
        } else {
            lists_but_mixed(missing % 2)
        };
        self.flawed(
            None,
            lambda(&[&param], ExprKind::When(Box::new(Expr::var(&param)), branches).into()),
        );
    }
}

fn bit_tag(bit: usize) -> Pattern {
    PatternKind::Tag(["Low", "High"][bit].into(), Vec::new()).into()
}

/// A branch for each pair of tags. The `missing` one is left out, or only guarded.
fn pairs_but_one(missing: usize, is_guarded: bool) -> Vec<Branch> {
    let branch = |case: usize| Branch {
        patterns: vec![PatternKind::Tuple(vec![bit_tag(case / 2), bit_tag(case % 2)]).into()],
        guard: (case == missing).then(|| Expr::bool(true)),
        body: Expr::integer(case as i128),
    };
    (0..4).filter(|&case| is_guarded || case != missing).map(branch).collect()
}

/// Covers every list of up to one element, but not every longer one with both tags.
fn lists_but_mixed(first: usize) -> Vec<Branch> {
    let rest = || PatternKind::Rest(None).into();
    let branch = |parts| Branch {
        patterns: vec![PatternKind::List(parts).into()],
        guard: None,
        body: Expr::integer(0),
    };
    [vec![], vec![bit_tag(first), rest()], vec![rest(), bit_tag(1 - first)]].map(branch).into()
}
