"""How the recorder cuts its scans into batches."""

import pytest

from controller.core.image import Frame, Inputs, Outputs, Requests
from controller.core.logic import Logic
from controller.maps.loader import load_map
from controller.records.recorder import Recorder


@pytest.mark.parametrize(("period", "scans"), [(0.0005, 25), (0.02, 3)])
def test_a_batch_is_short_in_time_and_in_scans(period, scans):
    io_map = load_map("sheeter")
    recorder, batches = Recorder(io_map, logic := Logic.of(io_map)), []
    for _ in range(2 * scans):
        recorder.add(
            Frame(Inputs(period, frozenset(), {}, {}, {}), Requests(), Outputs(frozenset(), {})), None
        )
        if recorder.is_due:
            batches.append(recorder.cut(logic))
    assert [(batch.first, batch.scans) for batch in batches] == [(0, scans), (scans, scans)]
