//! The f64 backend against true values, with a row for each region, method and summation.

use clap::Args;

use super::engine_options::choice;
use super::task::{Task, figure_cell};
use crate::diagnostics::{F64Report, LabelledCase, RegionSummary, Validation, sample};
use crate::error::Result;
use crate::table::{CaseOptions, Cells, Column, Field, Kind, ReadOptions, Row, Table};
use crate::{Backend, Engine, Error, Interrupt, Method, ModelKind, Summation};

const DEFAULT_SAMPLES: u64 = 1000;

const COLUMNS: [(&str, Kind); 11] = [
    ("region", Kind::Text),
    ("method", Kind::Text),
    ("summation", Kind::Text),
    ("cases", Kind::Count),
    ("in_range", Kind::Count),
    ("delivered", Kind::Count),
    ("median_error", Kind::Double),
    ("worst_error", Kind::Double),
    ("median_bound", Kind::Double),
    ("worst_share_of_bound", Kind::Double),
    ("broken_bounds", Kind::Count),
];

/// It has a name, since clap would read a list of lists as groups of values.
type Models = Vec<ModelKind>;

#[derive(Args)]
pub(crate) struct ValidateOptions {
    /// The number of cases to draw, from all regimes in turn [default: 1000]
    #[arg(long, value_name = "N")]
    pub samples: Option<u64>,
    /// Which sample to draw [default: 1]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    /// Draw typical cases of these models, with commas between, or of all, in place of the regimes
    #[arg(long, value_name = "MODELS", value_delimiter = ',', value_parser = Self::models_named)]
    pub draw: Vec<Models>,
    /// One method, or several with commas between [default: auto]
    #[arg(long, value_name = "NAME", ignore_case = true, value_delimiter = ',')]
    #[arg(value_parser = choice(Method::ALL, Method::name))]
    pub method: Vec<Method>,
    /// One summation, or several with commas between [default: all]
    #[arg(long, value_name = "NAME", ignore_case = true, value_delimiter = ',')]
    #[arg(value_parser = choice(Summation::ALL, Summation::name))]
    pub summation: Vec<Summation>,
    /// The relative error for f64 to aim for [default: all that a double allows]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
    /// The backend under test, which is always f64
    #[arg(long, value_name = "NAME", hide = true)]
    pub backend: Option<Backend>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<u16>,
}

impl ValidateOptions {
    /// The models that one word of `draw` stands for.
    pub fn models_named(name: &str) -> Result<Models> {
        match name.to_lowercase().as_str() {
            "all" => Ok(ModelKind::ALL.to_vec()),
            name => Ok(vec![name.parse()?]),
        }
    }

    /// The user's table if there is one, or else the sample as a table.
    pub fn table(&self, given: Option<Result<Table>>, cases: &CaseOptions) -> Result<Table> {
        let refuse = |option, rule| Err(Error::in_option(option, format!("{} {rule}", cases.spelling.of(option))));
        if let Some(table) = given {
            let of_sample =
                self.samples.map(|_| "samples").or(self.seed.map(|_| "seed")).or(self.draw.first().map(|_| "draw"));
            return of_sample.map_or(table, |option| refuse(option, "is for a sample, and does not go with a FILE"));
        }
        let of_file = cases.given.first().map(|(field, _)| field.name()).or(cases.lets.first().map(|_| "let"));
        if let Some(option) = of_file.or(cases.round_to_double.then_some("inputs")).or(cases.shard.map(|_| "shard")) {
            return refuse(option, "goes with a FILE; a sample draws all its inputs from its seed");
        } else if self.samples == Some(0) {
            return refuse("samples", "must be at least 1");
        }
        let count = self.samples.unwrap_or(DEFAULT_SAMPLES).try_into().unwrap_or(usize::MAX);
        let rows = sample(self.seed.unwrap_or(1), &self.draw.concat()).take(count).map(|drawn| {
            let texts = Field::all().map(|field| field.text_in(&drawn.case).unwrap_or_default());
            texts.chain([drawn.region.clone()]).collect()
        });
        Table::from_rows(Field::all().map(Field::name).chain(["region"]).collect(), rows, "", &ReadOptions::default())
    }
}

pub(crate) struct Validate {
    validation: Validation,
    /// The table's column of regions, if it has one.
    region: Option<usize>,
    /// The messages of the rows that are no case.
    pub unread: Vec<String>,
    /// It is empty until all the rows have been processed.
    pub report: F64Report,
}

impl Validate {
    pub fn new(options: &ValidateOptions, table: &Table, interrupt: &Interrupt) -> Result<Self> {
        if options.backend.is_some_and(|backend| backend != Backend::F64) {
            return Err(Error::in_option("backend", "the backend that is validated is always f64"));
        }
        let methods = if options.method.is_empty() { &[Method::Auto][..] } else { &options.method };
        let summations = if options.summation.is_empty() { Summation::ALL } else { &options.summation };
        let engine = Engine { tolerance: options.tolerance, ..Engine::default().interrupt(interrupt) };
        let is_region = |column: &Column| ["group", "region"].contains(&column.name.to_lowercase().as_str());
        let region = table.columns(&[]).iter().position(is_region);
        let validation = Validation::new(&engine, methods, summations)?;
        Ok(Self { validation, region, unread: Vec::new(), report: F64Report::default() })
    }

    /// What went wrong, as pairs of a heading and a message. There are at most 20 under each heading.
    pub fn faults(&self) -> Vec<(&'static str, String)> {
        const LISTED: usize = 20;
        let mut faults = Vec::new();
        if Backend::default() != Backend::Mpfr {
            faults.push((
                "warning",
                "this build has no mpfr backend, so the true values are estimated and not proved".into(),
            ));
        }
        let F64Report { unjudged, broken_bounds, .. } = &self.report;
        faults.extend(self.unread.iter().take(LISTED).map(|message| ("error", message.clone())));
        faults.extend(unjudged.iter().take(LISTED).map(|(label, error)| ("warning", format!("{label}: {error}"))));
        faults.extend(broken_bounds.iter().take(LISTED).map(|broken| ("broken bound", broken.to_string())));
        faults
    }
}

fn cells(summary: &RegionSummary) -> Cells {
    [
        summary.region.clone(),
        summary.method.to_string(),
        summary.summation.to_string(),
        summary.cases.to_string(),
        summary.in_range.to_string(),
        summary.delivered.to_string(),
        figure_cell(summary.median_error, 1),
        figure_cell(summary.worst_error, 1),
        figure_cell(summary.median_bound, 1),
        summary.worst_share_of_bound.map(|share| format!("{share:.3}")).unwrap_or_default(),
        summary.broken_bounds.to_string(),
        summary.worst_case.clone().unwrap_or_default(),
    ]
    .into_iter()
    .collect()
}

impl Task for Validate {
    fn columns(&self, _: &Table) -> Vec<Column> {
        let mut columns = Column::all(&COLUMNS);
        columns.push(Column { is_shown: false, ..Column::new("worst_case", Kind::Text) });
        columns
    }

    fn batch_size(&self) -> usize {
        Validation::BATCH
    }

    fn process(&mut self, rows: Vec<Row>) -> Result<Vec<Cells>> {
        let mut cases = Vec::new();
        for row in &rows {
            match &row.case {
                Ok(case) => {
                    let own = LabelledCase::from(case.clone());
                    let given = self.region.map(|column| row.cells.get(column)).filter(|name| !name.is_empty());
                    let region = given.map_or(own.region, str::to_owned);
                    cases.push(LabelledCase { region, label: row.locate(own.label), case: own.case });
                }
                Err(error) => self.unread.push(row.locate(error)),
            }
        }
        self.validation.add(&cases).map(|()| Vec::new())
    }

    fn last_results(&mut self) -> Vec<Cells> {
        self.report = self.validation.report();
        self.report.summaries.iter().map(cells).collect()
    }
}
