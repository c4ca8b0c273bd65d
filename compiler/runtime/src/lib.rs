//! The one host for all engines: checked heap, log and crash.
