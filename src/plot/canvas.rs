//! The drawing surface, and the frame, titles and legend that all plots share. Lengths are in pixels.

use super::axis::Range;
use super::markup::Escaped;

pub(super) type Point = (f64, f64);
/// Red, green and blue, as in 0xRRGGBB.
pub(super) type Colour = u32;

pub(super) const WIDTH: f64 = 720.0;
pub(super) const INK: Colour = 0x222222;
pub(super) const WHITE: Colour = 0xffffff;
const FONT: f64 = 13.0;
const GRID: Colour = 0xe6e6e6;
const LINE_HEIGHT: f64 = 19.0;

/// The elements of an SVG picture so far, one on each line.
pub(super) struct Canvas(Vec<String>);

/// The SVG document that `draw` paints on white. `draw` returns the height that it used.
pub(super) fn document(draw: impl FnOnce(&mut Canvas) -> f64) -> String {
    let mut canvas = Canvas(Vec::new());
    let height = draw(&mut canvas).ceil();
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"
stroke-linejoin="round" font-family="Helvetica, Arial, sans-serif">
<style>rect{{shape-rendering:crispEdges}}</style>
<rect width="{WIDTH}" height="{height}" fill="white"/>
{}
</svg>
"#,
        canvas.0.join("\n")
    )
}

fn listed(points: impl Iterator<Item = Point>) -> String {
    let mut texts: Vec<_> = points.map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    texts.dedup();
    texts.join(" ")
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

impl Canvas {
    pub fn line(&mut self, points: &[Point], colour: Colour, width: f64) {
        self.polyline(points, colour, &format!(r#"stroke-width="{width}""#));
    }

    pub fn dashed_line(&mut self, points: &[Point], colour: Colour) {
        self.polyline(points, colour, r#"stroke-width="1.5" stroke-dasharray="6.5 4.5""#);
    }

    fn polyline(&mut self, points: &[Point], colour: Colour, style: &str) {
        let points = listed(points.iter().copied());
        self.0.push(format!(r##"<polyline points="{points}" fill="none" stroke="#{colour:06X}" {style}/>"##));
    }

    pub fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, colour: Colour) {
        // The corners are rounded before the size is taken, so that neighbours leave no gap.
        let [left, top, right, bottom] = [left, top, right, bottom].map(|edge| (10.0 * edge).round() / 10.0);
        let size = format!(r#"width="{:.1}" height="{:.1}""#, right - left, bottom - top);
        self.0.push(format!(r##"<rect x="{left}" y="{top}" {size} fill="#{colour:06X}"/>"##));
    }

    pub fn polygon(&mut self, corners: impl Iterator<Item = Point>, colour: Colour) {
        self.0.push(format!(r##"<polygon points="{}" fill="#{colour:06X}"/>"##, listed(corners)));
    }

    pub fn disc(&mut self, (x, y): Point, radius: f64, colour: Colour) {
        self.0.push(format!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="#{colour:06X}"/>"##));
    }

    /// `anchor` says which part of the text is at the point: its `start`, `middle` or `end`.
    pub fn text(&mut self, text: &str, at: Point, anchor: &str) {
        self.write(text, at, anchor, FONT, "");
    }

    /// Text that reads upwards, centred on the point.
    pub fn upright_text(&mut self, text: &str, (x, y): Point) {
        self.write(text, (x, y), "middle", FONT, &format!(r#" transform="rotate(270 {x:.1} {y:.1})""#));
    }

    fn write(&mut self, text: &str, (x, y): Point, anchor: &str, size: f64, turn: &str) {
        let style = format!(r##"dy="0.5ex" text-anchor="{anchor}" font-size="{size}" fill="#{INK:06X}"{turn}"##);
        self.0.push(format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, Escaped(text)));
    }

    /// Writes a title and, smaller, a subtitle from `top` down. Returns the top of what follows.
    pub fn heading(&mut self, title: &str, subtitle: &str, top: f64) -> f64 {
        let mut y = top + 12.0;
        for (text, size) in [(title, 16.0), (subtitle, 12.0)] {
            for line in wrap(text, (WIDTH - 20.0) * FONT / size) {
                self.write(&line, (WIDTH / 2.0, y + size / 2.0), "middle", size, "");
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
            self.text(label, (x + 34.0, y), "start");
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
                canvas.text(&text, (x, y + 15.0), "middle");
                written.push((x, half));
            }
        }
        for (at, text) in self.y.ticks() {
            let (x, y) = self.point((0.0, at));
            canvas.line(&[(x - 4.0, y), (x, y)], INK, 1.0);
            canvas.text(&text, (x - 8.0, y), "end");
        }
        let middle = self.point((0.5, 0.5));
        canvas.text(x_label, (middle.0, self.bottom + 37.0), "middle");
        canvas.upright_text(y_label, (16.0, middle.1));
    }
}
