//! Reads an expression, within limits that keep the work small.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/") factor }
//! factor  = { "+" | "-" } primary [ ("^" | "**") factor ]
//! primary = literal | "pi" | "e" | [ "sqrt" | "exp" | "ln" | "gamma" ] "(" sum ")"
//! ```

use super::Exact;
use super::expression::{Expression, FIRST_LOOK_BITS};
use super::functions::{self, Function, Parsed};
use super::literal::Literal;
use super::rational;
use super::rational_function::RationalFunction;
use crate::error::excerpt;

/// The limit on the work of one expression. An operation counts as the square of the bits in its operands, so the limit
/// allows a few operations on the largest numbers, and as many on small ones as fit in the text.
const MAX_WORK: u64 = 4 * Exact::MAX_BITS * Exact::MAX_BITS;
/// The most functions and powers with irrational values in one expression.
const MAX_FUNCTIONS: u32 = 256;
/// Γ costs about as much as this many of the others, and counts so.
const GAMMA_WEIGHT: u32 = 16;

pub(super) fn expression(text: &str) -> Parsed<Expression> {
    let value = Parser::new(text, true)?.whole()?;
    if value.as_plain().is_none() && value.step_function(FIRST_LOOK_BITS, rational::to_f64).is_none() {
        return Err(
            "its first 17 digits cannot be settled: too many cancel, or it is halfway between two doubles".into()
        );
    }
    Ok(value)
}

/// Checks that the text follows the grammar, whatever its value may be.
#[cfg(feature = "cli")]
pub(crate) fn check_syntax(text: &str) -> Parsed<()> {
    Parser::new(text, false)?.whole().map(drop)
}

/// Whether the grammar has a function of this name.
#[cfg(feature = "cli")]
pub(crate) fn is_function(name: &str) -> bool {
    Function::named(name).is_some()
}

/// Whether the grammar has a constant of this name.
#[cfg(feature = "cli")]
pub(crate) fn is_constant(name: &str) -> bool {
    constant(name).is_some()
}

fn constant(name: &str) -> Option<RationalFunction> {
    match name {
        "pi" | "Pi" | "PI" | "π" => Some(RationalFunction::pi()),
        "e" => Some(RationalFunction::e()),
        _ => None,
    }
}

pub(super) fn check_exponent(literal: &Literal<'_>) -> Parsed<()> {
    if literal.exponent.unsigned_abs() > u64::from(Exact::MAX_EXPONENT) {
        return Err(format!("an exponent must lie between -{0} and {0}", Exact::MAX_EXPONENT));
    }
    Ok(())
}

struct Parser<'a> {
    rest: &'a str,
    /// Whether the operations are carried out. If not, each gives its first operand.
    evaluates: bool,
    /// The number of brackets and exponents that are open.
    depth: usize,
    /// The work so far, as [`MAX_WORK`] counts it.
    work: u64,
    /// The functions so far, as [`MAX_FUNCTIONS`] counts them.
    functions: u32,
}

fn size(value: &Expression) -> u64 {
    value.parts().map(RationalFunction::size).sum()
}

fn too_many_bits() -> String {
    format!("its exact value needs more than {} bits", Exact::MAX_BITS)
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, evaluates: bool) -> Parsed<Self> {
        if text.is_empty() {
            return Err("it is empty".into());
        }
        Ok(Self { rest: text, evaluates, depth: 0, work: 0, functions: 0 })
    }

    fn whole(mut self) -> Parsed<Expression> {
        let value = self.sum()?;
        if self.rest.is_empty() { Ok(value) } else { Err(self.expected("one of + - * / ^")) }
    }

    fn sum(&mut self) -> Parsed<Expression> {
        self.chain(['+', '-'], Self::product)
    }

    fn product(&mut self) -> Parsed<Expression> {
        self.chain(['*', '/'], Self::factor)
    }

    /// Reads operands that are joined by either of `operators`, and combines them from the left.
    fn chain(&mut self, operators: [char; 2], operand: fn(&mut Self) -> Parsed<Expression>) -> Parsed<Expression> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(&operators) {
            let right = operand(self)?;
            left = self.apply(left, operator, right)?;
        }
        Ok(left)
    }

    /// Accounts for an operation on numbers of this size.
    fn spend(&mut self, size: u64) -> Parsed<()> {
        self.work += size * size;
        if size > Exact::MAX_BITS {
            return Err(too_many_bits());
        }
        if self.work > MAX_WORK {
            return Err("it has too many operations on long numbers".into());
        }
        Ok(())
    }

    /// Accounts for the value of a function, which counts `weight` times unless it is a plain number.
    fn spend_on_function(&mut self, value: &Expression, weight: u32) -> Parsed<()> {
        if value.as_plain().is_none() {
            self.functions += weight;
        }
        if self.functions > MAX_FUNCTIONS {
            return Err(format!(
                "it has more than {MAX_FUNCTIONS} functions and powers, where gamma counts {GAMMA_WEIGHT}"
            ));
        }
        self.spend(size(value))
    }

    fn apply(&mut self, left: Expression, operator: char, right: Expression) -> Parsed<Expression> {
        if !self.evaluates {
            return Ok(left);
        }
        self.spend(size(&left) + size(&right))?;
        let result = match operator {
            '+' => left.add(&right),
            '-' => left.subtract(&right),
            '*' => left.multiply(&right),
            '/' if right.is_zero() => return Err("it divides by zero".into()),
            '/' => left.divide(&right).ok_or("a divisor cannot be told from 0")?,
            _ => {
                let power = functions::power(left, right)?;
                self.spend_on_function(&power, 1)?;
                power
            }
        };
        if result.parts().any(|part| part.degree() > Exact::MAX_DEGREE) {
            return Err(format!("its degree in pi and e is above {}", Exact::MAX_DEGREE));
        }
        // A product of functions has short coefficients however large it is.
        if matches!(operator, '*' | '/') && result.as_plain().is_none() {
            let near = result.approximate(0).ok_or_else(functions::too_much_cancels)?;
            if near.exponent.unsigned_abs() > Exact::MAX_BITS {
                return Err(too_many_bits());
            }
        }
        Ok(result)
    }

    fn factor(&mut self) -> Parsed<Expression> {
        let mut is_negative = false;
        while let Some(sign) = self.take(&['+', '-']) {
            is_negative ^= sign == '-';
        }
        let mut value = if self.take(&['(']).is_some() { self.bracket()? } else { self.primary()? };
        self.rest = self.rest.trim_start();
        if let Some(rest) = self.rest.strip_prefix('^').or_else(|| self.rest.strip_prefix("**")) {
            self.rest = rest;
            let exponent = self.nested(Self::factor)?;
            value = self.apply(value, '^', exponent)?;
        }
        Ok(if is_negative { value.negate() } else { value })
    }

    fn nested(&mut self, read: fn(&mut Self) -> Parsed<Expression>) -> Parsed<Expression> {
        self.depth += 1;
        if self.depth > Exact::MAX_NESTING {
            return Err(format!("its brackets and powers are nested more than {} deep", Exact::MAX_NESTING));
        }
        let value = read(self)?;
        self.depth -= 1;
        Ok(value)
    }

    /// Reads what follows an opening bracket.
    fn bracket(&mut self) -> Parsed<Expression> {
        let value = self.nested(Self::sum)?;
        self.take(&[')']).ok_or_else(|| self.expected("')'"))?;
        Ok(value)
    }

    fn primary(&mut self) -> Parsed<Expression> {
        if let Some(literal) = Literal::scan(self.rest.as_bytes()) {
            check_exponent(&literal)?;
            self.rest = &self.rest[literal.length..];
            return Ok(literal.to_rational().into());
        }
        let after = self.rest.trim_start_matches(char::is_alphabetic);
        let name = &self.rest[..self.rest.len() - after.len()];
        if let Some(constant) = constant(name) {
            self.rest = after;
            return Ok(constant.into());
        }
        match (Function::named(name), after.trim_start().strip_prefix('(')) {
            (Some(function), Some(rest)) => {
                self.rest = rest;
                self.call(function)
            }
            (None, Some(_)) if !name.is_empty() => {
                Err(format!("there is no function {}, only sqrt, exp, ln and gamma", excerpt(name)))
            }
            _ => Err(self.expected("a decimal, pi or e")),
        }
    }

    fn call(&mut self, function: Function) -> Parsed<Expression> {
        let argument = self.bracket()?;
        if !self.evaluates {
            return Ok(argument);
        }
        self.spend(size(&argument))?;
        let value = function.apply(argument)?;
        self.spend_on_function(&value, if function == Function::Gamma { GAMMA_WEIGHT } else { 1 })?;
        Ok(value)
    }

    /// Skips spaces, and then the next character if it is one of `choices`.
    fn take(&mut self, choices: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let next = self.rest.chars().next().filter(|next| choices.contains(next))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} at '{}'", excerpt(rest)),
        }
    }
}
