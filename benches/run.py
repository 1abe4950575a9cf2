#!/usr/bin/env python3
"""Benchmark prta beside Maude and Storm, check every answer, and print Markdown tables.

It builds the release binary, and installs a peer that it needs and does not find.
"""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import tools
from tools import HERE, BenchError, Run, measure

# Each workload with its size.
PEERS = {
    "interleave": 12,
    "shuffle": 20_000,
    "chain": 100_000,
    "nested": 100_000,
    "registers": 1_000,
    "walk": 600,
    "ruin": 100_000,
    "grid": 16,
}
# Those that have Maude as their peer. They are also run with `--engine egraph`.
FINITE = ("interleave", "shuffle", "chain", "nested", "registers")
# Each is run at its size above, and at ten times that.
GROWTH = ("chain", "shuffle", "ruin", "nested", "registers")
PROOFS = {"shuffle": (200, 2_000), "interleave": (4, 6), "chain": (10_000, 100_000)}
# The methods of storm.py that come near to being the fastest. Each is tried.
METHODS = {
    "walk": ("default", "acyclic", "quotient"),
    "ruin": ("default", "quotient"),
    "grid": ("default", "quotient"),
}
# Public chains with two symbolic probabilities, which chains.py writes at its own sizes.
PARAMETRIC = ("brp-p", "crowds-p", "nand-p")
SMALL_CHECK = ("a -> S +[1/3] b -> S", "b -> S +[2/3] a -> S")
SMALL_CHECK_RUNS = 200

Row = list[str]


def figure(value: float) -> str:
    """About three significant digits, with no exponent."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def cost(run: Run) -> Row:
    """The cells for time and memory."""
    return [figure(run.seconds), f"{run.megabytes:,.0f}"]


def expect(run: Run, answer: str) -> Run:
    """The run, if a line of its output starts with the answer."""
    if not any(f"{line} ".startswith(f"{answer} ") for line in run.output.splitlines()):
        raise BenchError(f"expected `{answer[:80]}`, but the output is:\n{run.output[-2000:]}")
    return run


@dataclass
class Bench:
    """One run of the benchmark. Each part yields a heading, and then its rows."""

    prta: Path
    folder: Path
    workloads: list[str]
    runs: int
    shrink: int
    with_peers: bool
    chains: Path | None
    failed: bool = False

    def scaled(self, size: int) -> int:
        """The size to use in place of the standard one."""
        return max(2, size // self.shrink)

    def write(self, name: str, size: int) -> Path:
        """Write a workload, and give its path without an ending."""
        folder = self.folder / str(size)
        folder.mkdir(exist_ok=True)
        # A child's peak memory starts from its parent's, so this process must stay small.
        measure([sys.executable, HERE / "workloads.py", name, str(size), folder])
        return folder / name

    def best(self, *attempts: Callable[[], Run]) -> list[Run]:
        """For each attempt, the shortest time and the highest peak of several runs.

        They take turns, so that a busy moment of the machine cannot spoil all the runs of one.
        """
        rounds = [[attempt() for attempt in attempts] for _ in range(self.runs)]
        return [
            replace(min(runs, key=lambda r: r.seconds), megabytes=max(r.megabytes for r in runs))
            for runs in zip(*rounds, strict=True)
        ]

    def ours(self, answer: str, *arguments: str | Path) -> Run:
        """Measure a command of prta."""
        return expect(measure([self.prta, *arguments]), answer)

    def replay(self, stem: Path) -> Run:
        """Measure prta on a workload."""
        return self.ours("1 claim in 1 file: 1 held", "replay", stem.with_suffix(".prta"))

    def saturate(self, stem: Path) -> Run:
        """Measure prta's e-graph engine on a workload."""
        script = stem.with_suffix(".prta")
        return self.ours("1 claim in 1 file: 1 held", "replay", "--engine", "egraph", script)

    def maude(self, stem: Path) -> Run:
        """Measure Maude on a workload."""
        command = [tools.maude(), "-no-banner", "-no-advise", "-batch", f"{stem}.maude"]
        with tools.largest_stack():
            return expect(measure(command), "result Bool: true")

    def storm(self, stem: Path, method: str) -> Run:
        """Measure Storm on a workload, by its own clock."""
        run = measure([tools.storm_python(), HERE / "storm.py", f"{stem}.pm", method])
        expect(run, stem.with_suffix(".answer").read_text(encoding="utf-8"))
        return replace(run, seconds=float(run.output.split()[-1]))

    def rivals(self, stem: Path) -> dict[str, Callable[[], Run]]:
        """Each way in which a workload's peer is run, by its name."""
        if not self.with_peers:
            return {}
        if stem.with_suffix(".maude").exists():
            return {"Maude": partial(self.maude, stem)}
        return {f"Storm, {way}": partial(self.storm, stem, way) for way in METHODS[stem.name]}

    def row(self, cells: Callable[[str, int], Row], name: str, size: int) -> Row:
        """A workload's row at a standard size."""
        return self.labelled(f"{name} {self.scaled(size)}", partial(cells, name, self.scaled(size)))

    def labelled(self, label: str, cells: Callable[[], Row]) -> Row:
        """A row. A failure costs that row, and shows in the exit status."""
        try:
            return [label, *cells()]
        except BenchError as error:
            print(f"error: {label}: {error}", file=sys.stderr)
            self.failed = True
            return [label, "failed"]

    def peers(self) -> Iterator[Row]:
        """Each workload beside its peer."""

        def cells(name: str, size: int) -> Row:
            stem = self.write(name, size)
            rivals = self.rivals(stem)
            engines = [self.replay, *([self.saturate] if name in FINITE else [])]
            runs = self.best(*(partial(engine, stem) for engine in engines), *rivals.values())
            ours, theirs = runs[: len(engines)], runs[len(engines) :]
            absent = [] if name in FINITE else [""]
            row = [cell for run in ours for cell in cost(run)] + 2 * absent
            if not rivals:
                return row
            peer, run = min(zip(rivals, theirs, strict=True), key=lambda pair: pair[1].seconds)
            run = replace(run, megabytes=min(each.megabytes for each in theirs))
            ratios = [figure(run.seconds / own.seconds) for own in ours]
            return [*row, peer, *cost(run), *ratios, *absent]

        theirs = ["Peer", "Peer, s", "Peer, MB", "Times as fast", "egraph, times as fast"]
        ours = ["prta, s", "prta, MB", "egraph, s", "egraph, MB"]
        yield ["Workload", *ours, *(theirs if self.with_peers else [])]
        yield from (self.row(cells, name, PEERS[name]) for name in PEERS if name in self.workloads)

    def parametric(self) -> Iterator[Row]:
        """Each chain with symbolic probabilities beside Storm, whose answer is the claim."""

        def storm(script: Path, name: str) -> Run:
            run = measure([tools.storm_python(), script, name, self.folder])
            return replace(run, seconds=float(run.output.split()[-1]))

        def cells(script: Path, name: str) -> Row:
            # Storm goes first, because its run writes the claim.
            theirs, ours = self.best(
                partial(storm, script, name), partial(self.replay, self.folder / name)
            )
            states = int(theirs.output.splitlines()[-1].split()[0])
            ratio = theirs.seconds / ours.seconds
            return [f"{states:,}", *cost(ours), figure(theirs.seconds), figure(ratio)]

        yield ["Chain", "States", "prta, s", "prta, MB", "Storm, s", "Times as fast"]
        if self.chains and self.with_peers:
            for name in filter(self.workloads.__contains__, PARAMETRIC):
                yield self.labelled(name, partial(cells, self.chains / "chains.py", name))

    def growth(self) -> Iterator[Row]:
        """What ten times the size costs."""

        def cells(name: str, size: int) -> Row:
            stems = (self.write(name, each) for each in (size, 10 * size))
            small, large = self.best(*(partial(self.replay, stem) for stem in stems))
            ratios = large.seconds / small.seconds, large.megabytes / small.megabytes
            return [*cost(small), *cost(large), *map(figure, ratios)]

        yield ["Workload", "s", "MB", "Tenfold, s", "Tenfold, MB", "Time grows", "Memory grows"]
        yield from (self.row(cells, name, PEERS[name]) for name in GROWTH if name in self.workloads)

    def startup(self) -> Iterator[Row]:
        """A small check, whole process."""
        yield ["Command", "Median, ms", "Fastest, ms"]
        command: tools.Command = [self.prta, "check", *SMALL_CHECK]
        times = [1000 * expect(measure(command), "equal").seconds for _ in range(SMALL_CHECK_RUNS)]
        shown = "`prta check '{}' '{}'`".format(*SMALL_CHECK)
        yield [shown, figure(statistics.median(times)), figure(min(times))]

    def proofs(self) -> Iterator[Row]:
        """Writing a proof, and verifying it against the claim."""

        def cells(name: str, size: int) -> Row:
            stem = self.write(name, size)
            sides, proof = (f"@{stem}.left", f"@{stem}.right"), self.folder / "proof.prta"
            proof.unlink(missing_ok=True)
            written, verified = self.best(
                partial(self.ours, "equal", "check", *sides, "--proof", proof),
                partial(self.ours, "verified:", "verify", proof, *sides),
            )
            return [figure(proof.stat().st_size / 2**20), *cost(written), *cost(verified)]

        yield ["Proof of", "File, MB", "Write, s", "Write, MB", "Verify, s", "Verify, MB"]
        for name in filter(self.workloads.__contains__, PROOFS):
            yield from (self.row(cells, name, size) for size in PROOFS[name])


PARTS = {
    part.__name__: part
    for part in (Bench.peers, Bench.parametric, Bench.growth, Bench.startup, Bench.proofs)
}


def print_table(rows: Iterator[Row]) -> None:
    """Print each row as soon as it has been measured, and nothing if there is none."""
    heading = next(rows)
    pending = [[], heading, ["---", *["---:"] * (len(heading) - 1)]]
    for row in rows:
        for cells in [*pending, row]:
            print(f"| {' | '.join(cells)} |" if cells else "", flush=True)
        pending = []


def machine() -> str:
    """The processor and the system."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text(encoding="utf-8").splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return f"{next(models, platform.machine())}, {os.cpu_count()} cores, {platform.system()}"


def positive(text: str) -> int:
    """An argument that is a whole number above 0."""
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main() -> None:
    """Run the parts that the arguments ask for."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--part", nargs="+", choices=PARTS, default=list(PARTS), help="only these tables")
    workloads = [*PEERS, *PARAMETRIC]
    add("--workload", nargs="+", choices=workloads, default=workloads, help="only these rows")
    add("--chains", type=Path, metavar="FOLDER", help="where chains.py is, for the part parametric")
    add("--prta", type=Path, metavar="FILE", help="measure this binary, and build none")
    add("--runs", type=positive, default=5, metavar="N", help="take the best of N runs (5)")
    add("--shrink", type=positive, default=1, metavar="N", help="divide each size by N")
    add("--no-peers", action="store_true", help="measure prta alone")
    asked = parser.parse_args()
    if asked.chains and not (asked.chains / "chains.py").is_file():
        parser.error(f"there is no chains.py in {asked.chains}")
    if "parametric" in asked.part and (asked.no_peers or not asked.chains):
        if asked.part == ["parametric"]:
            parser.error("the part parametric needs --chains, and cannot do without Storm")
        print("note: the part parametric is left out: it needs --chains and Storm", file=sys.stderr)
    prta = asked.prta.resolve() if asked.prta else tools.build_prta()
    versions = [measure([prta, "--version"]).output.strip()]
    if "peers" in asked.part and not asked.no_peers:
        maude = measure([tools.maude(), "--version"]).output.strip()
        versions.append(f"Maude {maude}")
    if not asked.no_peers and ("peers" in asked.part or asked.chains):
        versions.append(f"stormpy {tools.STORMPY}")
    print(f"{', '.join(versions)}. {machine()}. Best of {asked.runs}.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            prta,
            Path(folder),
            workloads=asked.workload,
            runs=asked.runs,
            shrink=asked.shrink,
            with_peers=not asked.no_peers,
            chains=asked.chains,
        )
        for part in asked.part:
            print_table(PARTS[part](bench))
    sys.exit(1 if bench.failed else 0)


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
