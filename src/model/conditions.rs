//! The conditions that tie several parameters of a model together. Each parameter is already within its own range.

use std::cmp::Ordering;

use super::input::Input;
use super::inputs::Inputs;
use crate::error::{Error, Result};

/// Refuses parameters that do not go together.
pub(super) type Condition = fn(&Inputs) -> Result<()>;

pub(super) const NONE: Condition = |_| Ok(());

/// The stability indices at which the formula of a side, or a fact about it, changes.
const CHANGES_OF_KIND: [i64; 3] = [-1, 0, 1];

/// For a model whose sides have these stability indices and temperings.
#[inline]
pub(super) fn of_sides(parameters: &Inputs, sides: &[[Input; 2]]) -> Result<()> {
    let mut untempered = None;
    for &[beta, lambda] in sides {
        let index = parameters.required(beta);
        if let Some(change) = CHANGES_OF_KIND.into_iter().find(|&change| index.compare_int(change).is_none()) {
            return Err(
                beta.undecided(index, &format!("{change}, where the law changes its kind; write it without functions"))
            );
        }
        if parameters.get(Input::Sato).is_some() && index.sign() == Some(Ordering::Less) {
            return Err(beta.out_of_range(index, "at least 0 with sato: no Sato process has finitely many jumps"));
        }
        if !parameters.required(lambda).is_zero() {
            continue;
        }
        if index.sign() != Some(Ordering::Greater) {
            let rule =
                format!("greater than 0 where {beta} is {}, or large jumps are infinitely many", index.excerpt());
            return Err(lambda.out_of_range(parameters.required(lambda), &rule));
        }
        if let Some(other) = untempered.replace(lambda) {
            let message = format!(
                "{other} and {lambda} are both 0, but only one side may be untempered: with two, E exp(zX) is \
                 infinite for every real z but 0, and there is no strip to integrate across"
            );
            return Err(Error::invalid(lambda, message));
        }
    }
    Ok(())
}

/// The branch points of a normal tempered stable law must lie on either side of 0.
pub(super) fn of_normal_tempered(parameters: &Inputs) -> Result<()> {
    let (alpha, beta) = (parameters.required(Input::Alpha), parameters.required(Input::Beta));
    let size_of_beta = || format!("|beta|, and beta is {}", beta.excerpt());
    match [beta, &-beta].map(|end| alpha.compare(end)) {
        [Some(Ordering::Greater), Some(Ordering::Greater)] => Ok(()),
        [Some(_), Some(_)] => Err(Input::Alpha.out_of_range(alpha, &format!("greater than {}", size_of_beta()))),
        _ => Err(Input::Alpha.undecided(alpha, &size_of_beta())),
    }
}

/// A jump diffusion needs one of its two parts.
pub(super) fn of_jump_diffusion(parameters: &Inputs) -> Result<()> {
    if parameters.required(Input::Sigma).is_zero() && parameters.required(Input::Intensity).is_zero() {
        return Err(Error::invalid(Input::Sigma, "sigma and intensity are both 0, so the law has no randomness"));
    }
    Ok(())
}
