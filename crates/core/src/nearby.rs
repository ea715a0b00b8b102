//! Finds the customers nearest to a vertex, among a set that may shrink.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::travel::Source;
use crate::{Problem, Random};

/// Up to this many customers, looking at all of them beats a tree.
const LARGEST_LIST: usize = 1500;

pub(crate) struct Nearby<'a> {
    problem: &'a Problem,
    index: Index,
    found: Vec<(f64, u32)>,
}

enum Index {
    List(Vec<u32>),
    Plane(Tree<2>),
    Space(Tree<3>),
}

impl<'a> Nearby<'a> {
    /// The set of all customers.
    pub fn new(problem: &'a Problem) -> Self {
        let index = match &problem.travel.source {
            Source::Points(points, metric) if problem.customers() > LARGEST_LIST => {
                let points: Vec<_> = points.iter().map(|&point| metric.embed(point)).collect();
                if points.iter().all(|point| point[2] == points[0][2]) {
                    Index::Plane(Tree::new(&points))
                } else {
                    Index::Space(Tree::new(&points))
                }
            }
            _ => Index::List((1..=problem.customers() as u32).collect()),
        };
        Self { problem, index, found: Vec::new() }
    }

    pub fn remove(&mut self, customer: u32) {
        match &mut self.index {
            Index::List(customers) => customers.retain(|&other| other != customer),
            Index::Plane(tree) => tree.remove(customer),
            Index::Space(tree) => tree.remove(customer),
        }
    }

    /// Up to `count` customers other than `from`, nearest first.
    pub fn nearest(&mut self, from: u32, count: usize) -> impl ExactSizeIterator<Item = u32> + '_ {
        let timed = |to: u32| (self.problem.travel.time(from as usize, to as usize), to);
        let order = |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        self.found.clear();
        match &self.index {
            Index::List(all) => self.found.extend(all.iter().copied().filter(|&to| to != from).map(timed)),
            Index::Plane(tree) => self.found.extend(tree.around(from).take(count).map(timed)),
            Index::Space(tree) => self.found.extend(tree.around(from).take(count).map(timed)),
        }
        if self.found.len() > count {
            self.found.select_nth_unstable_by(count, order);
            self.found.truncate(count);
        }
        self.found.sort_unstable_by(order);
        self.found.iter().map(|&(_, customer)| customer)
    }
}

/// Each customer's nearest others, found when first asked for, so a large problem starts at once.
pub(crate) struct Neighbours<'a> {
    problem: &'a Problem,
    nearby: Option<Nearby<'a>>,
    count: usize,
    /// `count` for each vertex. A list that starts with the depot is not filled yet.
    lists: Vec<u32>,
}

impl<'a> Neighbours<'a> {
    pub fn new(problem: &'a Problem, count: usize) -> Self {
        let count = count.min(problem.customers() - 1);
        Self { problem, nearby: None, count, lists: vec![0; count * (problem.customers() + 1)] }
    }

    #[inline]
    pub fn of(&mut self, customer: u32) -> &[u32] {
        let list = &mut self.lists[customer as usize * self.count..][..self.count];
        if list.first() == Some(&0) {
            let nearby = self.nearby.get_or_insert_with(|| Nearby::new(self.problem));
            list.iter_mut().zip(nearby.nearest(customer, self.count)).for_each(|(slot, near)| *slot = near);
        }
        list
    }

    /// One of the neighbours of `customer`, or itself if it is the only customer.
    #[inline]
    pub fn draw(&mut self, customer: u32, random: &mut Random) -> u32 {
        let list = self.of(customer);
        list.get(random.below(list.len())).copied().unwrap_or(customer)
    }
}

struct Tree<const AXES: usize> {
    points: Vec<[f64; AXES]>,
    tree: RTree<GeomWithData<[f64; AXES], u32>>,
}

impl<const AXES: usize> Tree<AXES> {
    fn new(points: &[[f64; 3]]) -> Self {
        // A tiny shift parts customers on one spot, which would make every query visit them all.
        let from_depot = |point: &[f64; 3], axis: usize| point[axis] - points[0][axis];
        let reach =
            points.iter().flat_map(|p| (0..AXES).map(|axis| from_depot(p, axis).abs())).fold(1e-9, f64::max);
        let mut random = Random::new(0);
        let points: Vec<[f64; AXES]> = points
            .iter()
            .map(|point| std::array::from_fn(|axis| from_depot(point, axis) + 1e-10 * reach * random.unit()))
            .collect();
        let entries = (1..points.len()).map(|customer| GeomWithData::new(points[customer], customer as u32));
        Self { tree: RTree::bulk_load(entries.collect()), points }
    }

    fn remove(&mut self, customer: u32) {
        self.tree.remove(&GeomWithData::new(self.points[customer as usize], customer));
    }

    fn around(&self, from: u32) -> impl Iterator<Item = u32> + '_ {
        let entries = self.tree.nearest_neighbor_iter(self.points[from as usize]);
        entries.map(|entry| entry.data).filter(move |&customer| customer != from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Metric, Travel};

    #[test]
    fn the_trees_agree_with_a_full_scan() {
        for metric in [Metric::Euclidean, Metric::GreatCircle] {
            let mut random = Random::new(5);
            let points =
                (0..LARGEST_LIST + 2).map(|_| [80.0 * random.unit(), 80.0 * random.unit()]).collect();
            let problem = Problem::builder(Travel::plane(points, metric), 1).build().unwrap();
            let mut tree = Nearby::new(&problem);
            assert!(!matches!(tree.index, Index::List(_)));
            let all = (1..=problem.customers() as u32).collect();
            let mut list = Nearby { index: Index::List(all), ..Nearby::new(&problem) };
            for from in 1..200 {
                assert!(tree.nearest(from, 8).eq(list.nearest(from, 8)));
                tree.remove(from);
                list.remove(from);
            }
        }
    }
}
