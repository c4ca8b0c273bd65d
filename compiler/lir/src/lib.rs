//! The low-level IR, and the way to it: layouts, compiled matches and reference counts.
//!
//! `build` translates a first-order program into the middle IR, `mid`. `tail_calls`, `borrow` and
//! `refcount` rewrite that, and `emit` turns it into the [`ir`] that every engine runs.

mod borrow;
mod build;
mod emit;
pub mod ir;
mod layout;
mod mid;
mod options;
mod refcount;
mod tail_calls;

use std::convert::Infallible;

use rocsmith_specialize::{Listing, first_order};

pub use options::{Options, Pass, Passes};

/// A checker's complaint, and the first step after which it complained.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckError {
    /// `lower`, `refcount`, or the name of a [`Pass`].
    pub stage: &'static str,
    pub message: String,
}

/// Lowers a program that passes its checker.
pub fn lower(program: &first_order::Program, options: Options) -> ir::Program {
    let Ok(mid) = to_mid::<Infallible>(program, options, |_, _| Ok(()));
    emit::emit(&mid, options)
}

/// Like [`lower`], but runs the checkers after every step.
pub fn lower_checked(
    program: &first_order::Program,
    options: Options,
) -> Result<ir::Program, CheckError> {
    Middle::new(program, options)?.emit(options.pointer_width)
}

/// The checked middle IR. It is most of the work of lowering, and serves either pointer width.
pub struct Middle {
    program: mid::Program,
    options: Options,
}

impl Middle {
    pub fn new(program: &first_order::Program, options: Options) -> Result<Self, CheckError> {
        let program = to_mid(program, options, |step, mid| {
            step.check(mid).map_err(|message| CheckError { stage: step.into(), message })
        })?;
        Ok(Self { program, options })
    }

    pub fn emit(&self, pointer_width: ir::PointerWidth) -> Result<ir::Program, CheckError> {
        let lowered = emit::emit(&self.program, Options { pointer_width, ..self.options });
        lowered.check().map_err(|message| CheckError { stage: Step::Build.into(), message })?;
        Ok(lowered)
    }

    /// The functions of `lowered`, which [`Self::emit`] gave, that hold code which `listing` shows.
    /// The heap's helpers are never among them.
    pub fn print_lir_of(&self, lowered: &ir::Program, listing: Listing) -> String {
        let functions = &self.program.functions;
        let shown: Vec<_> =
            (0..functions.len()).filter(|&at| functions[at].is_in(listing)).collect();
        lowered.print_only(&shown)
    }
}

/// The middle IR as text, after all its passes: layouts, compiled matches and reference counts.
pub fn print_mid(program: &first_order::Program, options: Options) -> String {
    let Ok(mid) = to_mid::<Infallible>(program, options, |_, _| Ok(()));
    mid.print(|_| true)
}

/// Like [`print_mid`], for the functions that hold code which `listing` shows.
pub fn print_mid_of(program: &first_order::Program, options: Options, listing: Listing) -> String {
    let Ok(mid) = to_mid::<Infallible>(program, options, |_, _| Ok(()));
    mid.print(|function| function.is_in(listing))
}

/// A step that makes or rewrites the middle IR.
#[derive(Clone, Copy, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Step {
    #[strum(serialize = "lower")]
    Build,
    TailCalls,
    Borrow,
    Refcount,
}

impl Step {
    fn check(self, program: &mid::Program) -> Result<(), String> {
        match self {
            Self::Build | Self::TailCalls => program.check(),
            Self::Borrow => borrow::check(program),
            Self::Refcount => program.check().and_then(|()| program.check_ownership()),
        }
    }
}

fn to_mid<E>(
    program: &first_order::Program,
    options: Options,
    after: impl Fn(Step, &mid::Program) -> Result<(), E>,
) -> Result<mid::Program, E> {
    let mut mid = build::build(program, options);
    after(Step::Build, &mid)?;
    if options.passes.has(Pass::TailCalls) {
        tail_calls::run(&mut mid, options.faults);
        after(Step::TailCalls, &mid)?;
    }
    if options.passes.has(Pass::Borrow) {
        borrow::run(&mut mid, options.faults);
        after(Step::Borrow, &mid)?;
    }
    refcount::run(&mut mid, options.faults);
    after(Step::Refcount, &mid)?;
    Ok(mid)
}
