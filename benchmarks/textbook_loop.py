"""The analyst's alternative: the model x <= M * y in a MIP solver, solved once per time limit.

It reads a problem's JSON keywords itself, and shares no code with the product.
"""

import math
import time

FIELDS = ("unit_cost", "time", "route_charge", "load_size", "route_capacity")


def listed_routes(problem):
    """Each route's fields, with `i` and `j` for its places."""
    if "routes" not in problem:
        return [
            {"i": i, "j": j} | {field: problem[field][i][j] for field in FIELDS if field in problem}
            for i, row in enumerate(problem["unit_cost"])
            for j, cost in enumerate(row)
            if cost is not None
        ]
    origins = problem.get("origins") or [str(i + 1) for i in range(len(problem["supply"]))]
    destinations = problem.get("destinations") or [str(j + 1) for j in range(len(problem["demand"]))]
    return [
        route | {"i": origins.index(route["origin"]), "j": destinations.index(route["destination"])}
        for route in problem["routes"]
    ]


class Highs:
    def __init__(self, seconds, threads):
        import highspy

        self.library, self.model = highspy, highspy.Highs()
        self.model.silent()
        options = {"mip_rel_gap": 0.0, "time_limit": float(seconds), "threads": threads}
        for name, value in options.items():
            self.model.setOptionValue(name, value)
        self.sum, self.require = self.model.qsum, self.model.addConstr

    def variable(self, cost, most, whole=False):
        add = self.model.addIntegral if whole else self.model.addVariable
        return add(lb=0, ub=most, obj=cost)

    def solve(self, flows):
        self.model.run()
        status, statuses = self.model.getModelStatus(), self.library.HighsModelStatus
        if status != statuses.kOptimal:
            return "infeasible" if status == statuses.kInfeasible else "stopped", None, None
        return "optimal", self.model.getObjectiveValue(), self.model.vals(flows)


class Scip:
    def __init__(self, seconds, threads):
        import pyscipopt

        self.model = pyscipopt.Model()
        self.model.hideOutput()
        self.model.setParam("limits/time", seconds)
        self.sum, self.require = pyscipopt.quicksum, self.model.addCons

    def variable(self, cost, most, whole=False):
        return self.model.addVar(lb=0, ub=most, obj=cost, vtype="I" if whole else "C")

    def solve(self, flows):
        self.model.optimize()
        if (status := self.model.getStatus()) != "optimal":
            return "infeasible" if status == "infeasible" else "stopped", None, None
        return "optimal", self.model.getObjVal(), [self.model.getVal(flow) for flow in flows]


def least_cost(solver, problem, routes):
    supply, demand = problem["supply"], problem["demand"]
    flows, sent, received = [], [[] for _ in supply], [[] for _ in demand]
    for route in routes:
        capacity = route.get("route_capacity")
        most = min(supply[route["i"]], demand[route["j"]], math.inf if capacity is None else capacity)
        flow = solver.variable(route["unit_cost"], most)
        if route.get("route_charge") and most:
            load = min(route.get("load_size") or most, most)
            solver.require(
                flow <= load * solver.variable(route["route_charge"], math.ceil(most / load), True)
            )
        for group in (flows, sent[route["i"]], received[route["j"]]):
            group.append(flow)
    for group, limit in zip(sent + received, supply + demand, strict=True):
        if group:
            solver.require(solver.sum(group) <= limit)
    for group, limit, steps in zip(sent, supply, problem.get("origin_steps", []), strict=False):
        for step in steps:
            if group and step["above"] < limit:
                passed = solver.variable(step["charge"], 1, True)
                solver.require(solver.sum(group) <= step["above"] + (limit - step["above"]) * passed)
    solver.require(solver.sum(flows) == problem.get("total_flow", min(sum(supply), sum(demand))))
    return solver.solve(flows)


def textbook_front(problem, solver_class, seconds, threads):
    """The (cost, time) pairs found, and whether the loop reached its end in time."""
    end, routes, front = time.perf_counter() + seconds, listed_routes(problem), []
    while routes:
        solver = solver_class(max(0.01, end - time.perf_counter()), threads)
        status, cost, flows = least_cost(solver, problem, routes)
        if status != "optimal":
            return front, status == "infeasible"
        # The next limit lies under the plan's own time, which spares the loop most levels.
        slowest = max(route.get("time", 0) for route, flow in zip(routes, flows, strict=True) if flow > 1e-5)
        front = [pair for pair in front if pair[0] < cost - 1e-7 * abs(cost)] + [(cost, slowest)]
        routes = [route for route in routes if route.get("time", 0) < slowest]
    return front, True
