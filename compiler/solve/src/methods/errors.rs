//! The messages about methods.

use rocsmith_syntax::resolved::{Associated, BUILTIN_MODULE, Global, Owner, hidden};

use super::Use;
use crate::print::Style;
use crate::solver::Solver;
use crate::types::{Head, RowKind, Var};
use crate::unify::Failure;

const OPERATORS: [(&str, &str); 17] = [
    ("plus", "`+`"),
    ("minus", "`-`"),
    ("times", "`*`"),
    ("div_by", "`/`"),
    ("div_trunc_by", "`//`"),
    ("rem_by", "`%`"),
    ("is_eq", "`==`"),
    ("is_lt", "`<`"),
    ("is_lte", "`<=`"),
    ("is_gt", "`>`"),
    ("is_gte", "`>=`"),
    ("negate", "`-`"),
    ("not", "`!`"),
    ("iter", "`for`"),
    ("from_numeral", "A number literal"),
    ("from_quote", "A string literal"),
    ("from_interpolation", "A string with `${...}`"),
];

impl Solver {
    /// As the user would have to define it.
    fn written_name(&self, wanted: Use) -> &str {
        match &**self.name_of(wanted) {
            hidden::NUMERAL => "from_numeral",
            hidden::QUOTE => "from_quote",
            hidden::INSPECT => "to_inspect",
            name => name,
        }
    }

    pub(super) fn report_missing_method(&mut self, wanted: Use) {
        let (name, span) = (self.written_name(wanted), self.context.span);
        let [receiver, signature] =
            self.printer(Style::Message).together([wanted.receiver, wanted.signature]);
        let missing = || {
            self.error(
                "missing-method",
                format!("`{receiver}` has no method `{name}`"),
                span,
                "it is needed here",
            )
        };
        let mut error = match self.store[wanted.receiver].head {
            Head::Closed(RowKind::Union) => {
                let title = format!("Nothing decides which type's `{name}` this uses");
                self.error("missing-method", title, span, "name the type in an annotation")
            }
            Head::Opaque(id) if self.program.method(Owner::Declared(id), self.name_of(wanted)) == Some(Associated::Local) => {
                let title = format!("rocsmith cannot dispatch to `{name}`, which uses the locals around its type");
                self.error("unsupported", title, span, format!("write `{}.{name}(...)`", self.program.type_decl(id).name))
            }
            Head::Opaque(id) if self.program.module(id.module).name == BUILTIN_MODULE && name == "stream" => {
                self.error("unsupported", "This needs the builtin `Stream`, which rocsmith lacks".into(), span, "")
            }
            Head::Opaque(id) if !self.is_library(id.module) && super::derive::is_derivable(name) => {
                missing().note(format!("To derive it, write `{name} : _` among the type's methods."))
            }
            Head::Variable(_) => missing().note(format!("Ask for it in the annotation: `where [{receiver}.{name} : {signature}]`.")),
            Head::Row(RowKind::Record, _) if self.has_field(wanted.receiver, name) => {
                missing().note(format!("To call a function in a field, write `(record.{name})(...)`."))
            }
            Head::Row(..) => missing().note("Only nominal types have methods of their own. An annotation or a prefix, as in `Bool.True`, names one."),
            _ => missing(),
        };
        error.notes.extend(
            OPERATORS
                .iter()
                .filter(|it| it.0 == name)
                .map(|it| format!("{} calls `{name}`.", it.1)),
        );
        self.errors.push(error);
    }

    fn has_field(&self, record: Var, name: &str) -> bool {
        self.store
            .flatten(record)
            .is_some_and(|row| row.entries.iter().any(|it| it.0.to_string() == name))
    }

    pub(super) fn report_unfit_method(&mut self, wanted: Use, failure: Failure, actual: Var) {
        let what = format!("the method `{}`", self.written_name(wanted));
        self.report_failure(failure, actual, wanted.signature, &what);
    }

    pub(super) fn report_polymorphic_value(&mut self, global: &Global, ty: Var) {
        let (title, shown) = (
            format!("The type of `{}` is not fully known", global.name),
            self.printer(Style::Message).scheme(ty),
        );
        let error =
            self.error("polymorphic-value", title, global.span, format!("this is `{shown}`"));
        let error = error.label(
            &self.module().source,
            self.context.span,
            "and this calls a method on the unknown part",
        );
        self.errors.push(error.note("A top-level value has one type. Annotate it with that type."));
    }
}
