//! The parts of cells that do not depend on x, which the members of a ladder share.
//!
//! An entry is a ball around the same number for every member, so using it needs no new proof. Members run one
//! after another, and each asks for a cell once, so the entries do not depend on the number of threads.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use crate::real::Tally;
use crate::special::Laurent;

/// The sign of x, the row and the column.
pub(super) type Place = (i32, usize, usize);

/// For questions with one law and one weight.
pub(crate) struct Shared<R> {
    /// Γ(1 + s) and 1/Γ(−s), and their precision.
    pub(super) gammas: Store<Place, (Laurent<R>, Laurent<R>, u32)>,
    /// W − λ^p μ^q, for each tail.
    pub(super) constants: Store<(Place, usize), Tally<R>>,
}

impl<R> Shared<R> {
    /// Cells beyond this row or column are not kept, which limits the memory.
    pub(super) const MAX_INDEX: usize = 200;

    pub fn new() -> Self {
        Self { gammas: Store(Mutex::default()), constants: Store(Mutex::default()) }
    }
}

pub(super) struct Store<K, V>(Mutex<HashMap<K, V>>);

impl<K: Hash + Eq, V: Clone> Store<K, V> {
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
