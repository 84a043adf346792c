INSERT INTO rewritten.erasures SELECT {{ at }}, unnest({{ kinds }}::VARCHAR[]), unnest({{ rows }}::BIGINT[]);
CHECKPOINT rewritten;
DETACH rewritten;
