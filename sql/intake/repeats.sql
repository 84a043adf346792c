-- Entries with one key count once if they are identical. If they differ, nobody can tell which is right.
{% set key_columns = key | map("name") | join(", ") | sql %}
CREATE OR REPLACE TEMP TABLE intake_rivals AS
WITH suspects AS (
    SELECT _entry, _row, ({{ key_columns }}, 0) AS key, ({{ columns | map("name") | join(", ") | sql }}, 0) AS content,
        concat_ws(', ', {{ key_columns }}) AS shown
    FROM intake_typed
    WHERE hash({{ key_columns }}) IN (FROM intake_batch)
        AND _entry NOT IN (SELECT _entry FROM intake_faults)
    {% if "case_id" in key %}
        AND case_id IS NOT NULL
    {% endif %}
),

compared AS (
    SELECT *,
        min(_entry) OVER (PARTITION BY key, content) AS first_copy,
        min(_entry) OVER (PARTITION BY key) AS first_entry
    FROM suspects
)

SELECT _entry, _row, shown, _entry > first_entry AS is_later,
    CASE
        WHEN first_copy = first_entry THEN min(_row) FILTER (first_copy > first_entry) OVER (PARTITION BY key)
        ELSE min(_row) OVER (PARTITION BY key)
    END AS other_row
FROM compared;

INSERT INTO intake_faults
SELECT _entry, _row, {{ key | join(" and ") }}, shown, 'is in more than one row, and they differ', other_row
FROM intake_rivals
WHERE other_row IS NOT NULL;

INSERT INTO intake_repeats SELECT _entry FROM intake_rivals WHERE other_row IS NULL AND is_later
