//! Machines that lack or refuse something.

use std::process::{Command, Output};

use crate::Project;

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

/// The limits are above what a worker needs to start, and below the stack or the heap of a run.
#[test]
fn a_refused_reservation_is_neither_the_programs_fault_nor_the_compilers() {
    let project = Project::with_main("main = 1 + 2");
    for kilobytes in [600_000, 800_000] {
        for engine in ["lir", "wasm", "dev"] {
            let line = format!("ulimit -v {kilobytes}; exec \"$0\" run --engine {engine} Main.roc");
            let mut command = Command::new("sh");
            command.args(["-c", &line, env!("CARGO_BIN_EXE_rocsmith")]);
            let output = command.current_dir(project.path("")).output().unwrap();
            let said = said(&output);
            assert!(said.starts_with("error: the system refuses"), "{line}\n{said}");
            assert_eq!(output.status.code(), Some(2));
        }
    }
}

#[test]
fn a_slurm_task_uses_all_the_cores_that_it_has() {
    let jobs = |variables: &[(&str, &str)]| {
        let mut command = Command::new("bash");
        command.args([concat!(env!("CARGO_MANIFEST_DIR"), "/../ops/slurm/campaign.sbatch"), "out"]);
        command.env_remove("SLURM_CPUS_PER_TASK").envs(variables.iter().copied());
        command.envs([
            ("SLURM_ARRAY_TASK_ID", "0"),
            ("ROCSMITH_SHARDS", "1"),
            ("ROCSMITH", "echo"),
        ]);
        said(&command.output().unwrap())
    };
    let node = ("SLURM_CPUS_ON_NODE", "64");
    assert!(jobs(&[node]).contains("--jobs 64"));
    assert!(jobs(&[node, ("SLURM_CPUS_PER_TASK", "8")]).contains("--jobs 8"));
}

#[cfg(feature = "llvm")]
mod llvm {
    use super::*;

    #[test]
    fn without_the_library_the_other_engines_work() {
        let project = Project::with_main("main = 1 + 2");
        let run = |line: &str, library: &str, status: i32| {
            let output = project.command(line).env("ROCSMITH_LIBLLVM", library).output().unwrap();
            assert_eq!(output.status.code(), Some(status), "{line}\n{}", said(&output));
            said(&output)
        };
        assert_eq!(run("run --engine wasm Main.roc", "/absent", 0), "3\n");
        let checked = run("check Main.roc Main.roc", "/absent", 0);
        assert_eq!(
            checked.matches("warning: the LLVM engines are left out").count(),
            1,
            "{checked}"
        );
        assert!(checked.contains("2 passed"), "{checked}");
        for line in ["run --engine llvm", "build --target native -o main", "check --engines llvm"] {
            let said = run(&format!("{line} Main.roc"), "/absent", 2);
            assert!(
                said.contains("libLLVM 22 cannot be loaded") && said.contains("/absent"),
                "{said}"
            );
        }
        assert!(run("run --engine llvm Main.roc", "libm.so.6", 2).contains("this is no libLLVM"));
    }

    #[test]
    fn an_executable_without_room_for_its_stack_is_not_out_of_memory() {
        let project = Project::with_main("main = 1 + 2");
        project.run("build Main.roc --target native -o main", 0);
        let mut command = Command::new("sh");
        command.args(["-c", "ulimit -v 60000; exec ./main"]).current_dir(project.path(""));
        assert!(said(&command.output().unwrap()).starts_with("the system refuses a thread"));
    }

    /// What the dynamic loader says of `topic`, in all processes of a command.
    fn loader_log(line: &str, topic: &str) -> String {
        let project = Project::with_main("main = 1 + 2");
        project.write("logs/.keep", "");
        let mut command = project.command(line);
        command.env("LD_DEBUG", topic).env("LD_DEBUG_OUTPUT", project.path("logs/log"));
        assert!(command.output().unwrap().status.success());
        let logs = std::fs::read_dir(project.path("logs")).unwrap();
        logs.map(|log| project.read(log.unwrap().path())).collect()
    }

    #[test]
    fn the_library_is_loaded_once_and_only_if_it_may_be_needed() {
        let loads = |line| {
            let is_load = |line: &&str| line.contains("calling init") && line.contains("libLLVM");
            loader_log(line, "libs").lines().filter(is_load).count()
        };
        assert_eq!(loads("run --engine wasm Main.roc"), 0);
        assert_eq!(loads("check --jobs 2 --engines llvm-O0 Main.roc Main.roc"), 1);
    }

    #[test]
    fn the_library_uses_our_allocator() {
        let log = loader_log("run --engine llvm Main.roc", "bindings");
        let binding =
            log.lines().find(|line| line.contains("libLLVM") && line.contains("`malloc'"));
        assert!(binding.is_some_and(|line| !line.contains("libc.so")), "{binding:?}");
    }
}
