//! The `pl1` command, used as its users would.

#[path = "../support/mod.rs"]
mod support;

mod archives;
mod attention;
mod behaviour;
mod building;
mod cases;
mod check;
mod containment;
mod course;
mod damage;
mod editor;
mod editor_limits;
mod editor_protocol;
mod finding;
mod generated;
mod grammar;
mod import;
mod intake;
mod link_files;
mod marks;
mod open_points;
mod pack_files;
mod packs;
mod places;
mod portability;
mod refreshing;
mod repairs;
mod reports;
mod resuming;
mod run;
mod samples;
mod sandboxes;
mod selfcheck;
mod shared_builds;
mod similarity;
mod student_commands;
mod upgrading;
mod warm;
mod worksheet;
