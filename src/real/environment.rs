//! The state of a thread that MPFR's results depend on.
//!
//! MPFR keeps a range of exponents and a set of flags for each thread, and shares them with any other code in the
//! program that uses MPFR. A host that has narrowed the range, say to imitate single precision, would make our
//! numbers underflow where no ball allows for it. So a thread computes inside an [`Environment`], which sets the
//! range that the proofs assume, and afterwards puts the host's range and flags back.

use std::cell::Cell;

/// How the MPFR backend works on a thread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Environment {
    /// Whether to leave every operation and function to MPFR, in place of our own faster ones.
    pub only_mpfr_functions: bool,
}

thread_local! {
    /// It is `None` while MPFR's state on this thread is the host's.
    static ACTIVE: Cell<Option<Environment>> = const { Cell::new(None) };
}

impl Environment {
    /// The environment that this thread is in, if any.
    #[inline]
    pub fn current() -> Option<Self> {
        ACTIVE.get()
    }

    /// Runs `work` in this environment.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        let _previous = SwitchBack(switch_to(Some(self)));
        work()
    }

    /// Enters the default environment, until the result is dropped.
    #[cfg(feature = "mpfr")]
    #[cold]
    pub(super) fn enter_default() -> SwitchBack {
        SwitchBack(switch_to(Some(Self::default())))
    }

    /// Runs `work` with the host's state, because it may run some of the host's code on this thread.
    pub fn suspend<T>(work: impl FnOnce() -> T) -> T {
        let _previous = SwitchBack(switch_to(None));
        work()
    }
}

/// Returns to an earlier environment when it is dropped, also after a panic.
pub(super) struct SwitchBack(Option<Environment>);

impl Drop for SwitchBack {
    fn drop(&mut self) {
        switch_to(self.0);
    }
}

/// Makes `next` the thread's environment, and returns the one that it replaces.
fn switch_to(next: Option<Environment>) -> Option<Environment> {
    let previous = ACTIVE.replace(next);
    #[cfg(feature = "mpfr")]
    match (previous, next) {
        (None, Some(_)) => host::save_and_replace(),
        (Some(_), None) => host::restore(),
        (None, None) | (Some(_), Some(_)) => {}
    }
    previous
}

#[cfg(feature = "mpfr")]
mod host {
    use std::cell::Cell;

    use gmp_mpfr_sys::mpfr;

    /// The largest binary exponent of MPFR's default range, which is the range that the proofs assume.
    const MAX_EXPONENT: mpfr::exp_t = (1 << 30) - 1;

    /// The mask of MPFR's six flags, which `mpfr.h` calls `MPFR_FLAGS_ALL`.
    const ALL_FLAGS: mpfr::flags_t = 63;

    #[derive(Clone, Copy)]
    struct State {
        min_exponent: mpfr::exp_t,
        max_exponent: mpfr::exp_t,
        flags: mpfr::flags_t,
    }

    const OURS: State = State { min_exponent: -MAX_EXPONENT, max_exponent: MAX_EXPONENT, flags: 0 };

    thread_local! {
        static SAVED: Cell<State> = const { Cell::new(OURS) };
    }

    pub fn save_and_replace() {
        // SAFETY: these functions only read MPFR's variables of this thread.
        SAVED.set(unsafe {
            State { min_exponent: mpfr::get_emin(), max_exponent: mpfr::get_emax(), flags: mpfr::flags_save() }
        });
        install(OURS);
    }

    pub fn restore() {
        install(SAVED.get());
    }

    fn install(state: State) {
        // SAFETY: these functions only write MPFR's variables of this thread. The range is MPFR's default or one
        // that MPFR has accepted before.
        unsafe {
            mpfr::set_emin(state.min_exponent);
            mpfr::set_emax(state.max_exponent);
            mpfr::flags_restore(state.flags, ALL_FLAGS);
        }
    }
}
