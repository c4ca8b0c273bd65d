//! Campaigns and their folders.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::Project;

/// Small programs, and a fault that many of them show.
const QUICK: &str = "fuzz --jobs 1 --size 15 --profile closures --engines reference --json";
const PLANT: &str = "--plant branch-sets-apart";

impl Project {
    #[track_caller]
    fn fuzz(&self, options: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{QUICK} {options}"), status).stdout).unwrap()
    }

    /// Starts an endless campaign, and returns with the id of its first finding.
    fn start(&self) -> (Child, String) {
        let mut command = self.command(&format!("{QUICK} {PLANT} --forever --out out"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let id =
            lines.find_map(|line| Some(line.strip_prefix("found ")?.split(':').next()?.to_owned()));
        (child, id.unwrap())
    }
}

fn signal(name: &str, process: u32) {
    // The process may have ended by itself meanwhile.
    Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).output().unwrap();
}

/// The parent of a process that is still running.
fn parent_of(process: u32) -> Option<u32> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|&state| state != "Z").and(fields.next()?.parse().ok())
}

fn descendants(process: u32) -> Vec<u32> {
    let all = std::fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    let children = all.filter(|&other| parent_of(other) == Some(process));
    children.flat_map(|child| [vec![child], descendants(child)].concat()).collect()
}

#[test]
fn a_resumed_or_sharded_search_tests_the_same_programs_once() {
    let project = Project::new();
    let whole = project.fuzz("--programs 8 --out whole", 0);
    assert_eq!((&whole["programs"], &whole["findings"]), (&8.into(), &Value::Array(Vec::new())));

    project.fuzz("--programs 3 --out resumed", 0);
    let resumed = project.fuzz("--programs 8 --cumulative --out resumed", 0);
    assert_eq!((&resumed["programs"], &resumed["total"]["lines"]), (&5.into(), &whole["lines"]));

    let lines = |shard| {
        project.fuzz(&format!("--programs 4 --shard {shard}/2 --out {shard}"), 0)["lines"].as_u64()
    };
    assert_eq!([0, 1].into_iter().map(lines).sum::<Option<u64>>(), whole["lines"].as_u64());
    assert!(
        project.run("report 0 1 1 --out merged", 0).stdout.starts_with("8 programs, 0 findings")
    );
}

#[test]
fn a_finding_is_reduced_reported_replayed_and_pruned() {
    let project = Project::new();
    let summary =
        project.fuzz(&format!("{PLANT} --fail-fast --programs 500 --reduce-time 1h --out out"), 1);
    let finding = &summary["findings"][0];
    assert_eq!(
        (&finding["stage"], &finding["reduction"]),
        (&"function_solve".into(), &"complete".into())
    );
    let [program, report] =
        ["program", "report"].map(|key| project.read(finding[key].as_str().unwrap()));
    assert!(program.lines().count() <= 25 && report.contains(&program), "{report}");
    assert!(project.read("out/report.html").contains(finding["id"].as_str().unwrap()));

    assert!(project.run(&format!("replay out {PLANT}"), 1).stdout.starts_with("still fails"));
    assert!(project.run("replay out --prune", 0).stdout.starts_with("fixed"));
    assert!(project.run("replay out", 0).stdout.starts_with("0 findings"));
}

/// The reference gives up on this, but only past the memory limit of a campaign's worker.
const GROWING: &str =
    "module [main]\ngrow = |text| 1u8 + grow(Str.concat(text, text))\nmain = grow(\"ab\")\n";

#[test]
fn a_report_reproduces_under_the_limit_that_was_passed() {
    let project = Project::new();
    project.write("Main.roc", GROWING);
    let report =
        project.run("reduce Main.roc --memory-limit 60 --time 1ms --out Main.roc", 1).stdout;
    let command = report.lines().find_map(|line| line.strip_prefix("rocsmith ")).unwrap();
    assert_eq!(command, "check Main.roc --memory-limit 60");
    project.run(command, 1);
}

#[test]
fn replay_gives_the_whole_matrix_the_limits_of_check() {
    let project = Project::new();
    let summary =
        project.fuzz(&format!("{PLANT} --fail-fast --programs 500 --reduce-time 0 --out out"), 1);
    let file =
        format!("out/findings/{}/finding.json", summary["findings"][0]["id"].as_str().unwrap());
    let mut finding: Value = serde_json::from_str(&project.read(&file)).unwrap();
    finding["example"]["reduced"] = GROWING.into();
    project.write(&file, finding.to_string());
    assert!(project.run("replay out", 0).stdout.starts_with("inconclusive"));
}

#[test]
fn a_kill_loses_no_finding_and_leaves_no_worker() {
    let project = Project::new();
    let (mut campaign, id) = project.start();
    assert!(project.run("fuzz --out out", 2).stderr.contains("in use"));
    let workers = descendants(campaign.id());
    campaign.kill().unwrap();
    campaign.wait().unwrap();
    let all_gone = |_| {
        std::thread::sleep(Duration::from_millis(50));
        workers.iter().all(|&worker| parent_of(worker).is_none())
    };
    assert!(!workers.is_empty() && (0..600).any(all_gone));

    let resumed = project.fuzz(&format!("{PLANT} --programs 0 --reduce-time 1h --out out"), 1);
    assert_eq!(
        (&resumed["findings"][0]["id"], &resumed["findings"][0]["reduction"]),
        (&id.into(), &"complete".into())
    );
}

#[test]
fn dead_workers_are_replaced_and_an_interrupt_ends_with_the_summary() {
    let project = Project::new();
    let (campaign, _) = project.start();
    let programs = || {
        let manifest: Value = serde_json::from_str(&project.read("out/campaign.json")).unwrap();
        manifest["searches"]
            .as_object()
            .unwrap()
            .values()
            .find_map(|s| s["summary"]["programs"].as_u64())
            .unwrap_or(0)
    };
    descendants(campaign.id()).into_iter().for_each(|worker| signal("KILL", worker));
    let before = programs();
    let went_on = (0..2400).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        programs() > before + 20
    });
    signal("INT", campaign.id());
    let output = campaign.wait_with_output().unwrap();
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(went_on && output.status.code() == Some(1));
    assert!(
        summary["findings"]
            .as_array()
            .unwrap()
            .iter()
            .all(|finding| finding["stage"] == "function_solve")
    );
}

#[test]
fn what_could_not_be_written_is_shown_and_is_found_again() {
    let project = Project::new();
    project.fuzz("--programs 0 --out out", 0);
    // Nothing can be created below a dangling link, whoever runs the tests.
    std::os::unix::fs::symlink("absent/findings", project.path("out/findings")).unwrap();
    let options = format!("{PLANT} --fail-fast --programs 500 --reduce-time 0 --out out");
    let ran = project.run(&format!("{QUICK} {options}"), 2);
    assert!(
        ran.stderr.contains("## Program") && !ran.stderr.contains("found function_solve"),
        "{}",
        ran.stderr
    );

    std::fs::remove_file(project.path("out/findings")).unwrap();
    let lost: Value = serde_json::from_str(&ran.stdout).unwrap();
    let [lost, again] = [lost, project.fuzz(&options, 1)]
        .map(|run| run["findings"][0]["first_found"]["programs"].clone());
    assert_eq!(lost, again);
}

#[test]
fn the_summary_leads_with_the_verdict_and_keeps_its_tables_for_verbose() {
    let project = Project::new();
    let line = format!("{} {PLANT} --reduce-time 0", QUICK.trim_end_matches(" --json"));
    let brief = project.run(&format!("{line} --fail-fast --programs 500"), 1).stdout;
    assert!(brief.starts_with("1 finding.\n") && brief.lines().count() <= 24, "{brief}");
    let verbose = project.run(&format!("{line} --programs 0 --verbose"), 1).stdout;
    assert!(verbose.contains("Feature") && !brief.contains("Feature") && !verbose.contains("(0 a"));
}

#[test]
fn a_newer_folder_is_refused_by_name() {
    let project = Project::new();
    project.write("future/campaign.json", r#"{"format": 99, "searches": "who knows"}"#);
    for line in ["fuzz --out future", "replay future", "report future"] {
        let stderr = project.run(line, 2).stderr;
        assert!(stderr.contains("future/campaign.json has format version 99"), "{stderr}");
    }
}

#[test]
fn a_programs_text_stays_text_in_every_report() {
    const MARKUP: &str = "</pre><script>alert(1)</script>\n```\n\u{1b}[2J";
    let project = Project::new();
    let summary =
        project.fuzz(&format!("{PLANT} --fail-fast --programs 500 --reduce-time 0 --out out"), 1);
    let folder = format!("findings/{}", summary["findings"][0]["id"].as_str().unwrap());
    let mut finding: Value =
        serde_json::from_str(&project.read(format!("out/{folder}/finding.json"))).unwrap();
    for pointer in [
        "/id",
        "/example/reduced",
        "/example/origin",
        "/example/failure/message",
        "/setup/planted/0",
    ] {
        *finding.pointer_mut(pointer).unwrap() = MARKUP.into();
    }
    project.write(&format!("out/{folder}/finding.json"), finding.to_string());
    project.run("report out --out merged", 0);
    let (page, report) =
        (project.read("merged/report.html"), project.read(format!("merged/{folder}/report.md")));
    assert!(!page.contains("<script>alert") && page.contains("&lt;script&gt;alert"));
    assert!(report.contains("````roc\n</pre>"), "{report}");
    assert!(![page, report, project.run("replay merged", 0).stdout].concat().contains('\u{1b}'));
}
