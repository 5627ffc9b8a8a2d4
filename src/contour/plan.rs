//! Chooses the path, the step, the reach and the precision. Nothing here is rigorous.

use std::f64::consts::{LN_2, LN_10};

use super::outline::{Curve, Outline, View};
use super::path::Path;
use super::search::Search;
use super::sum::out_of_range;
use crate::contract::{Question, Survey};
use crate::effort::Effort;
use crate::error::Result;
use crate::model::StripPoint;
use crate::real::{MAX_EXP10, Real};
use crate::{Error, ErrorKind};

/// Allows for a guess at the value that is too high by a factor of e to this power.
const MARGIN: f64 = 3.5;
/// However small the integral is beside the residues, it gets at least this depth.
const MIN_DEPTH: f64 = 4.0;
/// An integral this far below the tolerance, in natural logarithms, is bounded and not summed.
const NEGLIGIBLE: f64 = 300.0;

/// A question to answer on a path, which it may share.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub question: &'a Question,
    pub survey: &'a Survey,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// z₀.
    pub(super) origin: StripPoint,
    pub(super) path: Path,
    pub(super) step: f64,
    pub(super) reach: f64,
    /// Whether the step and the reach stand, whatever error they leave.
    pub(super) is_fixed: bool,
    /// Whether the value is its residues, but for an integral that only needs a bound.
    pub(super) is_negligible: bool,
    /// For each member, the error to aim for in units of scale · e^E(z₀).
    pub(super) ln_tolerances: Vec<f64>,
    outline: Outline,
    /// The bits for a node that is as large as the value.
    base_bits: f64,
    /// The precision of the bounds.
    pub(super) coarse_bits: u32,
    /// The working precision.
    pub bits: u32,
    pub nodes: f64,
    /// The predicted digits lost to cancellation between the nodes.
    pub digits_lost: f64,
    /// The predicted time in nanoseconds.
    pub cost: f64,
}

/// How a member looks from `origin`, when `depth` is the depth to aim for.
fn view(member: &Member, origin: &StripPoint, depth: f64) -> View {
    let Member { question, survey } = member;
    let (sketch, is_plain) = (&survey.sketch, survey.sketch.sides.iter().all(|side| !side.is_shifted));
    let level = if is_plain { survey.x.to_f64() } else { sketch.level - sketch.tilt(origin) };
    // On its own saddle a member's exponent drops out, however large it is.
    let shift =
        if origin.z == survey.saddle.z { 0.0 } else { sketch.exponent(&survey.saddle) - sketch.exponent(origin) };
    let integral = survey.ln_integral(question);
    let ln_size = shift + integral.max(survey.ln_residues_over_peak(question).min(integral + depth - MIN_DEPTH));
    View { level, ln_level: if is_plain { survey.x.ln_abs() } else { level.abs().ln() }, ln_size }
}

/// The time of one node in nanoseconds: what all members share, and what each adds.
fn node_costs<R: Real>(survey: &Survey, bits: f64) -> (f64, f64) {
    let (multiplication, function) = R::costs(bits);
    let side = |bend: f64| {
        let (functions, multiplications) = match bend {
            0.0 => (2.4, 12.0),
            0.5 => (0.0, 26.0),
            _ => (4.6, 26.0),
        };
        functions * function + multiplications * multiplication
    };
    let sides: f64 = survey.sketch.sides.iter().map(|sketch| side(sketch.bend)).sum();
    (sides + 40.0 * multiplication, 2.0 * function + 10.0 * multiplication)
}

impl Plan {
    /// A plan for questions that differ only in their market or their x, in order of level.
    pub fn new<R: Real>(members: &[Member], effort: &Effort) -> Result<Self> {
        Self::with_patience::<R>(members, effort, 1.0)
    }

    /// The same, with a search for the path that takes `patience` times as long as pays.
    pub(super) fn with_patience<R: Real>(members: &[Member], effort: &Effort, patience: f64) -> Result<Self> {
        let Member { question, survey } = members[members.len() / 2];
        let (origin, sketch) = (survey.saddle, &survey.sketch);
        let depth = MARGIN - effort.ln_tolerance();
        let views: Vec<_> = members.iter().map(|member| view(member, &origin, depth)).collect();
        let ln_tolerances = views.iter().map(|view| view.ln_size - depth).collect();
        let outer_views =
            if views.len() > 3 { vec![views[0], views[views.len() / 2], views[views.len() - 1]] } else { views };
        let peak_noise = sketch.exponent_size(&origin) + survey.level_noise * origin.z.abs();
        let base_bits = effort.goal + 12.0;
        let mut plan = Self {
            origin,
            path: Path { crossing: 0.0, lean: 0.0, rise: 1.0, margins: [0.0; 2] },
            step: 1.0,
            reach: 0.0,
            is_fixed: false,
            is_negligible: members.len() == 1
                && survey.ln_residues_over_peak(question) > survey.ln_integral(question) + depth + NEGLIGIBLE,
            ln_tolerances,
            outline: Outline::new(survey, question.weight, &origin, outer_views),
            base_bits,
            coarse_bits: 0,
            bits: (base_bits + (2.0 + peak_noise).log2().min(4000.0)) as u32,
            nodes: 0.0,
            digits_lost: 0.0,
            cost: 40.0 * R::costs(base_bits).1,
        };
        if plan.is_negligible {
            return Ok(plan);
        } else if sketch.exponent(&origin) < -MAX_EXP10 * LN_10 {
            return Err(out_of_range());
        }
        let node_cost = |bits: f64| {
            let (shared, own) = node_costs::<R>(survey, R::FIXED_BITS.map_or(bits, f64::from));
            shared + own * members.len() as f64
        };
        let is_precision_fixed = R::FIXED_BITS.is_some();
        let mut search = Search {
            outline: &plan.outline,
            depth,
            node_cost: patience * node_cost(0.8 * base_bits),
            is_precision_fixed,
            looks: 0,
        };
        let best = search.run(sketch.width(&origin)).ok_or_else(|| {
            Error::new(
                ErrorKind::TooCostly,
                "the contour's integrand dies away too slowly here, with so few jumps and x at or next to 0",
            )
        })?;
        (plan.path, plan.step, plan.reach) = (best.path, best.step, best.reach);
        plan.nodes = (best.reach / best.step).ceil();
        plan.digits_lost = best.ln_noise.max(0.0) / LN_10;
        plan.base_bits += best.reach.max(1.0).log2();
        plan.bits = plan.bits.max((plan.base_bits + best.ln_noise.max(0.0) / LN_2 + 4.0) as u32);
        // The bounds need the exponent to within a small part of 1.
        let exponent_bits = (2.0 + peak_noise).log2() / 2.0 + (1.0 + best.reach).log2();
        plan.coarse_bits = ((exponent_bits + 40.0) as u32).max(60);
        plan.cost += plan.nodes * node_cost(0.8 * f64::from(plan.bits))
            + (30.0 + 3.0 * best.reach) * node_costs::<R>(survey, 60.0).0;
        Ok(plan)
    }

    /// Whether the middle member's saddle suits the others, which are in order of level.
    pub fn can_share<R: Real>(members: &[Member], effort: &Effort) -> bool {
        let depth = -effort.ln_tolerance();
        let allowed = R::FIXED_BITS.map_or(0.15 * depth + 5.0, |bits| 1.5 + 0.4 * (f64::from(bits) * LN_2 - depth));
        let origin = &members[members.len() / 2].survey.saddle;
        [members[0], members[members.len() - 1]].iter().all(|Member { survey, .. }| {
            survey.sketch.exponent(origin) - survey.sketch.exponent(&survey.saddle) < allowed
        })
    }

    /// A time that hardly any plan beats.
    pub fn least_cost<R: Real>(survey: &Survey, effort: &Effort) -> f64 {
        let (shared, own) = node_costs::<R>(survey, 0.8 * effort.goal);
        (0.5 * effort.goal + 30.0) * (shared + own)
    }

    /// The precision for the nodes between two heights. Small terms need fewer bits.
    pub(super) fn bits_between(&self, first: f64, last: f64) -> u32 {
        let curve = Curve { crossing: self.path.crossing, lean: self.path.lean, rise: self.path.rise };
        let sizes = [first, last].map(|y| self.outline.size(&curve, y));
        let ln_noise = sizes[0].ln_noise.max(sizes[1].ln_noise);
        let needed = (self.base_bits + ln_noise / LN_2 + 2.0).max(f64::from(self.coarse_bits));
        (needed as u32).min(self.bits)
    }

    /// The refusal of a plan that costs too much.
    pub fn hopeless(&self) -> Error {
        let digits = f64::from(self.bits) * LN_2 / LN_10;
        let message = format!(
            "the contour would take too long here: about {:.1e} nodes at {digits:.0} digits; ask for fewer digits",
            self.nodes
        );
        Error::new(ErrorKind::TooCostly, message)
    }
}
