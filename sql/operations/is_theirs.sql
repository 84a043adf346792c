-- Whether a row, called `held`, is to be forgotten. A version of a case that names somebody else is not.
coalesce(list_contains({{ person_ids }}::VARCHAR[], held.person_id), false)
{% if kind == "cases" %}
OR EXISTS (
    SELECT 1 FROM their_cases AS theirs
    WHERE theirs.condition = held.condition AND theirs.case_id = held.case_id AND (theirs.named OR held.person_id IS NULL)
)
{% endif %}
