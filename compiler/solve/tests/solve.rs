//! Each program under `tests/` beside what the solver says of it.

use std::sync::LazyLock;

use rocsmith_solve::{Library, Options, Solved, solve};
use rocsmith_syntax::{Diagnostic, Sources, render, resolve};

static LIBRARY: LazyLock<Library> =
    LazyLock::new(|| Library::check(rocsmith_std::program(), true).expect("the library checks"));

fn infer(text: &str, options: Options) -> Result<Solved, Vec<Diagnostic>> {
    let program = resolve(rocsmith_std::program(), &Sources::from_text("Test.roc", text))?;
    solve(&LIBRARY, &program, options)
}

fn check(path: &std::path::Path, options: Options, show: fn(&Solved) -> String) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    let strict_regions = text.contains("--strict-regions");
    let output = infer(&text, Options { strict_regions, ..options });
    let folder = path.parent().unwrap();
    assert_eq!(output.is_err(), folder.ends_with("refused"), "{:?}", output.err());
    format!("{text}\n---\n{}", output.map_or_else(|errors| render(&errors), |it| show(&it)))
}

#[test]
fn types() {
    insta::glob!("types/*.roc", |path| {
        insta::assert_snapshot!(check(path, Options::default(), Solved::print_types));
    });
}

#[test]
fn traces() {
    let options = Options { trace: true, ..Options::default() };
    insta::glob!("traces/*.roc", |path| {
        insta::assert_snapshot!(check(path, options, Solved::print_trace));
    });
}

#[test]
fn refused() {
    insta::glob!("refused/*.roc", |path| {
        insta::assert_snapshot!(check(path, Options::default(), Solved::print_types));
    });
}

#[test]
fn a_type_that_doubles_forty_times_is_refused() {
    let mut text = "module []\n\nf0 = |x| (x, x)\n".to_owned();
    for level in 1..=40 {
        text += &format!("f{level} = |x| f{0}(f{0}(x))\n", level - 1);
    }
    let error = &infer(&text, Options::default()).err().unwrap()[0];
    assert!(error.code == "limit" && error.title.contains("100000 parts"), "{error:?}");
}

#[test]
fn a_local_function_at_ever_larger_types_ends_at_the_limit() {
    let text = "module [main]\nUnused a := a\nmain =\n    grow : a -> U8\n    grow = |x| grow([x])\n    grow(1)\n";
    let error = &infer(text, Options::default()).err().unwrap()[0];
    assert!(error.code == "limit" && error.title.contains("ever larger"), "{error:?}");
}

#[test]
fn a_row_that_grew_one_tag_at_a_time_keeps_each_payload() {
    let tag = |at: usize| format!("T{at}({})", ["1u8", "\"\", {}", "[], 2u16, 0.5"][at % 3]);
    let tags = (0..300).map(tag).collect::<Vec<_>>().join(", ");
    let with =
        |last: &str| infer(&format!("module []\nx = [{tags}, {last}]\n"), Options::default());
    assert!(with(&tags).is_ok());
    for wrong in ["T0(1u16)", "T151(1u8, {})", "T299([], 2u8, 0.5)", "T200([])"] {
        assert_eq!(with(wrong).err().unwrap()[0].code, "type-mismatch");
    }
}

#[test]
fn a_type_that_is_large_only_as_a_tree_is_accepted_and_printed_short() {
    let mut text = "module []\n\nv0 = \"\"\n".to_owned();
    for level in 1..=40 {
        text += &format!("v{level} = (v{0}, v{0})\n", level - 1);
    }
    let types = infer(&text, Options::default()).unwrap().print_types();
    assert!(types.lines().last().unwrap().contains('…'));
}
