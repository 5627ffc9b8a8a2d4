//! The plot of a sweep: curves along one number, or heat maps over two.

use crate::diagnostics::SweepPoint;
use crate::plot::{HeatMap, LinePlot, PlotAxis, Scale, Stroke, Tile, Trace};
use crate::table::{Field, Grid, GridAxis};
use crate::{Error, Exact, Input, Summation};

/// Predictions pass 1e300 digits, and would flatten all else. The axis ends here unless more was measured.
const MOST_DIGITS: f64 = 1000.0;
/// Markers would run together beyond this many points.
const MOST_MARKERS: usize = 200;

/// What is drawn of one point. NaN stands for what it lacks.
#[derive(Clone, Copy)]
struct Reading {
    measured: f64,
    predicted: f64,
    /// Measured, with every cell opened into its terms.
    opened: f64,
    /// log₁₀ of the condition number, or 0 if that is less: what a perfect method would lose.
    inherent: f64,
    /// In the order of [`Summation::ALL`].
    correct: [f64; Summation::ALL.len()],
    correct_if_added_exactly: f64,
    /// With the default summation, and whether that is a prediction.
    correct_by_default: (f64, bool),
}

impl Reading {
    fn new(point: Option<&SweepPoint>) -> Self {
        let series = point.map(|point| point.cancellation.clone()).unwrap_or_default();
        let or_nan = |number: Option<f64>| number.unwrap_or(f64::NAN);
        let measured = or_nan(series.digits_lost.filter(|_| !series.digits_lost_is_predicted));
        let correct = |summation| match series.f64_series.get(&summation) {
            Some(double) => (or_nan(double.correct_digits), double.is_predicted),
            None => (f64::NAN, false),
        };
        let condition = point.and_then(|point| *point.condition.values().next()?);
        Self {
            measured,
            predicted: or_nan(series.predicted_digits_lost),
            opened: measured + or_nan(series.digits_lost_within_cells),
            inherent: or_nan(condition.map(|condition| condition.log10().max(0.0))),
            correct: std::array::from_fn(|index| match correct(Summation::ALL[index]) {
                (digits, false) => digits,
                _ => f64::NAN,
            }),
            correct_if_added_exactly: or_nan(series.f64_term_error.map(|error| (-error.log10()).clamp(0.0, 17.0))),
            correct_by_default: correct(Summation::default()),
        }
    }

    /// The digits lost, and whether they are predicted.
    fn lost(&self) -> (f64, bool) {
        if self.measured.is_nan() { (self.predicted, true) } else { (self.measured, false) }
    }
}

/// An input whose values are numbers.
struct Variable {
    symbol: &'static str,
    values: Vec<f64>,
    /// The rows between one of its values and the next.
    stride: usize,
}

impl Variable {
    fn at(&self, row: usize) -> f64 {
        self.values[row / self.stride % self.values.len()]
    }

    /// Logarithmic if the values are spread much more evenly that way.
    fn axis(&self) -> PlotAxis {
        let mut sorted = self.values.clone();
        sorted.sort_by(f64::total_cmp);
        let (least, most) = (sorted[0], sorted[sorted.len() - 1]);
        let widest_gap = |scale: fn(f64) -> f64| {
            let gaps = sorted.windows(2).map(|pair| scale(pair[1]) - scale(pair[0]));
            gaps.fold(0.0, f64::max) / (scale(most) - scale(least))
        };
        let is_log = least > 0.0 && most > 20.0 * least && 1.5 * widest_gap(f64::ln) < widest_gap(|value| value);
        PlotAxis::new(self.symbol, if is_log { Scale::Log } else { Scale::Linear })
    }
}

/// Collects the points of a sweep, in the order of its rows.
pub(super) struct Plot {
    x: Variable,
    y: Option<Variable>,
    /// A varying input whose values are words, with its stride. Each word gets plots of its own.
    words: Option<(GridAxis, usize)>,
    fixed: String,
    readings: Vec<Reading>,
}

impl Plot {
    pub fn new(grid: &Grid) -> Result<Self, Error> {
        let spelling = grid.options.spelling;
        let refuse = |rule| Err(Error::in_option("plot", format!("{} {rule}", spelling.of("plot"))));
        if grid.options.shard.is_some() {
            return refuse(format!("needs all the points, so it does not go with {}", spelling.of("shard")));
        }
        let (mut stride, mut variables, mut words) = (grid.size(), Vec::new(), None);
        for axis in grid.varying() {
            stride /= axis.values.len();
            if let Field::Number(_) = axis.field {
                let values = axis.values.iter().map(|text| text.parse().map_or(f64::NAN, |v: Exact| v.to_f64()));
                variables.push(Variable { symbol: symbol(axis.field), values: values.collect(), stride });
            } else {
                words = Some((axis.clone(), stride));
            }
        }
        let mut variables = variables.into_iter();
        let Some(x) = variables.next() else {
            return refuse(format!("needs a number to vary, such as {}", spelling.with("strike", "80:120:5")));
        };
        // No-break spaces keep a name with its value.
        let fixed = grid.axes.iter().filter(|axis| axis.values.len() == 1).map(|axis| match axis.field {
            Field::Number(_) => format!("{}\u{a0}=\u{a0}{}", symbol(axis.field), axis.values[0]),
            _ => axis.values[0].clone(),
        });
        Ok(Self { x, y: variables.next(), words, fixed: fixed.collect::<Vec<_>>().join(", "), readings: Vec::new() })
    }

    /// Takes the next row's point, or `None` if its case is invalid.
    pub fn add(&mut self, point: Option<&SweepPoint>) {
        self.readings.push(Reading::new(point));
    }

    pub fn svg(&self) -> String {
        match (&self.y, &self.words) {
            (Some(y), _) => HeatMap::stacked(&self.maps(y)),
            (None, None) => LinePlot::stacked(&self.curves(&self.fixed, |_| true)),
            (None, Some((axis, stride))) => {
                let panels = axis.values.iter().enumerate().flat_map(|(index, word)| {
                    self.curves(&format!("{word}: {}", self.fixed), |row| row / stride % axis.values.len() == index)
                });
                LinePlot::stacked(&panels.collect::<Vec<_>>())
            }
        }
    }

    fn lost_axis(&self) -> PlotAxis {
        let most = |of: fn(&Reading) -> f64| self.readings.iter().map(of).fold(0.0, f64::max);
        let (measured, predicted) = (most(|r| r.measured.max(r.opened)), most(|r| r.predicted));
        let scale = if measured.max(predicted) > 40.0 { Scale::LogFromZero } else { Scale::Linear };
        let ceiling = MOST_DIGITS.max(2.0 * measured);
        PlotAxis { max: (predicted > ceiling).then_some(ceiling), ..PlotAxis::new("digits lost", scale) }
    }

    fn curves(&self, subtitle: &str, is_shown: impl Fn(usize) -> bool) -> [LinePlot; 2] {
        let rows = self.readings.iter().enumerate().filter(|&(row, _)| is_shown(row));
        let mut readings: Vec<_> = rows.map(|(row, reading)| (self.x.at(row), reading)).collect();
        readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let series = |label: &str, stroke, colour, of: &dyn Fn(&Reading) -> f64| {
            let points = readings.iter().map(|&(x, reading)| (x, of(reading))).collect();
            Trace { label: label.into(), points, stroke, colour }
        };
        let measured = if readings.len() > MOST_MARKERS { Stroke::Solid } else { Stroke::Markers };
        let condition = format!("log₁₀ of the condition number in {}", self.x.symbol);
        let lost = vec![
            series("measured", measured, 0, &|r| r.measured),
            series("predicted", Stroke::Dashed, 1, &|r| r.predicted),
            series("measured, with the loss within cells", Stroke::Solid, 2, &|r| r.opened),
            series(&condition, Stroke::Solid, 7, &|r| r.inherent),
        ];
        let summations = Summation::ALL.iter().enumerate();
        let mut correct: Vec<_> =
            summations.map(|(i, summation)| series(summation.name(), measured, i, &|r| r.correct[i])).collect();
        correct.push(series("exact sum", Stroke::Solid, 6, &|r| r.correct_if_added_exactly));
        correct.push(series("predicted", Stroke::Dashed, 7, &|r| match r.correct_by_default {
            (digits, true) => digits,
            _ => f64::NAN,
        }));
        let correct_axis =
            PlotAxis { min: Some(-0.5), max: Some(17.5), ..PlotAxis::new("correct digits", Scale::Linear) };
        let x = self.x.axis();
        [
            ("Digits lost to cancellation in the series", subtitle, self.lost_axis(), lost),
            ("Correct digits of the series in doubles", "", correct_axis, correct),
        ]
        .map(|(title, subtitle, y, mut series)| {
            for empty in series.iter_mut().filter(|series| series.points.iter().all(|point| point.1.is_nan())) {
                empty.label.clear();
            }
            LinePlot { title: title.into(), subtitle: subtitle.into(), x: x.clone(), y, series }
        })
    }

    fn maps(&self, y: &Variable) -> [HeatMap; 2] {
        let map = |title: &str, subtitle: &str, colour, of: fn(&Reading) -> (f64, bool)| {
            let values = self.readings.iter().map(of).enumerate();
            let tiles =
                values.map(|(row, (value, predicted))| Tile { x: self.x.at(row), y: y.at(row), value, predicted });
            let (title, subtitle) = (title.into(), subtitle.into());
            HeatMap { title, subtitle, x: self.x.axis(), y: y.axis(), colour, tiles: tiles.collect() }
        };
        let correct = PlotAxis { min: Some(0.0), max: Some(16.0), ..PlotAxis::new("correct digits", Scale::Linear) };
        let lost = PlotAxis { min: Some(0.0), ..self.lost_axis() };
        let summation = format!("{} summation", Summation::default());
        [
            map("Digits lost to cancellation in the series", &self.fixed, lost, Reading::lost),
            map("Correct digits of the series in doubles", &summation, correct, |r| r.correct_by_default),
        ]
    }
}

/// An input as a paper would write it.
fn symbol(field: Field) -> &'static str {
    match field {
        Field::Number(Input::AlphaP) => "α₊",
        Field::Number(Input::BetaP) => "β₊",
        Field::Number(Input::LambdaP) => "λ₊",
        Field::Number(Input::AlphaM) => "α₋",
        Field::Number(Input::BetaM) => "β₋",
        Field::Number(Input::LambdaM) => "λ₋",
        Field::Number(Input::Beta) => "β",
        Field::Number(Input::Sigma) => "σ",
        Field::Number(Input::Theta) => "θ",
        Field::Number(Input::Nu) => "ν",
        _ => field.name(),
    }
}
