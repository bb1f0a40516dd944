# Where a container truck may drive. In your own profile, a key that is left out keeps this value.
version: 1

vehicle:  # A road or barrier with a lower limit is closed.
  weight_t: 40
  axle_load_t: 10
  height_m: 4.2
  width_m: 2.5
  length_m: 16.5

roads:  # Values of the highway tag. Other classes are closed.
  through: [motorway, motorway_link, trunk, trunk_link, primary, primary_link, secondary,
            secondary_link, tertiary, tertiary_link, unclassified, residential, road]
  site_only: [service, living_street, track]  # to reach a site, never to cut through

access:
  keys: [hgv, motor_vehicle, vehicle, access]  # The first that a road has decides.
  through: ["yes", designated, permissive, official, unknown]
  site_only: [private, destination, delivery, customers, permit, discouraged]  # Others close it.

# Barriers that let a truck pass unless their access tags say otherwise. Other barriers stop it.
open_barriers: [gate, lift_gate, swing_gate, sliding_gate, toll_booth, border_control, checkpoint,
                cattle_grid, entrance, height_restrictor, arch, sally_port, kerb, "no"]

implied_oneway:  # one-way unless the oneway tag says otherwise
  highway: [motorway]
  junction: [roundabout, circular]

ferries: false
turn_restrictions: true

snapping:
  avoid: [motorway, motorway_link]  # as with bridges, only if no ordinary road is near
  near_m: 500  # how much farther a better road may be than the nearest one
