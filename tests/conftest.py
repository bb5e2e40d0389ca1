import pytest
from hypothesis import HealthCheck, settings

from tests.support import EXAMPLES, kernels_of
from unihash._base import cpu

settings.register_profile(
    "unihash",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=EXAMPLES,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "long", settings.get_profile("unihash"), max_examples=16 * EXAMPLES, derandomize=False
)
settings.register_profile("short", settings.get_profile("unihash"), max_examples=EXAMPLES // 4)
settings.load_profile("unihash")


@pytest.fixture(params=cpu.INSTRUCTION_SETS)
def instruction_set(request):
    """Runs a test with the kernels of each instruction set, and skips those that cannot run."""
    if request.param not in cpu.SUPPORTED:
        pytest.skip(f"this processor lacks {request.param}")
    with kernels_of(request.param):
        yield request.param
