//! The repository itself: the direction of its imports, and the links of its manual.

mod files;
mod imports;
mod links;
mod modules;
mod tokens;
