//! Expressions from the grammar, damaged at random.

use std::cmp::Ordering;

use fastrand::Rng;

use super::Exact;
use crate::Error;
use crate::fuzzing::{self, mutate, pick};

const ATOMS: &str = "0 1 2 365 0.1 .5 5. 0.0 1e-12 1E+3 pi e π pi e 9223372036854775807 9223372036854775808 \
    18446744073709551616 9007199254740993 4.9e-324 1.8e308 3.14159265358979323846264338327950288 (pi-pi) (1+pi+e) 0.04 (1/3) (sqrt(2)^2-2) (ln(2)+ln(3)-ln(6)) gamma(0.5) 3249";
const TOKENS: &str = "( ) + - * / . e E pi 0 9 e- e10000 e-10000 e999999999 /0 *pi /(e+1) +1/pi − ， \0 \t \u{a0} inf % ^ ** ^- ^10 ^1e9 ^0.5 sqrt( exp( ln( gamma( *gamma(pi) +ln(3)";

fn expression(rng: &mut Rng, atoms: &[&str], depth: u32) -> String {
    match rng.u8(..if depth == 0 { 2 } else { 11 }) {
        0 => pick(rng, atoms).to_owned(),
        1 if rng.u8(..200) == 0 => format!("{}e{}", rng.u64(..), rng.i32(-10_001..=10_001)),
        1 => format!("{}.{}", rng.u8(..), rng.u16(..)),
        2 => format!("-({})", expression(rng, atoms, depth - 1)),
        8 | 9 => format!("{}({})", pick(rng, &["sqrt", "exp", "ln", "gamma"]), expression(rng, atoms, depth - 1)),
        10 => {
            let exponent = if rng.bool() { pick(rng, atoms).to_owned() } else { expression(rng, atoms, depth / 2) };
            format!("({}){}{exponent}", expression(rng, atoms, depth - 1), pick(rng, &["^", "**", "^-"]))
        }
        shape => {
            let [left, right] = [(); 2].map(|()| expression(rng, atoms, depth - 1));
            let operator = pick(rng, &["+", "-", "*", "/", " - "]);
            if shape < 5 { format!("{left}{operator}{right}") } else { format!("({left}){operator}({right})") }
        }
    }
}

fn draw(rng: &mut Rng) -> Vec<u8> {
    let [atoms, tokens] = [ATOMS, TOKENS].map(|list| list.split(' ').collect::<Vec<_>>());
    let depth = rng.u32(..7);
    let mut bytes = expression(rng, &atoms, depth).into_bytes();
    mutate(rng, &mut bytes, &tokens, 2);
    bytes
}

#[test]
fn any_text_is_refused_briefly_or_is_a_consistent_number() {
    fuzzing::run(5000, draw, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let number = match text.parse::<Exact>() {
            Ok(number) => number,
            Err(error) => {
                assert!(error.to_string().chars().count() < 300);
                return false;
            }
        };
        // Negation goes through big integers, which a plain decimal otherwise avoids.
        let negated = -&number;
        assert_eq!(negated.to_f64(), -number.to_f64());
        assert_eq!((negated.sign(), negated.is_double()), (number.sign().map(Ordering::reverse), number.is_double()));
        assert!((&number + &negated).is_zero());
        // Two approximations of one number overlap.
        let [coarse, fine] = [20, 300].map(|bits| number.approximate(bits).expect("a number that was read has one"));
        let [coarse_ends, fine_ends] = [coarse, fine].map(|near| near.ends());
        assert!(coarse_ends[0] <= fine_ends[1] && fine_ends[0] <= coarse_ends[1]);
        // The expanded text may be past the limits.
        let expanded = negated.to_string();
        let is_past_limits = |error: Error| expanded.len() > 1000 || error.to_string().contains("nested");
        assert!(expanded.parse::<Exact>().map_or_else(is_past_limits, |again| again == negated), "{expanded}");
        true
    });
}
