-- The cases to forget: those named, and those that any version gives to one of the persons.
CREATE OR REPLACE TEMP TABLE their_cases AS
WITH versions AS (
    SELECT condition, case_id, person_id FROM cases
    UNION SELECT condition, case_id, person_id FROM replaced.cases
),

judged AS (
    SELECT condition, case_id,
        list_contains({{ case_ids }}::VARCHAR[], case_id)
            AND ({{ condition }} IS NULL OR condition_key(condition) = condition_key({{ condition }}::VARCHAR)) AS named,
        list_contains({{ person_ids }}::VARCHAR[], person_id) AS theirs
    FROM versions
    WHERE case_id IS NOT NULL
)

SELECT DISTINCT condition, case_id, named FROM judged WHERE named OR theirs;

SELECT case_id, list(condition ORDER BY condition) AS conditions FROM their_cases WHERE named GROUP BY case_id
