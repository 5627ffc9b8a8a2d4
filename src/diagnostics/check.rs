//! What the judgements of many candidates come to, in bounded memory.

use serde::Serialize;

use crate::judge::{Judgement, Verdict};

/// The most rows of one kind to keep.
const KEPT: usize = 5;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub passed: u64,
    pub failed: u64,
    pub errors: u64,
    /// The failures with the largest relative errors or, if none failed, such passes. The worst is first.
    pub worst: Vec<Finding>,
    /// The first rows with the verdict `error`.
    pub unjudged: Vec<Finding>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Finding {
    /// Where the row is, and its candidate.
    pub label: String,
    #[serde(flatten)]
    pub judgement: Judgement,
}

impl Summary {
    pub fn rows(&self) -> u64 {
        self.passed + self.failed + self.errors
    }

    pub fn add(&mut self, judgement: &Judgement, label: impl FnOnce() -> String) {
        let finding = || Finding { label: label(), judgement: judgement.clone() };
        match judgement.verdict {
            Verdict::Error => {
                self.errors += 1;
                if self.unjudged.len() < KEPT {
                    self.unjudged.push(finding());
                }
                return;
            }
            Verdict::Pass => self.passed += 1,
            Verdict::Fail => {
                self.failed += 1;
                self.worst.retain(|kept| kept.judgement.verdict == Verdict::Fail);
            }
        }
        let place = self.worst.partition_point(|kept| badness(&kept.judgement) >= badness(judgement));
        if place < KEPT && (judgement.verdict == Verdict::Fail || self.failed == 0) {
            self.worst.insert(place, finding());
            self.worst.truncate(KEPT);
        }
    }
}

/// With no relative error to go by, a failure is the worst of its kind and a pass the best.
fn badness(judgement: &Judgement) -> f64 {
    judgement.errors.log10_rel_error.unwrap_or(if judgement.verdict == Verdict::Fail {
        f64::INFINITY
    } else {
        f64::NEG_INFINITY
    })
}
