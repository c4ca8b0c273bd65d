//! What leaves the compiler: any stage as text, and stand-alone programs.

use std::path::Path;

use rocsmith_lir::ir::PointerWidth;
use rocsmith_specialize::Listing;
use rocsmith_syntax::{Sources, resolved};

use crate::{Compiler, Error, Pass, Route, Sets, Stage, llvm, named_enum};

named_enum! {
    /// A stage that can be printed.
    pub enum Emit {
        Types = "types",
        Trace = "trace",
        Specialized = "specialized",
        Lifted = "lifted",
        FunctionSets = "function-sets",
        FirstOrder = "first-order",
        Mid = "mid",
        Lir = "lir",
        Llvm = "llvm",
        Wat = "wat",
    }
}

named_enum! {
    /// The kind of stand-alone program to build.
    pub enum Artifact {
        Native = "native",
        Wasm32 = "wasm32",
    }
}

impl Compiler<'_> {
    /// Function sets exist only on the late route, so they are printed whatever `route` is.
    pub fn emit(
        self,
        sources: &Sources,
        stage: Emit,
        route: Route,
        without: &[Pass],
        optimize: bool,
    ) -> Result<String, Error> {
        let program = self.resolve(sources)?;
        self.print(&program, Listing::new(&program), stage, route, without, optimize)
    }

    /// Like [`Self::emit`], but leaves out the standard library and derived implementations.
    /// Generated code is printed only whole, so `Llvm` and `Wat` are errors.
    pub fn emit_without_library(
        self,
        sources: &Sources,
        stage: Emit,
        route: Route,
        without: &[Pass],
    ) -> Result<String, Error> {
        let program = self.resolve(sources)?;
        let listing = Listing::new(&program).without_library();
        let first_order = || self.follow(&program, route);
        match stage {
            Emit::Mid => {
                Ok(rocsmith_lir::print_mid_of(&first_order()?, self.lir_options(without), listing))
            }
            Emit::Lir => {
                let middle = self.start_lowering(&first_order()?, without)?;
                let lowered = self.finish_lowering(&middle, PointerWidth::Bits64)?;
                Ok(middle.print_lir_of(&lowered, listing))
            }
            Emit::Llvm | Emit::Wat => Err(Error::Unavailable(format!(
                "`{stage}` is a whole module, and cannot be printed without the library; \
                 `lir` is the last stage that can"
            ))),
            _ => self.print(&program, listing, stage, route, without, false),
        }
    }

    fn print(
        self,
        program: &resolved::Program,
        listing: Listing,
        stage: Emit,
        route: Route,
        without: &[Pass],
        optimize: bool,
    ) -> Result<String, Error> {
        let specialized = |route| self.specialize(&self.solve(program, Sets::of(route))?);
        let lowered = |width| self.lower(&self.follow(program, route)?, width, without);
        let faults = self.options.faults;
        Ok(match stage {
            Emit::Types => self.solve(program, Sets::of(route))?.print_types(),
            Emit::Trace => self.solve(program, Sets::Traced)?.print_trace(),
            Emit::Specialized => specialized(route)?.print(listing),
            Emit::Lifted => self.lift(&specialized(route)?)?.print(listing),
            Emit::FunctionSets => {
                self.function_solve(&self.lift(&specialized(Route::Late)?)?)?.print(listing)
            }
            Emit::FirstOrder => self.follow(program, route)?.print(listing),
            Emit::Mid => {
                rocsmith_lir::print_mid(&self.follow(program, route)?, self.lir_options(without))
            }
            Emit::Lir => lowered(PointerWidth::Bits64)?.to_string(),
            Emit::Llvm => llvm::emit(&lowered(PointerWidth::Bits64)?, optimize, faults)
                .map_err(|error| Error::of_engine(Stage::Llvm, error))?,
            Emit::Wat => rocsmith_wasm::emit(&lowered(PointerWidth::Bits32)?, faults)
                .map_err(|error| Error::of_engine(Stage::Wasm, error))?,
        })
    }

    /// Writes an executable or a WASI module that prints `main`.
    pub fn build(
        self,
        sources: &Sources,
        artifact: Artifact,
        route: Route,
        optimize: bool,
        out: &Path,
    ) -> Result<(), Error> {
        let program = self.follow(&self.resolve(sources)?, route)?;
        match artifact {
            Artifact::Native => {
                let lowered = self.lower(&program, PointerWidth::Bits64, &[])?;
                llvm::build_executable(&lowered, optimize, out)
                    .map_err(|error| Error::of_engine(Stage::Llvm, error))
            }
            Artifact::Wasm32 => {
                let lowered = self.lower(&program, PointerWidth::Bits32, &[])?;
                let bytes = rocsmith_wasm::build_module(&lowered)
                    .map_err(|error| Error::of_engine(Stage::Wasm, error))?;
                std::fs::write(out, bytes).map_err(|error| {
                    Error::Unavailable(format!("cannot write {}: {error}", out.display()))
                })
            }
        }
    }
}
