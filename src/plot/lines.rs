//! Curves and markers against one variable.

use super::axis::PlotAxis;
use super::canvas::{Canvas, Colour, PlotArea, Point, WIDTH, document, room_beside};

/// Okabe and Ito's colours, which colour-blind readers can tell apart. Grey stands in for their pale yellow.
const COLOURS: [Colour; 8] = [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x888888];

/// How a series is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Stroke {
    #[default]
    Solid,
    Dashed,
    Markers,
    /// A solid line with markers.
    Marked,
}

/// One curve.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    /// Its text in the legend. Without one, it is not in the legend.
    pub label: String,
    /// (x, y), joined in this order. A point with a NaN or an infinity is a gap.
    pub points: Vec<Point>,
    pub stroke: Stroke,
    /// Traces with the same number share their colour and the shape of their markers.
    pub colour: usize,
}

/// A plot of several series on the same axes.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinePlot {
    pub title: String,
    /// Smaller text under the title, such as the inputs that are held fixed.
    pub subtitle: String,
    pub x: PlotAxis,
    pub y: PlotAxis,
    pub series: Vec<Trace>,
}

impl LinePlot {
    /// The plot as an SVG document.
    pub fn svg(&self) -> String {
        Self::stacked(std::slice::from_ref(self))
    }

    /// Several plots, one under another, as one SVG document.
    pub fn stacked(panels: &[Self]) -> String {
        let height = if panels.len() > 1 { 230.0 } else { 340.0 };
        document(|canvas| panels.iter().fold(1.0, |top, panel| panel.draw(canvas, top, height)))
    }

    fn draw(&self, canvas: &mut Canvas, top: f64, height: f64) -> f64 {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let x = self.x.range(points().map(|point| self.x.scale.coordinate(point.0)), 0.02);
        let y = self.y.range(points().map(|point| self.y.scale.coordinate(point.1)), 0.04);
        let top = canvas.heading(&self.title, &self.subtitle, top);
        let frame = PlotArea { left: room_beside(&y), right: WIDTH - 24.0, top, bottom: top + height, x, y };
        frame.draw_grid(canvas);
        frame.draw_axes(canvas, &self.x.label, &self.y.label);
        for series in &self.series {
            series.draw(canvas, &frame);
        }
        let labels: Vec<_> = self.series.iter().map(|series| series.label.as_str()).collect();
        canvas.legend(&frame, &labels, |canvas, index, (x, y)| {
            let series = &self.series[index];
            series.draw_line(canvas, &[(x - 14.0, y), (x + 14.0, y)]);
            if series.has_markers() {
                series.draw_marker(canvas, (x, y));
            }
        })
    }
}

impl Trace {
    fn has_markers(&self) -> bool {
        matches!(self.stroke, Stroke::Markers | Stroke::Marked)
    }

    fn draw(&self, canvas: &mut Canvas, frame: &PlotArea) {
        let places: Vec<_> = self.points.iter().map(|&(x, y)| frame.x.place(x).zip(frame.y.place(y))).collect();
        for run in places.split(Option::is_none) {
            let run: Vec<Point> = run.iter().flatten().copied().collect();
            let mut paths: Vec<Vec<Point>> = Vec::new();
            for ends in run.windows(2).filter_map(|pair| clip(pair[0], pair[1])) {
                let [from, to] = ends.map(|end| frame.point(end));
                match paths.last_mut() {
                    Some(path) if path.last().is_some_and(|&end| distance(end, from) < 0.01) => path.push(to),
                    _ => paths.push(vec![from, to]),
                }
            }
            for path in paths {
                self.draw_line(canvas, &path);
            }
            // A point between two gaps has no line to show it.
            if self.has_markers() || run.iter().all(|&place| place == run[0]) {
                for &place in run.iter().filter(|&&place| clip(place, place).is_some()) {
                    self.draw_marker(canvas, frame.point(place));
                }
            }
        }
    }

    fn draw_line(&self, canvas: &mut Canvas, path: &[Point]) {
        let colour = COLOURS[self.colour % COLOURS.len()];
        match self.stroke {
            Stroke::Solid => canvas.line(path, colour, 1.8),
            Stroke::Marked => canvas.line(path, colour, 1.2),
            Stroke::Dashed => canvas.dashed_line(path, colour),
            Stroke::Markers => {}
        }
    }

    fn draw_marker(&self, canvas: &mut Canvas, (x, y): Point) {
        let colour = COLOURS[self.colour % COLOURS.len()];
        let radius = if self.points.len() > 60 { 2.2 } else { 3.2 };
        // A disc, then regular polygons: the number of corners, and the first one's part of a turn from the top.
        let (corners, first) = match self.colour % 5 {
            0 => return canvas.disc((x, y), radius, colour),
            1 => (4, 0.125),
            2 => (3, 0.0),
            3 => (4, 0.0),
            _ => (3, 0.5),
        };
        let angles = (0..corners).map(|i| (first + f64::from(i) / f64::from(corners)) * std::f64::consts::TAU);
        canvas.polygon(angles.map(|a| (x + 1.25 * radius * a.sin(), y - 1.25 * radius * a.cos())), colour);
    }
}

fn distance(from: Point, to: Point) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

/// The part of a segment that lies in the unit square (Liang and Barsky's method).
fn clip(from: Point, to: Point) -> Option<[Point; 2]> {
    let mut enter = 0f64;
    let mut leave = 1f64;
    for (start, step) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        if step != 0.0 {
            let at_0 = -start / step;
            let at_1 = (1.0 - start) / step;
            enter = enter.max(at_0.min(at_1));
            leave = leave.min(at_0.max(at_1));
        } else if !(0.0..=1.0).contains(&start) {
            return None;
        }
    }
    (enter <= leave).then(|| [enter, leave].map(|t| (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1))))
}
