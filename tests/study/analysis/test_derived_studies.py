import pandas as pd
import yaml

from tests.study.workflow.workspace import Workspace


def test_sensitivity_and_calibration_run_on_a_small_study(tmp_path):
    sets = {"made": None, "read": None, "J10": {"generate": {"instances": 3, "activities": 10}}}
    workspace = Workspace(tmp_path, sets=sets, methods=["rfdff", "stc", "uas"], protocols=["paper"])
    config = yaml.safe_load((tmp_path / "mine.yaml").read_text())
    variants = yaml.safe_load((tmp_path / "config" / "config.yaml").read_text())["sensitivity"][
        "variants"
    ]
    config["sensitivity"] = {
        "study": "mine",
        "variants": dict.fromkeys(set(variants) - {"rfdff_both"}),
    }
    config["calibration"] = {
        "study": "mine",
        "instances": 2,
        "network_complexity": [1.5, 9],
        "start_activities": [3],
    }
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(config))
    workspace.run("sensitivity")
    workspace.run("calibration")
    workspace.run()

    in_memory = workspace.read("results/sensitivity/summary.parquet").query("variant == 'default'")
    pd.testing.assert_frame_equal(
        in_memory[workspace.read().columns], workspace.read(), check_exact=True
    )
    effects = workspace.read("results/sensitivity/effects.parquet")
    assert effects[["rfdff_sc", "stc_sc"]].nunique().tolist() == [2, 1]
    fit = workspace.read("results/calibration/fit.parquet")
    assert set(fit["network_complexity"]) == {1.5}, "the impossible complexity is passed over"
    assert fit.query("best")["loss"].item() == fit["loss"].min()
