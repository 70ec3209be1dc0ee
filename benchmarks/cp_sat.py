"""LABS as a general solver sees it: OR-Tools CP-SAT, on one core."""

import time

from ortools.sat.python import cp_model

from benchmarks.timing import Case, Timing


def measure(case: Case) -> Timing:
    """CP-SAT only has to show that nothing beats the bound, which is less than listing the optima."""
    n, model = case.problem.n, cp_model.CpModel()
    negative = [model.new_bool_var(f"s{i}") for i in range(n)]
    model.add_bool_and([~negative[0], ~negative[1]])  # negation and alternation
    squares = []
    for k in range(1, n):
        differ = [model.new_bool_var(f"d{k},{i}") for i in range(n - k)]
        for i, product in enumerate(differ):
            model.add_bool_xor([negative[i], negative[i + k], ~product])
        correlation = model.new_int_var(k - n, n - k, f"c{k}")
        model.add(correlation == n - k - 2 * sum(differ))
        squares.append(model.new_int_var((n - k) % 2, case.bound, f"q{k}"))
        model.add_multiplication_equality(squares[-1], [correlation, correlation])
    model.add(sum(squares) <= case.bound - case.problem.energy_step)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = (
        0  # the relaxation prunes nothing here, and takes most of the time
    )
    began = time.process_time()
    if solver.solve(model) != cp_model.INFEASIBLE:
        raise RuntimeError(f"CP-SAT does not confirm {case.bound} for {case.problem}")
    return Timing(time.process_time() - began, solver.num_branches)
