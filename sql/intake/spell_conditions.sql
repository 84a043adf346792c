-- Each spelling in the file, and the one that stands for it: the site's, or else the file's first.
CREATE OR REPLACE TEMP TABLE intake_conditions AS
SELECT spelt, regexp_replace(intake_tidy(spelt), '[\s\p{Z}]+', ' ', 'g') AS tidied,
    condition_key(tidied) AS condition_key, first_row
FROM (SELECT condition AS spelt, min(_row) AS first_row FROM intake_cells GROUP BY condition);

-- As a filter above, this would be worked out for every row of the file.
DELETE FROM intake_conditions WHERE tidied IS NULL OR tidied IN {{ missing }};

INSERT INTO intake_spellings
SELECT condition_key, arg_min(tidied, first_row)
FROM intake_conditions
ANTI JOIN intake_spellings USING (condition_key)
GROUP BY condition_key;

CREATE OR REPLACE TEMP TABLE intake_conditions AS
SELECT spelt, tidied, condition, first_row FROM intake_conditions JOIN intake_spellings USING (condition_key);

SELECT DISTINCT tidied, condition FROM intake_conditions WHERE tidied <> condition ORDER BY ALL
