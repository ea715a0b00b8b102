//! The program as its users run it. One test binary, so that it links once.

mod architecture;
mod benchmark_page;
mod benchmarks;
mod cases;
mod check;
mod compare;
mod data;
mod day;
mod designs;
#[cfg(unix)]
mod external;
mod forgeries;
mod growth;
mod papers;
mod parts;
mod planner;
mod prove;
mod regress;
mod release_1;
mod release_2;
mod release_3;
mod resume;
mod revisions;
mod run;
mod solve;
#[cfg(unix)]
mod solver_files;
mod statements;
mod study;
mod support;
mod sweeps;
mod tables;
mod verify;
mod wider;
