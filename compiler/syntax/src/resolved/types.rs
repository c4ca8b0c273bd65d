//! Resolved type annotations and declarations.

use strum::{IntoStaticStr, VariantArray};

use super::{AbilityId, GlobalId, TypeDeclId};
use crate::{Name, Span};

/// A named type variable or a `*`, unique in its module. A name in a local annotation that an
/// enclosing definition's annotation has introduced is that same variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeVariableId(pub u32);

#[derive(Clone, Debug)]
pub struct TypeVariable {
    pub id: TypeVariableId,
    pub name: Name,
    pub span: Span,
    pub bounds: Vec<AbilityId>,
}

#[derive(Clone, Debug)]
pub struct Annotation {
    /// The variables that this annotation introduces.
    pub variables: Vec<TypeVariable>,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Type {
    Variable(TypeVariableId),
    /// `_`
    Infer,
    Builtin(Builtin, Vec<Type>),
    /// An alias or an opaque type, with as many arguments as it has parameters.
    Declared(TypeDeclId, Vec<Type>),
    Function {
        params: Vec<Type>,
        result: Box<Type>,
    },
    Record {
        fields: Vec<FieldType>,
        rest: Option<Box<Type>>,
    },
    Tuple {
        elements: Vec<Type>,
        rest: Option<Box<Type>>,
    },
    Union {
        tags: Vec<(Name, Vec<Type>)>,
        rest: Option<Box<Type>>,
    },
    /// The type of a field that a record may leave out, and the global that it then holds.
    Defaulted(Box<Type>, GlobalId),
}

impl Type {
    /// The number type that it is, with `own` for one that a variable leaves open.
    pub fn as_number(&self, own: NumberType) -> Option<NumberType> {
        match self {
            Self::Builtin(Builtin::Width(number), _) => Some(*number),
            Self::Builtin(Builtin::Num | Builtin::Integer | Builtin::Fraction, args) => {
                Some(args[0].as_number(own).unwrap_or(own))
            }
            _ => None,
        }
    }

    /// The types directly inside it.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Variable(_) | Self::Infer => Vec::new(),
            Self::Builtin(_, args) | Self::Declared(_, args) => args.iter().collect(),
            Self::Function { params, result } => params.iter().chain([&**result]).collect(),
            Self::Record { fields, rest } => {
                fields.iter().map(|it| &it.ty).chain(rest.as_deref()).collect()
            }
            Self::Tuple { elements, rest } => elements.iter().chain(rest.as_deref()).collect(),
            Self::Union { tags, rest } => {
                tags.iter().flat_map(|it| &it.1).chain(rest.as_deref()).collect()
            }
            Self::Defaulted(ty, _) => vec![ty],
        }
    }
}

#[derive(Clone, Debug)]
pub struct FieldType {
    pub name: Name,
    pub optional: bool,
    pub ty: Type,
}

/// `Int a` is `Num (Integer a)`, and `U8` is `Num (Integer (Width U8))`; the resolver spells them
/// out. `Result` is an alias in the standard library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Builtin {
    Bool,
    Str,
    List,
    Box,
    Num,
    Integer,
    Fraction,
    Width(NumberType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, IntoStaticStr, VariantArray)]
pub enum NumberType {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    U128,
    I128,
    F32,
    F64,
    /// An `I128` that counts units of 10^-18.
    Dec,
}

impl NumberType {
    pub const ALL: [Self; 13] = *Self::VARIANTS.as_array().unwrap();

    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn bits(self) -> u32 {
        [8, 8, 16, 16, 32, 32, 64, 64, 128, 128, 32, 64, 128][self as usize]
    }

    pub fn is_integer(self) -> bool {
        !matches!(self, Self::F32 | Self::F64 | Self::Dec)
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    pub fn is_signed(self) -> bool {
        !matches!(self, Self::U8 | Self::U16 | Self::U32 | Self::U64 | Self::U128)
    }
}

/// An alias or an opaque type. Its body has no `_` and no variables but its parameters.
///
/// Every cycle of declarations passes through a tag union, and is regular: inside it, a declaration
/// of the cycle is applied to parameters or to closed types only. So expansion ends if it
/// remembers the applications that it is inside of.
#[derive(Debug)]
pub struct TypeDecl {
    pub name: Name,
    pub span: Span,
    pub params: Vec<TypeVariable>,
    pub body: Type,
    /// Whether it lies on a cycle of declarations.
    pub recursive: bool,
    /// For an opaque type, its `implements [...]` list.
    pub opaque: Option<Vec<Claim>>,
}

/// One ability in an opaque type's list. The definitions say which members they implement.
#[derive(Debug)]
pub struct Claim {
    pub ability: AbilityId,
    pub span: Span,
    /// Written without `{ ... }`, and one of the five abilities that can be derived.
    pub derived: bool,
}
