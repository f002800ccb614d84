"""The readings that count, and each specimen's value from them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from config.plan import Plan
from daq.rules.amended_plan import added_group
from daq.rules.results import MeasurementKey, average, result_of
from daq.rules.undone import key_of, undone_by
from daq.store.kinds import AmendmentType
from daq.store.records import Amendment, Reading, Record, Retraction
from daq.store.store import Feed, Store

REARRANGEMENTS = (AmendmentType.VOID, AmendmentType.REASSIGN)
_CHANGE_WHAT_COUNTS = (*REARRANGEMENTS, AmendmentType.UNDO, AmendmentType.CLOCK, AmendmentType.ADD_GROUP)


class Point(NamedTuple):
    """One of a measurement's points."""

    key: MeasurementKey
    number: int


class ActiveReading(NamedTuple):
    """The reading that counts for a point."""

    reading_id: int
    value: float
    operator: str
    is_imported: bool


class Measurements:
    """Follows the readings, less those taken back or voided, and as reassigned. Each thread needs its own."""

    def __init__(self, store: Store, plan: Plan) -> None:
        self._store = store
        self._plan = plan
        self._points_needed = plan.points
        self.revision = 0  # goes up whenever `values` changes
        self._reload()

    @property
    def count(self) -> int:
        return sum(len(points) for points in self.points.values())

    def refresh(self) -> None:
        added = [] if self._is_outdated else self._feed.news()
        changes = (record.change for record in added if isinstance(record, Amendment))
        if self._is_outdated or any(change in _CHANGE_WHAT_COUNTS for change in changes):
            self._reload()
        else:
            self._take_in(added, [])

    def change(self, key: MeasurementKey) -> float | None:
        """Returns the specimen's result, or None at the baseline or while a value is missing."""
        return result_of(self._plan, self.values, key)

    def last_change(self, key: MeasurementKey) -> float | None:
        """Returns the change at the latest earlier inspection that has one."""
        earlier = (self.change(key._replace(inspection=number)) for number in range(key.inspection - 1, 0, -1))
        return next((change for change in earlier if change is not None), None)

    def key_of_reading(self, reading_id: int) -> MeasurementKey | None:
        """Returns the measurement that a reading counts for, or None if it does not count."""
        point = self._point_of.get(reading_id)
        active = point and self.points[point.key].get(point.number)
        return point.key if point and active and active.reading_id == reading_id else None

    def _reload(self) -> None:
        self._is_outdated: bool = True  # and stays so if the database fails
        self._feed = Feed(self._store, Reading, Retraction, Amendment)
        records = self._feed.news()
        amendments = [record for record in records if isinstance(record, Amendment)]
        undone = undone_by(amendments)
        for amendment in amendments:
            if amendment.change is AmendmentType.ADD_GROUP:
                self._plan = self._plan.with_group(added_group(amendment))
        self._point_of: dict[int, Point] = {}
        self.points: defaultdict[MeasurementKey, dict[int, ActiveReading]] = defaultdict(dict)  # by the point's number
        self.attempts: Counter[Point] = Counter()
        self.latest: dict[tuple[str, str], Point] = {}  # by group and operator
        self.values: dict[MeasurementKey, float] = {}  # the mean of a measurement's points, once it has them all
        self.voided_by: dict[int, Amendment] = {}  # by the reading's id
        self.last_reading_id = 0
        self.last_at: dict[tuple[str, int], datetime] = {}  # of a reading, by group and inspection
        self.revision += 1
        self._take_in(records, [a for a in amendments if a.change in REARRANGEMENTS and key_of(a) not in undone])
        self._is_outdated = False

    def _take_in(self, records: Sequence[Record], rearrangements: Sequence[Amendment]) -> None:
        retracted = {record.reading_id for record in records if isinstance(record, Retraction)}
        for record in records:
            if isinstance(record, Reading):
                taken_as = MeasurementKey(record.specimen, record.inspection, record.quantity)
                self.attempts[Point(taken_as, record.point)] += 1
                self.last_reading_id = record.id
                self.last_at[record.group_name, record.inspection] = record.at
                key = None if record.id in retracted else self._follow(taken_as, record.id, rearrangements)
                self.latest.pop((record.group_name, record.operator), None)
                if key:
                    self._add(Point(key, record.point), record)
                if key == taken_as and record.source is None:
                    self.latest[record.group_name, record.operator] = Point(key, record.point)
            elif isinstance(record, Retraction):
                self._retract(record.reading_id)

    def _retract(self, reading_id: int) -> None:
        if key := self.key_of_reading(reading_id):
            del self.points[key][self._point_of[reading_id].number]
            self._revalue(key)

    def _follow(
        self, key: MeasurementKey, reading_id: int, rearrangements: Iterable[Amendment]
    ) -> MeasurementKey | None:
        """Follows a reading through each later amendment that voids it, or gives it to another specimen."""
        for amendment in rearrangements:
            facts = amendment.facts or {}
            if reading_id > facts["last_reading_id"] or facts.get("quantity") not in (None, key.quantity):
                continue
            if key.inspection not in (amendment.inspection, facts.get("other_inspection")):
                continue
            if (key.specimen, key.inspection) in places_in(amendment):
                if amendment.change is AmendmentType.VOID:
                    self.voided_by[reading_id] = amendment
                    return None
                key = _exchanged(key, amendment)
        return key

    def _add(self, point: Point, reading: Reading) -> None:
        self._point_of[reading.id] = point
        self.points[point.key][point.number] = ActiveReading(
            reading.id, reading.value, reading.operator, reading.source is not None
        )
        self._revalue(point.key)

    def _revalue(self, key: MeasurementKey) -> None:
        points = self.points[key]
        is_imported = any(point.is_imported for point in points.values())  # with however many points the table had
        if is_imported or len(points) == self._points_needed[key.quantity]:
            self.values[key] = average(self._plan, (point.value for point in points.values()))
            self.revision += 1
        elif key in self.values:
            del self.values[key]
            self.revision += 1


def places_in(rearrangement: Amendment) -> set[tuple[str, int]]:
    """Returns each specimen, with its inspection, whose readings this amendment voids or exchanges."""
    facts = rearrangement.facts or {}
    own = {(name, rearrangement.inspection or 0) for name in facts["specimens"]}
    return own | {(name, facts["other_inspection"]) for name in facts.get("others", ())}


def _exchanged(key: MeasurementKey, reassignment: Amendment) -> MeasurementKey:
    facts = reassignment.facts or {}
    own = facts["specimens"]
    others = facts["others"]
    if key.inspection == reassignment.inspection and key.specimen in own:
        return MeasurementKey(others[own.index(key.specimen)], facts["other_inspection"], key.quantity)
    return MeasurementKey(own[others.index(key.specimen)], reassignment.inspection or 0, key.quantity)
