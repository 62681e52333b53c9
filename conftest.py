import pytest
import sympy
from hypothesis import HealthCheck, Phase, settings

import semisep_sym

pytest.register_assert_rewrite("agreement")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    phases=[Phase.explicit, Phase.generate, Phase.shrink],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _names_for_docstring_examples(doctest_namespace):
    doctest_namespace.update(ss=semisep_sym, symbols=sympy.symbols, sympy=sympy)
