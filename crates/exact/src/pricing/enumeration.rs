//! Lists the true routes below a reduced cost: all that a better solution can use.
//!
//! Routes grow forwards, and only while some label of the backward search can still finish them. Of two
//! beginnings over the same customers, one that is both dearer and later is dropped.

use std::collections::HashMap;

use cmtrp_core::Random;

use crate::cuts::cut_set::CutSet;
use crate::cuts::rows::{Row, Set};
use crate::meter::{Halt, Meter};
use crate::pricing::labelling::{BackwardLabels, Effort, Labelling};
use crate::pricing::neighbourhoods::Memory;
use crate::route::Route;

const DEPOT: usize = 0;

/// The beginning of a route, up to `vertex`.
#[derive(Clone, Copy, Default)]
struct ForwardLabel {
    /// A sum of random numbers for the customers, and for each entry into the set of a branch. Heads with one
    /// key can replace each other without leaving the node. At 128 bits, a false match is not a real risk.
    key: u128,
    open_cuts: CutSet,
    reduced_cost: f64,
    cost: f64,
    /// The sum of its detours.
    delay: f64,
    /// The checker's arrival at `vertex`.
    clock: f64,
    load: i64,
    vertex: usize,
    /// Its index among the heads that were extended.
    previous: usize,
}

struct Enumeration<'a> {
    labelling: Labelling<'a>,
    tails: BackwardLabels,
    customer_keys: Vec<u128>,
    branch_keys: Vec<(&'a Set, u128)>,
    /// The vertex and the `previous` of each head that was extended.
    trail: Vec<(u32, u32)>,
}

/// Gives up beyond `most` routes.
pub(crate) fn routes(
    labelling: Labelling,
    rows: &[Row],
    most: usize,
    meter: &mut Meter,
) -> Result<Vec<Route>, Halt> {
    let mut random = Random::new(0);
    let mut key = || (0..4).fold(0, |key, _| key << 32 | random.below(u32::MAX as usize) as u128);
    let mut enumeration = Enumeration {
        tails: labelling.tails(Effort::Exact, meter)?,
        customer_keys: (0..labelling.network.size).map(|_| key()).collect(),
        branch_keys: rows.iter().filter_map(Row::branch).map(|set| (set, key())).collect(),
        trail: Vec::new(),
        labelling,
    };
    let (mut pool, mut layer) = (Vec::new(), vec![ForwardLabel::default()]);
    while !layer.is_empty() {
        let held = size_of_val(&enumeration.tails.labels[..]) + pool.iter().map(Route::bytes).sum::<usize>();
        layer = enumeration.next_layer(&layer, held, meter)?;
        pool.extend(enumeration.finished(&layer));
        if pool.len().max(layer.len()) > most {
            return Err(Halt::Abandoned);
        }
    }
    Ok(pool)
}

impl Enumeration<'_> {
    /// The heads that have one more stop.
    fn next_layer(
        &mut self,
        layer: &[ForwardLabel],
        held: usize,
        meter: &mut Meter,
    ) -> Result<Vec<ForwardLabel>, Halt> {
        let network = self.labelling.network;
        let mut longer: Vec<ForwardLabel> = Vec::new();
        // The latest head of each key and vertex; `rivals` links it to the earlier ones.
        let mut latest: HashMap<(u128, usize), usize> = HashMap::new();
        let (mut rivals, mut is_dominated) = (Vec::<Option<usize>>::new(), Vec::new());
        let mut is_visited = vec![false; network.size];
        for head in layer {
            let stops = self.stops_backwards(head);
            self.trail.push((head.vertex as u32, head.previous as u32));
            stops.iter().for_each(|&stop| is_visited[stop] = true);
            let mut work = 0;
            for next in network.customers().filter(|&next| !is_visited[next]) {
                let Some(new) = self.extend(head, &stops, next, &mut work) else { continue };
                let earlier = latest.get(&(new.key, next)).copied();
                let others = || std::iter::successors(earlier, |&at| rivals[at]);
                let beats = |a: &ForwardLabel, b: &ForwardLabel| a.cost <= b.cost && a.clock <= b.clock;
                work += 200;
                if !others().any(|at| beats(&longer[at], &new)) {
                    others().for_each(|at| is_dominated[at] |= beats(&new, &longer[at]));
                    latest.insert((new.key, next), longer.len());
                    longer.push(new);
                    rivals.push(earlier);
                    is_dominated.push(false);
                }
            }
            stops.iter().for_each(|&stop| is_visited[stop] = false);
            meter.spend(work)?;
            meter.fit(
                held + size_of_val(layer) + size_of_val(&self.trail[..]) + 2 * size_of_val(&longer[..]),
            )?;
        }
        let mut flags = is_dominated.into_iter();
        longer.retain(|_| flags.next() == Some(false));
        Ok(longer)
    }

    /// `head` is the latest on the trail. `None` if no route through `next` stays below the threshold.
    #[inline]
    fn extend(
        &self,
        head: &ForwardLabel,
        stops: &[usize],
        next: usize,
        work: &mut usize,
    ) -> Option<ForwardLabel> {
        let Labelling { network, costs, neighbourhoods, threshold, .. } = self.labelling;
        let delay = head.delay + network.detour(head.vertex, next);
        let (arrival, load) = (network.soonest[next] + delay, head.load + network.demands[next]);
        if delay.is_infinite() || arrival > network.max_duration || load > network.capacity {
            return None;
        }
        let on_arrival = head.reduced_cost + costs.arc_dual(head.vertex, next);
        let mut visited: Option<Memory> = None;
        *work += 5 + self.tails.buckets[next].len();
        let can_finish = self.tails.buckets[next].iter().any(|bucket| {
            let room = threshold - on_arrival - delay * bucket.least_weight;
            if bucket.least_cost >= room {
                return false;
            }
            let visited = *visited.get_or_insert_with(|| {
                stops.iter().fold(0, |bits, &stop| bits | neighbourhoods.bit(next, stop))
            });
            self.tails.labels[bucket.labels.clone()].iter().take_while(|tail| tail.cost < room).any(|tail| {
                let lead = threshold - on_arrival - tail.cost - delay * tail.weight;
                *work += 4;
                (head.load + tail.load <= network.capacity) & (tail.memory & visited == 0)
                    && head.open_cuts.both(tail.open_cuts).sum_up_to(&costs.cut_duals, lead) < lead
            })
        });
        can_finish.then(|| {
            let (open_cuts, cut_dual) = costs.step(head.open_cuts, next);
            let entered = self.branch_keys.iter().filter(|(set, _)| !set[head.vertex] && set[next]);
            let key = head.key.wrapping_add(self.customer_keys[next]);
            ForwardLabel {
                key: entered.fold(key, |key, (_, entry)| key.wrapping_add(*entry)),
                open_cuts,
                reduced_cost: on_arrival + costs.visits[next] + network.weights[next] * delay + cut_dual,
                cost: head.cost + network.weights[next] * arrival,
                delay,
                clock: network.drive(head.clock, head.vertex, next),
                load,
                vertex: next,
                previous: self.trail.len() - 1,
            }
        })
    }

    /// The heads that may end where they are: for each key, the cheapest.
    fn finished(&self, layer: &[ForwardLabel]) -> impl Iterator<Item = Route> {
        let Labelling { network, threshold, .. } = self.labelling;
        let last_leg =
            |head: &ForwardLabel| network.ending_cost(network.soonest[head.vertex] + head.delay, head.vertex);
        let may_end = |head: &&ForwardLabel| {
            head.reduced_cost + last_leg(head) < threshold && network.is_back_in_time(head.clock, head.vertex)
        };
        let mut ending: Vec<&ForwardLabel> = layer.iter().filter(may_end).collect();
        ending.sort_by(|a, b| {
            a.key.cmp(&b.key).then_with(|| (a.cost + last_leg(a)).total_cmp(&(b.cost + last_leg(b))))
        });
        ending.dedup_by_key(|head| head.key);
        ending.into_iter().map(move |head| Route::new(network, self.stops_backwards(head).into_iter().rev()))
    }

    fn stops_backwards(&self, head: &ForwardLabel) -> Vec<usize> {
        let (mut stops, mut vertex, mut previous) = (Vec::new(), head.vertex, head.previous);
        while vertex != DEPOT {
            stops.push(vertex);
            (vertex, previous) = (self.trail[previous].0 as usize, self.trail[previous].1 as usize);
        }
        stops
    }
}
