"""A warning that a campaign kept from an import is still shown, though the importer no longer gives it."""

from daq.services.estimation.exposure_warnings import exposure_cautions
from daq.services.joining.lab_table import LabTable
from tests.daq.campaign.test_join import DAY, RINGS, WEEKS, importing
from tests.daq.designs import rings
from tests.daq.importer.lab import write
from tests.daq.rehearsal import staged

LISTED = {"code": "import.list", "params": {"items": ["E"]}}
KEPT = {
    "Numbers without a header were not read (column E)": ("import.unheaded-numbers", {"letters": LISTED}),
    "unlike those of the other readings: E.": ("import.unread-columns", {"headers": LISTED}),
    'differ in column "Tag", which was not used': ("import.unread-labels", {"header": '"Tag"'}),
}


def test_warnings_that_an_earlier_import_kept_go_with_each_estimate(tmp_path, monkeypatch):
    kept = [("not-read", {"code": code, "params": params}) for code, params in KEPT.values()]
    monkeypatch.setattr(LabTable, "warnings_on_record", lambda _: kept)
    with staged(tmp_path / "campaign", rings(WEEKS)) as stage:
        importing(stage, write(tmp_path, RINGS), {"": 20 * DAY})
        shown = [caution.message for caution in exposure_cautions(stage.timeline) if caution.code == "not-read"]
    assert [words in message for words, message in zip(KEPT, shown, strict=True)] == [True] * 3
