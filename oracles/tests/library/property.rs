//! An operation, with a source of arguments and the results that they must give.

use std::fmt;

use num_bigint::BigInt;
use rocsmith_syntax::resolved::NumberType;

use crate::number::Number;
use crate::random::Random;

pub(crate) struct Property {
    pub name: &'static str,
    /// The number types that the operation is taken at: of its arguments, then of its result.
    pub types: Vec<NumberType>,
    pub input: Type,
    /// How many ordinary cases take as long as one of these.
    pub cost: usize,
    pub case: Box<dyn Fn(&mut Random) -> Case>,
}

pub(crate) struct Case {
    pub shown: String,
    /// The arguments as a row of numbers, with the length of each list before its elements.
    pub words: Vec<u128>,
    pub expected: Expected,
}

#[derive(Default)]
pub(crate) struct Suite {
    pub properties: Vec<Property>,
    /// For the properties that are added next.
    pub types: Vec<NumberType>,
}

impl Suite {
    pub(crate) fn of(define: fn(&mut Self)) -> Self {
        let mut suite = Self::default();
        define(&mut suite);
        suite
    }

    pub(crate) fn add<A: Input, R: Into<Expected>>(
        &mut self,
        name: &'static str,
        arguments: impl Fn(&mut Random) -> A + 'static,
        model: impl Fn(A) -> R + 'static,
    ) -> &mut Property {
        let case = Box::new(move |random: &mut Random| {
            let (arguments, mut words) = (arguments(random), Vec::new());
            arguments.encode(&mut words);
            Case { shown: arguments.describe(), words, expected: model(arguments).into() }
        });
        self.properties.push(Property {
            name,
            types: self.types.clone(),
            input: A::ty(),
            cost: 1,
            case,
        });
        self.properties.last_mut().unwrap()
    }
}

pub(crate) struct Expected {
    /// The results that are right, as they print. `None` is a crash.
    results: Vec<Option<String>>,
    /// By how many units a `Dec` may miss one of them.
    tolerance: u64,
}

impl Expected {
    pub(crate) fn any_of<T: Show>(results: impl IntoIterator<Item = Option<T>>) -> Self {
        let results = results.into_iter().map(|result| result.map(|value| value.show()));
        Self { results: results.collect(), tolerance: 0 }
    }

    pub(crate) fn near(dec: Number, tolerance: u64) -> Self {
        Self { tolerance, ..dec.into() }
    }

    pub(crate) fn crash() -> Self {
        None::<bool>.into()
    }

    /// The result is left open, and the case is not run.
    pub(crate) fn open() -> Self {
        Self::any_of::<bool>([])
    }

    pub(crate) fn is_open(&self) -> bool {
        self.results.is_empty()
    }

    pub(crate) fn accepts(&self, result: Option<&str>) -> bool {
        let units = |text: &str| {
            let (whole, fraction) = text.split_once('.').expect("a Dec");
            format!("{whole}{fraction:0<18}").parse::<i128>().expect("a Dec")
        };
        self.results.iter().any(|right| match (right.as_deref(), result) {
            (Some(right), Some(result)) if self.tolerance > 0 => {
                units(right).abs_diff(units(result)) <= self.tolerance.into()
            }
            (right, result) => right == result,
        })
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut results: Vec<_> =
            self.results.iter().map(|right| right.as_deref().unwrap_or("a crash")).collect();
        results.dedup();
        write!(f, "{}", results.join(" or "))?;
        if self.tolerance > 0 { write!(f, ", within {} units", self.tolerance) } else { Ok(()) }
    }
}

impl<T: Show> From<T> for Expected {
    fn from(value: T) -> Self {
        Some(value).into()
    }
}

/// A model gives `None` for a crash.
impl<T: Show> From<Option<T>> for Expected {
    fn from(result: Option<T>) -> Self {
        Self::any_of([result])
    }
}

pub(crate) enum Type {
    /// The first of the property's number types.
    Subject,
    Number(NumberType),
    Text,
    List(Box<Type>),
    Tuple(Vec<Type>),
}

pub(crate) trait Input {
    fn ty() -> Type;
    fn encode(&self, words: &mut Vec<u128>);
    fn describe(&self) -> String;
}

/// A value as `Inspect` prints it, but a float as its bits.
pub(crate) trait Show {
    fn show(&self) -> String;
}

/// A tag without a payload.
#[derive(Clone, Copy)]
pub(crate) struct Tag(pub &'static str);

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

macro_rules! shown {
    ($($ty:ty: |$value:ident| $text:expr;)*) => {$(
        impl Show for $ty {
            fn show(&self) -> String {
                let $value = self;
                $text
            }
        }
    )*};
}

shown! {
    bool: |value| format!("Bool.{value}");
    usize: |value| value.to_string();
    u128: |value| value.to_string();
    BigInt: |value| value.to_string();
    String: |value| format!("\"{value}\"");
    Tag: |value| value.0.to_owned();
    Number: |value| if value.ty.is_float() { value.bits().to_string() } else { value.to_string() };
}

macro_rules! unsigned {
    ($($ty:ty: $name:ident)*) => {$(
        shown!($ty: |value| value.to_string(););

        impl Input for $ty {
            fn ty() -> Type {
                Type::Number(NumberType::$name)
            }

            fn encode(&self, words: &mut Vec<u128>) {
                words.push((*self).into());
            }

            fn describe(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

unsigned!(u8: U8 u16: U16 u32: U32 u64: U64);

macro_rules! tuples {
    ($(($($part:ident $index:tt)*))*) => {$(
        impl<$($part: Show),*> Show for ($($part),*) {
            fn show(&self) -> String {
                format!("({})", joined([$(self.$index.show()),*]))
            }
        }

        impl<$($part: Input),*> Input for ($($part),*) {
            fn ty() -> Type {
                Type::Tuple(vec![$($part::ty()),*])
            }

            fn encode(&self, words: &mut Vec<u128>) {
                $(self.$index.encode(words);)*
            }

            fn describe(&self) -> String {
                format!("({})", joined([$(self.$index.describe()),*]))
            }
        }
    )*};
}

tuples!((A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3));

impl<T: Show> Show for Vec<T> {
    fn show(&self) -> String {
        format!("[{}]", joined(self.iter().map(T::show)))
    }
}

impl<T: Show, E: Show> Show for Result<T, E> {
    fn show(&self) -> String {
        match self {
            Ok(value) => format!("(Ok {})", value.show()),
            Err(error) => format!("(Err {})", error.show()),
        }
    }
}

impl<T: Input> Input for Vec<T> {
    fn ty() -> Type {
        Type::List(Box::new(T::ty()))
    }

    fn encode(&self, words: &mut Vec<u128>) {
        words.push(self.len() as u128);
        self.iter().for_each(|element| element.encode(words));
    }

    fn describe(&self) -> String {
        format!("[{}]", joined(self.iter().map(T::describe)))
    }
}

impl Input for String {
    fn ty() -> Type {
        Type::Text
    }

    fn encode(&self, words: &mut Vec<u128>) {
        self.as_bytes().to_vec().encode(words);
    }

    fn describe(&self) -> String {
        format!("{self:?}")
    }
}

impl Input for Number {
    fn ty() -> Type {
        Type::Subject
    }

    fn encode(&self, words: &mut Vec<u128>) {
        words.push(self.bits());
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}
