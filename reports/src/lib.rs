//! Reduction, fingerprints and reports.
