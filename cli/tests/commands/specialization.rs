//! `--threads` and `--cache` change how long a command takes, and nothing else.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use crate::Project;

const SHAPES: &str = "
Area implements
    area : a -> U64 where a implements Area

Square := U64 implements [Area { area: by_side }]

by_side = |@Square(side)| side * side

by_rule = |@Square(side)| side

Mood : [Calm, Wild U8]

mood : U8 -> Mood
mood = |n| if n > 2 then Wild(n) else Calm

same_mood = |n| mood(n) == mood(3)

offset = 10

scaler = |factor| |n| n * factor

scaled = |n| scaler(2u64)(n) + offset

shout = |text| Str.concat(text, \"!\")

main = (area(@Square(3)), same_mood(4), scaled(5), shout(\"hey\"), List.map([1, 2], Box.box))";

const EMIT: &str = "emit lir Main.roc";

/// The hits and the misses of a command with the cache, which must print what it does without.
#[track_caller]
fn cached(project: &Project, line: &str) -> (u64, u64) {
    let ran = project.run(&format!("{line} --cache kept --stats"), 0);
    assert!(ran.stdout == project.run(line, 0).stdout, "the cache changes `{line}`");
    let figure = |name| ran.stderr.lines().find_map(|it| it.strip_prefix(name)?.parse().ok());
    (figure("cache hits: ").unwrap(), figure("cache misses: ").unwrap())
}

fn packs(project: &Project) -> Vec<PathBuf> {
    let entries = fs::read_dir(project.path("kept/specializations-v1")).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn any_number_of_threads_prints_the_same() {
    let project = Project::with_main(SHAPES);
    for stage in ["specialized", "wat"] {
        let emit = |threads| project.run(&format!("emit {stage} Main.roc --threads {threads}"), 0);
        assert!(emit(1).stdout == emit(5).stdout);
    }
    assert!(project.run("run Main.roc --threads 0", 2).stderr.contains("--threads"));
}

#[test]
fn every_command_shares_the_cache() {
    let project = Project::with_main(SHAPES);
    let (hits, all) = cached(&project, EMIT);
    assert!(hits == 0 && all > 10);
    assert_eq!(cached(&project, "run Main.roc --engine lir --threads 3"), (all, 0));
    assert_eq!(cached(&project, "build Main.roc --target wasm32 -o main.wasm"), (all, 0));
    // It also specializes without lambda sets, which is another compiler option.
    let check = "check Main.roc --engines lir --rewrite 1";
    let (hits, without_sets) = cached(&project, check);
    assert!(hits == all && without_sets > 10);
    assert_eq!(cached(&project, check), (all + without_sets, 0));
    assert_eq!(cached(&project, &format!("{EMIT} --plant dev-zero-extend")), (0, all));
}

#[test]
fn an_edit_misses_only_what_depends_on_it() {
    let project = Project::with_main(SHAPES);
    cached(&project, EMIT);
    let edits = [
        ("Area implements", "# A note.\nunused = |x| |y| x + y\n\nArea implements", 0),
        ("\"!\"", "\"?\"", 1),
        ("offset = 10", "offset = 11", 1),
        ("side * side", "side + side", 1),
        // The implementation, and `main`.
        ("area: by_side", "area: by_rule", 2),
        // `mood`, `same_mood` and the derived equality.
        ("[Calm, Wild U8]", "[Calm, Tame, Wild U8]", 3),
        // `scaler`, and the two whose instances have its set: `scaled` and `main`.
        ("|n| n * factor", "if factor > 9 then |n| n else |n| n * factor", 3),
    ];
    let misses = edits.map(|(old, new, _)| {
        project.write("Main.roc", format!("module [main]\n{}\n", SHAPES.replace(old, new)));
        cached(&project, EMIT).1
    });
    assert_eq!(misses, edits.map(|edit| edit.2));
}

#[test]
fn a_damaged_or_foreign_entry_is_a_miss() {
    let (project, other) = (Project::with_main(SHAPES), Project::with_main("main = 1"));
    let all = cached(&project, EMIT).1;
    cached(&other, EMIT);
    let foreign = fs::read(&packs(&other)[0]).unwrap();
    let flip = |at: fn(usize) -> usize| {
        move |mut bytes: Vec<u8>| {
            let at = at(bytes.len());
            bytes[at] ^= 1;
            bytes
        }
    };
    let damages: [&dyn Fn(Vec<u8>) -> Vec<u8>; 6] = [
        &|_| Vec::new(),
        &|bytes| bytes[..bytes.len() - 1].to_vec(),
        &flip(|_| 0),
        &flip(|_| 58),
        &flip(|length| length - 9),
        &|_| foreign.clone(),
    ];
    for damage in damages {
        for pack in packs(&project) {
            let bytes = fs::read(&pack).unwrap();
            if bytes.len() > 100 {
                fs::write(&pack, damage(bytes)).unwrap();
            }
        }
        assert_eq!(cached(&project, EMIT), (0, all));
    }
    assert_eq!(cached(&project, EMIT), (all, 0));
}

#[test]
fn the_oldest_packs_go_at_the_limit_and_other_files_stay() {
    let project = Project::with_main(SHAPES);
    let ballast = vec![0; 1 << 20];
    project.write("kept/notes.pack", &ballast);
    project.write("kept/specializations-v1/old.pack", &ballast);
    let line = format!("{EMIT} --cache kept --cache-limit 1");
    project.run(&line, 0);
    assert!(matches!(&packs(&project)[..], [only] if !only.ends_with("old.pack")));
    assert!(project.path("kept/notes.pack").exists());
    assert_eq!(cached(&project, EMIT).1, 0);
    let refused = project.run(&format!("{EMIT} --cache Main.roc"), 2).stderr;
    assert!(refused.contains("cannot use Main.roc as a cache"), "{refused}");
}

#[test]
fn processes_share_a_folder() {
    let project = Project::with_main(SHAPES);
    let start = || {
        let mut command = project.command(&format!("{EMIT} --cache kept"));
        command.stdout(Stdio::piped()).spawn().unwrap()
    };
    let expected = project.run(EMIT, 0).stdout;
    for process in [start(), start(), start()] {
        assert!(process.wait_with_output().unwrap().stdout == expected.as_bytes());
    }
    assert_eq!(cached(&project, EMIT).1, 0);
}
