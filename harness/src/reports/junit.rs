//! One student's results as JUnit XML.

use anyhow::Result;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::view::failure::plain_failure;
use super::view::places::{at_first, plain_build_failure};
use crate::base::text::one_line;
use crate::course::marker::{Marked, Marker};

pub fn report(marker: &Marker, marked: &Marked) -> Result<String> {
    let (locale, build) = (marker.locale, &marked.record.build);
    let mut suite = TestSuite::new(one_line(&marked.record.name));
    let mut add = |name: &str, class: &str, status: TestCaseStatus| {
        let mut test = TestCase::new(one_line(name), status);
        test.set_classname(one_line(class));
        suite.add_test_case(test);
    };
    if let Some(problem) = &build.problem {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        let message = one_line(problem.get(locale));
        status.set_description(format!("{message}\n{}", plain_build_failure(build, locale))).set_message(message);
        add("build", "submission", status);
    }
    for (index, (case, result)) in marker.cases.iter().zip(&marked.results).enumerate() {
        let mut status = match (case.scored(), result.passed()) {
            (false, _) => TestCaseStatus::skipped(),
            (true, true) => TestCaseStatus::success(),
            (true, false) => TestCaseStatus::non_success(NonSuccessKind::Failure),
        };
        if !result.passed() {
            status.set_message(result.observed.describe(locale)).set_description(plain_failure(marker, marked, index)?);
        }
        add(&case.id, &case.group, status);
    }
    for check in &marked.score.checks {
        let mut status = if check.is_passed {
            TestCaseStatus::success()
        } else {
            TestCaseStatus::non_success(NonSuccessKind::Failure)
        };
        let causes = marked.causes.iter().filter(|cause| cause.check == Some(check.check));
        let lines: Vec<String> =
            causes.map(|cause| one_line(&cause.describe(locale)) + &at_first(&cause.places)).collect();
        status.set_description(lines.join("\n"));
        add(check.check.name(), "comparison", status);
    }
    let mut report = Report::new("pl1");
    report.add_test_suite(suite);
    Ok(report.to_string()?)
}
