//! Chooses the path, the step, the reach and the precision, and predicts the time. Nothing here is rigorous.

use std::f64::consts::{LN_2, LN_10};

use super::logarithmic;
use super::path::Path;
use super::profile::{Profile, Sharer};
use super::search::Search;
use crate::error::{Error, ErrorKind, Result};
use crate::integral::{Integral, Origin, SaddleEstimate};
use crate::real::{Arithmetic, Real};
use crate::target::Target;

/// Allows for a guess at the value that is too high by a factor of e to this power.
const GUESS_MARGIN: f64 = 3.5;
/// However small the integral is beside the residues, it is computed to a relative error of e^−this.
const MIN_DEPTH: f64 = 4.0;
/// An integral this far below the tolerance, in natural logarithms, is bounded and not summed.
const NEGLIGIBLE: f64 = 300.0;
/// The bits beyond the target that cover the roundings within a node.
const GUARD_BITS: f64 = 12.0;
/// The fewest bits with which the error bound is computed.
const LEAST_COARSE_BITS: u32 = 60;

/// An integral to compute on a path, which it may share with others.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub integral: &'a Integral,
    pub estimate: &'a SaddleEstimate,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// z₀.
    pub(super) origin: Origin,
    pub(super) route: Route,
    /// The working precision.
    pub bits: u32,
    pub nodes: f64,
    /// The predicted time in nanoseconds.
    pub cost: f64,
}

/// How the integral is taken.
#[derive(Clone, Debug)]
pub(super) enum Route {
    /// The value is its residues, but for an integral that only needs a bound.
    Negligible,
    Hyperbola(Box<HyperbolaPlan>),
    /// On a logarithmic scale, to a relative error of e^−depth.
    Logarithmic {
        depth: f64,
    },
}

#[derive(Clone, Debug)]
pub(super) struct HyperbolaPlan {
    pub path: Path,
    pub step: f64,
    /// The height of the last node.
    pub reach: f64,
    /// Whether the step and the reach stand, whatever error they leave. Otherwise the certificate may adjust them.
    pub is_fixed: bool,
    /// For each member, the logarithm of the error to aim for, in units of scale · e^E(z₀).
    pub ln_tolerances: Vec<f64>,
    /// The precision of the error bound.
    pub coarse_bits: u32,
    /// The bits for a node that is as large as the value.
    base_bits: f64,
    profile: Profile,
}

impl HyperbolaPlan {
    pub fn nodes(&self) -> f64 {
        (self.reach / self.step).ceil()
    }

    /// The precision for the nodes between two heights. Small terms need fewer bits.
    pub fn bits_between(&self, first: f64, last: f64) -> u32 {
        let [first, last] = [first, last].map(|y| self.profile.size(&self.path.hyperbola, y).ln_rounded);
        (self.base_bits + first.max(last) / LN_2 + 2.0).max(f64::from(self.coarse_bits)) as u32
    }
}

/// E(z₀) of one member, where z₀ is the saddle of the `middle` one.
fn exponent_at_shared_origin(member: &SaddleEstimate, middle: &SaddleEstimate) -> f64 {
    middle.exponent - middle.integrand.origin.value * (member.reduced_x - middle.reduced_x)
}

/// How a member looks from the saddle of the `middle` one.
fn sharer(member: &SaddleEstimate, middle: &SaddleEstimate, depth: f64) -> Sharer {
    // With no linear term left out, the tilted x is x itself, which is known far beyond the range of a double.
    let (tilted_x, ln_tilted_x) = if middle.integrand.cumulant.order() < 1.0 {
        (member.x.value.to_f64(), member.x.value.ln_abs())
    } else {
        let tilted_x = middle.tilted_x + (member.reduced_x - middle.reduced_x);
        (tilted_x, tilted_x.abs().ln())
    };
    let ln_peak = member.exponent - exponent_at_shared_origin(member, middle);
    let ln_residues = member.ln_residues_over_peak().min(member.ln_integral + depth - MIN_DEPTH);
    Sharer { tilted_x, ln_tilted_x, ln_size: ln_peak + member.ln_integral.max(ln_residues) }
}

/// The time of one node in nanoseconds: what all members share, and what each adds.
fn node_costs<R: Real>(estimate: &SaddleEstimate, bits: f64) -> (f64, f64) {
    let is_light = bits <= f64::from(R::Light::from_f64(0.0, 0).bits());
    let (multiplication, function) =
        if is_light { R::Light::costs(bits) } else { R::costs(R::FIXED_BITS.map_or(bits, f64::from)) };
    let (functions, multiplications) = estimate.cumulant.cost();
    (functions * function + (multiplications + 40.0) * multiplication, 2.0 * function + 10.0 * multiplication)
}

impl Plan {
    /// A plan for integrals that can share their nodes, in order of their reduced x.
    pub fn new<R: Real>(members: &[Member], target: &Target) -> Result<Self> {
        let estimate = members[members.len() / 2].estimate;
        let depth = GUESS_MARGIN - target.ln_tolerance();
        let is_outweighed = estimate.ln_residues_over_peak() > estimate.ln_integral + depth + NEGLIGIBLE;
        // At an atom, only a weight with two poles gives an integrand that dies away.
        if estimate.is_at_atom() && estimate.weight.kind.degree() > -2 {
            return (members.len() == 1).then(|| Self::logarithmic::<R>(estimate, target)).flatten().ok_or_else(|| {
                let message = "the contour cannot take this law exactly at its atom (x = 0); try the series";
                Error::new(ErrorKind::Unsupported, message)
            });
        }
        if members.len() == 1 && (is_outweighed || estimate.is_vanishing()) {
            return Ok(Self::negligible::<R>(estimate, target));
        }
        let on_hyperbola = Self::on_hyperbola::<R>(members, target, 1.0);
        let logarithmic = (members.len() == 1).then(|| Self::logarithmic::<R>(estimate, target)).flatten();
        on_hyperbola.into_iter().chain(logarithmic).min_by(|a, b| a.cost.total_cmp(&b.cost)).ok_or_else(|| {
            let cause = if estimate.x.sign.is_none() { "x cannot be told from 0, and " } else { "" };
            let message = format!("{cause}no path was found on which the contour's integrand dies away in time");
            Error::new(ErrorKind::TooCostly, message)
        })
    }

    /// A plan with no nodes. It has the bits and the time that any plan needs for the saddle and the residues.
    pub(super) fn negligible<R: Real>(estimate: &SaddleEstimate, target: &Target) -> Self {
        let bits = target.bits + GUARD_BITS + (2.0 + estimate.exponent_terms).log2().min(4000.0);
        let (_, function) = R::costs(R::FIXED_BITS.map_or(bits, f64::from));
        Self {
            origin: estimate.origin.clone(),
            route: Route::Negligible,
            bits: bits as u32,
            nodes: 0.0,
            cost: 40.0 * function,
        }
    }

    /// A plan whose search for the hyperbola takes `patience` times as long as pays.
    pub(super) fn on_hyperbola<R: Real>(members: &[Member], target: &Target, patience: f64) -> Option<Self> {
        let estimate = members[members.len() / 2].estimate;
        let depth = GUESS_MARGIN - target.ln_tolerance();
        let weight = members[members.len() / 2].integral.weight();
        let mut sharers: Vec<_> = members.iter().map(|member| sharer(member.estimate, estimate, depth)).collect();
        let ln_tolerances = sharers.iter().map(|sharer| sharer.ln_size - depth).collect();
        // The profile has the middle member's weight.
        for (sharer, member) in sharers.iter_mut().zip(members).filter(|(_, own)| own.integral.weight() != weight) {
            sharer.ln_size += estimate.ln_gain - member.estimate.ln_gain;
        }
        if sharers.len() > 3 {
            sharers = vec![sharers[0], sharers[sharers.len() / 2], sharers[sharers.len() - 1]];
        }
        let profile =
            Profile { integrand: estimate.integrand.clone(), reduced_x_terms: estimate.reduced_x_terms, sharers };
        // Most nodes are small, and get about 80% of the bits.
        let node_cost = |bits: f64| {
            let (shared, own) = node_costs::<R>(estimate, 0.8 * bits);
            shared + own * members.len() as f64
        };
        let search_cost = patience * node_cost(target.bits + GUARD_BITS);
        let best = Search::new(&profile, depth, search_cost, R::FIXED_BITS.is_some()).run(estimate.width)?;

        let start = Self::negligible::<R>(estimate, target);
        let base_bits = target.bits + GUARD_BITS + best.reach.max(1.0).log2();
        let bits = start.bits.max((base_bits + best.ln_rounded.max(0.0) / LN_2 + 4.0) as u32);
        // The bound needs the exponent to within a small part of 1. Near the saddle, its terms are about the square
        // root of those at the saddle.
        let exponent_bits = (2.0 + estimate.exponent_terms).log2() / 2.0 + (1.0 + best.reach).log2();
        let coarse_bits = ((exponent_bits + 40.0) as u32).max(LEAST_COARSE_BITS);
        let (path, step, reach) = (best.path, best.step, best.reach);
        let plan = HyperbolaPlan { path, step, reach, is_fixed: false, ln_tolerances, coarse_bits, base_bits, profile };
        let bound_cost = (30.0 + 3.0 * reach) * node_costs::<R>(estimate, LEAST_COARSE_BITS.into()).0;
        let cost = start.cost + plan.nodes() * node_cost(bits.into()) + bound_cost;
        Some(Self { bits, nodes: plan.nodes(), cost, route: Route::Hyperbola(Box::new(plan)), ..start })
    }

    /// A plan on a logarithmic scale, if the law grows more slowly than |z| and the sign of x is known.
    pub fn logarithmic<R: Real>(estimate: &SaddleEstimate, target: &Target) -> Option<Self> {
        let integrand = &estimate.integrand;
        let has_spiral = integrand.cumulant.has_spiral() && integrand.weight.emerging().is_none();
        if estimate.x.sign.is_none() || integrand.cumulant.order() >= 1.0 || !has_spiral {
            return None;
        }
        // With few jumps the integrand is nearly real, and the value is its imaginary part.
        let depth = GUESS_MARGIN - target.ln_tolerance() - estimate.activity.min(1.0).ln();
        let start = Self::negligible::<R>(estimate, &target.with_bits(depth / LN_2));
        let bits = start.bits + logarithmic::HEIGHT_BITS + estimate.x.bits_lost as u32;
        let (nodes, pieces) = logarithmic::predicted_counts(depth);
        // A node on this scale takes about twice the work of one on a hyperbola.
        let node_cost = |bits: u32| {
            let (shared, own) = node_costs::<R>(estimate, bits.into());
            2.0 * (shared + own)
        };
        Some(Self {
            origin: start.origin.moved(integrand.weight.step_away_from_poles(integrand.cumulant.strip.least_room())),
            route: Route::Logarithmic { depth },
            bits,
            nodes,
            cost: start.cost + nodes * node_cost(bits) + 2.0 * pieces * node_cost(2 * LEAST_COARSE_BITS),
        })
    }

    /// Whether the middle member's saddle suits the others, which are in order of their reduced x.
    pub fn can_share<R: Real>(members: &[Member], target: &Target) -> bool {
        let depth = -target.ln_tolerance();
        // How far a member's exponent may be above its own least value. That much cancels between its nodes.
        let allowed = R::FIXED_BITS.map_or(0.15 * depth + 5.0, |bits| 1.5 + 0.4 * (f64::from(bits) * LN_2 - depth));
        let middle = members[members.len() / 2].estimate;
        [members[0], members[members.len() - 1]].iter().all(|Member { estimate, .. }| {
            let is_ordinary = !(estimate.is_vanishing() || estimate.is_at_atom());
            let is_comparable = estimate.is_well_scaled && middle.is_well_scaled && is_ordinary;
            is_comparable && exponent_at_shared_origin(estimate, middle) - estimate.exponent < allowed
        })
    }

    /// A time that hardly any plan beats.
    pub fn least_cost<R: Real>(estimate: &SaddleEstimate, target: &Target) -> f64 {
        let (shared, own) = node_costs::<R>(estimate, 0.8 * target.bits);
        (0.5 * target.bits + 30.0) * (shared + own)
    }

    /// The refusal of a plan that costs too much.
    pub fn too_costly(&self) -> Error {
        let digits = f64::from(self.bits) * LN_2 / LN_10;
        let message = format!(
            "the contour is predicted to pass the limit on work here, with about {:.1e} nodes at {digits:.0} digits; \
             ask for fewer digits",
            self.nodes
        );
        Error::new(ErrorKind::TooCostly, message)
    }
}
