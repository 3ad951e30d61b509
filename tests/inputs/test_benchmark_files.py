import psplib
import pytest

from scatterbuf.inputs.benchmark_files import read_benchmark
from scatterbuf.inputs.folders import instance_files
from scatterbuf.support.errors import InputError
from tests.projects import SHARED, needs_shared
from tests.samples import RCP, SM

EXPECTED = (
    [0, 8, 4, 6, 0],
    [[0, 0], [4, 0], [10, 1], [3, 12], [0, 0]],
    [11, 13],
    [(0, 2), (0, 3), (1, 4), (2, 1), (3, 4)],
)
FORMS = {
    "clean": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: text.replace("\n", " \n\n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


def read(path, data=None):
    if data is not None:
        path.write_bytes(data)
    project, _ = read_benchmark(path)
    pairs = sorted(link[:2] for link in project.links)
    return project.durations.tolist(), project.demands.tolist(), project.capacities.tolist(), pairs


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("name", "text"), [("a.sm", SM), ("a.SM", SM), ("a.RCP", RCP)], ids=["sm", "SM", "RCP"]
)
def test_all_forms_read_alike(tmp_path, name, text, form):
    assert read(tmp_path / name, FORMS[form](text)) == EXPECTED


def test_patterson_lines_may_wrap_anywhere(tmp_path):
    assert read(tmp_path / "a.rcp", RCP.replace(" ", "\n").encode()) == EXPECTED


def test_missing_dummies_are_added_and_resources_are_optional(tmp_path):
    assert read(tmp_path / "a.rcp", b"1 0\n7 0") == ([0, 7, 0], [[], [], []], [], [(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("name", "text"), [("a.sm", SM.rstrip("*\n")), ("a.rcp", RCP.rstrip())], ids=["sm", "rcp"]
)
def test_a_file_cut_at_any_point_is_refused(tmp_path, name, text):
    for end in range(len(text)):
        with pytest.raises(InputError, match=name):
            read(tmp_path / name, text[:end].encode())


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (
            "a.sm",
            "2        1          1           5",
            "2        1          1           3",
            "cycle: . -> . -> .",
        ),
        (
            "a.sm",
            "11   13",
            "11   11",
            "activity 4 has a demand of 12 on resource 2.*capacity of 11",
        ),
        ("a.sm", "2        1          1", "2        3          1", "job 2 has 3 modes; multi-mode"),
        ("a.sm", "  R 1  R 2\n   11", "  R 1  N 1\n   11", "non-renewable"),
        ("a.sm", "  3      1     4      10    1\n", "", "job 3 is missing from REQUESTS"),
        ("a.sm", "8       4    0", "8       4", "line 20: 1 demands for 2 resources"),
        ("a.sm", "2           3   4", "2           3", "line 10: 2 successors announced, 1 listed"),
        ("a.rcp", "8 4 0", "8.5 4 0", "line 4: '8.5' is not a whole number"),
        ("a.rcp", "8 4 0 1 5", "8 4 0 1 9", "job 2 has the successor 9"),
        ("a.rcp", "5 2\n", "4 2\n", "more numbers follow"),
        ("a.rcp", "5 2\n", "999999999999 2\n", "truncated"),
    ],
)
def test_faults_are_named(tmp_path, name, old, new, message):
    text = (SM if name == "a.sm" else RCP).replace(old, new)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(tmp_path / name, text.encode())


def test_folders(tmp_path):
    with pytest.raises(InputError, match="cannot list"):
        instance_files(tmp_path / "absent")
    for name in ("README.txt", "._a.sm"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match="empty"):
        instance_files(tmp_path)
    for name in ("b.RCP", "a.sm"):
        (tmp_path / name).touch()
    assert [path.name for path in instance_files(tmp_path)] == ["a.sm", "b.RCP"]
    (tmp_path / "a.rcp").touch()
    with pytest.raises(InputError, match=r"a\.rcp and a\.sm have the same stem"):
        instance_files(tmp_path)


@needs_shared
def test_real_files_read_as_the_psplib_package_reads_them():
    folder = SHARED / "psplib"
    for path in [*sorted(folder.glob("j*/*.sm"))[::10], *folder.glob("other/*.rcp")]:
        theirs = psplib.parse(path, "psplib" if path.suffix == ".sm" else "patterson")
        assert read(path) == (
            [activity.modes[0].duration for activity in theirs.activities],
            [activity.modes[0].demands for activity in theirs.activities],
            [resource.capacity for resource in theirs.resources],
            sorted(
                (i, j) for i, activity in enumerate(theirs.activities) for j in activity.successors
            ),
        )
    with pytest.raises(InputError, match="multi-mode"):
        read(folder / "other" / "Jall1_1.mm")
