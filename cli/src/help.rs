//! What `--version` prints, and what ends each `--help`.

use std::sync::LazyLock;

/// Follows the command's name, so our own number comes first.
pub(crate) static VERSIONS: LazyLock<String> = LazyLock::new(|| {
    let mut versions = rocsmith_driver::versions();
    let own = versions.remove("rocsmith").unwrap_or_default();
    let host = versions.remove_entry("host");
    let parts = versions.into_iter().chain(host);
    parts.fold(own, |text, (name, version)| format!("{text}\n{name} {version}"))
});

pub(crate) const START: &str = "\
Start with `rocsmith fuzz`: one minute on all cores, then a summary.

Exit status:
  0  all held
  1  a finding, a failed `expect`, or a crash under `run`
  2  an invalid program, input or call, or a compiler that cannot be tested";

pub(crate) const FUZZ: &str = "\
Examples:
  rocsmith fuzz                                # one minute on all cores
  rocsmith fuzz --plant pull-down --fail-fast  # see what a finding looks like
  rocsmith fuzz --forever --out weekend        # until Ctrl-C; run it again to resume
  rocsmith fuzz --roc ./roc --time 1h          # test a real Roc compiler
  rocsmith fuzz --roc ./new --baseline ./old   # what does a change break?
  rocsmith fuzz --roc ./roc --with loops       # aim at a part of the language";

pub(crate) const CHECK: &str = "\
Examples:
  rocsmith check Main.roc
  rocsmith check programs --engines lir --quiet  # a whole folder, quickly";

pub(crate) const RUN: &str = "\
Examples:
  rocsmith run Main.roc
  rocsmith run Main.roc --engine wasm --closures late";

pub(crate) const GEN: &str = "\
Examples:
  rocsmith gen --seed 7 --size 40
  rocsmith gen --count 100 --out programs";

pub(crate) const EMIT: &str = "\
Examples:
  rocsmith emit types Main.roc  # each definition with its lambda sets
  rocsmith emit first-order Main.roc --closures late";

pub(crate) const BUILD: &str = "\
Examples:
  rocsmith build Main.roc --optimize -o main
  rocsmith build Main.roc --target wasm32 -o main.wasm";

pub(crate) const REDUCE: &str = "\
Examples:
  rocsmith reduce Main.roc --out Small.roc
  rocsmith reduce Main.roc --roc ./roc  # a program that a real Roc compiler gets wrong";

pub(crate) const REPLAY: &str = "\
Examples:
  rocsmith replay rocsmith-out
  rocsmith replay weekend --prune  # after a fix: what still fails stays
  rocsmith replay weekend --only 1a2b3c4d --roc ./roc --bisect  # for `git bisect run`
  rocsmith replay weekend --builds may/roc,june/roc,july/roc";

pub(crate) const FINDINGS: &str = "\
Examples:
  rocsmith findings weekend
  rocsmith findings weekend --mark 1a2b3c4d reported --link https://example.org/issues/7
  rocsmith findings weekend --export-known known.json --export-tests regressions";

pub(crate) const FEATURES: &str = "\
Example:
  rocsmith features  # then give names to `fuzz --with` or `--without`";

pub(crate) const REPORT: &str = "\
Examples:
  rocsmith report weekend  # writes weekend/report.html
  rocsmith report shard-1 shard-2 --out merged";

pub(crate) const FAULTS: &str = "\
Example:
  rocsmith faults  # then give a name to `fuzz --plant`";

pub(crate) const BENCH: &str = "\
Examples:
  rocsmith bench  # every fault on ten seeds
  rocsmith bench pull-down --seeds 3 --reduce";

pub(crate) const COMPLETIONS: &str = "\
Example:
  rocsmith completions bash > rocsmith.bash  # then `source` that file from ~/.bashrc";
