//! `price`, and a command for each quantity of the law: values for the cases that the flags give.

use std::io::Write;

use clap::Args;

use super::failure::{Exit, Failure, say};
use super::grid::Grid;
use super::inputs::CaseFlags;
use super::options::EngineFlags;
use super::output::OutputFlags;
use crate::table::{Format, evaluate_rows};
use crate::{Quantity, Status, Value};

pub(super) const CONTRACT_EXAMPLES: &str = "\
Numbers are exact, and may be expressions in + - * / ( ), pi and e. A flag takes several values, as
90 100 110 or START:END:STEP, and several such flags give every combination.

Examples:
  tempered price --model cgmy --C 1 --G 5 --M 5 --Y 0.5 --spot 100 --strike 100 --rate 0.1 --maturity 1 --digits 40
  tempered price --model vg --sigma 0.12 --theta -0.14 --nu 0.2 --spot 100 --strike 80:120:5 --maturity 1/12 --payoff put";

pub(super) fn law_example(command: &str, arguments: &str) -> String {
    format!("Example:\n  tempered {command} --model cgmy --C 1 --G 5 --M 5 --Y 0.5 {arguments}")
}

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Arguments {
    /// `quantity` is the one that the command's name fixes.
    pub fn run(self, quantity: Option<Quantity>) -> Result<Exit, Failure> {
        let engine = self.engine.engine()?;
        let grid = Grid::new(&self.cases, quantity)?;
        let mut rows = grid.rows()?;
        if grid.size() > 1 || self.output.format(Format::Text) != Format::Text {
            return rows.stream_values(&engine, &self.engine, &self.output, Format::Text);
        }
        let (_, mut destination) = self.output.open(Format::Text, None)?;
        let chunk = rows.next_chunk(1)?;
        for result in self.engine.pool()?.install(|| evaluate_rows(&engine, &chunk)) {
            match result {
                Ok(value) => {
                    writeln!(destination, "{value}")?;
                    destination.flush()?;
                    say_caveats(&value);
                }
                Err(message) => {
                    say(format_args!("error: {message}"));
                    return Ok(Exit::MissingValue);
                }
            }
        }
        destination.commit()?;
        Ok(Exit::Success)
    }
}

/// Says what a value that is printed alone does not show.
fn say_caveats(value: &Value) {
    if !value.is_correctly_rounded() || value.status() == Status::Partial {
        say(format_args!("error bound {} ({})", value.error_bound(), value.status()));
    }
    if let Some(message) = value.message() {
        say(message);
    }
}
