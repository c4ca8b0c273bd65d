//! What is asked only of today's Roc: crashes, mutants, and the modes beyond `roc test`.

use super::*;

/// It runs `expect`s as far as the probes go. What follows runs for a program that has `victim` in it.
const ROC: &str = r#"
case $1 in
version) echo 'Roc compiler version debug-test'; exit ;;
help) echo '  fmt   Format a file'; exit ;;
esac
for word; do case $word in *.roc) file=$word ;; esac; done
fail() { printf '── ✗ %s ── Main.roc\n%s\n' "$1" "$2"; exit 1; }
crash() { printf 'Roc application crashed with this message:\n\n%s\n' "$1"; }
executable() { printf '#!/bin/sh\n%s\n' "$1" > Main; chmod +x Main; exit; }
grep -q '^module' "$file" && exit 1
if ! grep -q victim ./*.roc; then
    case $1 in
    fmt | check) exit ;;
    build) grep -q '== 3' "$file" && executable true; executable 'echo "crashed: an expect fails"; exit 1' ;;
    esac
    grep -q '== 3' "$file" && exit
    fail fail
fi
"#;

const GOOD: &str = "victim = |n| n + 1.U8\n\nmain = victim(2)\n\nexpect victim(2) == main\n";
const CRASHING: &str = "victim = |n| n + 255.U8\n\nmain = victim(2)\n\nexpect victim(2) == main\n";

fn sources(text: &str) -> Sources {
    Sources::from_text("Main.roc", text).with_dialect(Dialect::Current)
}

fn case(text: &str, promise: Promise) -> Case {
    Case { sources: sources(text), promise }
}

fn outcome(mode: &str, script: &str, case: &Case) -> String {
    let mock = Mock::new(ROC, script);
    let subject = subject(Request { modes: vec![mode.into()], ..mock.roc() });
    match InProcess::new(&subject).judge(case, &Scope::full(&[]), Criteria::default()) {
        Judgement::Failed(failure) => format!("{}: {}", failure.kind, failure.first_line()),
        other => format!("{other:?}"),
    }
}

#[test]
fn a_crash_can_be_the_right_answer() {
    let outcome = |script| outcome("dev", script, &case(CRASHING, Promise::WellTyped));
    assert_eq!(outcome("crash overflow; fail fail"), "Held");
    assert_eq!(outcome("echo '── ● unused branch ──'; crash overflow; fail fail"), "Held");
    let missed = "wrong-crash: `roc test --no-cache --opt=dev` does not make the program crash";
    assert_eq!(outcome("exit 0"), missed);
    assert_eq!(
        outcome("grep -q '^main =' Main.roc || exit 0; fail 'compile time crash' crashed"),
        missed
    );
}

#[test]
fn a_top_level_value_may_crash_though_nothing_needs_it() {
    let outcome = |text: &str| {
        outcome("dev", "fail 'compile time crash' crashed", &case(text, Promise::WellTyped))
    };
    assert_eq!(outcome(&format!("{GOOD}unused = victim(255)\n")), "Held");
    assert!(outcome(&format!("{GOOD}unused = victim(254)\n")).starts_with("wrong-crash"));
}

#[test]
fn a_long_dump_does_not_hide_the_panic_after_it() {
    let mock = Mock::new(
        ROC,
        "seq 99 >&2; echo 'thread 7 panic: no layout' >&2; seq 99 >&2; kill -ABRT $$",
    );
    let subject = subject(Request { modes: vec!["dev".into()], ..mock.roc() });
    let case = case(GOOD, Promise::WellTyped);
    let judgement = InProcess::new(&subject).judge(&case, &Scope::full(&[]), Criteria::default());
    let message = judgement.into_failure().unwrap().message;
    assert!(message.contains("[...]\nthread 7 panic: no layout\n1\n"), "{message}");
}

#[test]
fn a_mutant_must_not_bring_it_down_or_pass_against_a_stated_rule() {
    let mutant = |flaw: &str| {
        case("victim = if {} 1.U8 else 2\nexpect victim == 1\n", Promise::IllTyped(flaw.into()))
    };
    assert_eq!(outcome("dev", "fail 'type mismatch'", &mutant("truthy-condition")), "Held");
    assert_eq!(outcome("dev", "exit 0", &mutant("slip")), "Held");
    assert!(
        outcome("dev", "exit 0", &mutant("truthy-condition")).starts_with("wrongly-accepted: ")
    );
    let panic = "echo 'thread 5 panic: no layout' >&2; kill -ABRT $$";
    assert!(outcome("dev", panic, &mutant("slip")).starts_with("panic: "));
}

#[test]
fn a_slow_run_is_judged_by_how_it_ends() {
    let judge = |ending: &str, case: &Case| {
        let mock = Mock::new(ROC, &format!("sleep 2; {ending}"));
        let limits = Limits { time: Duration::from_secs(1), ..Limits::default() };
        let subject = subject(Request { modes: vec!["dev".into()], limits, ..mock.roc() });
        InProcess::new(&subject).judge(case, &Scope::full(&[]), Criteria::default())
    };
    let mutant = case("victim = if {} 1.U8 else 2\n", Promise::IllTyped("slip".into()));
    let rightly = [
        judge("fail 'type mismatch'", &mutant),
        judge("crash overflow; fail fail", &case(CRASHING, Promise::WellTyped)),
    ];
    for judgement in rightly {
        let is_slow = matches!(&judgement, Judgement::Inconclusive(it) if it.reason == InconclusiveReason::Slow);
        assert!(is_slow, "{judgement:?}");
    }
    let wrongly = judge("fail 'type mismatch'", &case(GOOD, Promise::WellTyped));
    assert_eq!(wrongly.into_failure().unwrap().kind, Kind::WronglyRefused);
}

#[test]
fn a_segmentation_fault_is_one_failure_however_its_handler_ends() {
    let fault = "echo 'Segmentation fault (SIGSEGV) in the Roc compiler.' >&2";
    for ending in ["exit 139", "echo 'free(): invalid pointer' >&2; kill -ABRT $$"] {
        assert_eq!(
            outcome("dev", &format!("{fault}; {ending}"), &case(GOOD, Promise::WellTyped)),
            "abort: `roc test --no-cache --opt=dev` has a segmentation fault"
        );
    }
}

#[test]
fn each_further_mode_can_fail() {
    let rows = [
        ("build", "executable true"),
        ("build", "executable 'echo an expect fails; exit 1'"),
        ("build", "executable 'kill -SEGV $$'"),
        ("fmt", "exit 0"),
        ("fmt", "[ $1 = test ] || echo >> Main.roc"),
        (
            "fmt",
            "[ $1 = fmt ] && { sed -i 's/n + 1/n + 7/' Main.roc; exit; }; ! grep -q 'n + 7' Main.roc || fail fail",
        ),
        ("fmt", "[ $1 = fmt ] || fail 'type mismatch' 'Formatted or not.'"),
        ("cache", "exit 0"),
        ("cache", r#"[ "$2" = --no-cache ] && exit; mkdir "$XDG_CACHE_HOME" || fail fail"#),
    ];
    let row = |(mode, script)| {
        format!(
            "{mode}: {script}\n    => {}\n",
            outcome(mode, script, &case(GOOD, Promise::WellTyped))
        )
    };
    insta::assert_snapshot!(rows.map(row).concat());
}

#[test]
fn no_two_builds_share_a_cache() {
    let script = r#"case $XDG_CACHE_HOME in "$TMPDIR"/*) executable true ;; esac; exit 9"#;
    assert_eq!(outcome("build", script, &case(GOOD, Promise::WellTyped)), "Held");
}

#[test]
fn a_campaign_runs_one_mode_and_puts_a_failure_in_the_first_that_has_it() {
    let mock = Mock::new(
        ROC,
        r#"echo "$3" >> "$notes/runs"; [ "$3" = --opt=interpreter ] || [ ! -e "$notes/broken" ] || fail fail"#,
    );
    let subject = subject(mock.roc());
    assert_eq!(
        subject.target().modes(),
        ["interpreter", "dev", "speed", "size", "build", "fmt", "cache"]
    );
    let judge = || {
        InProcess::new(&subject).judge(
            &case(GOOD, Promise::WellTyped),
            &Scope::rotation(&[], 1),
            Criteria::default(),
        )
    };
    assert_eq!((judge(), mock.note("runs")), (Judgement::Held, "--opt=speed\n".into()));
    fs::write(mock.folder.path().join("broken"), "").unwrap();
    assert_eq!(judge().into_failure().unwrap().external.unwrap().mode, "dev");
}

#[test]
fn a_batch_has_a_folder_for_each_program() {
    let programs = [GOOD, GOOD].map(sources);
    let counting = ROC.replace("./*.roc", "-r .");
    let passes =
        |script| subject(Mock::new(&counting, script).roc()).passes_all_in(&programs, "dev");
    assert!(passes("[ -e P1/Main.roc ] && echo 'All (4) tests passed in 1 ms.'"));
    assert!(!passes("echo 'All (0) tests passed in 1 ms.'"));
}
