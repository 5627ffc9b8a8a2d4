//! A quantity against two variables, in colour.

use super::axis::{PlotAxis, Range};
use super::canvas::{Canvas, Colour, INK, PlotArea, Point, WHITE, WIDTH, document, room_beside};

const MISSING: Colour = 0xd9d9d9;
/// Evenly spaced colours of the scale viridis, by Smith and van der Walt.
const VIRIDIS: [Colour; 8] = [0x440154, 0x46327f, 0x365c8d, 0x277f8e, 0x1fa187, 0x4ac16d, 0xa0da39, 0xfde725];
/// Few enough that neighbours often share a colour, and so a rectangle.
const SHADES: u32 = 32;

/// The value at one point of the grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tile {
    pub x: f64,
    pub y: f64,
    /// NaN where it is missing. An infinity takes the colour of its end of the bar.
    pub value: f64,
    /// Predicted tiles are hatched.
    pub predicted: bool,
}

/// A heat map. Its grid is the distinct x and y of the tiles, which may be uneven and in any order.
#[derive(Clone, Debug, Default)]
pub(crate) struct HeatMap {
    pub title: String,
    /// Smaller text under the title, such as the inputs that are held fixed.
    pub subtitle: String,
    pub x: PlotAxis,
    pub y: PlotAxis,
    /// The colour bar. A value beyond an end takes that end's colour, and the end is drawn pointed.
    pub colour: PlotAxis,
    pub tiles: Vec<Tile>,
}

/// The columns or the rows. Each reaches half way to its neighbours.
struct Bands {
    range: Range,
    /// Their borders, as fractions of the axis.
    edges: Vec<f64>,
    centres: Vec<f64>,
}

impl Bands {
    fn new(axis: &PlotAxis, values: impl Iterator<Item = f64>) -> Self {
        // Adding 0 turns −0 into 0.
        let mut centres: Vec<_> = values.map(|v| axis.scale.coordinate(v) + 0.0).filter(|at| at.is_finite()).collect();
        centres.sort_by(f64::total_cmp);
        centres.dedup();
        let mut edges: Vec<_> = centres.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
        let (Some(&second), Some(&last_but_one)) = (edges.first(), edges.last()) else {
            return Self { range: axis.range(centres.iter().copied(), 0.0), edges: vec![0.0, 1.0], centres };
        };
        edges.insert(0, 2.0 * centres[0] - second);
        edges.push(2.0 * centres[centres.len() - 1] - last_but_one);
        let range = axis.range(edges.iter().copied(), 0.0);
        Self { range, edges: edges.iter().map(|&edge| range.fraction(edge).clamp(0.0, 1.0)).collect(), centres }
    }

    fn with_centre(&self, coordinate: f64) -> Option<usize> {
        self.centres.binary_search_by(|centre| centre.total_cmp(&(coordinate + 0.0))).ok()
    }

    fn around(&self, fraction: f64) -> Option<usize> {
        self.edges.partition_point(|&edge| edge <= fraction).checked_sub(1)
    }
}

/// The shade of each tile that has one, and whether it is predicted, by (row, column).
type Shades = std::collections::BTreeMap<(usize, usize), (u32, bool)>;

fn colour_of(shade: u32) -> Colour {
    let place = f64::from(shade) / f64::from(SHADES - 1) * (VIRIDIS.len() - 1) as f64;
    let below = (place as usize).min(VIRIDIS.len() - 2);
    let [from, to] = [below, below + 1].map(|index| VIRIDIS[index].to_be_bytes().map(f64::from));
    let mix = |channel: usize| from[channel] + (to[channel] - from[channel]) * (place - below as f64);
    Colour::from_be_bytes(std::array::from_fn(|channel| mix(channel).round() as u8))
}

impl HeatMap {
    /// Maps, one under another, as one SVG document.
    pub fn stacked(panels: &[Self]) -> String {
        document(|canvas| panels.iter().fold(1.0, |top, panel| panel.draw(canvas, top)))
    }

    fn draw(&self, canvas: &mut Canvas, top: f64) -> f64 {
        let columns = Bands::new(&self.x, self.tiles.iter().map(|tile| tile.x));
        let rows = Bands::new(&self.y, self.tiles.iter().map(|tile| tile.y));
        let bar = self.colour.range(self.tiles.iter().map(|tile| self.colour.scale.coordinate(tile.value)), 0.0);
        let level = |tile: &Tile| Some(bar.fraction(self.colour.scale.coordinate(tile.value))).filter(|l| !l.is_nan());
        let shaded = |tile: &Tile| {
            let row = rows.with_centre(self.y.scale.coordinate(tile.y))?;
            let column = columns.with_centre(self.x.scale.coordinate(tile.x))?;
            Some(((row, column), (((level(tile)? * f64::from(SHADES)) as u32).min(SHADES - 1), tile.predicted)))
        };
        let shades: Shades = self.tiles.iter().filter_map(shaded).collect();
        let levels = || self.tiles.iter().filter_map(level);
        let beyond = [levels().any(|level| level < 0.0), levels().any(|level| level > 1.0)];
        let any_predicted = shades.values().any(|&(_, predicted)| predicted);
        let any_missing = shades.is_empty() || shades.len() < rows.centres.len() * columns.centres.len();

        let top = canvas.heading(&self.title, &self.subtitle, top) + 6.0;
        let left = room_beside(&rows.range);
        let right = WIDTH - 34.0 - room_beside(&bar);
        let frame = PlotArea { left, right, top, bottom: top + 280.0, x: columns.range, y: rows.range };
        draw_tiles(canvas, &frame, &shades, &rows, &columns);
        hatch(canvas, &frame, |(x, y)| {
            let &(shade, predicted) = shades.get(&(rows.around(y)?, columns.around(x)?))?;
            predicted.then_some(if shade < SHADES / 2 { WHITE } else { INK })
        });
        frame.draw_axes(canvas, &self.x.label, &self.y.label);
        draw_bar(canvas, &frame, &bar, beyond);
        canvas.upright_text(&self.colour.label, (WIDTH - 16.0, frame.point((0.5, 0.5)).1));
        let labels = [if any_predicted { "predicted" } else { "" }, if any_missing { "no value" } else { "" }];
        canvas.legend(&frame, &labels, |canvas, index, (x, y)| {
            let key = PlotArea { left: x - 12.0, right: x + 12.0, top: y - 7.0, bottom: y + 7.0, ..frame };
            match index {
                0 => hatch(canvas, &key, |_| Some(INK)),
                _ => canvas.rectangle((key.left, key.top), (key.right, key.bottom), MISSING),
            }
        })
    }
}

fn draw_tiles(canvas: &mut Canvas, frame: &PlotArea, shades: &Shades, rows: &Bands, columns: &Bands) {
    canvas.rectangle(frame.point((0.0, 1.0)), frame.point((1.0, 0.0)), MISSING);
    let tiles: Vec<_> = shades.iter().map(|(&(row, column), &(shade, _))| (row, column, shade)).collect();
    for run in tiles.chunk_by(|&(row, column, shade), &next| next == (row, column + 1, shade)) {
        let (row, column, shade) = run[0];
        let top_left = frame.point((columns.edges[column], rows.edges[row + 1]));
        canvas.rectangle(top_left, frame.point((columns.edges[column + run.len()], rows.edges[row])), colour_of(shade));
    }
}

/// Draws rising diagonals across `frame`, wherever `ink` gives a colour for those fractions of its axes.
fn hatch(canvas: &mut Canvas, frame: &PlotArea, ink: impl Fn(Point) -> Option<Colour>) {
    let width = frame.right - frame.left;
    let height = frame.bottom - frame.top;
    for start in (-(height as i32)..width as i32).step_by(9) {
        let places =
            (0..height as i32).map(|up| ((f64::from(start + up) + 0.5) / width, (f64::from(up) + 0.5) / height));
        let inked: Vec<_> = places.filter(|at| (0.0..1.0).contains(&at.0)).map(|at| (at, ink(at))).collect();
        for run in inked.chunk_by(|one, next| one.1 == next.1) {
            if let [(from, Some(colour)), .., (to, _)] = *run {
                canvas.line(&[frame.point(from), frame.point(to)], colour, 0.6);
            }
        }
    }
}

/// `beyond` says whether any value lies below the bar, and whether any lies above it.
fn draw_bar(canvas: &mut Canvas, map: &PlotArea, range: &Range, beyond: [bool; 2]) {
    let bar = PlotArea { left: map.right + 16.0, right: map.right + 32.0, ..*map };
    for shade in 0..SHADES {
        let [low, high] = [shade, shade + 1].map(|edge| f64::from(edge) / f64::from(SHADES));
        canvas.rectangle(bar.point((0.0, high)), bar.point((1.0, low)), colour_of(shade));
    }
    for (pointed, end, tip, shade) in [(beyond[0], 0.0, -0.025, 0), (beyond[1], 1.0, 1.025, SHADES - 1)] {
        if pointed {
            canvas.polygon([(0.0, end), (0.5, tip), (1.0, end)].into_iter().map(|at| bar.point(at)), colour_of(shade));
        }
    }
    for (at, text) in range.ticks() {
        let (x, y) = bar.point((1.0, at));
        canvas.line(&[(x, y), (x + 4.0, y)], INK, 1.0);
        canvas.text(&text, (x + 8.0, y), "start");
    }
}
