"""Where a campaign stands. Reading it changes nothing, and needs neither the runner nor an instrument."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any

from analysis import Estimate
from config.bench import ROOM
from config.setup import Setup
from daq.rules import descriptions, procedure, room
from daq.rules.ageing import schedule_age_now
from daq.rules.forecast import forecast
from daq.rules.results import MeasurementKey
from daq.rules.timeline import Alarm, Timeline
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.opening import ignored_plan_edit, open_records
from daq.services.campaign.room_log import typed_samples
from daq.services.chambers.stop_signal import StopSignal
from daq.services.estimation.advice import Advice
from daq.services.estimation.findings import Findings
from daq.services.estimation.stored import BASIS_MARK, stored_advice, stored_findings
from daq.services.inspection.agenda import Agenda, InspectionState
from daq.store.kinds import AlarmType
from daq.store.presence import runner_is_alive
from daq.store.records import EstimateRecord, Temperature
from daq.text.message import Message

_TYPED_IS_OLD_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class LastReading:
    """A chamber's last temperature on record, and whether it can be taken for the present one."""

    at: datetime
    temperature_c: float
    is_old: bool
    is_doubted: bool
    humidity_percent: float | None = None


@dataclass(frozen=True)
class Status:
    """A campaign at one moment: its progress, chambers, alarms, estimate and advice."""

    simulated: bool
    timeline: Timeline
    agenda: Agenda
    findings: Findings
    runner_alive: bool = False
    runner_not_storing: bool = False  # its process holds the lock, but nothing reaches the database
    temperatures: dict[str, LastReading] = field(default_factory=dict)
    unrecorded_stops: Collection[str] = ()
    readings: int = 0
    imported_readings: int = 0  # of those
    estimate_readings: int = 0  # how many readings there were when it was made
    expected_end: datetime | None = None
    notices: Sequence[Message] = ()
    advice: Advice | None = None  # None if the plan requires no life

    @property
    def state(self) -> str:
        """Gives "not-started", "running", "stopped" or "finished", as `--json` does."""
        if self.timeline.finished_at:
            return "finished"
        if self.runner_alive:
            return "running"
        begun = self.timeline.phases or any(self.timeline.last_step(g.name)[1] for g in self.timeline.plan.groups)
        return "stopped" if begun else "not-started"

    @property
    def estimate(self) -> Estimate:
        """The estimate of the material with the lowest bound."""
        return self.findings.estimate

    @property
    def alarms(self) -> list[Alarm]:
        return list(alarms_on(self.timeline).values())

    @property
    def inspections_done(self) -> int:
        return sum(procedure.inspections_done(self.timeline, group) for group in self.timeline.plan.groups)

    @property
    def planned_readings(self) -> int:
        """How many readings there will be at the end. An imported inspection has as many as its table had."""
        plan = self.timeline.plan
        imported = (
            (plan.group(name), number) for name, last in self.timeline.imported.items() for number in range(last + 1)
        )
        return plan.planned_readings - sum(plan.readings_at(*each) for each in imported) + self.imported_readings

    def to_dict(self) -> dict[str, Any]:
        """Gives the object that `status --json` prints."""
        is_humid = self.timeline.plan.is_humid
        return {
            "name": self.timeline.plan.name,
            "state": self.state,
            "simulated": self.simulated,
            "readings": self.readings,
            "inspections": {"planned": self.timeline.plan.planned_inspections, "done": self.inspections_done},
            "alarms": [
                {
                    "code": alarm.raised.alarm_type.value,
                    "subject": alarm.raised.subject,
                    "message": str(alarm.raised.details),
                    "since": alarm.raised.at.isoformat(),
                    "acknowledged_by": alarm.acknowledged_by,
                }
                for alarm in self.alarms
            ],
            "groups": [
                {
                    "name": group.name,
                    "aged_days": schedule_age_now(self.timeline, group, self.agenda.now) / timedelta(days=1),
                }
                for group in self.timeline.plan.groups
            ],
            "chambers": [
                {
                    "name": name,
                    "temperature_c": None if each.is_old or each.is_doubted else each.temperature_c,
                    **({"humidity_percent": None if each.is_old else each.humidity_percent} if is_humid else {}),
                }
                for name, each in self.temperatures.items()
            ],
            **self.findings.to_dict(),
            "advice": self.advice.to_dict() if self.advice else None,
        }


def read_status(folder: Folder) -> Status:
    """Reads the status of the campaign in a folder, whether it has started or not."""
    campaign = open_records(folder)
    if campaign is None:
        setup = folder.read_setup()
        timeline = Timeline(setup.plan)
        agenda = Agenda(datetime.now(UTC), [], [])
        findings, advice = _fitted_now(setup, timeline, {})
        return Status(setup.bench.simulation is not None, timeline, agenda, findings, advice=advice)
    with campaign:
        return status_of(campaign)


def status_of(campaign: Campaign) -> Status:
    """Reads the status of an open campaign."""
    store = campaign.store
    timeline = campaign.timeline()
    now = campaign.clock.now()
    measurements = Measurements(store, timeline.plan)
    stored = store.latest(EstimateRecord)
    if stored and stored.basis.startswith(BASIS_MARK):
        findings = stored_findings(stored, timeline.plan)
        advice = stored_advice(stored)
        estimate_readings = stored.readings
    else:
        findings, advice = _fitted_now(campaign.setup, timeline, measurements.values, stored_advice(stored))
        estimate_readings = measurements.count
    runner_alive = runner_is_alive(store)
    runner_not_storing = not runner_alive and campaign.folder.is_held_by("runner")
    plan_notice = ignored_plan_edit(campaign.folder, campaign.setup)
    has_clock_alarm = (AlarmType.CLOCK, "clock") in timeline.alarms
    clock_notice = None if has_clock_alarm else descriptions.clock_notice(campaign.clock.offset)
    ends = timeline.finished_at or max((each.ends for each in forecast(timeline.fork(), now)), default=None)
    return Status(
        simulated=campaign.simulated,
        timeline=timeline,
        agenda=InspectionState(timeline, measurements, campaign.bench, now).agenda(),
        findings=findings,
        runner_alive=runner_alive,
        runner_not_storing=runner_not_storing,
        temperatures=last_readings(campaign, timeline, now),
        unrecorded_stops=[
            name
            for name in campaign.bench.chambers
            if StopSignal(campaign.folder, name).state and not procedure.is_shut_down(timeline, name)
        ],
        readings=measurements.count,
        imported_readings=sum(point.is_imported for each in measurements.points.values() for point in each.values()),
        estimate_readings=estimate_readings,
        expected_end=ends,
        notices=[notice for notice in (clock_notice, plan_notice) if notice],
        advice=advice,
    )


def last_readings(campaign: Campaign, timeline: Timeline, now: datetime) -> dict[str, LastReading]:
    """Gives the last temperature of each chamber that has one."""
    readings = {}
    pace = campaign.log_pace
    for name in timeline.phases:
        if sample := campaign.store.latest(Temperature, Temperature.chamber == name):
            lasts = _TYPED_IS_OLD_AFTER if sample.operator else timedelta(seconds=pace.longest_s)
            is_old = now - sample.at > lasts or name in timeline.faults or procedure.is_free(timeline, name)
            is_doubted = not sample.operator and name in timeline.sensor_doubts
            readings[name] = LastReading(sample.at, sample.temperature_c, is_old, is_doubted, sample.humidity_percent)
    if timeline.plan.reference_groups and (in_the_room := _last_of_the_room(campaign, timeline, now)):
        readings[ROOM] = in_the_room
    return readings


def _last_of_the_room(campaign: Campaign, timeline: Timeline, now: datetime) -> LastReading | None:
    logged = campaign.store.latest(Temperature, Temperature.chamber == ROOM, Temperature.operator.is_(None))
    samples = filter(None, [logged, *typed_samples(campaign.store, timeline)[-1:]])
    sample = max(samples, key=lambda each: each.at, default=None)
    if sample is None:
        return None
    is_old = now - sample.at > _TYPED_IS_OLD_AFTER
    is_doubted = sample is logged and not room.is_believed(timeline.plan, sample.temperature_c)
    return LastReading(sample.at, sample.temperature_c, is_old, is_doubted, sample.humidity_percent)


def _fitted_now(
    setup: Setup, timeline: Timeline, values: Mapping[MeasurementKey, float], before: Advice | None = None
) -> tuple[Findings, Advice | None]:
    """Fits the estimate and the advice, for a campaign that has no stored estimate, or only one of release 0.1.0."""
    # Imported here, since NumPy and SciPy would double the time that `status` takes.
    from daq.services.estimation import life
    from daq.services.estimation.stopping import advise

    findings = life.findings_of(timeline, values)
    if setup.bench.simulation:
        findings = findings.with_cautions(first=(life.SIMULATED,))
    return findings, advise(timeline, values, setup.plan, before)
