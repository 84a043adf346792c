SELECT least((SELECT min(loaded_at) FROM loads), (SELECT min(started_at) FROM runs WHERE NOT rehearsal))
