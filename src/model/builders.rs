//! A struct for each family, so that parameters go by name and none can be swapped unnoticed.

use super::catalogue::ModelKind;
use super::input::Input;
use super::parameters::Model;
use crate::error::Result;
use crate::exact::IntoExact;

/// Each field has its own type parameter, named after its [`Input`], so that text and numbers mix.
macro_rules! builder {
    ($(#[$attribute:meta])* $Builder:ident => $kind:ident { $($field:ident: $Input:ident),+ }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug)]
        pub struct $Builder<$($Input),+> {
            $(
                #[doc = concat!("See [`Input::", stringify!($Input), "`].")]
                pub $field: $Input,
            )+
        }

        impl<$($Input: IntoExact),+> $Builder<$($Input),+> {
            /// The model with these parameters.
            ///
            /// # Errors
            /// If a parameter is not a number or is out of range.
            pub fn build(self) -> Result<Model> {
                $(let $field = Input::$Input.read(self.$field)?;)+
                Model::new(ModelKind::$kind, |input| match input {
                    $(Input::$Input => Some($field.clone()),)+
                    _ => None,
                })
            }
        }
    };
}

builder! {
    /// The general two-sided tempered stable model.
    Ts => Ts { alpha_p: AlphaP, beta_p: BetaP, lambda_p: LambdaP, alpha_m: AlphaM, beta_m: BetaM, lambda_m: LambdaM }
}

builder! {
    /// The KoBoL model, whose two sides share one stability index.
    Kobol => Kobol { alpha_p: AlphaP, lambda_p: LambdaP, alpha_m: AlphaM, lambda_m: LambdaM, beta: Beta }
}

builder! {
    /// The model of Carr, Geman, Madan and Yor.
    ///
    /// ```
    /// let model = tempered_stable::Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build()?;
    /// assert_eq!(model.to_string(), "model=cgmy C=1 G=5 M=5 Y=0.5");
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    Cgmy => Cgmy { c: C, g: G, m: M, y: Y }
}

builder! {
    /// The difference of two Gamma processes.
    BilateralGamma => Bg { alpha_p: AlphaP, lambda_p: LambdaP, alpha_m: AlphaM, lambda_m: LambdaM }
}

builder! {
    /// Brownian motion with drift on a Gamma clock.
    VarianceGamma => Vg { sigma: Sigma, theta: Theta, nu: Nu }
}

builder! {
    /// The tempered stable model with upward jumps only.
    TsPlus => TsPlus { alpha_p: AlphaP, beta_p: BetaP, lambda_p: LambdaP }
}

builder! {
    /// The tempered stable model with downward jumps only.
    TsMinus => TsMinus { alpha_m: AlphaM, beta_m: BetaM, lambda_m: LambdaM }
}

builder! {
    /// The model of Black and Scholes: Brownian motion with the volatility `sigma`.
    BlackScholes => Bs { sigma: Sigma }
}

builder! {
    /// The normal inverse Gaussian model of Barndorff-Nielsen.
    ///
    /// ```
    /// let model = tempered_stable::Nig { alpha: 15, beta: -5, delta: "0.5" }.build()?;
    /// assert_eq!(model.to_string(), "model=nig alpha=15 beta=-5 delta=0.5");
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    Nig => Nig { alpha: Alpha, beta: Beta, delta: Delta }
}

builder! {
    /// The normal tempered stable model.
    Nts => Nts { alpha: Alpha, beta: Beta, delta: Delta, nu: Nu }
}

builder! {
    /// Kou's jump diffusion, whose jumps are exponential in each direction.
    Kou => Kou { sigma: Sigma, intensity: Intensity, p_up: PUp, eta_p: EtaP, eta_m: EtaM }
}

builder! {
    /// Merton's jump diffusion, whose jumps are normal.
    Merton => Merton { sigma: Sigma, intensity: Intensity, jump_mean: JumpMean, jump_std: JumpStd }
}

builder! {
    /// The finite moment log-stable model of Carr and Wu.
    Fmls => Fmls { alpha: Alpha, sigma: Sigma }
}
