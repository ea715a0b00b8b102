//! Who may serve a stop, and at what price. Skills, promised vehicles and the cost of a change are all said here.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

const NONE: u32 = u32::MAX;

/// Vehicles are known by their row of the fleet. The lists for vertices are empty if they would say nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Access {
    /// Whether each row is allowed. Many customers share one set.
    sets: Vec<Vec<bool>>,
    set_of: Vec<u32>,
    /// The row that served each vertex in an earlier plan.
    earlier: Vec<u32>,
    pub change_cost: f64,
}

impl Access {
    /// For each customer's vertex, the allowed ones of so many `rows`. The error is a row that the fleet lacks.
    pub fn new(allowed: &[Option<Arc<[usize]>>], rows: usize) -> Result<Self, usize> {
        let (mut access, mut known) = (Self::default(), HashMap::new());
        for list in allowed {
            let Some(list) = list else {
                access.set_of.push(NONE);
                continue;
            };
            if let Entry::Vacant(entry) = known.entry(list.as_ptr()) {
                let mut set = vec![false; rows];
                list.iter().try_for_each(|&row| set.get_mut(row).map(|cell| *cell = true).ok_or(row))?;
                entry.insert(access.add(set));
            }
            access.set_of.push(known[&list.as_ptr()]);
        }
        Ok(if access.sets.is_empty() { Self::default() } else { access })
    }

    fn add(&mut self, set: Vec<bool>) -> u32 {
        if set.iter().all(|&is_allowed| is_allowed) {
            return NONE;
        }
        self.sets.push(set);
        self.sets.len() as u32 - 1
    }

    /// Whether some customer is barred from some vehicle.
    pub fn restricts(&self) -> bool {
        !self.sets.is_empty()
    }

    pub fn is_free(&self) -> bool {
        !self.restricts() && self.earlier.is_empty()
    }

    #[inline(always)]
    fn set(&self, customer: usize) -> Option<&Vec<bool>> {
        self.sets.get(*self.set_of.get(customer)? as usize)
    }

    /// What it costs that a vehicle of `row` serves `customer`. Infinite if it may not.
    #[inline(always)]
    pub fn fee(&self, customer: usize, row: usize) -> f64 {
        match self.set(customer) {
            Some(set) if !set[row] => f64::INFINITY,
            _ if self.is_moved(customer, row) => self.change_cost,
            _ => 0.0,
        }
    }

    #[inline(always)]
    pub fn is_moved(&self, customer: usize, row: usize) -> bool {
        self.earlier.get(customer).is_some_and(|&earlier| earlier != NONE && earlier as usize != row)
    }

    /// For each customer's set of allowed rows, whether each of so many `rows` is barred, in one list.
    pub fn barred_table(&self, rows: usize) -> Vec<bool> {
        let barred = self.sets.iter().flatten().map(|&is_allowed| !is_allowed);
        std::iter::repeat_n(false, rows).chain(barred).collect()
    }

    /// Where the rows of `customer` begin in [`barred_table`](Self::barred_table).
    pub fn barred_offset(&self, customer: usize, rows: usize) -> u32 {
        match self.set_of.get(customer) {
            Some(&set) if set != NONE => (1 + set) * rows as u32,
            _ => 0,
        }
    }

    pub fn are_alike_customers(&self, a: usize, b: usize) -> bool {
        self.set(a) == self.set(b) && self.earlier.get(a) == self.earlier.get(b)
    }

    pub fn are_alike_rows(&self, a: usize, b: usize) -> bool {
        a == b || (self.earlier.is_empty() && self.sets.iter().all(|set| set[a] == set[b]))
    }

    /// For a fleet whose rows are these `rows` of the present one.
    pub fn for_rows(&self, rows: &[usize]) -> Self {
        let sets = self.sets.iter().map(|set| rows.iter().map(|&row| set[row]).collect());
        Self { sets: sets.collect(), set_of: self.set_of.clone(), ..Self::default() }
    }

    /// The same where each of `groups` is one vertex, which needs what all its members do.
    pub fn merged(&self, groups: &[Vec<u32>], rows: &[usize]) -> Self {
        let mut merged = Self::default();
        for group in groups.iter().filter(|_| self.restricts()) {
            let sets = Vec::from_iter(group.iter().filter_map(|&vertex| self.set(vertex as usize)));
            let set = merged.add(rows.iter().map(|&row| sets.iter().all(|set| set[row])).collect());
            merged.set_of.push(set);
        }
        merged
    }

    pub fn with_earlier(self, earlier: impl Iterator<Item = Option<usize>>, change_cost: f64) -> Self {
        Self { earlier: earlier.map(|row| row.map_or(NONE, |row| row as u32)).collect(), change_cost, ..self }
    }
}
