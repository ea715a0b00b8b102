//! Feeds the readers arbitrary bytes. The readers belong to a program, so their sources are included by path.
#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../crates/runner/src/input/mod.rs"]
mod input;
#[path = "../../crates/runner/src/table.rs"]
mod table;

use std::path::Path;

use input::{Draft, matrix, read_instance, solution, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = text::decode(bytes.to_vec()) else { return };
    let ids = ["depot", "north", "quay", "hill"].map(String::from).to_vec();
    // One reader for each input keeps runs short.
    match bytes.len() % 4 {
        kind @ (0 | 1) => {
            if let Ok(draft) = read_instance(&text, Path::new(["a.vrp", "a.csv"][kind]), false) {
                let lists = [draft.demands, draft.weights, draft.service];
                assert!(lists.iter().flatten().all(|list| list.len() == draft.ids.len()));
            }
        }
        2 => {
            if let Ok(times) = matrix::read(&text, &Draft { ids, depot_row: 1, ..Draft::plane(Vec::new()) }) {
                assert!(times.len() == 16 && times.iter().all(|&time| time >= 0.0));
            }
        }
        _ => drop(solution::read(&text, &solution::Names::new(&ids, bytes.len() % 8 == 3))),
    }
});
