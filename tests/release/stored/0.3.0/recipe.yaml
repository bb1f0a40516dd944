region: region
sizes: [6, 12]
seed: 7
mix: {IF: 2, OF: 2, IE: 1, OE: 1}
share_drops: 0.4
window_h: 4
plant_witness: true
