//! The commands on files of the current dialect.

use std::process::Command;

use crate::Project;

const GREETER: &str = "\
Greeter := Str.{
\tgreet = |Greeter.(word)| |name| \"${word}, ${name}\"
}

main = [\"é\"].map(Greeter.(\"Hi\").greet())

expect main.len() == 1
";

fn with_file(text: impl AsRef<[u8]>) -> Project {
    let project = Project::new();
    project.write("Main.roc", text);
    project
}

#[test]
fn each_command_takes_the_dialect() {
    let project = with_file(GREETER);
    assert_eq!(project.run("run Main.roc", 0).stdout, "[\"Hi, é\"]\n");
    for stage in ["types", "trace", "specialized", "lifted", "first-order", "mid", "lir", "wat"] {
        assert!(!project.run(&format!("emit {stage} Main.roc"), 0).stdout.is_empty(), "{stage}");
    }
    if cfg!(feature = "llvm") {
        project.run("build Main.roc -o greeter", 0);
        assert_eq!(
            Command::new(project.path("greeter")).output().unwrap().stdout,
            "[\"Hi, é\"]\n".as_bytes()
        );
    }
}

#[test]
fn a_file_that_both_dialects_accept_is_alpha4_unless_it_is_said_to_be_current() {
    let project = with_file("main = 1 + 2\n");
    assert_eq!(project.run("run Main.roc", 0).stdout, "3\n");
    assert_eq!(project.run("run Main.roc --dialect current", 0).stdout, "3.0\n");
    assert_eq!(with_file("main = [1].len()\n").run("run Main.roc", 0).stdout, "1\n");
}

#[test]
fn a_mistake_in_alpha4_is_told_in_its_words() {
    for text in ["main =\n    when 1 is\n        A -> (\n", "module [main]\nmain =\nNum.abs(1)\n"] {
        let errors = with_file(text).run("check Main.roc", 2).stderr;
        assert!(errors.contains("read in the dialect `alpha4`"), "{errors}");
    }
}

#[test]
fn errors() {
    let programs = [
        "main = match 1 { 1 -> 2 }",
        "Lamp := [Lit].{}\nmain = Lamp.Lit == Lit",
        "size : List(a) -> U64\nsize = |items| items.map(|item| item.len()).sum()",
        "main = {\n\tn = 1\n\tfor _ in [] { $n = 2 }\n\tbreak\n}",
        "main = Crypto.SHA256.hash([])\nmain! = |_| Ok({})",
        "app [main!] { pf: platform \"p.roc\" }\nimport pf.Stdout\nmain! = |_| Stdout.line!(\"\")\nexpect main!([]) == {}",
    ];
    let shown =
        |text| format!("{text}\n---\n{}\n", with_file(text).run("check Main.roc", 2).stderr);
    insta::assert_snapshot!(programs.map(shown).concat());
}

#[test]
fn the_way_of_saving_changes_nothing() {
    let savings: [Vec<u8>; 5] = [
        format!("\u{FEFF}{GREETER}").into(),
        GREETER.replace('\n', "  \r\n").into(),
        GREETER.trim_end().into(),
        GREETER.replace('\t', "  ").into(),
        GREETER.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in savings {
        assert_eq!(with_file(bytes).run("run Main.roc --engine lir", 0).stdout, "[\"Hi, é\"]\n");
    }
}

#[test]
fn deep_nesting_ends_at_a_limit() {
    let shapes = [
        ("{ ", " }"),
        ("[", "]"),
        ("|_| ", ""),
        ("1 + ", ""),
        ("", ".abs()"),
        ("\"${", "}\""),
        ("match 1 { _ => ", " }"),
    ];
    for (open, close) in shapes {
        let project = with_file(format!("main = {}1{}", open.repeat(50_000), close.repeat(50_000)));
        assert!(
            project.run("check --dialect current Main.roc", 2).stderr.starts_with("error[limit]"),
            "{open}"
        );
    }
}

#[test]
fn run_can_take_the_expects_and_goes_on_after_a_crash() {
    let project = with_file("expect 255.U8 + 1 == 0\nexpect {\n\tdbg Ok(1.U8)\n\tFalse\n}\n");
    for engine in ["reference", "lir"] {
        let log = project.run(&format!("run --expects --engine {engine} Main.roc"), 1).stderr;
        assert!(
            log.starts_with("crash: ") && log.ends_with("dbg: Ok(1)\nexpect failed: Main.roc:2\n"),
            "{log}"
        );
    }
}

#[test]
fn faults_of_lambda_sets_show_under_methods() {
    let project = Project::new();
    let corpus = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus/methods");
    std::os::unix::fs::symlink(corpus, project.path("methods")).unwrap();
    for (fault, program) in [
        ("merge-lambdas", "TypeOnlyInAMethodCall"),
        ("merge-lambdas", "OneLambdaManyReceivers"),
        ("merge-unspecialized", "MethodsOfTwoVariablesInOneSet"),
        ("forget-hidden-use", "OnlyTheInnerClosureEscapes"),
        ("forget-escaped-lambda", "LocalFunctionFeedsAnOuterSet"),
        ("opaque-hides-sets", "NominalAndAliasHideSets"),
    ] {
        project.run(&format!("check --engines lir --plant {fault} methods/{program}.roc"), 1);
    }
}

#[test]
fn a_wrong_value_of_another_compiler_is_reduced_in_the_dialect() {
    let shift = "halve = |n| n.shr_wrap(1)\n\nexpect halve(-2.I8) == -1\n";
    let project = with_file(format!("{GREETER}\n{shift}")).with_other_compiler();
    let faulty = "./other run --expects --dialect current --engine lir --plant lir-signed-shift {}";
    let report = project.exec("reduce --dialect current Main.roc", faulty, 1);
    assert!(report.contains(".shr_wrap(") && !report.contains("Greeter"), "{report}");
}

#[test]
fn a_panic_on_a_file_that_we_cannot_type_is_reduced_on_its_syntax() {
    let project = with_file(format!("{GREETER}\nodd = |x| if x.rare() 1 else [].nothing()\n"))
        .with_other_compiler();
    let panics = "sh -c 'grep -q rare \"$0\" && kill -ABRT $$; ./other run --expects --dialect current \"$0\"' {}";
    let panics = panics.replace("./other", project.path("other").to_str().unwrap());
    project.exec("reduce --dialect current Main.roc --out Small.roc", &panics, 1);
    assert_eq!(project.read("Small.roc"), "_ = 0.rare()\n# --dialect current\n");
}

#[test]
fn a_campaign_generates_the_dialect_and_finds_a_planted_fault() {
    let project = Project::new();
    let fuzz = "fuzz --dialect current --size 25 --engines lir -j1";
    let json = project.run(&format!("{fuzz} --programs 30 --json -o sound"), 0).stdout;
    let summary: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(summary["pairs"]["call in argument"]["ran"].as_u64() > Some(0), "{json}");
    assert!(summary["features"]["call in argument"].is_null() && summary["mutants"] == 15);
    project.run(
        &format!("{fuzz} --plant guard-skips-branch --programs 2000 --fail-fast --reduce-time 0"),
        1,
    );
}

#[test]
fn seeds_are_varied_and_a_folder_without_any_is_refused() {
    let project = with_file(GREETER);
    let varied = |seed| project.run(&format!("gen --seeds . --seed {seed}"), 0).stdout;
    assert!(varied(1).contains("Greeter") && varied(1) != varied(2));
    project.run("fuzz --seeds . --programs 10 --engines lir -j1", 0);
    project.write("empty/notes.txt", "");
    assert!(project.run("fuzz --seeds empty", 2).stderr.contains("has no program"));
    assert!(
        project.run("gen --seeds . --dialect alpha4", 2).stderr.contains("needs --dialect current")
    );
}
