//! The value of an exact number: a rational function of π and e, plus multiples of operations that lead outside those.
//!
//! The only identities that are known of such operations are that multiples of one add up, and that factors commute. So
//! an expression may be 0 without showing it, as √2 · √2 − 2 is, and then no precision gives its sign.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::binary_ball::BinaryBall;
use super::dyadic::Dyadic;
use super::rational_function::RationalFunction;
use super::transcendental;

/// The bits beyond those wanted with which an expression is evaluated, in turn. No more than the last may cancel.
const EXTRA_BITS: [u64; 4] = [32, 256, 1024, 4160];
/// The bits wanted of a number whose sign or nearest double is asked for.
pub(super) const FIRST_LOOK_BITS: u64 = 64;

/// `constant` + Σ coefficient · node. No coefficient is 0, and no two nodes are the same.
#[derive(Clone, Debug)]
pub(super) struct Expression {
    constant: RationalFunction,
    terms: Vec<(RationalFunction, Arc<Node>)>,
}

/// An operation whose arguments are known to be in its domain.
#[derive(Debug)]
pub(super) enum Operation {
    Product([Expression; 2]),
    Quotient([Expression; 2]),
    /// A positive base and an exponent.
    Power([Expression; 2]),
    Sqrt([Expression; 1]),
    Exp([Expression; 1]),
    Ln([Expression; 1]),
    Gamma([Expression; 1]),
}

#[derive(Debug)]
struct Node {
    operation: Operation,
    /// Nodes that are the same have the same hash.
    hash: u64,
    /// Its ball at each precision that has been used.
    balls: Mutex<Vec<(u64, Option<BinaryBall>)>>,
}

impl From<RationalFunction> for Expression {
    fn from(constant: RationalFunction) -> Self {
        Self { constant, terms: Vec::new() }
    }
}

impl From<BigRational> for Expression {
    fn from(value: BigRational) -> Self {
        RationalFunction::Rational(value).into()
    }
}

impl From<Operation> for Expression {
    fn from(operation: Operation) -> Self {
        let mut hashes: Vec<u64> = operation.arguments().iter().map(Self::hash).collect();
        hashes.sort_unstable();
        let hash = hash_of((std::mem::discriminant(&operation), hashes));
        Self::of_node(Arc::new(Node { operation, hash, balls: Mutex::default() }))
    }
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Expression {
    pub fn integer(integer: impl Into<BigInt>) -> Self {
        BigRational::from_integer(integer.into()).into()
    }

    fn of_node(node: Arc<Node>) -> Self {
        Self { constant: RationalFunction::integer(0), terms: vec![(RationalFunction::integer(1), node)] }
    }

    /// The value, if it is a rational function of π and e.
    pub fn as_plain(&self) -> Option<&RationalFunction> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_rational(&self) -> Option<&BigRational> {
        self.as_plain()?.as_rational()
    }

    /// Whether an identity shows that the value is 0.
    pub fn is_zero(&self) -> bool {
        self.as_plain().is_some_and(RationalFunction::is_zero)
    }

    /// Whether an identity shows that the two are equal.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_shared = |(coefficient, node): &(RationalFunction, Arc<Node>)| {
            other.terms.iter().any(|(own, other_node)| node.is_same(other_node) && coefficient.is_same(own))
        };
        self.terms.len() == other.terms.len()
            && self.constant.is_same(&other.constant)
            && self.terms.iter().all(is_shared)
    }

    fn hash(&self) -> u64 {
        let of_part = |part: &RationalFunction| hash_of(part.fingerprint().map(BigRational::into_raw));
        let terms = self.terms.iter().map(|(coefficient, node)| hash_of((of_part(coefficient), node.hash)));
        terms.fold(of_part(&self.constant), u64::wrapping_add)
    }

    /// The constant and the coefficients.
    pub fn parts(&self) -> impl Iterator<Item = &RationalFunction> {
        std::iter::once(&self.constant).chain(self.terms.iter().map(|(coefficient, _)| coefficient))
    }

    pub fn add(&self, other: &Self) -> Self {
        let mut terms = self.terms.clone();
        for (coefficient, node) in &other.terms {
            match terms.iter_mut().find(|(_, known)| known.is_same(node)) {
                Some((sum, _)) => *sum = sum.add(coefficient),
                None => terms.push((coefficient.clone(), node.clone())),
            }
        }
        terms.retain(|(coefficient, _)| !coefficient.is_zero());
        Self { constant: self.constant.add(&other.constant), terms }
    }

    pub fn subtract(&self, other: &Self) -> Self {
        self.add(&other.negate())
    }

    pub fn negate(&self) -> Self {
        self.map_parts(RationalFunction::negate)
    }

    /// `change` must be linear, and give 0 only for 0.
    fn map_parts(&self, change: impl Fn(&RationalFunction) -> RationalFunction) -> Self {
        let terms = self.terms.iter().map(|(coefficient, node)| (change(coefficient), node.clone())).collect();
        Self { constant: change(&self.constant), terms }
    }

    fn scale(&self, factor: &RationalFunction) -> Self {
        if factor.is_zero() { Self::integer(0) } else { self.map_parts(|part| part.multiply(factor)) }
    }

    /// The value as a coefficient that is not 0 times the rest. Only a multiple of one node has a coefficient besides 1.
    fn split_coefficient(&self) -> (RationalFunction, Self) {
        match &self.terms[..] {
            [(coefficient, node)] if self.constant.is_zero() => (coefficient.clone(), Self::of_node(node.clone())),
            [] => (self.constant.clone(), Self::integer(1)),
            _ => (RationalFunction::integer(1), self.clone()),
        }
    }

    pub fn multiply(&self, other: &Self) -> Self {
        match (self.as_plain(), other.as_plain()) {
            (_, Some(factor)) => self.scale(factor),
            (Some(factor), _) => other.scale(factor),
            (None, None) => {
                let ((left, rest), (right, other_rest)) = (self.split_coefficient(), other.split_coefficient());
                Self::from(Operation::Product([rest, other_rest])).scale(&left.multiply(&right))
            }
        }
    }

    /// The quotient, unless the divisor is 0 or cannot be told from it.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        if let Some(divisor) = divisor.as_plain() {
            return Some(self.scale(&divisor.reciprocal()?));
        }
        divisor.sign()?;
        let ((above, rest), (below, other_rest)) = (self.split_coefficient(), divisor.split_coefficient());
        let ratio =
            if rest.is_same(&other_rest) { Self::integer(1) } else { Operation::Quotient([rest, other_rest]).into() };
        Some(ratio.scale(&above.multiply(&below.reciprocal()?)))
    }

    /// A ball from arithmetic with this many bits.
    fn ball(&self, bits: u64) -> Option<BinaryBall> {
        let of_part = |part: &RationalFunction| BinaryBall::from(part.approximate(bits));
        self.terms.iter().try_fold(of_part(&self.constant), |sum, (coefficient, node)| {
            Some(sum.add(&node.ball(bits)?.multiply(&of_part(coefficient), bits), bits))
        })
    }

    /// Ever narrower balls, for a result of this many bits.
    ///
    /// Their precisions are among eight in each octave, so that a node's balls serve again. They do not depend on what
    /// was asked before, and so neither does any result.
    fn balls(&self, bits: u64) -> impl Iterator<Item = BinaryBall> {
        let precision =
            move |extra: u64| (bits + extra).next_multiple_of(1 << (bits + extra).ilog2().saturating_sub(3).max(6));
        EXTRA_BITS.into_iter().filter_map(move |extra| self.ball(precision(extra)))
    }

    /// The sign, unless the value cannot be told from 0.
    pub fn sign(&self) -> Option<Ordering> {
        match self.as_plain() {
            Some(plain) => Some(plain.sign()),
            None => self.balls(FIRST_LOOK_BITS).find_map(|ball| ball.sign()),
        }
    }

    /// Applies a monotone step function whose steps lie at rationals of about this many bits. It is `None` if the value
    /// cannot be told from a step.
    pub fn step_function<T: PartialEq>(&self, bits: u64, function: impl Fn(&BigRational) -> T) -> Option<T> {
        if let Some(plain) = self.as_plain() {
            return Some(plain.step_function(function));
        }
        self.balls(bits).find_map(|ball| {
            let [lower, upper] = ball.ends().map(|end| function(&end));
            (lower == upper).then_some(lower)
        })
    }

    /// An approximation with more than `bits` bits, or an exact one. If too much cancels it has fewer, or none.
    pub fn approximate(&self, bits: u64) -> Option<Dyadic> {
        if let Some(plain) = self.as_plain() {
            return Some(plain.approximate(bits));
        }
        let mut best = None;
        for ball in self.balls(bits) {
            if best.insert(ball).accuracy() > bits + 2 {
                break;
            }
        }
        Some(best?.to_dyadic(bits + 1))
    }
}

impl Operation {
    fn arguments(&self) -> &[Expression] {
        match self {
            Self::Product(pair) | Self::Quotient(pair) | Self::Power(pair) => pair,
            Self::Sqrt(one) | Self::Exp(one) | Self::Ln(one) | Self::Gamma(one) => one,
        }
    }

    fn ball(&self, bits: u64) -> Option<BinaryBall> {
        match self {
            Self::Product([left, right]) => Some(left.ball(bits)?.multiply(&right.ball(bits)?, bits)),
            Self::Quotient([left, right]) => left.ball(bits)?.divide(&right.ball(bits)?, bits),
            Self::Power([base, exponent]) => {
                let ln = transcendental::ln(&base.ball(bits)?, bits)?;
                transcendental::exp(&ln.multiply(&exponent.ball(bits)?, bits), bits)
            }
            Self::Sqrt([x]) => x.ball(bits)?.sqrt(bits),
            Self::Exp([x]) => transcendental::exp(&x.ball(bits)?, bits),
            Self::Ln([x]) => transcendental::ln(&x.ball(bits)?, bits),
            Self::Gamma([x]) => match x.as_rational().filter(|x| x.denom().bits() < bits / 2) {
                Some(x) => transcendental::gamma(&BinaryBall::integer(x.numer().clone()), x.denom(), bits),
                None => transcendental::gamma(&x.ball(bits)?, &BigInt::one(), bits),
            },
        }
    }
}

impl Node {
    fn is_same(self: &Arc<Self>, other: &Arc<Self>) -> bool {
        let (own, others) = (self.operation.arguments(), other.operation.arguments());
        let is_in_order = || own.iter().zip(others).all(|(a, b)| a.is_same(b));
        let is_swapped = || own.iter().zip(others.iter().rev()).all(|(a, b)| a.is_same(b));
        Arc::ptr_eq(self, other)
            || (self.hash == other.hash
                && std::mem::discriminant(&self.operation) == std::mem::discriminant(&other.operation)
                && (is_in_order() || (matches!(self.operation, Operation::Product(_)) && is_swapped())))
    }

    fn ball(&self, bits: u64) -> Option<BinaryBall> {
        // A node's lock is taken before those of its arguments, which are older, so no threads wait for each other.
        let mut balls = self.balls.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, ball)) = balls.iter().find(|(known, _)| *known == bits) {
            return ball.clone();
        }
        let ball = self.operation.ball(bits);
        balls.push((bits, ball.clone()));
        ball
    }
}

/// Text that reads back as the same expression.
impl fmt::Display for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_constant = self.terms.is_empty() || !self.constant.is_zero();
        if has_constant {
            write!(formatter, "{}", self.constant)?;
        }
        for (index, (coefficient, node)) in self.terms.iter().enumerate() {
            let is_negative = coefficient.as_rational().is_some() && coefficient.sign().is_lt();
            if is_negative || has_constant || index > 0 {
                formatter.write_str(if is_negative { "-" } else { "+" })?;
            }
            let factor = if is_negative { coefficient.negate() } else { coefficient.clone() };
            match factor.as_rational() {
                Some(one) if one.is_one() => {}
                Some(_) => write!(formatter, "{factor}*")?,
                None => write!(formatter, "({factor})*")?,
            }
            let is_bare = !is_negative && factor.as_rational().is_some_and(One::is_one);
            match node.operation {
                // A factor in front would otherwise be multiplied into the first operand.
                Operation::Product(_) | Operation::Quotient(_) if !is_bare => write!(formatter, "({})", node.operation),
                _ => write!(formatter, "{}", node.operation),
            }?;
        }
        Ok(())
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A first operand of one term needs no brackets, so a long product is not nested.
        let first = |operand: &Expression| match operand.parts().filter(|part| !part.is_zero()).count() {
            1 => operand.to_string(),
            _ => format!("({operand})"),
        };
        match self {
            Self::Product([left, right]) => write!(formatter, "{}*({right})", first(left)),
            Self::Quotient([left, right]) => write!(formatter, "{}/({right})", first(left)),
            Self::Power([base, exponent]) => write!(formatter, "({base})^({exponent})"),
            Self::Sqrt([x]) => write!(formatter, "sqrt({x})"),
            Self::Exp([x]) => write!(formatter, "exp({x})"),
            Self::Ln([x]) => write!(formatter, "ln({x})"),
            Self::Gamma([x]) => write!(formatter, "gamma({x})"),
        }
    }
}
