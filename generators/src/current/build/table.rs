//! The constructs of today's Roc.

use rocsmith_syntax::current::ast::Expr;
use rocsmith_syntax::limits::with_stack;

use super::ty::{Con, Ty};
use super::{Builder, Goal};
use crate::table::constructs;

constructs! {
    // feature          weight  budget  precondition    builder
    Constructor             45  1       is_structure    construct
    Constructor              6  1       is_scalar       construct
    Variable                40  1       always          use_local
    Variable                25  1       is_scalar       observe_local
    Function                14  1       always          use_global
    Member                  18  1       always          use_member
    Member                  40  1       is_function     use_member
    Member                  16  2       has_room        invent_member
    Operator                30  1       is_own_type     use_operator
    Library                 16  1       always          use_library
    Library                 40  1       is_collection   use_library
    Library                 12  2       always          let_library_call
    Function                20  2       has_room        invent_global
    LocalFunction           12  2       always          invent_local
    TopLevelValue            4  1       is_closed       invent_value
    Recursion               10  2       has_room        invent_recursive
    MutualRecursion          3  3       is_closed       invent_partners
    Let                     22  2       always          let_value
    Let                      6  1       always          block
    Member                  12  2       always          let_member
    JoinedFunctions          9  3       always          let_functions
    ComputedCallee           7  1       always          call_computed
    Projection               6  1       always          project
    Naming                  10  1       is_function     rename
    FoldedFunctions         12  2       is_function     fold_functions
    If                       8  1       always          branch
    If                      10  1       holds_function  branch
    If                      40  1       is_unit         branch_without_else
    When                    16  2       always          match_subject
    Var                      8  2       always          let_var
    Var                     25  1       may_assign      after_assignment
    For                     12  2       always          accumulate_for
    For                     30  1       is_unit         for_loop
    While                    7  2       always          accumulate_while
    While                   20  1       is_unit         while_loop
    Break                   20  1       in_loop         early_break
    Return                   9  2       in_function     early_return
    Divergence               5  1       is_known        diverge
    Try                     45  1       returns_try     propagate
    Try                      4  1       always          with_default
    Crash                    3  1       always          crash_branch
    Dbg                      3  1       always          dbg
    Dbg                     10  1       is_unit         dbg_as_value
    Expect                   3  1       always          expect
    Update                  25  1       is_record       update_record
    Builder                 25  2       is_record       build_record
    SharedUpdate             4  2       always          share_and_update
    Arithmetic              18  1       is_number       arithmetic
    NumberVariable           6  2       is_number       use_any_number
    Overflow                 7  1       is_number       checked_arithmetic
    Logic                   70  1       is_bool         logic
    Equality                25  1       is_bool         equality
    Equality                 4  2       always          let_equality
    Str                     25  1       is_str          interpolation
    Inspect                 10  1       is_str          inspect
    Iter                    15  2       is_iter         custom_iter
    Json                    14  2       always          let_json
    LocalType                8  2       always          let_local_type
    Pointless                8  1       always          after_pointless
    Unusual                 10  1       always          after_odd_pair
    Pointless                6  1       always          detour
}

impl Builder<'_, '_> {
    /// An expression that meets `goal`.
    pub(super) fn expr(&mut self, goal: &Goal) -> Expr {
        self.parts += 1;
        let assignable = self.scope.frame.assignable;
        if !goal.is_in_sequence {
            self.scope.frame.assignable = self.scope.locals.len();
        }
        let built = with_stack(|| {
            // Far past the planned size, each goal gets its simplest value.
            let is_overgrown = self.lines() > self.settings.lines * 3 / 2 + 10;
            let has_budget = goal.budget > 0 && !self.choices.is_exhausted() && !is_overgrown;
            let built = match is_overgrown {
                true => None,
                false => {
                    self.unusual(goal).or_else(|| has_budget.then(|| self.draw_construct(goal))?)
                }
            };
            built.unwrap_or_else(|| {
                let step = if is_overgrown { 3 } else { 1 };
                self.scope.leaf_depth += step;
                let leaf = self.leaf(&goal.with_budget(0));
                self.scope.leaf_depth -= step;
                leaf
            })
        });
        self.scope.frame.assignable = assignable;
        let built = self.flawed_if_due(&goal.ty, built);
        self.wrapped_at_times(built)
    }
}

fn always(_: &Builder, _: &Goal) -> bool {
    true
}

fn has_room(builder: &Builder, _: &Goal) -> bool {
    builder.has_room()
}

fn is_closed(builder: &Builder, goal: &Goal) -> bool {
    builder.has_room() && goal.ty.is_closed()
}

fn is_known(_: &Builder, goal: &Goal) -> bool {
    goal.is_known()
}

fn is_scalar(_: &Builder, goal: &Goal) -> bool {
    goal.ty.is_scalar()
}

fn is_structure(_: &Builder, goal: &Goal) -> bool {
    !goal.ty.is_scalar() && goal.ty.as_var().is_none()
}

fn is_own_type(builder: &Builder, goal: &Goal) -> bool {
    builder.own_nominal(&goal.ty).is_some() || goal.ty.name() == "Bool"
}

fn is_collection(_: &Builder, goal: &Goal) -> bool {
    matches!(goal.ty.name(), "List" | "Iter" | "Dict" | "Set" | "Try")
}

fn is_number(_: &Builder, goal: &Goal) -> bool {
    goal.ty.number().is_some()
}

fn is_bool(_: &Builder, goal: &Goal) -> bool {
    goal.ty.name() == "Bool"
}

fn is_str(_: &Builder, goal: &Goal) -> bool {
    goal.ty.name() == "Str"
}

fn is_iter(_: &Builder, goal: &Goal) -> bool {
    goal.ty.name() == "Iter"
}

fn is_unit(_: &Builder, goal: &Goal) -> bool {
    goal.ty.is_unit()
}

fn is_record(_: &Builder, goal: &Goal) -> bool {
    goal.ty.con == Con::Record && goal.ty.labels().next().is_some()
}

fn is_function(_: &Builder, goal: &Goal) -> bool {
    goal.ty.is_function()
}

fn holds_function(builder: &Builder, goal: &Goal) -> bool {
    builder.holds(&goal.ty, &Ty::is_function)
}

fn may_assign(builder: &Builder, _: &Goal) -> bool {
    !builder.assignable().is_empty()
}

fn in_loop(builder: &Builder, _: &Goal) -> bool {
    builder.scope.frame.in_loop
}

fn in_function(builder: &Builder, _: &Goal) -> bool {
    builder.scope.frame.result.is_some()
}

fn returns_try(builder: &Builder, _: &Goal) -> bool {
    builder.scope.frame.result.as_ref().is_some_and(|result| result.name() == "Try")
}
