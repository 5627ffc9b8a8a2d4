//! A cache of the parts of cells that do not depend on x, which the members of a ladder share.
//!
//! An entry is a ball around the same number for every member, so using it needs no new proof. Members run one
//! after another, and each asks for a cell once, so the entries do not depend on the number of threads.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use crate::real::Tally;
use crate::special::Laurent;

/// Cells from this row or column on are not cached, which limits the memory.
const MAX_INDEX: usize = 200;

/// Identifies a cell among those of all members.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CellKey {
    /// The sign of the near side's jumps. Members on opposite sides of x = 0 have different cells.
    sign: i32,
    row: usize,
    column: usize,
}

impl CellKey {
    /// It is `None` for a cell that is not to be cached.
    pub fn new(sign: i32, row: usize, column: usize) -> Option<Self> {
        (row.max(column) < MAX_INDEX).then_some(Self { sign, row, column })
    }
}

/// The cache. All integrals that use it must have the same law and the same weight.
pub(crate) struct Shared<R> {
    /// Γ(1 + s), 1/Γ(−s), and the bits with which they were computed.
    pub(super) gammas: Memo<CellKey, (Laurent<R>, Laurent<R>, u32)>,
    /// Σ w_n − λ^p μ^q, for each cell and the index of each tail.
    pub(super) constant_parts: Memo<(CellKey, usize), Tally<R>>,
}

impl<R> Shared<R> {
    pub fn new() -> Self {
        Self { gammas: Memo(Mutex::default()), constant_parts: Memo(Mutex::default()) }
    }
}

/// A table of computed values that several threads may use at once.
pub(super) struct Memo<K, V>(Mutex<HashMap<K, V>>);

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    /// The stored value if it `suffices`, or else a new one, which takes its place.
    pub fn get(&self, key: K, suffices: impl FnOnce(&V) -> bool, compute: impl FnOnce() -> V) -> V {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries().get(&key).cloned();
        known.filter(suffices).unwrap_or_else(|| {
            let value = compute();
            entries().insert(key, value.clone());
            value
        })
    }
}
