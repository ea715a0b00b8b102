"""Solves one instance with OR-Tools' routing library: guided local search. It takes no seed."""

from adapter import read_job, whole_loads
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

# The library counts in whole numbers.
PRECISION = 1000


def main() -> None:
    job = read_job(__doc__)
    vertices = range(len(job.points))
    times = [[round(PRECISION * job.distance(start, end)) if end else 0 for end in vertices] for start in vertices]
    manager = pywrapcp.RoutingIndexManager(len(vertices), job.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    travel = model.RegisterTransitMatrix(times)
    model.AddDimension(travel, 0, sum(map(max, times)) + 1, True, "time")
    # Every unit of an arrival time above zero costs one: the sum of waits.
    for customer in vertices[1:]:
        model.GetDimensionOrDie("time").SetCumulVarSoftUpperBound(manager.NodeToIndex(customer), 0, 1)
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
