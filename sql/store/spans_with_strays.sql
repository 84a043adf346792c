-- The view feed_spans, with each feed starting at its very first record.
SELECT * REPLACE (first_record AS first_day)
FROM {{ snapshot.feed_spans }}
