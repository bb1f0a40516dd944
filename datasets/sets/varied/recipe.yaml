# The set `varied`. From the root of a checkout, this writes it again:
#   ttcrp generate --recipe datasets/sets/varied/recipe.yaml --compress -o datasets/sets/varied
# Each key that is a list or a range is dealt out evenly over the instances of each size.
version: 1
preset: paper
sizes: [20, 50, 100, 200, 400, 1000, 2000]
replicas: 6
replicas_by_size: {20: 3, 1000: 2, 2000: 1}

# Boxes
share_40ft: {from: 0.1, to: 0.9}
share_drops: [0, 0.2, 0.5]
boxes_per_order: [1, {1: 5, 2: 3, 4: 2}]

# Sites
share_main_port: [null, 0.7]
customer_distance: [any, near, far]
customer_clusters: [null, null, 3]
share_top_customers: [null, 0.6]

# Times
horizon_h: [24, 48, 96]
window_h: [1, 4, 12]
window_spread_h: [0, 8]
appointments: [null, null, {"06:00-10:00": 3, "10:00-17:00": 1}]
service_min: [15, 30]
service_spread_min: [0, 45]

# Equipment. A third of the fleets are too small for their work.
fleet_share: [0.7, 1.3, 1.8]
share_short_shifts: [0, 0, 0.5]
shift_h: 10
shift_spread_h: 14
trailers_per_truck: [0.6, 1, 1.5]
trailers_per_drop: [1, 1, 0.5]
empties_per_oe: [1.5, 1.5, 1.5, 1, 1, 0.8]
yards: [null, 2]
empty_depots: [null, 3]

groups:
  VP:  # the paper's rules alone
    seed: 1
    mix:
      - {IF: 1, OF: 1, IE: 1, OE: 1}
      - {IF: 5, OF: 1, IE: 3, OE: 1}
      - {IF: 1, OF: 5, IE: 1, OE: 3}
  VO:  # the rules of real operations
    seed: 4
    mix:
      - {IF: 1, OF: 1, IE: 1, OE: 1}
      - {IF: 5, OF: 1, IE: 3, OE: 1}
      - {IF: 1, OF: 5, IE: 1, OE: 3}
    driving_limits: [vietnam, eu, null]
    # Trailers that stand under boxes, or come back with a second leg, add to these.
    trailers_per_truck: [0.4, 0.7, 1.2]
    trailer_units: [2, 2, 2, 2, 3, 4]
    payload_kg: [null, 24000, 30000]
    port_hours: [null, null, "05:00-23:00"]
    warehouse_hours: [null, "06:00-20:00", "07:00-11:30, 13:00-17:00"]
    depot_hours: [null, "05:00-23:00"]
    lines: [null, 4, 12]
    share_named_depots: [0, 0.5]
    share_on_trailers: [0, 0.3, 0.8]
    share_two_leg: [0, 0.2, 0.5]
