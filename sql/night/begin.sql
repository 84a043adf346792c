-- We hold the lock, so a run that is still marked as running was killed.
UPDATE runs SET status = 'interrupted' WHERE status = 'running'
