//! `--generalize typed`, from a file to a stored finding.

use serde_json::Value;

use crate::Project;

const TYPED: &str = "--generalize typed";
const AT_TWO_TYPES: &str =
    "make = |{}| |item| item\nmain =\n    same = make(dbg({}))\n    (same(1u8), same(\"a\"))";

#[test]
fn the_option_goes_before_what_a_file_says() {
    let project = Project::with_main(AT_TWO_TYPES);
    project.run("run Main.roc --engine lir", 2);
    let output = project.run(&format!("run Main.roc --engine lir {TYPED}"), 0);
    assert_eq!((&*output.stdout, output.stderr.lines().count()), ("(1, \"a\")\n", 2));
    project.run(&format!("check Main.roc --engines lir {TYPED}"), 0);
    project.run(&format!("emit first-order Main.roc {TYPED}"), 0);
    project.run(&format!("build Main.roc --target wasm32 -o main.wasm {TYPED}"), 0);

    project.write("Main.roc", format!("{}# {TYPED}\n", project.read("Main.roc")));
    project.run("emit types Main.roc", 0);
    project.run("emit types Main.roc --generalize syntactic", 2);
}

#[test]
fn no_other_compiler_and_no_other_dialect_has_the_rule() {
    let project = Project::with_main(AT_TWO_TYPES);
    let conflict = project.run(&format!("check Main.roc --exec true {TYPED}"), 2).stderr;
    assert!(conflict.contains("cannot be used with"), "{conflict}");
    assert!(project.run(&format!("gen --dialect current {TYPED}"), 2).stderr.contains("alpha4"));
}

#[test]
fn generated_programs_need_the_option() {
    let project = Project::new();
    assert!(!project.run(&format!("gen --size 20 {TYPED}"), 0).stdout.contains("generalize"));
    project.run(&format!("gen --size 60 --count 6 --out programs {TYPED}"), 0);
    project.run(&format!("check programs --engines reference {TYPED}"), 0);
    project.run("check programs --engines reference", 2);
}

#[test]
fn a_reduced_program_keeps_the_rule() {
    let project = Project::with_main(&format!("{AT_TWO_TYPES}\nexpect main.0 == 2"));
    project.run(&format!("reduce Main.roc --engines reference --out Small.roc {TYPED}"), 1);
    let small = project.read("Small.roc");
    assert!(small.contains(TYPED) && !small.contains("make"), "{small}");
}

#[test]
fn a_search_has_its_own_progress_and_its_findings_keep_the_rule() {
    let project = Project::new();
    let fuzz = |options: &str, status| -> Value {
        let quick = "fuzz --jobs 1 --size 15 --profile closures --engines reference --json";
        serde_json::from_str(&project.run(&format!("{quick} {options}"), status).stdout).unwrap()
    };
    fuzz("--programs 3 --out clean", 0);
    assert_eq!(fuzz(&format!("--programs 2 --cumulative --out clean {TYPED}"), 0)["programs"], 2);
    assert_eq!(fuzz(&format!("--programs 3 --cumulative --out clean {TYPED}"), 0)["programs"], 1);

    let plant = "--plant branch-sets-apart";
    let options = format!("{plant} {TYPED} --fail-fast --programs 500 --reduce-time 0 --out out");
    let report = project.read(fuzz(&options, 1)["findings"][0]["report"].as_str().unwrap());
    assert!(report.contains(&format!("--size 15 {TYPED}`")), "{report}");
    let command = report.lines().find_map(|line| line.strip_prefix("rocsmith ")).unwrap();
    assert!(command.ends_with(TYPED), "{command}");

    project.run("report clean out --out merged", 0);
    for options in [plant.to_owned(), format!("{plant} {TYPED}")] {
        assert!(
            project.run(&format!("replay merged {options}"), 1).stdout.starts_with("still fails")
        );
    }
    let other_rule = project.run("replay merged --prune --generalize syntactic", 0).stdout;
    assert!(other_rule.starts_with("inconclusive"), "{other_rule}");
}
