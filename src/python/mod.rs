//! The module `tempered_stable._native`. Its signatures are in `python/tempered_stable/_native.pyi`.
//!
//! Single values and arrays go straight to the engine. The other functions run the program's own commands.

mod cases;
mod errors;
mod native;
mod values;
mod watch;
