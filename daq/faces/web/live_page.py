"""A campaign's status above its report, kept fresh at little cost."""

import threading
import time

from daq.faces.report.campaign import alarms_in_words, report_of, summary_of, unstarted_report
from daq.faces.report.log_summary import LogSummary
from daq.faces.report.page import Report, Table, templates
from daq.faces.wording.status import CHAMBER_HEADINGS, GROUP_HEADINGS, NOT_STORING, chamber_rows, group_rows
from daq.services.campaign.folder import Folder
from daq.services.campaign.opening import open_records
from daq.services.status import Status, read_status, status_of
from daq.store.store import Store, record_kinds, select_last_ids

REFRESH_S = 5
_ON_A_PHONE = (0, 2, 4)  # the columns that there is room for
_STATES = {"not-started": "Not started", "running": "Running", "finished": "Finished"}


class LivePage:
    """The HTML of a campaign's live page, cached for a moment. Threads may share one.

    It keeps no connection open, which would stand in the way of `sealbench restore`.
    """

    def __init__(self, folder: Folder, fresh_for_s: float = 2.0) -> None:
        self._folder = folder
        self._fresh_for_s = fresh_for_s
        self._lock = threading.Lock()
        self._log = LogSummary()
        self._report: tuple[object, Report] | None = None  # with the records that it was made from
        self._html = ""
        self._fresh_until_s = -float("inf")

    def html(self) -> str:
        with self._lock:
            if time.monotonic() >= self._fresh_until_s:
                self._html = _page(*self._read())
                self._fresh_until_s = time.monotonic() + self._fresh_for_s
            return self._html

    def _read(self) -> tuple[Status, Report]:
        campaign = open_records(self._folder)
        if campaign is None:
            status = read_status(self._folder)
            return status, unstarted_report(self._folder, status)
        with campaign:
            last_ids = _last_ids(campaign.store)
            status = status_of(campaign)
            if self._report is None or self._report[0] != last_ids:
                self._report = last_ids, report_of(campaign, status, self._log)
            return status, self._report[1]


def _last_ids(store: Store) -> tuple[object, ...]:
    """Gives the last id of each table. Records are only appended, so these show whether anything has changed."""
    return tuple(store.rows(select_last_ids(*record_kinds()))[0])


def _page(status: Status, report: Report) -> str:
    alarms = alarms_in_words(status)
    if status.state == "stopped" and status.runner_not_storing:
        alarms.insert(0, f"{NOT_STORING}.")
    elif status.state == "stopped":
        alarms.insert(0, "THE RUNNER IS STOPPED. Nothing is logged or guarded until “sealbench run” resumes it.")
    groups = Table(
        [GROUP_HEADINGS[n] for n in _ON_A_PHONE], [[row[n] for n in _ON_A_PHONE] for row in group_rows(status)]
    )
    tables = [groups, Table(CHAMBER_HEADINGS, chamber_rows(status))]
    template = templates("daq.faces.web").get_template("live.html")
    return template.render(
        report=report,
        summary=summary_of(status),
        alarms=alarms,
        state=_STATES.get(status.state),
        notices=[str(notice) for notice in status.notices],
        tables=tables if status.state in ("running", "stopped") else [],
        refresh_s=REFRESH_S,
    )
