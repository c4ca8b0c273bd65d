//! `rocsmith report`

use std::path::PathBuf;

use anyhow::bail;
use rocsmith_campaign::{Folder, Stored};
use rocsmith_reports::text::counted;

use crate::{Status, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Output folders of `fuzz`
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder to merge into [default: for one DIR, write the page there; else rocsmith-report]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let read = self.folders.iter().map(|folder| Stored::read(folder));
        let mut all = read.collect::<Result<Vec<_>, _>>()?;
        all.iter().for_each(|stored| output::warn(&stored.warnings()));
        let (page, contents) = match (self.out, &self.folders[..]) {
            (None, [folder]) => {
                (Folder::write_page(folder, &all[0].contents)?, all.remove(0).contents)
            }
            (out, _) => {
                let is_default = out.is_none();
                let out = out.unwrap_or_else(|| "rocsmith-report".into());
                let (mut folder, earlier) = Folder::open(&out)?;
                output::warn(folder.warnings());
                let is_given = |key| all.iter().any(|it| it.contents.searches.contains_key(key));
                if is_default && !earlier.searches.keys().all(is_given) {
                    bail!(
                        "{} holds other campaigns; name it with --out to add to them",
                        out.display()
                    );
                }
                let mut merged = folder.stored().clone();
                all.into_iter().for_each(|stored| merged.merge(stored));
                folder.save_stored(merged)?;
                (folder.page_path(), folder.stored().contents.clone())
            }
        };
        let programs = counted(contents.summary().programs, "program");
        let findings = counted(contents.findings.len() as u64, "finding");
        output::line(format!("{programs}, {findings}: {}", page.display()))?;
        Ok(Status::Held)
    }
}
