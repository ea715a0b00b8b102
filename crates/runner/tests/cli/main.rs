//! The program as its users run it. One test binary, so that it links once.

mod benchmarks;
mod check;
mod data;
mod run;
mod solve;
mod support;
mod tables;
