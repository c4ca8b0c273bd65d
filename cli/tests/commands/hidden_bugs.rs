//! No bug is hidden, merged away or overwritten. The compiler is a script that the tests rewrite.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Project;

const MOCK: &str = "sh ./mock {}";
const SMALL: &str = "fuzz --jobs 2 --size 12";
/// The start of a script that runs `expect`s. What follows is for programs that are no probes.
const PROBES: &str = r#"grep -q '1u8, 2, 3' "$1" && { grep -q '== 3' "$1"; exit; }"#;

/// Words that make the mock fail, each in a family of its own, as three bugs would be.
const DIVISION: &str = " // ";
const GUARD: &str = " if .* ->";
const SHIFT: &str = "Num.shift_";

impl Project {
    fn set_mock(&self, script: &str) {
        self.write("mock", format!("notes={}\n{PROBES}\n{script}\n", self.path("").display()));
    }

    /// A compiler that gives a wrong value on programs that match one of these.
    fn set_bugs(&self, patterns: &[&str]) {
        let tests = patterns.iter().map(|it| format!("grep -q '{it}' \"$1\" && exit 1\n"));
        self.set_mock(&format!("{}exit 0", String::from_iter(tests)));
    }

    fn set_planted(&self, faults: &str) {
        let rocsmith = env!("CARGO_BIN_EXE_rocsmith");
        self.write(
            "mock",
            format!("exec '{rocsmith}' run --engine wasm --threads 1 --plant {faults} \"$1\""),
        );
    }

    fn programs_of(&self, summary: &Value) -> Vec<String> {
        let findings = summary["findings"].as_array().unwrap().iter();
        findings.map(|finding| self.read(finding["program"].as_str().unwrap())).collect()
    }

    fn search(&self, options: &str, status: i32) -> Value {
        self.exec_json(&format!("{SMALL} --out out {options}"), MOCK, status)
    }

    fn programs_done(&self) -> u64 {
        let manifest: Value = serde_json::from_str(&self.read("out/campaign.json")).unwrap();
        let searches = manifest["searches"].as_object().unwrap().values();
        searches.map(|search| search["summary"]["programs"].as_u64().unwrap()).sum()
    }
}

const NUMBERS: &str = "--profile numbers --no-swarm --programs 40";

fn bugs_in(programs: &[String]) -> BTreeSet<&'static str> {
    let bug = |text: &String| match text {
        _ if text.contains(DIVISION) => DIVISION,
        _ if text.contains(SHIFT) => SHIFT,
        _ => GUARD,
    };
    programs.iter().map(bug).collect()
}

#[test]
fn an_old_finding_stays_as_it_was_when_the_compiler_changes() {
    let project = Project::new();
    let search = |options| {
        project.exec_json(&format!("fuzz --jobs 2 --size 30 --out out {options}"), MOCK, 1)
    };
    project.set_planted("swap-captures");
    let first = search("--fail-fast --programs 2000");
    let file =
        first["findings"][0]["program"].as_str().unwrap().replace("reduced.roc", "finding.json");
    let before = project.read(&file);

    project.set_planted("wasm-unsigned-divide,guard-skips-branch");
    let second = search("--fail-fast --programs 2000");
    assert!(project.programs_of(&second).len() > project.programs_of(&first).len());
    assert_eq!(project.read(&file), before);

    project.set_planted("swap-captures");
    let id = first["findings"][0]["id"].as_str().unwrap();
    assert!(project.exec("replay out", MOCK, 1).contains(&format!("still fails   {id}\n")));
}

#[test]
fn two_last_words_are_two_findings() {
    let assertion = |condition| {
        format!("echo \"cc: lower.c:7: f: Assertion '{condition}' failed.\" >&2; kill -ABRT $$")
    };
    for [first, second] in [
        ["no ability is known", "no match is compiled"].map(|it| format!("echo {it} >&2; exit 3")),
        ["ability", "branch"].map(assertion),
    ] {
        let project = Project::new();
        project.set_mock(&format!(
            "grep -q implements \"$1\" && {{ {first}; }}\ngrep -q when \"$1\" && {{ {second}; }}\nexit 0"
        ));
        let summary = project.search("--programs 60 --reduce-time 0", 1);
        assert_eq!(project.programs_of(&summary).len(), 2, "{summary:#}");
    }
}

#[test]
fn three_wrong_values_are_three_findings_and_each_is_fixed_in_its_turn() {
    let project = Project::new();
    project.set_bugs(&[DIVISION, GUARD, SHIFT]);
    let programs = project.programs_of(&project.search(NUMBERS, 1));
    assert_eq!((programs.len(), bugs_in(&programs).len()), (3, 3), "{programs:#?}");
    for (left, totals) in [
        (&[GUARD, SHIFT][..], "2 still failing"),
        (&[SHIFT], "1 still failing"),
        (&[], "0 still failing"),
    ] {
        project.set_bugs(left);
        let lines = project.exec("replay out --prune", MOCK, i32::from(!left.is_empty()));
        assert!(lines.contains(totals), "{lines}");
    }
}

#[test]
fn hits_that_outlive_the_fix_of_their_finding_become_one() {
    let project = Project::new();
    project.set_bugs(&[DIVISION, SHIFT]);
    let programs = project.programs_of(&project.search(&format!("{NUMBERS} --reduce-time 0"), 1));
    let [program] = &programs[..] else { panic!("{programs:#?}") };
    let left = if program.contains(DIVISION) { SHIFT } else { DIVISION };
    project.set_mock(&format!(
        "grep -qxF '{}' \"$1\" && exit 0\n! grep -q '{left}' \"$1\"",
        program.lines().max_by_key(|it| it.len()).unwrap()
    ));
    let lines = project.exec("replay out --prune", MOCK, 1);
    assert!(lines.starts_with("fixed") && lines.contains("which is new"), "{lines}");
    let lines = project.exec("replay out", MOCK, 1);
    assert!(lines.ends_with("1 finding, 1 still failing\n"), "{lines}");
}

#[test]
fn a_known_wrong_value_hides_no_other() {
    let project = Project::new();
    let entry =
        r#"{"compiler": "exec", "kind": "wrong-value", "program": ["//"], "note": "filed"}"#;
    project.write("known.json", format!(r#"{{"format": 1, "known": [{entry}]}}"#));
    project.set_bugs(&[DIVISION, GUARD, SHIFT]);
    let summary = project.search(&format!("{NUMBERS} --known known.json"), 1);
    assert_eq!(bugs_in(&project.programs_of(&summary)), [GUARD, SHIFT].into());
    assert!(summary["known_hits"].as_u64() > Some(0));

    project.set_bugs(&[DIVISION]);
    assert!(project.exec("replay out --known known.json", MOCK, 0).contains(": filed\n"));
    project.exec("replay out", MOCK, 1);

    project.write("Main.roc", "module [main]\n\nmain = (7 // 2, Num.shift_left_by(1, 1))\n");
    assert!(project.exec("check Main.roc --known known.json", MOCK, 0).starts_with("known"));
    project.set_bugs(&[SHIFT]);
    project.exec("check Main.roc --known known.json", MOCK, 1);
}

#[test]
fn a_failure_that_comes_only_once_is_a_flaky_finding() {
    let project = Project::new();
    project.set_mock(
        r#"seen="$notes/$(cksum < "$1")"; [ -e "$seen" ] && exit; touch "$seen"; kill -SEGV $$"#,
    );
    let summary = project.search("--programs 6", 1);
    let [finding] = &summary["findings"].as_array().unwrap()[..] else { panic!("{summary:#}") };
    assert_eq!((&finding["reduction"], &summary["inconclusive"]), (&"flaky".into(), &0.into()));
    assert!(project.read(finding["report"].as_str().unwrap()).contains("SIGSEGV"));
}

#[test]
fn a_compiler_that_is_lost_ends_the_campaign_and_its_seeds_are_not_done() {
    for loss in [r#"rm "$0""#, r#"echo 'exit 0' > "$0""#] {
        let project = Project::new();
        project.set_mock(&format!(
            r#"echo >> "$notes/runs"; [ $(wc -l < "$notes/runs") -lt 4 ] || {{ {loss}; exit; }}"#
        ));
        let complaint = project.exec("fuzz --jobs 1 --size 12 --programs 30 --out out", MOCK, 2);
        assert!(complaint.contains("no longer passes its probes"), "{complaint}");
        assert!(project.programs_done() < 4 && !project.path("out/findings").exists());

        project.set_mock("exit 0");
        project.exec("fuzz --jobs 1 --size 12 --programs 30 --cumulative --out out", MOCK, 0);
        assert_eq!(project.programs_done(), 30);
    }
}

#[test]
fn what_is_not_judged_is_counted_kept_and_said_first() {
    let project = Project::new();
    project.set_mock("sleep 1.5");
    let line = "fuzz --jobs 4 --size 12 --programs 4 --external-timeout 1s --out";
    assert_eq!(
        project.exec_json(&format!("{line} out"), MOCK, 0)["inconclusive_reasons"]["slow"],
        4
    );
    assert_eq!(std::fs::read_dir(project.path("out/inconclusive/slow")).unwrap().count(), 3);
    assert!(project.read("out/report.html").contains("4 slow"));

    let mut strict = project.command(&format!("{line} again --max-inconclusive 50"));
    let output = strict.args(["--exec", MOCK]).output().unwrap();
    let first_line = "No findings. But 100% of the programs were inconclusive (4 slow).\n";
    assert!(String::from_utf8_lossy(&output.stdout).starts_with(first_line));
    assert_eq!(output.status.code(), Some(2));

    project.write("Main.roc", "module [main]\n\nmain = 255u8 + 1\n");
    assert!(project.exec("check Main.roc", MOCK, 0).contains("[no-answer]"));
    project.exec("check Main.roc --strict", MOCK, 1);
}

#[test]
fn a_program_that_kills_its_workers_is_a_finding() {
    let project = Project::new();
    project.set_mock("kill -KILL $PPID");
    let summary = project.search("--programs 1 --reduce-time 0", 1);
    assert_eq!(
        (&summary["findings"][0]["kind"], &summary["inconclusive"]),
        (&"abort".into(), &0.into())
    );
}

#[test]
fn check_sees_imported_expects_and_sections_that_nothing_imports() {
    let project = Project::with_main("import Lib\n\nmain = Lib.one");
    project.write("Lib.roc", "module [one]\n\none = 1\n\nexpect one == 2\n");
    assert!(project.run("check Main.roc --engines lir", 1).stdout.contains("Lib.roc:5"));

    project.write("Lib.roc", "module { n } -> [one]\n\none = |{}| n\n\nexpect one({}) == 2\n");
    project.write("Main.roc", "module [main]\n\nimport Lib { n: 2u8 }\n\nmain = Lib.one({})\n");
    assert!(project.run("check Main.roc --engines lir", 0).stdout.starts_with("inconclusive"));

    project
        .write("Main.roc", "module [main]\n\nmain = 1\n# --- Tests.roc ---\nmodule []\n\nx = ~\n");
    assert!(project.run("check Main.roc --engines lir", 2).stderr.contains("Main.roc:7"));
}
