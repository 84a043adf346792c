"""A past run's signals, worked out again from the records and settings as they then stood."""

import json
from importlib.metadata import version

import pandas as pd

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.formats import listed
from surveillance.core.options import parse
from surveillance.night.work import add_signals
from surveillance.settings import Settings
from surveillance.store import Store, as_known
from surveillance.store.known import shadowed


def replay(store: Store, run_id: int) -> pd.DataFrame:
    """The signals, once they are shown to be the very ones that the run gave."""
    monitors = store.rows("night/recorded_run", run_id=run_id)
    if not monitors:
        raise InputError(f'There is no run {run_id}. To see them: surveillance query "FROM runs".')
    run = monitors[0]
    if run.load_id is None:
        raise InputError(f"Run {run_id} did not finish, so it has no signals to replay.")
    settings = parse(Settings, json.loads(run.settings), f"The settings of run {run_id}")

    differing = []
    store.run("night/no_signals")
    with as_known(store, settings, run.as_of, run.load_id, run_id) as snapshot, shadowed(snapshot):
        for each in monitors:
            if each.monitor is not None:
                add_signals(store, settings.monitor(each.monitor), settings, run.as_of, each.periods)
                if store.rows("night/checksum", monitor=each.monitor)[0].checksum != each.checksum:
                    differing.append(f'"{each.monitor}"')
    if differing:
        causes = [f"It was made by version {run.version}."] if run.version != version("surveillance") else []
        causes += ["Records have been erased since, by `forget`."] if run.erased_since else []
        raise SurveillanceError(
            f"The replay of run {run_id} differs from what it gave for {listed(differing)}. "
            + " ".join(causes or ["A numerical library or the processor may have changed."])
        )
    return store.frame("night/replayed", run_id=run_id)
