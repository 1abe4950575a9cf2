#!/usr/bin/env python3
"""Checks that pdfLaTeX sets what `prta` writes: within the margins, and no two names alike.

python3 tests/latex.py target/release/prta [FOLDER]

It needs `pdflatex` and `pdftoppm`. The documents are kept in FOLDER, if one is given.
"""

import re
import subprocess
import sys
import tempfile
import unicodedata
from collections.abc import Iterator
from pathlib import Path

# A box that sticks out by more points than this is a failure.
TOLERANCE = 5.0

COIN = r"pglb { +%(1/7); #5; -%(1/7); \#3; tails; !; +%(1/7); \#7; heads; ! }"
RACE = "hide(si[{}](x.set(true) -> S, new -> S <| x.get |> old -> S) / x.Bool(false))"
LOTTERY = "si[lottery(3, 1)](win -> S, lose -> S)"
CLAIMS = {
    "zero": ("S +[0] D", "D"),
    "same": ("S", "S"),
    "hidden": ("hide(tau -> a -> S)", "a -> S"),
    "retry": (r"pglb { +%(1/3); !; \#2 }", "S"),
    "random": (
        "(win -> S <| r.get(1/6) |> lose -> S) / r.Random",
        "tau -> (win -> S +[1/6] lose -> S)",
    ),
    "counter": ("hide(n.succ -> (zero -> S <| n.iszero |> more -> S) / n.Counter(0))", "more -> S"),
    "lottery": (LOTTERY, "win -> lose -> S +[3/4] lose -> win -> S"),
    "names": ("sd(ą -> þ -> καλημέρα -> x₁ -> шаг -> S)", "ą -> þ -> καλημέρα -> x₁ -> шаг -> D"),
    "digits": ("S +[2^-400] D", "D +[1 - 2^-400] S"),
    "tall": (f"{'a_long_name -> ' * 400}S +[1] D", f"{'a_long_name -> ' * 400}S"),
    "wide": (f"sd({'W' * 2000} -> S)", f"{'W' * 2000} -> D"),
    "large": (f"sd({'a -> ' * 200}S)", f"{'a -> ' * 200}D"),
}
# Each is proved equal to its normal form.
THREADS = {
    "coin": COIN,
    "fixed": RACE.format("round_robin"),
    "drawn": RACE.format("lottery(3, 1)"),
    "uniform": "si[uniform](first -> second -> S, third -> S)",
    "turns": "si[round_robin](rec X { X = tick -> X }, rec Y { Y = tock -> tack -> Y })",
}
# In the paper's notation, none of these has an operator at which a line could break.
WIDE_TERMS = {
    "name": f"{'W' * 200} -> {'ß' * 100} -> {'走' * 50} -> x{chr(39) * 200} -> S",
    "nest": f"{'sd(' * 150}S{')' * 150}",
    "list": f"si[lottery({', '.join(['10'] * 80)})]({', '.join(['S'] * 80)})",
    "arguments": f"f.m({', '.join(str(number) for number in range(100))}) -> S",
    "foci": f"encap[{', '.join(f'focus{number}' for number in range(40))}]({{}})",
    "number": "7^500",
}
# The scripts that get letters of their own, some that do not, and look-alikes of each.
LETTERS = [
    range(0x30, 0x250),
    range(0x300, 0x310),
    range(0x370, 0x460),
    range(0x1E00, 0x2100),
    range(0x4E00, 0x4E08),
    range(0xFB00, 0xFB07),
    range(0x1D44E, 0x1D455),
]


def prta(binary: str, *arguments: str) -> str:
    return subprocess.run([binary, *arguments], stdout=subprocess.PIPE, check=True).stdout.decode()


def document(options: str, body: str) -> str:
    preamble = f"\\documentclass[{options}]{{article}}\n\\usepackage{{amsmath, amssymb}}\n"
    return f"{preamble}\\begin{{document}}\n{body}\\end{{document}}\n"


def documents(binary: str) -> Iterator[tuple[str, str]]:
    """The name and the text of each document that must fit its pages."""
    claims = CLAIMS | {
        name: (thread, prta(binary, "normalize", thread)) for name, thread in THREADS.items()
    }
    fragments = []
    for name, sides in claims.items():
        yield f"proof-{name}", prta(binary, "check", "--latex", "--standalone", *sides)
        # The pieces of a name are cut for a page. In the widest letter they exceed a column.
        if name != "wide":
            fragments.append(prta(binary, "check", "--latex", *sides).removeprefix("equal\n"))
    yield "proofs-in-columns", document("twocolumn", "\n".join(fragments))
    yield "tables", prta(binary, "export", "latex", "--tables", "--standalone")
    for name, term in WIDE_TERMS.items():
        yield f"term-{name}", prta(binary, "export", "latex", "--standalone", term)


def compile_faults(path: Path, text: str) -> list[str]:
    """Compiles a document, and gives the lines of its log that show a fault."""
    path.write_text(text, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, check=False)
    log = path.with_suffix(".log").read_text("utf-8", errors="replace")
    faults = re.findall(r"^(?:! |Missing character|No pages of output).*", log, re.MULTILINE)
    for box in re.finditer(r"Overfull \\[hv]box \(([\d.]+)pt.*", log):
        if float(box[1]) > TOLERANCE:
            faults.append(box[0])
    if run.returncode != 0 and not faults:
        faults.append(f"pdflatex ended with status {run.returncode}")
    return faults


def names() -> list[str]:
    """Names that the reader takes to be different."""
    characters = (chr(point) for points in LETTERS for point in points)
    endings = (c for c in characters if unicodedata.category(c)[0] in "LMN" and c not in "¼½¾")
    found = {unicodedata.normalize("NFC", f"qf{ending}") for ending in endings}
    return sorted(found | {"qf", "qf_", "qf_1", "qf'", "qffi", "qffl", "qf\u200c", "qf\u200d"})


def name_faults(binary: str, folder: Path) -> list[str]:
    """Sets each name on a small page of its own, and compares the pictures."""
    all_names = names()
    latex = prta(binary, "export", "latex", " -> ".join([*all_names, "S"]))
    definition, formula, _ = latex.split("$")
    pages = "".join(f"\\shipout\\hbox{{${name}$}}\n" for name in formula.split(r"\circ")[:-1])
    paper = r"\pdfpagewidth=50pt \pdfpageheight=16pt \pdfhorigin=2pt \pdfvorigin=2pt"
    path = folder / "letters.tex"
    if faults := compile_faults(path, document("", f"{definition}{paper}\n{pages}")):
        return faults
    command = ["pdftoppm", "-gray", "-r", "200", str(path.with_suffix(".pdf"))]
    pictures = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    size = len(pictures) // len(all_names)
    if len(pictures) != size * len(all_names):
        return ["the number of pages is not the number of names"]
    seen: dict[bytes, str] = {}
    for index, name in enumerate(all_names):
        first = seen.setdefault(pictures[index * size : (index + 1) * size], name)
        if first != name:
            faults.append(f"{first!a} and {name!a} look the same")
    return faults


def main(binary: str, folder: Path) -> int:
    faults = {
        name: compile_faults(folder / f"{name}.tex", text) for name, text in documents(binary)
    }
    faults["letters"] = name_faults(binary, folder)
    if not compile_faults(folder / "overfull.tex", document("", "\\rule{400pt}{1pt}\n")):
        faults["overfull"] = ["a box that is too wide went unnoticed"]
    lines = [f"{name}: {fault}" for name, found in faults.items() for fault in found]
    print(*lines, f"{len(faults)} documents, {len(names())} names: {len(lines)} faults", sep="\n")
    return 1 if lines else 0


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        kept = Path(sys.argv[2] if len(sys.argv) == 3 else scratch)
        kept.mkdir(parents=True, exist_ok=True)
        sys.exit(main(sys.argv[1], kept))
