"""What is kept of each release: a folder beside this file, named after its commit.

To keep a new release, run these in its checkout:

    python -m tests.releases.make_site COMMIT
    python -m tests.releases.names COMMIT
    python -m tests.releases.real_nights COMMIT ../shared/data

Never make an old release's files again with newer code: they are what its users have.
"""

import json
import re
import tarfile
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import duckdb
import numpy as np
from scipy import special

HERE = Path(__file__).parent
STORE = ".store/store.duckdb"
ANALYSTS_COPY = "surveillance.duckdb"

# A Cusum with its own limits only adds, so its last bits are the same on any machine.
PORTABLE_MONITOR = "sums"

SIGNAL_KEY = ["monitor", "condition", "area", "method", "period_start"]
SIGNAL_FACTS = [*SIGNAL_KEY, "period", "period_end", "observed", "level", "reason", "cluster_start", "cluster_areas"]
SIGNAL_FIGURES = ["expected", "statistic", "threshold", "p_value", "recurrence_days"]


@dataclass
class Release:
    name: str

    @property
    def folder(self):
        return HERE / self.name

    @cached_property
    def gave(self):
        """What the release itself read from its site."""
        return self.read("site.json")

    def read(self, file):
        return json.loads((self.folder / file).read_text(encoding="utf-8"))

    def write(self, file, content):
        self.folder.mkdir(exist_ok=True)
        text = json.dumps(content, indent=1, ensure_ascii=False)
        # A list of numbers or single words reads best on one line.
        text = re.sub(r"\[\n((?: *[-\w.\"]+,?\n)+) *\]", lambda found: f"[{' '.join(found[1].split())}]", text)
        (self.folder / file).write_text(text + "\n", encoding="utf-8")

    def unpack(self, folder):
        """Gives the site's folder. Its backup lies beside it, as backup.zip."""
        with tarfile.open(self.folder / "site.tar.xz") as archive:
            archive.extractall(folder, filter="data")
        return folder / "site"


def releases_with(file):
    return [Release(found.parent.name) for found in sorted(HERE.glob(f"*/{file}"))]


def mail_to(site, port):
    """Point a site's mail at this port of the loopback."""
    settings = site / "surveillance.toml"
    text = settings.read_text(encoding="utf-8")
    settings.write_text(re.sub(r"(?m)^port = \d+$", f"port = {port}", text), encoding="utf-8")


def select(database, sql):
    with duckdb.connect(database, read_only=True) as connection:
        return connection.sql(sql).fetchall()


def alter(site, sql):
    """Change a site's two databases behind the program's back."""
    for name in (STORE, ANALYSTS_COPY):
        (site / name).chmod(0o600)
        with duckdb.connect(site / name) as connection:
            connection.execute(sql)


def replay_only(site, monitor):
    alter(site, f"DELETE FROM monitor_runs WHERE monitor <> '{monitor}'")


def digest(rows):
    """The same for the same rows in any order. A float counts to ten digits, since a view may sum in any order."""
    lines = [repr([f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row]) for row in rows]
    return sha256("\n".join(sorted(lines)).encode()).hexdigest()[:16]


def contents(connection, relation, columns, where="true"):
    quoted = ", ".join(f'"{column}"' for column in columns)
    rows = connection.sql(f"SELECT {quoted} FROM {relation} WHERE {where}").fetchall()
    return {"columns": columns, "rows": len(rows), "digest": digest(rows)}


def summary_of_signals(signals):
    """For each monitor and method: a digest of the verdicts, and a sum for each column of figures.

    Rounding before a digest would trip on a figure at the edge of a digit, so figures are compared as sums.
    """
    summary = {}
    for (monitor, method), group in signals.groupby(["monitor", "method"]):
        group = group.sort_values(SIGNAL_KEY)
        facts = json.loads(group[SIGNAL_FACTS].to_json(orient="values", date_format="iso", date_unit="s"))
        summary[f"{monitor}: {method}"] = {
            "signals": len(group),
            "raised": int(group["level"].isin(["alert", "action"]).sum()),
            "verdicts": digest(facts),
            "figures": [weighted_sum(group[column]) for column in SIGNAL_FIGURES],
        }
    return summary


def weighted_sum(column):
    """Moves if any one figure changes by about a hundredth, whatever its size, or if two change places."""
    figures = column.to_numpy(float, na_value=np.nan)
    # On this scale a p-value of 1e-30 counts as much as an expected count of 30.
    scaled = np.sign(figures) * np.log1p(np.clip(np.abs(figures), 0, 1e100))
    if column.name == "p_value":
        scaled = np.log(np.clip(figures, 1e-100, 1))
    weights = np.linspace(1, 2, len(figures))
    return round(float(np.nan_to_num(scaled, nan=-1) @ weights), 6)


def differences(found, kept):
    """The monitors and methods whose summaries differ by more than a processor can explain."""

    def agree(one, other):
        same_verdicts = {**one, "figures": None} == {**other, "figures": None}
        return same_verdicts and np.allclose(one["figures"], other["figures"], rtol=0, atol=1e-4)

    return {
        name: {"found": found.get(name), "kept": kept.get(name)}
        for name in sorted({*found, *kept})
        if name not in found or name not in kept or not agree(found[name], kept[name])
    }


def arithmetic():
    """A digest that two machines share only if their libraries give the same last bits."""
    values = np.random.default_rng(1).uniform(0.1, 30, (200, 200))
    answers = [
        np.exp(values),
        np.log(values),
        values**1.5,
        values @ values[0],
        np.linalg.solve(values[:12, :12], values[:12, 12:]),
        special.gammaln(values),
        special.pdtrc(7, values),
    ]
    versions = [version(library) for library in ("numpy", "scipy", "numba")]
    return digest([versions, *([answer.tobytes()] for answer in answers)])
