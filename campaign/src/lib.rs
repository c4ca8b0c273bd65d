//! Worker processes and the output folder.
