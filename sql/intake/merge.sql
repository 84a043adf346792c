{% if has_replacements %}
CREATE OR REPLACE TEMP TABLE intake_leaving AS SELECT stored FROM intake_matches WHERE changed <> '';
{% include "intake/retire.sql" %}
{% endif %}

INSERT INTO {{ kind | name }} BY NAME
SELECT * EXCLUDE (_entry), {{ feed }} AS feed, {{ load_id }} AS load_id
FROM {{ relation | name }}
{% if has_unchanged %}
WHERE _entry NOT IN (SELECT _entry FROM intake_matches WHERE changed = '')
{% endif %};

{% if whole_truth %}
INSERT INTO intake_confirmed SELECT stored FROM intake_matches WHERE changed = '';
{% endif %}

{% if "condition" in columns %}
INSERT INTO conditions
SELECT condition_key, condition
FROM intake_spellings
ANTI JOIN conditions USING (condition_key)
{% if has_skipped %}
WHERE condition IN (SELECT condition FROM {{ relation | name }})
{% endif %};
{% endif %}
