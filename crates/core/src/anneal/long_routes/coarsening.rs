//! Coarsening: a smaller problem, in which short paths of near customers count as one.
//!
//! A long route's overall shape hardly changes under small moves. In the coarse problem, small moves are large ones.

use crate::anneal::evaluate::routing::Routing;
use crate::anneal::model::Model;
use crate::anneal::parts::Part;
use crate::anneal::solution::routes::{Route, Routes};
use crate::anneal::solution::tour::Tour;
use crate::nearby::Neighbours;
use crate::problem::Merged;
use crate::{Metric, Problem, Random, Travel};

/// Up to this many stops on a route, the search finds its shape without help.
const LONGEST_ROUTE: f64 = 180.0;
/// With more routes, their split of the area matters more than their shapes, and a sweep does that better.
const MOST_ROUTES: usize = 5;
/// A path may go on to one of this many nearest customers.
const NEAREST: usize = 5;
/// Legs count up to this share longer, at random, so that seeds see different coarse problems.
const NOISE: f64 = 0.2;
/// The joins for each vertex, and the most vertices of a path. Larger steps make a coarse problem less true.
const JOINS: f64 = 0.55;
const LONGEST_PATH: usize = 3;
/// A coarse problem with more than this share of the vertices is not worth its time.
const LEAST_SHRINKING: f64 = 0.8;
/// The share of the budget that goes to the coarse problem, and to those of it in turn.
pub const SHARE: f64 = 0.37;
/// Each coarse problem errs in its own way, so there is one for this many iterations a customer, up to `MOST`.
const EFFORT: f64 = 500.0;
/// With fewer iterations a customer, making a coarse problem would take much of the budget.
const LEAST_EFFORT: f64 = 20.0;
/// Its solutions differ in this share of their legs, since its best need not be the problem's best.
pub const SPACING: f64 = 0.2;
const MOST: f64 = 12.0;
/// A deadline is left out if it is later than this many times the end of every route so far.
const LOOSE: f64 = 1.5;
/// Two customers are joined only if the ends of their windows differ by less than this share of that end.
const ALIKE: f64 = 0.05;

/// How many coarse problems a budget of so many iterations for each customer is worth.
pub fn count(effort: f64) -> usize {
    if effort < LEAST_EFFORT { 0 } else { (effort / EFFORT).clamp(1.0, MOST) as usize }
}

pub struct Coarse {
    pub problem: Problem,
    /// The path that each of its vertices stands for.
    paths: Vec<Vec<u32>>,
}

impl Coarse {
    /// Whether the problem has a few long routes.
    pub fn suits(model: &Model) -> bool {
        model.without.keeps(Part::Coarsening)
            && model.merges_stops()
            && !model.has_reloads
            && model.problem.useful_vehicles() <= MOST_ROUTES
            && model.route_length > LONGEST_ROUTE
    }

    /// `None` if it would not help.
    pub fn of(
        Routing { model, state, .. }: &Routing,
        neighbours: &mut Neighbours,
        random: &mut Random,
    ) -> Option<Self> {
        let (problem, customers) = (model.problem, model.customers());
        if !Self::suits(model) {
            return None;
        }
        let last_ready = (0..=customers).map(|vertex| problem.window(vertex)[0]).fold(0.0, f64::max);
        let end = |tour: &Tour| model.vehicles[tour.kind as usize].from.max(last_ready) + tour.duration;
        let horizon = state.tours.iter().map(end).fold(0.0, f64::max);
        let window = |vertex: u32| {
            let [ready, due] = problem.window(vertex as usize);
            [ready, if due > LOOSE * horizon { f64::INFINITY } else { due }]
        };
        let are_alike = |a: u32, b: u32| {
            let is_near = |(a, b): (f64, f64)| a == b || (a - b).abs() < ALIKE * horizon;
            model.have_same_terms(a, b) && window(a).into_iter().zip(window(b)).all(is_near)
        };
        let paths = join_nearest(model, neighbours, random, are_alike);
        if paths.len() as f64 > LEAST_SHRINKING * customers as f64 {
            return None;
        }
        let ends: Vec<[u32; 2]> = paths.iter().map(|path| [path[0], path[path.len() - 1]]).collect();
        let travel = match &model.matrix {
            _ if model.is_plane() => {
                let middle = |ends: &[u32; 2]| {
                    let [a, b] = ends.map(|end| &model.sites[end as usize]);
                    [a.x + b.x, a.y + b.y].map(|sum| f64::from(sum) / 2.0)
                };
                Travel::plane(ends.iter().map(middle).collect(), Metric::Euclidean)
            }
            Some(_) => {
                let mean = |from: [u32; 2], to: [u32; 2]| {
                    let sum: f64 = from
                        .iter()
                        .flat_map(|&a| to.map(|b| model.problem.road(a as usize, b as usize)))
                        .sum();
                    sum / 4.0
                };
                Travel::matrix(
                    ends.len(),
                    ends.iter().flat_map(|&from| ends.iter().map(move |&to| mean(from, to))).collect(),
                )
            }
            None => return None,
        };
        // The legs between middles already cover the way from one end of a path to the other.
        let service = |(path, &[first, last]): (&Vec<u32>, &[u32; 2])| {
            let length: f64 = path.windows(2).map(|pair| model.leg(pair[0], pair[1])).sum();
            (length + model.problem.service[last as usize] - f64::from(model.travel(first, last))).max(0.0)
        };
        let shared = |path: &Vec<u32>| {
            let [ready, due] = path
                .iter()
                .map(|&vertex| window(vertex))
                .fold([0.0, f64::INFINITY], |[ready, due], own| [own[0].max(ready), own[1].min(due)]);
            [ready, due.max(ready)]
        };
        let (service, windows) =
            (paths.iter().zip(&ends).map(service).collect(), paths.iter().map(shared).collect());
        let merged = Merged { groups: paths, service, windows };
        Some(Self { problem: problem.merged(&merged, travel, None), paths: merged.groups })
    }

    /// Each path is driven in the direction that joins it better to those around it.
    pub fn expanded(&self, model: &Model, routes: &Routes) -> Routes {
        let expand = |Route { visits: route, kind }: &Route| {
            let mut customers: Vec<u32> = Vec::new();
            for (at, &vertex) in route.iter().enumerate() {
                let (path, next) =
                    (&self.paths[vertex as usize], route.get(at + 1).map(|&next| &self.paths[next as usize]));
                let joints = |first: u32, last: u32| {
                    let onward = next.map(|next| {
                        model.travel(last, next[0]).min(model.travel(last, next[next.len() - 1]))
                    });
                    model.travel(
                        customers.last().copied().unwrap_or(model.vehicles[*kind as usize].start),
                        first,
                    ) + onward.unwrap_or(0.0)
                };
                let (first, last) = (path[0], path[path.len() - 1]);
                match joints(first, last) <= joints(last, first) {
                    true => customers.extend(path),
                    false => customers.extend(path.iter().rev()),
                }
            }
            Route { kind: *kind, visits: customers }
        };
        let unvisited =
            routes.unvisited.iter().flat_map(|&vertex| &self.paths[vertex as usize]).copied().collect();
        Routes { driven: routes.driven.iter().map(expand).collect(), unvisited }
    }
}

/// The greedy matching of the travelling salesman problem, ended early: the shortest legs join paths at their ends.
/// Outliers stay alone, as they should, since a good route leaves them for last. The depots keep their places.
fn join_nearest(
    model: &Model,
    neighbours: &mut Neighbours,
    random: &mut Random,
    are_alike: impl Fn(u32, u32) -> bool,
) -> Vec<Vec<u32>> {
    let vertices = model.sites.len() as u32;
    let mut legs = Vec::new();
    for from in 1..=model.customers() as u32 {
        for &to in neighbours.of(from).iter().take(NEAREST).filter(|&&to| are_alike(from, to)) {
            let length = f64::from(model.travel(from, to) + model.travel(to, from));
            legs.push((length * (1.0 + NOISE * random.unit()), from, to));
        }
    }
    legs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut paths: Vec<Vec<u32>> = (0..vertices).map(|vertex| vec![vertex]).collect();
    let mut owners = Vec::from_iter(0..vertices as usize);
    let mut joins = (JOINS * f64::from(vertices)) as usize;
    for (_, from, to) in legs {
        let (head, tail) = (owners[from as usize], owners[to as usize]);
        let is_end =
            |path: usize, vertex: u32| paths[path][0] == vertex || paths[path].last() == Some(&vertex);
        if joins == 0
            || head == tail
            || paths[head].len() + paths[tail].len() > LONGEST_PATH
            || !is_end(head, from)
            || !is_end(tail, to)
        {
            continue;
        }
        let mut rest = std::mem::take(&mut paths[tail]);
        if paths[head][0] == from {
            paths[head].reverse();
        }
        if rest[0] != to {
            rest.reverse();
        }
        rest.iter().for_each(|&vertex| owners[vertex as usize] = head);
        paths[head].extend(rest);
        joins -= 1;
    }
    paths.retain(|path| !path.is_empty());
    paths
}
