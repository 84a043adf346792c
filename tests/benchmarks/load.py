"""Loading a clean CSV of cases, against DuckDB's bare CREATE TABLE AS FROM read_csv on the same file.

    python -m tests.benchmarks.load [--rows N] [--only cases|wide|stratified]

Each is timed in a process of its own, into a new database file. The load includes its checks, the views and the
analysts' copy. A tenth of the rows are loaded too, to show how the time grows. So are two tables of counts, each with
a fifth as many counts as there are cases: one with 500 areas across, and one by sex and age group with their totals.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import duckdb
import pandas  # noqa: F401 - DuckDB imports it at its first query with parameters, which must not be timed

CASES = """
    SELECT 'C' || i AS case_id,
        'condition ' || hash(i, 1) % 50 AS condition,
        DATE '2019-01-01' + (hash(i, 2) % 2190)::INTEGER AS onset_date,
        onset_date + (hash(i, 3) % 10)::INTEGER AS report_date,
        lpad((hash(i, 4) % 100)::VARCHAR, 5, '0') AS area,
        ['male', 'female'][1 + i % 2] AS sex,
        hash(i, 5) % 90 AS age
    FROM range(?) AS numbers (i)
"""

WEEKS = 200
WIDE_AREAS = 500
STRATIFIED = f"""
    WITH cells AS (
        SELECT 'condition ' || series // 100 AS condition, 'area ' || series % 100 AS area,
            DATE '2020-01-06' + 7 * week::INTEGER AS week_start, sex, age_group,
            hash(series, week, sex, age_group) % 20 AS cases
        FROM range(?) AS _ (series), range({WEEKS}) AS __ (week),
            unnest(['F', 'M']) AS sexes (sex), unnest(['0-4', '5-14', '15-64', '65+']) AS ages (age_group)
    )
    SELECT condition, area, week_start, coalesce(sex, 'Both') AS sex, coalesce(age_group, 'Total') AS age_group,
        sum(cases) AS cases
    FROM cells
    GROUP BY condition, area, week_start, ROLLUP (cells.sex, cells.age_group)
"""
ROWS_OF_A_WEEK = 11  # eight strata, two totals by sex, and one in all


def write_wide(file, counts):
    areas = ", ".join(f'hash(i, {area}) % 20 AS "area {area}"' for area in range(WIDE_AREAS))
    dated = f"'condition ' || i // {WEEKS} AS condition, DATE '2020-01-06' + 7 * (i % {WEEKS})::INTEGER AS week_start"
    rows = duckdb.connect().sql(f"SELECT {dated}, {areas} FROM range(?) AS _ (i)", params=[counts // WIDE_AREAS])
    rows.write_csv(str(file))


def write_stratified(file, counts):
    duckdb.connect().sql(STRATIFIED, params=[counts // WEEKS // ROWS_OF_A_WEEK]).write_csv(str(file))


def write_cases(file, rows):
    duckdb.connect().sql(CASES, params=[rows]).write_csv(str(file))


def bare(file, database_file):
    started = time.perf_counter()
    with duckdb.connect(database_file) as database:
        database.execute("SET enable_progress_bar = false")
        (rows,) = database.execute("CREATE TABLE cases AS FROM read_csv(?)", [str(file)]).fetchone()
    return rows, time.perf_counter() - started, peak_gib()


def load(file, folder, kind="cases"):
    import surveillance.intake
    import surveillance.site

    (folder / "surveillance.toml").touch()
    started = time.perf_counter()
    (report,) = surveillance.site.Site(folder).load(kind, file)
    assert not report.warnings, report.warnings
    return report.added, time.perf_counter() - started, peak_gib()


def peak_gib():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)


def in_own_process(work, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as process:
        return process.apply(work, arguments)


def measure(rows):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        in_own_process(write_cases, folder / "cases.csv", rows)
        bare_rows, bare_seconds, _ = in_own_process(bare, folder / "cases.csv", folder / "bare.duckdb")
        _, unsaved_seconds, _ = in_own_process(bare, folder / "cases.csv", ":memory:")
        added, seconds, memory = in_own_process(load, folder / "cases.csv", folder)
    assert bare_rows == added == rows
    print(
        f"{rows:>12,} cases: load {seconds:.1f} s, bare read_csv {bare_seconds:.1f} s, "
        f"ratio {seconds / bare_seconds:.2f}, peak memory {memory:.2f} GiB "
        f"(bare and never saved: {unsaved_seconds:.1f} s, ratio {seconds / unsaved_seconds:.2f})"
    )
    return seconds


def measure_counts(write, name, counts):
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        in_own_process(write, folder / "counts.csv", counts)
        added, seconds, memory = in_own_process(load, folder / "counts.csv", folder, "counts")
    print(f"{counts:>12,} {name} counts: load {seconds:.1f} s, {added:,} stored, peak memory {memory:.2f} GiB")
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--only", choices=["cases", "wide", "stratified"])
    arguments = parser.parse_args()
    files = {
        "cases": (measure, arguments.rows),
        "wide": (partial(measure_counts, write_wide, "wide"), arguments.rows // 5),
        "stratified": (partial(measure_counts, write_stratified, "stratified"), arguments.rows // 5),
    }
    for name, (measured, size) in files.items():
        if arguments.only in (None, name):
            tenth, whole = measured(size // 10), measured(size)
            print(f"Ten times the rows took {whole / tenth:.1f} times as long.")
    print("The aims, at 10 million: a ratio of at most 4, 4 GiB, and at most 12 times as long.")


if __name__ == "__main__":
    main()
