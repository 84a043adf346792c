-- What the bulletin should know about an assessment, as numbers of series.
SELECT
    (SELECT bool_or(supplied) FROM monitor_verdicts) AS any_supplied,
    (SELECT bool_and(supplied) FROM monitor_verdicts WHERE quiet_mean IS NOT NULL) AS all_supplied,
    count(DISTINCT (condition, area)) FILTER (WHERE contains(reason, {{ short_history }})) AS short,
    count(DISTINCT (condition, area)) FILTER (WHERE starts_with(reason, 'held back')) AS held_back
FROM monitor_signals
WHERE reason IS NOT NULL
