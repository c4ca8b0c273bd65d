//! A finding's mark has a file of its own, which no campaign writes. So it can be set while one runs.

use std::path::Path;

use rocsmith_reports::{FORMAT, Finding, Mark, Marks};

use super::read::read_versioned;
use super::{FINDINGS, Folder, MARK, Versioned, json, names_in, replace};
use crate::Error;

impl Folder {
    pub fn write_mark(path: &Path, finding: &Finding, mark: &Mark) -> Result<(), Error> {
        let text = json(&Versioned { format: FORMAT, contents: mark });
        replace(&path.join(FINDINGS).join(&finding.id), MARK, &text)
    }

    /// As they are now. One that is damaged is left out.
    pub fn read_marks(path: &Path) -> Marks {
        let (parent, mut marks) = (path.join(FINDINGS), Marks::default());
        for id in names_in(&parent) {
            if let Ok(mark) = read_versioned(&parent.join(&id).join(MARK)) {
                marks.insert(&id, mark);
            }
        }
        marks
    }
}
