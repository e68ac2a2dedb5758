"""Compares `wattfront powerflow` with MATPOWER on the cases in the matpower package. scripts/conformance.sh runs it."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import WATTFRONT
from matpower_cases import cases_up_to, for_each_case

MOST_BUSES = 3000
# MATPOWER is run to a tighter mismatch than ours, so these bound our own error.
TOLERANCES = {"voltage (p.u.)": 1e-6, "angle (deg)": 1e-4, "loss (MW)": 1e-4, "generation (MW)": 1e-4}

OCTAVE = """
options = mpoption(options, 'pf.tol', 1e-9, 'pf.nr.max_it', 30);
r = runpf(mpc, options);
if ~r.success, r = runpf(mpc, mpoption(options, 'pf.tol', 1e-8)); end
totals = [r.success, sum(r.branch(:, 14) + r.branch(:, 16)), sum(r.gen(r.gen(:, 8) > 0, 2))];
answer = [totals; r.bus(r.bus(:, 2) ~= 4, [1 8 9])];
"""


def disagreement(case: Path, answer_file: Path) -> str | None:
    answer = np.loadtxt(answer_file, delimiter=",")
    (converged, loss_mw, generation_mw), buses = answer[0], answer[1:]
    ours = subprocess.run([WATTFRONT, "powerflow", case, "--json"], capture_output=True, text=True, check=False)
    if not converged:
        return f"MATPOWER does not converge; wattfront says: {ours.stderr.strip() or 'solved'}"
    if ours.returncode:
        return ours.stderr.strip()
    subprocess.run([WATTFRONT, "import", case], capture_output=True, check=True)
    state = json.loads(ours.stdout)
    found = np.array([[bus["id"], bus["v_pu"], bus["angle_deg"]] for bus in state["buses"]])
    if not np.array_equal(found[:, 0], buses[:, 0]):
        return "the buses differ"
    errors = [
        *np.abs(found - buses).max(axis=0)[1:],
        state["loss_mw"] - loss_mw,
        state["generation_mw"] - generation_mw,
    ]
    beyond = [
        f"{name} is off by {error:.2g}"
        for (name, most), error in zip(TOLERANCES.items(), errors, strict=True)
        if abs(error) > most
    ]
    return "; ".join(beyond) or None


def main() -> int:
    cases = cases_up_to(MOST_BUSES)
    with tempfile.TemporaryDirectory() as out:
        for_each_case(cases, OCTAVE, Path(out))
        exceptions = {case.stem: cause for case in cases if (cause := disagreement(case, Path(out) / case.stem))}
    for name, cause in exceptions.items():
        print(f"{name}: {cause}")
    print(f"{len(cases) - len(exceptions)} of {len(cases)} cases are read and agree with MATPOWER within {TOLERANCES}")
    return int(any(not cause.startswith("MATPOWER does not converge") for cause in exceptions.values()))


if __name__ == "__main__":
    sys.exit(main())
