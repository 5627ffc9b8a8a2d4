//! All the models. Each is one row: its parameters, the conditions on them, and its parts.

use std::ops::Bound::{Excluded, Included, Unbounded};

use super::conditions::{self, Condition};
use super::input::Input::{
    self, Alpha, AlphaM, AlphaP, Beta, BetaM, BetaP, C, Delta, EtaM, EtaP, G, Intensity, JumpMean, JumpStd, LambdaM,
    LambdaP, M, Nu, PUp, Sigma, Theta, Y,
};
use super::inputs::{Definition, Range, Required, required};
use crate::law::Direction::{self, Down, Up};
use crate::law::parts::{Brownian, NormalJumps, NormalTempered, Part, Side, SideKind};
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
        /// Normal inverse Gaussian: `Nts` with ν = 1.
        Nig => "nig",
        /// Normal tempered stable: Brownian motion with drift on a tempered stable clock.
        Nts => "nts",
        /// Kou's Brownian motion with exponential jumps in both directions.
        Kou => "kou",
        /// Merton's Brownian motion with normal jumps.
        Merton => "merton",
        /// The finite moment log-stable model of Carr and Wu: downward jumps with no tempering.
        Fmls => "fmls",
    }
}

/// The value of a parameter that a model has, as a number of the type `N`.
pub(super) type Lookup<'a, N> = &'a dyn Fn(Input) -> N;

/// All that there is to know of one model.
pub(super) struct Row<N> {
    pub required: Required,
    pub optional: &'static [Definition],
    pub condition: Condition,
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

const STABILITY_INDEX: Range = Range(Unbounded, Excluded(2));

const fn intensity(input: Input, meaning: &'static str) -> Definition {
    Definition::new(input, Range::POSITIVE, [0.02, 2.0], meaning)
}

const fn index(input: Input, meaning: &'static str) -> Definition {
    Definition::new(input, STABILITY_INDEX, [-2.5, 1.9], meaning)
}

const fn tempering(input: Input, meaning: &'static str) -> Definition {
    Definition::new(input, Range::NOT_NEGATIVE, [1.5, 40.0], meaning)
}

/// The tempering of a side that cannot do without one.
const fn rate(input: Input, meaning: &'static str) -> Definition {
    Definition { range: Range::POSITIVE, ..tempering(input, meaning) }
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
const SATO: Definition = Definition::new(Input::Sato, Range::POSITIVE, [0.3, 0.9], "Exponent H of a Sato process");
const STEEPNESS: Definition = Definition::new(Alpha, Range::POSITIVE, [3.0, 30.0], "Steepness of the tails");
const SKEW: Definition = Definition::new(Beta, Range::ANY, [-12.0, 4.0], "Skew, less than alpha in size");
const SCALE: Definition = Definition::new(Delta, Range::POSITIVE, [0.05, 2.0], "Scale");
const VOLATILITY_OR_0: Definition = Definition { range: Range::NOT_NEGATIVE, ..VOLATILITY };
const JUMPS_A_YEAR: Definition =
    Definition::new(Intensity, Range::NOT_NEGATIVE, [0.05, 15.0], "Mean number of jumps in a year");

#[inline]
fn side<N>(direction: Direction, alpha: N, beta: N, lambda: N) -> Part<N> {
    Part::Side(Side { direction, alpha, beta, lambda, dilation: None, kind: SideKind::Ordinary })
}

/// An upward and a downward side with one α and one β.
#[inline]
fn paired_sides<N: Clone>(alpha: N, beta: N, [up, down]: [N; 2]) -> Vec<Part<N>> {
    let side = |direction, lambda| {
        let (alpha, beta) = (alpha.clone(), beta.clone());
        Part::Side(Side { direction, alpha, beta, lambda, dilation: None, kind: SideKind::Paired })
    };
    vec![side(Up, up), side(Down, down)]
}

/// An upward and a downward side, each given by its α, β and λ.
#[inline]
fn two_sides<N: Scalar>([alpha_p, beta_p, lambda_p]: [N; 3], [alpha_m, beta_m, lambda_m]: [N; 3]) -> Vec<Part<N>> {
    if alpha_p.is_same(&alpha_m) && beta_p.is_same(&beta_m) {
        return paired_sides(alpha_p, beta_p, [lambda_p, lambda_m]);
    }
    vec![side(Up, alpha_p, beta_p, lambda_p), side(Down, alpha_m, beta_m, lambda_m)]
}

#[inline]
fn gamma_side<N: Scalar>(direction: Direction, alpha: N, lambda: N) -> Part<N> {
    side(direction, alpha, lambda.integer(0), lambda)
}

#[inline]
pub(super) fn brownian<N: Scalar>(volatility: &N) -> Part<N> {
    Part::Brownian(Brownian { variance: volatility.square() })
}

/// The jumps whose sizes are exponential with the rate `eta`, if there are any.
#[inline]
fn exponential_side<N: Scalar>(direction: Direction, intensity: N, eta: N) -> Option<Part<N>> {
    (!intensity.is_zero()).then(|| side(direction, intensity * &eta, eta.integer(-1), eta))
}

/// The `jumps`, and a Brownian part unless its volatility is 0.
#[inline]
fn jump_diffusion<N: Scalar>(jumps: impl IntoIterator<Item = Option<Part<N>>>, volatility: &N) -> Vec<Part<N>> {
    jumps.into_iter().flatten().chain((!volatility.is_zero()).then(|| brownian(volatility))).collect()
}

#[inline]
fn normal_tempered<N: Scalar>(p: Lookup<N>, nu: N) -> Part<N> {
    let (up, down) = (p(Alpha) - &p(Beta), p(Alpha) + &p(Beta));
    Part::NormalTempered(NormalTempered { intensity: p(Delta), power: nu / 2, up, down })
}

const fn forward_of_normal_tempered<N: Scalar>() -> Forward<N> {
    Forward::Positive { inputs: &[Beta, Alpha], text: "alpha - beta - 1", margin: |p| p(Alpha) - &p(Beta) - 1 }
}

/// The part with the cumulant −(σz)^α / cos(πα/2). At α = 2 that is a normal law with the variance 2σ².
fn log_stable<N: Scalar>(alpha: N, sigma: &N) -> Part<N> {
    if (alpha.clone() - 2).is_zero() {
        return Part::Brownian(Brownian { variance: sigma.square() * 2 });
    }
    // By the reflection formula, −α (α − 1) / cos(πα/2) = Γ(1 + α) Γ(3 − α) / (Γ(α/2) Γ(2 − α/2)).
    let divisor = (alpha.clone() / 2).gamma() * &(-alpha.clone() / 2 + 2).gamma();
    let coefficient = (alpha.clone() + 1).gamma() * &(-alpha.clone() + 3).gamma() / &divisor * &sigma.pow(&alpha);
    let (lambda, kind) = (sigma.integer(0), SideKind::ByCoefficient);
    Part::Side(Side { direction: Down, alpha: coefficient, beta: alpha, lambda, dilation: None, kind })
}

#[inline]
pub(super) const fn row<N: Scalar>(kind: ModelKind) -> Row<N> {
    match kind {
        ModelKind::Ts => Row {
            required: required![ALPHA_P, BETA_P, LAMBDA_P, ALPHA_M, BETA_M, LAMBDA_M],
            optional: &[DIFFUSION, SATO],
            condition: |p| conditions::of_sides(p, &[[BetaP, LambdaP], [BetaM, LambdaM]]),
            forward: Forward::AboveOne(LambdaP),
            parts: |p| two_sides([AlphaP, BetaP, LambdaP].map(p), [AlphaM, BetaM, LambdaM].map(p)),
        },
        ModelKind::Kobol => Row {
            required: required![ALPHA_P, LAMBDA_P, ALPHA_M, LAMBDA_M, index(Beta, "Stability index of both sides")],
            optional: &[DIFFUSION, SATO],
            condition: |p| conditions::of_sides(p, &[[Beta, LambdaP], [Beta, LambdaM]]),
            forward: Forward::AboveOne(LambdaP),
            parts: |p| two_sides([AlphaP, Beta, LambdaP].map(p), [AlphaM, Beta, LambdaM].map(p)),
        },
        ModelKind::Cgmy => Row {
            required: required![
                intensity(C, "Intensity of both sides"),
                tempering(G, "Tempering of downward jumps"),
                tempering(M, "Tempering of upward jumps"),
                index(Y, "Stability index of both sides"),
            ],
            optional: &[DIFFUSION, SATO],
            condition: |p| conditions::of_sides(p, &[[Y, G], [Y, M]]),
            forward: Forward::AboveOne(M),
            parts: |p| paired_sides(p(C), p(Y), [p(M), p(G)]),
        },
        ModelKind::Bg => Row {
            required: required![ALPHA_P, rate(LambdaP, LAMBDA_P.meaning), ALPHA_M, rate(LambdaM, LAMBDA_M.meaning)],
            optional: &[DIFFUSION, SATO],
            condition: conditions::NONE,
            forward: Forward::AboveOne(LambdaP),
            parts: |p| vec![gamma_side(Up, p(AlphaP), p(LambdaP)), gamma_side(Down, p(AlphaM), p(LambdaM))],
        },
        ModelKind::Vg => Row {
            required: required![
                VOLATILITY,
                Definition::new(Theta, Range::ANY, [-0.4, 0.1], "Drift"),
                Definition::new(Nu, Range::POSITIVE, [0.03, 1.0], "Variance rate of the clock"),
            ],
            optional: &[DIFFUSION, SATO],
            condition: conditions::NONE,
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
            optional: &[DIFFUSION, SATO],
            condition: |p| conditions::of_sides(p, &[[BetaP, LambdaP]]),
            forward: Forward::AboveOne(LambdaP),
            parts: |p| vec![side(Up, p(AlphaP), p(BetaP), p(LambdaP))],
        },
        ModelKind::TsMinus => Row {
            required: required![ALPHA_M, BETA_M, LAMBDA_M],
            optional: &[DIFFUSION, SATO],
            condition: |p| conditions::of_sides(p, &[[BetaM, LambdaM]]),
            forward: Forward::Always,
            parts: |p| vec![side(Down, p(AlphaM), p(BetaM), p(LambdaM))],
        },
        ModelKind::Bs => Row {
            required: required![VOLATILITY],
            optional: &[SATO],
            condition: conditions::NONE,
            forward: Forward::Always,
            parts: |p| vec![brownian(&p(Sigma))],
        },
        ModelKind::Nig => Row {
            required: required![STEEPNESS, SKEW, SCALE],
            optional: &[DIFFUSION, SATO],
            condition: conditions::of_normal_tempered,
            forward: forward_of_normal_tempered(),
            parts: |p| vec![normal_tempered(p, p(Alpha).integer(1))],
        },
        ModelKind::Nts => Row {
            required: required![
                STEEPNESS,
                SKEW,
                SCALE,
                Definition::new(Nu, Range(Excluded(0), Excluded(2)), [0.1, 1.9], "Stability index"),
            ],
            optional: &[DIFFUSION, SATO],
            condition: conditions::of_normal_tempered,
            forward: forward_of_normal_tempered(),
            parts: |p| vec![normal_tempered(p, p(Nu))],
        },
        ModelKind::Kou => Row {
            required: required![
                VOLATILITY_OR_0,
                JUMPS_A_YEAR,
                Definition::new(PUp, Range(Included(0), Included(1)), [0.0, 1.0], "Probability that a jump is upwards"),
                rate(EtaP, "Reciprocal of the mean upward jump"),
                rate(EtaM, "Reciprocal of the mean downward jump"),
            ],
            optional: &[],
            condition: conditions::of_jump_diffusion,
            forward: Forward::AboveOne(EtaP),
            parts: |p| {
                let up = exponential_side(Up, p(Intensity) * &p(PUp), p(EtaP));
                let down = exponential_side(Down, p(Intensity) * &(-p(PUp) + 1), p(EtaM));
                jump_diffusion([up, down], &p(Sigma))
            },
        },
        ModelKind::Merton => Row {
            required: required![
                VOLATILITY_OR_0,
                JUMPS_A_YEAR,
                Definition::new(JumpMean, Range::ANY, [-0.6, 0.2], "Mean of a jump"),
                Definition::new(JumpStd, Range::POSITIVE, [0.02, 0.5], "Standard deviation of a jump"),
            ],
            optional: &[],
            condition: conditions::of_jump_diffusion,
            forward: Forward::Always,
            parts: |p| {
                let jumps = NormalJumps { count: p(Intensity), mean: p(JumpMean), variance: p(JumpStd).square() };
                jump_diffusion([(!jumps.count.is_zero()).then_some(Part::NormalJumps(jumps))], &p(Sigma))
            },
        },
        ModelKind::Fmls => Row {
            required: required![
                Definition::new(Alpha, Range(Excluded(1), Included(2)), [1.05, 1.99], "Stability index"),
                Definition::new(Sigma, Range::POSITIVE, [0.05, 0.4], "Scale"),
            ],
            optional: &[DIFFUSION, SATO],
            condition: conditions::NONE,
            forward: Forward::Always,
            parts: |p| vec![log_stable(p(Alpha), &p(Sigma))],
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
    #[cfg(feature = "cli")]
    pub(crate) fn needs_above_one(self, input: Input) -> bool {
        matches!(row::<Formula>(self).forward, Forward::AboveOne(own) if own == input)
    }
}
