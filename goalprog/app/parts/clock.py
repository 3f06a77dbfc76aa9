"""The time on the user's own clock, which a server in another time zone does not share."""

from datetime import UTC, datetime, timedelta

import streamlit as st


def browser_time() -> datetime:
    """Return the time to the second, without a zone. It is the server's if the browser gives no zone."""
    minutes_behind_utc = st.context.timezone_offset
    if minutes_behind_utc is None:
        return datetime.now().replace(microsecond=0)
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0) - timedelta(minutes=minutes_behind_utc)
