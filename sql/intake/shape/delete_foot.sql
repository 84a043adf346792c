-- Deletes the totals row and the footnotes.
DELETE FROM {{ raw }} WHERE rowid >= {{ first_rowid }}
