//! A first look at a question, in doubles, from which both methods plan.

use std::cmp::Ordering;

use super::question::{Argument, Crossing, Question};
use super::setup::{LawSetup, Setup};
use crate::error::Result;
use crate::model::{SideSketch, Sketch, StripPoint};
use crate::real::{Ball, Real, Wide};
use crate::{Error, ErrorKind};

/// The precisions at which an x that doubles cannot tell from 0 is looked at again.
const CLOSER_LOOKS: [u32; 4] = [192, 1024, 4096, 16_384];

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub sketch: Sketch,
    pub saddle: StripPoint,
    /// The sign of x, proved at the backend's own standard, or `None` if it cannot be told from 0.
    pub x_sign: Option<Ordering>,
    /// x, which may be far outside the range of a double.
    pub x: Wide,
    /// How far doubles leave x in doubt.
    pub x_doubt: f64,
    /// How many bits cancel when x is formed.
    pub x_loss: f64,
    /// The size of what is rounded when the level is formed.
    pub level_noise: f64,
    /// Each side's λ ∓ 1, for a question with a market.
    pub tilted_lambdas: Vec<f64>,
    pub drift: f64,
    pub maturity: f64,
    pub scale: Wide,
    pub residues: [Wide; 2],
}

impl Survey {
    /// Looks at the question, and where doubles leave the sign of x open, looks again with `R`.
    pub fn new<R: Real>(question: &Question) -> Result<Self> {
        let law = LawSetup::<Wide>::new(question, 53);
        let setup = Setup::new(question, &law, false);
        let sides: Vec<_> = law.sides.iter().map(SideSketch::new).collect();
        let is_ordinary = |value: f64| (1e-150..1e150).contains(&value);
        if !sides.iter().all(|side| is_ordinary(side.lambda) && is_ordinary(side.curvature)) {
            let message = "lambda and alpha * maturity must lie between 1e-150 and 1e150";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let mut level_noise = setup.level.radius().times_power_of_two(53).to_wide().to_f64();
        let (mut x, mut level, mut bits) = (setup.x.clone(), setup.level.clone(), 53);
        let is_clear = |x: &Ball<Wide>, level: &Ball<Wide>| {
            x.accuracy_bits() > 12.0 && (level.accuracy_bits() > 20.0 || level.radius().ln() < -25.0)
        };
        let (mut x_accuracy, mut drift) = (x.accuracy_bits(), setup.drift.to_f64());
        if x.contains_zero() && question.is_x_zero() {
            (x, level, x_accuracy) = (Ball::zero(53), -law.slope(), 53.0);
            (level_noise, drift) = (level.to_f64().abs(), Setup::new(question, &law, true).drift.to_f64());
        }
        // A method checks the sign for itself. An empty half line has only this look to rest on.
        let is_empty = |sign: i32| !(&x * sign).is_positive();
        let needs_proof =
            R::IS_RIGOROUS && question.market().is_some() && question.law.half_line().is_some_and(is_empty);
        for closer in CLOSER_LOOKS {
            let is_unproved = needs_proof && bits == 53 && !x.is_zero();
            if R::FIXED_BITS.is_some() || (is_clear(&x, &level) && !is_unproved) {
                break;
            }
            let setup = Setup::new(question, &LawSetup::<R>::new(question, closer), x.is_zero());
            (x_accuracy, bits) = (setup.x.accuracy_bits(), closer);
            (x, level) = (setup.x.convert(53), setup.level.convert(53));
        }
        if !(level.is_finite()
            && level.to_f64().abs() < 1e150
            && setup.scale.is_finite()
            && !setup.scale.contains_zero())
        {
            let message = "x or rate * maturity is too large to compute with";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let x_sign = match &question.argument {
            Argument::Given(x) => Some(x.compare_int(0)),
            _ if x.is_zero() => Some(Ordering::Equal),
            _ if x.contains_zero() => None,
            _ => Some(if x.is_positive() { Ordering::Greater } else { Ordering::Less }),
        };
        let sketch = Sketch { sides, level: level.to_f64() };
        Ok(Self {
            saddle: sketch.saddle(),
            sketch,
            x_sign,
            x: if x_sign.is_some() { x.to_wide() } else { Wide::ZERO },
            x_doubt: setup.x.radius().to_f64(),
            x_loss: if x_sign.is_some() { (f64::from(bits) - x_accuracy).max(0.0) } else { 0.0 },
            level_noise,
            tilted_lambdas: law.tilted_lambdas.iter().map(Ball::to_f64).collect(),
            drift,
            maturity: law.maturity.to_f64(),
            scale: setup.scale.to_wide(),
            residues: setup.residues.each_ref().map(Ball::to_wide),
        })
    }

    pub fn is_x_zero(&self) -> bool {
        self.x_sign == Some(Ordering::Equal)
    }

    /// Where the saddle is, relative to the poles.
    pub fn saddle_crossing(&self) -> Crossing {
        Crossing::at(self.saddle.z)
    }

    /// A guess at the logarithm of the integral through the saddle, in units of scale · e^E there.
    pub fn ln_integral(&self, question: &Question) -> f64 {
        let (z, width) = (self.saddle.z, self.sketch.width(&self.saddle));
        let activity = self.sketch.activity(&self.saddle);
        let theta = if question.weight.is_theta { (activity.max(1.0).sqrt() / self.maturity).ln() - 2.0 } else { 0.0 };
        question.weight.ln_integral(z, width, activity) + theta
    }

    /// A guess at the logarithm of the residues between the saddle and the question's crossing.
    fn ln_residues(&self, question: &Question) -> f64 {
        let residues = question.residues_from(self.saddle_crossing());
        residues.fold(Wide::ZERO, |sum, (pole, count)| sum + self.residues[pole] * Wide::new(count.into())).ln_abs()
            - 1.0
    }

    fn ln_peak(&self) -> f64 {
        self.scale.ln_abs() + self.sketch.exponent(&self.saddle)
    }

    /// The same in the units of `ln_integral`.
    pub fn ln_residues_over_peak(&self, question: &Question) -> f64 {
        self.ln_residues(question) - self.ln_peak()
    }

    /// A guess at ln |value|.
    pub fn ln_size(&self, question: &Question) -> f64 {
        (self.ln_peak() + self.ln_integral(question)).max(self.ln_residues(question))
    }
}
