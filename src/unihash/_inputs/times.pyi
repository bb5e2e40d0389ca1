import datetime as dt
from typing import Any

from numpy.typing import NDArray

class Date(dt.date): ...

class Datetime(dt.datetime):
    nanosecond: int

class Timedelta(dt.timedelta):
    @property
    def nanoseconds(self) -> int: ...

class Time(dt.time):
    nanosecond: int

def python_time(value: Any) -> Any: ...
def python_times(
    ticks: NDArray[Any], zone: dt.tzinfo | None, as_subclass: bool, to_look_up: bool = ...
) -> list[Any]: ...
def times_of_day(ticks: NDArray[Any]) -> list[dt.time]: ...
