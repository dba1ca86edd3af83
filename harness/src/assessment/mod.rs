//! From what a compiler printed to its mark: reading the output, comparing it with the case, the arithmetic, and the
//! likely causes of lost marks. Nothing here touches a process or a file, so stored results can be marked again.

mod behaviour;
pub mod causes;
pub mod compare;
pub mod confirm;
pub mod marks;
pub mod observation;
