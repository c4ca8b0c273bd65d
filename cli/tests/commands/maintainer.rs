//! From a finding to a fix, with builds of a compiler that differ in their planted faults.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use serde_json::Value;

use crate::Project;

const LITERAL: &str = "literal-at-first-width";
const SHIFT: &str = "lir-signed-shift";
const GUARD: &str = "guard-skips-branch";
const SEARCH: &str = "fuzz --jobs 2 --profile numbers --size 12 --programs 80 --with generalized-literal,guard \
    --without 128-bit,strings,lists,sizes,abilities,derived";

/// Programs that show those faults, one each.
const PROGRAMS: [(&str, &str); 3] = [
    ("Literal", "main =\n    n = -1\n    _ = Num.add_wrap(n, 0i8)\n    Num.add_wrap(n, 0i64)"),
    ("Shift", "main = Num.shift_right_by(-8i8, 1)"),
    (
        "Guard",
        "main =\n    when 1u8 is\n        n if n == 2 -> 0u8\n        1 -> 1\n        _ -> 2",
    ),
];

impl Project {
    pub(crate) fn write_script(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), Permissions::from_mode(0o755)).unwrap();
    }

    fn build(&self, name: &str, faults: &[&str]) {
        let plants = String::from_iter(faults.iter().map(|fault| format!(" --plant {fault}")));
        let rocsmith = env!("CARGO_BIN_EXE_rocsmith");
        self.write_script(
            name,
            &format!("exec '{rocsmith}' run --expects --engine lir --threads 1{plants} \"$1\""),
        );
    }

    /// A compiler that dies, always with the same words, on programs that match one of these.
    fn fussy_build(&self, name: &str, patterns: &[&str]) {
        let tests = patterns
            .iter()
            .map(|it| format!("grep -q '{it}' \"$1\" && {{ echo no layout >&2; exit 9; }}\n"));
        self.write_script(
            name,
            &format!(
                "{}! grep -q 'main == 4$' \"$1\" || ! grep -q '^sum = ' \"$1\"",
                String::from_iter(tests)
            ),
        );
    }

    fn shell(&self, script: &str) -> Output {
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.path("")).env("TMPDIR", self.path(""));
        command.env("rocsmith", env!("CARGO_BIN_EXE_rocsmith")).output().unwrap()
    }

    /// The id of each finding, by the first of `words` that its program has.
    fn ids<const N: usize>(&self, folder: &str, words: [&str; N]) -> [String; N] {
        let list = self.run(&format!("findings {folder} --json"), 0).stdout;
        let list: Value = serde_json::from_str(&list).unwrap();
        let ids = Vec::from_iter(
            list["findings"].as_array().unwrap().iter().map(|it| it["id"].as_str().unwrap()),
        );
        words.map(|word| {
            let has_it = |id: &&&str| {
                self.read(format!("{folder}/findings/{id}/reduced.roc")).contains(word)
            };
            ids.iter().find(has_it).unwrap_or_else(|| panic!("no `{word}` in {list:#}")).to_string()
        })
    }
}

#[test]
fn a_whole_day() {
    let project = Project::new();
    project.build("monday", &[LITERAL, SHIFT]);
    let found = project.exec_json(&format!("{SEARCH} --out out --label a1b2"), "./monday {}", 1);
    assert_eq!(found["findings"].as_array().unwrap().len(), 2, "{found:#}");
    let [shift] = project.ids("out", ["shift"]);
    let ids = found["findings"].as_array().unwrap().iter().map(|it| it["id"].as_str().unwrap());
    let literal = ids.filter(|id| *id != shift).collect::<String>();

    let report = project.read(format!("out/findings/{shift}/report.md"));
    let for_tracker = report.split("## Found by rocsmith").next().unwrap();
    for part in [
        "# Wrong value from `monday` in a program with a shift",
        "build a1b2",
        "## It goes away if",
    ] {
        assert!(for_tracker.contains(part), "no `{part}` in\n{report}");
    }
    assert!(
        ["external", "oracle", "reference"].iter().all(|word| !for_tracker.contains(word)),
        "{report}"
    );
    let script = report.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(project.shell(script).status.code(), Some(1));
    assert_eq!(
        project.shell(&format!("./monday out/findings/{shift}/reduced.roc")).status.code(),
        Some(1)
    );

    project.run(&format!("findings out --mark {shift} reported --link https://example.org/7"), 0);
    project.exec("fuzz --programs 0 --out out", "./monday {}", 1);
    project.run(&format!("findings out --mark {literal} ignored"), 0);
    let listed = project.run("findings out", 0).stdout;
    assert!(
        listed.contains("https://example.org/7")
            && listed.ends_with("2 findings, 1 reported, 1 ignored\n"),
        "{listed}"
    );
    let again = project.exec(&format!("{SEARCH} --out out --fail-fast"), "./monday {}", 0);
    assert!(again.starts_with("No new findings.") && again.contains("80 programs in"), "{again}");
    project.exec("replay out", "./monday {}", 0);

    let tests = project.run("findings out --export-tests tests", 0).stdout;
    project.build("tuesday", &[SHIFT, GUARD]);
    project.build("sound", &[]);
    for test in tests.lines().filter(|line| line.ends_with(".roc")) {
        let status = |build| project.shell(&format!("./{build} {test}")).status.code();
        assert_eq!(["monday", "sound"].map(status), [Some(1), Some(0)]);
    }
    assert!(tests.ends_with("2 tests in tests\n"));

    let compared =
        project.exec(&format!("{SEARCH} --out out --baseline ./monday"), "./tuesday {}", 1);
    assert!(compared.contains("Against the baseline: 1 new, 1 fixed, 1 in both\n"), "{compared}");
    assert!(compared.contains(&format!("fixed         {literal} (ignored)")), "{compared}");
    project.exec("replay out --baseline ./tuesday", "./sound {}", 0);
}

#[test]
fn check_tells_new_from_fixed_and_writes_junit() {
    let project = Project::new();
    project.build("old", &[LITERAL, SHIFT]);
    project.build("new", &[SHIFT, GUARD]);
    PROGRAMS.iter().for_each(|(name, body)| {
        project.write(&format!("all/{name}.roc"), format!("module [main]\n\n{body}\n"))
    });
    let text = project.exec("check all --baseline old --junit results/all.xml", "./new {}", 1);
    assert!(
        text.ends_with("3 files: 1 new, 1 fixed, 1 in both\n")
            && text.contains("new           all/Guard.roc"),
        "{text}"
    );
    let xml = project.read("results/all.xml");
    assert!(
        xml.contains(r#"tests="3" failures="1" errors="0" skipped="1""#)
            && xml.contains("<failure message=\"Wrong value"),
        "{xml}"
    );
    project.exec("check all/Shift.roc all/Literal.roc --baseline old", "./new {}", 0);
    assert!(
        project
            .exec("check all --baseline missing", "./new {}", 2)
            .contains("the baseline cannot be tested")
    );
}

const BRIEF: &str = "fuzz --jobs 2 --profile numbers --no-swarm --size 12 --programs 30";

#[test]
fn a_known_entry_or_a_baseline_does_not_hide_another_bug_with_its_message() {
    let project = Project::new();
    project.fussy_build("old", &[" // "]);
    project.fussy_build("new", &[" // ", "Num.shift_"]);
    project.exec(&format!("{BRIEF} --out first"), "./old {}", 1);
    let [id] = project.ids("first", [" // "]);
    project.write("known.json", r#"{"format": 1, "known": [{"compiler": "exec", "kind": "hang", "message": "x", "note": "mine"}]}"#);
    project.run(&format!("findings first --mark {id} reported --export-known known.json"), 0);
    let known = project.read("known.json");
    project.run("findings first --export-known known.json", 0);
    assert!(known.contains("mine") && known == project.read("known.json"), "{known}");

    project.exec(&format!("{BRIEF} --out same --known known.json"), "./old {}", 0);
    project.exec(&format!("{BRIEF} --out other --known known.json"), "./new {}", 1);
    project.ids("other", ["Num.shift_"]);
    let compared = project.exec(&format!("{BRIEF} --out both --baseline old"), "./new {}", 1);
    assert!(compared.contains("baseline: 1 new, 0 fixed, 1 in both"), "{compared}");
}

#[test]
fn git_bisect_names_the_commit_and_a_table_groups_what_a_build_fixes() {
    let project = Project::new();
    project.fussy_build("both", &[" // ", "Num.shift_"]);
    project.fussy_build("divides", &[" // "]);
    project.fussy_build("shifts", &["Num.shift_"]);
    project.fussy_build("sound", &[]);
    project.write_script("broken", "exit 3");
    for build in ["divides", "shifts"] {
        project.exec(&format!("{BRIEF} --out out"), &format!("./{build} {{}}"), 1);
    }
    let [divide, shift] = project.ids("out", [" // ", "Num.shift_"]);

    let history = "git init -q repository && cd repository && n=0 &&
        for build in sound sound broken sound shifts broken shifts both broken both; do
            n=$((n + 1)); cp ../$build compiler; git add .
            git -c user.name=a -c user.email=a@example.org commit -q --allow-empty -m \"commit $n\"
        done && git bisect start HEAD HEAD~9";
    let replay =
        format!("\"$rocsmith\" replay ../out --only {shift} --bisect --exec './compiler {{}}'");
    let run = project.shell(&format!(
        "{history} && git bisect run {replay} && git log -1 --format=%s refs/bisect/bad"
    ));
    assert!(String::from_utf8_lossy(&run.stdout).ends_with("commit 5\n"), "{run:?}");
    for (line, build, status) in
        [("--bisect", "broken", 125), ("--bisect --typo", "sound", 128), ("--jobs 1", "broken", 2)]
    {
        project.exec(
            &format!("replay out --only {divide} {line}"),
            &format!("./{build} {{}}"),
            status,
        );
    }
    project.exec("replay out --only nothing --bisect", "./sound {}", 128);

    let table =
        project.run("replay out --builds shifts,both,broken,sound --junit replay.xml", 0).stdout;
    insta::assert_snapshot!(
        table.replace(&divide, &"D".repeat(divide.len())).replace(&shift, &"S".repeat(shift.len()))
    );
    assert!(project.read("replay.xml").contains(r#"tests="2" failures="0""#));
}

#[test]
fn a_crash_on_a_program_with_no_answer_is_seen_to_be_fixed() {
    let project = Project::new();
    project.fussy_build("matches", &["match "]);
    project.fussy_build("sound", &[]);
    project.exec(
        "fuzz --dialect current --size 12 --programs 9 --fail-fast --out out",
        "./matches {}",
        1,
    );
    let [id] = project.ids("out", ["match "]);
    assert!(!project.read(format!("out/findings/{id}/reduced.roc")).contains("expect"));
    for (build, status) in [("./matches {}", 1), ("./sound {}", 0)] {
        project.exec(&format!("replay out --only {id} --bisect --dialect current"), build, status);
    }
}

#[test]
fn the_action_keeps_its_folder_and_writes_the_summary() {
    let project = Project::new();
    project.fussy_build("base", &[]);
    project.fussy_build("change", &[" // "]);
    let action = |inputs: &str, status| {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../ops/action/run");
        let options = BRIEF.trim_start_matches("fuzz ");
        let run = project.shell(&format!(
            "rm -f summary; INPUT_ROCSMITH=$rocsmith INPUT_OPTIONS='{options}' GITHUB_OUTPUT=outputs GITHUB_STEP_SUMMARY=summary {inputs} '{script}'"
        ));
        assert_eq!(run.status.code(), Some(status), "{run:?}");
        assert!(project.read("outputs").ends_with(&format!("status={status}\n")));
        project.read("summary")
    };
    assert!(action("INPUT_EXEC='./base {}'", 0).starts_with("## rocsmith: nothing new"));
    assert!(action("INPUT_EXEC='./base {}'", 0).contains("With earlier runs: 60 programs"));
    let summary = action("INPUT_EXEC='./change {}' INPUT_BASELINE=base INPUT_LABEL=f00d", 1);
    assert!(
        ["1 new, 0 fixed", "```roc", "build f00d"].iter().all(|it| summary.contains(it)),
        "{summary}"
    );
    assert!(action("INPUT_ROC=missing", 2).contains("    error: "));
}
