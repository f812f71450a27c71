import pytest

from dfinite.paper import check_paper


@pytest.fixture(scope="session")
def table():
    return check_paper()
