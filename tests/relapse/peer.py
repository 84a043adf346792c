"""R's survival package, as a peer for spells at risk."""

import subprocess

import pandas as pd

TMERGE = """
suppressMessages(library(survival))
persons <- read.csv("persons.csv")
episodes <- read.csv("episodes.csv")
seconds <- system.time({
  cut <- tmerge(persons["id"], persons, id = id, tstart = entry, tstop = exit)
  cut <- tmerge(cut, episodes, id = id, event = event(start), begun = cumtdc(start), over = cumtdc(recovery))
  spells <- cut[cut$begun == cut$over, ]
})[["elapsed"]]
write.csv(spells, "spells.csv", row.names = FALSE)
cat(seconds)
"""


def tmerge(persons, episodes, gap_days, folder):
    """The spells of episodes that need no merging, and the seconds that R took with ids and days already numbers."""
    ids = pd.Index(persons["person_id"])

    def days(dates):
        return (pd.to_datetime(dates) - pd.Timestamp("1970-01-01")).dt.days

    follow_up = {"entry": days(persons["follow_up_start"]), "exit": days(persons["follow_up_end"])}
    pd.DataFrame({"id": range(len(ids)), **follow_up}).to_csv(folder / "persons.csv", index=False)
    spans = {"start": days(episodes["start_date"]), "recovery": days(episodes["end_date"]).fillna(1e6) + gap_days}
    pd.DataFrame({"id": ids.get_indexer(episodes["person_id"]), **spans}).to_csv(folder / "episodes.csv", index=False)
    (folder / "peer.R").write_text(TMERGE)
    seconds = subprocess.run(["Rscript", "peer.R"], cwd=folder, check=True, capture_output=True, text=True).stdout
    spells = pd.read_csv(folder / "spells.csv")
    columns = {"episode_order": spells["begun"], "days": spells["tstop"] - spells["tstart"], "event": spells["event"]}
    return pd.DataFrame({"person_id": ids[spells["id"]], **columns}).astype({"days": int, "event": bool}), float(
        seconds
    )
