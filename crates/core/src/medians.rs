//! The p-median problem: a few columns of a table, such that the sum of each row's least cost among them is small.

use std::collections::BTreeSet;

/// Up to this many sets times rows, all sets are tried.
const MOST_WORK: f64 = 2e7;
const MOST_PASSES: usize = 10;

/// Up to `count` sets of `size` columns, the cheapest first. They are the very cheapest where the sets are few.
/// Once `should_stop` says so, it ends with the sets that it has, which are at least one.
pub(crate) fn cheapest_sets(
    costs: &[Vec<f64>],
    columns: usize,
    size: usize,
    count: usize,
    should_stop: &mut dyn FnMut() -> bool,
) -> Vec<Vec<usize>> {
    let mut search = Search { costs, columns, count, found: BTreeSet::new() };
    let sets: f64 = (0..size.min(columns - size)).map(|at| (columns - at) as f64 / (at + 1) as f64).product();
    if sets * costs.len().max(size) as f64 <= MOST_WORK {
        search.enumerate(&mut Vec::new(), &vec![f64::INFINITY; costs.len()], size);
    } else {
        let set = search.greedy(size, should_stop);
        search.improve(set, should_stop);
    }
    search.found.into_iter().map(|(_, set)| set).collect()
}

struct Search<'a> {
    costs: &'a [Vec<f64>],
    columns: usize,
    count: usize,
    /// By the bits of their costs, which order as the costs do.
    found: BTreeSet<(u64, Vec<usize>)>,
}

impl Search<'_> {
    /// The bits of the cost of `set` with each further column from `first` on, and that column. `least` has each row's
    /// least cost in `set`.
    fn extensions(&self, set: &[usize], least: &[f64], first: usize) -> Vec<(u64, usize)> {
        let mut sums = vec![0.0; self.columns - first];
        for (row, &own) in self.costs.iter().zip(least) {
            for (sum, &cost) in sums.iter_mut().zip(&row[first..]) {
                *sum += if cost < own { cost } else { own };
            }
        }
        let mut is_taken = vec![false; self.columns];
        set.iter().for_each(|&column| is_taken[column] = true);
        let priced = sums.into_iter().map(f64::to_bits).zip(first..);
        priced.filter(|&(_, column)| !is_taken[column]).collect()
    }

    /// Each row's least cost, once `column` has joined the set whose are `least`.
    fn least_with(&self, least: &[f64], column: usize) -> Vec<f64> {
        self.costs.iter().zip(least).map(|(row, &own)| row[column].min(own)).collect()
    }

    /// Keeps those of the `extensions` of `set` that are among the cheapest so far.
    fn offer(&mut self, set: &[usize], extensions: &[(u64, usize)]) {
        let mut cheapest = extensions.to_vec();
        cheapest.sort_unstable();
        for &(cost, column) in cheapest.iter().take(self.count) {
            if self.found.len() == self.count && self.found.last().is_some_and(|dearest| dearest.0 < cost) {
                return;
            }
            let mut set = [set, &[column]].concat();
            set.sort_unstable();
            self.found.insert((cost, set));
            if self.found.len() > self.count {
                self.found.pop_last();
            }
        }
    }

    fn enumerate(&mut self, set: &mut Vec<usize>, least: &[f64], size: usize) {
        let first = set.last().map_or(0, |last| last + 1);
        if set.len() + 1 == size {
            return self.offer(set, &self.extensions(set, least, first));
        }
        for column in first..=self.columns + set.len() - size {
            set.push(column);
            self.enumerate(set, &self.least_with(least, column), size);
            set.pop();
        }
    }

    /// Adds the best column until there are `size`. Out of time, it adds all that it still needs from one ranking.
    fn greedy(&mut self, size: usize, should_stop: &mut dyn FnMut() -> bool) -> Vec<usize> {
        let mut set = Vec::new();
        let mut least = vec![f64::INFINITY; self.costs.len()];
        while set.len() < size {
            let mut extensions = self.extensions(&set, &least, 0);
            let wanted = size - set.len();
            if wanted == 1 {
                self.offer(&set, &extensions);
            }
            extensions.sort_unstable();
            let taken = if wanted > 1 && should_stop() { wanted - 1 } else { 1 };
            for &(_, column) in &extensions[..taken] {
                set.push(column);
                least = self.least_with(&least, column);
            }
        }
        set
    }

    /// Swaps each column in turn for the best other, until a whole pass changes nothing.
    fn improve(&mut self, mut set: Vec<usize>, should_stop: &mut dyn FnMut() -> bool) {
        let mut unchanged = 0;
        for _ in 0..set.len() * MOST_PASSES {
            if unchanged == set.len() || should_stop() {
                return;
            }
            let dropped = set.remove(0);
            let least_of =
                |row: &Vec<f64>| set.iter().map(|&column| row[column]).fold(f64::INFINITY, f64::min);
            let least: Vec<f64> = self.costs.iter().map(least_of).collect();
            let extensions = self.extensions(&set, &least, 0);
            self.offer(&set, &extensions);
            let best = extensions.into_iter().min().map_or(dropped, |(_, column)| column);
            unchanged = if best == dropped { unchanged + 1 } else { 0 };
            set.push(best);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rows and columns are points on a line, and the rows lie in three clusters.
    #[test]
    fn both_ways_find_the_middle_of_each_cluster() {
        for columns in [30, 900] {
            let row =
                |point: &usize| (0..columns).map(|column: usize| column.abs_diff(*point) as f64).collect();
            let costs = Vec::from_iter([1, 2, 3, 13, 14, 15, 26, 27, 28].iter().map(row));
            let sets = cheapest_sets(&costs, columns, 3, 4, &mut || false);
            assert_eq!((&sets[0][..], sets.len()), (&[2, 14, 27][..], 4));
        }
    }

    #[test]
    fn it_ends_with_a_whole_set_as_soon_as_it_is_told_to() {
        let row = |point: usize| (0..900).map(|column: usize| column.abs_diff(point) as f64).collect();
        let costs = Vec::from_iter((0..900).step_by(9).map(row));
        let mut questions = 0;
        let sets = cheapest_sets(&costs, 900, 50, 4, &mut || {
            questions += 1;
            true
        });
        assert_eq!(BTreeSet::from_iter(&sets[0]).len(), 50);
        assert_eq!(questions, 2);
    }
}
