-- Note in the new file how many rows of each kind were left out of it, and close it.
INSERT INTO rewritten.erasures (erased_at, kind, rows_erased)
SELECT {{ at }}, unnest({{ kinds }}::VARCHAR[]), unnest({{ rows }}::BIGINT[]);

CHECKPOINT rewritten;
DETACH rewritten;
