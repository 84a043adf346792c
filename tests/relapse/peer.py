"""R's packages survival and MASS, as peers for spells at risk, models and curves."""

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

MODELS = """
suppressMessages({ library(survival); library(MASS) })
pieces <- read.csv("pieces.csv")
pieces$began <- ave(pieces$start, pieces$id, pieces$order, FUN = min)
persons <- pieces[!duplicated(pieces$id), ]
persons$events <- rowsum(pieces$event, pieces$id, reorder = FALSE)[, 1]
persons$days <- rowsum(pieces$stop - pieces$start, pieces$id, reorder = FALSE)[, 1]
terms <- paste(c("exposed", commandArgs(TRUE)), collapse = " + ")

fitted <- function(fit) {
  seconds <- sum(system.time(force(fit))[c("user.self", "sys.self")])
  limits <- coef(fit)[["exposed"]] + c(0, -1, 1) * qnorm(0.975) * sqrt(vcov(fit)["exposed", "exposed"])
  c(exp(limits), if (is.null(fit$theta)) NA else fit$theta, seconds)
}
cox <- function(model) fitted(coxph(as.formula(paste(model, terms)), pieces, cluster = id))
found <- rbind(
  hazard_ratio_andersen_gill = cox("Surv(start, stop, event) ~"),
  hazard_ratio_pwp_total = cox("Surv(start, stop, event) ~ strata(order) +"),
  hazard_ratio_pwp_gap = cox("Surv(start - began, stop - began, event) ~ strata(order) +"),
  rate_ratio_negative_binomial = fitted(glm.nb(as.formula(paste("events ~ offset(log(days)) +", terms)), persons))
)
colnames(found) <- c("estimate", "lower", "upper", "theta", "seconds")
write.csv(found, "found.csv")
"""

CURVES = """
suppressMessages(library(survival))
pieces <- read.csv("pieces.csv")
pieces$began <- ave(pieces$start, pieces$id, pieces$order, FUN = min)
pieces$arm <- ave(pieces$exposed, pieces$id, pieces$order, FUN = function(each) each[1])
curve <- function(arm) {
  fit <- summary(survfit(Surv(start - began, stop - began, event) ~ 1, arm, conf.type = "log-log"))
  with(fit, data.frame(order = arm$order[1], arm = arm$arm[1], time, n.event, n.risk, surv, lower, upper))
}
arms <- split(pieces, list(-pieces$arm, pieces$order), drop = TRUE)
write.csv(do.call(rbind, lapply(Filter(function(arm) any(arm$event == 1), arms), curve)), "found.csv")
"""

CGD = 'write.csv(survival::cgd, "found.csv")'


def run_r(script, folder, pieces=None, arguments=()):
    """What the script writes to found.csv. Pieces have id, order, start, stop, event and exposed, in order of time."""
    if pieces is not None:
        pieces.to_csv(folder / "pieces.csv", index=False)
    (folder / "peer.R").write_text(script)
    subprocess.run(["Rscript", "peer.R", *arguments], cwd=folder, check=True, capture_output=True)
    return pd.read_csv(folder / "found.csv", index_col=0)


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
