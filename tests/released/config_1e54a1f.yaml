# A study takes `defaults` and overrides what it names. docs/config.md explains every key.
defaults:
  sets: {}
  sigmas: [0.3, 0.6, 0.9]
  due_factors: [1.05, 1.1, 1.2]
  baseline: tabu
  flows: [mprra]
  methods: [rfdff, stc, uas]
  protocols: [paper, railway]
  runs: 1000
  seed: 1
  shard_size: 200

  # Readings of the paper; docs/methods.md gives the reasons.
  durations: {distribution: lognormal, sigma_is: log_scale, rounded: true}
  evaluation_distribution: null
  due_rounding: down
  end_weight: null
  strictly_before: false
  options:
    tabu: {iterations: 100, neighbours: 30, tenure: 3}
    search: {schedules: 50000, population: 100}
    rfdff: {own_weight: false, rounding: down}
    uas: {alpha: 0.5, variance: duration, shift: forced}
    ccbm: {deviations: 2.0}
    optimal: {runs: 2000}
    joint: {evaluations: null, runs: 2000}

  presets: {}
  rival_flows: {}
  published: false
  claims: false
  takes_folder: false

studies:
  paper:
    # Each set's generator settings are the result of the study `calibration`.
    sets:
      J10:
        generate: &J10
          instances: 200
          activities: 10
          network_complexity: 1.1
          resource_factor: 0.8
          resource_strength: 0.4
          start_activities: 2
      J20:
        generate: &J20
          instances: 200
          activities: 20
          network_complexity: 1.5
          resource_factor: 1.0
          resource_strength: 0.2
          start_activities: 3
      J30:
        generate: &J30
          instances: 200
          activities: 30
          network_complexity: 1.8
          resource_factor: 1.0
          resource_strength: 0.2
          start_activities: 5
    methods: [rfdff, stc, uas, none, latest, vade, ccbm]
    rival_flows: {artigues: [uas], chaining: [uas]}
    published: true
    claims: true

  smoke:
    sets:
      J10: {generate: {<<: *J10, instances: 5}}
    sigmas: [0.3, 0.6]
    due_factors: [1.1, 1.2]
    runs: 100
    published: true

  # snakemake psplib --cores 4 --config folder=path/to/j30
  psplib:
    takes_folder: true

  # The first instances of the paper's sets, and any folder given as for `psplib`.
  frontier:
    sets:
      J10: {generate: {<<: *J10, instances: 30}}
      J20: {generate: {<<: *J20, instances: 30}}
      J30: {generate: {<<: *J30, instances: 30}}
    takes_folder: true
    methods: [none, latest, ccbm, vade, rfdff, stc, uas, optimal, joint_10k, joint]
    presets:
      joint_10k: {method: joint, evaluations: 10000}
    protocols: [railway]
    shard_size: 30

# Each variant changes one reading of `study`.
sensitivity:
  study: paper
  variants:
    strictly_before: {strictly_before: true}
    unrounded: {durations: {rounded: false}}
    sigma_is_cv: {durations: {sigma_is: cv}}
    sigma_is_absolute: {durations: {sigma_is: absolute}}
    end_weight_0: {end_weight: 0}
    end_weight_38: {end_weight: 38} # ten times the mean weight
    due_nearest: {due_rounding: nearest}
    rfdff_own_weight: {options: {rfdff: {own_weight: true}}}
    rfdff_nearest: {options: {rfdff: {rounding: nearest}}}
    rfdff_both: {options: {rfdff: {own_weight: true, rounding: nearest}}}
    uas_sigma_squared: {options: {uas: {variance: sigma}}}
    uas_shift_all: {options: {uas: {shift: all}}}
    alpha_0.1: {options: {uas: {alpha: 0.1}}}
    alpha_0.2: {options: {uas: {alpha: 0.2}}}
    alpha_0.3: {options: {uas: {alpha: 0.3}}}
    alpha_0.4: {options: {uas: {alpha: 0.4}}}
    alpha_0.6: {options: {uas: {alpha: 0.6}}}
    alpha_0.7: {options: {uas: {alpha: 0.7}}}
    alpha_0.8: {options: {uas: {alpha: 0.8}}}
    alpha_0.9: {options: {uas: {alpha: 0.9}}}
    true_pert: {evaluation_distribution: pert}
    true_triangular: {evaluation_distribution: triangular}
    true_gamma: {evaluation_distribution: gamma}

# The grid on which the generator is fitted to the published APL and TPCP.
calibration:
  study: paper
  seed: 2
  instances: 300
  runs: 50
  network_complexity: [1.1, 1.3, 1.5, 1.8]
  resource_factor: [0.8, 1.0]
  resource_strength: [0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5]
  start_activities: [1, 2, 3, 5]
