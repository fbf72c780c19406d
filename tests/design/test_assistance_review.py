"""What `check` says of a map's assistance."""

import pytest

from controller.design.review import review
from controller.maps.loader import build_map
from controller.maps.problems import FileProblems


@pytest.mark.parametrize(
    ("table", "name", "key", "value", "words"),
    [
        ("hoists", "main_hoist", "rope_at_top", "1.7 mm", "is its unit right?"),
        ("zones", "office", "top", "3 mm", "is its unit right?"),
        (
            "positions",
            "truck",
            "at",
            {"trolley": "12.5 m", "bridge": "20 m"},
            'the zone "office" or its margin',
        ),
    ],
)
def test_a_doubtful_figure_is_a_warning_at_its_key(shipped, table, name, key, value, words):
    tables = shipped("crane-40t")
    tables["assistance"][table][name][key] = value
    (warning,) = (w for w in review(build_map(tables, "")).warnings if w.key.startswith("assistance"))
    assert (warning.key, words in warning.message) == (f"assistance.{table}.{name}.{key}", True)


def test_it_gives_the_run_out_and_the_margin(shipped):
    told = " ".join(review(build_map(shipped("crane-40t"), "")).assumptions)
    assert "the bridge runs on for up to 19.5 s" in told
    assert "The bridge keeps 1.69 m from a zone" in told


def test_a_hoist_on_contactors_is_told_what_is_left(shipped):
    tables = shipped("crane-5t") | {"assistance": {"hoists": {"hoist": {}}}}
    with pytest.raises(FileProblems, match="not on contactors") as refusal:
        build_map(tables, "")
    assert len(refusal.value.problems) == 1
