"""`sealbench serve`."""

import re
import signal
import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import pytest

from config.errors import InputError
from daq.faces.web import live_page as live
from daq.faces.web.live_page import LivePage
from daq.faces.web.server import PageServer
from tests.daq.commands import Command
from tests.daq.rehearsal import HOUR, ONE_OVEN, small_plan, staged
from tests.daq.results.pages import Page, browse, records_of


@contextmanager
def serving(page):
    with PageServer("127.0.0.1", 0, page) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


def ask(port, path="/", method="GET", **headers):
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, headers={key.replace("_", "-"): value for key, value in headers.items()})
        answer = connection.getresponse()
        return answer.status, answer.read().decode(), answer.headers


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """The live page of one campaign as it goes along, and how many reports had been made for it by then."""
    seen, made, report_of = {}, [], live.report_of
    with pytest.MonkeyPatch.context() as patch, staged(tmp_path_factory.mktemp("live"), small_plan(ONE_OVEN)) as stage:
        patch.setattr(live, "report_of", lambda *arguments: made.append(1) or report_of(*arguments))
        page = LivePage(stage.folder, fresh_for_s=0)
        with stage.running():
            stage.play_until_in("70C")
            for name in ("running", "again"):
                seen[name] = page.html(), len(made)
            with stage.chamber("oven-70C") as chamber:
                chamber.sensor_c, chamber.max_ramp_k_per_min = 40, 0.1
            stage.pass_time(2 * HOUR)
            seen["alarmed"] = page.html(), len(made)
        seen["stopped"] = page.html(), len(made)
    return seen


def test_the_page_shows_status_alarms_and_a_stopped_runner_before_the_result(stages):
    running, alarmed, stopped = (
        Page(stages[name][0]).text.partition("The result so far")[0] for name in ("running", "alarmed", "stopped")
    )
    assert "Running" in running and "70.0 °C" in running and "inspection 1 in" in running
    assert "Alarm since" not in running and "Alarm since" in alarmed and alarmed.startswith("ALARM")
    assert "THE RUNNER IS STOPPED" in stopped and "STOPPED" not in running


def test_the_report_is_made_again_only_when_the_records_change(stages):
    assert [stages[name][1] for name in ("running", "again", "alarmed")] == [1, 1, 2]


def test_in_a_browser_it_refreshes_itself_and_says_when_it_cannot(stages, tmp_path):
    pages = [stages["running"][0], stages["stopped"][0]]

    def page():
        if not pages:
            raise InputError("The database is away.")
        return pages.pop(0)

    with serving(page) as server:
        shown = Page(browse(server.url, tmp_path, "--dump-dom", f"--virtual-time-budget={3500 * live.REFRESH_S}"))
    assert "THE RUNNER IS STOPPED" in shown.text and "SIMULATED" in shown.text
    assert re.search(r"NOT LIVE since .* The database is away\.", shown.text)
    assert "hidden" not in next(attrs for _, attrs in shown.tags if attrs.get("id") == "lost")


def test_it_serves_one_page_to_its_own_names_and_takes_nothing_in():
    with serving(lambda: "页") as server:
        port = server.server_address[1]
        status, text, headers = ask(port)
        assert (status, text) == (200, "页")
        assert ask(port, If_None_Match=headers["ETag"])[:2] == (304, "")
        assert [ask(port, Host=host)[0] for host in (f"localhost:{port}", "lab.example", "[")] == [200, 403, 403]
        assert {ask(port, path)[0] for path in ("/campaign.db", "/../plan.toml", "/report.html")} == {404}
        assert {ask(port, method=method)[0] for method in ("POST", "PUT", "DELETE")} == {405}


def test_a_port_that_is_taken_is_explained(rig, sealbench):
    with serving(str) as server:
        outcome = sealbench("serve", rig.path, "--port", server.server_address[1])
    assert outcome.code == 2 and "--port 0" in outcome.err


def test_the_command_serves_on_loopback_until_it_is_stopped(rig):
    before = records_of(rig)
    with Command("serve", rig.path, "--port", 0) as server:
        server.expect("Ctrl-C")
        status, text, _ = ask(int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.out)[1]))
        assert server.kill(signal.SIGINT) == 0 and server.err == ""
    assert status == 200 and "Finished" in text and "Arrhenius plot" in text
    assert records_of(rig) == before
