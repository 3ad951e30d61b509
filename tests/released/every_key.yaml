# Every config key of release 1e54a1f.
defaults: {seed: 3}
studies:
  mine:
    sets:
      read:
        path: tables
        read:
          columns: {duration: Zeit}
          capacities: {Dev: 2}
          sheet: Work
          encoding: cp1250
          hours_per_day: 7
          days_per_week: 4
      made:
        generate:
          instances: 2
          activities: 12
          resources: 2
          network_complexity: 1.4
          resource_factor: 0.9
          resource_strength: 0.3
          durations: [2, 8]
          demands: [1, 5]
          start_activities: 2
          finish_activities: 2
          max_predecessors: 4
          max_successors: 4
      dropped: null
    sigmas: [0.2, 0.5]
    due_factors: [1.1, 1.3]
    baseline: search
    flows: [artigues, mprra]
    methods: [rfdff, stc, uas, none, latest, vade, ccbm, optimal, joint, uas_02]
    protocols: [paper, railway]
    runs: 20
    seed: 4
    shard_size: 5
    durations: {distribution: gamma, sigma_is: cv, rounded: false}
    evaluation_distribution: pert
    due_rounding: nearest
    end_weight: 38
    strictly_before: true
    options:
      tabu: {iterations: 5, neighbours: 5, tenure: 2}
      search: {schedules: 500, population: 10}
      rfdff: {own_weight: true, rounding: nearest}
      uas: {alpha: 0.3, variance: sigma, shift: all}
      ccbm: {deviations: 1}
      optimal: {runs: 100}
      joint: {evaluations: 1000, runs: 100}
    presets: {uas_02: {method: uas, alpha: 0.2}}
    rival_flows: {chaining: [uas]}
    published: true
    claims: true
    takes_folder: true
sensitivity:
  study: smoke
  variants: {mine: {runs: 10}, unrounded: null}
calibration:
  study: smoke
  seed: 9
  instances: 4
  runs: 10
  network_complexity: [1.3]
  resource_factor: [1.0]
  resource_strength: [0.2]
  start_activities: [2]
