-- Deletes comments, totals or footnotes.
DELETE FROM {{ raw }} WHERE rowid BETWEEN {{ first_rowid }} AND {{ last_rowid }}
