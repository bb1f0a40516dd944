format: ttcrp-set
version: 1
written_by: ttcrp 0.3.0
batches:
- origin:
    generator_version: 1
    region: ring
    region_sha256: 0a6a0688cc458f0b6be09befa20200e5b8a0d0592bc1ce52eca9e4e70b786d8e
    recipe:
      version: 2
      preset: paper
      seed: 7
      mix: {IF: 2, OF: 2, IE: 1, OE: 1}
      share_40ft: 0.4
      share_drops: 0.4
      share_empties_at_ports: 0.1
      windows: paper
      start: 2019-06-12 00:00:00
      horizon_h: 72
      window_h: 4
      port_slack_h: 3
      truck_lead_h: 6
      service_min: 15
      trailer_pickup_min: 15
      trailer_return_min: 15
      trucks_per_request: [0.1, 0.2]
      trucks_by_size: {}
      trailers_per_truck: 1
      trailers_per_drop: 1
      empties_per_oe: 1.2
      truck_ends: home
      trailer_returns: home
      travel_measure: distance
      plant_witness: true
  instances:
  - name: N-6-0
    requests: 6
    index: 0
    file: N-6-0.json
    sha256: 7f83fb279866ec7a808a279a9219d16132f8cc64dc364e3acf58c387bb927d4f
    witness: witnesses/N-6-0.json
    witness_sha256: 043b2ed842e46c8adc9793d415d446e30c911e13d4cdb547e1abcbb6593447eb
    statistics: {IF: 2, OF: 2, IE: 1, OE: 1, 40ft: 2, drops: 1, trucks: 1, trailers: 2, empties: 2, full_km: 58, window_min: 240, tightness_pct: 18, haul_km: 16, work_per_truck_min: 323, fleet_load_pct: 7, pairable_pct: 50, imbalance_pct: 0, top_port_pct: 100, top_customers_pct: 100, trailer_supply_pct: 100, empty_supply_pct: 200}
  - name: N-12-0
    requests: 12
    index: 0
    file: N-12-0.json
    sha256: b18504af41fd621a1486adf04de87bc82420c1c8e319664a4cae3aac2aac0dad
    witness: witnesses/N-12-0.json
    witness_sha256: a86c3b4bf9b4ac7e617845eb859c40d867c4a5ebdecbc6d491c05a9f62e33a7b
    statistics: {IF: 4, OF: 4, IE: 2, OE: 2, 40ft: 5, drops: 2, trucks: 2, trailers: 4, empties: 4, full_km: 146, window_min: 240, tightness_pct: 19, haul_km: 18, work_per_truck_min: 340, fleet_load_pct: 7, pairable_pct: 0, imbalance_pct: 8, top_port_pct: 100, top_customers_pct: 100, trailer_supply_pct: 100, empty_supply_pct: 200}
- origin:
    generator_version: 1
    region: ring
    region_sha256: 0a6a0688cc458f0b6be09befa20200e5b8a0d0592bc1ce52eca9e4e70b786d8e
    recipe:
      version: 2
      preset: published
      seed: 0
      mix: {IF: 1, OF: 1, IE: 1, OE: 1}
      share_40ft: 0
      share_drops: 0
      share_empties_at_ports: 0
      windows: published
      start: 2019-06-12 00:00:00
      horizon_h: 132
      window_h: 7
      port_slack_h: 3
      truck_lead_h: 0
      service_min: 15
      trailer_pickup_min: 15
      trailer_return_min: 0
      trucks_per_request: [0.1, 0.15]
      trucks_by_size: {8: 2, 20: 3, 70: 7, 100: 10, 150: 20, 200: 30}
      trailers_per_truck: 1
      trailers_per_drop: 1
      empties_per_oe: 1.2
      truck_ends: home
      trailer_returns: home
      travel_measure: time
      plant_witness: false
  instances:
  - name: N-5-0
    requests: 5
    index: 0
    file: N-5-0.json.gz
    sha256: fdcaf45dc01980e370b0651a3640a16cda34e29ea8e93515f2ae3cad880558a1
    statistics: {IF: 1, OF: 1, IE: 2, OE: 1, 40ft: 0, drops: 0, trucks: 1, trailers: 1, empties: 2, full_km: 22, window_min: 420, tightness_pct: 5, haul_km: 17, work_per_truck_min: 280, fleet_load_pct: 3, pairable_pct: 80, imbalance_pct: 20, top_port_pct: 100, top_customers_pct: 100, trailer_supply_pct: 100, empty_supply_pct: 200}
