//! Line plots and heat maps as SVG. Any numbers can be drawn: what an axis cannot show is a gap.

mod axis;
mod canvas;
mod heat_map;
mod lines;
mod markup;
#[cfg(test)]
mod tests;

pub(crate) use axis::{PlotAxis, Scale};
pub(crate) use heat_map::{HeatMap, Tile};
pub(crate) use lines::{LinePlot, Stroke, Trace};
pub(crate) use markup::Escaped;
