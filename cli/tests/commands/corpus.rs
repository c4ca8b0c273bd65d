//! The programs in `corpus/` pass every oracle, on every route and engine.

use crate::Project;

fn check(folders: &str) {
    let project = Project::new();
    let corpus = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus");
    std::os::unix::fs::symlink(corpus, project.path("corpus")).unwrap();
    let paths = Vec::from_iter(folders.split(' ').map(|folder| format!("corpus/{folder}")));
    let totals = project.run(&format!("check --quiet {}", paths.join(" ")), 0).stdout;
    assert!(totals.contains(" passed"), "{totals}");
}

#[test]
fn the_language() {
    check("library programs typed-rule");
}

#[test]
fn the_stages() {
    check("solver routes lowering");
}

#[test]
fn past_bugs() {
    check("regressions real-roc");
}

#[test]
fn the_current_dialect() {
    check("methods idiomatic");
}

#[test]
fn the_programs_that_break_the_current_roc() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus/real-roc/current");
    let names = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name());
    let paths = names.map(|name| format!("real-roc/current/{}", name.display()));
    let (valid, others): (Vec<_>, Vec<_>) = paths.partition(|path| path.ends_with(".current"));
    check(&valid.join(" "));
    for path in others.iter().filter(|path| path.ends_with(".ill-typed")) {
        let project = Project::new();
        project.write("Main.roc", std::fs::read(format!("{folder}/../../{path}")).unwrap());
        assert!(project.run("check --dialect current Main.roc", 2).stdout.starts_with("INVALID"));
    }
}
