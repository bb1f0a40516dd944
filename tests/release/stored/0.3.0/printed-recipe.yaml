# Any key below `seed` may be a list, [2, 7, 12], or a range, {from: 2, to: 12}.
# Each instance then gets one of its values.

# The set
version: 2                          # of the recipe format: keep it, and the recipe keeps its meaning
preset: paper                       # paper, published, operations, haulier, working-days or fitted: for absent keys
region: region                      # a region folder, relative to this file; null is North Vietnam
prefix: N                           # the N of the names N-X-Y
sizes: [6, 12]                      # numbers of requests, the X of N-X-Y
replicas: 1                         # instances of each size, or of each combination
replicas_by_size: {}                # exceptions, such as {1000: 2}
combinations: sample                # a balanced sample of the lists' values, or all
secret: null                        # makes a hidden set, which shares no draws with any public one
seed: 7                             # the same seed gives the same bytes

# Boxes
mix: {IF: 2, OF: 2, IE: 1, OE: 1}   # weights of inbound and outbound, full and empty
share_40ft: 0.4                     # of all requests
share_drops: 0.4                    # of deliveries to warehouses
share_empties_at_ports: 0.1         # of IE and OE requests; the rest are at warehouses
boxes_per_order: {1: 1}             # a count, or weights of counts; an order has one set of sites and times

# Sites
share_main_port: null               # of port visits that go to one port; null draws ports evenly
customer_distance: any              # any, or the third of the warehouses near to or far from the ports
customers: null                     # how many warehouses have orders; null is all
customer_clusters: null             # customers gather around this many centres...
cluster_radius_min: 15              # ...and are half as likely with each drive of this length
top_customers: 3                    # this many customers...
share_top_customers: null           # ...have this share of the orders; null favours none

# Times
windows: paper                      # paper or published: which ends have windows, and how they are drawn
start: 2019-06-12 00:00:00          # windows open from this moment...
horizon_h: 72                       # ...and for this long
horizon_hauls: null                 # unless null, replaces horizon_h by this many mean hauls of the region
appointments: {}                    # weights of the hours when customers' windows open: {'06:00-09:00': 1}
window_h: 4                         # the width of a window...
window_spread_h: 0                  # ...and the most that each order adds to it
window_hauls: null                  # unless null, replaces window_h likewise
port_slack_h: 3                     # the most that a port's window lies beyond the drive from its warehouse's
port_extra_h: 0                     # a port's window opens this much sooner (IF) or closes later (OF)
service_min: 15                     # at each pickup and delivery...
service_spread_min: 0               # ...and the most that each adds to it
trailer_pickup_min: 15              # to hitch a trailer
trailer_return_min: 15              # to leave it at a depot

# Equipment
trucks_per_request: [0.1, 0.2]      # one ratio, or [least, most] to draw from
trucks_by_size: {}                  # exact counts that replace the ratio, such as {100: 12}
fleet_share: null                   # of the trucks that the work is estimated to need; replaces both keys above
truck_lead_h: 6                     # trucks are available this long before the start
share_short_shifts: 0               # of the trucks work one shift only, at a random time
shift_h: 12                         # the length of such a shift...
shift_spread_h: 0                   # ...and the most that each adds to it
trailers_per_truck: 1               # trailers are this many for each truck...
trailers_per_drop: 1                # ...and this many for each drop
empties_per_oe: 1.2                 # empties in stock for each OE request of their size
yards: null                         # how many depots keep the trucks and trailers; null is all
empty_depots: null                  # how many keep the empties; null is all
truck_ends: home                    # home, or any depot
trailer_returns: home               # home, or any depot

# The rules of real operations
trailer_units: 2                    # room on a trailer: a 20ft box takes 1, a 40ft box 2
payload_kg: null                    # the most weight on a trailer; null is no limit
weight_20ft_kg: null                # percentiles of full boxes, such as {0: 3000, 50: 13000, 100: 28000}
weight_40ft_kg: null                # the same; null is a haulier's figures if there is a payload
driving_limits: []                  # vietnam, eu, a file, or a list of limits
port_hours: null                    # opening hours, such as 'Mo-Sa 07:00-11:30, 13:00-17:00'; null is always
warehouse_hours: null               # the same for warehouses
depot_hours: null                   # the same for depots
lines: null                         # how many shipping lines own the boxes; null is none
share_top_line: null                # of the orders are the first line's; null favours none
share_depots_per_line: 0.5          # of the depots take back each line's empties
share_named_depots: 0               # of IE and OE requests name their depot
share_on_trailers: 0                # of single pickups at warehouses stand on a trailer
share_two_leg: 0                    # of the boxes make two legs, IF then IE or OE then OF: two requests
two_leg_handling: {stay: 1, drop: 1, lift_off: 1}  # weights: the truck waits, leaves its trailer, or has the box lifted
loading_h: 2                        # the least time between the two legs
collection_h: 24                    # a box that was left is to be collected within this time
labels: false                       # true gives requests booking numbers, and trucks drivers

# Orders that come in late
share_late_orders: 0                # of the orders are not known from the outset
notice_h: 4                         # each comes in this long before its customer's window opens...
notice_spread_h: 0                  # ...and up to this much sooner

# Shifts, unlike equipment and traffic
shifts: {}                          # weights of the trucks' weekly hours: {'Mo-Sa 06:00-20:00': 3, '18:00-08:00': 1}
truck_payloads_kg: {}               # weights of what trucks may pull, such as {26000: 1, 37000: 5}
trailer_payloads_kg: {}             # the same for trailers, in place of payload_kg
share_short_trailers: 0             # of the trailers take one 20ft box only
share_booked_trailers: 0            # of the trailers are not free until...
booked_h: 12                        # ...up to this long after the start
share_restricted_customers: 0       # of the warehouses admit only...
share_admitted_trucks: 0.75         # ...this share of the trucks
share_alone: 0                      # of the orders share their trailer with no box while they are full
traffic: null                       # rush-hours, hanoi-ban, both with a +, a file, or none; null is the region's

# Money: with any of the five prices, plans are ranked by their cost
currency: null                      # its name, such as VND
per_km: 0                           # the price of a kilometre
per_hour: 0                         # of an hour away from the yard
per_truck: 0                        # of each truck that is used
per_outing: 0                       # of each time that a truck leaves its yard
per_late_hour: 0                    # of an hour late
late_h: 0                           # a stop may be this late, at that price; with 0 every window is hard
share_outsourceable: 0              # of the orders can go to a subcontractor, who asks...
outsource_cost: 0                   # ...this much for each request...
outsource_per_km: 0                 # ...and this much for each kilometre of it

# Solutions
travel_measure: distance            # distance or time
plant_witness: true                 # true also writes a plan that proves all requests can be served together
