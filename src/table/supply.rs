//! Where one input comes from in each row: its cell, a given value, or a definition.

use std::borrow::Cow;

use super::cells::UNCALCULATED;
use super::date::refuse_date;
use super::number::{Convention, is_not_available};
use super::{CaseOptions, Field, Setting, quoted};
use crate::Error;

/// A value with the text that stands for it in the output.
#[derive(Clone)]
struct Understood {
    setting: Setting,
    text: String,
}

/// Where the value came from in the current row.
#[derive(Clone, Copy, Default, PartialEq)]
enum Origin {
    #[default]
    Nowhere,
    /// A cell or a definition.
    Parsed,
    Given,
    UnclearCell,
    FailedDefinition,
}

#[derive(Default)]
pub(super) struct Supply {
    /// The field's slot in the layout.
    pub slot: Option<usize>,
    /// Whether some row has had a use for the field.
    pub has_applied: bool,
    /// The given value as the user wrote it, and as it is used.
    given: Option<(String, Understood)>,
    /// The last text that was parsed, and whether it was a stored number. Neighbouring rows repeat most of their inputs.
    last: (String, bool),
    parsed: Option<Understood>,
    origin: Origin,
    round_to_double: bool,
}

impl Supply {
    pub fn new(field: Field, slot: Option<usize>, options: &CaseOptions) -> Result<Self, Error> {
        let mut supply = Self { slot, round_to_double: options.round_to_double, ..Self::default() };
        if let Some(text) = options.value_of(field) {
            let understood = supply.understand(field, text).map_err(|reason| field.fault(options.spelling, reason))?;
            supply.given = Some((text.to_owned(), understood));
        }
        Ok(supply)
    }

    /// The given value, before any rounding to a double.
    pub fn given_text(&self) -> Option<&str> {
        self.given.as_ref().map(|(text, _)| text.as_str())
    }

    pub fn given_setting(&self) -> Option<&Setting> {
        self.given.as_ref().map(|(_, given)| &given.setting)
    }

    pub fn start_row(&mut self) {
        self.origin = Origin::Nowhere;
    }

    fn value(&self) -> Option<&Understood> {
        match self.origin {
            Origin::Parsed => self.parsed.as_ref(),
            Origin::Given => self.given.as_ref().map(|(_, given)| given),
            Origin::Nowhere | Origin::UnclearCell | Origin::FailedDefinition => None,
        }
    }

    /// The value in the current row.
    pub fn setting(&self) -> Option<&Setting> {
        self.value().map(|value| &value.setting)
    }

    /// That value as the output shows it.
    pub fn text(&self) -> Option<&str> {
        self.value().map(|value| value.text.as_str())
    }

    /// Whether the current row's cell has two readings.
    pub fn is_unclear(&self) -> bool {
        self.origin == Origin::UnclearCell
    }

    /// Whether the definition has no value in the current row.
    pub fn has_failed(&self) -> bool {
        self.origin == Origin::FailedDefinition
    }

    /// Takes the value that was parsed last, if this is its text again.
    fn take_again(&mut self, text: &str, is_stored_number: bool) -> bool {
        let is_same = self.parsed.is_some() && self.last.0 == text && self.last.1 == is_stored_number;
        if is_same {
            self.origin = Origin::Parsed;
        }
        is_same
    }

    fn remember(&mut self, understood: Understood, text: &str, is_stored_number: bool) {
        self.parsed = Some(understood);
        text.clone_into(&mut self.last.0);
        self.last.1 = is_stored_number;
        self.origin = Origin::Parsed;
    }

    /// Takes the value of a definition's expression.
    pub fn take_computed(&mut self, field: Field, expression: Result<String, String>) -> Result<(), String> {
        self.origin = Origin::FailedDefinition;
        let expression = expression?;
        if !self.take_again(&expression, false) {
            self.remember(self.understand(field, &expression)?, &expression, false);
        }
        Ok(())
    }

    /// Takes the value of a cell, or the given one if the cell is empty. `percent` says that its column is in per cent.
    pub fn take_cell(
        &mut self,
        field: Field,
        cell: &str,
        is_stored_number: bool,
        percent: bool,
        convention: Convention,
    ) -> Result<(), String> {
        if self.take_again(cell, is_stored_number) {
            return Ok(());
        }
        // Unlike an empty cell, NA may stand for a value that was lost, so it never takes a default.
        if cell.is_empty() || (self.given.is_some() && is_not_available(cell)) {
            self.origin = Origin::Given;
            return Ok(());
        }
        let spelling = convention.spelling;
        if is_not_available(cell) {
            return Err(format!(
                "{} is not a value; fill the cell or pass {}",
                quoted(cell),
                spelling.of(field.name())
            ));
        }
        if cell == UNCALCULATED {
            return Err(format!(
                "{cell}: it has no stored result; open the file in a spreadsheet, recalculate and save it"
            ));
        }
        let text = match field {
            Field::Number(_) => (convention.clean_cell(cell, is_stored_number, percent))
                .and_then(|text| refuse_date(field, &text).map(|()| text))
                .inspect_err(|_| self.origin = Origin::UnclearCell)?,
            _ => Cow::Borrowed(cell),
        };
        let understood = self.understand(field, &text).map_err(|error| match field {
            Field::Quantity | Field::Wrt | Field::Payoff => {
                format!(
                    "{error}. Rewrite the column, or if it means something else, pass it to {}",
                    spelling.of("ignore")
                )
            }
            _ => error,
        })?;
        self.remember(understood, cell, is_stored_number);
        Ok(())
    }

    fn understand(&self, field: Field, text: &str) -> Result<Understood, String> {
        let setting = match field.parse(text)? {
            Setting::Number(number) if self.round_to_double => {
                Setting::Number(number.nearest_double().map_err(|error| error.to_string())?)
            }
            setting @ Setting::Number(_) => {
                return Ok(Understood { setting, text: text.to_owned() });
            }
            keyword => keyword,
        };
        Ok(Understood { text: setting.to_string(), setting })
    }
}
