//! From a backend's name to its number type.

/// Runs `$body` with `$R` as the number type of a backend. The backend must be in this build.
macro_rules! on_backend {
    ($backend:expr, $R:ident => $body:expr) => {
        match $backend {
            #[cfg(feature = "mpfr")]
            $crate::Backend::Mpfr => {
                type $R = $crate::real::Mpfr;
                $body
            }
            #[cfg(feature = "astro")]
            $crate::Backend::Astro => {
                type $R = $crate::real::Astro;
                $body
            }
            _ => {
                type $R = $crate::real::Wide;
                $body
            }
        }
    };
}

pub(crate) use on_backend;
