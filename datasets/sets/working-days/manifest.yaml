format: ttcrp-set
version: 2
written_by: ttcrp 0.2.0
batches:
- origin:
    generator_version: 1
    region: north-vietnam
    region_sha256: 9c5019700807cdc3e70627d6984619037d2f05cc60be03c2a41d0fc332d826a0
    recipe:
      version: 2
      preset: working-days
      seed: 17
      mix: {IF: 289, OF: 278, IE: 278, OE: 289}
      share_40ft: [0.59, 0.3]
      share_drops: [1, 0.3]
      share_empties_at_ports: 0
      windows: paper
      start: 2026-03-02 00:00:00
      horizon_h: [24, 72, 120]
      window_h: [1, 4]
      port_slack_h: 3
      truck_lead_h: 6
      service_min: 15
      trailer_pickup_min: 15
      trailer_return_min: 15
      trucks_per_request: [0.2, 0.2]
      trucks_by_size: {}
      trailers_per_truck: 2
      trailers_per_drop: 1
      empties_per_oe: 1.2
      truck_ends: home
      trailer_returns: home
      travel_measure: distance
      plant_witness: false
      prefix: WD
      share_main_port: 0.68
      customer_distance: [any, near]
      customers: 38
      share_top_customers: 0.6
      appointments:
      - {'03:00-09:00': 91, '09:00-17:00': 9}
      - {'07:00-17:00': 1}
      port_extra_h: 11
      fleet_share: [0.7, 1.2, 1.6]
      payload_kg: null
      driving_limits:
      - []
      - []
      - - {drive_s: 14400, pause_s: 900, service_counts: true}
        - {drive_s: 36000, pause_s: 43200, service_counts: false}
        - {drive_s: 172800, pause_s: 86400, service_counts: false}
        - {drive_s: 36000, per: day}
        - {drive_s: 172800, per: week}
      lines: 16
      share_top_line: 0.32
      share_on_trailers: 0.888
      share_two_leg: 0.5
      two_leg_handling:
      - {stay: 1, drop: 0, lift_off: 0}
      - {stay: 1, drop: 1, lift_off: 0}
      loading_h: 2
      shifts:
      - {'02:00-18:00': 2, '18:00-10:00': 1}
      - {'Mo-Sa 04:00-22:00': 1}
      - {'05:00-19:00': 2, '17:00-07:00': 1}
      truck_payloads_kg: {26000: 16, 37000: 84}
      trailer_payloads_kg: {23000: 39, 30000: 33, 36000: 28}
      share_short_trailers: [0, 0.2]
      share_booked_trailers: 0.19
      share_restricted_customers: 0.41
      share_alone: [0, 0, 0.3]
      traffic:
      - speeds:
        - {hours: 'Mo-Fr 06:00-09:00,16:00-19:30', percent: 60}
        - hours: Mo-Fr 06:00-09:00,16:00-19:30
          percent: 80
          roads: [motorway]
        zones:
        - name: Hanoi inside Ring Road 3.5 (approximate)
          open: 21:00-06:00
          outline:
          - [105.73, 21.1]
          - [105.722, 21.06]
          - [105.728, 21.008]
          - [105.76, 20.96]
          - [105.795, 20.95]
          - [105.85, 20.918]
          - [105.905, 20.925]
          - [105.95, 20.96]
          - [105.96, 21.01]
          - [105.925, 21.06]
          - [105.875, 21.082]
          - [105.83, 21.105]
          - [105.78, 21.108]
      - speeds:
        - {hours: 'Mo-Fr 06:00-09:00,16:00-19:30', percent: 60}
        - hours: Mo-Fr 06:00-09:00,16:00-19:30
          percent: 80
          roads: [motorway]
        zones:
        - name: Hanoi inside Ring Road 3.5 (approximate)
          open: 21:00-06:00
          outline:
          - [105.73, 21.1]
          - [105.722, 21.06]
          - [105.728, 21.008]
          - [105.76, 20.96]
          - [105.795, 20.95]
          - [105.85, 20.918]
          - [105.905, 20.925]
          - [105.95, 20.96]
          - [105.96, 21.01]
          - [105.925, 21.06]
          - [105.875, 21.082]
          - [105.83, 21.105]
          - [105.78, 21.108]
      - speeds:
        - {hours: 'Mo-Fr 06:00-09:00,16:00-19:30', percent: 60}
        - hours: Mo-Fr 06:00-09:00,16:00-19:30
          percent: 80
          roads: [motorway]
      currency: VND
      per_km: 12000
      per_hour: 60000
      per_truck: [0, 1000000]
      per_outing: 100000
      per_late_hour: [100000, 300000, 1000000]
      late_h: [2, 12]
      share_outsourceable: [1, 1, 0.5]
      outsource_cost: [1500000, 2500000]
      outsource_per_km: [25000, 15000]
  instances:
  - name: WD-30-0
    requests: 30
    index: 0
    file: WD-30-0.json.gz
    sha256: aab88e33104478035728a1ca285ce7dc61dedde085031d49807058d6d5103e45
    statistics: {IF: 8, OF: 7, IE: 7, OE: 8, 40ft: 16, drops: 11, trucks: 15, trailers: 45, empties: 10, full_km: 1638, window_min: 240, tightness_pct: 22, haul_km: 68, work_per_truck_min: 265, fleet_load_pct: 9, pairable_pct: 29, imbalance_pct: 13, top_port_pct: 80, top_customers_pct: 80, trailer_supply_pct: 214, empty_supply_pct: 125}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 24, window_h: 4, customer_distance: any, appointments: '07:00-17:00', fleet_share: 1.6, driving_limits: vietnam, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''02:00-18:00'': 2, ''18:00-10:00'': 1}', share_short_trailers: 0.2, share_alone: 0.3, traffic: rush-hours, per_truck: 0, per_late_hour: 300000, late_h: 2, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 25000}
  - name: WD-30-1
    requests: 30
    index: 1
    file: WD-30-1.json.gz
    sha256: b5794513fba5ebb9d7b528d243ff19ec0739a08eda01eeeaecc1ecc982f0288b
    statistics: {IF: 8, OF: 7, IE: 7, OE: 8, 40ft: 13, drops: 2, trucks: 4, trailers: 14, empties: 11, full_km: 817, window_min: 60, tightness_pct: 39, haul_km: 39, work_per_truck_min: 669, fleet_load_pct: 21, pairable_pct: 94, imbalance_pct: 20, top_port_pct: 53, top_customers_pct: 53, trailer_supply_pct: 233, empty_supply_pct: 138}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 72, window_h: 1, customer_distance: near, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 0.7, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 1000000, late_h: 12, share_outsourceable: 1, outsource_cost: 2500000, outsource_per_km: 15000}
  - name: WD-30-2
    requests: 30
    index: 2
    file: WD-30-2.json.gz
    sha256: 4f4235878728e50ca686df4fc5eb28d393ec7b2726f7668d57c4ea2181960bca
    statistics: {IF: 8, OF: 7, IE: 7, OE: 8, 40ft: 16, drops: 11, trucks: 6, trailers: 27, empties: 10, full_km: 963, window_min: 60, tightness_pct: 40, haul_km: 45, work_per_truck_min: 490, fleet_load_pct: 8, pairable_pct: 57, imbalance_pct: 27, top_port_pct: 73, top_customers_pct: 70, trailer_supply_pct: 225, empty_supply_pct: 125}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 120, window_h: 1, customer_distance: near, appointments: '07:00-17:00', fleet_share: 1.2, driving_limits: none, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 100000, late_h: 2, share_outsourceable: 0.5, outsource_cost: 2500000, outsource_per_km: 25000}
  - name: WD-30-3
    requests: 30
    index: 3
    file: WD-30-3.json.gz
    sha256: 5ea30bad7bdfb774a72df90808506cfd368abcbac0d28f71179f19f07a79ba57
    statistics: {IF: 8, OF: 7, IE: 7, OE: 8, 40ft: 8, drops: 3, trucks: 2, trailers: 11, empties: 11, full_km: 1554, window_min: 240, tightness_pct: 21, haul_km: 63, work_per_truck_min: 1870, fleet_load_pct: 28, pairable_pct: 77, imbalance_pct: 33, top_port_pct: 73, top_customers_pct: 60, trailer_supply_pct: 220, empty_supply_pct: 138}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 120, window_h: 4, customer_distance: any, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 0.7, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours, per_truck: 0, per_late_hour: 1000000, late_h: 12, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 15000}
  - name: WD-60-0
    requests: 60
    index: 0
    file: WD-60-0.json.gz
    sha256: a9ca87efa46f9551199bad6e132fad061c974c22dbbcee9d3605c6e70629ebf7
    statistics: {IF: 15, OF: 15, IE: 15, OE: 15, 40ft: 35, drops: 13, trucks: 8, trailers: 38, empties: 19, full_km: 2402, window_min: 240, tightness_pct: 20, haul_km: 55, work_per_truck_min: 843, fleet_load_pct: 14, pairable_pct: 68, imbalance_pct: 23, top_port_pct: 73, top_customers_pct: 67, trailer_supply_pct: 345, empty_supply_pct: 127}
    values: {share_40ft: 0.59, share_drops: 0.3, horizon_h: 120, window_h: 4, customer_distance: any, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.6, driving_limits: none, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 0, per_late_hour: 100000, late_h: 2, share_outsourceable: 1, outsource_cost: 2500000, outsource_per_km: 25000}
  - name: WD-60-1
    requests: 60
    index: 1
    file: WD-60-1.json.gz
    sha256: 7a3ef4cc9244d8d92d64a0c7572f405a1e8a7ada3c9528a5ea14d73dd8a5b8bb
    statistics: {IF: 15, OF: 15, IE: 15, OE: 15, 40ft: 14, drops: 10, trucks: 5, trailers: 29, empties: 19, full_km: 1648, window_min: 60, tightness_pct: 39, haul_km: 41, work_per_truck_min: 1093, fleet_load_pct: 28, pairable_pct: 91, imbalance_pct: 12, top_port_pct: 80, top_customers_pct: 58, trailer_supply_pct: 193, empty_supply_pct: 127}
    values: {share_40ft: 0.3, share_drops: 1, horizon_h: 72, window_h: 1, customer_distance: near, appointments: '07:00-17:00', fleet_share: 0.7, driving_limits: vietnam, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0, share_alone: 0, traffic: rush-hours, per_truck: 1000000, per_late_hour: 1000000, late_h: 12, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 15000}
  - name: WD-60-2
    requests: 60
    index: 2
    file: WD-60-2.json.gz
    sha256: 65680a01b8fd890ffe0da83aee587b14a7d7a6cd797fa1eaecfb2bd7cf1f079a
    statistics: {IF: 15, OF: 15, IE: 15, OE: 15, 40ft: 20, drops: 13, trucks: 28, trailers: 78, empties: 19, full_km: 3411, window_min: 60, tightness_pct: 41, haul_km: 68, work_per_truck_min: 284, fleet_load_pct: 13, pairable_pct: 50, imbalance_pct: 22, top_port_pct: 70, top_customers_pct: 47, trailer_supply_pct: 252, empty_supply_pct: 127}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 24, window_h: 1, customer_distance: any, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.2, driving_limits: none, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''02:00-18:00'': 2, ''18:00-10:00'': 1}', share_short_trailers: 0.2, share_alone: 0.3, traffic: rush-hours + hanoi-ban, per_truck: 0, per_late_hour: 300000, late_h: 12, share_outsourceable: 0.5, outsource_cost: 2500000, outsource_per_km: 15000}
  - name: WD-60-3
    requests: 60
    index: 3
    file: WD-60-3.json.gz
    sha256: 39db401441e1082072b9fd2f4d99fe3f35f58b6fd5376c38e5570ea07cd0dba1
    statistics: {IF: 15, OF: 15, IE: 15, OE: 15, 40ft: 33, drops: 10, trucks: 6, trailers: 31, empties: 18, full_km: 1745, window_min: 240, tightness_pct: 17, haul_km: 39, work_per_truck_min: 888, fleet_load_pct: 14, pairable_pct: 59, imbalance_pct: 25, top_port_pct: 73, top_customers_pct: 62, trailer_supply_pct: 194, empty_supply_pct: 120}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 120, window_h: 4, customer_distance: near, appointments: '07:00-17:00', fleet_share: 1.2, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: '{''02:00-18:00'': 2, ''18:00-10:00'': 1}', share_short_trailers: 0, share_alone: 0.3, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 300000, late_h: 2, share_outsourceable: 0.5, outsource_cost: 1500000, outsource_per_km: 25000}
  - name: WD-60-4
    requests: 60
    index: 4
    file: WD-60-4.json.gz
    sha256: 7d3fe05d2664609a34925f5f91fe2ea8031309559c6c46801d0e4825e3cd442c
    statistics: {IF: 15, OF: 15, IE: 15, OE: 15, 40ft: 17, drops: 4, trucks: 21, trailers: 55, empties: 19, full_km: 1642, window_min: 240, tightness_pct: 17, haul_km: 41, work_per_truck_min: 263, fleet_load_pct: 16, pairable_pct: 98, imbalance_pct: 25, top_port_pct: 53, top_customers_pct: 70, trailer_supply_pct: 220, empty_supply_pct: 127}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 24, window_h: 4, customer_distance: near, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.6, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 0, per_late_hour: 1000000, late_h: 12, share_outsourceable: 1, outsource_cost: 2500000, outsource_per_km: 15000}
  - name: WD-60-5
    requests: 60
    index: 5
    file: WD-60-5.json.gz
    sha256: c7b49099d51ede234c0b567104084020a88417c5e15d9b82befbcd16c6a5e57c
    statistics: {IF: 15, OF: 15, IE: 15, OE: 15, 40ft: 31, drops: 20, trucks: 8, trailers: 45, empties: 19, full_km: 3548, window_min: 60, tightness_pct: 43, haul_km: 71, work_per_truck_min: 1028, fleet_load_pct: 21, pairable_pct: 69, imbalance_pct: 33, top_port_pct: 70, top_customers_pct: 75, trailer_supply_pct: 250, empty_supply_pct: 127}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 72, window_h: 1, customer_distance: any, appointments: '07:00-17:00', fleet_share: 0.7, driving_limits: vietnam, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours, per_truck: 1000000, per_late_hour: 100000, late_h: 2, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 25000}
  - name: WD-100-0
    requests: 100
    index: 0
    file: WD-100-0.json.gz
    sha256: 8f780326e1b91f8a6e8c333e5e9d6d57dff86e06e95735dafd9a834ac7fb8234
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 29, drops: 23, trucks: 4, trailers: 46, empties: 30, full_km: 2351, window_min: 240, tightness_pct: 18, haul_km: 39, work_per_truck_min: 2216, fleet_load_pct: 34, pairable_pct: 80, imbalance_pct: 15, top_port_pct: 72, top_customers_pct: 52, trailer_supply_pct: 460, empty_supply_pct: 120}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 120, window_h: 4, customer_distance: near, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 0.7, driving_limits: none, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0, share_alone: 0.3, traffic: rush-hours, per_truck: 1000000, per_late_hour: 300000, late_h: 2, share_outsourceable: 0.5, outsource_cost: 1500000, outsource_per_km: 15000}
  - name: WD-100-1
    requests: 100
    index: 1
    file: WD-100-1.json.gz
    sha256: 1f37f0eeecba2b440fd7af01ffe33634c4bb70220238088e00ee9f21aaeaecc0
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 64, drops: 17, trucks: 28, trailers: 88, empties: 31, full_km: 5446, window_min: 60, tightness_pct: 44, haul_km: 74, work_per_truck_min: 501, fleet_load_pct: 13, pairable_pct: 83, imbalance_pct: 19, top_port_pct: 70, top_customers_pct: 56, trailer_supply_pct: 196, empty_supply_pct: 124}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 72, window_h: 1, customer_distance: any, appointments: '07:00-17:00', fleet_share: 1.6, driving_limits: vietnam, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 0, per_late_hour: 100000, late_h: 12, share_outsourceable: 1, outsource_cost: 2500000, outsource_per_km: 25000}
  - name: WD-100-2
    requests: 100
    index: 2
    file: WD-100-2.json.gz
    sha256: 8c44462a1fcd7fe1d3a8a425758b6ddd67e14534ed4cd476655809afe50161a3
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 58, drops: 4, trucks: 33, trailers: 85, empties: 31, full_km: 4872, window_min: 240, tightness_pct: 22, haul_km: 64, work_per_truck_min: 383, fleet_load_pct: 23, pairable_pct: 90, imbalance_pct: 17, top_port_pct: 72, top_customers_pct: 60, trailer_supply_pct: 230, empty_supply_pct: 124}
    values: {share_40ft: 0.59, share_drops: 0.3, horizon_h: 24, window_h: 4, customer_distance: any, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.2, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: '{''02:00-18:00'': 2, ''18:00-10:00'': 1}', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 1000000, late_h: 2, share_outsourceable: 1, outsource_cost: 2500000, outsource_per_km: 25000}
  - name: WD-100-3
    requests: 100
    index: 3
    file: WD-100-3.json.gz
    sha256: 5576ccd9dfc078b97916898315025a1883b7bc0a06051a6d72bfafa712306360
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 29, drops: 33, trucks: 7, trailers: 62, empties: 31, full_km: 2664, window_min: 60, tightness_pct: 40, haul_km: 41, work_per_truck_min: 1310, fleet_load_pct: 22, pairable_pct: 72, imbalance_pct: 13, top_port_pct: 72, top_customers_pct: 63, trailer_supply_pct: 258, empty_supply_pct: 124}
    values: {share_40ft: 0.3, share_drops: 1, horizon_h: 120, window_h: 1, customer_distance: near, appointments: '07:00-17:00', fleet_share: 0.7, driving_limits: none, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0, share_alone: 0.3, traffic: rush-hours + hanoi-ban, per_truck: 0, per_late_hour: 100000, late_h: 12, share_outsourceable: 0.5, outsource_cost: 1500000, outsource_per_km: 15000}
  - name: WD-100-4
    requests: 100
    index: 4
    file: WD-100-4.json.gz
    sha256: 4368d742f553809b4c8262ad645d0da263f8b8e5f5e31f6a8f285495fd257032
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 35, drops: 24, trucks: 51, trailers: 141, empties: 31, full_km: 5516, window_min: 60, tightness_pct: 43, haul_km: 69, work_per_truck_min: 263, fleet_load_pct: 11, pairable_pct: 86, imbalance_pct: 12, top_port_pct: 74, top_customers_pct: 63, trailer_supply_pct: 243, empty_supply_pct: 124}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 24, window_h: 1, customer_distance: any, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.2, driving_limits: vietnam, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours, per_truck: 0, per_late_hour: 300000, late_h: 2, share_outsourceable: 1, outsource_cost: 2500000, outsource_per_km: 15000}
  - name: WD-100-5
    requests: 100
    index: 5
    file: WD-100-5.json.gz
    sha256: 1c238649d923299563093c4bebf20dfd48e2abdcd9b6f153150395aa523e5ac7
    statistics: {IF: 25, OF: 25, IE: 25, OE: 25, 40ft: 59, drops: 17, trucks: 13, trailers: 58, empties: 31, full_km: 3287, window_min: 240, tightness_pct: 18, haul_km: 45, work_per_truck_min: 754, fleet_load_pct: 20, pairable_pct: 93, imbalance_pct: 18, top_port_pct: 66, top_customers_pct: 61, trailer_supply_pct: 193, empty_supply_pct: 124}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 72, window_h: 4, customer_distance: near, appointments: '07:00-17:00', fleet_share: 1.6, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: '{''02:00-18:00'': 2, ''18:00-10:00'': 1}', share_short_trailers: 0, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 1000000, late_h: 12, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 25000}
  - name: WD-200-0
    requests: 200
    index: 0
    file: WD-200-0.json.gz
    sha256: 9b931b62571d6dd4c1ffe8657dfc84d06751927d94efa2cb302ca5a95e30e365
    statistics: {IF: 51, OF: 49, IE: 49, OE: 51, 40ft: 119, drops: 35, trucks: 86, trailers: 235, empties: 62, full_km: 5736, window_min: 60, tightness_pct: 38, haul_km: 40, work_per_truck_min: 208, fleet_load_pct: 14, pairable_pct: 80, imbalance_pct: 11, top_port_pct: 69, top_customers_pct: 57, trailer_supply_pct: 194, empty_supply_pct: 122}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 24, window_h: 1, customer_distance: near, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.2, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: '{''02:00-18:00'': 2, ''18:00-10:00'': 1}', share_short_trailers: 0.2, share_alone: 0.3, traffic: rush-hours, per_truck: 0, per_late_hour: 1000000, late_h: 12, share_outsourceable: 0.5, outsource_cost: 2500000, outsource_per_km: 15000}
  - name: WD-200-1
    requests: 200
    index: 1
    file: WD-200-1.json.gz
    sha256: 6a0da25adc8c1f173643f68e8c48740f89821064d47ff6684716a8fe0a138e85
    statistics: {IF: 51, OF: 49, IE: 49, OE: 51, 40ft: 64, drops: 43, trucks: 8, trailers: 87, empties: 62, full_km: 9999, window_min: 240, tightness_pct: 21, haul_km: 63, work_per_truck_min: 3123, fleet_load_pct: 45, pairable_pct: 91, imbalance_pct: 13, top_port_pct: 69, top_customers_pct: 62, trailer_supply_pct: 483, empty_supply_pct: 122}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 120, window_h: 4, customer_distance: any, appointments: '07:00-17:00', fleet_share: 0.7, driving_limits: none, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 100000, late_h: 2, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 25000}
  - name: WD-200-2
    requests: 200
    index: 2
    file: WD-200-2.json.gz
    sha256: 7642974b5f60ae40a2143e257c8102863aeaddb2a3ea286b6d293de710edf832
    statistics: {IF: 51, OF: 49, IE: 49, OE: 51, 40ft: 122, drops: 41, trucks: 52, trailers: 173, empties: 62, full_km: 10170, window_min: 60, tightness_pct: 43, haul_km: 66, work_per_truck_min: 498, fleet_load_pct: 14, pairable_pct: 85, imbalance_pct: 16, top_port_pct: 72, top_customers_pct: 50, trailer_supply_pct: 288, empty_supply_pct: 122}
    values: {share_40ft: 0.59, share_drops: 0.3, horizon_h: 72, window_h: 1, customer_distance: any, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.6, driving_limits: vietnam, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 300000, late_h: 12, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 25000}
  - name: WD-200-3
    requests: 200
    index: 3
    file: WD-200-3.json.gz
    sha256: 4d388e50b941ee8b79ca34b7811a7fec7930bf2e83b53303a372a6d4d510f11b
    statistics: {IF: 51, OF: 49, IE: 49, OE: 51, 40ft: 60, drops: 35, trucks: 10, trailers: 83, empties: 62, full_km: 5564, window_min: 240, tightness_pct: 17, haul_km: 38, work_per_truck_min: 1748, fleet_load_pct: 50, pairable_pct: 79, imbalance_pct: 11, top_port_pct: 63, top_customers_pct: 70, trailer_supply_pct: 184, empty_supply_pct: 122}
    values: {share_40ft: 0.3, share_drops: 1, horizon_h: 72, window_h: 4, customer_distance: near, appointments: '07:00-17:00', fleet_share: 0.7, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0, share_alone: 0.3, traffic: rush-hours + hanoi-ban, per_truck: 0, per_late_hour: 100000, late_h: 2, share_outsourceable: 1, outsource_cost: 2500000, outsource_per_km: 15000}
  - name: WD-400-0
    requests: 400
    index: 0
    file: WD-400-0.json.gz
    sha256: 75cadd0e55ca18bde0c93a684cf9a1f544892ee51d8e115428f8f4e5ffcf610f
    statistics: {IF: 102, OF: 98, IE: 98, OE: 102, 40ft: 126, drops: 137, trucks: 28, trailers: 249, empties: 123, full_km: 11567, window_min: 240, tightness_pct: 18, haul_km: 41, work_per_truck_min: 1307, fleet_load_pct: 23, pairable_pct: 93, imbalance_pct: 9, top_port_pct: 65, top_customers_pct: 59, trailer_supply_pct: 252, empty_supply_pct: 121}
    values: {share_40ft: 0.3, share_drops: 1, horizon_h: 120, window_h: 4, customer_distance: near, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.2, driving_limits: vietnam, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''05:00-19:00'': 2, ''17:00-07:00'': 1}', share_short_trailers: 0, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 1000000, per_late_hour: 100000, late_h: 2, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 25000}
  - name: WD-400-1
    requests: 400
    index: 1
    file: WD-400-1.json.gz
    sha256: e876ab134cbe4179ecf1a838093aabf4eae588a6041b3d67c133762d72ad9941
    statistics: {IF: 102, OF: 98, IE: 98, OE: 102, 40ft: 245, drops: 20, trucks: 202, trailers: 480, empties: 123, full_km: 17251, window_min: 60, tightness_pct: 41, haul_km: 57, work_per_truck_min: 229, fleet_load_pct: 15, pairable_pct: 80, imbalance_pct: 11, top_port_pct: 65, top_customers_pct: 59, trailer_supply_pct: 216, empty_supply_pct: 121}
    values: {share_40ft: 0.59, share_drops: 0.3, horizon_h: 24, window_h: 1, customer_distance: any, appointments: '07:00-17:00', fleet_share: 1.6, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0.2, share_alone: 0.3, traffic: rush-hours, per_truck: 0, per_late_hour: 1000000, late_h: 12, share_outsourceable: 0.5, outsource_cost: 2500000, outsource_per_km: 15000}
  - name: WD-1000-0
    requests: 1000
    index: 0
    file: WD-1000-0.json.gz
    sha256: 3ce5b6d6ae9e3ca18dae3407f306111b8345d7956db4bcd0c685db8b62377a14
    statistics: {IF: 255, OF: 245, IE: 245, OE: 255, 40ft: 282, drops: 50, trucks: 39, trailers: 267, empties: 307, full_km: 27022, window_min: 60, tightness_pct: 39, haul_km: 40, work_per_truck_min: 2312, fleet_load_pct: 40, pairable_pct: 99, imbalance_pct: 5, top_port_pct: 69, top_customers_pct: 60, trailer_supply_pct: 300, empty_supply_pct: 120}
    values: {share_40ft: 0.3, share_drops: 0.3, horizon_h: 120, window_h: 1, customer_distance: near, appointments: '07:00-17:00', fleet_share: 0.7, driving_limits: none, two_leg_handling: '{stay: 1, drop: 0, lift_off: 0}', shifts: 'Mo-Sa 04:00-22:00', share_short_trailers: 0.2, share_alone: 0, traffic: rush-hours + hanoi-ban, per_truck: 0, per_late_hour: 300000, late_h: 2, share_outsourceable: 0.5, outsource_cost: 2500000, outsource_per_km: 25000}
  - name: WD-1000-1
    requests: 1000
    index: 1
    file: WD-1000-1.json.gz
    sha256: ab533afec6e1d1fd9d1c28130abe195340f4a0581f828f048c61e06778b0bac3
    statistics: {IF: 255, OF: 245, IE: 245, OE: 255, 40ft: 597, drops: 344, trucks: 98, trailers: 679, empties: 307, full_km: 47495, window_min: 240, tightness_pct: 21, haul_km: 60, work_per_truck_min: 1226, fleet_load_pct: 27, pairable_pct: 80, imbalance_pct: 9, top_port_pct: 67, top_customers_pct: 59, trailer_supply_pct: 247, empty_supply_pct: 120}
    values: {share_40ft: 0.59, share_drops: 1, horizon_h: 72, window_h: 4, customer_distance: any, appointments: '{''03:00-09:00'': 91, ''09:00-17:00'': 9}', fleet_share: 1.2, driving_limits: none, two_leg_handling: '{stay: 1, drop: 1, lift_off: 0}', shifts: '{''02:00-18:00'': 2, ''18:00-10:00'': 1}', share_short_trailers: 0, share_alone: 0.3, traffic: rush-hours, per_truck: 1000000, per_late_hour: 1000000, late_h: 12, share_outsourceable: 1, outsource_cost: 1500000, outsource_per_km: 15000}
