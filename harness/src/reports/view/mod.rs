//! What several formats show, worked out once, so that they agree and none has to use another.

pub mod attention;
pub mod candidates;
pub mod causes;
pub mod csv;
pub mod failure;
pub mod headline;
pub mod paths;
pub mod places;
pub mod summary;
pub mod text;
pub mod unread;
