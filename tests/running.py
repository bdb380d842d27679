"""Short ways for tests to run statements."""

from quatcli import Session


def last(text, session=None):
    """The last line shown. Every statement must succeed."""
    records = (session or Session()).run(text)
    assert [record.error for record in records if record.error] == []
    return records[-1].output[-1]


def error(text, session=None):
    """The message of the last statement, the only one that may fail."""
    *earlier, record = (session or Session()).run(text)
    assert [other.error for other in earlier if other.error] == []
    assert record.error, record.output
    assert "internal" not in record.error
    return record.error
