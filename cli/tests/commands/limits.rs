//! Programs at and past the stated limits.

use crate::Project;

#[track_caller]
fn refused(body: &str, message: &str) {
    let ran = Project::with_main(body).run("run Main.roc --engine lir", 2);
    assert!(ran.stderr.contains("error[limit]") && ran.stderr.contains(message), "{}", ran.stderr);
}

/// `f0`, and above it functions in whose text `below` is the next one down.
fn tower(f0: &str, each: &str, levels: usize) -> String {
    let level = |n: usize| format!("f{n} = {}\n", each.replace("below", &format!("f{}", n - 1)));
    format!("f0 = {f0}\n{}", (1..=levels).map(level).collect::<String>())
}

const AT_TWO_TYPES: &str = "|x| below([x]) + below(Box.box(x))";

fn large_expression() -> String {
    format!("List.len([{}])", "{}, ".repeat(10_000))
}

#[test]
fn number_of_specializations() {
    let functions = tower("|_| 1u64", AT_TWO_TYPES, 30);
    refused(&format!("{functions}main = f30({{}})"), "100000 specializations");
}

#[test]
fn expressions_after_specialization() {
    let functions = tower(&format!("|_| {}", large_expression()), AT_TWO_TYPES, 10);
    refused(&format!("{functions}main = f10({{}})"), "4000000 specialized expressions");
}

#[test]
fn copies_for_function_sets_that_would_double_forty_times_are_shared() {
    let each = "|g| if g({}) > 99 then below(|x| g(x)) else below(|x| g(x) + 1)";
    let project = Project::with_main(&(tower("|g| g({})", each, 40) + "main = f40(|_| 1u8)"));
    assert_eq!(project.run("run Main.roc --engine lir --closures late", 0).stdout, "41\n");
}

#[test]
fn parts_of_all_types() {
    let functions = tower("|x| (x, x)", "|x| below(below(x))", 13);
    let uses: String = (0..1000).map(|n| format!("g{n} = |x| f13(x)\n")).collect();
    refused(&format!("{functions}{uses}main = 1"), "4000000 parts");
}

#[test]
fn cases_of_a_when() {
    let branch = |column: usize, tag: &str| {
        let (before, after) = ("_, ".repeat(column), "_, ".repeat(38 - column));
        format!("        ({before}{tag}, {after}{tag}) -> 0\n")
    };
    let branches: String =
        (0..39).map(|column| branch(column, "A") + &branch(column, "B")).collect();
    let last = "_, ".repeat(39);
    let rest = format!("        ({last}A) -> 0\n        ({last}B) -> 0");
    refused(&format!("main = |t|\n    when t is\n{branches}{rest}"), "too many cases");
}

/// An implementation that needs itself in `uses`.
fn diverging(uses: &str) -> String {
    format!(
        "Size implements
    size : a, U8 -> U64 where a implements Size

Layer a := a implements [Size {{ size: layer_size }}]
layer_size = |layer, n| if n == 0 then 0 else {uses}

main = size(@Layer(1u8), 3)"
    )
}

#[test]
fn specialization_that_diverges_in_depth() {
    refused(&diverging("size(@Layer(layer), n - 1)"), "`size` does not end");
}

#[test]
fn specialization_that_diverges_in_breadth() {
    let uses = "size(@Layer([layer]), n - 1) + size(@Layer(Box.box(layer)), n - 1)";
    refused(&diverging(uses), "`size` does not end");
}

#[test]
fn deep_recursion_and_deep_nesting_are_checked_in_a_worker() {
    let nested = format!("{}depth(100_000){}", "1 + (".repeat(400), ")".repeat(400));
    let body = format!(
        "depth : U64 -> U64\ndepth = |n| if n == 0 then 0 else 1 + depth(n - 1)\n\n\
         main = {nested}\n\nexpect main == 100_400"
    );
    let ran = Project::with_main(&body).run("check Main.roc --engines dev", 0);
    assert!(ran.stdout.contains("1 passed"), "{}", ran.stdout);
}

#[test]
fn a_program_that_allocates_forever_is_stopped() {
    let project = Project::with_main(
        "grow = |list| grow(List.concat(list, list))\n\nmain : U8\nmain = grow([1u64])",
    );
    for engine in ["wasm", "dev"] {
        let ran = project.run(&format!("run Main.roc --engine {engine}"), 1);
        assert!(ran.stderr.contains("inconclusive: out of"), "{engine}: {}", ran.stderr);
    }
}
