"""Compares the cheap end of `refined` with MATPOWER's optimal power flow. scripts/conformance.sh runs it."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from common import WATTFRONT, native
from matpower_cases import cases_up_to, for_each_case

MOST_BUSES = 500
RELATIVE_TOLERANCE = 1e-5

# wattfront has no limits on angle differences.
OCTAVE = """
answer = [0, 0];
if isfield(mpc, 'gencost')
  r = runopf(mpc, mpoption(options, 'opf.ignore_angle_lim', 1));
  answer = [r.success, r.f];
end
"""


def disagreement(case: Path, optimum: float, scratch: Path) -> str | None:
    scenario = scratch / "scenario.toml"
    scenario.write_bytes(subprocess.run([WATTFRONT, "import", case], capture_output=True, check=True).stdout)
    cheapest = native(scenario, "--algorithm", "refined")["front"][0]
    if not cheapest["feasible"]:
        return f"nothing feasible is found; MATPOWER finds {optimum:.2f} $/h"
    if abs(cheapest["cost"] / optimum - 1) > RELATIVE_TOLERANCE:
        return f"{cheapest['cost']:.8g} $/h against MATPOWER's {optimum:.8g}"
    return None


def main() -> None:
    cases = cases_up_to(MOST_BUSES)
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        for_each_case(cases, OCTAVE, out)
        answers = {case: np.loadtxt(out / case.stem, delimiter=",") for case in cases}
        causes = {case.stem: disagreement(case, cost, out) for case, (solved, cost) in answers.items() if solved}
    for name, cause in causes.items():
        if cause:
            print(f"{name}: {cause}")
    agreeing = sum(cause is None for cause in causes.values())
    print(f"{agreeing} of the {len(causes)} cases that MATPOWER optimises agree in cost within {RELATIVE_TOLERANCE}")


if __name__ == "__main__":
    main()
