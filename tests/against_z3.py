#!/usr/bin/env python3
"""Checks that Z3 agrees with `prta` on seeded claims about meadows, in one to three variables.

apt-get install z3
python3 tests/against_z3.py target/release/prta [CLAIMS [SEED]]

Z3 works over the reals, with 1/0 = 0. A claim that it does not settle in time is left out.
"""

from __future__ import annotations

import json
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from random import Random

PRELUDE = """
(define-fun inv ((t Real)) Real (ite (= t 0.0) 0.0 (/ 1.0 t)))
(define-fun sgn ((t Real)) Real (ite (= t 0.0) 0.0 (ite (< t 0.0) (- 1.0) 1.0)))
"""
PROBABILITIES = "pqr"
VARIABLES = ["x", "p", "xy", "pq", "x", "xp", "xyz", "pqr"]
LEAST_SHARE_DECIDED = 0.9


@dataclass(frozen=True)
class Text:
    """A term or a condition, as each of the two programs reads it."""

    prta: str
    smt: str

    def joined(self, operator: str, other: Text) -> Text:
        return Text(
            f"({self.prta} {operator} {other.prta})", f"({operator} {self.smt} {other.smt})"
        )

    def __add__(self, other: Text) -> Text:
        return self.joined("+", other)

    def __sub__(self, other: Text) -> Text:
        return self.joined("-", other)

    def __mul__(self, other: Text) -> Text:
        return self.joined("*", other)

    def __truediv__(self, other: Text) -> Text:
        return Text(f"({self.prta} / {other.prta})", f"(* {self.smt} (inv {other.smt}))")


def number(value: int) -> Text:
    return Text(str(value), f"{value}.0")


def sign(term: Text) -> Text:
    return Text(f"sign({term.prta})", f"(sgn {term.smt})")


def related(left: Text, relation: str, right: Text) -> Text:
    symbol = "distinct" if relation == "!=" else relation
    return Text(f"{left.prta} {relation} {right.prta}", f"({symbol} {left.smt} {right.smt})")


ZERO, ONE, TWO = number(0), number(1), number(2)


@dataclass
class Claim:
    variables: str
    left: Text
    right: Text
    conditions: list[Text]

    def line(self, relation: str) -> str:
        sorts = (
            f"{v}: {'probability' if v in PROBABILITIES else 'number'}" for v in self.variables
        )
        when = " and ".join(condition.prta for condition in self.conditions)
        law = f"check forall {', '.join(sorts)}. {self.left.prta} {relation} {self.right.prta}"
        return f"{law} when {when}" if when else law

    def holds_by_z3(self) -> bool | None:
        lines = [PRELUDE] + [f"(declare-const {v} Real)" for v in self.variables]
        lines += [f"(assert (<= 0.0 {v} 1.0))" for v in self.variables if v in PROBABILITIES]
        lines += [f"(assert {condition.smt})" for condition in self.conditions]
        lines += [f"(assert (distinct {self.left.smt} {self.right.smt}))"]
        lines += ["(check-sat-using qfnra-nlsat)"]
        answer = run(["z3", "-T:2", "-in"], "\n".join(lines)).strip()
        return {"unsat": True, "sat": False, "unknown": None, "timeout": None}[answer]


def run(command: list[str], text: str) -> str:
    return subprocess.run(
        command, input=text, stdout=subprocess.PIPE, text=True, check=False
    ).stdout


def term(random: Random, variables: str, depth: int) -> Text:
    if depth == 0:
        name = random.choice(variables)
        v, c = Text(name, name), number(random.randint(1, 3)) / number(random.randint(1, 2))
        return random.choice([v, v, v, v - c, c - v, v * v - c, v + c])
    a, b = term(random, variables, depth - 1), term(random, variables, random.randrange(depth))
    return random.choice([a + b, a - b, a * b, a * b, a / b, a / b, sign(a)])


def true_claim(random: Random, variables: str) -> Claim:
    """A law of signed meadows, with random terms in it."""
    deepest = 3 if len(variables) == 1 else 1
    a, b, c = (term(random, variables, random.randint(0, deepest)) for _ in range(3))

    def at_most(low: Text, high: Text, *conditions: Text) -> tuple[Text, Text, list[Text]]:
        return sign(sign(high - low) + ONE), ONE, list(conditions)

    laws: list[tuple[Text, Text, list[Text]]] = [
        (a * a / a, a, []),
        (ONE / (a * b), (ONE / a) * (ONE / b), []),
        (a / (b / c), a * c / b, []),
        (a / b + ONE / c, (a * c + b) / (b * c), [related(b * c, "!=", ZERO)]),
        (b, c, [related(a, "!=", ZERO), related(a * b, "=", a * c)]),
        ((a * a + ONE) / (a * a + ONE), ONE, []),
        ((a * a - a + ONE) / (a * a - a + ONE) * b, b, []),
        (sign(a * b), sign(a) * sign(b), []),
        (sign(a + b), sign(a), [related(sign(a), "=", sign(b))]),
        (sign(c - a), ONE, [related(a, "<", b), related(b, "<=", c)]),
        (a, b, [related(a * a, "=", b * b), related(ZERO, "<", a * b)]),
        (a * c, b * c, [related(a, "<=", b), related(b, "<=", a)]),
        (a, ZERO, [related(a * a + b * b, "=", ZERO)]),
        at_most(TWO * a * b, a * a + b * b),
        at_most(TWO, a + ONE / a, related(ZERO, "<", a)),
        at_most(a / (a + b), ONE, related(ZERO, "<=", a), related(ZERO, "<=", b)),
        at_most(ONE / b, ONE / a, related(ZERO, "<", a), related(a, "<=", b)),
        at_most(a * c, b * c, related(a, "<=", b), related(ZERO, "<=", c)),
    ]
    return Claim(variables, *random.choice(laws))


def perturb(random: Random, claim: Claim) -> None:
    """Most of these changes make a claim false, and many only on a thin set."""
    a, b = (term(random, claim.variables, random.randint(0, 1)) for _ in range(2))
    change = random.randrange(4)
    if change == 0 and claim.conditions:
        claim.conditions.pop(random.randrange(len(claim.conditions)))
    elif change == 1:
        claim.right = claim.right * (a / a)
    elif change == 2:
        claim.right = claim.right + (ONE - sign(a * a + b * b))
    else:
        claim.right = claim.right * sign(a)
        claim.conditions.append(related(b, random.choice(["<", "<=", "=", "!="]), ZERO))


def main(binary: str, count: int = 300, seed: int = 0) -> int:
    random, claims, lines = Random(seed), [], []
    for index in range(count):
        claim = true_claim(random, VARIABLES[index % len(VARIABLES)])
        is_perturbed = random.random() < 0.55
        if is_perturbed:
            perturb(random, claim)
        holds = claim.holds_by_z3()
        assert holds is not False or is_perturbed, claim.line("=")
        if holds is not None:
            claims.append(claim)
            lines.append(claim.line("=" if holds else "!="))
    report = json.loads(run([binary, "replay", "--certify", "--json", "-"], "\n".join(lines)))
    assert report["claims"] == len(claims) > count * 0.9, report

    unknown: Counter[int] = Counter()
    failures = 0
    for finding in report["findings"]:
        at = finding["place"]["line"] - 1
        size = len(claims[at].variables)
        print(f"{finding['status']}: {lines[at]}")
        if finding["status"] == "unknown" and size > 1:
            unknown[size] += 1
        else:
            print(f"  FAILED: {finding['message']}")
            failures += 1
    for size, total in sorted(Counter(len(claim.variables) for claim in claims).items()):
        print(f"{size} variable(s): {total - unknown[size]} of {total} claims decided")
    share = 1 - unknown.total() / len(claims)
    print(f"{share:.1%} decided, {failures} failures; Z3 left {count - len(claims)} claims open")
    return 1 if failures or share < LEAST_SHARE_DECIDED else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])) if 2 <= len(sys.argv) <= 4 else __doc__)
