-- The feed's earlier rows that no file of this load holds.
CREATE OR REPLACE TEMP TABLE intake_leaving AS
SELECT rowid AS stored
FROM {{ kind | name }}
WHERE feed = {{ feed }} AND load_id < {{ first_load_id }} AND rowid NOT IN (FROM intake_confirmed);

{% include "intake/retire.sql" %}

SELECT count(*) FROM intake_leaving
