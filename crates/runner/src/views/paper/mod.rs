//! Replicates a paper that a folder of data describes. `docs/papers.md` has the format.

// Each module imports only from those listed after it.
pub mod article;
pub mod output;
pub mod readings;
pub mod starts;

mod page;

mod certified;
mod claims;
mod comparison;
mod figures;

mod replication;

mod filled;
mod sample;

mod source;

mod description;
mod folder;
mod printed;

pub use replication::Replication;
pub use source::Paper;
