//! From sources and options to the output of any stage.
