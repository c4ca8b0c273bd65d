//! What each spelling means, and how it is printed.

use rocsmith_syntax::{parse_expr, parse_type, print, print_expr, print_type};

use crate::{cases, parse, valid};

#[test]
fn layouts() {
    let check = |program: &str| {
        let tree = valid(parse(program));
        let printed = print(&tree);
        assert!(valid(parse(&printed)) == tree, "{printed}");
        format!("{program}#----- prints as\n{printed}#=====\n")
    };
    insta::assert_snapshot!(cases(include_str!("layouts.txt")).map(check).collect::<String>());
}

#[test]
fn an_annotation_belongs_to_the_definition_that_follows() {
    for (loose, tidy) in [
        ("  a : U8\na = 1\n", "a : U8\na = 1\n"),
        ("main : U8\n1 + 2\n", "main : U8\nmain = 1 + 2\n"),
        ("f =\n  b =\n    1\n   a : U8\n  a = 1\n  a\n", "f =\n  b = 1\n  a : U8\n  a = 1\n  a\n"),
    ] {
        assert_eq!(valid(parse(loose)), valid(parse(tidy)), "{loose}");
    }
}

#[test]
fn operators_group_as_in_roc() {
    for (bare, grouped) in [
        ("a - b - c", "(a - b) - c"),
        ("a + b ?? c * d - e", "((a + b) ?? (c * d)) - e"),
        ("a // b * c", "a // (b * c)"),
        ("a ^ b ^ c", "a ^ (b ^ c)"),
        ("a + b * c ^ d", "a + (b * (c ^ d))"),
        ("a || b && c == d", "a or (b and (c == d))"),
        ("a + b |> f == c", "((a + b) |> f) == c"),
        ("-a.b * !c", "(-(a.b)) * (!c)"),
        ("f a -b", "f(a, -b)"),
        ("f a - b", "f(a) - b"),
        ("a-b", "a - b"),
        ("f? a", "f(a)?"),
        ("try f a", "f(a)?"),
        ("a |> f? b", "(a |> f(b))?"),
        ("a |> try f b", "(a |> f(b))?"),
        ("dbg a + b", "dbg(a) + b"),
        ("a |> f()", "a |> f"),
        ("a |> f({})", "a |> f {}"),
        ("Ok has", "Ok(has)"),
        ("Tag()", "Tag"),
        ("f()", "f({})"),
        ("f(a)(b).c.0", "(((f a) b).c).0"),
    ] {
        assert_eq!(valid(parse_expr(bare)), valid(parse_expr(grouped)), "{bare}");
    }
    assert_ne!(valid(parse_expr("a - b - c")), valid(parse_expr("a - (b - c)")));
}

#[test]
fn literals_have_one_spelling() {
    for (written, printed) in [
        ("1_000", "1000"),
        ("0b1010", "0xA"),
        ("-0o17i8", "-15i8"),
        ("0xdec", "0xDEC"),
        ("1.5e3", "1500.0"),
        ("25e-4f32", "0.0025f32"),
        ("1e300", "1e300"),
        ("3nat", "3u64"),
        ("10.f32", "10f32"),
        (r"'\u(41)'", "'A'"),
        (r#""\$(a) $ \u(7) \"""#, r#""\$(a) $ \u(7) \"""#),
        (r#""\(a)$(b)${"c"}""#, r#""${a}${b}${"c"}""#),
        ("\"\"\"\n\"a\"\n  ${b}\n\"\"\"", r#""\"a\"\n  ${b}""#),
    ] {
        assert_eq!(print_expr(&valid(parse_expr(written))), printed);
    }
}

#[test]
fn types_have_one_spelling() {
    for (written, printed) in [
        ("a->(b->c) | a has Eq & Hash", "a -> (b -> c) where a implements Eq & Hash"),
        ("{f: a, b -> c, g ?? Nat}r", "{ f : a, b -> c, g ? U64 }r"),
        ("[A (List a), B]* , (a, _)b -> {}", "[A (List a), B]*, (a, _)b -> {}"),
        ("[Nil, Cons a (L a)] as L a", "[Nil, Cons a (L a)] as L a"),
    ] {
        assert_eq!(print_type(&valid(parse_type(written))), printed);
    }
}
