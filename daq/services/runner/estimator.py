"""The live estimate, stored with its history."""

import hashlib
import logging
import threading

from daq.rules import procedure
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.services.estimation import life
from daq.services.estimation.advice import Advice
from daq.services.estimation.findings import Findings
from daq.services.estimation.stopping import advise, failed_advice
from daq.services.estimation.stored import BASIS_MARK, stored_advice, to_stored
from daq.store.kinds import AmendmentType
from daq.store.records import EstimateRecord
from daq.text.message import Message

_ADD_RESULTS = (AmendmentType.TAKE_OVER, AmendmentType.STORED_SEALS, AmendmentType.ROOM_LOG)
_log = logging.getLogger(__name__)


class Estimator:
    """Fits the life again whenever its inputs change, and stores it."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._lock = threading.Lock()
        self._timeline = campaign.timeline()
        self._measurements = Measurements(campaign.store, campaign.setup.plan)
        stored = campaign.store.latest(EstimateRecord)
        self._stored_basis = stored.basis if stored else None
        self._advice = stored_advice(stored)
        self._revision: int | None = None

    def update(self) -> None:
        """Fits again if a specimen's value or its ageing time has changed. Nothing else can move the fit."""
        with self._lock:
            measurements = self._measurements
            measurements.refresh()
            has_new_records = self._timeline.refresh()
            if measurements.revision == self._revision and not has_new_records:
                return
            self._revision = None
            basis = _basis(self._timeline, measurements)
            if basis != self._stored_basis:
                estimate = to_stored(self._fit(), self._advise())
                now = self._campaign.clock.now()
                self._campaign.store.append(
                    EstimateRecord(at=now, readings=measurements.count, basis=basis, estimate=estimate)
                )
            self._stored_basis = basis
            self._revision = measurements.revision

    def _fit(self) -> Findings:
        try:
            findings = life.findings_of(self._timeline, self._measurements.values)
        except Exception as error:
            # Stored in the estimate's place, so that an older life is not taken for the current one.
            _log.exception("The fit failed")
            findings = life.no_findings(self._timeline.plan, [Message("runner.fit-failed", error=str(error))])
        return findings.with_cautions(first=(life.SIMULATED,)) if self._campaign.simulated else findings

    def _advise(self) -> Advice | None:
        plan = self._campaign.setup.plan
        try:
            self._advice = advise(self._timeline, self._measurements.values, plan, self._advice)
        except Exception:
            _log.exception("The advice failed")
            self._advice = failed_advice(plan)
        return self._advice


def _basis(timeline: Timeline, measurements: Measurements) -> str:
    """Makes a digest of all that can move the fit, its warnings or the advice."""
    plan = timeline.plan
    ages = [
        (
            name,
            stay.chamber,
            stay.ended - stay.began,
            stay.surplus_s,
            stay.logged_s,
            stay.corrected_s,
            stay.counted_cycles,
            *([stay.humidity] if plan.is_humid else []),
        )
        for name, stays in sorted(timeline.stays.items())
        for stay in stays
        if stay.ended
    ]
    withdrawn = sorted((name, amendment.change) for name, amendment in timeline.withdrawn.items())
    values = sorted(measurements.values.items())
    explained = sorted(note.id for note in timeline.explanations.values())
    basis = [
        ages,
        withdrawn,
        values,
        plan.estimate,
        len(timeline.all_uncertain_ageing),
        explained,
        len(timeline.undone),
    ]
    if added := [each.id for each in timeline.amendments if each.change in _ADD_RESULTS]:
        basis.append(added)
    if plan.estimate.required_life:  # the advice also moves when an inspection ends, or the plan changes
        basis.append([(procedure.inspections_done(timeline, g), len(g.inspections)) for g in plan.groups])
    if life.is_complete(timeline):  # the methods are then compared
        basis.append("complete")
    return BASIS_MARK + hashlib.sha256(repr(basis).encode()).hexdigest()[:16]
