"""A large study from tables to indicators, and races with R: tmerge for spells, coxph and glm.nb for the models."""

import argparse
import resource
import shutil
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from surveillance.core.layout import Layout
from surveillance.relapse import run_study, write_report
from surveillance.relapse.cohort import cohort_tables
from surveillance.relapse.models import model_rows
from surveillance.relapse.names import match_names
from surveillance.settings import read_settings
from surveillance.simulate.cohort import Cohort, draw_cohort
from surveillance.store import as_known, reading, writing
from tests.relapse.cohorts import AS_OF, put
from tests.relapse.peer import MODELS, run_r, tmerge

SETTINGS = """
[[study]]
name = "large"
condition = "exacerbation"
exposure = "smoking"
stratify = ["sex"]
adjust = ["sex", "age"]
bootstrap = 0
"""


def build(folder, persons):
    """A site with three episodes for each person, on average."""
    cohort = Cohort(persons=persons, exposed=(0.77,) * 8, unexposed=(0.62,) * 8, length=(10, 3), enrolment_days=365)
    records = draw_cohort(cohort)
    days_old = np.random.default_rng(1).integers(18 * 365, 80 * 365, persons)
    records.persons["birth_date"] = records.persons["follow_up_start"] - pd.to_timedelta(days_old, unit="D")
    folder.mkdir()
    layout = Layout(folder)
    layout.settings.write_text(SETTINGS)
    with writing(layout, read_settings(layout.settings)) as store:
        put(store, **{kind: rows.sample(frac=1, random_state=1) for kind, rows in records._asdict().items()})
    return records


def build_and_count(folder, persons):
    return len(build(folder, persons).episodes)


def study(folder, persons):
    # Built in another process, so that the peak memory here is the study's own.
    with ProcessPoolExecutor(1, get_context("spawn")) as other:
        episodes = other.submit(build_and_count, folder, persons).result()
    layout = Layout(folder)
    settings = read_settings(layout.settings)
    began, cpu_before = time.perf_counter(), time.process_time()
    with reading(layout) as store, as_known(store, settings, AS_OF) as snapshot:
        result = run_study(snapshot, settings.studies[0])
    estimated = time.perf_counter()
    write_report(result, layout.report("large"))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"{persons:,} persons, {episodes:,} episodes in random order: {len(result.indicators):,} indicators")
    print(f"  indicators and models {estimated - began:.1f} s, report {time.perf_counter() - estimated:.1f} s")
    print(f"  in all {time.process_time() - cpu_before:.1f} CPU s, peak {peak:.2f} GiB")


def against_tmerge(folder, persons):
    records = build(folder, persons)
    with reading(Layout(folder)) as store:
        began = time.perf_counter()
        ours = store.duckdb.execute("FROM time_at_risk").to_arrow_table()
        seconds = time.perf_counter() - began
    theirs, their_seconds = tmerge(records.persons, records.episodes, 0, folder)
    keys = ["person_id", "episode_order"]
    ours = ours.to_pandas()[theirs.columns].sort_values(keys)
    assert ours.to_numpy().tolist() == theirs.sort_values(keys).to_numpy().tolist()
    print(f"{persons:,} persons: the same {len(ours):,} spells")
    print(f"  time_at_risk {seconds:.2f} s, tmerge {their_seconds:.2f} s: {their_seconds / seconds:.0f} times as fast")


def against_r_models(folder, persons):
    """Our time has the crude and the adjusted fits, and reading their rows. R's has only the adjusted fits."""
    build(folder, persons)
    layout = Layout(folder)
    settings = read_settings(layout.settings)
    (study,) = settings.studies
    with reading(layout) as store, as_known(store, settings, AS_OF) as snapshot:
        names = match_names(snapshot, study)
        with cohort_tables(snapshot, study, names) as cohort:
            began = time.process_time()
            _, ours = model_rows(store, cohort, study, names.adjusters)
            seconds = time.process_time() - began
            pieces = store.select("relapse/model_pieces", cohort=cohort).frame()
            columns = cohort.candidates.frame()[["person_number", *names.adjusters]]

    columns.columns = ["person", *study.adjust]
    pieces = pieces.merge(columns).rename(columns={"person": "id", "since_entry": "start"})
    pieces = pieces.assign(stop=pieces["start"] + pieces["days"]).astype({"event": int, "exposed": int})
    theirs = run_r(MODELS, folder, pieces, study.adjust)
    figures = ["estimate", "lower", "upper"]
    apart = (ours.set_index("measure").loc[theirs.index, figures] / theirs[figures] - 1).abs().max(axis=None)
    assert apart < 1e-4, apart
    print(f"{persons:,} persons, {len(pieces):,} spells: the four models agree with R's to {apart:.0e}")
    each = ", ".join(f"{each:.1f}" for each in theirs["seconds"])
    total = theirs["seconds"].sum()
    print(f"  ours {seconds:.2f} CPU s, R's {total:.1f} ({each}): {total / seconds:.0f} times as fast")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=1_000_000, help="in the study; 0 skips it")
    parser.add_argument("--peer-persons", type=int, default=100_000, help="in the races with R; 0 skips it")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.persons:
            study(Path(scratch) / "study", arguments.persons)
        if arguments.peer_persons and not shutil.which("Rscript"):
            print("The races with R need Rscript on the PATH.")
        elif arguments.peer_persons:
            against_tmerge(Path(scratch) / "peer", arguments.peer_persons)
            against_r_models(Path(scratch) / "models", arguments.peer_persons)
