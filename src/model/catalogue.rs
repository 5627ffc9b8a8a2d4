//! All the models. Each is one row: its parameters, the condition for a forward, and its parts.

use std::ops::Bound::{Excluded, Included};

use super::input::Input::{self, AlphaM, AlphaP, Beta, BetaM, BetaP, C, G, LambdaM, LambdaP, M, Nu, Sigma, Theta, Y};
use super::inputs::{Definition, Range, Required, required};
use crate::law::Direction::{self, Down, Up};
use crate::law::parts::{Brownian, Part, Side};
use crate::law::{Formula, Scalar};
use crate::names::names;

names! {
    /// A family of processes. A *side* is the jumps of one direction, with the Lévy density α e^(−λx) / x^(1+β).
    // New variants go last, since programs may have stored their order.
    pub enum ModelKind("model", InvalidInput) {
        /// Two sides, each with its own α, β and λ.
        Ts => "ts",
        /// Two sides with one β.
        Kobol => "kobol",
        /// Two sides with one α = C and one β = Y, with λ₋ = G and λ₊ = M.
        Cgmy => "cgmy",
        /// Bilateral Gamma: two sides with β = 0.
        Bg => "bg",
        /// Variance Gamma: Brownian motion with drift on a Gamma clock.
        Vg => "vg",
        /// Upward jumps only.
        TsPlus => "ts-plus",
        /// Downward jumps only.
        TsMinus => "ts-minus",
        /// Black and Scholes: Brownian motion alone.
        Bs => "bs",
    }
}

/// The value of a parameter that a model has, as a number of the type `N`.
pub(super) type Lookup<'a, N> = &'a dyn Fn(Input) -> N;

/// All that there is to know of one model.
pub(super) struct Row<N> {
    pub required: Required,
    pub optional: &'static [Definition],
    pub forward: Forward<N>,
    /// The parts of the process at the time 1, without any that an optional input adds.
    pub parts: fn(Lookup<N>) -> Vec<Part<N>>,
}

/// When E e^X is finite with room to spare, so that a contract has a price: the strip must reach beyond z = 1.
pub(super) enum Forward<N> {
    Always,
    /// If this parameter is above 1.
    AboveOne(Input),
    /// If a `margin` is above 0. It is a rational function of these parameters, and `text` spells it for messages.
    Positive {
        inputs: &'static [Input],
        text: &'static str,
        margin: fn(Lookup<N>) -> N,
    },
}

const STABILITY_INDEX: Range = Range(Included(0), Excluded(2));

const fn intensity(input: Input, meaning: &'static str) -> Definition {
    Definition::new(input, Range::POSITIVE, [0.02, 2.0], meaning)
}

const fn index(input: Input, meaning: &'static str) -> Definition {
    Definition::new(input, STABILITY_INDEX, [0.05, 1.8], meaning)
}

const fn tempering(input: Input, meaning: &'static str) -> Definition {
    Definition::new(input, Range::POSITIVE, [1.5, 40.0], meaning)
}

const ALPHA_P: Definition = intensity(AlphaP, "Intensity of upward jumps");
const ALPHA_M: Definition = intensity(AlphaM, "Intensity of downward jumps");
const BETA_P: Definition = index(BetaP, "Stability index of upward jumps");
const BETA_M: Definition = index(BetaM, "Stability index of downward jumps");
const LAMBDA_P: Definition = tempering(LambdaP, "Tempering of upward jumps");
const LAMBDA_M: Definition = tempering(LambdaM, "Tempering of downward jumps");
const VOLATILITY: Definition = Definition::new(Sigma, Range::POSITIVE, [0.08, 0.45], "Volatility");
const DIFFUSION: Definition =
    Definition::new(Input::Diffusion, Range::NOT_NEGATIVE, [1e-4, 0.5], "Volatility of an added Brownian motion");

#[inline]
fn side<N>(direction: Direction, alpha: N, beta: N, lambda: N) -> Part<N> {
    Part::Side(Side { direction, alpha, beta, lambda })
}

#[inline]
fn gamma_side<N: Scalar>(direction: Direction, alpha: N, lambda: N) -> Part<N> {
    side(direction, alpha, lambda.integer(0), lambda)
}

#[inline]
pub(super) fn brownian<N: Scalar>(volatility: &N) -> Part<N> {
    Part::Brownian(Brownian { variance: volatility.square() })
}

#[inline]
pub(super) const fn row<N: Scalar>(kind: ModelKind) -> Row<N> {
    match kind {
        ModelKind::Ts => Row {
            required: required![ALPHA_P, BETA_P, LAMBDA_P, ALPHA_M, BETA_M, LAMBDA_M],
            optional: &[DIFFUSION],
            forward: Forward::AboveOne(LambdaP),
            parts: |p| vec![side(Up, p(AlphaP), p(BetaP), p(LambdaP)), side(Down, p(AlphaM), p(BetaM), p(LambdaM))],
        },
        ModelKind::Kobol => Row {
            required: required![ALPHA_P, LAMBDA_P, ALPHA_M, LAMBDA_M, index(Beta, "Stability index of both sides")],
            optional: &[DIFFUSION],
            forward: Forward::AboveOne(LambdaP),
            parts: |p| vec![side(Up, p(AlphaP), p(Beta), p(LambdaP)), side(Down, p(AlphaM), p(Beta), p(LambdaM))],
        },
        ModelKind::Cgmy => Row {
            required: required![
                intensity(C, "Intensity of both sides"),
                tempering(G, "Tempering of downward jumps"),
                tempering(M, "Tempering of upward jumps"),
                index(Y, "Stability index of both sides"),
            ],
            optional: &[DIFFUSION],
            forward: Forward::AboveOne(M),
            parts: |p| vec![side(Up, p(C), p(Y), p(M)), side(Down, p(C), p(Y), p(G))],
        },
        ModelKind::Bg => Row {
            required: required![ALPHA_P, LAMBDA_P, ALPHA_M, LAMBDA_M],
            optional: &[DIFFUSION],
            forward: Forward::AboveOne(LambdaP),
            parts: |p| vec![gamma_side(Up, p(AlphaP), p(LambdaP)), gamma_side(Down, p(AlphaM), p(LambdaM))],
        },
        ModelKind::Vg => Row {
            required: required![
                VOLATILITY,
                Definition::new(Theta, Range::ANY, [-0.4, 0.1], "Drift"),
                Definition::new(Nu, Range::POSITIVE, [0.03, 1.0], "Variance rate of the clock"),
            ],
            optional: &[DIFFUSION],
            forward: Forward::Positive {
                inputs: &[Sigma, Theta, Nu],
                text: "1 - theta*nu - sigma^2*nu/2",
                margin: |p| -((p(Sigma).square() / 2 + &p(Theta)) * &p(Nu)) + 1,
            },
            // The cumulant is −ln(1 − θνz − σ²νz²/2)/ν, and the two roots of that quadratic are λ₊ and −λ₋.
            parts: |p| {
                let (alpha, half_nu) = (p(Nu).recip(), p(Nu) / 2);
                let (a, b) = (p(Sigma).square() * &half_nu, p(Theta) * &half_nu);
                let (up, down) = (N::positive_root(&a, &b), N::positive_root(&a, &-b));
                vec![gamma_side(Up, alpha.clone(), up), gamma_side(Down, alpha, down)]
            },
        },
        ModelKind::TsPlus => Row {
            required: required![ALPHA_P, BETA_P, LAMBDA_P],
            optional: &[DIFFUSION],
            forward: Forward::AboveOne(LambdaP),
            parts: |p| vec![side(Up, p(AlphaP), p(BetaP), p(LambdaP))],
        },
        ModelKind::TsMinus => Row {
            required: required![ALPHA_M, BETA_M, LAMBDA_M],
            optional: &[DIFFUSION],
            forward: Forward::Always,
            parts: |p| vec![side(Down, p(AlphaM), p(BetaM), p(LambdaM))],
        },
        ModelKind::Bs => Row {
            required: required![VOLATILITY],
            optional: &[],
            forward: Forward::Always,
            parts: |p| vec![brownian(&p(Sigma))],
        },
    }
}

impl ModelKind {
    /// The parameters that this family requires. An optional one, such as [`Input::Diffusion`], is not among them.
    pub const fn parameters(self) -> &'static [Input] {
        row::<Formula>(self).required.names
    }

    /// The definitions of all its parameters, the optional ones last.
    pub(crate) fn definitions(self) -> impl Iterator<Item = &'static Definition> {
        let row = row::<Formula>(self);
        row.required.definitions.iter().chain(row.optional)
    }

    /// Whether it has this parameter, as a required or an optional one.
    pub(crate) fn reads(self, input: Input) -> bool {
        self.definitions().any(|definition| definition.input == input)
    }

    /// Whether a contract needs this parameter to be above 1.
    pub(crate) fn needs_above_one(self, input: Input) -> bool {
        matches!(row::<Formula>(self).forward, Forward::AboveOne(own) if own == input)
    }
}
