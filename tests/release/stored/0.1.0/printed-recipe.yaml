version: 1                          # of the recipe format
preset: paper                       # paper or published: gives the keys that are left out
region: region                      # a region folder, relative to this file; null is North Vietnam
sizes: [6, 12]                      # numbers of requests, the X of N-X-Y
replicas: 1                         # instances of each size
replicas_by_size: {}                # exceptions, such as {1000: 2}
seed: 7                             # the same seed gives the same bytes
mix: {IF: 2, OF: 2, IE: 1, OE: 1}   # weights of inbound and outbound, full and empty
share_40ft: 0.4                     # of all requests
share_drops: 0.4                    # of deliveries to warehouses
share_empties_at_ports: 0.1         # of IE and OE requests; the rest are at warehouses
windows: paper                      # paper or published: which ends have windows, and how they are drawn
start: 2019-06-12 00:00:00          # windows open from this moment...
horizon_h: 72                       # ...and for this long
window_h: 4                         # the width of a window
port_slack_h: 3                     # the most that a port's window lies beyond the drive from its warehouse's
truck_lead_h: 6                     # trucks are available this long before the start
service_min: 15                     # at each pickup and delivery
trailer_pickup_min: 15              # to hitch a trailer
trailer_return_min: 15              # to leave it at a depot
trucks_per_request: [0.1, 0.2]      # one ratio, or a range to draw from
trucks_by_size: {}                  # exact counts that replace the ratio, such as {100: 12}
trailers_per_truck: 1               # trailers are this many for each truck...
trailers_per_drop: 1                # ...and this many for each drop
empties_per_oe: 1.2                 # empties in stock for each OE request of their size
truck_ends: home                    # home, or any depot
trailer_returns: home               # home, or any depot
travel_measure: distance            # distance or time
plant_witness: true                 # true makes all requests servable together, and writes the proof
