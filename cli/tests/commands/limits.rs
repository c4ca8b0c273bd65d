//! Programs at and past the stated limits.

use crate::Project;

#[track_caller]
fn refused(body: &str, message: &str) {
    let ran = Project::with_main(body).run("run Main.roc --engine lir", 2);
    assert!(ran.stderr.contains("error[limit]") && ran.stderr.contains(message), "{}", ran.stderr);
}

#[test]
fn specialization_that_diverges_is_refused() {
    refused(
        "Size implements
    size : a, U8 -> U64 where a implements Size

Layer a := a implements [Size { size: layer_size }]
layer_size = |layer, n| if n == 0 then 0 else size(@Layer(layer), n - 1)

main = size(@Layer(1u8), 3)",
        "`size` does not end",
    );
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
