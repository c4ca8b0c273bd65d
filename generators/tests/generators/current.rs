//! The translation to the current Roc.

use rocsmith_generators::current::translate;
use rocsmith_generators::{Config, Dialect, generate_from_seed};
use rocsmith_syntax::Sources;

fn check(sources: &Sources) -> Result<String, String> {
    let (program, checked) = crate::check(sources).expect("the program is well typed");
    translate(&program, &|node| checked.node_type(node))
}

#[test]
fn abilities_become_methods() {
    let text = r#"module [main]

import Shapes exposing [Area, area, unit]

Square := U8 implements [Eq, Area { area: area_square, unit: unit_square }]

area_square = |@Square(side), scale| |{}| Num.to_u64(side) * scale

unit_square = |{}| @Square(1)

both : a -> List ({} -> U64) where a implements Area
both = |shape|
    smallest : a
    smallest = unit({})
    List.map2([shape, smallest], [2, 3], area)

main : (U64, Str)
main =
    match = List.set(both(@Square(4)), 1, area(@Square(5), 2))
    when match is
        [first, .. as rest] if @Square(1) == unit({}) ->
            (first({}), "${Num.to_str(List.len(rest))} more")
        _ -> crash("no shapes")

expect main == (8, "1 more")
# --- Shapes.roc ---
module [Area, area, unit]

Area implements
    area : a, U64 -> ({} -> U64) where a implements Area
    unit : {} -> a where a implements Area
"#;
    let translated = check(&Sources::from_text("Main.roc", text)).expect("it can be written");
    insta::assert_snapshot!(format!("{text}\n# --- current ---\n{translated}"));
}

#[test]
fn a_function_in_a_field_is_not_called_as_a_method() {
    let text = "module [main]\nrun = |task| task.start({})\nmain = run({ start: |{}| {} })\n";
    let translated = check(&Sources::new("Main.roc", text)).expect("it can be written");
    assert!(translated.contains("run = |task| (task.start)({})"), "{translated}");
}

#[test]
fn what_would_change_its_meaning_is_refused() {
    for (definitions, reason) in [
        ("five = |{}| 5\nmain = five({})", "a literal that is generalized"),
        ("main = Inspect.to_str({})", "`Inspect.to_str`"),
        ("main = Num.to_str(1.5)", "a fraction"),
        ("Chain : [End, Link Chain]\nmain = {}", "a recursive alias"),
        ("main = Box.box({}) == Box.box({})", "a comparison of boxes"),
    ] {
        let sources = Sources::new("Main.roc", format!("module [main]\n{definitions}\n"));
        assert_eq!(check(&sources), Err(reason.into()));
    }
}

#[test]
fn programs_that_are_generated_for_it_can_be_written() {
    let config = Config { dialect: Dialect::Current, size: Some(60), ..Config::default() };
    for seed in 0..80 {
        let generated = generate_from_seed(&config, seed);
        assert_eq!(check(generated.sources()).err(), None, "{generated:?}");
    }
}
