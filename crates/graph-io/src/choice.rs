//! Options that choose among a few names.

/// An enum whose variants parse from the given names.
macro_rules! choice {
    ($(#[$doc:meta])* $visibility:vis $name:ident { $($(#[$about:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        $visibility enum $name {
            $($(#[$about])* #[doc = concat!("Parses from `", $text, "`.")] $variant,)+
        }

        impl $name {
            /// The names that parse.
            $visibility const NAMES: &'static [&'static str] = &[$($text),+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(Self::NAMES[*self as usize])
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::error::Result<Self> {
                match name.to_ascii_lowercase().as_str() {
                    $($text => Ok(Self::$variant),)+
                    _ => Err($crate::error::error!(
                        Invalid, "{} is not one of {}", $crate::error::quoted(name), Self::NAMES.join(", ")
                    )),
                }
            }
        }
    };
}
pub(crate) use choice;
