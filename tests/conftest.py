import pytest
from hypothesis import HealthCheck, settings

from tests.support import kernels_of
from unihash._base import cpu

settings.register_profile(
    "unihash",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("unihash")


@pytest.fixture(params=cpu.INSTRUCTION_SETS)
def instruction_set(request):
    """Runs a test with the kernels of each instruction set, and skips those that cannot run."""
    if request.param not in cpu.SUPPORTED:
        pytest.skip(f"this processor lacks {request.param}")
    with kernels_of(request.param):
        yield request.param
