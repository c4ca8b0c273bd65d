//! The record of each specialization time, laid out as the ambient note's traces are.

use std::fmt::Write;

use rocsmith_syntax::resolved::Origin;

use crate::print::Style;
use crate::solver::Solver;
use crate::state::Ready;
use crate::types::{Head, Var};

impl Solver {
    pub(crate) fn trace_specialization_time(&mut self, uls_of_var: &[Ready]) {
        // The resolver adds uses of the hidden member, to print values.
        let is_written = |ready: &Ready| match self.store[ready.member_use].head {
            Head::Use(member, _) if self.is_current() => {
                member != ready.implementation
                    && self.program.module(ready.implementation.module).origin != Origin::Generated
                    && !self.is_library(ready.implementation.module)
            }
            Head::Use(member, site) if member != ready.implementation => {
                !self.is_library(ready.member.module)
                    || (!self.is_library(site.module) && Some(member) != self.library.render)
            }
            _ => false,
        };
        self.trace.on = self.options.trace && uls_of_var.iter().any(is_written);
        if !self.trace.on {
            return;
        }
        let mut printer = self.printer(Style::Trace);
        let first = &self.store[uls_of_var[0].member_use];
        let able = printer.one(first.children[0]);
        let (mut found, mut sorted) = (Vec::new(), Vec::new());
        for ready in uls_of_var {
            let regions = &self.store[ready.member_use].children[2..];
            let sets: Vec<String> = regions.iter().map(|&region| printer.set_of(region)).collect();
            sorted.extend(sets.iter().rev().cloned());
            found.extend(sets);
        }
        let place = match first.head {
            Head::Use(member, site) => {
                format!("`{}` at {}", self.program.global(member).name, self.line_of(site))
            }
            _ => String::new(),
        };
        let able = if able.contains(' ') { format!("({able})") } else { able };
        self.trace.iterations = 0;
        let _ = write!(
            self.trace.text,
            "{}<specialization time: {able}>  # {place}\n  step 1:\n    uls_{able} = {{ {} }}\n  step 2 (sort):\n    \
             uls_{able}' = {{ {} }}\n  step 3:\n",
            if self.trace.text.is_empty() { "" } else { "\n" },
            found.join(", "),
            sorted.join(", "),
        );
    }

    fn line_of(&self, site: rocsmith_syntax::resolved::NodeId) -> String {
        let source = &self.program.module(site.module).source;
        format!("{}:{}", source.file_name(), source.line_of(self.span_of(site).start))
    }

    pub(crate) fn trace_iteration(&mut self, t_f1: Var) {
        if self.trace.on {
            self.trace.iterations += 1;
            let set = self.printer(Style::Trace).set_of(t_f1);
            let _ = writeln!(self.trace.text, "    {}. iteration: {set}", self.trace.iterations);
        }
    }

    pub(crate) fn trace_pair(&mut self, t_f1: Var, t_f2: Var) {
        if self.trace.on {
            let [t_f1, t_f2] = self.printer(Style::Trace).together([t_f1, t_f2]);
            let _ = writeln!(self.trace.text, "         {t_f1}\n       ~ {t_f2}");
        }
    }

    pub(crate) fn trace_unifier(&mut self, unifier: Var) {
        if self.trace.on {
            let unifier = self.printer(Style::Trace).one(unifier);
            let _ = writeln!(self.trace.text, "       = {unifier}");
        }
    }
}
