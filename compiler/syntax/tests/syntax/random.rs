//! Seeded properties: any tree survives printing, and no text makes the front end panic.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use proptest::{collection, option};
use rocsmith_syntax::ast::*;
use rocsmith_syntax::{Name, print, render};

use crate::{parse, resolve_text, valid};

fn name() -> impl Strategy<Value = Name> {
    select(&["a", "b", "a_name_so_long_that_a_line_with_two_must_break"][..]).prop_map(Name::from)
}

fn number() -> impl Strategy<Value = Number> {
    let fraction =
        |digits, exponent| Number { negative: false, digits, exponent, class: NumberClass::Frac };
    let classes = &[NumberClass::Any, NumberClass::Int, NumberClass::Suffixed(NumberType::I8)][..];
    prop_oneof![
        (-9..300i128, select(classes)).prop_map(|(value, class)| Number::integer(value, class)),
        (any::<u128>(), -60..60).prop_map(move |(digits, exponent)| fraction(digits, exponent)),
    ]
}

fn text() -> impl Strategy<Value = String> {
    let letters = &['a', '$', '{', '(', '"', '\\', '\n', '\0', '#', 'é'][..];
    collection::vec(select(letters), 0..4).prop_map(String::from_iter)
}

fn pattern() -> BoxedStrategy<Pattern> {
    use PatternKind::*;
    let leaf = prop_oneof![
        Just(Wildcard),
        name().prop_map(Var),
        number().prop_map(Number),
        text().prop_map(Str)
    ];
    let tree = leaf.prop_map(Pattern::from).prop_recursive(2, 4, 2, |inner| {
        let field = |(name, pattern)| Record(vec![FieldPattern { name, pattern, default: None }]);
        prop_oneof![
            collection::vec(inner.clone(), 0..3).prop_map(|payloads| Tag("T".into(), payloads)),
            collection::vec(inner.clone(), 2).prop_map(Tuple),
            inner.clone().prop_map(|first| List(vec![first, Rest(None).into()])),
            inner.clone().prop_map(|inner| Opaque("O".into(), Box::new(inner))),
            (inner.clone(), name()).prop_map(|(inner, name)| As(Box::new(inner), name)),
            (name(), inner).prop_map(field),
        ]
        .prop_map(Pattern::from)
    });
    tree.boxed()
}

fn statement(expr: BoxedStrategy<Expr>) -> impl Strategy<Value = Statement> {
    let annotation = option::of(Just(Annotation::from(Type::apply("List", vec![Type::unit()]))));
    prop_oneof![
        (annotation, pattern(), expr.clone()).prop_map(|(annotation, pattern, body)| {
            StatementKind::Define { annotation, pattern, body }
        }),
        expr.clone().prop_map(StatementKind::Expect),
        expr.prop_map(StatementKind::Expr),
    ]
    .prop_map(Statement::from)
}

fn expr() -> impl Strategy<Value = Expr> {
    use BinaryOp::*;
    use ExprKind::*;
    let words = vec![
        Tag("T".into()),
        Opaque("O".into()),
        FieldAccessor("a".into()),
        Updater("a".into()),
        Char('\''),
    ];
    let leaf = prop_oneof![
        name().prop_map(|name| Var(name.into())),
        number().prop_map(Number),
        select(words)
    ];
    leaf.prop_map(Expr::from).prop_recursive(5, 60, 3, |inner| {
        let one = || inner.clone().prop_map(Box::new);
        let some = |least| collection::vec(inner.clone(), least..3);
        let fields = || collection::vec((name(), inner.clone()), 1..3);
        let operators = &[Add, Sub, Mul, Rem, Pow, Eq, And, Or, WithDefault, TryMapErr][..];
        let wrappers: &[fn(Box<Expr>) -> ExprKind] = &[
            Try,
            Return,
            Crash,
            Dbg,
            |inner| Field(inner, "a".into()),
            |inner| Element(inner, 0),
            |inner| Unary(UnaryOp::Negate, inner),
            |inner| Unary(UnaryOp::Not, inner),
        ];
        let branch = (collection::vec(pattern(), 1..3), option::of(inner.clone()), inner.clone())
            .prop_map(|(patterns, guard, body)| Branch { patterns, guard, body });
        prop_oneof![
            3 => (select(wrappers), one()).prop_map(|(wrap, inner)| wrap(inner)),
            3 => (select(operators), one(), one()).prop_map(|(op, left, right)| Binary(op, left, right)),
            1 => (one(), one(), some(0)).prop_map(|(value, callee, args)| Pipe { value, callee, args }),
            1 => (pattern(), one()).prop_map(|(param, body)| Lambda(vec![param], body)),
            1 => (one(), some(1)).prop_map(|(callee, args)| Call(callee, args)),
            1 => prop_oneof![some(0).prop_map(List), some(2).prop_map(Tuple), fields().prop_map(Record)],
            1 => fields().prop_map(|fields| Update(Box::new(Expr::var("a")), fields)),
            1 => (text(), inner.clone())
                .prop_map(|(text, part)| Expr::interpolate([StrPart::Text(text), StrPart::Expr(part)]).kind),
            1 => (one(), one(), one()).prop_map(|(condition, then, otherwise)| If(condition, then, otherwise)),
            1 => (one(), collection::vec(branch, 1..3)).prop_map(|(subject, branches)| When(subject, branches)),
            1 => (collection::vec(statement(inner.clone()), 1..3), one()).prop_map(|(lines, last)| Block(lines, last)),
        ]
        .prop_map(Expr::from)
    })
}

const WORDS: &str = "a b A @A _ 1 \" ${ } { ( ) [ ] , : := = -> <- \\ | |> & ! ? ?? . .. .a - + * if then else \
    when is as dbg expect try return import implements where module é ' \n \n\t \n\t\t";

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_tree_survives_printing(body in expr()) {
        let module = Module { header: Header::module(["main"]), statements: vec![Statement::define("main", None, body)] };
        let text = print(&module);
        let again = valid(parse(&text));
        prop_assert!(again == module, "{text}\nis read as\n{}", print(&again));
    }

    #[test]
    fn any_text_is_resolved_or_explained(words in collection::vec(select(Vec::from_iter(WORDS.split(' '))), 0..12), spaced: bool) {
        if let Err(errors) = resolve_text(&format!("a = {}", words.join(if spaced { " " } else { "" }))) {
            prop_assert!(render(&errors).starts_with("error["));
        }
    }
}
