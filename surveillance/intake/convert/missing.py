"""How files write "missing", and "total"."""

# Among names and codes, only what can hardly be one, letter for letter: NA is Namibia and Nan a province.
IN_CODES = ("N/A", "n/a", "#N/A", "#N/D", "NULL", "null", "NaN", "nan", "<NA>", "\\N", "-", "--", "—", ".", "?")

# Here NA, as R writes it, would otherwise make all the cases that lack an id one case.
IN_LABELS = (*IN_CODES, "NA", "N.A.", "n.a.", "None", "N/D", "n/d", "S/D", "s/d")

# In lower case. No number or date could be meant.
IN_VALUES = (
    *sorted({spelling.lower() for spelling in IN_LABELS}),
    *("", "..", "...", "–", "nat", "missing", "unknown", "unk", "not available", "not known", "not reported"),
    *("nd", "n.d.", "sd", "s.d.", "s/i", "nc", "desconocido", "desconocida", "sin dato", "sin datos", "no consta"),
    *("ignorado", "sem dados", "n.c.", "inconnu", "non disponible", "k.a.", "k. a.", "keine angabe", "unbekannt"),
)

# In lower case. A count that is kept back, usually for being small. Unlike a blank, it is never 0.
WITHHELD = (
    *("*", "**", "***", "[x]", "[c]", "(c)", "[s]", "(s)", "np", "n.p.", "†", "‡"),
    *("suppressed", "data suppressed", "masked", "censored", "redacted", "withheld", "confidential", "suprimido"),
    *("confidencial", "sigiloso", "secret", "secret statistique", "confidentiel", "masqué", "geheim"),
)

TOTALS = (
    *("all", "all areas", "total", "totals", "grand total", "todos", "todas", "totales", "total general"),
    *("total geral", "total général", "ensemble", "gesamt", "insgesamt", "zusammen", "summe"),
)
ALL_STRATA = (
    *TOTALS,
    *("both", "both sexes", "all ages", "ambos", "ambos sexos", "todas las edades"),
    *("ambos os sexos", "todas as idades", "tous", "tous âges", "tous ages", "deux sexes", "alle"),
)
