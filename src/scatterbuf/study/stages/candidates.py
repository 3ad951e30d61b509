"""Running the candidates of a fit to the published values."""

import json
from collections import defaultdict
from collections.abc import Iterable

from scatterbuf.inputs.progen_settings import GeneratorSettings
from scatterbuf.study.config.derived import nested, varied
from scatterbuf.study.config.study import Config, Study
from scatterbuf.study.stages.in_memory import Settings, summaries
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.schemas import GENERATOR_PARAMETERS
from scatterbuf.support.errors import InputError


def candidate_rows(
    base: Config, name: str, candidates: Iterable[Row], instances: int, only: Settings
) -> list[Row]:
    """Summary rows of one set, each with the columns of its candidate: the generator's
    parameters, and a `reading`, which is JSON with dotted config keys. Settings that the generator
    cannot meet are passed over.

    APL and SC are scaled to the mean duration that the generator has in the long run. That takes
    much of the luck out of a small sample, and all candidates share the same luck.
    """
    base = base | {"sets": {name: base["sets"][name]}}
    by_generator = defaultdict(list)
    for candidate in candidates:
        generate = {key: candidate[key] for key in GENERATOR_PARAMETERS} | {"instances": instances}
        config = varied(
            varied(base, nested(json.loads(candidate["reading"]))), {"generate": generate}
        )
        key = json.dumps(config["sets"][name]["generate"], sort_keys=True)
        by_generator[key].append((candidate, Study("fit", config)))
    results, problem = [], "the paper has no values for the study's sigmas and due factors"
    for key, members in by_generator.items():
        try:
            rows = list(summaries([study for _, study in members], name, only))
        except InputError as error:
            problem = str(error)
            continue
        expected = sum(json.loads(key).get("durations", GeneratorSettings.durations)) / 2
        for index, row in rows:
            scale, candidate = expected / row.pop("work"), members[index][0]
            # A config may write 1 for 1.0, and a column's type must be the same in all files.
            shares = {
                k: float(candidate[k]) for k in GENERATOR_PARAMETERS if k != "start_activities"
            }
            scaled = {"apl": row["apl"] * scale, "sc": row["sc"] * scale}
            results.append(row | candidate | shares | scaled)
    if not results:
        raise InputError(f"no candidate for the set {name} can be tried: {problem}")
    return results
