import os
import sysconfig

import pytest

from lampcard_tools.errors import UserError
from lampcard_tools.sim import images, nodejs

# pip puts `micropython` beside `pytest`, in a folder that may not be on the path.
os.environ["PATH"] += os.pathsep + sysconfig.get_path("scripts")


def pytest_configure(config):
    config.addinivalue_line("markers", "smoke: the short check of a runtime image")


def pytest_runtest_setup(item):
    if item.get_closest_marker("image"):
        try:
            nodejs.find()
        except UserError as error:
            pytest.skip(str(error))


def pytest_generate_tests(metafunc):
    """`micropython_image` and `circuitpython_image` run a test once for each image found."""
    for runtime in ("micropython", "circuitpython"):
        if f"{runtime}_image" in metafunc.fixturenames:
            mark = pytest.mark.image
            found = [pytest.param(path, id=path.stem, marks=mark) for path in images.find(runtime)]
            skip = [mark, pytest.mark.skip(reason=images.advice(runtime))]
            metafunc.parametrize(
                f"{runtime}_image", found or [pytest.param(None, marks=skip)], scope="module"
            )
