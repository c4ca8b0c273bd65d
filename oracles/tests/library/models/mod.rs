//! What each operation must give. Nothing here follows the library's way of computing it.

pub(crate) mod arithmetic;
pub(crate) mod conversions;
pub(crate) mod dictionaries;
pub(crate) mod fractions;
pub(crate) mod integers;
pub(crate) mod iterators;
pub(crate) mod json;
pub(crate) mod lists;
pub(crate) mod number_methods;
pub(crate) mod number_text;
mod real;
pub(crate) mod sequences;
pub(crate) mod small_modules;
pub(crate) mod strings;
