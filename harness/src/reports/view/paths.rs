//! Where each student's files are in the results folder, so that one report can point to another.

pub const FEEDBACK: &str = "feedback.html";
pub const STAFF_PAGE: &str = "staff.html";

pub fn student_path(slug: &str, file: &str) -> String {
    format!("students/{slug}/{file}")
}
