"""MATPOWER's own cases, and MATPOWER itself under Octave."""

import subprocess
from pathlib import Path

from common import CASES, MATPOWER

FOLDERS = ["lib", "data", "mips/lib", "mp-opt-model/lib", "mptest/lib"]


def bus_count(case: Path) -> int:
    rows = case.read_text(errors="replace").split("mpc.bus = [")[1].split("];")[0].splitlines()
    return sum(row.strip()[:1].isdigit() for row in rows)


def cases_up_to(buses: int) -> list[Path]:
    return [case for case in sorted(CASES.glob("case*.m")) if bus_count(case) <= buses]


def for_each_case(cases: list[Path], statements: str, out: Path) -> None:
    """The statements read `mpc` and `options`, and set `answer`, which is saved as CSV under the case's name."""
    folders = ", ".join(f"'{MATPOWER / folder}'" for folder in FOLDERS)
    names = ", ".join(f"'{case.stem}'" for case in cases)
    script = f"""
        warning('off', 'all');
        addpath({folders});
        for name = {{{names}}}
          mpc = loadcase(name{{1}});
          options = mpoption('verbose', 0, 'out.all', 0);
          {statements}
          dlmwrite(['{out}/' name{{1}}], answer, 'precision', 17);
        end
    """
    subprocess.run(["octave", "--no-gui", "--quiet", "--eval", script], check=True)
