//! The conclusion of an explanation, in plain words.

use super::Explanation;
use super::cancellation::{Cancellation, SATURATED, correct_digits};
use crate::Summation;

/// A condition number that is worth a warning: it costs three digits.
const ILL_CONDITIONED: f64 = 1e3;

/// A measurement, to the few digits that a reader wants.
pub(super) fn figure(number: f64) -> String {
    match number {
        SATURATED.. => "1e300 or more".into(),
        0.0 | 0.01..1e4 => format!("{number:.2}"),
        _ => format!("{number:.2e}"),
    }
}

pub(super) fn conclusion(explanation: &Explanation) -> String {
    let refusal = explanation.value.as_ref().err();
    let sentences = [
        refusal.map(|message| format!("There is no value with these settings: {message}.")),
        Some(loss(&explanation.cancellation)),
        summation(&explanation.cancellation, explanation.forward_case.is_some()),
        condition(explanation),
        advice(explanation),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn loss(series: &Cancellation) -> String {
    let (Some(lost), Some(within)) = (series.digits_lost, series.digits_lost_within_cells) else {
        return format!("No series was summed: {}.", series.series_message.as_deref().unwrap_or("it costs too much"));
    };
    let verb =
        if series.digits_lost_is_predicted { "is too costly to sum here, and is predicted to lose" } else { "loses" };
    let rest = if within >= 0.5 { format!(", and {} more within its cells", figure(within)) } else { String::new() };
    format!("The series {verb} {} digits to cancellation{rest}.", figure(lost))
}

fn summation(series: &Cancellation, is_inverse: bool) -> Option<String> {
    let digits = |summation| series.f64_series[&summation].correct_digits;
    let naive = digits(Summation::Naive)?;
    let compensated = digits(Summation::Neumaier)?;
    let best = Summation::ALL.iter().filter_map(|&summation| digits(summation)).fold(0.0, f64::max);
    let exact = series.f64_term_error.filter(|_| !is_inverse).map(correct_digits);
    Some(match exact {
        _ if best < 1.0 && exact.is_none_or(|exact| exact < 1.0) => {
            "In f64 no summation saves it: the error already in its terms leaves no correct digit.".into()
        }
        None => format!("In f64 it would keep about {best:.0} digits."),
        Some(_) if compensated >= naive + 0.5 => {
            format!(
                "In f64 compensation helps: Neumaier's summation keeps {compensated:.1} digits, and naive summation {naive:.1}."
            )
        }
        Some(exact) => format!(
            "In f64 it keeps {compensated:.1} digits, and compensation gains little: naive summation keeps \
             {naive:.1}, and the error within the terms would leave even an exact sum {exact:.1}."
        ),
    })
}

fn condition(explanation: &Explanation) -> Option<String> {
    let known = explanation.condition.iter().filter_map(|(input, number)| Some((input, (*number)?)));
    let (input, worst) = known.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let unknown: Vec<&str> =
        explanation.condition.iter().filter(|(_, number)| number.is_none()).map(|(input, _)| input.name()).collect();
    Some(if worst >= ILL_CONDITIONED {
        format!(
            "The value itself is ill-conditioned: its condition number in {input} is {}, so rounding that input \
             to a double can leave as few as {:.1} digits, by any method.",
            figure(worst),
            correct_digits(worst * f64::EPSILON / 2.0)
        )
    } else if unknown.is_empty() {
        format!("The value itself is well conditioned: no condition number is above {}.", figure(worst))
    } else {
        format!("No derivative was found in {}, so the value may be sensitive to rounding there.", unknown.join(", "))
    })
}

fn advice(explanation: &Explanation) -> Option<String> {
    let f64_auto = &explanation.f64_auto;
    match (&f64_auto.message, f64_auto.double.correct_digits) {
        (Some(message), _) => Some(format!("The f64 backend refuses it: {message}.")),
        (None, digits) => Some(format!("Left to choose its method, the f64 backend gets {:.1} digits.", digits?)),
    }
}
