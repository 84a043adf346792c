-- One row for each feed whose history starts after some stray early records.
SELECT kind, feed, min(first_day) AS first_day
FROM {{ snapshot.feed_spans }}
WHERE first_record < first_day
GROUP BY kind, feed
