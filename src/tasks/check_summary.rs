//! The totals of a run of `check`, and the few rows that its report shows. The memory does not grow with the rows.

use crate::judge::{Judgement, Verdict};

/// The most rows of one kind to keep.
const KEPT: usize = 5;

#[derive(Clone, Debug, Default)]
pub(crate) struct CheckSummary {
    pub passed: u64,
    pub failed: u64,
    pub errors: u64,
    /// The failures with the largest relative errors or, if none failed, such passes. The worst is first.
    pub worst: Vec<ReportedRow>,
    /// The first rows with the verdict `error`.
    pub unjudged: Vec<ReportedRow>,
}

/// A row that the report shows.
#[derive(Clone, Debug)]
pub(crate) struct ReportedRow {
    /// Where the row is, and its candidate.
    pub label: String,
    pub judgement: Judgement,
}

impl CheckSummary {
    pub fn rows(&self) -> u64 {
        self.passed + self.failed + self.errors
    }

    pub fn add(&mut self, judgement: &Judgement, label: impl FnOnce() -> String) {
        let row = || ReportedRow { label: label(), judgement: judgement.clone() };
        match judgement.verdict {
            Verdict::Error => {
                self.errors += 1;
                if self.unjudged.len() < KEPT {
                    self.unjudged.push(row());
                }
                return;
            }
            Verdict::Pass => self.passed += 1,
            Verdict::Fail => {
                self.failed += 1;
                self.worst.retain(|kept| kept.judgement.verdict == Verdict::Fail);
            }
        }
        let place = self.worst.partition_point(|kept| severity(&kept.judgement) >= severity(judgement));
        if place < KEPT && (judgement.verdict == Verdict::Fail || self.failed == 0) {
            self.worst.insert(place, row());
            self.worst.truncate(KEPT);
        }
    }
}

/// The key by which rows are ranked, which is log₁₀ of the relative error. If there is none, a failure ranks as the
/// worst and a pass as the best.
fn severity(judgement: &Judgement) -> f64 {
    judgement.errors.log10_rel_error.unwrap_or(if judgement.verdict == Verdict::Fail {
        f64::INFINITY
    } else {
        f64::NEG_INFINITY
    })
}
