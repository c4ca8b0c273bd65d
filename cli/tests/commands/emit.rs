//! What `emit` shows of closures, source lines and the library.

use crate::Project;

const PICK: &str = "\
pick = |step| if step > 0 then |x| x + step else |x| x

twice = |f, x| f(f(x))

main = twice(pick(5i64), 1)";

const STAGES: [&str; 4] = ["specialized", "lifted", "function-sets", "first-order"];

/// `Main.roc`, and then what each `emit ARGUMENTS --no-library` prints.
fn own_code(project: &Project, commands: &[&str]) -> String {
    let printed = commands.iter().map(|arguments| {
        let ran = project.run(&format!("emit {arguments} Main.roc --no-library"), 0);
        format!("\n==== {arguments}\n\n{}", ran.stdout)
    });
    project.read("Main.roc") + &printed.collect::<String>()
}

#[test]
fn each_stage_of_a_closure() {
    let others = ["first-order --closures erased", "mid --without inline", "lir --without inline"];
    let commands = [&STAGES[..], &others].concat();
    insta::assert_snapshot!(own_code(&Project::with_main(PICK), &commands));
}

#[test]
fn recursive_and_empty_sets_across_modules() {
    let project = Project::with_main(
        "\
import Util

never = |fs| if List.is_empty(fs) then 0u8 else Result.with_default(List.first(fs), crash(\"\"))(1u8)

main = (Util.repeat(2, Some)(1u8), never([]))",
    );
    let repeat = "|n, f|\n    if n == 0u8 then f else\n        inner = repeat(n - 1, f)\n        |x| inner(x)";
    project.write("Util.roc", format!("module [repeat]\n\nrepeat = {repeat}\n"));
    insta::assert_snapshot!(own_code(&project, &["first-order --closures late"]));
}

#[test]
fn a_long_switch_is_cut_short() {
    let branches: String = (0..20).map(|n| format!("        {n} -> |x| x + {n}\n")).collect();
    let pick = format!("pick = |n|\n    when n is\n{branches}        _ -> |x| x\n");
    let project = Project::with_main(&format!("{pick}\nmain = pick(1)(2)"));
    let text = project.run("emit first-order Main.roc --no-library", 0).stdout;
    assert_eq!(text.matches(" -> lam").count(), 16);
    assert!(text.contains("# and so on, for all 21 tags"), "{text}");
}

#[test]
fn the_library_is_printed_unless_it_is_left_out() {
    let project = Project::with_main(PICK);
    for stage in STAGES {
        let whole = project.run(&format!("emit {stage} Main.roc"), 0).stdout;
        let own = project.run(&format!("emit {stage} Main.roc --no-library"), 0).stdout;
        assert!(whole.starts_with(&own) && whole.contains("# Num.roc:"), "{stage}: {whole}");
        assert!(stage != "first-order" || !whole.contains("@call") && !whole.contains("]->"));
    }
    for stage in ["llvm", "wat"] {
        let ran = project.run(&format!("emit {stage} Main.roc --no-library"), 2);
        assert!(ran.stderr.contains("`lir` is the last stage"), "{}", ran.stderr);
    }
}

#[test]
fn a_library_function_stays_if_own_code_is_inlined_in_it() {
    let project = Project::with_main(
        "bump = |xs| List.map(xs, |x| Num.add_wrap(x, 4242u64))\n\nmain = (bump([1]), bump([2]))",
    );
    for stage in ["mid", "lir"] {
        let text = project.run(&format!("emit {stage} Main.roc --no-library"), 0).stdout;
        assert!(text.contains("4242") && text.contains("\nfn List."), "{text}");
        assert!(!text.contains("\nfn heap."), "{text}");
    }
}

#[test]
fn lines_follow_an_edit_that_the_cache_does_not_notice() {
    let project = Project::with_main(PICK);
    for (padding, line) in [("", 5), ("# A note.\nunused = |x| |y| x + y\n", 7)] {
        project.write("Main.roc", format!("module [main]\n\n{padding}{PICK}\n"));
        for stage in STAGES {
            let emit = format!("emit {stage} Main.roc");
            let cached = project.run(&format!("{emit} --cache kept --threads 3 --stats"), 0);
            assert!(cached.stdout == project.run(&emit, 0).stdout, "{stage}");
            let is_twice =
                |it: &str| it.contains("twice(") && it.ends_with(&format!("line {line}"));
            assert!(cached.stdout.lines().any(is_twice), "{}", cached.stdout);
            assert!(padding.is_empty() || cached.stderr.contains("cache misses: 0"));
        }
    }
}
