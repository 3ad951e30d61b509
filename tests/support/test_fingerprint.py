import pytest

from scatterbuf.support.fingerprint import PACKAGE, fingerprint, sources

CODE = "def f(x):\n    return x + 1\n"


@pytest.mark.parametrize(
    ("other", "same"),
    [
        ('"""Words."""\n# more\n\ndef f( x ):\n  """Doc."""\n  return (x + 1)  # one\n', True),
        (CODE.replace("1", "1.0"), False),
        (CODE.replace("1", "True"), False),
        (CODE.replace("x + 1", "1 + x"), False),
        (CODE + "f(None)", False),
    ],
)
def test_only_what_code_does_counts(tmp_path, other, same):
    for folder, text in (("here", CODE), ("there", other)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "f.py").write_text(text)
    assert (fingerprint(tmp_path / "here/f.py") == fingerprint(tmp_path / "there/f.py")) == same


@pytest.mark.parametrize(
    ("module", "file", "counts"),
    [
        ("buffers.uas", "buffers/unit_steps.py", True),
        ("buffers.uas", "buffers/stc.py", False),
        ("study.stages.schedules", "buffers/uas.py", False),
        ("study.real.replay", "buffers/vade.py", True),
        ("study.stages.importing", "inputs/tables/languages/de.toml", True),
        ("planner.risk.fitted", "planner/risk/shipped.json", True),
    ],
)
def test_imports_data_and_methods_taken_from_the_registry_count(module, file, counts):
    assert (PACKAGE / file in sources(f"scatterbuf.{module}")) == counts
