//! Enums whose variants have one fixed spelling in flags, files and serde.

use crate::error::{Error, ErrorKind, excerpt};

/// Defines an enum with `ALL`, `name`, `Display`, `FromStr` and serde by name.
///
/// The head reads `pub enum Method("method", InvalidOption)`: what a message calls the enum, and
/// the [`ErrorKind`] of an unknown name. Each variant reads `Auto => "auto",`.
macro_rules! names {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $Enum:ident($noun:literal, $kind:ident) {
            $($(#[$variant_attribute:meta])* $Variant:ident => $name:literal),+ $(,)?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        $visibility enum $Enum {
            $($(#[$variant_attribute])* $Variant),+
        }

        impl $Enum {
            /// Every variant, in order.
            #[allow(dead_code, reason = "not every private choice is listed")]
            pub const ALL: &'static [Self] = &[$(Self::$Variant),+];

            /// The spelling in flags and files.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$Variant => $name),+
                }
            }
        }

        impl ::std::fmt::Display for $Enum {
            fn fmt(&self, formatter: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl ::std::str::FromStr for $Enum {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> ::std::result::Result<Self, Self::Err> {
                match text {
                    $($name => Ok(Self::$Variant),)+
                    _ => {
                        let kind = $crate::error::ErrorKind::$kind;
                        Err($crate::names::unknown(kind, $noun, text, &[$($name),+]))
                    }
                }
            }
        }

        impl ::serde::Serialize for $Enum {
            fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> ::std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        impl<'de> ::serde::Deserialize<'de> for $Enum {
            fn deserialize<D: ::serde::Deserializer<'de>>(deserializer: D) -> ::std::result::Result<Self, D::Error> {
                let text = <String as ::serde::Deserialize>::deserialize(deserializer)?;
                text.parse().map_err(::serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use names;

/// The error for a name that is none of `choices`.
pub(crate) fn unknown(kind: ErrorKind, noun: &str, text: &str, choices: &[&str]) -> Error {
    let message = format!("unknown {noun} '{}': choose from {}", excerpt(text), choices.join(", "));
    match kind {
        ErrorKind::InvalidInput => Error::invalid(noun, message),
        _ => Error::in_option(noun, message),
    }
}
