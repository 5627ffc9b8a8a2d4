//! Reads an expression, within limits that keep the work small.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/") factor }
//! factor  = { "+" | "-" } ( literal | "pi" | "e" | "(" sum ")" )
//! ```

use super::Exact;
use super::literal::Literal;
use super::rational_function::RationalFunction;
use crate::error::excerpt;

/// The limit on the work of one expression. An operation counts as the square of the bits in its operands, so the limit
/// allows a few operations on the largest numbers, and as many on small ones as fit in the text.
const MAX_WORK: u64 = 4 * Exact::MAX_BITS * Exact::MAX_BITS;

/// The error is the reason why the text is not a number.
type Parsed<T> = Result<T, String>;

pub(super) fn expression(text: &str) -> Parsed<RationalFunction> {
    if text.is_empty() {
        return Err("it is empty".into());
    }
    let mut parser = Parser { rest: text, depth: 0, work: 0 };
    let value = parser.sum()?;
    if parser.rest.is_empty() { Ok(value) } else { Err(parser.expected("one of + - * /")) }
}

pub(super) fn check_exponent(literal: &Literal<'_>) -> Parsed<()> {
    if literal.exponent.unsigned_abs() > u64::from(Exact::MAX_EXPONENT) {
        return Err(format!("an exponent must lie between -{0} and {0}", Exact::MAX_EXPONENT));
    }
    Ok(())
}

struct Parser<'a> {
    rest: &'a str,
    /// The number of brackets that are open.
    depth: usize,
    /// The work so far, as [`MAX_WORK`] counts it.
    work: u64,
}

impl Parser<'_> {
    fn sum(&mut self) -> Parsed<RationalFunction> {
        self.chain(['+', '-'], Self::product)
    }

    fn product(&mut self) -> Parsed<RationalFunction> {
        self.chain(['*', '/'], Self::factor)
    }

    /// Reads operands that are joined by either of `operators`, and combines them from the left.
    fn chain(
        &mut self,
        operators: [char; 2],
        operand: fn(&mut Self) -> Parsed<RationalFunction>,
    ) -> Parsed<RationalFunction> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(&operators) {
            let right = operand(self)?;
            left = self.apply(&left, operator, &right)?;
        }
        Ok(left)
    }

    fn apply(&mut self, left: &RationalFunction, operator: char, right: &RationalFunction) -> Parsed<RationalFunction> {
        let size = left.size() + right.size();
        self.work += size * size;
        if size > Exact::MAX_BITS {
            return Err(format!("its exact value needs more than {} bits", Exact::MAX_BITS));
        }
        if self.work > MAX_WORK {
            return Err("it has too many operations on long numbers".into());
        }
        let result = match operator {
            '+' => left.add(right),
            '-' => left.subtract(right),
            '*' => left.multiply(right),
            _ => left.divide(right).ok_or("it divides by zero")?,
        };
        if result.degree() > Exact::MAX_DEGREE {
            return Err(format!("its degree in pi and e is above {}", Exact::MAX_DEGREE));
        }
        Ok(result)
    }

    fn factor(&mut self) -> Parsed<RationalFunction> {
        let mut is_negative = false;
        while let Some(sign) = self.take(&['+', '-']) {
            is_negative ^= sign == '-';
        }
        let value = if self.take(&['(']).is_some() { self.bracket()? } else { self.atom()? };
        Ok(if is_negative { value.negate() } else { value })
    }

    fn bracket(&mut self) -> Parsed<RationalFunction> {
        self.depth += 1;
        if self.depth > Exact::MAX_NESTING {
            return Err(format!("its brackets are nested more than {} deep", Exact::MAX_NESTING));
        }
        let value = self.sum()?;
        self.take(&[')']).ok_or_else(|| self.expected("')'"))?;
        self.depth -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Parsed<RationalFunction> {
        if let Some(literal) = Literal::scan(self.rest.as_bytes()) {
            check_exponent(&literal)?;
            self.rest = &self.rest[literal.length..];
            return Ok(RationalFunction::Rational(literal.to_rational()));
        }
        let after = self.rest.trim_start_matches(char::is_alphabetic);
        let value = match &self.rest[..self.rest.len() - after.len()] {
            "pi" | "Pi" | "PI" | "π" => RationalFunction::pi(),
            "e" => RationalFunction::e(),
            _ => return Err(self.expected("a decimal, pi or e")),
        };
        self.rest = after;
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
