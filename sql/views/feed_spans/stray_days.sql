-- One row for each of a feed's days with records. ends_strays says that it and all before it are cut off from the rest.
WITH gaps AS (
    SELECT
        kind, feed, period, day, last_day, records,
        lead(day) OVER in_order AS next_day,
        date_diff('day', day, lead(day) OVER in_order) AS gap,
        row_number() OVER in_order AS early_days
    FROM record_days
    WINDOW in_order AS (PARTITION BY kind, feed, period ORDER BY day)
),

with_the_rest AS (
    SELECT
        kind, feed, period, day, last_day, next_day, gap, early_days,
        sum(records) OVER so_far AS early_records,
        sum(records) OVER later AS later_records,
        count(gap) OVER later AS later_gaps,
        sum(gap) OVER later AS later_span,
        max(gap) OVER later AS longest_later_gap
    FROM gaps
    WINDOW
        so_far AS (PARTITION BY kind, feed, period ORDER BY day ROWS UNBOUNDED PRECEDING),
        later AS (PARTITION BY kind, feed, period ORDER BY day DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)

SELECT
    kind, feed, period, day, last_day, next_day,
    -- They are few. A rare disease's real cases look just so when an outbreak follows them,
    -- so the rest must have gone on for four weeks for each day that is passed over.
    early_days <= 20 AND 10 * early_records <= later_records AND 28 * early_days <= later_span
    -- At its later rate the feed would have had records on 15 days of the gap, and no later lull comes near it.
    AND gap >= 28 AND later_gaps >= 9 AND gap * later_gaps >= 15 * later_span AND gap > 2 * longest_later_gap
    AS ends_strays
FROM with_the_rest
