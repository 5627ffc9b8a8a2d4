//! Inside a program that uses MPFR itself, and has narrowed its range of exponents.

use gmp_mpfr_sys::mpfr;
use tempered_stable::{Engine, Status};

use crate::support::{case, rounded};

/// The sf of the Laplace law with rate 5 at 0.5, which is e^(−2.5)/2.
const TAIL: &str = "model=cgmy C=1 G=5 M=5 Y=0 quantity=sf x=0.5";
const TRUTH: &str = "0.0410424993119493975847643372335799039189020605077183244228792";

/// The range of single precision, and that of a host that wants every exponent.
const RANGES: [(mpfr::exp_t, mpfr::exp_t); 2] = [(-148, 128), (-(1 << 62) + 1, (1 << 62) - 1)];

fn set_state((least, most): (mpfr::exp_t, mpfr::exp_t)) {
    // SAFETY: these functions only write MPFR's variables of this thread.
    unsafe {
        assert_eq!((mpfr::set_emin(least), mpfr::set_emax(most)), (0, 0));
        mpfr::clear_flags();
    }
}

/// The range and the flags.
fn state() -> ((mpfr::exp_t, mpfr::exp_t), mpfr::flags_t) {
    // SAFETY: these functions only read MPFR's variables of this thread.
    unsafe { ((mpfr::get_emin(), mpfr::get_emax()), mpfr::flags_save()) }
}

#[test]
fn the_range_and_flags_of_the_calling_thread_do_not_matter_and_are_left_as_they_were() {
    for range in RANGES {
        let on_own_thread = std::thread::spawn(move || {
            set_state(range);
            let value = Engine::digits(50).evaluate(&case(TAIL)).unwrap();
            assert_eq!((value.to_string(), value.status()), (rounded(TRUTH, 50), Status::Proved));
            assert_eq!(state(), (range, 0));
        });
        on_own_thread.join().unwrap();
    }
}

#[test]
fn nor_do_those_of_the_threads_of_a_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).start_handler(|_| set_state(RANGES[0])).build().unwrap();
    let cases = vec![case(TAIL); 12];
    let costly = case("model=cgmy C=1 G=5 M=5 Y=0.5 spot=100 strike=100 rate=0.1 maturity=1");
    pool.install(|| {
        for value in Engine::digits(50).evaluate_many(&cases) {
            assert_eq!(value.unwrap().to_string(), rounded(TRUTH, 50));
        }
        // The nodes of this one value go to all the threads.
        let price = Engine::digits(300).evaluate(&costly).unwrap().to_string();
        assert!(price.starts_with("19.8129488431187364559919344181918594465"), "{price}");
    });
    assert!(pool.broadcast(|_| state()).iter().all(|state| *state == (RANGES[0], 0)));
}

/// While the engine waits for its tasks, its thread may run the host's.
#[test]
fn the_jobs_of_the_host_in_the_same_pool_see_the_range_of_the_host() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).start_handler(|_| set_state(RANGES[0])).build().unwrap();
    let cases: Vec<_> = (1..40).map(|x| case(&format!("model=cgmy C=1 G=5 M={x} Y=0.7 quantity=sf x=0.5"))).collect();
    pool.scope(|scope| {
        for _ in 0..20 {
            scope.spawn(|scope| {
                scope.spawn(|_| assert_eq!(state(), (RANGES[0], 0)));
                assert!(Engine::digits(10).evaluate_many(&cases[..8]).iter().all(Result::is_ok));
            });
        }
    });
}
