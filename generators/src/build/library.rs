//! The functions of the standard library that programs use, as heads like any other.
//!
//! In the signatures, `n` is a number, `i` and `j` are integers, `e` has Eq and `k` is a key.
//! `Count` and `Divisor` are small literals, so that calls neither crash nor take long.

use std::rc::Rc;

use rocsmith_syntax::ast::{Expr, NumberType, Type, TypeKind};
use rocsmith_syntax::parse_type;

use super::{Builder, Goal};
use crate::current::is_translatable;
use crate::feature::{Feature, FeatureSet};
use crate::model::{Bound, Class, Con, Head, Ty, VarId, World};

const VARIABLES: &[(&str, Class, Option<Bound>)] = &[
    ("a", Class::Any, None),
    ("b", Class::Any, None),
    ("c", Class::Any, None),
    ("n", Class::Num, None),
    ("i", Class::Int, None),
    ("j", Class::Int, None),
    ("e", Class::Any, Some(Bound::Eq)),
    ("k", Class::Any, Some(Bound::Key)),
];

const SIGNATURES: &[(Feature, &str)] = &[
    (
        Feature::List,
        "
        List.walk : List a, b, (b, a -> b) -> b
        List.walk_backwards : List a, b, (b, a -> b) -> b
        List.walk_with_index : List a, b, (b, a, U64 -> b) -> b
        List.walk_until : List a, b, (b, a -> [Break b, Continue b]) -> b
        List.map : List a, (a -> b) -> List b
        List.map2 : List a, List b, (a, b -> c) -> List c
        List.map_with_index : List a, (a, U64 -> b) -> List b
        List.join_map : List a, (a -> List b) -> List b
        List.keep_if : List a, (a -> Bool) -> List a
        List.drop_if : List a, (a -> Bool) -> List a
        List.count_if : List a, (a -> Bool) -> U64
        List.any : List a, (a -> Bool) -> Bool
        List.all : List a, (a -> Bool) -> Bool
        List.update : List a, Count, (a -> a) -> List a
        List.set : List a, Count, a -> List a
        List.replace : List a, Count, a -> { list : List a, value : a }
        List.swap : List a, Count, Count -> List a
        List.append : List a, a -> List a
        List.prepend : List a, a -> List a
        List.concat : List a, List a -> List a
        List.join : List (List a) -> List a
        List.reverse : List a -> List a
        List.single : a -> List a
        List.repeat : a, Count -> List a
        List.intersperse : List a, a -> List a
        List.take_first : List a, Count -> List a
        List.take_last : List a, Count -> List a
        List.drop_first : List a, Count -> List a
        List.drop_at : List a, Count -> List a
        List.split_at : List a, Count -> { before : List a, others : List a }
        List.reserve : List a, Count -> List a
        List.release_excess_capacity : List a -> List a
        List.sort_asc : List n -> List n
        List.len : List a -> U64
        List.contains : List e, e -> Bool
        List.get : List a, Count -> Result a [OutOfBounds]
        List.first : List a -> Result a [ListWasEmpty]
        List.last : List a -> Result a [ListWasEmpty]
        List.find_first : List a, (a -> Bool) -> Result a [NotFound]
        List.max : List n -> Result n [ListWasEmpty]",
    ),
    (
        Feature::Str,
        "
        Str.concat : Str, Str -> Str
        Str.join_with : List Str, Str -> Str
        Str.repeat : Str, Count -> Str
        Str.trim : Str -> Str
        Str.drop_prefix : Str, Str -> Str
        Str.with_ascii_uppercased : Str -> Str
        Str.starts_with : Str, Str -> Bool
        Str.count_utf8_bytes : Str -> U64
        Str.to_utf8 : Str -> List U8
        Num.to_str : n -> Str",
    ),
    (
        Feature::Arithmetic,
        "
        Num.add_wrap : i, i -> i
        Num.sub_wrap : i, i -> i
        Num.mul_wrap : i, i -> i
        Num.bitwise_xor : i, i -> i
        Num.bitwise_and : i, i -> i
        Num.bitwise_not : i -> i
        Num.mul_saturated : i, i -> i
        Num.max : n, n -> n
        Num.min : n, n -> n
        Num.int_cast : i -> j
        Num.div_ceil : i, Divisor i -> i
        Num.count_one_bits : i -> U8
        Num.count_leading_zero_bits : i -> U8
        Num.is_even : i -> Bool
        Num.is_lt : n, n -> Bool
        Num.compare : n, n -> [EQ, GT, LT]
        Num.add_checked : i, i -> Result i [Overflow]
        Num.sub_checked : i, i -> Result i [Overflow]
        Num.mul_checked : i, i -> Result i [Overflow]
        Num.to_u8_checked : i -> Result U8 [OutOfBounds]
        Num.to_i32_checked : i -> Result I32 [OutOfBounds]",
    ),
    (
        Feature::Result,
        "
        Result.with_default : Result a b, a -> a
        Result.map_ok : Result a b, (a -> c) -> Result c b
        Result.map_err : Result a b, (b -> c) -> Result a c
        Result.try : Result a b, (a -> Result c b) -> Result c b
        Result.is_ok : Result a b -> Bool",
    ),
    (
        Feature::Box,
        "
        Box.box : a -> Box a
        Box.unbox : Box a -> a",
    ),
    (
        Feature::Dict,
        "
        Dict.single : k, a -> Dict k a
        Dict.insert : Dict k a, k, a -> Dict k a
        Dict.remove : Dict k a, k -> Dict k a
        Dict.map : Dict k a, (k, a -> b) -> Dict k b
        Dict.walk : Dict k a, b, (b, k, a -> b) -> b
        Dict.get : Dict k a, k -> Result a [KeyNotFound]
        Dict.values : Dict k a -> List a
        Dict.len : Dict k a -> U64",
    ),
    (
        Feature::Set,
        "
        Set.insert : Set k, k -> Set k
        Set.remove : Set k, k -> Set k
        Set.contains : Set k, k -> Bool
        Set.walk : Set k, b, (b, k -> b) -> b
        Set.len : Set k -> U64",
    ),
];

thread_local! {
    /// Parsing the signatures takes as long as generating a program.
    static LIBRARY: Vec<(Feature, Rc<Head>)> = parse_library();
}

/// A world that has only the variables of the library's signatures.
pub(super) fn initial_world() -> World {
    let mut world = World::default();
    for &(name, class, bound) in VARIABLES {
        world.add_variable(name.into(), class, bound.into_iter().collect());
    }
    world
}

fn parse_library() -> Vec<(Feature, Rc<Head>)> {
    let world = initial_world();
    let head = |line: &'static str| {
        let (name, text) = line.trim().split_once(" : ")?;
        let ty = convert(&parse_type(text).expect("the signatures parse").ty, text);
        let features = FeatureSet::from(Feature::Library);
        let mut head = Head { vars: ty.vars(), features, ..Head::new(&world, name.into(), ty) };
        head.cost.set(10);
        head.routes.retain(|route| !route.end.any(&|part| matches!(part.con, Con::Between(..))));
        Some(Rc::new(head))
    };
    let group = |&(feature, lines): &(Feature, &'static str)| {
        lines.lines().filter_map(head).map(move |head| (feature, head))
    };
    SIGNATURES.iter().flat_map(group).collect()
}

/// The type that `written` means. Its labels are borrowed from `text`.
fn convert(written: &Type, text: &'static str) -> Ty {
    let label = |name: &str| text.matches(name).next().expect("a label is in its text");
    let all = |types: &[Type]| types.iter().map(|ty| convert(ty, text)).collect::<Vec<_>>();
    match &written.kind {
        TypeKind::Variable(name) => {
            VarId(VARIABLES.iter().position(|row| row.0 == name).expect("the variable is listed"))
                .into()
        }
        TypeKind::Function(params, result) => Ty::function(all(params), convert(result, text)),
        TypeKind::Record(fields, _) => Ty::record(
            fields.iter().map(|field| (label(&field.name), convert(&field.ty, text))).collect(),
        ),
        TypeKind::Union(tags, _) => {
            Ty::union(tags.iter().map(|tag| (label(&tag.0), all(&tag.1))).collect())
        }
        TypeKind::Apply(path, args) => {
            let con = match path.name.as_str() {
                "Result" => return Ty::result(convert(&args[0], text), convert(&args[1], text)),
                "Count" => Con::Between(0, 3),
                "Divisor" => Con::Between(2, 9),
                "Bool" => Con::Bool,
                "Str" => Con::Str,
                "List" => Con::List,
                "Box" => Con::Box,
                "Dict" => Con::Dict,
                "Set" => Con::Set,
                name => Con::Number(
                    NumberType::ALL
                        .into_iter()
                        .find(|n| n.name() == name)
                        .expect("the type is known"),
                ),
            };
            Ty::new(con, all(args))
        }
        other => unreachable!("no signature has {other:?}"),
    }
}

impl Builder<'_, '_> {
    fn library(&self) -> Vec<Rc<Head>> {
        LIBRARY.with(|all| {
            all.iter()
                .filter(|row| {
                    self.settings.allows(row.0)
                        && (!self.settings.is_current || is_translatable(&row.1.name))
                })
                .map(|row| row.1.clone())
                .collect()
        })
    }

    pub(super) fn library_function(&self, name: &str) -> Rc<Head> {
        LIBRARY.with(|all| {
            all.iter().find(|row| row.1.name == name).expect("the function is listed").1.clone()
        })
    }

    pub(super) fn use_library(&mut self, goal: &Goal) -> Option<Expr> {
        let library = self.library();
        if self.choices.chance(65) {
            return self.use_one_of(&library, goal);
        }
        // Some results, such as a `Result a [NotFound]`, are never a goal.
        let found = self.find_use(&library, None, |route| route.steps.len() == 1)?;
        let (value, ty) = self.follow_freely(found, goal.budget / 2);
        self.let_bind(&ty, value);
        Some(self.expr(&goal.with_budget(goal.budget / 2)))
    }
}
