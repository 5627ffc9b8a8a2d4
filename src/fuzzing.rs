//! Drives the fuzzers of the readers. An input depends on its seed alone, so a finding can be rerun.
//!
//! `FUZZ_SECONDS` sets how long to run in place of a count, and `FUZZ_SEED` the first seed.

use std::panic::{RefUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use fastrand::Rng;

/// In a run by the clock, the most processor time for one input.
const SLOW: Duration = Duration::from_secs(1);
/// In a run by the clock, an input that has not returned after this long is a hang.
const HANG: Duration = Duration::from_secs(200);

/// Gives `check` the inputs that `draw` makes. It panics on a fault, and says whether the input was accepted.
pub(crate) fn run(count: u64, draw: fn(&mut Rng) -> Vec<u8>, check: impl Fn(&[u8]) -> bool + RefUnwindSafe) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a whole number"));
    let (first, duration) = (setting("FUZZ_SEED").unwrap_or(0), setting("FUZZ_SECONDS").map(Duration::from_secs));
    let (current, start) = (&AtomicU64::new(first), Instant::now());
    let (mut tried, mut accepted, mut findings) = (0, 0, Vec::new());
    std::thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        scope.spawn(move || {
            let mut last = first;
            while duration.is_some() && ended.recv_timeout(HANG) == Err(RecvTimeoutError::Timeout) {
                if std::mem::replace(&mut last, current.load(Relaxed)) == last {
                    eprintln!("seed {last} hangs");
                    std::process::exit(1);
                }
            }
        });
        while tried == 0 || duration.map_or(tried < count, |duration| start.elapsed() < duration) {
            let seed = first + tried;
            current.store(seed, Relaxed);
            let input = draw(&mut Rng::with_seed(seed));
            let before = processor_time(start);
            let outcome = catch_unwind(|| check(&input));
            let spent = processor_time(start) - before;
            if outcome.is_err() || (duration.is_some() && spent > SLOW) {
                let start = input[..input.len().min(600)].escape_ascii();
                eprintln!("seed {seed} fails after {spent:.2?}, on {} bytes: {start}", input.len());
                findings.push(seed);
            }
            accepted += u64::from(outcome.unwrap_or(false));
            tried += 1;
        }
    });
    eprintln!("{tried} inputs, {accepted} accepted, in {:.0?} of processor time", processor_time(start));
    assert!(findings.is_empty(), "these seeds fail: {findings:?}");
    assert!(tried < count || (tried / 10..tried * 9 / 10).contains(&accepted), "the inputs are too alike");
}

/// The thread's own time where Linux tells it, so that a busy machine does not make an input look slow.
fn processor_time(start: Instant) -> Duration {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = statistics.split(' ').next().and_then(|text| text.parse().ok());
    nanoseconds.map_or_else(|| start.elapsed(), Duration::from_nanos)
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Up to `most` edits: a token of the grammar goes in, or a stretch is replaced, cut, moved or repeated.
pub(crate) fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>, tokens: &[&str], most: usize) {
    for _ in 0..rng.usize(..=most) {
        let start = rng.usize(..=bytes.len());
        let longest = pick(rng, &[1, 4, 16, 200]);
        let end = bytes.len().min(start + rng.usize(..=longest));
        let token = pick(rng, tokens).as_bytes();
        // Most repeats are short, and a few reach past the limits.
        let bits = if rng.u8(..50) == 0 { rng.u32(..21) } else { rng.u32(..8) };
        let repeat = |piece: &[u8]| piece.repeat((1usize << bits).div_ceil(piece.len().max(1)));
        let (range, replacement) = match rng.u8(..12) {
            0..4 => (start..start, token.to_vec()),
            4 | 5 => (start..end, token.to_vec()),
            6 => (start..end, Vec::new()),
            7 => (start..end, vec![rng.u8(..)]),
            8 => (start..start, repeat(token)),
            9 => (start..end, repeat(&bytes[start..end])),
            10 => (rng.usize(..=start)..start, Vec::new()),
            _ => {
                let place = rng.usize(..=bytes.len());
                (place..place, bytes[start..end].to_vec())
            }
        };
        bytes.splice(range, replacement);
    }
}
