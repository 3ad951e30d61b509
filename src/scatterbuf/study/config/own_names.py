"""A config that was written for release 1e54a1f may use a name that the shipped one took later.
The user's study or variant then stands alone, as it did."""

from typing import Any

Config = dict[str, Any]

RELEASED_STUDIES = {"paper", "smoke", "psplib", "frontier"}
RELEASED_VARIANTS = {
    *("strictly_before", "unrounded", "sigma_is_cv", "sigma_is_absolute", "due_nearest"),
    *("end_weight_0", "end_weight_38", "rfdff_own_weight", "rfdff_nearest", "rfdff_both"),
    *("uas_sigma_squared", "uas_shift_all", "true_pert", "true_triangular", "true_gamma"),
    *(f"alpha_0.{digit}" for digit in "12346789"),
}


def giving_way(given: Config, shipped: Config) -> Config:
    """The shipped config without what would mix into the studies and variants of `given`."""
    theirs, defaults = _mapping(given, "studies"), _mapping(given, "defaults")
    studies = {
        name: study
        for name, study in shipped["studies"].items()
        if name in RELEASED_STUDIES
        or name not in theirs
        or not (_stands_alone(_mapping(theirs, name)) or _stands_alone(defaults))
    }
    ours = shipped["sensitivity"]["variants"]
    dropped = set(_mapping(_mapping(given, "sensitivity"), "variants"))
    if set(theirs) >= RELEASED_STUDIES and dropped >= RELEASED_VARIANTS:  # a whole config
        dropped = set(ours)
        studies["frontier"] = studies["frontier"] | {"rival_flows": {}}
    variants = {n: v for n, v in ours.items() if n in RELEASED_VARIANTS or n not in dropped}
    sensitivity = shipped["sensitivity"] | {"variants": variants}
    return shipped | {"studies": studies, "sensitivity": sensitivity}


def _stands_alone(study: Config) -> bool:
    """Whether it has instances of its own. If not, it can only be a change to the shipped one."""
    sets = _mapping(study, "sets")
    whole = [
        "path" in _mapping(sets, name)
        or {"instances", "activities"} <= set(_mapping(_mapping(sets, name), "generate"))
        for name in sets
    ]
    return bool(study.get("takes_folder")) or (any(whole) and all(whole))


def _mapping(config: Config, key: str) -> Config:
    """The config has not been checked yet."""
    return value if isinstance(value := config.get(key), dict) else {}
