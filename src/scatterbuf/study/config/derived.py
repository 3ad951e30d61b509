"""The studies that vary another one: sensitivity and calibration."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from scatterbuf.study.config.loading import checked_study, merge
from scatterbuf.study.config.study import PAPER_METHODS, Config, Study
from scatterbuf.support.errors import InputError

DEFAULT = "default"


def base_study(config: Config, studies: dict[str, Study], key: str) -> Study:
    name = config[key]["study"]
    if name not in studies:
        raise InputError(f"{key}.study: there is no study {name!r}")
    if not all("generate" in given for given in studies[name]["sets"].values()):
        raise InputError(f"{key}.study: all sets of the study {name!r} must be generated")
    return studies[name]


def variant_names(config: Config) -> list[str]:
    variants = config["sensitivity"]["variants"]
    return [DEFAULT, *(name for name, changes in variants.items() if changes and name != DEFAULT)]


def variant_study(config: Config, base: Study, schema: Config, name: str) -> Study:
    """The base study with the paper's three methods and one reading changed."""
    changes = {} if name == DEFAULT else config["sensitivity"]["variants"][name]
    resolved = merge(base.config | {"methods": list(PAPER_METHODS)}, changes)
    return checked_study(name, resolved, schema, f"sensitivity.variants.{name}")


def calibration_studies(
    settings: Config, base: Study, name: str, complexity: float
) -> Iterator[Study]:
    """Unbuffered studies of one set, one per point of the grid with this complexity."""
    if settings["seed"] == base["seed"]:
        raise InputError(f"calibration.seed: it must differ from the seed of the study {base.name}")
    keys = ("resource_factor", "resource_strength", "start_activities")
    for values in product(*(settings[key] for key in keys)):
        generate = base["sets"][name]["generate"] | {
            "instances": settings["instances"],
            "network_complexity": complexity,
            **dict(zip(keys, values, strict=True)),
        }
        changes = {
            "sets": {name: {"generate": generate}},
            "methods": ["none"],
            "protocols": ["paper"],
            "runs": settings["runs"],
            "seed": settings["seed"],
        }
        yield Study("calibration", base.config | changes)


def describe(study: Study) -> Config:
    """A job's parameter for running the study in memory: its config and its methods' code."""
    methods = [
        study.baseline(),
        study.flow(study["flows"][0]),
        *map(study.method, study["methods"]),
    ]
    return {"config": study.config, "code": [method["code"] for method in methods]}


class Derived(NamedTuple):
    """The inputs and parameters of the rules in derived.smk."""

    config: Config
    studies: dict[str, Study]
    schema: Config

    def base(self, key: str) -> Study:
        return base_study(self.config, self.studies, key)

    def record(self, key: str) -> Config:
        return self.base(key).config | {key: self.config[key]}

    def variant(self, name: str) -> Config:
        return describe(variant_study(self.config, self.base("sensitivity"), self.schema, name))

    def variant_files(self) -> list[str]:
        names = variant_names(self.config)
        return [f"results/sensitivity/variants/{name}.parquet" for name in names]

    def grid(self, name: str, complexity: float) -> list[Config]:
        settings, base = self.config["calibration"], self.base("calibration")
        return list(map(describe, calibration_studies(settings, base, name, complexity)))

    def grid_files(self) -> list[str]:
        return [
            f"results/calibration/grid/{name}/{complexity}.parquet"
            for name in self.base("calibration")["sets"]
            for complexity in self.config["calibration"]["network_complexity"]
        ]
