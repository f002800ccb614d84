"""The live estimate in one line."""

from daq.faces.wording.estimate import headline
from daq.services.campaign.campaign import Campaign
from daq.services.estimation.findings import Findings
from daq.services.estimation.stored import stored_findings
from daq.store.records import EstimateRecord
from daq.text import formats


class EstimateTicker:
    """Follows the stored estimate, for a window that prints a line whenever it changes."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._shown: str | None = None

    def poll(self) -> str | None:
        """Returns the stored estimate if it reads differently from last time. Nothing is fitted here."""
        record = self._campaign.store.latest(EstimateRecord)
        if record is None:
            return None
        line = in_brief(stored_findings(record, self._campaign.setup.plan))
        if line == self._shown:
            return None
        self._shown = line
        return formats.titled(line, self._campaign.simulated)


def in_brief(findings: Findings) -> str:
    """Gives the life of the material with the lowest bound, and how many warnings it has."""
    estimate = findings.estimate
    line = headline(estimate)
    if len(findings.estimates) > 1 and estimate.life_years:
        line = f"{line} for {findings.governing_material}"
    count = sum(warning.code != "simulated" for warning in estimate.warnings) if estimate.life_years else 0
    if count == 0:
        return line
    return f"{line}; 1 warning" if count == 1 else f"{line}; {count} warnings"
