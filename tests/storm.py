#!/usr/bin/env python3
"""Checks that Storm reproduces `prta prob` from `prta export prism`, exactly.

pip install stormpy==2.0.0
python3 tests/storm.py target/release/prta
"""

import json
import re
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import stormpy  # type: ignore[import-untyped, import-not-found, unused-ignore]

CASES = Path(__file__).with_name("cases")
ENDS = ("termination", "inaction")


def ladder(rung: str) -> str:
    """A thread of over 1000 states. `rung` is the body of each variable."""
    equations = (f"X{i} = {rung.format(next=i + 1, kind=i % 3)}" for i in range(1100))
    return f"rec X0 {{ {', '.join(equations)}, X1100 = S }}"


THREADS = [
    "S",
    "D",
    "rec X { X = a -> X }",
    "rec X { X = a -> choose { 1/2: X, 1/8: S, 1/8: D, 1/4: Y }, Y = tau -> Y }",
    "rec X { X = a -> (X +[1 - 2^-300] (S +[1/3] D)) }",
    "S +[1/2147483647] (S +[1/2147483648] D)",
    "module -> é -> è -> шаг.走(-1/2, x') -> 1 -> (S +[2/7] D)",
    "(S +[1/3] D) <| a |> b -> (D +[2/3] S)",
    "S <| a |> rec X { X = X <| b |> S }",
    "si[uniform](a -> b -> S, c -> (S +[1/5] D), nt(d -> S) -> S)",
    (
        r"pglb { +%(1/3); #6; me.pred; bank.succ; +me.iszero; #0; \#6; bank.pred; me.succ;"
        r" +bank.iszero; !; \#11 } / (me.Counter(3) (+) bank.Counter(5))"
    ),
    # In these, states share their commands.
    (
        r"pglb { +%(1/3); #6; me.pred; bank.succ; +me.iszero; #0; \#6; bank.pred; me.succ;"
        r" +bank.iszero; !; \#11 } / (me.Counter(3) (+) bank.Counter(200))"
    ),
    ladder("step -> (X{next} +[1 - 1/{next}000] (S +[1/{next}] D))"),
    ladder("(X{next} +[1 - 1/{next}000] S) <| ask |> a{kind} -> (X{next} +[1 - 2^-33] D)"),
]


def prta(binary: str, *arguments: str) -> Any:
    run = subprocess.run([binary, *arguments, "--json"], capture_output=True, check=False)
    return json.loads(run.stdout)


def storm(model: str, question: str) -> set[Fraction]:
    """The least and the greatest answer over all replies. `question` has {} for min or max."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "thread.prism")
        path.write_text(model, encoding="utf-8")
        program = stormpy.parse_prism_program(str(path))
    answers = set()
    for extreme in ("min", "max") if model.startswith("mdp") else ("",):
        goal = stormpy.parse_properties(question.format(extreme), program)
        built = stormpy.build_model[stormpy.Rational](program, goal)
        result = stormpy.model_checking(built, goal[0], only_initial_states=True)
        answers.add(Fraction(str(result.get_value(built.initial_states[0]))))
    return answers


def agrees(ours: Any, model: str) -> bool:
    chances = [storm(model, f'P{{}}=? [F "{end}"]') for end in ENDS]
    if "termination" not in ours:
        # Where prta says that a reply matters, Storm must find that one does.
        refused = "depend on the reply" in ours["error"]["message"]
        return refused and any(len(answers) > 1 for answers in chances)
    if chances != [{Fraction(ours[end])} for end in ENDS]:
        return False
    if ours["actions"]["kind"] == "infinite":
        return sum(min(answers) for answers in chances) < 1
    counts = storm(model, 'R{}=? [F "termination" | "inaction"]')
    if ours["actions"]["kind"] == "depends_on":
        return len(counts) > 1
    return counts == {Fraction(ours["actions"]["value"])}


def main(binary: str) -> int:
    sys.set_int_max_str_digits(0)
    programs = re.findall(r"pglb \{[^}]*\}", (CASES / "random-programs.prta").read_text("utf-8"))
    threads, failures = THREADS + programs[:100], 0
    for thread in threads:
        ours = prta(binary, "prob", thread)
        for flags in ([], ["--minimise"]):
            if not agrees(ours, prta(binary, "export", "prism", thread, *flags)["text"]):
                print(f"Storm disagrees on {thread:.200} {' '.join(flags)}\n  prta: {ours}")
                failures += 1
    print(f"{len(threads)} threads, each as it is and minimised: {failures} disagreements")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
