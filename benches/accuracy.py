"""Prints how near each algorithm comes to the reference fronts, as Markdown. scripts/conformance.sh runs it."""

from statistics import median

import numpy as np
from common import Array, front_of, hypervolume_share, native, reference_front, table

ALGORITHMS = ["nsga2", "moead", "smode", "mode-rdc", "mopso", "fmopso"]
SEEDS = range(1, 6)
REFERENCES = [
    ("wind-solar-hydro", ""),
    *(("ieee14-kron", demand) for demand in ("200", "259", "300", "380")),
    *(("ieee30-kron", demand) for demand in ("200", "240", "283.4", "350")),
    ("six-unit-lossless", ""),
    ("six-unit-kron", ""),
    ("six-unit-kron", "200"),
    ("six-unit-ac", ""),
]
OTHER_DEMANDS = ["150", "170", "185", "200", "240", "260", "300", "320", "340"]


def median_share(arguments: list[str], algorithm: str, reference: Array) -> str:
    runs = (native(*arguments, "--algorithm", algorithm, "--seed", str(seed)) for seed in SEEDS)
    return f"{median(hypervolume_share(front_of(run), reference) for run in runs):.4f}"


def refined_row(front: Array, reference: Array) -> list[str]:
    by_emission = reference[np.argsort(reference[:, 1])]
    errors = np.abs(front[:, 0] - np.interp(front[:, 1], by_emission[:, 1], by_emission[:, 0]))
    ends = np.abs(front.min(axis=0) / reference.min(axis=0) - 1).max()
    return [f"{hypervolume_share(front, reference):.4f}", f"{ends:.0e}", f"{np.percentile(errors, 95):.4f}"]


def main() -> None:
    evolved, refined, others = [], [], []
    for preset, demand in REFERENCES:
        arguments, name = [preset, *(["--demand", demand] if demand else [])], f"{preset} {demand}".strip()
        reference = reference_front(name.replace(" ", "-"))
        shares = [median_share(arguments, algorithm, reference) for algorithm in ALGORITHMS]
        evolved.append([name, *shares])
        refined.append([name, *refined_row(front_of(native(*arguments, "--algorithm", "refined")), reference)])
    table("Evolution", ["Preset and demand", *ALGORITHMS], evolved)
    table("Refined", ["Preset and demand", "Hypervolume", "Ends, relative", "95 % within ($/h)"], refined)
    for demand in OTHER_DEMANDS:
        arguments = ["wind-solar-hydro", "--demand", demand]
        reference = front_of(native(*arguments, "--algorithm", "refined"))
        others.append([demand, *(median_share(arguments, algorithm, reference) for algorithm in ALGORITHMS[:3])])
    table("wind-solar-hydro at other demands, against refined", ["Demand (MW)", *ALGORITHMS[:3]], others)


if __name__ == "__main__":
    main()
