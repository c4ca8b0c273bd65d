//! Output folders that are old, damaged, or partly someone else's.
//!
//! `tests/format-1` was written by the first release, with a planted fault and with [`FUSSY`].

use std::process::Command;

use serde_json::Value;

use crate::Project;

const FUSSY: &str = r#"sh -c 'grep -q "1u8, 2, 3" "$0" || { echo no layout >&2; exit 9; }; grep -q "== 3" "$0"' {}"#;
const PLANTED: &str = "--plant branch-sets-apart";
const SEARCH: &str = "fuzz --jobs 1 --size 15 --profile closures --engines reference --json";
const OURS: &str = "findings/function_solve-stage-fdab23c2";
const THEIRS: &str = "findings/external-robustness-6b3cc82c";

impl Project {
    fn with_old_folder() -> Self {
        let (project, old) = (Self::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1"));
        for name in ["out", "untouched"] {
            assert!(
                Command::new("cp")
                    .args(["-r", old])
                    .arg(project.path(name))
                    .status()
                    .unwrap()
                    .success()
            );
        }
        project
    }

    fn assert_keeps_programs(&self, folder: &str) {
        for file in [OURS, THEIRS]
            .iter()
            .flat_map(|it| ["original", "reduced"].map(|name| format!("{it}/{name}.roc")))
        {
            assert_eq!(
                self.read(format!("{folder}/{file}")),
                self.read(format!("untouched/{file}"))
            );
        }
    }
}

#[test]
fn a_released_folder_resumes() {
    let project = Project::with_old_folder();
    let ran = project.run(&format!("{SEARCH} {PLANTED} --programs 2 --reduce-time 0 --out out"), 1);
    let summary: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(summary["total"]["programs"], 8);
    assert_eq!(format!("findings/{}", summary["findings"][0]["id"].as_str().unwrap()), OURS);

    // The stored symptom has no last words, and still takes the new hits, which have.
    let summary = project.exec_json("fuzz --jobs 1 --size 10 --programs 1 --out out", FUSSY, 1);
    assert_eq!(summary["findings"].as_array().unwrap().len(), 1);
    assert_eq!(summary["findings"][0]["hits"], 3);
    project.assert_keeps_programs("out");
}

#[test]
fn a_released_folder_replays_and_merges() {
    let project = Project::with_old_folder();
    let line = |id: &str| format!("still fails   {}\n", id.trim_start_matches("findings/"));
    assert!(project.run(&format!("replay out {PLANTED}"), 1).stdout.contains(&line(OURS)));
    assert!(project.exec("replay out", FUSSY, 1).contains(&line(THEIRS)));
    let merged = project.run("report out untouched --out merged", 0).stdout;
    assert!(merged.starts_with("8 programs, 2 findings"), "{merged}");
    project.assert_keeps_programs("merged");
}

#[test]
fn a_damaged_finding_is_set_aside_and_the_rest_goes_on() {
    let project = Project::with_old_folder();
    project.write(&format!("out/{THEIRS}/finding.json"), "{\"format\": 1, \"id");
    for line in ["report out", "replay out", "fuzz --programs 0 --out out"] {
        let stderr = project.run(line, 0).stderr;
        assert!(stderr.starts_with("warning: ") && stderr.contains(THEIRS), "{stderr}");
    }
    assert!(
        project
            .path("out")
            .join(THEIRS.replace("findings", "damaged"))
            .join("reduced.roc")
            .exists()
    );
    assert!(project.run("report out", 0).stdout.contains("1 finding:"));
}

#[test]
fn a_page_of_someone_elses_is_not_overwritten() {
    let project = Project::with_old_folder();
    for (folder, line) in [("site", "fuzz --programs 0 --out site"), ("out", "report out")] {
        project.write(&format!("{folder}/report.html"), "<h1>Mine</h1>");
        assert!(project.run(line, 2).stderr.contains("report.html"));
        assert_eq!(project.read(format!("{folder}/report.html")), "<h1>Mine</h1>");
    }
}

#[test]
fn a_released_folder_takes_marks_and_a_merge_keeps_them() {
    let project = Project::with_old_folder();
    project.run("findings out --mark 6b3cc82c reported --link https://example.org/7", 0);
    for file in [OURS, THEIRS].map(|it| format!("{it}/finding.json")) {
        assert_eq!(project.read(format!("out/{file}")), project.read(format!("untouched/{file}")));
    }
    project.exec("fuzz --jobs 1 --size 10 --programs 1 --out out", FUSSY, 0);
    project.run("report out --out merged", 0);
    assert!(project.run("findings merged", 0).stdout.ends_with("2 findings, 1 new, 1 reported\n"));
    project.assert_keeps_programs("merged");

    project.write(&format!("merged/{THEIRS}/mark.json"), "{");
    let ran = project.run("findings merged", 0);
    assert!(ran.stderr.contains("mark.json is damaged") && ran.stdout.ends_with("2 new\n"));
    assert!(project.run("findings out --mark 6b3cc82c done", 2).stderr.contains("no state `done`"));
}
