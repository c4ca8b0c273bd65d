//! The constructs of alpha4.

use rocsmith_syntax::ast::Expr;
use rocsmith_syntax::limits::with_stack;

use super::{Builder, Goal};
use crate::model::{Class, Con};
use crate::table::constructs;

constructs! {
    // feature          weight  budget  precondition    builder
    Constructor             40  1       is_structure    construct
    Variable                40  1       always          use_local
    Variable                25  1       is_scalar       observe_local
    Function                14  1       always          use_global
    Member                  14  1       always          use_member
    Member                  70  1       is_function     use_member
    Member                  10  3       has_room        invent_member
    Library                 12  2       always          use_library
    Function                22  3       has_room        invent_global
    LocalFunction           14  3       always          invent_local
    WrappedFunction          4  3       has_room        invent_wrapped
    TopLevelValue            4  2       is_closed       invent_value
    Recursion               15  3       has_room        invent_recursive
    RecursiveValue           4  3       is_closed       invent_recursive_value
    OptionalField            5  3       always          invent_optional
    OpenRecord               5  3       always          invent_open_record
    WidenedUnion            25  1       is_union        widen_union
    WidenedUnion             3  3       is_closed       widen_own_result
    Let                     24  3       always          let_value
    Member                  16  2       always          let_member
    JoinedFunctions         16  4       always          let_functions
    GeneralizedLiteral      10  1       is_number       generalized_literal
    ComputedCallee           9  2       always          call_computed
    Projection               4  2       always          project
    Naming                  10  1       is_function     rename
    FoldedFunctions         12  2       holds_function  fold_functions
    Accessor                40  1       is_function     accessor
    ConstructorFunction     60  1       is_function     constructor_function
    Accessor                 3  2       always          call_accessor
    ConstructorFunction      8  2       is_structure    map_constructor
    If                       5  2       always          branch
    If                      14  1       holds_function  branch
    When                    15  2       always          when
    Return                  14  2       in_function     early_return
    Try                     60  1       returns_result  try_result
    Try                      3  2       always          with_default
    Crash                    2  1       always          crash_branch
    Dbg                      3  1       always          dbg
    Expect                   3  2       always          expect
    Update                  25  1       is_record       update_record
    Builder                 25  2       is_record       build_record
    SharedUpdate             6  2       always          share_and_update
    ConstantList            20  1       is_list         constant_list
    Arithmetic              22  1       is_number       arithmetic
    Overflow                 5  1       is_number       checked_arithmetic
    Logic                   60  1       is_bool         logic
    Str                     15  1       is_str          interpolation
    Equality                 5  2       always          let_equality
    Inspect                  5  2       always          let_inspection
    Hash                    12  2       always          let_hash
    Encoding                12  2       always          let_encoding
    Decoding                12  2       always          let_decoding
}

impl Builder<'_, '_> {
    /// An expression that meets `goal`, whose type is buildable.
    pub(super) fn expr(&mut self, goal: &Goal) -> Expr {
        self.charge(1);
        self.parts += 1;
        with_stack(|| {
            // Far past the planned size, each goal gets its simplest value.
            let is_overgrown = self.lines() > self.settings.lines * 3 / 2 + 30;
            let has_budget = goal.budget > 0 && !self.choices.is_exhausted() && !is_overgrown;
            let is_free = !matches!(goal.ty.con, Con::Between(..)) && !goal.ty.is_unit();
            let built = if has_budget && is_free { self.draw_construct(goal) } else { None };
            built.unwrap_or_else(|| {
                let step = if is_overgrown { 4 } else { 1 };
                self.scope.leaf_depth += step;
                let leaf = self.leaf(&goal.with_budget(0));
                self.scope.leaf_depth -= step;
                leaf
            })
        })
    }
}

fn always(_: &Builder, _: &Goal) -> bool {
    true
}

fn has_room(builder: &Builder, _: &Goal) -> bool {
    builder.has_room()
}

fn is_closed(builder: &Builder, goal: &Goal) -> bool {
    builder.has_room() && !goal.ty.has_vars()
}

fn is_scalar(builder: &Builder, goal: &Goal) -> bool {
    builder.world.is_scalar(&goal.ty)
}

fn is_structure(builder: &Builder, goal: &Goal) -> bool {
    !is_scalar(builder, goal) && goal.ty.as_var().is_none()
}

fn is_number(builder: &Builder, goal: &Goal) -> bool {
    builder.world.class(&goal.ty) != Class::Any
}

fn is_bool(_: &Builder, goal: &Goal) -> bool {
    goal.ty.con == Con::Bool
}

fn is_str(_: &Builder, goal: &Goal) -> bool {
    goal.ty.con == Con::Str
}

fn is_list(_: &Builder, goal: &Goal) -> bool {
    goal.ty.con == Con::List
}

fn is_record(_: &Builder, goal: &Goal) -> bool {
    matches!(goal.ty.con, Con::Record(_))
}

fn is_union(builder: &Builder, goal: &Goal) -> bool {
    builder.has_room() && matches!(goal.ty.con, Con::Union(_))
}

fn is_function(_: &Builder, goal: &Goal) -> bool {
    goal.ty.is_function()
}

fn holds_function(builder: &Builder, goal: &Goal) -> bool {
    builder.world.holds_function(&goal.ty)
}

fn in_function(builder: &Builder, _: &Goal) -> bool {
    builder.scope.function.as_ref().is_some_and(|(result, _)| builder.is_buildable(result))
}

fn returns_result(builder: &Builder, _: &Goal) -> bool {
    builder.scope.function.as_ref().is_some_and(|(result, _)| result.as_result().is_some())
}
