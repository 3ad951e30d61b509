"""From the config as written to checked, fully resolved studies."""

import re
from pathlib import Path
from typing import Any

from scatterbuf import registry
from scatterbuf.inputs.progen_settings import GeneratorSettings
from scatterbuf.study.config.study import Config, Study
from scatterbuf.study.config.validation import suggest, validate
from scatterbuf.support.errors import InputError

# These are built from a study, under config keys of their own.
DERIVED = ("sensitivity", "calibration", "readings")


def load_studies(config: Config, schema: Config) -> dict[str, Study]:
    validate(config, schema)
    studies = {}
    for name, overrides in config["studies"].items():
        if name in DERIVED:
            raise InputError(f"studies.{name}: this name is taken; see the top-level key {name}")
        resolved = merge(config["defaults"], overrides)
        if resolved["takes_folder"]:
            resolved["sets"] = _with_folders(resolved["sets"], config.get("folder", []))
        studies[name] = checked_study(name, resolved, schema, f"studies.{name}")
    return studies


def merge(base: Config, overrides: Config) -> Config:
    """Mappings merge key by key; anything else, lists too, is replaced."""
    merged = dict(base)
    for key, value in overrides.items():
        nested = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = merge(base[key], value) if nested else value
    return merged


def checked_study(name: str, config: Config, schema: Config, place: str) -> Study:
    config = _canonical(config | {"sets": {k: v for k, v in config["sets"].items() if v}})
    try:
        _check_sets(config["sets"])
        _check_methods(config, schema)
    except InputError as error:
        raise InputError(f"{place}.{error}") from None
    return Study(name, config)


def _canonical(config: Config) -> Config:
    """Snakemake compares parameters as text, so the order of keys must not depend on which file
    they came from. Sets keep their order, which is that of the tables."""

    def ordered(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: ordered(value[key]) for key in sorted(value)}
        return value

    sets = {name: ordered(given) for name, given in config["sets"].items()}
    numbers = {key: sorted(map(float, config[key])) for key in ("sigmas", "due_factors")}
    return ordered(config) | numbers | {"sets": sets}


def _with_folders(sets: Config, folders: str | list[str]) -> Config:
    """Each folder as a set of its name, numbered if that is taken in any case: sets become
    folders, and on some systems j30 and J30 are the same one."""
    sets = dict(sets)
    for folder in [folders] if isinstance(folders, str) else folders:
        stem = re.sub(r"[^A-Za-z0-9_.-]+", "_", Path(folder).absolute().name).strip("_.-") or "set"
        taken = {name.lower() for name in sets}
        names = (stem, *(f"{stem}_{number}" for number in range(2, len(sets) + 2)))
        sets[next(name for name in names if name.lower() not in taken)] = {"path": folder}
    return sets


def _check_sets(sets: Config) -> None:
    for name, given in sets.items():
        if ("path" in given) == ("generate" in given):
            raise InputError(f"sets.{name}: give either path or generate")
        if "generate" in given:
            settings = dict(given["generate"])
            try:
                for key in ("instances", "activities"):
                    if key not in settings:
                        raise InputError(f"the key {key} is missing")
                del settings["instances"]
                GeneratorSettings(**settings)
            except InputError as error:
                raise InputError(f"sets.{name}.generate: {error}") from None


def _check_methods(config: Config, schema: Config) -> None:
    methods = [*registry.METHODS, *config["presets"]]
    everything = [*registry.BASELINES, *registry.FLOWS, *registry.METHODS]
    for key, names, known in (
        ("baseline", [config["baseline"]], registry.BASELINES),
        ("flows", config["flows"], registry.FLOWS),
        ("methods", config["methods"], methods),
        ("rival_flows", config["rival_flows"], registry.FLOWS),
        ("rival_flows", [m for listed in config["rival_flows"].values() for m in listed], methods),
        ("presets", [preset["method"] for preset in config["presets"].values()], registry.METHODS),
        ("options", config["options"], everything),
    ):
        for name in names:
            if name not in known:
                raise InputError(f"{key}: unknown method {name!r}; {suggest(name, known)}")
    for name, preset in config["presets"].items():
        if name in everything:
            raise InputError(f"presets.{name}: a method has this name already; use options.{name}")
        options = {key: value for key, value in preset.items() if key != "method"}
        rules = schema["$defs"]["options"]["properties"].get(preset["method"], {})
        validate(options, rules | {"$defs": schema["$defs"]}, f"presets.{name}")
