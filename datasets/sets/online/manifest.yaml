format: ttcrp-set
version: 1
written_by: ttcrp 0.1.0
batches:
- origin:
    generator_version: 1
    region: north-vietnam
    region_sha256: 9c5019700807cdc3e70627d6984619037d2f05cc60be03c2a41d0fc332d826a0
    recipe:
      version: 1
      preset: paper
      seed: 3
      mix: {IF: 1, OF: 1, IE: 1, OE: 1}
      share_40ft: 0.4
      share_drops: 0.2
      share_empties_at_ports: 0.1
      windows: paper
      start: 2019-06-12 00:00:00
      horizon_h: [24, 48]
      window_h: [4, 7]
      port_slack_h: 3
      truck_lead_h: 12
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
      plant_witness: false
      prefix: OL
      share_main_port: [null, 0.7]
      fleet_share: 2.5
      share_late_orders: [0.3, 0.6, 0.9]
      notice_h: [1, 4, 10]
      notice_spread_h: 2
  instances:
  - name: OL-50-0
    requests: 50
    index: 0
    file: OL-50-0.json.gz
    sha256: f50d3c24dd007e3e3c378fcc3af1a2ecd127e05e0fe8eda88d06068d09b995c1
    statistics: {IF: 13, OF: 12, IE: 13, OE: 12, 40ft: 20, drops: 5, trucks: 8, trailers: 13, empties: 16, full_km: 2406, window_min: 240, tightness_pct: 32, haul_km: 63, work_per_truck_min: 778, fleet_load_pct: 20, pairable_pct: 50, imbalance_pct: 54, top_port_pct: 61, top_customers_pct: 15, trailer_supply_pct: 100, empty_supply_pct: 133}
  - name: OL-50-1
    requests: 50
    index: 1
    file: OL-50-1.json.gz
    sha256: 435aa5e3a1f80c0b65553be135e3fc40b5200afd858644f0b546440d756661cd
    statistics: {IF: 13, OF: 12, IE: 12, OE: 13, 40ft: 20, drops: 5, trucks: 13, trailers: 18, empties: 17, full_km: 2943, window_min: 420, tightness_pct: 23, haul_km: 70, work_per_truck_min: 517, fleet_load_pct: 19, pairable_pct: 80, imbalance_pct: 50, top_port_pct: 29, top_customers_pct: 21, trailer_supply_pct: 100, empty_supply_pct: 131}
  - name: OL-50-2
    requests: 50
    index: 2
    file: OL-50-2.json.gz
    sha256: 6385a0a67cb4552321a5f703635732973b9862186c06c0ee69f70de56e616264
    statistics: {IF: 13, OF: 12, IE: 12, OE: 13, 40ft: 20, drops: 5, trucks: 15, trailers: 20, empties: 16, full_km: 2263, window_min: 240, tightness_pct: 31, haul_km: 59, work_per_truck_min: 393, fleet_load_pct: 15, pairable_pct: 77, imbalance_pct: 44, top_port_pct: 21, top_customers_pct: 26, trailer_supply_pct: 100, empty_supply_pct: 123}
  - name: OL-100-0
    requests: 100
    index: 0
    file: OL-100-0.json.gz
    sha256: af2f79195f59abeba917795455043d530151066654692c5f90a54354d741780c
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 10, trucks: 13, trailers: 23, empties: 31, full_km: 5583, window_min: 420, tightness_pct: 23, haul_km: 72, work_per_truck_min: 1057, fleet_load_pct: 25, pairable_pct: 90, imbalance_pct: 37, top_port_pct: 67, top_customers_pct: 18, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: OL-100-1
    requests: 100
    index: 1
    file: OL-100-1.json.gz
    sha256: 4d65547e1c292627dac080e416aab9291e2c8e6f6ed16f9f7793a54fe1594e74
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 9, trucks: 28, trailers: 37, empties: 31, full_km: 5260, window_min: 240, tightness_pct: 32, haul_km: 65, work_per_truck_min: 457, fleet_load_pct: 18, pairable_pct: 87, imbalance_pct: 35, top_port_pct: 20, top_customers_pct: 16, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: OL-100-2
    requests: 100
    index: 2
    file: OL-100-2.json.gz
    sha256: 331f70101efa35ced1d50f753e504668cf75fd8e78add0c73239180a0d7562b8
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 10, trucks: 23, trailers: 33, empties: 30, full_km: 5441, window_min: 240, tightness_pct: 33, haul_km: 68, work_per_truck_min: 576, fleet_load_pct: 14, pairable_pct: 90, imbalance_pct: 39, top_port_pct: 16, top_customers_pct: 17, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: OL-100-3
    requests: 100
    index: 3
    file: OL-100-3.json.gz
    sha256: db66e4c48e90eeda78ee467d54ff0efb87c80377a0cda4acaf9a6f67f6df11c4
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 10, trucks: 20, trailers: 30, empties: 30, full_km: 5451, window_min: 420, tightness_pct: 23, haul_km: 69, work_per_truck_min: 666, fleet_load_pct: 24, pairable_pct: 95, imbalance_pct: 30, top_port_pct: 69, top_customers_pct: 18, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: OL-100-4
    requests: 100
    index: 4
    file: OL-100-4.json.gz
    sha256: 96e8f293cc38ee16b9cc311ab17dcec10b1b0706d41f972c8946c198cb8a0d13
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 9, trucks: 28, trailers: 37, empties: 31, full_km: 5090, window_min: 240, tightness_pct: 32, haul_km: 64, work_per_truck_min: 451, fleet_load_pct: 18, pairable_pct: 93, imbalance_pct: 38, top_port_pct: 16, top_customers_pct: 16, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: OL-100-5
    requests: 100
    index: 5
    file: OL-100-5.json.gz
    sha256: 7c48bb4e8e037a9191ea7ab422634d4a97721d65f44060f52858e43719fc313a
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 10, trucks: 15, trailers: 25, empties: 31, full_km: 5569, window_min: 420, tightness_pct: 23, haul_km: 71, work_per_truck_min: 912, fleet_load_pct: 22, pairable_pct: 97, imbalance_pct: 28, top_port_pct: 64, top_customers_pct: 17, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: OL-200-0
    requests: 200
    index: 0
    file: OL-200-0.json.gz
    sha256: 94ae0ec1adf8729b768c0924097b260942630871a72785fea17e2d5eb4ae42a8
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 80, drops: 19, trucks: 43, trailers: 62, empties: 61, full_km: 10848, window_min: 240, tightness_pct: 33, haul_km: 67, work_per_truck_min: 608, fleet_load_pct: 24, pairable_pct: 96, imbalance_pct: 28, top_port_pct: 17, top_customers_pct: 15, trailer_supply_pct: 100, empty_supply_pct: 122}
