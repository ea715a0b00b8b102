"""A compact mixed-integer model of the problems that the prover takes, solved by HiGHS. It uses nothing of cmtrp.

A leg leads to a customer, from another or from the depot of a kind of vehicle. Each leg that is driven has a rank: the
number of stops still to come. Three things flow along the legs and are used up on the way: the priorities of those who
still wait, the load, and the time that the route still needs.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

OPTIMAL, OUT_OF_TIME, INFEASIBLE = range(3)
Terms = list[tuple[int, float]]


@dataclass(frozen=True)
class Customer:
    demand: float
    priority: float
    service: float
    penalty: float | None


@dataclass(frozen=True)
class Kind:
    """Like vehicles. `start` and `end` are rows of the travel times."""

    count: int
    start: int
    end: int
    capacity: float | None


@dataclass
class Problem:
    times: list[list[float]]
    """Infinite where there is no road."""
    customers: dict[int, Customer]
    """By their rows of `times`. The other rows are depots."""
    kinds: list[Kind]
    vehicles: int
    driving_weight: float
    max_duration: float | None


@dataclass(frozen=True)
class Leg:
    origin: int
    to: int
    kind: int | None
    """Only a leg from a depot has one."""


class Program:
    def __init__(self) -> None:
        self.costs: list[float] = []
        self.is_binary: list[bool] = []
        self.rows: list[tuple[Terms, float, float]] = []

    def variable(self, cost: float = 0, *, is_binary: bool = False) -> int:
        self.costs.append(cost)
        self.is_binary.append(is_binary)
        return len(self.costs) - 1

    def equal(self, left: Terms, right: Terms, constant: float = 0) -> None:
        self.rows.append((left + [(variable, -factor) for variable, factor in right], constant, constant))

    def at_most(self, left: Terms, right: Terms, constant: float = 0) -> None:
        self.rows.append((left + [(variable, -factor) for variable, factor in right], -math.inf, constant))

    def minimum(self, seconds: float) -> tuple[float, float]:
        entries = [(row, *term) for row, (terms, _, _) in enumerate(self.rows) for term in terms]
        rows, columns, factors = zip(*entries, strict=True)
        matrix = coo_array((factors, (rows, columns)), shape=(len(self.rows), len(self.costs))).tocsr()
        result = milp(
            self.costs,
            constraints=LinearConstraint(matrix, [row[1] for row in self.rows], [row[2] for row in self.rows]),
            integrality=self.is_binary,
            bounds=Bounds(0, np.where(self.is_binary, 1, np.inf)),
            options={"mip_rel_gap": 1e-8, "time_limit": seconds},
        )
        if result.status not in (OPTIMAL, OUT_OF_TIME, INFEASIBLE):
            raise RuntimeError(f"HiGHS gave no answer: {result.message}")
        best = math.inf if result.fun is None else float(result.fun)
        return (float(result.mip_dual_bound or 0) if result.status == OUT_OF_TIME else best), best


def ones(variables: Iterable[int]) -> Terms:
    return [(variable, 1) for variable in variables]


class Model(Program):
    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem = problem
        customers = problem.customers
        legs = [Leg(kind.start, to, place) for place, kind in enumerate(problem.kinds) for to in customers]
        legs += [Leg(origin, to, None) for origin in customers for to in customers if origin != to]
        self.driven = {
            leg: self.variable(problem.driving_weight * time, is_binary=True)
            for leg in legs
            if math.isfinite(time := problem.times[leg.origin][leg.to])
        }
        self.into = {stop: [leg for leg in self.driven if leg.to == stop] for stop in customers}
        self.out_of = {stop: [leg for leg in self.driven if leg.origin == stop] for stop in customers}
        self.visit_once()
        self.ranks = self.rank_legs()
        ways_back = self.keep_kinds()
        self.charge_waits()
        if any(kind.capacity is not None for kind in problem.kinds):
            self.limit_loads()
        if problem.max_duration is not None:
            self.limit_durations(problem.max_duration, ways_back)

    def duration(self, leg: Leg) -> float:
        service = self.problem.customers[leg.origin].service if leg.kind is None else 0
        return service + self.problem.times[leg.origin][leg.to]

    def visit_once(self) -> None:
        for stop, customer in self.problem.customers.items():
            left_out = [] if customer.penalty is None else [self.variable(customer.penalty)]
            self.equal(ones([self.driven[leg] for leg in self.into[stop]] + left_out), [], 1)
        for place, kind in enumerate(self.problem.kinds):
            self.at_most(ones(driven for leg, driven in self.driven.items() if leg.kind == place), [], kind.count)
        # No plan drives a leg both ways. Saying so only speeds HiGHS up.
        for leg, driven in self.driven.items():
            if leg.origin < leg.to and (back := self.driven.get(Leg(leg.to, leg.origin, None))) is not None:
                self.at_most(ones([driven, back]), [], 1)
        starts = ones(driven for leg, driven in self.driven.items() if leg.kind is not None)
        self.at_most(starts, [], self.problem.vehicles)

    def rank_legs(self) -> dict[Leg, list[int]]:
        """Ranks fall by one at each stop, which rules out cycles."""
        demands = sorted(customer.demand for customer in self.problem.customers.values())
        capacity = max(kind.capacity or math.inf for kind in self.problem.kinds)
        most = max(1, sum(load <= capacity + 1e-9 for load in accumulate(demands)))
        ranks = {leg: [self.variable() for _ in range(most)] for leg in self.driven}
        for leg, driven in self.driven.items():
            self.equal(ones(ranks[leg]), ones([driven]))
        for stop in self.problem.customers:
            for rank in range(most):
                arriving = [ranks[leg][rank + 1] for leg in self.into[stop] if rank + 1 < most]
                self.equal(ones(arriving), ones(ranks[leg][rank] for leg in self.out_of[stop]))
        return ranks

    def keep_kinds(self) -> dict[int, Terms]:
        """A route ends where its kind of vehicle does. Returns the time of the way back from each stop."""
        problem, ways_back = self.problem, defaultdict(list)
        if problem.driving_weight == 0 and problem.max_duration is None:
            return {}
        between = [leg for leg in self.driven if leg.kind is None]
        shares = [{leg: self.variable() for leg in between} for _ in problem.kinds]
        for leg in between:
            self.equal(ones(own[leg] for own in shares), ones([self.driven[leg]]))
        for place, own in enumerate(shares):
            for stop, customer in problem.customers.items():
                arriving = [own.get(leg, self.driven[leg]) for leg in self.into[stop] if leg.kind in (None, place)]
                leaving = [own[leg] for leg in self.out_of[stop]]
                if math.isfinite(time := problem.times[stop][problem.kinds[place].end]):
                    leaving.append(self.variable(problem.driving_weight * time))
                    ways_back[stop].append((leaving[-1], customer.service + time))
                self.equal(ones(arriving), ones(leaving))
        return ways_back

    def flow(self, used_up: dict[int, Terms]) -> dict[Leg, int]:
        flows = {leg: self.variable() for leg in self.driven}
        for stop, terms in used_up.items():
            onward = ones(flows[leg] for leg in self.out_of[stop])
            self.equal(ones(flows[leg] for leg in self.into[stop]), onward + terms)
        return flows

    def carry(self, amounts: dict[int, float]) -> dict[Leg, int]:
        """On each leg, the sum of `amounts` over the stops to come. Its rank bounds that from both sides."""
        flows = self.flow({stop: [(self.driven[leg], amounts[stop]) for leg in self.into[stop]] for stop in amounts})
        for leg, flow in flows.items():
            others = sorted(amount for stop, amount in amounts.items() if stop not in (leg.origin, leg.to))
            least, most = (accumulate([amounts[leg.to], *order]) for order in (others, others[::-1]))
            self.at_most(list(zip(self.ranks[leg], least, strict=False)), ones([flow]))
            self.at_most(ones([flow]), list(zip(self.ranks[leg], most, strict=False)))
        return flows

    def charge_waits(self) -> None:
        priorities = {stop: customer.priority for stop, customer in self.problem.customers.items()}
        if len({*priorities.values()}) > 1:
            for leg, waiting in self.carry(priorities).items():
                self.costs[waiting] = self.duration(leg)
            return
        for leg, ranks in self.ranks.items():
            for waiting, rank in enumerate(ranks, start=1):
                self.costs[rank] = self.duration(leg) * waiting * priorities[leg.to]

    def limit_loads(self) -> None:
        demands = {stop: customer.demand for stop, customer in self.problem.customers.items()}
        capacities = [kind.capacity or sum(demands.values()) for kind in self.problem.kinds]
        for leg, load in self.carry(demands).items():
            room = max(capacities) - demands[leg.origin] if leg.kind is None else capacities[leg.kind]
            self.at_most(ones([load]), [(self.driven[leg], room)])

    def limit_durations(self, limit: float, ways_back: dict[int, Terms]) -> None:
        used_up = {
            stop: [(self.driven[leg], self.duration(leg)) for leg in legs] + ways_back[stop]
            for stop, legs in self.into.items()
        }
        for leg, needed in self.flow(used_up).items():
            self.at_most(ones([needed]), [(self.driven[leg], limit)])


def optimum(problem: Problem, seconds: float = math.inf) -> tuple[float, float]:
    """Two bounds on the least cost, which is infinite if there is no plan. They are equal unless time ran out."""
    return Model(problem).minimum(seconds)
