//! `--with`, `--without`, `--like` and `--discover`.

use crate::Project;

impl Project {
    fn generated(&self, options: &str) -> Vec<String> {
        let one = |seed| self.run(&format!("gen --size 30 --seed {seed} {options}"), 0).stdout;
        (0..12).map(one).collect()
    }
}

#[test]
fn programs_are_full_of_what_is_asked_for() {
    let project = Project::new();
    let loops = |options| {
        Vec::from_iter(project.generated(options).iter().map(|it| it.matches("for ").count()))
    };
    let (usual, aimed) =
        (loops("--dialect current --raw"), loops("--dialect current --raw --with for"));
    assert!(
        !aimed.contains(&0) && aimed.iter().sum::<usize>() > 2 * usual.iter().sum::<usize>(),
        "{usual:?} {aimed:?}"
    );
    project.write("Loop.roc", "main = {\n\tfor _ in 1.U8..<3 {}\n\t1.U8\n}\n");
    assert!(loops("--raw --like Loop.roc").iter().filter(|&&count| count > 0).count() > 9);
}

#[test]
fn nothing_has_what_is_left_out() {
    let project = Project::new();
    let words = [
        "List.",
        "List(",
        "List ",
        "Dec",
        "dec",
        "dbg",
        "implements",
        "where",
        "nspect",
        "Dict",
        "to_utf8",
        "[]",
    ];
    for options in ["--no-swarm", "--mutant", "--dialect current", "--dialect current --mutant"] {
        for program in project.generated(&format!("{options} --without lists,abilities,dec,dbg")) {
            let program = program.replace(":: [].{", "");
            assert!(words.iter().all(|word| !program.contains(word)), "{program}");
        }
        for program in project.generated(&format!("{options} --without strings")) {
            assert!(["\"", "Str.", "to_str"].iter().all(|it| !program.contains(it)), "{program}");
        }
    }
}

#[test]
fn a_wrong_aim_is_explained() {
    let project = Project::new();
    let errors = [
        "--with abilites",
        "--without lambda",
        "--with for",
        "--with dict --without lists",
        "--like Missing.roc",
    ];
    let error = |options| {
        project.run(&format!("gen {options}"), 2).stderr.lines().next().unwrap().to_owned()
    };
    insta::assert_snapshot!(errors.map(error).join("\n"));
    let listed = project.run("features", 0).stdout;
    assert!(listed.contains("\nfor ") && listed.contains("\nlists "));
}

#[test]
fn a_half_built_compiler_is_tested_on_what_it_has() {
    let project = Project::new();
    let rocsmith = env!("CARGO_BIN_EXE_rocsmith");
    project.write_script(
        "young",
        &format!(
            "if cat ./*.roc | grep -v 'module \\[\\|exposing' | grep -Eq 'List|Dec|[0-9]dec|implements|Inspect|\\[([^A-Z]|$)'; then
                echo >> '{0}/refused'; echo not implemented >&2; exit 2
            fi
            exec '{rocsmith}' run --expects --engine wasm --threads 1 --plant wasm-unsigned-divide \"$1\"",
            project.path("").display()
        ),
    );
    let output = project
        .command("fuzz --jobs 2 --size 20 --programs 200 --discover --json")
        .args(["--exec", "./young {}"])
        .output()
        .unwrap();
    let (notes, summary): (_, serde_json::Value) =
        (String::from_utf8_lossy(&output.stderr), serde_json::from_slice(&output.stdout).unwrap());
    assert!(
        ["list ", "dec ", "member "].iter().all(|it| notes.contains(&format!("lacks {it}"))),
        "{notes}"
    );
    let kinds = Vec::from_iter(
        summary["findings"].as_array().unwrap().iter().map(|it| it["kind"].as_str().unwrap()),
    );
    assert_eq!(kinds, ["wrong-value"], "{notes}");
    assert!(summary["inconclusive"].as_u64().unwrap() < 10, "{summary:#}");
    // Only the samples are refused, and no step of the reduction.
    assert_eq!(project.read("refused").len(), 2 * notes.matches("lacks ").count());
}
