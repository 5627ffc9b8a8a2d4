//! The inputs of a case, and the spellings under which people write them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use super::{Spelling, quoted};
use crate::{Case, Error, Exact, Input, ModelKind, Payoff, Quantity};

/// An input of a case, which may be a column or be given apart from the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Model,
    Quantity,
    /// The parameter in which the quantity is differentiated.
    Wrt,
    Payoff,
    Number(Input),
}

/// The value of a [`Field`].
#[derive(Clone, Debug)]
pub(crate) enum Setting {
    Model(ModelKind),
    Quantity(Quantity),
    Wrt(Input),
    Payoff(Payoff),
    Number(Exact),
}

/// Other names for the columns, as [`fold`] gives them.
const COLUMN_ALIASES: &[(&str, &[&str])] = &[
    ("model", &["modelname"]),
    ("payoff", &["optiontype", "callput", "putcall", "call/put", "put/call", "c/p", "cp", "cpflag", "type"]),
    ("spot", &["s", "s0", "spotprice", "underlyingprice"]),
    ("strike", &["k", "strikeprice"]),
    ("maturity", &["t", "tau", "ttm", "timetomaturity", "timetoexpiry"]),
    ("rate", &["r", "rf", "interestrate", "riskfreerate", "riskfree"]),
    ("dividend", &["q", "div", "dividends", "dividendyield", "divyield", "dividendrate"]),
    ("probability", &["prob"]),
];

/// Other names for models, quantities and payoffs, as [`fold`] gives them.
const KEYWORD_ALIASES: &[(&str, &[&str])] = &[
    ("ts", &["temperedstable"]),
    ("bg", &["bilateralgamma"]),
    ("vg", &["variancegamma"]),
    ("bs", &["blackscholes", "bsm"]),
    ("nig", &["normalinversegaussian"]),
    ("nts", &["normaltemperedstable"]),
    ("implied-vol", &["iv", "impliedvolatility"]),
    ("expected-shortfall", &["es", "cvar"]),
    ("call", &["c", "calls", "europeancall"]),
    ("put", &["p", "puts", "europeanput"]),
    ("cash-call", &["cashornothingcall"]),
    ("cash-put", &["cashornothingput"]),
    ("asset-call", &["assetornothingcall"]),
    ("asset-put", &["assetornothingput"]),
];

impl Field {
    pub const COUNT: usize = Input::ALL.len() + 4;

    /// Every field, in the order of the output's columns.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let numbers = |parameters: bool| {
            Input::ALL.iter().filter(move |input| input.is_parameter() == parameters).map(|&input| Self::Number(input))
        };
        [Self::Model]
            .into_iter()
            .chain(numbers(true))
            .chain([Self::Quantity, Self::Wrt, Self::Payoff])
            .chain(numbers(false))
    }

    /// A distinct number below [`Self::COUNT`].
    pub fn index(self) -> usize {
        match self {
            Self::Model => 0,
            Self::Quantity => 1,
            Self::Payoff => 2,
            Self::Wrt => 3,
            Self::Number(input) => 4 + input as usize,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Quantity => "quantity",
            Self::Wrt => "wrt",
            Self::Payoff => "payoff",
            Self::Number(input) => input.name(),
        }
    }

    /// The error of a value that was given for this field.
    pub fn fault(self, spelling: Spelling, reason: impl fmt::Display) -> Error {
        Error::invalid(self.name(), format!("{}: {reason}", spelling.of(self.name())))
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }

    pub fn is_parameter(self) -> bool {
        matches!(self, Self::Number(input) if input.is_parameter())
    }

    /// Whether it is a parameter that some model cannot do without.
    pub fn is_required_parameter(self) -> bool {
        matches!(self, Self::Number(input) if ModelKind::ALL.iter().any(|model| model.parameters().contains(&input)))
    }

    /// Whether it is one of the inputs that came after the first release, and so a name that files may use for
    /// something else. Until a row reads such a column, nothing is said of it or changed in it.
    pub fn is_late(self) -> bool {
        self == Self::Wrt || matches!(self, Self::Number(input) if input >= Input::Diffusion)
    }

    /// Whether a column of this name is read only in the rows of some late model or quantity, as `Delta` is under `nig`.
    pub fn may_be_coincidence(self) -> bool {
        self.is_late() && (self.is_required_parameter() || self == Self::Number(Input::Order))
    }

    /// Whether a case of this model and quantity reads the field.
    pub fn applies_to(self, model: ModelKind, quantity: Quantity) -> bool {
        match self {
            // A derivative that a row cannot take is an error, and is never passed over.
            Self::Model | Self::Quantity | Self::Wrt => true,
            Self::Payoff => quantity.has_payoff(),
            Self::Number(input) => Case::reads(model, quantity, input),
        }
    }

    /// Says that the field does not apply to this model and quantity, and which fields do.
    pub fn foreign(self, model: ModelKind, quantity: Quantity, spelling: Spelling) -> Error {
        let (owner, inputs) =
            if self.is_parameter() { (model.name(), model.parameters()) } else { (quantity.name(), quantity.inputs()) };
        let names: Vec<String> = inputs.iter().map(|input| spelling.of(input.name())).collect();
        let mut message =
            format!("{} is not an input of {owner}, which takes {}", spelling.of(self.name()), names.join(" "));
        if self == Self::Number(Input::Sigma) && model.reads(Input::Diffusion) {
            message += &format!("; for the volatility of an added Brownian motion, pass {}", spelling.of("diffusion"));
        }
        Error::invalid(self.name(), message)
    }

    /// The error for cases that have no model.
    pub fn no_model(spelling: Spelling) -> Error {
        Error::invalid(
            "model",
            format!("{} is missing; use one of {}", spelling.of("model"), Self::Model.keywords().join(", ")),
        )
    }

    /// The field's value in a case, if the case reads it.
    pub fn text_in(self, case: &Case) -> Option<String> {
        match self {
            Self::Model => Some(case.model_kind().to_string()),
            Self::Quantity => Some(case.quantity().to_string()),
            Self::Wrt => case.wrt().map(|parameter| parameter.to_string()),
            Self::Payoff => case.quantity().has_payoff().then(|| case.payoff().to_string()),
            Self::Number(input) => case.input(input).map(Exact::to_string),
        }
    }

    /// The field that `name` spells, in any case and spacing.
    pub fn named(name: &str) -> Option<Self> {
        // The search for a header asks this of every cell of many lines.
        static FIELDS: LazyLock<Names<Field>> = LazyLock::new(|| Names::new(Field::all(), Field::name, COLUMN_ALIASES));
        FIELDS.find(name)
    }

    /// The words that the field takes, or none if it takes a number.
    pub fn keywords(self) -> Vec<&'static str> {
        match self {
            Self::Model => ModelKind::ALL.iter().map(|model| model.name()).collect(),
            Self::Quantity => Quantity::ALL.iter().map(|quantity| quantity.name()).collect(),
            Self::Wrt => parameters().map(Input::name).collect(),
            Self::Payoff => Payoff::ALL.iter().map(|payoff| payoff.name()).collect(),
            Self::Number(_) => Vec::new(),
        }
    }

    /// Reads a keyword in any case and spacing, or a number in the syntax of [`Exact`].
    pub fn parse(self, text: &str) -> Result<Setting, String> {
        let keyword = match self {
            Self::Number(_) => {
                return text.parse().map(Setting::Number).map_err(|error| error.to_string());
            }
            Self::Model => MODELS.find(text).map(Setting::Model),
            Self::Quantity => QUANTITIES.find(text).map(Setting::Quantity),
            Self::Wrt => PARAMETERS.find(text).map(Setting::Wrt),
            Self::Payoff => PAYOFFS.find(text).map(Setting::Payoff),
        };
        keyword.ok_or_else(|| {
            let noun = if self == Self::Wrt { "parameter" } else { self.name() };
            let is_vega = self == Self::Quantity && fold(text) == "vega";
            let hint = if is_vega { ". A derivative in a parameter is the price with wrt" } else { "" };
            format!("{} is not a {noun}; use one of {}{hint}", quoted(text), self.keywords().join(", "))
        })
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Model(model) => model.fmt(formatter),
            Self::Quantity(quantity) => quantity.fmt(formatter),
            Self::Wrt(parameter) => parameter.fmt(formatter),
            Self::Payoff(payoff) => payoff.fmt(formatter),
            Self::Number(number) => number.fmt(formatter),
        }
    }
}

fn parameters() -> impl Iterator<Item = Input> + Clone {
    Input::ALL.iter().copied().filter(|input| input.is_parameter())
}

static MODELS: LazyLock<Names<ModelKind>> =
    LazyLock::new(|| Names::new(ModelKind::ALL.iter().copied(), ModelKind::name, KEYWORD_ALIASES));
static QUANTITIES: LazyLock<Names<Quantity>> =
    LazyLock::new(|| Names::new(Quantity::ALL.iter().copied(), Quantity::name, KEYWORD_ALIASES));
static PAYOFFS: LazyLock<Names<Payoff>> =
    LazyLock::new(|| Names::new(Payoff::ALL.iter().copied(), Payoff::name, KEYWORD_ALIASES));
static PARAMETERS: LazyLock<Names<Input>> = LazyLock::new(|| Names::new(parameters(), Input::name, &[]));

/// Some things by their own names, by those names folded, and by their aliases.
struct Names<T>(HashMap<String, T>);

impl<T: Copy> Names<T> {
    fn new(things: impl Iterator<Item = T>, name: fn(T) -> &'static str, aliases: &[(&str, &[&str])]) -> Self {
        let mut names = HashMap::new();
        for thing in things {
            let own_aliases = aliases.iter().filter(|(known, _)| *known == name(thing)).flat_map(|(_, others)| *others);
            names.extend(own_aliases.chain([&name(thing)]).map(|&spelling| (spelling.to_owned(), thing)));
            names.entry(fold(name(thing))).or_insert(thing);
        }
        Self(names)
    }

    fn find(&self, text: &str) -> Option<T> {
        const LONGEST_SPELLING: usize = 100;
        // A lone dash would fold to the m of `lambda-`.
        let is_name = || text.len() <= LONGEST_SPELLING && text.contains(char::is_alphabetic);
        self.0.get(text).or_else(|| self.0.get(&is_name().then(|| fold(text))?)).copied()
    }
}

fn abbreviate_signs(name: &str) -> Cow<'_, str> {
    if name.as_bytes().windows(2).any(|pair| pair == b"us") {
        name.replace("plus", "p").replace("minus", "m").into()
    } else {
        name.into()
    }
}

/// The ASCII form of a full-width character or a typographic minus.
pub(super) fn narrow(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        _ => character,
    }
}

/// One spelling for all of `alpha_p`, `Alpha Plus`, `alpha.p` and `α₊`.
pub(super) fn fold(name: &str) -> String {
    let mut folded = String::new();
    let mut characters = name.trim().chars().map(narrow).flat_map(char::to_lowercase).peekable();
    while let Some(character) = characters.next() {
        match character {
            'α' => folded.push_str("alpha"),
            'β' => folded.push_str("beta"),
            'δ' => folded.push_str("delta"),
            'η' => folded.push_str("eta"),
            'θ' | 'ϑ' => folded.push_str("theta"),
            'λ' => folded.push_str("lambda"),
            'ν' => folded.push_str("nu"),
            'σ' => folded.push_str("sigma"),
            'τ' => folded.push_str("tau"),
            '₀' => folded.push('0'),
            '+' | '₊' | '⁺' => folded.push('p'),
            '₋' | '⁻' => folded.push('m'),
            '-' if characters.peek().is_none() => folded.push('m'),
            '-' | '_' | '.' | '#' | '^' | '\0' | '\u{200b}' | '\u{feff}' => {}
            _ if character.is_whitespace() => {}
            _ => folded.push(character),
        }
    }
    abbreviate_signs(&folded).into_owned()
}
