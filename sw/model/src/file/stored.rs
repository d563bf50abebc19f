//! Conversions between the working types and the frozen ones that a file holds.

/// A frozen type, which holds a `T` in a file.
pub(super) trait Stored<T>: Sized {
    /// `None` if this version of the format cannot hold the value.
    fn store(value: &T) -> Option<Self>;
    fn restore(self) -> T;
}

macro_rules! stored_as_itself {
    ($($type:ty),*) => {$(
        impl Stored<$type> for $type {
            fn store(value: &$type) -> Option<Self> {
                Some(value.to_owned())
            }

            fn restore(self) -> $type {
                self
            }
        }
    )*};
}

stored_as_itself!(bool, i8, u8, u16, i32, u32, f64, (u8, u8), String);

impl<T, S: Stored<T>> Stored<Vec<T>> for Vec<S> {
    fn store(values: &Vec<T>) -> Option<Self> {
        values.iter().map(S::store).collect()
    }

    fn restore(self) -> Vec<T> {
        self.into_iter().map(S::restore).collect()
    }
}

impl<T, S: Stored<T>> Stored<Option<T>> for Option<S> {
    fn store(value: &Option<T>) -> Option<Self> {
        value.as_ref().map_or(Some(None), |value| S::store(value).map(Some))
    }

    fn restore(self) -> Option<T> {
        self.map(S::restore)
    }
}

impl<T, S: Stored<T>, const N: usize> Stored<[T; N]> for [S; N] {
    fn store(values: &[T; N]) -> Option<Self> {
        values.iter().map(S::store).collect::<Option<Vec<S>>>()?.try_into().ok()
    }

    fn restore(self) -> [T; N] {
        self.map(S::restore)
    }
}

/// Declares a frozen struct whose fields have the names of its working type's. A field that is added
/// to the working type stops the build here, until a new version of the format holds it.
macro_rules! frozen_struct {
    ($name:ident for $working:path { $($field:ident: $type:ty),* $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(super) struct $name {
            $($field: $type),*
        }

        impl Stored<$working> for $name {
            fn store(value: &$working) -> Option<Self> {
                Some(Self { $($field: Stored::store(&value.$field)?),* })
            }

            fn restore(self) -> $working {
                type Working = $working;
                Working { $($field: self.$field.restore()),* }
            }
        }
    };
}

/// Declares a frozen enum whose variants have the names of its working type's. It cannot store any others.
macro_rules! frozen_enum {
    ($name:ident for $working:path {
        $($variant:ident $(($value:ident: $type:ty))? $({ $($field:ident: $field_type:ty),* })?),* $(,)?
    }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(super) enum $name {
            $($variant $(($type))? $({ $($field: $field_type),* })?),*
        }

        impl Stored<$working> for $name {
            #[allow(unreachable_patterns, reason = "the working type may have no other variants yet")]
            fn store(value: &$working) -> Option<Self> {
                type Working = $working;
                match value {
                    $(Working::$variant $(($value))? $({ $($field),* })? => Some(
                        Self::$variant $((Stored::store($value)?))? $({ $($field: Stored::store($field)?),* })?
                    ),)*
                    _ => None,
                }
            }

            fn restore(self) -> $working {
                type Working = $working;
                match self {
                    $(Self::$variant $(($value))? $({ $($field),* })? => {
                        Working::$variant $(($value.restore()))? $({ $($field: $field.restore()),* })?
                    })*
                }
            }
        }
    };
}

pub(super) use {frozen_enum, frozen_struct};
