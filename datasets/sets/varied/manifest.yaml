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
      seed: 1
      mix:
      - {IF: 1, OF: 1, IE: 1, OE: 1}
      - {IF: 5, OF: 1, IE: 3, OE: 1}
      - {IF: 1, OF: 5, IE: 1, OE: 3}
      share_40ft: {from: 0.1, to: 0.9}
      share_drops: [0, 0.2, 0.5]
      share_empties_at_ports: 0.1
      windows: paper
      start: 2019-06-12 00:00:00
      horizon_h: [24, 48, 96]
      window_h: [1, 4, 12]
      port_slack_h: 3
      truck_lead_h: 6
      service_min: [15, 30]
      trailer_pickup_min: 15
      trailer_return_min: 15
      trucks_per_request: [0.1, 0.2]
      trucks_by_size: {}
      trailers_per_truck: [0.6, 1, 1.5]
      trailers_per_drop: [1, 1, 0.5]
      empties_per_oe: [1.5, 1.5, 1.5, 1, 1, 0.8]
      truck_ends: home
      trailer_returns: home
      travel_measure: distance
      plant_witness: false
      prefix: VP
      share_main_port: [null, 0.7]
      customer_distance: [any, near, far]
      customer_clusters: [null, null, 3]
      share_top_customers: [null, 0.6]
      boxes_per_order:
      - {1: 1}
      - {1: 5, 2: 3, 4: 2}
      appointments:
      - {}
      - {}
      - {'06:00-10:00': 3, '10:00-17:00': 1}
      window_spread_h: [0, 8]
      service_spread_min: [0, 45]
      fleet_share: [0.7, 1.3, 1.8]
      share_short_shifts: [0, 0, 0.5]
      shift_h: 10
      shift_spread_h: 14
      yards: [null, 2]
      empty_depots: [null, 3]
  instances:
  - name: VP-20-0
    requests: 20
    index: 0
    file: VP-20-0.json.gz
    sha256: 6dd0f8479da2993cd6c98a6732e8340d6085b5d05e53dce3f5bebe9f767b68a9
    statistics: {IF: 5, OF: 5, IE: 5, OE: 5, 40ft: 10, drops: 0, trucks: 2, trailers: 2, empties: 8, full_km: 436, window_min: 359, tightness_pct: 28, haul_km: 35, work_per_truck_min: 1304, fleet_load_pct: 61, pairable_pct: 90, imbalance_pct: 40, top_port_pct: 36, top_customers_pct: 79, trailer_supply_pct: 100, empty_supply_pct: 160}
  - name: VP-20-1
    requests: 20
    index: 1
    file: VP-20-1.json.gz
    sha256: 69d47c69e9d9948282c283a4cc3c06be1ad2f6fa59de6f5d0232cddc5f53148a
    statistics: {IF: 2, OF: 10, IE: 2, OE: 6, 40ft: 10, drops: 1, trucks: 13, trailers: 21, empties: 6, full_km: 1688, window_min: 240, tightness_pct: 45, haul_km: 101, work_per_truck_min: 326, fleet_load_pct: 9, pairable_pct: 40, imbalance_pct: 65, top_port_pct: 62, top_customers_pct: 47, trailer_supply_pct: 150, empty_supply_pct: 100}
  - name: VP-20-2
    requests: 20
    index: 2
    file: VP-20-2.json.gz
    sha256: addc4de01e47f56778367cd8836f34491c78ce27822f4c6463b9f40ff0ef3fc2
    statistics: {IF: 10, OF: 2, IE: 6, OE: 2, 40ft: 14, drops: 6, trucks: 4, trailers: 6, empties: 2, full_km: 1593, window_min: 720, tightness_pct: 25, haul_km: 95, work_per_truck_min: 1223, fleet_load_pct: 31, pairable_pct: 83, imbalance_pct: 70, top_port_pct: 77, top_customers_pct: 74, trailer_supply_pct: 60, empty_supply_pct: 100}
  - name: VP-50-0
    requests: 50
    index: 0
    file: VP-50-0.json.gz
    sha256: 94507b7a1c1223f72dc6ad0984773c573dde9e8ce49e6b52b97e0358ab96f744
    statistics: {IF: 25, OF: 5, IE: 15, OE: 5, 40ft: 15, drops: 6, trucks: 13, trailers: 11, empties: 5, full_km: 4412, window_min: 720, tightness_pct: 22, haul_km: 101, work_per_truck_min: 813, fleet_load_pct: 21, pairable_pct: 97, imbalance_pct: 58, top_port_pct: 66, top_customers_pct: 65, trailer_supply_pct: 58, empty_supply_pct: 100}
  - name: VP-50-1
    requests: 50
    index: 1
    file: VP-50-1.json.gz
    sha256: a4993b12757cf6c5bc87539d02013161419ae005c64a654d531be50db93f9b74
    statistics: {IF: 5, OF: 25, IE: 5, OE: 15, 40ft: 17, drops: 0, trucks: 6, trailers: 6, empties: 13, full_km: 3803, window_min: 310, tightness_pct: 44, haul_km: 90, work_per_truck_min: 1757, fleet_load_pct: 71, pairable_pct: 85, imbalance_pct: 56, top_port_pct: 25, top_customers_pct: 54, trailer_supply_pct: 100, empty_supply_pct: 87}
  - name: VP-50-2
    requests: 50
    index: 2
    file: VP-50-2.json.gz
    sha256: f0ad09747490e89388f96b3e8989da846a176757a40e413811f7d6c5a91b8652
    statistics: {IF: 13, OF: 13, IE: 12, OE: 12, 40ft: 25, drops: 12, trucks: 6, trailers: 21, empties: 12, full_km: 1368, window_min: 240, tightness_pct: 32, haul_km: 39, work_per_truck_min: 990, fleet_load_pct: 29, pairable_pct: 76, imbalance_pct: 44, top_port_pct: 21, top_customers_pct: 46, trailer_supply_pct: 117, empty_supply_pct: 100}
  - name: VP-50-3
    requests: 50
    index: 3
    file: VP-50-3.json.gz
    sha256: 59eb501f961544a46ac4cd5d4a4c6c63b00f1bb8530da96300496c140c83636f
    statistics: {IF: 5, OF: 25, IE: 5, OE: 15, 40ft: 40, drops: 4, trucks: 4, trailers: 10, empties: 23, full_km: 4493, window_min: 989, tightness_pct: 20, haul_km: 109, work_per_truck_min: 3000, fleet_load_pct: 104, pairable_pct: 90, imbalance_pct: 48, top_port_pct: 66, top_customers_pct: 75, trailer_supply_pct: 125, empty_supply_pct: 153}
  - name: VP-50-4
    requests: 50
    index: 4
    file: VP-50-4.json.gz
    sha256: 8c223dcd34c646c3b7836e28515257ac1b9abf52d08c8f65ca5827d304d9119b
    statistics: {IF: 25, OF: 5, IE: 15, OE: 5, 40ft: 43, drops: 0, trucks: 4, trailers: 3, empties: 8, full_km: 1593, window_min: 466, tightness_pct: 18, haul_km: 42, work_per_truck_min: 1168, fleet_load_pct: 17, pairable_pct: 71, imbalance_pct: 52, top_port_pct: 22, top_customers_pct: 69, trailer_supply_pct: 75, empty_supply_pct: 160}
  - name: VP-50-5
    requests: 50
    index: 5
    file: VP-50-5.json.gz
    sha256: ba9d54ef08705d8b9d8fc2cd24b78f3fe725f12c90a422f436b58a0186f97074
    statistics: {IF: 13, OF: 12, IE: 12, OE: 13, 40ft: 32, drops: 12, trucks: 38, trailers: 50, empties: 20, full_km: 2515, window_min: 60, tightness_pct: 75, haul_km: 65, work_per_truck_min: 265, fleet_load_pct: 14, pairable_pct: 72, imbalance_pct: 60, top_port_pct: 61, top_customers_pct: 34, trailer_supply_pct: 100, empty_supply_pct: 154}
  - name: VP-100-0
    requests: 100
    index: 0
    file: VP-100-0.json.gz
    sha256: d15a40df3f8f1a4709ac76c731661f2fe91d05e2e32e38a6674991947be9b5c7
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 81, drops: 10, trucks: 13, trailers: 18, empties: 38, full_km: 4657, window_min: 720, tightness_pct: 20, haul_km: 58, work_per_truck_min: 1458, fleet_load_pct: 54, pairable_pct: 89, imbalance_pct: 25, top_port_pct: 75, top_customers_pct: 62, trailer_supply_pct: 78, empty_supply_pct: 152}
  - name: VP-100-1
    requests: 100
    index: 1
    file: VP-100-1.json.gz
    sha256: 70d50fd8e3a3387160f6f7362e73ae58038236d219d6d20aa62550522786a03c
    statistics: {IF: 10, OF: 50, IE: 10, OE: 30, 40ft: 14, drops: 0, trucks: 9, trailers: 14, empties: 25, full_km: 2431, window_min: 312, tightness_pct: 28, haul_km: 36, work_per_truck_min: 938, fleet_load_pct: 40, pairable_pct: 99, imbalance_pct: 43, top_port_pct: 20, top_customers_pct: 60, trailer_supply_pct: 156, empty_supply_pct: 83}
  - name: VP-100-2
    requests: 100
    index: 2
    file: VP-100-2.json.gz
    sha256: 04c76ff5d6c2dafe01d823ae65ee6a2285748abe6eebba712c27fd65eb2d4044
    statistics: {IF: 50, OF: 10, IE: 30, OE: 10, 40ft: 63, drops: 30, trucks: 17, trailers: 32, empties: 15, full_km: 8454, window_min: 494, tightness_pct: 32, haul_km: 102, work_per_truck_min: 1339, fleet_load_pct: 20, pairable_pct: 95, imbalance_pct: 52, top_port_pct: 83, top_customers_pct: 46, trailer_supply_pct: 68, empty_supply_pct: 150}
  - name: VP-100-3
    requests: 100
    index: 3
    file: VP-100-3.json.gz
    sha256: 7024e89d59d195a0d1820ebbbcc556013f41483deb85d06078f5c49fbb8d4071
    statistics: {IF: 10, OF: 50, IE: 10, OE: 30, 40ft: 44, drops: 7, trucks: 8, trailers: 16, empties: 45, full_km: 8764, window_min: 720, tightness_pct: 22, haul_km: 102, work_per_truck_min: 2668, fleet_load_pct: 38, pairable_pct: 91, imbalance_pct: 49, top_port_pct: 19, top_customers_pct: 33, trailer_supply_pct: 107, empty_supply_pct: 150}
  - name: VP-100-4
    requests: 100
    index: 4
    file: VP-100-4.json.gz
    sha256: d8ae8a0a04292435d12eb339ffdf09164ebc0b21c52566557ea4dbd7c57135c4
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 76, drops: 24, trucks: 21, trailers: 45, empties: 25, full_km: 6330, window_min: 503, tightness_pct: 26, haul_km: 74, work_per_truck_min: 817, fleet_load_pct: 37, pairable_pct: 100, imbalance_pct: 47, top_port_pct: 20, top_customers_pct: 37, trailer_supply_pct: 100, empty_supply_pct: 100}
  - name: VP-100-5
    requests: 100
    index: 5
    file: VP-100-5.json.gz
    sha256: 3e71c0ecd8cfe97a8d2bbbd918c4bc82f05cfa0f6ff67bbb498440adefa89ee4
    statistics: {IF: 50, OF: 10, IE: 30, OE: 10, 40ft: 58, drops: 0, trucks: 9, trailers: 6, empties: 10, full_km: 2848, window_min: 60, tightness_pct: 67, haul_km: 38, work_per_truck_min: 1439, fleet_load_pct: 78, pairable_pct: 90, imbalance_pct: 48, top_port_pct: 88, top_customers_pct: 58, trailer_supply_pct: 67, empty_supply_pct: 100}
  - name: VP-200-0
    requests: 200
    index: 0
    file: VP-200-0.json.gz
    sha256: 8b657a4cff9374b318c08fe1e72eba276c46d2cf57a4709c08c819c066fb94f7
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 164, drops: 19, trucks: 10, trailers: 20, empties: 76, full_km: 9787, window_min: 944, tightness_pct: 14, haul_km: 61, work_per_truck_min: 3023, fleet_load_pct: 101, pairable_pct: 94, imbalance_pct: 36, top_port_pct: 69, top_customers_pct: 19, trailer_supply_pct: 69, empty_supply_pct: 152}
  - name: VP-200-1
    requests: 200
    index: 1
    file: VP-200-1.json.gz
    sha256: 3a0cb1a064cbdb68aba350e728e368a26e05d46c252cf5229586ca0e7d2e6861
    statistics: {IF: 100, OF: 20, IE: 60, OE: 20, 40ft: 33, drops: 0, trucks: 41, trailers: 62, empties: 30, full_km: 16949, window_min: 240, tightness_pct: 46, haul_km: 98, work_per_truck_min: 1081, fleet_load_pct: 30, pairable_pct: 99, imbalance_pct: 44, top_port_pct: 14, top_customers_pct: 55, trailer_supply_pct: 151, empty_supply_pct: 150}
  - name: VP-200-2
    requests: 200
    index: 2
    file: VP-200-2.json.gz
    sha256: 559468c41ca66ec2858f5207be208037d2ccbc7167a2717c7e033253fd1e604f
    statistics: {IF: 20, OF: 100, IE: 20, OE: 60, 40ft: 134, drops: 38, trucks: 29, trailers: 56, empties: 60, full_km: 5066, window_min: 299, tightness_pct: 38, haul_km: 37, work_per_truck_min: 1092, fleet_load_pct: 29, pairable_pct: 92, imbalance_pct: 45, top_port_pct: 19, top_customers_pct: 59, trailer_supply_pct: 84, empty_supply_pct: 100}
  - name: VP-200-3
    requests: 200
    index: 3
    file: VP-200-3.json.gz
    sha256: 598ffa295779b69d57fd73789cc9136ab85b99e755cf6a8ca1cc3af059e9047d
    statistics: {IF: 100, OF: 20, IE: 60, OE: 20, 40ft: 76, drops: 0, trucks: 6, trailers: 6, empties: 30, full_km: 5966, window_min: 720, tightness_pct: 11, haul_km: 38, work_per_truck_min: 2913, fleet_load_pct: 46, pairable_pct: 97, imbalance_pct: 43, top_port_pct: 65, top_customers_pct: 42, trailer_supply_pct: 100, empty_supply_pct: 150}
  - name: VP-200-4
    requests: 200
    index: 4
    file: VP-200-4.json.gz
    sha256: 7e0b0be41f5ece6bedafb119443ff6d025c4f58a0b43694e640b4ee5c11d9aa8
    statistics: {IF: 20, OF: 100, IE: 20, OE: 60, 40ft: 84, drops: 15, trucks: 29, trailers: 51, empties: 60, full_km: 15835, window_min: 240, tightness_pct: 44, haul_km: 89, work_per_truck_min: 1439, fleet_load_pct: 84, pairable_pct: 98, imbalance_pct: 46, top_port_pct: 19, top_customers_pct: 71, trailer_supply_pct: 116, empty_supply_pct: 100}
  - name: VP-200-5
    requests: 200
    index: 5
    file: VP-200-5.json.gz
    sha256: 04a997be0eae5c3c2b109c9bd64eeb037354d89c79e8cd6d1f3e05008577b3c4
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 169, drops: 47, trucks: 33, trailers: 67, empties: 41, full_km: 11300, window_min: 323, tightness_pct: 37, haul_km: 71, work_per_truck_min: 1010, fleet_load_pct: 27, pairable_pct: 71, imbalance_pct: 32, top_port_pct: 77, top_customers_pct: 12, trailer_supply_pct: 84, empty_supply_pct: 82}
  - name: VP-400-0
    requests: 400
    index: 0
    file: VP-400-0.json.gz
    sha256: cbc58b0121748b6d19fcfd7be2ea3c539e918ef7e7d427d22c2e946e6b974f1b
    statistics: {IF: 100, OF: 100, IE: 100, OE: 100, 40ft: 238, drops: 38, trucks: 20, trailers: 31, empties: 100, full_km: 10415, window_min: 467, tightness_pct: 22, haul_km: 36, work_per_truck_min: 2563, fleet_load_pct: 41, pairable_pct: 100, imbalance_pct: 12, top_port_pct: 74, top_customers_pct: 43, trailer_supply_pct: 53, empty_supply_pct: 100}
  - name: VP-400-1
    requests: 400
    index: 1
    file: VP-400-1.json.gz
    sha256: 515a56cfb321bf2b110da598a6dbe5248fa82159d0feb05037a9a7cdf27fd802
    statistics: {IF: 200, OF: 40, IE: 120, OE: 40, 40ft: 85, drops: 117, trucks: 72, trailers: 189, empties: 61, full_km: 33345, window_min: 720, tightness_pct: 21, haul_km: 96, work_per_truck_min: 1133, fleet_load_pct: 40, pairable_pct: 100, imbalance_pct: 42, top_port_pct: 15, top_customers_pct: 65, trailer_supply_pct: 100, empty_supply_pct: 153}
  - name: VP-400-2
    requests: 400
    index: 2
    file: VP-400-2.json.gz
    sha256: 9f32722ee113c0f7b3ca65b5e7701a5474827d24312e4a8383a7e6c011e98e17
    statistics: {IF: 40, OF: 200, IE: 40, OE: 120, 40ft: 162, drops: 0, trucks: 59, trailers: 89, empties: 97, full_km: 25280, window_min: 60, tightness_pct: 71, haul_km: 75, work_per_truck_min: 1165, fleet_load_pct: 52, pairable_pct: 96, imbalance_pct: 53, top_port_pct: 18, top_customers_pct: 15, trailer_supply_pct: 151, empty_supply_pct: 81}
  - name: VP-400-3
    requests: 400
    index: 3
    file: VP-400-3.json.gz
    sha256: 5c91d37a1805e087f2b67409bc704e77a1d499d044684c2b861eeae9fbf3e292
    statistics: {IF: 100, OF: 100, IE: 100, OE: 100, 40ft: 338, drops: 97, trucks: 40, trailers: 137, empties: 151, full_km: 11814, window_min: 291, tightness_pct: 34, haul_km: 40, work_per_truck_min: 1354, fleet_load_pct: 36, pairable_pct: 87, imbalance_pct: 12, top_port_pct: 70, top_customers_pct: 61, trailer_supply_pct: 100, empty_supply_pct: 151}
  - name: VP-400-4
    requests: 400
    index: 4
    file: VP-400-4.json.gz
    sha256: 6795122240c482aea2d2e0ca63d9e309704db8ad04882c265c3b3456a76acfb3
    statistics: {IF: 40, OF: 200, IE: 40, OE: 120, 40ft: 126, drops: 30, trucks: 9, trailers: 36, empties: 120, full_km: 35863, window_min: 953, tightness_pct: 18, haul_km: 106, work_per_truck_min: 9728, fleet_load_pct: 128, pairable_pct: 100, imbalance_pct: 42, top_port_pct: 67, top_customers_pct: 56, trailer_supply_pct: 92, empty_supply_pct: 100}
  - name: VP-400-5
    requests: 400
    index: 5
    file: VP-400-5.json.gz
    sha256: 7b9c70ab54de25795254b79c980c122686da8121030ac8f7e92531fcda16fa96
    statistics: {IF: 200, OF: 40, IE: 120, OE: 40, 40ft: 56, drops: 0, trucks: 134, trailers: 201, empties: 61, full_km: 17949, window_min: 240, tightness_pct: 37, haul_km: 52, work_per_truck_min: 457, fleet_load_pct: 32, pairable_pct: 99, imbalance_pct: 48, top_port_pct: 17, top_customers_pct: 34, trailer_supply_pct: 150, empty_supply_pct: 153}
  - name: VP-1000-0
    requests: 1000
    index: 0
    file: VP-1000-0.json.gz
    sha256: be05e8fe594eaf11cd0e72759fa54fc89c4b886ba537d2cbdfa47849826de274
    statistics: {IF: 250, OF: 250, IE: 250, OE: 250, 40ft: 796, drops: 0, trucks: 86, trailers: 86, empties: 201, full_km: 26533, window_min: 961, tightness_pct: 15, haul_km: 39, work_per_truck_min: 1909, fleet_load_pct: 60, pairable_pct: 100, imbalance_pct: 6, top_port_pct: 70, top_customers_pct: 60, trailer_supply_pct: 100, empty_supply_pct: 80}
  - name: VP-1000-1
    requests: 1000
    index: 1
    file: VP-1000-1.json.gz
    sha256: ac3e641e36caf9f466480f86b66d24b29f0e3c878be4b865381636c2e1d508b5
    statistics: {IF: 500, OF: 100, IE: 300, OE: 100, 40ft: 588, drops: 294, trucks: 86, trailers: 276, empties: 151, full_km: 62835, window_min: 240, tightness_pct: 35, haul_km: 74, work_per_truck_min: 1648, fleet_load_pct: 51, pairable_pct: 99, imbalance_pct: 46, top_port_pct: 16, top_customers_pct: 13, trailer_supply_pct: 73, empty_supply_pct: 151}
  - name: VP-2000-0
    requests: 2000
    index: 0
    file: VP-2000-0.json.gz
    sha256: 1975da96d9cbff5e4be4d30c38bc94144e95ba53dc6d928ee91f8ee4a6633844
    statistics: {IF: 500, OF: 500, IE: 500, OE: 500, 40ft: 1096, drops: 0, trucks: 431, trailers: 431, empties: 500, full_km: 133820, window_min: 295, tightness_pct: 35, haul_km: 81, work_per_truck_min: 706, fleet_load_pct: 34, pairable_pct: 100, imbalance_pct: 7, top_port_pct: 71, top_customers_pct: 61, trailer_supply_pct: 100, empty_supply_pct: 100}
- origin:
    generator_version: 1
    region: north-vietnam
    region_sha256: 9c5019700807cdc3e70627d6984619037d2f05cc60be03c2a41d0fc332d826a0
    recipe:
      version: 1
      preset: paper
      seed: 4
      mix:
      - {IF: 1, OF: 1, IE: 1, OE: 1}
      - {IF: 5, OF: 1, IE: 3, OE: 1}
      - {IF: 1, OF: 5, IE: 1, OE: 3}
      share_40ft: {from: 0.1, to: 0.9}
      share_drops: [0, 0.2, 0.5]
      share_empties_at_ports: 0.1
      windows: paper
      start: 2019-06-12 00:00:00
      horizon_h: [24, 48, 96]
      window_h: [1, 4, 12]
      port_slack_h: 3
      truck_lead_h: 6
      service_min: [15, 30]
      trailer_pickup_min: 15
      trailer_return_min: 15
      trucks_per_request: [0.1, 0.2]
      trucks_by_size: {}
      trailers_per_truck: [0.4, 0.7, 1.2]
      trailers_per_drop: [1, 1, 0.5]
      empties_per_oe: [1.5, 1.5, 1.5, 1, 1, 0.8]
      truck_ends: home
      trailer_returns: home
      travel_measure: distance
      plant_witness: false
      prefix: VO
      share_main_port: [null, 0.7]
      customer_distance: [any, near, far]
      customer_clusters: [null, null, 3]
      share_top_customers: [null, 0.6]
      boxes_per_order:
      - {1: 1}
      - {1: 5, 2: 3, 4: 2}
      appointments:
      - {}
      - {}
      - {'06:00-10:00': 3, '10:00-17:00': 1}
      window_spread_h: [0, 8]
      service_spread_min: [0, 45]
      fleet_share: [0.7, 1.3, 1.8]
      share_short_shifts: [0, 0, 0.5]
      shift_h: 10
      shift_spread_h: 14
      yards: [null, 2]
      empty_depots: [null, 3]
      trailer_units: [2, 2, 2, 2, 3, 4]
      payload_kg: [null, 24000, 30000]
      driving_limits:
      - - {drive_s: 14400, pause_s: 900, service_counts: true}
        - {drive_s: 36000, pause_s: 43200, service_counts: false}
        - {drive_s: 172800, pause_s: 86400, service_counts: false}
      - - {drive_s: 16200, pause_s: 2700, service_counts: false}
        - {drive_s: 32400, pause_s: 39600, service_counts: false}
        - {drive_s: 201600, pause_s: 162000, service_counts: false}
      - []
      port_hours: [null, null, '05:00-23:00']
      warehouse_hours: [null, '06:00-20:00', '07:00-11:30, 13:00-17:00']
      depot_hours: [null, '05:00-23:00']
      lines: [null, 4, 12]
      share_named_depots: [0, 0.5]
      share_on_trailers: [0, 0.3, 0.8]
      share_two_leg: [0, 0.2, 0.5]
  instances:
  - name: VO-20-0
    requests: 20
    index: 0
    file: VO-20-0.json.gz
    sha256: 796d35f67e3312fe80c5c7de2b691609f076bd584730c056883fc158cb99b503
    statistics: {IF: 10, OF: 2, IE: 6, OE: 2, 40ft: 16, drops: 6, trucks: 3, trailers: 8, empties: 3, full_km: 602, window_min: 396, tightness_pct: 30, haul_km: 47, work_per_truck_min: 1199, fleet_load_pct: 39, pairable_pct: 50, imbalance_pct: 80, top_port_pct: 23, top_customers_pct: 74, trailer_supply_pct: 100, empty_supply_pct: 150}
  - name: VO-20-1
    requests: 20
    index: 1
    file: VO-20-1.json.gz
    sha256: efb638b2caa1adec99a82c64c878b527c1b36c7f52110407cb9b13f3ec61a899
    statistics: {IF: 2, OF: 10, IE: 2, OE: 6, 40ft: 10, drops: 2, trucks: 5, trailers: 8, empties: 9, full_km: 1716, window_min: 720, tightness_pct: 12, haul_km: 98, work_per_truck_min: 709, fleet_load_pct: 15, pairable_pct: 90, imbalance_pct: 55, top_port_pct: 31, top_customers_pct: 63, trailer_supply_pct: 160, empty_supply_pct: 150}
  - name: VO-20-2
    requests: 20
    index: 2
    file: VO-20-2.json.gz
    sha256: 0ee8db83fb97e88c1fcea1d08a31262d35687defa656869aa66bcecd02a3d83d
    statistics: {IF: 5, OF: 5, IE: 5, OE: 5, 40ft: 6, drops: 2, trucks: 6, trailers: 7, empties: 5, full_km: 767, window_min: 240, tightness_pct: 38, haul_km: 57, work_per_truck_min: 523, fleet_load_pct: 16, pairable_pct: 50, imbalance_pct: 50, top_port_pct: 27, top_customers_pct: 79, trailer_supply_pct: 88, empty_supply_pct: 100}
  - name: VO-50-0
    requests: 50
    index: 0
    file: VO-50-0.json.gz
    sha256: 79e873a1a14282417bc90e9c2cc9e341068ddcc9bb380c94936a3eacd4552bb3
    statistics: {IF: 25, OF: 5, IE: 15, OE: 5, 40ft: 12, drops: 15, trucks: 15, trailers: 26, empties: 8, full_km: 1768, window_min: 321, tightness_pct: 24, haul_km: 44, work_per_truck_min: 322, fleet_load_pct: 10, pairable_pct: 82, imbalance_pct: 56, top_port_pct: 28, top_customers_pct: 48, trailer_supply_pct: 96, empty_supply_pct: 160}
  - name: VO-50-1
    requests: 50
    index: 1
    file: VO-50-1.json.gz
    sha256: 61c80e1e84fde063b2481ba8f097f5bc04e4a6f2284b0f2f382b3c06d935a4dc
    statistics: {IF: 5, OF: 25, IE: 5, OE: 15, 40ft: 27, drops: 0, trucks: 11, trailers: 14, empties: 15, full_km: 4460, window_min: 240, tightness_pct: 53, haul_km: 115, work_per_truck_min: 1258, fleet_load_pct: 71, pairable_pct: 65, imbalance_pct: 50, top_port_pct: 66, top_customers_pct: 60, trailer_supply_pct: 127, empty_supply_pct: 100}
  - name: VO-50-2
    requests: 50
    index: 2
    file: VO-50-2.json.gz
    sha256: 5050b6a4b3a268ac39c1d4e8281e4834d96dd5e1d91b750290ec69dfd77782d8
    statistics: {IF: 13, OF: 12, IE: 13, OE: 12, 40ft: 23, drops: 8, trucks: 6, trailers: 16, empties: 18, full_km: 2730, window_min: 720, tightness_pct: 13, haul_km: 78, work_per_truck_min: 1477, fleet_load_pct: 17, pairable_pct: 74, imbalance_pct: 28, top_port_pct: 71, top_customers_pct: 51, trailer_supply_pct: 200, empty_supply_pct: 150}
  - name: VO-50-3
    requests: 50
    index: 3
    file: VO-50-3.json.gz
    sha256: d5c98312ad9c6566aa5105db8935f675fb6ca5ecef9553b8d935b284ee12de07
    statistics: {IF: 12, OF: 13, IE: 13, OE: 12, 40ft: 44, drops: 0, trucks: 7, trailers: 11, empties: 10, full_km: 1142, window_min: 907, tightness_pct: 12, haul_km: 37, work_per_truck_min: 923, fleet_load_pct: 32, pairable_pct: 50, imbalance_pct: 50, top_port_pct: 29, top_customers_pct: 60, trailer_supply_pct: 157, empty_supply_pct: 83}
  - name: VO-50-4
    requests: 50
    index: 4
    file: VO-50-4.json.gz
    sha256: 25091c2a6f63293beab160043510c83aa3a6408fce612e52c8fde5c347f17855
    statistics: {IF: 25, OF: 5, IE: 15, OE: 5, 40ft: 19, drops: 11, trucks: 7, trailers: 21, empties: 8, full_km: 2440, window_min: 413, tightness_pct: 16, haul_km: 67, work_per_truck_min: 928, fleet_load_pct: 26, pairable_pct: 87, imbalance_pct: 52, top_port_pct: 75, top_customers_pct: 65, trailer_supply_pct: 175, empty_supply_pct: 160}
  - name: VO-50-5
    requests: 50
    index: 5
    file: VO-50-5.json.gz
    sha256: c84054d917d158c160c1d4c658d5c0fa8ebda7277093c23a316886d4fb07a46d
    statistics: {IF: 5, OF: 25, IE: 5, OE: 15, 40ft: 42, drops: 5, trucks: 27, trailers: 24, empties: 15, full_km: 4291, window_min: 60, tightness_pct: 67, haul_km: 102, work_per_truck_min: 483, fleet_load_pct: 9, pairable_pct: 38, imbalance_pct: 48, top_port_pct: 25, top_customers_pct: 58, trailer_supply_pct: 83, empty_supply_pct: 100}
  - name: VO-100-0
    requests: 100
    index: 0
    file: VO-100-0.json.gz
    sha256: 34484d1e39a6e5feeb4da89058609ab57f367920b36a18e4b782d857736a10ad
    statistics: {IF: 10, OF: 50, IE: 10, OE: 30, 40ft: 21, drops: 15, trucks: 46, trailers: 34, empties: 30, full_km: 8551, window_min: 720, tightness_pct: 14, haul_km: 100, work_per_truck_min: 456, fleet_load_pct: 12, pairable_pct: 84, imbalance_pct: 41, top_port_pct: 19, top_customers_pct: 27, trailer_supply_pct: 68, empty_supply_pct: 100}
  - name: VO-100-1
    requests: 100
    index: 1
    file: VO-100-1.json.gz
    sha256: 1cb08621a76eb48579087f3143abba3b8856051fcbb4f8bc55f7c7b6659bc19b
    statistics: {IF: 50, OF: 10, IE: 30, OE: 10, 40ft: 84, drops: 14, trucks: 12, trailers: 40, empties: 15, full_km: 6178, window_min: 323, tightness_pct: 33, haul_km: 79, work_per_truck_min: 1623, fleet_load_pct: 47, pairable_pct: 56, imbalance_pct: 51, top_port_pct: 58, top_customers_pct: 48, trailer_supply_pct: 200, empty_supply_pct: 150}
  - name: VO-100-2
    requests: 100
    index: 2
    file: VO-100-2.json.gz
    sha256: 26f93542cb4b281d79d58b463fb866cd2e6b0c5268bc44d9a6501a3e22ba0b7a
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 50, drops: 0, trucks: 8, trailers: 10, empties: 21, full_km: 2714, window_min: 240, tightness_pct: 30, haul_km: 52, work_per_truck_min: 1347, fleet_load_pct: 22, pairable_pct: 96, imbalance_pct: 35, top_port_pct: 20, top_customers_pct: 33, trailer_supply_pct: 125, empty_supply_pct: 84}
  - name: VO-100-3
    requests: 100
    index: 3
    file: VO-100-3.json.gz
    sha256: dc0771d4b612a41cb5194239a55be3291481dfeff939cae8d42013ee665d8cc9
    statistics: {IF: 10, OF: 50, IE: 10, OE: 30, 40ft: 57, drops: 8, trucks: 11, trailers: 16, empties: 30, full_km: 8877, window_min: 955, tightness_pct: 18, haul_km: 106, work_per_truck_min: 2414, fleet_load_pct: 39, pairable_pct: 98, imbalance_pct: 49, top_port_pct: 67, top_customers_pct: 64, trailer_supply_pct: 114, empty_supply_pct: 100}
  - name: VO-100-4
    requests: 100
    index: 4
    file: VO-100-4.json.gz
    sha256: 587b1883ece51ba596d10a12d86cdec258aae08ad2c64962ac2c408e518fca07
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 40, drops: 18, trucks: 22, trailers: 29, empties: 38, full_km: 2469, window_min: 60, tightness_pct: 46, haul_km: 54, work_per_truck_min: 638, fleet_load_pct: 9, pairable_pct: 92, imbalance_pct: 20, top_port_pct: 20, top_customers_pct: 74, trailer_supply_pct: 100, empty_supply_pct: 152}
  - name: VO-100-5
    requests: 100
    index: 5
    file: VO-100-5.json.gz
    sha256: d3d863d6c99ec1f6e4628781947f617cc9d1506b2bd86808ec1a794a36800ac9
    statistics: {IF: 50, OF: 10, IE: 30, OE: 10, 40ft: 17, drops: 0, trucks: 49, trailers: 70, empties: 16, full_km: 6099, window_min: 494, tightness_pct: 28, haul_km: 71, work_per_truck_min: 372, fleet_load_pct: 22, pairable_pct: 88, imbalance_pct: 67, top_port_pct: 56, top_customers_pct: 24, trailer_supply_pct: 143, empty_supply_pct: 160}
  - name: VO-200-0
    requests: 200
    index: 0
    file: VO-200-0.json.gz
    sha256: bd8014fce4fd3f2270d307d6c3229bd084a31e747e07d30b13a4d94e22c67ee7
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 124, drops: 44, trucks: 51, trailers: 43, empties: 76, full_km: 14270, window_min: 500, tightness_pct: 25, haul_km: 99, work_per_truck_min: 818, fleet_load_pct: 25, pairable_pct: 100, imbalance_pct: 33, top_port_pct: 23, top_customers_pct: 34, trailer_supply_pct: 51, empty_supply_pct: 152}
  - name: VO-200-1
    requests: 200
    index: 1
    file: VO-200-1.json.gz
    sha256: a4edc5ff820aeb6cbf03d9628f3cef99988a8c6d73619e48b0c07bb609143095
    statistics: {IF: 100, OF: 20, IE: 60, OE: 20, 40ft: 98, drops: 0, trucks: 51, trailers: 121, empties: 20, full_km: 15408, window_min: 60, tightness_pct: 75, haul_km: 88, work_per_truck_min: 818, fleet_load_pct: 39, pairable_pct: 71, imbalance_pct: 47, top_port_pct: 81, top_customers_pct: 58, trailer_supply_pct: 237, empty_supply_pct: 100}
  - name: VO-200-2
    requests: 200
    index: 2
    file: VO-200-2.json.gz
    sha256: 48cd60c360fc781f22bab704852938a91a6b2ff254de14dc4ef471db59f74eff
    statistics: {IF: 20, OF: 100, IE: 20, OE: 60, 40ft: 162, drops: 24, trucks: 26, trailers: 58, empties: 49, full_km: 6645, window_min: 720, tightness_pct: 10, haul_km: 44, work_per_truck_min: 1077, fleet_load_pct: 12, pairable_pct: 82, imbalance_pct: 43, top_port_pct: 70, top_customers_pct: 29, trailer_supply_pct: 207, empty_supply_pct: 82}
  - name: VO-200-3
    requests: 200
    index: 3
    file: VO-200-3.json.gz
    sha256: 5bee3a17df03b094c5161bd23c7baa489e8292110b1fa36cc6a0c654f8b307b3
    statistics: {IF: 50, OF: 50, IE: 50, OE: 50, 40ft: 28, drops: 19, trucks: 47, trailers: 67, empties: 75, full_km: 9105, window_min: 253, tightness_pct: 40, haul_km: 68, work_per_truck_min: 691, fleet_load_pct: 19, pairable_pct: 90, imbalance_pct: 23, top_port_pct: 19, top_customers_pct: 61, trailer_supply_pct: 102, empty_supply_pct: 150}
  - name: VO-200-4
    requests: 200
    index: 4
    file: VO-200-4.json.gz
    sha256: 4f1783373ae7719e3d40926d931e1ae0397d22baf52f6de4686b76ed2307758c
    statistics: {IF: 100, OF: 20, IE: 60, OE: 20, 40ft: 179, drops: 47, trucks: 50, trailers: 114, empties: 31, full_km: 18485, window_min: 720, tightness_pct: 20, haul_km: 118, work_per_truck_min: 1125, fleet_load_pct: 23, pairable_pct: 100, imbalance_pct: 42, top_port_pct: 65, top_customers_pct: 66, trailer_supply_pct: 152, empty_supply_pct: 155}
  - name: VO-200-5
    requests: 200
    index: 5
    file: VO-200-5.json.gz
    sha256: a90bb793c1b2f5fbbfdd1be8f079c5f481d9a37e788f34e85e7517b1919837aa
    statistics: {IF: 20, OF: 100, IE: 20, OE: 60, 40ft: 81, drops: 11, trucks: 20, trailers: 20, empties: 60, full_km: 7058, window_min: 510, tightness_pct: 14, haul_km: 45, work_per_truck_min: 973, fleet_load_pct: 17, pairable_pct: 97, imbalance_pct: 47, top_port_pct: 19, top_customers_pct: 36, trailer_supply_pct: 100, empty_supply_pct: 100}
  - name: VO-400-0
    requests: 400
    index: 0
    file: VO-400-0.json.gz
    sha256: fa7818403dde66de338c8bab66f34648ee285b355ffde94c131de61f33ab35a9
    statistics: {IF: 100, OF: 100, IE: 100, OE: 100, 40ft: 167, drops: 45, trucks: 27, trailers: 102, empties: 150, full_km: 11035, window_min: 268, tightness_pct: 24, haul_km: 47, work_per_truck_min: 1493, fleet_load_pct: 33, pairable_pct: 97, imbalance_pct: 20, top_port_pct: 20, top_customers_pct: 59, trailer_supply_pct: 204, empty_supply_pct: 150}
  - name: VO-400-1
    requests: 400
    index: 1
    file: VO-400-1.json.gz
    sha256: 4634b2dc90f67de359194ee51740749dc8686b694140a1ebeaba4020b855a814
    statistics: {IF: 40, OF: 200, IE: 40, OE: 120, 40ft: 275, drops: 53, trucks: 67, trailers: 164, empties: 181, full_km: 34449, window_min: 720, tightness_pct: 17, haul_km: 102, work_per_truck_min: 1540, fleet_load_pct: 24, pairable_pct: 99, imbalance_pct: 43, top_port_pct: 70, top_customers_pct: 63, trailer_supply_pct: 219, empty_supply_pct: 151}
  - name: VO-400-2
    requests: 400
    index: 2
    file: VO-400-2.json.gz
    sha256: 685dc3d02d43d3ee510212521a4ba572df3571b3408042d795fb75b89ef15f18
    statistics: {IF: 200, OF: 40, IE: 120, OE: 40, 40ft: 72, drops: 0, trucks: 197, trailers: 237, empties: 40, full_km: 22442, window_min: 240, tightness_pct: 43, haul_km: 78, work_per_truck_min: 390, fleet_load_pct: 21, pairable_pct: 88, imbalance_pct: 46, top_port_pct: 73, top_customers_pct: 62, trailer_supply_pct: 120, empty_supply_pct: 100}
  - name: VO-400-3
    requests: 400
    index: 3
    file: VO-400-3.json.gz
    sha256: 403286c2b835cbd0772cc904c73d38d89732e8dfc266ebb939ac15826112eb2e
    statistics: {IF: 100, OF: 100, IE: 100, OE: 100, 40ft: 242, drops: 38, trucks: 186, trailers: 262, empties: 151, full_km: 23242, window_min: 511, tightness_pct: 26, haul_km: 72, work_per_truck_min: 361, fleet_load_pct: 16, pairable_pct: 99, imbalance_pct: 37, top_port_pct: 18, top_customers_pct: 16, trailer_supply_pct: 117, empty_supply_pct: 151}
  - name: VO-400-4
    requests: 400
    index: 4
    file: VO-400-4.json.gz
    sha256: 5aec5ee191157383c3064aa1fc6adc829c09585cbf45c0ae5d89e64c7b313847
    statistics: {IF: 40, OF: 200, IE: 40, OE: 120, 40ft: 102, drops: 69, trucks: 36, trailers: 135, empties: 97, full_km: 15901, window_min: 309, tightness_pct: 30, haul_km: 47, work_per_truck_min: 1603, fleet_load_pct: 33, pairable_pct: 99, imbalance_pct: 44, top_port_pct: 19, top_customers_pct: 55, trailer_supply_pct: 165, empty_supply_pct: 81}
  - name: VO-400-5
    requests: 400
    index: 5
    file: VO-400-5.json.gz
    sha256: 8f812cf30dd8b95ecff319efa13c87e1efceaf63ca1aa2ce3ec454f741405094
    statistics: {IF: 200, OF: 40, IE: 120, OE: 40, 40ft: 300, drops: 44, trucks: 66, trailers: 80, empties: 40, full_km: 36909, window_min: 720, tightness_pct: 17, haul_km: 118, work_per_truck_min: 1432, fleet_load_pct: 28, pairable_pct: 84, imbalance_pct: 43, top_port_pct: 75, top_customers_pct: 27, trailer_supply_pct: 121, empty_supply_pct: 100}
  - name: VO-1000-0
    requests: 1000
    index: 0
    file: VO-1000-0.json.gz
    sha256: f2761d0757de734b74f48f270eafc4dd8792d47b5ac0e508d62779d72143511b
    statistics: {IF: 250, OF: 250, IE: 250, OE: 250, 40ft: 246, drops: 143, trucks: 32, trailers: 209, empties: 376, full_km: 50149, window_min: 472, tightness_pct: 18, haul_km: 64, work_per_truck_min: 5317, fleet_load_pct: 60, pairable_pct: 99, imbalance_pct: 9, top_port_pct: 72, top_customers_pct: 12, trailer_supply_pct: 327, empty_supply_pct: 150}
  - name: VO-1000-1
    requests: 1000
    index: 1
    file: VO-1000-1.json.gz
    sha256: 989f0b9ddcfab5b39e7ad29bd4dc9adba71964f6a5fd140aed28c1c828157b94
    statistics: {IF: 100, OF: 500, IE: 100, OE: 300, 40ft: 364, drops: 0, trucks: 249, trailers: 571, empties: 300, full_km: 37318, window_min: 60, tightness_pct: 69, haul_km: 54, work_per_truck_min: 569, fleet_load_pct: 16, pairable_pct: 92, imbalance_pct: 42, top_port_pct: 16, top_customers_pct: 59, trailer_supply_pct: 229, empty_supply_pct: 100}
  - name: VO-2000-0
    requests: 2000
    index: 0
    file: VO-2000-0.json.gz
    sha256: ab7f21294a1aa5eb6bcf73a6278f74c1968c583e418b985a432d743ded2c691d
    statistics: {IF: 1000, OF: 200, IE: 600, OE: 200, 40ft: 940, drops: 329, trucks: 137, trailers: 315, empties: 300, full_km: 78411, window_min: 720, tightness_pct: 10, haul_km: 61, work_per_truck_min: 1772, fleet_load_pct: 19, pairable_pct: 90, imbalance_pct: 43, top_port_pct: 69, top_customers_pct: 58, trailer_supply_pct: 129, empty_supply_pct: 150}
