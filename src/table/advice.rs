//! For an input that is missing or foreign, the options that would work with what the user did give.

use super::date::{Date, may_be_serial};
use super::field::fold;
use super::header::{self, in_other_unit, resembles};
use super::let_syntax::written;
use super::unit::per_year;
use super::{Field, Spelling};
use crate::{Error, Input, ModelKind, Quantity};

/// Names of columns, as [`fold`] gives them.
const FORWARDS: [&str; 7] = ["forward", "fwd", "f", "f0", "forwardprice", "future", "futures"];
const DISCOUNT_FACTORS: [&str; 5] = ["df", "discount", "discountfactor", "disc", "zcb"];
const DAY_COUNTS: [&str; 5] = ["days", "dte", "daystoexpiry", "daystomaturity", "daystoexpiration"];
/// Words in the name of the date on which an option ends.
const END_WORDS: [&str; 3] = ["exp", "exdate", "matur"];

/// The parameters of `nig` from those of a Brownian motion on an inverse Gaussian clock.
const NIG_FROM_CLOCK: [&str; 3] = ["beta=theta/sigma^2", "alpha=sqrt(beta^2+1/(nu*sigma^2))", "delta=sigma/sqrt(nu)"];

/// A column of the user's, with its cell in the row at hand.
pub(super) struct SeenColumn<'a> {
    pub name: &'a str,
    pub cell: &'a str,
    pub field: Option<Field>,
}

/// What the user gave for one case.
pub(crate) struct Situation<'a> {
    model: ModelKind,
    quantity: Quantity,
    /// The inputs that have a column, or are given or computed.
    supplied: Vec<Field>,
    columns: Vec<SeenColumn<'a>>,
    spelling: Spelling,
}

impl<'a> Situation<'a> {
    pub fn new(
        model: ModelKind,
        quantity: Quantity,
        supplied: impl Iterator<Item = Field>,
        spelling: Spelling,
    ) -> Self {
        Self { model, quantity, supplied: supplied.collect(), columns: Vec::new(), spelling }
    }

    pub(super) fn with_columns(self, columns: impl Iterator<Item = SeenColumn<'a>>) -> Self {
        Self { columns: columns.filter(|column| column.name.len() <= header::LONGEST_NAME).collect(), ..self }
    }

    fn has(&self, input: Input) -> bool {
        self.supplied.contains(&Field::Number(input))
    }

    /// The error of a field that was given but does not apply.
    pub fn foreign(&self, field: Field) -> Error {
        let error = field.foreign(self.model, self.quantity, self.spelling);
        let remedy = self.other_parameters().filter(|_| field.is_parameter());
        error.with_remedy(remedy)
    }

    /// Refuses cases that lack an input which has no default.
    pub(super) fn check_complete(&self) -> Result<(), Error> {
        let needs = [(self.model.name(), self.model.parameters()), (self.quantity.name(), self.quantity.inputs())];
        let mut needs = needs.into_iter().flat_map(|(owner, inputs)| inputs.iter().map(move |&input| (owner, input)));
        match needs.find(|&(_, input)| !self.has(input) && self.quantity.default_of(input).is_none()) {
            Some((owner, input)) => Err(self.advise(input.missing(owner))),
            None => Ok(()),
        }
    }

    /// The error of a case, with a remedy if its cause is an input that is not supplied, or a date for the maturity.
    pub fn advise(&self, error: Error) -> Error {
        let Some(Field::Number(input)) = error.input().and_then(Field::named) else { return error };
        let remedy = match input {
            Input::Maturity if let Some(maturity) = self.maturity_from_days() => {
                Some(format!("pass {}", self.lets(&[maturity])))
            }
            _ if self.has(input) => None,
            _ if input.is_parameter() => self.other_parameters().or_else(|| Some(self.mapping(input))),
            Input::Spot => self.spot_from_forward().or_else(|| Some(self.mapping(input))),
            _ => Some(self.mapping(input)),
        };
        error.with_remedy(remedy)
    }

    fn lets(&self, definitions: &[impl AsRef<str>]) -> String {
        self.spelling.with("let", definitions.iter().map(AsRef::as_ref).collect::<Vec<_>>().join("\n"))
    }

    /// The columns that give the case nothing.
    fn unread(&self) -> impl Iterator<Item = &SeenColumn<'a>> + Clone {
        self.columns
            .iter()
            .filter(|column| column.field.is_none_or(|field| !field.applies_to(self.model, self.quantity)))
    }

    fn unread_called(&self, names: &[&str]) -> Option<String> {
        self.unread().find(|column| names.contains(&fold(column.name).as_str())).map(|column| written(column.name))
    }

    /// How an expression names an input.
    fn name_of(&self, input: Input) -> String {
        let holder = self.columns.iter().find(|column| column.field == Some(Field::Number(input)));
        written(holder.map_or(input.name(), |column| column.name))
    }

    /// Offers the input's own option, or a column that may hold it.
    fn mapping(&self, input: Input) -> String {
        let field = Field::Number(input);
        let is_likely = |column: &&SeenColumn| {
            let last_part = column.name.rsplit('.').next().unwrap_or_default();
            let is_date =
                input == Input::Maturity && (may_be_serial(column.cell) || Date::guess(column.cell).is_some());
            let is_named = Field::named(last_part) == Some(field) || resembles(column.name, field);
            (input == Input::Strike && column.field == Some(Field::Number(Input::X)))
                || (input == Input::Probability && header::matches(column.name, "p"))
                || (column.field.is_none() && is_named && !is_date && in_other_unit(column.name).is_none())
        };
        let own = self.spelling.of(input.name());
        let map = |column: &str| self.spelling.with("map", format_args!("{input}={column}"));
        match self.unread().find(is_likely) {
            Some(column) => format!("pass {} if that column holds it, or {own}", map(column.name)),
            None if self.unread().next().is_some() => format!("pass {own}, or name its column with {}", map("COLUMN")),
            None => format!("pass {own}"),
        }
    }

    /// The remedy for parameters that are those of another model, or of another convention.
    fn other_parameters(&self) -> Option<String> {
        let has_all = |inputs: &[Input]| inputs.iter().all(|&input| self.has(input));
        let model = |model: ModelKind| self.spelling.with("model", model);
        if has_all(self.model.parameters()) {
            return None;
        }
        let complete = ModelKind::ALL.iter().filter(|other| has_all(other.parameters()));
        match self.model {
            ModelKind::Vg if has_all(&[Input::C, Input::G, Input::M]) && !self.has(Input::Y) => Some(format!(
                "for Variance Gamma in terms of C, G and M, pass {}{}{}",
                model(ModelKind::Cgmy),
                self.spelling.separator,
                self.spelling.with("Y", 0)
            )),
            ModelKind::Nig if has_all(&[Input::Sigma, Input::Theta, Input::Nu]) => {
                Some(format!("for NIG in terms of sigma, theta and nu, pass {}", self.lets(&NIG_FROM_CLOCK)))
            }
            _ => {
                // Those of a smaller model are more likely a part of this one's, with the rest forgotten.
                let is_other = |other: &&ModelKind| other.parameters().iter().any(|&input| !self.model.reads(input));
                let other = complete.filter(is_other).max_by_key(|other| other.parameters().len())?;
                Some(format!("the parameters are those of {}", model(*other)))
            }
        }
    }

    /// The definition of the maturity from dates, or from a time in another unit.
    fn maturity_from_days(&self) -> Option<String> {
        let maturity = Some(Field::Number(Input::Maturity));
        let own = self.columns.iter().filter(|column| column.field == maturity);
        if self.has(Input::Maturity) && own.clone().all(|column| Date::guess(column.cell).is_none()) {
            return None;
        }
        let is_end = |name: &str| END_WORDS.iter().any(|word| fold(name).contains(word));
        let mut dates: Vec<_> = (self.unread().chain(own))
            .filter_map(|column| {
                Some((column.field == maturity || is_end(column.name), Date::guess(column.cell)?, column.name))
            })
            .collect();
        dates.sort();
        let count = self.unread_called(&DAY_COUNTS).map(|name| format!("{name}/365")).or_else(|| {
            self.unread().find_map(|column| Some(format!("{}/{}", written(column.name), per_year(column.name)?)))
        });
        let is_date_name = |name: &str| is_end(name) || fold(name).contains("date");
        let mut serials: Vec<_> =
            (self.unread().filter(|column| is_date_name(column.name) && may_be_serial(column.cell)))
                .map(|column| (column.cell, written(column.name)))
                .collect();
        serials.sort();
        let years = match (&dates[..], count, &serials[..]) {
            ([(.., start), .., (.., end)], ..) => format!("days({}, {})/365", written(start), written(end)),
            (_, Some(count), _) => count,
            ([(true, _, end)], ..) => format!("days(\"YYYY-MM-DD\", {})/365", written(end)),
            (.., [(_, start), .., (_, end)]) => format!("({end}-{start})/365"),
            _ => return None,
        };
        Some(format!("maturity={years}"))
    }

    /// A forward read as the spot would leave the price undiscounted, so this never offers that.
    fn spot_from_forward(&self) -> Option<String> {
        let forward = self.unread_called(&FORWARDS)?;
        let mut definitions = Vec::from_iter(self.maturity_from_days());
        let maturity = if definitions.is_empty() { self.name_of(Input::Maturity) } else { "maturity".into() };
        let rate = self.name_of(Input::Rate);
        let discount = self.unread_called(&DISCOUNT_FACTORS);
        let factor = discount.clone().unwrap_or_else(|| format!("exp(-{rate}*{maturity})"));
        let payout = self.has(Input::Dividend).then(|| format!("*exp({}*{maturity})", self.name_of(Input::Dividend)));
        definitions.push(format!("spot={forward}*{factor}{}", payout.unwrap_or_default()));
        definitions.extend(discount.as_ref().map(|discount| format!("rate=-ln({discount})/{maturity}")));
        let lacks_rate = discount.is_none() && !self.has(Input::Rate);
        let rate = lacks_rate.then(|| format!("{} and ", self.spelling.of("rate")));
        Some(format!("to price from the forward, pass {}{}", rate.unwrap_or_default(), self.lets(&definitions)))
    }
}
