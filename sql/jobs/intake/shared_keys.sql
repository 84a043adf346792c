-- Hashes narrow the search to the few entries that may share a key.
CREATE OR REPLACE TEMP TABLE intake_shared_keys AS
SELECT hash({% for field in key %}{{ field | name }}{% if not loop.last %}, {% endif %}{% endfor %}) AS hashed
FROM intake_typed
{% if "case_id" in key %}
WHERE case_id IS NOT NULL
{% endif %}
GROUP BY 1
HAVING count(*) > 1;

SELECT count(*) FROM intake_shared_keys
