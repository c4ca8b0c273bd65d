//! `--exec`, with rocsmith's own binary as the other compiler.

use std::os::unix::fs::symlink;

use serde_json::Value;

use crate::Project;

const SOUND: &str = "./other run --engine lir {}";
const FAULTY: &str = "./other run --engine lir --plant lir-signed-shift {}";

impl Project {
    pub(crate) fn with_other_compiler(self) -> Self {
        symlink(env!("CARGO_BIN_EXE_rocsmith"), self.path("other")).unwrap();
        self
    }

    /// Runs `rocsmith LINE --exec COMMAND`, checks its exit status, and gives what it printed.
    #[track_caller]
    pub(crate) fn exec(&self, line: &str, command: &str, status: i32) -> String {
        let output = self.command(line).args(["--exec", command]).output().unwrap();
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
        assert_eq!(output.status.code(), Some(status), "rocsmith {line}\n{stdout}\n{stderr}");
        (if status == 2 { stderr } else { stdout }).into()
    }

    #[track_caller]
    pub(crate) fn exec_json(&self, line: &str, command: &str, status: i32) -> Value {
        serde_json::from_str(&self.exec(&format!("{line} --json"), command, status)).unwrap()
    }
}

#[test]
fn a_wrong_value_is_reduced_to_a_report_that_needs_only_the_other_compiler() {
    let project = Project::with_main("unused = 7\n\nmain = Num.shift_right_by(-1i8, 1)")
        .with_other_compiler();
    project.exec("check Main.roc", SOUND, 0);
    let report = project.exec("reduce Main.roc", FAULTY, 1);
    for part in ["prints the wrong value", "expect main == -1", "--plant lir-signed-shift Main.roc"]
    {
        assert!(report.contains(part), "no `{part}` in\n{report}");
    }
    assert!(!report.contains("unused"), "{report}");
}

#[test]
fn a_campaign_does_not_start_on_a_wrong_setup() {
    let project = Project::new();
    assert!(project.exec("fuzz", "true {}", 2).contains("whose `expect` is false"));
    assert!(!project.path("rocsmith-out").exists());
}

#[test]
fn a_finding_is_replayed_and_can_be_silenced() {
    let project = Project::new();
    let fussy = r#"sh -c 'grep -q "1u8, 2, 3" "$0" || exit 9; grep -q "== 3" "$0"' {}"#;
    let fuzz = |options: &str, status| {
        let line = format!("fuzz --programs 3 --size 10 --jobs 1 --reduce-time 0 {options}");
        project.exec_json(&line, fussy, status)
    };
    let found = fuzz("--out first", 1);
    assert_eq!(found["findings"][0]["kind"], "abort");
    let program = found["findings"][0]["program"].as_str().unwrap();
    assert!(project.read(program.replace("reduced", "external")).contains("\nexpect "));
    assert!(project.exec("replay first", fussy, 1).contains("still fails"));
    assert!(project.run("replay first --prune", 0).stdout.contains("inconclusive"));
    assert!(project.path(program).exists());

    let entry =
        r#"{"compiler": "exec", "kind": "abort", "message": "status 9", "note": "reported"}"#;
    project.write("known.json", format!(r#"{{"format": 1, "known": [{entry}]}}"#));
    let silenced = fuzz("--out second --known known.json", 0);
    assert_eq!(silenced["known"], found["findings"][0]["hits"]);
}
