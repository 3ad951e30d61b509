# Commit 1e54a1f wrote everything beside this file, in Parquet format 1. Never regenerate it.
studies:
  kept:
    sets:
      made: {generate: {instances: 3, activities: 8}}
    sigmas: [0.3]
    due_factors: [1.2]
    methods: [stc, uas]
    runs: 200
