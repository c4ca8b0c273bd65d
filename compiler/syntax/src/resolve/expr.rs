//! Expressions that keep their shape.

use super::context::{Resolver, UNIT, lambda, last_of_each};
use super::scope::Value;
use crate::ast::{self, ExprKind as Written};
use crate::limits::with_stack;
use crate::resolved::index::TypeName;
use crate::resolved::*;
use crate::{Name, Span};

pub(super) fn character(value: char) -> Number {
    Number::integer(u32::from(value).into(), NumberClass::Int)
}

impl Resolver<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        self.named_expr(expr, None)
    }

    /// If the expression is a function, it is given the `name` of the definition that it is.
    pub(super) fn named_expr(&mut self, expr: &ast::Expr, name: Option<&Name>) -> Expr {
        let kind = with_stack(|| self.expr_kind(expr, name));
        self.node(expr.at.0, kind)
    }

    pub(super) fn boxed(&mut self, expr: &ast::Expr) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr_kind(&mut self, expr: &ast::Expr, name: Option<&Name>) -> ExprKind {
        let span = expr.at.0;
        match &expr.kind {
            Written::Number(number) => ExprKind::Number(*number),
            Written::Char(value) => ExprKind::Number(character(*value)),
            Written::Str(parts) => self.string(parts, span),
            Written::Var(path) => self.variable(path, name),
            Written::Tag(name) => ExprKind::Tag { name: name.clone(), args: Vec::new() },
            Written::Opaque(_) | Written::FieldAccessor(_) | Written::ElementAccessor(_) => {
                self.eta_expand(expr, 1, name)
            }
            Written::Updater(_) => self.eta_expand(expr, 2, name),
            Written::Lambda(params, body) => self.function(params, body, name),
            Written::Call(callee, args) => self.call(callee, span, |this| this.exprs(args)),
            Written::Pipe { value, callee, args } => {
                let value = self.expr(value);
                self.call(callee, span, |this| {
                    [value].into_iter().chain(this.exprs(args)).collect()
                })
            }
            Written::List(items) => ExprKind::List(self.exprs(items)),
            Written::Record(fields) => ExprKind::Record(self.fields(fields)),
            Written::Tuple(items) => ExprKind::Tuple(self.exprs(items)),
            Written::Field(record, name) => {
                ExprKind::Field { record: self.boxed(record), name: name.clone() }
            }
            Written::Element(tuple, index) => {
                ExprKind::Element { tuple: self.boxed(tuple), index: *index }
            }
            Written::Update(record, fields) => {
                ExprKind::Update { record: self.boxed(record), fields: self.fields(fields) }
            }
            Written::Builder(mapper, fields) => self.record_builder(mapper, fields, span),
            Written::Binary(op, left, right) => self.binary(*op, left, right, span),
            Written::Unary(op, operand) => self.unary(*op, operand, span),
            Written::If(condition, then, otherwise) => ExprKind::If {
                condition: self.boxed(condition),
                then: self.boxed(then),
                otherwise: self.boxed(otherwise),
            },
            Written::When(subject, branches) => ExprKind::When {
                subject: self.boxed(subject),
                branches: branches.iter().map(|branch| self.branch(branch)).collect(),
            },
            Written::Block(statements, result) => self.block(statements, result),
            Written::Try(result) => self.try_result(result, None, span),
            Written::Return(value) => {
                let value = self.expr(value);
                self.early_return(value, span)
            }
            Written::Crash(message) => ExprKind::Crash(self.boxed(message)),
            Written::Dbg(value) => self.dbg_expression(value, span),
        }
    }

    fn fields(&mut self, fields: &[(Name, ast::Expr)]) -> Vec<(Name, Expr)> {
        let fields = last_of_each(fields, |(name, _)| name).into_iter();
        fields.map(|(name, value)| (name.clone(), self.expr(value))).collect()
    }

    fn variable(&mut self, path: &ast::Path, name: Option<&Name>) -> ExprKind {
        if path.module.as_deref() == Some("Bool")
            && let Ok(value) = path.name.parse()
        {
            return ExprKind::Bool(value);
        }
        let Some(value) = self.find_value(path) else { return UNIT };
        match self.primitive_arity(value) {
            Some(arity) => {
                let callee = ast::Expr { kind: Written::Var(path.clone()), at: path.at };
                self.eta_expand(&callee, arity, name)
            }
            None => self.use_value(value, path.at.0),
        }
    }

    fn primitive_arity(&self, value: Value) -> Option<usize> {
        let (Value::Global(global) | Value::Imported(global, _)) = value else { return None };
        let GlobalKind::Primitive(_, signature) = &self.global_of(global).kind else { return None };
        self.arity(&signature.ty)
    }

    /// `|a, b| callee(a, b)`
    pub(super) fn eta_expand(
        &mut self,
        callee: &ast::Expr,
        arity: usize,
        name: Option<&Name>,
    ) -> ExprKind {
        let (span, name) = (callee.at.0, self.lambda_name(name));
        let (params, args) = (0..arity).map(|_| self.temporary("argument", span)).unzip();
        let body = self.call(callee, span, |_| args);
        lambda(name, params, self.node(span, body))
    }

    fn function(
        &mut self,
        params: &[ast::Pattern],
        body: &ast::Expr,
        name: Option<&Name>,
    ) -> ExprKind {
        let (name, mark) = (self.lambda_name(name), self.values.mark());
        self.lambda_depth += 1;
        self.declare_patterns(params);
        let function = lambda(name, self.patterns(params), self.expr(body));
        self.lambda_depth -= 1;
        self.values.undo_to(mark);
        function
    }

    /// Constructors, accessors and primitives are applied in place.
    pub(super) fn call(
        &mut self,
        callee: &ast::Expr,
        span: Span,
        args: impl FnOnce(&mut Self) -> Vec<Expr>,
    ) -> ExprKind {
        let arity = match &callee.kind {
            Written::Tag(name) => return ExprKind::Tag { name: name.clone(), args: args(self) },
            Written::Opaque(_) | Written::FieldAccessor(_) | Written::ElementAccessor(_) => 1,
            Written::Updater(_) => 2,
            Written::Var(path) if self.is_trusted() => match self.find_value(path) {
                Some(Value::Global(global) | Value::Imported(global, _)) => {
                    let args = args(self);
                    return self.call_global(global, callee.at.0, args);
                }
                _ => return ExprKind::Call { callee: self.boxed(callee), args: args(self) },
            },
            _ => return ExprKind::Call { callee: self.boxed(callee), args: args(self) },
        };
        let mut args = args(self);
        if args.len() != arity {
            self.wrong_arity(arity, args.len(), span);
            return UNIT;
        }
        let first = Box::new(args.remove(0));
        match &callee.kind {
            Written::Opaque(name) => match self.find_opaque(name, callee.at.0) {
                Some(opaque) => ExprKind::Wrap { opaque, inner: first },
                None => UNIT,
            },
            Written::FieldAccessor(name) => ExprKind::Field { record: first, name: name.clone() },
            Written::ElementAccessor(index) => ExprKind::Element { tuple: first, index: *index },
            Written::Updater(name) => {
                ExprKind::Update { record: first, fields: vec![(name.clone(), args.remove(0))] }
            }
            _ => UNIT,
        }
    }

    fn wrong_arity(&mut self, wanted: usize, given: usize, span: Span) {
        let plural = if wanted == 1 { "" } else { "s" };
        let title = format!("This takes {wanted} argument{plural}, but is given {given}");
        self.error("type-mismatch", span, title, "");
    }

    pub(super) fn call_global(
        &mut self,
        global: GlobalId,
        span: Span,
        args: Vec<Expr>,
    ) -> ExprKind {
        let GlobalKind::Primitive(op, _) = self.global_of(global).kind else {
            let callee = self.use_value(Value::Global(global), span);
            return ExprKind::Call { callee: Box::new(self.node(span, callee)), args };
        };
        if let Some(arity) =
            self.primitive_arity(Value::Global(global)).filter(|n| *n != args.len())
        {
            self.wrong_arity(arity, args.len(), span);
        }
        ExprKind::Primitive { op, declaration: global, args }
    }

    fn branch(&mut self, branch: &ast::Branch) -> Branch {
        let mark = self.values.mark();
        let patterns = self.alternatives(&branch.patterns);
        let guard = branch.guard.as_ref().map(|guard| self.expr(guard));
        let body = self.expr(&branch.body);
        self.values.undo_to(mark);
        Branch { patterns, guard, body }
    }

    pub(super) fn early_return(&mut self, value: Expr, span: Span) -> ExprKind {
        if self.lambda_depth == 0 {
            let hint = "`return`, `try` and `?` leave the function that they are in";
            self.error(
                "return-outside-function",
                span,
                "There is no function to return from",
                hint,
            );
        }
        ExprKind::Return(Box::new(value))
    }

    pub(super) fn find_opaque(&mut self, name: &str, span: Span) -> Option<TypeDeclId> {
        let hint = match self.unqualified_type(name) {
            Some(TypeName::Declared(id)) if self.type_decl(id).opaque.is_some() => {
                if id.module == self.module.id || self.is_trusted() {
                    return Some(id);
                }
                "only the module that declares an opaque type can wrap and unwrap it"
            }
            Some(TypeName::Declared(_)) => "this is an alias; an opaque type is declared with `:=`",
            _ => "",
        };
        self.error("unknown-name", span, format!("This module has no opaque type `{name}`"), hint);
        None
    }
}
