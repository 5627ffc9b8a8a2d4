//! The drawing surface, and the frame, titles and legend that all plots share. Lengths are in pixels.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Range;

pub(super) type Point = (f64, f64);

pub(super) const WIDTH: f64 = 720.0;
pub(super) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub(super) const FONT: f64 = 13.0;
const GRID: RGBColor = RGBColor(0xe6, 0xe6, 0xe6);
const LINE_HEIGHT: f64 = 19.0;
/// `plotters` rounds to whole units, which would make curves jagged if a unit were a pixel.
const UNITS_PER_PIXEL: f64 = 10.0;
/// The width in units of dashed lines, and of no others.
const DASHED_WIDTH: u32 = 15;

/// An SVG picture under construction.
pub(super) struct Canvas<'a>(SVGBackend<'a>);

/// The SVG document that `draw` paints on white. `draw` returns the height that it used.
pub(super) fn document(draw: impl FnOnce(&mut Canvas) -> f64) -> String {
    let mut drawn = String::new();
    let height = draw(&mut Canvas(SVGBackend::with_string(&mut drawn, (1, 1)))).ceil();
    // Only now is the height known, so the opening tag is replaced.
    let body = drawn.split_once('>').map_or("</svg>", |(_, body)| body);
    let across = WIDTH * UNITS_PER_PIXEL;
    let down = height * UNITS_PER_PIXEL;
    let dashed = format!("stroke-width=\"{DASHED_WIDTH}\"");
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {across} {down}\" stroke-linejoin=\"round\">\n\
         <style>rect{{shape-rendering:crispEdges}}</style>\n\
         <rect width=\"{across}\" height=\"{down}\" fill=\"#FFFFFF\"/>{}",
        body.replace(" opacity=\"1\"", "").replace(&dashed, &format!("{dashed} stroke-dasharray=\"65 45\""))
    )
}

fn units((x, y): Point) -> (i32, i32) {
    ((x * UNITS_PER_PIXEL).round() as i32, (y * UNITS_PER_PIXEL).round() as i32)
}

/// A generous estimate: the viewer chooses the font.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * FONT * 0.58
}

/// `text` in at most four lines of at most `width`, broken at spaces where it can be.
fn wrap(text: &str, width: f64) -> Vec<String> {
    let room = (width / text_width("0")) as usize;
    let mut rest: Vec<char> = text.trim().chars().collect();
    let mut lines = Vec::new();
    while !rest.is_empty() && lines.len() < 4 {
        let space = rest.get(..=room).map(|start| start.iter().rposition(|&c| c == ' ').map_or(room, |at| at + 1));
        lines.push(rest.drain(..space.unwrap_or(rest.len())).collect::<String>().trim().to_owned());
    }
    if let Some(last) = lines.last_mut().filter(|_| !rest.is_empty()) {
        last.push('…');
    }
    lines
}

// The backend writes to a string, which cannot fail, so its results are dropped.
impl Canvas<'_> {
    pub fn line(&mut self, points: &[Point], colour: RGBColor, width: f64) {
        let mut path: Vec<_> = points.iter().copied().map(units).collect();
        path.dedup();
        let _ = self.0.draw_path(path, &colour.stroke_width((width * UNITS_PER_PIXEL) as u32));
    }

    /// `plotters` would write each dash as an element, so the line is drawn in a width that [`document`] knows.
    pub fn dashed_line(&mut self, points: &[Point], colour: RGBColor) {
        self.line(points, colour, f64::from(DASHED_WIDTH) / UNITS_PER_PIXEL);
    }

    pub fn rectangle(&mut self, top_left: Point, bottom_right: Point, colour: RGBColor) {
        let _ = self.0.draw_rect(units(top_left), units(bottom_right), &colour.filled(), true);
    }

    pub fn polygon(&mut self, corners: impl Iterator<Item = Point>, colour: RGBColor) {
        let _ = self.0.fill_polygon(corners.map(units), &colour.filled());
    }

    pub fn disc(&mut self, centre: Point, radius: f64, colour: RGBColor) {
        let _ = self.0.draw_circle(units(centre), (radius * UNITS_PER_PIXEL) as u32, &colour.filled(), true);
    }

    pub fn text(&mut self, text: &str, at: Point, anchor: HPos) {
        self.write(text, at, anchor, FONT, FontTransform::None);
    }

    /// Text that reads upwards, centred on `at`.
    pub fn upright_text(&mut self, text: &str, at: Point) {
        self.write(text, at, HPos::Center, FONT, FontTransform::Rotate270);
    }

    fn write(&mut self, text: &str, at: Point, anchor: HPos, size: f64, turn: FontTransform) {
        // The backend escapes markup, but XML has no way to write these characters.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        // The backend divides font sizes by 1.24.
        let font = ("Helvetica, Arial, sans-serif", size * UNITS_PER_PIXEL * 1.24).into_font().transform(turn);
        let _ = self.0.draw_text(&text, &font.color(&INK).pos(Pos::new(anchor, VPos::Center)), units(at));
    }

    /// Writes a title and, smaller, a subtitle from `top` down. Returns the top of what follows.
    pub fn heading(&mut self, title: &str, subtitle: &str, top: f64) -> f64 {
        let mut y = top + 12.0;
        for (text, size) in [(title, 16.0), (subtitle, 12.0)] {
            for line in wrap(text, (WIDTH - 20.0) * FONT / size) {
                self.write(&line, (WIDTH / 2.0, y + size / 2.0), HPos::Center, size, FontTransform::None);
                y += size + 6.0;
            }
        }
        y + 6.0
    }

    /// Writes `labels` in rows under `frame`, where they hide nothing. `sample` draws the key of each, given
    /// its index and centre. Returns the bottom of the plot.
    pub fn legend(
        &mut self,
        frame: &PlotArea,
        labels: &[&str],
        mut sample: impl FnMut(&mut Self, usize, Point),
    ) -> f64 {
        let mut x = WIDTH;
        let mut y = frame.bottom + 46.0;
        for (index, label) in labels.iter().enumerate().filter(|(_, label)| !label.is_empty()) {
            let width = 52.0 + text_width(label);
            if x + width > WIDTH {
                x = frame.left;
                y += LINE_HEIGHT;
            }
            sample(self, index, (x + 14.0, y));
            self.text(label, (x + 34.0, y), HPos::Left);
            x += width;
        }
        y + 14.0
    }
}

/// The rectangle that holds the data.
pub(super) struct PlotArea {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub x: Range,
    pub y: Range,
}

/// The room that the tick texts of an upright axis need, with its label.
pub(super) fn room_beside(range: &Range) -> f64 {
    range.ticks().iter().map(|(_, text)| text_width(text)).fold(34.0, f64::max) + 38.0
}

impl PlotArea {
    /// The point at these fractions of the two axes.
    pub fn point(&self, (x, y): Point) -> Point {
        (self.left + x * (self.right - self.left), self.bottom + y * (self.top - self.bottom))
    }

    pub fn draw_grid(&self, canvas: &mut Canvas) {
        let upright = self.x.ticks().into_iter().map(|(x, _)| [(x, 0.0), (x, 1.0)]);
        for ends in upright.chain(self.y.ticks().into_iter().map(|(y, _)| [(0.0, y), (1.0, y)])) {
            canvas.line(&ends.map(|end| self.point(end)), GRID, 0.8);
        }
    }

    pub fn draw_axes(&self, canvas: &mut Canvas, x_label: &str, y_label: &str) {
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
        canvas.line(&corners.map(|corner| self.point(corner)), INK, 1.0);
        let mut written: Vec<(f64, f64)> = Vec::new();
        for (at, text) in self.x.ticks() {
            let (x, y) = self.point((at, 0.0));
            let half = text_width(&text) / 2.0 + 3.0;
            canvas.line(&[(x, y), (x, y + 4.0)], INK, 1.0);
            if x + half < WIDTH && written.iter().all(|(other, its_half)| (x - other).abs() > half + its_half) {
                canvas.text(&text, (x, y + 15.0), HPos::Center);
                written.push((x, half));
            }
        }
        for (at, text) in self.y.ticks() {
            let (x, y) = self.point((0.0, at));
            canvas.line(&[(x - 4.0, y), (x, y)], INK, 1.0);
            canvas.text(&text, (x - 8.0, y), HPos::Right);
        }
        let middle = self.point((0.5, 0.5));
        canvas.text(x_label, (middle.0, self.bottom + 37.0), HPos::Center);
        canvas.upright_text(y_label, (16.0, middle.1));
    }
}
