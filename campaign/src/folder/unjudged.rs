//! Examples of inconclusive programs, as `inconclusive/REASON/SeedN.roc`.

use std::fs;
use std::path::{Path, PathBuf};

use rocsmith_oracles::{Doubt, InconclusiveReason};
use rocsmith_reports::text::printable;

use super::{Folder, replace};
use crate::Error;
use crate::error::cannot;
use crate::trial::Trial;

const INCONCLUSIVE: &str = "inconclusive";
const MOST_PER_REASON: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Unjudged {
    reason: InconclusiveReason,
    name: String,
    text: String,
}

impl Unjudged {
    /// The comments come last, so that the program's lines keep their numbers.
    pub(crate) fn new(doubt: &Doubt, trial: &Trial, program: &str) -> Self {
        let why = printable(doubt.detail.lines().next().unwrap_or_default());
        let text = format!(
            "{}\n\n# From `{}`.\n# Inconclusive: {why}\n",
            program.trim_end(),
            trial.origin()
        );
        Self { reason: doubt.reason, name: format!("Seed{}.roc", trial.seed().seed), text }
    }

    pub(super) fn read_all(folder: &Path) -> Vec<Self> {
        let of_reason = |&reason: &InconclusiveReason| {
            programs_in(&folder.join(INCONCLUSIVE).join(reason.name())).filter_map(move |path| {
                let (name, text) =
                    (path.file_name()?.to_str()?.into(), fs::read_to_string(&path).ok()?);
                Some(Self { reason, name, text })
            })
        };
        InconclusiveReason::ALL.iter().flat_map(of_reason).collect()
    }
}

impl Folder {
    pub(crate) fn save_unjudged(&self, program: &Unjudged) -> Result<(), Error> {
        let folder = self.path.join(INCONCLUSIVE).join(program.reason.name());
        if programs_in(&folder).count() >= MOST_PER_REASON {
            return Ok(());
        }
        fs::create_dir_all(&folder).map_err(cannot("create", &folder))?;
        replace(&folder, &program.name, &program.text)
    }
}

fn programs_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "roc"))
}
