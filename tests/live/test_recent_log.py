from stage.base.logs import LOG
from stage.live.recent_log import RecentLog


def test_the_end_of_a_trouble_is_no_warning_in_the_panel():
    with RecentLog() as log:
        LOG.warning("lost", extra={"relief": False})
        LOG.warning("live", extra={"relief": True})
    assert [(line.text, line.level) for line in log.lines] == [("lost", "warning"), ("live", "info")]
