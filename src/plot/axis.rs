//! Scales, ranges and ticks. They cope with any range that the digits lost can have.

/// How values are spread along an axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Scale {
    #[default]
    Linear,
    /// Zero and negative values are gaps.
    Log,
    /// log(1 + v), mirrored for v < 0: logarithmic for large values, but with a place for 0.
    LogFromZero,
}

impl Scale {
    /// The coordinate along which the axis is uniform. It is not finite where `value` has no place.
    pub(super) fn coordinate(self, value: f64) -> f64 {
        match self {
            // A quarter, so that sums and differences of coordinates stay finite.
            Self::Linear => value / 4.0,
            Self::Log => value.log10(),
            Self::LogFromZero => value.abs().ln_1p().copysign(value) / std::f64::consts::LN_10,
        }
    }
}

/// What one axis, or a colour bar, shows.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlotAxis {
    pub label: String,
    pub scale: Scale,
    /// The lower end, if it is not to follow the data. What lies beyond an end is cut off.
    pub min: Option<f64>,
    /// The upper end, likewise.
    pub max: Option<f64>,
}

impl PlotAxis {
    /// An axis that covers all the data.
    pub fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, min: None, max: None }
    }

    /// The range that covers the finite `coordinates`, with the fraction `margin` added at each free end.
    pub(super) fn range(&self, coordinates: impl Iterator<Item = f64>, margin: f64) -> Range {
        let fixed = |end: Option<f64>| end.map(|value| self.scale.coordinate(value)).filter(|end| end.is_finite());
        let min = fixed(self.min);
        let max = fixed(self.max);
        let finite = coordinates.filter(|at| at.is_finite()).chain(min).chain(max);
        let ends = finite.map(|at| (at, at)).reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)));
        let (low, high) = ends.unwrap_or((0.0, 0.25));
        let low = min.unwrap_or(low);
        let high = max.unwrap_or(high);
        let size = low.abs().max(high.abs());
        if high - low > (size * 1e-13).max(1e-305) {
            let room = |end: Option<f64>| if end.is_some() { 0.0 } else { (high - low) * margin };
            return Range { scale: self.scale, low: low - room(min), high: high + room(max) };
        }
        let room = if self.scale == Scale::Linear && size > 1e-300 { size / 10.0 } else { 0.25 };
        Range { scale: self.scale, low: if min.is_some() { low } else { low - room }, high: low + room }
    }
}

/// The stretch of coordinates that an axis shows. It is finite and not empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    scale: Scale,
    low: f64,
    high: f64,
}

impl Range {
    /// 0 at the lower end and 1 at the upper.
    pub fn fraction(&self, coordinate: f64) -> f64 {
        ((coordinate - self.low) / (self.high - self.low)).clamp(-1e9, 1e9)
    }

    /// Where `value` lies, if the scale has a place for it.
    pub fn place(&self, value: f64) -> Option<f64> {
        Some(self.scale.coordinate(value)).filter(|at| at.is_finite()).map(|at| self.fraction(at))
    }

    /// Round values within the range: the place of each, and its text.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let placed = |(digits, exponent): (i64, i32)| {
            let value: f64 = format!("{digits}e{exponent}").parse().ok()?;
            self.place(value).filter(|at| (-1e-9..=1.0 + 1e-9).contains(at)).map(|at| (at, tick_text(value)))
        };
        let from_zero = |at: f64| (at.abs() * std::f64::consts::LN_10).exp_m1().copysign(at);
        let low = self.low;
        let high = self.high;
        let candidates = match self.scale {
            Scale::Linear => even_steps(low * 4.0, high * 4.0),
            Scale::Log if high - low < 1.0 => even_steps(10f64.powf(low), 10f64.powf(high)),
            Scale::Log => decades(low, high, high - low),
            Scale::LogFromZero if high - low < 1.0 => even_steps(from_zero(low), from_zero(high)),
            Scale::LogFromZero => {
                let mut positive = decades(0.0, high.max(-low), high - low);
                // Among ticks many decades apart, 1 would print over 0.
                positive.retain(|&(_, exponent)| exponent > 0 || high - low < 5.0);
                positive.into_iter().flat_map(|(digits, e)| [(digits, e), (-digits, e)]).chain([(0, 0)]).collect()
            }
        };
        candidates.into_iter().filter_map(placed).collect()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`, as (digit, exponent).
fn round_step(least: f64) -> (i64, i32) {
    let exponent = least.log10().floor().clamp(-307.0, 307.0);
    let leading = least / 10f64.powf(exponent);
    ([1, 2, 5].into_iter().find(|&digit| digit as f64 >= leading).unwrap_or(10), exponent as i32)
}

/// Evenly spaced round numbers, as (digits, exponent), so that their texts are short.
fn even_steps(low: f64, high: f64) -> Vec<(i64, i32)> {
    let low = low.max(f64::MIN);
    let high = high.min(f64::MAX);
    let (digit, exponent) = round_step(high / 9.0 - low / 9.0);
    let first = (low / 10f64.powf(exponent.into()) / digit as f64).floor().clamp(-1e17, 1e17) as i64;
    (first..first + 11).map(|index| (index * digit, exponent)).collect()
}

/// Powers of ten from 10^`low` to 10^`high`, thinned or filled in to suit an axis `span` decades long.
fn decades(low: f64, high: f64, span: f64) -> Vec<(i64, i32)> {
    let (digit, exponent) = round_step((span / 9.0).max(1.0));
    let stride = digit as i32 * 10i32.pow(exponent.unsigned_abs());
    let digits: &[i64] = if span < 3.0 { &[1, 2, 5] } else { &[1] };
    let exponents = (low.floor() as i32..=high.ceil() as i32).filter(|exponent| exponent % stride == 0);
    exponents.flat_map(|exponent| digits.iter().map(move |&digit| (digit, exponent))).collect()
}

/// 0.25, 1000, 10⁻⁸ or 2×10⁶.
fn tick_text(value: f64) -> String {
    let scientific = format!("{value:e}");
    let text = match scientific.split_once('e') {
        Some((digits, exponent)) if value != 0.0 && !(1e-3..1e5).contains(&value.abs()) => {
            let raise = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
            let raised: String = exponent.chars().map(|c| raise(c).unwrap_or('⁻')).collect();
            match digits {
                "1" | "-1" => format!("{digits}0{raised}"),
                _ => format!("{digits}×10{raised}"),
            }
        }
        _ => value.to_string(),
    };
    text.replace('-', "−")
}
