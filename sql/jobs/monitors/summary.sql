-- What the bulletin should know about an assessment, as numbers of series.
SELECT
    (SELECT count(*) FROM series) AS series,
    (SELECT count(*) FROM series WHERE len(list_filter(supplied[{{ first }}:], lambda e: isfinite(e))) > 0) AS supplied,
    count(DISTINCT (condition, area)) FILTER (WHERE contains(reason, {{ short_history }})) AS short,
    count(DISTINCT (condition, area)) FILTER (WHERE starts_with(reason, 'held back')) AS held_back
FROM monitor_signals
WHERE reason IS NOT NULL
