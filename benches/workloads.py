#!/usr/bin/env python3
"""Write one workload for prta and for its peer.

    workloads.py NAME SIZE FOLDER [SEED]

FOLDER gets NAME.prta, whose check holds, and that check's sides as NAME.left and NAME.right.
For Maude it gets NAME.maude, which reduces to true. For Storm it gets NAME.pm, and in
NAME.answer the probability of reaching "goal".
"""

import random
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

THEORY = Path(__file__).resolve().with_name("prta.maude")


@dataclass
class Workload:
    """An equation that holds, and the peer's files by their endings."""

    left: str
    right: str
    peer: dict[str, str]
    definitions: str = ""

    def files(self) -> dict[str, str]:
        """The text of each file, by its ending."""
        before = f"{self.definitions}in " if self.definitions else ""
        return self.peer | {
            "prta": f"{self.definitions}check {self.left} = {self.right}\n",
            "left": before + self.left,
            "right": before + self.right,
        }


@dataclass
class Module:
    """A Maude module. Its parser is quadratic in a term's size, so terms come in named pieces."""

    pieces: list[str] = field(default_factory=list)

    def name(self, term: str, sort: str = "Thread") -> str:
        """A new constant that stands for the term."""
        name = f"T{len(self.pieces)}"
        self.pieces.append(f"op {name} : -> {sort} . eq {name} = {term} .\n")
        return name

    def wrap(self, layers: Sequence[tuple[str, str]], core: str, step: int, sort: str) -> str:
        """The core inside the layers, of which the first is outermost and `step` make a piece."""
        for start in reversed(range(0, len(layers), step)):
            before, after = zip(*layers[start : start + step], strict=True)
            core = self.name("".join(before) + core + "".join(reversed(after)), sort)
        return core

    def prefixes(self, actions: Sequence[str]) -> str:
        """The thread that performs these actions and terminates."""
        return self.wrap([(f"pre({action}, ", ")") for action in actions], "S", 100, "Thread")

    def compare(self, left: str, right: str) -> dict[str, str]:
        """The file that asks whether two terms have the same normal form."""
        text = f"load {THEORY}\nfmod W is protecting PRTA .\n{''.join(self.pieces)}endfm\n"
        return {"maude": f"{text}set show command off .\nred {left} == {right} .\nquit\n"}


def plain(action: str) -> str:
    """Maude's spelling of an action without a focus."""
    return f"act('none, '{action})"


def prism(variables: str, commands: Sequence[str], goal: str, answer: Fraction) -> dict[str, str]:
    """Storm's files for a Markov chain."""
    body = "".join(f"  [] {command};\n" for command in commands)
    model = f'dtmc\nmodule m\n  {variables}\n{body}endmodule\nlabel "goal" = {goal};\n'
    return {"pm": model, "answer": str(answer)}


def shuffle(size: int) -> Workload:
    """One distribution over SIZE actions, ordered and bracketed in two ways: prA1 to prA3."""
    arms = [(i, random.randint(1, 9)) for i in range(size)]
    module = Module()

    def join(part: list[tuple[int, int]]) -> tuple[str, str, int]:
        if len(part) == 1:
            i, weight = part[0]
            return f"a{i} -> S", f"pre({plain(f'a{i}')}, S)", weight
        cut = random.randrange(1, len(part))
        (x, maude_x, weight_x), (y, maude_y, weight_y) = join(part[:cut]), join(part[cut:])
        p = Fraction(weight_x, weight_x + weight_y)
        theirs = f"nest({maude_x}, {p}, {maude_y})"
        if len(theirs) > 100:
            theirs = module.name(theirs, "Nest")
        return f"({x} +[{p}] {y})", theirs, weight_x + weight_y

    left, right = join(arms), join(random.sample(arms, size))
    peer = module.compare(f"sum(1, {left[1]}, zero)", f"sum(1, {right[1]}, zero)")
    return Workload(left[0], right[0], peer)


def nested(size: int) -> Workload:
    """A right-nested uniform choice of SIZE different actions, against the reverse order."""
    module = Module()

    def side(actions: list[str]) -> tuple[str, str]:
        arms = [(action, f"1/{size - i}") for i, action in enumerate(actions[:-1])]
        ours = "".join(f"{action} -> S +[{p}] " for action, p in arms) + f"{actions[-1]} -> S"
        layers = [(f"nest(pre({plain(action)}, S), {p}, ", ")") for action, p in arms]
        theirs = module.wrap(layers, f"pre({plain(actions[-1])}, S)", 4, "Nest")
        return ours, f"sum(1, {theirs}, zero)"

    actions = [f"a{i}" for i in range(size)]
    left, right = side(actions), side(actions[::-1])
    return Workload(left[0], right[0], module.compare(left[1], right[1]))


def interleave(size: int) -> Workload:
    """Four threads of SIZE actions under the uniform strategy, the last three permuted."""
    module = Module()
    threads = {name: [f"{name}{i}" for i in range(size)] for name in "abcd"}
    definitions = "".join(
        f"let T{name} = {' -> '.join([*actions, 'S'])}\n" for name, actions in threads.items()
    )
    a, b, c, d = (module.prefixes([*map(plain, actions)]) for actions in threads.values())
    peer = module.compare(
        f"si(uniform(0), {a} ; {b} ; {c} ; {d})", f"si(uniform(0), {a} ; {d} ; {b} ; {c})"
    )
    return Workload("si[uniform](Ta, Tb, Tc, Td)", "si[uniform](Ta, Td, Tb, Tc)", peer, definitions)


def chain(size: int) -> Workload:
    """One term SIZE actions deep, half of them served by a register and hidden."""
    spelling = {"x.set(true)": "act('x, set(1))", "x.get": "act('x, 'get)"}
    spelling |= {action: plain(action) for action in "ab"}
    actions = random.choices(list(spelling), k=size)
    sides = actions, [action for action in actions if "." not in action]
    left, right = (" -> ".join([*side, "S"]) for side in sides)
    module = Module()
    maude_left, maude_right = (module.prefixes([spelling[a] for a in side]) for side in sides)
    peer = module.compare(f"hide(use({maude_left}, at('x, Reg(0))))", maude_right)
    return Workload(f"hide(({left}) / x.Bool(false))", right, peer)


def registers(size: int) -> Workload:
    """A thread that sets each of SIZE registers, and terminates if it then finds them all set."""
    foci = [f"x{i}" for i in range(size)]
    thread = "".join(f"{f}.set(true) -> " for f in foci) + "(" * size + "S"
    thread += "".join(f" <| {f}.get |> D)" for f in reversed(foci))
    family = " (+) ".join(f"{f}.Bool(false)" for f in foci)
    module = Module()
    layers = [(f"pre(act('{f}, set(1)), ", ")") for f in foci]
    layers += [("pc(", f", act('{f}, 'get), D)") for f in foci]
    maude_thread = module.wrap(layers, "S", 20, "Thread")
    members = [(f"compose(at('{f}, Reg(0)), ", ")") for f in foci]
    maude_family = module.wrap(members, "none", 20, "Family")
    peer = module.compare(f"hide(use({maude_thread}, {maude_family}))", "S")
    return Workload(f"hide(({thread}) / ({family}))", "S", peer)


def walk(size: int) -> Workload:
    """SIZE steps of a biased walk on a counter: use, abstraction, sharing and long fractions."""
    ways = [1]
    for _ in range(size):
        before, ways = ways, [0] * (len(ways) + 1)
        for i, count in enumerate(before):
            ways[i + 1] += count
            ways[max(i - 1, 0)] += 2 * count
    answer = Fraction(ways[0], 3**size)
    definitions = "let W0 = S <| n.iszero |> D\n" + "".join(
        f"let W{i + 1} = n.succ -> W{i} <| r.get(1/3) |> n.pred -> W{i}\n" for i in range(size)
    )
    step = "1/3 : (t'=t+1) & (x'=x+1) + 2/3 : (t'=t+1) & (x'=max(x-1,0))"
    peer = prism(
        f"t : [0..{size}] init 0; x : [0..{size}] init 0;",
        [f"t<{size} -> {step}", f"t={size} -> true"],
        f"t={size} & x=0",
        answer,
    )
    left = f"hide(W{size} / (r.Random (+) n.Counter(0)))"
    return Workload(left, f"S +[{answer}] D", peer, definitions)


def ruin(size: int) -> Workload:
    """A fair gambler with 1 of SIZE coins: one long loop of hidden steps."""
    program = (
        "+%(1/2); #6; me.pred; bank.succ; +me.iszero; #0; \\#6; "
        "bank.pred; me.succ; +bank.iszero; !; \\#11"
    )
    peer = prism(
        f"x : [0..{size}] init 1;",
        [f"x>0 & x<{size} -> 1/2 : (x'=x+1) + 1/2 : (x'=x-1)", f"x=0 | x={size} -> true"],
        f"x={size}",
        Fraction(1, size),
    )
    left = f"hide(pglb {{ {program} }} / (me.Counter(1) (+) bank.Counter({size - 1})))"
    return Workload(left, f"S +[1/{size}] D", peer)


def grid(size: int) -> Workload:
    """A walk from the middle of a square of side 2 SIZE, to the first wall: a hard exact solve."""
    moves = ("e", "w", "S"), ("w", "e", "D"), ("n", "s", "D"), ("s", "n", "D")
    body = ", ".join(
        f"1/4: {less}.pred -> {more}.succ -> ({end} <| {less}.iszero |> X)"
        for less, more, end in moves
    )
    counters = " (+) ".join(f"{focus}.Counter({size})" for focus in "ewns")
    side = 2 * size
    inside = f"x>0 & x<{side} & y>0 & y<{side}"
    step = "1/4 : (x'=x+1) + 1/4 : (x'=x-1) + 1/4 : (y'=y+1) + 1/4 : (y'=y-1)"
    peer = prism(
        f"x : [0..{side}] init {size}; y : [0..{side}] init {size};",
        [f"{inside} -> {step}", f"!({inside}) -> true"],
        f"x={side}",
        Fraction(1, 4),
    )
    left = f"hide(rec X {{ X = choose {{ {body} }} }} / ({counters}))"
    return Workload(left, "S +[1/4] D", peer)


WORKLOADS: dict[str, Callable[[int], Workload]] = {
    make.__name__: make
    for make in (shuffle, nested, interleave, chain, registers, walk, ruin, grid)
}


def main() -> None:
    """Write the files that the arguments ask for."""
    if len(sys.argv) not in (4, 5) or sys.argv[1] not in WORKLOADS:
        sys.exit(f"{__doc__}\nNAME is one of: {', '.join(WORKLOADS)}")
    name, size, folder, *seed = sys.argv[1:]
    random.seed(seed[0] if seed else "0")
    sys.set_int_max_str_digits(0)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for ending, text in WORKLOADS[name](int(size)).files().items():
        Path(folder, f"{name}.{ending}").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
