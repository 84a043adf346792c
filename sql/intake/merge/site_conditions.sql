-- One row for each condition that the site has, with the key that all its spellings share.
SELECT condition_key AS key, condition
FROM {{ conditions }}
