# The set `working-days`. From the root of a checkout, this writes it again:
#   ttcrp generate --recipe datasets/sets/working-days/recipe.yaml --compress -o datasets/sets/working-days
# Each key that is a list or a range is dealt out evenly over the instances of each size.
# The preset has a real haulier's boxes, weights, customers, lines and equipment (docs/recipes.md).
# Where a list here has that haulier's figure, it comes first. Shifts, prices and speeds are assumed.
version: 2
preset: working-days
prefix: WD
seed: 17
sizes: [30, 60, 100, 200, 400, 1000]
replicas: 6
replicas_by_size: {30: 4, 200: 4, 400: 2, 1000: 2}

# Boxes and sites
share_40ft: [0.59, 0.3]
share_drops: [1, 0.3]
share_alone: [0, 0, 0.3]
two_leg_handling: [{stay: 1}, {stay: 1, drop: 1}]
customer_distance: [any, near]

# Times: one, three or five days from a Monday
start: 2026-03-02 00:00:00
horizon_h: [24, 72, 120]
window_h: [1, 4]
appointments: [{"03:00-09:00": 91, "09:00-17:00": 9}, "07:00-17:00"]
traffic: [rush-hours + hanoi-ban, rush-hours + hanoi-ban, rush-hours]

# Trucks and trailers. A third of the fleets are too small for their work.
fleet_share: [0.7, 1.2, 1.6]
shifts:
  - {"02:00-18:00": 2, "18:00-10:00": 1}
  - {"Mo-Sa 04:00-22:00": 1}
  - {"05:00-19:00": 2, "17:00-07:00": 1}
driving_limits: [null, null, vietnam]
share_short_trailers: [0, 0.2]

# Prices, in VND
per_truck: [0, 1000000]
per_late_hour: [100000, 300000, 1000000]
late_h: [2, 12]
share_outsourceable: [1, 1, 0.5]
outsource_cost: [1500000, 2500000]
outsource_per_km: [25000, 15000]
