"""UAS and STC by project size, and UAS against recomputing its measure for every trial."""

from pathlib import Path

import numpy as np

from benchmarks.common import files, load, seconds, timed
from benchmarks.recomputing import recomputing_uas
from scatterbuf.buffers.stc import stc
from scatterbuf.buffers.uas import uas
from scatterbuf.support.display.text_table import Table


def run(psplib: Path) -> dict[str, Table]:
    sets = {
        "j30": files(psplib / "j30", "*_1"),
        "j120": files(psplib / "j120"),
        "RG300_1": [psplib / "other" / "RG300_1.rcp"],
    }
    recomputing_uas(load(sets["j30"][0]))
    rows = []
    for name, paths in sets.items():
        problems = [load(path, factor=1.2) for path in paths]
        stc_times, uas_times = (
            1000 * np.array([seconds(m, p, repeats=2) for p in problems]) for m in (stc, uas)
        )
        slow = [timed(recomputing_uas, problem) for problem in problems]
        same = sum(
            (uas(p).starts == starts).all() for p, (starts, _) in zip(problems, slow, strict=True)
        )
        figures = (
            stc_times.mean(),
            uas_times.mean(),
            uas_times.max(),
            1000 * np.mean([t for _, t in slow]),
        )
        rows.append(
            [
                name,
                *(f"{f:,.1f}" for f in figures),
                f"{figures[3] / figures[1]:.0f}",
                f"{same} of {len(paths)}",
            ]
        )
    header = ["Set", "STC", "UAS", "UAS, slowest", "UAS, recomputing", "Ratio", "Same schedule"]
    return {
        "heuristics": Table(
            "CPU milliseconds per instance, at sigma 0.3 and due factor 1.2.", header, rows
        )
    }
