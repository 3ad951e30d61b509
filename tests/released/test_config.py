"""Configs that were written for release 1e54a1f mean what they meant."""

from pathlib import Path

import pytest
import yaml

from scatterbuf.study.config.loading import load_studies, merge, with_defaults
from tests.projects import ROOT
from tests.study.test_config import CONFIG, SCHEMA
from tests.study.workflow.workspace import Workspace, jobs_in

SHIPPED = ROOT / "config" / "config.yaml"
RELEASED = yaml.safe_load(Path(__file__).with_name("config_1e54a1f.yaml").read_text())
OWN = {"sets": {"S": {"generate": {"instances": 1, "activities": 5}}}, "methods": ["uas"]}


def studies(given):
    return load_studies(with_defaults(given, SHIPPED), SCHEMA)


@pytest.mark.parametrize("name", ["closest", "first_fit", "readings", "real"])
def test_a_study_with_a_name_that_is_newer_stands_alone(name):
    found = studies({"studies": {name: OWN, "mine": OWN}})
    assert found[name].config == found["mine"].config


def test_a_newer_study_can_still_be_changed_in_part():
    changes = {"runs": 7, "sets": {"J10": {"generate": {"instances": 2}}, "J20": None}}
    closest = studies({"studies": {"closest": changes}})["closest"]
    assert (closest["runs"], closest["end_weight"], closest.size) == (7, 0, 202)


def test_a_variant_with_a_name_that_is_newer_stands_alone():
    variants = {"rounded": {"runs": 7}, "unrounded": {"runs": 7}}
    found = with_defaults({"sensitivity": {"variants": variants}}, SHIPPED)["sensitivity"]
    assert found["variants"]["rounded"] == {"runs": 7}
    assert found["variants"]["unrounded"] == {"runs": 7, "durations": {"rounded": False}}


def test_a_copy_of_the_whole_config_gives_its_studies_and_variants():
    alone = load_studies(merge({"defaults": CONFIG["defaults"]}, RELEASED), SCHEMA)
    found = studies(RELEASED)
    for name, study in alone.items():
        for key in study.config.keys() - {"caveat", "presets"}:
            assert found[name][key] == study[key], (name, key)
        assert found[name]["presets"].items() >= study["presets"].items()
    assert with_defaults(RELEASED, SHIPPED)["sensitivity"] == RELEASED["sensitivity"]


def test_a_study_named_like_a_newer_target_is_built_as_a_study(tmp_path):
    workspace = Workspace(tmp_path)
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump({"studies": {"readings": OWN, "real": OWN}}))
    output = workspace.run("readings", "real", "--dry-run")
    jobs = [jobs_in(output.replace(f"logs/{name}/", "logs/mine/")) for name in ("readings", "real")]
    assert jobs[0] == jobs[1] >= {"instances/S", "summary", "report"}
