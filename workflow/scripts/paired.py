from itertools import groupby
from pathlib import Path

import pandas as pd

from scatterbuf.study.analysis.paired import paired_differences
from scatterbuf.study.storage.frames import read_frame, write_frame

# The paths end in set/flow/method/shard. One set at a time keeps a large study in little memory.
paths = [Path(path) for path in snakemake.input if Path(path).parts[-3] == snakemake.params.flow]
sets = groupby(paths, lambda path: path.parts[-4])
parts = [
    paired_differences(part)
    for _, files in sets
    for _, part in read_frame(files).groupby("protocol", sort=False)
]
write_frame(snakemake.output.paired, pd.concat(parts, ignore_index=True))
