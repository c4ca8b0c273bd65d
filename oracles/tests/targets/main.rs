//! Other compilers, played by shell scripts. `ROCSMITH_ROC` names a real `roc` to test as well.

mod current;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::Duration;

use rocsmith_faults::Fault;
use rocsmith_generators::Feature;
use rocsmith_oracles::external::{Choice, External, Known, Limits, Request};
use rocsmith_oracles::{
    Case, Criteria, Examiner, Failure, InProcess, InconclusiveReason, Judgement, Kind, Promise,
    Scope, Subject,
};
use rocsmith_syntax::{Dialect, Sources};
use tempfile::TempDir;

const PROGRAM: &str = "module [main]\n\nvictim = 40u8\n\nmain = victim + 2\n";

/// What follows these runs only for a program that has `victim` in it. `$file` is the program.
const COMMAND: &str = r#"
if ! grep -q victim "$file"; then grep -q 'main == 3' "$file"; exit; fi
"#;
const ALPHA4: &str = r#"
[ "$1" = version ] && { echo 'roc built for a test'; exit; }
pass() { printf '\033[32m0\033[39m failed and \033[32m%s\033[39m passed in 9 ms.\n' "$1"; exit; }
fail() { echo "── $1 in Main.roc ──────"; echo; echo "$2"; exit 1; }
if ! grep -q victim ./*.roc; then
    [ "$1" = check ] && exit
    grep -q 'main == 3' "$file" && pass 1
    fail 'EXPECT FAILED'
fi
"#;
const CURRENT: &str = r#"
[ "$1" = version ] && { echo 'Roc compiler version test'; exit; }
grep -q '^module' "$file" && exit 1
[ "$1" = check ] && { grep -q 'main!' "$file" && [ ! -e "$notes/refused" ] && exit
    printf '%s\n' '── ● unused ── Main.roc' 'x' '── ✗ type mismatch ── Main.roc' 'It is wrong.'; exit 1; }
grep -q 'main == 3' "$file" && exit 2
grep -q victim "$file" || exit 1
"#;

struct Mock {
    folder: TempDir,
}

impl Mock {
    /// The script may keep notes in the folder `$notes`.
    fn new(start: &str, rest: &str) -> Self {
        let mock = Self { folder: tempfile::Builder::new().prefix("a mock's ").tempdir().unwrap() };
        let script =
            format!("#!/bin/sh\nnotes=$(dirname \"$0\")\nfor file; do :; done\n{start}{rest}\n");
        // A child writes it, since a file that another thread's fork holds open cannot be run.
        let write = ["-c", "printf %s \"$1\" > \"$0\""];
        std::process::Command::new("sh").args(write).arg(mock.path()).arg(script).status().unwrap();
        fs::set_permissions(mock.path(), fs::Permissions::from_mode(0o755)).unwrap();
        mock
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("mock")
    }

    fn exec(&self) -> Request {
        Choice::Exec(format!("\"{}\" {{}}", self.path().display())).into()
    }

    fn roc(&self) -> Request {
        Choice::Roc(self.path()).into()
    }

    fn note(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }
}

fn examine(request: Request, program: &str) -> Judgement {
    judge(&subject(request), program)
}

fn subject(request: Request) -> Subject {
    Subject { external: Some(External::open(request).unwrap()), ..Subject::default() }
}

fn judge(subject: &Subject, program: &str) -> Judgement {
    let case =
        Case { sources: Sources::from_text("folder/Name.roc", program), promise: Promise::Nothing };
    InProcess::new(subject).judge(&case, &Scope::full(&[]), Criteria::default())
}

fn failure(request: Request) -> Failure {
    let verdict = examine(request, PROGRAM);
    verdict.clone().into_failure().unwrap_or_else(|| panic!("{verdict:?}"))
}

/// Each script beside what is made of it.
fn table(start: &str, request: fn(&Mock) -> Request, scripts: &[&str]) -> String {
    let row = |script: &&str| {
        let verdict = match examine(request(&Mock::new(start, script)), PROGRAM) {
            Judgement::Failed(failure) => {
                let values = failure
                    .difference
                    .as_ref()
                    .map(|d| format!(" ({}, not {})", d.actual, d.expected));
                format!("{}: {}{}", failure.kind, failure.first_line(), values.unwrap_or_default())
            }
            Judgement::Flaky(failure) => {
                format!("flaky {}: {}", failure.kind, failure.first_line())
            }
            other => format!("{other:?}"),
        };
        format!("{script}\n    => {verdict}\n")
    };
    scripts.iter().map(row).collect()
}

#[test]
fn a_command_is_judged_by_how_it_ends() {
    insta::assert_snapshot!(table(
        COMMAND,
        Mock::exec,
        &[
            r#"grep -q '^expect main == 42$' "$file""#,
            "exit 1",
            "echo 'Main.roc:3: no such type'; exit 2",
            "exit 7",
            r#"echo "thread 'main' panicked at src/mono/ir.rs:7:1:\nno layout for Call { id: 3 }" >&2; exit 101"#,
            "echo 'thread 81 panic: reached unreachable code' >&2; kill -ABRT $$",
            "kill -SEGV $$",
            r#"grep -q is_empty "$file" || kill -SEGV $$"#,
            "echo 'cc: no layout for `victim`' >&2; exit 3",
            r#"printf 'Traceback (most recent call last):\n  File "/cc/lower.py", line 7, in f\nKeyError: 3\n' >&2; exit 1"#,
            "yes",
            r#"[ -e "$notes/seen" ] || { touch "$notes/seen"; exit 1; }"#,
        ]
    ));
}

#[test]
fn a_command_may_print_main_instead() {
    let start = "grep -q victim \"$file\" || { echo 3; exit; }\n";
    insta::assert_snapshot!(table(
        start,
        Mock::exec,
        &["echo 42", r"printf '42\r\n'", "echo 41", "echo 'crash: oh' >&2; exit 1"]
    ));
}

#[test]
fn alpha4_is_judged_by_what_it_says() {
    insta::assert_snapshot!(table(
        ALPHA4,
        Mock::roc,
        &[
            "pass 1",
            "(pass 1); exit 2",
            "exit 0",
            r#"[ "$1" = check ] && exit; [ "$2" = --optimize ] || pass 1; fail 'EXPECT FAILED' 'value_of_main = 7'"#,
            r#"[ "$1" = check ] && exit; fail 'EXPECT PANICKED' 'The crash reported this message:\nHit an erroneous type'"#,
            "fail 'UNSAFE PATTERN' '    Err _'",
            "(fail 'UNUSED IMPORT'); fail 'TYPE MISMATCH' 'This 1st argument has an unexpected type:'",
            r#"printf '%s\n' 'An internal compiler expectation was broken.' 'This is definitely a compiler bug.' 'no lambda set' 'Location: crates/layout.rs:5:9' >&2; sleep 600"#,
            r#"echo "thread 'main' has overflowed its stack" >&2; kill -ABRT $$"#,
        ]
    ));
}

#[test]
fn the_current_roc_gets_its_own_dialect() {
    let scripts = [
        "exit 2",
        r#"[ "$3" != --opt=speed ]"#,
        "echo 'thread 5 panic: no layout' >&2; kill -ABRT $$",
        r#"printf '%s\n' 'thread 5 panic: no layout' '/zig/lib/std/debug.zig:1:1: 0x1 in assert (roc)' '/roc/src/lower.zig:7:9: 0x2 in lowerCall (roc)' >&2; kill -ABRT $$"#,
        "echo 'error: LLVM compilation failed' >&2; exit 1",
        "echo 'error: OutOfMemory' >&2; exit 1",
        r"printf '%s\n' '── ● Compiler Error ── Main.roc' 'A lambda has no layout.' >&2; exit 1",
        r"printf '%s\n' '0 passed' '1 failed' '0 compiler errors'; exit 1",
        r#"touch "$notes/refused"; echo '1 passed'; exit 1"#,
        r#"touch "$notes/refused"; echo 'thread 5 panic: no layout' >&2; kill -ABRT $$"#,
    ];
    let given = failure(Mock::new(CURRENT, "exit 1").roc()).external.unwrap();
    assert_eq!(given.command, "roc test --no-cache --opt=interpreter -j1 Main.roc");
    assert!(given.program.contains("40.U8"), "{}", given.program);
    insta::assert_snapshot!(table(CURRENT, Mock::roc, &scripts));
}

#[test]
fn each_generation_is_recognized() {
    let open = |start| {
        let external = External::open(Mock::new(start, "").roc()).unwrap();
        format!("{}: {}", external.description(), external.modes().join(" "))
    };
    assert_eq!(open(ALPHA4), "Roc alpha4 (roc built for a test): llvm optimize");
    assert_eq!(
        open(CURRENT),
        "Roc current (Roc compiler version test): interpreter dev speed size"
    );
}

#[test]
fn a_wrong_setup_is_explained() {
    let (alpha4, broken) = (Mock::new(ALPHA4, ""), Mock::new("", "exit 9"));
    let commands = [
        "true {}",
        "false {}",
        "rocsmith-no-such-compiler {}",
        "true",
        "sh -c 'cat {}'",
        "true '{}",
        r#"sh -c 'grep -q "== 3" "$0" || kill -SEGV $$' {}"#,
        "sh -c 'echo Compiling...; echo 3' {}",
    ];
    let requests = commands.map(|command| Choice::Exec(command.into()).into()).into_iter();
    let requests =
        requests.chain([broken.roc(), Request { modes: vec!["dev".into()], ..alpha4.roc() }]);
    let complaints: Vec<_> = requests.map(|request| External::open(request).unwrap_err()).collect();
    insta::assert_snapshot!(complaints.join("\n----\n"));
}

#[test]
fn a_hang_ends_the_whole_group_and_leaves_no_folder() {
    let mock =
        Mock::new(COMMAND, r#"pwd > "$notes/folder"; sleep 600 & echo $! > "$notes/child"; wait"#);
    let limits = Limits { time: Duration::from_millis(700), ..Limits::default() };
    assert_eq!(failure(Request { limits, ..mock.exec() }).kind, Kind::Hang);
    let child = fs::read_to_string(format!("/proc/{}/stat", mock.note("child").trim()));
    assert!(child.is_err() || child.is_ok_and(|stat| stat.contains(") Z ")));
    assert!(!fs::exists(mock.note("folder").trim()).unwrap());
}

#[test]
fn memory_is_counted_over_all_processes() {
    let mock =
        Mock::new(COMMAND, "(hoard=$(yes | head -c 40000000); sleep 600; echo $hoard) & wait");
    let limits = Limits { memory: 30 << 20, ..Limits::default() };
    assert_eq!(failure(Request { limits, ..mock.exec() }).kind, Kind::OutOfMemory);
}

#[test]
fn panics_share_a_bucket_only_if_they_share_a_line() {
    let panic = |line: u32, name: &str| {
        let message =
            format!("internal error: entered unreachable code: \\n\\tno layout for `{name}`");
        let script =
            format!("printf 'thread 1 panicked at ir.rs:{line}:1:\\n{message}' >&2; exit 101");
        failure(Mock::new(COMMAND, &script).exec())
    };
    let first = panic(7, "f");
    assert_eq!(first.first_line(), "`mock` panics at ir.rs:7: no layout for `f`");
    assert!(first.is_like(&panic(7, "g")) && !first.is_like(&panic(8, "f")));
}

#[test]
fn only_programs_with_an_answer_are_sent() {
    let mock = Mock::new(COMMAND, "exit 1");
    let verdict =
        |main| examine(mock.exec(), &format!("module [main]\n\nvictim = 255u8\n\nmain = {main}\n"));
    assert!(matches!(verdict("victim + 1"), Judgement::Inconclusive(_)));
    assert!(matches!(verdict("(victim, Str.is_empty)"), Judgement::Inconclusive(_)));
    assert!(matches!(verdict("victim + \"1\""), Judgement::Invalid(_)));
}

const TWO_MODULES: &str = "module [main]\n\nimport Part\n\nmain = Part.victim + 1\n# --- Part.roc ---\nmodule [victim]\n\nvictim = 1u8\n";

#[test]
fn a_batch_counts_only_if_all_of_it_ran() {
    let programs = [PROGRAM, TWO_MODULES].map(|text| Sources::from_text("Main.roc", text));
    let whole = Mock::new(ALPHA4, r#"tail -n +1 ./*.roc > "$notes/batch"; pass 2"#);
    let external = External::open(whole.roc()).unwrap();
    assert!(external.passes_all(&programs));
    insta::assert_snapshot!(whole.note("batch"));
    assert!(!External::open(Mock::new(ALPHA4, "pass 1").roc()).unwrap().passes_all(&programs));
    let sizes = [(0, 0), (50, 100), (5, 100), (0, 5000)]
        .map(|(failed, all)| external.batch_size(failed, all));
    assert_eq!(sizes, [1, 1, 4, 8]);
}

fn known(fields: &str) -> Result<Known, String> {
    Known::parse(&format!(r#"{{"format": 1, "known": [{{"kind": "abort", {fields}}}]}}"#))
}

#[test]
fn an_entry_covers_only_its_own_bug() {
    let mock = Mock::new(COMMAND, "exit 7");
    let failure = failure(mock.exec());
    let with = |fields| subject(Request { known: known(fields).unwrap(), ..mock.exec() });

    let by_message =
        with(r#""compiler": "exec", "message": "status 7", "avoid": ["guard"], "note": "n""#);
    assert_eq!(by_message.known_note(&failure, None), Some("n"));
    assert_eq!(
        by_message.known_note(&Failure { kind: Kind::Panic, ..failure.clone() }, None),
        None
    );
    assert_eq!(by_message.avoided(), Feature::Guard.into());

    let by_program = with(r#""compiler": "exec", "program": ["victim", "+"], "note": "n""#);
    let notes = [None, Some("victim"), Some(PROGRAM)]
        .map(|reduced| by_program.known_note(&failure, reduced));
    assert_eq!(notes, [None, None, Some("n")]);

    let elsewhere =
        with(r#""compiler": "alpha4", "message": "status 7", "avoid": ["guard"], "note": "n""#);
    assert_eq!(
        (elsewhere.known_note(&failure, None), elsewhere.avoided()),
        (None, Default::default())
    );
}

#[test]
fn a_careless_entry_is_refused() {
    for (fields, complaint) in [
        (r#""compiler": "exec", "note": "n""#, "would hide every abort"),
        (r#""compiler": "exec", "message": "m", "note": " ""#, "needs a note"),
        (r#""compiler": "rocsmith", "message": "m", "note": "n""#, "is about `rocsmith`"),
        (r#""compiler": "exec", "message": "m", "avoid": ["gard"], "note": "n""#, "avoids `gard`"),
        (r#""compiler": "exec", "mesage": "m", "note": "n""#, "unknown field `mesage`"),
    ] {
        assert!(known(fields).unwrap_err().contains(complaint), "{fields}");
    }
    assert!(Known::parse(r#"{"format": 2, "known": []}"#).unwrap_err().contains("format 2"));
}

#[test]
fn a_real_roc_passes_simple_programs() {
    let Some(path) = std::env::var_os("ROCSMITH_ROC") else { return };
    let request = Request::from(Choice::Roc(path.into()));
    assert_eq!(examine(request.clone(), TWO_MODULES), Judgement::Held);
    let external = External::open(request).unwrap();
    let programs = [PROGRAM, TWO_MODULES].map(|text| Sources::from_text("Main.roc", text));
    assert_eq!(external.passes_all(&programs), external.name() == "alpha4");
}

#[test]
fn the_bugs_found_so_far_can_be_silenced() {
    let known = Known::parse(include_str!("../../../corpus/real-roc/known.json")).unwrap();
    let mock = Mock::new(ALPHA4, "echo 'thread 5 panic: cannot compare closures' >&2; exit 101");
    let failure = failure(mock.roc());
    let external = subject(Request { known, ..mock.roc() });
    assert_eq!(external.known_note(&failure, None), Some("CustomEqInsideTuple"));
    assert!(external.avoided().contains(Feature::GeneralizedLiteral));
}

#[test]
fn a_compiler_that_is_only_slow_does_not_hang() {
    let limits = Limits { time: Duration::from_secs(1), ..Limits::default() };
    let verdict = examine(Request { limits, ..Mock::new(COMMAND, "sleep 2").exec() }, PROGRAM);
    assert!(
        matches!(verdict, Judgement::Inconclusive(doubt) if doubt.reason == InconclusiveReason::Slow)
    );
}

#[test]
fn crashes_with_one_message_are_parted_by_their_frames_or_their_status() {
    let at = |frame: &str| {
        let trace = format!(
            "'thread 5 panic: oh' '/src/common.zig:1:1: 0x1 in invariant (roc)' '/src/{frame}:1: 0x2 in f (roc)'"
        );
        format!("for line in {trace}; do echo $line >&2; sleep 0.3; done; kill -ABRT $$")
    };
    for scripts in [[at("a.zig:7"), at("b.zig:7")], ["exit 134".into(), "exit 139".into()]] {
        let [first, second] = scripts.map(|script| failure(Mock::new(CURRENT, &script).roc()));
        assert!(!first.is_like(&second), "{first:?}");
    }
}

#[test]
fn the_current_roc_checks_once_without_its_cache_and_runs_on_one_thread() {
    let log = r#"grep -q victim "$file" && echo "$*" >> "$notes/calls""#;
    let mock = Mock::new(&format!("[ \"$1\" = version ] || {{ {log}; }}{CURRENT}"), "exit 1");
    let subject = subject(mock.roc());
    assert!(subject.target().advice().unwrap().contains("debug build"));
    judge(&subject, PROGRAM);
    let test = "test --no-cache --opt=interpreter -j1 Main.roc\n";
    assert_eq!(mock.note("calls"), format!("{test}check --no-cache -j1 Main.roc\n{test}"));
}

#[test]
fn a_build_that_lacks_the_option_for_one_thread_runs_without_it() {
    let picky = format!("case \"$*\" in *--max-threads*) exit 1;; esac{ALPHA4}");
    assert_eq!(examine(Mock::new(&picky, "pass 1").roc(), PROGRAM), Judgement::Held);
}

#[test]
fn our_own_engines_disagreeing_is_a_finding_against_us() {
    let mock = Mock::new(COMMAND, "exit 1");
    let mut subject = subject(mock.exec());
    subject.options.faults = [Fault::WasmUnsignedDivide].into_iter().collect();
    let failure = judge(&subject, "module [main]\n\nvictim = -1\n\nmain = victim // 2\n")
        .into_failure()
        .unwrap();
    assert_eq!((failure.place.stage.name(), failure.external), ("wasm", None));
}
