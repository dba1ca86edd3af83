//! Where cases, the runner and assessment meet: what staff have set, what is run, what is stored of it, and each
//! student's mark.

pub mod applied;
pub mod class;
pub mod comparison;
pub mod file;
pub mod handout;
mod intact;
mod kept;
pub(crate) mod kept_generated;
pub mod lessons;
pub mod marker;
pub mod repairs;
pub mod results;
pub mod search;
pub mod second_solution;
pub mod template;
pub mod workload;
