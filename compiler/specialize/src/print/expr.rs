//! Prints procedures in a notation close to Roc's.

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::NumberType;

use super::Printer;
use super::types::is_tuple;
use crate::stage::{Action, Stage};
use crate::tree::{Expr, ExprKind, Pattern, ProcedureId, Type, TypeId, VariableId};

/// Deeper lines are not indented further, so that the text stays linear in the program.
const DEEPEST_INDENT: usize = 40;

impl<S: Stage> Printer<'_, S> {
    pub(super) fn write(&mut self, text: impl AsRef<str>) {
        self.out.push_str(text.as_ref());
    }

    fn line(&mut self) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("    ", self.indent.min(DEEPEST_INDENT)));
    }

    pub(super) fn indented(&mut self, print: impl FnOnce(&mut Self)) {
        self.indent += 1;
        self.line();
        print(self);
        self.indent -= 1;
    }

    pub(super) fn separated<T>(
        &mut self,
        [open, between, close]: [&str; 3],
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) {
        self.write(open);
        for (index, item) in items.into_iter().enumerate() {
            self.write(if index == 0 { "" } else { between });
            print(self, item);
        }
        self.write(close);
    }

    fn variable(&mut self, id: VariableId) {
        let name = &self.tree.variable(id).name;
        let label = self.variables.entry(id).or_insert_with(|| self.variable_names.next(name));
        self.out.push_str(label);
    }

    fn annotation(&mut self, ty: TypeId) {
        let ty = self.ty(ty);
        self.write(format!(" : {ty}"));
    }

    fn declare(&mut self, id: &VariableId) {
        self.variable(*id);
        self.annotation(self.tree.variable(*id).ty);
    }

    /// `name{captures}(params) : result = body`
    pub(super) fn procedure(&mut self, id: ProcedureId) {
        let procedure = self.tree.procedure(id);
        self.write(self.label(id));
        if !procedure.captures.is_empty() {
            self.separated(["{", ", ", "}"], &procedure.captures, Self::declare);
        }
        if !procedure.params.is_empty() {
            self.separated(["(", ", ", ")"], &procedure.params, Self::declare);
        }
        self.annotation(procedure.body.ty);
        self.write(" =");
        if let Some(listing) = self.listing.filter(|_| !self.stage.only_wraps_lambda(id)) {
            let place = self.lines.describe(listing, procedure.source);
            self.write(format!("  # {place}"));
        }
        self.indented(|this| this.statement(&procedure.body));
    }

    fn takes_lines(&self, expr: &Expr<S::Op>) -> bool {
        match &expr.kind {
            ExprKind::If { .. } | ExprKind::When { .. } | ExprKind::Block { .. } => true,
            ExprKind::Op(op, operands) => match self.stage.action(op, operands, expr.ty) {
                Some(Action::Lambda(_)) => true,
                Some(Action::CallClosure) if self.closures_are_data => {
                    self.closure_call_takes_lines(&operands[0])
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// What follows `=` or `->`.
    fn body(&mut self, expr: &Expr<S::Op>) {
        if self.takes_lines(expr) {
            return self.indented(|this| this.statement(expr));
        }
        self.write(" ");
        self.statement(expr);
    }

    /// What follows a pattern in a block.
    pub(super) fn define(&mut self, value: &Expr<S::Op>) {
        self.annotation(value.ty);
        self.write(" =");
        self.body(value);
        self.line();
    }

    pub(super) fn operand(&mut self, expr: &Expr<S::Op>) {
        if !self.takes_lines(expr) {
            return self.statement(expr);
        }
        self.write("(");
        self.indented(|this| this.statement(expr));
        self.line();
        self.write(")");
    }

    pub(super) fn arguments(&mut self, args: &[Expr<S::Op>]) {
        if !args.is_empty() {
            self.separated(["(", ", ", ")"], args, Self::operand);
        }
    }

    fn statement(&mut self, expr: &Expr<S::Op>) {
        with_stack(|| match &expr.kind {
            ExprKind::Number(bits) => self.number(*bits, expr.ty),
            ExprKind::Str(text) => self.write(format!("{text:?}")),
            ExprKind::Bool(value) => self.write(format!("Bool.{value}")),
            ExprKind::Variable(variable) => self.variable(*variable),
            ExprKind::Op(op, operands) => {
                self.action(self.stage.action(op, operands, expr.ty), operands, expr.ty);
            }
            ExprKind::Primitive(op, args) => {
                self.write(format!("Prim.{}", op.name()));
                self.arguments(args);
            }
            ExprKind::List(elements) => self.separated(["[", ", ", "]"], elements, Self::operand),
            ExprKind::Struct(fields) => self.fields(expr.ty, fields, |it, e, _| it.operand(e)),
            ExprKind::Field(record, index) => {
                self.operand(record);
                self.write(format!(".{}", self.part(record.ty, *index).0));
            }
            ExprKind::Update(record, fields) => {
                self.operand(record);
                self.write(" & ");
                self.fields(expr.ty, fields, |this, field, _| this.operand(field));
            }
            ExprKind::Tag(index, payloads) => {
                self.write(self.part(expr.ty, *index).0);
                self.arguments(payloads);
            }
            ExprKind::If { condition, then, otherwise } => {
                self.write("if ");
                self.operand(condition);
                self.write(" then");
                self.indented(|this| this.statement(then));
                self.line();
                if let ExprKind::If { .. } = otherwise.kind {
                    self.write("else ");
                    return self.statement(otherwise);
                }
                self.write("else");
                self.indented(|this| this.statement(otherwise));
            }
            ExprKind::When { subject, branches } => {
                self.write("when ");
                self.operand(subject);
                self.write(" is");
                for branch in branches {
                    self.indented(|this| {
                        let pattern = |this: &mut Self, it| this.pattern(it, Some(subject.ty));
                        this.separated(["", " | ", ""], &branch.patterns, pattern);
                        if let Some(guard) = &branch.guard {
                            this.write(" if ");
                            this.operand(guard);
                        }
                        this.write(" ->");
                        this.body(&branch.body);
                    });
                }
            }
            ExprKind::Block { lets, result } => {
                for (pattern, value) in lets {
                    self.pattern(pattern, Some(value.ty));
                    self.define(value);
                }
                self.statement(result);
            }
            ExprKind::Return(value) => {
                self.separated(["return(", "", ")"], [&**value], Self::operand)
            }
            ExprKind::Crash(text) => self.separated(["crash(", "", ")"], [&**text], Self::operand),
        })
    }

    fn action(&mut self, action: Option<Action>, operands: &[Expr<S::Op>], ty: TypeId) {
        match action {
            Some(Action::Call(id)) => {
                self.write(self.label(id));
                let count = self.tree.procedure(id).captures.len().min(operands.len());
                let (captures, args) = operands.split_at(count);
                if count > 0 {
                    self.separated(["{", ", ", "}"], captures, Self::operand);
                }
                self.arguments(args);
            }
            Some(Action::Pack(id)) if self.closures_are_data => {
                self.closure_value(id, operands, ty)
            }
            Some(Action::CallClosure) if self.closures_are_data => {
                self.closure_call(&operands[0], &operands[1..]);
            }
            Some(Action::Pack(id)) => {
                self.write(format!("@pack {}", self.label(id)));
                self.separated(["{", ", ", "}"], operands, Self::operand);
            }
            Some(Action::Lambda(id)) => {
                self.write("\\");
                self.procedure(id);
            }
            Some(Action::CallClosure) | None => {
                self.write(if action.is_some() { "@call" } else { "@invalid" });
                self.arguments(operands);
            }
        }
    }

    fn number(&mut self, bits: u128, ty: TypeId) {
        let Type::Number(number) = *self.tree.ty(ty) else { return self.write(bits.to_string()) };
        let unused = 128 - number.bits();
        let signed = (bits << unused) as i128 >> unused;
        let digits = match number {
            NumberType::F32 => format!("{:?}", f32::from_bits(bits as u32)),
            NumberType::F64 => format!("{:?}", f64::from_bits(bits as u64)),
            NumberType::Dec => format!("{signed}e-18"),
            _ if number.is_signed() => signed.to_string(),
            _ => bits.to_string(),
        };
        self.write(digits + &number.name().to_lowercase());
    }

    /// The name and the types of a field or a tag. A program that fails its check may have none.
    fn part(&self, ty: TypeId, index: u32) -> (String, Vec<TypeId>) {
        let part = match self.tree.ty(ty) {
            Type::Struct(fields) => fields.get(index as usize).map(|it| (&it.0, vec![it.1])),
            Type::Union(tags) => tags.get(index as usize).map(|it| (&it.0, it.1.clone())),
            _ => None,
        };
        part.map_or_else(|| (format!("<{index}>"), Vec::new()), |it| (it.0.to_string(), it.1))
    }

    fn fields<T>(
        &mut self,
        ty: TypeId,
        fields: &[(u32, T)],
        mut print: impl FnMut(&mut Self, &T, Option<TypeId>),
    ) {
        let tuple = matches!(self.tree.ty(ty), Type::Struct(declared) if is_tuple(declared))
            && fields.iter().zip(0..).all(|(field, index)| field.0 == index);
        let brackets = match fields {
            [] => ["{", "", "}"],
            _ if tuple => ["(", ", ", ")"],
            _ => ["{ ", ", ", " }"],
        };
        self.separated(brackets, fields, |this, (index, field)| {
            let (label, types) = this.part(ty, *index);
            if !tuple {
                this.write(label + ": ");
            }
            print(this, field, types.first().copied());
        });
    }

    fn pattern(&mut self, pattern: &Pattern, ty: Option<TypeId>) {
        with_stack(|| match (pattern, ty) {
            (Pattern::Wildcard, _) => self.write("_"),
            (Pattern::Str(text), _) => self.write(format!("{text:?}")),
            (Pattern::Bind(variable, inner), _) => {
                if let Some(inner) = inner {
                    self.pattern(inner, ty);
                    self.write(" as ");
                }
                self.variable(*variable);
            }
            (_, None) => self.write("<untyped>"),
            (Pattern::Number(bits), Some(ty)) => self.number(*bits, ty),
            (Pattern::Tag(index, payloads), Some(ty)) => {
                let (name, types) = self.part(ty, *index);
                self.write(name);
                if !payloads.is_empty() {
                    self.separated(
                        ["(", ", ", ")"],
                        payloads.iter().enumerate(),
                        |this, (at, it)| {
                            this.pattern(it, types.get(at).copied());
                        },
                    );
                }
            }
            (Pattern::Struct(fields), Some(ty)) => self.fields(ty, fields, Self::pattern),
            (Pattern::List { before, rest, after }, Some(list)) => {
                let element = self.tree.ty(list).children().first().copied();
                let part = |part| (part, "", element);
                let rest = rest.as_deref().map(|rest| (rest, "..", ty));
                let parts = before.iter().map(part).chain(rest).chain(after.iter().map(part));
                self.separated(["[", ", ", "]"], parts, |this, (part, prefix, ty)| {
                    this.write(prefix);
                    this.pattern(part, ty);
                });
            }
        })
    }
}
