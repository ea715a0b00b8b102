//! The best solutions of earlier coolings, kept apart from each other.

use std::sync::Arc;

use crate::Random;
use crate::anneal::solution::routes::{RELOAD, Routes};

pub struct Member {
    pub routes: Routes,
    pub cost: f64,
    /// The customer or the reload before each customer, or else a mark of its vehicle, or of its being unvisited.
    previous: Vec<u32>,
}

impl Member {
    pub fn new(routes: Routes, cost: f64) -> Self {
        let mut previous = vec![0; 1 + routes.count()];
        routes.unvisited.iter().for_each(|&customer| previous[customer as usize] = customer);
        for route in &routes.driven {
            let mut last = Self::start_mark(route.kind);
            for &visit in &route.visits {
                previous[visit as usize] = std::mem::replace(&mut last, visit);
            }
        }
        previous[RELOAD as usize] = RELOAD;
        Self { routes, cost, previous }
    }

    /// What stands before a route's first customer. It is no customer's number.
    pub fn start_mark(kind: u32) -> u32 {
        kind.wrapping_neg()
    }

    /// Whether a leg joins the two, in either direction.
    pub fn joins(&self, from: u32, to: u32) -> bool {
        self.previous[to as usize] == from || self.previous.get(from as usize) == Some(&to)
    }

    /// The share of legs that the other does not drive.
    fn distance(&self, other: &Self) -> f64 {
        self.previous.iter().zip(&other.previous).filter(|(a, b)| a != b).count() as f64
            / self.previous.len() as f64
    }
}

/// Sorted by cost.
#[derive(Clone, Default)]
pub struct Population {
    members: Vec<Arc<Member>>,
}

impl Population {
    /// Cheapest first.
    pub fn solutions(&self) -> impl Iterator<Item = &Routes> {
        self.members.iter().map(|member| &member.routes)
    }

    /// The members that `earlier`, of which this was a copy, lacks.
    pub fn newer_than(mut self, earlier: &Self) -> Vec<Arc<Member>> {
        self.members.retain(|member| !earlier.members.iter().any(|other| Arc::ptr_eq(member, other)));
        self.members
    }

    pub fn dearest(&self) -> f64 {
        self.members.last().map_or(f64::INFINITY, |member| member.cost)
    }

    pub fn keep_best(&mut self) {
        self.members.truncate(1);
    }

    pub fn has_room_for(&self, cost: f64, size: usize) -> bool {
        cost < self.members.get(size - 1).map_or(f64::INFINITY, |dearest| dearest.cost)
    }

    /// Members within `spacing` of each other compete for one place. Beyond `size`, the dearest leaves.
    pub fn add(&mut self, member: Arc<Member>, size: usize, spacing: f64) {
        let at = self.members.partition_point(|other| other.cost <= member.cost);
        if self.members[..at].iter().any(|cheaper| member.distance(cheaper) <= spacing) {
            return;
        }
        let rival = self.members[at..].iter().rposition(|dearer| member.distance(dearer) <= spacing);
        if let Some(rival) = rival {
            self.members.remove(at + rival);
        }
        self.members.insert(at, member);
        self.members.truncate(size);
    }

    /// Two members, different if there are two. The first leans to the cheap end.
    pub fn draw_parents(&self, random: &mut Random) -> [&Member; 2] {
        let count = self.members.len();
        let host = random.below(count).min(random.below(count));
        let donor = (host + 1 + random.below(count - 1)) % count;
        [&self.members[host], &self.members[donor]]
    }
}
