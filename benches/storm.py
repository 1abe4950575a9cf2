#!/usr/bin/env python3
"""Storm's exact probability of reaching "goal" in a PRISM file.

    storm.py FILE [METHOD]

prints the probability, then the seconds spent without Python's start-up. METHOD is default, a
solver such as acyclic, eigen or elimination, or quotient, which minimises the chain by
bisimulation first.
"""

import importlib
import sys
import time


def main() -> None:
    """Solve the file that the arguments name."""
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    # It has no type annotations, and only a run of the benchmark needs it installed.
    stormpy = importlib.import_module("stormpy")
    method = sys.argv[2] if len(sys.argv) == 3 else "default"
    start = time.perf_counter()
    program = stormpy.parse_prism_program(sys.argv[1])
    goal = stormpy.parse_properties('P=? [F "goal"]', program)
    if method == "quotient":
        # Rational chains cannot be minimised, but those over rational functions are exact too.
        model = stormpy.build_model[stormpy.RationalFunction](program, goal)
        model = stormpy.transformations.perform_bisimulation(model, goal)
    else:
        model = stormpy.build_model[stormpy.Rational](program, goal)
    environment = stormpy.environments.default(model)
    if method not in ("default", "quotient"):
        solver = getattr(stormpy.environments.EquationSolverType, method.upper())
        environment.solver().set_linear_equation_solver_type(solver)
    result = stormpy.model_checking(
        model, goal[0], only_initial_states=True, environment=environment
    )
    print(result.get_value(model.initial_states[0]))
    print(f"{time.perf_counter() - start:.4f}")


if __name__ == "__main__":
    main()
