# The set `online`: the paper's rules, with orders that come in while the trucks are out.
# From the root of a checkout, this writes it again:
#   ttcrp generate --recipe datasets/sets/online/recipe.yaml --compress -o datasets/sets/online
version: 1
preset: paper
prefix: OL
seed: 3
sizes: [50, 100, 200]
replicas_by_size: {50: 3, 100: 6, 200: 1}

share_late_orders: [0.3, 0.6, 0.9]
notice_h: [1, 4, 10]
notice_spread_h: 2
truck_lead_h: 12

horizon_h: [24, 48]
window_h: [4, 7]
share_main_port: [null, 0.7]

# A plan made without hindsight needs more trucks than the estimate.
fleet_share: 2.5
