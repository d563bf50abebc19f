//! What the lowering must know of a circuit. rust-hdl's own visitor sees neither comments nor memories.

use std::sync::Arc;

use rust_hdl_core::ast::VerilogStatement;
use rust_hdl_widgets::dff::DFF;

use super::*;
use crate::netlist::{Expr, Module};

pub(crate) enum Description {
    Nothing,
    Clock,
    Signal(AtomKind, Type),
    Register(Type),
    Constant(u64, Type),
    Many(Vec<Description>),
    Block(BlockDescription),
    /// What the block that holds this field is, in place of an `update`.
    Primitive(Primitive),
}

#[derive(Clone, Default)]
pub(crate) struct Type {
    pub bits: usize,
    /// It is a `bool` in Rust, so `!` leaves it one bit wide.
    pub is_flag: bool,
    /// It is a constant in two's complement.
    pub is_signed: bool,
    /// An enum's variants, as `Enum::Variant`.
    pub states: Vec<String>,
}

pub(crate) struct BlockDescription {
    pub name: &'static str,
    /// The lines of its doc comment.
    pub docs: &'static [&'static str],
    /// Each field's name, doc comment and description.
    pub fields: Vec<(&'static str, &'static [&'static str], Description)>,
    pub statements: Vec<VerilogStatement>,
}

/// Adds a block's logic to its module. The function that it is given looks up a port by name.
pub(crate) type Builder = dyn Fn(&mut Module, &dyn Fn(&str) -> Expr) + Send + Sync;

/// A block that rust-hdl's syntax cannot express. Its `update` serves only the simulation.
#[derive(Clone)]
pub(crate) enum Primitive {
    /// Its module is named after the field that holds the block.
    Netlist(Arc<Builder>),
    /// A module of another file, which has this name.
    External(String),
}

pub(crate) trait Describe {
    fn describe(&self) -> Description;
}

/// Declares a block of rust-hdl whose doc comments, and its fields', become the Verilog's comments.
/// In a field's, a first line that starts with `#` is the heading of a new section.
///
/// With `fn new(arguments) { statements }` before it, the block gets that constructor. There each field takes the
/// value after its `=`, or else its default, which no field with a width has.
macro_rules! circuit {
    (@value) => { Default::default() };
    (@value $value:expr) => { $value };
    (
        $(#[doc = $new_docs:literal])*
        fn new($($argument:ident: $argument_type:ty),*) { $($statement:tt)* }
        $(#[doc = $docs:literal])*
        $visibility:vis struct $name:ident {
            $($(#[doc = $field_docs:literal])* $field_visibility:vis $field:ident: $type:ty $(= $value:expr)?,)*
        }
    ) => {
        circuit! {
            $(#[doc = $docs])*
            $visibility struct $name { $($(#[doc = $field_docs])* $field_visibility $field: $type,)* }
        }

        impl $name {
            $(#[doc = $new_docs])*
            pub fn new($($argument: $argument_type),*) -> Self {
                $($statement)*
                Self { $($field: circuit!(@value $($value)?),)* }
            }
        }
    };
    (
        $(#[doc = $docs:literal])*
        $visibility:vis struct $name:ident $(<$value:ident>)? {
            $($(#[doc = $field_docs:literal])* $field_visibility:vis $field:ident: $type:ty,)*
        }
    ) => {
        $(#[doc = $docs])*
        #[derive(LogicBlock)]
        $visibility struct $name $(<$value: Value = u64>)? {
            $($(#[doc = $field_docs])* $field_visibility $field: $type,)*
        }

        impl $(<$value: Value>)? Describe for $name $(<$value>)? {
            fn describe(&self) -> Description {
                Description::Block(BlockDescription {
                    name: stringify!($name),
                    docs: &[$($docs),*],
                    fields: vec![$((stringify!($field), &[$($field_docs),*], self.$field.describe())),*],
                    statements: match self.hdl() {
                        Verilog::Combinatorial(statements) => statements,
                        _ => Vec::new(),
                    },
                })
            }
        }
    };
}
pub(crate) use circuit;

impl Type {
    pub fn number(bits: usize) -> Self {
        Self { bits, ..Self::default() }
    }

    fn of<T: Synth>() -> Self {
        match T::descriptor().kind {
            TypeKind::Enum(states) => Self { bits: T::BITS, states, ..Self::default() },
            _ => Self { bits: T::BITS, is_flag: T::BITS == 1, ..Self::default() },
        }
    }
}

impl<D: Direction> Describe for Signal<D, Bit> {
    fn describe(&self) -> Description {
        Description::Signal(D::KIND, Type::of::<Bit>())
    }
}

impl Describe for Signal<In, Clock> {
    fn describe(&self) -> Description {
        Description::Clock
    }
}

impl<D: Direction, V: Value> Describe for Bus<D, V> {
    fn describe(&self) -> Description {
        Description::Signal(D::KIND, Type::number(self.bits()))
    }
}

impl<T: Synth> Describe for DFF<T> {
    fn describe(&self) -> Description {
        Description::Register(Type::of::<T>())
    }
}

impl<V: Value> Describe for Register<V> {
    fn describe(&self) -> Description {
        Description::Register(Type::number(self.q.bits()))
    }
}

impl Describe for Constant<Bit> {
    fn describe(&self) -> Description {
        Description::Constant(self.val().into(), Type::of::<Bit>())
    }
}

impl Describe for Param {
    fn describe(&self) -> Description {
        let kind =
            Type { is_signed: self.signed_bits.is_some(), ..Type::number(self.signed_bits.unwrap_or(64)) };
        Description::Constant(self.val(), kind)
    }
}

impl<T: Describe> Describe for Vec<T> {
    fn describe(&self) -> Description {
        Description::Many(self.iter().map(T::describe).collect())
    }
}

impl Describe for Plain<Primitive> {
    fn describe(&self) -> Description {
        Description::Primitive(self.0.clone())
    }
}

impl<V> Describe for Plain<Vec<V>> {
    fn describe(&self) -> Description {
        Description::Nothing
    }
}
