"""Errors in planning, without Snakemake's traceback."""

import functools
import os
import sys
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from scatterbuf.support.errors import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def plainly(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """End the planning with an InputError's message alone."""

    @functools.wraps(function)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            return function(*args, **kwargs)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr, flush=True)
            os._exit(1)  # any exception would surface through asyncio, traceback and all

    return wrapped
