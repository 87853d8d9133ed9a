template:
  bootstrap: 5

reference:
  - title: Start here
    contents: [permatch-package]
  - title: Describe a problem
    desc: A graph says which pairs are allowed. A plain matrix will do too.
    contents:
      - exclusion_graph
      - assignment_graph
      - pairing_graph
      - as_bigraph
      - edge_graph
      - band_graph
      - interval_graph
      - lattice_graph
      - bigraph
  - title: Count
    contents: [count_matchings, permanent, edge_probabilities, permatch_count]
  - title: Draw at random
    contents: [sample_matchings, enumerate_matchings, matching_pairs, matching_mean, permatch_draws]
  - title: Decide
    contents: [best_matchings, lottery_chances, sample_lottery, bottlenecks]
  - title: Analyse truncated data, and test
    contents:
      - truncation_curve
      - truncation_test
      - truncation_slope
      - matching_test
      - plot.permatch_curve
      - permatch_test
  - title: Study samplers and bands
    contents:
      - matching_probability
      - resample_matchings
      - band_states
      - band_path
      - band_asymptotics
      - band_moments
      - band_theta
      - band_sample_size
      - switch_crossover
      - band_genfun
      - genfun_poles
      - genfun_moments
  - title: Look up
    contents: [permatch-methods, permatch-exact, permatch-kinds, permatch-remedies, permatch-limits]

articles:
  - title: Guides
    navbar: ~
    contents: [permatch, assignments, truncation]
  - title: Methods and evidence
    navbar: Methods and evidence
    contents: [methods, bands, derivations, benchmarks]
