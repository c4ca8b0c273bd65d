//! How the cache stores the parts of a body that come from `rocsmith_syntax`.

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{ModuleId, NodeId, Primitive};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) mod text {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(text: &str, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(text)
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>, T: From<&'a str>>(
        input: D,
    ) -> Result<T, D::Error> {
        <&str>::deserialize(input).map(T::from)
    }
}

/// Only the index is stored. Linking puts in the module, which is that of the whole definition.
pub(super) mod node {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(node: &NodeId, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_u32(node.index)
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<NodeId, D::Error> {
        u32::deserialize(input).map(|index| NodeId { module: ModuleId(0), index })
    }
}

pub(super) mod primitive {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(op: &Primitive, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(op.name())
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Primitive, D::Error> {
        let op = Primitive::from_name(<&str>::deserialize(input)?);
        op.ok_or_else(|| serde::de::Error::custom("no such primitive"))
    }
}

/// For a field through which a tree can be deeper than a thread's stack.
pub(super) mod deep {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(it: &impl Serialize, out: S) -> Result<S::Ok, S::Error> {
        with_stack(|| it.serialize(out))
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>, T: Deserialize<'a>>(
        input: D,
    ) -> Result<T, D::Error> {
        with_stack(|| T::deserialize(input))
    }
}
