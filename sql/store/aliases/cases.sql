-- One row for each case. One that was sent again under another name of its condition counts once, as last sent.
-- Ids may start afresh for each name or sender, so the id alone does not tell.
WITH joined AS (
    SELECT condition, case_id, onset_date, feed, load_id
    FROM {{ renamed }}
    WHERE _is_joined AND case_id IS NOT NULL
)

SELECT * EXCLUDE (_written, _is_joined)
FROM {{ renamed }} AS record
ANTI JOIN joined AS later
    ON later.condition = record.condition
    AND later.case_id = record.case_id
    AND later.load_id > record.load_id
    AND abs(later.onset_date - record.onset_date) <= if(later.feed = record.feed, 31, 0)
