//! The commands that take or make single programs.

use std::process::Command;

use rocsmith_driver::Emit;
use rocsmith_faults::Fault;
use rocsmith_oracles::{FuzzTarget, Subject};

use crate::Project;

const ADDERS: &str = "\
adder = |n| |m| n + m

main =
    dbg \"once\"
    List.map([adder(1), |m| m * 7], |f| f(6))

expect main == [7, 42]";

const DIVISION: &str = "\
unused = |text| Str.concat(text, \"!\")

halve : I64 -> I64
halve = |n| Num.div_trunc(n, 2)

main = { half: halve(-8), other: unused(\"hello\") }";

fn engines() -> impl Iterator<Item = &'static str> {
    ["reference", "lir", "wasm", "dev"].into_iter().chain(cfg!(feature = "llvm").then_some("llvm"))
}

#[test]
fn run_prints_main_on_each_engine() {
    let project = Project::with_main(ADDERS);
    for (engine, route) in engines().zip(["ambient", "late", "erased"].iter().cycle()) {
        let ran = project.run(&format!("run Main.roc --engine {engine} --closures {route}"), 0);
        assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("[7, 42]\n", "dbg: \"once\"\n"));
    }
}

#[test]
fn run_reports_a_crash() {
    let ran =
        Project::with_main("main : U8\nmain = crash \"no \\u(1b)[2J way\"").run("run Main.roc", 1);
    assert_eq!(ran.stderr, "crash: no \\u(1b)[2J way\n");
}

#[test]
fn a_long_loop_needs_no_stack_and_few_allocations() {
    let project = Project::with_main(
        "spin : U64, List U64 -> List U64
spin = |n, kept|
    if n == 0 then kept else spin(n - 1, if n % 10 == 0 then List.append(kept, n) else kept)

main = List.len(spin(10_000_000, []))",
    );
    for engine in engines().filter(|engine| !["reference", "lir"].contains(engine)) {
        let ran = project.run(&format!("run Main.roc --stats --engine {engine}"), 0);
        let allocations: u32 = ran.stderr.split_whitespace().last().unwrap().parse().unwrap();
        assert!(ran.stdout == "1000000\n" && allocations < 50, "{engine}: {}", ran.stderr);
    }
    let ran = project.run("run Main.roc --engine dev --without tail_calls", 1);
    assert_eq!(ran.stderr, "inconclusive: out of stack\n");
}

#[test]
fn emit_prints_each_stage() {
    let project = Project::with_main(ADDERS);
    for stage in Emit::ALL.iter().filter(|&&stage| stage != Emit::Llvm || cfg!(feature = "llvm")) {
        let text = project.run(&format!("emit {stage} Main.roc"), 0).stdout;
        assert!(*stage == Emit::Trace || text.contains("main"), "{stage}: {text}");
    }
}

#[test]
fn build_writes_programs() {
    let project = Project::with_main(ADDERS);
    project.run("build Main.roc --target wasm32 -o main.wasm", 0);
    assert!(std::fs::read(project.path("main.wasm")).unwrap().starts_with(b"\0asm"));
    assert!(project.run("build Main.roc -o Main.roc", 2).stderr.contains("overwrite"));
    if cfg!(feature = "llvm") {
        project.run("build Main.roc --target native -o main", 0);
        assert_eq!(Command::new(project.path("main")).output().unwrap().stdout, b"[7, 42]\n");
    }
}

#[test]
fn check_gives_each_file_its_verdict_and_exits_with_the_worst() {
    let project = Project::new();
    project.write("cases/Good.roc", format!("module [main]\n{ADDERS}\n"));
    project.write("cases/deeper/Wrong.roc", "module [main]\nmain = 6 * 9\nexpect main == 42\n");
    project.write("cases/notes.txt", "not Roc");
    project.write("Invalid.roc", "module [main]\nmain = missing\n");
    project.run("check cases/Good.roc", 0);
    project.run("check cases --engines lir", 1);
    let ran = project.run("check cases Invalid.roc Absent.roc --engines lir", 2);
    insta::assert_snapshot!(format!("{}--- stderr\n{}", ran.stdout, ran.stderr));
}

#[test]
fn bad_calls_are_refused_with_a_reason() {
    let project = Project::with_main("main = 1");
    project.write("empty/notes.txt", "");
    project.write("Binary.roc", [0xC3, 0x28, 0xFF]);
    project.write("Library.roc", "module [one]\none = 1u8\n");
    for (line, reason) in [
        ("check empty", "no .roc file"),
        ("run Binary.roc", "not UTF-8"),
        ("run Library.roc", "no `main`"),
        ("run Main.roc --plant nothing", "`rocsmith faults`"),
        ("emit machine-code Main.roc", "first-order"),
        ("fuzz --time soon", "such as 90s"),
        ("fuzz --shard 5/4", "I/N"),
        ("fuzz --jobs 0", "--jobs"),
        ("fuzz --out Main.roc", "cannot create"),
        ("replay empty", "not an output folder"),
        ("report absent", "cannot read absent"),
    ] {
        let stderr = project.run(line, 2).stderr;
        assert!(stderr.contains(reason), "{line}: {stderr}");
    }
}

#[test]
fn generated_programs_carry_their_answers() {
    let project = Project::new();
    let first = project.run("gen --seed 3 --size 30", 0).stdout;
    assert_eq!(first, project.run("gen --seed 3 --size 30", 0).stdout);
    assert!(first.lines().any(|line| line.starts_with("expect ")));
    project.run("gen --seed 3 --size 30 --count 4 --out programs", 0);
    project.run("check programs --engines lir", 0);
    project.write("Mutant.roc", project.run("gen --mutant --seed 3 --size 30", 0).stdout);
    project.run("check Mutant.roc", 2);
}

#[test]
fn faults_lists_each_by_name() {
    let listed = Project::new().run("faults", 0).stdout;
    assert!(
        listed
            .lines()
            .map(|line| line.split(' ').next().unwrap())
            .eq(Fault::all().map(Fault::name))
    );
}

#[test]
fn reduce_prints_a_report_whose_command_fails_again() {
    let project = Project::with_main(DIVISION);
    project.run("reduce Main.roc --engines lir", 0);
    let report =
        project.run("reduce Main.roc --plant wasm-unsigned-divide --out Small.roc", 1).stdout;
    assert!(report.starts_with("# wasm: "), "{report}");
    for part in
        ["[planted fault: wasm-unsigned-divide]", "--- expected", "| ambient | ok ", "(func "]
    {
        assert!(report.contains(part), "{part} is not in {report}");
    }
    assert!(!project.read("Small.roc").contains("unused"));
    let command = report.lines().find_map(|line| line.strip_prefix("rocsmith ")).unwrap();
    assert!(project.run(command, 1).stdout.contains("Guilty stage: `wasm`"));
}

#[test]
fn reduce_reads_a_libfuzzer_artifact() {
    let mut subject = Subject::default();
    subject.options.faults = [Fault::GeneralizeWeak].into_iter().collect();
    let mut inputs = (0..2000).map(|seed| rocsmith_generators::entropy(seed, 400));
    let project = Project::new();
    project.write(
        "artifacts/typing/crash-1",
        inputs.find(|bytes| FuzzTarget::Typing.run(&subject, bytes).is_err()).unwrap(),
    );
    assert!(
        project
            .run("reduce artifacts/typing/crash-1 --plant generalize-weak", 1)
            .stdout
            .starts_with("# solve: ")
    );
}

#[test]
fn the_version_names_the_code_generators() {
    let version = Project::new().run("--version", 0).stdout;
    assert!(version.starts_with("rocsmith 0.") && version.contains("\nwasmtime "), "{version}");
    assert_eq!(version.contains("\nLLVM 22."), cfg!(feature = "llvm"));
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let project = Project::new();
    for line in ["gen --size 10", "faults", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = project.command(line).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    }
}
