//! Options that take one of a few words.

/// Gives an option's values the names that the command line uses.
macro_rules! names {
    ($kind:ident, $what:literal, $($value:ident = $name:literal),+) => {
        impl $kind {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$value),+];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $name),+
                }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl std::str::FromStr for $kind {
            type Err = $crate::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().copied().find(|known| known.name() == name);
                let known = || [$($name),+].join(", ");
                found.ok_or_else(|| Self::Err::Invalid(format!("{name:?} is no {}; there are {}", $what, known())))
            }
        }
    };
}
pub(crate) use names;
