import re
import shutil
import subprocess

import pandas as pd
import pytest

from scatterbuf.study.analysis.paired import paired_differences
from scatterbuf.study.analysis.published import with_floor
from scatterbuf.study.report.fit_to_paper import fit_figure, fit_tables
from scatterbuf.study.report.paper_tables import paired_table, paper_tables
from scatterbuf.study.report.trend_plots import trend_figure
from scatterbuf.support.display.plot_style import look
from scatterbuf.support.display.text_table import Table
from tests.study.analysis.made_up import PUBLISHED, as_claimed, as_published

FOCUS = (0.3, 1.1)


def with_methods(*names):
    uas = as_published().query("method == 'uas'")
    return pd.concat([as_published(), *(uas.assign(method=name) for name in names)])


def paired():
    return paired_differences(as_claimed()["simulations"].query("flow == 'mprra'"))


def test_tables_have_the_papers_layout():
    tables = paper_tables(as_published().eval("apl = apl + 1"), "paper", FOCUS, PUBLISHED)
    header = ["due 1.05 RFDFF", "due 1.05 STC", "due 1.05 UAS", "due 1.1 RFDFF"]
    assert tables["table1"].flat_header()[2:6] == header
    assert tables["table1"].rows[3][:3] == ["J10", "APL", "34.19 (33.19)"]
    assert tables["table2"].rows[8][-1] == "0.6924 (0.6924)"
    assert all("Protocol: paper" in table.title for table in tables.values())


def test_a_preset_is_in_every_table_and_plot_and_a_control_is_not_in_the_papers():
    summary = with_methods("mine", "latest")
    tables = paper_tables(summary, "paper", FOCUS, PUBLISHED)
    assert all("mine" in table.header for table in tables.values())
    assert ["latest" in table.header for table in tables.values()] == [False, False, True]
    figure = trend_figure(summary, "paper", "sigma", FOCUS, PUBLISHED)
    assert all("mine" in axes.get_legend_handles_labels()[1] for axes in figure.axes)


def test_presets_look_different():
    names = [f"mine_{number}" for number in range(20)]
    assert len({(look(n, names)["color"], look(n, names)["marker"]) for n in names}) == 20


def test_paired_differences_are_shares_of_the_rivals_cost():
    rows = paired_table(paired(), "railway").rows
    assert ["J10", "STC", "-", "+2.8 % (+2.8 % to +2.8 %)"] in rows  # 5 of 180
    assert len(paired_table(paired(), "railway", by_setting=True).rows) == 9 * len(rows)


def test_errors_stand_beside_the_floor_and_the_aims():
    summary = as_published(sp_se=0.01).eval("sp = sp + 0.02")
    rows = {row[0]: row[1:] for row in fit_tables(with_floor(summary, PUBLISHED))["errors"].rows}
    assert [rows[name][0] for name in ("all", "floor", "values missed")] == [
        *("0.020", "0.011", "0 of 45")
    ]
    assert rows["aim"] == ["0.015", "20.0 %", "0.020", "1.5 %"]
    assert rows["values missed"][1] == "0 of 45", "an exact value is not missed"


def test_the_fit_of_a_study_that_has_no_published_cell_is_empty():
    comparison = with_floor(as_published(set="mine").drop_duplicates("method"), PUBLISHED)
    assert fit_tables(comparison)["cells"].rows == []
    assert len(fit_figure(comparison, "").axes) == 4


def test_text_stays_text_in_latex_and_markdown():
    table = Table("50 %", ["a", "b"], [[r"x_1 & \input{y}", "| <b>"]])
    assert (
        r"x\_1 \& \textbackslash{}input\{y\} & \textbar{} \textless{}b\textgreater{} \\"
        in table.latex()
    )
    assert r"\caption{50 \%}" in table.latex()
    assert r"| x_1 & \\input{y} | \| \<b\> |" in table.markdown()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("size", [10, 12])
def test_latex_tables_fit_an_a4_page_and_have_one_caption(tmp_path, size):
    summary = with_methods("none", "latest", "vade", "MY_OWN_METHOD_WITH_A_VERY_LONG_NAME_" * 2)
    tables = [
        *paper_tables(as_published(), "paper", FOCUS).values(),
        *paper_tables(summary, "paper", FOCUS, PUBLISHED).values(),
        *fit_tables(with_floor(summary, PUBLISHED)).values(),
        paired_table(paired(), "paper", by_setting=True),
    ]
    (tmp_path / "page.tex").write_text(
        rf"\documentclass[a4paper,{size}pt]{{article}}\usepackage{{booktabs,longtable}}"
        rf"\begin{{document}}{''.join(table.latex() for table in tables)}"
        r"\typeout{tables: \thetable}\end{document}"
    )
    for _ in range(2):  # longtable settles its widths in the second pass
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page"]
        log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert f"tables: {len(tables)}" in log
    assert not re.findall(r"Overfull \\hbox.*", log)
    assert "Table 1" not in tables[0].latex()
    cells = sum(len(row) - 2 for row in tables[3].rows)
    assert len(re.findall(r"& \d+\.\d\d", tables[3].latex())) == cells
