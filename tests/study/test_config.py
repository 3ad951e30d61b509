import inspect
import tomllib

import pytest
import yaml

from scatterbuf import registry
from scatterbuf.study.config.loading import load_studies, merge
from scatterbuf.support.errors import InputError
from tests.projects import ROOT

CONFIG = yaml.safe_load((ROOT / "config" / "config.yaml").read_text())
SCHEMA = yaml.safe_load((ROOT / "workflow" / "schemas" / "config.schema.yaml").read_text())


def study(text, name="mine", **top):
    return load_studies(merge(CONFIG, {"studies": {name: yaml.safe_load(text)}} | top), SCHEMA)[
        name
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sigma: [0.3]", "studies.mine: unknown key 'sigma'; did you mean 'sigmas'"),
        ("methods: [UAS]", "studies.mine.methods: unknown method 'UAS'; did you mean 'uas'"),
        ("flows: [x]", "flows: unknown method 'x'; choose from mprra"),
        ("baseline: x", "baseline: unknown method 'x'"),
        ("protocols: [x]", "protocols: 'x' is not one of"),
        ("due_factors: [0.9]", "due_factors: 0.9 is less than the minimum of 1"),
        ("sigmas: [.nan]", "sigmas: nan is not of type 'number'"),
        ("sigmas: [0.3, 0.3]", "sigmas: .* non-unique"),
        ("runs: 10.0", "runs: 10.0 is not of type 'integer'"),
        ("options: {uas: {alpha: 1}}", "options.uas.alpha: 1 is greater"),
        ("options: {uas: {alfa: 0.1}}", "options.uas: unknown key 'alfa'"),
        ("options: {usa: {}}", "options: unknown method 'usa'"),
        ("presets: {p: {method: uas, alpha: 7}}", "presets.p.alpha: 7 is greater"),
        ("presets: {stc: {method: uas}}", "presets.stc: a method has this name"),
        ("sets: {a/b: {path: x}}", "'a/b' cannot be a name"),
        ("sets: {30: {path: x}}", "30 cannot be a name"),
        ("sets: {a: {path: x, generate: {}}}", "sets.a: give either path or generate"),
        ("sets: {a: {generate: {activities: 9}}}", "sets.a.generate: the key instances is missing"),
        (
            "sets: {a: {generate: {instances: 1, activities: 9, network_complexity: 9}}}",
            "sets.a.generate: network_complexity 9 is impossible",
        ),
    ],
)
def test_a_bad_config_gets_one_line_that_names_the_key(text, message):
    with pytest.raises(InputError, match=message) as caught:
        study(text)
    assert "\n" not in str(caught.value)


def test_a_study_overrides_only_what_it_names():
    mine = study("{options: {uas: {alpha: 0.2}}, presets: {all: {method: uas, shift: all}}}")
    assert mine.method("all")["options"] == {"alpha": 0.2, "variance": "duration", "shift": "all"}
    assert list(study("sets: {J20: null}", "paper")["sets"]) == ["J10", "J30"]
    assert study("{}", "psplib", folder="some where/j 30/")["sets"] == {
        "j_30": {"path": "some where/j 30/"}
    }


def test_a_folder_never_takes_the_name_of_another_set():
    sets = study("{}", "frontier", folder=["a/j30", "b/j30"])["sets"]
    assert list(sets) == ["J10", "J20", "J30", "j30_2", "j30_3"]


def test_the_default_study_is_the_papers_experiment():
    paper = study("{}", "paper")
    assert {name: paper.count(name) for name in paper["sets"]} == {
        "J10": 200,
        "J20": 200,
        "J30": 200,
    }
    assert (paper["sigmas"], paper["due_factors"], paper["runs"]) == (
        [0.3, 0.6, 0.9],
        [1.05, 1.1, 1.2],
        1000,
    )


@pytest.mark.parametrize(
    ("name", "entry"), (registry.BASELINES | registry.FLOWS | registry.METHODS).items()
)
def test_the_config_shows_each_methods_own_defaults(name, entry):
    parameters = inspect.signature(registry.load(entry)).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind == p.KEYWORD_ONLY}
    assert CONFIG["defaults"]["options"].get(name, defaults) == defaults
    assert set(
        SCHEMA["$defs"]["options"]["properties"]
        .get(name, {"properties": defaults})
        .get("properties", {})
    ) == set(defaults)


def test_the_environment_and_the_constraints_are_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    python, *packages, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    assert (python, packages, pip) == (
        "python" + project["requires-python"],
        project["dependencies"] + project["optional-dependencies"]["slurm"],
        {"pip": ["--editable ."]},
    )
    pinned = {
        line.partition("==")[0].lower()
        for line in (ROOT / "constraints.txt").read_text().splitlines()
    }
    assert {package.partition(">=")[0] for package in packages} <= pinned
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == project["version"]
