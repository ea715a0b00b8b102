//! Why no solution can exist, where that is plain without a search.

use super::Instance;
use crate::error::Message;
use crate::words::{count, trimmed};

impl Instance {
    /// Why no plan can exist, where that is plain without a search.
    pub fn plain_infeasibility(&self) -> Option<Message> {
        self.excess_demand().or_else(|| self.unreachable_stop())
    }

    /// The unit's name after a space, or nothing.
    fn unit_word(&self) -> String {
        self.time_unit.map_or(String::new(), |unit| format!(" {unit}"))
    }

    fn unreachable_stop(&self) -> Option<Message> {
        let (problem, travel) = (&self.problem, self.problem.travel());
        let vertices = 0..=problem.customers();
        vertices.clone().skip(1).find_map(|stop| {
            if vertices.clone().all(|from| from == stop || travel.time(from, stop).is_infinite()) {
                return Some(note!("no road leads to customer {}", self.label(stop)));
            }
            // Only a matrix, or rounding, can make a detour quicker than the direct way.
            let limit = problem.max_duration().filter(|_| self.keeps_triangle_inequality)?;
            let round_trip = travel.time(0, stop) + problem.service_time(stop) + travel.time(stop, 0);
            (round_trip > problem.latest_return()).then(|| {
                let (stop, time, unit) = (self.label(stop), trimmed(round_trip, 6), self.unit_word());
                note!("the trip to customer {stop} and back takes {time}{unit}, over the limit of {limit}")
                    .advise("raise {}", "max_duration", "")
            })
        })
    }

    fn excess_demand(&self) -> Option<Message> {
        let problem = &self.problem;
        let capacity = problem.capacity()?;
        let Some(least) = problem.least_fleet() else {
            let heaviest =
                (1..=problem.customers()).max_by_key(|&customer| problem.demand_units(customer))?;
            let (stop, demand) = (self.label(heaviest), problem.demand(heaviest));
            let note = note!(
                "customer {stop} has a demand of {demand}, over the capacity of {capacity}, so no fleet will do"
            );
            return Some(note.advise("pass {}, or split that stop", "capacity", demand));
        };
        (least > problem.vehicles()).then(|| {
            let origin = self.fleet_origin.map_or(String::new(), |origin| format!(" (from {origin})"));
            note!(
                "the total demand is {}, over the {} that {}{origin} of capacity {capacity} can carry; \
                 at least {least} vehicles are needed",
                problem.total_demand(),
                trimmed(capacity * problem.vehicles() as f64, 9),
                count(problem.vehicles(), "vehicle"),
            )
            .advise("pass {}", "vehicles", least)
        })
    }
}
