-- One row for each case to forget: those named, and those that any version gives to one of the persons.
WITH judged AS (
    SELECT
        condition,
        case_id,
        list_contains({{ asked.case_ids }}::VARCHAR[], case_id)
            {% if asked.condition is not none %}
            AND condition_key(condition) = condition_key({{ asked.condition }})
            {% endif %}
            AS is_named,
        list_contains({{ asked.person_ids }}::VARCHAR[], person_id) AS is_of_a_person
    FROM {{ versions }}
    WHERE case_id IS NOT NULL
)

SELECT DISTINCT condition, case_id, is_named
FROM judged
WHERE is_named OR is_of_a_person
