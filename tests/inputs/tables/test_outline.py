import pytest

from tests.inputs.tables.helpers import ids, links, noted, pairs


def plan(into_build="", into_end="", into_roof=""):
    """Build holds Walls and Shell, and Shell holds Roof and Doors, which follow Walls."""
    return (
        "ID,Outline Level,Duration,Predecessors,Resources\n"
        f"Start,1,1,,\nBuild,1,99,{into_build},Boss\nWalls,2,1,,\nShell,2,,Walls,\n"
        f"Roof,3,1,{into_roof},\nDoors,3,1,,\nEnd,1,1,{into_end},\n"
    )


def test_summaries_are_dropped(read):
    table = read(plan())
    assert ids(table) == ["Start", "Walls", "Roof", "Doors", "End"]
    assert pairs(table) == [("Walls", "Roof"), ("Walls", "Doors")]
    assert table.capacities == {}
    assert noted(table, "summaries were ignored: Build.")


@pytest.mark.parametrize(
    ("kind", "held_back", "waited_for"),
    [
        ("FS", ["Walls", "Roof", "Doors"], ["Walls", "Roof", "Doors"]),
        ("SS", ["Walls", "Roof", "Doors"], ["Walls"]),
        ("FF", ["Roof", "Doors"], ["Walls", "Roof", "Doors"]),
        ("SF", ["Roof", "Doors"], ["Walls"]),
    ],
)
def test_links_are_passed_down(read, kind, held_back, waited_for):
    table = read(plan(f"Start {kind}+2", f"Build {kind}+2"))
    outer = [link[:2] for link in links(table) if link[2:] == (kind, 2)]
    assert outer == [("Start", id_) for id_ in held_back] + [(id_, "End") for id_ in waited_for]
    assert noted(table, "stricter") == (kind != "FS")


@pytest.mark.parametrize("first", ["1", "1.", "1.0"])
def test_wbs(read, first):
    table = read(f"ID,WBS,Duration,Predecessors\nA,{first},5,\nB,1.1,1,\nC,1.10,1,\nD,10,1,A\n")
    assert pairs(table) == [("B", "D"), ("C", "D")]


def test_dotted_ids_are_summaries_only_without_a_duration(read):
    table = read("ID,Duration,Predecessors\n1,,\n1.0,1,\n1.1,1,\n2,3,1\n2.1,1,\n")
    assert ids(table) == ["1.0", "1.1", "2", "2.1"]
    assert pairs(table) == [("1.0", "2"), ("1.1", "2")]
    assert noted(table, "taken for summaries")
    assert noted(table, "as they have a duration: 2.")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (plan(into_roof="Build"), "row 6: 'Roof' is linked with its own summary 'Build'"),
        (plan("End", "Roof"), "the links form the cycle"),
        (plan(into_end="Build SS+50%"), "write the lag as a time"),
        ("ID,Level,Duration\nA,high,1\n", "row 2: the outline level 'high'"),
    ],
)
def test_unusable_outlines(refusal, text, message):
    assert message in refusal(text)
