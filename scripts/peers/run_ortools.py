"""Solves one instance with OR-Tools' routing library: guided local search. It takes no seed."""

import math

from adapter import read_job, whole_loads
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

# The library counts in whole numbers.
PRECISION = 1000


def main() -> None:
    job = read_job(__doc__, "EDGE_WEIGHT_SECTION", "SERVICE_TIME_SECTION", "TIME_WINDOW_SECTION")
    vertices = range(len(job.demands))

    def leg(start: int, end: int) -> int:
        # Rounded up, so that what is in time here is in time for the checker. Without windows the way back is free.
        return math.ceil(PRECISION * (job.service[start] + job.distance(start, end))) if end or job.windows else 0

    times = [[leg(start, end) for end in vertices] for start in vertices]
    windows = [[round(PRECISION * end) for end in window] for window in job.windows or [[0, 1e12]] * len(vertices)]
    horizon = sum(map(max, times)) + max(ready for ready, _ in windows) + 1
    manager = pywrapcp.RoutingIndexManager(len(vertices), job.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.AddDimension(
        model.RegisterTransitMatrix(times), horizon if job.windows else 0, horizon, not job.windows, "time"
    )
    clock = model.GetDimensionOrDie("time")
    for customer in vertices[1:]:
        index, (ready, due) = manager.NodeToIndex(customer), windows[customer]
        clock.CumulVar(index).SetRange(ready, min(due, horizon))
        # Every unit of time after `ready` costs one: the sum of waits.
        clock.SetCumulVarSoftUpperBound(index, ready, 1)
        if job.windows:
            # Its constructions often fail on windows. This way it has a plan to mend.
            model.AddDisjunction([index], 10 * horizon)
    for vehicle in range(job.vehicles):
        for index in (model.Start(vehicle), model.End(vehicle)):
            clock.CumulVar(index).SetRange(windows[0][0], min(windows[0][1], horizon))
    # Guided local search penalises arcs by their cost, so they need one; it is small beside the waits.
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix([[t // 10 for t in row] for row in times]))
    demands, capacity = whole_loads(job, 1)
    model.AddDimension(model.RegisterUnaryTransitVector(demands), 0, capacity, True, "load")

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(1000 * job.seconds))
    solution = model.SolveWithParameters(settings)
    if solution is None:
        return
    routes = []
    for vehicle in range(job.vehicles):
        route, index = [], solution.Value(model.NextVar(model.Start(vehicle)))
        while not model.IsEnd(index):
            route.append(manager.IndexToNode(index))
            index = solution.Value(model.NextVar(index))
        routes.append(route)
    job.answer(routes)


if __name__ == "__main__":
    main()
