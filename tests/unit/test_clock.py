"""How the clock writes a moment."""

from datetime import UTC, datetime

from idr import clock


def test_the_present_is_written_like_any_other_moment(monkeypatch):
    for second, microsecond in ((58, 7_999), (58, 999_999), (59, 0)):
        moment = datetime(2024, 9, 2, 6, 19, second, microsecond, UTC)
        nanoseconds = int(moment.timestamp()) * 10**9 + microsecond * 1000
        monkeypatch.setattr("time.time_ns", nanoseconds.__int__)
        assert clock.timestamp() == clock.timestamp(moment)
    assert clock.timestamp() == "2024-09-02T06:19:59.000Z"
