//! What a failure needs, which tells wrong results apart when they have no message.
//!
//! All that is left of a reduced program is needed: the reducer has tried to take each part away.
//! But two reductions of one bug keep different scaffolding, so constructs are taken in families,
//! and ranked by how seldom they stay on as scaffolding.

use std::collections::BTreeSet;

use rocsmith_syntax::ast::*;
use rocsmith_syntax::{Dialect, Name, Sources};

use crate::current;

use crate::names::{self, Names};
use crate::search::Editable;
use crate::tree::{Tree, Walk};
use crate::typed::{self, Label, Validity};

/// From the most telling to the least. Files of known findings store their names.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Construct {
    /// This and the next are of the current dialect.
    Builtin(Name),
    /// A form of syntax, with its rank among those.
    Form(u8, &'static str),
    Guard,
    EarlyReturn,
    CustomEquality,
    Division,
    Shift,
    /// Of a list, a string or a table, which may be done in place.
    Update,
    GeneralizedLiteral,
    SeveralCaptures,
    /// Two lambdas of one type, which may meet in a set.
    SeveralLambdas,
    Recursion,
    LibraryFunction(Name),
    /// This and the rest are in many reduced programs only to make a value visible.
    BuiltinAbility,
    Implementation,
    AnonymousFunction,
    Opaque,
    Match,
    Fraction,
    Equality,
    Comparison,
    Conversion,
    Arithmetic,
}

/// The constructs of a reduced program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Needs(BTreeSet<Construct>);

impl Needs {
    /// None for a program that does not parse.
    pub fn of(program: &Sources) -> Self {
        if program.dialect() == Dialect::Current {
            return Self(current::needs::constructs(program).into_iter().collect());
        }
        let labelled = typed::label(program).map(|(tree, _)| tree);
        let Some(mut tree) = labelled.or_else(|| Tree::parse(program)) else {
            return Self::default();
        };
        let context = Context::of(&mut tree);
        let mut found =
            BTreeSet::from_iter(tree.gather(|expr: &mut Expr| context.constructs(expr)));
        found.extend(tree.top_level().flat_map(implementations));
        Self(found)
    }

    /// In words, unless there is only scaffolding.
    pub fn most_telling(&self) -> Option<String> {
        let words = match self.0.first()? {
            Construct::Guard => "a guard",
            Construct::EarlyReturn => "an early return",
            Construct::CustomEquality => "a custom `is_eq`",
            Construct::Division => "a division",
            Construct::Shift => "a shift",
            Construct::Update => "an update of a collection",
            Construct::GeneralizedLiteral => "a generalized literal",
            Construct::SeveralCaptures => "a closure with several captures",
            Construct::SeveralLambdas => "two lambdas of one type",
            Construct::Recursion => "recursion",
            Construct::Form(_, words) => words,
            Construct::Builtin(name) | Construct::LibraryFunction(name) => {
                return Some(format!("`{name}`"));
            }
            _ => return None,
        };
        Some(words.into())
    }

    /// Those of the telling constructs, or if there is none, that of the first.
    pub fn names(&self) -> Vec<String> {
        let telling = self.0.range(..Construct::BuiltinAbility).count();
        let name = |construct: &Construct| match construct {
            Construct::Builtin(name) | Construct::LibraryFunction(name) => name.to_string(),
            Construct::Form(_, words) => words.replace('`', ""),
            other => <&str>::from(other).to_owned(),
        };
        self.0.iter().take(telling.max(1)).map(name).collect()
    }

    /// [`Self::is_like`] or [`Self::is_within`], for the needs that have these names.
    pub fn fit(&self, names: &[String]) -> bool {
        let own = self.names();
        own.first() == names.first() || !names.is_empty() && names.iter().all(|it| own.contains(it))
    }

    /// Whether the most telling construct of both is the same.
    pub fn is_like(&self, other: &Self) -> bool {
        self.0.first() == other.0.first()
    }

    /// Whether these have a telling construct, and `other` has every such one.
    pub fn is_within(&self, other: &Self) -> bool {
        let mut telling = self.0.range(..Construct::BuiltinAbility).peekable();
        telling.peek().is_some() && telling.all(|construct| other.0.contains(construct))
    }

    /// `program` with the most telling construct replaced wherever it stays well typed, or `None`
    /// if that is nowhere.
    pub fn take_from(&self, program: &Sources) -> Option<Sources> {
        let wanted = self.0.first()?;
        if program.dialect() == Dialect::Current {
            return current::needs::without(program, wanted);
        }
        let (mut tree, types) = typed::label(program)?;
        let (context, original) = (Context::of(&mut tree), tree.clone());
        let sites = tree.gather(|expr: &mut Expr| [context.constructs(expr).contains(wanted)]);
        // From the last, so that the numbers of the others stay as they are.
        for index in (0..sites.len()).rev().filter(|&index| sites[index]) {
            let site = tree.nth::<Expr>(index)?;
            let mut edits = stand_ins(&site, wanted, &types).into_iter().map(|stand_in| {
                let mut edited = tree.clone();
                edited.with_nth(index, |expr| *expr = Expr { at: site.at, ..stand_in });
                edited
            });
            let is_typed =
                |it: &Tree| typed::validity(&it.print(), Validity::Typed) == Validity::Typed;
            if let Some(edited) = edits.find(is_typed) {
                tree = edited;
            }
        }
        (tree != original).then(|| tree.print())
    }
}

/// What keeps the most of the program around `site` comes first.
fn stand_ins(site: &Expr, wanted: &Construct, types: &typed::Types) -> Vec<Expr> {
    if let (Construct::Guard, ExprKind::When(subject, branches)) = (wanted, &site.kind) {
        let unguarded = branches.iter().filter(|branch| branch.guard.is_none()).cloned();
        return vec![ExprKind::When(subject.clone(), unguarded.collect()).into()];
    }
    let Some(label) = Label::at(site.at) else { return Vec::new() };
    let parts = site.children().into_iter().filter(|part| Label::at(part.at) == Some(label));
    parts.take(1).cloned().chain(types.exact_constants(label).pop()).collect()
}

fn implementations(statement: &Statement) -> Vec<Construct> {
    let StatementKind::Opaque { claims, .. } = &statement.kind else { return Vec::new() };
    let of_claim = |claim: &Claim| match &claim.implementations {
        Some(_) if claim.ability.name == "Eq" => Construct::CustomEquality,
        _ => Construct::Implementation,
    };
    claims.iter().map(of_claim).collect()
}

/// What is known of a program's names.
struct Context {
    top_level: Names,
    literals: Names,
    recursive: Names,
    bodies: Vec<Expr>,
    /// Of each lambda that is no definition's body.
    lambda_types: Vec<Label>,
}

impl Context {
    fn of(tree: &mut Tree) -> Self {
        let definitions = tree.gather(|statement: &mut Statement| {
            names::definition(statement).map(|(name, body)| (name.clone(), body.clone()))
        });
        let is_literal = |body: &Expr| matches!(&body.kind, ExprKind::Number(it) if !matches!(it.class, NumberClass::Suffixed(_)));
        let literals = definitions.iter().filter(|(_, body)| is_literal(body));
        let functions =
            definitions.iter().filter(|(_, body)| matches!(body.kind, ExprKind::Lambda(..)));
        let uses =
            Vec::from_iter(functions.map(|(name, body)| (name, names::free(&mut body.clone()))));
        let reaches_itself = |start: &Name| {
            let (mut reached, mut pending) = (Names::default(), vec![start]);
            while let Some(next) = pending.pop() {
                let used = uses.iter().filter(|(name, _)| *name == next).flat_map(|(_, used)| used);
                pending.extend(used.filter(|&name| reached.insert(name.clone())));
            }
            reached.contains(start)
        };
        let bodies = Vec::from_iter(definitions.iter().map(|(_, body)| body.clone()));
        let lambda_types = tree.gather(|expr: &mut Expr| {
            let is_anonymous = matches!(expr.kind, ExprKind::Lambda(..)) && !bodies.contains(expr);
            Label::at(expr.at).filter(|_| is_anonymous)
        });
        Self {
            top_level: tree.top_level().flat_map(names::defined).collect(),
            literals: literals.map(|(name, _)| name.clone()).collect(),
            recursive: uses
                .iter()
                .map(|(name, _)| (*name).clone())
                .filter(reaches_itself)
                .collect(),
            bodies,
            lambda_types,
        }
    }

    /// Of the expression itself, not of its parts.
    fn constructs(&self, expr: &mut Expr) -> Vec<Construct> {
        use Construct::*;
        let of_name = |expr: &Expr| match &expr.kind {
            ExprKind::Var(path) if names::is_builtin(path.module.as_ref()) => {
                of_library(path.module.as_deref()?, &path.name)
            }
            ExprKind::Var(path) if self.recursive.contains(&path.name) => Some(Recursion),
            ExprKind::Var(path) if self.literals.contains(&path.name) => Some(GeneralizedLiteral),
            _ => None,
        };
        let found = match &expr.kind {
            ExprKind::Var(_) => [of_name(expr), None],
            ExprKind::Call(callee, _) | ExprKind::Pipe { callee, .. } => [of_name(callee), None],
            ExprKind::When(_, branches) => {
                let mut patterns = branches.iter().flat_map(|branch| &branch.patterns);
                let is_guarded = branches.iter().any(|branch| branch.guard.is_some());
                [
                    Some(if is_guarded { Guard } else { Match }),
                    patterns.any(binds_rest).then_some(Update),
                ]
            }
            ExprKind::Lambda(..) => {
                let captures = names::free(expr).difference(&self.top_level).count();
                let is_anonymous = !self.bodies.contains(expr);
                let of_its_type =
                    self.lambda_types.iter().filter(|&&it| Some(it) == Label::at(expr.at));
                let role = if of_its_type.count() > 1 { SeveralLambdas } else { AnonymousFunction };
                [(captures > 1).then_some(SeveralCaptures), is_anonymous.then_some(role)]
            }
            ExprKind::Return(_) | ExprKind::Try(_) => [Some(EarlyReturn), None],
            ExprKind::Opaque(_) => [Some(Opaque), None],
            ExprKind::Number(number) => [is_fraction(number).then_some(Fraction), None],
            ExprKind::Binary(operator, ..) => [of_operator(*operator), None],
            _ => [None, None],
        };
        found.into_iter().flatten().collect()
    }
}

fn binds_rest(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Rest(Some(_)))
        || pattern.children().into_iter().any(binds_rest)
}

fn is_fraction(number: &Number) -> bool {
    use NumberType::{Dec, F32, F64};
    matches!(number.class, NumberClass::Frac | NumberClass::Suffixed(Dec | F32 | F64))
}

fn of_operator(operator: BinaryOp) -> Option<Construct> {
    use BinaryOp::*;
    Some(match operator {
        Div | DivTrunc | Rem => Construct::Division,
        Add | Sub | Mul | Pow => Construct::Arithmetic,
        Eq | NotEq => Construct::Equality,
        Less | LessOrEq | Greater | GreaterOrEq => Construct::Comparison,
        TryMapErr => Construct::EarlyReturn,
        And | Or | WithDefault => return None,
    })
}

fn of_library(module: &str, function: &str) -> Option<Construct> {
    const UPDATES: [&str; 17] = [
        "set", "update", "replace", "swap", "append", "prepend", "concat", "drop", "take", "keep",
        "sublist", "split", "reverse", "sort", "map", "insert", "remove",
    ];
    let starts = |all: &[&str]| all.iter().any(|start| function.starts_with(start));
    Some(match module {
        "Bool" if starts(&["is_"]) => Construct::Equality,
        "Bool" => return None,
        "Num" if starts(&["div", "rem", "is_multiple_of", "is_even", "is_odd"]) => {
            Construct::Division
        }
        "Num" if starts(&["shift"]) => Construct::Shift,
        "Num" if starts(&["add", "sub", "mul", "neg"]) => Construct::Arithmetic,
        "Num" if starts(&["is_lt", "is_gt", "compare", "min", "max"]) => Construct::Comparison,
        "Num" if starts(&["to_", "int_cast"]) => Construct::Conversion,
        "Inspect" | "Hash" | "Encode" | "Decode" => Construct::BuiltinAbility,
        "List" | "Str" if starts(&["walk", "len", "to_utf8", "count_utf8"]) => return None,
        "List" | "Str" | "Dict" | "Set" if starts(&UPDATES) => Construct::Update,
        "Box" | "Dict" | "Set" => Construct::LibraryFunction(module.into()),
        _ => Construct::LibraryFunction(format!("{module}.{function}").into()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const DIVISION: &str = "main = -1 // 2";
    const GUARD: &str = "main =\n    when 0 is\n        _ if Bool.false -> 0\n        _ -> 1";
    const CAPTURES: &str = "pair = |a, b| |_| (a, b)\n\nmain = pair(0u8, 1u8)({})";
    const RECURSION: &str =
        "go = |n, a, b| if n == 0 then a else go(0, b, a)\n\nmain = go(1, 2, 3)";

    fn program(body: &str) -> Sources {
        Sources::new("Main.roc", format!("module [main]\n\n{body}\n"))
    }

    fn needs(body: &str) -> Needs {
        Needs::of(&program(body))
    }

    #[test]
    fn scaffolding_does_not_part_one_bug_or_join_two() {
        let wordy = needs("main = List.walk([-7], 0, |_, n| Num.div_trunc(n, 2) + 1)");
        assert!(needs(DIVISION).is_like(&wordy) && needs(DIVISION).is_within(&wordy));
        let all =
            [DIVISION, GUARD, CAPTURES, RECURSION, "main = (if 1 < 2 then (|_| 0) else |_| 1)(0)"]
                .map(needs);
        for (first, second) in (0..5).flat_map(|a| (0..5).map(move |b| (a, b))) {
            let is_joined = all[first].is_like(&all[second]) || all[first].is_within(&all[second]);
            assert_eq!(is_joined, first == second, "{:?} {:?}", all[first], all[second]);
        }
    }

    #[test]
    fn a_builtin_is_named_without_its_width() {
        let told = |call: &str| {
            let program = Sources::new("Main.roc", format!("main = {call}\n"));
            Needs::of(&program.with_dialect(Dialect::Current)).most_telling().unwrap()
        };
        assert_eq!(told("I128.to_i8_try(6)"), "`to_iN_try`");
        assert_eq!(told("Str.from_utf8_lossy([128])"), "`from_utf8_lossy`");
    }

    #[test]
    fn taking_a_need_away_leaves_the_others() {
        let both =
            program("main =\n    when 9u8 // 2 is\n        0 if Bool.true -> 0\n        n -> n");
        let without = |body| Needs::of(&needs(body).take_from(&both).unwrap());
        assert!(without(DIVISION).is_like(&needs(GUARD)));
        assert!(!needs(DIVISION).is_within(&without(DIVISION)));
        assert!(without(GUARD).is_like(&needs(DIVISION)));
        assert_eq!(needs(RECURSION).take_from(&both), None);
    }
}
