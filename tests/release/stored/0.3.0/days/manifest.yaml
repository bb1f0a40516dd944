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
      preset: working-days
      seed: 0
      mix: {IF: 289, OF: 278, IE: 278, OE: 289}
      share_40ft: 0.59
      share_drops: 1
      share_empties_at_ports: 0
      windows: paper
      start: 2019-06-12 00:00:00
      horizon_h: 72
      window_h: 1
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
      customers: 38
      share_top_customers: 0.6
      appointments: {'03:00-09:00': 91, '09:00-17:00': 9}
      port_extra_h: 11
      payload_kg: null
      driving_limits:
      - {drive_s: 16200, pause_s: 2700, service_counts: false}
      - {drive_s: 32400, pause_s: 39600, service_counts: false, duty_s: 46800}
      - {drive_s: 201600, pause_s: 162000, service_counts: false, duty_s: 518400}
      - {drive_s: 201600, per: week}
      - {drive_s: 324000, per: fortnight}
      lines: 16
      share_top_line: 0.32
      share_on_trailers: 0.888
      share_two_leg: 0.5
      two_leg_handling: {stay: 1, drop: 0, lift_off: 0}
      loading_h: 2
      shifts: {'02:00-18:00': 2, '18:00-10:00': 1}
      truck_payloads_kg: {26000: 16, 37000: 84}
      trailer_payloads_kg: {23000: 39, 30000: 33, 36000: 28}
      share_booked_trailers: 0.19
      share_restricted_customers: 0.41
      traffic:
        speeds:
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
      currency: VND
      per_km: 12000
      per_hour: 60000
      per_outing: 100000
      per_late_hour: 300000
      late_h: 12
      share_outsourceable: 1
      outsource_cost: 1500000
      outsource_per_km: 25000
  instances:
  - name: WD-6-0
    requests: 6
    index: 0
    file: WD-6-0.json
    sha256: 8fb5ca7fda7960c0a9513d32e746ad5452811a1f8d4d2bd358b24f217b9b2d66
    statistics: {IF: 2, OF: 1, IE: 1, OE: 2, 40ft: 4, drops: 2, trucks: 2, trailers: 6, empties: 4, full_km: 47, window_min: 60, tightness_pct: 33, haul_km: 19, work_per_truck_min: 174, fleet_load_pct: 7, pairable_pct: 0, imbalance_pct: 33, top_port_pct: 100, top_customers_pct: 100, trailer_supply_pct: 150, empty_supply_pct: 200}
