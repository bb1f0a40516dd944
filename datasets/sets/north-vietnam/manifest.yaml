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
      seed: 0
      mix: {IF: 1, OF: 1, IE: 1, OE: 1}
      share_40ft: 0.4
      share_drops: 0.2
      share_empties_at_ports: 0.1
      windows: paper
      start: 2019-06-12 00:00:00
      horizon_h: 72
      window_h: 7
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
      plant_witness: false
  instances:
  - name: N-4-0
    requests: 4
    index: 0
    file: N-4-0.json.gz
    sha256: 75827b76e10a0e8e8cacc9b3b9362f159f4747dfa74fe414d5e29beb3384713e
    statistics: {IF: 1, OF: 1, IE: 1, OE: 1, 40ft: 2, drops: 0, trucks: 1, trailers: 1, empties: 2, full_km: 296, window_min: 420, tightness_pct: 24, haul_km: 80, work_per_truck_min: 598, fleet_load_pct: 12, pairable_pct: 0, imbalance_pct: 100, top_port_pct: 50, top_customers_pct: 75, trailer_supply_pct: 100, empty_supply_pct: 200}
  - name: N-6-0
    requests: 6
    index: 0
    file: N-6-0.json.gz
    sha256: e9bd8cda4562efafccb5aec37a41044b5e66a91c8c434610d8f188f1d5311448
    statistics: {IF: 1, OF: 1, IE: 2, OE: 2, 40ft: 2, drops: 1, trucks: 1, trailers: 2, empties: 4, full_km: 285, window_min: 420, tightness_pct: 21, haul_km: 61, work_per_truck_min: 730, fleet_load_pct: 16, pairable_pct: 50, imbalance_pct: 83, top_port_pct: 50, top_customers_pct: 50, trailer_supply_pct: 100, empty_supply_pct: 200}
  - name: N-20-0
    requests: 20
    index: 0
    file: N-20-0.json.gz
    sha256: 0760131d8d789134bf12b7722c4ad08904f16c48427ce2bab6af30e72a99f1cf
    statistics: {IF: 5, OF: 5, IE: 5, OE: 5, 40ft: 8, drops: 2, trucks: 4, trailers: 6, empties: 7, full_km: 1029, window_min: 420, tightness_pct: 24, haul_km: 71, work_per_truck_min: 679, fleet_load_pct: 13, pairable_pct: 42, imbalance_pct: 60, top_port_pct: 18, top_customers_pct: 26, trailer_supply_pct: 100, empty_supply_pct: 140}
  - name: N-20-1
    requests: 20
    index: 1
    file: N-20-1.json.gz
    sha256: b9e29db4a8073fa2daef0914c55871c10e077066bf79948adc070d4f9e793518
    statistics: {IF: 5, OF: 5, IE: 5, OE: 5, 40ft: 8, drops: 2, trucks: 4, trailers: 6, empties: 7, full_km: 1029, window_min: 420, tightness_pct: 22, haul_km: 66, work_per_truck_min: 648, fleet_load_pct: 13, pairable_pct: 25, imbalance_pct: 75, top_port_pct: 27, top_customers_pct: 26, trailer_supply_pct: 100, empty_supply_pct: 140}
  - name: N-20-2
    requests: 20
    index: 2
    file: N-20-2.json.gz
    sha256: bdfe3cfed191cc933609cee3725d978b8cf17db4e92a8ddef787e16b570d7cc8
    statistics: {IF: 5, OF: 5, IE: 5, OE: 5, 40ft: 8, drops: 2, trucks: 2, trailers: 4, empties: 7, full_km: 1027, window_min: 420, tightness_pct: 21, haul_km: 63, work_per_truck_min: 1252, fleet_load_pct: 28, pairable_pct: 58, imbalance_pct: 70, top_port_pct: 36, top_customers_pct: 32, trailer_supply_pct: 100, empty_supply_pct: 140}
  - name: N-20-3
    requests: 20
    index: 3
    file: N-20-3.json.gz
    sha256: 5f8ee15bdb434e77ef785e4b63a23d5e33cd7ab08beea1e6c5fdf025477fc5ad
    statistics: {IF: 5, OF: 5, IE: 5, OE: 5, 40ft: 8, drops: 2, trucks: 3, trailers: 5, empties: 7, full_km: 1005, window_min: 420, tightness_pct: 23, haul_km: 68, work_per_truck_min: 884, fleet_load_pct: 16, pairable_pct: 42, imbalance_pct: 70, top_port_pct: 27, top_customers_pct: 37, trailer_supply_pct: 100, empty_supply_pct: 140}
  - name: N-20-4
    requests: 20
    index: 4
    file: N-20-4.json.gz
    sha256: f4e31004fad345a4a886330124f8362d3e004c8f4d7286122c0049eeae96acef
    statistics: {IF: 5, OF: 5, IE: 5, OE: 5, 40ft: 8, drops: 2, trucks: 3, trailers: 5, empties: 7, full_km: 954, window_min: 420, tightness_pct: 20, haul_km: 57, work_per_truck_min: 774, fleet_load_pct: 16, pairable_pct: 50, imbalance_pct: 50, top_port_pct: 27, top_customers_pct: 42, trailer_supply_pct: 100, empty_supply_pct: 140}
  - name: N-70-0
    requests: 70
    index: 0
    file: N-70-0.json.gz
    sha256: 079fd53c9b06bc949f19ee02cd18fd13fb24c4637697366cddf190b58f719ac4
    statistics: {IF: 17, OF: 18, IE: 18, OE: 17, 40ft: 28, drops: 6, trucks: 7, trailers: 13, empties: 21, full_km: 3271, window_min: 420, tightness_pct: 20, haul_km: 58, work_per_truck_min: 1171, fleet_load_pct: 23, pairable_pct: 67, imbalance_pct: 44, top_port_pct: 21, top_customers_pct: 20, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-70-1
    requests: 70
    index: 1
    file: N-70-1.json.gz
    sha256: 1010eb571d6540fb36e26a4a0602671055c8b07e8a1f8008dc3b688b1b849dac
    statistics: {IF: 18, OF: 18, IE: 17, OE: 17, 40ft: 28, drops: 7, trucks: 11, trailers: 18, empties: 22, full_km: 3693, window_min: 420, tightness_pct: 22, haul_km: 67, work_per_truck_min: 832, fleet_load_pct: 16, pairable_pct: 76, imbalance_pct: 43, top_port_pct: 23, top_customers_pct: 22, trailer_supply_pct: 100, empty_supply_pct: 129}
  - name: N-70-2
    requests: 70
    index: 2
    file: N-70-2.json.gz
    sha256: 5e340c32e1287bfff083f25ce108f79565ff4111836021ef4542ac19bd22ac36
    statistics: {IF: 18, OF: 18, IE: 17, OE: 17, 40ft: 28, drops: 7, trucks: 13, trailers: 20, empties: 21, full_km: 3535, window_min: 420, tightness_pct: 21, haul_km: 61, work_per_truck_min: 655, fleet_load_pct: 13, pairable_pct: 69, imbalance_pct: 41, top_port_pct: 28, top_customers_pct: 18, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-70-3
    requests: 70
    index: 3
    file: N-70-3.json.gz
    sha256: 8c534a1b58aca5b33e6845a49d156dd8baa1ce03394ef835f7496955fa4dd686
    statistics: {IF: 17, OF: 18, IE: 18, OE: 17, 40ft: 28, drops: 6, trucks: 14, trailers: 20, empties: 21, full_km: 3676, window_min: 420, tightness_pct: 23, haul_km: 68, work_per_truck_min: 659, fleet_load_pct: 13, pairable_pct: 69, imbalance_pct: 41, top_port_pct: 21, top_customers_pct: 21, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-70-4
    requests: 70
    index: 4
    file: N-70-4.json.gz
    sha256: d5135d8bed7380c4f88b749b28d17278241aff551cfc1e9793281e1a3ecc8697
    statistics: {IF: 17, OF: 17, IE: 18, OE: 18, 40ft: 28, drops: 7, trucks: 13, trailers: 20, empties: 23, full_km: 3592, window_min: 420, tightness_pct: 21, haul_km: 63, work_per_truck_min: 673, fleet_load_pct: 12, pairable_pct: 79, imbalance_pct: 37, top_port_pct: 32, top_customers_pct: 21, trailer_supply_pct: 100, empty_supply_pct: 128}
  - name: N-100-0
    requests: 100
    index: 0
    file: N-100-0.json.gz
    sha256: aeca703cead1f31b9e1c41457832fd826a5e63753ec8dc105e4315ccd5a9d582
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 9, trucks: 15, trailers: 24, empties: 31, full_km: 5192, window_min: 420, tightness_pct: 22, haul_km: 65, work_per_truck_min: 851, fleet_load_pct: 17, pairable_pct: 85, imbalance_pct: 37, top_port_pct: 18, top_customers_pct: 17, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-100-1
    requests: 100
    index: 1
    file: N-100-1.json.gz
    sha256: 8960e949ecd3416cbc1e74df3a734a19bbf377ff9ae0067c76c7131f656670fc
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 9, trucks: 15, trailers: 24, empties: 31, full_km: 4851, window_min: 420, tightness_pct: 22, haul_km: 63, work_per_truck_min: 835, fleet_load_pct: 16, pairable_pct: 83, imbalance_pct: 41, top_port_pct: 18, top_customers_pct: 16, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-100-2
    requests: 100
    index: 2
    file: N-100-2.json.gz
    sha256: 6d738e22ef7fb434d861c4fba9e1ef93600840727bdebea9e4b0c7cb0320a686
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 9, trucks: 15, trailers: 24, empties: 31, full_km: 5526, window_min: 420, tightness_pct: 22, haul_km: 67, work_per_truck_min: 866, fleet_load_pct: 17, pairable_pct: 82, imbalance_pct: 25, top_port_pct: 20, top_customers_pct: 17, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-100-3
    requests: 100
    index: 3
    file: N-100-3.json.gz
    sha256: 76b156f542f926c7b26aca5425373fdbf609ddf861e54509b7cfd2858e0c4cdb
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 9, trucks: 17, trailers: 26, empties: 31, full_km: 4826, window_min: 420, tightness_pct: 21, haul_km: 62, work_per_truck_min: 721, fleet_load_pct: 14, pairable_pct: 77, imbalance_pct: 41, top_port_pct: 20, top_customers_pct: 15, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-100-4
    requests: 100
    index: 4
    file: N-100-4.json.gz
    sha256: 5c71a328891dd090f65db9c4425b8592673b8e7a1b0acd8345fdb49a12f55ee7
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 10, trucks: 11, trailers: 21, empties: 31, full_km: 5127, window_min: 420, tightness_pct: 22, haul_km: 64, work_per_truck_min: 1149, fleet_load_pct: 22, pairable_pct: 90, imbalance_pct: 37, top_port_pct: 18, top_customers_pct: 18, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-150-0
    requests: 150
    index: 0
    file: N-150-0.json.gz
    sha256: 3ae57a844b08a65b643d3d85c7b0e962dcb39d554ecffd35627b55da1f127e04
    statistics: {IF: 38, OF: 37, IE: 37, OE: 38, 40ft: 60, drops: 14, trucks: 21, trailers: 35, empties: 47, full_km: 6925, window_min: 420, tightness_pct: 21, haul_km: 60, work_per_truck_min: 853, fleet_load_pct: 17, pairable_pct: 91, imbalance_pct: 36, top_port_pct: 20, top_customers_pct: 16, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-150-1
    requests: 150
    index: 1
    file: N-150-1.json.gz
    sha256: ff6198b23c1a405ee17f9db9b67e7d9f9afdfd6c3dca8c10460af27a5dddf084
    statistics: {IF: 38, OF: 38, IE: 37, OE: 37, 40ft: 60, drops: 15, trucks: 26, trailers: 41, empties: 45, full_km: 8174, window_min: 420, tightness_pct: 22, haul_km: 67, work_per_truck_min: 755, fleet_load_pct: 15, pairable_pct: 92, imbalance_pct: 33, top_port_pct: 19, top_customers_pct: 14, trailer_supply_pct: 100, empty_supply_pct: 122}
  - name: N-150-2
    requests: 150
    index: 2
    file: N-150-2.json.gz
    sha256: 8c12a46b22e4313ebbcf72eaf73a81fd68f619389cf72b8e301f39223df81c86
    statistics: {IF: 38, OF: 37, IE: 38, OE: 37, 40ft: 60, drops: 14, trucks: 28, trailers: 42, empties: 45, full_km: 8130, window_min: 420, tightness_pct: 22, haul_km: 67, work_per_truck_min: 703, fleet_load_pct: 13, pairable_pct: 96, imbalance_pct: 29, top_port_pct: 22, top_customers_pct: 13, trailer_supply_pct: 100, empty_supply_pct: 122}
  - name: N-150-3
    requests: 150
    index: 3
    file: N-150-3.json.gz
    sha256: 56f494009fd8af4955b365f9a57da2336bc6bdf1bae7215bd9737f2be6afcccc
    statistics: {IF: 37, OF: 38, IE: 38, OE: 37, 40ft: 60, drops: 14, trucks: 26, trailers: 40, empties: 46, full_km: 8357, window_min: 420, tightness_pct: 23, haul_km: 69, work_per_truck_min: 771, fleet_load_pct: 14, pairable_pct: 97, imbalance_pct: 34, top_port_pct: 16, top_customers_pct: 15, trailer_supply_pct: 100, empty_supply_pct: 124}
  - name: N-150-4
    requests: 150
    index: 4
    file: N-150-4.json.gz
    sha256: 63058cab4ce845282335408ed99c02c601ff8930a1ad2b2f72fc31ba59dcf0ea
    statistics: {IF: 37, OF: 38, IE: 37, OE: 38, 40ft: 60, drops: 14, trucks: 23, trailers: 37, empties: 46, full_km: 7988, window_min: 420, tightness_pct: 22, haul_km: 65, work_per_truck_min: 828, fleet_load_pct: 15, pairable_pct: 96, imbalance_pct: 31, top_port_pct: 27, top_customers_pct: 15, trailer_supply_pct: 100, empty_supply_pct: 121}
  - name: N-200-0
    requests: 200
    index: 0
    file: N-200-0.json.gz
    sha256: 130f31a356afb419aee3ddf858f8a4af98610c4c9edcf1399cfb46e26bb5c694
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 80, drops: 19, trucks: 25, trailers: 44, empties: 61, full_km: 9736, window_min: 420, tightness_pct: 21, haul_km: 62, work_per_truck_min: 987, fleet_load_pct: 18, pairable_pct: 96, imbalance_pct: 23, top_port_pct: 16, top_customers_pct: 13, trailer_supply_pct: 100, empty_supply_pct: 122}
  - name: N-200-1
    requests: 200
    index: 1
    file: N-200-1.json.gz
    sha256: c0edd6726b02e6cde8f5dbd98fd3372351eb31422af3dab1f36891e955d8d02c
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 80, drops: 19, trucks: 34, trailers: 53, empties: 61, full_km: 11294, window_min: 420, tightness_pct: 23, haul_km: 69, work_per_truck_min: 785, fleet_load_pct: 15, pairable_pct: 95, imbalance_pct: 22, top_port_pct: 17, top_customers_pct: 15, trailer_supply_pct: 100, empty_supply_pct: 122}
  - name: N-200-2
    requests: 200
    index: 2
    file: N-200-2.json.gz
    sha256: 518e62d8ed632b9d8ef05c6f565a11ba29be8d083a67a5fe55fecc023951bcd1
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 80, drops: 19, trucks: 29, trailers: 48, empties: 60, full_km: 10268, window_min: 420, tightness_pct: 22, haul_km: 65, work_per_truck_min: 881, fleet_load_pct: 17, pairable_pct: 94, imbalance_pct: 25, top_port_pct: 16, top_customers_pct: 14, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: N-200-3
    requests: 200
    index: 3
    file: N-200-3.json.gz
    sha256: cc5d34a650aebe964434fe9546230d776e216a49da7e4a0ac88cd7e58cfe4da0
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 80, drops: 19, trucks: 36, trailers: 55, empties: 60, full_km: 9984, window_min: 420, tightness_pct: 22, haul_km: 63, work_per_truck_min: 694, fleet_load_pct: 13, pairable_pct: 95, imbalance_pct: 29, top_port_pct: 19, top_customers_pct: 15, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: N-200-4
    requests: 200
    index: 4
    file: N-200-4.json.gz
    sha256: 3662635dd2d8756441b1c042886181599799785bb6f02cc7fbad7884f605a529
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 80, drops: 19, trucks: 32, trailers: 51, empties: 60, full_km: 9483, window_min: 420, tightness_pct: 21, haul_km: 60, work_per_truck_min: 754, fleet_load_pct: 14, pairable_pct: 98, imbalance_pct: 26, top_port_pct: 21, top_customers_pct: 16, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: N-500-0
    requests: 500
    index: 0
    file: N-500-0.json.gz
    sha256: 18820b33260c68a38a21b11a2eaeb767de6c995db263e2081a0fb9fc9c9a2793
    statistics: {IF: 125, OF: 125, IE: 125, OE: 125, 40ft: 200, drops: 47, trucks: 89, trailers: 136, empties: 150, full_km: 26978, window_min: 420, tightness_pct: 22, haul_km: 67, work_per_truck_min: 735, fleet_load_pct: 14, pairable_pct: 99, imbalance_pct: 17, top_port_pct: 17, top_customers_pct: 11, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: N-500-1
    requests: 500
    index: 1
    file: N-500-1.json.gz
    sha256: c5e8d12ed757439f0d992fdbe637af326eb4a935b36000a8bb7f4336824426bb
    statistics: {IF: 125, OF: 125, IE: 125, OE: 125, 40ft: 200, drops: 48, trucks: 54, trailers: 102, empties: 151, full_km: 25068, window_min: 420, tightness_pct: 22, haul_km: 63, work_per_truck_min: 1159, fleet_load_pct: 22, pairable_pct: 100, imbalance_pct: 16, top_port_pct: 18, top_customers_pct: 11, trailer_supply_pct: 100, empty_supply_pct: 121}
  - name: N-500-2
    requests: 500
    index: 2
    file: N-500-2.json.gz
    sha256: 5feaa72fb2584f140159dcd45c1390ee87b461e39daec641e7c0437b2c806501
    statistics: {IF: 125, OF: 125, IE: 125, OE: 125, 40ft: 200, drops: 48, trucks: 50, trailers: 98, empties: 151, full_km: 25870, window_min: 420, tightness_pct: 22, haul_km: 64, work_per_truck_min: 1267, fleet_load_pct: 23, pairable_pct: 99, imbalance_pct: 17, top_port_pct: 17, top_customers_pct: 12, trailer_supply_pct: 100, empty_supply_pct: 121}
  - name: N-1000-0
    requests: 1000
    index: 0
    file: N-1000-0.json.gz
    sha256: 656fb9055a1cac4afbc4e476de94966b4f0383f62d4790bf95d494695baeb554
    statistics: {IF: 250, OF: 250, IE: 250, OE: 250, 40ft: 400, drops: 95, trucks: 190, trailers: 285, empties: 301, full_km: 51452, window_min: 420, tightness_pct: 22, haul_km: 66, work_per_truck_min: 676, fleet_load_pct: 12, pairable_pct: 100, imbalance_pct: 14, top_port_pct: 15, top_customers_pct: 10, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: N-1000-1
    requests: 1000
    index: 1
    file: N-1000-1.json.gz
    sha256: f6c83e0dba9a70f0a6c97c1761c88e491de0d7dad2930d84279dd4d77b5ec3d5
    statistics: {IF: 250, OF: 250, IE: 250, OE: 250, 40ft: 400, drops: 94, trucks: 138, trailers: 232, empties: 301, full_km: 52003, window_min: 420, tightness_pct: 22, haul_km: 65, work_per_truck_min: 923, fleet_load_pct: 17, pairable_pct: 99, imbalance_pct: 10, top_port_pct: 15, top_customers_pct: 10, trailer_supply_pct: 100, empty_supply_pct: 120}
  - name: N-1000-2
    requests: 1000
    index: 2
    file: N-1000-2.json.gz
    sha256: b465c60f7f8f29d255ed455147080fa9862a5ca51445c2d44a355a016069faa3
    statistics: {IF: 250, OF: 250, IE: 250, OE: 250, 40ft: 400, drops: 95, trucks: 139, trailers: 234, empties: 301, full_km: 52050, window_min: 420, tightness_pct: 22, haul_km: 66, work_per_truck_min: 926, fleet_load_pct: 17, pairable_pct: 100, imbalance_pct: 14, top_port_pct: 16, top_customers_pct: 10, trailer_supply_pct: 100, empty_supply_pct: 120}
